"""The one place where costs and impacts are counted.

Objectives, caps and every breakdown read these entries, so they cannot disagree.
"""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

# A linopy variable or linear expression.
Expression = Any


class Entry(NamedTuple):
    account: str
    technology: str
    item: str


@dataclass
class Ledger:
    entries: list[Entry] = field(default_factory=list)
    amounts: list[Expression] = field(default_factory=list)

    def post(self, account: str, technology: str, item: str, per_year: Expression) -> None:
        self.entries.append(Entry(account, technology, item))
        self.amounts.append(per_year)
