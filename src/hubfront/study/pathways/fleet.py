"""All vintages that a pathway may have, and which of them stand in each stage."""

import math
from functools import cached_property
from typing import Any

from hubfront.study.pathways.closures import Closure, ceilings, close
from hubfront.study.pathways.vintages import Vintage
from hubfront.study.pathways.wear import altered
from hubfront.study.schema.economics import StageEconomics
from hubfront.study.schema.groups import Indicator
from hubfront.study.schema.retirement import resized
from hubfront.study.schema.sizing import Cost, Impacts, Piece, Size
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Converter, Demand

# The items of the ledger that end when plant closes. Its investment and build impacts are sunk.
_WHILE_STANDING = ("fixed_om", "replacement")


class Fleet:
    """The vintages of a pathway: what exists, what each stage may add, and what closes."""

    def __init__(self, study: Study) -> None:
        assert study.pathway is not None
        self.study, self.pathway = study, study.pathway
        self._years: dict[int, Study] = {}
        self._standing: dict[int, list[Vintage]] = {}
        self.closures: dict[int, Closure] = {}
        names = [name for name in study.assets if self.ages(name)]
        standing = [self._existing(name) for name in names if study.assets[name].size.existing]
        built = list(standing)
        for year in self.pathway.years:
            before = self.in_year(max(year - self.pathway.years_per_stage, self.pathway.start))
            older = [vintage for vintage in standing if vintage.exists_in(year)]
            self.closures[year] = close(older, year, before, self.in_year(year), self.ages)
            self._standing[year] = self.closures[year].standing
            added = [vintage for name in names if (vintage := self._added(name, year))]
            self._standing[year] = standing = [*self._standing[year], *added]
            built += added
        self.vintages = sorted(built, key=lambda vintage: names.index(vintage.asset))
        """All vintages at their size when built, without remainders."""
        remainders = [v for stage in self._standing.values() for v in stage if v.since]
        self.by_name = {vintage.name: vintage for vintage in [*self.vintages, *remainders]}
        """The vintages, and their remainders after each closure."""

    def in_year(self, year: int) -> Study:
        """The study in one year of the pathway, cached."""
        if year not in self._years:
            self._years[year] = self.study.in_year(year)
        return self._years[year]

    def economics(self, year: int) -> StageEconomics:
        """The economics of the stage that starts in ``year``."""
        changes = {"levelise": False, "years": self.pathway.worths(year)}
        return StageEconomics.model_validate(self.study.economics.model_dump() | changes)

    @property
    def steering(self) -> list[str]:
        """The accounts that each stage must count, since the pathway minimises or caps them."""
        return list(dict.fromkeys([*self.study.objectives, *sorted(self.study.steering)]))

    def ages(self, name: str) -> bool:
        """Whether a size has vintages. One that never degrades or retires is free in each stage."""
        assets = self.study.assets
        return any(
            assets[part].lifetime or assets[part].degradation or part in self._forced_to_close
            for part in (name, name.split(".")[0])
        )

    def alive(self, name: str, year: int) -> list[Vintage]:
        """The vintages of a size that stand in a stage, or what remains of them."""
        return [vintage for vintage in self._standing[year] if vintage.asset == name]

    def is_booked(self, name: str, item: str, year: int) -> bool:
        """Whether an item of the ledger of `investments` counts in a stage."""
        if (vintage := self.by_name.get(name)) is None:
            return False
        if item in _WHILE_STANDING:
            return any(name == standing.name for standing in self._standing[year])
        return not vintage.since and vintage.exists_in(year)

    def largest(self, name: str, year: int) -> float:
        """The most that a stage can add to a size with vintages, or can have of any other size."""
        now = self.in_year(year)
        certain = {
            asset: sum(v.size.existing * v.size_share(year) for v in self.alive(asset, year))
            for asset in self.study.assets
            if self.ages(asset)
        }

        def largest_given(existing: dict[str, float], **changes: Any) -> float:
            technologies = resized(
                now.technologies, {n: {"existing": s} for n, s in existing.items()}
            )
            if changes:
                technologies[name] = altered(technologies[name], **changes)
            return altered(now, technologies=technologies).largest(name)

        if not certain.get(name):
            return largest_given(certain)
        # Size classes limit the new unit alone. All other limits count the standing plant too.
        no_classes: dict[str, Any] = (
            {"part_load": []} if isinstance(now.assets[name], Converter) else {}
        )
        room = largest_given(certain, **no_classes) - certain[name]
        room = room if room > 1e-9 * certain[name] else 0
        return min(room, largest_given(certain | {name: 0}))

    def investments(self) -> Study:
        """A study in which each vintage is an idle technology with only its size and its costs.

        Each remainder is one too, to pay its fixed O&M, and so is each switch of a closure.
        """
        technologies = {name: self._investment(v) for name, v in self.by_name.items()}
        for closure in self.closures.values():
            technologies |= dict.fromkeys(closure.switches, _idle(size=Size(max=1, step=1)))
        return Study.model_construct(
            units=self.study.units,
            # Fixed O&M is escalated in the stage in which it is booked, not here.
            economics=altered(self.study.economics, om_escalation=0, levelise=False),
            indicators={"investment": Indicator()} if self.study.outlay != "investment" else {},
            objectives=self.steering,
            technologies=technologies,
        )

    def _investment(self, vintage: Vintage) -> Demand:
        spec, years = vintage.spec, max(0, vintage.build_year - self.pathway.start)
        cost = _after_learning(spec.cost, math.exp(-spec.cost.learning * years))
        if vintage.since and not cost.fixed_om:
            cost = Cost()
        elif vintage.is_existing and cost.curve:  # existing plant may be beyond the curve's end
            last = altered(cost.curve[-1], up_to=max(cost.curve[-1].up_to, vintage.size.largest))
            cost = altered(cost, curve=[*cost.curve[:-1], last])
        return _idle(
            size=altered(vintage.size, unit=self.study.size_unit(vintage.asset)),
            cost=cost,
            lifetime=spec.lifetime,
            impacts=Impacts() if vintage.is_existing else altered(spec.impacts, operation={}),
        )

    @cached_property
    def _forced_to_close(self) -> set[str]:
        """The existing sizes that exceed a later ceiling. They need vintages in order to close."""
        names: set[str] = set()
        for now in map(self.in_year, self.pathway.years[1:]):
            for weights, most in ceilings(now).values():
                existing = {n: w * now.assets[n].size.existing for n, w in weights.items()}
                if sum(existing.values()) > most * (1 + 1e-9):
                    names |= {name for name, size in existing.items() if size}
        paths = self.pathway.paths
        return {
            name
            for name in names
            if not any(f"technologies.{name}.{key}" in paths for key in ("size", "size.existing"))
        }

    def _existing(self, name: str) -> Vintage:
        asset = self.study.assets[name]
        built, size = asset.build_year or self.pathway.start, asset.size.existing
        spec = self.in_year(built).assets[name]
        return Vintage(name, built, True, spec, Size(existing=size, max=size))

    def _added(self, name: str, year: int) -> Vintage | None:
        """The vintage that a stage may add to a size, or None if it can add nothing."""
        spec, most = self.in_year(year).assets[name], self.largest(name, year)
        unpriceable = not spec.lifetime and (spec.cost.has_investment or spec.impacts.build)
        if most <= 0 or most * (1 + 1e-9) < spec.size.min or spec.size.fixed or unpriceable:
            return None
        size = altered(spec.size, existing=0, max=most if most < math.inf else None)
        return Vintage(name, year, False, spec, size)


def _idle(**keys: Any) -> Demand:
    """A technology with no flow, which only carries a size and its costs."""
    return Demand.model_construct(kind="demand", carrier="nothing", profile=0, **keys)


def _after_learning(cost: Cost, factor: float) -> Cost:
    """The cost with its investment times the learning ``factor``, and no variable cost."""

    def cheaper(part: Cost | Piece) -> dict[str, float]:
        return {key: factor * getattr(part, key) for key in ("invest", "fixed")}

    curve = [piece.model_copy(update=cheaper(piece)) for piece in cost.curve]
    return cost.model_copy(update=cheaper(cost) | {"curve": curve, "variable": 0.0})
