"""Solvers: one program in; a solution, its duals and a bound out. Each loads only if chosen."""

import numpy as np

from hubfront.errors import InputError, suggest
from hubfront.solve.backends.solver import RESOLUTION, Options, Result, Solver, SolverError, Status
from hubfront.solve.problem import Program

__all__ = ["RESOLUTION", "Options", "Result", "Solver", "SolverError", "Status", "open_solver"]


def open_solver(program: Program, options: Options, costs: np.ndarray | None = None) -> Solver:
    solver = _kind(options.solver)(program, options)
    if costs is not None:
        solver.set_costs(costs)
    return solver


def _kind(name: str) -> type[Solver]:
    if name == "highs":
        from hubfront.solve.backends.highs import Highs

        return Highs
    if name != "gurobi":
        mend = suggest(name, ("highs", "gurobi"))
        raise InputError(f'"{name}" is not a solver that hubfront knows. {mend}')
    try:
        from hubfront.solve.backends.gurobi import Gurobi
    except ModuleNotFoundError:
        raise InputError(
            "is gurobi, but gurobipy is not installed. Install it, or use highs (HiGHS).",
            ("solve", "solver"),
        ) from None
    return Gurobi
