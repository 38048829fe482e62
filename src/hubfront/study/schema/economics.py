"""Schema of how money at different times becomes one cost per year."""

import math
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from hubfront.errors import suggest
from hubfront.study.schema.fields import (
    Intensive,
    Name,
    NonNegative,
    Number,
    Positive,
    Share,
    Strict,
    refuse,
)

Rate = Intensive[Annotated[Number, Field(ge=0, lt=1)]]
Escalation = Intensive[Annotated[Number, Field(gt=-1, lt=1)]]
# IRS Publication 946, table A-1.
MACRS = {
    "macrs_5": [0.2, 0.32, 0.192, 0.1152, 0.1152, 0.0576],
    "macrs_7": [0.1429, 0.2449, 0.1749, 0.1249, 0.0893, 0.0892, 0.0893, 0.0446],
}


def annuity(rate: float, years: float) -> float:
    """The payment per year that repays 1 over ``years``."""
    return rate / (1 - (1 + rate) ** -years) if rate else 1 / years


def present_worths(rate: float, years: float) -> dict[int, float]:
    """By year, the present value of 1 paid at its end. The values add up to 1 ÷ the annuity.

    So a last part of a year gets what the whole years leave of that sum.
    """
    worths = {year: (1 + rate) ** -year for year in range(1, math.ceil(years - 1e-9))}
    return worths | {len(worths) + 1: 1 / annuity(rate, years) - sum(worths.values())}


class Economics(Strict):
    """How money at different times becomes a cost per year."""

    discount_rate: Rate = 0.07
    """Per year: 0.07 is 7 %."""
    project_years: Annotated[Positive, Field(le=1000)] | None = None
    """The years to annuitise over, with replacements. Default: each technology's own lifetime."""
    salvage: bool = False
    """Credit the share of each lifetime that is left at the end of `project_years`."""
    tax_rate: Rate = 0
    """The tax on profit. Running costs, replacements and depreciation lower it by this share."""
    om_escalation: Escalation = 0
    """The yearly rise of all running costs but the markets' bills, from year 1."""
    levelise: bool = False
    """Let `degradation` act outside a pathway too, as one factor on the yield."""
    baseline: Name | None = None
    """The reference that NPV, IRR and payback are against. Default: the first."""

    @model_validator(mode="after")
    def _salvage_has_a_year(self) -> Self:
        if self.salvage and not self.project_years:
            refuse(
                "needs economics.project_years. Without those, and in a pathway, a plant is "
                "already charged only for the years in which it stands, so remove this key.",
                "salvage",
            )
        return self

    @property
    def worths(self) -> dict[int, float]:
        """The discount factor of each year that the modelled year stands for."""
        return present_worths(self.discount_rate, self.project_years or 1)

    def level(self, escalation: float) -> float:
        """The levelisation factor: the constant yearly amount worth 1 escalating from year 1."""
        if not escalation:
            return 1
        worths = self.worths
        rising = sum(worth * (1 + escalation) ** year for year, worth in worths.items())
        return round(rising, 5) / sum(worths.values())  # as REopt has it, so that the two agree


class StageEconomics(Economics):
    """The economics of one stage of a pathway."""

    years: dict[int, float]
    """The discount factor of each year of the stage."""

    @property
    def worths(self) -> dict[int, float]:
        return self.years


def _shares(value: Any) -> Any:
    if isinstance(value, str) and value not in MACRS:
        refuse(f'is "{value}". {suggest(value, MACRS)} Or list a share for each year.')
    return MACRS[value] if isinstance(value, str) else value


class Depreciation(Strict):
    """How an investment is written off against tax. A schedule alone will do."""

    schedule: Annotated[
        list[Intensive[NonNegative]],
        Field(min_length=1, max_length=100),
        BeforeValidator(_shares, json_schema_input_type=str | list[float]),
    ]
    """macrs_5, macrs_7, or a share for each year from the first."""
    bonus: Share = 0
    """The share that is written off in the first year, before the schedule."""
    less_credit: Share = 0
    """The share of the tax credit that cannot be written off: 0.5 in the USA."""

    def model_post_init(self, _: Any) -> None:
        if (total := sum(self.schedule)) > 1.001:
            refuse(f"has shares that add up to {total:g}. 20 % is 0.2.", "schedule")


def _schedule_alone(value: Any) -> Any:
    return {"schedule": value} if isinstance(value, str | list) else value


WriteOff = Annotated[
    Depreciation,
    BeforeValidator(_schedule_alone, json_schema_input_type=Depreciation | str | list[float]),
]
