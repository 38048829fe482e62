"""Tables with several rows for each time: choosing one channel, or saying how to."""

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
"""In ``where``, it numbers the tables that stand below each other."""
_LISTED = 8


def chosen(table: Table, where: Iterable[tuple[str, str]]) -> Table:
    """The rows whose cell in each named column has the value that is wanted."""
    keep = np.ones(len(table.cells), bool)
    for heading, wanted in where:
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
                f"Choose from: {_listed(found or names)}."
            )
        keep &= cells.isin(found).to_numpy()
    return table.only(keep)


def _matches(names: list[str], wanted: str) -> list[str]:
    """The same text in any case; failing that, without leading zeros; or else as its words."""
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
    """Raise if times stand twice for a reason that the table shows. ``values`` are no reason."""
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
    if not (needed := _telling_apart(groups, counted, keys)):
        return
    keep, example = np.ones(len(groups), bool), []
    for heading in needed:
        cells = keys[heading].to_numpy()
        example.append(f"{_quoted(heading)}: {_quoted(cells[keep][0])}")
        keep &= cells == cells[keep][0]
    causes = [
        "a second table repeats the times of the first"
        if heading == _TABLE
        else f'there is a row for each "{heading}" ({_listed(keys[heading].unique().tolist())})'
        for heading in needed
    ]
    why = f"stands twice, since {' and '.join(causes)}"
    table.refuse(twice, f"{why}. Choose one with where: {{{', '.join(example)}}}")


def _telling_apart(
    groups: np.ndarray, counted: np.ndarray, keys: dict[str, pd.Series]
) -> list[str]:
    """The fewest keys that part the rows of each time, with words preferred to numbers."""

    def left(groups: np.ndarray) -> int:
        return int((pd.Index(groups).duplicated() & counted).sum())

    # Other measurements differ from row to row too, but have more values than there are channels.
    most = np.bincount(groups).max() + 1
    codes = {name: pd.factorize(cells)[0] for name, cells in keys.items()}
    codes = {name: own for name, own in codes.items() if 0 < own.max() < most}
    needed, before = [], left(groups)
    while codes and (now := left(groups)):
        parted = {name: pd.factorize(groups * most + own)[0] for name, own in codes.items()}
        ranks = {
            name: (left(own), name == _TABLE, bool(NUMBER.fullmatch(keys[name].iloc[0])))
            for name, own in parted.items()
        }
        best = min(ranks, key=ranks.__getitem__)
        if 100 * (now - ranks[best][0]) < before:
            break
        needed.append(best)
        groups = parted[best]
        del codes[best]
    return needed if 2 * left(groups) < before else []


def _table_numbers(table: Table) -> pd.Series:
    """For each row, 1 and the number of earlier blocks of rows that have its block's times."""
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


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - _LISTED} more" if len(names) > _LISTED else ""
    return ", ".join(name or '""' for name in names[:_LISTED]) + more


def _quoted(text: str) -> str:
    """As YAML needs it."""
    plain = re.fullmatch(r"[1-9]\d*|[^\W\d][\w ()-]*", text)
    return text if plain else json.dumps(text, ensure_ascii=False)
