"""The comments of a first study on how its files were read. A guess is marked CHECK."""

from collections.abc import Iterator, Mapping
from typing import Any

from hubfront.assess.caveats.readings import file_warnings
from hubfront.errors import as_yaml
from hubfront.series.advice import percent
from hubfront.series.provenance import Source
from hubfront.study.schema.study import Study

# Why a key was guessed, and what else may be right.
_GUESSES = {
    "column": "taken as the load, among several columns of numbers.",
    "where": "taken as the rows of the load, among several kinds.",
    "unit": "assumed, as the file names none. In hourly steps, kW is the same, but W or Wh is not.",
    "timezone": "a fixed zone, as the stamps do not follow the site's clock change. If they are "
    "local time all the same, summer is an hour off: put even_days: true in its place.",
    "stamp": "guessed, as whole days run up to 00:00. If stamps mark starts, set stamp: start.",
    "cumulative": "guessed, as the values hardly ever fall, like those of a meter's register.",
    "resample_minutes": "guessed, as the rows come at irregular times.",
}


def remarks(source: Source, study: Study, guessed: Mapping[str, Any]) -> Iterator[str]:
    """A sentence for each fact of a file, each ``guessed`` key and each warning."""
    for fact in source.facts:
        key = {"clock": "timezone", "stamps": "stamp"}.get(fact.subject, fact.subject)
        if key in guessed:
            continue
        mark = "CHECK " * fact.is_open
        yield f"{mark}{fact.subject}: {fact.value} ({fact.source})"
    for key, value in guessed.items():
        why = _GUESSES.get(key, "guessed, as the file cannot be read without it.")
        if key == "fill":
            empty = source.reading.values.isna()
            why = f"makes up {empty.sum()} of the {len(empty)} values ({percent(empty.mean())})."
        elif key == "column" and isinstance(value, list):
            why = "their sum is taken as the load, since they count in turn, as tariffs do."
        yield f"CHECK {key}: {as_yaml(value)}: {why}"
    for warning in file_warnings(source, study, {"profile"}, None):
        yield f"CHECK: {source.key[-1]} {warning}"
