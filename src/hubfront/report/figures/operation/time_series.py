"""A design's course through the year, summed over nodes and groups; and axes to draw it on."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd
from matplotlib import dates

from hubfront.assess.operation.flows import courses
from hubfront.model.readout import Operated
from hubfront.report.figures.operation.nodes import anywhere, family
from hubfront.report.figures.style import TRACE, line_look
from hubfront.study.schema.study import Study

MOST_PANELS = 5
_DASHES = ("-", (0, (4, 1.5)), (0, (5, 1.2, 1, 1.2)), (0, (1, 1)))


@dataclass(frozen=True)
class Course:
    """Its tables have a row for each original step of the first sample, on the local clock."""

    name: str
    operated: Operated
    study: Study
    """The whole one. That of a pathway's stage has its vintages for technologies."""

    @cached_property
    def _steps(self) -> pd.DataFrame:
        table = courses(self.operated).tz_convert(self.study.time.timezone)
        table = table.rename(columns=lambda name: family(name, self.study), level="technology")
        return table.rename(columns=anywhere, level="carrier")

    @cached_property
    def flows(self) -> pd.DataFrame:
        """By technology, flow, carrier and direction."""
        table = self._steps.loc[:, self._steps.columns.get_level_values("direction") != "level"]
        return summed(table, *table.columns.names)

    @cached_property
    def levels(self) -> pd.DataFrame:
        """By store, the one that holds most first. One whose level never moves is left out."""
        table = self._steps.loc[:, self._steps.columns.get_level_values("direction") == "level"]
        table = summed(table, "technology")
        table = table.loc[:, table.max() - table.min() > TRACE * table.max()]
        peaks = table.max().sort_values(ascending=False, kind="stable")
        return table[peaks.index[peaks > TRACE * peaks.max()]]

    @property
    def days(self) -> float:
        time = self.operated.design.time
        return int((time.sample == 0).sum()) * time.step_hours / 24

    @property
    def when(self) -> str:
        """For a caption."""
        year, samples = self.operated.year, self.operated.design.time.sample.any()
        return f" in {year}" * bool(year) + ", in the first sample" * bool(samples)


def summed(table: pd.DataFrame, *labels: str) -> pd.DataFrame:
    return table.T.groupby(list(labels), sort=False).sum().T


def by_day(table: pd.DataFrame, statistic: str = "mean") -> pd.DataFrame:
    """A day in which no step starts is like the one before."""
    return getattr(table.resample("D"), statistic)().ffill()


def long_table(table: pd.DataFrame, value: str) -> pd.DataFrame:
    """For a figure's CSV: a row for each time in UTC and each column."""
    table = table.tz_convert("UTC").rename_axis("time")
    return table.stack(table.columns.names).rename(value).reset_index()


def course_look(number: int) -> dict[str, Any]:
    """For one of several designs or models: dashes tell them apart in grey."""
    return {"color": line_look(number)["color"], "ls": _DASHES[number % len(_DASHES)], "lw": 1}


def shared_scale(own: float, largest: float) -> float:
    """What to choose a panel's unit by: the same for all, unless this one would vanish in it."""
    return largest if own > largest / 100 else own


def on_axis(stamps: pd.DatetimeIndex) -> Any:
    """What the local clock shows, as Matplotlib's days."""
    return dates.date2num(stamps.tz_localize(None).to_numpy())


def date_axis(axes: Any, stamps: pd.DatetimeIndex, most: int = 12) -> None:
    """No year, since that of the series need not be the one that they stand for."""
    start, end = on_axis(stamps[[0, -1]])
    locator: dates.DateLocator
    if end - start > 150:
        every = round((end - start) / 30.5 / most + 0.45)
        locator, form = dates.MonthLocator(range(1, 13, max(every, 1))), "%b"
    else:
        locator = dates.AutoDateLocator(minticks=3, maxticks=min(most, 8), interval_multiples=False)
        form = "%d %b" if end - start >= 3 else "%d %b\n%H:%M"
    axes.xaxis.set(major_locator=locator, major_formatter=dates.DateFormatter(form))
    axes.set_xlim(start, max(end, start + 1 / 24))
