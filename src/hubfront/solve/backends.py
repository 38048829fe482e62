"""Choosing a solver by name. Each is imported only if chosen."""

from hubfront.errors import InputError, suggest
from hubfront.solve.problem import Program
from hubfront.solve.solver import Options, Solver


def open_solver(program: Program, options: Options) -> Solver:
    if options.solver == "highs":
        from hubfront.solve.highs import Highs

        return Highs(program, options)
    if options.solver != "gurobi":
        mend = suggest(options.solver, ("highs", "gurobi"))
        raise InputError(f'"{options.solver}" is not a solver that hubfront knows. {mend}')
    try:
        from hubfront.solve.gurobi import Gurobi
    except ModuleNotFoundError:
        raise InputError(
            "is gurobi, but gurobipy is not installed. Install it, or use highs (HiGHS).",
            ("solve", "solver"),
        ) from None
    return Gurobi(program, options)
