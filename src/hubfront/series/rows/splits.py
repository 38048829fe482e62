"""Loads that a file splits by tariff, so that several columns or kinds of rows count in turn."""

import re
from collections.abc import Callable, Iterable
from difflib import SequenceMatcher

import numpy as np
import pandas as pd

from hubfront.errors import InputError, Remedy, UnsetKeyError
from hubfront.series.clock.dates import DAY
from hubfront.series.rows.selection import cells_under, kinds_named
from hubfront.series.tables.column import read_intervals
from hubfront.series.tables.intervals import Intervals, take_turns
from hubfront.series.tables.options import ReadOptions
from hubfront.series.tables.table import Table
from hubfront.series.words.channel_words import is_export, is_tariff

_MOST_TRIED = 12  # the most other columns or kinds of rows that are read for comparison
_SAMPLE = 300  # rows


def split_load(
    table: Table, places: list[int], options: ReadOptions, found: Intervals
) -> UnsetKeyError | None:
    """The fault of reading only a part of a split load as ``found``; None if it seems whole."""
    if table.times is None or not _rests_by_the_clock(found):
        return None
    where = {heading: list(values) for heading, values in options.where}
    shown = {heading: v[0] if len(v) == 1 else v for heading, v in where.items()}
    for heading, wanted in where.items():
        chosen, others = kinds_named(table, heading, wanted)
        others = _idle_kinds(table, places[0], heading, others, found)

        def read_rows(kind: str, heading: str = heading) -> Intervals:
            keys = {"where": where | {heading: kind}}
            return read_intervals(table, places, options.with_keys(keys))

        if more := _complement(found, chosen[0], others, read_rows):
            both = shown | {heading: [*chosen, *more]}
            when = f'the rows have {_quoted(more)} under "{heading}"'
            return _fault(table, when, "where", both, _are_tariffs(chosen[0], found, more))
    columns = {table.name(n): n for n in _idle_columns(table, places, found)}
    names = [table.name(place) for place in places]
    if more := _complement(
        found, names[0], columns, lambda name: read_intervals(table, [columns[name]], options)
    ):
        when, is_certain = (
            f"the file counts under {_quoted(more)}",
            _are_tariffs(names[0], found, more),
        )
        return _fault(table, when, "column", [*names, *more], is_certain)
    return None


def _fault(table: Table, when: str, key: str, value: object, is_certain: bool) -> UnsetKeyError:
    fault, advice = f"It is empty or 0 whenever {when}", f"set {key}: {{}}."
    if is_certain:
        fault += f", so {table.path} seems to split one load by tariff."
        return UnsetKeyError(
            fault, [Remedy(key, [value], f"To add the parts, {advice}", is_likely=True)]
        )
    advice = f"Leave it so if that is export. If both are tariffs of one load, {advice}"
    return UnsetKeyError(f"{fault} in {table.path}.", [Remedy(key, [value], advice)])


def _are_tariffs(name: str, found: Intervals, others: dict[str, Intervals]) -> bool:
    """Whether parts that take turns are surely tariffs, and not import and export.

    Their names say so, or differ only in a number, or they are empty where export would be 0.
    """
    names = [name, *others]
    is_numbered = len({re.sub(r"\d", "", one) for one in names}) == 1
    is_empty = np.isnan(found.values[~found.is_active]).mean() > 0.5
    return any(map(is_tariff, names)) or is_numbered or bool(is_empty)


def _fades(part: Intervals) -> bool:
    """Whether each turn starts and ends low, as export does with the sun. A tariff's does not."""
    active, values = part.is_active, abs(part.values)
    at_edge = active & ~(np.r_[True, active[:-1]] & np.r_[active[1:], True])
    return bool(at_edge.any() and np.median(values[at_edge]) < 0.5 * np.median(values[active]))


