"""What can run out in an outage: the markets' stocks and the stores."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from hubfront.assess.audit.case import Case
from hubfront.assess.audit.noise import Bus
from hubfront.model.retention import gain_hours
from hubfront.study.pathways.splitting import share_of
from hubfront.study.schema.outages import Outage
from hubfront.study.schema.technologies import Market, Storage
from hubfront.time.episodes import step_after
from hubfront.time.steps import Time


@dataclass(frozen=True)
class Reservoir:
    """A market's stock or a store. Every array has a value for each original step."""

    bus: Bus
    is_stock: bool
    start: np.ndarray
    """The energy held if the outage starts in that step."""
    capacity: np.ndarray
    """The most energy that it can hold."""
    power: np.ndarray
    """The highest power of drawing or filling, which may be infinite."""
    inflow: np.ndarray
    """The energy that arrives by itself in a tick, the simulation's time step."""
    retention: float
    """The share of its energy that is left after a tick."""
    per_draw: float
    """The energy that it loses in a tick, per unit of power that it gives."""
    per_fill: float
    """The energy that it gains in a tick, per unit of power that it takes; 0 if it takes none."""
    can_rise: bool = False
    """Whether normal operation would cost the same with all levels raised by a constant."""


def reservoirs(case: Case, outage: Outage, tick: float) -> list[Reservoir]:
    """The reservoirs that still work in an outage, for time steps of ``tick`` hours.

    Reservoirs that differ only in size are pooled, since they can be run in proportion. So it
    does not matter how the normal operation shares the energy between two halves of a store.
    """
    alike = defaultdict(list)
    for reservoir in _unpooled(case, outage, tick):
        if size := reservoir.capacity.max():
            rates = [
                reservoir.retention,
                reservoir.per_draw,
                reservoir.per_fill,
                reservoir.can_rise,
            ]
            shape = np.concatenate(
                [rates, reservoir.capacity / size, reservoir.power / size, reservoir.inflow / size]
            )
            alike[reservoir.bus, reservoir.is_stock, shape.astype(np.float32).tobytes()].append(
                reservoir
            )
    summed = ("start", "capacity", "power", "inflow")
    pooled = [
        replace(group[0], **{key: sum(getattr(part, key) for part in group) for key in summed})  # type: ignore[arg-type]
        for group in alike.values()
    ]
    return [
        _with_highest_start(reservoir, case.time) if reservoir.can_rise else reservoir
        for reservoir in pooled
    ]


def most_bought(case: Case, name: str, market: Market) -> np.ndarray:
    """The highest power that a market gives in each original step, which may be infinite."""
    if market.buy is None:
        return case.actual(0)
    most = case.actual(np.inf if market.buy.max is None else market.buy.max)
    return most.clip(max=case.design.sizes.get(name, np.inf))


def _with_highest_start(store: Reservoir, time: Time) -> Reservoir:
    """The store with its start levels raised by as much as fits in each cycle.

    All such levels cost the same, so a solver may return any of them.
    """
    cycle = np.cumsum(time.previous >= np.arange(len(time.chain)))[time.position]
    full = np.minimum(store.capacity, store.capacity[step_after(time, np.arange(len(cycle)), -1)])
    room = np.full(cycle.max() + 1, np.inf)
    np.minimum.at(room, cycle, (full - store.start).clip(min=0))
    return replace(store, start=store.start + room[cycle])


def _unpooled(case: Case, outage: Outage, tick: float) -> Iterator[Reservoir]:
    for name, market in case.each(Market):
        if name in outage.stocks and name not in outage.of:
            stock, power = case.actual(outage.stocks[name]), most_bought(case, name, market)
            bus = market.carrier, market.node
            yield Reservoir(bus, True, stock, stock, power, case.actual(0), 1, tick, 0)
    for name, store in case.each(Storage):
        if name not in outage.of:
            yield _of_store(case, outage, name, store, tick)


def _of_store(case: Case, outage: Outage, name: str, store: Storage, tick: float) -> Reservoir:
    time, sizes = case.time, case.design.sizes
    size, hours = sizes[name], float(gain_hours(store, np.array(tick)))
    start = case.design.levels[name][time.previous[time.position]]
    share = share_of(name, case.study, sizes)  # of its technology, if that has vintages
    if name in outage.start_levels:
        start = share * case.actual(outage.start_levels[name])
    capacity = size * case.actual(store.max_level)
    power = size / store.hours_to_fill if store.hours_to_fill else np.inf
    # An empty store loses nothing more, so only what the surroundings give is counted.
    inflow = share * case.actual(store.inflow) - size * case.actual(store.ambient_loss).clip(max=0)
    return Reservoir(
        bus=(store.carrier, store.node),
        is_stock=False,
        start=start.clip(0, capacity),
        # What flows in passes through even where there is nothing to hold it.
        capacity=capacity.clip(min=1e-12 * inflow.max()),
        power=case.actual(min(power, sizes.get(f"{name}.power", np.inf))),
        inflow=hours * inflow,
        retention=(1 - store.loss_per_hour) ** tick,
        per_draw=hours / store.discharge_efficiency,
        per_fill=hours * store.charge_efficiency * store.chargeable,
        # An extension may have rules for its level.
        can_rise=not (store.loss_per_hour or name in outage.start_levels or case.study.extensions),
    )
