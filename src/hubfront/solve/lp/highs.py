"""HiGHS, through highspy."""

import math
import os
from importlib.metadata import PackageNotFoundError, version
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from hubfront.errors import AFTER_CRASH
from hubfront.solve.lp.solver import Result, Solver, SolverError
from hubfront.solve.problem import Program
from hubfront.solve.request import Options, Status
from hubfront.solve.tolerances import CAREFUL_INTEGRALITY, INTEGRALITY, SMALLEST_ENTRY

_Model = highspy.HighsModelStatus
_STOPPED = (_Model.kTimeLimit, _Model.kIterationLimit, _Model.kSolutionLimit, _Model.kInterrupt)
_FAILED = (_Model.kUnknown, _Model.kSolveError, _Model.kNotset, _Model.kPostsolveError)
# An LP with fewer rows ends before anyone would look at its progress.
_WATCHED_ROWS = 5000
# HiGHS calls back at points that no clock decides. Each call adds (nonzeros + 2000) / 3e6 of work.
_PACE, _OVERHEAD = 3e6, 2000
# Factors on that work at the root and in the tree, for HiGHS's heuristics, which make no calls.
_AT_ROOT, _IN_TREE = 40, 4


class Highs(Solver):
    def __init__(self, program: Program, options: Options) -> None:
        super().__init__(program, options)
        self._highs = highspy.Highs()
        self._set(log_to_console=False, output_flag=options.log is not None)
        self._set(threads=options.threads, log_file=str(options.log or ""))
        is_after_crash = self.is_integer and AFTER_CRASH in os.environ
        plain = options.careful or not options.presolve or is_after_crash
        self._presolve = "off" if plain else "choose"
        self._set(small_matrix_value=SMALLEST_ENTRY, presolve=self._presolve)
        if plain:  # this heuristic can crash on a model that is not presolved
            self._set(mip_heuristic_run_feasibility_jump=False)
        self._set(mip_feasibility_tolerance=CAREFUL_INTEGRALITY if options.careful else INTEGRALITY)
        if options.repeated:  # these pay off in one long search, and not in a short one
            heuristics = ("rins", "rens", "root_reduced_cost", "feasibility_jump")
            self._set(**{f"mip_heuristic_run_{name}": False for name in heuristics})
            self._set(mip_allow_restart=False, mip_detect_symmetry=False)
            self._set(mip_allow_cut_separation_at_nodes=False, mip_pscost_minreliable=0)
        # Exact steepest edges cost more to set up than a warm solve takes.
        self._set(simplex_dual_edge_weight_strategy=1)
        # HiGHS refuses a model without columns, so there is always one more, fixed at zero.
        columns = program.lower, program.upper, program.integer.astype(np.int32)
        lower, upper, integer = (np.pad(values, (0, 1)) for values in columns)
        self._entries = program.matrix.nnz
        matrix, sides = program.matrix, (program.row_lower, program.row_upper)
        form = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0
        head = len(lower), matrix.shape[0], matrix.nnz, *form, np.zeros(len(lower))
        entries = matrix.indptr, matrix.indices, matrix.data
        _check(self._highs.passModel(*head, lower, upper, *sides, *entries, integer), "the model")

    def set_costs(self, costs: np.ndarray) -> None:
        _check(self._highs.changeColsCost(len(costs), np.arange(len(costs)), costs), "the costs")

    def set_bounds(self, columns: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> None:
        _check(self._highs.changeColsBounds(len(columns), columns, lower, upper), "the bounds")

    def set_row_bounds(self, rows: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> None:
        _check(self._highs.changeRowsBounds(len(rows), rows, lower, upper), "the row bounds")

    def add_rows(self, rows: sparse.csr_array, lower: np.ndarray, upper: np.ndarray) -> None:
        self._entries += rows.nnz
        arrays = rows.nnz, rows.indptr, rows.indices, rows.data
        _check(self._highs.addRows(len(lower), lower, upper, *arrays), "the new rows")

    def solve(
        self, gap: float = 0.0, seconds: float = math.inf, start: np.ndarray | None = None
    ) -> Result:
        highs = self._highs
        # An LP's limit is on the total of all runs, and a MIP's on this one.
        spent = 0.0 if self.is_integer else highs.getRunTime()
        self._set(mip_rel_gap=float(gap), mip_abs_gap=float(self.absolute_gap))
        self._set(time_limit=spent + max(seconds, 0.0))
        if self.is_integer and start is not None:
            highs.setSolution(len(start), np.arange(len(start)), start)
        status = self._run()
        # A warm start can end in numerical trouble that a cold one avoids.
        if status in (*_FAILED, _Model.kIterationLimit):
            highs.clearSolver()
            status = self._run()
        if status == _Model.kInfeasible and self._by_presolve_alone():
            # Bounds a hair apart, such as those of a size of 1e-8, can mislead presolve.
            self._set(presolve="off")
            status = self._run()
            self._set(presolve=self._presolve)
        if status == _Model.kInfeasible:
            return Result(Status.INFEASIBLE, bound=math.inf)
        if status in (_Model.kUnbounded, _Model.kUnboundedOrInfeasible):
            return Result(Status.UNBOUNDED)
        return self._result(status)

    def _run(self) -> highspy.HighsModelStatus:
        highs = self._highs
        if not self.is_integer:
            large = highs.getNumRow() > self.options.interior_rows
            self._set(solver=_interior_point() if large else "simplex")
            # Far beyond any sound solve. On a badly scaled problem, simplex can cycle for ever.
            pivots = 10_000 + 50 * (highs.getNumRow() + self.column_count)
            self._set(simplex_iteration_limit=min(pivots, 2**31 - 1))
        counted = self.callback or self.max_work < math.inf
        events, self.work = [highs.cbMipInterrupt] if counted and self.is_integer else [], 0
        if self.callback and not self.is_integer and highs.getNumRow() > _WATCHED_ROWS:
            events = [highs.cbSimplexInterrupt, highs.cbIpmInterrupt]
        for event in events:
            event.subscribe(self._on_progress)
        if highs.run() == highspy.HighsStatus.kError and highs.getModelStatus() == _Model.kNotset:
            # The process has one pool of threads, and an earlier user gave it another size.
            highs.resetGlobalScheduler(True)
            highs.run()
        for event in events:
            event.clear()
        return highs.getModelStatus()

    def _on_progress(self, event: Any) -> None:
        reported = event.data_out.mip_primal_bound, event.data_out.mip_dual_bound
        if self.is_integer:
            times = _IN_TREE if event.data_out.mip_node_count else _AT_ROOT
            factor = 1 if self.options.repeated else times
            self.work += factor * (self._entries + _OVERHEAD) / _PACE
        value, bound = reported if self.is_integer else (math.inf, -math.inf)
        stop = self.callback and self.callback(value, bound)
        event.interrupt(bool(stop) or self.work > self.max_work)

    def _by_presolve_alone(self) -> bool:
        small = self._highs.getNumRow() <= self.options.interior_rows
        return small and not self.is_integer and self._highs.getInfo().simplex_iteration_count <= 0

    def _result(self, status: highspy.HighsModelStatus) -> Result:
        info, optimal = self._highs.getInfo(), status == _Model.kOptimal
        bound = info.objective_function_value if optimal else -math.inf
        if self.is_integer and (optimal or status in _STOPPED):
            bound = info.mip_dual_bound
        feasible = info.primal_solution_status == int(highspy.kSolutionStatusFeasible)
        if not optimal and not (feasible and status in _STOPPED):
            return Result(Status.UNKNOWN, bound=bound)
        solution, found = self._highs.getSolution(), Status.OPTIMAL if optimal else Status.FEASIBLE
        duals = np.array(solution.row_dual if optimal and not self.is_integer else [])
        x = np.array(solution.col_value)[:-1]
        return Result(found, x, info.objective_function_value, bound, duals)

    def _set(self, **options: object) -> None:
        for name, value in options.items():
            _check(self._highs.setOptionValue(name, value), f"the option {name}={value}")


def _check(status: highspy.HighsStatus, what: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError(f"HiGHS refused {what}")


def _interior_point() -> str:
    """HiPO is much the faster, but needs highspy-extras at exactly highspy's version."""
    try:
        return "hipo" if version("highspy-extras") == version("highspy") else "ipx"
    except PackageNotFoundError:
        return "ipx"
