"""Reading sizes, vintages and the ledger from the solution of a pathway.

A pathway's problem has *parts*: part 0 holds the investments, and part n the operation of stage n.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from hubfront.model.ledger import Entry
from hubfront.model.readout import OperatedYear, Readout, round_sizes
from hubfront.solve.problem import Affine
from hubfront.study.pathways.fleet import Fleet
from hubfront.study.pathways.stages import Stage
from hubfront.study.schema.names import owner as technology_of
from hubfront.study.schema.study import Study
from hubfront.time.steps import Time

# A vintage that shrinks by less than this share of its size has not closed: that is solver noise.
_UNCHANGED = 1e-7


@dataclass(frozen=True)
class Books:
    """Affine maps to a pathway's sizes and accounts, from the columns of all its parts."""

    fleet: Fleet
    stages: list[Stage]
    readouts: list[Readout]
    """One per part: first the investments, and then each stage."""

    @cached_property
    def starts(self) -> np.ndarray:
        """The first column of each part, and then the total number of columns."""
        return np.cumsum([0, *(readout.columns.matrix.shape[1] for readout in self.readouts)])

    def over_all_parts(self, part: int, values: Affine) -> Affine:
        """Turn a map from one part's linopy columns into a map from the columns of all parts."""
        local = values.after(self.readouts[part].columns)
        entries = local.matrix.data, local.matrix.indices + self.starts[part], local.matrix.indptr
        return Affine(sparse.csr_array(entries, (len(local.offset), self.starts[-1])), local.offset)

    @cached_property
    def sizes(self) -> tuple[dict[tuple[int, str], int], Affine]:
        """The row of each size by (part, name), and the map to the values of those rows."""
        names = [(i, name) for i, readout in enumerate(self.readouts) for name in readout.sizes[0]]
        maps = [self.over_all_parts(i, readout.sizes[1]) for i, readout in enumerate(self.readouts)]
        return {name: row for row, name in enumerate(names)}, Affine.joined(maps)

    def sum_of(self, terms: Sequence[dict[tuple[int, str], float]]) -> Affine:
        """A map with a row for each weighted sum of sizes. Weights are by (part, name)."""
        rows, values = self.sizes
        weights = np.zeros((len(terms), len(rows)))
        for index, term in enumerate(terms):
            weights[index, [rows[name] for name in term]] = list(term.values())
        return Affine(sparse.csr_array(weights), np.zeros(len(terms))).after(values)

    def installed(self, part: int, name: str) -> dict[tuple[int, str], float]:
        """The weights, for `sum_of`, that give the installed size of ``name`` in one stage."""
        year = self.stages[part - 1].year
        if not self.fleet.ages(name):
            return {(part, name): 1}
        return {(0, v.name): v.size_share(year) for v in self.fleet.alive(name, year)}

    @cached_property
    def ledger(self) -> tuple[pd.DataFrame, Affine]:
        """Each stage's entries with their weights in the total, and the map to yearly amounts."""
        vintages = self.fleet.by_name
        invested, entries, maps = self.over_all_parts(0, self.readouts[0].amounts), [], []
        outlay, span = self.fleet.study.outlay, self.fleet.pathway.years_per_stage
        for part, stage in enumerate(self.stages, start=1):
            booked = [
                (row, entry._replace(technology=vintages[entry.technology].asset.partition(".")[0]))
                for row, entry in enumerate(self.readouts[0].entries)
                if self.fleet.is_booked(entry.technology, entry.item, stage.year)
                and (entry.account != outlay or vintages[entry.technology].build_year == stage.year)
            ]
            economics = stage.study.economics
            escalated = {("cost", "fixed_om"): economics.level(economics.om_escalation)}
            factors = [
                1 / span if e.account == outlay else escalated.get(e[::2], 1) for _, e in booked
            ]
            running = [
                entry._replace(technology=technology_of(entry.technology))
                for entry in self.readouts[part].entries
            ]
            entries += [(*entry, stage.year) for entry in [*(e for _, e in booked), *running]]
            rows = np.array([row for row, _ in booked], dtype=int)
            maps.append(invested.rows(rows).times(np.array(factors, dtype=float)))
            maps.append(self.over_all_parts(part, self.readouts[part].amounts))
        table = pd.DataFrame(entries, columns=[*Entry._fields, "year"])
        table["weight"] = [self.fleet.pathway.weight(entry[0], entry[-1]) for entry in entries]
        return table, Affine.joined(maps)

    def total(self, account: str, year: int | None = None) -> Affine:
        """The map to an account's total over all years, or to its yearly amount in one stage."""
        table, amounts = self.ledger
        weights = table["weight"] if year is None else table["year"] == year
        row = sparse.csr_array([(weights * (table["account"] == account)).to_numpy(float)])
        return Affine(row, np.zeros(1)).after(amounts)


