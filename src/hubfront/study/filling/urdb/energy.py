"""A record's energy charges, as `buy.price` and `buy.tiers`."""

import math
from itertools import groupby, pairwise

import numpy as np

from hubfront.study.filling.urdb.reading import TariffReading
from hubfront.study.filling.urdb.record import Data, Fields
from hubfront.study.filling.urdb.structure import (
    DAYS,
    MonthlyTier,
    RateStructure,
    TierEnd,
    align_ends,
    as_tiers,
    max_of,
    monthly,
    rate_of,
    reachable_tiers,
    require_rising,
)

# The units of a tier's max. Its rate is per kWh in all of them.
_UNITS = [f"kWh{per}{daily}" for per in ("", "/kW", "/kVA", "/hp") for daily in ("", " daily")]
_REMEDY = "Give the market buy.tiers, which then replace those of the record"


def energy_charges(
    reading: TariffReading, structure: RateStructure | None, has_ratchet: bool
) -> Data:
    """The keys `price` and `tiers` of `buy`, with the monthly fuel adjustments included."""
    fuel = reading.record.by_month("fueladjustmentsmonthly")[:, None, None] * reading.kilowatts
    if structure is None:
        return {"price": reading.as_series("price", fuel * np.ones((2, 24)))} if fuel.any() else {}
    ends, prices = _by_hour(reading, structure)
    keys: Data = {"price": reading.as_series("price", prices[..., 0] + fuel), "tiers": []}
    if has_ratchet and any(end.hours < math.inf for month in ends for end in month):
        reading.record.refuse(
            "energyratestructure",
            "has tiers per kW of a demand that the record's ratchet may raise, but tiers can only "
            f"follow the month's peak. {_REMEDY}; or add "
            "lookbackpercent and demandratchetpercentage to tariff.ignore",
        )
    if prices.shape[-1] > 1:
        steps = np.moveaxis(prices - prices[..., :1], -1, 0).round(12)
        by_tier = [_step(reading, number, step) for number, step in enumerate(steps, start=1)]
        keys["tiers"] = as_tiers(by_tier, ends)
    return keys


def _by_hour(
    reading: TariffReading, structure: RateStructure
) -> tuple[list[list[TierEnd]], np.ndarray]:
    """The tiers' ends by month, and their prices by month, kind of day, hour and tier."""
    months, prices = [], []
    for when, days in zip(structure.when, DAYS, strict=True):
        numbers, period = np.unique(when.ravel(), return_inverse=True)
        periods = [_blocks(reading, structure.periods[number], days) for number in numbers]
        ends, by_period = _shared_tiers(reading, periods)
        months.append(ends)
        prices.append(np.array(by_period)[period.reshape(when.shape)])
    aligned_ends, sources = align_ends(months)
    return aligned_ends, np.array([p[..., row] for p, row in zip(prices, sources, strict=True)])


def _shared_tiers(
    reading: TariffReading, periods: list[list[MonthlyTier]]
) -> tuple[list[TierEnd], list[list[float]]]:
    """One set of ends for all periods of a month, and each period's price in those tiers."""
    ends = [[block.end for block in blocks[:-1]] for blocks in periods]
    longest = max(ends, key=len)
    if all(some in ([], longest) for some in ends):
        return longest, [
            [block.price for block in blocks] * (1 if some else len(longest) + 1)
            for blocks, some in zip(periods, ends, strict=True)
        ]
    shared = sorted({end for some in ends for end in some})
    is_ordered = all(some == sorted(some) for some in ends)
    if not is_ordered or any(late.hours < early.hours for early, late in pairwise(shared)):
        reading.record.refuse(
            "energyratestructure",
            "has periods in one month whose tiers differ, and end both by kWh and by kWh per kW. "
            f"That cannot be modelled. {_REMEDY}",
        )
    return shared, [
        [next(block.price for block in blocks if block.end >= end) for end in [*shared, TierEnd()]]
        for blocks in periods
    ]


def _step(reading: TariffReading, number: int, step: np.ndarray) -> float | str | list[float]:
    """A tier's price on top of the first tier's: by month, or as a series if it varies by hour."""
    if np.ptp(step.reshape(12, -1), axis=1).max() <= 1e-9 * np.abs(step).max():
        return monthly(step[:, 0, 0])
    reading.warn(
        "has tiers whose steps in price differ by the time of day. Each month takes their "
        "mean, weighted by the demand, which is exact only while purchases have its shape."
    )
    return reading.as_series(f"tier {number}", step)


def _blocks(reading: TariffReading, tiers: list[Fields], days: int) -> list[MonthlyTier]:
    """One period's tiers, in the study's units, for a month that has ``days`` days."""
    units = [tier.choice("unit", _UNITS) or "kWh" for tier in tiers]
    prices = [rate_of(tier) * reading.kilowatts for tier in tiers]
    # As in SAM, tiers in kWh between two tiers in kWh/kW subdivide the first of the two.
    by_demand = [index for index, unit in enumerate(units) if "/" in unit]
    divided = {
        step: start for start, stop in pairwise(by_demand) for step in range(start + 1, stop)
    }
    kept = [index for index in range(len(tiers)) if index not in divided.values()]
    for tier in (tiers[index] for index in kept):
        if tier.get("rate") is None and not reading.gives("buy", "price"):
            reading.warn(f"has no {tier.place('rate')}, which is taken as 0. Write it in the file.")
    if reading.gives("buy", "tiers"):
        for tier in tiers:
            tier.skip("max")
        return [MonthlyTier(TierEnd(), prices[kept[0]])]
    ends = []
    for index, (tier, unit) in enumerate(zip(tiers, units, strict=True)):
        is_open = index in divided and index + 1 not in divided and tier.number("max") <= 0
        end = max_of(tier, tier is tiers[-1] or is_open) * (days if "daily" in unit else 1)
        if per := unit.removesuffix(" daily").partition("/")[2]:
            ends.append(
                TierEnd(hours=end if tier is tiers[-1] else end / reading.in_kilowatts(per))
            )
        else:
            hours = ends[divided[index]].hours if index in divided else math.inf
            ends.append(TierEnd(end / reading.kilowatts, hours))
    require_rising([tiers[i] for i in by_demand], [ends[i].hours for i in by_demand])
    for _, run in groupby(range(len(tiers)), by_demand.__contains__):
        indices = list(run)
        require_rising([tiers[i] for i in indices], [ends[i].amount for i in indices])
    if any(prices[start] not in (0, prices[start + 1]) for start in divided.values()):
        reading.warn(
            "has a tier per kW of demand that is followed by tiers in kWh. As in SAM, those "
            "divide it, and its rate is not used. If it should be, set buy.tiers."
        )
    closed = [ends[index] for index in kept[:-1]]
    if any(end.hours == math.inf for end in closed) and any(end.hours < math.inf for end in closed):
        reading.warn(
            "has tiers that end by kWh and others that end by kWh per kW of demand. Each end is "
            "counted from 0, and the tiers are filled in order. Otherwise, set buy.tiers."
        )
    return reachable_tiers([MonthlyTier(ends[index], prices[index]) for index in kept])
