"""An aggregated-cut master in the design alone, small enough for a solver to branch on.

Given a design, the master falls apart into *groups* of blocks, such as the stages of a pathway. Its
duals then sum each group's thousands of cuts into one, in which the links between blocks cancel.
A sum of valid cuts with nonnegative weights is valid.
"""

import time
from dataclasses import replace

import numpy as np
from scipy import sparse

from hubfront.solve.lp.benders.cuts import Cuts, group_sums
from hubfront.solve.lp.benders.decomposition import Decomposition, MasterObjective
from hubfront.solve.lp.benders.master import Master, MasterSolution
from hubfront.solve.problem.propagation import activity_range
from hubfront.solve.problem.windows import window


class AggregatedMaster:
    def __init__(self, parts: Decomposition) -> None:
        self._parts, design, rows = parts, parts.design, parts.shared_rows
        self._block_group, self._link_group = _groups(parts)
        self._count = count = max(self._block_group.max(), self._link_group.max(initial=0)) + 1
        self._known_designs: set[bytes] = set()
        links = abs(rows.matrix[:, ~design]).tocoo()
        self._row_group = np.full(len(rows.row_lower), -1)
        self._row_group[links.row] = self._link_group[links.col]

        ranges = np.zeros((2, count, len(parts.scales)))
        for side, by_block in enumerate(parts.subproblems.account_ranges()):
            np.add.at(ranges[side], self._block_group, by_block)
        for group in range(count):
            columns = np.flatnonzero(~design)[self._link_group == group]
            accounts = parts.shared_accounts[:, columns]
            ranges[:, group] += activity_range(accounts, *rows.bounds[:, columns])
        self._master = Master(
            window(rows, np.flatnonzero(self._row_group < 0), design, 0.0 * design),
            parts.shared_accounts[:, design],
            (ranges[0], ranges[1]),
            parts.account_unit * len(self._block_group) / count,
            parts.options,
        )
        of_design = parts.cuts.is_feasibility & (abs(parts.cuts.slopes) @ ~design == 0)
        cuts = parts.cuts[np.flatnonzero(of_design)]
        self._cuts = replace(cuts, block=0 * cuts.block, slopes=cuts.slopes[:, design])

    def add_cuts_at_new_designs(self, prices: np.ndarray, deadline: float) -> None:
        """Aggregate at the design of each new subproblem solution, the latest first."""
        for solution in self._parts.solutions[::-1]:
            design = solution.shared[self._parts.capacity].tobytes()
            if design not in self._known_designs and time.monotonic() < deadline:
                self._known_designs.add(design)
                self.add_cuts_at(solution.shared, prices)

    def add_cuts_at(self, shared: np.ndarray, prices: np.ndarray) -> None:
        """Add a cut for each group, from the full master's duals at this design and prices."""
        parts, count, design = self._parts, self._count, self._parts.design
        master, free = parts.master("aggregation"), np.full(len(prices), np.inf)
        master.set_objective(prices, (-free, free))
        found = master.solve(*parts.shared_rows.bounds_fixing(parts.capacity, shared))
        if found.cut_duals is None or found.row_duals is None or found.shared is None:
            return
        cut_group = self._block_group[parts.cuts.block]
        if len(feasibility := np.flatnonzero(parts.cuts.is_feasibility)):
            links = parts.cuts.slopes[feasibility][:, ~design].tocoo()
            cut_group[feasibility[links.row]] = self._link_group[links.col]
            found.cut_duals[np.delete(feasibility, links.row)] = 0  # those stand here as they are
        cuts = group_sums(cut_group, count, found.cut_duals) @ parts.cuts.slopes
        rows = group_sums(self._row_group, count, found.row_duals) @ parts.shared_rows.matrix
        slopes = sparse.csr_array(cuts - rows)[:, design]
        on_links = (prices @ parts.shared_accounts * found.shared)[~design]
        values = np.bincount(self._block_group, master.by_block(found) @ prices, count)
        values += np.bincount(self._link_group, on_links, count)
        constant = values - slopes @ found.shared[design]
        self._cuts += Cuts(np.arange(count), np.tile(prices, (count, 1)), constant, slopes)

    def solve(
        self, objective: MasterObjective, gap: float, work: float, start: np.ndarray | None
    ) -> MasterSolution:
        """As `Master.solve_integer`, with NaN for the links."""
        design, seconds = self._parts.design, objective.search.budget.seconds_left
        self._master.add_new_cuts(self._cuts)
        self._master.set_objective(objective.weights, objective.ranges)
        start = None if start is None else start[design]
        found = self._master.solve_integer(gap, seconds, work, start)
        if found.shared is None:
            return found
        shared = np.full(len(design), np.nan)
        shared[design] = found.shared
        return replace(found, shared=shared)


def _groups(parts: Decomposition) -> tuple[np.ndarray, np.ndarray]:
    """The group of each block, and of each link."""
    problem, blocks = parts.problem, parts.blocks
    node, links = blocks.column_block.copy(), blocks.shared & ~problem.design
    node[links] = blocks.count + np.arange(links.sum())
    rows = abs(problem.matrix[~blocks.budgets]) @ group_sums(node, blocks.count + links.sum()).T
    group = sparse.csgraph.connected_components(rows.T @ rows, directed=False)[1]
    return group[: blocks.count], group[blocks.count :]
