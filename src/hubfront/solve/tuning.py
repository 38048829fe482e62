"""The numbers that only steer. A poor value costs time or leaves a wider gap, but is never wrong.

*Work* is a count of steps, weighted so that a unit takes roughly a second. It replaces the clock in
all inner limits, so that results do not depend on the machine. A *usual* flow or price is the unit
of `problem.scaling`.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class StrategyTuning:
    small_columns: int = 12_000
    """Up to this many columns, a solver takes a problem whole about as fast as our methods."""
    small_integers: int = 400
    """The most integers in time for a problem that still counts as small."""
    solver_columns: int = 60_000
    """Above this many columns, a solver needs minutes for an LP, and hardly improves a schedule."""
    tree_columns: int = 300_000
    """Above this many columns, the tree solves too few nodes to add to Benders' bound."""
    tree_first_integers: int = 6
    """With more integers in the design, cuts that serve all choices beat an LP for each."""
    tight_binaries: int = 1000
    """With more binaries whose cuts the relaxation has, a solver takes minutes to add nothing."""
    last_resort_work: float = 60
    """The solver's work once there is an incumbent. What stays open then mostly does for hours."""
    last_resort_time: float = 0.1
    """The share of a time limit that is kept for the solver, if the problem is small."""
    schedule_time: float = 1.5
    """The time that Benders leaves for a schedule, as a multiple of the last schedule's."""
    pathway_models: int = 3
    """The number of reduced models from which a pathway is designed."""
    aggregation_work: float = 60
    """The work for a pathway's aggregated bound."""
    aggregation_time: float = 0.06
    """The largest share of a time limit for a pathway's aggregated bound."""
    kept_solutions: int = 16
    """The number of earlier solutions that bounds are tested against."""
    kept_bounds: int = 64
    """The number of earlier bounds from which new ones are inferred."""
    nearly_within_caps: float = 0.02
    """An earlier run's solution is a start if it exceeds no cap by more than this share."""


@dataclass(frozen=True)
class InteriorPointTuning:
    max_products: float = 3e4
    """Multiplications per column in a factorisation, beyond which a general ordering is better."""
    max_products_if_asked: float = 1e6
    """The same limit under `solve.method: staircase`."""
    products_per_work: float = 6e9
    """The multiplications in a unit of work."""
    bytes_per_work: float = 3e9
    """The bytes that the iterations of a unit of work pass over."""

    cold_start: float = 30.0
    """The value of each column in a cold start, in usual flows."""
    clean_cold_start: float = 120.0
    """The same where a later objective leads. Sizes are then nearly free, and stores grow vast."""
    dear_cost: float = 30.0
    """A column that costs more usual prices per step than this starts lower in proportion."""
    outgrown: float = 100
    """An iterate this many times the cold start shows that the start was far too small."""
    same_caps: float = 1e-4
    """A failed solve is not repeated under caps that differ by less than this share."""
    kept_warm_starts: int = 8
    """The number of warm starts that are kept, each of 20 bytes a column."""
    warm_start_gap: float = 1.0
    """The first iterate with a smaller relative duality gap is kept as a warm start."""
    warm_start_trial: int = 6
    """The iterations after which a warm start is judged."""
    warm_start_residual: float = 0.7
    """A warm start is given up if its trial leaves this share of a residual."""
    tighter_cap_distance: float = 20.0
    """The factor on the distance of a start from a tighter cap, whose duals are too high."""
    end_elasticity: float = 30.0
    """The usual price of a cap at a front's end, in per cent of the objective per per cent."""
    min_cap_price: float = 1e-3
    """The least dual with which a new cap starts, in usual prices."""

    max_centring: float = 0.1
    """The most of the complementarity that a step aims to keep. Mehrotra's rule keeps too much."""
    second_order_boost: float = 2.0
    """The extra weight on the second-order term after a predictor step of length 0."""
    second_order_limit: float = 50.0
    """The most weight on the second-order term, as a multiple of the predictor's step length."""
    correctors: int = 3
    """The most of Gondzio's correctors in an iteration."""
    corrector_gain: float = 0.3
    """The extra step length that each corrector aims for."""
    long_step: float = 0.9
    """The step length beyond which no corrector is tried."""
    step_fractions: tuple[float, float] = (0.7, 0.95)
    """The share of the way to the boundary, for a step of length 0 and one of 0.5 or more."""
    barrier_weights: tuple[float, float] = (0.01, 10.0)
    """The range of a column's weight in the barrier, whose mean is 1."""
    primal_regularisation: float = 1e-9
    """The least curvature of a column, in mean prices. Free columns need it."""
    dual_regularisation: float = 1e-12
    """Added to the diagonal of the normal equations. Empty rows need it."""
    refinements: int = 2
    """The most rounds of iterative refinement for a direction."""
    refinement_residual: float = 0.1
    """A direction is refined while it misses this share of the residual that it should remove."""

    max_iterations: int = 400
    """The most iterations in one phase."""
    stall_iterations: int = 20
    """A phase ends after this many iterations without progress."""
    progress: float = 0.8
    """Progress means that complementarity or infeasibility has fallen to this share."""
    max_gap: float = 1e-3
    """A wider gap counts as this, since near-zero values show only near the optimum."""
    purification_gaps: tuple[float, float] = (0.5, 0.01)
    """The complementarity for the first and the second purification, as shares of the gap."""
    final_share: float = 0.1
    """The complementarity of the reported solution, as a share of that at purification."""
    near_zero: float = 3e-3
    """In usual flows: a family below this is fixed at 0 if it has been shrinking for long."""
    far_from_zero: float = 0.1
    """In usual flows: a family above this is fixed at 0 only if it shrank in the last step too."""
    loop_worth: float = 100
    """Opposite flows stay if more than this many mean complementarity products are at stake."""
    purified_trial: int = 4
    """The iterations after which a purified point is judged."""
    purified_residual: float = 0.97
    """A purified point is given up if its trial leaves this share of its infeasibility."""
    feasible_enough: float = 1e-7
    """The infeasibility that a solution waits for, since the audit is stricter on merged rows."""
    feasibility_waits: int = 3
    """The most iterations for which a solution waits."""
    lead_iterations: int = 40
    """The most iterations for a bound on the leading objective alone."""


