"""Checks that span several sections of a study."""

import math
from collections.abc import Collection, Iterator

from hubfront.errors import InputError, Key, suggest
from hubfront.study.checks.ineffective import ineffective_keys
from hubfront.study.checks.magnitudes import magnitude_warnings
from hubfront.study.checks.money import money_warnings
from hubfront.study.checks.names import name_errors
from hubfront.study.checks.pathway import pathway_errors
from hubfront.study.checks.supply import check_known, supply_errors, supply_warnings
from hubfront.study.checks.weather import weather_errors, weather_warnings
from hubfront.study.derived.replacements import replacement_errors, replacement_warnings
from hubfront.study.schema.fields import SeriesName, find
from hubfront.study.schema.groups import Indicator, Limit
from hubfront.study.schema.settings import MOST_CELLS
from hubfront.study.schema.sizing import Asset
from hubfront.study.schema.study import BUILTIN_ACCOUNTS, Study
from hubfront.study.schema.technologies import Demand, Line, Market, Storage, Switchable
from hubfront.study.schema.weather import FromWeather

# Columns of front.csv that an objective would collide with.
_RESERVED_ACCOUNTS = (*BUILTIN_ACCOUNTS, "point", "status", "bound", "gap", "absolute_gap")


def study_errors(study: Study) -> Iterator[InputError]:
    """All errors that make the study unsolvable as written."""
    yield from name_errors(study)
    yield from _objective_errors(study)
    if study.network:
        yield from _conflicts_with_network(study)
        return
    if not study.technologies:
        yield InputError("is missing. Add a demand and something to supply it.", ("technologies",))
        return
    # The later checks follow names, so those must be right first.
    names = [
        *_undefined_names(study),
        *_group_errors(study),
        *_account_errors(study),
        *_node_errors(study),
    ]
    yield from names
    if not names:
        yield from supply_errors(study)
        yield from replacement_errors(study)
        yield from _big_m_errors(study)
        yield from weather_errors(study)
        yield from (error for error, fatal in _unconnected_carriers(study) if fatal)
        yield from pathway_errors(study, study_errors)


def study_warnings(study: Study) -> Iterator[InputError]:
    """All warnings: for what is allowed, but is likely a mistake."""
    yield from (error for error, fatal in _unconnected_carriers(study) if not fatal)
    yield from supply_warnings(study)
    yield from replacement_warnings(study)
    by_key: dict[Key, InputError] = {}  # warn once for a key, not in every stage
    for stage in study.stages:
        for warning in (
            *weather_warnings(stage),
            *magnitude_warnings(stage),
            *money_warnings(stage),
        ):
            by_key.setdefault(warning.key, warning)
    yield from by_key.values()
    yield from ineffective_keys(study)
    for name in study.technologies:
        for message in study.catalogue.doubts.get(name, ()):
            yield InputError(message, ("technologies", name, "like"))


def _conflicts_with_network(study: Study) -> Iterator[InputError]:
    """Errors for keys that cannot be combined with a user's PyPSA network."""
    for key in (
        "weather",
        "series",
        "technologies",
        "limits",
        "indicators",
        "outages",
        "reserves",
        "samples",
        "extensions",
        "pathway",
        "stress",
    ):
        if getattr(study, key):
            yield InputError("cannot stand beside a network, which is used as it is.", (key,))
    for key in ("tax_rate", "om_escalation"):
        if getattr(study.economics, key):
            yield InputError(
                "cannot apply to a network, whose costs are its own.", ("economics", key)
            )
    if study.time.method != "full":
        yield InputError("cannot reduce a network. Cluster it in PyPSA.", ("time", "method"))


