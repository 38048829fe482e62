"""A design's operation as a table for a spreadsheet: a row per original step, in local time."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute
from pyarrow import csv as arrow_csv

from hubfront.assess.operation.flows import power_rows
from hubfront.assess.tables.csv_files import escape_formulas, read_table
from hubfront.files import atomic
from hubfront.model.readout import OperatedYear
from hubfront.study.schema.names import owner

# Values below this share of the largest flow are solver round-off, and are written as 0.
_NEAR_ZERO = 1e-9


def dispatch(years: Sequence[OperatedYear]) -> pd.DataFrame:
    """The dispatch table: mean flows over the step that starts at `time`, and levels at its end."""
    tables = []
    for operated in years:
        year, study, design = operated
        time, units = design.time, study.units
        columns = {
            f"{technology}.{flow} ({units.power})": power[time.step]
            for (technology, flow, *_), power in zip(*power_rows(operated), strict=True)
        }
        least = _NEAR_ZERO * max(abs(values).max() for values in columns.values())
        for (unit, state), values in design.states.items():
            if state in ("shed", "shifted"):
                key = f"{owner(unit)}.{state} ({units.power})"
                columns[key] = columns.get(key, 0) + values[time.step]
        for unit, level in design.levels.items():
            key = f"{owner(unit)}.level ({units.energy})"
            columns[key] = columns.get(key, 0) + level[time.position]
        labels = {"time": time.actual.index.tz_convert(study.time.timezone)}
        labels |= {"year": year} if year else {}
        labels |= {"sample": np.array([*study.samples])[time.sample]} if study.samples else {}
        tables.append(
            pd.DataFrame(labels | {k: v * (abs(v) > least) + 0.0 for k, v in columns.items()})
        )
    return pd.concat(tables, ignore_index=True).fillna(0) if tables[1:] else tables[0]


def write_dispatch(table: pd.DataFrame, path: Path) -> None:
    """Write the table as CSV to seven digits. Arrow does so many times as fast as pandas."""
    columns = {}
    for name, column in table.items():
        if name == "time":
            columns[name] = _local_times(pd.DatetimeIndex(column))
        elif name == "sample":
            columns[name] = pa.array(column.map(escape_formulas))
        else:
            columns[name] = pa.array(column.to_numpy(np.float32 if column.dtype == float else None))
    csv.writer(header := io.StringIO(), lineterminator="\n").writerow(
        map(escape_formulas, table.columns)
    )
    options = arrow_csv.WriteOptions(
        include_header=False, quoting_style="needed" if "sample" in table else "none"
    )
    with atomic(path) as scratch, scratch.open("wb") as file:
        file.write(header.getvalue().encode())
        arrow_csv.write_csv(pa.table(columns), file, options)


def _local_times(times: pd.DatetimeIndex) -> pa.Array:
    """The times as text, such as 2025-01-31 23:00:00+01:00."""
    wall, utc = (t.to_numpy("M8[s]") for t in (times.tz_localize(None), times.tz_convert(None)))
    minutes, zone = np.unique((wall - utc).astype(np.int64) // 60, return_inverse=True)
    zones = [f"{'-' if m < 0 else '+'}{abs(m) // 60:02}:{abs(m) % 60:02}" for m in minutes]
    clock = pa.array(wall).cast(pa.string())
    return compute.binary_join_element_wise(clock, pa.array(zones).take(zone), "")


def read_dispatch(path: Path, timezone: str) -> pd.DataFrame:
    """The table that `write_dispatch` wrote, with its times in ``timezone``."""
    table = read_table(path, ["sample", "time"])
    # Arrow parses the times, since pandas is slow at times with an offset.
    times = pa.array(table["time"]).cast(pa.timestamp("us", "UTC")).to_pandas()
    table["time"] = times.dt.tz_convert(timezone)
    return table.astype({n: float for n in table if n.endswith(")") and table[n].dtype != float})
