"""Where a sheet's data start, and which of its columns hold the time stamps."""

import re
from collections import Counter

import pandas as pd

from hubfront.series.clock.dates import CLOCK, DATE, DAY, STAMP, clock_text
from hubfront.series.words.stamp_words import END_HEADING
from hubfront.series.words.zone_words import JOINED_UTC
from hubfront.study.schema.settings import DEFAULT_YEAR

NUMBER = re.compile(r"[-+−]?[\d.,]*\d(?:e[-+]?\d+)?", re.IGNORECASE)
END = re.compile(
    r"(?<![a-z])(end(?:ing|date|time|zeit|zeitpunkt)?|(?:intervall|perioden)?ende"
    r"|bis|fin|to|until|(?-i:HE))(?![a-z])|(?-i:End|(?<=[a-z])(?:To|Bis)$)",
    re.IGNORECASE,
)
START = re.compile(
    r"start|begin|anfang|début|alku|(?<![a-z])(from|von|ab|fra|från|od)(?![a-z])|(?-i:Von|From)",
    re.IGNORECASE,
)
# Words for "until" that are too short to tell what a single column of stamps marks.
_UNTIL = re.compile(r"^(?:till?|tot|do|au|alle|até)(?![^\W\d_])", re.IGNORECASE)
_UTC = re.compile(JOINED_UTC, re.IGNORECASE)
_TOP = 400  # the number of rows from which the layout is judged
_FIELDS = {
    "year": "year|yr|yy|yyyy|jahr|année|annee|anno|año|ano|jaar|år|vuosi|rok|год|年",
    "month": "month|mon|mo|mm|monat|mois|mese|m[eê]s|maand|m[åa]n[ae]d|kuukausi|miesiąc|месяц|月",
    "day": "day|dy|dd|tag|jour|giorno|día|dia|dag|päivä|dzień|день|日",
    "hour": "hours?|hr|hh|he|stunde|std|heures?|ora|hora|uur|tunti|godzina|час|時",
    "minute": "minutes?|min|mi|mn|mm|minuto",
}
_SIDE = r"[ _]?(?:end(?:ing)?|beginning)"
_TIME = re.compile(r"time|date|zeit|datum|epoch|unix|utc|heure|hora|uur|^ts?$", re.IGNORECASE)
_PERIOD = re.compile(
    r"(?:settlement|trading)?[ _]?(?:period[eo]?|interval)(?:[ _]?(?:id|no\.?|number))?|sp|quarter",
    re.IGNORECASE,
)
_TOTAL = re.compile(r"total|sum|mean|average|mittel|gesamt|moyenne|m(in|ax)\b", re.IGNORECASE)


def first_data_row(rows: list[list[str]]) -> int:
    """The index of the first row that is neither a title nor a heading."""
    top = rows[:_TOP]
    numeric = [any(map(NUMBER.fullmatch, row)) for row in top]
    for place, row in enumerate(top):
        # Hours may head their columns as numbers.
        if (place < 10 or not numeric[place]) and {"month", "day"} <= _fields(row[:400]).keys():
            below = [cell for row in top[place + 1 : place + 3] for cell in row]
            if not any(map(STAMP.fullmatch, below)):
                return [*numeric, True].index(True, place + 1)
    counts = Counter(n for row in top[::-1] for n, cell in enumerate(row) if STAMP.fullmatch(cell))
    # A date on the first row of each day is enough, but not one in the title of undated rows.
    if counts and 120 * max(counts.values()) >= sum(numeric):
        column = counts.most_common(1)[0][0]
        dated = [len(row) > column and bool(DATE.match(row[column])) for row in top]
        # A title may hold a date too, but a row of words then separates it from the data.
        filled = [a or b for a, b in zip(dated, numeric, strict=True)]
        first = dated.index(True, _longest_run(filled, dated))
        # Similar rows further up are data too, cut off by a subheading.
        alike = (n for n in range(first) if dated[n] and numeric[n])
        return next((n for n in alike if len(top[n]) == len(top[first])), first)
    return _longest_run(numeric, numeric)


def _longest_run(member: list[bool], counted: list[bool]) -> int:
    """The start of the first run of ``member`` rows with three ``counted``, or else the most."""
    runs: Counter[int] = Counter()
    start = 0
    for place, (inside, counts) in enumerate(zip(member, counted, strict=True)):
        start = start if inside else place + 1
        runs[start] += counts
    return max(runs, key=lambda run: (min(runs[run], 3), -run if runs[run] >= 3 else run))


