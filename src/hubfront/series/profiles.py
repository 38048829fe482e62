"""Standard demand profiles on the local clock. Those of demandlib have a mean of 1."""

import datetime
import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd

from hubfront.errors import InputError
from hubfront.series.clock.calendar import align
from hubfront.series.clock.days_off import days_off
from hubfront.series.clock.stamps import usual_step
from hubfront.study.schema.profiles import (
    CoolingProfile,
    ElectricityProfile,
    HeatProfile,
    Schedule,
    ShiftProfile,
    Weekly,
)
from hubfront.study.schema.series import DailySeries, Scaled

_HOUR = pd.Timedelta(hours=1)
# The days of the week that each word of a schedule stands for. Monday is 0.
_WEEKDAYS = {
    "all": [0, 1, 2, 3, 4, 5, 6],
    "weekdays": [0, 1, 2, 3, 4],
    "weekends": [5, 6],
    "mondays": [0],
    "tuesdays": [1],
    "wednesdays": [2],
    "thursdays": [3],
    "fridays": [4],
    "saturdays": [5],
    "sundays": [6],
}


def standard_profile(
    spec: Scaled, temperature: pd.Series | None, steps: pd.DatetimeIndex, timezone: str
) -> pd.Series:
    """A profile on the local clock, indexed by the quarter hours of UTC that cover ``steps``."""
    end = steps[-1] + steps.freq
    quarters = pd.date_range(steps[0].floor("h"), end.ceil("h"), freq="15min", inclusive="left")
    wall = quarters.tz_convert(timezone).tz_localize(None)
    if end - steps[-1] == 24 * _HOUR and isinstance(spec, DailySeries | Schedule):
        # A step of a day stands for one date, and takes no hour of the next after a clock change.
        wall = quarters.tz_localize(None) + steps[0].tz_convert(timezone).utcoffset()
    holidays = (
        days_off(spec.holidays, wall.year.unique().tolist()) if isinstance(spec, Weekly) else []
    )

    def by_year(profile: Callable[[int], pd.Series]) -> np.ndarray:
        years = pd.concat([profile(year) for year in wall.year.unique()])
        return years.reindex(wall, method="ffill").to_numpy()

    match spec:
        case DailySeries():
            values = np.array(spec.values)[wall.hour]
        case Schedule():
            values = _schedule_values(spec, wall, holidays)
        case ElectricityProfile():
            values = by_year(lambda year: _electricity(spec, year, holidays))
        case ShiftProfile():
            values = by_year(lambda year: _shifts(spec, year, holidays))
        case HeatProfile() if temperature is not None:
            air = align(temperature, pd.date_range(steps[0], end, freq="15min", inclusive="left"))
            air = air.tz_convert(timezone).tz_localize(None).resample("h").mean()
            days = pd.date_range(wall[0].floor("D"), wall[-1].floor("D") + 23 * _HOUR, freq="h")
            air = air.reindex(days).ffill().bfill()
            values = _heat(spec, air, holidays).reindex(wall, method="ffill").to_numpy()
    return pd.Series(values, quarters)


def cooling(spec: CoolingProfile, temperature: pd.Series) -> pd.Series:
    """A cooling load with a mean of 1, from how far the smoothed temperature exceeds `above`.

    ``temperature`` is in °C, at any step.
    """
    steps = spec.inertia_hours * _HOUR / usual_step(temperature.index)
    felt = temperature.ewm(alpha=-np.expm1(-1 / steps) if steps else 1).mean()
    load = (felt - spec.above).clip(lower=0).where(temperature.notna())
    if not load.any():
        raise InputError(f"its weather stays under {spec.above:g} °C. Lower `above`.")
    return load / load.mean()


def _schedule_values(
    spec: Schedule, wall: pd.DatetimeIndex, holidays: list[datetime.date]
) -> np.ndarray:
    """A schedule's value at each wall-clock time. The first matching period wins."""
    holiday = wall.normalize().isin(pd.to_datetime(holidays))
    weekday = np.where(holiday, 6, wall.dayofweek)
    days = {name: np.isin(weekday, numbers) for name, numbers in _WEEKDAYS.items()}
    days["holidays"] = holiday
    hour, values = wall.hour + wall.minute / 60, np.full(len(wall), spec.otherwise, dtype=float)
    for period in reversed(spec.periods):
        start, end = period.hours
        now = (start <= hour) & (hour < end) if start < end else (start <= hour) | (hour < end)
        month = wall.month.isin(period.months or range(1, 13))
        day = np.any([days[name] for name in period.days], axis=0)
        values[now & month & day] = period.value
    return values


def _wall_clock_year(year: int, step: str) -> pd.DatetimeIndex:
    """A year of wall-clock times, with no clock change."""
    return pd.date_range(f"{year}", f"{year + 1}", freq=step, inclusive="left")


def _electricity(spec: ElectricityProfile, year: int, holidays: list[datetime.date]) -> pd.Series:
    """A year of a BDEW electricity profile, by wall-clock time."""
    from demandlib import bdew

    with warnings.catch_warnings():  # demandlib turns all later warnings into errors
        profiles = bdew.ElecSlp(year, holidays=holidays).get_profiles()
    load = profiles["h0_dyn" if spec.type == "h0" else spec.type]
    return load / load.mean()


def _heat(spec: HeatProfile, temperature: pd.Series, holidays: list[datetime.date]) -> pd.Series:
    """A BDEW heat profile. ``temperature`` is hourly, in °C, by wall-clock time."""
    from demandlib import bdew

    load = bdew.HeatBuilding(
        temperature.index,
        temperature=temperature.clip(-19.9, 39.9),  # the range of BDEW's tables
        shlp_type=spec.type,
        building_class=spec.building_class if spec.type in ("efh", "mfh") else 0,
        wind_class=int(spec.windy),
        annual_heat_demand=1,
        holidays=holidays,
    ).get_bdew_profile()
    return load / load.mean()


def _shifts(spec: ShiftProfile, year: int, holidays: list[datetime.date]) -> pd.Series:
    """A year of an industrial day-and-night profile, by wall-clock time."""
    from demandlib.particular_profiles import IndustrialLoadProfile

    def time(hour: float) -> datetime.time:
        return (datetime.datetime.min + datetime.timedelta(hours=hour)).time()

    weekday, weekend = ({"day": day, "night": night} for day, night in (spec.weekday, spec.weekend))
    load = IndustrialLoadProfile(_wall_clock_year(year, "15min"), holidays).simple_profile(
        1,
        am=time(spec.day_hours[0]),
        pm=time(spec.day_hours[1] - 1 / 60),  # demandlib counts the step that starts at the end
        profile_factors={"week": weekday, "weekend": weekend, "holiday": weekend},
    )
    return load / load.mean()
