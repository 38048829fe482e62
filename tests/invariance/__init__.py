"""Changes to a study that must not change its answer, tried on random studies.

The audit reads the same derived study as the model, so it misses a number that is wrong in both.
An invariance needs no oracle: it compares the product with itself.
"""