def _fields(headings: list[str]) -> dict[str, int]:
    """The columns named year, month and so on, also as time.yy or as Hour (UTC)."""
    found: dict[str, int] = {}
    for column, heading in enumerate(headings):
        for field, names in _FIELDS.items():
            pattern = rf"(?:#\s*|(?:time|date)[._ ])?(?:{names})(?:{_SIDE})?(?:\s*[(\[].*|\sUTC)?"
            if field not in found and re.fullmatch(pattern, heading, re.IGNORECASE):
                found[field] = column
                break
    return found


def stamp_texts(cells: pd.DataFrame, headings: list[str]) -> tuple[pd.Series, list[int]] | None:
    """Each data row's stamp as one text, and the columns it comes from. None if there is none."""
    fields = _fields(headings)
    sample = cells.head(_TOP)
    clocks = [n for n in cells if _is_clock(sample[n], headings[n], n == fields.get("hour"))]
    dated = [n for n in cells if _often_matches(sample[n], STAMP)]
    if (
        not dated
        and not {"month", "day"} <= fields.keys()
        and (found := _numeric_stamps(cells, headings))
    ):
        cells, dated = cells.copy(), [found[1]]
        cells[found[1]] = found[0].reindex(cells.index, fill_value="")
    if dated and not clocks and (period := _market_periods(cells, headings)):
        cells, clocks = cells.copy(), [period[1]]
        cells[period[1]] = period[0]
    if dated:
        options = [_join_date_and_time(cells, headings, n, dated, clocks, fields) for n in dated]
        text, used = max(options, key=lambda option: _merit(option[0], headings[option[1][0]]))
    elif {"month", "day"} <= fields.keys():
        year = cells[fields["year"]] if "year" in fields else str(DEFAULT_YEAR)
        if "year" not in fields and len(_leap_days(cells, fields)):
            year = "2020"
        elif "year" in fields:
            year = _strip_zero_decimal(year).str.replace(r"^(\d\d)$", r"20\1", regex=True)
        text = (
            year
            + "-"
            + _strip_zero_decimal(cells[fields["month"]])
            + "-"
            + _strip_zero_decimal(cells[fields["day"]])
        )
        text = text[_strip_zero_decimal(cells[fields["month"]]).str.isdigit()]
        if clocks:
            text = (text + " " + _clock_text(cells, clocks[0], fields)).dropna()
        used = [*fields.values(), *clocks[:1]]
    else:
        return None
    # Totals, footnotes and repeated headings. A row of data lost this way leaves a gap.
    odd = text[~text.str.fullmatch(r"\d[\d\s:./T+-]*:\d\d.{0,6}")]
    words = [
        line
        for line, stamp in odd.items()
        if not STAMP.fullmatch(stamp)
        and (_TOTAL.search(stamp) or not (stamp[:1].isdigit() or DATE.match(stamp)))
    ]
    return text.drop(words), used


