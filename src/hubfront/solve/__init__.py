"""One optimisation of a compiled problem. Knows nothing of energy."""
