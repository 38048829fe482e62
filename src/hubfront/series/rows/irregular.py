"""Recognising rows at irregular times, as a logger writes one at each change."""

import numpy as np

from hubfront.errors import Remedy, UnsetKeyError
from hubfront.series.tables.options import ReadOptions
from hubfront.series.tables.table import Table


def irregularity(table: Table, options: ReadOptions) -> UnsetKeyError | None:
    """The fault of a table whose stamps keep to no step of whole minutes; otherwise None."""
    if table.times is None or options.resample_minutes:
        return None
    stamps = table.stamps(options.date_order)
    seconds = np.diff(np.unique(stamps.exact)) * 60
    seconds = seconds[seconds > 0.5].round()
    if seconds.size < 3:
        return None
    lengths, counts = np.unique((seconds / 60).round(), return_counts=True)
    step = 60 * np.clip(lengths[np.argmax(counts)], 1, 5)
    off = (seconds < 30) | (abs(seconds - step * (seconds / step).round()) > 2)
    # Stamps in whole minutes are all on a step of one minute, however far apart they are.
    if (off.sum() < 3 or off.mean() < 0.01) and (step > 60 or counts.max() > seconds.size / 2):
        return None
    least, most = _duration(seconds.min()), _duration(seconds.max())
    fault = f"has irregular stamps, from {least} to {most} apart"
    if least == most:
        fault = f"has stamps {least} apart, which is no whole number of minutes"
    steps = [15] if np.quantile(seconds, 0.99) <= 15 * 60 else [60, 15]
    advice = "To bring the rows to an even step, set resample_minutes: {}."
    remedy = Remedy("resample_minutes", [*steps, 1], advice, is_likely=True)
    return UnsetKeyError(f"{table.path} {fault}.", [remedy])


def _duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:g} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.0f} h"
