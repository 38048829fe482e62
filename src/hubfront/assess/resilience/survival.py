"""How long a design carries the critical load, from every hour of the year.

The site is run by a rule that knows nothing of the future. It takes first what does not run out,
then stocks, and then what is stored. Whatever does not run out also fills the stores.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd

from hubfront.assess.audit.case import Case
from hubfront.assess.audit.outages import Endured
from hubfront.assess.resilience.converting import convert
from hubfront.model.readout import Operated
from hubfront.model.retention import gain_hours
from hubfront.study.outages import Outage
from hubfront.study.splitting import share_of
from hubfront.study.technologies import Converter, Line, Market, Source, Storage
from hubfront.time.episodes import critical_loads, each_hour, later

Bus = tuple[str, str | None]
_LASTING, _STOCKS, _STORES = range(3)
# Unless the study designs for longer.
_MOST_HOURS = 14 * 24


def survival(years: Sequence[Operated]) -> pd.DataFrame:
    """The share of start hours that last each number of hours, for as long as any does."""
    tables = []
    for year, study, design in years:
        for label, outage in study.outages.items():
            starts, most = each_hour(design.time), int(max([_MOST_HOURS, *outage.durations]))
            lasted = _Site(Case(design, study), outage, starts).hours(most)
            weights, hours = design.time.share[starts], np.arange(1, max(lasted.max(), 1) + 1)
            shares = [weights[lasted >= own].sum() / weights.sum() for own in hours]
            table = pd.DataFrame({"outage": label, "hours": hours, "share": np.round(shares, 9)})
            tables.append(table.assign(year=year) if year else table)
    return pd.concat(tables)


def losses(years: Sequence[Operated]) -> pd.DataFrame:
    """For each duration that has a price, the energy that is lost at its worst start."""
    rows = []
    for year, study, design in years:
        for label, outage in study.outages.items():
            if outage.lost_load is not None and "cost" in study.steering:
                endured = Endured(Case(design, study), label)
                starts = len(endured.steps.starts) // len(outage.durations)
                for (hours, often), lost in zip(
                    outage.durations.items(), endured.lost(), strict=True
                ):
                    row = {"outage": label, "hours": hours, "per_year": often, "starts": starts}
                    row |= {
                        "lost": lost if lost > endured.noise * hours else 0,
                        "unit": study.units.energy,
                    }
                    rows.append(row | ({"year": year} if year else {}))
    return pd.DataFrame(rows)


class _Site:
    """Every array has a value for each start that has not failed yet."""

    def __init__(self, case: Case, outage: Outage, starts: np.ndarray) -> None:
        self._case, self._outage, self._now, time = case, outage, starts, case.time
        self._sizes, self._step = case.design.sizes, time.step_hours
        self._techs = {n: t for n, t in case.study.technologies.items() if n not in outage.of}
        self._held = {name: np.full(len(starts), float(own)) for name, own in outage.stocks.items()}
        self._shares: dict[str, float] = {}  # of each store in its technology, which has vintages
        for name, tech in self._techs.items():
            if isinstance(tech, Storage):
                level = case.design.levels[name][time.previous[time.position[starts]]]
                self._shares[name] = share_of(name, case.study, self._sizes)
                if name in outage.start_levels:
                    full = self._value(tech.max_level) * self._sizes[name]
                    level = self._shares[name] * self._value(outage.start_levels[name])
                    level = level.clip(max=full)
                self._held[name] = level.clip(0)

    def hours(self, most: int) -> np.ndarray:
        study, time = self._case.study, self._case.time
        needs: dict[Bus, np.ndarray | float] = defaultdict(float)
        for name, load in critical_loads(time, study, self._outage).items():
            port = study.technologies[name].ports["demand"]
            needs[port.carrier, port.node] += self._sizes.get(name, 1) * load
        alive, lasted = np.arange(len(self._now)), np.full(len(self._now), most)
        for step in range(int(np.ceil(most / self._step - 1e-9))):
            failed = self._run({bus: np.asarray(need) for bus, need in needs.items()})
            lasted[alive[failed]] = int(step * self._step + 1e-9)
            alive, self._now = alive[~failed], later(time, self._now[~failed], 1)
            self._held = {name: held[~failed] for name, held in self._held.items()}
            if not len(alive):
                break
        return lasted

    def _run(self, needs: dict[Bus, np.ndarray]) -> np.ndarray:
        """One step. Says which starts fail in it."""
        self._given: dict[str, np.ndarray | float] = defaultdict(float)
        self._spare: dict[Bus, np.ndarray | float] = defaultdict(float)
        stores = {name: tech for name, tech in self._techs.items() if isinstance(tech, Storage)}
        for name, store in stores.items():
            gain = self._shares[name] * self._value(store.inflow) - self._sizes[name] * self._value(
                store.ambient_loss
            ).clip(max=0)
            kept = (1 - store.loss_per_hour) ** self._step
            self._held[name] = kept * self._held[name] + self._hours(store) * gain
        lacking = {bus: need[self._now] for bus, need in needs.items()}
        for depth in (_LASTING, _STOCKS, _STORES):
            lacking = {bus: own - self._take(bus, own, depth, ()) for bus, own in lacking.items()}
        for name, store in stores.items():
            full, per_power = (
                self._value(store.max_level) * self._sizes[name],
                self._hours(store) * store.charge_efficiency,
            )
            room = ((full - self._held[name]) / per_power).clip(0, self._power(name, store))
            taken = self._take((store.carrier, store.node), room * store.chargeable, _LASTING, ())
            self._held[name] = (self._held[name] + per_power * taken).clip(max=full)
        short = [own > 1e-6 * needs[bus].max() for bus, own in lacking.items()]
        return np.any(short, axis=0) if short else np.zeros(len(self._now), dtype=bool)

    def _take(self, bus: Bus, wanted: np.ndarray, depth: int, seen: tuple[Bus, ...]) -> np.ndarray:
        """As much as there is, of what lies no deeper."""
        if bus in seen or not wanted.any():
            return 0 * wanted
        got = np.minimum(wanted, self._spare[bus])
        self._spare[bus] = self._spare[bus] - got
        for name, label in self._case.study.flows_at(*bus, +1):
            if name in self._techs and self._sizes.get(name, 1) > 0:
                got = got + self._from(name, label, (wanted - got).clip(min=0), depth, (*seen, bus))
        return got

    def _from(
        self, name: str, label: str, wanted: np.ndarray, depth: int, seen: tuple[Bus, ...]
    ) -> np.ndarray:
        tech, size, done = self._techs[name], self._sizes.get(name, np.inf), self._given[name]
        match tech:
            case Converter():

                def take(carrier: str, amount: np.ndarray) -> np.ndarray:
                    return self._take((carrier, tech.node), amount, depth, seen)

                self._given[name], made = convert(
                    tech, size, done, label, wanted, self._value, take
                )
                for carrier, amount in made.items():
                    self._spare[carrier, tech.node] += amount * (carrier != label)
                return np.minimum(made[label], wanted)
            case Line():
                start = tech.ports[label.replace("delivered", "sent")]
                room = np.minimum(wanted / tech.efficiency, size - self._given[f"{name}.{label}"])
                sent = self._take((start.carrier, start.node), room, depth, seen)
                self._given[f"{name}.{label}"] += sent
                return tech.efficiency * sent
            case Source():
                got = np.minimum(wanted, size * self._value(tech.availability) - done)
            case Market(buy=buy) if buy and (name not in self._held or depth >= _STOCKS):
                most = size if buy.max is None else self._value(buy.max).clip(max=size)
                got = self._drawn(name, np.minimum(wanted, most - done), self._step)
            case Storage() if depth >= _STORES:
                got = np.minimum(wanted, self._power(name, tech) - done)
                got = self._drawn(name, got, self._hours(tech) / tech.discharge_efficiency)
            case _:
                return 0 * wanted
        self._given[name] = done + got
        return got

    def _drawn(self, name: str, power: np.ndarray, hours: float) -> np.ndarray:
        if name in self._held:
            power = np.minimum(power, self._held[name] / hours).clip(min=0)
            self._held[name] = self._held[name] - power * hours
        return power

    def _power(self, name: str, store: Storage) -> float:
        by_size = self._sizes[name] / store.hours_to_fill if store.hours_to_fill else np.inf
        return min(by_size, self._sizes.get(f"{name}.power", np.inf))

    def _hours(self, store: Storage) -> float:
        return float(gain_hours(store, np.array(self._step)))

    def _value(self, value: float | str) -> np.ndarray:
        if isinstance(value, str):
            return self._case.actual(value)[self._now]
        return np.full(len(self._now), value, dtype=float)
