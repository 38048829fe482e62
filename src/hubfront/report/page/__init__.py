"""The report: one self-contained HTML page, which loads nothing from the network."""

import base64
import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from PIL import Image

from hubfront.assess.summary import findings
from hubfront.assess.summary.recommendation import answer, robustness_findings, why_chosen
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

# The page's budget for each kind of content. What does not fit stays in the results folder.
_HOURLY_BYTES = 3.2e6  # hourly time series
_DAILY_BYTES = 1e6  # daily time series, once the hourly budget is spent
_IMAGE_BYTES = 2.8e6  # figures, in base64
_TABLE_BYTES = 2.5e6  # result tables, as JSON
# The most points of a front that get a written summary, besides the chosen point.
_MOST_ANSWERS = 200
# Columns whose values are names, which the page shows by their labels.
_LABELLED = {"technology", "carrier", "category", "item", "outage", "reference"}
_TEXT_WIDTH = 58  # the width of the page's text in rem, as in page.css


@dataclass(frozen=True)
class Contents:
    """The results of a run that the page and the workbook present."""

    studies: Mapping[str, Study]
    tables: Mapping[str, Tables]
    changes: Mapping[str, Mapping[str, Any]]
    """The keys that each scenario changes, with their values."""
    analyses: Sequence[Analysis]
    failures: Sequence[str]
    """Why some variants are left out."""
    cache: dict[str, Any] = field(default_factory=dict)
    """What was found in the base's files for the early warnings, which need not be read again."""

    def findings(self) -> list[str]:
        """Sentences on the base scenario's front, and on how the other scenarios differ."""
        return [
            *findings.front_findings(self.tables[BASE], self.studies[BASE]),
            *findings.scenario_findings(self.studies, self.tables),
        ]

    def robustness(self) -> list[str]:
        """Sentences on how well the recommendation holds up in the scenarios and analyses."""
        base = self.studies[BASE]
        return [
            *robustness_findings(self.studies, self.tables),
            *(
                line
                for analysis in self.analyses
                for line in findings.analysis_findings(analysis, base)
            ),
        ]

    def recommendation(self) -> list[str]:
        """The headline of the recommendation, the reason for the choice, and the details."""
        tables, study = self.tables[BASE], self.studies[BASE]
        headline, *rest = answer(tables, study, chosen(tables.choices)[1]).lines()
        return [headline, why_chosen(tables, study), *rest]

    def sheets(self) -> dict[str, pd.DataFrame]:
        """The workbook's tables by sheet name: findings, notes, results and analyses."""
        notes = [(name, note) for name, tables in self.tables.items() for note in tables.notes]
        notes += [("", f"Left out: {text}") for text in self.failures]
        sheets = {
            "findings": pd.DataFrame(
                {"finding": [*self.recommendation(), *self.robustness(), *self.findings()]}
            ),
            "notes": pd.DataFrame(notes, columns=["scenario", "note"]),
        }
        analyses = {name: t for analysis in self.analyses for name, t in analysis.tables.items()}
        return sheets | self.joined | analyses

    @cached_property
    def joined(self) -> dict[str, pd.DataFrame]:
        """Each result table, with the rows of all scenarios stacked."""
        parts: dict[str, dict[str, pd.DataFrame]] = defaultdict(dict)
        for scenario, tables in self.tables.items():
            for name, table in tables.named().items():
                parts[name][scenario] = table
        return {name: stacked(tables, "scenario") for name, tables in parts.items()}


