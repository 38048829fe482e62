"""The time object: all that a technology may know about time."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from hubfront.study.schema import HOURS_PER_YEAR


@dataclass(frozen=True)
class Time:
    """Modelled *steps*, and the *chain* in which they follow each other.

    Flows have one value per step. Storage levels have one per position of the chain, which may
    visit a step many times, and which closes into one or more cycles.
    """

    series: pd.DataFrame
    """A row per step, indexed by a start time in UTC."""
    duration: np.ndarray
    """Hours, per step."""
    chain: np.ndarray
    """The step at each position."""
    previous: np.ndarray
    """The position before each position."""
    original: pd.DatetimeIndex
    """The start of each original step, in UTC."""
    position: np.ndarray
    """The position that stands for each original step."""
    share: np.ndarray
    """The hours per year that each original step stands for."""

    def __len__(self) -> int:
        return len(self.duration)

    @cached_property
    def step(self) -> np.ndarray:
        """The step that stands for each original step."""
        return self.chain[self.position]

    @cached_property
    def weight(self) -> np.ndarray:
        """The hours per year that each step stands for. They sum to 8760."""
        return np.bincount(self.step, self.share, len(self))

    @cached_property
    def first_visit(self) -> np.ndarray:
        """The first position of each step."""
        return np.unique(self.chain, return_index=True)[1]

    @property
    def is_full(self) -> bool:
        """Whether nothing was simplified."""
        return len(self) == len(self.original)


def merged(table: pd.DataFrame, step_hours: float, lengths: np.ndarray) -> Time:
    """Runs of consecutive original steps, each replaced by its mean."""
    steps = np.arange(len(lengths))
    position = np.repeat(steps, lengths)
    return Time(
        series=table.groupby(position).mean().set_axis(table.index[np.cumsum(lengths) - lengths]),
        duration=lengths * step_hours,
        chain=steps,
        previous=np.roll(steps, 1),
        original=table.index,
        position=position,
        share=np.full(len(table), HOURS_PER_YEAR / len(table)),
    )
