"""What `hubfront check` says about a study's series."""

import pandas as pd
from rich import box
from rich.console import Console
from rich.table import Table

from hubfront.assess.caveats.inputs import uses_of
from hubfront.assess.caveats.readings import POWER_KEYS
from hubfront.series.clock.calendar import period
from hubfront.series.provenance import Source, sources
from hubfront.study.schema.series import FileSeries
from hubfront.study.schema.study import HOURS_PER_YEAR, Study

_HOUR = pd.Timedelta(hours=1)


def print_series(study: Study, table: pd.DataFrame) -> None:
    """Print the study's time steps, then each series' statistics and how each file was read."""
    console = Console(markup=False, highlight=False, emoji=False)
    minutes = pd.Timedelta(table.index.freq) / pd.Timedelta(minutes=1)
    console.print(f"{len(table)} steps of {minutes:g} min, {period(table.index)}", soft_wrap=True)
    if table.empty:
        return
    statistics = Table(box=box.SIMPLE_HEAD, show_edge=False)
    for heading in ("series", "min", "mean", "max", "total per year"):
        statistics.add_column(heading, justify="right", overflow="fold")
    uses = uses_of(study)
    for name, values in table.items():
        total = _number(values.mean() * HOURS_PER_YEAR)
        total += f" {study.units.energy}" if uses.get(name, set()) & POWER_KEYS else ""
        statistics.add_row(name, *map(_number, values.agg(["min", "mean", "max"])), total)
    console.print(statistics)
    read = {source.key: source for source in sources(study)}
    for name, spec in study.series.items():
        if weather := getattr(spec, "weather", None):
            console.print(f"{name}: made from weather.{weather}", soft_wrap=True)
        elif ("series", name) not in read:
            console.print(f"{name}: a profile on the local clock", soft_wrap=True)
    for (section, name), source in read.items():
        title = name if section == "series" else f"{section}.{name}"
        console.print(f"{title}: {_coverage(source)}", soft_wrap=True)
        width = max(len(fact.subject) for fact in source.facts)
        for fact in source.facts:
            line = f"  {fact.subject:{width}}  {fact.value} ({fact.source})"
            console.print(line, style="yellow" if fact.is_open else "", soft_wrap=True)


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1e4 else f"{value + 0.0:.5g}"


def _coverage(source: Source) -> str:
    reading = source.reading
    starts = reading.values.index
    end = starts[-1] + reading.hours[-1] * _HOUR
    span = f"{starts[0]:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M} UTC"
    steps = " and ".join(map(str, pd.unique(reading.minutes)))
    parts = ["a typical year" if reading.typical else span, f"steps of {steps} min"]
    if isinstance(source.spec, FileSeries) and (unit := source.spec.unit or reading.facts.unit):
        parts.append(f"in {unit}")
    if empty := reading.values.isna().sum():
        parts.append(f"{empty} without a value")
    return ", ".join(parts)
