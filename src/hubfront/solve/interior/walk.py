"""One question on the central path: down to a bound, and then on to a clean design."""

import math
from collections.abc import Iterator
from copy import deepcopy
from itertools import islice
from typing import Any

import numpy as np

from hubfront.solve.backends import RESOLUTION
from hubfront.solve.backends.staircase.cleaning import cleaned, means, netted
from hubfront.solve.backends.staircase.newton import Point
from hubfront.solve.backends.staircase.path import Path
from hubfront.solve.gate import NOISE, Gate
from hubfront.solve.interior.polishing import Ties
from hubfront.solve.interior.warm import Question, WarmStart, adapted
from hubfront.solve.problem import USUAL

# The slack and each family's mean, by iteration.
History = list[tuple[float, np.ndarray]]
# Dust shows only this near the optimum. So no gap counts as wider.
_WIDEST = 1e-3
# Of the gap: the slack at which dust is told from what is small, at first and if that fails.
_SHARES = (0.5, 0.01)
# Of that slack, for the design. All points of a front end there, so their sizes move smoothly.
_LAST = 0.1
# In usual values: a family below this is dust if it has been shrinking for long.
_TINY = 3e-3
# Of the value: a point with this much slack is a good start for another question.
_EARLY = 1.0
# A design waits so many iterations for its rows to be met this well. The gate asks less of a row
# that presolve has merged with a large one than the audit does of the row itself.
_MOST_WAITS, _MET = 3, 1e-7
# A cleaned point is given up if its first iterations leave this share of its breach.
_CLEAN_TRIAL, _CLEAN_LEFT = 4, 0.97
# Likewise a warm start, if they leave this share of its primal or its dual residual.
_WARM_TRIAL, _WARM_LEFT = 6, 0.7
# It gives up after so many iterations, or so many in which nothing has shrunk to this share.
_MOST_ITERATIONS, _STALLED, _PROGRESS = 400, 20, 0.8
# Of the gap: what the augmentation weights of polishing count for.
_AUGMENTATION = 0.1
# The most tries at polishing.
_POLISHING_TRIES = 4
# The share of its weights that polishing keeps after a try that traded too much for them.
_LESS = 0.01
# Polishing sets its weights anew if what they multiply falls to this share.
_REWEIGH = 0.2
# Polishing has reached the method's precision if the slack grows by this factor.
_DIVERGED = 100
# Of the gap: a duality gap that leaves the unpriced sizes within 0.5 % of their least.
_SETTLED = 5e-3 * _AUGMENTATION
# The most iterations for a bound on the leading objective alone.
_LEAD_ITERATIONS = 40


