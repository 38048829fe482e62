"""How a design runs: its energy flows in a year, and step by step."""

import numpy as np
import pandas as pd

from hubfront.assess.audit.noise import port_of
from hubfront.assess.tables.rows import table_of
from hubfront.model.readout import Operated
from hubfront.study.schema.names import owner

Label = tuple[str, str, str, str]
_LABELS = ["technology", "flow", "carrier", "direction"]
# Of the largest flow: no carrier is taken to be smaller, so that a solver's residues stay hidden.
_SMALLEST_CARRIER = 1e-4


def powers(operated: Operated) -> pd.DataFrame:
    """A column per flow and a row per modelled step. Vintages are summed."""
    labels, values = power_rows(operated)
    return pd.DataFrame(values.T, columns=_columns(labels))


def power_rows(operated: Operated) -> tuple[list[Label], np.ndarray]:
    """The same as labels and an array, with a row per flow."""
    _, study, design = operated
    rows: dict[Label, np.ndarray] = {}
    for (unit, flow), power in design.flows.items():
        port = port_of(study, unit, flow)
        carrier = f"{port.carrier} at {port.node}" if port.node else port.carrier
        label = owner(unit), flow, carrier, "supply" if port.sign > 0 else "use"
        rows[label] = rows.get(label, 0.0) + power
    return list(rows), np.array(list(rows.values()))


def _columns(labels: list[Label]) -> pd.MultiIndex:
    """As `from_tuples` makes them, in a fifth of its time."""
    levels = [sorted({label[level] for label in labels}) for level in range(len(_LABELS))]
    codes = [[names.index(label[n]) for label in labels] for n, names in enumerate(levels)]
    return pd.MultiIndex(levels, codes, names=_LABELS, verify_integrity=False)


def _yardsticks(labels: list[Label], amounts: np.ndarray) -> np.ndarray:
    """What each flow is small or large beside: the largest of its carrier, if that is demanded.

    Any other carrier may be idle, so its flows are held against the largest of all.
    """
    _, flows, carriers, _ = np.array(labels).T
    yardsticks = np.full(len(labels), largest := amounts.max())
    for carrier in set(carriers[(flows == "demand") & (amounts > 0)]):
        same = carriers == carrier
        yardsticks[same] = max(amounts[same].max(), _SMALLEST_CARRIER * largest)
    return yardsticks


def _largest_of(technology: str, labels: list[Label], amounts: np.ndarray) -> float:
    return amounts[[label[0] == technology for label in labels]].max()


def yearly_flows(years: list[Operated]) -> pd.DataFrame:
    """Without the flows that are idle all year."""
    rows = []
    for operated in years:
        labels, power = power_rows(operated)
        energy, unit = power @ operated.design.time.weight, f"{operated.study.units.energy}/a"
        rows += [
            (*labels[flow], energy[flow], unit, power[flow].max(), operated.year)
            for flow in np.flatnonzero(energy > 1e-7 * _yardsticks(labels, energy))
        ]
    return table_of(rows, [*_LABELS, "value", "unit", "peak"], years)


def courses(operated: Operated) -> pd.DataFrame:
    """Flows and storage levels at each original step of the first sample, if they are not idle."""
    time, (labels, power) = operated.design.time, power_rows(operated)
    first = time.sample == 0
    power = power[:, time.step[first]]
    peaks = power.max(axis=1)
    idle = 1e-5 * _yardsticks(labels, peaks)
    rows = {labels[flow]: power[flow] for flow in np.flatnonzero(peaks > idle)}
    for unit, level in operated.design.levels.items():
        if level.max() > _largest_of(owner(unit), labels, idle) * time.duration.max():
            key = owner(unit), "level", "", "level"
            rows[key] = rows.get(key, 0) + level[time.position[first]]
    values = np.array(list(rows.values()), np.float32).reshape(len(rows), first.sum())
    return pd.DataFrame(values.T, time.actual.index[first], _columns(list(rows)), copy=False)


def shortfalls(years: list[Operated], markets: dict[str, tuple[str, str]]) -> pd.DataFrame:
    """A row per step in which a market of `with_slack` is used. Hours and energy are per year."""
    tables = []
    for operated in years:
        (year, study, design), (labels, flows) = operated, power_rows(operated)
        noise = 1e-5 * _yardsticks(labels, flows.max(axis=1))
        for name, (kind, carrier) in markets.items():
            power = design.flows[name, study.technologies[name].main[0]]
            steps = np.flatnonzero(power > _largest_of(name, labels, noise))
            table = {"kind": kind, "carrier": carrier, "year": year, "step": steps}
            table |= {"time": design.time.series.index[steps], "power": power[steps]}
            tables.append(pd.DataFrame(table | {"hours": design.time.weight[steps]}))
    return pd.concat(tables).assign(energy=lambda table: table["power"] * table["hours"])
