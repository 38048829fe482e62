"""Integer decisions for one short window: by diving, or by the solver where that pays.

A solver's search spends most of a second on each window before it branches at all. A step of a dive
takes a few warm pivots, and stores make up for each rounding in the steps that follow.
"""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from hubfront.solve.lp.solver import Result
from hubfront.solve.lp.solvers import open_solver
from hubfront.solve.problem import Program
from hubfront.solve.request import Options, Status
from hubfront.solve.tolerances import RESOLUTION
from hubfront.solve.tuning import HEURISTICS


class WindowSolver:
    """In some systems the solver is as fast as a dive, and in others it takes seconds a window.

    So it gets each window first, for as long as it has credit.
    """

    def __init__(self, options: Options) -> None:
        self._options, self._credit = options, HEURISTICS.solver_credit

    def __call__(
        self, program: Program, costs: np.ndarray, step: np.ndarray, gap: float, seconds: float
    ) -> np.ndarray | None:
        """An integer solution. ``gap`` is absolute; if it is infinite, any solution will do."""
        solved = Result(Status.UNKNOWN)
        if is_tried := self._credit > 0 and gap < math.inf:
            solved = self._solve(program, costs, gap, HEURISTICS.window_work, seconds)
            if solved.status is Status.OPTIMAL:
                earned = self._credit + HEURISTICS.solver_reward
                self._credit = min(earned, HEURISTICS.solver_credit)
                return solved.x
        relaxed, dived = dive(program, costs, step, self._options)
        if not dived.status.found and not solved.status.found:
            solved = self._solve(program, costs, gap, HEURISTICS.window_last_work, seconds)
        elif is_tried and dived.status.found:
            lost = dived.objective - relaxed.objective
            self._credit -= dived.objective - solved.objective <= HEURISTICS.solver_gain * lost
        best = min(dived, solved, key=lambda result: result.objective)
        return best.x if best.status.found else None

    def _solve(
        self, program: Program, costs: np.ndarray, gap: float, work: float, seconds: float
    ) -> Result:
        solver = open_solver(program, replace(self._options, work=work), costs)
        solver.absolute_gap = min(gap, 1e20)
        return solver.solve(0, seconds)


def keep_decisions(
    program: Program, costs: np.ndarray, x: np.ndarray, options: Options
) -> np.ndarray | None:
    """The optimum under the integers of ``x``, unless they add to the least possible shortfall.

    The shortfalls are the last columns, which ``x`` does not have.
    """
    solver = open_solver(program.lp_relaxation(), options, costs)
    relaxed, columns = solver.solve(), np.flatnonzero(program.integer)
    values = x[columns].round().clip(program.lower[columns], program.upper[columns])
    solver.set_bounds(columns, values, values)
    result = solver.solve()
    shortfall, least = result.x[len(x) :].sum(), relaxed.x[len(x) :].sum()
    return result.x if result.status.found and shortfall <= least + 1e-7 else None


def dive(
    program: Program, costs: np.ndarray, step: np.ndarray, options: Options
) -> tuple[Result, Result]:
    """The LP's optimum, and the result of rounding its integers in order of time.

    A rounding that costs anything is tried the other way too.
    """
    solver = open_solver(program.lp_relaxation(), options, costs)
    result = relaxed = solver.solve()
    columns = np.flatnonzero(program.integer)
    columns = columns[np.argsort(step[columns], kind="stable")]
    entries = sparse.csc_array(program.matrix[:, columns]).tocoo()
    row_lower, row_upper = program.sides[:, entries.row]
    decided, done = np.zeros(len(columns), dtype=bool), 0

    def solve_with(index: int, value: float) -> Result:
        solver.set_bounds(columns[[index]], np.array([value]), np.array([value]))
        return solver.solve()

    while result.status.found and done < len(columns):
        values, activity = result.x[columns], (program.matrix @ result.x)[entries.row]
        down_and_up = np.array([np.floor(values + 1e-9), np.ceil(values - 1e-9)])
        down_and_up, violations = down_and_up.clip(*program.bounds[:, columns]), []
        for rounded in down_and_up:
            moved = activity + entries.data * (rounded - values)[entries.col]
            violation = np.maximum(row_lower - moved, moved - row_upper).clip(min=0)
            violations.append(np.bincount(entries.col, violation, len(columns)))
        first, second = np.where(violations[0] <= violations[1], down_and_up, down_and_up[::-1])
        hard = np.flatnonzero((np.minimum(*violations) > 1e-6) & ~decided)
        # All integers of the steps before the first hard one can be rounded without a violation.
        easy = np.searchsorted(step[columns], step[columns[hard[0]]]) if len(hard) else len(columns)
        if easy > done:
            solver.set_bounds(columns[done:easy], first[done:easy], first[done:easy])
            decided[:easy], done = True, easy
        if not len(hard):
            return relaxed, solver.solve()
        before, index = result.objective, hard[0]
        result, decided[index] = solve_with(index, first[index]), True
        if result.objective > before + RESOLUTION and second[index] != first[index]:
            other = solve_with(index, second[index])
            if other.objective < result.objective:
                result = other
            else:
                solver.set_bounds(columns[[index]], first[[index]], first[[index]])
    return relaxed, result
