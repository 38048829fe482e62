"""A tiny MILP with a known optimum, and a solver that lies about it."""

import linopy
import numpy as np

from hubfront.model.linear import Columns
from hubfront.solve.lp.highs import Highs

COST, NO_CAP = np.ones(1), np.full(1, np.inf)


def plant(most=100.0, unit=1.0, constant=0.0):
    """A need of 10, made at 1 after a charge of 5, or bought at 2. So the optimum is 15."""
    model = linopy.Model()
    made, bought = (model.add_variables(0, name=name) for name in ("made", "bought"))
    built = model.add_variables(binary=True, name="built")
    model.add_constraints(made + bought == 10 * unit)
    model.add_constraints(made - most * unit * built <= 0)
    return model, {"cost": (made + 2 * bought) / unit + 5 * built + constant}


def problem_of(model, objectives):
    columns = Columns(model)
    return columns.problem({name: columns.affine([e]) for name, e in objectives.items()})


def lying(monkeypatch, lie):
    """HiGHS, but right only when it is told to be careful."""
    real = Highs.solve

    def solve(solver, *arguments):
        result = real(solver, *arguments)
        return result if solver.options.careful else lie(result)

    monkeypatch.setattr(Highs, "solve", solve)
