"""The partition of a problem into blocks of time, and whether decomposing it pays."""

from dataclasses import dataclass

import numpy as np

from hubfront.solve.lp.benders.cuts import group_sums
from hubfront.solve.problem import Problem, Switching
from hubfront.solve.problem.scaling import extremes
from hubfront.solve.problem.windows import crossings, independent_spans, step_range
from hubfront.solve.tuning import BENDERS

# In place of a block: a shared column, or a row that has only such columns.
SHARED = -1
# In place of a block: a row that sums over many blocks.
BUDGET = -2


@dataclass(frozen=True)
class Partition:
    column_block: np.ndarray
    row_block: np.ndarray
    count: int

    @property
    def shared(self) -> np.ndarray:
        return self.column_block == SHARED

    @property
    def budgets(self) -> np.ndarray:
        return self.row_block == BUDGET

    def is_entangled(self, problem: Problem) -> bool:
        """Whether the blocks share much besides the design and the links between neighbours."""
        links = self.shared & ~problem.design & (problem.switching == Switching.NONE)
        entries = problem.matrix[:, links].tocoo()
        link, block = np.unique([entries.col, self.row_block[entries.row]], axis=1)
        far = (np.bincount(link[block >= 0], minlength=links.sum()) > 3).sum()
        return links.sum() > BENDERS.max_links_per_block * self.count or far > BENDERS.max_far_links


def partition(problem: Problem, steps_per_block: int) -> Partition:
    borders = _borders(problem, steps_per_block)
    count = len(borders) + 1
    block = np.where(problem.design, SHARED, np.searchsorted(borders, problem.step, side="right"))
    pattern = problem.matrix.astype(bool)
    in_blocks = (pattern @ group_sums(block, count).T).tocoo()
    # A row belongs to the block with most of its entries, and its other columns become links.
    largest = extremes(in_blocks.row, in_blocks.data * count + in_blocks.col, pattern.shape[0])[1]
    most, owner = divmod(largest.astype(int), count)
    budgets = in_blocks.sum(axis=1) - most > BENDERS.max_foreign_entries
    budgets |= (in_blocks.astype(bool).sum(axis=1) > 3) | (most > BENDERS.max_row_entries)
    entries = problem.matrix.tocoo()
    block[entries.col[(block[entries.col] != owner[entries.row]) & ~budgets[entries.row]]] = SHARED
    owner[~(pattern @ (block >= 0))] = SHARED
    return Partition(block, np.where(budgets, BUDGET, owner), count)


def _borders(problem: Problem, length: int) -> np.ndarray:
    """The first step of each later block: near even spacing, where the fewest rows cross."""
    steps, (first, last) = problem.step.max() + 1, step_range(problem)
    local = (last >= 0) & (last - first < steps / 2)
    crossed = crossings(first[local], last[local], steps)
    length = max(length, -(-steps // BENDERS.max_blocks))
    shifts = np.arange(-(length // 3), length // 3 + 1)
    shifts = shifts[np.argsort(abs(shifts), kind="stable")]
    borders = []
    for start, end in independent_spans(crossed, 0.85 * length):
        count = max(round((end - start) / length), 1)
        even = start + np.arange(1, count)[:, None] * (end - start) // count
        choices = np.clip(even + shifts, start + 1, end - 1)
        borders += [start, *choices[np.arange(count - 1), crossed[choices].argmin(axis=1)]]
    return np.unique(borders)[1:]
