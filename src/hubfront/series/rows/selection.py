"""The rows that the key `where` keeps."""

import re
import unicodedata
from collections import Counter
from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pandas as pd

from hubfront.errors import InputError
from hubfront.series.tables.options import Where
from hubfront.series.tables.table import NoColumnError, Table
from hubfront.series.words.channel_words import is_export

TABLE = "table"
"""A pseudo-column for ``where``, which numbers the tables that stand below each other."""
LISTED = 8  # the most values that a message lists


def select_channels(table: Table, where: Where) -> list[np.ndarray]:
    """The rows that ``where`` keeps, as a mask for each channel. The channels are to be added.

    Words that several kinds of rows have keep them all if they take turns, as tariffs do.
    """
    keep = np.ones(len(table.cells), bool)
    chosen = []
    for heading, values in where:
        cells = cells_under(table, heading)
        names = cells[keep].unique().tolist()
        found = {wanted: _matches(names, wanted) for wanted in values}
        for wanted in (wanted for wanted in values if not found[wanted]):
            raise InputError(
                f'{table.path} has no row where "{heading}" is "{wanted}". '
                f"Choose from: {list_text(names)}."
            )
        keep &= cells.isin([name for kinds in found.values() for name in kinds]).to_numpy()
        chosen.append((heading, cells, found))
    choices = []
    for heading, cells, found in chosen:
        for wanted, kinds in found.items():
            rows = keep & cells.isin(kinds).to_numpy()
            if len(set(map(_plain, kinds))) > 1 and not in_turn(table, cells, rows):
                raise InputError(
                    f'{table.path} has several kinds of rows where "{heading}" is "{wanted}". '
                    f"Choose from: {list_text(kinds)}."
                )
        masks = [keep & cells.isin(kinds).to_numpy() for kinds in found.values()]
        if np.sum(masks, axis=0).max() > 1:
            raise InputError(f'where lists the same rows of {table.path} twice under "{heading}".')
        choices.append(masks)
    channels = (np.all([keep, *masks], axis=0) for masks in product(*choices))
    return [rows for rows in channels if rows.any()]


def with_all_times(channels: list[Table]) -> list[Table]:
    """Each channel with an empty row for each time that only the others have.

    What the stamps mean may show only in all of them, as hours from 1 to 24 do.
    """
    if len(channels) == 1:
        return channels
    cells = pd.concat([channel.cells for channel in channels])
    times = pd.concat([channel.times for channel in channels])
    owners = np.repeat(np.arange(len(channels)), [len(channel.cells) for channel in channels])
    rows = pd.DataFrame({"time": times.to_numpy(), "owner": owners, "line": cells.index})
    rows["turn"] = rows.groupby(["time", "owner"]).cumcount()  # the hour that comes twice
    rows["first"] = rows.groupby(["time", "turn"])["line"].transform("min")
    padded = []
    for number, channel in enumerate(channels):
        own_first = rows.iloc[np.argsort(owners != number, kind="stable")]
        kept = own_first.drop_duplicates(["time", "turn"]).sort_values("first", kind="stable")
        part = cells.iloc[kept.index].copy()
        others = [n for n in cells if n not in channel.time_columns]
        part.loc[(kept["owner"] != number).to_numpy(), others] = ""
        padded.append(replace(channel, cells=part, times=times.iloc[kept.index], _stamps={}))
    return padded


def kinds_named(table: Table, heading: str, values: list[str]) -> tuple[list[str], list[str]]:
    """The kinds of rows under ``heading`` that ``values`` of a `where` name, and the others."""
    names = cells_under(table, heading).unique().tolist()
    chosen = [name for wanted in values for name in _matches(names, wanted)]
    return chosen, [name for name in names if name and name not in chosen]


def cells_under(table: Table, heading: str) -> pd.Series:
    """The column that a heading under `where` names."""
    try:
        return table.cells[table.find(heading)]
    except NoColumnError as error:
        if heading.casefold() != TABLE or table.times is None:
            raise InputError(f"{error.message} It is named under where.") from None
        return table_numbers(table)


def in_turn(table: Table, cells: pd.Series, rows: np.ndarray) -> bool:
    """Whether no time among ``rows`` has two kinds of ``cells``, and they flow the same way."""
    if table.times is None or len({is_export(kind) for kind in cells[rows].unique()}) > 1:
        return False
    pairs = pd.DataFrame({"time": table.times.to_numpy()[rows], "kind": cells.to_numpy()[rows]})
    return not pairs.drop_duplicates()["time"].duplicated().any()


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


def table_numbers(table: Table) -> pd.Series:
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


def list_text(names: list[str]) -> str:
    more = f" and {len(names) - LISTED} more" if len(names) > LISTED else ""
    return ", ".join(name or '""' for name in names[:LISTED]) + more
