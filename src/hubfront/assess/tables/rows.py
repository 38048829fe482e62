"""Small tables as plain rows. Pandas takes milliseconds to group or join even a few."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

import pandas as pd

from hubfront.model.readout import OperatedYear

Key = TypeVar("Key", bound=Hashable)


def sums(pairs: Iterable[tuple[Key, float]]) -> dict[Key, float]:
    """The sum of each key's values, in the order in which the keys first appear."""
    values: dict[Key, list[float]] = defaultdict(list)
    for key, value in pairs:
        values[key].append(value)
    return {key: math.fsum(parts) for key, parts in values.items()}


def rows_of(table: pd.DataFrame, *columns: str) -> Iterator[tuple[Any, ...]]:
    """The values of the given columns, as a tuple per row."""
    return zip(*(table[name].tolist() for name in columns), strict=True)


def table_of(rows: list[tuple], columns: list[str], years: Sequence[OperatedYear]) -> pd.DataFrame:
    """A table of rows that each end in their year. Only a pathway's table keeps that column."""
    columns = columns + ["year"] * any(operated.year for operated in years)
    return pd.DataFrame([row[: len(columns)] for row in rows], columns=columns)


def stacked(tables: Mapping[Any, pd.DataFrame], key: str) -> pd.DataFrame:
    """The tables one below the other, with each one's key in a first column called ``key``."""
    table = pd.concat(tables.values(), ignore_index=True)
    keys = pd.Index(list(tables)).repeat([len(part) for part in tables.values()])
    table.insert(0, key, keys, allow_duplicates=True)
    return table
