"""Gaps in a series: filling them, and what to tell the user about them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hubfront.errors import Remedy, UnsetKeyError
from hubfront.series.advice import NOTABLE_SHARE, percent
from hubfront.series.clock.changes import lost_hour_remedies
from hubfront.series.clock.stamps import usual_step
from hubfront.study.schema.series import Fill

_HOUR = pd.Timedelta(hours=1)


def fill_gaps(values: pd.Series, fill: Fill | None) -> pd.Series:
    """``values`` with gaps of up to `max_hours` filled. `align` refuses others that it needs."""
    if fill is None or not values.isna().any():
        return values
    match fill.method:
        case "linear":
            guess = values.interpolate(limit_direction="both")
        case "previous":
            guess = values.ffill().bfill()
        case "previous_day":
            time_of_day = values.index - values.index.normalize()
            guess = values.groupby(time_of_day).ffill().groupby(time_of_day).bfill()
        case "zero":
            guess = values.fillna(0)
    return values.mask(_fillable(values, fill.max_hours), guess)


def fill_warnings(values: pd.Series, fill: Fill) -> list[str]:
    """A warning if ``fill`` makes up more than a few per cent of the evenly spaced ``values``."""
    filled = _fillable(values, fill.max_hours)
    if filled.mean() <= NOTABLE_SHARE:
        return []
    longest = _gap_hours(values)[filled].max()
    return [
        f"Its fill makes up {percent(filled.mean())} of the values, "
        f"in gaps of up to {_duration(longest)}."
    ]


def gap_error(
    values: pd.Series,
    needed: np.ndarray,
    unfilled: pd.Series,
    fill: Fill | None,
    causes: Sequence[UnsetKeyError],
    timezone: str,
) -> UnsetKeyError:
    """The fault of the ``values`` at the positions ``needed``, which are absent, with its remedies.

    ``unfilled`` is the series without its ``fill``, and ``causes`` is what its file shows.
    ``timezone`` is the one that the file was read in.
    """
    gaps = np.split(needed, np.flatnonzero(np.diff(needed) > 1) + 1)
    hours = [len(gap) * usual_step(values.index) / _HOUR for gap in gaps]
    first = values.index[needed[0]]
    fault = f"it has no value for {_duration(hours[0])} from {first:%Y-%m-%d %H:%M} UTC."
    if len(gaps) > 1:
        fault += f" It has {len(gaps)} gaps, of up to {_duration(max(hours))}."
    fault = " ".join([fault, *(cause.fault for cause in causes)])
    # A gap may reach beyond the horizon, and is filled only if all of it is short enough.
    longest = int(np.ceil(_gap_hours(values).iloc[needed].max() - 1e-9))
    share = percent(_fillable(unfilled, longest).mean())
    remedies = [remedy for cause in causes for remedy in cause.remedies]
    if any(
        one.key in ("column", "where") and one.is_likely for one in remedies
    ):  # the file has the values
        return UnsetKeyError(f"{fault} A fill would make up {share} of the values.", remedies)
    if hours[0] == 1:
        remedies += lost_hour_remedies(first, timezone)
    filling = {"method": fill.method if fill else "linear", "max_hours": longest}
    advice = f"To fill gaps, set fill: {{}}, which makes up {share} of the values."
    return UnsetKeyError(fault, [*remedies, Remedy("fill", [filling], advice)])


def _duration(hours: float) -> str:
    return f"{hours:g} h" if hours >= 1 else f"{60 * hours:g} min"


def _gap_hours(values: pd.Series) -> pd.Series:
    """For each absent value, the length of its gap in hours; 0 for the others."""
    empty = values.isna()
    return (
        empty
        * empty.groupby((~empty).cumsum()).transform("sum")
        * (usual_step(values.index) / _HOUR)
    )


def _fillable(values: pd.Series, max_hours: float) -> pd.Series:
    return values.isna() & (_gap_hours(values) <= max_hours + 1e-9)
