"""A record of the Utility Rate Database, as the keys of a market and the schedules behind them."""

from hubfront.errors import InputError
from hubfront.study.checks.magnitudes import KILOWATTS
from hubfront.study.filling.urdb.demand import demand_charges, reactive_charge, read_ratchet
from hubfront.study.filling.urdb.energy import energy_charges
from hubfront.study.filling.urdb.exports import export_keys
from hubfront.study.filling.urdb.reading import TariffReading
from hubfront.study.filling.urdb.record import Data, Fields, read_record
from hubfront.study.filling.urdb.remarks import check_remarks, check_unread
from hubfront.study.filling.urdb.structure import rate_of, read_structure
from hubfront.study.schema.study import Units
from hubfront.study.schema.tariff_file import TariffFile

# The months in each unit of a fixed or minimum charge. As in REopt, a month has 30.4375 days.
_MONTHS_IN = {"$/month": 1, "$/day": 12 / 365.25, "$/year": 12}
_ENERGY = "energyratestructure", "energyweekdayschedule", "energyweekendschedule"


def read_tariff(
    tariff: TariffFile, name: str, market: Data, units: Units, may_export: bool
) -> tuple[Data, Data]:
    """The keys that a tariff gives the market ``name``, and the series that those keys name.

    ``market`` holds the keys that the study sets itself, which make some warnings unnecessary.
    """
    record = read_record(tariff)
    reading = TariffReading(record, tariff, name, market, KILOWATTS[units.power], may_export)
    energy, ratchet = read_structure(record, *_ENERGY), read_ratchet(reading)
    buy = energy_charges(reading, energy, bool(ratchet))
    peaks, reactive = demand_charges(reading, ratchet), reactive_charge(reading)
    keys = {"buy": buy | {"peaks": peaks | reactive}, "bill": _bill(record)}
    keys |= export_keys(reading, energy)
    if (window := record.number("demandwindow", 0)) and peaks:
        reading.intervals[record.spelling("demandwindow")] = window
    periods = energy.periods.values() if energy else ()
    has_energy_rates = any(rate_of(tier) for tiers in periods for tier in tiers)
    check_remarks(reading, units.currency, has_energy_rates)
    check_unread(reading)
    priced = any(reading.gives("buy", key) for key in ("price", "tiers", "peaks"))
    if not (has_energy_rates or peaks or priced):
        raise InputError(
            f"{tariff.file} charges nothing for energy or demand: it has no energyratestructure, "
            "or the like. Fetch the record with detail=full, or give the market a buy.price."
        )
    notes = {"doubts": reading.warnings, "intervals": reading.intervals}
    return keys | {"tariff": notes}, reading.series


def _bill(record: Fields) -> Data:
    """The fixed and minimum charges. Earlier versions of the API name each with its period."""
    fixed = _per_month(record, "fixedchargefirstmeter", "fixedchargeunits")[0]
    least, unit = _per_month(record, "mincharge", "minchargeunits")
    monthly, yearly = (0, 12 * least) if unit == "$/year" else (least, 0)
    minimums = {
        "minimum": max(monthly, record.number("minmonthlycharge")),
        "yearly_minimum": max(yearly, record.number("annualmincharge")),
    }
    fixed = record.number("fixedmonthlycharge", 0) or fixed
    return {"fixed": fixed} | {key: value for key, value in minimums.items() if value}


def _per_month(record: Fields, name: str, unit_name: str) -> tuple[float, str]:
    """A charge per month, and the unit in which the record states it."""
    charge = record.number(name, 0)
    record.skip(unit_name)  # the unit does not matter without a charge
    unit = (record.choice(unit_name, _MONTHS_IN) if charge else None) or "$/month"
    return charge / _MONTHS_IN[unit], unit
