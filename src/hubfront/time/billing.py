"""Billing periods: the months and years of the local clock."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from hubfront.study.schema.study import HOURS_PER_YEAR
from hubfront.time.steps import Time


@dataclass(frozen=True)
class Periods:
    """The billing months or years of the horizon, in order, one sample after another."""

    of: np.ndarray
    """The period of each original step."""
    times: np.ndarray
    """How often each period occurs per year. The sum is 12 for months, and 1 for years."""
    month: np.ndarray
    """The calendar month in which each period starts, from 1 to 12."""
    year: np.ndarray
    """The index of each period's billing year, counted through all samples."""
    sample: np.ndarray
    """The sample of each period."""
    is_whole: bool
    """Whether the horizon is whole years. If not, a month stands for its share of the horizon."""

    def __len__(self) -> int:
        return len(self.times)

    def years(self) -> "Periods":
        """The billing years that these months make up."""
        first = np.unique(self.year, return_index=True)[1]
        times, numbers = np.bincount(self.year, self.times) / 12, np.arange(len(first))
        labels = self.month[first], numbers, self.sample[first]
        return Periods(self.year[self.of], times, *labels, self.is_whole)

    def hours(self, time: Time, rate: np.ndarray | float = 1) -> sparse.csr_array:
        """A matrix of periods by steps: each step's hours in one occurrence of the period.

        The hours are weighted by ``rate``, which is a number or has a value per original step.
        """
        values = rate * time.share / self.times[self.of]
        return sparse.csr_array((values, (self.of, time.step)), (len(self), len(time)))


def months(time: Time, timezone: str) -> Periods:
    """The billing months of the horizon, on the clock of ``timezone``."""
    count = int((time.sample == 0).sum())
    local, days = time.actual.index[:count].tz_convert(timezone), count * time.step_hours / 24
    number = (12 * (local.year - local.year[0]) + local.month - local.month[0]).to_numpy()
    years = max(round(days / 365.25), 1)
    longest = 365 * years + (years + 3) // 4
    is_whole = 365 * years <= round(days, 6) <= longest
    if round(days, 6) <= longest:  # a year from 15 March has one March, also if it ends early
        number = number % (12 * years)
    _, first, of = np.unique(number, return_index=True, return_inverse=True)
    times = np.full(len(first), 1 / years) if is_whole else 12 * np.bincount(of) / count
    year = np.minimum(np.arange(len(first)) // 12, years - 1)

    samples = np.arange(time.sample.max() + 1)
    weights = np.bincount(time.sample, time.share) / HOURS_PER_YEAR
    return Periods(
        of=(of + len(first) * samples[:, None]).ravel(),
        times=np.outer(weights, times).ravel(),
        month=np.tile(local.month[first], len(samples)),
        year=(year + (year.max() + 1) * samples[:, None]).ravel(),
        sample=samples.repeat(len(first)),
        is_whole=is_whole,
    )
