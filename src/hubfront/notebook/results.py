"""The results of a study, of this release or an earlier one."""

import json
import os
from dataclasses import fields
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from hubfront.assess.operation.dispatch import read_dispatch
from hubfront.assess.summary.recommendation import answer, why_chosen
from hubfront.assess.tables.csv_files import read_table
from hubfront.assess.tables.decisions import chosen
from hubfront.assess.tables.front import Tables
from hubfront.assess.tables.listings import listed_names
from hubfront.errors import InputError, suggest
from hubfront.files import sha256
from hubfront.report.manifest import FORMAT_VERSION
from hubfront.report.terminal import front_as_text
from hubfront.study.loading.variants import ANALYSES, BASE
from hubfront.study.schema.study import Study

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SCENARIO_TABLES = [field.name for field in fields(Tables)[1:]]
_STUDY_TABLES = ["sensitivity", "sweeps", "global_sensitivity", "stress"]
# The most rows of the front that a repr shows.
_MOST_ROWS = 12


class Results:
    """The results of a study.

    Each table is an attribute: a DataFrame with a `scenario` column, empty if there is none.
    """

    def __init__(self, folder: Path, studies: dict[str, Study]) -> None:
        self.folder = folder
        self._studies = studies
        self._tables = {name: Tables.read(folder / name) for name in studies}
        self._front_checksums = {name: sha256(folder / name / "front.csv") for name in studies}
        files = {name: folder / f"{name}.csv" for name in _STUDY_TABLES}
        if (written := listed_names(folder, BASE, *ANALYSES)) is not None:
            files = {name: path for name, path in files.items() if path.name in written}
        text_columns = ("parameter", "sweep", "case", "technology")
        self._analyses = {
            n: read_table(path, text_columns) for n, path in files.items() if path.exists()
        }

    @property
    def scenarios(self) -> list[str]:
        return list(self._studies)

    @property
    def notes(self) -> pd.DataFrame:
        """The warnings and caveats of each scenario, to read before trusting the tables."""
        rows = [(name, note) for name, tables in self._tables.items() for note in tables.notes]
        return pd.DataFrame(rows, columns=["scenario", "note"])

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name in _STUDY_TABLES:
            parts = {BASE: self._analyses.get(name)}
        elif name in _SCENARIO_TABLES:
            parts = {scenario: getattr(found, name) for scenario, found in self._tables.items()}
        else:
            raise AttributeError(
                f'There is no table "{name}". {suggest(name, _SCENARIO_TABLES + _STUDY_TABLES)}'
            )
        tables = [
            part.assign(scenario=scenario) for scenario, part in parts.items() if part is not None
        ]
        table = pd.concat(tables or [pd.DataFrame(columns=["scenario"])], ignore_index=True)
        return table[["scenario", *table.columns.drop("scenario")]]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *_SCENARIO_TABLES, *_STUDY_TABLES]

    def dispatch(self, point: int, scenario: str = BASE) -> pd.DataFrame:
        """A point's operation: a row per step (local start time), a column per flow and level."""
        path, study = self._file(scenario, "dispatch/{}.csv", point), self._studies[scenario]
        if path.exists():
            return read_dispatch(path, study.time.timezone).set_index("time")
        from hubfront.notebook.networks import operation

        return operation(self.network(point, scenario), study)

    def network(self, point: int, scenario: str = BASE) -> Any:
        """The solved `pypsa.Network`."""
        from hubfront.model.network import open_network

        if not (path := self._file(scenario, "networks/{}.nc", point)).exists():
            raise InputError(f"{path} is missing. Run the study with outputs.networks: all.")
        return open_network(path)

    def plot(self, name: str = "front", scenario: str = BASE) -> "Figure":
        """Draw a figure, named as in the folder `figures` but without the scenario's prefix."""
        from hubfront.notebook.plotting import plot

        self._file(scenario, "", 0, must_be_current=False)
        is_current = self._is_current(scenario)
        return plot(
            name, scenario, self._studies, self._tables, self.folder if is_current else None
        )

    def _is_current(self, scenario: str) -> bool:
        """Whether the scenario's files are still those that were opened, and not a later run's."""
        front = self.folder / scenario / "front.csv"
        return front.exists() and sha256(front) == self._front_checksums[scenario]

    def _file(self, scenario: str, pattern: str, point: int, must_be_current: bool = True) -> Path:
        """The path of a point's file. Raises InputError for an unknown scenario or point."""
        if scenario not in self._tables:
            raise InputError(
                f'There is no scenario "{scenario}". {suggest(scenario, self._tables)}'
            )
        if point not in range(count := len(self._tables[scenario].front)):
            raise InputError(f"There is no point {point!r}. The points are 0 to {count - 1}.")
        if must_be_current and not self._is_current(scenario):
            raise InputError(
                f"A later run has replaced the results in {self.folder}. To keep both, give each "
                "run an `out` of its own."
            )
        return self.folder / scenario / pattern.format(int(point))

    def _summary(self) -> tuple[list[str], pd.DataFrame]:
        tables, study = self._tables[BASE], self._studies[BASE]
        headline, *lines = answer(tables, study, chosen(tables.choices)[1]).lines()
        counts = {"points": tables.front, "scenarios": self._tables, "notes": self.notes}
        contents = ", ".join(f"{what}: {len(items)}" for what, items in counts.items())
        lines = [f"{study.name}: {headline}", why_chosen(tables, study), *lines]
        lines.append(f"In {self.folder} ({contents})")
        return lines, front_as_text(tables.front, study)

    def __repr__(self) -> str:
        lines, front = self._summary()
        return "\n".join([*lines, front.to_string(index=False, max_rows=_MOST_ROWS)])

    def _repr_html_(self) -> str:
        (first, *lines), front = self._summary()
        items = "".join(f"<li>{escape(line)}</li>" for line in lines)
        table = front.to_html(index=False, max_rows=_MOST_ROWS, border=0)
        body = f"<b>{escape(first)}</b><ul>{items}</ul>{table}"
        return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'  # a $ starts no formula


def open_results(folder: str | os.PathLike[str]) -> Results:
    """Open the results in a folder, as any release has written them."""
    path = Path(folder).expanduser().absolute() / "manifest.json"
    try:
        manifest = json.loads(path.read_text(encoding="utf-8"))
        version, studies = (
            manifest["format_version"],
            {BASE: manifest["study"], **manifest["scenarios"]},
        )
    except FileNotFoundError:
        inside = sorted(found.parent.name for found in path.parent.glob("*/manifest.json"))
        remedy = f"It has the results of {', '.join(inside)}." if inside else "Has its run ended?"
        raise InputError(
            f"{path.parent} has no manifest.json, and so no results. {remedy}"
        ) from None
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} cannot be read as a manifest: {error!r}.") from None
    if version > FORMAT_VERSION:
        raise InputError(f"{path.parent} is of format {version}, so it needs a later hubfront.")
    if not (path.parent / BASE / "front.csv").exists():
        raise InputError(
            f"{path.parent} lacks {BASE}/front.csv. Running the study again writes it."
        )
    present = {
        name: data for name, data in studies.items() if (path.parent / name / "front.csv").exists()
    }
    return Results(
        path.parent, {name: Study.model_validate(data) for name, data in present.items()}
    )
