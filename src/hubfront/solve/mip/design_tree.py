"""Branch and cut on the design: its whole units, its cost curves and the ranges of its sizes.

A node is a box of designs. Its LP relaxes all integers, and has the flow covers that hold in the
box, so the LP's bound holds for every solution whose design is in the box. The narrower the box,
the nearer the cost curves' envelopes are to the curves, and the more the covers say.
"""

import logging
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial

import numpy as np
from scipy import sparse

from hubfront.solve.heuristics.rounding import round_up
from hubfront.solve.lp.interface import interior_point, lifted, simplex, solve_lp
from hubfront.solve.mip.branching import Side, around_design, split_box, towards_integer
from hubfront.solve.mip.flow_covers import CoverSeparator, FlowCovers
from hubfront.solve.mip.tree import Node, Tree
from hubfront.solve.problem import Problem, Range
from hubfront.solve.problem.propagation import implied_bounds, tightened
from hubfront.solve.problem.relaxation import in_all_columns, relax_schedule
from hubfront.solve.problem.windows import step_range
from hubfront.solve.request import Options, Solution
from hubfront.solve.search import Search
from hubfront.solve.tuning import STRATEGY, TREE
from hubfront.solve.verify.bounds import Bound, Prover

_log = logging.getLogger("hubfront")
NODE_ENGINES = interior_point, partial(simplex, max_columns=STRATEGY.solver_columns)
Heuristic = Callable[[Search, Solution], Solution | None]
"""Makes a feasible solution from that of a node, and proposes it."""


class DesignTree:
    """A method of a search. Its pool of covers lasts from one request to the next."""

    def __init__(self, problem: Problem, options: Options, heuristic: Heuristic) -> None:
        self.problem, self.options, self._heuristic = problem, options.for_subproblems(), heuristic
        design_rows = problem.keeping_rows(problem.design_rows)
        self.design, _ = design_rows.fixing(~problem.design, 0 * problem.step)
        """The problem's design columns, with the rows that have no others."""
        self.relaxation = cache(partial(relax_schedule, problem))
        self.covers: FlowCovers | None = None
        # A time limit replaces the limits on nodes, unless the solver could use that time better.
        self.is_patient = bool(options.time_limit) and len(problem.lower) > STRATEGY.solver_columns

    def __call__(self, search: Search, box: Range | None = None) -> None:
        """A ``box`` must hold the design of every solution that beats the incumbent."""
        outside = search.incumbent.value if box else math.inf
        root = _BoxNode(self, box or (self.design.lower, self.design.upper))
        tree = Tree([root], lambda low: search.propose_bound(min(outside, low.value), Prover.TREE))
        work, last_scheduled, failures = 0.0, math.inf, 0
        for count, node in enumerate(tree.solve_nodes(search, past_stuck=False), start=1):
            work += node.work
            if failures < TREE.max_failed_schedules and node.is_promising(search, last_scheduled):
                assert node.solution is not None
                failures += not self._heuristic(search, node.solution)
                last_scheduled = search.objective(node.solution) if search.incumbent else math.inf
            is_tired = not self.is_patient and (count >= TREE.max_nodes or work >= TREE.max_work)
            if is_tired or search.is_over or Prover.TREE in search.bounds.refuted:
                return
            magnitude = search.objective.rule.magnitude(search.incumbent.value)
            is_near = search.incumbent and search.gap <= TREE.pause_gap * magnitude
            if search.request.may_pause and is_near and work > TREE.pause_work:
                search.budget.pause()
                return

    def add_covers(self, covers: FlowCovers) -> None:
        self.covers = self.covers + covers if self.covers else covers

    def lp_in(self, design: Problem, with_times: bool) -> Problem:
        """The LP of a node: the relaxation, with the node's tightened ``design`` and the covers."""
        relaxed, kept = self.relaxation(with_times)
        bounds = relaxed.bounds
        bounds[:, relaxed.design] = design.bounds
        lp = relaxed.with_bounds(bounds).lp_relaxation()
        lp = lp.keeping_rows(~self.problem.design_rows[lp.row_origin])
        spread = sparse.eye_array(len(lp.lower), format="csr")[relaxed.design]
        lp = lp.with_rows(design.matrix @ spread, design.row_lower, design.row_upper)
        if not self.covers:
            return lp
        cuts = self.covers.without_dropped_floors(kept).rows(self.column_bounds(design.bounds))
        return lp.with_limits(replace(cuts, matrix=cuts.matrix[:, kept]), -np.inf, 0)

    def column_bounds(self, box: Range | np.ndarray) -> Range:
        """The bounds of all columns within a box, with the sizes that its integers imply."""
        design, (lower, upper) = self.problem.design, self.problem.bounds
        lower[design], upper[design] = implied_bounds(self.design.with_bounds(box))
        return lower, upper

    @cached_property
    def separate(self) -> CoverSeparator:
        return CoverSeparator(self.problem)

    @cached_property
    def capacities(self) -> sparse.csr_array:
        return self.problem.capacity_sums[:, self.problem.design]

    @cached_property
    def has_times(self) -> bool:
        """Whether the plain relaxation drops any row that joins steps, such as an up time."""
        first, last = step_range(self.problem)
        first[self.relaxation(False)[0].row_origin] = last.max(initial=0)
        return bool((first < last).any())


