"""Plant that closes early, because `size.max` or a limit on sizes falls from one stage to the next.

Both are *ceilings*: Σ weight · size ≤ most. Plant closes only as far as a ceiling forces it to, so
a ceiling that does not bind changes nothing. Often the ceilings fix the *remainder* of each
vintage. Otherwise the remainders are decisions, and so is whether each ceiling binds:

    0 ≤ size before − remainder ≤ largest size · Σ binds, over the ceilings that cover the vintage
    Σ weight · remainder ≥ least · binds                                        binds ∈ {0, 1}

`least` is the ceiling itself, less what whole units cannot fill.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from hubfront.study.pathways.vintages import Vintage
from hubfront.study.schema.sizing import Size, in_whole_steps
from hubfront.study.schema.study import Study

# A sum of sizes within this share above a ceiling is rounding, and closes nothing.
_ROUNDING = 1e-9


class Ceiling(NamedTuple):
    """An upper limit on sizes: Σ weight · size ≤ ``most``."""

    weights: dict[str, float]
    most: float


@dataclass
class Closure:
    """What is left at the start of a stage, of the plant that stood before."""

    standing: list[Vintage]
    switches: list[str] = field(default_factory=list)
    """The names of the binary decisions, one for each ceiling that may bind."""
    rules: list[dict[str, float]] = field(default_factory=list)
    """The weights of constraints Σ weight · size ≥ 0, by vintage, remainder or switch."""


def ceilings(study: Study) -> dict[tuple[str, str], Ceiling]:
    """The maxima of sizes, and the limits on sizes that have no negative weight."""
    found = {
        ("size", name): Ceiling({name: 1}, asset.size.max)
        for name, asset in study.assets.items()
        if asset.size.max is not None
    }
    for name, limit in study.limits.items():
        if limit.sizes and limit.max is not None and min(limit.sizes.values()) >= 0:
            found["limit", name] = Ceiling({n: w for n, w in limit.sizes.items() if w}, limit.max)
    return found


def falling_ceilings(before: Study, now: Study) -> Iterator[Ceiling]:
    """The ceilings that leave some size less room than they did in the stage before."""
    earlier = ceilings(before)
    for key, (weights, most) in ceilings(now).items():
        if (old := earlier.get(key)) and any(
            most * old.weights.get(name, 0) < old.most * weight for name, weight in weights.items()
        ):
            yield Ceiling(weights, most)


def close(
    older: list[Vintage], year: int, before: Study, now: Study, ages: Callable[[str], bool]
) -> Closure:
    """The closure in ``year``. ``older`` is what would stand then if no ceiling had fallen."""
    exceeded = []
    for weights, most in falling_ceilings(before, now):
        given = sum(w * now.assets[n].size.existing for n, w in weights.items() if not ages(n))
        shares = {
            v.name: weights[v.asset] * v.size_share(year)
            for v in older
            if v.asset in weights and v.size.largest < math.inf
        }
        exceeded.append(Ceiling(shares, max(most - given, 0)))
    largest = {v.name: v.size.largest for v in older}
    exceeded = [ceiling for ceiling in exceeded if _is_exceeded(ceiling, largest)]
    room = {v.name: _room(v, exceeded) for v in older}
    left = {v.name: v for v in older if room[v.name] > 0}

    # A ceiling leaves a choice if it covers an undecided size, or several that together exceed it.
    reach = {name: largest[name] if v.size.can_grow else room[name] for name, v in left.items()}
    chosen = {
        name
        for ceiling in exceeded
        if _is_exceeded(ceiling, reach)
        for name in ceiling.weights
        if name in left
    }
    for name, vintage in left.items():
        if name in chosen:
            left[name] = replace(vintage, size=_range_of_remainder(vintage), since=year)
        elif room[name] < largest[name]:
            size = Size.model_construct(existing=room[name], max=room[name])
            left[name] = replace(vintage, size=size, since=year)
    closure = Closure(list(left.values()))
    covering: dict[str, list[str]] = {name: [] for name in left if name in chosen}
    for weights, most in (ceiling for ceiling in exceeded if chosen & {*ceiling.weights}):
        closure.switches.append(switch := f"ceiling {len(closure.switches)} binds in {year}")
        members = [(left[name], weight) for name, weight in weights.items() if name in left]
        filled = {vintage.name: weight for vintage, weight in members}
        closure.rules.append(filled | {switch: -_least_remaining(members, most)})
        for name in chosen & {*weights}:
            covering[name].append(switch)
    for name, switches in covering.items():
        remainder = left[name].name
        closure.rules.append({name: 1, remainder: -1})
        closure.rules.append({name: -1, remainder: 1} | dict.fromkeys(switches, largest[name]))
    return closure


def _is_exceeded(ceiling: Ceiling, sizes: dict[str, float]) -> bool:
    total = sum(weight * sizes.get(name, 0) for name, weight in ceiling.weights.items())
    return total > ceiling.most * (1 + _ROUNDING)


def _step(vintage: Vintage) -> float | None:
    """The unit size in which a vintage closes, or None if it may close by any amount."""
    if not vintage.is_existing:
        return vintage.size.step
    whole = Size.model_construct(existing=vintage.size.largest, step=vintage.spec.size.step)
    return whole.existing_step


def _smallest_class(vintage: Vintage) -> float:
    return min((curve.min_size for curve in getattr(vintage.spec, "part_load", [])), default=0)


def _room(vintage: Vintage, exceeded: list[Ceiling]) -> float:
    """The most that can remain of a vintage, if all others close."""
    limits = [most / weights[vintage.name] for weights, most in exceeded if vintage.name in weights]
    if (most := min(limits, default=math.inf)) >= vintage.size.largest:
        return vintage.size.largest
    most = in_whole_steps(most, _step(vintage))
    least = _range_of_remainder(vintage).min if vintage.size.can_grow else _smallest_class(vintage)
    return most if most >= least else 0


def _range_of_remainder(vintage: Vintage) -> Size:
    """The range of sizes that may remain of a vintage.

    A remainder may be below `size.min`, unless a part-load or cost curve holds only from there on.
    """
    spec, step, largest = vintage.spec, _step(vintage), vintage.size.largest
    least = _smallest_class(vintage)
    if any(curve.has_offsets for curve in getattr(spec, "part_load", [])):
        least = max(least, spec.size.min) or step or largest
    if spec.cost.scaling and spec.cost.fixed_om and not vintage.is_existing:
        least = max(least, spec.size.min)  # so that fixed O&M uses the investment's cost pieces
    return Size.model_construct(max=largest, min=min(least, largest), step=step)


def _least_remaining(members: list[tuple[Vintage, float]], most: float) -> float:
    """How much must remain under a ceiling that binds: any less, and another unit would fit."""
    steps = {weight * (vintage.size.step or 0) for vintage, weight in members}
    smallest = max(weight * vintage.size.min for vintage, weight in members)
    if len(steps) == 1 and smallest <= max(steps):
        return in_whole_steps(most, max(steps))
    return most - max(steps) - smallest