@dataclass(frozen=True)
class PolishingTuning:
    tolerances: tuple[float, float] = (1e-4, 1e-3)
    """The range to which the gap is clipped, as the share that an objective may stay above."""
    gross_share: float = 0.1
    """An objective whose terms cancel counts as at least this share of their gross sum."""
    floor_share: float = 0.01
    """An objective that falls towards 0 counts as at least this share of its first value."""
    weight_share: float = 0.1
    """The share of the gap that the augmentation weights count for."""
    tries: int = 4
    """The most choices of weights."""
    weight_cut: float = 0.01
    """The factor on the weights after a try that traded too much for them."""
    reweigh_below: float = 0.2
    """The weights are set anew if what they multiply falls to this share."""
    divergence: float = 100
    """Complementarity that grows by this factor shows that the method's precision is reached."""
    least_sizes_gap: float = 5e-4
    """The duality gap, as a share of the allowed gap, that leaves unpriced sizes within 0.5 %."""
    binding_share: float = 1e-3
    """A cap binds if its objective, at the cap's price, is this share of the weighted sum."""
    fractional: float = 1e-4
    """An interior point is rounded up only if it is further than this above an integer."""


@dataclass(frozen=True)
class BendersTuning:
    min_steps: int = 300
    """With fewer time steps, decomposition does not pay."""
    max_capacities: int = 150
    """With more capacities, decomposition does not pay."""
    max_links_per_block: int = 100
    """With more linking columns, as under typical days, the blocks are too entangled."""
    max_far_links: int = 40
    """With more linking columns that reach over three blocks, the blocks are too entangled."""
    max_blocks: int = 80
    """With more blocks, the master takes longer than they do."""
    max_foreign_entries: int = 24
    """A row with more entries outside its block is priced as a budget."""
    max_row_entries: int = 2000
    """A longer row would slow every pivot of its block, and is priced as a budget."""

    max_rounds: int = 300
    """The rounds after which the next step takes over."""
    unlimited_columns: int = 100_000
    """Above this many columns, integer Benders may use all of a time limit."""
    columns_per_work: float = 2e5
    """The columns that the rounds of a unit of work get through."""
    kept_solutions: int = 30
    """The number of subproblem solutions kept. Each takes memory and slows the master."""
    max_failures: int = 5
    """The rounds that may fail numerically. A slightly different point mostly works."""
    max_tries: int = 12
    """The limit on inner loops, which mostly end at their first or second pass."""
    max_feasibility_cuts: int = 50
    """The most feasibility cuts from one point. Further ones mostly say the same."""
    max_skipped_repairs: int = 4
    """The most rounds without a repair after failed ones, each of which costs a round."""
    runaway_size: float = 1e8
    """A size of more usual flows than this has most likely run away along a ray."""
    rough_gap: float = 0.1
    """A wider gap asks only for any solution, and says nothing of what is a small amount."""
    min_penalty: float = 30
    """The least penalty on a unit of shortfall, in usual prices."""
    severe_penalty: float = 30
    """A shortfall that persists at this multiple of the first penalty may be unavoidable."""
    fixed_schedule_penalty: float = 1e4
    """The further multiple that the last shortfall may need under a fixed schedule."""
    steep_price: float = 300
    """A cap that needs more usual prices than this may be out of reach."""
    negligible_size: float = 0.02
    """In usual flows: what a convex combination leaves of a unit that was only tried."""
    cancelled_costs: float = 0.3
    """The share by which costs that earnings cancel still set the scale of the search."""
    first_step: float = 0.02
    """The share of the objective that a size near 0 may add in one round."""
    relaxed_gap: float = 0.2
    """Under a time limit, the relaxed phase ends within this share of the integer gap."""
    relaxation_gap: float = 0.2
    """The share of the gap for the relaxation of on/off rules. The rest is for the schedule."""
    relaxation_time: float = 1 / 3
    """The share of a time limit for that relaxation's first turn."""

    rounds_per_assignment: int = 10
    """The most rounds in a row with one assignment of the integers."""
    assignment_gain: float = 0.4
    """An assignment is worth rounds if it may gain this share of the gap."""
    master_gap: float = 0.55
    """The integer master's share of the gap. With `assignment_gain` it is under 1."""
    first_master_gap: float = 0.1
    """The integer master's relative gap while there is no incumbent."""
    hopeless_penalty: float = 100
    """An assignment that still falls short at this multiple of the first penalty is left."""
    restart_penalty: float = 16
    """The most that the next assignment starts with, as a multiple of the first penalty."""
    many_cuts: int = 500
    """With more cuts and `many_integers`, the solver branches on the aggregated master."""
    many_integers: int = 50
    """With more integers, a solver cannot branch on a master that has many cuts."""
    first_master_work: float = 15.0
    """The work that the aggregated master gets at first."""


