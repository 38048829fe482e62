"""On/off decisions and ramps, for a unit whose size may be a decision too (Terlouw Eqs. 23-30).

Everything is stated in the size that is online, which is size · on, or step · units on:

    min_load · online ≤ load ≤ availability · online
    online − online before = started − stopped
    Σ started, over the last min_up_hours ≤ online
    Σ stopped, over the last min_down_hours ≤ size − online
    load − load before ≤ ramp · size + max(0, min_load − ramp) · started,   and likewise down

No big-M enters these, so their relaxation is as tight as that of a unit of known size.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from hubfront.model.builder import PATTERN, STEP, TRANSITION, Builder, distinct_rows
from hubfront.model.ledger import Entry, Expression
from hubfront.solve.problem import Switching
from hubfront.study.schema.blocks import Commitment
from hubfront.study.schema.technologies import Switchable


@dataclass(frozen=True)
class OnOffStatus:
    """Per step: the size that is online, and the number of units on."""

    online: Expression
    on: Expression
    unit: Expression
    """The size of one unit."""


def add_commitment(
    builder: Builder, name: str, spec: Switchable, load: Expression
) -> OnOffStatus | None:
    """Apply the on/off and ramp rules to ``load``. Returns the status, if the unit switches."""
    rules, status, changes = spec.commitment or Commitment(), None, None
    if spec.switches:
        status = _add_status(builder, name, spec)
        builder.states[name, "online"], builder.states[name, "on"] = status.online, status.on
        builder.require(
            f"{name} top load", load - status.online * builder.per_step(spec.availability) <= 0
        )
        floor = rules.min_load * status.online
        builder.require(f"{name} least load", load - floor >= 0)
        if rules.min_load:
            builder.semicontinuous.append((load, floor, rules.min_load * status.unit))
        timed = max(rules.min_up_hours, rules.min_down_hours) > builder.time.duration.min()
        if timed or rules.start_cost or rules.ramp_per_hour:
            changes = _starts_and_stops(builder, name, rules, status.online)
    if rules.ramp_per_hour:
        min_load = max([rules.min_load, *(c.min_load for c in getattr(spec, "part_load", []))])
        _limit_ramps(builder, name, rules.ramp_per_hour, min_load, load, changes)
    if spec.switches:
        _mark_for_relaxation(builder, name, spec)
    return status


def _mark_for_relaxation(builder: Builder, name: str, spec: Switchable) -> None:
    """Mark each on/off variable: 1 if a relaxation must keep it, and 2 if it can do without.

    A variable is kept where being on, or starting, yields or costs something by itself.
    """
    curves, starts = getattr(spec, "part_load", []), spec.commitment and spec.commitment.start_cost
    online = starts or curves or getattr(spec, "must_take", False)
    has_known_units = spec.size.step or not spec.size.can_grow
    on = (online and has_known_units) or any(curve.has_offsets for curve in curves)
    # Slow ramps are stated in the starts and stops.
    starts = starts or (online and spec.commitment and spec.commitment.ramp_per_hour)
    for part, kept in {"on": on, "online": online, "started": starts, "stopped": starts}.items():
        if f"{name} {part}" in builder.model.variables:
            builder.switching[f"{name} {part}"] = Switching.KEPT if kept else Switching.DROPPED


def _add_status(builder: Builder, name: str, spec: Switchable) -> OnOffStatus:
    """Add the on/off variables, and tie the online size to them."""
    size, largest, step = builder.sizes[name], builder.study.largest(name), spec.size.step
    patterns, of_step = np.unique(builder.time.repeats, return_inverse=True)
    index = builder.index(PATTERN, len(patterns))
    on = builder.new(f"{name} on", index, upper=largest / step + 1e-9 if step else 1, integer=True)
    if step or not spec.size.can_grow:
        online = (step or spec.size.existing) * on
    else:  # the product size · on, exactly (Terlouw Eqs. 24-25)
        online = builder.new(f"{name} online", index)
        builder.require(f"{name} off", online - largest * on <= 0)
        builder.require(f"{name} all on", online - size - largest * on >= -largest)
        builder.require(f"{name} exists", online - (spec.size.existing or spec.size.min) * on >= 0)
    builder.require(f"{name} online limit", online - size <= 0)
    unit = builder.constant(builder.per_step(step)) if step else size * builder.per_step(1)
    return OnOffStatus(builder.take(online, of_step, STEP), builder.take(on, of_step, STEP), unit)


def _transitions(builder: Builder) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The later and the earlier step of each transition, and the transition at each position."""
    time = builder.time
    pairs = np.column_stack([time.chain, time.chain[time.previous]])
    distinct, at = np.unique(pairs, axis=0, return_inverse=True)
    return distinct[:, 0], distinct[:, 1], at


def _change(builder: Builder, values: Expression) -> Expression:
    """In each transition, the value of the later step less that of the earlier one."""
    now, before, _ = _transitions(builder)
    return builder.take(values, now, TRANSITION) - builder.take(values, before, TRANSITION)


def _starts_and_stops(
    builder: Builder, name: str, rules: Commitment, online: Expression
) -> tuple[Expression, Expression]:
    """The size started and stopped in each transition, with minimum times and start costs."""
    time, (now, _, at) = builder.time, _transitions(builder)
    index = builder.index(TRANSITION, len(now))
    started, stopped = builder.new(f"{name} started", index), builder.new(f"{name} stopped", index)
    builder.require(f"{name} switching", _change(builder, online) - started + stopped == 0)
    pair_at = sparse.csr_array((np.ones(len(at)), (np.arange(len(at)), at)))
    for label, hours, switched, room in (
        ("up", rules.min_up_hours, started, online),
        ("down", rules.min_down_hours, stopped, builder.sizes[name] - online),
    ):
        recent = time.within(hours) @ pair_at
        # Typical days recur, so equal histories do too. Each needs only one constraint.
        rows = distinct_rows(sparse.hstack([recent, pair_at], format="csr"))
        lately = builder.sums(switched, recent[rows], "history")
        builder.require(
            f"{name} {label} time", lately - builder.take(room, time.chain[rows], "history") <= 0
        )
    if rules.start_cost:
        per_year = np.bincount(at, time.visits)
        builder.ledger.post(Entry("cost", name, "starts"), started, per_year, rules.start_cost)
    return started, stopped


def _limit_ramps(
    builder: Builder,
    name: str,
    per_hour: float,
    min_load: float,
    load: Expression,
    changes: tuple[Expression, Expression] | None,
) -> None:
    now, before, _ = _transitions(builder)
    duration = builder.time.duration
    ramp = builder.along(TRANSITION, per_hour * (duration[now] + duration[before]) / 2)
    for side, (label, sign) in enumerate((("up", +1), ("down", -1))):
        room = builder.sizes[name] * ramp
        if changes:  # however slow the ramp, a unit can get from off to its minimum load
            room = room + changes[side] * (min_load - ramp).clip(min=0)
        builder.require(f"{name} ramp {label}", sign * _change(builder, load) - room <= 0)
