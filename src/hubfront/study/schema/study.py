"""The study as a whole."""

import math
from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import Field

from hubfront.study.schema.analysis import Sensitivity, Stress
from hubfront.study.schema.catalogue import Catalogue
from hubfront.study.schema.decisions import Alternatives, Choose
from hubfront.study.schema.economics import Economics
from hubfront.study.schema.fields import (
    File,
    Label,
    Name,
    NonNegative,
    Number,
    SeriesName,
    Strict,
    find,
)
from hubfront.study.schema.figures import FigureSettings
from hubfront.study.schema.groups import Extension, Indicator, Limit, Sample
from hubfront.study.schema.lca import Lca
from hubfront.study.schema.outages import Outage, Reserve
from hubfront.study.schema.pathway import Pathway, follow_paths
from hubfront.study.schema.retirement import as_written, resized, size_in
from hubfront.study.schema.series_kinds import Series
from hubfront.study.schema.settings import FrontSettings, Outputs, SolveSettings, TimeSettings
from hubfront.study.schema.sizing import Asset, Impacts
from hubfront.study.schema.technologies import (
    Demand,
    Market,
    Source,
    Storage,
    Switchable,
    Technology,
    Trade,
)
from hubfront.study.schema.weather import Weather

HOURS_PER_YEAR = 8760
BUILTIN_ACCOUNTS = ("cost", "imports", "grid_dependence")
# The keys that the values of a year's series depend on.
SERIES_KEYS: dict[str, Any] = {
    "weather": True,
    "series": True,
    "units": {"power": True, "currency": True},
    "time": {"year": True, "timezone": True, "step_hours": True},
}


class Units(Strict):
    """The units of every number in the study. Energy is power × hour."""

    power: Literal["W", "kW", "MW", "GW"] = "kW"
    currency: Annotated[str, Field(min_length=1)] = "EUR"
    impacts: dict[Name, str] = {}
    """The unit of each impact category. Default: kg CO2-eq for ghg."""

    @property
    def energy(self) -> str:
        return f"{self.power}h"


