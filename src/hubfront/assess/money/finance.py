"""An investor's figures for each point, against the baseline."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from hubfront.assess.money.cash import CashFlows, cash_flows, horizon
from hubfront.assess.tables.rows import rows_of, sums
from hubfront.study.schema.economics import annuity
from hubfront.study.schema.study import Study

# Net flows below this share of the largest cash flow are solver round-off, and count as 0.
_NOISE = 1e-6
# A design's ledger, and its table of sizes.
Booked = tuple[pd.DataFrame, pd.DataFrame]


def finance(
    points: Mapping[int, Booked], baseline: Booked | None, study: Study
) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """The table of investor's figures, and the table of cash flows, which a pathway lacks.

    The cash flows include the baseline's avoided costs as the item "baseline".
    """
    rows, entries = [], []
    avoided = _by_year(_flows(baseline, study)) if baseline else {}
    for number, booked in points.items():
        row = {
            "point": number,
            "investment": _total(booked, study.outlay),
            "life_cycle_cost": _life_cycle_cost(booked, study),
        } | dict.fromkeys(("npv", "irr", "payback_years"), np.nan)
        flows = {} if study.pathway else _flows(booked, study)
        if baseline:
            flows |= {(year, "baseline"): -value for year, value in avoided.items()}
            flows = dict(sorted(flows.items(), key=lambda flow: flow[0][0]))
            yearly = _by_year(flows)
            net = np.array([yearly.get(year, 0.0) for year in range(max(yearly, default=0) + 1)])
            net[abs(net) <= _NOISE * max(map(abs, flows.values()), default=0)] = 0
            row["npv"] = _life_cycle_cost(baseline, study) - row["life_cycle_cost"]
            row |= {"irr": irr(net, study.economics.discount_rate), "payback_years": payback(net)}
        rows.append(row)
        entries += [(number, *key, value) for key, value in flows.items()]
    if study.pathway:
        return pd.DataFrame(rows), None
    least = 1e-9 * max((abs(entry[-1]) for entry in entries), default=0)
    entries = [entry for entry in entries if abs(entry[-1]) > least]
    return pd.DataFrame(rows), pd.DataFrame(entries, columns=["point", "year", "item", "value"])


def _by_year(flows: CashFlows) -> dict[int, float]:
    return sums((year, value) for (year, _), value in flows.items())


def irr(net: np.ndarray, near: float = 0) -> float:
    """The internal rate of return of yearly flows: of several, the nearest to ``near``; or NaN."""
    roots = np.roots(net) if net.any() else np.zeros(0)  # in 1 + rate
    rates = roots[(abs(roots.imag) < 1e-9) & (roots.real > 0)].real - 1
    return float(rates[abs(rates - near).argmin()]) if len(rates) else np.nan


def payback(net: np.ndarray) -> float:
    """The simple payback time: the years in which the undiscounted running sum is negative.

    NaN if the sum is still negative at the end.
    """
    running = net.cumsum()
    if running[-1] < 0:
        return np.nan
    before, after = running[:-1], running[1:]
    turning = (before < 0) & (after >= 0)
    return float((after < 0).sum() + (-before[turning] / net[1:][turning]).sum())


def _total(booked: Booked, account: str) -> float:
    return float(
        np.sum([v for name, v in rows_of(booked[0], "account", "value") if name == account])
    )


def _life_cycle_cost(booked: Booked, study: Study) -> float:
    spread = 1 if study.pathway else annuity(study.economics.discount_rate, horizon(study))
    return _total(booked, "cost") / spread


def _flows(booked: Booked, study: Study) -> CashFlows:
    ledger, sizes = booked
    return cash_flows(ledger, dict(rows_of(sizes, "technology", "size")), study)
