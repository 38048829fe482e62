"""Checks that bills, economics, outages and reserves fit the rest of a study."""

from collections.abc import Collection, Iterator

from hubfront.errors import InputError, Key, suggest
from hubfront.study.schema.fields import find
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Demand, Market, Source, Storage


def check_known(name: str, what: str, known: Collection[str], key: Key) -> Iterator[InputError]:
    """Yield an error if ``name`` is not in ``known``. ``what`` says what it should name."""
    if name not in known:
        yield InputError(f'is "{name}", which is not {what}. {suggest(name, known)}', key)


def supply_errors(study: Study) -> Iterator[InputError]:
    for check in (_economics_errors, _net_metering_errors, _outage_errors, _reserve_errors):
        yield from check(study)


def supply_warnings(study: Study) -> Iterator[InputError]:
    economics = study.economics
    for key, market in find(study.technologies, Market, ("technologies",)):
        for warning in market.tariff.doubts if market.tariff else ():
            yield InputError(warning, (*key, "tariff"))
    for key, rise in _escalations(study).items():
        if abs(rise) > 0.15:
            yield InputError(f"is {rise:g}, which means {100 * rise:g} % a year. 2 % is 0.02.", key)
    if economics.baseline and economics.baseline not in study.references and not study.references:
        yield InputError("names no reference, so there is no NPV.", ("economics", "baseline"))
    for name, asset in study.assets.items():
        key = ("technologies", *name.split("."), "cost")
        if asset.cost.depreciation and not economics.tax_rate:
            yield InputError("saves nothing without economics.tax_rate.", (*key, "depreciation"))
        if asset.cost.rebate > asset.cost.invest > 0:
            yield InputError("is above invest. Both are per unit of size.", (*key, "rebate"))
    for name, outage in study.outages.items():
        if outage.lost_load is not None and "cost" not in study.steering:
            yield InputError(
                "is not counted, as cost is no objective or cap.", ("outages", name, "lost_load")
            )
        for store in [store for store in outage.start_levels if store in outage.of]:
            message = "has no effect, since that storage fails. Remove it here or under `of`."
            yield InputError(message, ("outages", name, "start_levels", store))
        for stocked in outage.stocks:
            if "buy" not in study.technologies[stocked].ports:
                message = "has no effect, since nothing is bought from that market. Give it `buy`."
                yield InputError(message, ("outages", name, "stocks", stocked))
    for name, reserve in study.reserves.items():
        if not study.holders(reserve):
            message = (
                "has no source, converter or storage to hold it. Add one, or name a line or a "
                "market with a size under `by`."
            )
            yield InputError(message, ("reserves", name))


def _names_of_kind(study: Study, kinds: type | tuple[type, ...]) -> list[str]:
    return [name for name, tech in study.technologies.items() if isinstance(tech, kinds)]


def _escalations(study: Study) -> dict[Key, float]:
    markets = find(study.technologies, Market, ("technologies",))
    of_markets: dict[Key, float] = {
        (*key, "escalation"): market.escalation for key, market in markets
    }
    return of_markets | {("economics", "om_escalation"): study.economics.om_escalation}


def _economics_errors(study: Study) -> Iterator[InputError]:
    """Errors in the keys that act over the project's years, and in rebates and the baseline."""
    economics, timed = study.economics, {key for key, rise in _escalations(study).items() if rise}
    timed |= {("economics", "levelise")} if economics.levelise else set()
    for name, asset in study.assets.items():
        key: Key = ("technologies", *name.split("."), "cost")
        if asset.cost.rebate and not asset.cost.has_investment:
            yield InputError("needs an investment to be paid on.", (*key, "rebate"))
        if years := asset.cost.replace_in:
            key = (*key, "replace_in")
            timed.add(key)
            if study.pathway:
                yield InputError("has no meaning in a pathway, which decides on each.", key)
            elif economics.project_years and max(years) > economics.project_years:
                yield InputError(f"has year {max(years):g}, which is after the project's end.", key)
    if not (economics.project_years or study.pathway):
        yield from (InputError("needs economics.project_years.", key) for key in sorted(timed))
    if economics.baseline and study.references:
        yield from check_known(
            economics.baseline, "a reference", study.references, ("economics", "baseline")
        )


def _net_metering_errors(study: Study) -> Iterator[InputError]:
    for key, market in find(study.technologies, Market, ("technologies",)):
        makers = [name for name, _ in study.flows_at(market.carrier, market.node, +1)]
        makers = [
            name for name in makers if study.technologies[name].kind in ("source", "converter")
        ]
        for name in study.metered(market):
            where = (*key, "sell", "net_metering", "sizes")
            yield from check_known(
                name, f"a source or converter of {market.carrier} here", makers, where
            )


def _outage_errors(study: Study) -> Iterator[InputError]:
    demands = _names_of_kind(study, Demand)
    for label, outage in study.outages.items():
        for key, what, known in (
            ("of", "a technology that supplies", {*study.technologies} - {*demands}),
            ("critical", "a demand", demands),
            ("stocks", "a market that still runs", {*_names_of_kind(study, Market)} - {*outage.of}),
            ("start_levels", "a storage", _names_of_kind(study, Storage)),
        ):
            for name in getattr(outage, key) or ():
                yield from check_known(name, what, sorted(known), ("outages", label, key))


def _reserve_errors(study: Study) -> Iterator[InputError]:
    for label, reserve in study.reserves.items():
        key, known = ("reserves", label), _names_of_kind(study, (Demand, Source))
        if wrong := [name for name in reserve.covers if name not in known]:
            yield from check_known(wrong[0], "a demand or source", known, (*key, "covers"))
            continue
        ports = [
            port for name in reserve.covers for port in study.technologies[name].ports.values()
        ]
        if len({(port.carrier, port.node) for port in ports}) > 1:
            yield InputError(
                "spans several carriers or nodes. Give each its own.", (*key, "covers")
            )
        able = [name for name, _ in study.flows_at(ports[0].carrier, ports[0].node, +1)]
        able = [name for name in able if name in study.assets]
        for name in reserve.by or ():
            yield from check_known(
                name, f"a supplier of {ports[0].carrier} with a size", able, (*key, "by")
            )
