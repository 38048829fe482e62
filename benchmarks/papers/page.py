"""Reading a study's results, and setting them beside a paper's."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import pandas as pd


class Figure(NamedTuple):
    what: str
    paper: str
    ours: str


class Finding(NamedTuple):
    claim: str
    holds: bool
    evidence: str


@dataclass(frozen=True)
class Results:
    folder: Path

    def table(self, name: str, scenario: str = "base") -> pd.DataFrame:
        return pd.read_csv(self.folder / scenario / f"{name}.csv")

    def totals(self, scenario: str = "base") -> pd.DataFrame:
        """A row per point, and a column per account."""
        return self.table("totals", scenario).pivot_table("value", "point", "account", "sum")

    def sizes(self, scenario: str = "base") -> pd.DataFrame:
        return self.table("sizes", scenario).pivot_table("size", "point", "technology", "sum")

    def supply(self, scenario: str = "base") -> pd.DataFrame:
        """Energy given per point, by technology."""
        flows = self.table("flows", scenario).query("direction == 'supply'")
        return flows.pivot_table("value", "point", "technology", "sum").fillna(0)


def span(values: Iterable[float], form: str) -> str:
    own = list(values)
    return " to ".join(dict.fromkeys(f"{end:{form}}" for end in (min(own), max(own))))


def steps(totals: pd.DataFrame, account: str) -> pd.Series:
    """The cost of one unit less, from each point's predecessor."""
    return (totals["cost"].diff() / -totals[account].diff()).dropna()


def markdown(
    results: Results, seconds: float | None, figures: Iterable[Figure], findings: Iterable[Finding]
) -> str:
    points = pd.concat(map(pd.read_csv, results.folder.glob("*/front.csv")))
    counts = ", ".join(f"{n} {status}" for status, n in points["status"].value_counts().items())
    took = f"The run took {seconds / 60:.1f} minutes on two cores. " if seconds else ""
    # A pathway's total may be near 0, so its page gives each bound instead.
    gaps = pd.Series() if "absolute_gap" in points else points["gap"].dropna()
    lines = [
        f"{took}Designs: {counts}."
        + (f" The widest gap is {gaps.max():.2%}." if len(gaps) else ""),
        "",
        "| | Paper | hubfront |",
        "|---|---|---|",
        *(f"| {' | '.join(figure)} |" for figure in figures),
        "",
        "| The paper's finding | Holds | Here |",
        "|---|---|---|",
        *(f"| {f.claim} | {'yes' if f.holds else '**no**'} | {f.evidence} |" for f in findings),
    ]
    return "\n".join(lines).replace("%", " %") + "\n"
