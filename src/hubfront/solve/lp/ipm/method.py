"""The interior-point method as a method of a search: whether an LP suits it, and its starts."""

import logging
import zlib
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import psutil
from scipy import sparse

from hubfront.solve.lp.ipm.ordering import Profile, ordered
from hubfront.solve.lp.ipm.standard_form import StandardForm, standard_form
from hubfront.solve.lp.ipm.warm_start import Context, WarmStart, WarmStarts
from hubfront.solve.problem import USUAL, Problem
from hubfront.solve.request import Options
from hubfront.solve.search import Search
from hubfront.solve.tuning import IPM

if TYPE_CHECKING:
    from hubfront.solve.lp.ipm.predictor_corrector import PredictorCorrector

_log = logging.getLogger("hubfront")
# The places in the factors are counted in 32 bits.
_ADDRESSABLE_BYTES = 8 * 2.0**32


class InteriorPoint:
    def __init__(
        self, problem: Problem, form: StandardForm, profile: Profile, warm_starts: WarmStarts
    ) -> None:
        self._form, self._profile, self._units = form, profile, USUAL * problem.cost_scale
        self._warm_starts = warm_starts
        self._stepper: PredictorCorrector | None = None
        self._capped = np.zeros(0, dtype=bool)
        self._cold_level = IPM.cold_start
        self._failed: Context | None = None
        self.has_diverged = False
        """Whether the last request stayed open, with iterates far beyond the usual sizes."""
        layout = form.row_origin, form.family, form.has_lower, form.has_upper
        self._layout = zlib.crc32(np.concatenate(layout, dtype=np.int32).tobytes())

    @classmethod
    def if_suited(
        cls, problem: Problem, options: Options, warm_starts: WarmStarts | None = None
    ) -> "InteriorPoint | None":
        """None if the options rule it out, or its equations would be too wide or too large."""
        is_asked = options.method == "staircase"
        if not is_asked and (options.method != "auto" or problem.is_small):
            return None
        form, profile = ordered(standard_form(problem))
        is_infeasible = (form.has_lower & (form.room < 0) & (form.share <= 0)).any()
        if not form.flows or is_infeasible:
            return None
        max_products = IPM.max_products_if_asked if is_asked else IPM.max_products
        if profile.products > max_products * profile.columns:
            _log.info("Other methods take over, since the staircase would be %s.", profile)
            return None
        # The memory that is installed counts, since what is free would make results depend on load.
        if profile.bytes > min(psutil.virtual_memory().total, _ADDRESSABLE_BYTES):
            needed = f"{profile.bytes / 1e9:.0f} GB"
            options.notify(f"the interior-point method would need {needed}, so slower ones run")
            return None
        _log.info("The staircase is %s.", profile)
        return cls(problem, form, profile, warm_starts or WarmStarts())

    def __call__(self, search: Search) -> None:
        """Solve, unless the method has just failed on nearly the same request."""
        flow_unit = float(np.median(search.original.scale))
        context = Context(self._layout, search.weights, search.caps, self._units, flow_unit)
        if self._failed and self._failed.is_nearly(context):
            return
        self._try_starts(search, context)
        self._failed = None if search.is_over else context

    def _try_starts(self, search: Search, context: Context) -> None:
        """From a warm start; failing that, cold; and again if the iterates outgrow that start."""
        self.has_diverged = False
        if warm := self._warm_starts.nearest(context):
            self._solve(search, context, warm)
        level = max(self._cold_level, IPM.clean_cold_start if search.objective.lead else 0)
        if (reached := self._solve(search, context, level)) is None:
            return
        form = self._stepper_for(context.capped).form
        self.has_diverged = not reached.max() < IPM.outgrown * IPM.cold_start
        bounded = reached[form.has_upper & (form.share == 0)].max(initial=0)
        if IPM.outgrown * level < bounded < np.inf:
            self._cold_level = bounded
            self._solve(search, context, bounded)

    def _solve(
        self, search: Search, context: Context, start: WarmStart | float
    ) -> np.ndarray | None:
        """Returns |v| of the last iterate if the request is still open."""
        from hubfront.solve.lp.ipm.driver import Driver  # numba, which small studies do not need
        from hubfront.solve.lp.ipm.path import CentralPath

        if search.is_over:
            return None
        stepper = self._stepper_for(context.capped)
        path = CentralPath(stepper, search, self._units)
        if isinstance(start, WarmStart):
            point = stepper.absorb_costs(start.adapted(context, path.form, *path.costs_and_rhs()))
            # At the end of a front, even a slow start is far better than a cold one.
            driver = Driver(path, is_on_trial=start.context.has_same_lead(context))
        else:
            point, driver = stepper.cold_start(*path.costs_and_rhs(), start), Driver(path)
        driver.run(point)

        solution, is_trusted = search.incumbent.solution, not search.bounds.refuted
        if search.is_closed and is_trusted and solution and driver.early and not search.parent:
            self._warm_starts.latest.append(WarmStart.of(context, solution.values, driver.early))
        profile = self._profile
        work = profile.products / IPM.products_per_work + profile.bytes / IPM.bytes_per_work
        search.budget.spend(path.iterations, work * path.iterations)
        _log.info("The staircase took %d iterations.", path.iterations)
        return None if search.is_closed else abs(point.v)

    def _stepper_for(self, capped: np.ndarray) -> "PredictorCorrector":
        """The stepper for the form with a row for each of the ``capped`` objectives."""
        from hubfront.solve.lp.ipm.predictor_corrector import PredictorCorrector

        if self._stepper is None or (capped != self._capped).any():
            self._stepper = None  # to free its memory first
            rows = sparse.diags_array(1 / self._units) @ self._form.objectives.matrix
            dense_rows = self._profile.dense_rows + int(capped.sum())
            profile = replace(self._profile, dense_rows=dense_rows)
            form = self._form.with_rows(rows[capped])
            self._stepper, self._capped = PredictorCorrector(form, profile), capped
        return self._stepper
