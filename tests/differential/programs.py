"""A small mixed-integer program, solved to the last digit by Gurobi or HiGHS."""

import math
from functools import cache

import highspy
import numpy as np
from scipy import sparse

_TOLERANCE = 1e-9
# Of rows and of columns, under Gurobi's free licence.
_FREE_SIZE = 2000


@cache
def gurobi():
    """Its environment, or None where it is not installed or has no licence."""
    try:
        import gurobipy
    except ImportError:
        return None
    try:
        return gurobipy.Env(params={"OutputFlag": 0, "Threads": 1})
    except gurobipy.GurobiError:
        return None


class Program:
    """A sum is a list of terms, each a coefficient and columns, which broadcast to rows."""

    def __init__(self):
        self.lower, self.upper, self.whole = [], [], []
        self.entries, self.row_lower, self.row_upper = [], [], []

    def columns(self, count=1, lower=0, upper=math.inf, whole=False):
        start = len(self.lower)
        self.lower += list(np.broadcast_to(lower, count))
        self.upper += list(np.broadcast_to(upper, count))
        self.whole += [whole] * count
        return np.arange(start, start + count)

    def binaries(self, count=1):
        return self.columns(count, upper=1, whole=True)

    def rows(self, terms, lower=-math.inf, upper=math.inf):
        count = max(len(columns) for _, columns in terms)
        rows = len(self.row_lower) + np.arange(count)
        self.entries += [np.broadcast_arrays(factor, rows, columns) for factor, columns in terms]
        self.row_lower += list(np.broadcast_to(lower, count))
        self.row_upper += list(np.broadcast_to(upper, count))

    def total(self, terms, lower=-math.inf, upper=math.inf):
        """One row for the sum over all of the terms' columns."""
        self.entries += [np.broadcast_arrays(f, len(self.row_lower), c) for f, c in terms]
        self.row_lower.append(lower)
        self.row_upper.append(upper)

    def vector(self, terms):
        vector = np.zeros(len(self.lower))
        for factor, columns in terms:
            np.add.at(vector, columns, factor)
        return vector

    def minimise(self, costs, caps, solver):
        """``caps`` are pairs of a vector and its most. Gives x, "infeasible" or "unbounded"."""
        factors, rows, columns = map(np.concatenate, zip(*self.entries, strict=True))
        shape = len(self.row_lower), len(self.lower)
        linking = sparse.csr_array((factors.astype(float), (rows, columns)), shape)
        # In thousands, or the tolerance would be below the rounding error of a year's total.
        matrix = sparse.vstack(
            [linking, *(sparse.csr_array([v / 1e3]) for v, _ in caps)], format="csr"
        )
        lower = np.array(self.row_lower + [-math.inf] * len(caps), dtype=float)
        upper = np.array(self.row_upper + [most / 1e3 for _, most in caps], dtype=float)
        fits = solver == "gurobi" and max(matrix.shape) <= _FREE_SIZE
        solve = self._by_gurobi if fits else self._by_highs
        if (x := solve(costs, matrix, lower, upper)) is not None:
            return x
        return "infeasible" if solve(0 * costs, matrix, lower, upper) is None else "unbounded"

    def _by_gurobi(self, costs, matrix, lower, upper):
        import gurobipy

        with gurobipy.Model(env=gurobi()) as model:
            model.Params.MIPGap = 0
            model.Params.IntFeasTol = model.Params.FeasibilityTol = _TOLERANCE
            kinds = np.where(self.whole, "I", "C")
            x = model.addMVar(len(costs), self.lower, self.upper, costs, kinds)
            equal = lower == upper
            for sense, ends, rows in (
                ("=", upper, equal),
                ("<", upper, ~equal & (upper < math.inf)),
                (">", lower, ~equal & (lower > -math.inf)),
            ):
                model.addMConstr(matrix[rows], x, sense, ends[rows])
            model.optimize()
            codes = gurobipy.GRB
            if model.Status in (codes.INFEASIBLE, codes.UNBOUNDED, codes.INF_OR_UNBD):
                return None
            assert model.Status == codes.OPTIMAL, f"the reference ended with {model.Status}"
            return x.X

    def _by_highs(self, costs, matrix, lower, upper):
        highs, count = highspy.Highs(), len(costs)
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.setOptionValue("mip_feasibility_tolerance", 10 * _TOLERANCE)
        highs.setOptionValue("primal_feasibility_tolerance", 10 * _TOLERANCE)
        highs.addVars(count, np.array(self.lower, float), np.array(self.upper, float))
        highs.changeColsCost(count, np.arange(count), costs)
        highs.changeColsIntegrality(count, np.arange(count), np.array(self.whole, np.uint8))
        highs.addRows(
            len(lower), lower, upper, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
        )
        highs.run()
        status, codes = highs.getModelStatus(), highspy.HighsModelStatus
        if status in (codes.kInfeasible, codes.kUnbounded, codes.kUnboundedOrInfeasible):
            return None
        assert status == codes.kOptimal, f"the reference ended with {status}"
        return np.array(highs.getSolution().col_value)
