"""Polishing: the augmentation weights that break the ties which an interior point leaves.

An interior point lies in the middle of the optimal face. With a duality gap σ and a weight w on an
objective, a solution that is no worse in the rest may be better in that one by up to σ/w. So each
objective that neither a weight nor the price of a cap holds gets an augmentation weight, and the
path is followed until σ/w is small. The sum of the sizes that no objective prices is treated
alike, but comes last in the lexicographic order: its weight is cut if an objective pays for it.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from hubfront.solve.lp.ipm.iterate import Iterate
from hubfront.solve.lp.ipm.path import CentralPath
from hubfront.solve.lp.ipm.purification import Snapshot, purified, vanishing_families
from hubfront.solve.lp.ipm.standard_form import StandardForm
from hubfront.solve.problem import USUAL
from hubfront.solve.tolerances import NOISE
from hubfront.solve.tuning import IPM, POLISHING

# The share of the allowed gap at which an unpolished solve ends.
_FINAL_SHARE = IPM.final_share * IPM.purification_gaps[0]


@dataclass(frozen=True)
class Ties:
    """The functions of v that an iterate leaves undecided: objectives, then a sum of sizes."""

    rows: sparse.csr_array
    objectives: np.ndarray
    """The indices of the objectives that the first rows are."""
    floors: np.ndarray
    """The least magnitude that each row counts with."""
    shares: np.ndarray
    """Each row's share of what the augmentation weights count for."""
    tolerance: float
    """The share of its magnitude by which a row may stay above its least."""

    @classmethod
    def at(cls, path: CentralPath, point: Iterate, vanishing: np.ndarray) -> "Ties":
        """What an unpolished solution near this iterate would leave undecided."""
        form, search = path.form, path.search
        duality_gap = _FINAL_SHARE * path.allowed_gap(path.value(point))
        tolerance = float(np.clip(search.options.gap, *POLISHING.tolerances))
        v = point.v * ~vanishing[form.family + 1]
        values = _magnitudes(form.objectives.matrix, v)
        weights = search.weights + path.prices(point)
        loose = (values > 0) & (tolerance * weights * values < duality_gap)
        loose[search.objective.lead] = False
        sizes = _needed_sizes(form, search.problem.unpriced, v)
        keep = np.append(loose, sizes.any())
        rows = sparse.vstack([form.objectives.matrix, sparse.csr_array(sizes[None])], "csr")
        floors = np.append(POLISHING.floor_share * values, USUAL)
        shares = np.append(loose / (loose.sum() or 1), 1)
        return cls(rows[keep], np.flatnonzero(loose), floors[keep], shares[keep], tolerance)

    def __len__(self) -> int:
        return len(self.shares)

    @property
    def has_sizes(self) -> bool:
        return len(self) > len(self.objectives)

    def without_sizes(self) -> "Ties":
        count = len(self.objectives)
        floors, shares = self.floors[:count], self.shares[:count]
        return replace(self, rows=self.rows[:count], floors=floors, shares=shares)

    def with_sizes_at(self, share: float) -> "Ties":
        return replace(self, shares=np.append(self.shares[:-1], share))

    def magnitudes(self, v: np.ndarray) -> np.ndarray:
        return np.maximum(_magnitudes(self.rows, v), self.floors)

    def is_worse(self, v: np.ndarray, other: np.ndarray) -> bool:
        """Whether any row is higher at ``v`` than at ``other``, beyond the tolerance."""
        return bool((self.rows @ (v - other) > self.tolerance * self.magnitudes(other)).any())

    def deciding_gap(self, worth: np.ndarray, weights: np.ndarray, magnitudes: np.ndarray) -> float:
        """The duality gap that decides each row, given its weight and its objective's ``worth``."""
        worth = np.pad(worth[self.objectives].clip(min=0), (0, self.has_sizes))
        return self.tolerance * float(((weights + worth) * magnitudes).min())


class _Polished(NamedTuple):
    point: Iterate
    history: list[Snapshot]


