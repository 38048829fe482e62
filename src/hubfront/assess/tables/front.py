"""The tables that a front is published as."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hubfront.assess.audit.verdicts import AUDIT_FAILED, audit_violations
from hubfront.assess.caveats.notes import notes
from hubfront.assess.money.bills import bills
from hubfront.assess.money.finance import finance
from hubfront.assess.operation.flows import yearly_flows
from hubfront.assess.resilience.sufficiency import self_sufficiency
from hubfront.assess.resilience.survival import losses, survival
from hubfront.assess.tables import decisions, lifecycle, screening
from hubfront.assess.tables.csv_files import read_table, read_tables, write_table
from hubfront.assess.tables.history import bounds_over_time
from hubfront.assess.tables.listings import listed_names
from hubfront.assess.tables.point_results import PointResults
from hubfront.assess.tables.rows import stacked
from hubfront.files import atomic
from hubfront.front.points import Point, tabulate
from hubfront.model.pathway_readout import AnyReadout, PathwayReadout
from hubfront.model.readout import OperatedYear
from hubfront.study.derived.reshaping import for_solving
from hubfront.study.schema.study import Study

# The columns that are read as text, since a technology may be called NA or 2030.
_TEXT = (
    "technology",
    "category",
    "account",
    "objective",
    "node",
    "unit",
    "reference",
    "jump",
    "flow",
    "carrier",
    "series",
    "outage",
    "item",
)


@dataclass(frozen=True)
class Tables:
    """All results of one front. Each table is a CSV file of its name, unless it is None."""

    notes: list[str]
    """What a reader must know to trust the tables."""
    front: pd.DataFrame
    sizes: pd.DataFrame
    costs: pd.DataFrame
    impacts: pd.DataFrame
    totals: pd.DataFrame
    tradeoffs: pd.DataFrame | None = None
    choices: pd.DataFrame | None = None
    metrics: pd.DataFrame | None = None
    reduced: pd.DataFrame | None = None
    reduced_sizes: pd.DataFrame | None = None
    time_error: pd.DataFrame | None = None
    references: pd.DataFrame | None = None
    alternatives: pd.DataFrame | None = None
    vintages: pd.DataFrame | None = None
    bounds: pd.DataFrame | None = None
    flows: pd.DataFrame | None = None
    missing_factors: pd.DataFrame | None = None
    scores: pd.DataFrame | None = None
    finance: pd.DataFrame | None = None
    cashflows: pd.DataFrame | None = None
    bills: pd.DataFrame | None = None
    survival: pd.DataFrame | None = None
    outages: pd.DataFrame | None = None
    self_sufficiency: pd.DataFrame | None = None

    @classmethod
    def of(
        cls,
        points: Sequence[Point],
        solved: Sequence[Point],
        readout: AnyReadout,
        study: Study,
        references: Mapping[str, tuple[AnyReadout, np.ndarray]] | None = None,
    ) -> "Tables":
        """The tables of a front. ``points`` are the efficient ones among those ``solved``."""
        results = [PointResults(readout, point.solution.x, study) for point in points]

        def for_all(read: Callable[[PointResults], pd.DataFrame]) -> pd.DataFrame:
            return stacked(dict(enumerate(map(read, results))), "point")

        front = tabulate(points, study.objectives, study.solve.gap, study.solve.absolute_gap)
        if readout.time and not readout.time.is_full:
            # The reduced model's bound says nothing of the real year.
            front = front.assign(status="approximate", bound=np.nan, gap=np.nan)
        if study.pathway and study.pathway.foresight == "myopic":
            front = front.assign(bound=np.nan, gap=np.nan)
        if study.pathway or study.solve.absolute_gap:
            front["absolute_gap"] = front[study.objectives[0]] - front["bound"]
        modelled = for_solving(study)
        violations = [audit_violations(point, modelled) for point in results]
        if any(failed := [bool(found) for found in violations]):
            front.loc[failed, "status"] = AUDIT_FAILED
            front.loc[failed, front.columns.intersection(["gap", "absolute_gap"])] = np.nan
        ledgers = dict(enumerate(map(lifecycle.full_ledger(readout, study), results)))
        ledger = stacked(ledgers, "point")
        if study.outlay not in study.steering:
            ledger = ledger[ledger["account"] != study.outlay]
        units = {account: study.unit_of(account) for account in ledger["account"].unique()}
        ledger.insert(5, "unit", ledger["account"].map(units))
        costs = ledger[ledger["account"] == "cost"].drop(columns="account")
        impacts = ledger[ledger["account"].isin(study.categories)]
        totals = ledger.groupby(["point", "account", "unit"], sort=False, as_index=False)["value"]
        totals = totals.sum()[["point", "account", "value", "unit"]]
        sizes, flows, missing = for_all(lambda point: point.sizes), None, None
        if readout.time:
            flows = for_all(lambda point: yearly_flows(point.years))
            missing = lifecycle.missing_factors(study, sizes, flows)
        several, staged = len(study.objectives) > 1, isinstance(readout, PathwayReadout)
        return cls(
            notes=[
                *notes(points, solved, results, violations, readout, modelled),
                *lifecycle.missing_notes(missing, study),
            ],
            front=front,
            sizes=sizes,
            costs=costs,
            impacts=impacts.rename(columns={"account": "category", "item": "phase"}),
            totals=totals,
            tradeoffs=decisions.tradeoffs(points, solved, front, costs, study) if several else None,
            choices=decisions.choices(front, study),
            metrics=decisions.metrics(front, study) if several else None,
            reduced=screening.outcomes(points, study.objectives),
            reduced_sizes=screening.sizes(points, readout),
            vintages=for_all(lambda point: point.vintages) if staged else None,
            bounds=bounds_over_time(points) if study.pathway else None,
            flows=flows,
            missing_factors=missing,
            scores=lifecycle.scores(totals, missing, study),
            **(
                _money_and_resilience(results, ledgers, study, references or {})
                if readout.time
                else {}
            ),
        )

    def named(self) -> dict[str, pd.DataFrame]:
        """The tables that exist, by name, without the notes."""
        tables = {field.name: getattr(self, field.name) for field in fields(self)[1:]}
        return {name: table for name, table in tables.items() if table is not None}

    def write(self, folder: Path) -> None:
        with atomic(folder / "notes.txt") as scratch:
            scratch.write_text("".join(f"{note}\n" for note in self.notes), encoding="utf-8")
        for name, table in self.named().items():
            write_table(table, folder / f"{name}.csv")

    @classmethod
    def read(cls, folder: Path) -> "Tables":
        tables = {name: read_table(path, _TEXT) for name, path in cls._files(folder).items()}
        return cls._from_tables(tables, folder)

    @classmethod
    def read_all(cls, folders: Mapping[str, Path]) -> dict[str, "Tables"]:
        """The tables of each scenario's folder. For many, this is ten times as fast as `read`."""
        files = {scenario: cls._files(folder) for scenario, folder in folders.items()}
        read = read_tables((path for paths in files.values() for path in paths.values()), _TEXT)
        return {
            scenario: cls._from_tables({n: read[p] for n, p in paths.items()}, folders[scenario])
            for scenario, paths in files.items()
        }

    @classmethod
    def _files(cls, folder: Path) -> dict[str, Path]:
        """The CSV file of each table in a folder, except a user's files of the same names."""
        found = {path.name for path in folder.iterdir()}
        found &= listed_names(folder.parent, folder.name, "tables", "alternatives") or found
        names = {field.name: f"{field.name}.csv" for field in fields(cls)[1:]}
        return {name: folder / file for name, file in names.items() if file in found}

    @classmethod
    def _from_tables(cls, tables: dict[str, pd.DataFrame], folder: Path) -> "Tables":
        """Add the notes, and restore the point numbers that bills.csv mixes with references."""
        if (bills := tables.get("bills")) is not None and bills["point"].dtype.kind == "O":
            named = {*tables["references"]["reference"]} if "references" in tables else set()
            bills["point"] = [p if p in named else int(p) for p in bills["point"]]
        return cls((folder / "notes.txt").read_text(encoding="utf-8").splitlines(), **tables)


