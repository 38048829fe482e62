"""Optimisation of a compiled MILP with several objectives. Knows nothing of energy.

Callers use `api`. Each module and folder imports only those below it:

    optimiser    answers one request after another, and keeps what they prove
    strategy     the table from a problem's traits to its steps; `steps` has those steps
    mip          branch and bound on sizes and big-Ms, flow covers, integer Benders
    heuristics   ways to find feasible solutions
    lp           the LP engines: a solver, our interior-point method, Benders decomposition
    search       the state of one request: its incumbent, bounds and budget
    verify       what counts as feasible, as a bound, and as optimal
    request      what is asked, and what is answered
    problem      the arrays, their scaling, presolve and propagation

A *design* is the columns that belong to no time step, such as sizes. A *schedule* is the integer
columns that do belong to a step, such as whether a unit is on.
"""
