"""A study with its prices blanked out, which leaves all that the constraints may depend on.

A price here is any number that only the ledger needs, such as a lifetime or an impact factor.
Each price becomes a `Blank`. A key that is not listed here keeps its value, which is always safe.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any, Self

from pydantic import BaseModel

from hubfront.errors import Key
from hubfront.study.schema.blocks import Commitment, Shed
from hubfront.study.schema.groups import Indicator
from hubfront.study.schema.outages import Outage
from hubfront.study.schema.settings import TimeSettings
from hubfront.study.schema.sizing import Asset, Cost, Impacts, Piece, Scaling
from hubfront.study.schema.study import Study
from hubfront.study.schema.tariffs import Bill, Peak
from hubfront.study.schema.technologies import Market, Sale, Trade
from hubfront.time.steps import Time

# Prices that are blanked unless they are 0, since a price of 0 changes which variables exist, or
# which of them presolve may eliminate.
_UNLESS_ZERO: dict[type, tuple[str, ...]] = {
    Cost: ("invest", "fixed", "variable"),
    Impacts: ("operation",),
    Trade: ("price", "impacts"),
    Sale: ("price_for",),
    Peak: ("price",),
    Bill: ("fixed",),
    Commitment: ("start_cost",),
    Shed: ("price",),
    Outage: ("lost_load",),
    Indicator: ("flows",),
}
# Prices that are blanked whatever their value.
_ALWAYS: dict[type, tuple[str, ...]] = {
    Asset: ("lifetime",),
    Cost: (
        *("discount_rate", "fixed_om", "replacement", "replace_in"),
        *("rebate", "tax_credit", "depreciation"),
    ),
    Piece: ("invest", "fixed"),
    Scaling: ("reference", "exponent"),
    Impacts: ("build", "replacement", "replacement_years"),
    Market: ("escalation",),
}
_PRICED_SECTIONS = ("technologies", "indicators", "outages")
_OTHER_SECTIONS = ("units", "network", "limits", "reserves", "extensions", "pathway", "objectives")


class Blank(float):
    """A placeholder for the price at ``key`` of a study: NaN, so no sum can use it unnoticed."""

    key: Key

    @classmethod
    def at(cls, key: Key) -> Self:
        blank = cls(math.nan)
        blank.key = key
        return blank


def fill_blank(price: float | str, study: Study) -> float | str:
    """The number or series that a blank stands for in ``study``. Other prices pass unchanged."""
    value: Any = price
    if isinstance(price, Blank):
        value = study
        for part in price.key:
            value = value[part] if isinstance(value, dict | list) else getattr(value, str(part))  # type: ignore[index]
    return value


def without_prices(study: Study, time: Time) -> tuple[Study, Time]:
    """The study with blanks for its prices, and the time without the series that are only prices.

    Sections that shape no constraint are left out of the study, so reading one is an error.
    """
    kept = {*_prices_in_constraints(study)}
    sections = {
        name: _blank_prices(getattr(study, name), (name,), kept) for name in _PRICED_SECTIONS
    }
    sections |= {name: getattr(study, name) for name in _OTHER_SECTIONS}
    sections["caps"] = {name: Blank.at(("caps", name)) for name in study.caps}
    sections["time"] = _unvalidated_block(TimeSettings, {"timezone": study.time.timezone})
    blank = _unvalidated_block(Study, sections)
    if study.extensions:  # an extension may ask for any series
        return blank, time
    unused = {*study.series} - {*blank.used_series}
    used = [name for name in time.series if name not in unused]
    return blank, replace(time, series=time.series[used], actual=time.actual[used])


def _prices_in_constraints(study: Study) -> Iterator[Key]:
    """The keys of the prices that this study's constraints depend on, and that must be kept."""
    priced_outages = [outage for outage in study.outages.values() if outage.lost_load is not None]
    for name, spec in study.technologies.items():
        inner: list[Key] = []
        if any(name not in outage.of for outage in priced_outages):  # to find the worst start
            inner += [("cost", "variable"), ("buy", "price")]
        if isinstance(spec, Market):
            if spec.bill.minimum is not None or spec.bill.yearly_minimum is not None:
                inner += [("bill",), ("buy", "price"), ("buy", "peaks")]
                inner += [("sell", "price"), ("sell", "price_for")]
            if spec.sell and spec.sell.net_metering and not spec.exclusive:
                # To find the steps in which buying and selling at once would pay.
                inner += [(way, key) for way in spec.trades for key in ("price", "impacts")]
                inner += [("cost", "variable"), ("impacts", "operation")]
                for label, indicator in study.indicators.items():
                    named = (flow for flow in indicator.flows if flow.partition(".")[0] == name)
                    yield from (("indicators", label, "flows", flow) for flow in named)
            for label, peak in spec.buy.peaks.items() if spec.buy else ():
                if isinstance(peak.price, str):  # a month in which the series is 0 has no peak
                    inner.append(("buy", "peaks", label))
        yield from (("technologies", name, *key) for key in inner)


def _blank_prices(value: Any, key: Key, kept: set[Key], is_price: bool = False) -> Any:
    """A copy of the ``value`` at ``key``, with a blank for each price that is not ``kept``."""
    if not value or key in kept:
        return value
    if isinstance(value, dict):
        return {
            part: _blank_prices(item, (*key, part), kept, is_price) for part, item in value.items()
        }
    if isinstance(value, list):
        return [
            _blank_prices(item, (*key, part), kept, is_price) for part, item in enumerate(value)
        ]
    if not isinstance(value, BaseModel):
        return Blank.at(key) if is_price else value
    fields = {}
    for name, unless_zero, always in _fields(type(value)):
        item, place = getattr(value, name), (*key, name)
        if not always:
            fields[name] = _blank_prices(item, place, kept, unless_zero)
        elif isinstance(item, dict):
            fields[name] = {part: Blank.at((*place, part)) for part in item}
        else:
            fields[name] = Blank.at(place)
    return _unvalidated_block(type(value), fields)


@cache
def _fields(block: type[BaseModel]) -> list[tuple[str, bool, bool]]:
    """Each field of a block, and whether it is in `_UNLESS_ZERO` and in `_ALWAYS`."""
    unless_zero, always = (
        {name for parent in block.__mro__ for name in table.get(parent, ())}
        for table in (_UNLESS_ZERO, _ALWAYS)
    )
    return [(name, name in unless_zero, name in always) for name in block.model_fields]


def _unvalidated_block(block: type[BaseModel], fields: dict[str, Any]) -> Any:
    """A block with only these fields: no validation, and no defaults for the others."""
    made = block.__new__(block)
    unused = dict.fromkeys(("__pydantic_extra__", "__pydantic_private__"))
    made.__setstate__({"__dict__": fields, "__pydantic_fields_set__": {*fields}, **unused})
    return made