def _objective_errors(study: Study) -> Iterator[InputError]:
    """Errors in the objectives, and in the sections that pick points of the front."""
    for index, name in enumerate(study.objectives):
        if name in study.objectives[:index]:
            yield InputError(f'repeats "{name}". Remove one.', ("objectives", index))
    if (cells := study.front.cells(study.objectives)) > MOST_CELLS:
        yield InputError(
            f"gives a grid of {cells:,} cells, which is one for each combination of caps on "
            f"{len(study.objectives) - 1} objectives. The most is {MOST_CELLS:,}. Ask for fewer "
            "points or caps, or set front.spacing: adaptive, under which points is the total.",
            ("front", "points"),
        )
    later = ("an objective after the first", study.objectives[1:])
    for section, key, (what, known) in (
        *(("front", key, later) for key in ("caps", "reductions", "within")),
        ("choose", "prices", later),
        *(("choose", key, ("an objective", study.objectives)) for key in ("weights", "budget")),
    ):
        for name in getattr(getattr(study, section), key):
            yield from check_known(name, what, known, (section, key, name))
    for section in ("alternatives", "sensitivity", "stress"):
        rule = getattr(getattr(study, section), "point", None)
        if isinstance(rule, str) and rule != "knee" and not getattr(study.choose, rule):
            yield InputError(f"is {rule}, which needs choose.{rule}.", (section, "point"))
    if not study.network:  # a network's sizes are known only once it is opened
        yield from unknown_in_references(study, study.assets)
        yield from unknown_in_alternatives(study, study.assets)


def unknown_in_references(study: Study, sizes: Collection[str]) -> Iterator[InputError]:
    """Errors for names under `references` that are not among ``sizes``."""
    for label, design in study.references.items():
        for name in design:
            yield from check_known(name, "anything with a size", sizes, ("references", label, name))


def unknown_in_alternatives(study: Study, sizes: Collection[str]) -> Iterator[InputError]:
    """Errors for names in `alternatives.sizes` that are not among ``sizes``."""
    for index, name in enumerate(study.alternatives.sizes if study.alternatives else ()):
        yield from check_known(
            name, "anything with a size", sizes, ("alternatives", "sizes", index)
        )


def _undefined_names(study: Study) -> Iterator[InputError]:
    """Errors for series, weather and technologies that are named but not defined."""
    for key, name in find(study, SeriesName):
        yield from check_known(name, "a number or a name under series", study.series, key)
    for key, series in find(study.series, FromWeather, ("series",)):
        yield from check_known(series.weather, "under weather", study.weather, (*key, "weather"))
    for tech in study.figures.colours:
        known = [*study.technologies, *study.figures.groups]
        yield from check_known(tech, "a technology or group", known, ("figures", "colours", tech))
    for label, sample in study.samples.items():
        for pair in sample.series.items():
            key = ("samples", label, "series", pair[0])
            for end in pair:
                yield from check_known(end, "under series", study.series, key)
    for key, end in find(study.time.extremes, str, ("time", "extremes")):
        yield from check_known(end, "a series that a technology uses", study.used_series, key)
    runs = [name for name, tech in study.technologies.items() if isinstance(tech, Switchable)]
    for index, tech in enumerate(study.time.repeated):
        yield from check_known(tech, "a source or converter", runs, ("time", "repeated", index))


def _group_errors(study: Study) -> Iterator[InputError]:
    """Errors for unknown names in limits, indicators and `sell.price_for`."""
    techs = study.technologies
    flows = [*techs, *(f"{name}.{port}" for name in techs for port in techs[name].ports)]
    limits = list(find(study.limits, Limit, ("limits",)))
    groups: list[tuple[Key, Limit | Indicator]] = [
        *limits,
        *find(study.indicators, Indicator, ("indicators",)),
    ]
    for key, group in groups:
        for name in group.flows or ():
            yield from check_known(name, "a technology or its flow", flows, (*key, "flows", name))
    for key, limit in limits:
        for name in limit.sizes or ():
            yield from check_known(
                name, "anything with a size", study.assets, (*key, "sizes", name)
            )
    for key, market in find(study.technologies, Market, ("technologies",)):
        suppliers = dict(study.flows_at(market.carrier, market.node, +1))
        for name in market.sell.price_for if market.sell else ():
            where = (*key, "sell", "price_for", name)
            yield from check_known(name, f"a supplier of {market.carrier} here", suppliers, where)


