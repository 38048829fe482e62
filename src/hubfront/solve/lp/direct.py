"""A general solver on a whole problem: the first method for a small one, and the last for any."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy import sparse

from hubfront.solve.lp.solver import Result, Solver, SolverError
from hubfront.solve.lp.solvers import open_solver
from hubfront.solve.problem import Problem
from hubfront.solve.problem.propagation import without_far_limits
from hubfront.solve.problem.scaling import row_scales
from hubfront.solve.request import Options, Status
from hubfront.solve.search import Search
from hubfront.solve.tolerances import CHECKED_WORK, FAINT_PRICE, SECOND_TRY_WORK
from hubfront.solve.verify.bounds import Prover


class DirectSolve:
    """A solver with a row for each cap, which stays warm from one request to the next.

    If its answer leaves the request open, a *careful* solver gets a second try: with the far
    limits, without presolve, and to tighter tolerances. It also checks each quick MILP.
    """

    def __init__(self, problem: Problem, options: Options) -> None:
        self._problem, self._options = problem, options
        self._solvers: dict[bool, Solver] = {}
        self._cap_scale = row_scales(sparse.csr_array(problem.costs), problem.scale, problem.binary)

    def __call__(self, search: Search) -> None:
        solver = self.solver()
        first, work = self._solve(search, solver, Prover.SOLVER), max(solver.work, 1)
        # Presolve can cut off all solutions or the best ones, and nothing else would show it.
        is_infeasible = first.status is Status.INFEASIBLE and not self._options.repeated
        if first.status.found and self._is_quick_milp(search, solver):
            with suppress(SolverError):
                self._solve(search, self._careful(2 * work), Prover.CAREFUL_SOLVER)
        if not is_infeasible:
            search.propose_bound(first.bound, Prover.SOLVER)
        if search.is_over or self._is_exhausted(search, solver):
            return
        second = self.second_try(search, work if is_infeasible else math.inf)
        if is_infeasible and second.status is Status.UNKNOWN:
            search.propose_bound(math.inf, Prover.SOLVER)

    def second_try(self, search: Search, first_work: float) -> Result:
        """Solve carefully, within a multiple of the work that the first answer took."""
        careful = self._careful(SECOND_TRY_WORK * first_work)
        result = self._solve(search, careful, Prover.CAREFUL_SOLVER)
        search.propose_bound(result.bound, Prover.CAREFUL_SOLVER)
        return result

    def _careful(self, work: float) -> Solver:
        careful = self.solver(careful=True)
        careful.max_work = min(work, self._options.work)
        return careful

    def _is_quick_milp(self, search: Search, solver: Solver) -> bool:
        """Whether it costs little to look for a solution that would refute the solver's bound."""
        is_reported = search.parent is None and not self._options.repeated
        return is_reported and solver.is_integer and solver.work <= CHECKED_WORK

    def solver(self, careful: bool = False) -> Solver:
        if careful not in self._solvers:
            rows = sparse.csr_array(self._problem.costs / self._cap_scale[:, None])
            problem = self._problem if careful else without_far_limits(self._problem)
            capped = problem.with_rows(rows, -np.inf, np.inf)
            self._solvers[careful] = open_solver(capped, replace(self._options, careful=careful))
        return self._solvers[careful]

    def _solve(self, search: Search, solver: Solver, source: Prover) -> Result:
        """Solve the request, and propose the solution but not the bound."""
        problem = self._problem
        upper = (search.caps - problem.offsets) / self._cap_scale
        solver.set_row_bounds(self._cap_rows, np.full(len(upper), -np.inf), upper)
        costs, scale = search.weights @ problem.costs, search.objective.scale
        result = self._run(search, solver, source, scale)
        used = abs(result.x[costs != 0]) if result.status.found else np.zeros(0)
        paid = abs(costs[costs != 0]) @ used / used.sum() if used.any() else scale
        if paid < FAINT_PRICE * scale:
            # Prices this far below the usual one drown in the solver's tolerance. So its bound is
            # void, though its solution is not.
            again = self._run(search, solver, source, paid)
            result = again if again.status.found else replace(result, bound=-math.inf)
        return result

    def _run(self, search: Search, solver: Solver, source: Prover, scale: float) -> Result:
        """Solve with the objective divided by ``scale``, and propose the solution.

        The bound of the result is in the units of the weighted sum.
        """
        offset, incumbent = search.weights @ self._problem.offsets, search.incumbent

        def should_stop(value: float, bound: float) -> bool:
            value, bound = value * scale + offset, bound * scale + offset
            search.report(value, bound)
            value, bound = min(value, incumbent.value), max(bound, search.bound)
            is_closed = value < math.inf and value - search.objective.allowed_gap(value) <= bound
            return is_closed or self._is_exhausted(search, solver, value)

        solver.callback = None if self._options.repeated else should_stop
        solver.set_costs(search.weights @ self._problem.costs / scale)
        start = incumbent.solution.x if incumbent.solution else None
        result = solver.solve(0, search.budget.seconds_left, start)
        incumbent.note_rejected(None)
        if result.status.found:
            duals = result.row_duals
            prices = -duals[self._cap_rows] * scale / self._cap_scale if len(duals) else None
            if not search.propose(result.x, source, prices=prices):
                self._on_rejection(search, result.x)
        return replace(result, bound=result.bound * scale + offset)

    @property
    def _cap_rows(self) -> np.ndarray:
        return len(self._problem.row_lower) + np.arange(len(self._cap_scale))

    def _is_exhausted(self, search: Search, solver: Solver, value: float = math.inf) -> bool:
        """Whether the solver has had its work. ``value`` is that of its best solution."""
        return solver.work >= self._options.work

    def _on_rejection(self, search: Search, x: np.ndarray) -> None:
        """Called with a solution of the solver that fails the feasibility check."""
        search.incumbent.note_rejected(x)
