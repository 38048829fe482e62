"""Typical periods, and the four ways to link storage between them (`time.storage`)."""

from dataclasses import replace

import numpy as np
import pandas as pd

from hubfront.study.schema.settings import TimeSettings
from hubfront.time.steps import Time

# The series of one typical period, and how many original steps each of its rows lasts.
_TypicalPeriod = tuple[pd.DataFrame, np.ndarray]


def typical_periods(full: Time, length: int, settings: TimeSettings) -> Time:
    """``full`` reduced to typical periods of ``length`` original steps.

    A shorter period at the end of the horizon is kept as it is.
    """
    table = full.actual
    whole = len(table) // length * length
    periods, sequence = _cluster(table.iloc[:whole], length, settings)
    if whole < len(table):
        sequence = np.append(sequence, len(periods))
        periods.append((table.iloc[whole:], np.ones(len(table) - whole, dtype=int)))
    # Number the typical periods in order of first occurrence, which also gives them their stamps.
    sequence, order = pd.factorize(sequence)
    periods = [periods[index] for index in order]
    first = np.unique(sequence, return_index=True)[1] * length
    unchanged = len(periods) == len(sequence) and not settings.segments

    if settings.storage == "hourly":
        repeats = first[sequence].repeat(length)[: len(table)] + np.arange(len(table)) % length
        return replace(full, repeats=repeats, repeated=tuple(settings.repeated), is_full=unchanged)

    lengths = np.concatenate([runs for _, runs in periods])
    period_steps = np.split(
        np.arange(len(lengths)), np.cumsum([len(runs) for _, runs in periods])[:-1]
    )
    starts = np.concatenate(
        [at + np.cumsum(r) - r for at, (_, r) in zip(first, periods, strict=True)]
    )
    chain = np.concatenate([period_steps[index] for index in sequence])
    time = replace(
        full,
        series=pd.concat([values for values, _ in periods]).set_axis(table.index[starts]),
        duration=lengths * full.step_hours,
        repeats=np.arange(len(lengths)),
        chain=chain,
        previous=np.roll(np.arange(len(chain)), 1),
        position=np.repeat(np.arange(len(chain)), lengths[chain]),
        is_full=unchanged and settings.storage == "linked",
        period_hours=round(length * full.step_hours) if len(periods) < len(sequence) else None,
    )
    if settings.storage == "independent":
        previous = np.concatenate([np.roll(steps, 1) for steps in period_steps])
        return replace(time, chain=time.repeats, previous=previous, position=time.step)
    if settings.storage == "superposed":
        return replace(time, openings=time.position[::length])
    return time


def _cluster(
    table: pd.DataFrame, length: int, settings: TimeSettings
) -> tuple[list[_TypicalPeriod], np.ndarray]:
    """The typical periods, and which of them stands for each real one."""
    real = len(table) // length
    varying = table.loc[:, table.nunique() > 1].reset_index(drop=True)
    distinct = len(np.unique(varying.to_numpy().reshape(real, -1), axis=0)) if varying.size else 0
    count, ones = settings.count or 1, np.ones(length, dtype=int)
    segments = settings.segments if settings.segments and settings.segments < length else None
    if not real or (count >= real and not (segments and distinct)):
        each = [(table.iloc[i * length : (i + 1) * length], ones) for i in range(real)]
        return each, np.arange(real)
    if not distinct:
        return [(table.iloc[:length], ones)], np.zeros(real, dtype=int)
    import tsam
    from threadpoolctl import threadpool_limits

    method = {
        "k_means": tsam.KMeans(random_state=settings.seed),
        "k_medoids": tsam.KMedoids(solver="highs"),
        "hierarchical": "hierarchical",
    }[settings.clustering]
    extreme = {key: [n for n in names if n in varying] for key, names in settings.extremes}
    with threadpool_limits(1):  # k-means' threads spin for minutes where the cores are busy
        result = tsam.aggregate(
            varying,
            n_clusters=min(count, distinct),
            period_duration=length,
            temporal_resolution=1,
            cluster=tsam.ClusterConfig(method),
            segments=tsam.SegmentConfig(segments) if segments else None,
            extremes=tsam.ExtremeConfig(
                "append",
                max_value=extreme["peak"],
                min_value=extreme["trough"],
                max_period=extreme["highest_total"],
                min_period=extreme["lowest_total"],
            ),
            numerical_tolerance=1e-6,
        )
    periods = []
    # Extreme periods may coincide, so there can be fewer periods than were asked for.
    for index, (_, values) in enumerate(result.cluster_representatives.groupby(level=0)):
        values = values.reindex(columns=table.columns).fillna(table.iloc[0])
        runs = np.array(result.segment_durations[index]) if segments else ones
        periods.append((values.clip(table.min(), table.max(), axis=1), runs))
    return periods, np.asarray(result.cluster_assignments)
