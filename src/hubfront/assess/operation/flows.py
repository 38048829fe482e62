"""How a design runs: its energy flows in a year, and step by step."""

import numpy as np
import pandas as pd

from hubfront.assess.audit.noise import port_of
from hubfront.assess.tables.rows import table_of
from hubfront.model.readout import OperatedYear
from hubfront.study.schema.names import owner

# The values of `_LABELS` for one flow.
Label = tuple[str, str, str, str]
_LABELS = ["technology", "flow", "carrier", "direction"]
# The least scale of a carrier, as a share of the largest flow, so that round-off stays hidden.
_SMALLEST_CARRIER = 1e-4


def powers(operated: OperatedYear) -> pd.DataFrame:
    """The powers, with a column per flow and a row per modelled step. Vintages are summed."""
    labels, values = power_rows(operated)
    return pd.DataFrame(values.T, columns=_columns(labels))


def power_rows(operated: OperatedYear) -> tuple[list[Label], np.ndarray]:
    """The flows' labels, and their powers with a row per flow. Vintages are summed."""
    _, study, design = operated
    rows: dict[Label, np.ndarray] = {}
    for (unit, flow), power in design.flows.items():
        port = port_of(study, unit, flow)
        carrier = f"{port.carrier} at {port.node}" if port.node else port.carrier
        label = owner(unit), flow, carrier, "supply" if port.sign > 0 else "use"
        rows[label] = rows.get(label, 0.0) + power
    return list(rows), np.array(list(rows.values()))


def _columns(labels: list[Label]) -> pd.MultiIndex:
    """The index that `MultiIndex.from_tuples` would make, in a fifth of the time."""
    levels = [sorted({label[level] for label in labels}) for level in range(len(_LABELS))]
    codes = [[names.index(label[n]) for label in labels] for n, names in enumerate(levels)]
    return pd.MultiIndex(levels, codes, names=_LABELS, verify_integrity=False)


def _scales(labels: list[Label], amounts: np.ndarray) -> np.ndarray:
    """For each flow, the amount against which it is judged to be near zero.

    For a demanded carrier, that is the carrier's largest flow. Any other carrier may be idle, so
    its flows are compared with the largest flow of all.
    """
    _, flows, carriers, _ = np.array(labels).T
    scales = np.full(len(labels), largest := amounts.max())
    for carrier in set(carriers[(flows == "demand") & (amounts > 0)]):
        same = carriers == carrier
        scales[same] = max(amounts[same].max(), _SMALLEST_CARRIER * largest)
    return scales


def _largest_of(technology: str, labels: list[Label], amounts: np.ndarray) -> float:
    return amounts[[label[0] == technology for label in labels]].max()


def yearly_flows(years: list[OperatedYear]) -> pd.DataFrame:
    """The table of each flow's yearly energy and peak, without the flows that are idle all year."""
    rows = []
    for operated in years:
        labels, power = power_rows(operated)
        energy, unit = power @ operated.design.time.weight, f"{operated.study.units.energy}/a"
        rows += [
            (*labels[flow], energy[flow], unit, power[flow].max(), operated.year)
            for flow in np.flatnonzero(energy > 1e-7 * _scales(labels, energy))
        ]
    return table_of(rows, [*_LABELS, "value", "unit", "peak"], years)


def operation_series(operated: OperatedYear) -> pd.DataFrame:
    """Time series of the flows and levels that are not idle, by original step of sample 0."""
    time, (labels, power) = operated.design.time, power_rows(operated)
    first = time.sample == 0
    power = power[:, time.step[first]]
    peaks = power.max(axis=1)
    idle = 1e-5 * _scales(labels, peaks)
    rows = {labels[flow]: power[flow] for flow in np.flatnonzero(peaks > idle)}
    for unit, level in operated.design.levels.items():
        if level.max() > _largest_of(owner(unit), labels, idle) * time.duration.max():
            key = owner(unit), "level", "", "level"
            rows[key] = rows.get(key, 0) + level[time.position[first]]
    values = np.array(list(rows.values()), np.float32).reshape(len(rows), first.sum())
    return pd.DataFrame(values.T, time.actual.index[first], _columns(list(rows)), copy=False)


def shortfalls(years: list[OperatedYear], markets: dict[str, tuple[str, str]]) -> pd.DataFrame:
    """A row per step in which a market of `with_slack` is used. Hours and energy are per year."""
    tables = []
    for operated in years:
        (year, study, design), (labels, flows) = operated, power_rows(operated)
        noise = 1e-5 * _scales(labels, flows.max(axis=1))
        for name, (kind, carrier) in markets.items():
            power = design.flows[name, study.technologies[name].main[0]]
            steps = np.flatnonzero(power > _largest_of(name, labels, noise))
            table = {"kind": kind, "carrier": carrier, "year": year, "step": steps}
            table |= {"time": design.time.series.index[steps], "power": power[steps]}
            tables.append(pd.DataFrame(table | {"hours": design.time.weight[steps]}))
    return pd.concat(tables).assign(energy=lambda table: table["power"] * table["hours"])
