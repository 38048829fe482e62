"""What lies behind a market's meter: the other flows of its carrier, at its node and along lines.

Unless energy runs in a loop, through a store or a line both ways at once, in each step

    buy ≤ what the site draws ÷ the lines' efficiency            sell ≤ what the site supplies

where a store counts with its flow, or with what fills or empties it in one step.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hubfront.model.builder import STEP, Builder, total
from hubfront.model.demand import fed_in
from hubfront.model.ledger import Expression
from hubfront.model.retention import gain_hours
from hubfront.study.schema.technologies import AnyTechnology, Demand, Line, Market, Source, Storage
from hubfront.time.episodes import actual

# A technology's name, a port, the technology, and the most metered power per unit of that flow.
_Flow = tuple[str, str, AnyTechnology, float]


@dataclass(frozen=True)
class MeteredSite:
    """The technologies behind the meter of the market ``name``."""

    builder: Builder
    name: str
    market: Market

    @cached_property
    def _lines(self) -> list[Line]:
        """The lines that the meter's node is joined to, directly or through other lines."""
        techs = self.builder.study.technologies.values()
        rest = [t for t in techs if isinstance(t, Line) and t.carrier == self.market.carrier]
        nodes, joined = {self.market.node}, []
        while near := [line for line in rest if nodes & {line.from_, line.to}]:
            joined += near
            rest = [line for line in rest if line not in near]
            nodes |= {node for line in near for node in (line.from_, line.to)}
        return joined

    @cached_property
    def _nodes(self) -> list[str | None]:
        ends = (node for line in self._lines for node in (line.from_, line.to))
        return list(dict.fromkeys([self.market.node, *ends]))

    def _ports(self, sign: int) -> list[_Flow]:
        """Each flow that supplies (+1) or draws (−1), except those of the meter and the lines."""
        study, efficiency = self.builder.study, math.prod(x.efficiency for x in self._lines)
        return [
            (name, port, tech, 1 / efficiency if sign < 0 and node != self.market.node else 1)
            for node in self._nodes
            for name, port in study.flows_at(self.market.carrier, node, sign)
            if name != self.name and not isinstance(tech := study.technologies[name], Line)
        ]

    @cached_property
    def can_resell_or_waste(self) -> bool:
        """Whether purchases can be sold on another market, or lost in a loop."""
        users = [tech for _, _, tech, _ in self._ports(-1)]
        return any(isinstance(tech, Market) or _can_waste(tech) for tech in [*users, *self._lines])

    def use_limits(self) -> list[Expression]:
        """Upper limits per step on the purchases that are neither resold nor lost in a loop."""
        return self._limits([port for port in self._ports(-1) if not isinstance(port[2], Market)])

    def consumption_limits(self) -> list[Expression]:
        """Powers whose sums over time limit the purchases that no store passes on to be sold.

        Each is what demands and converters take, plus the stores' losses. The first has the actual
        losses, and the second those if all energy went through the stores. Empty without stores.
        """
        builder, users = self.builder, self._ports(-1)
        stores = [(name, x, factor) for name, _, x, factor in users if isinstance(x, Storage)]
        if not stores:
            return []
        (taken,) = self._limits([p for p in users if not isinstance(p[2], Market | Storage)])
        efficiency = min(x.charge_efficiency * x.discharge_efficiency for _, x, _ in stores)
        as_run, at_most = taken, taken / efficiency
        for name, store, factor in stores:
            returned = builder.flows[name, "discharge"] * float(_only_stores(store))
            as_run = as_run + builder.flows[name, "charge"] * factor - returned
            standing = -np.log1p(-store.loss_per_hour) + abs(builder.per_step(store.ambient_loss))
            at_most = at_most + builder.sizes[name] * (standing * factor / store.charge_efficiency)
        return [as_run, at_most]

    def purchase_limits(self) -> list[Expression]:
        """Upper limits per step on the purchases, while nothing is sold."""
        return self._limits(self._ports(-1))

    def sale_limits(self) -> list[Expression]:
        """Upper limits per step on the sales, while nothing is bought."""
        fed = [p for node in self._nodes for p in fed_in(self.builder, self.market.carrier, node)]
        return [total([limit, *fed]) for limit in self._limits(self._ports(+1))]

    def _limits(self, ports: list[_Flow]) -> list[Expression]:
        """The sum of the flows; and if any is a store's, also that with stores at their limit."""
        builder = self.builder
        flows, by_size = ([builder.constant(builder.per_step(0))] for _ in range(2))
        for name, port, tech, factor in ports:
            flows.append(most := builder.flows[name, port] * factor)
            if isinstance(tech, Storage):
                per_size, fixed = (builder.along(STEP, factor * x) for x in self._swing(port, tech))
                most = builder.sizes[name] * per_size + fixed
            by_size.append(most)
        has_stores = any(isinstance(tech, Storage) for _, _, tech, _ in ports)
        return [total(flows), total(by_size)] if has_stores else [total(flows)]

    def _swing(self, port: str, store: Storage) -> tuple[np.ndarray, np.ndarray]:
        """The power that fills or empties a store in one step: a part per size and a fixed part."""
        hours = gain_hours(store, self.builder.time.duration)
        fullest = actual(self.builder.time, store.max_level).max()
        per_size = fullest / hours + abs(self._values(store.ambient_loss))
        if port == "charge":
            return per_size / store.charge_efficiency, 0 * per_size
        efficiency = store.discharge_efficiency
        return per_size * efficiency, self._values(store.inflow) * efficiency

    # Limits per step as numbers, from the largest sizes. Infinite where the study gives no limit.

    @cached_property
    def most_drawn(self) -> np.ndarray:
        """The most that the site can draw through the meter."""
        return sum((self._most(*port) for port in self._ports(-1)), self._values(0))

    @cached_property
    def most_supplied(self) -> np.ndarray:
        """The most that the site can supply, with the feed-in of its demands."""
        return sum((self._most(*port) for port in self._ports(+1)), self._most_fed_in)

    @cached_property
    def most_generated(self) -> np.ndarray:
        """Like `most_supplied`, without the stores that give back no more than they took."""
        ports = [port for port in self._ports(+1) if not _only_stores(port[2])]
        return sum((self._most(*port) for port in ports), self._most_fed_in)

    @cached_property
    def _most_fed_in(self) -> np.ndarray:
        fed = (
            self._times_size(name, -self._values(tech.profile or 0).clip(max=0))
            for name, _, tech, _ in self._ports(-1)
            if isinstance(tech, Demand)
        )
        return sum(fed, self._values(0))

    @cached_property
    def least_drawn(self) -> np.ndarray:
        """What the demands draw, whatever is decided."""
        demands = [tech for _, _, tech, _ in self._ports(-1) if isinstance(tech, Demand)]
        given = [tech.profile or 0 for tech in demands if _is_rigid(tech) and not tech.is_sized]
        return sum((self._values(profile).clip(min=0) for profile in given), self._values(0))

    def _most(self, name: str, port: str, tech: AnyTechnology, factor: float) -> np.ndarray:
        """The most metered power that one flow can account for."""
        most = self._values(np.inf)
        if isinstance(tech, Source):
            most = self._times_size(name, self._values(tech.availability))
        elif isinstance(tech, Market):
            most = self.builder.most_traded(name, port)
        elif isinstance(tech, Demand) and _is_rigid(tech):
            most = self._times_size(name, self._values(tech.profile or 0).clip(min=0))
        elif isinstance(tech, Storage):
            per_size, inflow = self._swing(port, tech)
            most = self._times_size(name, per_size) + inflow
            if tech.hours_to_fill:
                most = np.minimum(most, self.builder.study.largest(name) / tech.hours_to_fill)
            if tech.power:
                most = np.minimum(most, self.builder.study.largest(f"{name}.power"))
        return factor * most

    def _times_size(self, name: str, per_size: np.ndarray) -> np.ndarray:
        """``per_size`` times the largest size, or times 1 if unsized. Here 0 · ∞ is 0."""
        study = self.builder.study
        return per_size * np.where(per_size, study.largest(name) if name in study.assets else 1, 0)

    def _values(self, value: float | str) -> np.ndarray:
        return self.builder.per_step(value).to_numpy()


def _can_waste(tech: AnyTechnology) -> bool:
    """Whether a line or a store may lose energy by running both ways at once."""
    if isinstance(tech, Line):
        return tech.efficiency < 1 and not tech.exclusive
    if isinstance(tech, Storage):
        return tech.charge_efficiency * tech.discharge_efficiency < 1 and not tech.exclusive
    return False


def _only_stores(tech: AnyTechnology) -> bool:
    """Whether a technology is a store with neither inflow nor ambient loss."""
    return isinstance(tech, Storage) and tech.inflow == 0 and tech.ambient_loss == 0


def _is_rigid(demand: Demand) -> bool:
    return not (demand.flexible or demand.shift or demand.shed)