class Walk:
    def __init__(self, path: Path, gate: Gate, question: Question, source: str) -> None:
        """The last rows of the path are the caps, each in its objective's unit."""
        self._path, self._gate, self._source = path, gate, source
        self._question, self._unit, self._units = question, USUAL * gate.scale, question.units
        self._capped = np.isfinite(gate.caps)
        self._cap_rows = slice(len(path.form.sides) - self._capped.sum(), None)
        self.bound, self.iterations, self._on_trial = -math.inf, 0, False
        self._has_least_sizes = gate.polishes
        self._central: Point | None = None
        """The last iterate whose slack outweighs the augmentation, and so can do without it."""
        self.early: tuple[np.ndarray, np.ndarray] | None = None
        """The rows and y of an iterate for a `WarmStart`."""

    def run(self, start: WarmStart | float) -> Point:
        """From a warm start, or cold with all columns at this value. Gives the last iterate."""
        path, gate, form = self._path, self._gate, self._path.form
        costs, sides = gate.weights @ form.objectives.matrix / self._unit, form.sides.copy()
        sides[self._cap_rows] = ((gate.caps - form.objectives.offset) / self._units)[self._capped]
        if isinstance(start, WarmStart):
            # At the end of a front, even a slow start is far better than a cold one.
            self._on_trial = start.question.aims_like(self._question)
            flows = form.flows - int(self._capped.sum())
            point = path.warm(costs, sides, *adapted(start, self._question, flows))
        else:
            point = path.cold(costs, sides, start)
        with np.errstate(all="ignore"):  # a path that diverges ends by its own test
            for share in _SHARES:
                if (vanishing := self._descend(point, share)) is None:
                    break
                mean = path.slack / path.pairs
                polishes = gate.polishes and share == _SHARES[0]
                ties = self._ties(point, vanishing) if polishes else None
                if ties and self._polish(point, ties):
                    return point
                if self._restore(clean := cleaned(form, point, vanishing, mean), _LAST * share):
                    # A cap on a flat stretch shows only now that its price vanishes with the slack.
                    if polishes and not ties and (ties := self._ties(clean, vanishing)):
                        self._polish(point, ties)
                    self._bound_lead(point)
                    return point
            else:
                # Which way a store runs is a guess, so that is given up first. The dust that is
                # left at this slack matters less than hours of another method.
                assert vanishing is not None
                if not self._restore(cleaned(form, point, vanishing, 0), _LAST * share):
                    self._restore(point, _LAST * share)
            if gate.left <= 0:
                path.enter(point)
                self._prove()
                self._offer(point)
        return point

    def _descend(self, point: Point, share: float) -> np.ndarray | None:
        """Until the bound is near. Gives the families that shrink as the slack does."""
        gate, history = self._gate, []
        for value, slack, allowed in self._follow(point, _LAST * share):
            judged = self._on_trial and self.iterations == _WARM_TRIAL
            if judged and self._path.left.max() > _WARM_LEFT:
                break
            if self.early is None and slack < _EARLY * gate.size(value):
                self.early = point.rows.astype(np.float32), point.y.astype(np.float32)
            if gate.lead_bound is not None:
                terms = abs(gate.weights * (self._path.form.objectives.matrix @ point.v))
                if slack > terms.sum() - terms[gate.lead]:
                    self._central = deepcopy(point)
            history.append((slack, means(self._path.form, point)))
            if slack <= share * allowed or self.iterations % 10 == 0:
                self._prove()
            # Later shares only show the dust better, and need no better bound than the first.
            if slack <= share * allowed and abs(value - self.bound) <= 1.2 * _SHARES[0] * allowed:
                return _vanishing(history) if share == _SHARES[0] else _shrinking(history, 4)
        return None

    def _ties(self, point: Point, vanishing: np.ndarray) -> Ties:
        """What a design near this point would leave undecided."""
        form = self._path.form
        slack = _LAST * _SHARES[0] * self._allowed(self._gate.weights @ form.objectives(point.v))
        v = point.v * ~vanishing[form.family + 1]
        return Ties.at(self._gate, form, v, self._prices(point), slack)

    def _polish(self, start: Point, ties: Ties) -> bool:
        """Break the ties, and clean. Says whether that gave a design."""
        path, form = self._path, self._path.form
        gap = self._allowed(self._gate.weights @ form.objectives(start.v))
        objectives = ties.without_sizes()
        reached = self._augment(start, objectives, gap) if objectives else None
        self._has_least_sizes = len(ties) == len(objectives)
        for share in (1, _LESS) if len(ties) > len(objectives) else ():
            small = self._augment(start, ties.with_sizes_at(share), gap)
            if small and not (reached and objectives.is_worse(small[0].v, reached[0].v)):
                reached = small
                self._has_least_sizes = self._duality_gap(small[0]) < _SETTLED * share * gap
                break
        if reached is None:
            return False
        point, history = reached
        slack, vanishing = history[-1][0], _vanishing(history)
        for mean in (slack / self._unit / path.pairs, 0):
            if self._restore(cleaned(form, point, vanishing, mean), slack / gap):
                return True
        self._has_least_sizes = len(ties) == len(objectives)
        return False

    def _duality_gap(self, point: Point) -> float:
        """Unlike the slack, this shows a size that the regularisation has kept from its least."""
        dual = point.sides @ point.y - self._path.form.room @ point.rows[3]
        return self._unit * abs(float(point.costs @ point.v - dual))

    def _augment(self, start: Point, ties: Ties, gap: float) -> tuple[Point, History] | None:
        """Follow the path from ``start`` with augmentation weights, as far as the ties need."""
        size = self._gate.size(self._gate.weights @ self._path.form.objectives(start.v))
        budget, magnitudes = max(_AUGMENTATION * gap, NOISE * size), ties.magnitudes(start.v)
        best = None
        # Each try starts over, since a point near the boundary cannot follow a change of weights.
        for _ in range(_POLISHING_TRIES):
            weights = budget * ties.shares / magnitudes
            point = deepcopy(start)
            point.costs += weights @ ties.rows / self._unit
            if best:  # the weights have grown beyond what the start's duals can take up
                point = self._path.warm(point.costs, point.sides, point.rows, point.y)
            reached = self._converge(point, ties, weights, magnitudes, gap)
            if best and (reached is None or ties.is_worse(reached[0].v, best[0].v)):
                break
            if reached is None:
                budget *= _LESS
                continue
            best, now = reached, ties.magnitudes(reached[0].v)
            if (now >= _REWEIGH * magnitudes).all():
                break
            magnitudes = np.maximum(now, _LESS * magnitudes)
        return best

    def _converge(
        self, point: Point, ties: Ties, weights: np.ndarray, magnitudes: np.ndarray, gap: float
    ) -> tuple[Point, History] | None:
        """The iterate at which the ties are decided, or the nearest. None if it leaves the gap."""
        best, history, gate = point, History(), self._gate
        aim = ties.slack(gate.weights, weights, magnitudes)
        for value, slack, allowed in self._follow(point, aim / gap / 2):
            least = history[-1][0] if history else math.inf
            if slack > _DIVERGED * least and len(history) > 1:
                break
            if value - slack - self.bound > allowed:
                return None
            # The regularisation limits each move, so a long way takes steps at the last slack too.
            is_moving = ties.is_worse(best.v, point.v)
            if slack <= max(least, aim):
                best = deepcopy(point)
                history.append((slack, means(self._path.form, point)))
            enough = ties.slack(gate.weights + self._prices(point), weights, magnitudes)
            if slack <= min(enough, _LAST * _SHARES[0] * gap) and not is_moving:
                break
        return (best, history) if history else None

    def _bound_lead(self, last: Point) -> None:
        """Bound the leading objective alone: by the last duals, or by going on without weights."""
        path, gate, lead = self._path, self._gate, self._gate.lead
        if gate.lead_bound is None or gate.best is None:
            return
        value, factor = gate.best.values[lead], self._unit / gate.weights[lead]
        enough = value - max(gate.options.gap, NOISE) * abs(value - gate.compiled.constants[lead])
        costs = path.form.objectives.matrix[[lead]].toarray()[0] / factor
        offset = path.form.objectives.offset[lead]
        for point, most in ((last, 1), (self._central or last, _LEAD_ITERATIONS)):
            if gate.lead_bound >= enough:
                return
            point.costs = costs
            for _ in islice(self._follow(point, 1e-9), most):
                gate.lead_bound = max(gate.lead_bound, offset + factor * path.bound())
                if gate.lead_bound >= enough:
                    return

    def _restore(self, point: Point, share: float) -> bool:
        """Make up for what is held at 0. Says whether that gave a design within the gap."""
        waits, began = _MOST_WAITS, self.iterations
        for value, slack, allowed in self._follow(point, share):
            stuck = self._path.left[0] > _CLEAN_LEFT and self._path.breach > _MET
            if stuck and self.iterations == began + _CLEAN_TRIAL:
                break
            if value - slack - self.bound > 2 * allowed:
                break
            near = slack < 2 * share * allowed and value - self.bound <= allowed
            waits -= near
            if near and (self._path.breach < _MET or waits < 0) and self._offer(point):
                return True
        return False

    def _follow(self, point: Point, share: float) -> Iterator[tuple[float, float, float]]:
        """The value, the slack and the gap that is allowed, for as long as there is progress.

        It aims for no less slack than a ``share`` of that gap.
        """
        path, gate, least, idle = self._path, self._gate, np.full(2, np.inf), 0
        path.enter(point)
        for _ in range(_MOST_ITERATIONS):
            value = gate.weights @ path.form.objectives(point.v)
            allowed, now = self._allowed(value), np.array([path.slack, path.breach])
            shrunk = now < _PROGRESS * least
            least, idle = np.where(shrunk, now, least), 0 if shrunk.any() else idle + 1
            if idle > _STALLED or not np.isfinite(now).all() or gate.left <= 0:
                return
            if self.bound >= gate.cutoff:
                return
            gate.report()
            yield value, path.slack * self._unit, allowed
            path.advance(share * allowed / self._unit)
            self.iterations += 1

    def _allowed(self, value: float) -> float:
        gate = self._gate
        return min(gate.allowance(value), _WIDEST * gate.size(value) + RESOLUTION * gate.scale)

    def _prove(self) -> None:
        offset = self._gate.weights @ self._path.form.objectives.offset
        if (bound := offset + self._unit * self._path.bound()) > self.bound:
            self.bound = bound
            self._gate.prove(bound, self._source)

    def _prices(self, point: Point) -> np.ndarray:
        prices = np.zeros(len(self._capped))
        prices[self._capped] = -point.y[self._cap_rows] * self._unit / self._units[self._capped]
        return prices

    def _offer(self, point: Point) -> bool:
        form, duals = self._path.form, np.full(len(self._gate.problem.row_lower) + 1, np.nan)
        duals[form.origin] = point.y * self._gate.scale
        facts: dict[str, Any] = {"prices": self._prices(point), "duals": duals[:-1]}
        facts |= {"is_polished": self._gate.polishes, "has_least_sizes": self._has_least_sizes}
        x = form.expand(netted(form, point))
        return self._gate.offer(x, self._source, **facts) is not None


def _vanishing(history: History) -> np.ndarray:
    """The families that are dust. What is already tiny may waver from one iteration to the next."""
    return _shrinking(history, 4) | ((history[-1][1] < _TINY) & _shrinking(history, 100))


def _shrinking(history: History, times: float) -> np.ndarray:
    """The families that fell faster than the root of the slack, while that fell so many times."""
    slack, now = history[-1]
    before, then = next((h for h in history[::-1] if h[0] > times * slack), history[0])
    return now * math.sqrt(before) < then * math.sqrt(slack)
