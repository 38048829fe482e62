"""Polishing: the weights that break the ties which an interior point leaves.

An interior point lies in the middle of the optimal face. With a duality gap σ and a weight w on an
objective, a design that is no worse in the rest may be better in that one by up to σ/w. So each
objective that neither a weight nor the price of a cap holds gets an augmentation weight, and the
path is followed until σ/w is small. The sizes that no objective prices come last, in the same way.
"""

from dataclasses import dataclass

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


@dataclass(frozen=True)
class Level:
    """One lexicographic level: linear functions of v that are minimised together."""

    rows: sparse.csr_array
    floors: np.ndarray
    """The least magnitude that each row counts with."""
    weights: np.ndarray
    """The weight that each row has already, including the price of its cap."""
    tolerance: float

    def magnitudes(self, v: np.ndarray) -> np.ndarray:
        gross = abs(self.rows) @ abs(v)
        return np.maximum(np.maximum(abs(self.rows @ v), _GROSS * gross), self.floors)


def levels(gate: Gate, form: Form, v: np.ndarray, prices: np.ndarray, slack: float) -> list[Level]:
    """What a duality gap of ``slack`` would leave undecided near the point ``v``."""
    tolerance, found = float(np.clip(gate.options.gap, *_TOLERANCES)), []
    weights = gate.weights + prices.clip(min=0)
    magnitudes = Level(form.objectives.matrix, 0 * weights, weights, tolerance).magnitudes(v)
    loose = (magnitudes > 0) & (tolerance * weights * magnitudes < slack)
    loose[gate.lead] = False
    if loose.any():
        rows = form.objectives.matrix[loose]
        found.append(Level(rows, _FLOOR * magnitudes[loose], weights[loose], tolerance))
    sizes = form.expand.matrix[gate.problem.unpriced]
    if (sizes @ v).any():
        total = sparse.csr_array(sizes.sum(axis=0)[None])
        found.append(Level(total, np.full(1, USUAL), np.zeros(1), _TOLERANCES[1]))
    return found
