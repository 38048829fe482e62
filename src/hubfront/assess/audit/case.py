"""A design beside its study: how to look numbers up, and how closely they must agree."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from hubfront.model.readout import Design
from hubfront.study.schema import Study
from hubfront.study.technologies import Market, Storage, Switchable

RELATIVE = 1e-6
# How far from whole a solver leaves an integer.
INTEGRALITY = 1e-6
# A design's sizes are rounded to this.
ROUNDING = 1e-9

Values = np.ndarray | float
Faults = Iterator[str]
Kind = TypeVar("Kind")


@dataclass(frozen=True)
class Rules:
    """Compares the two sides of one subject's rules, and words the worst breach of each."""

    subject: str
    unit: str
    slack: Values
    """What is tolerated beside the relative error."""
    place: Callable[[int], str] | None = None
    """Words for an index into the values."""

    def at_most(self, rule: str, left: Values, right: Values) -> Faults:
        return self._judge(rule, np.subtract(left, right), left, right)

    def equal(self, rule: str, left: Values, right: Values) -> Faults:
        return self._judge(rule, np.abs(np.subtract(left, right)), left, right)

    def _judge(self, rule: str, excess: Values, left: Values, right: Values) -> Faults:
        tolerated = self.slack + RELATIVE * np.maximum(np.abs(left), np.abs(right))
        breach = np.atleast_1d(np.where(excess > tolerated, excess, 0))
        if breach.any():
            worst = int(breach.argmax())
            amount = f"{breach[worst]:.6g} {self.unit}".strip()
            where = f" {self.place(worst)}" if self.place else ""
            yield f"{self.subject} breaks {rule} by {amount}{where}."


class Case:
    """What every part of the audit works from."""

    def __init__(self, design: Design, study: Study) -> None:
        self.design, self.study, self.time = design, study, design.time
        self.assets = study.assets

    def each(self, kind: type[Kind]) -> list[tuple[str, Kind]]:
        return [(n, t) for n, t in self.study.technologies.items() if isinstance(t, kind)]

    def value(self, given: float | str) -> np.ndarray:
        """A number or a series of the study, per step."""
        if isinstance(given, str):
            return self.time.series[str(given)].to_numpy()
        return np.full(len(self.time.duration), given, dtype=float)

    def flow(self, label: str) -> np.ndarray:
        """A technology's main flow, or ``technology.flow``."""
        name, _, port = label.partition(".")
        ports = [port] if port else self.study.technologies[name].main
        return np.sum([self.design.flows[name, port] for port in ports], axis=0)

    def online(self, name: str) -> np.ndarray:
        tech = self.study.technologies[name]
        if isinstance(tech, Switchable) and tech.switches:
            return self.design.states[name, "online"]
        return self.value(self.design.sizes[name])

    @cached_property
    def noise(self) -> float:
        """The power that cannot be told from 0."""
        peak = max((float(abs(flow).max()) for flow in self.design.flows.values()), default=0) or 1
        # Solvers allow an absolute 1e-6, which in a large unit could be the whole system.
        return RELATIVE * peak + float(np.clip(1e-3 * peak, 10 * ROUNDING, 1e-6))

    def leak(self, name: str) -> float:
        """The size that a nearly whole integer lets past its big-M."""
        asset = self.assets[name]
        ceilings = [asset.size.largest]
        if asset.cost.curve:
            ceilings.append(asset.size.existing + asset.cost.curve[-1].up_to)
        if classes := getattr(asset, "part_load", None):
            ceilings.append(max(curve.max_size or math.inf for curve in classes))
        for limit in self.study.limits.values():
            weights = limit.sizes or {}
            if limit.max is not None and weights.get(name, 0) > 0:
                freed = sum(-w * self.assets[n].size.largest for n, w in weights.items() if w < 0)
                ceilings.append((limit.max + freed) / weights[name])
        big_m = min(ceilings) if min(ceilings) < math.inf else asset.size.step or 0
        return INTEGRALITY * max(big_m, self.design.sizes[name]) + ROUNDING

    def per_step(self, subject: str, leak: Values = 0) -> Rules:
        """For powers with a value per step."""
        return Rules(subject, self.study.units.power, self.noise + leak, "in step {}".format)

    def per_position(self, subject: str, unit: str, slack: Values) -> Rules:
        """For values along the chain."""
        chain = self.time.chain

        def place(at: int) -> str:
            revisits = len(chain) > len(self.time.duration)
            return f"in step {chain[at]}" + (f", at position {at} of the chain" * revisits)

        return Rules(subject, unit, slack, place)

    def gaps(self) -> Faults:
        """Numbers that are absent or not finite. No comparison would notice a NaN."""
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
            elif isinstance(tech, Storage):
                states = ["inflow"] if self.value(tech.inflow).any() else []
                needed.append((name, "level", design.levels.get(name)))
            needed += [(name, f'state "{s}"', design.states.get((name, s))) for s in states]
        needed.append(("The ledger", "value", design.ledger["value"].to_numpy(dtype=float)))
        for name, what, values in needed:
            if values is None or not np.isfinite(values).all():
                yield f"{name} has a {what} that is missing or not finite."
