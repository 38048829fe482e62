"""A decomposed problem with its cuts and subproblem solutions, and a request in its terms.

Only a `MasterObjective` depends on the weights and caps, so all points of a front share the rest.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import sparse

from hubfront.solve.lp.benders.cuts import Cuts
from hubfront.solve.lp.benders.master import Master
from hubfront.solve.lp.benders.partition import SHARED, Partition
from hubfront.solve.lp.benders.restricted_master import Combination
from hubfront.solve.lp.benders.subproblems import Subproblems, SubproblemSolution
from hubfront.solve.problem import Problem, Range
from hubfront.solve.problem.scaling import USUAL, objective_scale
from hubfront.solve.problem.windows import window
from hubfront.solve.request import Options
from hubfront.solve.search import Search
from hubfront.solve.tolerances import NOISE
from hubfront.solve.tuning import BENDERS

Repair = Callable[[np.ndarray, np.ndarray, float], np.ndarray | None]
"""From an x with shortfalls, the columns' costs and a deadline, to an x without any, or None."""


class Decomposition:
    """Each account is divided by its usual price. Masks of columns are over the shared ones."""

    def __init__(
        self, problem: Problem, blocks: Partition, options: Options, repair: Repair
    ) -> None:
        self.problem, self.blocks, self.options = problem, blocks, options.for_subproblems()
        shared, budgets = blocks.shared, blocks.budgets
        rows = sparse.vstack([sparse.csr_array(problem.costs), problem.matrix[budgets]], "csr")
        self.scales = np.array([objective_scale(r.data, problem.family[r.indices]) for r in rows])
        self.accounts = sparse.csr_array(sparse.diags_array(1 / self.scales) @ rows)
        self.shared_accounts = self.accounts[:, shared]
        self.account_unit = USUAL * (problem.step.max(initial=0) + 1) / blocks.count
        """A usual part of an account, for one block."""
        self.design, self.capacity = problem.design[shared], problem.capacity[shared]
        self.shared_rows = window(problem, blocks.row_block == SHARED, shared, 0.0 * shared)
        """The rows that have only shared columns."""
        self.subproblems = Subproblems(problem, blocks, self.accounts, self.options)
        self._repair, self._skipped_repairs, self._failed_repairs = repair, 0, 0
        self._masters: dict[str, Master] = {}
        no_cuts = np.zeros(0, int), np.zeros((0, len(self.scales))), np.zeros(0)
        self.cuts = Cuts(*no_cuts, sparse.csr_array((0, shared.sum())))
        self.solutions: list[SubproblemSolution] = []

    def master(self, purpose: str, integer: bool = False) -> Master:
        """The master with all cuts so far. Each purpose has one, which keeps its basis."""
        if purpose not in self._masters:
            self._masters[purpose] = self.new_master(self.options, integer)
        self._masters[purpose].add_new_cuts(self.cuts)
        return self._masters[purpose]

    def new_master(self, options: Options, integer: bool = False) -> Master:
        rows = self.shared_rows if integer else self.shared_rows.lp_relaxation()
        ranges = self.subproblems.account_ranges()
        master = Master(rows, self.shared_accounts, ranges, self.account_unit, options)
        master.add_new_cuts(self.cuts)
        return master

    def design_bounds(self, objective: "MasterObjective", value: float) -> Range:
        """Bounds on the design that the cuts prove for all solutions of this value or better."""
        master, design = self.new_master(self.options), np.flatnonzero(self.design)
        master.set_objective(objective.weights, objective.ranges)
        least, most = master.column_ranges(design, objective.weights, objective.in_accounts(value))
        lower, upper = self.shared_rows.bounds[:, design]
        return lower.clip(min=least), upper.clip(max=most)

    def solve_subproblems(
        self, shared: np.ndarray, prices: np.ndarray, penalty: float, deadline: float
    ) -> SubproblemSolution | None:
        """Solve the blocks, and keep their cuts and their solution."""
        solution, cuts = self.subproblems.solve(shared, prices, penalty, deadline)
        self.cuts += cuts
        if solution:  # one with a shortfall only steers, so its flows need no memory
            no_flows = replace(solution, x=sparse.csr_array(solution.x.shape))
            self.solutions.append(no_flows if solution.shortfall else solution)
        return solution

    def repaired(
        self, solution: SubproblemSolution, prices: np.ndarray, deadline: float
    ) -> SubproblemSolution | None:
        """The solution without its shortfall, if a repair is due and works. It is kept too."""
        self._skipped_repairs += 1
        if self._skipped_repairs < self._failed_repairs:
            return None
        x = self._repair(solution.x.toarray()[0], prices @ self.accounts, deadline)
        failed = min(self._failed_repairs + 1, BENDERS.max_skipped_repairs) if x is None else 0
        self._skipped_repairs, self._failed_repairs = 0, failed
        return None if x is None else self.add_solution(x)

    def add_solution(self, x: np.ndarray) -> SubproblemSolution:
        """Keep an x that meets all rows of the blocks."""
        shared, totals = x[self.blocks.shared], self.accounts @ x
        self.solutions.append(SubproblemSolution(sparse.csr_array(x[None]), shared, totals, 0))
        return self.solutions[-1]

    def with_full_links(self, shared: np.ndarray) -> np.ndarray:
        """The shared values, with each link between blocks at the size that limits it."""
        rows, design = abs(self.shared_rows.matrix), self.design
        links, shared = rows[:, ~design], shared.copy()
        limits = links.T @ (rows[:, design] @ shared[design])
        shared[~design] = limits / np.maximum(links.sum(axis=0), 1)
        return shared


class MasterObjective:
    """A search's request in accounts: minimise offset + weights · accounts, each in its range.

    That is the weighted sum of the search without its constant, divided by ``norm``.
    """

    def __init__(self, decomposition: Decomposition, search: Search) -> None:
        problem, scales = decomposition.problem, decomposition.scales
        self.search, self._decomposition = search, decomposition
        weights = np.pad(search.weights, (0, len(scales) - len(search.weights))) * scales
        self.norm = abs(weights).sum() or 1.0
        self.weights, self._constant = weights / self.norm, search.weights @ problem.constants
        self.offset = search.weights @ (problem.offsets - problem.constants) / self.norm
        budget_lower, budget_upper = problem.sides[:, decomposition.blocks.budgets]
        lower = np.append(np.full(len(search.caps), -np.inf), budget_lower)
        upper = np.append(search.caps - problem.offsets, budget_upper)
        self.ranges = lower / scales, upper / scales

    def in_search_units(self, value: float) -> float:
        return value * self.norm + self._constant

    def in_accounts(self, value: float) -> float:
        """The weights · accounts at which the search's weighted sum has this value."""
        return (value - self.in_search_units(self.offset)) / self.norm

    def allowed_gap(self, best: Combination) -> float:
        problem, scales = self._decomposition.problem, self._decomposition.scales
        totals = best.shares @ [solution.totals for solution in best.solutions] * scales
        values = totals[: len(problem.offsets)] + problem.offsets
        value = self.in_search_units(best.value)
        return self.search.objective.allowed_gap(value, values) / self.norm

    def overrun(self, x: np.ndarray) -> np.ndarray:
        """How far each account of ``x`` is above its range, or if negative, below it."""
        beyond = (totals := self._decomposition.accounts @ x) - totals.clip(*self.ranges)
        return np.where(abs(beyond) > NOISE * (1 + abs(totals) / 2), beyond, 0)
