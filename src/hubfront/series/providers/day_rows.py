"""Tables with a row for each day, and a column for each time of day."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from hubfront.errors import InputError, UnsetKeyError
from hubfront.series.clock.dates import DAY, clock_minutes, clock_text
from hubfront.series.tables.layout import NUMBER
from hubfront.series.tables.table import Table
from hubfront.series.words.channel_words import is_identifier
from hubfront.sheets.cells import check_size

_CLOCK = r"\d{1,4}(?:[:.h]\d\d){0,2}(?:\s?[ap]m)?"
# Groups: leading words, a time or count, a mark for the repeated hour, a range's end, last words.
_HEADING = re.compile(
    rf"(\D*?)({_CLOCK})(\s?(?:\*|[abx](?![a-z])|\(?dst\)?))?"
    rf"(\s*(?:[-–]|to|bis)\s*{_CLOCK}[abx*]?)?(\D*)",
    re.IGNORECASE,
)
# Words beside which a number in a heading counts the intervals of a day, not houses or meters.
_COUNTING = re.compile(
    r"(?:h[ebhr]?|hours?|end(?:ing)?|beginning|int(?:erval)?|per(?:iod[eo]?)?|s?p|qh?|t(?:ime)?"
    r"|h?ora|heure|stunde|std|uu?h?r|[km]?wh?|v(?:al(?:ue)?)?|wert|read(?:ing)?|usage|slot"
    r"|col(?:umn)?){0,4}"
)
_DECIMAL = re.compile(r"(\D*?)(\d\d?(?:[.,]\d+)?)(\D*)")
_STEPS = (60, 30, 15, 10, 5)  # minutes


class DayColumns(NamedTuple):
    """The columns that hold the intervals of one day."""

    columns: list[int]
    ends: list[int]
    """The end of each column's interval, in minutes since midnight."""
    step: int
    """The length of an interval in minutes."""
    repeated: list[bool]
    """Whether each column is for the repeated hour, which only a day of 25 hours has."""


def day_columns(
    table: Table, column: int, stamp: str | None, order: str | None
) -> DayColumns | None:
    """The columns that make up a day together with ``column``; None for an ordinary column."""
    if table.times is None:
        return None
    if not table.head:
        _refuse_unheaded(table, order)
    for row in map(_decimal_hours_as_clocks, table.head.values()):
        found = {n: one for n, cell in enumerate(row) if (one := _HEADING.fullmatch(cell))}
        if column in found:
            alike = {n: one for n, one in found.items() if _words(one) == _words(found[column])}
            if len(alike) >= 12 and (day := _parse_headings(alike, stamp)):
                return day if np.ptp(table.stamps(order).clocks) == 0 else None
    return None


def _decimal_hours_as_clocks(row: list[str]) -> list[str]:
    """The headings, with times of day in place of hours like 0.0, 0.5 or of fractions of a day."""
    if len(row) < 24:
        return row
    found = {n: one for n, cell in enumerate(row) if (one := _DECIMAL.fullmatch(cell))}
    numbers = np.array([float(one[2].replace(",", ".")) for one in found.values()])
    if len(found) < 24 or not any(re.search("[.,]", one[2]) for one in found.values()):
        return row
    for minutes in (60 * numbers, DAY * numbers):
        step = DAY / len(minutes)
        first = step * round(minutes[0] / step)
        clocks = first + step * np.arange(len(minutes))
        if step in _STEPS and first <= step and np.allclose(minutes, clocks, atol=step / 4):
            row = row.copy()
            for (column, one), clock in zip(found.items(), clocks, strict=True):
                row[column] = one[1] + clock_text(int(clock)) + one[3]
            break
    return row


