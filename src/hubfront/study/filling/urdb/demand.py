"""A record's demand charges and their ratchet, as `buy.peaks`."""

import math

import numpy as np

from hubfront.study.filling.urdb.reading import TariffReading
from hubfront.study.filling.urdb.record import Data, Fields
from hubfront.study.filling.urdb.structure import (
    DAYS,
    MonthlyTier,
    TierEnd,
    align_ends,
    as_tiers,
    max_of,
    monthly,
    rate_of,
    reachable_tiers,
    read_structure,
    require_rising,
)

_UNITS = [f"{unit}{daily}" for unit in ("kW", "kVA", "hp") for daily in ("", " daily")]
# The fields of each kind of demand charge: its structure, its unit and its schedules.
_FLAT = "flatdemandstructure", "flatdemandunit", "flatdemandmonths"
_BY_TIME = "demandratestructure", "demandrateunit", "demandweekdayschedule", "demandweekendschedule"
_COINCIDENT = "coincidentratestructure", "coincidentrateunit", "coincidentrateschedule"


class _Charges:
    """One kind of demand charge (flat, time-of-use or coincident), without its free periods."""

    def __init__(self, reading: TariffReading, structure: str, unit: str, *schedules: str) -> None:
        self._reading = reading
        self._structure = read_structure(reading.record, structure, *schedules)
        self._unit = unit
        reading.record.skip(unit)  # the unit does not matter without a charge
        periods = self._structure.periods if self._structure else {}
        self._blocks = {
            number: [self._in_month(tiers, days) for days in DAYS]
            for number, tiers in periods.items()
            if self._is_charged(tiers)
        }
        self.numbers = list(self._blocks)

    def peak(self, numbers: list[int], label: str | None = None) -> Data:
        """One entry of `buy.peaks`, for periods that share no month.

        With a ``label``, the peak counts only in the hours of those periods.
        """
        assert self._structure
        free = [MonthlyTier(TierEnd(), 0)]
        months = [
            next((self._blocks[n][month] for n in numbers if n in when), free)
            for month, when in enumerate(self._structure.when)
        ]
        ends, sources = align_ends([[block.end for block in blocks[:-1]] for blocks in months])
        by_month = [[b[i].price for i in row] for b, row in zip(months, sources, strict=True)]
        prices = [monthly(tier) for tier in np.transpose(by_month)]
        peak: Data = {"tiers": as_tiers(prices, ends)} if ends[0] else {"price": prices[0]}
        if label:
            window = 1.0 * np.isin(self._structure.when, numbers)
            peak["when"] = self._reading.as_series(label, window)
        return peak

    def across_seasons(self) -> list[list[int]]:
        """The periods in groups that share no month, such as summer's and winter's dearest."""
        if self._structure is None:
            return []
        months = {n: (self._structure.when == n).any(axis=(1, 2)) for n in self.numbers}
        groups: list[list[int]] = []
        for number in sorted(self.numbers, key=lambda n: -self._blocks[n][0][-1].price):
            apart = (g for g in groups if not any((months[n] & months[number]).any() for n in g))
            if (group := next(apart, None)) is None:
                groups.append(group := [])
            group.append(number)
        return [sorted(group) for group in groups]

    @staticmethod
    def _is_charged(tiers: list[Fields]) -> bool:
        for tier in tiers:  # the ends and units of a free period do not matter
            tier.skip("max", "unit")
        return any(map(rate_of, tiers))

    def _in_month(self, tiers: list[Fields], days: int) -> list[MonthlyTier]:
        blocks = []
        for tier in tiers:
            unit, _, daily = self._unit_of(tier).partition(" ")
            size = self._reading.in_kilowatts(unit) / self._reading.kilowatts
            if (rate := rate_of(tier)) < 0:
                tier.refuse("rate", f"is {rate:g} with its adj, but a demand charge cannot pay")
            end = TierEnd(max_of(tier, tier is tiers[-1]) * size)
            blocks.append(MonthlyTier(end, rate * (days if daily else 1) / size))
        require_rising(tiers, [block.end.amount for block in blocks])
        return reachable_tiers(blocks)

    def _unit_of(self, tier: Fields) -> str:
        """A tier's unit, from the tier or the record. Both default to kW, so another unit wins."""
        record = self._reading.record
        stated = {tier.choice("unit", _UNITS), record.choice(self._unit, _UNITS)} - {None}
        if len(others := stated - {"kW"}) > 1:
            tier.refuse("unit", f"differs from {record.place(self._unit)}. Remove one")
        if stated:
            return next(filter(None, others), "kW")
        if (unit := record.choice("demandunits", _UNITS) or "kW") != "kW":
            self._reading.warn(
                f"has no {self._unit}, so those charges are taken per {unit}, as in "
                f"{record.place('demandunits')}. If they are per kW, add that to tariff.ignore."
            )
        return unit


