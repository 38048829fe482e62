"""The problem as arrays, and transformations of it that need no solver."""

from hubfront.solve.problem.arrays import Affine, Problem, Program, Range, Switching
from hubfront.solve.problem.scaling import PEAK, USUAL, typical

__all__ = ["PEAK", "USUAL", "Affine", "Problem", "Program", "Range", "Switching", "typical"]
