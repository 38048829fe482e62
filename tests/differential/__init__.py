"""Seeded random studies, in disguise, against a plain formulation that is solved whole.

A study here is a dict with the keys of a study file, but with each series as a list in the place
of its name. Only `trial` touches the product.
"""
