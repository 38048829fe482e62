"""One interior-point solve: descend to a bound, then polish and purify the solution."""

from itertools import islice

import numpy as np

from hubfront.solve.lp.ipm.iterate import Iterate
from hubfront.solve.lp.ipm.path import CentralPath
from hubfront.solve.lp.ipm.polishing import Polisher, Ties
from hubfront.solve.lp.ipm.purification import (
    Snapshot,
    purified,
    shrinking_families,
    vanishing_families,
)
from hubfront.solve.tolerances import NOISE
from hubfront.solve.tuning import IPM


class Driver:
    def __init__(self, path: CentralPath, is_on_trial: bool = False) -> None:
        """A start that ``is_on_trial`` is given up if its first iterations achieve little."""
        self._path, self._search, self._is_on_trial = path, path.search, is_on_trial
        self._central: Iterate | None = None
        """The last iterate whose complementarity outweighs the augmentation terms."""
        self.early: Iterate | None = None
        """An iterate far enough from the boundary to be a warm start."""

    def run(self, point: Iterate) -> None:
        """Solve from ``point``, which is left at the end of the descent."""
        path = self._path
        with np.errstate(all="ignore"):  # a path that diverges ends by its own test
            is_solved = self._solve(point)
            if not is_solved and self._search.budget.is_spent:
                path.stepper.start_at(point)
                path.propose_bound()
                path.propose(point, has_least_sizes=False)

    def _solve(self, point: Iterate) -> bool:
        """If purification costs more than the gap allows, it is tried again nearer the optimum."""
        path, stepper, (first, second) = self._path, self._path.stepper, IPM.purification_gaps
        has_least_sizes = True
        for share in first, second:
            if (history := self._descend(point, share)) is None:
                return False
            if self._is_only_a_step(point) and path.finish(point, IPM.final_share * share, False):
                self._bound_lead(point)
                return True
            vanishing = (vanishing_families if share == first else shrinking_families)(history)
            mu, polish = stepper.complementarity / stepper.pairs, self._search.request.polish
            ties = Ties.at(path, point, vanishing) if polish and share == first else None
            if ties and Polisher(path).run(point, ties):
                return True
            pure = purified(path.form, point, vanishing, mu)
            has_least_sizes &= ties is None or not ties.has_sizes
            if path.finish(pure, IPM.final_share * share, has_least_sizes):
                # A cap on a flat stretch shows only now that its price vanishes with the gap.
                if ties is not None and not ties and (ties := Ties.at(path, pure, vanishing)):
                    Polisher(path).run(point, ties)
                self._bound_lead(point)
                return True
        # Which way a store runs was a guess, so that is given up first. And the near-zero values
        # that are left this near the optimum matter less than the hours of another method.
        rough = purified(path.form, point, vanishing, 0), point
        is_solved = any(path.finish(start, IPM.final_share * second, False) for start in rough)
        self._bound_lead(point)
        return is_solved

    def _is_only_a_step(self, point: Iterate) -> bool:
        """Whether a second request will minimise cost at this least, so that it needs no purifying.

        That request takes no solve where the least is about 0, and this solution is then reported.
        """
        lead, augmentation = self._terms(point)
        return self._search.request.bound_lead and lead > augmentation

    def _terms(self, point: Iterate) -> tuple[float, float]:
        """The magnitudes of the leading term and of all others in the weighted sum."""
        terms = abs(self._search.weights * (self._path.form.objectives.matrix @ point.v))
        lead = terms[self._search.objective.lead]
        return lead, terms.sum() - lead

    def _descend(self, point: Iterate, share: float) -> list[Snapshot] | None:
        """Iterate until complementarity is this share of the gap. None if that is not reached."""
        path, search, history = self._path, self._search, []
        for value, complementarity, allowed in path.follow(point, IPM.final_share * share):
            is_judged = self._is_on_trial and path.iterations == IPM.warm_start_trial
            if is_judged and path.stepper.residuals_left.max() > IPM.warm_start_residual:
                break
            magnitude = search.objective.rule.magnitude(value)
            if self.early is None and complementarity < IPM.warm_start_gap * magnitude:
                self.early = point.copy()
            if search.request.bound_lead and complementarity > self._terms(point)[1]:
                self._central = point.copy()
            history.append(Snapshot.of(path.form, point, complementarity))
            is_near = complementarity <= share * allowed
            if is_near or path.iterations % 10 == 0:
                path.propose_bound()
            # The second descent only shows the near-zero values better, and needs no better bound.
            if is_near and abs(value - path.bound) <= 1.2 * IPM.purification_gaps[0] * allowed:
                return history
        return None

    def _bound_lead(self, last: Iterate) -> None:
        """Bound the leading objective alone: by the last duals, or by going on without weights."""
        path, search, lead = self._path, self._search, self._search.objective.lead
        if not search.request.bound_lead or search.incumbent.solution is None:
            return
        value, factor = search.incumbent.solution.values[lead], path.unit / search.weights[lead]
        variable = abs(value - search.original.constants[lead])
        enough = value - max(search.options.gap, NOISE) * variable
        costs = path.form.objectives.matrix[[lead]].toarray()[0] / factor
        offset = path.form.objectives.offset[lead]
        for point, iterations in ((last, 1), (self._central or last, IPM.lead_iterations)):
            if search.lead_bound >= enough:
                return
            for _ in islice(path.follow(point._replace(costs=costs), 1e-9), iterations):
                search.propose_lead_bound(offset + factor * path.stepper.bound().value)
                if search.lead_bound >= enough:
                    return
