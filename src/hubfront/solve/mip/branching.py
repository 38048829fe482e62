"""Where to split a box of designs whose integers have whole bounds. The parts always cover it."""

from typing import NamedTuple

import numpy as np

from hubfront.solve.mip.flow_covers import FlowCovers
from hubfront.solve.problem import USUAL, Range
from hubfront.solve.tuning import TREE


class Side(NamedTuple):
    """A new bound ``value`` on a column. The part outside it has the opposite bound ``beyond``."""

    column: int
    is_upper: bool
    value: float
    beyond: float


def split_box(box: Range, sides: list[Side]) -> list[Range]:
    """First the box within all ``sides``; then the rest of it, in a part for each."""
    inner, rest = np.array(box), []
    for column, is_upper, value, beyond in sides:
        rest.append(outer := inner.copy())
        inner[int(is_upper), column], outer[1 - is_upper, column] = value, beyond
    return [(lower, upper) for lower, upper in [inner, *rest]]


def towards_integer(
    rounded: np.ndarray, x: np.ndarray, integer: np.ndarray, box: Range
) -> list[Side]:
    """The sides that move the fractional integers of ``x`` towards a ``rounded`` design."""
    off = integer & (box[0] < box[1]) & (abs(rounded - x) > TREE.fractional)
    # A piece of a cost curve that is chosen rules out the others.
    up = off & (rounded > x)
    columns = np.flatnonzero(up if up.any() else off)
    below = np.where(up, np.ceil(x + TREE.fractional) - 1, np.floor(x - TREE.fractional))
    below = below.clip(box[0], box[1] - 1)
    return [
        Side(c, False, below[c] + 1, below[c]) if up[c] else Side(c, True, below[c], below[c] + 1)
        for c in map(int, columns)
    ]


def around_design(x: np.ndarray, box: Range, covers: FlowCovers) -> list[Side] | None:
    """The few sides of a box around the design of ``x`` within which the ``covers`` cut ``x`` off.

    The list is empty if they do so in the whole box already. None if no box is narrow enough.
    """
    floors = covers.floor(x)

    def violation(bounds: np.ndarray) -> float:
        return float(covers.violations((bounds[0], bounds[1]), x, floors).sum())

    bounds, most = np.array(box), violation(np.array([x, x]))
    if violation(bounds) > TREE.min_violation_kept * most:
        return []
    room = np.minimum(abs(bounds - x), np.maximum(abs(x), USUAL))
    for width in TREE.box_widths:
        near = (x + width * room * np.array([[-1], [1]])).clip(*bounds)
        if (kept := violation(near)) - violation(bounds) > TREE.min_violation_kept * most:
            break
    else:
        return None
    losses = {}
    for column in np.union1d(covers.min_load.matrix.indices, covers.room.matrix.indices):
        for end in (0, 1):
            narrow, near[end, column] = near[end, column], bounds[end, column]
            losses[Side(column, bool(end), narrow, narrow)] = kept - violation(near)
            near[end, column] = narrow
    ranked = sorted(losses, key=lambda side: -losses[side])[: TREE.max_sides]
    least_loss = TREE.side_share * (kept - violation(bounds))
    return [side for side in ranked if losses[side] > least_loss] or None
