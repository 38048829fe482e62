"""Following the central path for one request, in the units of that request."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hubfront.solve.lp.ipm.iterate import Iterate
from hubfront.solve.lp.ipm.predictor_corrector import PredictorCorrector
from hubfront.solve.lp.ipm.purification import without_lossless_loops
from hubfront.solve.problem import USUAL
from hubfront.solve.search import Search
from hubfront.solve.tolerances import RESOLUTION
from hubfront.solve.tuning import IPM
from hubfront.solve.verify.bounds import Prover


class IterateStatus(NamedTuple):
    """How an iterate stands, in the units of the weighted sum."""

    value: float
    complementarity: float
    allowed_gap: float


class CentralPath:
    """Iterates for a search, and proposes their bounds and solutions to it."""

    def __init__(self, stepper: PredictorCorrector, search: Search, cap_units: np.ndarray) -> None:
        """The last rows of the stepper's form are the caps, each divided by its unit."""
        self.stepper, self.form, self.search = stepper, stepper.form, search
        self.unit = USUAL * search.objective.scale
        """What the weighted sum is divided by."""
        self._cap_units, self._capped = cap_units, np.isfinite(search.caps)
        self._cap_rows = slice(len(self.form.rhs) - self._capped.sum(), None)
        self.bound, self.iterations = -math.inf, 0

    def costs_and_rhs(self) -> tuple[np.ndarray, np.ndarray]:
        objectives, rhs = self.form.objectives, self.form.rhs.copy()
        caps = (self.search.caps - objectives.offset) / self._cap_units
        rhs[self._cap_rows] = caps[self._capped]
        return self.search.weights @ objectives.matrix / self.unit, rhs

    def follow(self, point: Iterate, final_share: float) -> Iterator[IterateStatus]:
        """Iterate from ``point`` for as long as there is progress, and yield before each step.

        No step aims for less complementarity than ``final_share`` of the allowed gap.
        """
        stepper, search, least, idle = self.stepper, self.search, np.full(2, np.inf), 0
        stepper.start_at(point)
        for _ in range(IPM.max_iterations):
            value = self.value(point)
            now = np.array([stepper.complementarity, stepper.infeasibility])
            fell = now < IPM.progress * least
            least, idle = np.where(fell, now, least), 0 if fell.any() else idle + 1
            if idle > IPM.stall_iterations or not np.isfinite(now).all():
                return
            if search.budget.is_spent or self.bound >= search.request.cutoff:
                return
            search.report()
            allowed = self.allowed_gap(value)
            yield IterateStatus(value, stepper.complementarity * self.unit, allowed)
            stepper.iterate(final_share * allowed / self.unit)
            self.iterations += 1

    def finish(self, point: Iterate, final_share: float, has_least_sizes: bool) -> bool:
        """Iterate a purified point back to feasibility. Returns whether that gave a solution."""
        stepper, waits, began = self.stepper, IPM.feasibility_waits, self.iterations
        for value, complementarity, allowed in self.follow(point, final_share):
            is_feasible = stepper.infeasibility < IPM.feasible_enough
            is_stuck = stepper.residuals_left[0] > IPM.purified_residual and not is_feasible
            if is_stuck and self.iterations == began + IPM.purified_trial:
                break
            if value - complementarity - self.bound > 2 * allowed:
                break
            is_near = complementarity < 2 * final_share * allowed and value - self.bound <= allowed
            waits -= is_near
            if is_near and (is_feasible or waits < 0) and self.propose(point, has_least_sizes):
                return True
        return False

    def value(self, point: Iterate) -> float:
        return self.search.weights @ self.form.objectives(point.v)

    def allowed_gap(self, value: float) -> float:
        objective = self.search.objective
        widest = IPM.max_gap * objective.rule.magnitude(value) + RESOLUTION * objective.scale
        return min(objective.allowed_gap(value), widest)

    def prices(self, point: Iterate) -> np.ndarray:
        """The shadow price of each objective's cap."""
        prices = np.zeros(len(self._capped))
        prices[self._capped] = -point.y[self._cap_rows] * self.unit / self._cap_units[self._capped]
        return prices

    def propose_bound(self) -> None:
        """Propose the dual bound of the present iterate."""
        value, max_error = self.stepper.bound()
        bound = self.search.weights @ self.form.objectives.offset + self.unit * value
        if bound > self.bound:
            self.bound = bound
            self.search.propose_bound(bound, Prover.INTERIOR_POINT, self.unit * max_error)

    def propose(self, point: Iterate, has_least_sizes: bool) -> bool:
        """Propose an iterate as a solution. Returns whether it is feasible."""
        form, search = self.form, self.search
        duals = np.full(len(search.problem.row_lower) + 1, np.nan)  # the last takes added rows'
        duals[form.row_origin] = point.y * search.objective.scale
        solution = search.propose(
            form.expand(without_lossless_loops(form, point)),
            Prover.INTERIOR_POINT,
            prices=self.prices(point),
            duals=duals[:-1],
            is_polished=search.request.polish,
            has_least_sizes=has_least_sizes and search.request.polish,
        )
        return solution is not None
