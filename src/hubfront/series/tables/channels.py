"""Tables with several rows for each time: selecting one channel, or telling the user how to."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pandas as pd

from hubfront.errors import InputError, Remedy, advising
from hubfront.series.clock.dates import DAY
from hubfront.series.tables.layout import NUMBER
from hubfront.series.tables.options import ReadOptions, Where
from hubfront.series.tables.table import NoColumnError, Table

_TABLE = "table"
"""A pseudo-column for ``where``, which numbers the tables that stand below each other."""
_LISTED = 8  # the most values that a message lists
_MOST_KINDS = 50  # the most values of a column of words that tells channels apart
_EXPORT = re.compile(
    r"export|inje[ck]|inyec|feed|einspeis|terug|return|produ[ckz]|erzeug|genera|surplus|immess"
    r"|oddan|received|discharg|solar|(?<![a-z])pv(?![a-z])|(?<![\d.])2\.8\.\d|(?<![a-z])a-(?!\w)",
    re.IGNORECASE,
)
_REACTIVE = re.compile(r"r[eé]a[ck]ti|blind|varh?(?![a-z])|indu[ck]ti|capaciti", re.IGNORECASE)
_ENERGY = re.compile(r"(?<![a-z])(?:[kmg]?wh?|[mg]j)(?![a-z])", re.IGNORECASE)
_IDENTIFIER = re.compile(
    r"meter|z(?:ä|ae)hler|house|home|building|customer|client|site|station|sensor|device|entity"
    r"|channel|kanal|zone|node|bus|region|area|plant|turbine|unit|scenario|member|^id$",
    re.IGNORECASE,
)


def is_export(name: str) -> bool:
    """Whether a heading or a kind of rows names energy that the site makes or feeds in."""
    return bool(_EXPORT.search(name))


def is_identifier(heading: str) -> bool:
    """Whether a column's numbers name things, such as meters, and so are no times or values."""
    return bool(_IDENTIFIER.search(heading))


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
                f"Choose from: {_list_text(names)}."
            )
        keep &= cells.isin([name for kinds in found.values() for name in kinds]).to_numpy()
        chosen.append((heading, cells, found))
    choices = []
    for heading, cells, found in chosen:
        for wanted, kinds in found.items():
            rows = keep & cells.isin(kinds).to_numpy()
            if len(set(map(_plain, kinds))) > 1 and not _in_turn(table, cells, rows):
                raise InputError(
                    f'{table.path} has several kinds of rows where "{heading}" is "{wanted}". '
                    f"Choose from: {_list_text(kinds)}."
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
        if heading.casefold() != _TABLE or table.times is None:
            raise InputError(f"{error.message} It is named under where.") from None
        return _table_numbers(table)


def _in_turn(table: Table, cells: pd.Series, rows: np.ndarray) -> bool:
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
    keys.setdefault(_TABLE, _table_numbers(table))
    if not (needed := _distinguishing_keys(groups, counted, keys)):
        return
    causes = [
        "a second table repeats the times of the first"
        if heading == _TABLE
        else f'there is a row for each "{heading}" ({_list_text(keys[heading].unique().tolist())})'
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
                dict(options.where) | {heading: kind} for kind in _by_preference(list(kinds))
            ]
            with advising(Remedy("where", choices[:_LISTED], "Choose with where: {}.")):
                raise InputError(
                    f'{table.path} has rows for each "{heading}" ({_list_text(list(kinds))}).'
                )


def _choices(table: Table, keys: dict[str, pd.Series]) -> Iterator[dict[str, object]]:
    """A few values of `where` that choose one load by ``keys``, the likeliest first."""
    for rank in range(3):
        keep, choice = np.ones(len(table.cells), bool), dict[str, object]()
        for number, (heading, cells) in enumerate(keys.items(), start=1):
            kinds = _by_preference(cells[keep].unique().tolist())
            chosen = [kinds[min(rank, len(kinds) - 1)]]
            # Kinds that take turns are the tariffs of one load.
            for kind in kinds[:_MOST_KINDS] if number == len(keys) else ():
                rows = keep & cells.isin([*chosen, kind]).to_numpy()
                alike = _preference(kind) == _preference(chosen[0]) and not NUMBER.fullmatch(kind)
                if kind not in chosen and alike and _in_turn(table, cells, rows):
                    chosen.append(kind)
            choice[heading] = chosen if len(chosen) > 1 else chosen[0]
            keep &= cells.isin(chosen).to_numpy()
        yield choice


def _by_preference(kinds: list[str]) -> list[str]:
    return sorted(kinds, key=_preference)


def _preference(kind: str) -> tuple[bool, ...]:
    """The rank of a kind of rows as the load: active power that is drawn, as energy, is first."""
    return is_export(kind), bool(_REACTIVE.search(kind)), not _ENERGY.search(kind)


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
