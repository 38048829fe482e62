"""What a caller asks for, and what it gets back."""

import math
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from enum import Enum
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

T = TypeVar("T")


@dataclass(frozen=True)
class Options:
    """The settings that hold for all requests on a problem."""

    solver: str = "highs"
    gap: float = 0.0
    """The relative gap at which a search may stop."""
    time_limit: float | None = None
    """In seconds, for each request."""
    threads: int = 1
    log: Path | None = None
    interior_rows: float = 20_000
    """A solver takes an LP with more rows by its barrier method, and not from the last basis."""
    method: str = "auto"
    """The study's `solve.method`."""
    block_steps: int = 336
    """The time steps in a block of Benders decomposition."""
    repeated: bool = False
    """Whether to tune the solver for very many small MILPs."""
    presolve: bool = True
    careful: bool = False
    """Whether the solver is to work without presolve and to tighter tolerances."""
    absolute_gaps: tuple[float, ...] = ()
    """For each objective, an absolute gap at which a search may stop."""
    work: float = math.inf
    """The most work for a search among integers, in the units of `tuning`."""
    progress: Callable[[float, float], None] = lambda value, bound: None
    """Called with the incumbent's value and the bound as they move."""
    notify: Callable[[str], None] = lambda message: None
    """Called with a sentence for the user, such as that a slower method takes over."""
    workers: int = 1
    """The number of small solves that run side by side."""

    def for_subproblems(self) -> "Options":
        """The options for the many small solves within a large one."""
        workers = max(self.workers, self.threads)
        return replace(self, log=None, interior_rows=math.inf, threads=1, workers=workers)

    def map(self, function: Callable[[Any], T], items: Iterable[Any]) -> list[T]:
        """The function's result for each item, from `workers` threads. Solvers release the GIL."""
        if self.workers == 1:
            return [function(item) for item in items]
        with ThreadPoolExecutor(self.workers) as pool:
            return list(pool.map(function, items))


@dataclass(frozen=True)
class Request:
    """One scalarisation: minimise weights · objectives, subject to objectives ≤ caps.

    The objective with the largest weight *leads*. Small weights on the others *augment* it.
    """

    weights: np.ndarray
    caps: np.ndarray
    start: np.ndarray | None = None
    """A solution to start from, which need not be feasible."""
    gap: float | None = None
    """A relative gap in place of `Options.gap`."""
    max_magnitude: float = math.inf
    """The upper limit on the denominator of the relative gap."""
    cutoff: float = math.inf
    """The search may stop once its bound reaches this value."""
    polish: bool = False
    """Whether the solution will be reported, so that its ties must be broken."""
    bound_lead: bool = False
    """Whether to bound the leading objective alone too, in `Solution.lead_bound`."""
    may_pause: bool = False
    """Whether a slow proof may be left for a later request."""
    is_tie_break: bool = False
    """Whether only a tie is broken, whose values would mislead in the progress."""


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


class HistoryEntry(NamedTuple):
    """A solution or a bound that a search found: a row of bounds.csv."""

    seconds: float
    kind: str
    """upper, lower, or reduced for the value of a reduced model."""
    source: str
    value: float


@dataclass(frozen=True)
class Screening:
    """How the design of a reduced time model fared on all steps."""

    reduced: np.ndarray
    """The objectives in the reduced model."""
    unmet_steps: int
    """The number of steps in which its first design leaves demand unmet."""
    days_added: int
    operated: np.ndarray
    """The objectives of its last design on all steps, or NaN if that design falls short too."""
    design: tuple[np.ndarray, np.ndarray]
    """That design's columns in the full problem, and their values."""
    seconds: float
    """The time of the reduced model's first solve."""


@dataclass(frozen=True)
class Solution:
    """The answer to a request. ``x`` and ``values`` are empty unless the status is `found`."""

    status: Status
    bound: float = -math.inf
    """No solution within the caps has a lower weighted sum of the objectives."""
    x: np.ndarray = field(default_factory=lambda: np.zeros(0))
    values: np.ndarray = field(default_factory=lambda: np.zeros(0))
    """The objectives at ``x``."""
    prices: np.ndarray | None = None
    """The caps' shadow prices: what one unit less of each would add to the weighted sum."""
    duals: np.ndarray | None = None
    """The duals of the rows of the scaled problem that was solved, with NaN where unknown."""
    screening: Screening | None = None
    history: tuple[HistoryEntry, ...] = ()
    refuted: tuple[str, ...] = ()
    """The sources whose bound was above a feasible solution, and so was discarded."""
    is_late: bool = False
    """Whether the time limit ended the search."""
    is_paused: bool = False
    """Whether the same request would prove more if it were made again."""
    is_polished: bool = False
    """Whether polishing has broken the ties between the objectives."""
    has_least_sizes: bool = False
    """Whether polishing has also minimised the sizes that no objective prices."""
    lead_bound: float = -math.inf
    """A bound on the leading objective alone, without the augmentation terms."""
