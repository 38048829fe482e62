"""The numbers on which the truth of an answer depends. Those that only steer are in `tuning`.

*Scaled units* are those of `problem.scaling`, in which a flow peaks at 256.
"""

# Feasibility

NOISE = 1e-6
"""The relative difference that solvers' tolerances leave in a row or an objective."""
ROW_FLOOR = 2e-6
"""The violation allowed in a row without flows, in scaled units: 20 times a solver's tolerance."""
FLOAT_ROUNDING = 1e-14
"""The relative error that double precision leaves in a sum with a large constant."""
INTEGRALITY = 1e-7
"""The distance from an integer that a solver may ignore."""
CAREFUL_INTEGRALITY = 1e-9
"""The same distance in a solver's second try."""
SMALLEST_ENTRY = 1e-12
"""The smallest coefficient that HiGHS can be told to keep."""

# Optimality

RESOLUTION = 1e-6
"""The smallest difference in an objective that a solver resolves, in scaled units."""
SEARCH_SHARE_OF_GAP = 0.9
"""The share of the gap that a search may use. The rest is for the weights that break ties."""
ZERO_OBJECTIVE = 1e-3
"""An objective counts as 0 below this share of the augmentation terms beside it."""

# Bounds

DUAL_FEASIBILITY = 1e-7
"""The wrong-signed reduced cost that a dual bound tolerates, as a share of the mean cost."""
ESTIMATE_ERROR = 2.0**10
"""The factor by which a column with such a cost may exceed its estimate, before inference errs."""
FAINT_PRICE = 2.0**-10
"""If a solution pays fewer usual prices than this, a solver's bound needs a solve at that scale."""
SECOND_TRY_WORK = 10
"""The work for checking a verdict of infeasibility, as a multiple of the first solve's."""
CHECKED_WORK = 2
"""A MILP that took no more work is solved again without presolve, which may cut off an optimum."""
INFERENCE_MARGIN = 50 * RESOLUTION
"""Taken off a solver's bound before inference multiplies it, and with it the solver's error."""
COVER_MARGIN = 1e-4
"""Added to the right-hand side of a flow cover, in scaled units, so that rounding cuts nothing."""
RANGE_MARGIN = 1e-3
"""Added to each end of a range that propagation or an LP derives, in scaled units."""
PRESOLVE_ROUNDING = 1e-9
"""What rounding leaves of a sum that should be 0, in scaled units."""

# Large coefficients and limits, each as a multiple of the flows beside it

UNSAFE_BIG_M = 2.0**12
"""A larger big-M lets over 0.04 % of the flows past a binary that a solver takes for 0."""
VOID_BIG_M = 2.0**23
"""A larger big-M binds nothing within `INTEGRALITY`, and only misleads the solver."""
FAR_LIMIT = 2.0**16
"""The rounding of a larger limit nears a solver's tolerance, and misleads its presolve."""
HUGE_TERM = 2.0**28
"""A larger term swallows the others in a sum, so propagation counts it as infinite."""
