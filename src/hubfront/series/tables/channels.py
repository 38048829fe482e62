"""Tables with several rows for each time: selecting one channel, or telling the user how to."""

import json
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
import pandas as pd

from hubfront.errors import InputError
from hubfront.series.clock.dates import DAY
from hubfront.series.tables.layout import NUMBER
from hubfront.series.tables.table import NoColumnError, Table

_TABLE = "table"
"""A pseudo-column for ``where``, which numbers the tables that stand below each other."""
_LISTED = 8  # the most values that a message lists


def select_rows(table: Table, where: Iterable[tuple[str, str]]) -> Table:
    """The table with only the rows that match each (heading, value) pair of ``where``."""
    keep = np.ones(len(table.cells), bool)
    for heading, (wanted,) in where:
        try:
            cells = table.cells[table.find(heading)]
        except NoColumnError as error:
            if heading.casefold() != _TABLE or table.times is None:
                raise InputError(f"{error.message} It is named under where.") from None
            cells = _table_numbers(table)
        names = cells[keep].unique().tolist()
        found = _matches(names, wanted)
        if len(set(map(_plain, found))) != 1:
            count = "several kinds of rows" if found else "no row"
            raise InputError(
                f'{table.path} has {count} where "{heading}" is "{wanted}". '
                f"Choose from: {_list_text(found or names)}."
            )
        keep &= cells.isin(found).to_numpy()
    return table.only(keep)


def _matches(names: list[str], wanted: str) -> list[str]:
    """The names equal to ``wanted`` in any case; else but for leading zeros; else containing it.

    A name contains ``wanted`` only as whole words.
    """
    plain = _plain(wanted)
    words = re.compile(rf"(?<![\w.]){re.escape(plain)}(?!\w|\.\d)")
    return (
        [name for name in names if _plain(name) == plain]
        or [name for name in names if name and _plain(name).lstrip("0") == plain.lstrip("0")]
        or [name for name in names if plain and words.search(_plain(name))]
    )


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).casefold().split())


def refuse_channels(table: Table, values: list[int], order: str | None, daily: bool) -> None:
    """Refuse repeated times that a column or a second table explains, and suggest a `where`.

    The columns in ``values`` hold the measurements, and so explain nothing.
    """
    stamps = table.stamps(order)
    times = pd.DataFrame({"wall": stamps.days + stamps.clocks, "zone": stamps.zones})
    groups = times.groupby(["wall", "zone"], sort=False).ngroup().to_numpy()
    twice = pd.Index(groups).duplicated()
    # A clock change repeats an hour of the night, and no more.
    counted = daily | ((stamps.clocks > 240) & (stamps.clocks < DAY - 60)) | (twice.mean() >= 0.5)
    if not (twice & counted).any():
        return
    others = (n for n in table.cells if n not in (*values, *table.time_columns))
    keys = {table.headings[n] or str(n + 1): table.cells[n] for n in others}
    keys.setdefault(_TABLE, _table_numbers(table))
    if not (needed := _distinguishing_keys(groups, counted, keys)):
        return
    keep, example = np.ones(len(groups), bool), []
    for heading in needed:
        cells = keys[heading].to_numpy()
        example.append(f"{_quoted(heading)}: {_quoted(cells[keep][0])}")
        keep &= cells == cells[keep][0]
    causes = [
        "a second table repeats the times of the first"
        if heading == _TABLE
        else f'there is a row for each "{heading}" ({_list_text(keys[heading].unique().tolist())})'
        for heading in needed
    ]
    why = f"stands twice, since {' and '.join(causes)}"
    table.refuse(twice, f"{why}. Choose one with where: {{{', '.join(example)}}}")


def _distinguishing_keys(
    groups: np.ndarray, counted: np.ndarray, keys: dict[str, pd.Series]
) -> list[str]:
    """The few keys that separate the rows of each time, chosen greedily, words before numbers."""

    def duplicates(groups: np.ndarray) -> int:
        return int((pd.Index(groups).duplicated() & counted).sum())

    # Other measurements differ from row to row too, but have more values than there are channels.
    most = np.bincount(groups).max() + 1
    codes = {name: pd.factorize(cells)[0] for name, cells in keys.items()}
    codes = {name: code for name, code in codes.items() if 0 < code.max() < most}
    needed, before = [], duplicates(groups)
    while codes and (now := duplicates(groups)):
        split_by = {name: pd.factorize(groups * most + code)[0] for name, code in codes.items()}
        ranks = {
            name: (
                duplicates(subgroups),
                name == _TABLE,
                bool(NUMBER.fullmatch(keys[name].iloc[0])),
            )
            for name, subgroups in split_by.items()
        }
        best = min(ranks, key=ranks.__getitem__)
        if 100 * (now - ranks[best][0]) < before:
            break
        needed.append(best)
        groups = split_by[best]
        del codes[best]
    return needed if 2 * duplicates(groups) < before else []


def _table_numbers(table: Table) -> pd.Series:
    """Each row's table number: 1 plus the count of earlier blocks of rows with the same times."""
    assert table.times is not None
    texts, distances = table.times.tolist(), np.diff(table.cells.index)
    usual = max(np.median(distances), 1) if distances.size else 1
    starts = np.r_[0, np.flatnonzero(distances > usual) + 1, len(texts)]
    seen: Counter[str] = Counter()
    numbers: list[str] = []
    for start, stop in pairwise(starts):
        block = set(texts[start:stop])
        earlier = sorted(seen[text] for text in block)[len(block) // 2]
        numbers += [str(earlier + 1)] * (stop - start)
        seen.update(block)
    return pd.Series(numbers, table.cells.index, dtype="str")


def _list_text(names: list[str]) -> str:
    more = f" and {len(names) - _LISTED} more" if len(names) > _LISTED else ""
    return ", ".join(name or '""' for name in names[:_LISTED]) + more


def _quoted(text: str) -> str:
    """``text``, quoted if YAML needs it."""
    plain = re.fullmatch(r"[1-9]\d*|[^\W\d][\w ()-]*", text)
    return text if plain else json.dumps(text, ensure_ascii=False)
