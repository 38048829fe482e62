"""Each provider's irradiance lines up with the sun, and a shifted one gets a warning."""

import re

import numpy as np
import pandas as pd
import pytest
from pvlib.solarposition import get_solarposition
from pytest import approx

from hubfront import read_series
from hubfront.series.weather.conversion import Station, irradiance
from hubfront.series.weather.noon import irradiance_warnings
from hubfront.series.weather.solar_time import minutes_late
from hubfront.study.schema.weather import Plane, Weather

MINUTE = pd.Timedelta(minutes=1)


def hours(days=2, step="h", year=2019):
    start = pd.Timestamp(year, 2, 10, tz="UTC")  # when the sun is 14 minutes behind its mean
    return pd.date_range(start, start + pd.Timedelta(days=days), freq=step, inclusive="left")


def beam(times, latitude=50, longitude=8):
    """On the horizontal, of 700 W/m² facing the sun."""
    zenith = get_solarposition(times, latitude, longitude)["zenith"].to_numpy()
    return (700 * np.cos(np.radians(zenith)).clip(0)).round(1)


def station(tmp_path, text, **keys):
    (tmp_path / "weather").write_text(text, encoding="cp1252")
    return Station(Weather(file=tmp_path / "weather", **keys), "UTC")


def assert_sun_at(site, moments):
    assert abs(site.sun_times(site["ghi"].index) - moments).max() < 1.5 * MINUTE
    assert not list(irradiance_warnings(site))


@pytest.mark.parametrize(
    ("source", "zone", "step", "minute", "sun"),
    [
        ("NSRDB", -7, "h", 30, 30),
        ("NSRDB", 5.5, "h", 30, 30),
        ("NSRDB", 0, "30min", 0, 0),
        ("TMY3", 1, "h", 30, 30),
        ("TMY3", 1, "h", 0, 30),
    ],
)
def test_nsrdb(tmp_path, source, zone, step, minute, sun):
    local = hours(step=step)
    starts = local - zone * 60 * MINUTE
    light = beam(starts + sun * MINUTE, 30, 15 * zone)
    text = "Source,Location ID,City,Latitude,Longitude,Time Zone,Elevation\n"
    text += f"{source},1,-,30,{15 * zone},{zone},5\nYear,Month,Day,Hour,Minute,GHI\n"
    for stamp, value in zip(local + minute * MINUTE, light, strict=True):
        text += f"{stamp.year},{stamp.month},{stamp.day},{stamp.hour},{stamp.minute},{value}\n"
    site = station(tmp_path, text)
    assert read_series(site.path, "GHI").index.equals(starts)
    assert site["ghi"].index.equals(starts)
    assert_sun_at(site, starts + sun * MINUTE)


@pytest.mark.parametrize(
    ("place", "comment", "ahead", "sun"),
    [
        ("Town,-,DEU,ECMWF/ERA", "Irradiance Time Offset (h):-0.82", 0, 10.8),
        ("unknown,-,unknown,ECMWF/ERA", "", 0, 30),  # before PVGIS gave the offset
        ("unknown,-,unknown,ECMWF/ERA", "Irradiance Time Offset (h):-0.5", 1, 30),  # moved by hand
        ("Town,-,DEU,IWEC", "", 1, 30),
    ],
)
def test_epw(tmp_path, place, comment, ahead, sun):
    clock = hours(7)
    starts = clock - ahead * 60 * MINUTE
    text = f"LOCATION,{place},0,50,8,1,100\n" + "X\n" * 5 + f"COMMENTS 2,{comment}\nX\n"
    for t, value in zip(clock, beam(starts + sun * MINUTE), strict=True):
        text += f"2019,2,{t.day},{t.hour + 1},0,?{',0' * 7},{value}{',0' * 21}\n"
    site = station(tmp_path, text)
    assert read_series(site.path, "ghi").index.equals(starts)
    assert_sun_at(site, starts + sun * MINUTE)


REGION = "TRY12 Region\nLage: 50°00'N <- B.   8°00'O <- L.\nRG IK MM DD HH t WG B D\n***\n"
GRID = "Koordinatensystem : Lambert konform konisch\n\n RW HW MM DD HH t WG B D\n*** \n"


