"""From a relaxation's *plan* to a design with whole decisions in every step.

The plan's own directions, or else windows, give it a schedule. With that held, a linear problem
sizes and operates it anew.
"""

import math
import time
from dataclasses import replace
from functools import cached_property

import numpy as np

from hubfront.solve.backends import Options
from hubfront.solve.bounds.relaxation import Relaxation, restated, widened
from hubfront.solve.decomposition.method import Decomposed
from hubfront.solve.decomposition.split import split
from hubfront.solve.decomposition.state import Goal
from hubfront.solve.designs.directions import directed
from hubfront.solve.designs.following import following
from hubfront.solve.designs.mend import Mender
from hubfront.solve.designs.schedule import Brief, Scheduler
from hubfront.solve.designs.sizing import resized
from hubfront.solve.gate import ANY_GAP, Gate, Solution
from hubfront.solve.interior.method import Interior
from hubfront.solve.problem import Problem

SOURCE = "decomposition"
# Schedules of one plan until it works; and of ever better ones, while each gains, or promises, this
# share of the gap.
_MOST_TRIES, _MOST_TURNS, _LEAST_GAIN = 5, 3, 0.1
# Times the overrun of a cap, which the next design keeps in hand for its schedule.
_RESERVE = 1.5
# A schedule is only a guess, so it is not worth many rounds, nor a proof that it cannot work.
_ROUNDS_PER_SCHEDULE = 40
# Of the gap: what rounding may lose, and what sizing under a schedule may.
_GAP_SHARE = 0.2


