"""The steps that `strategy` chooses from. The methods behind them are made when first needed."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from hubfront.solve.heuristics.fix_and_solve import decompose, fix_and_solve
from hubfront.solve.heuristics.reduced_time import ReducedTimeDesign
from hubfront.solve.heuristics.relax_and_fix import RelaxAndFix
from hubfront.solve.heuristics.starts import PathwayDesigns, ReducedModels, start_from_reduced_time
from hubfront.solve.lp.benders.decomposition import MasterObjective
from hubfront.solve.lp.benders.method import Benders, BendersMemory
from hubfront.solve.lp.benders.partition import Partition, partition
from hubfront.solve.lp.interface import lifted
from hubfront.solve.lp.ipm.method import InteriorPoint
from hubfront.solve.lp.ipm.warm_start import WarmStarts
from hubfront.solve.mip.branch_and_cut import BranchAndCut, seek_ray
from hubfront.solve.mip.design_tree import NODE_ENGINES, DesignTree
from hubfront.solve.mip.flow_covers import FlowCovers
from hubfront.solve.mip.integer_benders import IntegerBendersLoop
from hubfront.solve.problem import Problem, Range, Switching
from hubfront.solve.problem.propagation import without_far_limits
from hubfront.solve.problem.relaxation import in_all_columns, relax_schedule
from hubfront.solve.request import Options, Solution
from hubfront.solve.search import Method, Search
from hubfront.solve.tuning import BENDERS, STRATEGY, TREE
from hubfront.solve.verify.bounds import Prover


@dataclass(frozen=True)
class SmallerModels:
    """Models of the same system with fewer time steps."""

    day: int
    """The full problem's steps in a day."""
    reduced: ReducedModels
    aggregated: Callable[[], Problem] | None = None
    """For a pathway, a relaxation with one step a stage."""
    common: float = math.inf
    """The number of leading design columns that mean the same in all models."""
    bounds: Collection[str] = (Prover.BENDERS,)
    """The sources of bounds that a pathway asks for."""


@dataclass
class CutPools:
    """The Benders cuts and the flow covers of a problem, from any number of searches."""

    benders: list[BendersMemory] = field(default_factory=list)
    covers: list[FlowCovers] = field(default_factory=list)