def demand_charges(reading: TariffReading, ratchet: Data | None) -> Data:
    """The peaks by name. The ratchet applies to the monthly peak, or else to time-of-use peaks."""
    flat, by_time, coincident = (_Charges(reading, *f) for f in (_FLAT, _BY_TIME, _COINCIDENT))
    peaks, ratcheted = {}, {"ratchet": ratchet} if ratchet else {}
    if flat.numbers:
        peaks["monthly"], ratcheted = flat.peak(flat.numbers) | ratcheted, {}
    labels = {f"period {number}": [number] for number in by_time.numbers}
    groups = {_label(numbers): numbers for numbers in by_time.across_seasons()}
    # A period that the study names stays a peak of its own.
    if ratcheted and not any(reading.gives("buy", "peaks", x) for x in labels.keys() - groups):
        labels = groups
    peaks |= {label: by_time.peak(numbers, label) | ratcheted for label, numbers in labels.items()}
    answered = any(reading.gives("buy", "peaks", label, "ratchet") for label in labels)
    if ratchet and labels and len(peaks) > 1 and not answered:
        taken = "each by its own hours" if ratcheted else "only to the monthly one"
        reading.warn(
            f"has a ratchet, but does not say of which demand charge. It is applied {taken}. To "
            f"decide, set ratchet, if only to null, under buy.peaks for {' or '.join(labels)}."
        )
    for number in coincident.numbers:
        label = f"coincident {number}"
        peaks[label] = coincident.peak([number], label)
        if not reading.gives("buy", "peaks", label, "when"):
            reading.warn(
                "charges for the demand at the utility's own peak, but does not say when that is. "
                "The month's highest purchase in the scheduled hours is billed, which may be "
                f"more. If you know the hours, set buy.peaks.{label}.when."
            )
    return peaks


def _label(numbers: list[int]) -> str:
    return f"period{'s' * (len(numbers) > 1)} {' and '.join(map(str, numbers))}"


def reactive_charge(reading: TariffReading) -> Data:
    """The charge per kvar of the month's peak, as a peak at the site's power factor."""
    rate, factor = (
        reading.record.number("demandreactivepowercharge", 0),
        reading.tariff.power_factor,
    )
    if rate and factor is None and not reading.gives("buy", "peaks", "reactive"):
        reading.warn(
            f"has {reading.record.place('demandreactivepowercharge')}, which is left out of the "
            "bill. Set tariff.power_factor to the site's kW per kVA, to have it billed."
        )
    price = rate * math.tan(math.acos(factor or 1)) * reading.kilowatts
    return {"reactive": {"price": price}} if price else {}


def read_ratchet(reading: TariffReading) -> Data | None:
    """The ratchet's keys, from the look-back fields or else the older shares by month, or None."""
    record = reading.record
    share, last = record.number("lookbackpercent", 0, 100), record.number("lookbackrange", 0, 120)
    months, older = record.by_month("lookbackmonths"), record.by_month("demandratchetpercentage")
    if not share:
        share, months, last = older.max(), older, 0
        if older.min() < 0 or share > 100:
            record.refuse("demandratchetpercentage", "must have shares from 0 to 100 per cent")
        if len(set(older[older > 0])) > 1 and not reading.gives(
            "buy", "peaks", "monthly", "ratchet"
        ):
            reading.warn(
                f"has a {record.place('demandratchetpercentage')} that differs by month. The "
                "highest is used. For another, set a ratchet under buy.peaks."
            )
    if not share:
        return None
    # With both, only the named months within the range count. A range of 11 reaches all.
    if last and months.all():
        months = np.zeros(12)
    elif last >= 11 and months.any():
        last = 0
    elif last and months.any():
        record.refuse(
            "lookbackrange",
            f"is {last:g}, but {record.place('lookbackmonths')} names months too, and the database "
            "allows only one of them. Add the other to tariff.ignore",
        )
    return {
        "share": float(share / 100 if share > 1 else share),
        "last": round(last) or None,
        "months": (np.flatnonzero(months) + 1).tolist(),
    }
