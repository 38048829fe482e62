"""Check reserves: the spare power of each provider, and of everything that must feed it.

The design states how much more each converter and line would draw. All else follows from its flows.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from hubfront.assess.audit.case import Case, Rules, Values, Violations
from hubfront.assess.audit.storage import level_range
from hubfront.study.derived.feeders import Bus, buyers, drawn_from, feeders
from hubfront.study.derived.full_load import highest_load, ratios_at_full_load
from hubfront.study.schema.technologies import Converter, Line, Market, Source, Storage


def violations(case: Case) -> Violations:
    for label in case.study.reserves:
        yield from _ReserveCheck(case, label).violations()


class _ReserveCheck:
    """Checks that one reserve could be delivered in each step, if it were called.

    Each kind of technology has a method of its name, which returns its spare power at a port.
    """

    def __init__(self, case: Case, label: str) -> None:
        self.case, self.label, self.spec = case, label, case.study.reserves[label]
        self.feeders = feeders(case.study, self.spec)
        self.draws: dict[tuple[str, str], tuple[Bus, Values]] = {}
        """By technology and port: the bus from which it would draw more, and the extra power."""
        self.limits: dict[str, tuple[Values, Values]] = {}
        """By rule, the two sides of the condition left ≤ right."""

    def violations(self) -> Violations:
        case, spec, techs = self.case, self.spec, self.case.study.technologies
        spare, drawn = defaultdict[Bus, Values](float), defaultdict[Bus, Values](float)
        names = {*spec.covers}
        for bus, suppliers in self.feeders.suppliers.items():
            for name, port in suppliers:
                spare[bus] += getattr(self, f"_{techs[name].kind}")(name, techs[name], port)
                names.add(name)
        for bus, draw in self.draws.values():
            drawn[bus] += draw
        noise = sum(map(case.noise, names)) * max(1 / spec.hours, 1)
        rules = Rules(
            f"The reserve {self.label}", case.study.units.power, noise, "in step {}".format
        )
        for bus in self.feeders.suppliers:
            if bus == self.feeders.bus:
                needed = sum(case.value(s) * case.flow(name) for name, s in spec.covers.items())
                yield from rules.at_most("its cover", needed + drawn[bus], spare[bus])
            else:
                sold = sum(case.design.flows[name, "sell"] for name in buyers(case.study, bus))
                rule = f"its supply of {bus[0]}" + (f" at {bus[1]}" if bus[1] else "")
                yield from rules.at_most(rule, drawn[bus], spare[bus] + sold)
        for rule, (left, right) in self.limits.items():
            yield from rules.at_most(rule, left, right)

    def _source(self, name: str, tech: Source, port: str) -> np.ndarray:
        case = self.case
        return case.value(tech.availability) * case.design.sizes[name] - case.flow(name)

    def _market(self, name: str, tech: Market, port: str) -> np.ndarray:
        case = self.case
        most = case.value(np.inf if tech.buy is None or tech.buy.max is None else tech.buy.max)
        return most.clip(max=case.design.sizes.get(name, np.inf)) - case.design.flows[name, port]

    def _storage(self, name: str, tech: Storage, port: str) -> np.ndarray:
        case, design = self.case, self.case.design
        size, chain = design.sizes[name], case.time.chain
        power = size / tech.hours_to_fill if tech.hours_to_fill else np.inf
        power = min(power, design.sizes.get(f"{name}.power", power))
        lowest = np.full(len(case.time), np.inf)
        np.minimum.at(lowest, chain, design.levels[name] - level_range(case, tech)[0] * size)
        usable = lowest * tech.discharge_efficiency
        net = design.flows[name, port] - design.flows[name, "charge"]
        return np.minimum(power - net, usable / self.spec.hours)

    def _line(self, name: str, tech: Line, port: str) -> np.ndarray:
        ((way, start),) = drawn_from(self.case.study, name, port).items()
        sent = self.case.design.sizes[name] - self.case.design.flows[name, way]
        if start in self.feeders.suppliers:
            sent = np.minimum(self._stated(name, way), sent)
            self.draws[name, way] = start, sent
        return tech.efficiency * sent

    def _converter(self, name: str, tech: Converter, port: str) -> np.ndarray:
        case, largest = self.case, self.case.study.largest(name)
        ratios = ratios_at_full_load(tech, largest, case.value)
        available = case.value(tech.availability).clip(max=highest_load(tech, largest))
        most, sources = available * case.design.sizes[name], drawn_from(case.study, name, port)
        if not self.feeders.suppliers.keys() & sources.values():
            return most * ratios[port] - case.design.flows[name, port]
        raised = np.minimum(self._stated(name, "(rated)"), most - case.flow(name))
        for carrier in tech.inputs:
            draws = {carrier: raised * ratios[carrier]}
            if carrier in tech.mix:
                draws = dict(self._parts(name, tech, carrier, draws[carrier]))
            self.draws |= {(name, part): (sources[part], draw) for part, draw in draws.items()}
        return raised * ratios[port]

    def _parts(
        self, name: str, tech: Converter, blend: str, draw: np.ndarray
    ) -> Iterator[tuple[str, np.ndarray]]:
        """The extra draw of each part of a blend. Adds the blend's rules to ``limits``."""
        flows, shares = self.case.design.flows, tech.mix[blend]
        called = {part: flows[name, part] + self._stated(name, part) for part in shares}
        whole = draw + sum(flows[name, part] for part in shares)
        self.limits[f"the {blend} that {name} needs"] = whole, sum(called.values())
        for part, share in shares.items():
            self.limits[f"the minimum share of {part} in {name}"] = share.min * whole, called[part]
            self.limits[f"the maximum share of {part} in {name}"] = called[part], share.max * whole
            yield part, self._stated(name, part)

    def _stated(self, name: str, port: str) -> np.ndarray:
        """The extra power at a port that the design states for this reserve, or else 0."""
        key = name, f"reserve {self.label}: {port}"
        return np.nan_to_num(self.case.design.states.get(key, self.case.value(0))).clip(min=0)
