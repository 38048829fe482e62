"""The problem as arrays: its one scaling, its presolve, and the ranges that it implies."""

from hubfront.solve.problem.arrays import Affine, Problem, Program, Range
from hubfront.solve.problem.scaling import PEAK, USUAL, typical

__all__ = ["PEAK", "USUAL", "Affine", "Problem", "Program", "Range", "typical"]