def _account_errors(study: Study) -> Iterator[InputError]:
    """Errors for accounts whose name is taken, or that are named but counted nowhere."""
    categories = study.categories
    for category in sorted(set(categories) & set(_RESERVED_ACCOUNTS)):
        message = f'name an impact category "{category}", but that name is taken. Rename it.'
        yield InputError(message, ("technologies",))
    for name in sorted(study.indicators.keys() & {*_RESERVED_ACCOUNTS, *categories}):
        yield InputError("has a name that is taken. Rename it.", ("indicators", name))
    for name in study.lca.normalisation:
        yield from check_known(
            name, "an impact category", categories, ("lca", "normalisation", name)
        )
    for name in study.caps:
        yield from check_known(
            name, "counted anywhere in the study", study.accounts, ("caps", name)
        )
    for name in study.pathway.budgets if study.pathway else ():
        key: Key = ("pathway", "budgets", name)
        yield from check_known(name, "counted anywhere in the study", study.accounts, key)
    for index, name in enumerate(study.objectives):
        key = ("objectives", index)
        yield from check_known(name, "counted anywhere in the study", study.accounts, key)


def _node_errors(study: Study) -> Iterator[InputError]:
    placed = {n: t.node for n, t in study.technologies.items() if not isinstance(t, Line)}
    if any(placed.values()) or len(placed) < len(study.technologies):
        for name in (name for name, node in placed.items() if node is None):
            yield InputError("needs a node, since the study has several.", ("technologies", name))


def _big_m_errors(study: Study) -> Iterator[InputError]:
    """Errors for binary decisions with no finite big-M. A guessed one could cut off the optimum."""
    for name, asset in study.assets.items():
        if study.largest(name) == math.inf and (reason := _needs_maximum(asset)):
            key = ("technologies", *name.split("."), "size")
            yield InputError(f"needs a max, because it has {reason}. The lower, the faster.", key)
    for name, tech in study.technologies.items():
        if isinstance(tech, Market | Storage | Line) and tech.exclusive:
            sizes = [n for n in (name, f"{name}.power") if n in study.assets]
            limited = isinstance(tech, Market) and all(
                t.max is not None for t in tech.trades.values()
            )
            if not limited and all(study.largest(n) == math.inf for n in sizes):
                message = "needs a limit on the power each way. Give size a max."
                yield InputError(message, ("technologies", name, "exclusive"))


def _needs_maximum(asset: Asset) -> str | None:
    """The reason why an asset needs a finite maximum size, if there is one."""
    if asset.is_all_or_nothing:
        return "a minimum, a fixed charge or a cost curve"
    if isinstance(asset, Switchable) and asset.switches and not asset.size.step:
        return "an on/off decision"
    classes = getattr(asset, "part_load", [])
    return "size classes" if len(classes) > 1 or any(c.min_size for c in classes) else None


def _unconnected_carriers(study: Study) -> Iterator[tuple[InputError, bool]]:
    """Each carrier that is only produced or only consumed, and whether a demand goes unmet."""
    techs = study.technologies
    ends = [(name, port) for name, tech in techs.items() for port in tech.ports.values()]
    reported = set()
    for name, port in ends:
        partners = [
            other.carrier
            for owner, other in ends
            if (other.node, other.sign) == (port.node, -port.sign)
            and owner != name
            and getattr(techs[owner], "inflow", 1) != 0  # a store gives back only what it got
        ]
        tech = techs[name]
        passes_on = isinstance(tech, Line | Market | Storage) and len(tech.ports) > 1
        if passes_on:
            partners = [p.carrier for owner, p in ends if owner != name and p.node == port.node]
        if port.carrier not in partners and (name, port.carrier) not in reported:
            reported.add((name, port.carrier))
            fate = "produced but never consumed" if port.sign > 0 else "consumed but never produced"
            fate = "used by nothing else" if passes_on else fate
            where = f" at {port.node}" if port.node else ""
            remedy = suggest(port.carrier, partners, "Check the spelling, or add a market for it.")
            message = f'names "{port.carrier}", which is {fate}{where}. {remedy}'
            fatal = isinstance(tech, Demand) and not tech.is_sized
            yield InputError(message, ("technologies", name, *port.key)), fatal
