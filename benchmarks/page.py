"""The tables of docs/benchmarks.md. Each follows a comment that has its name."""

import re

from benchmarks.timing import ROOT

PAGE = ROOT / "docs/benchmarks.md"
Row = dict[str, str]


def publish(name: str, rows: list[Row], keep_others: bool = False) -> None:
    """Print a table, and put it into the page. A row is known by its first cell."""
    page = PAGE.read_text(encoding="utf-8")
    found = re.search(rf"<!-- {name} -->\n\n((?:\|.*\n)*)", page)
    assert found, f"{PAGE} has no table {name}"
    earlier = found[1].splitlines()[2:] if keep_others else []
    lines = {line.split("|")[1].strip(): line for line in earlier}
    lines |= {next(iter(row.values())): f"| {' | '.join(row.values())} |" for row in rows}
    head = [f"| {' | '.join(rows[0])} |", "|" + "---|" * len(rows[0])]
    table = "".join(f"{line}\n" for line in (*head, *lines.values()))
    print(f"\n{table}", flush=True)
    PAGE.write_text(page[: found.start(1)] + table + page[found.end(1) :], encoding="utf-8")


def seconds(value: float) -> str:
    return f"{value:.{2 if value < 1 else 1 if value < 100 else 0}f} s"


def times(ratio: float) -> str:
    return f"{ratio:.{3 if ratio < 0.1 else 2 if ratio < 3 else 1 if ratio < 100 else 0}f}×"


def percent(share: float) -> str:
    return f"{100 * share:.2f} %"