@dataclass(frozen=True)
class PathwayReadout:
    """The counterpart of `Readout` for a pathway. Its tables also have a `year`."""

    books: Books
    columns: Affine
    """From a solution to the columns of all parts."""

    @property
    def time(self) -> Time | None:
        return self.books.readouts[1].time

    @property
    def carriers(self) -> dict[str, str]:
        return {}

    def parts_of(self, x: np.ndarray) -> list[np.ndarray]:
        """The solution of each part, from the solution ``x`` of the whole pathway."""
        return np.split(self.columns(x), self.books.starts[1:-1])

    def reference_power(self, x: np.ndarray) -> float:
        stages = zip(self.books.readouts[1:], self.parts_of(x)[1:], strict=True)
        return max(readout.reference_power(stage_x) for readout, stage_x in stages)

    def operated(self, x: np.ndarray, study: Study) -> list[OperatedYear]:
        """The design and operation of each stage."""
        books = self.books
        stages = zip(books.stages, books.readouts[1:], self.parts_of(x)[1:], strict=True)
        return [
            OperatedYear(s.year, s.study, readout.design(stage_x)) for s, readout, stage_x in stages
        ]

    def invested(self, x: np.ndarray) -> OperatedYear:
        """The vintages, as the technologies of a study in which nothing runs."""
        design = self.books.readouts[0].design(self.parts_of(x)[0], self.reference_power(x))
        return OperatedYear(None, self.books.fleet.investments(), design)

    def size_columns(self) -> dict[str, int]:
        """The column of the compiled problem for each vintage whose size can vary."""
        names = [vintage.name for vintage in self.books.fleet.vintages]
        matrix = self.books.sum_of([{(0, name): 1} for name in names]).after(self.columns).matrix
        return {names[row]: int(column) for row, column in zip(*matrix.nonzero(), strict=True)}

    def sizes_of(self, x: np.ndarray) -> pd.DataFrame:
        """A table of the installed size of each asset in each stage."""
        books, study = self.books, self.books.fleet.study
        keys = [(name, part) for name in study.assets for part in range(1, len(books.readouts))]
        sizes = books.sum_of([books.installed(part, name) for name, part in keys])(self.columns(x))
        sizes = round_sizes(sizes, self.reference_power(x))
        table = pd.DataFrame({"technology": [name for name, _ in keys], "size": sizes})
        table["unit"] = table["technology"].map(study.size_unit)
        if any(nodes := [getattr(t, "node", None) for t in study.technologies.values()]):
            by_name = dict(zip(study.technologies, nodes, strict=True))
            table["node"] = [by_name[name.partition(".")[0]] for name, _ in keys]
        return table.assign(year=[books.stages[part - 1].year for _, part in keys])

    def vintages_of(self, x: np.ndarray) -> pd.DataFrame:
        """A table with a row for each vintage and each stage in which it stands or closes."""
        fleet, sizes, rows = self.books.fleet, self.invested(x).design.sizes, []
        for vintage in fleet.vintages:
            before, unit = sizes[vintage.name], fleet.study.size_unit(vintage.asset)
            for year in filter(vintage.exists_in, fleet.pathway.years):
                alive, share = fleet.alive(vintage.asset, year), vintage.size_share(year)
                left = sum((sizes[v.name] for v in alive if v.label == vintage.name), 0.0)
                closed = before - left if before - left > _UNCHANGED * before else 0.0
                if before > 0:
                    which = vintage.asset, vintage.build_year, vintage.is_existing, year
                    rows.append(
                        (*which, left * share, unit, vintage.performance(year), closed * share)
                    )
                before = left
        which_columns = ["technology", "build_year", "existing", "year"]
        return pd.DataFrame(rows, columns=[*which_columns, "size", "unit", "performance", "closed"])

    def ledger_of(self, x: np.ndarray) -> pd.DataFrame:
        """The ledger by stage. Values cover all its years, so they add up to the objectives."""
        table, amounts = self.books.ledger
        table = table.assign(value=table["weight"] * amounts(self.columns(x)))
        sums = table.groupby([*Entry._fields, "year"], sort=False, as_index=False)["value"].sum()
        return sums[[*Entry._fields, "value", "year"]]


AnyReadout = Readout | PathwayReadout
