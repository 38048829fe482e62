"""Schema of how results are drawn."""

from fnmatch import fnmatchcase
from typing import Annotated, Self

from pydantic import Field, model_validator

from hubfront.study.schema.analysis import Keys
from hubfront.study.schema.decisions import PointRule
from hubfront.study.schema.fields import Label, Name, Number, Strict, refuse
from hubfront.study.schema.names import matching


class Published(Strict):
    """Published numbers for a design, in the study's units. They are drawn beside the results."""

    totals: dict[Name, Number] = {}
    """By account, such as cost or ghg."""
    sizes: dict[Label, Number | list[Number]] = {}
    """By technology or group. In a pathway, a list with a size for each stage."""


class NamedDesign(Strict):
    """One point of one scenario. Default: the scenario's first point."""

    scenario: Name = "base"
    point: PointRule | None = None
    """A point's number, or the rule that picks it: knee, prices, weights or budget."""
    least: Name | None = None
    """Or the point that is best in this objective."""
    way: Annotated[Number, Field(ge=0, le=1)] | None = None
    """Or the point nearest to this share of the way to the least of the last objective."""
    reference: Name | None = None
    """Or one of the scenario's references, which has only its objectives."""
    published: Published = Published()

    @model_validator(mode="after")
    def _one_rule(self) -> Self:
        given = [k for k in ("point", "least", "way", "reference") if getattr(self, k) is not None]
        if len(given) > 1:
            refuse(f"picks its point by {' and by '.join(given)}. Keep one.")
        return self


class FigureSettings(Strict):
    """How results are drawn."""

    only: Keys = ["*"]
    """The figures to draw, by stems or patterns such as `sheet_*`. `front` is always drawn."""
    colours: dict[Name, Annotated[str, Field(pattern=r"^#[0-9a-fA-F]{6}$")]] = {}
    """Colours such as "#0072b2", by technology or group."""
    groups: dict[Name, Keys] = {}
    """Technologies to draw as one, by patterns such as `wind_*`."""
    labels: dict[Label, Label] = {}
    """What to write for the name of a technology, group, carrier, series, account or scenario."""
    designs: dict[Label, NamedDesign] = {}
    """Designs to name in the figures, and to set side by side."""
    baseline: Label | None = None
    """The named design that changes are stated against."""
    comparisons: dict[Name, Annotated[list[Name], Field(min_length=2)]] = {}
    """Sets of scenarios or grids that get figures of their own."""
    source: str = "Published"
    """The source of the `published` numbers, for the legends."""

    def wants(self, stem: str) -> bool:
        """Whether the figure with this file stem is to be drawn."""
        return stem == "front" or any(fnmatchcase(stem, pattern) for pattern in self.only)

    def group_of(self, technology: str) -> str:
        """The name under which a technology, or a part of one, is drawn: its group's, if any."""
        name, dot, part = technology.partition(".")
        fits = (
            label
            for label, patterns in self.groups.items()
            if any(matching([name], p) for p in patterns)
        )
        return next(fits, name) + dot + part
