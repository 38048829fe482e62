"""What is left of a design in an outage, as the rows and columns of one step's linear program.

    supply + Σ coefficient · flow ≥ critical load           for each carrier and node
    0 ≤ flow ≤ what its size allows

Supply is what does not run out: sources, and markets without a stock. A converter with a mix or
a part-load curve adds rows of its own. Every array has a value for each original step.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass

import numpy as np

from hubfront.assess.audit.case import Case
from hubfront.assess.resilience.reservoirs import Reservoir, most_bought, reservoirs
from hubfront.study.schema.outages import Outage
from hubfront.study.schema.technologies import Converter, Line, Market, Source
from hubfront.time.episodes import critical_loads

# The shortfall that is put down to solver round-off, as a share of a bus's highest critical load.
_TOLERATED = 1e-6
# The most combinations of running units that are all tried in a step.
_MOST_COMMITMENTS = 16


@dataclass(frozen=True)
class FlowColumn:
    """A column of the program: a line's or a converter's flow, or one part of a converter's."""

    upper: np.ndarray
    terms: dict[Hashable, np.ndarray]
    """By row, the coefficient: what a unit of the flow gives (+) or takes (−)."""
    plant: str | None = None
    """The converter whose share of running units scales ``upper``."""


@dataclass(frozen=True)
class Idling:
    """The offsets of a part-load curve, which count only for the units that run."""

    units: int
    offsets: dict[Hashable, np.ndarray]
    """By row, the constant that is added while all units run."""


