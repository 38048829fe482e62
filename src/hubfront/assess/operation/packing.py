"""Time series small enough for a page: a byte per value, and compressed."""

import base64
import zlib
from typing import Any

import numpy as np
import pandas as pd


def packed(courses: pd.DataFrame, timezone: str, per_day: bool = False) -> dict[str, Any]:
    """Each column goes from 0 to its peak in 255 steps, which no plot can tell from exact."""
    step = (courses.index[1] - courses.index[0]) / pd.Timedelta(hours=1) if len(courses) > 1 else 1
    merge = max(round((24 if per_day else 1) / step), 1)
    values = courses.to_numpy().T
    if merge > 1:
        starts = np.arange(0, len(courses), merge)
        totals = np.add.reduceat(values, starts, axis=1, dtype=float)
        values = (totals / np.diff(starts, append=len(courses))).astype(values.dtype)
    values = values.clip(min=0)
    peaks = values.max(axis=1, keepdims=True, initial=0)
    data = (255 * values / np.where(peaks > 0, peaks, 1)).round().astype(np.uint8).tobytes()
    start = courses.index[0].tz_convert(timezone)
    return {
        "start": start.tz_localize(None).isoformat(),
        "clock": f"UTC{start:%z}",
        "hours": step * merge,
        "series": [[*label, float(peak)] for label, peak in zip(courses, peaks[:, 0], strict=True)],
        "data": base64.b64encode(zlib.compress(data, 6)).decode(),
    }
