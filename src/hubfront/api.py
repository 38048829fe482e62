"""The Pareto front of any linopy model."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd

from hubfront.errors import InputError
from hubfront.front.anchors import anchor
from hubfront.front.complete import complete
from hubfront.front.points import Point, caveats, efficient, tabulate
from hubfront.front.request import FrontRequest
from hubfront.front.trace import Tracer
from hubfront.model.linear import Columns
from hubfront.solve.api import Optimiser, Options, close_solvers


@dataclass(frozen=True)
class Front:
    points: pd.DataFrame
    """point, a column per objective, status, bound and gap, sorted by the first objective."""
    notes: list[str]
    """What a reader must know to trust the points, such as that some are missing."""
    _columns: Columns = field(repr=False)
    _solved: list[Point] = field(repr=False)

    def solution(self, point: int) -> dict[str, Any]:
        """The values of each variable at one point, as xarray DataArrays."""
        x = np.append(self._solved[point].solution.x, np.nan)
        return {
            name: variable.labels.copy(data=x[self._columns.of(variable.labels.to_numpy())]).rename(
                name
            )
            for name, variable in self._columns.model.variables.items()
        }


def pareto_front(
    model: Any,
    objectives: Mapping[str, Any],
    points: int | Literal["all"] = 11,
    *,
    solver: str = "highs",
    gap: float = 0,
    time_limit: float | None = None,
    jobs: int = 1,
) -> Front:
    """Minimise up to five linear expressions of a linopy model, which is left as it is.

    ``points`` is the number of caps on each objective but the first, with both ends; or "all" for
    every efficient point of an integer problem, found by ``jobs`` threads. ``time_limit`` is in
    seconds per optimisation. To maximise an expression, negate it.
    """
    _check(model, objectives, points, jobs)
    columns = Columns(model)
    problem = columns.problem({name: columns.affine([e]) for name, e in objectives.items()})
    every = points == "all"
    options = Options(solver, 0 if every else gap, time_limit, method="direct", repeated=every)
    try:
        optimiser = Optimiser(problem, options)
        solved = [anchor(optimiser, index) for index in range(len(objectives))]
        if len(solved) > 1 and points == "all":
            searches = [Optimiser(problem, options) for _ in range(jobs)]
            solved += complete(searches, solved, lambda _: None)
        elif len(solved) > 1:
            solved += Tracer(optimiser, solved).trace(FrontRequest(points))
    finally:
        close_solvers()
    kept = efficient(solved)
    notes = list(caveats(kept, solved, problem.objectives, gap))
    return Front(tabulate(kept, problem.objectives, gap), notes, columns, kept)


def _check(model: Any, objectives: Mapping[str, Any], points: Any, jobs: int) -> None:
    from linopy import LinearExpression, Variable

    if not isinstance(objectives, Mapping) or not 1 <= len(objectives) <= 5:
        raise InputError('objectives must be one to five named expressions: {"cost": ..., ...}.')
    for name, expression in objectives.items():
        if name in ("point", "status", "bound", "gap"):
            raise InputError(f'The name "{name}" is taken by a column of the result. Rename it.')
        if not isinstance(expression, LinearExpression | Variable) or expression.model is not model:
            raise InputError(f'The objective "{name}" is not a linear expression of this model.')
    if points != "all" and not (isinstance(points, int | np.integer) and points >= 2):
        raise InputError(f'points is {points!r}, but must be "all" or a whole number from 2.')
    if jobs < 1:
        raise InputError(f"jobs is {jobs}, but must be 1 or more.")
