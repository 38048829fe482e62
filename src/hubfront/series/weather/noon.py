"""Checking a weather file against the sun: its clock by solar noon, and its unit by a clear sky."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from hubfront.errors import InputError
from hubfront.series.clock.stamps import usual_step
from hubfront.series.weather.conversion import LONGEST_STEP, Station
from hubfront.series.weather.solar_time import minutes_late

# Minutes from solar noon that clouds alone may explain in a long file.
_YEAR_TOLERANCE = 15
# Minutes from solar noon that clouds alone may explain in a file of one day.
_DAY_TOLERANCE = 75
# Minutes from solar noon beyond which a month is taken to be on another clock.
_OTHER_CLOCK = 45
# The largest share of the irradiation that may fall at night without a warning.
_MAX_NIGHT_SHARE = 0.002
_SOLAR_CONSTANT = 1361  # W/m²
# The least share of the light above the air that the brightest hour of a month has.
_BRIGHTEST_HOUR = 0.35
# The same for a single overcast day.
_DARKEST_NOON = 0.01


def irradiance_warnings(station: Station) -> Iterator[str]:
    """Warnings if the irradiance is off solar noon, falls at night, or is far too faint.

    Weather without global irradiance or a position is not checked.
    """
    try:
        light, (_, longitude) = station["ghi"].clip(lower=0), station.position
    except InputError:  # reported by any series that needs the irradiance or the position
        return
    step = usual_step(light.index)
    if step > LONGEST_STEP:
        return
    signs, remedy = [], "Check its timezone, stamp, latitude and longitude."
    times = station.sun_times(light.index)
    late = minutes_late(light, times, longitude)
    days = light.count() * step / pd.Timedelta(days=1)
    if months := _odd_months(light, times, longitude):
        signs.append(f"its light an hour or so from solar noon in {', '.join(months)} only")
        remedy = "If its clock has summer time, so must its timezone. Else set sun_shift by month."
    elif late is not None and abs(late) > max(_YEAR_TOLERANCE, _DAY_TOLERANCE / days**0.5):
        span = f"{abs(late):.0f} min" if abs(late) < 100 else f"{abs(late) / 60:.1f} h"
        signs.append(f"its light centred {span} {'after' if late > 0 else 'before'} solar noon")
        remedy = _remedy(station, late, step / pd.Timedelta(minutes=1)) or remedy
    elevation = station.sun(light.index)["elevation"]
    at_night = light[elevation < -6].sum()
    if at_night > _MAX_NIGHT_SHARE * light.sum():
        signs.append(f"{at_night / light.sum():.1%} of its sunlight at night")
    if signs:
        yield f"has {', and '.join(signs)}. {remedy}"
    brightest = light.max() / (station.spec.irradiance_scale or 1)
    above_air = _SOLAR_CONSTANT * np.sin(np.radians(elevation.max()))
    if 0 < brightest < above_air * (_BRIGHTEST_HOUR if days >= 28 else _DARKEST_NOON):
        yield (
            f"never has more than {brightest:.3g} W/m² of light, where a clear sky gives about "
            f"{0.75 * above_air:.0f}. If its file counts in kWh/m2 or J/cm2, say so under units."
        )


def _odd_months(light: pd.Series, times: pd.DatetimeIndex, longitude: float) -> list[str]:
    """The months that are far off solar noon, if another month is on time.

    Short and dark months are left out, since they are poor evidence.
    """
    least = pd.Timedelta(days=20) / usual_step(light.index)
    off = {}
    for _, rows in sorted(light.groupby(times.year * 12 + times.month).indices.items()):
        month_light = light.iloc[rows]
        is_usable = month_light.count() >= least and month_light.mean() > 0.1 * light.mean()
        if is_usable and (late := minutes_late(month_light, times[rows], longitude)) is not None:
            off[times[rows[0]].month_name()] = abs(late)
    if not any(minutes < _YEAR_TOLERANCE for minutes in off.values()):
        return []
    return [month for month, minutes in off.items() if minutes > _OTHER_CLOCK]


def _remedy(station: Station, late: float, step: float) -> str | None:
    """Advice for irradiance that is ``late`` by up to about a step or an hour, both in minutes.

    None for a larger shift, which points to the time zone or the position.
    """
    if abs(late) > 1.25 * max(step, 60):
        return None
    spec = station.spec
    if isinstance(spec.sun_shift, dict):
        return "Check its sun_shift."
    shift = f"sun_shift: {5 * round((spec.sun_shift - late) / 5)}"
    reading = station.reading("ghi")
    if reading.moment is not None or not reading.lines.any():  # the format fixes the clock
        return f"Check its longitude. Unless hills shade the site, set {shift}."
    if abs(late - step) < step / 4 and spec.stamp != "end":
        return "If its stamps mark the ends of intervals, set stamp: end. Else check its timezone."
    return f"Check its timezone, stamp and longitude. If they are right, set {shift}."
