"""A record's sell rates and rules for distributed generation, as `sell`."""

import numpy as np

from hubfront.study.filling.urdb.reading import TariffReading
from hubfront.study.filling.urdb.record import Data
from hubfront.study.filling.urdb.structure import RateStructure, rate_of

_NET_METERING, _HOURLY, _SELL_ALL = "Net Metering", "Net Billing Hourly", "Buy All Sell All"
_RULES = _NET_METERING, "Net Billing Instantaneous", _HOURLY, _SELL_ALL


def export_keys(reading: TariffReading, energy: RateStructure | None) -> Data:
    """The market's `sell`, and `exclusive` where buying in order to resell would pay."""
    sell = _sales(reading, energy)
    if not (energy and "price" in sell and _rewards_reselling(reading, energy)):
        return {"sell": sell} if sell else {}
    if not reading.may_export:
        return {}
    is_limited = reading.gives("buy", "max") and reading.gives("sell", "max")
    if not (is_limited or reading.gives("size") or reading.gives("exclusive")):
        reading.record.refuse(
            "energyratestructure",
            "has a sell rate above the price of buying, so buying and selling at once must be "
            "forbidden. That needs the limits of the connection: set buy.max and sell.max",
        )
    return {"sell": sell, "exclusive": True}


def _sales(reading: TariffReading, energy: RateStructure | None) -> Data:
    """The keys of `sell`. If the study says what exports earn, the record's rules are ignored."""
    record, price = reading.record, _sell_price(reading, energy)
    keys = {"price": price} if price else {}
    is_metered = record.choice("usenetmetering", ("true", "false", "1")) in ("true", "1")
    answered = any(reading.gives("sell", key) for key in ("price", "price_for", "net_metering"))
    if answered or not reading.may_export:
        record.skip("dgrules")
        return keys
    rule = record.choice("dgrules", _RULES) or (_NET_METERING if is_metered else None)
    if rule == _NET_METERING:
        return keys | {"net_metering": {"netting": "month"}}
    if rule == _SELL_ALL:
        record.refuse(
            "dgrules",
            f"is {rule}, so nothing that is generated may be used on site. Give the generators a "
            "carrier and a market of their own, or say under sell what exports earn. Then add "
            f"{record.spelling('dgrules')} to tariff.ignore",
        )
    if rule and not price:
        reading.warn(
            f"has {record.place('dgrules')} {rule}, but no sell rate, so exports earn nothing. "
            "Say under the market's `sell` what is paid for them."
        )
    elif rule == _HOURLY:
        reading.intervals[record.spelling("dgrules")] = 60
    return keys


def _rewards_reselling(reading: TariffReading, energy: RateStructure) -> bool:
    """Whether a sell rate is above a rate of buying in the same hour. One meter cannot do both."""
    margins = {}
    for number, tiers in energy.periods.items():
        # A tier that others subdivide has a rate of 0, which is never paid.
        lowest = min(filter(None, map(rate_of, tiers)), default=0)
        margins[number] = max(tier.number("sell") for tier in tiers) - lowest
    fuel = reading.record.by_month("fueladjustmentsmonthly")[:, None, None]
    return bool((energy.by_hour(margins) - fuel > 1e-12).any())


def _sell_price(reading: TariffReading, energy: RateStructure | None) -> float | str:
    """The first tier's sell rate, as a number or a series; 0 if the study sets `sell.price`."""
    if energy is None:
        return 0
    stated = {
        number: [tier.number("sell") for tier in tiers if tier.get("sell") is not None] or [0]
        for number, tiers in energy.periods.items()
    }
    if reading.gives("sell", "price"):
        return 0
    if reading.may_export and any(np.ptp(row) for row in stated.values()):
        reading.warn(
            "has sell rates that differ by tier. All exports earn that of the first tier. For "
            "another, set sell.price."
        )
    first = energy.by_hour({number: row[0] for number, row in stated.items()})
    return reading.as_series("sell price", first * reading.kilowatts)
