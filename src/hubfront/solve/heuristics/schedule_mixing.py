"""Mixing two schedules for one design: adopting the other's decisions stretch by stretch.

A new schedule mostly gains a little in many places, and loses much in a few critical hours that its
prices did not show. So the LP judges its differences in groups, and only those that gain stay.
"""

from collections.abc import Callable

import numpy as np

from hubfront.solve.problem import Problem
from hubfront.solve.problem.windows import step_range
from hubfront.solve.tuning import HEURISTICS


def mix_schedules(
    problem: Problem, base: np.ndarray, other: np.ndarray, is_better: Callable[[np.ndarray], bool]
) -> None:
    """Call ``is_better`` with mixes of the schedules. Each builds on the last that was better."""
    stretch = _differing_stretches(problem, base, other)
    group = np.where(problem.design, -1, stretch[problem.step.clip(min=0)])
    for number in range(min(HEURISTICS.mixing_groups, stretch.max() + 1)):
        is_taken = (group >= 0) & (group % HEURISTICS.mixing_groups == number)
        mixed = np.where(is_taken, other, base)
        if is_better(mixed):
            base = mixed


def _differing_stretches(problem: Problem, base: np.ndarray, other: np.ndarray) -> np.ndarray:
    """For each step, the number of the nearest stretch in which the schedules differ, or -1.

    Between two stretches they agree for longer than any rule reaches, so mixes keep the rules. Only
    one across the ends of the year may break, and the LP then finds no solution.
    """
    steps = np.arange(problem.step.max() + 1)
    if not len(differing := np.unique(problem.step[problem.schedule & (base != other)])):
        return np.full(len(steps), -1)
    first, last = step_range(problem, problem.matrix[abs(problem.matrix) @ problem.switching > 0])
    reach = (last - first)[2 * (last - first) < len(steps)].max(initial=0)
    borders = np.flatnonzero(np.diff(differing) > 2 * reach + 1)
    return np.searchsorted((differing[borders] + differing[borders + 1]) / 2, steps)
