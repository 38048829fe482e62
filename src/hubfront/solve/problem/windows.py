"""Parts of a problem in time, and the slack columns that keep such a part feasible."""

from itertools import pairwise

import numpy as np
from scipy import sparse

from hubfront.solve.problem.arrays import Problem, Program
from hubfront.solve.problem.scaling import by_row

# The fewest steps that are worth solving apart.
_MIN_HORIZON = 300


def window(program: Program, rows: np.ndarray, free: np.ndarray, x: np.ndarray) -> Program:
    """The ``rows`` in the ``free`` columns, with all other columns fixed at ``x``."""
    matrix = program.matrix[rows]
    shift = matrix @ np.where(free, 0, x)
    sides = program.row_lower[rows] - shift, program.row_upper[rows] - shift
    bounds = program.lower[free], program.upper[free]
    return Program(matrix[:, free], *sides, *bounds, program.integer[free])


def with_slacks(program: Program, rows: np.ndarray, signs: np.ndarray) -> Program:
    """The program with a last column ≥ 0 for each of the ``rows``, in which it has its sign."""
    entries, zeros = (signs, (rows, np.arange(len(rows)))), np.zeros(len(rows))
    slack = sparse.csr_array(entries, (len(program.row_lower), len(rows)))
    lower, upper = np.append(program.lower, zeros), np.append(program.upper, zeros + np.inf)
    matrix = sparse.hstack([program.matrix, slack], "csr")
    integer = np.r_[program.integer, zeros > 0]
    return Program(matrix, program.row_lower, program.row_upper, lower, upper, integer)


def with_soft_rows(program: Program, sums: sparse.csr_array, least: np.ndarray) -> Program:
    """The program with the rows sums · x ≥ least, and a last column for the violation of each."""
    rows = len(program.row_lower) + np.arange(len(least))
    return with_slacks(program.with_rows(sums, least, np.inf), rows, np.ones(len(rows)))


def elastic(program: Program) -> tuple[Program, np.ndarray]:
    """The program with a slack in each row that is violated while all columns rest; and those rows.

    In an energy system, these slacks are unserved energy.
    """
    activity = program.matrix @ np.clip(0, program.lower, program.upper)
    lacking = activity.clip(program.row_lower, program.row_upper) - activity
    rows = np.flatnonzero(abs(lacking) > 1e-9)
    return with_slacks(program, rows, np.sign(lacking[rows])), rows


def step_range(problem: Problem, matrix: sparse.csr_array | None = None) -> np.ndarray:
    """The first and the last step in each row; -1 for both if it has only design columns."""
    matrix = problem.matrix if matrix is None else matrix
    steps, end = problem.step[matrix.indices], problem.step.max(initial=0) + 1
    last = by_row(np.maximum, matrix, steps, -1).clip(min=-1)
    first = by_row(np.minimum, matrix, np.where(steps < 0, end, steps), end)
    return np.array([np.minimum(first, last), last])


def crossings(first: np.ndarray, last: np.ndarray, steps: int) -> np.ndarray:
    """For each step, the number of rows that cross the border between it and the step before."""
    opened, closed = (np.bincount(end + 1, minlength=steps + 1) for end in (first, last))
    return np.cumsum(opened - closed)[:steps]


def independent_spans(crossed: np.ndarray, min_steps: float) -> list[tuple[int, int]]:
    """The start and the end of spans of at least ``min_steps``, which no row joins."""
    borders = [0]
    for border in np.flatnonzero(crossed == 0):
        if min(border - borders[-1], len(crossed) - border) >= min_steps:
            borders.append(int(border))
    return list(pairwise([*borders, len(crossed)]))


def horizons(problem: Problem, budgets: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    """The rows and columns of long spans of steps that only the design and ``budgets`` join.

    Examples are samples, and the stages of a pathway. Design columns and budgets are in none.
    """
    steps, (first, last) = problem.step.max() + 1, step_range(problem)
    local = ~budgets & (last >= 0)
    crossed = crossings(first[local], last[local], steps)
    return [
        (local & (start <= first) & (first < end), (start <= problem.step) & (problem.step < end))
        for start, end in independent_spans(crossed, _MIN_HORIZON)
    ]
