"""A design with its study: lookups of their numbers, and the tolerances for comparing them."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from hubfront.assess.audit.noise import RELATIVE, Bus, noise_by_bus
from hubfront.model.readout import Design
from hubfront.study.schema.names import owner
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Demand, Market, Storage, Switchable
from hubfront.time.billing import Periods, months

# How far a count of units may be from an integer. It is never multiplied by a big-M.
INTEGRALITY = 1e-6

Values = np.ndarray | float
# A sentence for each broken rule.
Violations = Iterator[str]
Kind = TypeVar("Kind")


@dataclass(frozen=True)
class Rules:
    """Checks rules on one subject, such as a technology, and reports each one's worst violation."""

    subject: str
    unit: str
    tolerance: Values
    """The absolute tolerance, which is added to the relative one."""
    place: Callable[[int], str] | None = None
    """Turns an index into the values into words, such as "in step 5"."""

    def at_most(self, rule: str, left: Values, right: Values) -> Violations:
        return self._check(rule, np.subtract(left, right), left, right)

    def equal(self, rule: str, left: Values, right: Values) -> Violations:
        return self._check(rule, np.abs(np.subtract(left, right)), left, right)

    def _check(self, rule: str, excess: Values, left: Values, right: Values) -> Violations:
        tolerated = self.tolerance + RELATIVE * np.maximum(np.abs(left), np.abs(right))
        violation = np.atleast_1d(np.where(excess > tolerated, excess, 0))
        if violation.any():
            worst = int(violation.argmax())
            amount = f"{violation[worst]:.6g} {self.unit}".strip()
            where = f" {self.place(worst)}" if self.place else ""
            yield f"{self.subject} breaks {rule} by {amount}{where}."