def _money_and_resilience(
    results: Sequence[PointResults],
    ledgers: Mapping[int, pd.DataFrame],
    study: Study,
    references: Mapping[str, tuple[AnyReadout, np.ndarray]],
) -> dict[str, Any]:
    """The tables on money and resilience, by field of `Tables`. The references have bills too."""
    points: dict[int | str, PointResults] = dict(enumerate(results))
    others = {name: PointResults(readout, x, study) for name, (readout, x) in references.items()}

    def for_all(
        make: Callable[[list[OperatedYear]], pd.DataFrame], of: dict
    ) -> pd.DataFrame | None:
        table = stacked({name: make(point.years) for name, point in of.items()}, "point")
        return table if len(table) else None

    baseline = None
    if today := others.get(study.baseline or ""):
        # A reference may have less than what exists, and then adds nothing.
        existing = [study.assets[name].size.existing for name in today.sizes["technology"]]
        sizes = today.sizes.assign(size=np.maximum(today.sizes["size"], existing))
        baseline = lifecycle.full_ledger(today.readout, study)(today), sizes
    booked = {n: (ledger, results[n].sizes) for n, ledger in ledgers.items() if len(ledger)}
    figures, flows = finance(booked, baseline, study) if booked else (None, None)
    return {
        "finance": figures,
        "cashflows": flows,
        "bills": for_all(bills, points | others),
        "survival": for_all(survival, points) if study.outages else None,
        "outages": for_all(losses, points) if study.outages else None,
        "self_sufficiency": for_all(self_sufficiency, points),
    }
