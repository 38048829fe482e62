"""The modules that the fork server imports ahead of the jobs, in the order of need.

The steps are small, since a job that arrives waits for the import under way. An entry
`module:function` also calls the function, so that no job pays for a library's first use.
"""

_JOBS = "hubfront.workflow.jobs"
# What the jobs up to the first build need. These imports start before the study is read.
FIRST = (
    *("hubfront.workflow.runtime.crashes", f"{_JOBS}.prepare", f"{_JOBS}.build"),
    *("hubfront.workflow.slices:warm_up", "xarray", "linopy", "hubfront.model.build"),
    "hubfront.model.network:warm_up",
)
_SOLVING = (f"{_JOBS}.solve", "hubfront.solve.lp.highs")
_STAIRCASE = ("hubfront.solve.lp.ipm.driver", "hubfront.solve.lp.ipm.kernels:warm_up")
_WRITING = (
    *(f"{_JOBS}.collect", "moocore", "scipy.interpolate", f"{_JOBS}.draw"),
    *("matplotlib.backends.backend_pdf", "hubfront.model.export", f"{_JOBS}.report"),
)


def remaining(solves: bool, is_large: bool) -> list[str]:
    """The modules to preload, given whether the run solves anything, and anything large."""
    return [*(FIRST + _SOLVING) * solves, *_STAIRCASE * is_large, *_WRITING]
