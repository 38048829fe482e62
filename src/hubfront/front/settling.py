"""Working out exactly what a design costs, where a search has left its auxiliary columns slack."""

from dataclasses import replace

import numpy as np

from hubfront.solve.backends import Options
from hubfront.solve.gate import Gate, Solution
from hubfront.solve.problem.presolve import fewer_rows
from hubfront.solve.search import Search

# In scaled units: what a row may be off by in the solution that is settled.
_ROUNDING = 1e-6


def settled(search: Search, solution: Solution) -> Solution:
    """The same sizes and flows, with the auxiliary columns at their least cost.

    A search that ends within its gap may leave a month's peak above the highest flow, or a cheaper
    tier unused. Its objective would then be more than the bill for those flows.
    """
    problem, free = search.problem, search.problem.auxiliary
    priced = np.asarray(problem.costs[:, free].any(axis=1))
    if not (solution.status.found and priced.any()):
        return solution
    part, expand = problem.keeping_rows(abs(problem.matrix) @ free > 0).fixing(~free, solution.x)
    part, options = fewer_rows(part, _ROUNDING), Options(search.options.solver, 0, method="direct")
    least = Search(part, options).minimise(1.0 * priced, np.full(len(priced), np.inf))
    if not least.status.found:
        return solution
    gate = Gate(problem, np.zeros(len(priced)), solution.values, options)
    found = gate.checked(expand(least.x) / problem.scale)
    return replace(solution, x=found.x * problem.scale, values=found.values) if found else solution
