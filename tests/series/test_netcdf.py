"""A point of a netCDF file, with ERA5's units and accumulations."""

import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pvlib.solarposition import get_solarposition
from pytest import approx

from hubfront import InputError, read_series
from hubfront.series.prepare import prepare
from hubfront.series.read import read_column
from hubfront.series.tables.options import ReadOptions
from hubfront.study.schema.study import Study

HOUR = pd.Timedelta(hours=1)
STAMPS = pd.date_range("2019-06-13", periods=72, freq="h")
SUN = get_solarposition(STAMPS - HOUR / 2, 47, -8)["elevation"].clip(lower=0)
LIGHT = 900 * np.sin(np.radians(SUN.to_numpy()))  # in W/m², over the hour before each stamp
SITE = {"latitude": 47.05, "longitude": -8.02}


def era5(joules=3600 * LIGHT, marked=True):
    """Four points, of which only that at 47° N, 8° W has its values unchanged."""

    def field(values, unit, kind):
        grid = np.ones(72)[:, None, None] * np.reshape(values, (-1, 1, 1)) * [[2, 3], [1, 4]]
        marks = {"units": unit} | ({"GRIB_stepType": kind} if marked else {})
        return ("valid_time", "latitude", "longitude"), grid.astype("float32"), marks

    variables = {
        "ssrd": field(joules, "J m**-2", "accum"),
        "t2m": field(283.15 + np.arange(72) % 24, "K", "instant"),
        "u10": field(3, "m s**-1", "instant"),
        "v10": field(-4, "m s**-1", "instant"),
    }
    axes = {"valid_time": STAMPS, "latitude": [47.25, 47], "longitude": [352, 352.25]}
    return xr.Dataset(variables, axes)


def saved(tmp_path, dataset, name="a.nc"):
    dataset.to_netcdf(tmp_path / name)
    return tmp_path / name


def test_a_single_point():
    path = Path(__file__).parent / "files/weather.nc"
    reading = read_column(path, "t2m", ReadOptions("Asia/Tokyo"))
    assert reading.values.index.equals(pd.date_range("2018-01-15 00:00Z", periods=48, freq="h"))
    assert (reading.values.mean(), reading.facts.unit) == (approx(275.251458), "K")


@pytest.mark.parametrize("marked", [True, False])
@pytest.mark.parametrize("since_midnight", [True, False])
def test_radiation_is_that_of_the_hour_before(tmp_path, marked, since_midnight):
    joules = pd.Series(3600 * LIGHT)
    if since_midnight:
        joules = joules.groupby((STAMPS - HOUR).date).cumsum()
        joules[0] = 3e7  # the whole day before
    series = read_series(saved(tmp_path, era5(joules.to_numpy(), marked)), "ssrd", where=SITE)
    assert series.index.equals((STAMPS - HOUR).tz_localize("UTC"))
    assert np.isnan(series.iloc[0]) == since_midnight
    assert series.to_numpy()[1:] / 3600 == approx(LIGHT[1:], abs=0.01)


def test_a_download_of_era5_serves_as_weather(tmp_path):
    with zipfile.ZipFile(tmp_path / "era5.zip", "w") as archive:
        archive.write(saved(tmp_path, era5()[["ssrd"]]), "accum.nc")
        archive.write(saved(tmp_path, era5().drop_vars("ssrd"), "b.nc"), "instant.nc")
    weather = {"site": {"file": tmp_path / "era5.zip"} | SITE}

    def series(**keys):
        return prepare(Study(weather=weather, series={"a": {"weather": "site"} | keys}))["a"]

    assert series(kind="weather", column="ghi").to_numpy() == approx(LIGHT, abs=0.01)
    assert series(kind="weather", column="temp_air")[:2].tolist() == approx([10, 11])
    assert set(series(kind="weather", column="wind_speed")) == {5}
    output = series(kind="pv", tilt=0)
    assert (len(output), output.idxmax().hour) == (72, 12)


def test_time_bounds_and_other_dimensions(tmp_path):
    dataset = xr.Dataset(
        {
            "speed": (("height", "time"), [LIGHT, 2 * LIGHT], {"units": "m s-1"}),
            "edges": (("time", "side"), np.c_[STAMPS, STAMPS + HOUR]),
        },
        {"time": ("time", STAMPS + HOUR / 2, {"bounds": "edges"}), "height": [10.0, 100.0]},
    )
    dataset["time"].encoding["units"] = "minutes since 2019-01-01"
    with pytest.raises(InputError, match=r"height.*10, 100"):
        read_series(path := saved(tmp_path, dataset), "speed")
    series = read_series(path, "speed", where={"height": 100})
    assert series.index.equals(STAMPS.tz_localize("UTC"))
    assert series.to_numpy() == approx(2 * LIGHT)


def test_final_and_preliminary_hours_are_joined(tmp_path):
    air, final = era5()["t2m"], xr.DataArray(np.arange(72) < 50, dims="valid_time")
    both = xr.concat([air.where(final), air.where(~final)], pd.Index([1, 5], name="expver"))
    path = saved(tmp_path, both.transpose("valid_time", ...))
    assert read_series(path, "t2m", where=SITE).to_numpy() == approx(air[:, 1, 0].to_numpy())


@pytest.mark.parametrize(
    ("change", "where", "words"),
    [
        (lambda d: d, {}, "4 points, at latitude 47 to 47.25 and longitude -8 to -7.75"),
        (lambda d: d, {"latitude": 47, "longitude": 8}, "no point near"),
        (lambda d: d.isel(valid_time=slice(0, None, 3)), SITE, "every 3 hours"),
        (lambda d: d.drop_vars("ssrd"), SITE, "no variable.*t2m"),
        (lambda d: d.drop_vars("valid_time"), SITE, "no axis of time"),
    ],
)
def test_refusals(tmp_path, change, where, words):
    with pytest.raises(InputError, match=words):
        read_series(saved(tmp_path, change(era5())), "ssrd", where=where)
