"""Schema of the standard demand profiles, and of schedules."""

import re
from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, WithJsonSchema, model_validator

from hubfront.study.schema.clock import ClockUse
from hubfront.study.schema.fields import Hour, Month, NonNegative, Number, Strict, refuse
from hubfront.study.schema.series import Scaled
from hubfront.study.schema.weather import FromWeather


def _holidays(value: Any) -> list[str]:
    entries = [str(entry) for entry in (value if isinstance(value, list | tuple) else [value])]
    for entry in entries:
        try:
            if not re.fullmatch(r"[A-Za-z]{2}(-.+)?", entry):
                date.fromisoformat(entry)
        except ValueError:
            refuse(f'has "{entry}", but needs a code like DE or DE-BY, or a date like 2021-12-24.')
    return entries


Holidays = Annotated[
    list[str], BeforeValidator(_holidays), WithJsonSchema({"type": ["string", "array"]})
]


class Weekly(Scaled):
    """A profile that differs between working days and other days."""

    holidays: Holidays = []
    """Days that count as Sundays: a country or region like DE or DE-BY, dates, or both."""

    @property
    def clock_use(self) -> ClockUse:
        return ClockUse.DATES | ClockUse.WEEKDAYS


class ElectricityProfile(Weekly):
    """A BDEW standard electricity profile, with a mean of 1 before scaling."""

    kind: Literal["electricity_profile"]
    type: Literal["h0", "g0", "g1", "g2", "g3", "g4", "g5", "g6", "l0", "l1", "l2"]
    """h0 for homes, g0 to g6 for businesses, l0 to l2 for farms."""


class HeatProfile(Weekly, FromWeather):
    """A BDEW standard heat profile with hot water, with a mean of 1 before scaling."""

    kind: Literal["heat_profile"]
    type: Literal["efh", "mfh", "ghd", "gmk", "gha", "gko", "gbd", "gga", "gbh", "gwa", "ggb"]
    """efh for houses, mfh for flats, ghd for businesses at large, or one of their trades."""
    building_class: Annotated[int, Field(ge=1, le=11)] = 11
    """BDEW's age class, for efh and mfh. 11 is the German stock as a whole."""
    windy: bool = False


class CoolingProfile(FromWeather):
    """Cooling by degree hours, with a mean of 1 before scaling."""

    kind: Literal["cooling_profile"]
    above: Annotated[Number, Field(ge=-30, le=50)] = 18
    """The °C from which the building is cooled."""
    inertia_hours: NonNegative = 3
    """The time constant with which the building follows the air."""


DayName = Literal[
    "all",
    "weekdays",
    "weekends",
    "mondays",
    "tuesdays",
    "wednesdays",
    "thursdays",
    "fridays",
    "saturdays",
    "sundays",
    "holidays",
]


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


class Period(Strict):
    """The times at which a schedule has one value."""

    value: Number
    months: list[Month] = []
    """From 1 to 12. Default: all."""
    days: Annotated[
        list[DayName],
        Field(min_length=1),
        BeforeValidator(_listed, json_schema_input_type=DayName | list[DayName]),
    ] = ["all"]
    """`all`, `weekdays`, `weekends`, `mondays` to `sundays`, `holidays`, or a list of them.

    A holiday counts as a Sunday, and not as the day of the week on which it falls.
    """
    hours: tuple[Hour, Hour] = (0, 24)
    """From and until, on the local clock. [22, 6] is the night."""

    @model_validator(mode="after")
    def _lasts(self) -> Self:
        if self.hours[0] == self.hours[1]:
            refuse("starts when it ends. For the whole day, leave it out.", "hours")
        if any(hour * 4 % 1 for hour in self.hours):
            refuse("must be whole quarters of an hour: 7:30 is 7.5.", "hours")
        return self


class Schedule(Weekly):
    """A value by month, day of the week and hour, such as a time-of-use price."""

    kind: Literal["schedule"]
    periods: list[Period]
    """At each time, the first period that covers it gives the value."""
    otherwise: Number = 0

    @property
    def clock_use(self) -> ClockUse:
        if any({*period.days} - {"all"} for period in self.periods):
            return ClockUse.DATES | ClockUse.WEEKDAYS
        varies = any(period.months or period.hours != (0, 24) for period in self.periods)
        return ClockUse.DATES if varies else ClockUse.NONE

    @model_validator(mode="after")
    def _has_holidays(self) -> Self:
        for index, period in enumerate(self.periods):
            if "holidays" in period.days and not self.holidays:
                message = "names holidays, but the schedule has none. Add holidays, such as DE-BY."
                refuse(message, "periods", index, "days")
        return self


class ShiftProfile(Weekly):
    """An industrial step profile, with a mean of 1 before scaling."""

    kind: Literal["shift_profile"]
    day_hours: tuple[Hour, Hour] = (6, 22)
    """Start and end of the day shift."""
    weekday: tuple[NonNegative, NonNegative]
    """Relative load by day and by night, Monday to Friday."""
    weekend: tuple[NonNegative, NonNegative]
    """Relative load by day and by night, Saturday and Sunday."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.day_hours[0] >= self.day_hours[1]:
            refuse("must start before it ends.", "day_hours")
        if not any(self.weekday + self.weekend):
            refuse("has no load in any shift. Raise weekday or weekend.")
        return self
