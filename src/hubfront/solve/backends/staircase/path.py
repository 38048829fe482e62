"""Following the central path: Mehrotra's predictor and corrector, then Gondzio's correctors.

The numbers here only steer: a poor one costs iterations, and can make no answer wrong.
"""

import numpy as np

from hubfront.solve.backends.staircase import passes, proof
from hubfront.solve.backends.staircase.emphasis import Emphasis
from hubfront.solve.backends.staircase.form import Form
from hubfront.solve.backends.staircase.newton import Move, Newton, Point
from hubfront.solve.backends.staircase.shape import Shape

# Each column starts at so many usual ones; or at less, if it costs over so many prices a step.
START, _DEAR = 30.0, 30.0
# A few hours block the predictor for all others, so its short step says little. Mehrotra's rule
# would then keep most of the slack; this is the most that is kept.
_MOST_KEPT = 0.1
# The second-order term counts this much more after a predictor that got nowhere.
_CURVATURE = 2.0
# But at most this many times the predictor's step, or a move far too long would set the aims.
_TRUST = 50.0
# Up to so many correctors each try for a step that is this much longer, while they gain.
_CORRECTORS, _LONGER, _LONG_ENOUGH = 3, 0.3, 0.9
# Of the way to the boundary: for a step of no length, and for one of a half or more. Short steps
# are mostly blocked by the same few columns, which would else come ever nearer to their bounds.
_STEP = (0.7, 0.95)


class Path:
    def __init__(self, form: Form, shape: Shape) -> None:
        self.form, self._newton = form, Newton(form, shape)
        self._emphasis = Emphasis(form)
        self._moves = [Move(*form.matrix.shape) for _ in range(2)]

    def cold(self, costs: np.ndarray, sides: np.ndarray, start: float = START) -> Point:
        """A point whose columns are at ``start``, which should be above their optimal values."""
        form, point = self.form, Point(costs, sides, self.form)
        v, z, s, u = point.rows
        z[:], s[:] = (1 + costs.clip(min=0)) * form.floored, np.maximum(form.room, start)
        steps = np.where(np.arange(len(v)) < form.flows, 1, form.step.max(initial=0) + 1)
        v[:] = start * form.floored * np.minimum(1, _DEAR * steps / np.maximum(z, 1))
        u[:] = start / s * form.limited
        return point

    def warm(self, costs: np.ndarray, sides: np.ndarray, rows: np.ndarray, y: np.ndarray) -> Point:
        """An iterate of another question. Where a cost has risen, the floor's dual takes it up."""
        point = Point(costs, sides, self.form)
        point.rows, point.y = rows, y
        _, z, _, u = rows
        reduced = self._newton.reduced(point, np.empty(len(z)))
        z[:] = np.maximum(z, reduced + u) * self.form.floored
        return point

    def enter(self, point: Point) -> None:
        """Go on from this point, which the steps then change."""
        self._point, self.pairs = point, int(np.count_nonzero(point.kinds[:2])) or 1
        self.left = np.ones(2)
        """The shares of the primal and the dual residuals that remain since this call."""
        self._emphasis.enter(point)
        self._measure()

    def _measure(self) -> None:
        v, z, s, u = self._point.rows
        self.breach, self.slack = self._newton.measure(self._point), float(v @ z + s @ u)
        """The sum of the products. Where nothing is breached, it is the duality gap."""

    def bound(self) -> float:
        point = self._point
        reduced = self._newton.reduced(point, np.empty(len(point.v)))
        return proof.bound(self.form, point, reduced)

    def advance(self, least: float = 0) -> None:
        """One iteration. It aims for no less slack than ``least``."""
        point, newton, (best, other) = self._point, self._newton, self._moves
        newton.factorise()
        emphasis = self._emphasis.of(point)
        passes.aim(point.rows, best.primal, best.dual, emphasis, least / self.pairs, 0.0, best.aims)
        newton.solve(best)
        primal, dual = best.longest.clip(max=1)
        kept = (1 + best.sums @ [primal, dual, primal * dual] / self.slack) ** 2
        target = max(min(float(kept), _MOST_KEPT) * self.slack, least) / self.pairs
        curvature = min(1 + _CURVATURE * (1 - (primal + dual) / 2), _TRUST * (primal * dual) ** 0.5)
        passes.aim(point.rows, best.primal, best.dual, emphasis, target, curvature, best.aims)
        newton.solve(best)
        for _ in range(_CORRECTORS):
            if (steps := best.longest.clip(max=1)).min() > _LONG_ENOUGH:
                break
            longer = (steps + _LONGER).clip(max=1)
            move = best.primal, best.dual, best.aims
            passes.recentre(point.rows, move, longer, emphasis, target, other.aims)
            newton.solve(other)
            if other.longest.clip(max=1).sum() < 1.01 * steps.sum():
                break
            best, other = other, best
        newton.refine(best, other)
        primal, dual = np.minimum(np.interp(best.longest, (0, 0.5), _STEP) * best.longest, 1)
        passes.step(point.rows, best.primal, best.dual, primal, dual)
        point.y += dual * best.dy
        self.left *= 1 - primal, 1 - dual
        self._measure()
