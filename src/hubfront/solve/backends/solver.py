"""What hubfront asks of a solver, and what it gets back."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from enum import Enum
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from scipy import sparse

from hubfront.solve.problem import Program

T = TypeVar("T")
# Told the best value and the bound as a solve goes on. Says whether to stop.
Watch = Callable[[float, float], bool]
# In scaled units. No solver resolves a smaller difference in an objective.
RESOLUTION = 1e-6
# No solver can be told to keep a smaller entry.
LEAST_ENTRY = 1e-12


class SolverError(ArithmeticError):
    """A solver failed on a part of a method. The next method gets its turn."""


class Status(Enum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    UNKNOWN = "unknown"
    """Stopped with neither a solution nor a proof that there is none."""

    @property
    def found(self) -> bool:
        return self in (Status.OPTIMAL, Status.FEASIBLE)


@dataclass(frozen=True)
class Options:
    solver: str = "highs"
    gap: float = 0.0
    time_limit: float | None = None
    threads: int = 1
    log: Path | None = None
    interior_rows: float = 20_000
    """An LP with more rows is solved by an interior-point method, and not from the last basis."""
    method: str = "auto"
    block_steps: int = 336
    repeated: bool = False
    """Whether to tune for very many small integer solves."""
    careful: bool = False
    """Whether to solve without presolve and to tighter tolerances, after a doubtful answer."""
    absolute_gaps: tuple[float, ...] = ()
    """By objective, a gap that is enough whatever its share."""
    work: float = math.inf
    """The most for a search among integers. A unit is counted, and takes roughly a second."""
    progress: Callable[[float, float], None] = lambda value, bound: None
    """Told the best value and the bound, as a long search goes on."""
    workers: int = 1
    """How many small solves run side by side."""

    def for_parts(self) -> "Options":
        """For the many small solves within one large."""
        workers = max(self.workers, self.threads)
        return replace(self, log=None, interior_rows=math.inf, threads=1, workers=workers)

    def each(self, work: Callable[[Any], T], items: Iterable[Any]) -> list[T]:
        """Independent small solves. The solvers let other threads run meanwhile."""
        if self.workers == 1:
            return [work(item) for item in items]
        with ThreadPoolExecutor(self.workers) as pool:
            return list(pool.map(work, items))


@dataclass(frozen=True)
class Result:
    """``x`` is empty unless the status says found; the duals unless it is an optimal LP."""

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
        self.watch: Watch | None = None
        self.most_work, self.work = options.work, 0.0
        """For a search among integers: its limit, and what the latest has done so far."""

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
        """Unbounded may also mean infeasible. Only a ray and a design prove it."""
