"""The figure of `hubfront check --plot`: each series by day, by hour, and by both."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib import dates
from matplotlib.colors import ListedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from hubfront.files import atomic
from hubfront.report.figures import fonts
from hubfront.report.figures.saving import FULL, Plot
from hubfront.report.figures.style import ACCENT, INK, RC, legend, new_figure
from hubfront.report.traces import Trace, traces
from hubfront.series.advice import percent
from hubfront.series.clock.stamps import usual_step
from hubfront.study.schema.study import Study

_ROWS = 6  # series on a page
_DAYS_IN_FULL = 14  # a series of up to so many days is drawn step by step, and not by its days
_FILLED, _EMPTY, _SUMMER, _BAND = "#EE3377", "#BBBBBB", "#E69F00", "#CFCBE6"
# The dashed line is drawn on top, so that both show where they agree.
_SEASONS = {"April to September": (_SUMMER, "--"), "October to March": (ACCENT, "-")}
_DPI = 200
_MINUTE = pd.Timedelta(minutes=1)


def draw_series(study: Study, folder: Path) -> Iterator[str]:
    """Draw the series of a study's first stage into ``folder``. Yields what to tell the user."""
    found = [] if study.network else list(traces(study.stages[0]))
    found = [one._replace(name=study.figures.labels.get(one.name, one.name)) for one in found]
    if not found:
        yield "There is no series to draw."
        return
    folder.mkdir(parents=True, exist_ok=True)
    for number, first in enumerate(range(0, len(found), _ROWS), start=1):
        some = found[first : first + _ROWS]
        path = folder / f"{study.name}-series{f'-{number}' * (number > 1)}.png"
        with mpl.rc_context(RC):
            plot = Plot(series_figure(some, study.time.timezone), pd.DataFrame(), "", letters=False)
            with plot.finished() as page, atomic(path) as scratch:
                plot.figure.savefig(scratch, format="png", dpi=_DPI, bbox_inches=page)
        yield f"Drew {path}"
    if advice := fonts.advice("".join(one.name + one.unit for one in found), "and check again"):
        yield f"warning: {advice}"


def series_figure(some: list[Trace], zone: str) -> Any:
    """A figure with a row of three panels for each of the series, in the local time of ``zone``."""
    figure = new_figure(FULL, 1.65 * len(some) + 0.1)
    rows = figure.subplots(len(some), 3, squeeze=False, width_ratios=(1.2, 1, 1.2))
    entries: dict[str, Any] = {}
    for (by_day, by_hour, carpet), trace in zip(rows, some, strict=True):
        local = _on_the_clock(trace, zone)
        by_hour.set_title(" ")  # keeps room for the title, which spans the row
        by_day.text(0, 1.08, _title(trace, local), transform=by_day.transAxes, in_layout=False)
        entries |= _draw_days(by_day, local) | _draw_hours(by_hour, local, trace, zone)
        _draw_carpet(carpet, local, trace.unit)
        by_day.set_ylabel(trace.unit)
        by_hour.set(ylabel=trace.unit, xlabel=f"Hour ({zone})")
        for axes in (by_day, by_hour):
            axes.yaxis.set_major_formatter(FuncFormatter(_number))
            if local["value"].min() >= 0:
                axes.set_ylim(0, 1.05 * axes.dataLim.y1 or 1)
        for axes in (by_day, carpet):
            _date_axis(axes, local.index[0].normalize(), local.index[-1].normalize())
            if trace.is_typical:
                axes.set_xlabel("Day of a typical year")
    legend(figure, dict(sorted(entries.items())))
    return figure