class Case:
    """A design and its study, with the lookups and tolerances that all checks share.

    A *noise* is an absolute tolerance: an amount too small to distinguish from solver round-off.
    """

    def __init__(
        self, design: Design, study: Study, size_noise: Mapping[str, float] | None = None
    ) -> None:
        self._known_noise = size_noise or {}
        self.design, self.study, self.time = design, study, design.time
        self.assets = study.assets
        self._values: dict[tuple[float | str, bool], np.ndarray] = {}
        self._noise: dict[str, float] = {}
        self._size_noise: dict[str, float] = {}

    def each(self, kind: type[Kind]) -> list[tuple[str, Kind]]:
        """The name and specification of each technology of a kind."""
        return [(n, t) for n, t in self.study.technologies.items() if isinstance(t, kind)]

    def value(self, given: float | str) -> np.ndarray:
        """A number or a named series of the study, as an array over the modelled steps."""
        return self._lookup(given, original=False)

    def actual(self, given: float | str) -> np.ndarray:
        """A number or a named series of the study, as an array over the original steps."""
        return self._lookup(given, original=True)

    def _lookup(self, given: float | str, original: bool) -> np.ndarray:
        if (key := (given, original)) not in self._values:
            if isinstance(given, str):
                values = (self.time.actual if original else self.time.series)[str(given)].to_numpy()
            else:
                steps = len(self.time.actual if original else self.time.duration)
                values = np.full(steps, given, dtype=float)
            values.flags.writeable = False
            self._values[key] = values
        return self._values[key]

    @cached_property
    def months(self) -> Periods:
        return months(self.time, self.study.time.timezone)

    def flow(self, label: str) -> np.ndarray:
        """The power per step of ``technology.flow``, or of a technology's main flow."""
        name, _, port = label.partition(".")
        ports = [port] if port else self.study.technologies[name].main
        return np.sum([self.design.flows[name, port] for port in ports], axis=0)

    def online(self, name: str) -> np.ndarray:
        """The size that is online in each step: all of it, unless the technology switches."""
        tech = self.study.technologies[name]
        if isinstance(tech, Switchable) and tech.switches:
            return self.design.states[name, "online"]
        return self.value(self.design.sizes[name])

    @cached_property
    def bus_noise(self) -> dict[Bus, float]:
        return noise_by_bus(self.design, self.study)

    def noise(self, name: str) -> float:
        """The absolute tolerance on a technology's powers."""
        if name not in self._noise:
            ports = self.study.technologies[name].ports
            peak = max(float(abs(self.design.flows[name, port]).max()) for port in ports)
            of_buses = min(self.bus_noise[p.carrier, p.node] for p in ports.values())
            self._noise[name] = max(RELATIVE * peak, of_buses)
        return self._noise[name]

    def size_noise(self, name: str) -> float:
        """The absolute tolerance on a size."""
        if name not in self._size_noise:
            self._size_noise[name] = (
                self._negligible_size(name) + RELATIVE * self.design.sizes[name]
            )
        return self._size_noise[name]

    def online_noise(self, name: str) -> float:
        """The absolute tolerance on the online size, which may be far below the built size."""
        return self._negligible_size(name) + RELATIVE * float(self.online(name).max())

    def _negligible_size(self, name: str) -> float:
        """The size whose power would be within the technology's noise."""
        asset, power_per_size = self.assets[name], 1.0
        if isinstance(asset, Switchable):
            power_per_size = self.value(asset.availability).max()
        elif isinstance(asset, Storage):
            power_per_size = 1 / max(self.time.duration.max(), 1)
        elif isinstance(asset, Demand):
            power_per_size = abs(self.value(asset.profile or 0)).max()
            if asset.flexible:
                power_per_size = self.value(asset.flexible.daily_energy).max() / 24
        size = self.noise(name.removesuffix(".power")) / (power_per_size or 1)
        return max(size, self._known_noise.get(owner(name).replace(":", "."), 0))

    def per_step(self, name: str, extra: Values = 0) -> Rules:
        """Rules for a technology's powers in each step. ``extra`` widens the tolerance."""
        return Rules(name, self.study.units.power, self.noise(name) + extra, "in step {}".format)

    def per_position(self, subject: str, unit: str, tolerance: Values) -> Rules:
        """Rules for values at each position of the chain of steps, such as storage levels."""
        chain = self.time.chain

        def place(at: int) -> str:
            revisits = len(chain) > len(self.time.duration)
            return f"in step {chain[at]}" + (f", at position {at} of the chain" * revisits)

        return Rules(subject, unit, tolerance, place)

    def missing_values(self) -> Violations:
        """A violation for each absent or non-finite number, since no comparison notices a NaN."""
        design = self.design
        needed: list[tuple[str, str, Values | None]] = [
            (name, "size", design.sizes.get(name)) for name in self.assets
        ]
        for name, tech in self.study.technologies.items():
            needed += [(name, f"flow {p}", design.flows.get((name, p))) for p in tech.ports]
            states = []
            if isinstance(tech, Switchable) and tech.switches:
                states = ["online", "on"]
            elif isinstance(tech, Market) and tech.sell:
                states = [f"sold for {supplier}" for supplier in tech.sell.price_for]
                states += ["metered"] if tech.sell.net_metering else []
            elif isinstance(tech, Demand):
                states = [
                    state for state, on in (("shed", tech.shed), ("shifted", tech.shift)) if on
                ]
            elif isinstance(tech, Storage):
                states = ["inflow"] if self.value(tech.inflow).any() else []
                needed.append((name, "level", design.levels.get(name)))
            needed += [(name, f'state "{s}"', design.states.get((name, s))) for s in states]
        for label, flows in design.outages.items():
            needed += [(name, f"flow in {label}", flow) for (name, _), flow in flows.items()]
        needed.append(("The ledger", "value", design.ledger["value"].to_numpy(dtype=float)))
        for name, what, values in needed:
            if values is None or not np.isfinite(values).all():
                yield f"{name} has a {what} that is missing or not finite."
