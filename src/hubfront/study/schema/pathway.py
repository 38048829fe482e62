"""Schema of a pathway, and the numbers that follow a path over its years."""

import re
from bisect import bisect_right
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from hubfront.study.schema.fields import Count, Name, Number, Strict, Year, refuse

# The sections whose numbers may change from stage to stage.
CHANGING = (
    "weather",
    "series",
    "technologies",
    "limits",
    "indicators",
    "outages",
    "reserves",
    "caps",
)
BOUNDS = ("aggregation", "relaxation", "decomposition", "branch_and_cut")
Bound = Literal["aggregation", "relaxation", "decomposition", "branch_and_cut"]


class Pathway(Strict):
    """Investment in stages. Objectives are then totals over all years."""

    start: Year
    stages: Annotated[Count, Field(le=50)]
    years_per_stage: Count
    discount_rate: Annotated[Number, Field(ge=0, lt=1)] = 0
    """Discounts each year's cost to the start. Annuities use `economics.discount_rate`."""
    foresight: Literal["perfect", "myopic"] = "perfect"
    """If myopic, each stage builds what is best for itself alone."""
    budgets: dict[Name, Number] = {}
    """The most in total, over all years, of anything that could be an objective."""
    bounds: list[Bound] = list(BOUNDS)  # type: ignore[arg-type]
    """The lower bounds to try until the gap is met. `relaxation` is always among them."""
    paths: dict[str, dict[int, Number]] = {}
    """Filled in from each `{year: value}` that stands in place of a number."""

    @property
    def years(self) -> list[int]:
        """The first year of each stage, which stands for all of its years."""
        return [self.start + stage * self.years_per_stage for stage in range(self.stages)]

    def worths(self, year: int) -> dict[int, float]:
        """The discount factor of each year of a stage, by that year's number from 1."""
        first = year - self.start
        return {
            n + 1: (1 + self.discount_rate) ** -n
            for n in range(first, first + self.years_per_stage)
        }

    def weight(self, account: str, year: int) -> float:
        """How much a stage's amount per year counts in the total."""
        if account == "grid_dependence":
            return 1 / self.stages
        return sum(self.worths(year).values()) if account == "cost" else self.years_per_stage

    @model_validator(mode="after")
    def _myopic_has_no_budget(self) -> Self:
        if self.foresight == "myopic" and self.budgets:
            refuse("need foresight. Give a myopic pathway `caps` per stage.", "budgets")
        return self


def is_path(value: Any) -> bool:
    """Whether a value is a path over the years: `{year: number, ...}`."""
    return (
        isinstance(value, dict)
        and bool(value)
        and all(re.fullmatch(r"(19|2[012])\d\d", str(year)) for year in value)
        and all(type(number) in (int, float) for number in value.values())
    )


def value_in(path: dict[int, float], year: int) -> float:
    """A path's value in a year: linear between the years given, and constant beyond them."""
    years = sorted(path)
    after = bisect_right(years, year)
    if after in (0, len(years)):
        return path[years[max(after - 1, 0)]]
    early, late = years[after - 1], years[after]
    return path[early] + (path[late] - path[early]) * (year - early) / (late - early)


def lift_paths(data: dict[str, Any]) -> dict[str, Any]:
    """A study's data with its paths under `pathway.paths`, and their first values in place."""
    pathway = data.get("pathway")
    if not isinstance(pathway, dict) or type(pathway.get("start")) is not int:
        return data
    paths = {}

    def lifted(value: Any, key: str) -> Any:
        if is_path(value):
            paths[key] = {int(year): number for year, number in value.items()}
            return value_in(paths[key], pathway["start"])
        if isinstance(value, list):
            return [lifted(item, f"{key}.{index}") for index, item in enumerate(value)]
        if isinstance(value, dict):
            return {part: lifted(item, f"{key}.{part}") for part, item in value.items()}
        return value

    plain = {section: lifted(data[section], section) for section in CHANGING if section in data}
    if "paths" in pathway:
        refuse(
            "is filled in by hubfront. Write each path in place of its number.", "pathway", "paths"
        )
    return data | plain | {"pathway": pathway | {"paths": paths}}


def follow_paths(data: dict[str, Any], paths: dict[str, dict[int, float]], year: int) -> None:
    """Set a resolved study's numbers to those of one year."""
    for key, path in paths.items():
        *parents, last = key.split(".")
        node: Any = data
        for part in parents:
            node = _listed(node, part)
            node = node[int(part) if isinstance(node, list) else part]
        node = _listed(node, last)
        node[int(last) if isinstance(node, list) else last] = value_in(path, year)


def _listed(node: Any, part: str) -> Any:
    """Step into a list that the path has no index for: a lone part-load curve becomes a list."""
    return node[0] if isinstance(node, list) and not part.isdecimal() else node
