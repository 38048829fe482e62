"""Tables with several rows for each time: telling the user how to choose one channel."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from hubfront.errors import InputError, Remedy, advising
from hubfront.series.clock.dates import DAY
from hubfront.series.rows.periods import is_time_of_day
from hubfront.series.rows.selection import LISTED, TABLE, in_turn, list_text, table_numbers
from hubfront.series.tables.layout import NUMBER
from hubfront.series.tables.options import ReadOptions
from hubfront.series.tables.table import Table
from hubfront.series.words.channel_words import is_identifier, load_rank

_MOST_KINDS = 50  # the most values of a column of words that tells channels apart


def refuse_channels(table: Table, values: list[int], options: ReadOptions, daily: bool) -> None:
    """Refuse repeated times that a column or a second table explains, and suggest a `where`.

    The columns in ``values`` hold the measurements, and so explain nothing.
    """
    stamps = table.stamps(options.date_order)
    wall = stamps.days + stamps.clocks
    if pd.Index(wall).is_unique:
        return
    times = pd.DataFrame({"wall": wall, "zone": stamps.zones})
    groups = times.groupby(["wall", "zone"], sort=False).ngroup().to_numpy()
    twice = pd.Index(groups).duplicated()
    # A clock change repeats an hour of the night, and no more.
    counted = daily | ((stamps.clocks > 240) & (stamps.clocks < DAY - 60)) | (twice.mean() >= 0.5)
    if not (twice & counted).any():
        return
    # Rows that are the same in every cell are repeats, and no channels.
    counted &= ~table.cells.duplicated().to_numpy()
    if not (twice & counted).any():
        return
    others = (n for n in table.cells if n not in (*values, *table.time_columns))
    keys = {table.name(n): table.cells[n] for n in others}
    keys.setdefault(TABLE, table_numbers(table))
    if not (needed := _distinguishing_keys(groups, counted, keys)):
        return
    for heading in needed:
        if heading != TABLE and is_time_of_day(heading, keys[heading], not stamps.clocks.any()):
            table.refuse(
                twice & counted,
                f'stands twice. "{heading}" seems to give the time, but its form '
                f"({list_text(keys[heading].unique().tolist())}) is not understood. Give each row "
                "one stamp like 2021-03-31 14:00",
            )
    causes = [
        "a second table repeats the times of the first"
        if heading == TABLE
        else f'there is a row for each "{heading}" ({list_text(keys[heading].unique().tolist())})'
        for heading in needed
    ]
    where = {heading: v[0] if len(v) == 1 else list(v) for heading, v in options.where}
    choices = [where | choice for choice in _choices(table, {name: keys[name] for name in needed})]
    with advising(Remedy("where", choices, "Choose with where: {}.")):
        table.refuse(twice & counted, f"stands twice, since {' and '.join(causes)}")


def refuse_interleaved(
    table: Table, place: int, values: np.ndarray, order: np.ndarray, options: ReadOptions
) -> None:
    """Refuse several channels among irregular rows, whose times do not repeat.

    In the ``order`` of time, the values of mixed channels jump to and fro, unlike each channel's.
    """
    known = order[~np.isnan(values[order])]
    series = pd.Series(values[known])
    for column in (n for n in table.cells if n != place and n not in table.time_columns):
        codes, kinds = pd.factorize(table.cells[column])
        is_named = is_identifier(table.headings[column])
        if len(kinds) < 2 or not (is_named or len(kinds) <= _MOST_KINDS):
            continue
        switches = np.count_nonzero(np.diff(codes[known]))
        jumps = series.diff().abs().sum() > 2 * series.groupby(codes[known]).diff().abs().sum()
        is_word = not NUMBER.fullmatch(kinds[0])
        if switches > 2 * len(kinds) and (
            (is_named and is_word) or (jumps and (is_named or is_word))
        ):
            heading = table.name(column)
            choices = [
                dict(options.where) | {heading: kind} for kind in sorted(kinds, key=load_rank)
            ]
            with advising(Remedy("where", choices[:LISTED], "Choose with where: {}.")):
                raise InputError(
                    f'{table.path} has rows for each "{heading}" ({list_text(list(kinds))}).'
                )


def _choices(table: Table, keys: dict[str, pd.Series]) -> Iterator[dict[str, object]]:
    """A few values of `where` that choose one load by ``keys``, the likeliest first."""
    for rank in range(3):
        keep, choice = np.ones(len(table.cells), bool), dict[str, object]()
        for number, (heading, cells) in enumerate(keys.items(), start=1):
            kinds = sorted(cells[keep].unique(), key=load_rank)
            chosen = [kinds[min(rank, len(kinds) - 1)]]
            # Kinds that take turns are the tariffs of one load.
            for kind in kinds[:_MOST_KINDS] if number == len(keys) else ():
                rows = keep & cells.isin([*chosen, kind]).to_numpy()
                alike = load_rank(kind) == load_rank(chosen[0]) and not NUMBER.fullmatch(kind)
                if kind not in chosen and alike and in_turn(table, cells, rows):
                    chosen.append(kind)
            choice[heading] = chosen if len(chosen) > 1 else chosen[0]
            keep &= cells.isin(chosen).to_numpy()
        yield choice


def _distinguishing_keys(
    groups: np.ndarray, counted: np.ndarray, keys: dict[str, pd.Series]
) -> list[str]:
    """The few keys that separate the rows of each time, chosen greedily, words before numbers."""

    def duplicates(groups: np.ndarray) -> int:
        return int((pd.Index(groups).duplicated() & counted).sum())

    # Other measurements differ from row to row too, but have more values than there are channels.
    most = np.bincount(groups).max() + 1
    codes = {name: pd.factorize(cells)[0] for name, cells in keys.items()}
    # Channels that take turns have more names than there are rows for one time.
    words = {
        name for name, cells in keys.items() if not cells.str.match(r"[-+−]?[\d.,]*\d\b").any()
    }
    codes = {
        name: code
        for name, code in codes.items()
        if 0 < code.max() < (max(most, _MOST_KINDS) if name in words else most)
    }
    most = max(most, _MOST_KINDS)
    needed, before = [], duplicates(groups)
    while codes and (now := duplicates(groups)):
        split_by = {name: pd.factorize(groups * most + code)[0] for name, code in codes.items()}
        ranks = {
            name: (
                duplicates(subgroups),
                name == TABLE,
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