def unread_day_columns(table: Table, column: int) -> list[UnsetKeyError]:
    """A doubt if ``column`` is read as days, but is one of as many as a day has intervals."""
    shapes = [re.sub(r"[\d.,:]+", "0", heading) for heading in table.headings]
    count = shapes.count(shapes[column])
    whole = any(0 <= count - DAY // step <= 60 // step for step in _STEPS)
    if not whole or "0" not in shapes[column] or is_identifier(shapes[column]):
        return []
    fault = (
        f'{table.path} is read as one value a day, though "{table.name(column)}" is one of {count} '
        "like columns. If they are the day's intervals, head them with times like 00:00 and 00:30."
    )
    return [UnsetKeyError(fault)]


def _refuse_unheaded(table: Table, order: str | None) -> None:
    first = table.cells.drop(columns=table.time_columns).iloc[0]
    count = sum(bool(NUMBER.fullmatch(cell)) for cell in first)
    if count in (DAY // step for step in _STEPS) and not table.stamps(order).clocks.any():
        raise InputError(
            f"{table.path} has a row for each day with {count} values, but no headings. Add them: "
            f"1 to {count} if the columns are the day's intervals, or else their names."
        )


def _words(heading: re.Match[str]) -> str:
    """The words around a heading's number, in lower case and without punctuation."""
    return re.sub(r"[\W_]", "", heading[1] + heading[5]).casefold()


def _parse_headings(headings: dict[int, re.Match[str]], stamp: str | None) -> DayColumns | None:
    """The intervals that the headings describe; None if they are no regular steps of a day."""
    first = next(iter(headings.values()))
    texts = [heading[2] for heading in headings.values()]
    # 0030 or 2330 is a time of day.
    if all(text.isdecimal() and int(text) <= 300 for text in texts) and not first[4]:
        counts = np.array(texts, dtype=int)
        counts += counts.min() == 0
        step = _counted_step(counts, _words(first))
        ends = counts * step
    else:
        clocks = np.array([clock_minutes(_padded_clock(text, first)) for text in texts])
        if clocks.min() < 0:
            return None
        if np.median(np.diff(clocks)) < 0:
            headings, clocks = dict(reversed(headings.items())), clocks[::-1]
        clocks += clocks % 5 == 4  # 00:59
        step = int(np.median(np.diff(clocks)))
        # Past midnight, the clock falls back by most of a day.
        clocks += DAY * np.cumsum(np.r_[0, (np.diff(clocks) < -DAY / 2) & (clocks[1:] <= step)])
        said = "end" if re.search("end|^he$", _words(first)) else stamp
        marks_ends = not first[4] and (said == "end" or (said is None and clocks[0] == step))
        ends = clocks if marks_ends else clocks + step
    if step <= 0 or ((ends - ends[0]) % step).any():
        return None
    repeated = pd.Index(ends).duplicated() | (ends > ends.min() - step + DAY)
    return DayColumns(list(headings), ends.tolist(), step, repeated.tolist())


def _counted_step(counts: np.ndarray, words: str) -> int:
    """The step in minutes if ``counts`` number the intervals of a day; otherwise 0.

    With no ``words`` beside them, the numbers must cover the whole day.
    """
    for step in _STEPS if _COUNTING.fullmatch(words) else ():
        whole, present = DAY // step, len(set(counts))
        if (0.9 if words else 1) * whole <= present <= counts.max() <= whole + 60 // step:
            return step
    return 0


def _padded_clock(text: str, first: re.Match[str]) -> str:
    """A bare number padded to hhmm, since a spreadsheet makes 30 of 0030. Ranges stay hours."""
    return text.zfill(4) if text.isdecimal() and not first[4] else text


def unfold_days(table: Table, day: DayColumns, order: str | None) -> Table:
    """A table with one row per interval: the stamp of its end, and then its value."""
    stamps = table.stamps(order)
    check_size(table.path, len(table.cells) * len(day.columns))
    values, day = _with_overflow(table, day)
    ends, repeated = np.array(day.ends), np.array(day.repeated)
    # Unused columns of the repeated hour, and the last hour of a day of 23, are no intervals.
    keep = np.ones(values.shape, bool)
    if repeated.any():
        used = (values[:, repeated] != "").any(axis=1)
        if 2 * used.sum() >= len(used):  # other days are padded with 0 or a dash
            used = np.array([bool("".join(row).strip("0.,- ")) for row in values[:, repeated]])
        keep[:, repeated] = used[:, None]
    late = ~repeated & (ends > DAY - 60) & (ends <= DAY)
    keep[:-1, late] = (values[:-1, late] != "").any(axis=1, keepdims=True)
    rows, places = np.nonzero(keep)

    later = np.where(repeated & (ends <= DAY + 60), 0, (ends - 1) // DAY * DAY)
    midnights = stamps.days if stamps.moved is None else stamps.days + stamps.moved
    codes, days = pd.factorize(midnights[rows] + later[places])
    # Dotted dates stay so, since they speak for a decimal comma.
    dotted = table.times is not None and re.match(r"\d\d?\.", table.times.iloc[0])
    dates = pd.to_datetime(days, unit="m").strftime("%d.%m.%Y " if dotted else "%Y-%m-%d ")
    zone = f" {stamps.zones[0]}".rstrip() if len(set(stamps.zones)) == 1 else ""
    clocks = np.array([clock_text(end) + zone for end in ends - later], dtype=object)
    texts = dates.to_numpy(object)[codes] + clocks[places]
    cells = pd.DataFrame({0: texts, 1: values[rows, places]}, table.cells.index[rows], dtype="str")
    heading = " ".join(table.labels(table.time_columns[0]))
    head = {0: [f"{heading} (end)", table.headings[day.columns[0]]]}
    return Table(table.path, table.separator, table.notes, head, cells, cells[0], [0])


def _with_overflow(table: Table, day: DayColumns) -> tuple[np.ndarray, DayColumns]:
    """The values by day and column. A day of 25 hours may run on past the headings."""
    values = table.cells[day.columns].to_numpy(object)
    count = 60 // day.step
    last = not any(table.labels(n) for n in table.cells if n > day.columns[-1])
    spare = table.cells.iloc[:, day.columns[-1] + 1 :].to_numpy(object).tolist() if last else []
    beyond = {
        row: cells
        for row, (line, unheaded) in enumerate(zip(table.cells.index, spare, strict=False))
        if any(map(NUMBER.fullmatch, cells := table.overflow.get(line, unheaded)))
    }
    hours = all(all(cells[:count]) and sum(map(bool, cells)) == count for cells in beyond.values())
    # There is one such day in a year.
    rare = 0 < len(beyond) <= 1 + len(values) // 300
    if not (rare and hours) or any(day.repeated) or day.ends[-1] != DAY:
        table.check_width()
        return values, day
    more = np.full((len(values), count), "", dtype=object)
    more[list(beyond)] = [cells[:count] for cells in beyond.values()]
    ends = [DAY + day.step * (n + 1) for n in range(count)]
    return np.c_[values, more], day._replace(
        ends=day.ends + ends, repeated=day.repeated + [True] * count
    )
