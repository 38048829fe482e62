"""`Time`, the model's time structure, which hides the time method from the technologies."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from hubfront.study.schema.study import HOURS_PER_YEAR


@dataclass(frozen=True)
class Time:
    """Modelled *steps*, and the *chain* in which they follow each other.

    *Original steps* are those of the input series, before any aggregation. Flows have one value per
    modelled step. Storage levels have one per *position* of the chain, which may visit a step many
    times, and which closes into one or more cycles. Samples follow each other in every array, each
    with separate cycles.
    """

    series: pd.DataFrame
    """The modelled series: a row per step, indexed by a start time in UTC."""
    duration: np.ndarray
    """The length of each step in hours."""
    repeats: np.ndarray
    """For each step, the step whose on/off decisions it copies. Usually the step itself."""
    chain: np.ndarray
    """The step at each position."""
    previous: np.ndarray
    """The position before each position."""
    actual: pd.DataFrame
    """The original series: a row per original step, indexed by its start in UTC."""
    step_hours: float
    """The length of an original step."""
    position: np.ndarray
    """The position that stands for each original step."""
    share: np.ndarray
    """The hours per year that each original step stands for."""
    sample: np.ndarray
    """The sample of each original step."""
    is_full: bool
    """Whether this is the full time resolution, with nothing aggregated."""
    openings: np.ndarray | None = None
    """With `storage: superposed`, the first position of each real period."""
    repeated: tuple[str, ...] = ()
    """The technologies whose main flow follows ``repeats`` too."""
    period_hours: float | None = None
    """The length of a typical period. None unless one stands for several real periods."""

    def __len__(self) -> int:
        return len(self.duration)

    @cached_property
    def step(self) -> np.ndarray:
        """The modelled step that stands for each original step."""
        return self.chain[self.position]

    @cached_property
    def weight(self) -> np.ndarray:
        """The hours per year that each step stands for. They sum to 8760."""
        return np.bincount(self.step, self.share, len(self))

    @cached_property
    def visits(self) -> np.ndarray:
        """How often each position is passed in a year."""
        return np.bincount(self.position, self.share, len(self.chain)) / self.duration[self.chain]

    @cached_property
    def first_visit(self) -> np.ndarray:
        """The first position of each step."""
        return np.unique(self.chain, return_index=True)[1]

    @cached_property
    def years(self) -> sparse.csr_array:
        """A matrix of samples by steps: each step's hours per year, if that sample came true."""
        hours = HOURS_PER_YEAR / np.bincount(self.sample)[self.sample]
        return sparse.csr_array((hours, (self.sample, self.step)))

    def extreme(self, value: float | str, pick: np.ufunc) -> np.ndarray:
        """Per step, the extreme of a number or series over the original steps it stands for.

        ``pick`` is `np.maximum` or `np.minimum`.
        """
        if not isinstance(value, str):
            return np.full(len(self), float(value))
        original, picked = self.actual[str(value)].to_numpy(float), np.empty(len(self))
        picked[self.step] = original
        pick.at(picked, self.step, original)
        return picked

    def energy_near(self, power: np.ndarray, hours: float) -> np.ndarray:
        """Per position, the energy of ``power`` in the ``hours`` after the position's end.

        ``power`` has a value per step. Negative ``hours`` look back from the position's end.
        """
        firsts = np.flatnonzero(self.previous >= np.arange(len(self.chain)))
        parts = []
        for steps in np.split(self.chain, firsts[1:]):  # each cycle
            clock = np.append(0, self.duration[steps].cumsum())
            total = np.append(0, (power * self.duration)[steps].cumsum())
            rounds, then = np.divmod(clock[1:] + hours, clock[-1])
            parts.append(abs(rounds * total[-1] + np.interp(then, clock, total) - total[1:]))
        return np.concatenate(parts)

    def with_scaled_series(self, scaled: Mapping[str, tuple[str, float]]) -> "Time":
        """A copy with added series. ``scaled`` maps each new name to a series and a factor."""

        def wider(table: pd.DataFrame) -> pd.DataFrame:
            return table.assign(**{n: table[base] * factor for n, (base, factor) in scaled.items()})

        return (
            replace(self, series=wider(self.series), actual=wider(self.actual)) if scaled else self
        )

    def within(self, hours: float) -> sparse.csr_array:
        """A 0/1 matrix whose row marks a position and all that began under ``hours`` before."""
        here = np.arange(len(self.chain))
        there, ago, pairs = here, np.zeros(len(here)), []
        while len(here):
            pairs.append((here, there))
            there = self.previous[there]
            ago = ago + self.duration[self.chain[there]]
            more = (ago < hours - 1e-9) & (there != here)  # at most once round a cycle
            here, there, ago = here[more], there[more], ago[more]
        rows, columns = np.concatenate(pairs, axis=1)
        return sparse.csr_array((np.ones(len(rows)), (rows, columns)))


def merge_steps(table: pd.DataFrame, step_hours: float, lengths: np.ndarray) -> Time:
    """The `Time` whose steps are means over runs of ``lengths`` consecutive original steps."""
    steps = np.arange(len(lengths))
    position = np.repeat(steps, lengths)
    return Time(
        series=table.groupby(position).mean().set_axis(table.index[np.cumsum(lengths) - lengths]),
        duration=lengths * step_hours,
        repeats=steps,
        chain=steps,
        previous=np.roll(steps, 1),
        actual=table,
        step_hours=step_hours,
        position=position,
        share=np.full(len(table), HOURS_PER_YEAR / len(table)),
        sample=np.zeros(len(table), dtype=int),
        is_full=len(lengths) == len(table),
    )


def join_samples(times: Sequence[Time], weights: Sequence[float]) -> Time:
    """One `Time` for all samples. Their stamps are shifted by whole horizons, to stay distinct."""
    first = times[0]
    horizon = pd.Timedelta(hours=len(first.actual) * first.step_hours).round("s")
    steps = np.cumsum([0, *map(len, times)])
    positions = np.cumsum([0, *(len(time.chain) for time in times)])

    def joined(field: str, offsets: np.ndarray) -> np.ndarray:
        return np.concatenate([getattr(t, field) + offsets[i] for i, t in enumerate(times)])

    return Time(
        series=pd.concat(
            t.series.set_axis(t.series.index + i * horizon) for i, t in enumerate(times)
        ),
        duration=np.concatenate([time.duration for time in times]),
        repeats=joined("repeats", steps),
        chain=joined("chain", steps),
        previous=joined("previous", positions),
        actual=pd.concat(time.actual for time in times),
        step_hours=first.step_hours,
        position=joined("position", positions),
        share=np.concatenate([first.share * weight / sum(weights) for weight in weights]),
        sample=joined("sample", np.arange(len(times))),
        is_full=all(time.is_full for time in times),
        openings=None if first.openings is None else joined("openings", positions),
        repeated=first.repeated,
        period_hours=next((time.period_hours for time in times if time.period_hours), None),
    )
