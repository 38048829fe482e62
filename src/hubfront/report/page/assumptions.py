"""Every number that a study's results depend on, and where its data are from, as text."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd
from pydantic import BaseModel

from hubfront.assess.summary.wording import label, typeset
from hubfront.study.schema.fields import find
from hubfront.study.schema.series import Origin
from hubfront.study.schema.sizing import Impacts
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Trade

# They have tables of their own, or change no result.
_ELSEWHERE = {"kind", "impacts", "item", "impacts_complete", "url", "doubts"}
_SETTINGS = (
    *("units", "economics", "objectives", "caps", "limits", "indicators", "outages", "reserves"),
    *("samples", "pathway", "references", "choose", "front", "alternatives", "time", "solve"),
    *("sensitivity", "stress", "lca", "extensions"),
)


def assumed(study: Study, changes: Mapping[str, Mapping[str, Any]]) -> dict[str, pd.DataFrame]:
    """By heading. ``changes`` are by scenario."""
    labels = study.figures.labels
    techs = [(label(n, labels), tech.kind, text(tech)) for n, tech in study.technologies.items()]
    settings = [(key, told) for key in _SETTINGS if (told := text(getattr(study, key) or ""))]
    scenarios = [(label(name, labels), text(dict(own))) for name, own in changes.items()]
    cited = [
        (c.key, text(c.value), c.entry, c.source, c.currency_year) for c in study.catalogue.cited
    ]
    rate = study.catalogue.exchange_rate
    origin = study.catalogue.origin + f", at {rate} {study.units.currency} per EUR" * bool(rate)
    tables = {
        "Settings": (settings, ["setting", "value"]),
        "Data": (_sources(study), ["data", "from", "details"]),
        "Technologies": (techs, ["technology", "kind", "assumptions"]),
        f"From {origin}": (cited, ["key", "value", "entry", "its source", "currency year"]),
        "Impact factors": (_factors(study), ["technology", "phase", "per", "factors"]),
        "Scenarios": (scenarios, ["scenario", "changes"]),
    }
    return {name: pd.DataFrame(list(rows), columns=head) for name, (rows, head) in tables.items()}


def _sources(study: Study) -> Iterator[tuple[str, str, str]]:
    if study.network:
        yield "network", study.network.name, ""
    for name, spec in [*study.weather.items(), *study.series.items()]:
        origin = getattr(spec, "builtin", None) or getattr(spec, "kind", "PVGIS")
        if isinstance(spec, Origin) and (spec.url or spec.file):
            origin = spec.file.name if spec.file else spec.url
        yield name, str(origin), text(spec, without=("file", "builtin"))


def _factors(study: Study) -> Iterator[tuple[str, str, str, str]]:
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
        units = {own: typeset(study.unit_of(own).removesuffix("/a")) for own in factors}
        told = [
            f"{label(own, labels)}: {text(v)} {units[own]}".removesuffix(" 1")
            for own, v in factors.items()
        ]
        yield label(name, labels), phase, per, "; ".join(told)


def text(value: Any, top: bool = True, without: tuple[str, ...] = ()) -> str:
    """A default is told too, unless it is one that changes nothing, such as a factor of 1."""
    if isinstance(value, BaseModel):
        fields = type(value).model_fields
        value = {
            fields[key].alias or key: own
            for key, own in value
            if key not in (*_ELSEWHERE, *without)
            if own != fields[key].default or (own not in (None, 0, 1) and text(own))
            if not isinstance(own, BaseModel) or text(own) or fields[key].default is None
        }
    if isinstance(value, dict):
        inner = ", ".join(f"{key}: {text(item, False) or '()'}" for key, item in value.items())
        return inner if top else f"({inner})" * bool(value)
    if isinstance(value, list | tuple):
        return f"[{', '.join(text(item, False) for item in value)}]" * bool(value)
    if isinstance(value, float):
        return f"{value:.10g}"
    return "removed" if value is None else getattr(value, "name", None) or str(value)
