"""Check on/off decisions, minimum up and down times, and ramps."""

from typing import NamedTuple

import numpy as np

from hubfront.assess.audit.case import INTEGRALITY, Case, Rules, Violations
from hubfront.assess.audit.spans import trailing_sum
from hubfront.study.schema.technologies import Switchable


class StartsAndStops(NamedTuple):
    """The size started and stopped at each position, inferred since a design holds no starts."""

    started: np.ndarray
    """The least that explains the online size and the ramps. More would only tighten the rules."""
    stopped: np.ndarray
    spare: np.ndarray
    """The further size that could stop and start at once, leaving the online size unchanged."""


def violations(case: Case) -> Violations:
    for name, tech in case.each(Switchable):
        if tech.switches:
            yield from _status(case, name, tech)
        if tech.commitment:
            yield from _sequence(case, name, tech)


def _status(case: Case, name: str, tech: Switchable) -> Violations:
    """Check that whole units switch, and that the load is within the range of those that are on."""
    size, on, online = case.design.sizes[name], case.design.states[name, "on"], case.online(name)
    rules, load = case.per_step(name), case.flow(name)
    sizes = Rules(name, case.study.size_unit(name), case.online_noise(name), rules.place)
    counts = Rules(name, "units", INTEGRALITY, rules.place)
    whole = on.round().clip(0, None if tech.size.step else 1)
    yield from counts.equal("the switching of whole units", on, whole)
    yield from counts.equal("the repetition of on/off decisions", on, on[case.time.repeats])
    yield from sizes.equal(
        "the link of online size to on", online, (tech.size.step or size) * whole
    )
    yield from sizes.at_most("the limit of online size to size", online, size)
    running = (tech.size.step or size) * whole
    yield from rules.at_most("its online size", load, case.value(tech.availability) * running)
    if tech.commitment:
        yield from rules.at_most("its minimum load", tech.commitment.min_load * running, load)


def _step_tolerance(case: Case, name: str, tech: Switchable) -> float:
    """The tolerance on a difference between two steps, each of which has its noise."""
    return 2 * (case.noise(name) + case.online_noise(name) * tech.switches)


def _ramps(case: Case, name: str, tech: Switchable) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Per position: the rise in load, the ramp limit, and its widening per size switched."""
    time, commitment = case.time, tech.commitment
    load, hours = case.flow(name)[time.chain], time.duration[time.chain]
    rise = load - load[time.previous]
    if commitment is None or commitment.ramp_per_hour is None:
        return rise, np.full(len(rise), np.inf), np.zeros(len(rise))
    ramp = commitment.ramp_per_hour * (hours + hours[time.previous]) / 2
    least = max(block.min_load for block in [commitment, *getattr(tech, "part_load", [])])
    return rise, ramp * case.design.sizes[name], np.maximum(0, least - ramp)


def switching(case: Case, name: str, tech: Switchable) -> StartsAndStops:
    """The fewest starts and stops that are consistent with a technology's operation."""
    online = case.online(name)[case.time.chain]
    change = online - online[case.time.previous]
    started, stopped = np.maximum(change, 0), np.maximum(-change, 0)
    # Swapping units needs one that stays on and one that stays off, so a single unit has no room.
    room = np.minimum(online - started, case.design.sizes[name] - online - stopped).clip(0)

    rise, ramp, widening = _ramps(case, name, tech)
    unexplained = abs(rise) - ramp - widening * np.where(rise > 0, started, stopped)
    # Noise is taken off first, or a small widening would blow it up into a swap.
    unexplained = (unexplained - _step_tolerance(case, name, tech) / 2).clip(0)
    swapped = np.divide(unexplained, widening, out=np.zeros(len(rise)), where=widening > 0)
    swapped = np.minimum(swapped, room)
    return StartsAndStops(started + swapped, stopped + swapped, room - swapped)


def _sequence(case: Case, name: str, tech: Switchable) -> Violations:
    """Check the rules that link steps: ramps, and minimum up and down times."""
    time, unit, tolerance = case.time, case.study.units.power, _step_tolerance(case, name, tech)
    started, stopped, _ = switching(case, name, tech)
    rise, ramp, widening = _ramps(case, name, tech)
    rules = case.per_position(name, unit, tolerance)
    yield from rules.at_most("its ramp up", rise, ramp + widening * started)
    yield from rules.at_most("its ramp down", -rise, ramp + widening * stopped)

    if tech.switches and tech.commitment:
        online = case.online(name)[time.chain]
        offline = case.design.sizes[name] - online
        for rule, hours, switched, held in (
            ("its minimum up time", tech.commitment.min_up_hours, started, online),
            ("its minimum down time", tech.commitment.min_down_hours, stopped, offline),
        ):
            terms = trailing_sum(time, np.ones(len(online)), hours)
            rules = case.per_position(name, unit, tolerance * terms)
            yield from rules.at_most(rule, trailing_sum(time, switched, hours), held)
