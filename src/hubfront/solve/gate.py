"""The one place where a design, a bound or a verdict is accepted. Anything may propose.

| A design   | With its integers rounded, it meets every row and cap, to a share of its own flows |
| A bound    | It is no higher than any accepted design under the same caps                       |
| Infeasible | A bound of infinity, so it too is refused where a design is known                  |
| Unbounded  | A design, and a ray from it in the problem itself                                  |

Methods work on a scaled and narrowed copy. The gate checks against the problem as it was compiled.
"""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from hubfront.solve.backends import RESOLUTION, Options, Status
from hubfront.solve.interior.warm import WarmStart
from hubfront.solve.problem import Problem
from hubfront.solve.problem.parts import cone

# Relative differences below this are the solvers' noise.
NOISE = 1e-6
# In scaled units: what a row with no flows may be off by. Twenty times a solver's own tolerance.
_FLOOR = 2e-6
# Of the gap. The rest is kept for the small weights and margins that break ties.
_SHARE = 0.9
# A gap that any design meets, once there is a bound at all.
ANY_GAP = 1e6


class Mark(NamedTuple):
    """A step of a search. ``kind`` is upper, lower, or reduced for a small model's own value."""

    seconds: float
    kind: str
    source: str
    value: float


@dataclass(frozen=True)
class Solution:
    """``x`` and ``values`` are empty unless the status says found."""

    status: Status
    bound: float = -math.inf
    """Nothing within the caps has a lower weighted sum of the objectives."""
    x: np.ndarray = field(default_factory=lambda: np.zeros(0))
    values: np.ndarray = field(default_factory=lambda: np.zeros(0))
    prices: np.ndarray | None = None
    """What one unit less of each cap would add to the weighted sum, where duals exist."""
    duals: np.ndarray | None = None
    """Of each row of the scaled problem that the method had; NaN where it knows none."""
    screening: Any = None
    """How a reduced model's design fared, if one was the start."""
    history: tuple[Mark, ...] = ()
    refuted: tuple[str, ...] = ()
    """The methods whose bound was above a design, and so was thrown away."""
    is_late: bool = False
    """Whether the time limit ended the search."""
    is_paused: bool = False
    """Whether asking again would prove more."""
    is_polished: bool = False
    """Whether the staircase has broken the design's ties."""
    has_least_sizes: bool = False
    """Whether polishing has also brought the unpriced sizes to their least."""
    lead_bound: float = -math.inf
    """A bound on the leading objective alone, without the augmentation weights."""


def breaches(problem: Problem, x: np.ndarray) -> np.ndarray:
    """By how much ``x`` breaks each row, in scaled units; 0 where it is within the tolerance."""
    # The integers go to the sides first, or a big-M would swallow the flows beside it.
    held, flows = problem.matrix @ (x * problem.integer), x * ~problem.integer
    activity = problem.matrix @ flows
    excess = np.maximum(problem.row_lower - held - activity, activity - (problem.row_upper - held))
    rows = np.flatnonzero(excess > _FLOOR * problem.row_scale)
    rows = rows[excess[rows] > NOISE * (abs(problem.matrix[rows]) @ abs(flows))]
    return np.bincount(rows, (excess / problem.row_scale)[rows], len(excess))


def noise(problem: Problem, values: np.ndarray) -> np.ndarray:
    """The differences in each objective that mean nothing. A constant adds only its rounding."""
    own = NOISE * abs(values - problem.constants) + 1e-14 * abs(values)
    return own + 2 * RESOLUTION * problem.cost_scale