@pytest.mark.parametrize(
    ("head", "first", "position", "year", "sun"),
    [
        (REGION, "12 1", (50, 8), 2010, 30 + 4 * (15 - 8) + 14.2),
        (REGION, "12 9", (50, 8), 2010, 60),
        (GRID, "4000000 2800000", (52, 10), 2021, 30),  # the projection's origin
    ],
    ids=["measured", "computed", "grid"],
)
def test_dwd(tmp_path, head, first, position, year, sun):
    clock = hours(year=year)
    moments = clock + (sun - 60) * MINUTE
    light = beam(moments, *position)
    for t, value in zip(clock, light, strict=True):
        head += f"{first} 2 {t.day} {t.hour + 1} 5 3 {value} {value / 10}\n"
    site = station(tmp_path, head)
    assert site.position == approx(position)
    assert site["ghi"].to_numpy() == approx(1.1 * light)
    assert site["dni"][light > 100].to_numpy() == approx(700, rel=0.02)
    assert_sun_at(site, moments)


@pytest.mark.parametrize("name", ["dwd_5", "dwd_11", "dwd_12"])  # computed, mixed and measured
def test_built_in_light_centres_on_noon(name):
    site = Station(Weather(builtin=name), "UTC")
    light = site["ghi"]
    assert abs(minutes_late(light, site.sun_times(light.index), site.position[1])) < 4


def table(light, stamps):
    return pd.Series(light, stamps.tz_localize(None), name="ghi").to_csv(index_label="time")


@pytest.mark.parametrize(
    ("slip", "words", "mend"),
    [
        (60, "after solar noon.*set stamp: end", {"stamp": "end"}),
        (30, "(29|30|31) min after solar noon.*set sun_shift: -30", {"sun_shift": -30}),
        (-60, "before solar noon.*timezone", {"timezone": "Etc/GMT+1"}),
        (480, r"8\.0 h after solar noon, and .* at night", {"timezone": "Etc/GMT-8"}),
    ],
)
def test_light_that_is_off_is_doubted_until_mended(tmp_path, slip, words, mend):
    stamps = hours(30)
    text = table(beam(stamps + (30 - slip) * MINUTE), stamps)
    (doubt,) = irradiance_warnings(station(tmp_path, text, latitude=50, longitude=8))
    assert re.search(words, doubt)
    mended = station(tmp_path, text, latitude=50, longitude=8, **mend)
    assert not list(irradiance_warnings(mended))
    east, west = (irradiance(mended, Plane(weather="a", azimuth=a)).sum() for a in (90, 270))
    assert east == approx(west, rel=0.03)


def test_summer_time_that_the_zone_lacks_is_doubted(tmp_path):
    starts = hours(85) - pd.Timedelta(days=9)
    text = table(beam(starts + 30 * MINUTE), starts.tz_convert("Europe/Berlin"))
    keys = {"latitude": 50, "longitude": 8, "fill": "zero"}
    (doubt,) = irradiance_warnings(station(tmp_path, text, timezone="Etc/GMT-1", **keys))
    assert "in April only" in doubt and "summer time" in doubt
    assert not list(irradiance_warnings(station(tmp_path, text, timezone="Europe/Berlin", **keys)))
    by_month = {"timezone": "Etc/GMT-1", "sun_shift": {"4": -60}}
    assert not list(irradiance_warnings(station(tmp_path, text, **by_month, **keys)))


def test_cloudy_afternoons_and_unplaced_light_are_not_doubted(tmp_path):
    stamps = hours(30)
    light = beam(stamps + 30 * MINUTE) * np.where((stamps.hour > 11) & (stamps.day % 5 > 0), 0.2, 1)
    assert not list(
        irradiance_warnings(station(tmp_path, table(light, stamps), latitude=50, longitude=8))
    )
    assert not list(irradiance_warnings(station(tmp_path, table(light, stamps))))


def test_light_in_joules_per_square_centimetre_is_warned_of(tmp_path):
    stamps = hours(30)
    text, site = table(0.36 * beam(stamps + 30 * MINUTE), stamps), {"latitude": 50, "longitude": 8}
    (warning,) = irradiance_warnings(station(tmp_path, text, **site))
    assert "never has more than" in warning
    assert not list(irradiance_warnings(station(tmp_path, text, units={"ghi": "J/cm2"}, **site)))
