"""The one place where costs and impacts are counted.

    an entry's amount = Σ weight · price · quantity            over its terms, and their elements

Objectives, caps and every breakdown read these entries, so they cannot disagree. The terms are
posted with blanks for their prices, and `structure.priced` fills those in.
"""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

# A linopy variable or linear expression.
Expression = Any


class Entry(NamedTuple):
    account: str
    technology: str
    item: str


class Term(NamedTuple):
    entry: Entry
    rows: range
    """The elements of its quantity, among those of all quantities."""
    weights: np.ndarray | float
    price: float | str = 1
    """A number; a series, if the quantity is per step; or a blank for either."""


class Sized(NamedTuple):
    """A size, whose terms `investment.terms` gives once the prices are known."""

    asset: str
    rows: range
    """The number 1, the size, and for a piecewise cost each piece's choice and then its part."""


@dataclass
class Ledger:
    postings: list[Term | Sized] = field(default_factory=list)
    quantities: list[Expression | float] = field(default_factory=list)
    _rows: dict[int, range] = field(default_factory=dict)
    """By the identity of a quantity, so that many prices can share it."""
    _count: int = 0

    def post(
        self,
        entry: Entry,
        quantity: Expression,
        weights: np.ndarray | float = 1,
        price: float | str = 1,
    ) -> None:
        if id(quantity) not in self._rows:
            self._rows[id(quantity)] = self._add([quantity])
        self.postings.append(Term(entry, self._rows[id(quantity)], weights, price))

    def post_size(self, asset: str, size: Expression, *pieces: Expression) -> None:
        self.postings.append(Sized(asset, self._add([1.0, size, *pieces])))

    def _add(self, quantities: list[Expression | float]) -> range:
        first = self._count
        self.quantities += quantities
        self._count += sum(
            1 if isinstance(q, float) else math.prod(q.shape[:-1]) for q in quantities
        )
        return range(first, self._count)
