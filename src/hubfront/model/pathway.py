"""A pathway's problem, joined from its investments and its stages (Bornemann Eqs. 1-2).

    a stage's size = Σ what is left of each vintage that stands in it
    total = Σ over stages of weight × (running costs + upkeep + the annuities due in the stage)

Joining needs plain arrays only, so a solve job can join the stages in other ways too.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse.csgraph import connected_components

from hubfront.model.pathway_readout import Books, PathwayReadout
from hubfront.solve.problem.arrays import Affine, Problem, stacked
from hubfront.solve.problem.presolve import solved_for, without_trivial_rows


@dataclass(frozen=True)
class PathwayParts:
    """The compiled parts of a pathway, before they are joined."""

    books: Books
    problems: list[Problem]
    """First the investments, and then each stage, as in ``books.readouts``."""

    def joined(self) -> tuple[Problem, PathwayReadout]:
        """The problem of all stages under perfect foresight, and its readout."""
        study, pathway = self.books.fleet.study, self.books.fleet.pathway
        problem = self._with_rules([self.books.total(name) for name in study.objectives])
        for name, budget in pathway.budgets.items():
            problem = problem.with_limits(self.books.total(name), -np.inf, budget)
        problem, expand = self._substitute_vintages(problem)
        return problem, PathwayReadout(self.books, expand)

    def myopic_stage(self, stage: int, earlier: np.ndarray) -> tuple[Problem, Affine, np.ndarray]:
        """The myopic problem of one stage, with all other columns fixed at ``earlier`` values.

        Also returns the map to the columns of all parts, and a mask of the stage's decisions.
        """
        books, year = self.books, self.books.stages[stage].year
        part = np.repeat(np.arange(len(self.problems)), np.diff(books.starts))
        built_in = np.append(self._decision_years(), np.zeros((part > 0).sum()))
        decided = (part == stage + 1) | (built_in == year)
        isolated = replace(
            self,
            problems=[
                p if i in (0, stage + 1) else p.keeping_rows(np.zeros(len(p.row_lower), bool))
                for i, p in enumerate(self.problems)
            ],
        )
        totals = [books.total(name, year) for name in books.fleet.study.objectives]
        problem = isolated._with_rules(totals, stage)
        problem = self._measured(problem.with_limits(self._links([stage]), 0, 0))
        problem, expand = problem.fixing(~decided, earlier)
        first = problem.step[~problem.design].min(initial=np.iinfo(int).max)
        steps = np.where(problem.design, problem.step, problem.step - first)
        return without_trivial_rows(replace(problem, step=steps), slack=1e-6), expand, decided

    def _with_rules(self, objectives: list[Affine], only: int | None = None) -> Problem:
        """All parts, with the size limits, closures and caps of all stages, or of ``only`` one."""
        books, goals = self.books, Affine.joined(objectives)
        problem = replace(
            stacked(self.problems),
            objectives=tuple(books.fleet.study.objectives),
            costs=goals.matrix.toarray(),
            offsets=goals.offset,
        )
        rules: list[tuple[Affine, float, float]] = []
        for part, stage in enumerate(books.stages, start=1):
            if only not in (None, part - 1):
                continue
            now = books.fleet.in_year(stage.year)
            for name, asset in now.assets.items():
                if books.fleet.ages(name) and asset.size.max is not None and not asset.size.fixed:
                    rules.append(
                        (books.sum_of([books.installed(part, name)]), -np.inf, asset.size.max)
                    )
            for limit in (limit for limit in now.limits.values() if limit.sizes):
                terms = {
                    size: weight * share
                    for name, weight in (limit.sizes or {}).items()
                    for size, share in books.installed(part, name).items()
                }
                low = -np.inf if limit.min is None else limit.min
                rules.append(
                    (books.sum_of([terms]), low, np.inf if limit.max is None else limit.max)
                )
            for rule in books.fleet.closures[stage.year].rules:
                rules.append((books.sum_of([{(0, n): w for n, w in rule.items()}]), 0, np.inf))
            rules += [
                (books.total(name, stage.year), -np.inf, cap) for name, cap in now.caps.items()
            ]
        if not rules:
            return problem
        values, lower, upper = zip(*rules, strict=True)
        return problem.with_limits(Affine.joined(values), np.array(lower), np.array(upper))

    def _links(self, stages: Sequence[int]) -> Affine:
        """Rows that are 0 if the sizes in these stages equal those of their vintages."""
        return self.books.sum_of(
            [
                {(stage + 1, size): 1.0 for size in link.sizes}
                | {(0, name): -factor for name, factor in link.vintages.items()}
                for stage in stages
                for link in self.books.stages[stage].links
            ]
        )

    def _substitute_vintages(self, problem: Problem) -> tuple[Problem, Affine]:
        """Substitute the vintages for the stages' sizes, so that Benders cuts refer to them."""
        links, first = self._links(range(len(self.books.stages))), len(problem.row_lower)
        problem = problem.with_rows(links.matrix, -links.offset, -links.offset)
        problem, entries = self._measured(problem), links.matrix.tocoo()
        pivots = np.flatnonzero(entries.col >= self.books.starts[1])
        pivots = pivots[np.unique(entries.row[pivots], return_index=True)[1]]
        problem, expand = solved_for(
            problem, first + entries.row[pivots], entries.col[pivots], entries.data[pivots]
        )
        return without_trivial_rows(problem), expand

    def _measured(self, problem: Problem) -> Problem:
        """The problem with vintages scaled from the stages, since alone they serve no demand."""
        return problem.with_scales(problem.scale * (problem.origin >= self.books.starts[1]))

    def _decision_years(self) -> np.ndarray:
        """The year in which each investment column is decided: that of a size connected to it."""
        rows = self.problems[0].matrix.astype(bool).astype(float)
        count, group = connected_components(rows.T @ rows, directed=False)
        columns, years = self.books.readouts[0].size_columns(), np.zeros(count)
        fleet = self.books.fleet
        decided = {name: v.since or v.build_year for name, v in fleet.by_name.items()}
        decided |= {name: year for year, c in fleet.closures.items() for name in c.switches}
        for name, column in columns.items():
            years[group[column]] = decided[name]
        return years[group]
