"""The schema of a study file: a module for each section or kind of block."""