def _market_periods(cells: pd.DataFrame, headings: list[str]) -> tuple[pd.Series, int] | None:
    """A column that numbers each day's market periods from 1, as end times, and its index."""
    for column in (n for n in cells if _PERIOD.fullmatch(headings[n])):
        counts = {text: int(text) for text in cells[column].unique() if text.isdecimal()}
        for step in (60, 30, 15, 5):
            whole = set(range(1, DAY // step + 1)) <= set(counts.values())
            if whole and min(counts.values()) == 1 and max(counts.values()) * step <= DAY + 60:
                ends = {text: clock_text(count * step) for text, count in counts.items()}
                return cells[column].map(ends).fillna(cells[column]), column
    return None


def _often_matches(cells: pd.Series, pattern: re.Pattern) -> bool:
    """Whether at least a third of the cells with digits match ``pattern``."""
    figures = [cell for cell in cells.tolist() if any(map(str.isdigit, cell[:12]))]
    matches = sum(bool(pattern.fullmatch(cell)) for cell in figures)
    return matches > 0 and 3 * matches >= len(figures)


def _is_clock(cells: pd.Series, heading: str, named_hour: bool) -> bool:
    """Whether a column holds times of day without dates."""
    marked = cells.str.contains(r"\d:\d|\d\D{0,2}[-–]\D{0,2}\d|\d ?[AaPp][Mm]").mean() > 0.3
    named = named_hour or bool(re.fullmatch(r"time|(uhr)?zeit|tijd", heading, re.IGNORECASE))
    if not (marked or named) or _often_matches(cells, STAMP):
        return False
    return _often_matches(_strip_zero_decimal(cells), CLOCK)


def _strip_zero_decimal(cells: pd.Series) -> pd.Series:
    """The cells without a trailing .0, which spreadsheets add to whole numbers."""
    return cells.str.replace(r"^(\d+)[.,]0$", r"\1", regex=True)


def _leap_days(cells: pd.DataFrame, fields: dict[str, int]) -> pd.DataFrame:
    return cells[cells[fields["month"]].isin(["2", "02"]) & (cells[fields["day"]] == "29")]


def _clock_text(cells: pd.DataFrame, column: int, fields: dict[str, int]) -> pd.Series:
    clock = _strip_zero_decimal(cells[column])
    if column == fields.get("hour") and "minute" in fields:
        minutes = _strip_zero_decimal(cells[fields["minute"]])
        if minutes.head(_TOP).str.fullmatch(r"\d\d?").mean() > 0.9:
            return clock + ":" + minutes.str.zfill(2)
    return clock


def _join_date_and_time(
    cells: pd.DataFrame,
    headings: list[str],
    column: int,
    dated: list[int],
    clocks: list[int],
    fields: dict[str, int],
) -> tuple[pd.Series, list[int]]:
    """Stamps from a date column plus other columns' times and ends, and the columns used."""
    text, used = cells[column], [column]
    following = next((n for n in dated if n > column), None)
    clock_columns = [
        n for n in clocks if n > column and (following is None or n < following)
    ] or clocks[:1]
    columns = sorted([*clocks, *dated])
    if len(dated) > 1 and columns[::2] == clocks and columns[1::2] == dated:
        clock_columns = [clocks[dated.index(column)]]  # each time stands before its date
    if len(clock_columns) > 1 and (cells[clock_columns[0]].head(_TOP) == "").mean() > 0.4:
        clock_columns = clock_columns[1:]  # an hour that is written only on its first row
    bare = text.str.replace(r"[T ]00:00(:00)?$", "", regex=True)
    if (
        clock_columns
        and _often_matches(bare.head(_TOP), DATE)
        and not bare.head(_TOP).str.contains(r"\d:\d").any()
    ):
        clock = _clock_text(cells, clock_columns[0], fields)
        timed = clock.str.match(r"(?:HE ?)?\d")
        # A sheet may give the date only on the first row of each day.
        bare = bare.mask((bare == "") & timed).ffill().fillna("")
        text, used = (bare + " " + clock).where(clock != "", ""), [column, clock_columns[0]]
        if len(clock_columns) > 1 and END.search(headings[clock_columns[1]]):
            text = text.mask(
                timed & (cells[clock_columns[1]] != ""), text + " - " + cells[clock_columns[1]]
            )
            used.append(clock_columns[1])
    else:
        until = dated[0] if following is None and START.search(headings[column]) else following
        if until is not None and until != column and _ends_rows(cells, headings, column, until):
            text = text.mask(cells[until].str.match(r"\d"), text + " - " + cells[until])
    return text, used


def _ends_rows(cells: pd.DataFrame, headings: list[str], start: int, until: int) -> bool:
    """Whether the column ``until`` has the ends of the intervals that ``start`` begins.

    Both must be on one clock. A date that stands for many rows begins none of them.
    """
    starts, ends = (cells[n].head(_TOP).nunique() for n in (start, until))
    is_same_clock = bool(_UTC.search(headings[start])) == bool(_UTC.search(headings[until]))
    return bool(END.search(headings[until])) and is_same_clock and ends < 4 * starts


def _merit(text: pd.Series, heading: str) -> tuple[bool, ...]:
    """The rank of a column of stamps. The best varies, states its zone and marks starts."""
    sample = text.head(_TOP)
    found = [stamp for cell in sample.head(5) if (stamp := STAMP.fullmatch(cell))]
    is_end = any(words.search(heading) for words in (END, END_HEADING, _UNTIL))
    has_zone = any(stamp[3] for stamp in found) or bool(_UTC.search(heading))
    return 2 * sample.nunique() > len(sample), has_zone and not _UNTIL.search(heading), not is_end


def _numeric_stamps(cells: pd.DataFrame, headings: list[str]) -> tuple[pd.Series, int] | None:
    """A column of Unix times or spreadsheet day numbers, as stamp texts, and its index.

    Only a column whose heading mentions time or date is considered.
    """
    for column in (n for n in cells if _TIME.search(headings[n])):
        counts = pd.to_numeric(cells[column].str.replace(",", "."), errors="coerce").dropna()
        for low, high, seconds, since, zone in (
            (2e4, 8e4, 86_400, 25_569, ""),
            (3e8, 5e9, 1, 0, "Z"),
            (3e11, 5e12, 1e-3, 0, "Z"),
        ):
            if len(counts) and counts.between(low, high).all():
                times = pd.to_datetime(((counts - since) * seconds).round().astype(int), unit="s")
                return times.dt.strftime("%Y-%m-%d %H:%M:%S") + zone, column
    return None
