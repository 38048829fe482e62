"""A master in the design alone, small enough for a solver to branch on.

Given a design, the master falls apart into *groups* of blocks, such as the stages of a pathway. Its
duals then sum each group's thousands of cuts into one, in which the links between blocks cancel.
"""

import time
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from hubfront.solve.decomposition.cuts import Cuts, summing
from hubfront.solve.decomposition.master import Master, Proposal
from hubfront.solve.decomposition.state import Decomposition, Goal
from hubfront.solve.problem.parts import window
from hubfront.solve.problem.ranges import activity_range


class Outline:
    def __init__(self, parts: Decomposition) -> None:
        self._parts, design, top = parts, parts.design, parts.top
        self._of_block, self._of_link = _groups(parts)
        self._count = count = max(self._of_block.max(), self._of_link.max(initial=0)) + 1
        self._known: set[bytes] = set()
        links = abs(top.matrix[:, ~design])
        self._of_row = np.full(len(top.row_lower), -1)
        self._of_row[links.tocoo().row] = self._of_link[links.tocoo().col]

        ranges = np.zeros((2, count, len(parts.scales)))
        for side, by_blocks in enumerate(parts.operation.account_ranges()):
            np.add.at(ranges[side], self._of_block, by_blocks)
        for group in range(count):
            own = np.flatnonzero(~design)[self._of_link == group]
            ranges[:, group] += activity_range(parts.shared_accounts[:, own], *top.ends[:, own])
        self._master = Master(
            window(top, np.flatnonzero(self._of_row < 0), design, 0.0 * design),
            parts.shared_accounts[:, design],
            (ranges[0], ranges[1]),
            parts.account_unit * len(self._of_block) / count,
            parts.options,
        )
        rules = ~parts.cuts.prices.any(axis=1) & (abs(parts.cuts.slopes) @ ~design == 0)
        cuts = parts.cuts[np.flatnonzero(rules)]
        self._cuts = replace(cuts, block=0 * cuts.block, slopes=cuts.slopes[:, design])

    def catch_up(self, prices: np.ndarray, deadline: float) -> None:
        """Learn at the designs that have run since, the latest first."""
        for run in self._parts.runs[::-1]:
            design = run.shared[self._parts.operative].tobytes()
            if design not in self._known and time.monotonic() < deadline:
                self._known.add(design)
                self.learn(run.shared, prices)

    def learn(self, shared: np.ndarray, prices: np.ndarray) -> None:
        """What the full master says at the design of ``shared``, at these prices."""
        parts, count, design = self._parts, self._count, self._parts.design
        master, free = parts.master("outline"), np.full(len(prices), np.inf)
        master.aim(prices, (-free, free))
        found = master.solve(*parts.top.holding(parts.operative, shared))
        if found.cut_duals is None or found.row_duals is None or found.shared is None:
            return
        of_cut = self._of_block[parts.cuts.block]
        if len(unpriced := np.flatnonzero(~parts.cuts.prices.any(axis=1))):
            rules = parts.cuts.slopes[unpriced][:, ~design].tocoo()
            of_cut[unpriced[rules.row]] = self._of_link[rules.col]
            found.cut_duals[np.delete(unpriced, rules.row)] = 0  # those stand here as they are
        cuts = summing(of_cut, count, found.cut_duals)
        rows = summing(self._of_row, count, found.row_duals)
        slopes = sparse.csr_array(cuts @ parts.cuts.slopes - rows @ parts.top.matrix)[:, design]
        on_links = (prices @ parts.shared_accounts * found.shared)[~design]
        values = np.bincount(self._of_block, master.by_block(found) @ prices, count)
        values += np.bincount(self._of_link, on_links, count)
        constant = values - slopes @ found.shared[design]
        self._cuts += Cuts(np.arange(count), np.tile(prices, (count, 1)), constant, slopes)

    def pick(self, goal: Goal, gap: float, work: float, start: np.ndarray | None) -> Proposal:
        """As the master's, with NaN for the links."""
        design, shared = self._parts.design, np.full(len(self._parts.design), np.nan)
        self._master.catch_up(self._cuts)
        self._master.aim(goal.weights, goal.ranges)
        found = self._master.pick(
            gap, goal.gate.left, work, None if start is None else start[design]
        )
        if found.shared is None:
            return found
        shared[design] = found.shared
        return replace(found, shared=shared)


def _groups(parts: Decomposition) -> tuple[np.ndarray, np.ndarray]:
    """Of each block and each link."""
    problem, split = parts.problem, parts.split
    node, links = split.column_block.copy(), split.shared & ~problem.design
    node[links] = split.count + np.arange(links.sum())
    rows = abs(problem.matrix[~split.budgets]) @ summing(node, split.count + links.sum()).T
    group = connected_components(rows.T @ rows, directed=False)[1]
    return group[: split.count], group[split.count :]
