"""The share of each carrier that does not come from imports, by proportional tracing.

In each step, every flow that leaves a bus has the same share of imports as the total that arrives
there (proportional sharing), so sales and lines carry their part away. A bus's stores give out the
share of imports that they take in over the year. All uses at a bus have one share for the year,
and a converter's outputs have the share of its inputs.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hubfront.assess.audit.noise import Bus, port_of
from hubfront.assess.tables.rows import table_of
from hubfront.model.readout import OperatedYear
from hubfront.study.schema.technologies import Market

Powers = dict[Bus, np.ndarray]
# The limit on fixed-point iterations, which loops need, such as through hydrogen and back.
_MOST_PASSES = 1000
# The change in every share below which the iteration has converged.
_CONVERGED = 1e-12


def self_sufficiency(years: Sequence[OperatedYear]) -> pd.DataFrame:
    """The table of each carrier's yearly use, the imported part, and its self-sufficiency."""
    rows = [(*row, year.year) for year in years for row in _Tracing(year).rows()]
    return table_of(rows, ["carrier", "used", "imported", "unit", "self_sufficiency"], years)


@dataclass
class _Passage:
    """A converter, a line, or the stores of one bus, with the net power that it takes and gives."""

    kind: str
    buses: list[Bus]
    takes: Powers
    gives: Powers
    inflow: np.ndarray


class _Tracing:
    """Traces imports through one year of a design's operation."""

    def __init__(self, operated: OperatedYear) -> None:
        _, self._study, design = operated
        time = design.time
        self._weight, self._nothing = time.weight, np.zeros(len(time))
        self._sample = np.zeros(len(time), dtype=int)
        self._sample[time.step] = time.sample
        self._demand, self._arriving, bought, sold = (self._powers() for _ in range(4))
        net: dict[tuple, Powers] = defaultdict(self._powers)
        inflows: dict[tuple, np.ndarray] = defaultdict(lambda: self._nothing)
        for (name, flow), power in design.flows.items():
            tech, port = self._study.technologies[name], port_of(self._study, name, flow)
            bus, power = (port.carrier, port.node), power.clip(min=0)
            self._arriving[bus] += 0
            if tech.kind in ("converter", "line", "storage"):
                key = tech.kind, bus if tech.kind == "storage" else name
                net[key][bus] += port.sign * power
                if flow == "charge":
                    inflows[key] = inflows[key] + design.states.get((name, "inflow"), 0)
            elif port.sign < 0:
                (sold if isinstance(tech, Market) else self._demand)[bus] += power
            elif isinstance(tech, Market) and tech.buy and tech.buy.imported:
                bought[bus] += power
            else:
                self._arriving[bus] += power
        # What is bought and sold in one step only passes the meter.
        self._imports = {bus: (bought[bus] - sold[bus]).clip(min=0) for bus in self._arriving}
        self._passages = [
            _Passage(
                key[0],
                list(powers),
                {bus: (-power).clip(min=0) for bus, power in powers.items() if power.min() < 0},
                {bus: power.clip(min=0) for bus, power in powers.items() if power.max() > 0},
                inflows[key],
            )
            for key, powers in net.items()
        ]
        for powers in (self._imports, *(passage.gives for passage in self._passages)):
            for bus, power in powers.items():
                self._arriving[bus] += power

    def rows(self) -> list[tuple]:
        """A row for each carrier that is used, over all nodes."""
        used = {carrier: 0.0 for carrier, _ in self._arriving}
        imported = dict(used)
        for (carrier, _), power, share in self._uses(self._shares()):
            used[carrier] += self._weight @ power
            imported[carrier] += self._weight @ (power * share)
        least, unit = 1e-7 * max(used.values()), f"{self._study.units.energy}/a"
        return [
            (carrier, use, imported[carrier], unit, round(1 - imported[carrier] / use, 9) + 0.0)
            for carrier, use in used.items()
            if use > least
        ]

    def _shares(self) -> Powers:
        """The share of imports in what arrives at each bus, in each step."""
        shares = dict.fromkeys(self._arriving, self._nothing)
        for _ in range(_MOST_PASSES):
            imports, in_use = dict(self._imports), self._in_use(shares)
            for passage in self._passages:
                share = self._passed_on(passage, in_use if passage.kind == "converter" else shares)
                for bus, power in passage.gives.items():
                    imports[bus] = imports[bus] + share * power
            before, shares = (
                shares,
                {b: _safe_divide(imports[b], self._arriving[b]) for b in shares},
            )
            if all(abs(shares[bus] - before[bus]).max() < _CONVERGED for bus in shares):
                break
        return shares

    def _uses(self, shares: Powers) -> Iterator[tuple[Bus, np.ndarray, np.ndarray]]:
        """Each demand, converter's input, and store's or line's loss, with its share of imports."""
        yield from ((bus, power, shares[bus]) for bus, power in self._demand.items())
        for passage in self._passages:
            if passage.kind == "converter":
                yield from ((bus, power, shares[bus]) for bus, power in passage.takes.items())
                continue
            lost = sum(passage.takes.values(), passage.inflow)
            lost = lost - sum(passage.gives.values())
            if passage.kind == "storage":  # a store may also gain from its surroundings
                lost = self._sample_mean(lost).clip(min=0)
            share = self._passed_on(passage, shares)
            yield from ((bus, lost / len(passage.buses), share) for bus in passage.buses)

    def _in_use(self, shares: Powers) -> Powers:
        """The share of imports in all that is used at each bus in the year."""
        used, imported = self._powers(), self._powers()
        for bus, power, share in self._uses(shares):
            used[bus] += power
            imported[bus] += share * power
        return {
            bus: _safe_divide(self._sample_mean(imported[bus]), self._sample_mean(used[bus]))
            for bus in shares
        }

    def _passed_on(self, passage: _Passage, shares: Powers) -> np.ndarray:
        """The share of imports in what a passage gives."""
        taken = sum(passage.takes.values(), passage.inflow)
        imported = sum((shares[b] * power for b, power in passage.takes.items()), self._nothing)
        if passage.kind == "storage":
            given = self._sample_mean(sum(passage.gives.values(), self._nothing))
            return _safe_divide(
                self._sample_mean(imported), np.maximum(self._sample_mean(taken), given)
            )
        return _safe_divide(imported, taken)

    def _sample_mean(self, power: np.ndarray) -> np.ndarray:
        """In each step, the mean power of its sample."""
        sample, weight = self._sample, self._weight
        if not sample.any():
            return self._nothing + weight @ power / weight.sum()
        return _safe_divide(np.bincount(sample, weight * power), np.bincount(sample, weight))[
            sample
        ]

    def _powers(self) -> Powers:
        """A new mapping from buses to powers, which default to 0."""
        return defaultdict(self._nothing.copy)


def _safe_divide(above: np.ndarray, below: np.ndarray) -> np.ndarray:
    return np.divide(above, below, out=np.zeros(len(below)), where=below > 0)
