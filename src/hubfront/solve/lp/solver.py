"""The interface of a general LP and MILP solver."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from hubfront.solve.problem import Program
from hubfront.solve.request import Options, Status
from hubfront.solve.tolerances import RESOLUTION


class SolverError(ArithmeticError):
    """A solver failed within a method, so that the next method takes over."""


@dataclass(frozen=True)
class Result:
    """A solver's unchecked answer. Only an optimal LP has duals."""

    status: Status
    x: np.ndarray = field(default_factory=lambda: np.zeros(0))
    objective: float = math.inf
    bound: float = -math.inf
    row_duals: np.ndarray = field(default_factory=lambda: np.zeros(0))


class Solver(ABC):
    """A program held in a solver, which stays warm while costs and bounds change."""

    def __init__(self, program: Program, options: Options) -> None:
        self.options = options
        self.is_integer = bool(program.integer.any())
        self.column_count = len(program.lower)
        self.absolute_gap = RESOLUTION
        self.callback: Callable[[float, float], bool] | None = None
        """Called with the best value and the bound during a solve. Returns whether to stop."""
        self.max_work = options.work
        self.work = 0.0
        """The work of the latest MILP solve so far."""

    @abstractmethod
    def set_costs(self, costs: np.ndarray) -> None: ...

    @abstractmethod
    def set_bounds(self, columns: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> None: ...

    @abstractmethod
    def set_row_bounds(self, rows: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> None: ...

    @abstractmethod
    def add_rows(self, rows: sparse.csr_array, lower: np.ndarray, upper: np.ndarray) -> None: ...

    @abstractmethod
    def solve(
        self, gap: float = 0.0, seconds: float = math.inf, start: np.ndarray | None = None
    ) -> Result:
        """Solve to a relative ``gap``. The status unbounded may also mean infeasible."""
