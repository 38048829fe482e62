"""One stage of a pathway as an ordinary study, whose technologies are its units.

Vintages that run alike are pooled into one unit, which changes no optimum. *Aggregation* pools the
others too (Bornemann Eqs. 7 and 11). A stage pays no investment: links tie its sizes to vintages.
"""

import math
from dataclasses import dataclass, field
from typing import Any, Literal

from hubfront.study.pathways.fleet import Fleet
from hubfront.study.pathways.splitting import with_units_named
from hubfront.study.pathways.vintages import Vintage, asset_of
from hubfront.study.pathways.wear import Wear, altered
from hubfront.study.schema.sizing import Asset, Cost, Impacts, Size
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Converter, Market, Source, Storage, Switchable

# Whether a technology's vintages are pooled with mean ratios, with the best ones, or not at all.
Aggregation = Literal["mean", "best"] | None
# The keys that a unit keeps from its build year. All others take the values of the stage.
BUILT_IN = (
    *("inputs", "outputs", "part_load", "commitment", "efficiency", "hours_to_fill"),
    *("charge_efficiency", "discharge_efficiency", "loss_per_hour", "min_level", "max_level"),
)


@dataclass(frozen=True)
class Link:
    """A constraint: Σ the stage's ``sizes`` = Σ factor × size, over the ``vintages``."""

    sizes: list[str]
    vintages: dict[str, float]


