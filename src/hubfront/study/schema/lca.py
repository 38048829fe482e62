"""Schema of life-cycle assessment: the factor table, and weighing categories against each other."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from hubfront.study.schema.fields import (
    File,
    Intensive,
    Label,
    Name,
    NonNegative,
    Number,
    Positive,
    Strict,
    refuse,
)


class Item(Strict):
    """An item of the factor table. Its name alone will do, if the units agree."""

    name: Label
    amount: Intensive[Number] | None = None
    """How many of the item's `per` go with one unit of size or energy. Default: by the units."""


def _named(value: Any) -> Any:
    return {"name": value} if isinstance(value, str | int) else value


NamedItem = Annotated[Item, BeforeValidator(_named, json_schema_input_type=Item | str)]


class Lca(Strict):
    """Life-cycle assessment."""

    file: File | None = None
    """A CSV or xlsx table with the columns item, per, category, value and unit."""
    categories: dict[Label, Name] = {}
    """The study's name for a category of the table, such as `climate_change: ghg`."""
    same_units: dict[Label, Label] = {}
    """For a unit of the table, another spelling of the same unit."""
    source: str = ""
    """The source of the factors. Shown in the report."""
    normalisation: dict[Name, Positive] = {}
    """By category, a reference such as one person's impact in a year."""
    weights: dict[Name, NonNegative] = {}
    """The weights of the normalised categories in a single score."""

    @model_validator(mode="after")
    def _weights_are_normalised(self) -> Self:
        for category in sorted(self.weights.keys() - self.normalisation.keys()):
            refuse("needs a normalisation, to be added to other categories.", "weights", category)
        return self
