"""Columns that say of each row whether its value was measured."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from hubfront.errors import Remedy, UnsetKeyError
from hubfront.series.advice import NOTABLE_SHARE
from hubfront.series.tables.layout import NUMBER
from hubfront.series.tables.options import ReadOptions
from hubfront.series.tables.table import Table

_STATUS = re.compile(
    r"status|statut|stato|estado|[ée]tat(?![a-z])|(?:qu|kw|kv|c)ali[td]\w*|jakość|laatu|flag"
    r"|(?:is.?)?valid\w*|gültig\w*|(?<![a-z])(?:qc|tila)(?![a-z])",
    re.IGNORECASE,
)
# What a status calls a row that has no measurement. A "fault" or "unavailable" may be a true 0.
_UNMEASURED = re.compile(
    r"(?<![^\W_])(?:invalid[aeo]?|inválid[ao]|missing|bad|unmeasured|pending"
    r"|no[ _-]?(?:data|value|read(?:ing)?)|no[nt][ _-]?(?:valid[eo]?|available|measured|read)"
    r"|ung(?:ü|ue)ltig\w*|fehlend\w*|fehlt|kein(?:e daten| wert)|unbrauchbar\w*|manquante?"
    r"|ongeldig|ontbre\w+|geen (?:gegevens|data)|mangler|manglende|saknas|ogiltig|ugyldig"
    r"|puuttu\w+|mancante|sin datos|brak danych)(?![^\W_])|欠測",
    re.IGNORECASE,
)
_VALID = re.compile(r"valid(?:ity)?$|(?<!un)gültig$", re.IGNORECASE)
_MOST_CODES = 20


class Statuses(NamedTuple):
    """A column's values as its status leaves them. `Intervals` explains the other fields."""

    values: np.ndarray
    doubts: tuple[UnsetKeyError, ...]
    gap_causes: tuple[UnsetKeyError, ...]


def is_status(heading: str) -> bool:
    return bool(_STATUS.search(heading))


def apply_status(table: Table, place: int, values: np.ndarray, options: ReadOptions) -> Statuses:
    """``values`` with NaN for each 0 whose status says that it was not measured."""
    doubts, causes = [], []
    listed = {m.casefold() for m in options.missing or () if isinstance(m, str) and _is_word(m)}
    for column in _status_columns(table, place, values) if options.missing != () else ():
        codes, kinds = pd.factorize(table.cells[column])
        heading = table.name(column)
        for code, kind in enumerate(kinds if len(kinds) <= _MOST_CODES else ()):
            rows = codes == code
            said = (
                f'{table.path} has "{kind}" under "{heading}" in {rows.sum()} of its rows, from '
                f"line {table.cells.index[np.argmax(rows)]}"
            )
            if kind.casefold() in listed or _says_unmeasured(heading, kind):
                zeros = rows & (values == 0)
                values = np.where(zeros, np.nan, values)
                if zeros.any():
                    causes.append(UnsetKeyError(f"{said}, so a 0 there is no measurement."))
                    doubts += causes[-1:] if kind.casefold() not in listed else []
                elif np.isnan(values[rows]).any():
                    causes.append(UnsetKeyError(f"{said}."))
                if (kept := np.isfinite(values[rows]).sum()) > 0:
                    fault = f"{said}. The {kept} of them that are not 0 are read as they stand."
                    doubts.append(UnsetKeyError(fault))
            elif np.isnan(values[rows]).all() and kind:
                causes.append(UnsetKeyError(f"{said}, and none of those has a value."))
            elif _marks_an_outage(rows, values):
                fault = f"{said}. All of those are 0, and are read as measured."
                doubts.append(UnsetKeyError(fault, [_without(heading, kind, kinds, options)]))
    return Statuses(values, tuple(doubts), tuple(causes))


def _without(heading: str, kind: str, kinds: pd.Index, options: ReadOptions) -> Remedy:
    """The remedy that makes gaps of the rows with the status ``kind``."""
    if _is_word(kind):
        marks = [*(options.missing or ()), kind]
        return Remedy("missing", [marks], "If that stands for no value, set missing: {}.")
    # Under `missing`, a number would strike out values too.
    others = [other for other in kinds if other != kind]
    where = dict(options.where) | {heading: others if len(others) > 1 else others[0]}
    return Remedy("where", [where], "If that stands for no value, set where: {}.")


def _is_word(text: str) -> bool:
    return any(map(str.isalpha, text))


def _says_unmeasured(heading: str, kind: str) -> bool:
    if _VALID.search(heading) and not _UNMEASURED.search(heading):
        return kind.casefold() in ("false", "no", "n", "0") or bool(_UNMEASURED.search(kind))
    return bool(_UNMEASURED.search(kind))


def _marks_an_outage(rows: np.ndarray, values: np.ndarray) -> bool:
    """Whether ``rows`` are all 0 while others seldom are, in a few runs and not every night."""
    if rows.all() or rows.mean() < NOTABLE_SHARE / 10 or np.nan_to_num(values[rows]).any():
        return False
    runs = np.count_nonzero(np.diff(rows, prepend=False) & rows)
    is_rare = runs <= 2 + len(rows) / 3000
    return bool(is_rare and rows.sum() >= 3 and (values[~rows] == 0).mean() < 0.2)


def _status_columns(table: Table, place: int, values: np.ndarray) -> Iterator[int]:
    """The columns that give the status of the column at ``place``, by their heading or words."""
    others = [n for n in table.cells if n != place and n not in table.time_columns]
    headings, zeros = table.headings, np.flatnonzero(values == 0)
    found = [n for n in others if is_status(headings[n])]
    named = len(found)
    if zeros.size and len(others) <= 50:
        sample = table.cells.iloc[zeros[:: len(zeros) // 1000 + 1]]
        found += [
            n for n in others if n not in found and _explains(sample[n], table.cells[n], zeros)
        ]
    if not found:
        return
    top = table.cells.head(50)
    measured = [n for n in others if n not in found and any(map(NUMBER.fullmatch, top[n]))]
    stems = {n: _stem(headings[n]) for n in (place, *measured)}
    for column in found:
        subject = _stem(_STATUS.sub("", headings[column]))
        owners = [n for n, stem in stems.items() if subject and stem and stem.startswith(subject)]
        if not owners and named > 1:  # each status follows its own column
            owners = [max((n for n in stems if n < column), default=place)]
        if place in owners or not owners:
            yield column


def _explains(sample: pd.Series, cells: pd.Series, zeros: np.ndarray) -> bool:
    """Whether a column under any heading has a word for the rows that are 0, given a ``sample``."""
    kinds = sample.unique()
    if any(map(_UNMEASURED.fullmatch, kinds[:_MOST_CODES])):
        return True
    return len(kinds) == 1 and _is_word(kinds[0]) and (cells == kinds[0]).sum() == len(zeros)


def _stem(heading: str) -> str:
    """A heading's letters and digits, without a unit in brackets."""
    return re.sub(r"[(\[].*|[\W_]", "", heading).casefold()
