"""The LP engines: a solver's simplex, our interior-point method, and Benders decomposition.

Each is a method of a `Search`. `interface.solve_lp` is how the other parts use them.
"""