def _rests_by_the_clock(found: Intervals) -> bool:
    """Whether the values are empty or 0 at certain hours of weekdays or weekends, or for weeks."""
    active, starts = found.is_active, found.edges[:-1]
    if active.all() or not active.any() or np.diff(found.edges).max() >= DAY:
        return False
    if np.diff(np.r_[starts[0], starts[active], starts[-1]]).max() >= 14 * DAY:
        return True
    weekend = (starts // DAY + 3) % 7 >= 5
    return bool(pd.Series(active).groupby(weekend * 24 + starts % DAY // 60).mean().min() < 0.15)


def _idle_columns(table: Table, places: list[int], found: Intervals) -> list[int]:
    """The other columns that may be idle while ``found`` counts, by a quick look at their text."""
    others = [n for n in table.cells if n not in (*places, *table.time_columns)]
    if found.spread is not None:  # an idle register still shows its reading
        return others
    lines = found.lines[found.is_active]
    sample = table.cells[table.cells.index.isin(lines[:: len(lines) // _SAMPLE + 1])]
    return [n for n in others if sample[n].str.contains("[1-9]").mean() <= 1 / 3]


def _idle_kinds(
    table: Table, place: int, heading: str, others: list[str], found: Intervals
) -> list[str]:
    """Those of the ``others`` under ``heading`` that may be idle while ``found`` counts."""
    assert table.times is not None
    lines = np.unique(found.lines[found.is_active])
    if found.spread is not None or len(lines) < found.is_active.sum():  # a line is no interval
        return others
    times = table.times[table.cells.index.isin(lines[:: len(lines) // _SAMPLE + 1])]
    busy = table.times.isin(times) & table.cells[place].str.contains("[1-9]")
    counts = table.times[busy].groupby(cells_under(table, heading)[busy].to_numpy()).nunique()
    return [kind for kind in others if counts.get(kind, 0) <= len(times) / 3]


def _complement(
    found: Intervals, name: str, others: Iterable[str], read: Callable[[str], Intervals]
) -> dict[str, Intervals]:
    """Those of the ``others`` that count just while ``found``, which is called ``name``, rests."""
    likeness = {
        other: SequenceMatcher(None, name.casefold(), other.casefold()).ratio()
        for other in others
        if _use(other) == _use(name)
    }
    covered, parts = found.is_active, dict[str, Intervals]()
    for other in sorted(likeness, key=likeness.__getitem__, reverse=True)[:_MOST_TRIED]:
        if parts and (covered.all() or likeness[other] < likeness[next(iter(parts))] - 0.25):
            break
        try:
            part = read(other)
        except InputError:
            continue
        active = np.isin(found.edges[:-1], part.edges[:-1][part.is_active])
        alike = _plain(part.facts.unit) == _plain(found.facts.unit)
        if alike and active.any() and take_turns(covered, active) and _rests_by_the_clock(part):
            covered, parts[other] = covered | active, part
    if any(map(_fades, parts.values())) and not _are_tariffs(name, found, parts):
        return {}
    # Export pauses every night, so its parts may never meet.
    is_split = parts and (is_export(name) or _hands_over(found, covered & ~found.is_active))
    return parts if is_split else {}


def _hands_over(found: Intervals, others: np.ndarray) -> bool:
    """Whether ``others`` take over from ``found`` as tariffs do. Unrelated devices leave pauses.

    A load that is often 0, as beside PV, shows that only by the fixed times at which they change.
    """
    active = found.is_active
    changes = active[:-1] & others[1:] | others[:-1] & active[1:]
    counts = np.sort(np.bincount(found.edges[1:-1][changes] % DAY, minlength=1))
    if (
        changes.sum() >= 10 + np.ptp(found.edges) / DAY / 10
        and counts[-8:].sum() > 0.9 * changes.sum()
    ):
        return True
    stops = active[:-1] & ~active[1:]
    if np.isnan(found.values[1:][stops]).any():  # a true 0 is no end of a turn
        stops &= np.isnan(found.values[1:])
    return bool(3 * others[1:][stops].sum() >= stops.sum() and (active | others).mean() > 0.5)


def _use(name: str) -> tuple[bool, bool]:
    """What a name's energy is for. Import and export take turns too, as do heating and cooling."""
    return is_export(name), bool(re.search("cool|chill|kühl|kälte|koel|froid", name, re.IGNORECASE))


def _plain(unit: str | None) -> str:
    return re.sub(r"\s", "", unit or "").casefold()


def _quoted(names: Iterable[str]) -> str:
    return " or ".join(f'"{name}"' for name in names)
