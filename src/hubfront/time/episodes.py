"""The stretches of original steps in which an outage is tried."""

from dataclasses import dataclass

import numpy as np

from hubfront.errors import InputError
from hubfront.study.schema.outages import Outage
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Demand
from hubfront.time.billing import months
from hubfront.time.days import mean_power
from hubfront.time.steps import Time

# In all episodes of an outage: the most unless more are asked for, and the most at all.
_USUAL_STEPS, _MOST_STEPS = 110_000, 1_000_000


@dataclass(frozen=True)
class Episodes:
    """One for each duration and start. Their steps follow each other in every array."""

    original: np.ndarray
    hours: np.ndarray
    """The length of each step. The episode's end cuts one short, and `survive_hours` one in two."""
    elapsed: np.ndarray
    """The hours before each step, within its episode."""
    episode: np.ndarray
    duration: np.ndarray
    """For each episode, the place of its duration in the outage's."""

    @property
    def starts(self) -> np.ndarray:
        return self.original[self.elapsed == 0]


def episodes(time: Time, study: Study, name: str) -> Episodes:
    outage, step = study.outages[name], time.step_hours
    starts = _starts(time, study, name)
    edges = [_edges(duration, step, outage.survive_hours) for duration in outage.durations]
    lengths = np.repeat([len(times) - 1 for times in edges], len(starts))
    if lengths.sum() > _MOST_STEPS:
        message = (
            f"makes {lengths.sum():,} steps from {len(starts):,} starts, and the limit is "
            f"{_MOST_STEPS:,}. List fewer starts, write `peaks`, or shorten the outage."
        )
        raise InputError(message, ("outages", name, "starts"))
    episode = np.repeat(np.arange(len(lengths)), lengths)
    elapsed = np.concatenate([np.tile(times[:-1], len(starts)) for times in edges])
    return Episodes(
        original=later(time, starts[episode % len(starts)], (elapsed / step + 1e-9).astype(int)),
        hours=np.concatenate([np.tile(np.diff(times), len(starts)) for times in edges]),
        elapsed=elapsed,
        episode=episode,
        duration=np.arange(len(lengths)) // len(starts),
    )


def later(time: Time, original: np.ndarray, steps: np.ndarray | int) -> np.ndarray:
    """Round the end of each sample."""
    count = len(time.sample) // (time.sample[-1] + 1)
    return original // count * count + (original + steps) % count


def each_hour(time: Time) -> np.ndarray:
    """The original steps in which an hour begins."""
    return _at(time, np.arange(np.ceil((time.sample == 0).sum() * time.step_hours - 1e-9)))


def actual(time: Time, value: float | str) -> np.ndarray:
    """A number or series of the study, per original step."""
    given = time.actual[str(value)].to_numpy() if isinstance(value, str) else value
    return np.broadcast_to(given, len(time.actual)).astype(float)


def critical_loads(time: Time, study: Study, outage: Outage) -> dict[str, np.ndarray]:
    """Per original step and unit of size. A flexible demand counts with its mean."""
    loads = {}
    for name, share in study.critical(outage).items():
        tech = study.technologies[name]
        assert isinstance(tech, Demand)
        power = actual(time, tech.profile or 0).clip(min=0)
        if tech.flexible:
            power = mean_power(time, tech.flexible, study.time.timezone)
        loads[name] = actual(time, share) * power
    return loads


def _edges(duration: float, step: float, required: float) -> np.ndarray:
    """The hours at which an episode's steps begin, and its end."""
    edges = np.append(step * np.arange(max(np.ceil(duration / step - 1e-9), 1)), duration)
    is_within_step = required < duration and abs(edges - required).min() > 1e-9
    return np.sort(np.append(edges, required)) if is_within_step else edges


def _units(study: Study, name: str) -> float:
    """How many units of a demand there are, as far as is known before the design."""
    if name not in study.assets:
        return 1
    largest = study.largest(name)
    return largest if largest < np.inf else study.assets[name].size.existing or 1


def _at(time: Time, hours: np.ndarray) -> np.ndarray:
    own = np.unique((hours / time.step_hours + 1e-9).astype(int))
    return (own + np.flatnonzero(np.diff(time.sample, prepend=-1))[:, None]).ravel()


def _starts(time: Time, study: Study, name: str) -> np.ndarray:
    outage, horizon = study.outages[name], (time.sample == 0).sum() * time.step_hours
    steps = len(each_hour(time)) * sum(outage.durations) / time.step_hours
    is_short = outage.starts == "auto" and outage.survive_hours and steps <= _USUAL_STEPS
    if outage.starts == "all" or is_short:
        return each_hour(time)
    if isinstance(outage.starts, list):
        if max(outage.starts) - 1 >= horizon:
            message = f"has hour {max(outage.starts)}, but the horizon ends with hour {horizon:g}."
            raise InputError(message, ("outages", name, "starts"))
        return _at(time, np.array(outage.starts) - 1)
    loads = critical_loads(time, study, outage)
    load = sum((_units(study, demand) * power for demand, power in loads.items()), actual(time, 0))
    every, longest = np.arange(len(load)), max(outage.durations, default=1)
    ahead = sum(load[later(time, every, n)] for n in range(int(np.ceil(longest / time.step_hours))))
    month = months(time, study.time.timezone).of
    order = np.lexsort((-np.round(ahead / (np.max(ahead) or 1), 9), month))
    return order[np.unique(month[order], return_index=True)[1]]
