"""The level of a store along the chain of time.

    level = retention · level before + gain            low ≤ level ≤ high

Held per period (Kotzur et al. 2018), a level is the period's opening level, decayed, plus the
swing within its typical period. That needs far fewer variables, and the limits stay exact:

    decay · floor + swing ≥ low,   decay · ceiling + swing ≤ high,   floor ≤ opening ≤ ceiling
"""

from typing import NamedTuple

import numpy as np

from hubfront.model.builder import PERIOD, POSITION, STEP, TYPICAL, Builder
from hubfront.model.ledger import Expression
from hubfront.study.schema.technologies import Storage
from hubfront.time.steps import Time


class LevelLimits(NamedTuple):
    """The shares of the size between which a level lies at the end of each step."""

    low: np.ndarray
    high: np.ndarray


def level_limits(time: Time, spec: Storage) -> LevelLimits:
    """A store's limits per step: the strictest of the original steps that the step stands for.

    A mean would let a store miss a level that is asked for only briefly. Where the strictest
    limits cross, the minimum level wins.
    """
    low, high = time.extreme(spec.min_level, np.maximum), time.extreme(spec.max_level, np.minimum)
    return LevelLimits(low, np.maximum(low, high))


def follow_level(
    builder: Builder,
    name: str,
    gain: Expression,
    retention: np.ndarray,
    low: Expression,
    high: Expression,
) -> Expression:
    """The level at the end of each position, for a gain, a retention and limits per step."""
    time = builder.time
    if time.openings is not None:
        return _per_period(builder, name, gain, retention, low, high, time.openings)
    level = builder.new(f"{name} level", builder.index(POSITION, len(time.chain)))
    kept = builder.take(level, time.previous, POSITION) * builder.along(
        POSITION, retention[time.chain]
    )
    builder.require(f"{name} balance", level - kept - builder.take(gain, time.chain, POSITION) == 0)
    builder.require(f"{name} lowest level", level - builder.take(low, time.chain, POSITION) >= 0)
    builder.require(f"{name} highest level", level - builder.take(high, time.chain, POSITION) <= 0)
    return level


def _per_period(
    builder: Builder,
    name: str,
    gain: Expression,
    retention: np.ndarray,
    low: Expression,
    high: Expression,
    openings: np.ndarray,
) -> Expression:
    """The level at the end of each position, as a decayed opening level plus a swing."""
    time, steps = builder.time, np.arange(len(builder.time))
    period = np.searchsorted(openings, np.arange(len(time.chain)), side="right") - 1
    firsts = np.unique(time.chain[openings])
    typical = np.searchsorted(firsts, steps, side="right") - 1
    decay = np.concatenate([np.cumprod(part) for part in np.split(retention, firsts[1:])])

    swing = builder.new(f"{name} swing", builder.snapshots, lower=-np.inf)
    carried = builder.along(STEP, np.where(np.isin(steps, firsts), 0, retention))
    builder.require(
        f"{name} balance", swing - builder.take(swing, steps - 1, STEP) * carried - gain == 0
    )

    opening = builder.new(f"{name} opening", builder.index(PERIOD, len(openings)))
    decayed = builder.take(opening, period, POSITION) * builder.along(POSITION, decay[time.chain])
    level = decayed + builder.take(swing, time.chain, POSITION)
    builder.require(
        f"{name} link", opening - builder.take(level, time.previous[openings], PERIOD) == 0
    )

    for label, limit, sign in (("floor", low, -1), ("ceiling", high, +1)):
        edge = builder.new(f"{name} {label}", builder.index(TYPICAL, len(firsts)))
        reached = builder.take(edge, typical, STEP) * builder.along(STEP, decay) + swing
        period_edge = builder.take(edge, typical[time.chain[openings]], PERIOD)
        builder.require(f"{name} {label} of swing", sign * (reached - limit) <= 0)
        builder.require(f"{name} {label} of opening", sign * (opening - period_edge) <= 0)
    return level
