"""An interior-point method for many steps of operation under a few sizes.

`form` and `shape` need no compiler, so a search can weigh the method before it loads numba.
"""
