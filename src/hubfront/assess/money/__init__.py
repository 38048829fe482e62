"""A design's finances: its bills, its cash flows, and when it pays back."""
