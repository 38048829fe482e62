"""Schema of the series that a file or the study itself gives."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from hubfront.study.schema.clock import ClockUse
from hubfront.study.schema.fields import (
    File,
    Label,
    Number,
    Positive,
    Strict,
    Timezone,
    Year,
    refuse,
    shown,
)


def _labels(value: Any) -> str | list[str]:
    listed = value if isinstance(value, list) else [value]
    if not listed or not all(isinstance(one, str) or type(one) in (int, float) for one in listed):
        refuse(f"is {shown(value)}, but must be text, or a list such as [day, night].")
    return [str(one) for one in value] if isinstance(value, list) else str(value)


Labels = Annotated[Label | list[Label], BeforeValidator(_labels)]


class Fill(Strict):
    """How to fill the gaps in a file."""

    method: Literal["linear", "previous", "previous_day", "zero"] = "linear"
    """A line between the neighbours, the last value, the values of a day earlier, or 0."""
    max_hours: Positive = 3
    """The longest gap to fill. A longer one is refused."""


def _method_alone(data: Any) -> Any:
    return {"method": data} if isinstance(data, str) else data


class Origin(Strict):
    """Where a file is, and how to read it."""

    file: File | None = None
    """A file, relative to the study file."""
    url: Annotated[str, Field(pattern=r"^https?://")] | None = None
    """An address to download from. Needs `sha256`."""
    sha256: Annotated[str, Field(pattern=r"^[0-9a-fA-F]{64}$")] | None = None
    """The checksum of the download."""
    timezone: Timezone | None = None
    """The zone of the stamps, if the file names none. Default: `time.timezone`."""
    stamp: Literal["start", "end"] | None = None
    """Which end of its interval a stamp marks. Default: as the file says, or else the start."""
    year: Year | None = None
    """Use only this calendar year of the file. For a file with no stamps, the year it covers."""
    even_days: bool = False
    """The file follows the local clock, but has 24 hours even on days when the clock changes."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """The order of day, month and year. Default: as the dates show."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark. Default: as the numbers show."""
    sheet: Label | None = None
    """The sheet of a workbook, or the file in an archive. Default: the one that has the column."""
    where: dict[Label, Labels] = {}
    """Use only rows with these values, such as `{Read Type: import}`. A list gives their sum."""
    resample_minutes: Literal[1, 5, 10, 15, 30, 60] | None = None
    """Bring rows at irregular times to steps of this length. Default: refuse them."""
    missing: list[Number | str] | None = None
    """The numbers or words that stand for no value. Default: marks such as -999, if far off."""
    fill: Annotated[Fill | None, BeforeValidator(_method_alone)] = None
    """How to fill gaps. Default: refuse them."""

    @model_validator(mode="after")
    def _checksum(self) -> Self:
        if self.url and not self.sha256:
            refuse("needs a sha256 beside it, so that every run uses the same data.", "url")
        if self.sha256 and not self.url:
            refuse("belongs to a download. Give a url, or remove it.", "sha256")
        return self


class Scaled(Strict):
    """Any series: fitted to `annual` or `peak`, times `scale`, plus `offset`, within `clip`."""

    annual: Positive | None = None
    """Energy per year to scale the series to."""
    peak: Positive | None = None
    """Highest value to scale the series to."""
    scale: Number = 1
    """A factor on every value."""
    offset: Number = 0
    """Added to every value, such as a grid fee to a spot price."""
    clip: tuple[Number | None, Number | None] | None = None
    """The lowest and the highest value to allow, or null for no limit."""

    @model_validator(mode="after")
    def _one_target(self) -> Self:
        if self.annual is not None and self.peak is not None:
            refuse("has both annual and peak, but one factor cannot meet both. Remove one.")
        low, high = self.clip or (None, None)
        if low is not None and high is not None and low > high:
            refuse(f"is [{low:g}, {high:g}], but the lower limit must come first.", "clip")
        return self


class FileSeries(Origin, Scaled):
    """A column of a file."""

    kind: Literal["file"] = "file"
    column: Labels
    """The column's heading, or its number, counted from 1. A list gives their sum."""
    unit: Label | None = None
    """Such as MW, kWh (per interval) or EUR/MWh. Needed if it is not the study's own."""
    cumulative: bool | None = None
    """The column is a meter's running total, so its rises are used. Default: as the file shows."""

    @property
    def heading(self) -> str:
        """The column or columns as a message names them, such as "day + night"."""
        return self.column if isinstance(self.column, str) else " + ".join(self.column)

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        self._exactly_one("file", "url")
        return self


class DailySeries(Scaled):
    """The same pattern on every day of the local clock, such as a tariff."""

    kind: Literal["daily"]
    values: Annotated[list[Number], Field(min_length=24, max_length=24)]
    """One value for each hour from midnight."""

    @property
    def clock_use(self) -> ClockUse:
        return ClockUse.DATES if len({*self.values}) > 1 else ClockUse.NONE
