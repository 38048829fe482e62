"""The one loop: ask for designs and bounds until the gap is met or the limit strikes."""

import logging
import math
from collections import deque
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from hubfront.solve.backends import RESOLUTION, Options, SolverError, Status
from hubfront.solve.backends.solver import LEAST_ENTRY
from hubfront.solve.bounds.earlier import Proof, infer
from hubfront.solve.bounds.regions import branches, divided
from hubfront.solve.gate import Gate, Method, Solution
from hubfront.solve.interior.method import SOURCE as STAIRCASE
from hubfront.solve.interior.warm import WarmStart
from hubfront.solve.methods import Aids, Plan, plan
from hubfront.solve.polish import polish
from hubfront.solve.problem import Problem

_log = logging.getLogger("hubfront")
# Branching beyond so many regions is a solver's job, and the gap stays open.
_MOST_REGIONS = 200
# Of the time that is left, for the region at hand while others wait.
_REGION_SHARE = 0.85
# So many designs from earlier questions stay, to test bounds against.
_WITNESSES = 16
# And so many of their bounds, which may imply others.
_PROOFS = 64
# The number of early iterates that are kept, each of 20 bytes a column.
_WARM_STARTS = 8
# Times a solver's resolution: how far off a bound may be where only the tie-breaking weights count.
_BLURRED = 50
# Of a cap. The caps of a front move by about this when its ends are solved more exactly.
_NEARLY = 0.02


