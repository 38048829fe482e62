"""What the fork server imports ahead of the jobs, in the order of need.

The steps are small, since a job that arrives waits for the one under way. After a colon comes a
function to call, which pays once for what each job's first use would.
"""

_JOBS = "hubfront.workflow.jobs"
# Up to the first build. These start before the study is read.
FIRST = (
    *("hubfront.workflow.runtime.crashes", f"{_JOBS}.prepare", f"{_JOBS}.build"),
    *("hubfront.workflow.slices:warm_up", "xarray", "linopy", "hubfront.model.build"),
    "hubfront.model.network:warm_up",
)
_SOLVING = (f"{_JOBS}.solve", "hubfront.solve.backends.highs")
_STAIRCASE = ("hubfront.solve.interior.walk", "hubfront.solve.backends.staircase.passes:warm_up")
_WRITING = (
    *(f"{_JOBS}.collect", "moocore", "scipy.interpolate", f"{_JOBS}.draw"),
    *("matplotlib.backends.backend_pdf", "hubfront.model.export", f"{_JOBS}.report"),
)


def remaining(solves: bool, is_large: bool) -> list[str]:
    """Once it is known whether the run ``solves`` anything, and whether any of that is large."""
    return [*(FIRST + _SOLVING) * solves, *_STAIRCASE * is_large, *_WRITING]
