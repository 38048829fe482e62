"""A record's rate structures: periods with tiers, and the schedules that say when each holds."""

import math
from calendar import monthrange
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from hubfront.study.filling.urdb.record import Data, Fields, api_name, excerpt, is_empty

# The days of each month. Results are for a year of 365 days, also in a leap year.
DAYS = [monthrange(2001, month)[1] for month in range(1, 13)]
# The hours of the longest month, with a clock change: an upper limit on a month's energy ÷ peak.
_MOST_HOURS = 31 * 24 + 1
# A tier's max of this or more means no end. SAM writes 1e38, and REopt's records have 1e14.
_ENDLESS = 1e12


class TierEnd(NamedTuple):
    """Where a tier ends: at the lesser of ``amount``, and ``hours`` times the month's peak."""

    amount: float = math.inf
    hours: float = math.inf

    @property
    def has_amount(self) -> bool:
        return self.amount < math.inf


class MonthlyTier(NamedTuple):
    """A tier in one month, in the study's units."""

    end: TierEnd
    price: float


@dataclass(frozen=True)
class RateStructure:
    """The periods of one kind of charge, with their tiers and their schedule."""

    periods: dict[int, list[Fields]]
    """The tiers of each period that the schedules name."""
    when: np.ndarray
    """The period by month, by weekday or weekend, and by hour."""

    def by_hour(self, values: dict[int, float]) -> np.ndarray:
        """A value of each period, laid out as ``when`` is."""
        return np.vectorize(values.__getitem__, otypes=[float])(self.when)


def read_structure(record: Fields, name: str, *schedules: str) -> RateStructure | None:
    """The rate structure in the field ``name``, or None if that field is empty.

    ``schedules`` are the fields for weekdays and for weekends, or one field for all days.
    """
    periods = record.get(name)
    given = [record.get(schedule) for schedule in schedules]
    if is_empty(periods):
        return None
    if not isinstance(periods, list):
        record.refuse(name, "must be a list of periods")
    when = np.zeros((12, 2, 24), dtype=int)
    if len(periods) > 1 or any(given):
        for days, schedule in enumerate((schedules * 2)[:2]):
            shape = (12,) if schedule == "flatdemandmonths" else (12, 24)
            if len(periods) > 1 or record.get(schedule):
                numbers = record.array(schedule, shape)
                if not np.isin(numbers, range(len(periods))).all():
                    record.refuse(schedule, f"names a period other than 0 to {len(periods) - 1}")
                when[:, days] = numbers.reshape(12, -1)
    used = np.unique(when).tolist()
    return RateStructure(
        {n: _tiers(record, f"{record.place(name)}[{n}]", periods[n]) for n in used}, when
    )


def _tiers(record: Fields, place: str, period: Any) -> list[Fields]:
    tiers = period
    if isinstance(period, dict):  # the bulk download has {"energyRateTiers": [...]}, and the like
        names = [name for name in map(api_name, period) if name.endswith("tiers")]
        tiers = record.part(period, place).get(names[0]) if names else None
    if not (isinstance(tiers, list) and tiers and all(isinstance(tier, dict) for tier in tiers)):
        record.refuse(place, f"is {excerpt(period)}, but must be a list of tiers")
    return [record.part(tier, f"{place}[{index}]") for index, tier in enumerate(tiers)]


def rate_of(tier: Fields) -> float:
    """The tier's rate with its adjustment, in the record's units."""
    return tier.number("rate") + tier.number("adj")


def max_of(tier: Fields, is_last: bool) -> float:
    """The tier's end, in the record's units. The last tier has none, whatever it says."""
    end = tier.number("max")
    if end <= 0 and not is_last:
        tier.refuse("max", "is missing or 0. The tier needs a max, since another tier follows")
    return math.inf if is_last or end >= _ENDLESS else end


def require_rising(tiers: list[Fields], ends: list[float]) -> None:
    for tier, (early, late) in zip(tiers[1:], pairwise(ends), strict=True):
        if late < early:
            tier.refuse("max", "is below that of an earlier tier. Count it from 0, in rising order")


def reachable_tiers(blocks: list[MonthlyTier]) -> list[MonthlyTier]:
    """The tiers up to the first that has no end."""
    return blocks[: [block.end for block in blocks].index(TierEnd()) + 1]


def align_ends(months: list[list[TierEnd]]) -> tuple[list[list[TierEnd]], list[list[int]]]:
    """Each month's ends, with empty tiers added so that all months have the same kinds of end.

    Also returns, by month and new tier, the index of the month's tier whose price holds in it.
    """
    ends: list[list[TierEnd]] = [[] for _ in months]
    sources = [[0] for _ in months]
    while waiting := [m[s[-1]] for m, s in zip(months, sources, strict=True) if s[-1] < len(m)]:
        by_amount = any(end.has_amount for end in waiting)
        for month, row, source in zip(months, ends, sources, strict=True):
            upcoming = month[source[-1] :]
            fits = bool(upcoming) and upcoming[0].has_amount == by_amount
            if fits:
                row.append(upcoming[0])
            elif row and row[-1].has_amount == by_amount:
                row.append(row[-1])
            else:
                row.append(TierEnd(amount=0) if by_amount else TierEnd(hours=0))
            source.append(source[-1] + fits)
    return ends, sources


def as_tiers(prices: list[Any], ends: list[list[TierEnd]]) -> list[Data]:
    """The tiers of a market or a peak. ``prices`` are by tier, and ``ends`` by month and tier."""
    tiers = [{"price": price} for price in prices]
    for index in reversed(range(len(tiers) - 1)):
        tier, (amounts, hours) = tiers[index], np.array([month[index] for month in ends]).T
        if np.isfinite(amounts).all():
            tier["up_to"] = monthly(amounts)
        # Before a tier with both ends, one with no limit in hours could seem to end later.
        if np.isfinite(hours).any() or {"up_to", "up_to_hours"} <= tiers[index + 1].keys():
            tier["up_to_hours"] = monthly(np.nan_to_num(hours, posinf=_MOST_HOURS))
    return tiers


def monthly(values: np.ndarray) -> float | list[float]:
    """The values of 12 months as a list, or as one number if they are equal."""
    numbers = [float(f"{value:.13g}") for value in values]
    return numbers if len(set(numbers)) > 1 else numbers[0]
