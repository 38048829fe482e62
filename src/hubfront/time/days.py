"""The days over which a flexible demand or a daily limit is summed, under any time method."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from hubfront.series.clock.local_days import LocalDays, local_days
from hubfront.study.schema.blocks import Flexible
from hubfront.time.steps import Time


@dataclass(frozen=True)
class Days:
    """Matrices that sum by day. Days that the modelled steps cannot separate share a row."""

    hours: sparse.csr_array
    """The hours that each modelled step contributes to each row."""
    parts: sparse.csr_array
    """The fraction of a day that each original step contributes to each row."""
    local: LocalDays

    def total(self, per_day: np.ndarray | float) -> np.ndarray:
        """Each row's total of a daily amount, given as a number or per original step."""
        return self.parts @ np.broadcast_to(per_day, len(self.local.day))


def days_of(time: Time, timezone: str, day_starts: float | None = None) -> Days:
    """The days that begin at the local hour ``day_starts``, by default the horizon's first.

    Days that share a modelled step are summed, and days with the same typical day are averaged.
    """
    local = _local_days_of_samples(time, timezone, day_starts)
    visit = np.cumsum(np.diff(time.position, prepend=-1) != 0)
    row = _merge_rows(local.day, visit)
    weight = np.ones(len(row))
    if time.period_hours:
        pooled = _merge_rows(row, _typical_day(time, row)[row])
        members = np.bincount(pooled[np.unique(row, return_index=True)[1]])
        row, weight = pooled, 1 / members[pooled]
    return Days(
        hours=sparse.csr_array((weight * time.step_hours, (row, time.step))),
        parts=sparse.csr_array((weight * local.part, (row, np.arange(len(row))))),
        local=local,
    )


def days_of_demand(time: Time, flexible: Flexible, timezone: str) -> Days:
    """The days within which a flexible demand must get its daily energy.

    With one-day typical periods and a daily energy that is a series, days start at midnight. A
    typical morning follows evenings of every kind, so it cannot finish what each has begun.
    """
    by_date = time.period_hours == 24 and isinstance(flexible.daily_energy, str)
    return days_of(time, timezone, 0 if by_date else flexible.first_hour)


def mean_power(time: Time, flexible: Flexible, timezone: str) -> np.ndarray:
    """A flexible demand's daily energy divided by 24 h, per original step and unit of size."""
    if not isinstance(energy := flexible.daily_energy, str):
        return np.full(len(time.actual), energy / 24)
    noon = _local_days_of_samples(time, timezone, flexible.first_hour).noon
    return time.actual[str(energy)].to_numpy()[noon] / 24


def _local_days_of_samples(time: Time, timezone: str, day_starts: float | None) -> LocalDays:
    """The local days of one horizon, repeated for each sample and numbered through."""
    count = int((time.sample == 0).sum())
    starts, samples = time.actual.index[:count], len(time.sample) // count
    one = local_days(starts, time.step_hours, timezone, day_starts, time.duration.max())
    return LocalDays(
        day=np.tile(one.day, samples) + time.sample * (one.day.max() + 1),
        part=np.tile(one.part, samples),
        noon=np.tile(one.noon, samples) + time.sample * count,
    )


def _merge_rows(rows: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """The row of each original step, after merging all rows that share a key."""
    incidence = sparse.csr_array((np.ones(len(rows)), (rows, keys)))
    labels = connected_components(incidence @ incidence.T, directed=False)[1]
    return np.unique(labels[rows], return_inverse=True)[1]


def _typical_day(time: Time, row: np.ndarray) -> np.ndarray:
    """For each row, the first step of the typical day in which the row mostly lies."""
    per_day, counts = max(round(24 / time.step_hours), 1), np.bincount(row)
    middle = np.argsort(row, kind="stable")[counts.cumsum() - counts + (counts - 1) // 2]
    elapsed = middle - np.searchsorted(time.sample, time.sample[middle])
    return time.step[middle - elapsed % per_day]
