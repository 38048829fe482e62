"""A problem cut into blocks of time, and the few columns and rows that join them."""

from dataclasses import dataclass

import numpy as np

from hubfront.solve.decomposition.cuts import summing
from hubfront.solve.problem import Problem
from hubfront.solve.problem.parts import crossing, runs, step_range
from hubfront.solve.problem.scaling import extremes

# A row with more entries outside its own block than this is priced, not linked.
_MOST_FOREIGN = 24
# So is one with more entries than this, which would slow every pivot of its block.
_MOST_ENTRIES = 2000
# With more blocks, the master would take longer than they do.
_MOST_BLOCKS = 80


@dataclass(frozen=True)
class Split:
    """*Shared* columns are the design, and what one block hands to the next, such as a level."""

    column_block: np.ndarray
    """The block of each column, or -1 if it is shared."""
    row_block: np.ndarray
    """The block of each row, or -1 if it has only shared columns, or -2 if it is a budget."""
    count: int

    @property
    def shared(self) -> np.ndarray:
        return self.column_block < 0

    @property
    def budgets(self) -> np.ndarray:
        """Rows that sum over many blocks."""
        return self.row_block == -2


def split(problem: Problem, steps_per_block: int) -> Split:
    borders = _borders(problem, steps_per_block)
    count = len(borders) + 1
    block = np.where(problem.design, -1, np.searchsorted(borders, problem.step, side="right"))
    present = problem.matrix.astype(bool)
    entries = (present @ summing(block, count).T).tocoo()
    # A row belongs where most of its entries are, and the others become shared.
    largest = extremes(entries.row, entries.data * count + entries.col, present.shape[0])[1]
    (most, owner), blocks = divmod(largest.astype(int), count), entries.astype(bool).sum(axis=1)
    budgets = (entries.sum(axis=1) - most > _MOST_FOREIGN) | (blocks > 3) | (most > _MOST_ENTRIES)
    at = problem.matrix.tocoo()
    block[at.col[(block[at.col] != owner[at.row]) & ~budgets[at.row]]] = -1
    owner[~(present @ (block >= 0))] = -1
    return Split(block, np.where(budgets, -2, owner), count)


def _borders(problem: Problem, length: int) -> np.ndarray:
    """The first step of each later block: near even spacing, where the fewest rows cross."""
    steps, (first, last) = problem.step.max() + 1, step_range(problem)
    local = (last >= 0) & (last - first < steps / 2)
    crossed = crossing(first[local], last[local], steps)
    length = max(length, -(-steps // _MOST_BLOCKS))
    near = np.arange(-(length // 3), length // 3 + 1)
    near = near[np.argsort(abs(near), kind="stable")]
    borders = []
    for start, end in runs(crossed, 0.85 * length):
        count = max(round((end - start) / length), 1)
        even = start + np.arange(1, count)[:, None] * (end - start) // count
        options = np.clip(even + near, start + 1, end - 1)
        borders += [start, *options[np.arange(count - 1), crossed[options].argmin(axis=1)]]
    return np.unique(borders)[1:]
