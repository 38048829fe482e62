"""The state that is shared while a tariff record is turned into the keys of one market."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from hubfront.study.filling.urdb.record import Data, Fields
from hubfront.study.schema.tariff_file import TariffFile

# A horsepower, in kW.
_HORSEPOWER = 0.745699872


@dataclass
class TariffReading:
    """The inputs for reading one tariff, and the series and warnings collected so far."""

    record: Fields
    tariff: TariffFile
    name: str
    """The market's name."""
    market: Data
    """The keys that the study itself gives the market."""
    kilowatts: float
    """The study's unit of power, in kW."""
    may_export: bool
    """Whether the study has anything but demands and markets."""
    series: Data = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    intervals: dict[str, float] = field(default_factory=dict)
    """The metering intervals in minutes, by the field of the record that states them."""

    def gives(self, *key: str) -> bool:
        """Whether the study sets this key of the market, or a block above it to null."""
        block = self.market
        for part in key:
            if not isinstance(block, dict) or part not in block:
                return block is None
            block = block[part]
        return True

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)

    def in_kilowatts(self, unit: str) -> float:
        """The kW of the site that the utility counts as one kW, kVA or hp."""
        if unit != "kVA":
            return _HORSEPOWER if unit == "hp" else 1
        if self.tariff.power_factor is None:
            self.warn(
                "counts demand in kVA, which is taken as kW. Set tariff.power_factor to the "
                "site's kW per kVA."
            )
        return self.tariff.power_factor or 1

    def as_series(self, what: str, values: np.ndarray) -> float | str:
        """The name of a new schedule with these values, or their number if they are all equal.

        ``values`` are by month, by weekday or weekend, and by hour.
        """
        if not np.ptp(values):
            return float(values.flat[0])
        months = defaultdict(list)
        for month, both in enumerate(values.round(12).tolist(), start=1):
            for days, hours in zip(("weekdays", "weekends"), both, strict=True):
                for value, run in groupby(range(24), hours.__getitem__):
                    span = list(run)
                    months[value, days, span[0], span[-1] + 1].append(month)
        periods = [
            {"value": value, "months": numbers, "days": days, "hours": hours}
            for (value, days, *hours), numbers in months.items()
            if value
        ]
        name = f"{self.name} (tariff's {what})"
        self.series[name] = {"kind": "schedule", "periods": periods}
        if self.tariff.holidays:
            self.series[name]["holidays"] = self.tariff.holidays
        return name
