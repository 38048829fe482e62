"""Anchors, caps and AUGMECON. Knows nothing of energy."""
