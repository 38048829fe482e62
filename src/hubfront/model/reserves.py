"""Reserves: spare power in every step, which could be called without breaking a balance.

    Σ spare − Σ draw ≥ Σ share · flow that is covered       at the reserve's carrier and node
    Σ spare + Σ sell − Σ draw ≥ 0                           at each bus that feeds that one

    spare ≤ availability · size − load       of a source, converter or line
    spare ≤ min(size, buy.max) − buy         of a market
    spare ≤ power − discharge + charge,   spare · hours ≤ what lies above min_level   of a storage

The draw is what a converter or a line needs to give its spare. Each reserve has separate
spares, so two reserves may count the same headroom.
"""

from collections import defaultdict

from hubfront.model.builder import POSITION, STEP, Builder, total
from hubfront.model.ledger import Expression
from hubfront.model.levels import level_limits
from hubfront.model.standstill import stands_still
from hubfront.study.derived.feeders import Bus, buyers, drawn_from, feeders
from hubfront.study.derived.full_load import highest_load, ratios_at_full_load
from hubfront.study.schema.outages import Reserve
from hubfront.study.schema.technologies import Converter, Line, Market, Source, Storage


def hold(builder: Builder, label: str, reserve: Reserve) -> None:
    """Add the constraints that keep one reserve available in every step."""
    _ReserveCall(builder, label, reserve).balance()


class _ReserveCall:
    """The flows that would be added in each step, if the reserve were called in that step.

    Each kind of technology has a method, which returns the spare power at one of its ports.
    """

    def __init__(self, builder: Builder, label: str, reserve: Reserve) -> None:
        self._builder, self._label, self._reserve = builder, f"reserve {label}", reserve
        self._feeders = feeders(builder.study, reserve)
        self._terms: dict[Bus, list[Expression]] = defaultdict(list)
        self._raised: dict[str, Expression] = {}

    def balance(self) -> None:
        """Require enough spare power at the reserve's bus, and a balance at each feeding bus."""
        builder, terms = self._builder, self._terms
        for bus, suppliers in self._feeders.suppliers.items():
            for name, port in suppliers:
                spec = builder.study.technologies[name]
                terms[bus].append(getattr(self, f"_{spec.kind}")(name, spec, port))
        # Fixed at 0. A constraint needs a variable, and the other terms may all be numbers.
        missing = builder.new(f"{self._label} missing", builder.snapshots, upper=0)
        for bus in self._feeders.suppliers:
            if bus == self._feeders.bus:
                covers = self._reserve.covers.items()
                needed = total([builder.flow(name) * builder.per_step(s) for name, s in covers])
                builder.require(self._label, total([missing, *terms[bus]]) - needed >= 0)
            else:
                sold = [builder.flows[name, "sell"] for name in buyers(builder.study, bus)]
                builder.require(f"{self._label} from {bus}", total([*terms[bus], *sold]) >= 0)

    def _source(self, name: str, spec: Source, port: str) -> Expression:
        builder = self._builder
        return builder.sizes[name] * builder.per_step(spec.availability) - builder.flows[name, port]

    def _market(self, name: str, spec: Market, port: str) -> Expression:
        builder, bought, limits = self._builder, self._builder.flows[name, port], []
        if spec.is_sized:
            limits.append(builder.sizes[name] * builder.per_step(1))
        if spec.buy and spec.buy.max is not None:
            limits.append(builder.constant(builder.per_step(spec.buy.max)))
        if len(limits) == 1:
            return limits[0] - bought
        spare = self._new(name, port)
        for number, limit in enumerate(limits):
            self._require(name, f"limit {number}", spare + bought - limit <= 0)
        return spare

    def _storage(self, name: str, spec: Storage, port: str) -> Expression:
        builder, size, spare = self._builder, self._builder.sizes[name], self._new(name, port)
        net = builder.flows[name, "discharge"] - builder.flows[name, "charge"]
        if spec.hours_to_fill:
            self._require(name, "rate", spare + net - size / spec.hours_to_fill <= 0)
        if spec.power:
            self._require(name, "power", spare + net - builder.sizes[f"{name}.power"] <= 0)
        needed = spare * (self._reserve.hours / spec.discharge_efficiency)
        needed += size * builder.along(STEP, level_limits(builder.time, spec).low)
        least = builder.take(needed, builder.time.chain, POSITION)
        self._require(name, "energy", least - builder.levels[name] <= 0)
        return spare

    def _line(self, name: str, spec: Line, port: str) -> Expression:
        ((way, start),) = drawn_from(self._builder.study, name, port).items()
        sent = self._builder.sizes[name] - self._builder.flows[name, way]
        if start in self._feeders.suppliers:
            headroom, sent = sent, self._new(name, way)
            self._require(name, f"{way} size", sent - headroom <= 0)
            self._terms[start].append(-sent)
        return spec.efficiency * sent

    def _converter(self, name: str, spec: Converter, port: str) -> Expression:
        builder, largest = self._builder, self._builder.study.largest(name)
        ratios = {
            carrier: builder.along(STEP, ratio)
            for carrier, ratio in ratios_at_full_load(
                spec, largest, lambda value: builder.per_step(value).to_numpy()
            ).items()
        }
        available = builder.per_step(spec.availability).clip(max=highest_load(spec, largest))
        most = builder.sizes[name] * (available * ~stands_still(builder, spec))
        sources = drawn_from(builder.study, name, port)
        if not self._feeders.suppliers.keys() & sources.values():
            return most * ratios[port] - builder.flows[name, port]
        if name not in self._raised:  # once, however many of its outputs count
            raised = self._raised[name] = self._new(name, "(rated)")
            self._require(name, "size", raised + builder.flow(name) - most <= 0)
            draws = {carrier: raised * ratios[carrier] for carrier in spec.inputs}
            for blend in spec.mix:
                draws |= self._parts(name, spec, blend, draws[blend])
            for carrier, bus in sources.items():
                self._terms[bus].append(-draws[carrier])
        return self._raised[name] * ratios[port]

    def _parts(
        self, name: str, spec: Converter, blend: str, draw: Expression
    ) -> dict[str, Expression]:
        """The draw of each part of a mix. Draw and present flow together keep to the shares."""
        parts = {part: self._new(name, part) for part in spec.mix[blend]}
        self._require(name, f"blend {blend}", total([*parts.values()]) - draw == 0)
        called = {part: more + self._builder.flows[name, part] for part, more in parts.items()}
        whole = total([*called.values()])
        for part, share in spec.mix[blend].items():
            if share.min > 0:
                self._require(name, f"least {part}", called[part] - share.min * whole >= 0)
            if share.max < 1:
                self._require(name, f"most {part}", called[part] - share.max * whole <= 0)
        return parts

    def _new(self, name: str, port: str) -> Expression:
        builder = self._builder
        variable = builder.new(f"{self._label} of {name}: {port}", builder.snapshots)
        builder.states[name, f"{self._label}: {port}"] = variable
        return variable

    def _require(self, name: str, what: str, constraint: object) -> None:
        self._builder.require(f"{self._label} of {name}: {what}", constraint)