class Gate:
    """For one question: minimise weights · objectives, with objectives ≤ caps."""

    def __init__(
        self, problem: Problem, weights: np.ndarray, caps: np.ndarray, options: Options
    ) -> None:
        self.compiled, self.weights, self.caps, self.options = problem, weights, caps, options
        self._began = time.monotonic()
        self.deadline = self._began + (options.time_limit or math.inf)
        self.reach = math.inf
        """The gap is of the value less its constant, but of no more than this."""
        self.cutoff = math.inf
        """A bound of this or more is all that is needed."""
        self.work = 0.0
        """What the staircase has done for it, in the units of `Options.work`."""
        self.iterations = 0
        """Of the staircase, for this question and those set aside from it."""
        self.warm_starts: Sequence[WarmStart] = ()
        """Iterates of other questions, which the staircase may start from."""
        self.early: WarmStart | None = None
        """The iterate that the staircase leaves for other questions."""
        self.may_pause = self.is_paused = False
        """Whether a slow way to a better bound may be left for later; and whether it was."""
        self.polishes = False
        """Whether the design is to be reported, so that its ties matter."""
        self.lead_bound: float | None = None
        """A bound on the leading objective alone. None if none is wanted."""
        self.best: Solution | None = None
        self.value = math.inf
        self.start: np.ndarray | None = None
        """A hint for x, with NaN where it has none."""
        self.neighbours: Sequence[Solution] = ()
        """Designs from other questions, which may miss these caps."""
        self.screening: Any = None
        self.history: list[Mark] = []
        self.refuted: set[str] = set()
        self.is_unbounded = False
        self.parent: Gate | None = None
        self.source: str | None = None
        """For a relaxation: the name under which its bounds go to the parent."""
        self.enter(problem)

    def enter(
        self,
        problem: Problem,
        bound: float = -math.inf,
        elsewhere: float = math.inf,
        known: Sequence[Solution] = (),
    ) -> None:
        """From now on, bounds are for this region. ``known`` are designs from other questions."""
        self.problem, self._elsewhere, self._bounds = problem, elsewhere, {"": bound}
        self.leak: tuple[int, float] | None = None
        """An integer column that is to blame for a refused design, and its value there."""
        own = (self.weights @ s.values for s in [*known, self.best] if s and self.holds(s.x))
        # A region may be narrowed to what beats the best design, so a worse one may not be in it.
        self.ceiling = min((value for value in own if value <= self.value), default=math.inf)
        """The value of the best design that is known in this region."""

    def aside(
        self, problem: Problem, source: str | None = None, share: float = 1, **options: Any
    ) -> "Gate":
        """For the same question on another problem, to a ``share`` of the gap.

        With a ``source``, that problem is a relaxation.
        """
        absolute = tuple(share * gap for gap in self.options.absolute_gaps)
        own = replace(self.options, gap=share * self.options.gap, absolute_gaps=absolute)
        other = Gate(problem, self.weights, self.caps, replace(own, **options))
        other.deadline, other.reach, other.parent = self.deadline, self.reach, self
        other.source = source
        return other

    @contextmanager
    def within(self, seconds: float) -> Iterator[None]:
        """An earlier deadline, for a while."""
        usual, self.deadline = self.deadline, min(self.deadline, time.monotonic() + seconds)
        try:
            yield
        finally:
            self.deadline = usual

    # What methods may ask

    @property
    def bound(self) -> float:
        return max(self._bounds.values())

    @property
    def scale(self) -> float:
        """A usual price, in the weighted sum."""
        return float(abs(self.weights) @ self.compiled.cost_scale) or 1.0

    @property
    def lead(self) -> int:
        """The objective that is minimised. The weights on the others only augment it."""
        return int((abs(self.weights) * self.compiled.cost_scale).argmax())

    @property
    def left(self) -> float:
        return self.deadline - time.monotonic()

    @property
    def is_closed(self) -> bool:
        if self.is_unbounded or (self.parent and self.source and self.parent.is_closed):
            return True
        allowed = self.allowance(self.value, self.best.values) if self.best else 0
        return self.bound >= self.cutoff or self.value - self.bound <= allowed

    def size(self, value: float) -> float:
        """What a gap is a share of."""
        return min(abs(value), abs(value - self.weights @ self.compiled.constants), self.reach)

    def allowance(self, value: float, values: np.ndarray | None = None) -> float:
        """How far above the bound a design of this value may be."""
        weights, options, main = self.weights, self.options, self.lead
        absolute = sum(abs(w) * gap for w, gap in zip(weights, options.absolute_gaps, strict=False))
        allowed = _SHARE * max(max(options.gap, NOISE) * self.size(value), absolute)
        if main and values is not None and abs(weights[main] * values[main]) <= 1e-3 * abs(value):
            allowed = max(allowed, abs(value))  # the aim is at 0, and all the rest is for ties
        return allowed + RESOLUTION * self.scale

    def margin(self, value: float) -> float:
        """The difference in the weighted sum that means nothing."""
        problem, weights = self.compiled, abs(self.weights)
        gross = weights @ abs(problem.costs) @ abs(self.best.x * problem.scale) if self.best else 0
        own = max(abs(value - self.weights @ problem.constants), gross)
        return NOISE * own + 1e-14 * abs(value) + 2 * RESOLUTION * self.scale

    def priced(self, found: Solution) -> np.ndarray:
        """The weights, with each cap charged at its price in ``found``."""
        return self.weights + (0 if found.prices is None else found.prices.clip(min=0))

    def holds(self, x: np.ndarray) -> bool:
        return bool(((self.problem.lower <= x) & (x <= self.problem.upper)).all())

    def report(self, value: float = math.inf, bound: float = -math.inf) -> None:
        """Tell the listener how things stand, with what a method is yet to propose."""
        if self.parent:
            self.parent.report()
        else:
            bound = min(max(bound, self.bound), self._elsewhere)
            self.options.progress(min(value, self.value), bound)

    def count(self, iterations: int) -> None:
        self.iterations += iterations
        if self.parent:
            self.parent.count(iterations)

    def mark(self, kind: str, source: str, value: float) -> None:
        if source and math.isfinite(value):
            self.history.append(Mark(time.monotonic() - self._began, kind, source, float(value)))

    # What methods may propose

    def checked(self, x: np.ndarray) -> Solution | None:
        """The scaled ``x`` as a design, with its integers rounded, if it is one."""
        problem, real = self.compiled, self._rounded(x)
        if not np.isfinite(real).all() or breaches(problem, real).any():
            return None
        values = problem.values(real)
        within = (values <= self.caps + noise(problem, values) / 2).all()
        return Solution(Status.FEASIBLE, x=real / problem.scale, values=values) if within else None

    def offer(self, x: np.ndarray, source: str, **prices: Any) -> Solution | None:
        """Gives the design if it is one, though it may not be the best."""
        if (found := self.checked(x)) is None:
            return None
        found, value = replace(found, **prices), float(self.weights @ found.values)
        self.mark("upper", source, value)
        # Of two equal designs the later counts, since it may have prices or be tidier.
        most = self.value + 1e-3 * self.margin(value)
        if found.is_polished and self.best:  # it may use up the gap, but not open it
            most = max(most, (self.bound if self.is_closed else self.value) + self.allowance(value))
        if value <= most:
            self.best, self.value = found, value
        if self.holds(found.x):
            self.ceiling = min(self.ceiling, value)
            for name, bound in list(self._bounds.items()):
                if bound > value:
                    self._bounds[name] = -math.inf
                    self.prove(bound, name)
        self.report()
        return found

    def prove(self, bound: float, source: str) -> None:
        """A bound for this region; infinite if it has no design."""
        if self.ceiling < math.inf and bound > self.ceiling + self.margin(self.ceiling):
            self.refuted.add(source)
        if source in self.refuted:  # what it said before is no better
            self._bounds[source] = -math.inf
            self.history = [m for m in self.history if (m.kind, m.source) != ("lower", source)]
        elif bound > self._bounds.get(source, -math.inf):
            self._bounds[source] = min(bound, self.ceiling)  # within the noise, they are equal
            self.mark("lower", source, min(bound, self.ceiling, self._elsewhere))
        if self.parent and self.source:
            self.parent.refuted |= {self.source} if self.refuted else set()
            self.parent.prove(self.bound, self.source)
        self.report()

    def offer_ray(self, direction: np.ndarray) -> bool:
        """Says whether any design could go on in this direction for ever, at a gain."""
        rays = cone(self.compiled)
        caps = np.where(np.isinf(self.caps), np.inf, 0)
        found = Gate(rays, self.weights, caps, self.options).checked(direction)
        gross = abs(self.weights @ rays.costs) @ abs(direction * rays.scale)
        is_ray = found is not None and self.weights @ found.values < -NOISE * gross
        self.is_unbounded = is_ray and self.best is not None
        return is_ray

    def blame(self, x: np.ndarray) -> None:
        """Find the integer that lets most through in the rows that ``x`` breaks."""
        problem, region = self.compiled, self.problem
        rows = problem.matrix[breaches(problem, self._rounded(x)) > 0]
        leaks = abs(rows).sum(axis=0) * (abs(x - x.round()) + 1e-15)
        leaks *= region.integer & (region.lower < region.upper)
        self.leak = (int(leaks.argmax()), x[leaks.argmax()]) if leaks.any() else None

    def _rounded(self, x: np.ndarray) -> np.ndarray:
        problem = self.compiled
        real = np.where(problem.integer, x.round(), x * problem.scale)
        real[problem.lower > problem.upper] = np.nan
        return real.clip(problem.lower, problem.upper)


# A way to find designs or bounds. It tells the gate what it finds, and stops at its deadline.
Method = Callable[[Gate], object]
