"""Meter registers (running totals): detecting one, and finding its rise in each interval."""

import re
from collections.abc import Callable
from typing import NoReturn

import numpy as np

from hubfront.errors import Remedy, advising

# Headings that name a running total.
_SURE = re.compile(
    r"z(?:ä|ae?)hlerst[aä]nd|meterstand|m[åa]lerstand|mätarställning|stan licznika|[ck]umul"
    r"|running total|totali[sz]er|(?<![\d.])[12]\.8\.\d(?!\d)",
    re.IGNORECASE,
)
# Headings that suggest a running total, but are also used for values per interval.
_LIKELY = re.compile(r"meter[ _]?read|register|counter|lifetime", re.IGNORECASE)
# Units of energy or volume, which a register can count.
_AMOUNT = re.compile(r"[^/]*(?:wh|hours?|hr|j|therms?|thm|dth|btu|cal|cf|[³3])", re.IGNORECASE)
_AS_REGISTER = Remedy(
    "cumulative", [True], "Set cumulative: {} to read the rise in each interval.", is_likely=True
)
_AS_VALUES = Remedy("cumulative", [False], "If these are values per interval, set cumulative: {}.")
Refuse = Callable[[int, str], NoReturn]
"""Raises an InputError, with the given reason, for the reading at the given index."""


def is_register(values: np.ndarray, names: str, unit: str | None, refuse: Refuse) -> bool:
    """Whether a column is a running total, as both its ``names`` and its values show.

    If only the values suggest one, the column is refused until the user sets `cumulative`.
    """
    if unit is not None and not _AMOUNT.fullmatch(unit):
        return False
    places = np.flatnonzero(~np.isnan(values))
    known = values[places]
    changes = np.diff(known)
    rising, falling = changes > 0, changes < 0
    resets = falling & (known[1:] < known[:-1] / 2)
    rises, small_falls = rising.sum(), (falling & ~resets).sum()
    high = rises > 0 and np.median(known) > 50 * np.median(abs(changes[changes != 0]))
    if _SURE.search(names) and (high or 6 * falling.sum() <= rises):
        return True
    # A count of each day's energy starts again every night.
    if 200 * small_falls > rises + 200 * high or (6 if unit or high else 50) * resets.sum() > rises:
        return False
    if _LIKELY.search(names) and high:
        return True
    if rises < 12:
        return False
    # A schedule or a count of rows rises evenly, and a meter does not.
    rates = changes[rising][1:] / np.diff(places[1:][rising])
    uneven = (abs(rates / np.median(rates) - 1) > 0.02).mean() > 0.25
    if uneven or (high and unit):
        falls = "hardly ever falls" if falling.any() else "never falls"
        with advising(_AS_REGISTER, _AS_VALUES):
            refuse(
                places[0],
                f"starts a column that {falls}, like a meter's register (its running total)",
            )
    return False


def rises(
    readings: np.ndarray, times: np.ndarray, refuse: Refuse, is_even: bool = True
) -> tuple[np.ndarray, np.ndarray]:
    """The rise from each reading to the next: with NaN in gaps, and with gaps spread evenly.

    Unless the times are even, two readings may be so close that one digit's rise seems a leap.
    """
    places = np.flatnonzero(~np.isnan(readings))
    if len(places) < 2:
        refuse(places[0], "is the only reading of a running total, but a rise needs two")
    places = places[~_dropouts(readings[places])]
    known, spans = readings[places], np.diff(times[places])
    changes = np.diff(known)
    rates = (changes / spans)[changes > 0]
    reach = spans if is_even else np.maximum(spans, np.median(spans))
    usual = np.quantile(rates, 0.9, method="lower") * reach if rates.size else 0 * spans
    # A register rolls over: after 99999.9 comes 0.
    full = 10 ** np.ceil(np.log10(np.maximum(known[:-1], 1)))
    rolled = (changes < 0) & (changes + full <= 10 * usual) & (full > 100 * usual)
    changes = np.where(rolled, changes + full, changes)
    falls = changes < 0
    if falls.sum() > max(2, (changes > 0).sum() / 6):
        with advising(_AS_VALUES):
            refuse(
                places[1:][falls][0],
                f"is one of {falls.sum()} readings below the one before, but a running total only "
                "rises",
            )
    # A reset or a new meter hides what was used meanwhile.
    changes[falls | (changes > 1000 * usual)] = np.nan
    # Subtracting large readings leaves noise in the last digits.
    changes = changes.round(14 - int(np.log10(max(abs(known).max(), 1))))
    increments, spread = np.full((2, len(readings) - 1), np.nan)
    counts, inside = np.diff(places), slice(places[0], places[-1])
    increments[places[:-1][counts == 1]] = changes[counts == 1]
    spread[inside] = np.repeat(changes / spans, counts) * np.diff(times)[inside]
    return increments, spread


def _dropouts(known: np.ndarray) -> np.ndarray:
    """A mask of readings that fall, often to 0, and stay there until the count resumes."""
    starts = np.flatnonzero(np.r_[True, np.diff(known) != 0])
    levels = known[starts]
    steps = np.diff(levels)
    usual = np.median(steps[steps > 0]) if (steps > 0).any() else 0
    before, current, after = levels[:-2], levels[1:-1], levels[2:]
    dropped = np.zeros(len(levels), bool)
    dropped[1:-1] = (current < before) & (after >= before) & (before > 20 * usual)
    # A logger that starts before its meter answers.
    if len(levels) > 2 and levels[0] == 0 and levels[1] > 1000 * usual:
        dropped[0] = True
    return np.repeat(dropped, np.diff(np.r_[starts, len(known)]))
