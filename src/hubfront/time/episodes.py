"""Outage episodes: the runs of original steps over which an outage is simulated."""

from dataclasses import dataclass

import numpy as np

from hubfront.errors import InputError
from hubfront.study.schema.outages import Outage
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Demand
from hubfront.time.billing import months
from hubfront.time.days import mean_power
from hubfront.time.steps import Time

# `starts: auto` tries every hour only if the outage's episodes then have at most this many steps.
_MAX_AUTO_STEPS = 110_000
# Upper limit on the steps in all episodes of one outage.
_MAX_STEPS = 1_000_000


@dataclass(frozen=True)
class Episodes:
    """An outage's episodes, one per duration and start, with their steps laid end to end."""

    original: np.ndarray
    """The original step in which each step lies."""
    hours: np.ndarray
    """The length of each step. A step is cut at the episode's end, and split at `survive_hours`."""
    elapsed: np.ndarray
    """The hours before each step, within its episode."""
    episode: np.ndarray
    """The episode of each step."""
    duration: np.ndarray
    """For each episode, the index of its duration in the outage's `durations`."""

    @property
    def starts(self) -> np.ndarray:
        """The original step in which each episode starts."""
        return self.original[self.elapsed == 0]


def episodes(time: Time, study: Study, name: str) -> Episodes:
    """The episodes of the outage ``name``."""
    outage, step = study.outages[name], time.step_hours
    starts = _starts(time, study, name)
    edges = [_edges(duration, step, outage.survive_hours) for duration in outage.durations]
    lengths = np.repeat([len(times) - 1 for times in edges], len(starts))
    if lengths.sum() > _MAX_STEPS:
        message = (
            f"makes {lengths.sum():,} steps from {len(starts):,} starts, and the limit is "
            f"{_MAX_STEPS:,}. List fewer starts, write `peaks`, or shorten the outage."
        )
        raise InputError(message, ("outages", name, "starts"))
    episode = np.repeat(np.arange(len(lengths)), lengths)
    elapsed = np.concatenate([np.tile(times[:-1], len(starts)) for times in edges])
    return Episodes(
        original=step_after(
            time, starts[episode % len(starts)], (elapsed / step + 1e-9).astype(int)
        ),
        hours=np.concatenate([np.tile(np.diff(times), len(starts)) for times in edges]),
        elapsed=elapsed,
        episode=episode,
        duration=np.arange(len(lengths)) // len(starts),
    )


def step_after(time: Time, original: np.ndarray, steps: np.ndarray | int) -> np.ndarray:
    """The original step that comes ``steps`` after ``original``, wrapping round in its sample."""
    count = len(time.sample) // (time.sample[-1] + 1)
    return original // count * count + (original + steps) % count


def each_hour(time: Time) -> np.ndarray:
    """The original steps in which an hour begins."""
    return _steps_at(time, np.arange(np.ceil((time.sample == 0).sum() * time.step_hours - 1e-9)))


def actual(time: Time, value: float | str) -> np.ndarray:
    """The value of a number or a named series at each original step."""
    given = time.actual[str(value)].to_numpy() if isinstance(value, str) else value
    return np.broadcast_to(given, len(time.actual)).astype(float)


def critical_loads(time: Time, study: Study, outage: Outage) -> dict[str, np.ndarray]:
    """Each demand's critical load, per original step and unit of size.

    A flexible demand counts with its mean power over the day.
    """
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
    """The hours at which an episode's steps begin, and its end. ``required`` splits a step."""
    edges = np.append(step * np.arange(max(np.ceil(duration / step - 1e-9), 1)), duration)
    is_within_step = required < duration and abs(edges - required).min() > 1e-9
    return np.sort(np.append(edges, required)) if is_within_step else edges


def _assumed_size(study: Study, name: str) -> float:
    """A demand's size before the design: its largest if finite, or else its existing size or 1."""
    if name not in study.assets:
        return 1
    largest = study.largest(name)
    return largest if largest < np.inf else study.assets[name].size.existing or 1


def _steps_at(time: Time, hours: np.ndarray) -> np.ndarray:
    """The original steps that contain ``hours``, counted from the start of each sample."""
    steps = np.unique((hours / time.step_hours + 1e-9).astype(int))
    return (steps + np.flatnonzero(np.diff(time.sample, prepend=-1))[:, None]).ravel()


def _starts(time: Time, study: Study, name: str) -> np.ndarray:
    """The original steps in which the outage starts: each hour, as listed, or monthly peaks.

    A month's peak is the start with the most critical energy over the longest duration.
    """
    outage, horizon = study.outages[name], (time.sample == 0).sum() * time.step_hours
    steps = len(each_hour(time)) * sum(outage.durations) / time.step_hours
    is_short = outage.starts == "auto" and outage.survive_hours and steps <= _MAX_AUTO_STEPS
    if outage.starts == "all" or is_short:
        return each_hour(time)
    if isinstance(outage.starts, list):
        if max(outage.starts) - 1 >= horizon:
            message = f"has hour {max(outage.starts)}, but the horizon ends with hour {horizon:g}."
            raise InputError(message, ("outages", name, "starts"))
        return _steps_at(time, np.array(outage.starts) - 1)
    loads = critical_loads(time, study, outage)
    load = sum(
        (_assumed_size(study, demand) * power for demand, power in loads.items()), actual(time, 0)
    )
    every, longest = np.arange(len(load)), max(outage.durations, default=1)
    ahead = sum(
        load[step_after(time, every, n)] for n in range(int(np.ceil(longest / time.step_hours)))
    )
    month = months(time, study.time.timezone).of
    order = np.lexsort((-np.round(ahead / (np.max(ahead) or 1), 9), month))
    return order[np.unique(month[order], return_index=True)[1]]
