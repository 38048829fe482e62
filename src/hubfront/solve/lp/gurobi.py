"""Gurobi, through gurobipy."""

import math
import time

import gurobipy
import numpy as np
from gurobipy import GRB
from scipy import sparse

from hubfront.solve.lp import licences
from hubfront.solve.lp.solver import Result, Solver
from hubfront.solve.problem import Program
from hubfront.solve.request import Options, Status
from hubfront.solve.tolerances import CAREFUL_INTEGRALITY, INTEGRALITY


class Gurobi(Solver):
    def __init__(self, program: Program, options: Options) -> None:
        super().__init__(program, options)
        licence = licences.take(options.workers)
        self._model, self._held = licence.model_for(self), licence.held
        with self._held():
            self._load(program, options)

    def _load(self, program: Program, options: Options) -> None:
        if options.log is not None:
            self._model.Params.LogFile, self._model.Params.OutputFlag = str(options.log), 1
        self._model.Params.Threads = options.threads
        self._model.Params.IntFeasTol = CAREFUL_INTEGRALITY if options.careful else INTEGRALITY
        if options.careful or not options.presolve:
            self._model.Params.Presolve = 0
        if options.careful:
            self._model.Params.NumericFocus = 3
        kinds = np.where(program.integer, GRB.INTEGER, GRB.CONTINUOUS)
        self._x = self._model.addMVar(len(kinds), program.lower, program.upper, vtype=kinds)
        # Gurobi's rows have one side, so a range takes two; the second is made when needed.
        self._rows: list[gurobipy.Constr] = []
        self._lower_sides: dict[int, gurobipy.Constr] = {}
        self.add_rows(program.matrix, program.row_lower, program.row_upper)

    def set_costs(self, costs: np.ndarray) -> None:
        with self._held():
            self._x.Obj = costs

    def set_bounds(self, columns: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> None:
        with self._held():
            self._x[columns].LB = lower
            self._x[columns].UB = upper

    def set_row_bounds(self, rows: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> None:
        with self._held():
            self._set_sides(rows, lower, upper)

    def _set_sides(self, rows: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> None:
        model, constraints = self._model, [self._rows[row] for row in rows]
        sense = np.select([lower == upper, np.isinf(upper)], ["=", ">"], "<")
        model.setAttr("Sense", constraints, sense.tolist())
        model.setAttr("RHS", constraints, np.where(np.isinf(upper), lower, upper).tolist())
        second = np.where(sense == "<", lower, -np.inf)
        needed = np.isfinite(second) | np.isin(rows, list(self._lower_sides))
        for row, side in zip(rows[needed], second[needed], strict=True):
            if row not in self._lower_sides:
                self._lower_sides[row] = model.addLConstr(model.getRow(self._rows[row]), ">", side)
            self._lower_sides[row].RHS = side
        model.update()

    def add_rows(self, rows: sparse.csr_array, lower: np.ndarray, upper: np.ndarray) -> None:
        if not len(lower):
            return
        with self._held():
            first = len(self._rows)
            self._rows += self._model.addMConstr(rows, self._x, "<", np.zeros(len(lower))).tolist()
            self._model.update()
            self._set_sides(np.arange(first, len(self._rows)), lower, upper)

    def solve(
        self, gap: float = 0.0, seconds: float = math.inf, start: np.ndarray | None = None
    ) -> Result:
        deadline = time.monotonic() + seconds  # another thread may have the licence for a while
        with self._held():
            return self._solve(gap, deadline - time.monotonic(), start)

    def _solve(self, gap: float, seconds: float, start: np.ndarray | None) -> Result:
        model = self._model
        model.Params.MIPGap, model.Params.MIPGapAbs = gap, self.absolute_gap
        model.Params.TimeLimit = min(max(seconds, 0), GRB.INFINITY)
        if self.is_integer:
            model.Params.WorkLimit = min(self.max_work, GRB.INFINITY)
        if self.is_integer and start is not None:
            self._x.Start = start
        self.work = 0
        model.optimize(self._on_progress if self.callback else None)
        self.work = model.Work * self.is_integer
        if model.Status in (GRB.INF_OR_UNBD, GRB.UNBOUNDED):
            return Result(Status.UNBOUNDED)
        if model.Status == GRB.INFEASIBLE:
            return Result(Status.INFEASIBLE, bound=math.inf)
        optimal = model.Status == GRB.OPTIMAL
        bound = model.ObjBound if self.is_integer else model.ObjVal if optimal else -math.inf
        bound = -math.inf if bound <= -GRB.INFINITY else bound
        if not optimal and not (self.is_integer and model.SolCount):
            return Result(Status.UNKNOWN, bound=bound)
        status = Status.OPTIMAL if optimal else Status.FEASIBLE
        duals = np.zeros(0) if self.is_integer else self._duals()
        return Result(status, np.array(self._x.X), model.ObjVal, bound, duals)

    def _duals(self) -> np.ndarray:
        duals = np.array(self._model.getAttr("Pi", self._rows))
        for row, side in self._lower_sides.items():
            duals[row] += side.Pi
        return duals

    def _on_progress(self, model: gurobipy.Model, where: int) -> None:
        ends = [math.inf, -math.inf]
        if where == GRB.Callback.MIP:
            self.work = model.cbGet(GRB.Callback.WORK)
            reported = map(model.cbGet, (GRB.Callback.MIP_OBJBST, GRB.Callback.MIP_OBJBND))
            ends = [
                v if abs(v) < GRB.INFINITY else end for v, end in zip(reported, ends, strict=True)
            ]
        if self.callback and self.callback(*ends):
            model.terminate()