@dataclass(frozen=True)
class TreeTuning:
    max_nodes: int = 40
    """The most nodes of the design tree, unless a time limit is to end it."""
    max_work: float = 160
    """The most work in those nodes."""
    time_share: float = 0.8
    """The share of a time limit for the design tree. The rest is for better schedules."""
    node_gap: float = 0.1
    """The share of the gap to which a node's LP is solved."""
    promise: float = 0.2
    """A node is scheduled if it beats the last scheduled one by this share of the gap."""
    min_gain: float = 0.08
    """Sizes are narrowed further only if the last branching closed this share of the gap."""
    pause_gap: float = 0.05
    """The relative gap within which a tree may leave its proof for later."""
    pause_work: float = 2
    """The work after which a tree counts as slow enough to pause."""
    cut_rounds: int = 2
    """The rounds of cuts in one node. Later ones only move the solution among its equals."""
    max_failed_schedules: int = 3
    """After this many nodes that gave no schedule, no more are tried."""
    fractional: float = 1e-3
    """An interior point is this near to an integer where a vertex would be at it."""
    box_widths: tuple[float, ...] = (0.3, 0.15, 0.07)
    """The relative widths of a box around a design, in the order of trial."""
    min_violation_kept: float = 0.2
    """The share of the covers' violation at the design itself that such a box must keep."""
    side_share: float = 0.15
    """A side of the box is branched on if this share of the violation depends on it."""
    max_sides: int = 3
    """The most sides that are branched on at once, since each costs a node."""
    min_violation: float = 1e-2
    """The violation, in scaled units, from which a cover is worth a row."""
    min_violation_share: float = 0.02
    """The same, as a share of the cover's flow."""
    max_cover_ratio: float = 100
    """With a larger ρ, a cover says less than the unit's size does."""
    max_cover_entries: int = 60
    """A longer row sums over many steps, and would give a dense and weak cover."""
    wraparound_steps: int = 300
    """Up and down times that span more steps join the year's ends, and double a node's work."""

    max_regions: int = 200
    """The most big-M regions. Branching beyond that is a solver's job."""
    region_time: float = 0.85
    """The share of the remaining time for one region while others wait."""
    near_region: float = 2.0**7
    """Where the near region ends, in peak flows. That holds days of storage."""
    max_region_sizes: int = 200
    """With more sizes, finding those behind the big-Ms takes longer than branching."""


