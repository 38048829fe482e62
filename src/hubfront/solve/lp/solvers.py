"""Opening HiGHS or Gurobi by name. Each is imported only if it is chosen."""

import sys

import numpy as np

from hubfront.errors import InputError, suggest
from hubfront.solve.lp.solver import Solver
from hubfront.solve.problem import Program
from hubfront.solve.request import Options


def open_solver(program: Program, options: Options, costs: np.ndarray | None = None) -> Solver:
    solver = _solver_class(options.solver)(program, options)
    if costs is not None:
        solver.set_costs(costs)
    return solver


def close_solvers() -> None:
    """Give back any licences. One that is still in use goes with its last solver."""
    if licences := sys.modules.get("hubfront.solve.lp.licences"):
        licences.close_all()


def _solver_class(name: str) -> type[Solver]:
    if name == "highs":
        from hubfront.solve.lp.highs import Highs

        return Highs
    if name != "gurobi":
        remedy = suggest(name, ("highs", "gurobi"))
        raise InputError(f'"{name}" is not a solver that hubfront knows. {remedy}')
    try:
        from hubfront.solve.lp.gurobi import Gurobi
    except ModuleNotFoundError:
        raise InputError(
            "is gurobi, but gurobipy is not installed. Install it, or use highs (HiGHS).",
            ("solve", "solver"),
        ) from None
    return Gurobi
