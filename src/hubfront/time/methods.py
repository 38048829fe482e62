"""The time methods, which turn the original steps into modelled steps."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from hubfront.errors import InputError
from hubfront.study.schema.groups import Sample
from hubfront.study.schema.settings import TimeSettings
from hubfront.time.steps import Time, join_samples, merge_steps
from hubfront.time.typical import typical_periods


def model_time(
    table: pd.DataFrame, used: list[str], settings: TimeSettings, samples: Mapping[str, Sample]
) -> Time:
    """The `Time` that ``settings`` ask for, over all samples.

    ``table`` holds the series on the original steps. Only the ``used`` ones shape the result.
    """
    step_hours = pd.Timedelta(table.index.freq) / pd.Timedelta(hours=1)
    chosen = list(samples.values()) or [Sample()]
    tables = [table[[s.series.get(n, n) for n in used]].set_axis(used, axis=1) for s in chosen]
    times = [_sample_time(sample_table, step_hours, settings) for sample_table in tables]
    return join_samples(times, [sample.weight for sample in chosen])


def _sample_time(table: pd.DataFrame, step_hours: float, settings: TimeSettings) -> Time:
    """The `Time` of one sample."""
    if settings.method == "resample":
        length = _steps_in(settings.hours or 0, step_hours, "hours")
        first = settings.first_hours and _steps_in(settings.first_hours, step_hours, "first_hours")
        return merge_steps(table, step_hours, _even_runs(len(table), length, int(first or length)))
    if settings.method == "segments":
        return merge_steps(table, step_hours, _segments(table, settings.count or 0))
    full = merge_steps(table, step_hours, np.ones(len(table), dtype=int))
    if settings.method == "typical_days":
        return typical_periods(full, _steps_in(24 * settings.days, step_hours, "days"), settings)
    return full


def _steps_in(hours: float, step_hours: float, key: str) -> int:
    """The number of original steps in ``hours``. ``key`` is blamed if it is not whole."""
    count = round(hours / step_hours)
    if count < 1 or not np.isclose(count * step_hours, hours):
        message = f"makes {hours:g} h, which is no multiple of the original {step_hours:g} h step."
        raise InputError(message, ("time", key))
    return count


def _even_runs(total: int, length: int, first: int | None = None) -> np.ndarray:
    """Run lengths that add up to ``total``: ``first``, then ``length`` each, then the rest."""
    return np.diff([0, *range(first or length, total, length), total])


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
