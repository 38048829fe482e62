"""The ways from the original steps to modelled ones."""

import numpy as np
import pandas as pd

from hubfront.errors import InputError
from hubfront.study.settings import TimeSettings
from hubfront.time.steps import Time, merged


def model_time(table: pd.DataFrame, settings: TimeSettings) -> Time:
    """``table`` holds the series on the original steps, with the step as its ``freq``."""
    step_hours = pd.Timedelta(table.index.freq) / pd.Timedelta(hours=1)
    match settings.method:
        case "resample":
            lengths = _even_runs(len(table), steps_in(settings.hours or 0, step_hours, "hours"))
        case "segments":
            lengths = _segments(table, settings.count or 0)
        case _:
            lengths = np.ones(len(table), dtype=int)
    return merged(table, step_hours, lengths)


def steps_in(hours: float, step_hours: float, key: str) -> int:
    count = round(hours / step_hours)
    if count < 1 or not np.isclose(count * step_hours, hours):
        message = f"is {hours:g}, but must be a multiple of the original step of {step_hours:g} h."
        raise InputError(message, ("time", key))
    return count


def _even_runs(total: int, length: int) -> np.ndarray:
    return np.diff([*range(0, total, length), total])


def _segments(table: pd.DataFrame, count: int) -> np.ndarray:
    """Lengths of ``count`` runs within which the series vary least (Ward's criterion)."""
    varying = table.loc[:, table.nunique() > 1]
    if count >= len(table) or varying.empty:
        return _even_runs(len(table), -(-len(table) // count))
    import tsam

    result = tsam.aggregate(
        varying.reset_index(drop=True),
        n_clusters=1,
        period_duration=len(table),
        temporal_resolution=1,
        segments=tsam.SegmentConfig(count),
        preserve_column_means=False,
        numerical_tolerance=1e-6,
    )
    return np.array(result.segment_durations[0])