class Fitter:
    def __init__(
        self, problem: Problem, options: Options, budgets: np.ndarray, relaxation: Relaxation
    ) -> None:
        """The problem's rows are numbered."""
        self._problem, self._relaxation, self._budgets = problem, relaxation, budgets
        self._schedule = Scheduler(problem, budgets, options)
        self._options = options.for_parts()
        self._has_whole_sizes = bool((problem.integer & problem.design).any())
        """Then a schedule also holds which units are built, and cannot find others."""
        self._latest: Solution | None = None
        """The decomposed relaxation's design that was last scheduled."""
        self._followed: tuple[Solution, Solution] | None = None
        """A best design of the gate, and the same with its duals."""
        self._fitted: tuple[Gate | None, float] = None, math.inf
        """The latest question that got a design, and the value of the plan behind it."""
        self.seconds = 0.0
        """How long the latest design took to find."""

    @cached_property
    def _mend(self) -> Mender:
        return Mender(self._problem, self._budgets, self._options)

    def __call__(self, gate: Gate) -> None:
        """Schedule the decomposed relaxation's design."""
        relaxation, own = self._relaxation, self._relaxation.gate
        if own is None or own.best is None or own.best is self._latest:
            return
        question, before = self._fitted
        if question is gate and before - own.value < _LEAST_GAIN * (gate.value - gate.bound):
            return
        self._latest, x = own.best, widened(own.best.x, relaxation.kept)
        # While the relaxation is far from settled, a design that works soon is worth most.
        hasty = self._has_whole_sizes and not own.is_closed
        self.fit(gate, restated(own.best, x, relaxation.lean, self._problem), hasty=hasty)

    def adopt(self, gate: Gate) -> None:
        """Size and operate anew under the schedule of the start, which may miss these caps."""
        if gate.start is not None and np.isfinite(gate.start).all() and gate.holds(gate.start):
            self.followed(gate, gate.start, SOURCE)

    def borrow(self, gate: Gate) -> None:
        """Likewise under the schedules of the nearest designs on each side of the caps."""
        capped = np.isfinite(gate.caps)
        known = [own for own in gate.neighbours if capped.any() and gate.holds(own.x)]
        if not known or gate.is_paused:
            return
        values = np.array([own.values[capped] for own in known])
        beyond = (values - gate.caps[capped]) / np.maximum(abs(values).max(axis=0), 1e-300)
        order, misses = np.argsort(abs(beyond).sum(axis=1), kind="stable"), (beyond > 0).any(axis=1)
        for index in [*order[misses[order]][:1], *order[~misses[order]][:1]]:
            is_start = gate.start is not None and np.allclose(known[index].x, gate.start)
            if not (gate.is_closed or is_start):
                self.followed(gate, known[index].x, SOURCE)

    def improve(self, gate: Gate) -> None:
        """Schedule the best design anew, for as long as that gains."""
        if gate.is_paused:  # it would be done again when the search goes on
            return
        if gate.best and gate.holds(gate.best.x) and not self._is_followed(gate):
            self.followed(gate, gate.best.x, SOURCE)
        for _ in range(_MOST_TURNS):
            if gate.is_closed or not self._followed or not self._is_followed(gate):
                return
            before = gate.value
            self.fit(gate, self._followed[1], tries=1)
            if before - gate.value < _LEAST_GAIN * (before - gate.bound):
                return

    def fit(
        self,
        gate: Gate,
        plan: Solution,
        source: str = SOURCE,
        hasty: bool = False,
        tries: int = _MOST_TRIES,
    ) -> Solution | None:
        """If ``hasty``, the first design that works will do."""
        problem, began = self._problem, time.monotonic()
        duals = np.full(len(self._budgets), np.nan) if plan.duals is None else plan.duals
        charges = np.nan_to_num(duals * self._budgets) @ problem.matrix
        costs = gate.priced(plan) @ problem.costs - charges
        loss = math.inf if hasty else _GAP_SHARE * gate.allowance(gate.weights @ plan.values)
        is_whole = self._followed is not None and plan is self._followed[1]
        brief, found = Brief(gate, costs / gate.scale, loss / gate.scale, is_whole=is_whole), None
        if not is_whole:
            found = self._by_directions(gate, plan, source, loss)
        if not found and np.isfinite(duals[~self._budgets]).any():
            planned = self._schedule(plan.x, replace(brief, duals=duals / gate.scale))
            found = None if planned is None else self.followed(gate, planned, source)
            tries *= gate.best is None
        found = found or self._persist(plan.x, brief, source, tries)
        if found:
            self.seconds = time.monotonic() - began
            self._fitted = gate, float(gate.weights @ problem.values(plan.x))
        return found

    def _by_directions(
        self, gate: Gate, plan: Solution, source: str, loss: float
    ) -> Solution | None:
        """The design that keeps the plan's directions, if that costs no more than ``loss``."""
        if (x := directed(self._problem, plan.x)) is None:
            return None
        found = self.followed(gate, x, source, ANY_GAP if loss == math.inf else _GAP_SHARE)
        return found if found and gate.weights @ (found.values - plan.values) <= loss else None

    def _is_followed(self, gate: Gate) -> bool:
        return self._followed is not None and self._followed[0] is gate.best

    def _persist(self, x: np.ndarray, brief: Brief, source: str, tries: int) -> Solution | None:
        """Windows that keep to the plan's levels. What falls short or overruns is mended."""
        gate, hasty, kept = brief.gate, brief.tolerance == math.inf, self._relaxation.kept
        reserve: np.ndarray | float = 0
        for left in reversed(range(tries)):
            if (planned := self._schedule(x, brief)) is None:
                break
            mended = self._mend(planned, brief.costs, gate.deadline)
            x = planned if mended is None else mended
            found = gate.offer(x, source)
            # Where units are whole, another schedule works much sooner than sizing anew does.
            if not (hasty and (found or (left and self._has_whole_sizes))):
                share = ANY_GAP if hasty else _GAP_SHARE
                found = self.followed(gate, x if found else planned, source, share) or found
            if found:
                return found
            parts = self._relaxation.method.parts
            beyond = Goal(parts, gate).overrun(planned[kept])
            brief = replace(brief, is_whole=True, again=not beyond.any())
            reserve = reserve + _RESERVE * beyond
            if brief.again and (mended is None or mended is planned):
                break
            lean = resized(parts, gate, x[kept], reserve) if left and not brief.again else None
            x = x if lean is None else widened(lean, kept, x)
        return None

    def followed(
        self, gate: Gate, x: np.ndarray, source: str, share: float = _GAP_SHARE
    ) -> Solution | None:
        """The best sizes and flows under the schedule of ``x``, to a ``share`` of the gap."""
        linear, expand = following(self._problem, x)
        own = gate.aside(linear, share=share)
        if interior := Interior.of(linear, own.options):
            interior(own)
        else:
            self._decomposed(own, x)
        if own.best is None:
            return None
        plan = restated(own.best, expand(own.best.x), linear, self._problem)
        if (found := gate.offer(plan.x, source, prices=plan.prices)) and gate.best:
            near = gate.weights @ found.values - gate.value <= own.allowance(gate.value)
            self._followed = (gate.best, plan) if near else self._followed
        return found

    def _decomposed(self, gate: Gate, x: np.ndarray) -> None:
        linear, parts = gate.problem, self._relaxation.method.parts
        kept = np.isin(self._problem.origin, linear.origin)
        blocks = split(linear, gate.options.block_steps)
        method = Decomposed(linear, gate.options, blocks, _ROUNDS_PER_SCHEDULE)
        # Cuts hold for any restriction of their problem that has the same blocks and accounts.
        same = np.array_equal(kept, self._relaxation.kept)
        same &= np.array_equal(blocks.column_block, parts.split.column_block)
        same &= method.parts.accounts.shape == parts.accounts.shape
        if same and not (method.parts.accounts != parts.accounts).nnz:
            method.parts.cuts += parts.cuts
        gate.start = x[kept]
        gate.offer(gate.start, "start")
        method(gate)
