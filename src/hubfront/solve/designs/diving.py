"""Whole on/off decisions for a short window, by rounding them one after another.

A solver's own search spends most of a second on each window before it branches at all. A step of
this takes a few warm pivots, and stores make up for each rounding in the steps that follow.
"""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from hubfront.solve.backends import RESOLUTION, Options, Result, open_solver
from hubfront.solve.problem import Affine, Problem, Program
from hubfront.solve.problem.presolve import fewer_rows


def tightened(problem: Problem) -> tuple[Problem, Affine]:
    """For a given design: each size that is online as a multiple of its on/off decision.

    Where the design is too small for a flow, that flow wins. So check what comes of it.
    """
    problem, count = _fewer_rows(problem), len(problem.lower)
    problem = replace(problem, upper=np.maximum(problem.lower, problem.upper))
    pairs = np.flatnonzero(np.diff(problem.matrix.indptr) == 2)
    entries = problem.matrix[pairs]
    columns, values = entries.indices.reshape(-1, 2), entries.data.reshape(-1, 2)
    order = np.argsort(problem.integer[columns], axis=1)
    (other, switch), (a, b) = (np.take_along_axis(part, order, 1).T for part in (columns, values))
    binary = problem.binary & (problem.lower < problem.upper)
    use = binary[switch] & ~problem.integer[other] & (problem.switching[other] > 0)
    pairs, other, switch, a, b = (part[use] for part in (pairs, other, switch, a, b))
    at, pinned = [], np.isin(np.arange(count), other)
    for state in (0, 1):
        low, high = np.sort((problem.sides[:, pairs] - b * state) / a, axis=0)
        lower, upper = problem.lower.copy(), problem.upper.copy()
        np.maximum.at(lower, other, low)
        np.minimum.at(upper, other, high)
        pinned &= np.isclose(lower, upper, 1e-9, 1e-7)
        at.append(lower)
    other, first = np.unique(other, return_index=True)
    other, switch = other[pinned[other]], switch[first][pinned[other]]
    kept = ~pinned & (problem.lower < problem.upper)
    slopes = sparse.csr_array((at[1][other] - at[0][other], (other, switch)), (count, count))
    old = Affine((slopes + sparse.eye_array(count))[:, kept], np.where(kept, 0, at[0]))
    small = _fewer_rows(problem.substituted(old, kept), 1e-7)
    small = replace(small, upper=np.maximum(small.lower, small.upper), origin=np.flatnonzero(kept))
    # Such as all that belongs to a unit that is not built.
    unused = (abs(small.matrix).sum(axis=0) == 0) & ~small.costs.any(axis=0)
    small, rest = small.fixing(unused | (small.lower == small.upper), np.clip(0, *small.ends))
    return small, old.after(rest)


def _fewer_rows(problem: Problem, slack: float = 1e-10) -> Problem:
    """A demand that a switched unit alone serves stays a row, so that it may go unmet."""
    present, switch = problem.matrix.astype(bool), (problem.switching > 0) | problem.integer
    switched = present.T @ (present @ switch) & ~switch
    needs = (problem.row_lower > 1e-9) | (problem.row_upper < -1e-9)
    own = needs & (np.diff(present.indptr) == 1) & (present @ switched)
    rows = problem.matrix[own], problem.row_lower[own], problem.row_upper[own]
    return fewer_rows(problem.keeping_rows(~own), slack).with_rows(*rows)


def held(program: Program, costs: np.ndarray, x: np.ndarray, options: Options) -> np.ndarray | None:
    """The best with the decisions of ``x``, unless those leave more unmet than any must.

    What is unmet is in the last columns, which ``x`` does not have.
    """
    solver = open_solver(replace(program, integer=program.integer & False), options, costs)
    relaxation, columns = solver.solve(), np.flatnonzero(program.integer)
    whole = x[columns].round().clip(program.lower[columns], program.upper[columns])
    solver.set_bounds(columns, whole, whole)
    result = solver.solve()
    unmet, least = result.x[len(x) :].sum(), relaxation.x[len(x) :].sum()
    return result.x if result.status.found and unmet <= least + 1e-7 else None


def dive_in_time(
    program: Program, costs: np.ndarray, step: np.ndarray, options: Options
) -> tuple[Result, Result | None]:
    """The relaxation's optimum, and a whole solution if one is found.

    A rounding that costs anything is tried the other way too.
    """
    solver = open_solver(replace(program, integer=program.integer & False), options, costs)
    result = relaxation = solver.solve()
    columns = np.flatnonzero(program.integer)
    columns = columns[np.argsort(step[columns], kind="stable")]
    entries, done = sparse.csc_array(program.matrix[:, columns]).tocoo(), 0
    sides = program.row_lower[entries.row], program.row_upper[entries.row]

    decided = np.zeros(len(columns), dtype=bool)

    def fixed(index: int, value: float) -> Result:
        solver.set_bounds(columns[[index]], np.array([value]), np.array([value]))
        return solver.solve()

    while result.status.found and done < len(columns):
        values, activity = result.x[columns], (program.matrix @ result.x)[entries.row]
        ends, breaches = np.array([np.floor(values + 1e-9), np.ceil(values - 1e-9)]), []
        ends = ends.clip(program.lower[columns], program.upper[columns])
        for end in ends:
            moved = activity + entries.data * (end - values)[entries.col]
            breach = np.maximum(sides[0] - moved, moved - sides[1]).clip(min=0)
            breaches.append(np.bincount(entries.col, breach, len(columns)))
        nearer, further = np.where(breaches[0] <= breaches[1], ends, ends[::-1])
        hard = np.flatnonzero((np.minimum(*breaches) > 1e-6) & ~decided)
        # All of earlier steps can be rounded as it stands.
        easy = np.searchsorted(step[columns], step[columns[hard[0]]]) if len(hard) else len(columns)
        if easy > done:
            solver.set_bounds(columns[done:easy], nearer[done:easy], nearer[done:easy])
            decided[:easy], done = True, easy
        if not len(hard):
            result = solver.solve()
            break
        before, index = result.objective, hard[0]
        result, decided[index] = fixed(index, nearer[index]), True
        if result.objective > before + RESOLUTION and further[index] != nearer[index]:
            other = fixed(index, further[index])
            if other.objective < result.objective:
                result = other
            else:
                solver.set_bounds(columns[[index]], nearer[[index]], nearer[[index]])
    return relaxation, result if result.objective < math.inf else None
