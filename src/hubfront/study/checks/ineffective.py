"""Keys that the schema accepts, but that have no effect in the study as it stands.

Each gets a warning and no refusal, since a scenario may give it an effect, and since released
studies must keep running. `tests/invariance/keys.py` looks for keys that are missing here.
"""

from collections.abc import Iterator
from functools import reduce
from typing import Any, NamedTuple

from hubfront.errors import InputError, Key
from hubfront.study.derived.replacements import replacement_years
from hubfront.study.schema.sizing import Asset
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Demand, Line, Market, Storage, Switchable

_OF_INVESTMENT = ("cost.tax_credit", "cost.depreciation", "cost.discount_rate", "cost.learning")
_INVESTMENT = ("cost.invest", "cost.fixed", "cost.curve", "cost.scaling")
_BUILD_IMPACTS = ("impacts.build", "impacts.replacement", "impacts.replacement_years")
_ON_OFF = ("commitment.min_up_hours", "commitment.min_down_hours", "commitment.start_cost")


class NoEffect(NamedTuple):
    """If ``applies`` is true, the dotted ``keys`` of a block have no effect, for ``reason``."""

    applies: object
    keys: tuple[str, ...]
    reason: str


def ineffective_keys(study: Study) -> Iterator[InputError]:
    """Warnings for keys that have no effect. In a pathway, a key must have none in any stage."""
    first, *later = (dict(_ineffective(stage, study)) for stage in study.stages)
    by_reason: dict[tuple[Key, str], list[str]] = {}
    for (block, key), reason in first.items():
        if all((block, key) in stage for stage in later):
            by_reason.setdefault((block, reason), []).append(key)
    for (block, reason), keys in by_reason.items():
        if len(keys) == 1:
            yield InputError(f"has no effect {reason}", (*block, *keys[0].split(".")))
        else:
            listed = f"{', '.join(keys[:-1])} and {keys[-1]}"
            yield InputError(f"has {listed}, which have no effect {reason}", block)


def _ineffective(stage: Study, study: Study) -> Iterator[tuple[tuple[Key, str], str]]:
    for place, block, rules in _blocks(stage, study):
        reported = set()
        for rule in rules:
            for key in rule.keys if rule.applies else ():
                if key not in reported and _is_set(block, key):
                    reported.add(key)
                    yield (place, key), rule.reason


def _is_set(block: Any, key: str) -> bool:
    """Whether a dotted key of a block differs from its default."""
    *parents, last = key.split(".")
    parent = reduce(lambda outer, name: getattr(outer, name, None), parents, block)
    field = type(parent).model_fields.get(last) if parent is not None else None
    return field is not None and getattr(parent, last) != field.default


def _blocks(stage: Study, study: Study) -> Iterator[tuple[Key, Any, list[NoEffect]]]:
    """Each block to check, with its key and the rules that may apply to it."""
    for name, tech in stage.technologies.items():
        if tech.size.max == 0:  # the usual way for a scenario to rule a technology out
            continue
        yield (
            ("technologies", name),
            tech,
            [*_asset_rules(tech, study), *_operation_rules(tech, stage)],
        )
        if isinstance(tech, Storage) and tech.power:
            yield ("technologies", name, "power"), tech.power, [*_asset_rules(tech.power, study)]
    for name, outage in stage.outages.items():
        reason = "without survive_hours or lost_load. Survival is found from every hour."
        yield ("outages", name), outage, [NoEffect(not outage.durations, ("starts",), reason)]


def _asset_rules(asset: Asset, study: Study) -> Iterator[NoEffect]:
    cost, economics, pathway = asset.cost, study.economics, study.pathway
    yield NoEffect(not pathway, ("cost.learning", "build_year"), "outside a pathway.")
    yield NoEffect(
        not (pathway or economics.levelise),
        ("degradation", "degrading"),
        "without a pathway or economics.levelise.",
    )
    yield NoEffect(
        not pathway and not isinstance(asset, Switchable | Storage),
        ("degradation",),
        "here, since economics.levelise acts on sources, converters and stored energy alone.",
    )
    yield NoEffect(not asset.degradation, ("degrading",), "without degradation.")
    yield NoEffect(
        not economics.project_years,
        ("cost.replacement",),
        "without economics.project_years. Without those, each lifetime is paid for in full.",
    )
    is_replaced = bool(replacement_years(economics, asset))
    yield NoEffect(
        not (is_replaced and asset.size.existing and cost.has_investment),
        ("cost.replace_existing",),
        "unless an existing size with an investment falls due within economics.project_years.",
    )
    yield NoEffect(
        not cost.has_investment,
        ("cost.fixed_om", "cost.replacement", "cost.replace_in", "cost.rebate", *_OF_INVESTMENT),
        "without an investment to refer to. Add cost.invest.",
    )
    if asset.like:  # the catalogue may have set the keys below
        return
    yield NoEffect(
        isinstance(asset, Demand | Market) and not asset.is_sized,
        ("lifetime", "degradation", "build_year", *_BUILD_IMPACTS),
        "without a size.",
    )
    # Unless it ends within the project, the lifetime of existing plant is harmless information.
    yield NoEffect(
        is_replaced and not (cost.has_investment or asset.degradation or asset.size.can_grow),
        ("lifetime",),
        "without cost.invest and cost.replace_existing, though it ends within the project.",
    )
    is_renewed = pathway and asset.lifetime and not asset.size.fixed
    is_switched = isinstance(asset, Switchable) and asset.switches
    yield NoEffect(
        not (asset.size.can_grow or is_renewed),
        (
            *(() if cost.fixed_om or is_replaced else _INVESTMENT),
            *(*_OF_INVESTMENT, "cost.rebate", *_BUILD_IMPACTS, "size.min"),
            *(() if is_switched else ("size.step",)),
        ),
        "on a size that exists already. To count what a given size costs to build, leave the size "
        "open and give it under references.",
    )
    renewal = asset.impacts.replacement_years
    yield NoEffect(
        not asset.impacts.replacement,
        ("impacts.replacement_years",),
        "without impacts.replacement.",
    )
    yield NoEffect(
        renewal and renewal >= (asset.lifetime or 0),
        ("impacts.replacement",),
        "where replacement_years is no shorter than the lifetime.",
    )


def _operation_rules(tech: Asset, study: Study) -> Iterator[NoEffect]:
    if isinstance(tech, Switchable):
        reason = "without min_load, since the unit then idles at 0 and never starts or stops."
        yield NoEffect(not tech.switches, _ON_OFF, reason)
    if isinstance(tech, Storage):
        reason = "on a storage that is not chargeable."
        yield NoEffect(not tech.chargeable, ("charge_efficiency", "exclusive"), reason)
    if isinstance(tech, Line):
        yield NoEffect(tech.one_way, ("exclusive",), "on a line that is one_way.")
    if isinstance(tech, Market):
        yield NoEffect(len(tech.trades) < 2, ("exclusive",), "without both buy and sell.")
        reason = "without a source of this carrier here, whose output it could credit."
        yield NoEffect(not study.metered(tech), ("sell.net_metering",), reason)
