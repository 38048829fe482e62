"""The study as a whole."""

from typing import Annotated, Any, Literal

from pydantic import Field

from hubfront.study.fields import Name, Number, Strict, find
from hubfront.study.series import Series, Weather
from hubfront.study.settings import FigureSettings, FrontSettings, SolveSettings, TimeSettings
from hubfront.study.sizing import Impacts
from hubfront.study.technologies import Technology, Trade

HOURS_PER_YEAR = 8760
BUILTIN_ACCOUNTS = ("cost", "imports")


class Units(Strict):
    """The units of every number in the study. Energy is power × hour."""

    power: Literal["W", "kW", "MW", "GW"] = "kW"
    currency: Annotated[str, Field(min_length=1)] = "EUR"
    impacts: dict[Name, str] = {}
    """The unit of each impact category. Default: kg CO2-eq for ghg."""

    @property
    def energy(self) -> str:
        return f"{self.power}h"


class Economics(Strict):
    """How investment becomes a cost per year."""

    discount_rate: Annotated[Number, Field(ge=0, lt=1)] = 0.07
    """Per year: 0.07 is 7 %."""


class Study(Strict):
    """A hubfront study file."""

    format: Literal[1] = 1
    """The version of this file format."""
    name: Name = "study"
    """Names the folder of the results. Default: the file's name."""
    description: str = ""
    """Shown in the report."""
    units: Units = Units()
    economics: Economics = Economics()
    weather: dict[Name, Weather] = {}
    series: dict[Name, Series] = {}
    technologies: dict[Name, Technology] = {}
    objectives: Annotated[list[Name], Field(min_length=1, max_length=2)] = ["cost"]
    """What to minimise: cost, imports or any impact category."""
    front: FrontSettings = FrontSettings()
    time: TimeSettings = TimeSettings()
    solve: SolveSettings = SolveSettings()
    figures: FigureSettings = FigureSettings()
    scenarios: dict[Name, dict[str, Any]] = {}
    """Variants to run beside `base`: each sets values by their dotted keys."""

    @property
    def categories(self) -> list[str]:
        """The impact categories that any technology names."""
        tables: list[dict[str, Any]] = []
        for _, impacts in find(self.technologies, Impacts):
            tables += [impacts.build, impacts.operation]
        tables += [trade.impacts for _, trade in find(self.technologies, Trade)]
        return list(dict.fromkeys(category for table in tables for category in table))

    @property
    def accounts(self) -> list[str]:
        return [*BUILTIN_ACCOUNTS, *self.categories]

    def unit_of(self, account: str) -> str:
        """The unit of an account's total over one year."""
        known = {"cost": self.units.currency, "imports": self.units.energy, "ghg": "kg CO2-eq"}
        return (known | self.units.impacts).get(account, "")
