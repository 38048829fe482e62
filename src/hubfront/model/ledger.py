"""The one place where costs and impacts are counted.

    an entry's amount = Σ weight · price · quantity            over its terms, and their elements

Objectives, caps and every breakdown read these entries, so they cannot disagree. The terms are
posted with blanks for their prices, which `structure` fills in.
"""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

# A linopy variable or linear expression.
Expression = Any


class Entry(NamedTuple):
    """A line of the ledger, such as ("cost", "pv", "investment")."""

    account: str
    technology: str
    item: str


class Term(NamedTuple):
    """A contribution to an entry: Σ weight · price · quantity, over the quantity's elements."""

    entry: Entry
    rows: range
    """Where the term's quantity lies among the elements of all the ledger's quantities."""
    weights: np.ndarray | float
    price: float | str = 1
    """A number; a series, if the quantity is per step; or a blank for either."""


class SizePosting(NamedTuple):
    """The posting of a size. `investment.terms` turns it into terms once the prices are known."""

    asset: str
    rows: range
    """The number 1, the size, and for a piecewise cost the pieces' binaries, then their parts."""


@dataclass
class Ledger:
    """The postings of a model, and the quantities that their rows refer to."""

    postings: list[Term | SizePosting] = field(default_factory=list)
    quantities: list[Expression | float] = field(default_factory=list)
    _rows: dict[int, range] = field(default_factory=dict)
    """The rows of each quantity by its `id`, so that many terms can share one quantity."""
    _count: int = 0

    def post(
        self,
        entry: Entry,
        quantity: Expression,
        weights: np.ndarray | float = 1,
        price: float | str = 1,
    ) -> None:
        """Add Σ weight · price · quantity to an entry."""
        if id(quantity) not in self._rows:
            self._rows[id(quantity)] = self._add([quantity])
        self.postings.append(Term(entry, self._rows[id(quantity)], weights, price))

    def post_size(self, asset: str, size: Expression, *pieces: Expression) -> None:
        """Post an asset's size, with the variables of its cost curve's ``pieces`` if it has any."""
        self.postings.append(SizePosting(asset, self._add([1.0, size, *pieces])))

    def _add(self, quantities: list[Expression | float]) -> range:
        """Append quantities, and return the rows of their elements."""
        first = self._count
        self.quantities += quantities
        self._count += sum(
            1 if isinstance(q, float) else math.prod(q.shape[:-1]) for q in quantities
        )
        return range(first, self._count)
