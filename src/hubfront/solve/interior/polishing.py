"""Polishing: the augmentation weights that break the ties which an interior point leaves.

An interior point lies in the middle of the optimal face. With a duality gap σ and a weight w on an
objective, a design that is no worse in the rest may be better in that one by up to σ/w. So each
objective that neither a weight nor the price of a cap holds gets an augmentation weight, and the
path is followed until σ/w is small. The sum of the sizes that no objective prices is treated
likewise, but comes last in the lexicographic order: its weight is cut if an objective pays for it.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from hubfront.solve.backends.staircase.form import Form
from hubfront.solve.gate import Gate
from hubfront.solve.problem import USUAL

# The share of its value by which polishing may leave an objective above its least: `solve.gap`,
# within these limits. A finer one would need a duality gap below the method's precision.
_TOLERANCES = (1e-4, 1e-3)
# An objective whose terms cancel counts as at least this share of their gross sum.
_GROSS = 0.1
# An objective that polishing takes towards 0 counts as at least this share of its first value.
_FLOOR = 0.01
# In usual flows: a flow that is less far above its limit is within it.
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Ties:
    """The linear functions of v that a point leaves undecided: objectives, then a sum of sizes."""

    rows: sparse.csr_array
    loose: np.ndarray
    """The objectives that the first rows are."""
    floors: np.ndarray
    """The least magnitude that each row counts with."""
    shares: np.ndarray
    """Each row's share of what the augmentation weights count for."""
    tolerance: float

    @classmethod
    def at(cls, gate: Gate, form: Form, v: np.ndarray, prices: np.ndarray, slack: float) -> "Ties":
        """What a duality gap of ``slack`` leaves undecided near ``v``, at the caps' ``prices``."""
        tolerance = float(np.clip(gate.options.gap, *_TOLERANCES))
        values = _magnitudes(form.objectives.matrix, v)
        loose = (values > 0) & (tolerance * (gate.weights + prices) * values < slack)
        loose[gate.lead] = False
        sizes = _needed_sizes(form, gate.problem.unpriced, v)
        keep = np.append(loose, sizes.any())
        rows = sparse.vstack([form.objectives.matrix, sparse.csr_array(sizes[None])], "csr")
        floors, shares = np.append(_FLOOR * values, USUAL), np.append(loose / (loose.sum() or 1), 1)
        return cls(rows[keep], np.flatnonzero(loose), floors[keep], shares[keep], tolerance)

    def __len__(self) -> int:
        return len(self.shares)

    def without_sizes(self) -> "Ties":
        count = len(self.loose)
        floors, shares = self.floors[:count], self.shares[:count]
        return replace(self, rows=self.rows[:count], floors=floors, shares=shares)

    def with_sizes_at(self, share: float) -> "Ties":
        return replace(self, shares=np.append(self.shares[:-1], share))

    def magnitudes(self, v: np.ndarray) -> np.ndarray:
        return np.maximum(_magnitudes(self.rows, v), self.floors)

    def is_worse(self, v: np.ndarray, other: np.ndarray) -> bool:
        """Whether any row is higher at ``v`` than at the ``other`` point, beyond the tolerance."""
        return bool((self.rows @ (v - other) > self.tolerance * self.magnitudes(other)).any())

    def slack(self, worth: np.ndarray, weights: np.ndarray, magnitudes: np.ndarray) -> float:
        """The duality gap that decides each row, given its weight and its objective's ``worth``."""
        worth = np.pad(worth[self.loose].clip(min=0), (0, len(self) - len(self.loose)))
        return self.tolerance * float(((weights + worth) * magnitudes).min())


def _magnitudes(rows: sparse.csr_array, v: np.ndarray) -> np.ndarray:
    return np.maximum(abs(rows @ v), _GROSS * (abs(rows) @ abs(v)))


def _needed_sizes(form: Form, unpriced: np.ndarray, v: np.ndarray) -> np.ndarray:
    """The sum of the unpriced sizes as a row, without those whose least already holds the flows."""
    row = form.expand.matrix[unpriced].sum(axis=0) * (v != 0)
    if not row.any():
        return row
    needed = abs(form.matrix).sum(axis=0) > 0
    needed[form.flows + form.size[(form.share > 0) & (v > form.room + _ROUNDING)]] = True
    return row * needed
