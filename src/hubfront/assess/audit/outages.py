"""Check the operation in each designed outage, and the reserves."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from hubfront.assess.audit import reserves
from hubfront.assess.audit.case import Case, Rules, Values, Violations
from hubfront.study.derived.full_load import highest_load, ratios_at_full_load
from hubfront.study.schema.technologies import Converter, Demand, Line, Market, Source, Storage
from hubfront.time.episodes import critical_loads, episodes


def violations(case: Case) -> Violations:
    for label, outage in case.study.outages.items():
        if outage.durations:
            yield from OutageCase(case, label).violations()
    yield from reserves.violations(case)


class OutageCase:
    """A design's operation in the episodes of one outage: its lost load, costs and violations.

    Each kind of technology has a method of its name, which yields (rule, left, right) for the
    condition left ≤ right.
    """

    def __init__(self, case: Case, label: str) -> None:
        self.case, self.label, self.spec = case, label, case.study.outages[label]
        self.steps, self.flows = episodes(case.time, case.study, label), case.design.outages[label]
        loads = critical_loads(case.time, case.study, self.spec)
        sizes = case.design.sizes
        self.needs = {n: sizes.get(n, 1) * load[self.steps.original] for n, load in loads.items()}
        largest = max(
            [
                0,
                *(
                    float(abs(flow).max())
                    for (_, port), flow in self.flows.items()
                    if port in ("lost", "output", "discharge")
                ),
                *map(np.max, self.needs.values()),
            ]
        )
        self.noise = 1e-6 * largest + max(case.bus_noise.values())

    def worst(self, power: Values) -> np.ndarray:
        """For each duration, the highest energy of ``power`` in any of its episodes."""
        energy = np.bincount(self.steps.episode, power * self.steps.hours)
        return energy.reshape(len(self.spec.durations), -1).max(axis=1)

    def lost(self) -> np.ndarray:
        """For each duration, the energy that is not served at the worst start."""
        return self.worst(sum(self.flows[name, "lost"] for name in self.needs))

    def costs(self) -> Iterator[tuple[str, float]]:
        """The outage's ledger items, each with its expected cost per year."""
        per_year, running = np.array([*self.spec.durations.values()]), 0.0
        for name, tech in self.case.study.technologies.items():
            for port in tech.main:
                running += self._value(tech.cost.variable) * self.flows.get((name, port), 0)
            if isinstance(tech, Market) and tech.buy and name not in self.spec.of:
                tiers = [tier.price for tier in tech.buy.tiers if not isinstance(tier.price, str)]
                price = self._value(tech.buy.price) + max(map(np.max, tiers), default=0)
                running += price.clip(min=0) * self.flows[name, "buy"]
        yield "lost_load", (self.spec.lost_load or 0) * per_year @ self.lost()
        yield "outage_running", per_year @ self.worst(running).clip(min=0)

    def violations(self) -> Violations:
        techs, balance = self.case.study.technologies, defaultdict[tuple, Values](float)
        for (name, label), flow in self.flows.items():
            yield from self._rules(name).at_most(f"the lower bound of 0 on {label}", 0, flow)
            if name in self.spec.of:
                yield from self._rules(name).at_most("its failure", flow, 0)
            if port := techs[name].ports.get(label):
                balance[port.carrier, port.node] += port.sign * flow
        required = self.steps.elapsed < self.spec.survive_hours - 1e-9
        for name, need in self.needs.items():
            lost, port = self.flows[name, "lost"], techs[name].ports["demand"]
            yield from self._rules(name).at_most("the limit on lost load", lost, need * ~required)
            balance[port.carrier, port.node] += lost - need
        for (carrier, _), surplus in balance.items():
            yield from self._rules(carrier).at_most("its balance", 0, surplus)
        for name, tech in techs.items():
            if name not in self.spec.of and not isinstance(tech, Demand):
                for rule, left, right in getattr(self, f"_{tech.kind}")(name, tech):
                    yield from self._rules(name).at_most(rule, left, right)

    def _market(self, name: str, tech: Market) -> Iterator[tuple[str, Values, Values]]:
        bought = self.flows.get((name, "buy"), 0)
        yield "its connection", bought, self.case.design.sizes.get(name, np.inf)
        if tech.buy and tech.buy.max is not None:
            yield "buy.max", bought, self._value(tech.buy.max)
        if name in self.spec.stocks:
            hours = max(self.spec.durations)
            yield "its stock", self.worst(bought).max() / hours, self.spec.stocks[name] / hours

    def _source(self, name: str, tech: Source) -> Iterator[tuple[str, Values, Values]]:
        most = self._value(tech.availability) * self.case.design.sizes[name]
        yield "its availability", self.flows[name, "output"], most

    def _converter(self, name: str, tech: Converter) -> Iterator[tuple[str, Values, Values]]:
        rated, largest = self.flows[name, "(rated)"], self.case.study.largest(name)
        available = self._value(tech.availability).clip(max=highest_load(tech, largest))
        yield "its size", rated, available * self.case.design.sizes[name]
        ratios = ratios_at_full_load(tech, largest, self._value)
        for carrier, ratio in ratios.items():
            flow = sum(self.flows[name, part] for part in tech.mix.get(carrier, [carrier]))
            yield f"the ratio of {carrier}", abs(flow - ratio * rated), 0
            for part, share in tech.mix.get(carrier, {}).items():
                yield f"the minimum share of {part}", share.min * flow, self.flows[name, part]
                yield f"the maximum share of {part}", self.flows[name, part], share.max * flow

    def _line(self, name: str, tech: Line) -> Iterator[tuple[str, Values, Values]]:
        for way in tech.main:
            sent, arrived = (
                self.flows[name, way.replace("sent", end)] for end in ("sent", "delivered")
            )
            yield "its size", sent, self.case.design.sizes[name]
            yield "its efficiency", arrived, tech.efficiency * sent

    def _storage(self, name: str, tech: Storage) -> Iterator[tuple[str, Values, Values]]:
        design, time, steps = self.case.design, self.case.time, self.steps
        size, level = design.sizes[name], self.flows[name, "level"]
        charge, discharge = self.flows[name, "charge"], self.flows[name, "discharge"]
        power = size / tech.hours_to_fill if tech.hours_to_fill else np.inf
        yield (
            "its power",
            np.maximum(charge, discharge),
            min(power, design.sizes.get(f"{name}.power", power)),
        )
        yield "the ban on charging", charge * (not tech.chargeable), 0
        yield "its maximum level", level, self._value(tech.max_level) * size
        start = design.levels[name][time.previous[time.position[steps.original]]]
        if name in self.spec.start_levels:
            full = self._value(tech.max_level) * size
            start = self._value(self.spec.start_levels[name]).clip(max=full)
            start = np.minimum(start, self.flows[name, "start"])  # vintages share the start level
        gain = tech.charge_efficiency * charge - discharge / tech.discharge_efficiency
        inflow = np.minimum(self._value(tech.inflow), self.flows.get((name, "inflow"), np.inf))
        gain += inflow - size * self._value(tech.ambient_loss).clip(max=0)
        kept = (1 - tech.loss_per_hour) ** steps.hours
        counted = (1 - kept) / tech.loss_per_hour if tech.loss_per_hour > 1e-9 else steps.hours
        before = np.where(steps.elapsed == 0, start, np.roll(level, 1))
        yield "its level equation", level, kept * before + counted * gain

    def _value(self, value: float | str) -> np.ndarray:
        return self.case.actual(value)[self.steps.original]

    def _rules(self, subject: str) -> Rules:
        noise = self.noise * max(self.case.time.step_hours, 1)
        return Rules(f"In the outage {self.label}, {subject}", self.case.study.units.power, noise)
