"""The Benders loop for one request. The master gives the bound, and the restricted master the rest.

The *centre* is the best combination of subproblem solutions, with shortfalls and overruns paid for.
Each round solves the subproblems at the master's optimum in a trust region around that centre, and
at the centre's prices. The result either improves the centre or is cut off, so the gap closes.
The factors in this module only steer.
"""

import math
from dataclasses import replace

import numpy as np

from hubfront.solve.lp.benders.decomposition import Decomposition, MasterObjective
from hubfront.solve.lp.benders.master import MasterSolution, nearest_feasible
from hubfront.solve.lp.benders.restricted_master import Combination, best_combination
from hubfront.solve.lp.benders.subproblems import SubproblemSolution
from hubfront.solve.lp.solver import SolverError
from hubfront.solve.problem import USUAL, Range, typical
from hubfront.solve.request import Status
from hubfront.solve.tuning import BENDERS


class BendersLoop:
    """Any integers among the shared columns are relaxed. Values are those of the objective."""

    is_integer = False

    def __init__(
        self, decomposition: Decomposition, objective: MasterObjective, within: Range | None = None
    ) -> None:
        """With a range to stay ``within``, the bound holds only there."""
        self.decomposition, self.objective = decomposition, objective
        self.search, rows = objective.search, decomposition.shared_rows
        self.gives_solutions = self.is_integer or not rows.integer.any()
        """If not, its combinations are fractional, and it only adds cuts."""
        self.bound = -math.inf
        self.best: Combination | None = None
        """The best combination without shortfalls or overruns."""
        self.prices = np.zeros(len(objective.weights))
        """The prices on the accounts, beside the weights, at which the subproblems are solved."""
        self.duals = self.prices
        """The master's duals of the accounts."""
        self.box = self._everywhere = within or (rows.lower, rows.upper)
        """The range of the shared columns that is searched at present."""
        self.rounds = self._failures = 0
        self._box_bound = -math.inf
        self._box_start: np.ndarray | None = None
        self._centre_value = math.inf
        self._price_widths = np.full(len(objective.weights), 0.25)
        self._radius = 0.2
        """The half-width of the trust region, as a share of each column."""
        self._penalty_factor = 1.0
        self._outward = 0.03
        """The share of the way to the master's optimum for a step beyond the trust region."""
        self._inward = 0.3
        """The share of the way from a centre with a shortfall to the best feasible combination."""

    @property
    def value(self) -> float:
        return self.best.value if self.best else math.inf

    @property
    def allowed_gap(self) -> float:
        return self.objective.allowed_gap(self.best) if self.best else 0

    @property
    def is_closed(self) -> bool:
        if self.best is None or self.gives_solutions:
            return self.best is not None and self.value - self.bound <= self.allowed_gap
        search = self.search
        enough = max(self.allowed_gap, search.options.gap * self._magnitude(self.value))
        integer_gap = search.incumbent.value - self.objective.in_search_units(self.bound)
        if integer_gap < math.inf and search.budget.deadline < math.inf:
            enough = max(enough, BENDERS.relaxed_gap * integer_gap / self.objective.norm)
        return min(self._centre_value, self.value) - self.bound <= enough

    def looks_infeasible(self, patience: float = 1) -> bool:
        """With more ``patience``, shortfalls must persist under a higher penalty."""
        is_severe = self._penalty_factor > BENDERS.severe_penalty * patience
        return self.best is None and (is_severe or abs(self.prices).max() > BENDERS.steep_price)

    def advance(self) -> bool:
        """One round. Returns whether there is more to do."""
        master = self._solve_master()
        self._box_bound = max(self.bound, master.bound + self.objective.offset)
        self.bound = self.bound if self.is_integer else self._box_bound
        self.duals = self.prices if master.prices is None else master.prices
        self.update_best()
        value = self.objective.in_search_units(self.value) if self.gives_solutions else math.inf
        self.search.report(value)
        if self.bound == math.inf or self.is_closed or self.search.budget.is_spent:
            return False
        if self.rounds == 0:
            self._adopt_prices(master)
        self.rounds += 1
        try:
            self._step(master.shared)
        except SolverError:
            self._failures, self._radius = self._failures + 1, 0.77 * self._radius
            if self._failures > BENDERS.max_failures:
                raise
        return True

    def try_point(self, shared: np.ndarray) -> None:
        """Solve the subproblems near ``shared``. A link that is NaN is a half-full store."""
        parts = self.decomposition
        if len(parts.cuts) and not self.rounds:
            self._adopt_prices(self.master_in(self._everywhere))
        target = np.where(np.isnan(shared), parts.with_full_links(shared) / 2, shared)
        for _ in range(BENDERS.max_tries):
            point = nearest_feasible(parts.shared_rows, parts.cuts, target, self.box, parts.options)
            if point is None or self._evaluate(point) < math.inf:
                return

    def update_best(self) -> None:
        """Solve the restricted master over the feasible solutions in the box."""
        if feasible := [each for each in self._solutions_in_box() if not each.shortfall]:
            values, options = self._values(feasible), self.decomposition.options
            found = best_combination(feasible, values, self.objective.ranges, options)
            self.best = found if found and found.value < self.value else self.best

    def master_in(self, box: Range, purpose: str = "bound") -> MasterSolution:
        master = self.decomposition.master(purpose)
        master.set_objective(self.objective.weights, self.objective.ranges)
        return master.solve(*box)

    def purify(self) -> None:
        """Try to do without the sizes that the best combination has near 0, such as 3 kW."""
        if self.best is None or self.search.options.gap > BENDERS.rough_gap or not self.is_closed:
            return
        found, (lower, upper), parts = self.best, self.box, self.decomposition
        least = np.clip(0, lower, upper)
        added, tried = found.shared - least, np.array([s.shared for s in parts.solutions]) - least
        tiny = parts.design & (added > 1e-9) & (tried.min(axis=0) <= 1e-9)
        tiny &= self._size_costs * added < self.allowed_gap / 2
        tiny &= added < BENDERS.negligible_size * (USUAL + tried.max(axis=0) / 2)
        if not tiny.any():
            return
        unbuilt = tiny | (parts.design & (added <= 0))
        self.box, self.best = (lower, np.where(unbuilt, found.shared.clip(max=least), upper)), None
        try:
            self.update_best()
            for attempt in range(BENDERS.max_tries // 3):
                if self.is_closed:
                    break
                self._step(None) if attempt else self.try_point(found.shared.clip(*self.box))
                self.update_best()
        finally:
            self.box, self.best = (lower, upper), self.best if self.is_closed else found

    def reoptimise(self) -> None:
        """Solve the blocks again at the best combination, which may curtail while it buys."""
        if (best := self.best) and len(best.solutions) > 1:
            objective, penalty = self.objective, BENDERS.severe_penalty * self._penalty
            deadline, limits = self.search.budget.deadline, (best.x, objective.ranges)
            solution, _ = self.decomposition.subproblems.solve(
                best.shared, objective.weights, penalty, deadline, limits
            )
            if solution and not solution.shortfall:
                self.decomposition.solutions.append(solution)
                self.best = replace(best, solutions=[solution], shares=np.ones(1))

    # Choosing the next point

    def _solve_master(self) -> MasterSolution:
        return self.master_in(self.box)

    def _step(self, optimum: np.ndarray | None) -> None:
        """Solve the subproblems at one more point. ``optimum`` is the master's in the whole box."""
        if not (solutions := self._solutions_in_box()):
            self._first_step(optimum)
            return
        centre, is_within_ranges = self._centre(solutions)
        self._centre_value = centre.value if is_within_ranges else math.inf
        is_short = is_within_ranges and any(each.shortfall for each in centre.solutions)
        gap, magnitude = self.search.options.gap, self._magnitude(centre.value)
        # Once shortfalls, and not the cuts, make up most of the gap, their penalty is too low.
        near = min(gap, BENDERS.rough_gap) * abs(centre.value) / 4
        near = max(near, min(self.value - centre.value, magnitude) / 20)
        if is_short and centre.value - self._box_bound <= near:
            self._penalty_factor *= 2 if self._penalty_factor < BENDERS.severe_penalty else 4
            centre, _ = self._centre(solutions)

        open_gap, is_odd = centre.value - self._box_bound, self.rounds % 2
        is_behind = self.value - centre.value > max(open_gap, self.allowed_gap)
        is_far = open_gap > 2 * magnitude and gap <= BENDERS.rough_gap
        if is_short and is_behind and not is_odd and self.best and self._has_best(solutions):
            self._step_inward(centre, self.best)
        elif is_far and is_odd and self.rounds > 4 and optimum is not None:
            self._step_outward(centre, optimum.clip(*self.box))
        else:
            self._step_in_trust_region(centre)

    def _first_step(self, optimum: np.ndarray | None) -> None:
        target, self._box_start = self._box_start, None
        is_started = bool(self.decomposition.solutions)
        if is_started and target is None and optimum is not None:
            self._evaluate(optimum.clip(*self.box))
        elif is_started and target is not None:
            self.try_point(target)
        else:
            usual = np.where(self.decomposition.design, USUAL, np.nan)
            self.try_point(self.best.shared if self.best else usual)

    def _step_inward(self, centre: Combination, feasible: Combination) -> None:
        """Centres may converge from the infeasible side for ever. The feasible set is convex."""
        self._evaluate(centre.shared + self._inward * (feasible.shared - centre.shared))
        is_short = self.decomposition.solutions[-1].shortfall
        self._inward = min(self._inward * (2 if is_short else 0.7), 0.8)

    def _step_outward(self, centre: Combination, optimum: np.ndarray) -> None:
        """The trust region never reaches far larger sizes, which the cuts may still overrate."""
        value = self._evaluate(centre.shared + self._outward * (optimum - centre.shared))
        self._outward = min(self._outward * (3 if value < centre.value else 1.2), 1)

    def _step_in_trust_region(self, centre: Combination) -> None:
        if (master := self._master_near(centre)).shared is None:
            self._evaluate(centre.shared)
            return
        predicted = max(centre.value - master.value - self.objective.offset, 1e-12)
        ratio = (centre.value - self._evaluate(master.shared)) / predicted
        self._radius = min(self._radius * (1.5 if ratio > 0.5 else 1 if ratio > 0 else 0.6), 2)

    def _master_near(self, centre: Combination) -> MasterSolution:
        """The master's optimum in a trust region that is just wide enough to matter."""
        parts, middle = self.decomposition, centre.shared
        spend = BENDERS.first_step * self._magnitude(min(abs(centre.value), abs(self.value)))
        least = (spend / np.maximum(self._size_costs, 1e-12)).clip(1e-3 * USUAL, 100 * USUAL)
        reach = parts.with_full_links(np.maximum(abs(middle), least))
        reach[reach == 0] = USUAL
        reach[parts.design & ~parts.capacity] = np.inf  # the pieces of a cost follow their size
        # The region must promise a good part of the gap, or the cuts would be too close to help.
        wanted = min(0.4 * (centre.value - self._box_bound), 0.1 * self._magnitude(centre.value))
        for _ in range(BENDERS.max_tries):
            width = self._radius * reach
            lower, upper = (middle - width).clip(*self.box), (middle + width).clip(*self.box)
            master = self.master_in((lower, upper), "trust region")
            predicted = centre.value - master.value - self.objective.offset
            if master.status is Status.UNBOUNDED or predicted >= wanted:
                break
            self._radius = min(2 * self._radius, 2.0**BENDERS.max_tries)
        return master

    def _centre(self, solutions: list[SubproblemSolution]) -> tuple[Combination, bool]:
        """The centre, and whether its accounts are within their ranges. Also moves the prices.

        They stay in a box around the last ones, since a leap costs the subproblems many pivots.
        """
        ranges, widths, values = self.objective.ranges, self._price_widths, self._values(solutions)
        lowest = np.maximum(self.prices - widths, np.where(np.isfinite(ranges[0]), -np.inf, 0))
        highest = np.minimum(self.prices + widths, np.where(np.isfinite(ranges[1]), np.inf, 0))
        options = self.decomposition.options
        centre = best_combination(solutions, values, ranges, options, (lowest, highest))
        if centre is None and len(solutions) > 1:  # solutions that are far off can upset the solver
            return self._centre([solutions[i] for i in values.argsort()[: len(solutions) // 2]])
        if centre is None:
            raise SolverError("the restricted master has no solution")
        self.prices = centre.prices.clip(lowest, highest)
        at_limit = (abs(centre.traded) > 1e-7) & (abs(self.prices) > 1e-9)
        narrower = np.maximum(widths / 1.5, np.maximum(0.15 * abs(self.prices), 0.05))
        self._price_widths = np.where(at_limit, 2 * widths, narrower)
        return centre, not at_limit.any()

    def _adopt_prices(self, master: MasterSolution) -> None:
        """Start from the master's duals, once it proves a third of the latest solution's value."""
        objective, solutions = self.objective, self.decomposition.solutions
        latest = objective.weights @ solutions[-1].totals + objective.offset if solutions else 0
        if master.prices is not None and master.value + objective.offset > abs(latest) / 3:
            self.prices = master.prices
            self._price_widths = np.maximum(0.3 * abs(self.prices), 0.1)

    # Subproblem solutions and their values

    def _evaluate(self, shared: np.ndarray) -> float:
        """Solve the subproblems, and return the Lagrangian value at the present prices."""
        objective, parts, penalty = self.objective, self.decomposition, self._penalty
        prices, deadline = objective.weights + self.prices, self.search.budget.deadline
        sides = np.select([self.prices > 0, self.prices < 0], objective.ranges[::-1])
        constant = objective.offset - self.prices @ sides
        if (solution := parts.solve_subproblems(shared, prices, penalty, deadline)) is None:
            return math.inf
        without_penalty = constant + prices @ solution.totals
        value = without_penalty + penalty * solution.shortfall
        is_promising = solution.shortfall and without_penalty < self.value
        repaired = parts.repaired(solution, prices, deadline) if is_promising else None
        return min(value, constant + prices @ repaired.totals) if repaired else value

    def _solutions_in_box(self) -> list[SubproblemSolution]:
        lower, upper = self.box[0] - 1e-9, self.box[1] + 1e-9
        solutions = self.decomposition.solutions
        return [s for s in solutions if ((lower <= s.shared) & (s.shared <= upper)).all()]

    def _has_best(self, solutions: list[SubproblemSolution]) -> bool:
        available = set(map(id, solutions))
        return self.best is not None and available.issuperset(map(id, self.best.solutions))

    def _values(self, solutions: list[SubproblemSolution]) -> np.ndarray:
        offset, weights, penalty = self.objective.offset, self.objective.weights, self._penalty
        return np.array([offset + weights @ s.totals + penalty * s.shortfall for s in solutions])

    def _magnitude(self, value: float) -> float:
        """The scale of the search. Earnings may cancel costs, but that does not shrink it."""
        solutions, costs = self.decomposition.solutions, self._shared_costs
        if self.best:
            paid = costs @ abs(self.best.shared)
        else:
            paid = min(costs @ abs(solutions[-1].shared) if solutions else 0, abs(value))
        return max(abs(value), BENDERS.cancelled_costs * paid)

    @property
    def _shared_costs(self) -> np.ndarray:
        """The cost of a unit of each shared column, at the present prices."""
        return abs((self.objective.weights + self.prices) @ self.decomposition.shared_accounts)

    @property
    def _size_costs(self) -> np.ndarray:
        """The shared costs, in which a size with a cost curve has the mean of its pieces."""
        program = self.decomposition.shared_rows
        costs = self._shared_costs * ~program.integer
        rows = program.matrix[program.row_lower == program.row_upper].astype(bool)
        pieces = rows.T @ (rows @ costs) / np.maximum(rows.T @ (rows @ (costs > 0).astype(int)), 1)
        return np.where(self.decomposition.capacity & (costs == 0), pieces, self._shared_costs)

    @property
    def _penalty(self) -> float:
        """At first, a unit of shortfall in one step costs what a unit of size does in a year."""
        sizes = self.decomposition.capacity & ~self.decomposition.shared_rows.integer
        return self._penalty_factor * max(typical(self._size_costs[sizes]), BENDERS.min_penalty)
