"""Where to part a box of designs. Any choice is valid, since the parts always cover the box."""

from typing import NamedTuple

import numpy as np

from hubfront.solve.bounds.covers import Covers
from hubfront.solve.problem import USUAL, Range

# An interior point is this near to a whole number where a vertex would be at it.
WHOLE = 1e-3
# Of the way from a design to the edge of its box: where a range is cut, in the order of trial.
_REACHES = (0.3, 0.15, 0.07)
# A narrower box must keep this share of the breach that the design's own sizes give.
_LEAST_KEPT = 0.2
# A side matters if this share of the breach rests on it. Each that is cut costs a node.
_MATTERS, _MOST_SIDES = 0.15, 3


class Side(NamedTuple):
    """One end of a column's range moves to ``value``. The part beyond it ends at ``beyond``."""

    column: int
    is_upper: bool
    value: float
    beyond: float


def parted(box: Range, sides: list[Side]) -> list[Range]:
    """First the box within all ``sides``; then the rest of it, in a part for each."""
    inner, rest = np.array(box), []
    for column, is_upper, value, beyond in sides:
        rest.append(outer := inner.copy())
        inner[int(is_upper), column], outer[1 - is_upper, column] = value, beyond
    return [(lower, upper) for lower, upper in [inner, *rest]]


def towards(whole: np.ndarray, x: np.ndarray, integer: np.ndarray, box: Range) -> list[Side]:
    """The sides that hold the integers of ``x`` on the way to a ``whole`` design."""
    off = integer & (box[0] < box[1]) & (abs(whole - x) > WHOLE)
    # A piece of a cost curve that is chosen rules out the others.
    up = off & (whole > x)
    columns = np.flatnonzero(up if up.any() else off)
    below = np.where(up, np.ceil(x + WHOLE) - 1, np.floor(x - WHOLE)).clip(box[0], box[1] - 1)
    return [
        Side(c, False, below[c] + 1, below[c]) if up[c] else Side(c, True, below[c], below[c] + 1)
        for c in map(int, columns)
    ]


def around(x: np.ndarray, box: Range, covers: Covers) -> list[Side] | None:
    """The few sides of a box round the sizes of ``x`` that make its ``covers`` cut it off.

    There are none if they do so in the whole box, and it is None if no box will do.
    """
    floors = covers.floor(x)

    def breach(ends: np.ndarray) -> float:
        return float(covers.breaches((ends[0], ends[1]), x, floors).sum())

    ends, most = np.array(box), breach(np.array([x, x]))
    if breach(ends) > _LEAST_KEPT * most:
        return []
    room = np.minimum(abs(ends - x), np.maximum(abs(x), USUAL))
    for reach in _REACHES:
        near = (x + reach * room * np.array([[-1], [1]])).clip(*ends)
        if (kept := breach(near)) - breach(ends) > _LEAST_KEPT * most:
            break
    else:
        return None
    losses = {}
    for column in np.union1d(covers.least.matrix.indices, covers.room.matrix.indices):
        for end in (0, 1):
            own, near[end, column] = near[end, column], ends[end, column]
            losses[Side(column, bool(end), own, own)] = kept - breach(near)
            near[end, column] = own
    ranked = sorted(losses, key=lambda side: -losses[side])[:_MOST_SIDES]
    return [side for side in ranked if losses[side] > _MATTERS * (kept - breach(ends))] or None
