"""The input time series of a study."""

from typing import Any

import pandas as pd

from hubfront.report.figures.operation.nodes import without_node
from hubfront.report.figures.operation.time_series import (
    by_day,
    date_axis,
    date_numbers,
    long_table,
    shared_scale,
)
from hubfront.report.figures.style import (
    ACCENT,
    FULL,
    MEDIUM,
    Plot,
    Style,
    label_axis,
    new_figure,
)
from hubfront.study.schema.fields import SeriesName, find
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Demand
from hubfront.time.steps import Time

_MOST_PANELS = 12


def plot_series(time: Time, style: Style) -> Plot | None:
    """A panel for each series that varies. Series of one name at several nodes share a panel."""
    study = style.study
    table = time.actual[time.sample == 0].tz_convert(study.time.timezone)
    table = table.loc[:, (table.nunique() > 1) & table.columns.isin(list(study.series))]
    if table.empty:
        return None
    nodes = {port.node for tech in study.technologies.values() for port in tech.ports.values()}
    units, families = series_units(study), dict[tuple[str, str], list[str]]()
    for name in table:
        families.setdefault((without_node(name, nodes), units.get(name, "")), []).append(name)
    shown = list(families.items())[:_MOST_PANELS]
    columns = 1 + (len(shown) > 3)
    rows = -(-len(shown) // columns)
    figure = new_figure(FULL if columns > 1 else MEDIUM, 1.25 * rows + 0.4)
    daily = len(table) * time.step_hours > 31 * 24
    spans = {stat: by_day(table, stat) for stat in ("min", "mean", "max")} if daily else {}
    peaks, powers = table.abs().max(), [n for n in table if units.get(n) == study.units.power]
    for number, ((name, unit), members) in enumerate(shown):
        axes, title = figure.add_subplot(rows, columns, number + 1), style.label(members[0])
        title = f"{style.label(name)}, at {len(members)} nodes" if members[1:] else title
        lines = spans.get("mean", table)[members]
        if daily and study.series[members[0]].kind in ("daily", "shift_profile"):
            lines, title = (
                table[members].iloc[: round(168 / time.step_hours)],
                f"{title}, first week",
            )
        elif daily and not members[1:]:
            band = (spans[end][members[0]] for end in ("min", "max"))
            axes.fill_between(date_numbers(lines.index), *band, color=ACCENT, alpha=0.22, lw=0)
        look: Any = {"lw": 0.4, "alpha": 0.6} if members[1:] else {"lw": 0.8}
        axes.plot(date_numbers(lines.index), lines.to_numpy(), color=ACCENT, **look)
        axes.set_title(title)
        axes.set_ylim(bottom=0 if table[members].min(axis=None) >= 0 else None)
        # Only a power is put in larger or smaller units.
        scale = shared_scale(peaks[members].max(), peaks[powers].max())
        label_axis(axes.yaxis, "", unit, scale if members[0] in powers else 0)
        date_axis(axes, lines.index, 12 // columns)
    figure.align_ylabels()
    caption = "The series of the study"
    caption += f", in {study.pathway.start}" if study.pathway else ""
    caption += ", in the first sample" * bool(time.sample.any())
    caption += ": daily means, and for a single series each day's range" * daily + "."
    if len(shown) < len(families):
        caption += f" The first {len(shown)} of {len(families)}."
    values = pd.concat(spans or {"value": table}, axis=1, names=["statistic", "series"])
    data = long_table(values, "value")
    return Plot(figure, data.assign(unit=data["series"].map(units)), caption)


def series_units(study: Study) -> dict[str, str]:
    """The unit of each series, inferred from the first key of a technology that uses it."""
    power, energy, units = study.units.power, study.units.energy, dict[str, str]()
    for key, name in find(study.technologies, SeriesName):
        tech, last = study.technologies[str(key[0])], str(key[-1])
        if {"price", "price_for", "variable"} & {*key[1:]}:
            unit = f"{study.units.currency}/{energy}"
        elif "impacts" in key[1:]:
            unit = f"{study.unit_of(last).removesuffix('/a')}/{energy}"
        elif last == "daily_energy":
            unit = f"{energy}/d"
        elif last == "availability" or (isinstance(tech, Demand) and tech.is_sized):
            unit = f"{power}/{study.size_unit(str(key[0]))}"
        elif last == "ambient_loss":
            unit = "1/h"
        else:
            is_power = last in ("profile", "max", "min_power", "max_power", "inflow")
            unit = power if is_power and "mix" not in key else "Ratio"
        units.setdefault(name, unit)
    return units
