"""The *staircase*: a primal-dual interior-point method for many time steps under a few sizes.

`standard_form` and `ordering` need no compiler, so `method` can judge an LP before numba loads.
"""
