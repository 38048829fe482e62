"""A column's values over consecutive intervals, and the sum of several such columns."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hubfront.errors import InputError, Remedy, UnsetKeyError
from hubfront.series.reading import FileFacts


class Intervals(NamedTuple):
    """A column's values over consecutive intervals. `Reading` explains the other fields."""

    edges: np.ndarray
    """The edges of the intervals, in minutes since 1970 (UTC)."""
    values: np.ndarray
    lines: np.ndarray
    facts: FileFacts
    moved: np.ndarray | None
    """For a typical year, each interval's date in the file minus its date here, in minutes."""
    spread: np.ndarray | None = None
    doubts: tuple[UnsetKeyError, ...] = ()
    """What may have been misread. Each becomes a warning, once its remedies have been tried."""
    gap_causes: tuple[UnsetKeyError, ...] = ()
    """What the file shows about why values are absent."""

    @property
    def is_active(self) -> np.ndarray:
        """A mask of the intervals that have a value other than 0."""
        return np.nan_to_num(self.values) != 0


def added(parts: Sequence[Intervals], subject: str) -> Intervals:
    """The sum of ``parts``. ``subject`` names them in a message.

    An absent value counts as 0 only while another part has its turn, as under a tariff. If the
    parts run side by side, as two meters do, a gap in one is a gap in their sum.
    """
    if len(parts) == 1:
        return parts[0]
    units = {part.facts.unit.casefold(): part.facts.unit for part in parts if part.facts.unit}
    if len(units) > 1:
        raise InputError(f"{subject} are in {' and '.join(units.values())}, so they have no sum.")
    if len({part.spread is None for part in parts}) > 1:
        raise UnsetKeyError(
            f"{subject} are to be added, but only some of them look like running totals.",
            [Remedy("cumulative", [True, False], "Set cumulative to {}.", every=True)],
        )
    edges = np.unique(np.concatenate([part.edges for part in parts]))
    places = [np.searchsorted(edges, part.edges) for part in parts]
    if any((np.diff(place) != 1).any() for place in places):
        raise InputError(f"{subject} have different steps, so they cannot be added.")

    def stacked(field: str, absent: float) -> np.ndarray:
        rows = np.full((len(parts), len(edges) - 1), absent)
        for row, part, place in zip(rows, parts, places, strict=True):
            row[place[:-1]] = getattr(part, field)
        return rows

    values = stacked("values", np.nan)
    resting = _resting(values)
    first = next((part for part in parts if part.facts.unit), parts[0])
    return Intervals(
        edges,
        np.where(resting, 0, values).sum(axis=0),
        stacked("lines", 0).max(axis=0),
        first.facts,
        None if first.moved is None else stacked("moved", 0).min(axis=0),
        None if first.spread is None else np.where(resting, 0, stacked("spread", np.nan)).sum(0),
        tuple(doubt for part in parts for doubt in part.doubts),
        tuple(cause for part in parts for cause in part.gap_causes),
    )


def take_turns(one: np.ndarray, other: np.ndarray, overlap: float = 1 / 3) -> bool:
    """Whether two masks exclude each other, but for the share ``overlap`` of the smaller.

    Both tariffs count in an interval within which the tariff changes.
    """
    return bool((one & other).sum() <= overlap * min(one.sum(), other.sum()))


def _resting(values: np.ndarray) -> np.ndarray:
    """For each part and interval, whether the value is absent because another part has its turn."""
    present, active = ~np.isnan(values), np.nan_to_num(values) != 0
    resting = np.zeros(values.shape, bool)
    for one, other in np.ndindex(len(values), len(values)):
        if take_turns(present[one], present[other]):
            resting[one] |= present[other]
        elif take_turns(active[one], active[other], overlap=0.1):
            resting[one] |= active[other]
    return resting & ~present
