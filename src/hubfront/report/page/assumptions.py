"""Every number that a study's results depend on, and where its data are from, as text."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd
from pydantic import BaseModel

from hubfront.assess.summary.wording import label, typeset
from hubfront.series.provenance import Fact, facts_by_file
from hubfront.study.schema.fields import find
from hubfront.study.schema.series import Origin
from hubfront.study.schema.sizing import Impacts
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Trade

# Fields that `text` omits, since they are shown in other tables or columns, or change no result.
_OMITTED_FIELDS = {"kind", "impacts", "item", "impacts_complete", "url", "doubts"}
_SETTINGS = (
    *("units", "economics", "objectives", "caps", "limits", "indicators", "outages", "reserves"),
    *("samples", "pathway", "references", "choose", "front", "alternatives", "time", "solve"),
    *("sensitivity", "stress", "lca", "extensions"),
)


def assumed(
    study: Study, changes: Mapping[str, Mapping[str, Any]], cache: dict[str, Any] | None = None
) -> dict[str, pd.DataFrame]:
    """The tables of assumptions, by heading. ``changes`` are the changed keys of each scenario.

    ``cache`` holds what was found in the study's files before.
    """
    labels = study.figures.labels
    techs = [(label(n, labels), tech.kind, text(tech)) for n, tech in study.technologies.items()]
    settings = [(key, value) for key in _SETTINGS if (value := text(getattr(study, key) or ""))]
    scenarios = [(label(name, labels), text(dict(changed))) for name, changed in changes.items()]
    cited = [
        (c.key, text(c.value), c.entry, c.source, c.currency_year) for c in study.catalogue.cited
    ]
    rate = study.catalogue.exchange_rate
    origin = study.catalogue.origin + f", at {rate} {study.units.currency} per EUR" * bool(rate)
    tables = {
        "Settings": (settings, ["setting", "value"]),
        "Data": (_sources(study), ["data", "from", "details"]),
        "How the files were read": (
            _facts(study, cache or {}),
            ["data", "what", "taken as", "how it is known"],
        ),
        "Technologies": (techs, ["technology", "kind", "assumptions"]),
        f"From {origin}": (cited, ["key", "value", "entry", "its source", "currency year"]),
        "Impact factors": (_factors(study), ["technology", "phase", "per", "factors"]),
        "Scenarios": (scenarios, ["scenario", "changes"]),
    }
    return {name: pd.DataFrame(list(rows), columns=head) for name, (rows, head) in tables.items()}


def _sources(study: Study) -> Iterator[tuple[str, str, str]]:
    """A row for each source of data: its name, its origin and its settings."""
    if study.network:
        yield "network", study.network.name, ""
    for name, spec in [*study.weather.items(), *study.series.items()]:
        origin = getattr(spec, "builtin", None) or getattr(spec, "kind", "PVGIS")
        if isinstance(spec, Origin) and (spec.url or spec.file):
            origin = spec.file.name if spec.file else spec.url
        yield name, str(origin), text(spec, without=("file", "builtin"))


def _facts(study: Study, cache: dict[str, Any]) -> Iterator[tuple[str, str, str, str]]:
    """A row for the unit, the clock and the stamps of each file. Series that agree share a row."""
    names: dict[Fact, list[str]] = {}
    for key, facts in facts_by_file(study.stages[0], cache).items():
        for fact in facts:
            names.setdefault(fact, []).append(str(key[-1]))
    for fact, alike in names.items():
        yield ", ".join(alike), fact.subject, fact.value, fact.source


def _factors(study: Study) -> Iterator[tuple[str, str, str, str]]:
    """A row for each technology and phase with impact factors, and the unit that they are per."""
    energy = study.units.energy
    rows: list[tuple[str, str, str, Mapping[str, float | str]]] = []
    for key, impacts in find(study.technologies, Impacts):
        size = ".".join(map(str, key[:-1]))
        per = study.size_unit(size) if size in study.assets else ""
        every = f"replacement, every {impacts.replacement_years or 0:g} years"
        rows += [
            (size, "construction", per, impacts.build),
            (size, every, per, impacts.replacement),
        ]
        rows.append((size, "operation", energy, impacts.operation))
    rows += [(str(k[0]), str(k[1]), energy, t.impacts) for k, t in find(study.technologies, Trade)]
    labels = study.figures.labels
    for name, phase, per, factors in (row for row in rows if row[3]):
        units = {
            category: typeset(study.unit_of(category).removesuffix("/a")) for category in factors
        }
        entries = [
            f"{label(category, labels)}: {text(v)} {units[category]}".removesuffix(" 1")
            for category, v in factors.items()
        ]
        yield label(name, labels), phase, per, "; ".join(entries)


def text(value: Any, top: bool = True, without: tuple[str, ...] = ()) -> str:
    """A part of a study as one line of text.

    Defaults are included, unless they change nothing, such as a factor of 1.
    """
    if isinstance(value, BaseModel):
        fields = type(value).model_fields
        value = {
            fields[key].alias or key: field_value
            for key, field_value in value
            if key not in (*_OMITTED_FIELDS, *without)
            if field_value != fields[key].default
            or (field_value not in (None, 0, 1) and text(field_value))
            if not isinstance(field_value, BaseModel)
            or text(field_value)
            or fields[key].default is None
        }
    if isinstance(value, dict):
        inner = ", ".join(f"{key}: {text(item, False) or '()'}" for key, item in value.items())
        return inner if top else f"({inner})" * bool(value)
    if isinstance(value, list | tuple):
        return f"[{', '.join(text(item, False) for item in value)}]" * bool(value)
    if isinstance(value, float):
        return f"{value:.10g}"
    return "removed" if value is None else getattr(value, "name", None) or str(value)
