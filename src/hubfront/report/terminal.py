"""Short tables for the terminal."""

import math
from pathlib import Path

import pandas as pd
from rich import box
from rich.console import Console
from rich.table import Table

from hubfront.assess.summary.recommendation import answer, why_chosen
from hubfront.assess.tables.decisions import chosen
from hubfront.assess.tables.front import Tables
from hubfront.errors import InputError, suggest
from hubfront.study.loading.load import StudyFile
from hubfront.study.loading.variants import BASE
from hubfront.study.schema.catalogue import Catalogue
from hubfront.study.schema.study import Study

_MOST_ROWS = 25


def number(value: float) -> str:
    """A value as short text, with a dash for NaN."""
    if math.isnan(value):
        return "–"
    return f"{value:,.0f}" if abs(value) >= 1e4 else f"{value + 0.0:.5g}"


def front_as_text(front: pd.DataFrame, study: Study) -> pd.DataFrame:
    """Each point's objectives, status and gap as text. Near-zero objectives are shown as 0."""
    text = pd.DataFrame({"point": front["point"].astype(str)})
    for name in study.objectives:
        text[f"{name} ({study.unit_of(name)})"] = (
            front[name].mask(abs(front[name]) < 1e-7 * abs(front[name]).max(), 0).map(number)
        )
    gaps = ["–" if math.isnan(gap) else f"{gap:.2%}" for gap in front["gap"]]
    text = text.assign(status=front["status"], gap=gaps)
    if "absolute_gap" in front:
        text[f"gap ({study.unit_of(study.objectives[0])})"] = front["absolute_gap"].map(number)
    return text


def print_answer(study: Study, results: Path) -> None:
    """Print the base scenario's front and the recommendation, while the run goes on."""
    console, tables = _console(), Tables.read(results / BASE)
    with console:
        _print_front(console, tables, study, BASE)
        _print_recommendation(console, tables, study)
        console.print()


def print_summary(file: StudyFile, results: Path, has_answered: bool = False) -> None:
    """Print the fronts, the paths of the results and the recommendation, at the end of a run.

    With ``has_answered``, `print_answer` has run, so only the headline of its output is repeated.
    """
    console = _console()
    if gridded := file.names("grid"):
        console.print(f"\nThe {len(gridded)} scenarios of the grids are in the report.")
    for name in (*[BASE] * (not has_answered), *file.names("scenario")):
        _print_front(console, Tables.read(results / name), file.studies[name], name)
    console.print(f"\nTables, networks and figures: {results}", soft_wrap=True)
    console.print(f"Report: {results / 'report.html'}", soft_wrap=True)
    _print_recommendation(console, Tables.read(results / BASE), file.base, has_answered)


def _print_front(console: Console, tables: Tables, study: Study, name: str) -> None:
    count = len(tables.front)
    every = math.ceil(count / _MOST_ROWS)
    shown = tables.front.iloc[sorted({*range(0, count, every), count - 1})]
    part = f" ({len(shown)} of {count} points)" if every > 1 else ""
    console.print(f"\n{study.name}, scenario {name}{part}")
    console.print(_table(front_as_text(shown, study)))
    for note in tables.notes:
        console.print(note, soft_wrap=True)


def _print_recommendation(
    console: Console, tables: Tables, study: Study, headline_only: bool = False
) -> None:
    headline, *lines = answer(tables, study, chosen(tables.choices)[1]).lines()
    console.print(f"\nRecommendation: {headline}", soft_wrap=True, style="bold")
    for line in () if headline_only else (why_chosen(tables, study), *lines):
        console.print(f"  {line}", soft_wrap=True)


def print_catalogue(word: str, catalogue: Catalogue) -> None:
    """Print the entries that have an investment cost and every word of ``word`` in their name."""
    priced = {name: entry for name, entry in catalogue.entries().items() if "investment" in entry}
    names = [name for name in priced if all(w in name.casefold() for w in word.casefold().split())]
    if not names:
        words = {w for name in priced for w in name.split()}
        remedy = suggest(word, words, "Without a word, all are listed.")
        raise InputError(f'The catalogue has nothing with "{word}". {remedy}')
    table = Table("like", "investment", "upkeep", "years", "efficiency", box=box.SIMPLE_HEAD)
    for column in table.columns:
        column.overflow = "fold"
    for name in names:
        entry = priced[name]
        upkeep, years, efficiency = (
            f"{entry[p].value:.3g}" if p in entry else "" for p in ("FOM", "lifetime", "efficiency")
        )
        invest = f"{number(entry['investment'].value)} {entry['investment'].unit}"
        table.add_row(name, invest, upkeep and f"{upkeep} %/a", years, efficiency)
    _console().print(table, f"From {catalogue.origin}.")


def _console() -> Console:
    return Console(markup=False, highlight=False, emoji=False)


def _table(text: pd.DataFrame) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False)
    for heading in text.columns:
        table.add_column(heading, justify="right", overflow="fold")
    for row in text.itertuples(index=False):
        table.add_row(*row)
    return table
