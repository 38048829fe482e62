"""The time zone that a site is likely in, from its position or from its offsets from UTC."""

import math
import re
from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from importlib.resources import files
from zoneinfo import ZoneInfo

_PLACE = re.compile(r"^(\w+)\t([+-]\d\d)(\d\d)\d*([+-]\d\d\d)(\d\d)\d*\t(\S+)", re.MULTILINE)
# A well-known zone for each common pair of UTC offsets. The first that fits is chosen.
_WELL_KNOWN = (
    *("Europe/Berlin", "Europe/London", "Europe/Helsinki", "America/New_York", "America/Chicago"),
    *("America/Los_Angeles", "America/Denver", "America/Phoenix", "America/Anchorage"),
    *("America/Halifax", "America/St_Johns", "America/Sao_Paulo", "Pacific/Honolulu"),
    *("Europe/Istanbul", "Asia/Tehran", "Asia/Dubai", "Asia/Karachi", "Asia/Kolkata"),
    *("Asia/Kathmandu", "Asia/Dhaka", "Asia/Yangon", "Asia/Bangkok", "Asia/Shanghai", "Asia/Tokyo"),
    *("Australia/Sydney", "Australia/Brisbane", "Australia/Adelaide", "Pacific/Auckland"),
)
_SEASONS = [datetime(2024, month, 15, tzinfo=UTC) for month in (1, 7)]


def zone_near(latitude: float, longitude: float, offset: float | None) -> str:
    """The time zone of the nearest city in the tz database.

    If ``offset`` is given, cities whose standard time is that many hours ahead of UTC come first.
    """
    places = _PLACE.findall((files("tzdata.zoneinfo") / "zone.tab").read_text("utf-8"))

    def distance(row: tuple[str, ...]) -> tuple[bool, float]:
        north, east = (
            int(a) + math.copysign(int(b) / 60, float(a + ".1")) for a, b in (row[1:3], row[3:5])
        )
        across = ((east - longitude + 180) % 360 - 180) * math.cos(math.radians(latitude))
        is_other = offset is not None and offset != min(hours_ahead(row[5]))
        return is_other, math.hypot(north - latitude, across)

    country, *_, zone = min(places, key=distance)
    # Among a country's zones with the same offsets, zone.tab lists the best known first.
    alike = (row[5] for row in places if row[0] == country)
    return next(name for name in alike if hours_ahead(name) == hours_ahead(zone))


def zone_with(offsets: Mapping[datetime, float]) -> str:
    """A zone with these UTC offsets (hours) at these moments, or else the same standard time."""
    if not any(offsets.values()):
        return "UTC"
    for zone in _WELL_KNOWN:
        if all(_ahead(zone, moment) == hours for moment, hours in offsets.items()):
            return zone
    standard = min(offsets.values())
    alike = (zone for zone in _WELL_KNOWN if min(hours_ahead(zone)) == standard)
    return next(alike, f"Etc/GMT{-round(min(max(standard, -12), 14)):+d}")


def zone_on(standard: float, summer: float = 0) -> str:
    """A zone at UTC + ``standard`` hours, whose summer time adds ``summer`` hours."""
    return zone_with(dict(zip(_SEASONS, (standard, standard + summer), strict=True)))


def fixed_zone(hours: float) -> str | None:
    """The zone that is this many hours ahead of UTC all year. Only whole hours have one."""
    if not hours.is_integer():
        return None
    return f"Etc/GMT{-hours:+.0f}" if hours else "UTC"


def hours_ahead(zone: str) -> list[float]:
    """The hours by which a zone is ahead of UTC, in January and in July."""
    return [_ahead(zone, moment) for moment in _SEASONS]


def _ahead(zone: str, moment: datetime) -> float:
    return (moment.astimezone(ZoneInfo(zone)).utcoffset() or timedelta()) / timedelta(hours=1)
