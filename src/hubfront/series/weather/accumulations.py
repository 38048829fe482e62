"""ECMWF's radiation and precipitation, which are amounts up to their stamps.

ERA5 gives the amount of the hour before each stamp. ERA5-Land gives the amount since 00:00 UTC,
under the same names and attributes, so only the values tell the two apart.
"""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hubfront.errors import InputError

_HOUR = pd.Timedelta(hours=1)
# Files that grib_to_netcdf made do not say which variables are accumulated or averaged.
_AMOUNTS = ("ssrd", "ssrdc", "ssr", "fdir", "cdir", "tisr", "strd", "str", "tp", "sf", "ro", "sro")
_MEANS = ("msdwswrf", "msdrswrf", "msdwlwrf", "mtpr")
# The share of the largest value by which packing into 16 bits may make a running sum fall.
_PACKING = 1e-4


def marks_ends(variable: Any) -> bool:
    """Whether a netCDF variable is a sum, mean or extreme over the time before each stamp."""
    if kind := getattr(variable, "GRIB_stepType", None):
        return kind != "instant"
    unit = str(getattr(variable, "units", ""))
    return variable.name.lower() in _AMOUNTS + _MEANS and (unit == "m" or unit[:1] in ("J", "W"))


def interval_amounts(
    path: Path, variable: Any, ends: pd.DatetimeIndex, values: np.ndarray
) -> np.ndarray:
    """The amount of each interval. Refuses amounts that cover only a part of their intervals."""
    is_amount = (
        getattr(variable, "GRIB_stepType", "") == "accum" or variable.name.lower() in _AMOUNTS
    )
    if not is_amount or len(ends) < 2 or "W" in str(getattr(variable, "units", "")):
        return values
    step = (ends[1:] - ends[:-1]).min()
    rises = np.diff(values, prepend=np.nan)
    rises[1:][ends[1:] - ends[:-1] != step] = np.nan
    opens_day = np.asarray(ends - step == (ends - step).normalize())
    noise = _PACKING * np.nanmax(np.abs(values), initial=0)
    within = rises[~opens_day & ~np.isnan(rises)]
    if len(within) * step >= 12 * _HOUR and (within >= -noise).all() and (within > noise).any():
        # A sum over the whole file does not start again at 00:00.
        restarts = not opens_day[1:].any() or (rises[opens_day] < -noise).any()
        return np.where(opens_day & restarts, values, rises.clip(min=0))
    if step != _HOUR:
        raise InputError(
            f'{path} has "{variable.name}" every {step / _HOUR:g} hours, and does not say over '
            "what time each value is summed. In ERA5 that is only one hour. Download every hour."
        )
    return values