class Study(Strict):
    """A hubfront study file."""

    format: Literal[1] = 1
    """The version of this file format."""
    name: Name = "study"
    """Names the folder of the results. Default: the file's name."""
    extends: Annotated[File | None, Field(exclude=True)] = None
    """A study file to build on. The other keys here replace its keys; its `name` is not taken."""
    changes: Annotated[dict[str, Any], Field(exclude=True)] = {}
    """Changes to the study after `extends` has been applied, by dotted keys, as in a scenario."""
    description: str = ""
    """Shown in the report."""
    units: Units = Units()
    economics: Economics = Economics()
    catalogue: Catalogue = Catalogue()
    network: File | None = None
    """A PyPSA network of your own, in place of series and technologies."""
    weather: dict[Name, Weather] = {}
    series: dict[Name, Series] = {}
    technologies: dict[Name, Technology] = {}
    limits: dict[Name, Limit] = {}
    indicators: dict[Name, Indicator] = {}
    outages: dict[Name, Outage] = {}
    reserves: dict[Name, Reserve] = {}
    samples: dict[Name, Sample] = {}
    extensions: list[Extension] = []
    pathway: Pathway | None = None
    caps: dict[Name, Number] = {}
    """The most per year, at every point, of anything that could be an objective."""
    objectives: Annotated[list[Name], Field(min_length=1, max_length=5)] = ["cost"]
    """What to minimise: cost, investment, imports, grid_dependence, an impact or an indicator."""
    front: FrontSettings = FrontSettings()
    references: dict[Name, dict[Label, NonNegative]] = {}
    """Designs to compare with the front, each by its sizes. Other sizes stay as they exist."""
    choose: Choose = Choose()
    alternatives: Alternatives | None = None
    time: TimeSettings = TimeSettings()
    solve: SolveSettings = SolveSettings()
    figures: FigureSettings = FigureSettings()
    outputs: Outputs = Outputs()
    scenarios: dict[Name, dict[str, Any]] = {}
    """Variants to run beside `base`: changes by dotted keys, and `based_on` or `grid`."""
    sensitivity: Sensitivity | None = None
    stress: Stress | None = None
    lca: Lca = Lca()

    @cached_property
    def categories(self) -> list[str]:
        """The impact categories that any technology names."""
        if self.network:
            return [
                name for name in dict.fromkeys([*self.objectives, *self.caps]) if name != "cost"
            ]
        tables: list[dict[str, Any]] = []
        for _, impacts in find(self.technologies, Impacts):
            tables += [impacts.build, impacts.replacement, impacts.operation]
        tables += [trade.impacts for _, trade in find(self.technologies, Trade)]
        return list(dict.fromkeys(category for table in tables for category in table))

    @cached_property
    def accounts(self) -> list[str]:
        """The names of all totals that can be an objective or be capped."""
        names = [*BUILTIN_ACCOUNTS, *self.categories, *self.indicators]
        return names + ["investment"] * ("investment" not in names)

    @cached_property
    def outlay(self) -> str:
        """The name of the investment account. It gets a colon if the study uses the plain name."""
        return (
            "investment:" if "investment" in (*self.categories, *self.indicators) else "investment"
        )

    @property
    def steering(self) -> set[str]:
        """The accounts that affect the optimum: the objectives, the caps and the budgets."""
        return {*self.objectives, *self.caps, *(self.pathway.budgets if self.pathway else ())}

    @property
    def baseline(self) -> str | None:
        """The reference that NPV, IRR and payback are against, if the study has any reference."""
        named = self.economics.baseline
        return named if named in self.references else next(iter(self.references), None)

    @cached_property
    def assets(self) -> dict[str, Asset]:
        """Everything that has a size, by the name of that size."""
        assets: dict[str, Asset] = {}
        for name, tech in self.technologies.items():
            if tech.is_sized or not isinstance(tech, Demand | Market):
                assets[name] = tech
            if isinstance(tech, Storage) and tech.power:
                assets[f"{name}.power"] = tech.power
        return assets

    @cached_property
    def used_series(self) -> list[str]:
        """The series that the model uses. With extensions that is all, since they may read any."""
        parts = [self.technologies, self.limits, self.indicators, self.outages, self.reserves]
        named = {str(name) for _, name in find(parts, SeriesName)}
        return sorted(self.series if self.extensions else named)

    @property
    def stages(self) -> list["Study"]:
        """The study as it is in each stage of its pathway; or without one, itself."""
        return [self.in_year(year) for year in self.pathway.years] if self.pathway else [self]

    def in_year(self, year: int) -> "Study":
        """A study of one year of the pathway, without the existing plant that is gone."""
        assert self.pathway is not None
        data = self.model_dump(
            mode="json", exclude={"pathway", "scenarios", "sensitivity", "stress"}
        )
        follow_paths(data, self.pathway.paths, year)
        # The slice for preparing series has no technologies.
        assets = self.assets if "technologies" in data else {}
        sizes = {name: size_in(year, name, asset, self.pathway) for name, asset in assets.items()}
        for name in (name for name in sizes if sizes[name]):
            technology, _, part = name.partition(".")
            block = data["technologies"][technology]
            block = block[part] if part else block
            block["size"] = as_written(block["size"], sizes[name]) | {"unit": self.size_unit(name)}
        study = self.derived(data)
        if not any(sizes.values()):
            return study
        return study.model_copy(update={"technologies": resized(study.technologies, sizes)})

    def derived(self, data: dict[str, Any]) -> "Study":
        """The study of ``data``, an edited dump of this one. A slice gives a slice again."""
        study = Study.model_validate(data)
        is_whole = vars(self).keys() >= Study.model_fields.keys()
        return study if is_whole else study.restricted(self.selection)

    def flows_at(self, carrier: str, node: str | None, sign: int) -> list[tuple[str, str]]:
        """Each technology and port that supplies a carrier there (+1), or draws it (−1)."""
        return [
            (name, label)
            for name, tech in self.technologies.items()
            for label, port in tech.ports.items()
            if (port.carrier, port.node, port.sign) == (carrier, node, sign)
        ]

    def metered(self, market: Market) -> list[str]:
        """The technologies whose output a market credits by net metering."""
        rules = market.sell and market.sell.net_metering
        if rules and rules.sizes is not None:
            return rules.sizes
        suppliers = self.flows_at(market.carrier, market.node, +1)
        return [n for n, _ in suppliers if rules and isinstance(self.technologies[n], Source)]

    @property
    def metered_up_to_a_size(self) -> set[str]:
        """The technologies whose size as built counts against a limit of net metering."""
        markets = [tech for tech in self.technologies.values() if isinstance(tech, Market)]
        return {
            name
            for market in markets
            if (rules := market.sell and market.sell.net_metering) and rules.max is not None
            for name in self.metered(market)
        }

    def critical(self, outage: Outage) -> dict[str, float | str]:
        """By demand, the share that must be served in an outage."""
        demands = [name for name, tech in self.technologies.items() if isinstance(tech, Demand)]
        return dict.fromkeys(demands, 1.0) if outage.critical is None else outage.critical

    def holders(self, reserve: Reserve) -> list[tuple[str, str]]:
        """Each technology and port that may hold a reserve."""
        (port,) = self.technologies[next(iter(reserve.covers))].ports.values()
        suppliers, techs = self.flows_at(port.carrier, port.node, +1), self.technologies
        plant = [n for n, tech in techs.items() if isinstance(tech, Switchable | Storage)]
        allowed = {*plant} - {*reserve.covers} if reserve.by is None else {*reserve.by}
        return [(name, label) for name, label in suppliers if name in allowed]

    def size_unit(self, name: str) -> str:
        """The unit of an asset's size, such as kW, kWh or m²."""
        asset = self.assets[name]
        usual = self.units.energy if isinstance(asset, Storage) else self.units.power
        return asset.size.unit or ("units" if isinstance(asset, Demand) else usual)

    def largest(self, name: str) -> float:
        """The largest that a size can be, by its own maximum, its curves and the shared limits."""
        assets = self.assets
        size, curve = assets[name].size, assets[name].cost.curve
        ceilings = [size.largest, size.existing + curve[-1].up_to if curve else math.inf]
        if classes := getattr(assets[name], "part_load", None):
            ceilings.append(max(size.existing, *(c.max_size or math.inf for c in classes)))
        for limit in self.limits.values():
            weights = limit.sizes or {}
            if limit.max is not None and weights.get(name, 0) > 0:
                others = sum(
                    w * (assets[other].size.existing if w >= 0 else assets[other].size.largest)
                    for other, w in weights.items()
                    if other != name
                )
                ceilings.append(max(size.existing, (limit.max - others) / weights[name]))
        largest = min(ceilings)
        if size.step and largest < math.inf:
            return size.existing + size.step * math.floor(
                (largest - size.existing) / size.step + 1e-9
            )
        return largest

    def unit_of(self, account: str) -> str:
        """The unit of an account's total, with "/a" if it accrues over a year."""
        if account == "grid_dependence":
            return "share"
        if self.network:  # its snapshot weightings need not add up to a year
            usual = {"cost": self.units.currency, "co2_emissions": "t CO2"}
            return (usual | self.units.impacts).get(account, "1")
        if account == "investment" == self.outlay:
            return self.units.currency
        known = {"cost": self.units.currency, "imports": self.units.energy, "ghg": "kg CO2-eq"}
        known |= {name: spec.unit or self.units.energy for name, spec in self.indicators.items()}
        return (known | self.units.impacts).get(account, "1") + ("" if self.pathway else "/a")
