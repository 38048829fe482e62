"""Outages: side calculations that share the sizes, and start from the stores' levels.

An episode is one duration from one start. In each of its steps, without what has failed:

    Σ supply + lost ≥ Σ use + critical load                     a surplus may be dumped
    lost ≤ critical load, and 0 within survive_hours
    each flow ≤ what its size allows                            with no on/off rules
    level ≤ retention · level before + gain,   0 ≤ level ≤ max_level · size
    Σ over the episode of buy ≤ stock

    cost = Σ over durations of frequency · the worst, over the starts, of lost_load · Σ lost

Fuel and other running costs are counted in the same way.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import xarray as xr
from scipy import sparse

from hubfront.model.builder import Builder, total
from hubfront.model.ledger import Entry, Expression
from hubfront.model.retention import gain_hours
from hubfront.study.derived.full_load import highest_load, ratios_at_full_load
from hubfront.study.schema.names import owner
from hubfront.study.schema.technologies import Converter, Line, Market, Source, Storage
from hubfront.time.episodes import actual, critical_loads, episodes

# The dimension of the steps of all an outage's episodes, one episode after the other.
DURING = "during"
# The dimension of the episodes.
EPISODE = "episode"


class OutageModel:
    """The variables and constraints of one outage. Each kind of technology has a method."""

    def __init__(self, builder: Builder, label: str) -> None:
        self._builder, self._label, self._spec = builder, label, builder.study.outages[label]
        self._steps = episodes(builder.time, builder.study, label)
        self._flows: dict[tuple[str, str], Expression] = builder.outages.setdefault(label, {})

    def constrain(self) -> None:
        """Add the operation in every episode, and post the costs of the worst episodes."""
        study, spec = self._builder.study, self._spec
        balances = defaultdict(list)
        for name, tech in study.technologies.items():
            if name in spec.of or tech.kind == "demand":
                continue
            getattr(self, f"_{tech.kind}")(name, tech)
            for label, port in tech.ports.items():
                if (flow := self._flows.get((name, label))) is not None:
                    balances[port.carrier, port.node].append(port.sign * flow)
        lost = []
        for name, load in critical_loads(self._builder.time, study, spec).items():
            (port,) = study.technologies[name].ports.values()
            served, unserved = self._serve(name, self._along(load[self._steps.original]))
            balances[port.carrier, port.node].append(-served)
            lost.append(unserved)
        for bus, terms in balances.items():
            self._require(f"balance of {bus}", total(terms) >= 0)
        if spec.lost_load is not None and "cost" in study.steering:
            self._post("lost_load", lost, spec.lost_load)
            self._post("outage_running", [*self._running_costs()], 1)

    def _running_costs(self) -> Iterator[Expression]:
        """Running costs per hour. The prices are blanks unless the outage has a `lost_load`."""
        for name, tech in self._builder.study.technologies.items():
            for port in tech.main:
                if (name, port) in self._flows and tech.cost.variable != 0:
                    yield self._flows[name, port] * self._value(tech.cost.variable)
            if isinstance(tech, Market) and tech.buy and name not in self._spec.of:
                tiers = [tier.price for tier in tech.buy.tiers if not isinstance(tier.price, str)]
                price = self._value(tech.buy.price) + max(map(np.max, tiers), default=0)
                if (price > 0).any():
                    yield self._flows[name, "buy"] * price.clip(min=0)

    def _serve(self, name: str, load: xr.DataArray) -> tuple[Expression, Expression]:
        """The served and the lost part of a demand's critical ``load``."""
        builder, may_lose = self._builder, self._steps.elapsed >= self._spec.survive_hours - 1e-9
        is_sized = name in builder.sizes
        lost = self._new(
            name, "lost", self._along(np.where(may_lose, np.inf if is_sized else load, 0))
        )
        if not is_sized:
            return load - lost, lost
        served = builder.sizes[name] * load - lost
        self._require(f"{name} served", served >= 0)
        return served, lost

    def _market(self, name: str, tech: Market) -> None:
        if tech.buy is None:
            return
        bought = self._new(
            name, "buy", np.inf if tech.buy.max is None else self._value(tech.buy.max)
        )
        if tech.is_sized:
            self._require(f"{name} connection", bought - self._builder.sizes[name] <= 0)
        if name in self._spec.stocks:
            self._require(f"{name} stock", self._energy(bought) <= self._spec.stocks[name])

    def _source(self, name: str, tech: Source) -> None:
        most = self._builder.sizes[name] * self._value(tech.availability)
        self._require(f"{name} size", self._new(name, "output") - most <= 0)

    def _converter(self, name: str, tech: Converter) -> None:
        largest, rated = self._builder.study.largest(name), self._new(name, "(rated)")
        ratios = ratios_at_full_load(tech, largest, lambda value: self._value(value).to_numpy())
        available = self._value(tech.availability).clip(max=highest_load(tech, largest))
        available = available * (ratios[tech.rated] > 0)
        self._require(f"{name} size", rated - self._builder.sizes[name] * available <= 0)
        for carrier, ratio in ratios.items():
            flow = rated * self._along(ratio)
            if carrier not in tech.mix:
                self._flows[name, carrier] = flow
                continue
            parts = {part: self._new(name, part) for part in tech.mix[carrier]}
            self._require(f"{name} blend {carrier}", total([*parts.values()]) - flow == 0)
            for part, share in tech.mix[carrier].items():
                self._require(f"{name} least {part}", parts[part] - share.min * flow >= 0)
                self._require(f"{name} most {part}", parts[part] - share.max * flow <= 0)

    def _line(self, name: str, tech: Line) -> None:
        for way in [""] if tech.one_way else ["", "_back"]:
            sent = self._new(name, f"sent{way}")
            self._flows[name, f"delivered{way}"] = tech.efficiency * sent
            self._require(f"{name} size{way}", sent - self._builder.sizes[name] <= 0)

    def _storage(self, name: str, tech: Storage) -> None:
        builder, steps, size = self._builder, self._steps, self._builder.sizes[name]
        charge = self._new(name, "charge", np.inf if tech.chargeable else 0)
        discharge, level = self._new(name, "discharge"), self._new(name, "level")
        limits = [size / tech.hours_to_fill] if tech.hours_to_fill else []
        for number, limit in enumerate(
            limits + [builder.sizes.get(f"{name}.power")] * bool(tech.power)
        ):
            self._require(f"{name} charge {number}", charge - limit <= 0)
            self._require(f"{name} discharge {number}", discharge - limit <= 0)
        self._require(f"{name} size", level - size * self._value(tech.max_level) <= 0)

        time, first = builder.time, steps.elapsed == 0
        if name in self._spec.start_levels:
            most = actual(time, self._spec.start_levels[name])[steps.original] * first
            start = self._new(name, "start", self._along(most))
            self._require(f"{name} start", start - size * self._value(tech.max_level) <= 0)
        else:
            usual = time.previous[time.position[steps.starts]][steps.episode]
            start = builder.take(builder.levels[name], usual, DURING) * self._along(1.0 * first)
        earlier = builder.take(level, np.arange(len(first)) - 1, DURING) * self._along(1.0 * ~first)
        gain = tech.charge_efficiency * charge - discharge / tech.discharge_efficiency
        inflow: Expression = self._value(tech.inflow)
        if tech.inflow != 0 and owner(name) != name:  # vintages share one inflow
            inflow = self._new(name, "inflow", inflow)
        # An empty store loses nothing more, so only what the surroundings give is counted.
        gain = gain + inflow - size * self._value(tech.ambient_loss).clip(max=0)
        kept = (start + earlier) * self._along((1 - tech.loss_per_hour) ** steps.hours)
        gained = gain * self._along(gain_hours(tech, steps.hours))
        self._require(f"{name} balance", level - kept - gained <= 0)

    def _post(self, item: str, powers: list[Expression], price: float) -> None:
        """Post the cost of the ``powers`` in each duration's worst episode, times its frequency."""
        if not (powers and price):
            return
        builder, frequency = self._builder, np.array([*self._spec.durations.values()], dtype=float)
        worst = builder.new(
            f"outage {self._label} {item}", builder.index("duration", len(frequency))
        )
        allowed = builder.take(worst, self._steps.duration, EPISODE)
        self._require(f"worst {item}", self._energy(total(powers)) - allowed <= 0)
        builder.ledger.post(Entry("cost", self._spec.of[0], item), worst, frequency, price)

    def _energy(self, power: Expression) -> Expression:
        """The energy of a power in each episode."""
        steps = self._steps
        hours = sparse.csr_array((steps.hours, (steps.episode, np.arange(len(steps.hours)))))
        return self._builder.sums(power, hours, EPISODE)

    def _new(self, name: str, port: str, upper: float | xr.DataArray = np.inf) -> Expression:
        """Add a variable per step of the episodes, and record it among the outage's flows."""
        builder, steps, label = self._builder, self._steps, f"outage {self._label}: {name} {port}"
        self._flows[name, port] = builder.new(
            label, builder.index(DURING, len(steps.hours)), 0, upper
        )
        builder.placed[label] = builder.time.step[steps.starts][steps.episode]
        return self._flows[name, port]

    def _require(self, what: str, constraint: object) -> None:
        self._builder.require(f"outage {self._label}: {what}", constraint)

    def _value(self, value: float | str) -> xr.DataArray:
        """A number or a named series of the study, in each step of the episodes."""
        return self._along(actual(self._builder.time, value)[self._steps.original])

    def _along(self, values: np.ndarray) -> xr.DataArray:
        return self._builder.along(DURING, values)