@dataclass
class Stage:
    """The study of the stage that starts in ``year``, and the links from its sizes to vintages."""

    fleet: Fleet
    year: int
    aggregation: Aggregation = None
    links: list[Link] = field(default_factory=list)
    wear: Wear = field(default_factory=Wear)
    study: Study = field(init=False)

    def __post_init__(self) -> None:
        self._now = now = self.fleet.in_year(self.year)
        self._by_nameplate = now.metered_up_to_a_size
        self._dumps: dict[str, Any] = {}
        units = {unit: spec for name in now.technologies for unit, spec in self._units(name)}
        split = altered(
            now,
            technologies=units | self._dumps,
            # Limits on sizes apply to the vintages, and so belong to the whole pathway.
            limits={name: limit for name, limit in now.limits.items() if limit.flows},
            economics=self.fleet.economics(self.year),
            objectives=self.fleet.steering,
            caps={},
        )
        self.study = with_units_named(split)

    def _units(self, name: str) -> list[tuple[str, Any]]:
        """The name and keys of each unit that a technology has in this stage."""
        spec = self._now.technologies[name]
        if name not in self._now.assets:
            return [(name, spec)]
        if self.fleet.ages(name):
            groups = self._groups(name)
            labels = [name] if len(groups) == 1 else [group[0].label for _, group in groups]
            units = [
                (label, self._linked([label], unit_spec, group))
                for label, (unit_spec, group) in zip(labels, groups, strict=True)
            ]
        else:
            units = [(name, self._free(name, spec))]
        if isinstance(spec, Storage) and spec.power:
            if self.fleet.ages(key := f"{name}.power"):
                sizes = [f"{label}.power" for label, _ in units]
                power = self._linked(sizes, spec.power, self.fleet.alive(key, self.year))
            else:
                power = self._free(key, spec.power)
            units = [(label, altered(unit, power=power)) for label, unit in units]
        return units

    def _free(self, name: str, asset: Asset) -> Any:
        """An asset without vintages, whose size is chosen anew in this stage."""
        return altered(
            asset, size=altered(asset.size, max=_finite(self.fleet.largest(name, self.year)))
        )

    def _linked(self, sizes: list[str], asset: Asset, group: list[Vintage]) -> Any:
        """Link ``sizes`` to a group of vintages, and return the asset with running costs only."""
        factors = {vintage.name: self._factor(vintage, asset) for vintage in group}
        self.links.append(Link(sizes, factors))
        existing = sum(factors[v.name] * v.size.existing for v in group)
        most = min(sum(factors[v.name] * v.size.largest for v in group), asset.size.largest)
        size = Size(
            existing=existing if len(sizes) == 1 else 0,
            max=_finite(max(most, existing)),
            unit=self._now.size_unit(asset_of(sizes[0])),
        )
        if isinstance(asset, Switchable) and asset.switches:
            offsets = any(curve.has_offsets for curve in getattr(asset, "part_load", []))
            first = group[0]
            least = (first.size if first.since else first.spec.size).min if offsets else 0
            size = altered(size, step=first.spec.size.step, min=least)
        return altered(
            asset,
            size=size,
            cost=Cost.model_construct(variable=asset.cost.variable),
            impacts=Impacts.model_construct(operation=asset.impacts.operation),
            lifetime=None,
        )

    def _factor(self, vintage: Vintage, unit: Asset) -> float:
        """The share of a vintage's size when new that counts in this stage."""
        smaller = self._wears_as_size(vintage, unit)
        return vintage.performance(self.year) if smaller else vintage.size_share(self.year)

    def _wears_as_size(self, vintage: Vintage, unit: Asset) -> bool:
        by_nameplate = vintage.asset in self._by_nameplate
        return isinstance(unit, Source) and unit.wears_as_size and not by_nameplate

    def _groups(self, name: str) -> list[tuple[Any, list[Vintage]]]:
        """Each unit's technical keys, and the vintages that are pooled in that unit."""
        spec, alive = self._now.technologies[name], self.fleet.alive(name, self.year)
        if not alive:
            return [(_without_on_off_rules(spec), [])]
        if self.aggregation and self._may_aggregate(name):
            return [(self._aggregated(name, alive), alive)]
        groups: list[tuple[Any, list[Vintage]]] = []
        for vintage in alive:
            aged = self._aged(spec, vintage)
            curves = getattr(aged, "part_load", [])
            alone = getattr(aged, "switches", False) or any(
                c.min_size or c.max_size for c in curves
            )
            alike = [group for other, group in groups if other == aged and not alone]
            if alike and len(curves) < 2:
                alike[0].append(vintage)
            else:
                groups.append((aged, [vintage]))
        return groups

    def _aged(self, spec: Any, vintage: Vintage) -> Any:
        """The stage's technology, with a vintage's keys from its build year and its degradation."""
        kept = {key: getattr(vintage.spec, key) for key in BUILT_IN if hasattr(spec, key)}
        spec = altered(spec, **kept)
        if self._wears_as_size(vintage, spec):
            return spec
        return self.wear.of(spec, vintage.performance(self.year))

    def _may_aggregate(self, name: str) -> bool:
        """Whether a technology's vintages can be pooled without making the lower bound invalid.

        They cannot if a limit, an indicator or an extension may count a flow that pooling changes.
        """
        now = self._now
        groups = [*now.limits.values(), *now.indicators.values()]
        counted = any(key.startswith(f"{name}.") for g in groups for key in g.flows or ())  # type: ignore[attr-defined]
        spec = now.technologies[name]
        if isinstance(spec, Source) and (spec.full_load_hours or name in self._by_nameplate):
            return False  # the rule uses the size as built, but the yield uses the degraded size
        plain = isinstance(spec, Switchable) and not getattr(spec, "part_load", None)
        return plain and not counted and not now.extensions

    def _aggregated(self, name: str, alive: list[Vintage]) -> Any:
        """One unit for all vintages, without on/off rules, and with their mean or best ratios.

        With the best ratios, markets are added to dump the surplus that a real unit would not have.
        """
        spec = _without_on_off_rules(self._now.technologies[name])
        if isinstance(spec, Source) and any(getattr(v.spec, "switches", False) for v in alive):
            return altered(spec, must_take=False)  # an older unit may still switch off
        if not isinstance(spec, Converter):
            return spec
        factors = [self._per_rated(vintage) for vintage in alive]
        sides: dict[str, dict[str, Any]] = {"inputs": {}, "outputs": {}}
        for side, best in (("inputs", min), ("outputs", max)):
            for carrier, ratio in getattr(spec, side).items():
                values = [ratios[carrier] for ratios in factors]
                mean = (values[0] + values[-1]) / 2
                factor = best(values) if self.aggregation == "best" else mean
                sides[side][carrier] = self.wear.times(
                    ratio if isinstance(ratio, str) else 1, factor
                )
                if self.aggregation == "best" and not math.isclose(min(values), max(values)):
                    for part in spec.mix.get(carrier, [carrier]):
                        dump: Any = {
                            "kind": "market",
                            "carrier": part,
                            "node": spec.node,
                            "sell": {},
                        }
                        self._dumps[f"(dump of {part} at {spec.node})"] = Market.model_validate(
                            dump
                        )
        return altered(spec, **sides)

    def _per_rated(self, vintage: Vintage) -> dict[str, float]:
        """A vintage's ratios per unit of its rated flow. For a series, the factor on the series."""
        spec = vintage.spec
        assert isinstance(spec, Converter)
        wear = spec.wear(vintage.performance(self.year))
        ratios = {
            carrier: wear[carrier] * (1 if isinstance(ratio, str) else ratio)
            for carrier, ratio in (spec.inputs | spec.outputs).items()
        }
        return {carrier: ratio / ratios[spec.rated] for carrier, ratio in ratios.items()}


def _finite(size: float) -> float | None:
    return size if size < math.inf else None


def _without_on_off_rules(spec: Any) -> Any:
    """A source or converter without commitment rules and part-load curves."""
    if not isinstance(spec, Switchable):
        return spec
    if isinstance(spec, Source):
        return altered(spec, commitment=None, must_take=spec.must_take and not spec.switches)
    return altered(spec, commitment=None, part_load=[])