class Steps:
    """Each public method is a step: it takes a search, and proposes what it finds."""

    def __init__(
        self,
        problem: Problem,
        options: Options,
        solve: Method,
        models: SmallerModels | None,
        scale: np.ndarray,
        warm_starts: WarmStarts | None,
    ) -> None:
        """``solve`` is a strategy for any other problem, and ``scale`` is the original's."""
        self._with_limits, self.problem = problem, without_far_limits(problem).with_rows_numbered()
        self.options, self._solve, self._scale = options, solve, scale
        self.models, self._warm_starts = models, warm_starts
        self.bound_sources = models.bounds if models else SmallerModels.bounds
        self.recalled = CutPools()
        """Cuts from other searches, until the method that uses them takes them over."""
        self._benders_method: Benders | None = None
        self._tree_method: DesignTree | None = None
        self._relaxed_search: Search | None = None
        self._last_scheduled: Solution | None = None

    # Linear problems

    def interior_point(self, search: Search) -> None:
        assert self.interior_point_method is not None
        self.interior_point_method(search)

    def interior_point_with_far_limits(self, search: Search) -> None:
        """A limit that seemed to stand for "none" may be all that ends a gain."""
        assert self.interior_point_method is not None
        if self.interior_point_method.has_diverged and (method := self._method_with_far_limits):
            method(search)

    def announce_fallback(self, search: Search) -> None:
        if not search.parent:
            search.options.notify("the fastest method found no optimum, so slower ones take over")

    def benders(self, search: Search) -> None:
        if self.is_worth_decomposing:
            self._benders(search)

    # Integers in the design

    def design_tree(self, search: Search, box: Range | None = None) -> None:
        share = TREE.time_share if self.problem.schedule.any() else 1
        with search.budget.limited_to(share * search.budget.seconds_left):
            self._tree(search, box)

    def design_tree_within_cuts(self, search: Search) -> None:
        """The tree, from the box to which the Benders cuts confine any better design."""
        is_quick = len(self.problem.lower) <= STRATEGY.tree_columns
        is_wanted = is_quick and Prover.BENDERS in self.bound_sources
        if not (is_wanted and search.incumbent and self._relaxed_search):
            return
        parts, box = self._benders.decomposition, None
        if Prover.RELAXATION not in search.bounds.refuted:
            objective = MasterObjective(parts, self._relaxed_search)
            box = parts.design_bounds(objective, search.incumbent.value)
        self.design_tree(search, box)

    # On/off decisions

    def benders_on_relaxation(self, search: Search) -> None:
        """The first turn of Benders without the on/off rules. A schedule needs its time too."""
        problem, kept = self.relaxation
        start = None if search.incumbent.start is None else search.incumbent.start[kept]
        relaxed = search.relaxation(problem, Prover.RELAXATION, BENDERS.relaxation_gap, start=start)
        self._relaxed_search = relaxed
        if start is not None:
            relaxed.propose(start, "start")
        with relaxed.budget.limited_to(BENDERS.relaxation_time * search.budget.seconds_left):
            self._benders(relaxed)

    def resume_benders_until_next_schedule(self, search: Search) -> None:
        seconds = self._relax_and_fix.seconds or (self.options.time_limit or 0) / 4
        self.resume_benders(search, STRATEGY.schedule_time * seconds)

    def resume_benders(self, search: Search, spare_seconds: float = 0) -> None:
        if self._relaxed_search and (seconds := search.budget.seconds_left - spare_seconds) > 0:
            with self._relaxed_search.budget.limited_to(seconds):
                self._benders.resume()

    def schedule_relaxed_solution(self, search: Search) -> None:
        relaxed = self._relaxed_search
        problem, kept = self.relaxation
        heuristic = self._relax_and_fix
        if relaxed is None or (plan := relaxed.incumbent.solution) is None:
            return
        is_new = plan is not self._last_scheduled
        if is_new and heuristic.is_promising(search, relaxed.incumbent.value):
            self._last_scheduled = plan
            # While the relaxation is far from solved, a solution that works soon is worth most.
            first_found = heuristic.has_integer_design and not relaxed.is_closed
            plan = lifted(plan, in_all_columns(plan.x, kept), problem, self.problem)
            heuristic(search, plan, first_found=first_found)

    def schedule_of_start(self, search: Search) -> None:
        self._relax_and_fix.reuse_start(search)

    def schedules_of_neighbours(self, search: Search) -> None:
        self._relax_and_fix.reuse_neighbours(search)

    def improve_schedule(self, search: Search) -> None:
        self._relax_and_fix.improve(search)

    def improve_schedule_until_time_limit(self, search: Search) -> None:
        """For a problem on which the solver would do nothing with that time."""
        if self._tree.is_patient:
            self._relax_and_fix.improve_until_deadline(search)

    # Smaller models

    def start_from_reduced_time(self, search: Search) -> None:
        assert self.models is not None
        start_from_reduced_time(search, self._designer, self.models.reduced(0)[1], self._solve)

    def first_pathway(self, search: Search) -> None:
        """Once there are cuts, the full problem gives a solution sooner than a reduced one."""
        if self.is_worth_decomposing and not len(self._benders.decomposition.cuts):
            self._pathway_designs(search, 0)
            if Prover.AGGREGATION in self.bound_sources and not search.is_closed:
                self._bound_by_aggregation(search)

    def further_pathways(self, search: Search) -> None:
        for number in range(1, STRATEGY.pathway_models if self.is_worth_decomposing else 0):
            if not search.is_over:
                self._pathway_designs(search, number)

    # The solver on the whole problem

    def solver(self, search: Search) -> None:
        self._solver(search)

    def ray_search(self, search: Search) -> None:
        seek_ray(search, self._solve)

    def last_resort(self, search: Search) -> None:
        self._last_resort(search)

    # What the strategy asks

    def cut_pools(self) -> CutPools:
        benders = [self._benders.memory()] if self._benders_method else self.recalled.benders
        covers = [self._tree.covers] if self._tree_method else self.recalled.covers
        return CutPools(list(benders), [pool for pool in covers if pool])

    @cached_property
    def relaxation(self) -> tuple[Problem, np.ndarray]:
        """The problem without its on/off rules, and the columns that it keeps."""
        return relax_schedule(self.problem)

    @cached_property
    def interior_point_method(self) -> InteriorPoint | None:
        return InteriorPoint.if_suited(self.problem, self.options, self._warm_starts)

    @cached_property
    def is_worth_decomposing(self) -> bool:
        problem, method, binaries = self.problem, self.options.method, self.problem.schedule.sum()
        if method == "direct" or problem.design.all():
            return False
        if method == "decomposition" or (method == "staircase" and binaries):
            return True
        if problem.is_small and binaries <= STRATEGY.small_integers:
            return False
        is_short = problem.step.max() < BENDERS.min_steps
        is_wide = problem.capacity.sum() > BENDERS.max_capacities
        if not binaries and (is_short or is_wide or self._blocks.count == 1):
            return False
        return not self._blocks.is_entangled(problem)

    @property
    def keeps_time_for_solver(self) -> bool:
        is_wanted = self.problem.is_small or Prover.SOLVER in self.bound_sources
        return bool(self.options.time_limit) and is_wanted

    # The methods

    @cached_property
    def _blocks(self) -> Partition:
        return partition(self.problem, self.options.block_steps)

    @cached_property
    def _method_with_far_limits(self) -> InteriorPoint | None:
        without, limited = self.problem, self._with_limits
        if (without.bounds == limited.bounds).all() and (without.sides == limited.sides).all():
            return None
        limited = limited.with_rows_numbered()
        return InteriorPoint.if_suited(limited, self.options, self._warm_starts)

    @property
    def _benders(self) -> Benders:
        if self._benders_method is None:
            problem = self.relaxation[0] if self.problem.schedule.any() else self.problem
            self._benders_method = Benders(decompose(problem, self.options), IntegerBendersLoop)
        while self.recalled.benders:
            self._benders_method.recall(self.recalled.benders.pop(0))
        return self._benders_method

    def _round_node(self, search: Search, node: Solution) -> Solution | None:
        """A node's solution made feasible, since an interior point is never quite integer."""
        return fix_and_solve(search, self.problem, node.x, Prover.TREE, TREE.node_gap, NODE_ENGINES)

    @property
    def _tree(self) -> DesignTree:
        if self._tree_method is None:
            heuristic = self._relax_and_fix if self.problem.schedule.any() else self._round_node
            self._tree_method = DesignTree(self.problem, self.options, heuristic)
        while self.recalled.covers:
            self._tree_method.add_covers(self.recalled.covers.pop(0))
        return self._tree_method

    @cached_property
    def _relax_and_fix(self) -> RelaxAndFix:
        budgets = self._blocks.budgets
        return RelaxAndFix(self.problem, self.options, budgets, lambda: self._benders.decomposition)

    @cached_property
    def _designer(self) -> ReducedTimeDesign:
        models = self.models
        assert models is not None
        relaxation, options = self.relaxation, self.options
        return ReducedTimeDesign(*relaxation, self._scale, models.day, options, models.common)

    @cached_property
    def _pathway_designs(self) -> PathwayDesigns:
        assert self.models is not None
        heuristic = self._relax_and_fix if self.problem.schedule.any() else None
        relaxation = self._benders.decomposition
        return PathwayDesigns(self._designer, self.models.reduced, relaxation, heuristic)

    @cached_property
    def _solver(self) -> BranchAndCut:
        return BranchAndCut(self._with_limits, self.options)

    @cached_property
    def _last_resort(self) -> BranchAndCut:
        """Under on/off rules the solver hardly improves on our methods, so it gets little work."""
        problem, marks = self.problem, self.problem.switching[self.problem.integer]
        is_timed, is_many = bool(self.options.time_limit), len(marks) > STRATEGY.tight_binaries
        has_its_cuts = is_many and (marks == Switching.DROPPED_WITH_CUTS).all()
        if not problem.schedule.any() or self.keeps_time_for_solver:
            patience = math.inf
        elif len(problem.lower) > STRATEGY.solver_columns or (has_its_cuts and not is_timed):
            patience = 0
        else:
            patience = math.inf if is_timed else STRATEGY.last_resort_work
        return BranchAndCut(self._with_limits, self.options, patience)

    def _bound_by_aggregation(self, search: Search) -> None:
        assert self.models and self.models.aggregated
        problem = self._designer.in_same_units(relax_schedule(self.models.aggregated())[0])
        start = search.incumbent.start
        options = replace(search.options, work=STRATEGY.aggregation_work)
        start = None if start is None else self._designer.start_for(problem, start)
        relaxed = search.relaxation(problem, Prover.AGGREGATION, options=options, start=start)
        seconds = STRATEGY.aggregation_time * (options.time_limit or math.inf)
        with relaxed.budget.limited_to(seconds):
            self._solve(relaxed)
