"""The Newton system at an iterate: its residuals, and the direction towards given targets.

Eliminating dz, du, ds and the flows' dv leaves the equations of `skyline`, in dy and the sizes.
"""

import numpy as np
from scipy import sparse

from hubfront.solve.lp.ipm import kernels
from hubfront.solve.lp.ipm.iterate import Direction, Iterate, RatioTest
from hubfront.solve.lp.ipm.ordering import Profile
from hubfront.solve.lp.ipm.skyline import Skyline
from hubfront.solve.lp.ipm.standard_form import StandardForm
from hubfront.solve.tuning import IPM

# A smaller infeasibility is far within what the feasibility check allows.
_NEGLIGIBLE = 1e-8


class NewtonSystem:
    def __init__(self, form: StandardForm, profile: Profile) -> None:
        self._form, self._skyline = form, Skyline(form, profile)
        rows, count = form.matrix.shape
        self._by_row, self._by_column = _compressed(form.matrix), _compressed(form.matrix.T)
        self._residuals = kernels.Residuals(np.zeros(rows), *np.zeros((2, count)))
        self._factors = np.ones(2 * count + 1)
        """Θ, then B, then 1, as `Skyline.factorise` takes them."""
        theta, coupling = self._factors[:count], self._factors[count:-1]
        inverse_v, inverse_s = np.zeros((2, count), np.float32)
        self._scaling = kernels.Diagonals(inverse_v, inverse_s, theta, coupling)
        self._scaled_rhs, self._to_size, self._zeros = np.zeros((3, count))

    def reduced_costs(self, point: Iterate, out: np.ndarray | None = None) -> np.ndarray:
        """c − Aᵀy."""
        out = np.empty(len(point.v)) if out is None else out
        kernels.subtract_product(*self._by_column, point.y, point.costs, out)
        return out

    def evaluate(self, point: Iterate) -> float:
        """Compute the residuals at this iterate. Returns its primal infeasibility."""
        form, residuals, self._point = self._form, self._residuals, point
        kernels.subtract_product(*self._by_row, point.v, point.rhs, residuals.rows)
        self.reduced_costs(point, residuals.dual)
        upper_bounds = form.size, form.share, form.room
        in_bounds = kernels.column_residuals(point, *upper_bounds, form.flows, residuals)
        self._row_infeasibility = abs(residuals.rows).max(initial=_NEGLIGIBLE)
        return max(self._row_infeasibility, in_bounds)

    def factorise(self) -> None:
        form, flows, point = self._form, self._form.flows, self._point
        # Under a tight cap the duals are far above the costs, and so is their rounding.
        price = max(point.mean_cost, abs(point.y).sum() / max(len(point.y), 1))
        regularisation = IPM.primal_regularisation * price
        kernels.scale(point, form.share, regularisation, self._scaling, self._to_size)
        # A size that is fixed has Θ = 0, and so a curvature that is all but infinite.
        self._size_curvature = 1 / np.maximum(self._scaling.theta[flows:], 1e-100)
        diagonal = self._size_curvature.copy()
        kernels.add_by_size(form.size, self._to_size[:flows], diagonal)
        self._skyline.factorise(self._factors, diagonal, IPM.dual_regularisation)

    def solve(self, step: Direction) -> RatioTest:
        """Fill in a direction whose targets are set."""
        form, flows, residuals = self._form, self._form.flows, self._residuals
        scaled, to_size = self._scaled_rhs, self._to_size
        kernels.reduce_rhs(
            self._point.u, form.share, self._scaling, residuals, step, scaled, to_size
        )
        size_rhs, scaled[flows:] = scaled[flows:] * self._size_curvature, 0
        kernels.add_by_size(form.size, to_size[:flows], size_rhs)
        kernels.subtract_product(*self._by_row, scaled, residuals.rows, step.dy)
        self._back_substitute(step, size_rhs, scaled, residuals.upper)
        return self._recover_duals(step)

    def refine(self, step: Direction, ratios: RatioTest, spare: Direction) -> RatioTest:
        """Iterative refinement of a direction, since the last equations are ill-conditioned."""
        zeros = self._zeros
        for _ in range(IPM.refinements):
            kernels.subtract_product(*self._by_row, step.dv, self._residuals.rows, spare.dy)
            if abs(spare.dy).max(initial=0) <= IPM.refinement_residual * self._row_infeasibility:
                break
            self._back_substitute(spare, zeros[self._form.flows :], zeros, zeros)
            for part, correction in ((step.dy, spare.dy), (step.dv, spare.dv), (step.ds, spare.ds)):
                part += correction
            ratios = self._recover_duals(step)
        return ratios

    def _back_substitute(
        self, step: Direction, size_rhs: np.ndarray, scaled: np.ndarray, upper: np.ndarray
    ) -> None:
        """Fill in dy, dv and ds. On entry, dy is the right-hand side of the rows."""
        form, flows = self._form, self._form.flows
        d_sizes = self._skyline.solve(step.dy, -size_rhs) * self._point.is_active[flows:]
        kernels.subtract_product(*self._by_column, step.dy, self._zeros, step.dv[:flows])
        kernels.recover_flows(form.size, form.share, d_sizes, self._scaling, scaled, upper, step)
        step.dv[flows:], step.ds[flows:] = d_sizes, upper[flows:] - d_sizes

    def _recover_duals(self, step: Direction) -> RatioTest:
        point, scaling = self._point, self._scaling
        lower, lower_slopes = kernels.recover_duals(
            point.v, point.z, scaling.inverse_v, step.dv, step.target_vz, step.dz
        )
        upper, upper_slopes = kernels.recover_duals(
            point.s, point.u, scaling.inverse_s, step.ds, step.target_su, step.du
        )
        primal, dual = 1 / np.maximum(lower, upper)
        return RatioTest(primal, dual, lower_slopes + upper_slopes)


def _compressed(matrix: sparse.sparray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    matrix = sparse.csr_array(matrix)
    return matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data