def _on_the_clock(trace: Trace, zone: str) -> pd.DataFrame:
    """The "value", its flag "filled" and its "hour" by wall time, in steps of an hour or less."""
    starts, step = trace.values.index, usual_step(trace.values.index) // _MINUTE
    fine = math.gcd(step, 60, starts[0].tz_convert(zone).minute)
    index = pd.date_range(starts[0], periods=len(starts) * step // fine, freq=f"{fine}min")
    wall = index.tz_convert(zone).tz_localize(None)
    filled = np.zeros(len(starts), bool) if trace.filled is None else trace.filled.to_numpy()
    columns = {"value": trace.values.to_numpy(), "filled": filled}
    local = pd.DataFrame({name: np.repeat(v, step // fine) for name, v in columns.items()}, wall)
    width = math.lcm(fine, 15) if 15 % fine == 0 else fine if 60 % fine == 0 else 60
    local.attrs["hours"] = width / 60  # the width of a slot of the day
    return local.assign(hour=(wall.hour * 60 + wall.minute) // width * width / 60)


def _title(trace: Trace, local: pd.DataFrame) -> str:
    shares = {"filled in": local["filled"].mean(), "without a value": local["value"].isna().mean()}
    notes = [trace.remark, *(f"{percent(share)} {what}" for what, share in shares.items() if share)]
    return trace.name + (f"  ({'; '.join(filter(None, notes))})" if any(notes) else "")


def _draw_days(axes: Any, local: pd.DataFrame) -> dict[str, Any]:
    """Draw the course over the days. Returns the entries for the legend."""
    days, entries = local["value"].groupby(local.index.normalize()), dict[str, Any]()
    if days.ngroups <= _DAYS_IN_FULL:
        axes.plot(local["value"], color=INK, lw=0.7, drawstyle="steps-post")
    else:
        middles = days.mean().index + pd.Timedelta(hours=12)
        axes.fill_between(middles, days.min(), days.max(), color=_BAND, lw=0)
        axes.plot(middles, days.mean(), color=INK, lw=0.7)
        entries["A day's mean"] = Line2D([], [], color=INK, lw=0.7)
        entries["A day's range"] = Patch(color=_BAND)
    if (filled := local["filled"]).any():
        entries["Filled in"] = axes.plot(local["value"][filled], "o", color=_FILLED, ms=2, mew=0)[0]
    if (empty := local["value"].isna()).any():
        floor = np.zeros(empty.sum())
        look = {"color": _EMPTY, "ms": 9, "transform": axes.get_xaxis_transform()}
        axes.plot(local.index[empty], floor + 0.05, "|", **look)
        entries["No value"] = Patch(color=_EMPTY)
    return entries


def _draw_hours(axes: Any, local: pd.DataFrame, trace: Trace, zone: str) -> dict[str, Any]:
    """Draw the mean day of each half of the year, since a wrong clock often shifts only one."""
    is_summer, entries = local.index.month.isin(range(4, 10)), {}
    edges = np.arange(0, 24 + 1e-9, local.attrs["hours"])
    for (name, (colour, dashes)), rows in zip(
        _SEASONS.items(), (is_summer, ~is_summer), strict=True
    ):
        # A few hours that spill into the other half are no mean day.
        if rows.mean() < 0.05:
            continue
        means = local[rows].groupby("hour")["value"].mean()
        means = means.set_axis(means.index.to_numpy().round(6)).reindex(edges[:-1].round(6))
        axes.stairs(
            means, edges, baseline=None, color=colour, ls=dashes, lw=1, zorder=len(dashes) + 1
        )
        entries[f"Mean day, {name}"] = Line2D([], [], color=colour, ls=dashes, lw=1)
        if trace.longitude is not None:
            axes.axvline(
                _solar_noon(local.index[rows], trace.longitude, zone), color=colour, ls=":", lw=0.8
            )
            entries["Solar noon"] = Line2D([], [], color=INK, ls=":", lw=0.8)
    axes.set(xlim=(0, 24), xticks=range(0, 25, 6))
    axes.set_xticks(range(25), minor=True)
    return entries


def _solar_noon(wall: pd.DatetimeIndex, longitude: float, zone: str) -> float:
    """The mean hour on the local clock at which the sun is highest on these days."""
    from pvlib.solarposition import equation_of_time_spencer71

    noons = wall.normalize().unique() + pd.Timedelta(hours=12)
    ahead = (noons - noons.tz_localize(zone).tz_convert(None)) / pd.Timedelta(hours=1)
    early = equation_of_time_spencer71(noons.dayofyear.to_numpy()) / 60
    return float(np.mean((12 + ahead.to_numpy() - longitude / 15 - early) % 24))


def _draw_carpet(axes: Any, local: pd.DataFrame, unit: str) -> None:
    """Draw each value as a colour, by its day and its hour."""
    days = pd.date_range(local.index[0].normalize(), local.index[-1].normalize())
    slots = np.round(local["hour"] / local.attrs["hours"]).astype(int).to_numpy()
    cells = local.assign(empty=local["value"].isna()).groupby([slots, local.index.normalize()])
    every_slot = range(round(24 / local.attrs["hours"]))

    def grid(column: str) -> np.ndarray:
        return cells[column].mean().unstack().reindex(every_slot, columns=days).to_numpy(float)

    extent = (*dates.date2num([days[0], days[-1] + pd.Timedelta(days=1)]), 0, 24)
    look = {"extent": extent, "origin": "lower", "aspect": "auto", "interpolation": "nearest"}
    image = axes.imshow(grid("value"), cmap="viridis", **look)
    for column, colour in (("empty", _EMPTY), ("filled", _FILLED)):
        axes.imshow(np.where(grid(column) > 0, 1, np.nan), cmap=ListedColormap([colour]), **look)
    axes.set(ylabel="Hour", yticks=range(0, 25, 6))
    axes.grid(False)
    scale = {"ticks": MaxNLocator(4), "format": FuncFormatter(_number)}
    axes.figure.colorbar(image, ax=axes, label=unit, pad=0.02, aspect=14, **scale)


def _date_axis(axes: Any, first: pd.Timestamp, last: pd.Timestamp) -> None:
    days = (last - first).days + 1
    if days <= 70:
        locator, form = dates.DayLocator(interval=math.ceil(days / 4)), "%d %b"
    elif days <= 500:
        months = range(1, 13, math.ceil(days / 130))
        locator, form = dates.MonthLocator(months), "%b"  # type: ignore[assignment]
    else:
        locator, form = dates.YearLocator(math.ceil(days / 1500)), "%Y"  # type: ignore[assignment]
    axes.xaxis.set(major_locator=locator, major_formatter=dates.DateFormatter(form))
    # A few hours of another year, as a file in UTC has, do not count.
    margin = pd.Timedelta(days=1 if days > 70 else 0)
    years = dict.fromkeys(str(day.year) for day in (first + margin, last - margin))
    axes.set(xlim=(first, last + pd.Timedelta(days=1)), xlabel=f"Day ({' to '.join(years)})")


def _number(value: float, _: Any = None) -> str:
    """A tick's label in full, since a prefix or an exponent would hide a factor of 1000."""
    return (f"{value:,.0f}" if abs(value) >= 1e4 else f"{value + 0.0:.4g}").replace("-", "−")