def write_page(
    contents: Contents,
    style: Style,
    figures: Sequence[tuple[str | None, Path, str]],
    time_series_of: Callable[[str], dict[str, tuple[dict, dict]]],
    path: Path,
) -> None:
    """Write the report to ``path``, with as much detail as the byte budgets allow.

    Each of ``figures`` is a scenario (None for the whole study), a PNG file and a caption.
    ``time_series_of`` gives a scenario's packed time series by design, hourly and daily.
    """
    base, budget = (
        contents.studies[BASE],
        {"tables": _TABLE_BYTES, "hourly": _HOURLY_BYTES, "daily": _DAILY_BYTES},
    )
    scenarios: dict[str, dict[str, Any]] = {}
    for name, study in contents.studies.items():
        tables = contents.tables[name]
        named = tables.named() if budget["tables"] > 0 or name == BASE else {"front": tables.front}
        encoded = {key: _table_as_json(table) for key, table in named.items()}
        budget["tables"] -= len(json.dumps(encoded))
        fits, choice = budget["tables"] > 0 or name == BASE, chosen(tables.choices)[1]
        summarised = {choice, *range(min(len(tables.front), _MOST_ANSWERS) * fits)}
        priced = next((n for n in study.objectives[1:] if n != study.outlay), None)
        scenarios[name] = {
            "chosen": choice,
            "why": why_chosen(tables, study),
            "answers": {
                point: asdict(answer(tables, study, point)) for point in sorted(summarised)
            },
            "baseline": study.baseline,
            "currency": study.units.currency,
            "priced": priced
            and [priced, *price_of(priced, study), study.choose.prices.get(priced)],
            "objectives": study.objectives,
            "units": {account: typeset(study.unit_of(account)) for account in study.accounts},
            "named": style.named(tables, name),
            "power": study.units.power,
            "changes": assumptions.text(dict(contents.changes.get(name, {}))),
            "findings": list(findings.front_findings(tables, study)),
            "notes": tables.notes,
            "tables": encoded if fits else {"front": encoded["front"]},
            "courses": dict(_series_within_budget(time_series_of(name), budget))
            if budget["daily"] > 0
            else {},
        }
    labels = {name: style.label(name) for name in _names_to_label(contents)}
    if advice := fonts.advice(
        "".join([*labels.values(), base.figures.model_dump_json(), base.units.currency])
    ):
        print(f"warning: {advice}", flush=True)  # what a job writes to stderr reaches only the log
    data = {
        "scenarios": scenarios,
        "order": list(scenarios),
        "analyses": {
            n: _table_as_json(t)
            for analysis in contents.analyses
            for n, t in analysis.tables.items()
        },
        "colours": {name: style.colour(name) for name in style.technologies},
        "labels": labels,
    }
    images, image_budget = [], _IMAGE_BYTES
    figures = [
        f
        for f in figures
        if f[1].stem != f"{f[0]}-front" or len(contents.tables[f[0] or BASE].front) > 1
    ]
    for scenario, file, caption in figures:
        if (image_budget := image_budget - 4 / 3 * file.stat().st_size) > 0:
            with Image.open(file) as image:  # all at one scale, so that their text is of one size
                width = round(_TEXT_WIDTH * image.width / (FULL * DPI), 1)
            images.append((scenario, base64.b64encode(file.read_bytes()).decode(), caption, width))
    environment = jinja2.Environment(loader=jinja2.PackageLoader(__package__, "."), autoescape=True)
    page = environment.get_template("page.html").render(
        study=base,
        first=scenarios[BASE]["answers"][scenarios[BASE]["chosen"]],
        why=scenarios[BASE]["why"],
        firmness=contents.robustness(),
        findings=contents.findings(),
        notes=[*(f"Left out: {text}" for text in contents.failures), *contents.tables[BASE].notes],
        scenarios=list(scenarios),
        labels=labels,
        images=images,
        left_out=len(figures) - len(images),
        assumed=assumptions.assumed(base, contents.changes, contents.cache),
        data=data,
        plotly=(files("plotly") / "package_data/plotly.min.js").read_text(encoding="utf-8"),
    )
    with atomic(path) as scratch:
        scratch.write_text(page, encoding="utf-8")


def _names_to_label(contents: Contents) -> list[str]:
    """Every name that the page needs a label for."""
    names = {*contents.studies, *(n for study in contents.studies.values() for n in study.accounts)}
    for table in contents.joined.values():
        for column in _LABELLED.intersection(table.columns):
            names.update(table[column].dropna().unique())
    return sorted(names)


def _series_within_budget(
    time_series: dict[str, tuple[dict, dict]], budget: dict[str, float]
) -> Iterator[tuple[str, dict]]:
    """Each design's time series, hourly or else daily, while ``budget`` lasts. Spends from it."""
    for design, forms in time_series.items():
        for kind, form in zip(("hourly", "daily"), forms, strict=True):
            if budget[kind] > 0:
                budget[kind] -= len(form["data"]) + 80 * len(form["series"])
                yield design, form
                break


def _table_as_json(table: pd.DataFrame) -> dict[str, Any]:
    """A table as strict JSON, with nine significant digits and null for what is not finite."""

    def json_value(value: Any) -> Any:
        if isinstance(value, float):
            return float(f"{value:.9g}") if abs(value) < float("inf") else None
        return None if value is pd.NA else value

    return {
        "columns": list(table.columns),
        "rows": [list(map(json_value, row)) for row in table.to_numpy(object).tolist()],
    }
