"""One iteration: Mehrotra's predictor and corrector, and then Gondzio's centrality correctors."""

import numpy as np

from hubfront.solve.lp.ipm import kernels
from hubfront.solve.lp.ipm.barrier_weights import BarrierWeights
from hubfront.solve.lp.ipm.dual_bound import DualBound, dual_bound
from hubfront.solve.lp.ipm.iterate import Direction, Iterate, RatioTest
from hubfront.solve.lp.ipm.newton import NewtonSystem
from hubfront.solve.lp.ipm.ordering import Profile
from hubfront.solve.lp.ipm.standard_form import StandardForm
from hubfront.solve.tuning import IPM


class PredictorCorrector:
    """Moves an iterate along the central path, in place."""

    def __init__(self, form: StandardForm, profile: Profile) -> None:
        self.form, self._newton = form, NewtonSystem(form, profile)
        self._barrier = BarrierWeights(form)
        self._directions = [Direction.zero(*form.matrix.shape) for _ in range(2)]

    def cold_start(self, costs: np.ndarray, rhs: np.ndarray, level: float) -> Iterate:
        """An iterate whose columns are at ``level``, which should be above their optimal values."""
        form, point = self.form, Iterate.zero(self.form, costs, rhs)
        point.z[:] = (1 + costs.clip(min=0)) * form.has_lower
        point.s[:] = np.maximum(form.room, level)
        steps = np.where(np.arange(len(costs)) < form.flows, 1, form.step.max(initial=0) + 1)
        affordable = np.minimum(1, IPM.dear_cost * steps / np.maximum(point.z, 1))
        point.v[:] = level * form.has_lower * affordable
        point.u[:] = level / point.s * form.has_upper
        return point

    def absorb_costs(self, point: Iterate) -> Iterate:
        """An iterate of other costs, with z raised to take up those that have risen."""
        reduced = self._newton.reduced_costs(point)
        point.z[:] = np.maximum(point.z, reduced + point.u) * self.form.has_lower
        return point

    def start_at(self, point: Iterate) -> None:
        self._point = point
        self.pairs = int(np.count_nonzero(point.has_lower) + np.count_nonzero(point.has_upper)) or 1
        """The number of complementarity products."""
        self.residuals_left = np.ones(2)
        """The shares of the primal and the dual residuals that remain since this call."""
        self._barrier.start_at(point)
        self._evaluate()

    def bound(self) -> DualBound:
        return dual_bound(self.form, self._point, self._newton.reduced_costs(self._point))

    def iterate(self, min_complementarity: float = 0) -> None:
        point, newton, (step, spare) = self._point, self._newton, self._directions
        newton.factorise()
        weights = self._barrier.at(point)

        # The predictor aims at the optimum.
        self._set_targets(step, weights, min_complementarity / self.pairs, second_order=0.0)
        ratios = newton.solve(step)

        # The corrector aims at the path, the nearer to the optimum the further the predictor got.
        primal, dual = ratios.lengths
        centring = (1 + ratios.slopes @ [primal, dual, primal * dual] / self.complementarity) ** 2
        kept = min(float(centring), IPM.max_centring) * self.complementarity
        mu = max(kept, min_complementarity) / self.pairs
        boosted = 1 + IPM.second_order_boost * (1 - (primal + dual) / 2)
        second_order = min(boosted, IPM.second_order_limit * (primal * dual) ** 0.5)
        self._set_targets(step, weights, mu, second_order)
        ratios = newton.solve(step)

        for _ in range(IPM.correctors):
            if ratios.lengths.min() > IPM.long_step:
                break
            corrected = self._recentre(step, ratios, weights, mu, spare)
            if corrected.lengths.sum() < 1.01 * ratios.lengths.sum():
                break
            step, spare, ratios = spare, step, corrected
        self._move(step, newton.refine(step, ratios, spare))

    def _set_targets(
        self, step: Direction, weights: np.ndarray, mu: float, second_order: float
    ) -> None:
        point, aim = self._point, (weights, mu, second_order)
        kernels.mehrotra_targets(point.v, point.z, step.dv, step.dz, *aim, step.target_vz)
        kernels.mehrotra_targets(point.s, point.u, step.ds, step.du, *aim, step.target_su)

    def _recentre(
        self, step: Direction, ratios: RatioTest, weights: np.ndarray, mu: float, out: Direction
    ) -> RatioTest:
        point, longer = self._point, (ratios.lengths + IPM.corrector_gain).clip(max=1)
        lower, upper = (point.v, point.z, step.dv, step.dz), (point.s, point.u, step.ds, step.du)
        kernels.gondzio_targets(lower, longer, weights, mu, step.target_vz, out.target_vz)
        kernels.gondzio_targets(upper, longer, weights, mu, step.target_su, out.target_su)
        return self._newton.solve(out)

    def _move(self, step: Direction, ratios: RatioTest) -> None:
        # Short steps are mostly blocked by the same few columns, so they stop further from them.
        point, longest = self._point, np.array([ratios.primal, ratios.dual])
        primal, dual = np.minimum(np.interp(longest, (0, 0.5), IPM.step_fractions) * longest, 1)
        kernels.move(point.v, point.z, step.dv, step.dz, primal, dual)
        kernels.move(point.s, point.u, step.ds, step.du, primal, dual)
        point.y[:] += dual * step.dy
        self.residuals_left *= 1 - primal, 1 - dual
        self._evaluate()

    def _evaluate(self) -> None:
        point = self._point
        self.infeasibility = self._newton.evaluate(point)
        self.complementarity = float(point.v @ point.z + point.s @ point.u)
        """The sum of the products. At a feasible iterate it is the duality gap."""
