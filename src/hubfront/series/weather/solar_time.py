"""True solar time, and how far measured irradiance is shifted from it."""

import numpy as np
import pandas as pd

from hubfront.series.clock.stamps import usual_step

_DAY = pd.Timedelta(days=1)
_MINUTES_A_DAY = 24 * 60
# The length in days of a window in which each time of day is likely to be clear once.
_WINDOW = 15
_SOLAR_CONSTANT = 1361  # W/m²


def solar_lead(times: pd.DatetimeIndex, longitude: float) -> pd.TimedeltaIndex:
    """How far true solar time is ahead of UTC."""
    from pvlib.solarposition import equation_of_time_spencer71

    minutes = 4 * longitude + equation_of_time_spencer71(times.dayofyear.to_numpy())
    return pd.to_timedelta(np.round(minutes * 60), unit="s")


def minutes_late(light: pd.Series, times: pd.DatetimeIndex, longitude: float) -> float | None:
    """The minutes after solar noon at which ``light`` centres, with the sun placed at ``times``.

    Morning fog and afternoon clouds must not look like a wrong clock. So only the brightest value
    at each time of day in a fortnight counts, weighted by its square root to favour dawn and dusk.
    None if there is no whole day with light.
    """
    step = usual_step(light.index)
    solar = times + solar_lead(times, longitude)
    place = np.arange(len(light))
    per_day = max(_DAY // step, 1)
    windows = max(round(len(light) / per_day / _WINDOW), 1)
    rows = pd.DataFrame(
        {
            "window": place * windows // len(light),
            "slot": place % per_day,
            "weight": np.sqrt(light.clip(lower=0).to_numpy()),
            "angle": 2 * np.pi * ((solar - solar.normalize()) / _DAY - 0.5),
        }
    ).dropna()
    brightest = rows.loc[rows.groupby(["window", "slot"])["weight"].idxmax()]
    whole = brightest[brightest.groupby("window")["slot"].transform("size") == per_day]
    centre = (whole["weight"] * np.exp(1j * whole["angle"])).sum()
    # Light that is the same round the clock has no centre.
    if abs(centre) <= 0.05 * whole["weight"].sum():
        return None
    return float(np.angle(centre)) / (2 * np.pi) * _MINUTES_A_DAY


def direct_normal(on_horizontal: pd.Series, zenith: pd.Series) -> pd.Series:
    """Direct normal irradiance from direct horizontal; 0 near the horizon, where it is unstable."""
    facing = on_horizontal.clip(lower=0) / np.cos(np.radians(zenith))
    return facing.where(zenith < 85, 0).clip(upper=_SOLAR_CONSTANT)
