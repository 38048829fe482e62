"""Compress time series for the report's page, at a byte per value."""

import base64
import zlib
from typing import Any

import numpy as np
import pandas as pd


def pack_series(table: pd.DataFrame, timezone: str, per_day: bool = False) -> dict[str, Any]:
    """The columns of ``table`` as JSON data, averaged to hours or days where steps are shorter.

    Each column is quantised to 255 steps from 0 to its peak, which is as fine as a plot can show.
    """
    step = (table.index[1] - table.index[0]) / pd.Timedelta(hours=1) if len(table) > 1 else 1
    merge = max(round((24 if per_day else 1) / step), 1)
    values = table.to_numpy().T
    if merge > 1:
        starts = np.arange(0, len(table), merge)
        totals = np.add.reduceat(values, starts, axis=1, dtype=float)
        values = (totals / np.diff(starts, append=len(table))).astype(values.dtype)
    values = values.clip(min=0)
    peaks = values.max(axis=1, keepdims=True, initial=0)
    data = (255 * values / np.where(peaks > 0, peaks, 1)).round().astype(np.uint8).tobytes()
    start = table.index[0].tz_convert(timezone)
    return {
        "start": start.tz_localize(None).isoformat(),
        "clock": f"UTC{start:%z}",
        "hours": step * merge,
        "series": [[*label, float(peak)] for label, peak in zip(table, peaks[:, 0], strict=True)],
        "data": base64.b64encode(zlib.compress(data, 6)).decode(),
    }
