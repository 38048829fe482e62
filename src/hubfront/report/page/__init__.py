"""The report: one page that holds all that it shows, and asks the network for nothing."""

import base64
import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from PIL import Image

from hubfront.assess.summary import findings
from hubfront.assess.summary.recommendation import answer, firmness, why_chosen
from hubfront.assess.summary.wording import price_of, typeset
from hubfront.assess.tables.decisions import chosen
from hubfront.assess.tables.front import Tables
from hubfront.assess.tables.rows import stacked
from hubfront.assess.tables.sensitivity import Analysis
from hubfront.files import atomic
from hubfront.report.figures import fonts
from hubfront.report.figures.saving import DPI, FULL
from hubfront.report.figures.style import Style
from hubfront.report.page import assumptions
from hubfront.study.loading.variants import BASE
from hubfront.study.schema.study import Study

# Bytes of the page for each kind of content. What does not fit stays in the results folder.
_HOURLY, _DAILY, _IMAGES, _TABLES = 3.2e6, 1e6, 2.8e6, 2.5e6
_MOST_ANSWERS = 200
_LABELLED = {"technology", "carrier", "category", "item", "outage", "reference"}
_COLUMN = 58  # rem, as in page.css


@dataclass(frozen=True)
class Contents:
    studies: Mapping[str, Study]
    tables: Mapping[str, Tables]
    changes: Mapping[str, Mapping[str, Any]]
    """By scenario."""
    analyses: Sequence[Analysis]
    failures: Sequence[str]
    """Why some variants are left out."""

    def findings(self) -> list[str]:
        return [
            *findings.front_findings(self.tables[BASE], self.studies[BASE]),
            *findings.scenario_findings(self.studies, self.tables),
        ]

    def firmness(self) -> list[str]:
        base = self.studies[BASE]
        return [
            *firmness(self.studies, self.tables),
            *(line for own in self.analyses for line in findings.analysis_findings(own, base)),
        ]

    def recommendation(self) -> list[str]:
        tables, study = self.tables[BASE], self.studies[BASE]
        headline, *rest = answer(tables, study, chosen(tables.choices)[1]).lines()
        return [headline, why_chosen(tables, study), *rest]

    def sheets(self) -> dict[str, pd.DataFrame]:
        """Every table, with all scenarios in one."""
        notes = [(name, note) for name, tables in self.tables.items() for note in tables.notes]
        notes += [("", f"Left out: {text}") for text in self.failures]
        sheets = {
            "findings": pd.DataFrame(
                {"finding": [*self.recommendation(), *self.firmness(), *self.findings()]}
            ),
            "notes": pd.DataFrame(notes, columns=["scenario", "note"]),
        }
        analyses = {name: t for analysis in self.analyses for name, t in analysis.tables.items()}
        return sheets | self.joined | analyses

    @cached_property
    def joined(self) -> dict[str, pd.DataFrame]:
        """Each table, of all scenarios."""
        parts: dict[str, dict[str, pd.DataFrame]] = defaultdict(dict)
        for scenario, tables in self.tables.items():
            for name, table in tables.named().items():
                parts[name][scenario] = table
        return {name: stacked(tables, "scenario") for name, tables in parts.items()}


