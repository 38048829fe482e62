"""A problem cut into blocks of time, and the few columns and rows that join them."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import sparse

from hubfront.solve.problem import Problem

# A row with more entries outside its own block than this is priced, not linked.
_MOST_FOREIGN = 24
# So is one with more entries than this, which would slow every pivot of its block.
_MOST_ENTRIES = 2000
# With more blocks, the master would take longer than they do.
_MOST_BLOCKS = 80
# Shorter runs of steps are not worth solving apart.
_LEAST_HORIZON = 300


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
    entries = _entries_by_block(problem, block, count)
    # A row belongs where most of its entries are, and the others become shared.
    owner, most = _largest(entries)
    budgets = (entries.sum(axis=1) - most > _MOST_FOREIGN) | (np.diff(entries.indptr) > 3)
    budgets |= most > _MOST_ENTRIES
    at = problem.matrix.tocoo()
    block[at.col[(block[at.col] != owner[at.row]) & ~budgets[at.row]]] = -1
    owner[np.diff(_entries_by_block(problem, block, count).indptr) == 0] = -1
    return Split(block, np.where(budgets, -2, owner), count)


def step_range(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    """The first and last step in each row; -1 for both if it has only design columns."""
    at = problem.matrix.tocoo()
    rows, steps = at.row[~problem.design[at.col]], problem.step[at.col][~problem.design[at.col]]
    last = np.full(len(problem.row_lower), -1)
    np.maximum.at(last, rows, steps)
    first = last.copy()
    np.minimum.at(first, rows, steps)
    return first, last


def _borders(problem: Problem, length: int) -> np.ndarray:
    """The first step of each later block: near even spacing, where the fewest rows cross."""
    steps, (first, last) = problem.step.max() + 1, step_range(problem)
    local = (last >= 0) & (last - first < steps / 2)
    crossing = _crossing(first[local], last[local], steps)
    length = max(length, -(-steps // _MOST_BLOCKS))
    near = np.arange(-(length // 3), length // 3 + 1)
    near = near[np.argsort(abs(near), kind="stable")]
    borders = []
    for start, end in _runs(crossing, 0.85 * length):
        count = max(round((end - start) / length), 1)
        even = start + np.arange(1, count)[:, None] * (end - start) // count
        options = np.clip(even + near, start + 1, end - 1)
        borders += [start, *options[np.arange(count - 1), crossing[options].argmin(axis=1)]]
    return np.unique(borders)[1:]


def _crossing(first: np.ndarray, last: np.ndarray, steps: int) -> np.ndarray:
    """How many of these rows reach back from each step, or over it, to an earlier one."""
    opened, closed = (np.bincount(end + 1, minlength=steps + 1) for end in (first, last))
    return np.cumsum(opened - closed)[:steps]


def _runs(crossing: np.ndarray, least: float) -> list[tuple[int, int]]:
    """Runs of at least so many steps, with no row between one and the next."""
    borders = [0]
    for border in np.flatnonzero(crossing == 0):
        if min(border - borders[-1], len(crossing) - border) >= least:
            borders.append(int(border))
    return list(pairwise([*borders, len(crossing)]))


def _entries_by_block(problem: Problem, block: np.ndarray, count: int) -> sparse.csr_array:
    own = np.flatnonzero(block >= 0)
    member = sparse.csr_array((np.ones(len(own)), (own, block[own])), (len(block), count))
    return sparse.csr_array(problem.matrix.astype(bool) @ member)


def _largest(entries: sparse.csr_array) -> tuple[np.ndarray, np.ndarray]:
    """The column and value of each row's largest count."""
    at, width = entries.tocoo(), entries.shape[1]
    best = np.zeros(entries.shape[0], dtype=np.int64)
    np.maximum.at(best, at.row, at.data.astype(np.int64) * width + at.col)
    return best % width, best // width


def horizons(problem: Problem, budgets: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    """The rows and columns of long runs of steps that only design and budgets join.

    Such are samples, and the stages of a pathway. Design columns and budgets are in none.
    """
    steps, (first, last) = problem.step.max() + 1, step_range(problem)
    own = ~budgets & (last >= 0)
    return [
        (own & (start <= first) & (first < end), (start <= problem.step) & (problem.step < end))
        for start, end in _runs(_crossing(first[own], last[own], steps), _LEAST_HORIZON)
    ]
