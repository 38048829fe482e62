"""Warnings about a study and its data, and notes on its results."""