class Island:
    """The supply, loads, flows and reservoirs that a design has during one outage.

    ``tick`` is the simulation's time step, in hours.
    """

    def __init__(self, case: Case, outage: Outage, tick: float) -> None:
        self._case, sizes = case, case.design.sizes
        self.flows: list[FlowColumn] = []
        self.idling: dict[str, Idling] = {}
        self.supply: dict[Hashable, np.ndarray] = defaultdict(lambda: case.actual(0))
        loads: dict[Hashable, np.ndarray] = defaultdict(lambda: case.actual(0))
        for name, load in critical_loads(case.time, case.study, outage).items():
            bus = case.study.technologies[name].ports["demand"][:2]
            loads[bus] = loads[bus] + sizes.get(name, 1) * load
        for name, tech in case.study.technologies.items():
            if name in outage.of or name in outage.stocks or sizes.get(name) == 0:
                continue
            if isinstance(tech, Source):
                self._supply(tech, sizes[name] * case.actual(tech.availability))
            elif isinstance(tech, Market):
                self._supply(tech, most_bought(case, name, tech))
            elif isinstance(tech, Line):
                self._line(name, tech)
            elif isinstance(tech, Converter):
                self._converter(name, tech)
        unlimited = {bus for bus, power in self.supply.items() if np.isinf(power).all()}
        self.loads = {
            bus: (load - _TOLERATED * load.max()).clip(min=0)
            for bus, load in loads.items()
            if load.any() and bus not in unlimited
        }
        self.reach = self._reach(unlimited)
        """By row, the critical loads that it can serve. Rows that serve none are left out."""
        self.flows = [flow for flow in self.flows if self.reach.keys() & _rows(flow, +1)]
        self.idling = {f.plant: self.idling[f.plant] for f in self.flows if f.plant in self.idling}
        useful = [
            reservoir for reservoir in reservoirs(case, outage, tick) if reservoir.bus in self.reach
        ]
        usable = self._usable() if len(useful) > 1 else dict.fromkeys(self.reach, np.inf)
        self.reservoirs = sorted(
            useful, key=lambda reservoir: self._rank(reservoir, usable[reservoir.bus])
        )
        """Sorted by how long they last at full power, shortest first, and never by name."""

    def commitments(self) -> Iterator[dict[str, float]]:
        """The commitments to try: for each converter with offsets, the share of units on.

        If there are too many combinations, one converter varies while the rest are all on or off.
        """
        counts = [range(idling.units + 1) for idling in self.idling.values()]
        if math.prod(map(len, counts)) <= _MOST_COMMITMENTS:
            for chosen in itertools.product(*counts):
                yield {
                    n: on / self.idling[n].units for n, on in zip(self.idling, chosen, strict=True)
                }
            return
        for others in (0.0, 1.0):
            yield dict.fromkeys(self.idling, others)
            for name, idling in self.idling.items():
                tried = np.linspace(0, idling.units, _MOST_COMMITMENTS + 1).round() / idling.units
                for share in sorted({*tried} - {others}):
                    yield dict.fromkeys(self.idling, others) | {name: share}

    def _supply(self, tech: Source | Market, power: np.ndarray) -> None:
        self.supply[tech.carrier, tech.node] = self.supply[tech.carrier, tech.node] + power

    def _line(self, name: str, line: Line) -> None:
        value = self._case.actual
        for way in line.main:
            start, end = line.ports[way], line.ports[way.replace("sent", "delivered")]
            terms: dict[Hashable, np.ndarray] = {
                start[:2]: value(-1),
                end[:2]: value(line.efficiency),
            }
            self.flows.append(FlowColumn(value(self._case.design.sizes[name]), terms))

    def _converter(self, name: str, tech: Converter) -> None:
        """Add a converter's column, in units of its rated flow.

        With a part-load curve, the inputs and the outputs each get a column.
        """
        value, size = self._case.actual, self._case.design.sizes[name]
        ratios = {carrier: value(ratio) for carrier, ratio in (tech.inputs | tech.outputs).items()}
        ratios = {
            carrier: _safe_divide(ratio, ratios[tech.rated]) for carrier, ratio in ratios.items()
        }
        takes: dict[Hashable, np.ndarray] = {}
        for carrier in tech.inputs:
            if carrier in tech.mix:
                takes |= self._blend(name, tech, carrier, ratios[carrier])
            else:
                takes[carrier, tech.node] = -ratios[carrier]
        gives: dict[Hashable, np.ndarray] = {(c, tech.node): ratios[c] for c in tech.outputs}
        most = size * value(tech.availability) * (ratios[tech.rated] > 0)
        if not tech.part_load:
            self.flows.append(FlowColumn(most, takes | gives))
            return

        curve = tech.part_load[_size_class(self._case, name, tech)]
        units = max(round(size / (tech.size.step or size)), 1)
        most = most.clip(0, max(curve.max_load * size + curve.max_offset * units, 0))
        taken, given = (ratios[next(iter(side))] for side in (tech.inputs, tech.outputs))
        slopes = [value(line.slope) for line in curve.lines]
        most = most * np.all([taken, given, *slopes], axis=0)
        offsets = [line.per_size * size + line.when_on * units for line in curve.lines]
        if min(offsets) > 0:  # the curve would give something for nothing, so take its chord
            if tech.rated in tech.inputs:
                chords = [
                    s + _safe_divide(value(o), size * taken)
                    for s, o in zip(slopes, offsets, strict=True)
                ]
            else:
                chords = [
                    _safe_divide(s * size * given, size * given - o)
                    for s, o in zip(slopes, offsets, strict=True)
                ]
            slopes, offsets = [np.min(chords, axis=0)], [0]
        rows = [(name, "line", number) for number in range(len(slopes))]
        takes |= {row: slope * taken for row, slope in zip(rows, slopes, strict=True)}
        gives |= dict.fromkeys(rows, -given)
        other_side = np.where(most > 0, np.inf, 0)
        on_input = tech.rated in tech.inputs
        self.flows.append(FlowColumn(most if on_input else other_side, takes, name))
        self.flows.append(FlowColumn(other_side if on_input else most, gives, name))
        if any(offsets):
            self.idling[name] = Idling(units, dict(zip(rows, map(value, offsets), strict=True)))

    def _blend(
        self, name: str, tech: Converter, blend: str, ratio: np.ndarray
    ) -> dict[Hashable, np.ndarray]:
        """Add a column for each part of a mix, and return the converter's terms in the new rows."""
        one = self._case.actual(1)
        takes: dict[Hashable, np.ndarray] = {(name, blend, "blend"): -ratio}
        for part, share in tech.mix[blend].items():
            terms: dict[Hashable, np.ndarray] = {
                (part, tech.node): -one,
                (name, blend, "blend"): one,
            }
            if share.min > 0:
                terms[name, part, "min"], takes[name, part, "min"] = one, -share.min * ratio
            if share.max < 1:
                terms[name, part, "max"], takes[name, part, "max"] = -one, share.max * ratio
            self.flows.append(FlowColumn(np.inf * one, terms))
        return takes

    def _reach(self, unlimited: set[Hashable]) -> dict[Hashable, set[Hashable]]:
        reach = {bus: {bus} for bus in self.loads}
        while True:
            known = sum(map(len, reach.values()))
            for flow in self.flows:
                if served := {bus for row in _rows(flow, +1) for bus in reach.get(row, ())}:
                    for row in _rows(flow, -1) - unlimited:
                        reach[row] = reach.get(row, set()) | served
            if sum(map(len, reach.values())) == known:
                return reach

    def _rank(self, reservoir: Reservoir, usable: float) -> tuple[float, ...]:
        """A sort key: the hours that a reservoir lasts at its highest draw, then tie-breaks."""
        power, capacity = reservoir.power.clip(max=usable).mean(), reservoir.capacity.mean()
        traits = [
            capacity / reservoir.per_draw / power if power else np.inf,
            *(reservoir.is_stock, reservoir.per_draw, -reservoir.per_fill, -reservoir.retention),
            *(capacity, reservoir.start.mean(), reservoir.power.mean(), reservoir.inflow.mean()),
            *(usable, self.supply[reservoir.bus].mean()),
            self.loads[reservoir.bus].mean() if reservoir.bus in self.loads else 0,
        ]
        return tuple(float(np.float32(trait)) for trait in traits)

    def _usable(self) -> dict[Hashable, float]:
        """An estimate of the most power that the critical loads can draw from each row."""
        # Flows that are alike add their sizes, so that two halves count as the whole.
        sizes: dict[frozenset, float] = defaultdict(float)
        for flow in self.flows:
            means = frozenset((row, float(term.mean())) for row, term in flow.terms.items())
            sizes[means] += float(flow.upper.max())
        peaks = {row: float(np.max(self.loads.get(row, 0))) for row in self.reach}
        usable = peaks
        for _ in self.reach:  # no chain of flows has more links than there are rows
            further = dict(peaks)
            for terms, size in sizes.items():
                wanted = [usable.get(row, 0) / term for row, term in terms if term > 0]
                for row, term in terms:
                    if term < 0 and row in further:
                        further[row] -= term * min(max(wanted, default=0), size)
            usable = further
        return usable


def _rows(flow: FlowColumn, sign: int) -> set[Hashable]:
    """The rows that a flow gives to (+1) or takes from (−1)."""
    return {row for row, term in flow.terms.items() if (sign * term > 0).any()}


def _size_class(case: Case, name: str, tech: Converter) -> int:
    """The index of the size class that was built. On a border, the size alone is ambiguous."""
    classes = range(len(tech.part_load))
    return int(np.argmax([case.design.states.get((name, f"class {i}"), [1])[0] for i in classes]))


def _safe_divide(above: np.ndarray, below: np.ndarray) -> np.ndarray:
    return np.divide(above, below, out=np.zeros(len(below)), where=below > 0)
