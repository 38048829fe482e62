"""Providers' file layouts. Each module turns one into a ``Table``, to be read like any other."""
