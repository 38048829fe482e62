"""The tables that a front is published as."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from hubfront.files import atomic
from hubfront.front.points import Point, efficient, tabulate
from hubfront.model.readout import Readout
from hubfront.solve.solver import Status
from hubfront.study.schema import BUILTIN_ACCOUNTS, Study

_FILES = ("front", "sizes", "costs", "impacts")


@dataclass(frozen=True)
class Tables:
    front: pd.DataFrame
    sizes: pd.DataFrame
    costs: pd.DataFrame
    impacts: pd.DataFrame
    notes: list[str]
    """What a reader must know to trust the tables."""

    @classmethod
    def of(cls, solved: Sequence[Point], readout: Readout, study: Study) -> "Tables":
        points = efficient(solved)

        def for_all(read: Callable[[np.ndarray], pd.DataFrame]) -> pd.DataFrame:
            tables = {number: read(point.solution.x) for number, point in enumerate(points)}
            return pd.concat(tables, names=["point"]).reset_index("point")

        front = tabulate(points, study.objectives, study.solve.gap)
        if not readout.time.is_full:
            # The reduced model's bound says nothing of the real year.
            front = front.assign(status="approximate", bound=np.nan, gap=np.nan)
        ledger = for_all(readout.ledger_of)
        ledger["unit"] = [f"{study.unit_of(account) or '1'}/a" for account in ledger["account"]]
        impacts = ledger[~ledger["account"].isin(BUILTIN_ACCOUNTS)]
        return cls(
            front=front,
            sizes=for_all(readout.sizes_of),
            costs=ledger[ledger["account"] == "cost"].drop(columns="account"),
            impacts=impacts.rename(columns={"account": "category", "item": "phase"}),
            notes=list(_notes(solved, points, readout, study)),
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
        text = dict.fromkeys(("technology", "category", "unit"), str)
        tables = {
            name: pd.read_csv(
                folder / f"{name}.csv", dtype=text, keep_default_na=False, na_values=""
            )
            for name in _FILES
        }
        return cls(**tables, notes=(folder / "notes.txt").read_text(encoding="utf-8").splitlines())


def _notes(
    solved: Sequence[Point], points: Sequence[Point], readout: Readout, study: Study
) -> Iterator[str]:
    time = readout.time
    if not time.is_full:
        yield (
            f"These figures are approximate: they are those of a model with {len(time)} steps, "
            f"not proven on all {len(time.original)}."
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