@dataclass(frozen=True)
class HeuristicTuning:
    gap_share: float = 0.2
    """The share of the gap that rounding may lose, and likewise an LP under a schedule."""
    schedule_tries: int = 5
    """The most schedules of one relaxed solution."""
    improvements: int = 3
    """The most new schedules of the incumbent, unless a time limit is to end them."""
    mixing_groups: int = 6
    """The number of groups in which a new schedule's differences are tried, each by an LP."""
    fruitless_improvements: int = 3
    """Under a time limit, new schedules end after this many in a row that gain nothing."""
    min_gain: float = 0.1
    """A further schedule must gain, or promise, this share of the remaining gap."""
    overrun_reserve: float = 1.5
    """The multiple of a cap's overrun that the next design keeps in reserve."""
    fixed_schedule_rounds: int = 40
    """The most rounds of Benders under a fixed schedule, which is only a guess."""
    resizing_rounds: int = 30
    """The most rounds of Benders for finding sizes that work."""
    trimming_rounds: int = 20
    """The most rounds for trimming those sizes, which may be several times too large."""
    trimming_time: float = 0.2
    """The share of the remaining time for trimming."""

    lookahead_steps: int = 24
    """The steps that a window looks ahead; half as many if it may trade its levels."""
    window_length: int = 3
    """The steps that a window decides, as a multiple of its lookahead."""
    few_binaries: int = 3
    """With more integers in a step, windows are a quarter as long."""
    min_penalty: float = 100
    """The least penalty on a unit of shortfall in a window, in usual prices."""
    price_spread: float = 0.3
    """A window buys its boundary levels this share above their dual, and sells that far below."""
    min_price_spread: float = 1e-3
    """Added to that spread, in usual prices."""
    stretches: int = 2
    """The parts of a horizon that are scheduled side by side, on any number of cores."""
    min_stretch_windows: int = 8
    """The fewest windows in such a part."""
    window_work: float = 0.4
    """The solver's work on a window."""
    window_last_work: float = 10
    """The solver's work on a window where diving has found nothing."""
    solver_gain: float = 0.2
    """The solver pays if it wins back this share of what diving loses."""
    solver_credit: float = 3
    """The number of windows in a row in which the solver may fail to pay."""
    solver_reward: float = 0.25
    """The credit that the solver earns for each window that it solves."""

    repair_reaches: tuple[int, ...] = (12, 72)
    """The steps reopened on each side of a shortfall, in turn: a night, then a few days."""
    repair_steps: int = 1500
    """With more steps open, a repair takes longer than solving all blocks again."""
    repair_windows: int = 8
    """The most windows with integers in one repair of a short horizon."""
    steps_per_repair_window: int = 300
    """The steps of a long horizon for each such window, since a new schedule costs it more."""
    repair_work: float = 10
    """The solver's work on each such window."""
    repair_gap: float = 0.02
    """The relative gap for each such window."""
    shrinking_price: float = 10
    """The price of shrinking a size that other steps need, as a multiple of the highest cost."""

    rounding_gap: float = 0.005
    """The relative gap for rounding a design, which is only a start."""
    token_price: float = 1e-4
    """The price of a free size in that rounding, in usual prices, or it might go to its limit."""
    missing_capacity_price: float = 10
    """The price of capacity that a rounding lacks, as a multiple of the dearest size's."""
    min_priced_size: float = 0.01
    """In usual flows: slope scaling prices no smaller size, where a fixed cost would swamp it."""
    critical_days: int = 5
    """The most days of shortfall that are added to a reduced model."""
    reduced_work: float = 60
    """The work for one solve of a reduced model."""
    shortfall_penalty: float = 1e4
    """In usual prices: so high that a design is short only of what it cannot serve."""
    tidying_steps: int = 336
    """The steps in which opposite flows are removed at once."""
    negligible_flow: float = 1e-5
    """In scaled units: a smaller flow or shortfall is the solver's noise."""


STRATEGY = StrategyTuning()
IPM = InteriorPointTuning()
POLISHING = PolishingTuning()
BENDERS = BendersTuning()
TREE = TreeTuning()
HEURISTICS = HeuristicTuning()
