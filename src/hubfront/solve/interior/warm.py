"""Warm starts: an early iterate of one question, as the starting point of a similar one.

A start is only a hint. It carries no bound, so a poor one costs iterations and nothing else.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np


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


@dataclass(frozen=True)
class WarmStart:
    """An iterate that is still far enough from the boundary to move in any direction."""

    question: Question
    rows: np.ndarray
    """v, z, s and u, in single precision."""
    y: np.ndarray


def nearest(starts: Iterable[WarmStart], question: Question) -> WarmStart | None:
    """The start with the same aim and the most similar caps; of equals, the last."""

    def distance(start: WarmStart) -> tuple[int, float]:
        other = start.question
        both = other.capped & question.capped
        apart = abs(other.caps[both] - question.caps[both]) / question.units[both]
        return int((other.capped != question.capped).sum()), float(apart.sum())

    fitting = [start for start in starts if _fits(start.question, question)]
    return min(fitting[::-1], key=distance, default=None)


def _fits(old: Question, new: Question) -> bool:
    """Whether both have one layout, and mostly minimise the same objective."""
    if old.layout != new.layout or len(old.caps) != len(new.caps):
        return False
    return bool(abs(old.direction - new.direction).sum() < 1)


def adapted(start: WarmStart, new: Question, flows: int) -> tuple[np.ndarray, np.ndarray]:
    """The start's rows and y in the units of a ``new`` question, and with that question's caps.

    The caps are the last rows, and their slacks follow the other ``flows``.
    """
    old, rows, y = start.question, start.rows.astype(float), start.y.astype(float)
    count, value = int(old.capped.sum()), old.unit / new.unit
    mean = value * (rows[0] @ rows[1] + rows[2] @ rows[3]) / max(np.count_nonzero(rows[1::2]), 1)
    slacks = np.zeros((4, len(new.caps)))
    slacks[:, old.capped] = rows[:, flows : flows + count]
    slacks[0] *= old.units / new.units
    slacks[1] *= value * new.units / old.units
    slacks[:3, ~old.capped] = np.array([[mean * 1e3], [1e-3], [1]])
    slacks = slacks[:, new.capped]

    primal = old.flow_unit / new.flow_unit
    rows[0::2] *= primal
    rows[1::2] *= value / primal
    rows = np.hstack([rows[:, :flows], slacks, rows[:, flows + count :]])
    return rows, np.append(y[: len(y) - count] * value / primal, -slacks[1])