class Search:
    """Answers the question that a front is made of, again and again, and keeps what it learns."""

    def __init__(self, problem: Problem, options: Options, aids: Aids | None = None) -> None:
        self.problem, self.options = problem, options
        self.scaled, scale = problem.scaled(), problem.scale
        if faint := np.count_nonzero(abs(self.scaled.matrix.data) <= LEAST_ENTRY):
            message = "%d coefficients are too small for a solver. Designs are checked with them."
            _log.warning(message, faint)
        self._regions = divided(self.scaled)
        self._known: deque[Solution] = deque(maxlen=_WITNESSES)
        self._proven: deque[Proof] = deque(maxlen=_PROOFS)
        self._least = problem.floors.copy()
        """The best bound on each objective alone, under no caps."""
        self._earlier: list[Solution] = []
        self._given_starts: list[WarmStart] = []
        self._left_starts: deque[WarmStart] = deque(maxlen=_WARM_STARTS)
        self.iterations = 0
        """Of the interior-point method, over all questions so far."""
        own = Plan([], is_exact=True)
        for near in self._regions[:1]:
            own = plan(near.problem, options, _solve, aids, scale)
            near.methods = own.methods
        self.is_exact, self._learners = own.is_exact, {type(m).__name__: m for m in own.learners}
        self.needs_ends = own.is_exact or own.lays_cuts
        """Whether the points should wait for the ends, which are quick or leave them cuts."""

    def minimise(
        self,
        weights: np.ndarray,
        caps: np.ndarray,
        start: np.ndarray | None = None,
        reach: float = math.inf,
        may_pause: bool = False,
        polishes: bool = False,
        bounds_lead: bool = False,
        **options: Any,
    ) -> Solution:
        """Minimise weights·objectives, with objectives ≤ caps. ``start`` is a hint for x.

        The gap is of no more than ``reach``. ``options`` hold for this question alone.
        With ``polishes``, ties are broken unless the search `is_exact`. With ``bounds_lead``, the
        answer has a `Solution.lead_bound`.
        """
        gate = Gate(self.problem, weights, caps, replace(self.options, **options))
        known = [design for design in self._known if (design.values <= caps).all()]
        gate.enter(self.scaled, known=known)
        gate.reach, gate.may_pause, gate.neighbours = reach, may_pause, list(self._known)
        gate.polishes = polishes and not self.is_exact
        gate.lead_bound = self._least[gate.lead] if bounds_lead else None
        if start is not None:
            gate.start = start / self.problem.scale
            gate.offer(gate.start, "start")
        gate.warm_starts = [*self._given_starts, *self._left_starts]
        self._go_on(gate)

        late = self._cover(gate, known)
        if gate.polishes and not gate.is_unbounded:
            polish(gate)
        self.iterations += gate.iterations
        if np.isinf(caps).all() and not gate.refuted:
            is_alone = np.count_nonzero(weights) == 1 and weights[gate.lead] == 1
            bound = gate.bound if is_alone else gate.lead_bound
            if bound is not None:
                self._least[gate.lead] = max(self._least[gate.lead], bound)
        if gate.early:
            self._left_starts.append(gate.early)
        if gate.is_unbounded:
            return Solution(Status.UNBOUNDED)
        if math.isfinite(gate.bound) and not gate.refuted:
            # Less the noise, which an inference may multiply many times. The staircase computes
            # its bound from duals, so no solver's tolerance is in that one.
            lower = {m.source for m in gate.history if m.kind == "lower" and m.value >= gate.bound}
            blur = 0 if STAIRCASE in lower else _BLURRED * RESOLUTION * gate.scale
            noise = gate.margin(gate.bound) + blur
            self._proven.append(Proof(weights, caps, gate.bound - noise))
        gate.mark("upper", "end", gate.value)  # so that the record runs to the end of the search
        answer = Solution(Status.INFEASIBLE if gate.bound == math.inf else Status.UNKNOWN)
        if best := gate.best:
            self._known.append(replace(best, duals=None, screening=gate.screening))
            status = Status.OPTIMAL if gate.is_closed else Status.FEASIBLE
            answer = replace(best, status=status, x=best.x * self.problem.scale, duals=None)
        answer = replace(answer, bound=gate.bound, screening=gate.screening)
        answer = replace(answer, is_late=late, is_paused=gate.is_paused)
        if gate.lead_bound is not None:
            answer = replace(answer, lead_bound=gate.lead_bound)
        return replace(answer, history=tuple(gate.history), refuted=tuple(sorted(gate.refuted)))

    def _go_on(self, gate: Gate) -> None:
        """From the best design of an earlier run. One that just misses the caps is a start."""
        margin = _NEARLY * abs(gate.caps)
        near = [own for own in self._earlier if (own.values <= gate.caps + margin).all()]
        for number, own in enumerate(sorted(near, key=lambda own: gate.weights @ own.values)):
            if number == 0 and gate.weights @ own.values < gate.value:
                gate.start, gate.screening = own.x, own.screening
            polished = {"is_polished": own.is_polished, "has_least_sizes": own.has_least_sizes}
            if gate.offer(own.x, "earlier", prices=own.prices, **polished):
                return

    def _cover(self, gate: Gate, known: list[Solution]) -> bool:
        """Search each region, and prove the least of their bounds. Says if time ran out in any."""
        waiting, settled, late = [(region, -math.inf) for region in self._regions], math.inf, False
        for _ in range(_MOST_REGIONS):
            if not waiting or gate.is_unbounded:
                break
            region, bound = waiting.pop(0)
            gate.enter(region.problem, bound, min([settled, *(b for _, b in waiting)]), known)
            if self._earlier or not self.is_exact:  # else the solver is quick, and more exact
                gate.prove(infer(self._proven, gate.weights, gate.caps), "earlier")
            with gate.within((_REGION_SHARE if waiting else 1) * gate.left):
                own = gate.aside(region.problem, "relaxation") if region.whole else gate
                region.methods = _solve(own, region.methods)
                late |= gate.left <= 0
            # After the time limit no part would be solved, and dividing takes time of its own.
            parts = None if gate.is_closed or gate.left <= 0 else branches(region, gate)
            settled = min(settled, gate.bound) if parts is None else settled
            waiting[:0], gate.start = [(part, gate.bound) for part in parts or ()], None
        gate.enter(self.scaled, known=known)
        gate.prove(min([settled, *(bound for _, bound in waiting)]), "")
        return late

    def witness(self, solutions: Iterable[Solution]) -> None:
        """Designs from elsewhere. No bound under caps that one of them meets may be above it."""
        self._known.extend(self._scaled_designs(solutions))

    def _scaled_designs(self, solutions: Iterable[Solution]) -> list[Solution]:
        return [replace(s, x=s.x / self.problem.scale) for s in solutions if s.status.found]

    def warm_start(self) -> object | None:
        """Early iterates of the latest questions, for `start_from`. They can be pickled.

        None if the interior-point method has answered no question.
        """
        return tuple(self._left_starts) or None

    def start_from(self, *starts: object | None) -> None:
        """Let each question begin at the nearest iterate in these results of `warm_start`.

        They may be of another problem, and are ignored unless that has the same rows and columns.
        """
        for start in starts:
            if isinstance(start, tuple):
                self._given_starts += [each for each in start if isinstance(each, WarmStart)]

    def memory(self) -> dict[str, Any]:
        """What another search of the same problem could use."""
        learned = {name: method.memory() for name, method in self._learners.items()}
        learned["least"] = self._least.copy()
        return learned | {"proven": list(self._proven), "known": list(self._known)}

    def recall(self, memory: dict[str, Any] | None) -> None:
        for name, own in (memory or {}).items():
            if name == "proven":
                self._proven.extend(own)
            elif name == "least":
                self._least = np.maximum(self._least, own)
            elif own and name in self._learners:
                self._learners[name].recall(own)

    def resume(self, memory: dict[str, Any] | None, solutions: Iterable[Solution] = ()) -> None:
        """Go on from a run that had another gap or time limit, and found these designs too."""
        self.recall(memory)
        self._earlier += [*self._scaled_designs(solutions), *(memory or {}).get("known", ())]


def _solve(gate: Gate, methods: list[Method] | None = None) -> list[Method] | None:
    """The methods take their turns. Gives them back, since they keep what they have learned."""
    if methods is None and gate.left > 0:
        methods = plan(gate.problem, gate.options, _solve, None, gate.problem.scale).methods
    for method in methods or ():
        try:
            if not gate.is_closed and gate.left > 0:
                method(gate)
        except SolverError as error:
            _log.warning("A method gave up, and the next takes over: %s", error)
    return methods
