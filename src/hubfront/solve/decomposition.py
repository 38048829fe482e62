"""A problem in blocks, with all that has been learned about it.

Nothing here depends on what is minimised or on the caps, so every point of a front adds to it.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from hubfront.solve.cuts import Cuts
from hubfront.solve.master import Master
from hubfront.solve.operation import Operation, Run
from hubfront.solve.problem import Problem, Program, Range, typical
from hubfront.solve.repair import Repair
from hubfront.solve.rounding import capacities
from hubfront.solve.solver import Options
from hubfront.solve.split import Split


@dataclass(frozen=True)
class Memory:
    """What one job hands on to the next."""

    cuts: Cuts
    runs: list[Run]


class Decomposition:
    """*Accounts* are the objectives, then the budgets, each divided by its scale."""

    def __init__(self, problem: Problem, parts: Split, options: Options) -> None:
        self.options = options = options.for_parts()
        shared, budgets = parts.shared, parts.budgets
        rows = sparse.vstack([sparse.csr_array(problem.costs), problem.matrix[budgets]], "csr")
        self.scales = np.array([typical(rows[[i]].data) for i in range(rows.shape[0])])
        self.accounts = sparse.csr_array(sparse.diags_array(1 / self.scales) @ rows)
        self.budget_ranges = problem.row_lower[budgets], problem.row_upper[budgets]
        self.shared, self.design = shared, problem.design[shared]
        self.operative, self.problem, self.split = problem.operative[shared], problem, parts
        self.shared_accounts = self.accounts[:, shared]
        self.operation = Operation(problem, parts, self.accounts, options)
        self._repair = Repair(problem, budgets, options)
        self._passed = self._failed = 0

        own = problem.keeping_rows(parts.row_block == -1)
        columns = own.lower[shared], own.upper[shared], own.integer[shared]
        self.top = Program(own.matrix[:, shared], own.row_lower, own.row_upper, *columns)
        sides = np.concatenate([problem.row_lower, problem.row_upper])
        self.unit = typical(sides[np.isfinite(sides)])
        """A usual size or flow."""
        self.units = (
            np.where(self.top.integer, 1, self.unit),
            self.unit * (problem.step.max(initial=0) + 1) / parts.count,
        )
        self._masters: dict[str, Master] = {}
        none = np.zeros(0, int), np.zeros((0, len(self.scales))), np.zeros(0)
        self.cuts = Cuts(*none, sparse.csr_array((0, shared.sum())))
        self.runs: list[Run] = []

    @cached_property
    def capacities(self) -> sparse.csr_array:
        return capacities(self.problem)[:, self.shared]

    def master(self, purpose: str, whole: bool = False) -> Master:
        """One solver per purpose, so that each stays warm."""
        if purpose not in self._masters:
            top = replace(self.top, integer=self.top.integer & whole)
            ranges = self.operation.account_ranges()
            master = Master(top, self.shared_accounts, ranges, self.units, self.options)
            self._masters[purpose] = master
        self._masters[purpose].catch_up(self.cuts)
        return self._masters[purpose]

    def box_within(self, weights: np.ndarray, ranges: Range, value: float) -> Range:
        """Bounds on the design that hold for every solution of this value or better."""
        master, design = self.master("box"), np.flatnonzero(self.design)
        del self._masters["box"]
        master.aim(weights, ranges)
        least, most = master.reach(design, weights, value)
        lower, upper = self.top.lower.copy(), self.top.upper.copy()
        lower[design], upper[design] = (
            np.maximum(lower[design], least),
            np.minimum(upper[design], most),
        )
        return lower, upper

    def run(
        self, shared: np.ndarray, prices: np.ndarray, penalty: float, deadline: float
    ) -> Run | None:
        run, cuts = self.operation.run(shared, prices, penalty, deadline)
        self.cuts += cuts
        self.runs += [run] if run else []
        return run

    def repair(self, run: Run, prices: np.ndarray) -> Run | None:
        """A repair that fails costs as much as a run, so after each, more are passed over."""
        self._passed += 1
        if self._passed < self._failed:
            return None
        x = self._repair(run.x.toarray()[0], run.short, prices @ self.accounts)
        self._passed, self._failed = 0, min(self._failed + 1, 4) if x is None else 0
        if x is None:
            return None
        self.runs.append(self.as_run(x))
        return self.runs[-1]

    def as_run(self, x: np.ndarray) -> Run:
        """A solution that meets all rows of the blocks."""
        return Run(
            sparse.csr_array(x[None]), x[self.shared], self.accounts @ x, 0, np.zeros(0, int)
        )

    def with_links(self, values: np.ndarray) -> np.ndarray:
        """``values`` with each link between blocks at the size that limits it."""
        rows, design = abs(self.top.matrix), self.design
        links = rows[:, ~design]
        values = values.copy()
        limits = links.T @ (rows[:, design] @ values[design])
        values[~design] = limits / np.maximum(links.sum(axis=0), 1)
        return values
