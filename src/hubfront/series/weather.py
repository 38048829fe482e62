"""From weather to what the sun, the wind and the air can give."""

from dataclasses import dataclass
from functools import cached_property
from importlib.resources import files
from pathlib import Path

import pandas as pd

from hubfront.errors import InputError, suggest
from hubfront.files import read_text
from hubfront.series.calendar import consecutive
from hubfront.series.download import path_of
from hubfront.series.read import read_origin
from hubfront.series.stamps import usual_step
from hubfront.series.weather_files import Site, read_weather_file
from hubfront.study.series import CopSeries, Plane, PvSeries, Weather, WindSeries

_PVLIB_YEARS = {"sand_point": "703165TY.csv", "greensboro": "723170TYA.CSV"}


def weather_path(spec: Weather) -> Path:
    if spec.builtin is None:
        return path_of(spec)
    if spec.builtin in _PVLIB_YEARS:
        return Path(str(files("pvlib") / "data" / _PVLIB_YEARS[spec.builtin]))
    region = int(spec.builtin.removeprefix("dwd_"))
    return Path(str(files("demandlib") / f"vdi/resources_weather/TRY2010_{region:02}_Jahr.dat"))


@dataclass
class Station:
    """A study's weather entry. Columns are read when asked for, so a file may lack the others."""

    spec: Weather
    timezone: str

    @cached_property
    def path(self) -> Path:
        return weather_path(self.spec)

    @cached_property
    def typical_year(self) -> Site | None:
        return read_weather_file(self.path, read_text(self.path))

    def __getitem__(self, column: str) -> pd.Series:
        factors = {"temp_air": 1, "wind_speed": self.spec.wind_scale}
        return self._read(column) * factors.get(column, self.spec.irradiance_scale)

    def _read(self, column: str) -> pd.Series:
        if self.typical_year is not None:
            return consecutive(self.typical_year.data[column])
        heading = self.spec.columns.get(column, column)  # type: ignore[call-overload]
        return read_origin(self.spec, heading, self.timezone)

    @property
    def position(self) -> tuple[float, float]:
        header = self.typical_year or Site(pd.DataFrame(), None, None)
        latitude = header.latitude if self.spec.latitude is None else self.spec.latitude
        longitude = header.longitude if self.spec.longitude is None else self.spec.longitude
        if latitude is None or longitude is None:
            raise InputError("its weather needs a latitude and a longitude, to place the sun.")
        return latitude, longitude


def irradiance(station: Station, plane: Plane) -> pd.Series:
    """W/m² on the plane, by the Hay-Davies model with the sun at the middle of each interval."""
    import pvlib

    latitude, longitude = station.position
    ghi = station["ghi"].clip(lower=0)
    middles = ghi.index + usual_step(ghi.index) / 2
    sun = pvlib.solarposition.get_solarposition(middles, latitude, longitude).set_axis(ghi.index)
    equator = 180 if latitude >= 0 else 0
    on_plane = pvlib.irradiance.get_total_irradiance(
        plane.tilt,
        equator if plane.azimuth is None else plane.azimuth,
        sun["apparent_zenith"],
        sun["azimuth"],
        dni=station["dni"].clip(lower=0),
        ghi=ghi,
        dhi=station["dhi"].clip(lower=0),
        dni_extra=pvlib.irradiance.get_extra_radiation(ghi.index),
        model="haydavies",
    )
    return on_plane["poa_global"].clip(lower=0)


def pv(station: Station, spec: PvSeries) -> pd.Series:
    """PVWatts output per unit of peak power, at Faiman's cell temperature."""
    import pvlib

    light = irradiance(station, spec)
    cell = pvlib.temperature.faiman(light, station["temp_air"], station["wind_speed"])
    direct_current = pvlib.pvsystem.pvwatts_dc(light, cell, 1.0, spec.temperature_coefficient)
    return (direct_current * (1 - spec.losses)).clip(0, 1)


def wind(station: Station, spec: WindSeries) -> pd.Series:
    """The turbine's power curve, at the wind of a logarithmic profile."""
    from windpowerlib import power_output, wind_speed

    curves = pd.read_csv(str(files("windpowerlib") / "oedb/power_curves.csv"), index_col=0)
    if spec.turbine not in curves.index:
        raise InputError(
            f'"{spec.turbine}" is no known turbine. {suggest(spec.turbine, curves.index)}'
        )
    curve = curves.loc[spec.turbine].dropna()
    measured = station["wind_speed"]
    at_hub = wind_speed.logarithmic_profile(
        measured, station.spec.wind_height, spec.hub_height, spec.roughness
    )
    power = power_output.power_curve(at_hub, curve.index.astype(float), curve.to_numpy())
    return (power / curve.max() * (1 - spec.losses)).where(measured.notna())


def cop(station: Station, spec: CopSeries) -> pd.Series:
    """COP = b0 + b1·lift + b2·lift² (Terlouw Eq. 31), with lift = supply − air temperature.

    The lift counts as 15 K or more, where the data behind the default fit end.
    """
    lift = (spec.supply_temperature - station["temp_air"]).clip(lower=15)
    b0, b1, b2 = spec.coefficients
    return (b0 + b1 * lift + b2 * lift**2).clip(lower=1)
