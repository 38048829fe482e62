"""How long a design carries the critical load in an outage, from every start hour of the year.

A controller without foresight runs the site in merit order. Where that fails and there is a choice
of stocks and stores, the other policies are tried, and the longest survival counts.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
import pandas as pd

from hubfront.assess.audit.case import Case
from hubfront.assess.audit.outages import OutageCase
from hubfront.assess.resilience.controller import Controller, Policy
from hubfront.assess.resilience.island import Island
from hubfront.model.readout import OperatedYear
from hubfront.study.schema.outages import Outage
from hubfront.time.episodes import each_hour, step_after

# The hours for which an outage is simulated, unless the study designs for longer.
_MOST_HOURS = 14 * 24
# A reservoir counts as empty with less than this share of what it started with.
_EMPTY = 1e-3


def survival(years: Sequence[OperatedYear]) -> pd.DataFrame:
    """The table of the share of start hours that survive each duration, for as long as any does."""
    tables = []
    for year, study, design in years:
        for label, outage in study.outages.items():
            starts = each_hour(design.time)
            lasted = _Simulation(Case(design, study), outage).hours(starts)
            weights, hours = design.time.share[starts], np.arange(1, max(lasted.max(), 1) + 1)
            shares = [weights[lasted >= least].sum() / weights.sum() for least in hours]
            table = pd.DataFrame({"outage": label, "hours": hours, "share": np.round(shares, 9)})
            tables.append(table.assign(year=year) if year else table)
    return pd.concat(tables)


def losses(years: Sequence[OperatedYear]) -> pd.DataFrame:
    """The table of the energy not served at the worst start, for each priced outage duration."""
    rows = []
    for year, study, design in years:
        for label, outage in study.outages.items():
            if outage.lost_load is not None and "cost" in study.steering:
                outage_case = OutageCase(Case(design, study), label)
                starts = len(outage_case.steps.starts) // len(outage.durations)
                for (hours, per_year), lost in zip(
                    outage.durations.items(), outage_case.lost(), strict=True
                ):
                    row = {"outage": label, "hours": hours, "per_year": per_year, "starts": starts}
                    row |= {
                        "lost": lost if lost > outage_case.noise * hours else 0,
                        "unit": study.units.energy,
                    }
                    rows.append(row | ({"year": year} if year else {}))
    return pd.DataFrame(rows)


class _Simulation:
    """Simulates one outage of a design, in ticks that divide both a step and an hour."""

    def __init__(self, case: Case, outage: Outage) -> None:
        step = Fraction(case.time.step_hours).limit_denominator(3600)
        self._per_step, self._per_hour = step.numerator, step.denominator
        self._time, self._outage = case.time, outage
        self._most = int(max([_MOST_HOURS, *outage.durations]))
        self._island = Island(case, outage, 1 / self._per_hour)

    def hours(self, starts: np.ndarray) -> np.ndarray:
        """The whole hours for which the load is carried from each start."""
        if not self._island.loads:
            return np.full(len(starts), self._most)
        lasted, left = self._run(Policy.MERIT_ORDER, starts)
        again = self._is_worth_retrying(left)
        for policy in (Policy.REFILL, Policy.BALANCE):
            if (again := again & (lasted < self._most)).any():
                lasted[again] = np.maximum(lasted[again], self._run(policy, starts[again])[0])
        return lasted

    def _is_worth_retrying(self, left: np.ndarray) -> np.ndarray:
        """For each start, whether another policy is tried after the merit order fails.

        ``left`` says which reservoirs still had energy then.
        """
        stocks = [reservoir.is_stock for reservoir in self._island.reservoirs]
        is_backup = sorted(stocks) == [False, True] and len(self._island.loads) == 1
        if is_backup and not self._outage.durations:
            # As in REopt, a generator beside one battery is not rationed: its empty tank is final.
            return left[:, stocks.index(True)]
        return np.full(len(left), len(stocks) > 1)

    def _run(self, policy: Policy, starts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The hours that each start lasts, and which reservoirs have energy left if it fails."""
        controller, reservoirs = Controller(self._island, policy), self._island.reservoirs
        steps = len(self._time.actual)
        start, capacity, power, inflow = (
            np.reshape([getattr(reservoir, key) for reservoir in reservoirs], (-1, steps)).T.copy()
            for key in ("start", "capacity", "power", "inflow")
        )
        retention, per_draw, per_fill = (
            np.array([getattr(reservoir, key) for reservoir in reservoirs])
            for key in ("retention", "per_draw", "per_fill")
        )
        per_room = np.divide(1, per_fill, out=np.zeros(len(per_fill)), where=per_fill > 0)
        alive, now, held = np.arange(len(starts)), starts, start[starts]
        lasted, left = np.full(len(starts), self._most), np.zeros(held.shape, dtype=bool)
        empty = _EMPTY * held
        for tick in range(self._most * self._per_hour):
            arriving, full, most = (rows.take(now, axis=0) for rows in (inflow, capacity, power))
            held = retention * held + arriving
            overflow = ((held - full) / per_draw).clip(0, most)
            draw = np.minimum(held / per_draw, most) - overflow
            fill = ((full - held) * per_room).clip(0, most)
            carried, powers = controller.dispatch(
                now, np.hstack([draw, fill, overflow]), held / per_draw
            )
            draw, fill, overflow = np.hsplit(powers, 3)
            held = (held + per_fill * fill - per_draw * (draw + overflow)).clip(0, full)
            if not carried.all():
                failed = alive[~carried]
                lasted[failed], left[failed] = (
                    tick // self._per_hour,
                    held[~carried] > empty[failed],
                )
                alive, now, held = alive[carried], now[carried], held[carried]
            if not len(alive):
                break
            if (tick + 1) % self._per_step == 0:
                now = step_after(self._time, now, 1)
        return lasted, left
