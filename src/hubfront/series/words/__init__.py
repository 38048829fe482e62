"""Recognising the words for units, clocks and stamp conventions in any text of a file."""
