"""All that `front` and the workflow need of `solve`, besides the `Problem` itself.

solution = Optimiser(problem, Options(gap=1e-3)).minimise(Request(weights, caps))
"""

from hubfront.solve.lp.interface import interior_point_method_for
from hubfront.solve.lp.solvers import close_solvers
from hubfront.solve.optimiser import Memory, Optimiser
from hubfront.solve.request import Options, Request, Solution, Status
from hubfront.solve.steps import SmallerModels
from hubfront.solve.tolerances import NOISE, ZERO_OBJECTIVE
from hubfront.solve.verify.bounds import Prover, refutes
from hubfront.solve.verify.feasibility import objective_noise
from hubfront.solve.verify.optimality import GapRule

__all__ = [
    "NOISE",
    "ZERO_OBJECTIVE",
    "GapRule",
    "Memory",
    "Optimiser",
    "Options",
    "Prover",
    "Request",
    "SmallerModels",
    "Solution",
    "Status",
    "close_solvers",
    "interior_point_method_for",
    "objective_noise",
    "refutes",
]
