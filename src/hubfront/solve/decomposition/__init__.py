"""Blocks of time under a master, which gives designs and bounds from the same runs."""