class Polisher:
    def __init__(self, path: CentralPath) -> None:
        self._path = path

    def run(self, start: Iterate, ties: Ties) -> bool:
        """Break the ties from the end of the descent, and purify. Returns whether that worked."""
        path, objectives = self._path, ties.without_sizes()
        gap, has_least_sizes = path.allowed_gap(path.value(start)), not ties.has_sizes
        reached = self._augment(start, objectives, gap) if objectives else None
        for share in (1, POLISHING.weight_cut) if ties.has_sizes else ():
            small = self._augment(start, ties.with_sizes_at(share), gap)
            if small and not (reached and objectives.is_worse(small.point.v, reached.point.v)):
                enough = POLISHING.least_sizes_gap * share * gap
                reached, has_least_sizes = small, self._duality_gap(small.point) < enough
                break
        if reached is None:
            return False
        complementarity = reached.history[-1].complementarity
        vanishing = vanishing_families(reached.history)
        for mu in (complementarity / path.unit / path.stepper.pairs, 0):
            pure = purified(path.form, reached.point, vanishing, mu)
            if path.finish(pure, complementarity / gap, has_least_sizes):
                return True
        return False

    def _duality_gap(self, point: Iterate) -> float:
        """Unlike complementarity, this shows a size that regularisation has kept from its least."""
        dual = point.rhs @ point.y - self._path.form.room @ point.u
        return self._path.unit * abs(float(point.costs @ point.v - dual))

    def _augment(self, start: Iterate, ties: Ties, gap: float) -> _Polished | None:
        """Follow the path from ``start`` with augmentation weights, as far as the ties need."""
        path, magnitudes, best = self._path, ties.magnitudes(start.v), None
        noise = NOISE * path.search.objective.rule.magnitude(path.value(start))
        total = max(POLISHING.weight_share * gap, noise)
        # Each try starts over, since a point near the boundary cannot follow a change of weights.
        for _ in range(POLISHING.tries):
            weights, point = total * ties.shares / magnitudes, start.copy()
            point.costs[:] += weights @ ties.rows / path.unit
            if best:  # the weights have grown beyond what the start's duals can take up
                path.stepper.absorb_costs(point)
            reached = self._converge(point, ties, weights, magnitudes, gap)
            if best and (reached is None or ties.is_worse(reached.point.v, best.point.v)):
                break
            if reached is None:
                total *= POLISHING.weight_cut
                continue
            best, now = reached, ties.magnitudes(reached.point.v)
            if (now >= POLISHING.reweigh_below * magnitudes).all():
                break
            magnitudes = np.maximum(now, POLISHING.weight_cut * magnitudes)
        return best

    def _converge(
        self, point: Iterate, ties: Ties, weights: np.ndarray, magnitudes: np.ndarray, gap: float
    ) -> _Polished | None:
        """The iterate at which the ties are decided, or the nearest. None if it leaves the gap."""
        path, best, history = self._path, point, list[Snapshot]()
        aim = ties.deciding_gap(path.search.weights, weights, magnitudes)
        for value, complementarity, allowed in path.follow(point, aim / gap / 2):
            least = history[-1].complementarity if history else math.inf
            if complementarity > POLISHING.divergence * least and len(history) > 1:
                break
            if value - complementarity - path.bound > allowed:
                return None
            # Regularisation limits each step, so a long way takes steps at the final μ too.
            is_moving = ties.is_worse(best.v, point.v)
            if complementarity <= max(least, aim):
                best = point.copy()
                history.append(Snapshot.of(path.form, point, complementarity))
            worth = path.search.weights + path.prices(point)
            enough = min(ties.deciding_gap(worth, weights, magnitudes), _FINAL_SHARE * gap)
            if complementarity <= enough and not is_moving:
                break
        return _Polished(best, history) if history else None


def _magnitudes(rows: sparse.csr_array, v: np.ndarray) -> np.ndarray:
    return np.maximum(abs(rows @ v), POLISHING.gross_share * (abs(rows) @ abs(v)))


def _needed_sizes(form: StandardForm, unpriced: np.ndarray, v: np.ndarray) -> np.ndarray:
    """The sum of the unpriced sizes as a row, without those whose least already holds the flows."""
    row = form.expand.matrix[unpriced].sum(axis=0) * (v != 0)
    if not row.any():
        return row
    needed = abs(form.matrix).sum(axis=0) > 0
    needed[form.flows + form.size[(form.share > 0) & (v > form.room + NOISE)]] = True
    return row * needed