def write_page(
    contents: Contents,
    style: Style,
    figures: Sequence[tuple[str | None, Path, str]],
    courses: Callable[[str], dict[str, tuple[dict, dict]]],
    path: Path,
) -> None:
    """``figures`` are scenario, file and caption. ``courses`` are by design: hourly and daily."""
    base, room = contents.studies[BASE], {"tables": _TABLES, "hourly": _HOURLY, "daily": _DAILY}
    scenarios: dict[str, dict[str, Any]] = {}
    for name, study in contents.studies.items():
        tables = contents.tables[name]
        named = tables.named() if room["tables"] > 0 or name == BASE else {"front": tables.front}
        own = {key: _table(table) for key, table in named.items()}
        room["tables"] -= len(json.dumps(own))
        fits, choice = room["tables"] > 0 or name == BASE, chosen(tables.choices)[1]
        told = {choice, *range(min(len(tables.front), _MOST_ANSWERS) * fits)}
        later = next((n for n in study.objectives[1:] if n != study.outlay), None)
        scenarios[name] = {
            "chosen": choice,
            "why": why_chosen(tables, study),
            "answers": {point: asdict(answer(tables, study, point)) for point in sorted(told)},
            "baseline": study.baseline,
            "currency": study.units.currency,
            "priced": later and [later, *price_of(later, study), study.choose.prices.get(later)],
            "objectives": study.objectives,
            "units": {account: typeset(study.unit_of(account)) for account in study.accounts},
            "named": style.named(tables, name),
            "power": study.units.power,
            "changes": assumptions.text(dict(contents.changes.get(name, {}))),
            "findings": list(findings.front_findings(tables, study)),
            "notes": tables.notes,
            "tables": own if fits else {"front": own["front"]},
            "courses": dict(_fitting(courses(name), room)) if room["daily"] > 0 else {},
        }
    labels = {name: style.label(name) for name in _names(contents)}
    if advice := fonts.advice(
        "".join([*labels.values(), base.figures.model_dump_json(), base.units.currency])
    ):
        print(f"warning: {advice}", flush=True)  # what a job writes to stderr reaches only the log
    data = {
        "scenarios": scenarios,
        "order": list(scenarios),
        "analyses": {n: _table(t) for own in contents.analyses for n, t in own.tables.items()},
        "colours": {name: style.colour(name) for name in style.technologies},
        "labels": labels,
    }
    images, left = [], _IMAGES
    figures = [
        f
        for f in figures
        if f[1].stem != f"{f[0]}-front" or len(contents.tables[f[0] or BASE].front) > 1
    ]
    for scenario, file, caption in figures:
        if (left := left - 4 / 3 * file.stat().st_size) > 0:
            with Image.open(file) as image:  # all at one scale, so that their type is of one size
                width = round(_COLUMN * image.width / (FULL * DPI), 1)
            images.append((scenario, base64.b64encode(file.read_bytes()).decode(), caption, width))
    environment = jinja2.Environment(loader=jinja2.PackageLoader(__package__, "."), autoescape=True)
    page = environment.get_template("page.html").render(
        study=base,
        first=scenarios[BASE]["answers"][scenarios[BASE]["chosen"]],
        why=scenarios[BASE]["why"],
        firmness=contents.firmness(),
        findings=contents.findings(),
        notes=[*(f"Left out: {text}" for text in contents.failures), *contents.tables[BASE].notes],
        scenarios=list(scenarios),
        labels=labels,
        images=images,
        left_out=len(figures) - len(images),
        assumed=assumptions.assumed(base, contents.changes),
        data=data,
        plotly=(files("plotly") / "package_data/plotly.min.js").read_text(encoding="utf-8"),
    )
    with atomic(path) as scratch:
        scratch.write_text(page, encoding="utf-8")


def _names(contents: Contents) -> list[str]:
    """All that the page has to label."""
    names = {*contents.studies, *(n for study in contents.studies.values() for n in study.accounts)}
    for table in contents.joined.values():
        for column in _LABELLED.intersection(table.columns):
            names.update(table[column].dropna().unique())
    return sorted(names)


def _fitting(
    courses: dict[str, tuple[dict, dict]], room: dict[str, float]
) -> Iterator[tuple[str, dict]]:
    for design, forms in courses.items():
        for kind, form in zip(("hourly", "daily"), forms, strict=True):
            if room[kind] > 0:
                room[kind] -= len(form["data"]) + 80 * len(form["series"])
                yield design, form
                break


def _table(table: pd.DataFrame) -> dict[str, Any]:
    """Strict JSON, with null for what is not finite."""

    def short(value: Any) -> Any:
        if isinstance(value, float):
            return float(f"{value:.9g}") if abs(value) < float("inf") else None
        return None if value is pd.NA else value

    return {
        "columns": list(table.columns),
        "rows": [list(map(short, row)) for row in table.to_numpy(object).tolist()],
    }
