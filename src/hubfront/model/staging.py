"""Building the parts of a pathway: its investments, and each stage's operation."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from hubfront.model.build import build, build_sizes
from hubfront.model.compiled import Built
from hubfront.model.pathway import PathwayParts
from hubfront.model.pathway_readout import Books
from hubfront.model.readout import Readout
from hubfront.solve.problem import Problem
from hubfront.study.pathways.fleet import Fleet
from hubfront.study.pathways.stages import Aggregation, Stage
from hubfront.time.steps import Time, merge_steps


def build_investments(fleet: Fleet) -> tuple[Problem, Readout]:
    """The problem and readout of a pathway's investments: the vintages' sizes and costs."""
    instant = pd.DataFrame(index=pd.date_range("2000", periods=1, tz="UTC"))
    built = build_sizes(fleet.investments(), merge_steps(instant, 1, np.ones(1, dtype=int)))
    return built.problem, built.readout


def build_stages(
    fleet: Fleet,
    investments: tuple[Problem, Readout],
    times: Sequence[Time],
    aggregation: Aggregation = None,
    spread: Callable[..., Iterable[Built]] = map,
) -> tuple[PathwayParts, list[Any]]:
    """A pathway's parts, and each stage's network. ``spread`` is `map`, or a parallel one."""
    stages = [Stage(fleet, year, aggregation) for year in fleet.pathway.years]
    # The late stages have the most units, so they go first.
    built = list(spread(_build_stage, stages[::-1], times[::-1]))[::-1]
    books = Books(fleet, stages, [investments[1], *(part.readout for part in built)])
    problems = [investments[0], *(part.problem for part in built)]
    return PathwayParts(books, problems), [part.network for part in built]


def _build_stage(stage: Stage, time: Time) -> Built:
    return build(stage.study, time.with_scaled_series(stage.wear.scaled)).without_model()