@dataclass(eq=False)
class _BoxNode(Node):
    tree: DesignTree
    box: Range
    """The bounds of the design columns."""
    bound: Bound = Bound(-math.inf, Prover.TREE)  # noqa: RUF009
    is_solved: bool = False
    with_times: bool = False
    """Whether its LP has the up and down times."""
    is_narrowed: bool = False
    """Whether its box is narrow around a design, so that its covers price the on/off rules."""
    cut_rounds: int = 0
    """How often its box has been solved again with more covers."""
    solution: Solution | None = None
    """That of its LP, in all columns of the problem."""
    narrowing: list[Side] | None = None
    """Where to narrow the box to cut that solution off. [] if not needed; None if nothing helps."""
    work: float = 0
    last_narrowing: "tuple[float, _BoxNode] | None" = None
    """The bound of the box that was last narrowed, and the narrow node that it gave."""

    def solve(self, search: Search, elsewhere: float) -> None:
        tree, self.is_solved = self.tree, True
        if (design := tightened(tree.design.with_bounds(self.box))) is None:
            self.bound = Bound(math.inf, Prover.TREE)
            return
        self.box, lp = (design.lower, design.upper), tree.lp_in(design, self.with_times)
        cutoff = search.pruning_value if search.incumbent else math.inf
        result = solve_lp(search, lp, NODE_ENGINES, TREE.node_gap, retry=True, cutoff=cutoff)
        self.bound, self.work = Bound(max(self.bound.value, result.bound), Prover.TREE), result.work
        if result.solution:
            kept = tree.relaxation(self.with_times)[1]
            x = in_all_columns(result.solution.x, kept)
            self.solution = lifted(result.solution, x, lp, tree.problem)
            self.narrowing = self._separate(x, kept)
        kind = "node with times" if self.with_times else "node"
        _log.info("A %s has a bound of %.8g.", kind, self.bound.value)

    def children(self, search: Search) -> "list[_BoxNode] | None":
        unsolved = replace(self, is_solved=False, solution=None, narrowing=None, is_narrowed=False)
        child = partial(replace, unsolved, work=0)
        if self._is_fractional:
            return [child(box=box) for box in split_box(self.box, self._integer_sides(search))]
        if self.tree.has_times and not self.with_times and search.incumbent:
            return [child(with_times=True)]
        pays, sides = self._narrowing_pays(search), self.narrowing
        if sides == [] and self.cut_rounds < TREE.cut_rounds:
            return [child(is_narrowed=True, cut_rounds=self.cut_rounds + 1)]
        if not sides or (search.incumbent and not pays):
            return None
        inner, *outer = split_box(self.box, sides)
        nodes = [child(box=inner, is_narrowed=True, cut_rounds=0)]
        # The outer boxes are mostly pruned without the up and down times.
        nodes += [child(box=box, with_times=False, cut_rounds=0) for box in outer]
        for node in nodes:
            node.last_narrowing = self.bound.value, nodes[0]
        return nodes

    @property
    def leads_to_solution(self) -> bool:
        return self._is_fractional or self.narrowing is not None

    def is_promising(self, search: Search, last_scheduled: float) -> bool:
        """Whether its solution is worth a schedule, given the value of the last that got one."""
        if self.solution is None or self._is_fractional or search.is_closed:
            return False
        value = search.objective(self.solution)
        is_new = last_scheduled - value > TREE.promise * search.objective.allowed_gap(value)
        knows_the_rules = self.is_narrowed or self.narrowing is None
        return is_new and value < search.incumbent.value and knows_the_rules

    @property
    def _is_fractional(self) -> bool:
        if self.solution is None:
            return False
        x = self.solution.x[self.tree.problem.design]
        return bool((abs(x - x.round())[self.tree.design.integer] > TREE.fractional).any())

    def _narrowing_pays(self, search: Search) -> bool:
        if self.tree.is_patient or self.last_narrowing is None:
            return True
        before, narrow = self.last_narrowing
        gap = min(search.incumbent.value, 1e300) - before
        return narrow.bound.value - before >= TREE.min_gain * gap

    def _integer_sides(self, search: Search) -> list[Side]:
        """The branching towards the cheapest integer design with as much capacity."""
        assert self.solution is not None
        tree, design = self.tree, self.tree.design.with_bounds(self.box)
        x = self.solution.x[tree.problem.design]
        costs = search.objective.with_prices(self.solution) @ design.costs
        rounded = round_up(design, tree.capacities, tree.capacities @ x, costs, tree.options)
        rounded = np.ceil(x - TREE.fractional) if rounded is None else rounded
        return towards_integer(rounded, x, design.integer, self.box)

    def _separate(self, x: np.ndarray, kept: np.ndarray) -> list[Side] | None:
        """Pool the covers that ``x`` violates, and find the box in which they cut it off."""
        tree = self.tree
        if not len(tree.problem.semicontinuous.offset):
            return None
        tree.add_covers(covers := tree.separate(x, kept))
        sides = around_design(x, tree.column_bounds(self.box), covers.without_dropped_floors(kept))
        index_in_design = np.cumsum(tree.problem.design) - 1
        return sides and [side._replace(column=index_in_design[side.column]) for side in sides]
