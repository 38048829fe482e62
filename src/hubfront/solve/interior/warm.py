"""Warm starts: an early iterate of one question, as the starting point of a similar one.

A start is only a hint. It carries no bound, so a poor one costs iterations and nothing else.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

# A start with a tighter cap counts as this many times as far away, since its duals are too high.
_TIGHTER = 20.0
# The usual price of a cap at its very end: per cent of the aim for one per cent of the capped.
_ELASTICITY = 30.0
# The least dual that a new cap starts with, in usual prices.
_LEAST_PRICE = 1e-3


@dataclass(frozen=True)
class Question:
    """What is minimised under which caps, and the units that the iterates are in."""

    layout: int
    """A checksum of the form's rows and columns. Iterates pass only between equal layouts."""
    weights: np.ndarray
    caps: np.ndarray
    units: np.ndarray
    """Of each objective."""
    flow_unit: float

    @property
    def capped(self) -> np.ndarray:
        return np.isfinite(self.caps)

    @property
    def unit(self) -> float:
        """Of the weighted sum."""
        return float(abs(self.weights) @ self.units) or 1.0

    @property
    def direction(self) -> np.ndarray:
        """Each objective's share in the weighted sum."""
        return self.weights * self.units / self.unit

    def aims_like(self, other: "Question") -> bool:
        """Whether both mostly minimise the same objective."""
        return bool(abs(self.direction - other.direction).sum() < 1)


@dataclass(frozen=True)
class WarmStart:
    """An iterate that is still far enough from the boundary to move in any direction."""

    question: Question
    rows: np.ndarray
    """v, z, s and u, in single precision."""
    y: np.ndarray
    values: np.ndarray
    """The objectives of the design that the iterate led to."""


def nearest(starts: Iterable[WarmStart], question: Question) -> WarmStart | None:
    """The start whose answer is nearest to the caps; of equals, the last."""

    def distance(start: WarmStart) -> tuple[int, float]:
        old, capped = start.question, question.capped
        apart = start.values[capped] - question.caps[capped]
        apart = np.where(apart > 0, apart, -_TIGHTER * apart)
        return int((old.capped & ~capped).sum()), float(apart @ (1 / question.units[capped]))

    fitting = [start for start in starts if _times(start, question) > 0]
    return min(fitting[::-1], key=distance, default=None)


def _times(start: WarmStart, new: Question) -> float:
    """The factor for the start's duals, in the objectives' own units; 0 if the start does not fit.

    A start fits if it minimised what the new question does, or what that caps. In the second case,
    the factor becomes the first price of the cap.
    """
    old = start.question
    if old.layout != new.layout or len(old.caps) != len(new.caps):
        return 0.0
    if old.aims_like(new):
        return 1.0
    if old.capped.any() or not new.capped[old.direction.argmax()]:
        return 0.0
    units, values = np.where(new.capped, 0, new.units), abs(start.values)
    with np.errstate(all="ignore"):
        exact = new.weights @ units / (old.weights @ units)  # with this, no dual misses its cost
        factor = np.fmin(exact, _ELASTICITY * (new.weights @ values) / (old.weights @ values))
    return float(factor) if 0 < factor < np.inf else 0.0


def adapted(start: WarmStart, new: Question, flows: int) -> tuple[np.ndarray, np.ndarray]:
    """The start's rows and y in the units of a ``new`` question, and with that question's caps.

    The caps are the last rows, and their slacks follow the other ``flows``.
    """
    old, rows, y = start.question, start.rows.astype(float), start.y.astype(float)
    times, count = _times(start, new), int(old.capped.sum())
    primal, value = old.flow_unit / new.flow_unit, times * old.unit / new.unit
    mean = value * (rows[0] @ rows[1] + rows[2] @ rows[3]) / max(np.count_nonzero(rows[1::2]), 1)

    prices = ((times * old.weights - new.weights) * new.units / new.unit).clip(min=_LEAST_PRICE)
    slacks = np.array([mean / prices, prices, np.ones(len(prices)), np.zeros(len(prices))])
    growth = (old.units / new.units)[old.capped]
    slacks[:2, old.capped] = rows[:2, flows : flows + count] * [growth, value / growth]
    slacks = slacks[:, new.capped]

    rows[0::2] *= primal
    rows[1::2] *= value / primal
    rows = np.hstack([rows[:, :flows], slacks, rows[:, flows + count :]])
    return rows, np.append(y[: len(y) - count] * value / primal, -slacks[1])
