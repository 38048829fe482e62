"""The tables that a front is published as."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from hubfront.assess.waste import wasteful
from hubfront.files import atomic
from hubfront.front.points import Point, efficient, tabulate
from hubfront.model.readout import Design, Readout
from hubfront.solve.solver import Status
from hubfront.study.schema import Study

_FILES = ("front", "sizes", "costs", "impacts", "totals")


@dataclass(frozen=True)
class Tables:
    front: pd.DataFrame
    sizes: pd.DataFrame
    costs: pd.DataFrame
    impacts: pd.DataFrame
    totals: pd.DataFrame
    notes: list[str]
    """What a reader must know to trust the tables."""

    @classmethod
    def of(cls, solved: Sequence[Point], readout: Readout, study: Study) -> "Tables":
        points = efficient(solved)
        designs = [readout.design(point.solution.x) for point in points]

        def for_all(read: Callable[[Design], pd.DataFrame]) -> pd.DataFrame:
            tables = dict(enumerate(map(read, designs)))
            return pd.concat(tables, names=["point"]).reset_index("point").reset_index(drop=True)

        front = tabulate(points, study.objectives, study.solve.gap)
        if not readout.time.is_full:
            # The reduced model's bound says nothing of the real year.
            front = front.assign(status="approximate", bound=np.nan, gap=np.nan)
        ledger = for_all(lambda design: design.ledger)
        ledger["unit"] = [study.unit_of(account) for account in ledger["account"]]
        impacts = ledger[ledger["account"].isin(study.categories)]
        totals = ledger.groupby(["point", "account", "unit"], sort=False, as_index=False)["value"]
        return cls(
            front=front,
            sizes=for_all(lambda design: _sizes(design, study)),
            costs=ledger[ledger["account"] == "cost"].drop(columns="account"),
            impacts=impacts.rename(columns={"account": "category", "item": "phase"}),
            totals=totals.sum()[["point", "account", "value", "unit"]],
            notes=[*_notes(solved, points, readout, study), *_waste_notes(designs, study)],
        )

    def write(self, folder: Path) -> None:
        for name in _FILES:
            with atomic(folder / f"{name}.csv") as scratch:
                getattr(self, name).to_csv(scratch, index=False)
        with atomic(folder / "notes.txt") as scratch:
            scratch.write_text("".join(f"{note}\n" for note in self.notes), encoding="utf-8")

    @classmethod
    def read(cls, folder: Path) -> "Tables":
        # A technology may be called NA or 2030.
        text = dict.fromkeys(("technology", "category", "account", "node", "unit"), str)
        tables = {
            name: pd.read_csv(
                folder / f"{name}.csv", dtype=text, keep_default_na=False, na_values=""
            )
            for name in _FILES
        }
        return cls(**tables, notes=(folder / "notes.txt").read_text(encoding="utf-8").splitlines())


def _sizes(design: Design, study: Study) -> pd.DataFrame:
    rows = [(name, size, study.size_unit(name)) for name, size in design.sizes.items()]
    table = pd.DataFrame(rows, columns=["technology", "size", "unit"])
    nodes = {name: getattr(tech, "node", None) for name, tech in study.technologies.items()}
    if any(nodes.values()):
        table["node"] = [nodes[name.partition(".")[0]] for name in design.sizes]
    return table


def _waste_notes(designs: Sequence[Design], study: Study) -> Iterator[str]:
    found: dict[tuple[str, str], dict[int, float]] = {}
    for point, design in enumerate(designs):
        for what, mend, hours in wasteful(design, study):
            found.setdefault((what, mend), {})[point] = hours
    for (what, mend), hours_at in found.items():
        points = ", ".join(map(str, hours_at))
        yield f"{what} for up to {max(hours_at.values()):,.0f} h a year (point {points}). {mend}"


def _notes(
    solved: Sequence[Point], points: Sequence[Point], readout: Readout, study: Study
) -> Iterator[str]:
    time = readout.time
    if not time.is_full:
        yield (
            f"These figures are approximate: they are those of a model with {len(time)} steps, "
            f"not proven on all {len(time.actual)}."
        )
    if holes := sum(point.solution.status is Status.UNKNOWN for point in solved):
        yield (
            f"The front is incomplete: for {holes} of its caps the solver stopped with neither a "
            "design nor a proof that there is none. Raise solve.time_limit."
        )
    if early := sum(point.status(study.solve.gap) == "feasible" for point in points):
        yield f"{early} of {len(points)} points stopped short of the gap of {study.solve.gap:.2%}."
    if len(points) == 1 and len(study.objectives) > 1 and not holes and not early:
        names = " and ".join(study.objectives)
        yield f"{names} do not conflict here: one design is best in all, so the front is one point."
