"""Whether a weather's light keeps time with the sun."""

from collections.abc import Iterator

import pandas as pd

from hubfront.errors import InputError
from hubfront.series.clock.stamps import usual_step
from hubfront.series.weather.conversion import LONGEST_STEP, Station
from hubfront.series.weather.solar_time import minutes_late

# Minutes that clouds alone may move the light: in a long file, and in that of a single day.
_IN_A_YEAR, _IN_A_DAY = 15, 75
# Minutes beyond which a month is on another clock than one that is on time.
_OTHER_CLOCK = 45
_AT_NIGHT = 0.002


def light_doubts(station: Station) -> Iterator[str]:
    """At most one warning. None for a weather with no global light or no position."""
    try:
        light, (_, longitude) = station["ghi"].clip(lower=0), station.position
    except InputError:  # which a series that needs them reports
        return
    step = usual_step(light.index)
    if step > LONGEST_STEP:
        return
    signs, mend = [], "Check its timezone, stamp, latitude and longitude."
    times = station.sun_times(light.index)
    late = minutes_late(light, times, longitude)
    days = light.count() * step / pd.Timedelta(days=1)
    if months := _odd_months(light, times, longitude):
        signs.append(f"its light an hour or so from solar noon in {', '.join(months)} only")
        mend = "If its clock has summer time, so must its timezone. Else set sun_shift by month."
    elif late is not None and abs(late) > max(_IN_A_YEAR, _IN_A_DAY / days**0.5):
        span = f"{abs(late):.0f} min" if abs(late) < 100 else f"{abs(late) / 60:.1f} h"
        signs.append(f"its light centred {span} {'after' if late > 0 else 'before'} solar noon")
        mend = _mend(station, late, step / pd.Timedelta(minutes=1)) or mend
    at_night = light[station.sun(light.index)["elevation"] < -6].sum()
    if at_night > _AT_NIGHT * light.sum():
        signs.append(f"{at_night / light.sum():.1%} of its sunlight at night")
    if signs:
        yield f"has {', and '.join(signs)}. {mend}"


def _odd_months(light: pd.Series, times: pd.DatetimeIndex, longitude: float) -> list[str]:
    """The months that are off, if others are on time. Short and dark ones tell nothing."""
    least = pd.Timedelta(days=20) / usual_step(light.index)
    off = {}
    for _, rows in sorted(light.groupby(times.year * 12 + times.month).indices.items()):
        own = light.iloc[rows]
        telling = own.count() >= least and own.mean() > 0.1 * light.mean()
        if telling and (late := minutes_late(own, times[rows], longitude)) is not None:
            off[times[rows[0]].month_name()] = abs(late)
    if not any(minutes < _IN_A_YEAR for minutes in off.values()):
        return []
    return [month for month, minutes in off.items() if minutes > _OTHER_CLOCK]


def _mend(station: Station, late: float, step: float) -> str | None:
    """For a slip of about a step or an hour. One of several hours is in the zone or position."""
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
