"""A design's time series, summed over nodes and groups, and axes to draw them on."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd
from matplotlib import dates

from hubfront.assess.operation.flows import operation_series
from hubfront.model.readout import OperatedYear
from hubfront.report.figures.operation.nodes import carrier_without_node, family
from hubfront.report.figures.style import NEAR_ZERO, line_look
from hubfront.study.schema.study import Study

MOST_PANELS = 5
_DASHES = ("-", (0, (4, 1.5)), (0, (5, 1.2, 1, 1.2)), (0, (1, 1)))


@dataclass(frozen=True)
class DesignOperation:
    """One design's flows and storage levels over time.

    The tables have a row for each original step of the first sample, in local time.
    """

    name: str
    operated: OperatedYear
    study: Study
    """The whole study. In a pathway, `operated.study` is one stage, which lists vintages."""

    @cached_property
    def _steps(self) -> pd.DataFrame:
        table = operation_series(self.operated).tz_convert(self.study.time.timezone)
        table = table.rename(columns=lambda name: family(name, self.study), level="technology")
        return table.rename(columns=carrier_without_node, level="carrier")

    @cached_property
    def flows(self) -> pd.DataFrame:
        """The power of each flow, with columns by technology, flow, carrier and direction."""
        table = self._steps.loc[:, self._steps.columns.get_level_values("direction") != "level"]
        return summed(table, *table.columns.names)

    @cached_property
    def levels(self) -> pd.DataFrame:
        """Each store's level, highest peak first, without constant or near-zero levels."""
        table = self._steps.loc[:, self._steps.columns.get_level_values("direction") == "level"]
        table = summed(table, "technology")
        table = table.loc[:, table.max() - table.min() > NEAR_ZERO * table.max()]
        peaks = table.max().sort_values(ascending=False, kind="stable")
        return table[peaks.index[peaks > NEAR_ZERO * peaks.max()]]

    @property
    def days(self) -> float:
        """The length of the first sample, in days."""
        time = self.operated.design.time
        return int((time.sample == 0).sum()) * time.step_hours / 24

    @property
    def when(self) -> str:
        """A phrase for a caption that names the stage and the sample, if there are any."""
        year, samples = self.operated.year, self.operated.design.time.sample.any()
        return f" in {year}" * bool(year) + ", in the first sample" * bool(samples)


def summed(table: pd.DataFrame, *labels: str) -> pd.DataFrame:
    """``table`` with its columns summed, keeping only the column levels named by ``labels``."""
    return table.T.groupby(list(labels), sort=False).sum().T


def by_day(table: pd.DataFrame, statistic: str = "mean") -> pd.DataFrame:
    """A statistic of each day. A day in which no step starts repeats the day before."""
    return getattr(table.resample("D"), statistic)().ffill()


def long_table(table: pd.DataFrame, value: str) -> pd.DataFrame:
    """``table`` in long form for a figure's CSV, with a row for each time in UTC and column."""
    table = table.tz_convert("UTC").rename_axis("time")
    return table.stack(table.columns.names).rename(value).reset_index()


def dashed_look(number: int) -> dict[str, Any]:
    """Line keywords for one of several designs or models. Dashes tell them apart in grey."""
    return {"color": line_look(number)["color"], "ls": _DASHES[number % len(_DASHES)], "lw": 1}


def shared_scale(peak: float, largest: float) -> float:
    """The value that sets a panel's unit: ``largest``, or ``peak`` if that is far smaller."""
    return largest if peak > largest / 100 else peak


def date_numbers(stamps: pd.DatetimeIndex) -> Any:
    """Local clock times as Matplotlib's date numbers."""
    return dates.date2num(stamps.tz_localize(None).to_numpy())


def date_axis(axes: Any, stamps: pd.DatetimeIndex, most: int = 12) -> None:
    """Set up an x axis of dates. It omits the year, since a series may stand for another year."""
    start, end = date_numbers(stamps[[0, -1]])
    locator: dates.DateLocator
    if end - start > 150:
        every = round((end - start) / 30.5 / most + 0.45)
        locator, form = dates.MonthLocator(range(1, 13, max(every, 1))), "%b"
    else:
        locator = dates.AutoDateLocator(minticks=3, maxticks=min(most, 8), interval_multiples=False)
        form = "%d %b" if end - start >= 3 else "%d %b\n%H:%M"
    axes.xaxis.set(major_locator=locator, major_formatter=dates.DateFormatter(form))
    axes.set_xlim(start, max(end, start + 1 / 24))
