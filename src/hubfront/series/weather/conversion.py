"""From weather to irradiance on a plane, PV output and a heat pump's COP."""

from dataclasses import dataclass
from functools import cached_property
from importlib.resources import files
from pathlib import Path

import numpy as np
import pandas as pd

from hubfront.errors import InputError
from hubfront.series.clock.stamps import usual_step
from hubfront.series.file_units import weather_unit
from hubfront.series.gaps import fill_gaps
from hubfront.series.origin import path_of, read_origin
from hubfront.series.reading import Reading
from hubfront.series.tables.table import NoColumnError
from hubfront.series.units import convert_weather
from hubfront.series.weather.grid_points import NoPositionError
from hubfront.series.weather.pvgis import fetch_weather
from hubfront.study.schema.weather import LEAST_LIFT, CopSeries, Plane, PvSeries, Weather

# The longest step at which the sun's position still means something.
LONGEST_STEP = pd.Timedelta(hours=3)
_PVLIB_YEARS = {"sand_point": "703165TY.csv", "greensboro": "723170TYA.CSV"}
# The unit of irradiance, and its lowest and highest plausible values.
_LIGHT = ("W/m2", -50, 2000)
# Unit and plausible range of the other columns. In a calm, PVGIS gives a wind a little below 0.
_QUANTITIES = {"temp_air": ("degC", -90, 60), "wind_speed": ("m/s", -0.5, 90)}
_ZERO_CELSIUS = 273.15
# The test conditions of the nominal operating cell temperature: air in °C, irradiance in W/m².
_NOCT_AIR, _NOCT_LIGHT = 20, 800


def weather_path(spec: Weather) -> Path:
    """The local path of a weather entry's file, which is downloaded first if need be."""
    if spec.from_coordinates:
        return fetch_weather(spec)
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

    def reading(self, column: str) -> Reading:
        """The column with this pvlib name, as the file has it."""
        heading = self.spec.columns.get(column, column)  # type: ignore[call-overload]
        try:
            return read_origin(self.spec, heading, self.timezone, self.path)
        except NoPositionError:
            if self.spec.latitude is None or self.spec.longitude is None:
                raise
        site = {"latitude": str(self.spec.latitude), "longitude": str(self.spec.longitude)}
        at_site = self.spec.model_copy(update={"where": site | self.spec.where})
        return read_origin(at_site, heading, self.timezone, self.path)

    def __getitem__(self, column: str) -> pd.Series:
        """A column in its standard unit, checked for range, with gaps filled, and scaled."""
        reading = self.reading(column)
        unit, low, high = _QUANTITIES.get(column, _LIGHT)
        given = self.spec.units.get(column, weather_unit(reading.facts, unit))  # type: ignore[call-overload]
        values = reading.values
        if given not in (None, unit):
            converted = convert_weather(values.to_numpy(), reading.hours, given, unit)
            values = pd.Series(converted, values.index)
        if (wild := values[(values < low) | (values > high)]).size:
            raise InputError(
                f"{reading.place(wild.index[0])}: {column} cannot be {wild.iloc[0]:g} {unit}. "
                "Give the column's unit under units, or the mark for no value under missing."
            )
        if column == "wind_speed":
            values = values.clip(lower=0)
        factors = {"temp_air": 1, "wind_speed": self.spec.wind_scale}
        values = fill_gaps(reading.evenly(values.to_numpy()), self.spec.fill)
        return values * factors.get(column, self.spec.irradiance_scale)

    def get(self, column: str) -> pd.Series | None:
        """The column, or None if the file lacks it and the study does not name it in `columns`."""
        try:
            return self[column]
        except NoColumnError:
            if column in self.spec.columns:
                raise
            return None

    @property
    def position(self) -> tuple[float, float]:
        """The latitude and longitude: from the study, or else from the file."""
        latitude, longitude = self.reading("ghi").facts.position
        latitude = latitude if self.spec.latitude is None else self.spec.latitude
        longitude = longitude if self.spec.longitude is None else self.spec.longitude
        if latitude is None or longitude is None:
            raise InputError("its weather needs a latitude and a longitude, to place the sun.")
        return latitude, longitude

    def sun_times(self, starts: pd.DatetimeIndex) -> pd.DatetimeIndex:
        """The time at which to place the sun for each interval, including `sun_shift`.

        This is the moment of measuring if that is known, and otherwise the interval's middle.
        """
        moment = self.reading("ghi").moment
        given = self.spec.sun_shift
        by_month = given if isinstance(given, dict) else dict.fromkeys(range(1, 13), given)
        shift = pd.to_timedelta(starts.month.map(lambda month: by_month.get(month, 0)), unit="min")
        return starts + shift + (usual_step(starts) / 2 if moment is None else moment)

    def sun(self, starts: pd.DatetimeIndex) -> pd.DataFrame:
        """The sun's position in each interval, as pvlib gives it."""
        from pvlib.solarposition import get_solarposition

        return get_solarposition(self.sun_times(starts), *self.position).set_axis(starts)


def irradiance(station: Station, plane: Plane) -> pd.Series:
    """The irradiance on the plane in W/m², by the Hay-Davies model."""
    import pvlib

    ghi = station["ghi"].clip(lower=0)
    if usual_step(ghi.index) > LONGEST_STEP:
        raise InputError("its weather needs a step of 3 h or less, to follow the sun.")
    sun = station.sun(ghi.index)
    dni, dhi = _direct_and_diffuse(station, ghi, sun["zenith"])
    equator = 180 if station.position[0] >= 0 else 0
    on_plane = pvlib.irradiance.get_total_irradiance(
        plane.tilt,
        equator if plane.azimuth is None else plane.azimuth,
        sun["apparent_zenith"],
        sun["azimuth"],
        dni=dni.clip(lower=0),
        ghi=ghi,
        dhi=dhi.clip(lower=0),
        dni_extra=pvlib.irradiance.get_extra_radiation(ghi.index),
        model="haydavies",
    )
    return on_plane["poa_global"].clip(lower=0)


def _direct_and_diffuse(
    station: Station, ghi: pd.Series, zenith: pd.Series
) -> tuple[pd.Series, pd.Series]:
    """DNI and DHI. One that the file lacks follows from GHI = DNI·cos(zenith) + DHI.

    If the file lacks both, they come from Erbs's model.
    """
    import pvlib

    dni, dhi = station.get("dni"), station.get("dhi")
    if dni is None and dhi is None:
        parts = pvlib.irradiance.erbs(ghi, zenith, ghi.index)
        return parts["dni"], parts["dhi"]
    height = np.cos(np.radians(zenith)).clip(lower=0)
    if dni is None:
        dni = ((ghi - dhi) / height).where(zenith < 85, 0)
    return dni, ghi - dni * height if dhi is None else dhi


def pv(station: Station, spec: PvSeries) -> pd.Series:
    """PVWatts output per unit of peak power."""
    import pvlib

    light = irradiance(station, spec)
    cell = _cell_temperature(station, spec, light)
    direct_current = pvlib.pvsystem.pvwatts_dc(light, cell, 1.0, spec.temperature_coefficient)
    return (direct_current * (1 - spec.losses)).clip(0, 1)


def _cell_temperature(station: Station, spec: PvSeries, light: pd.Series) -> pd.Series:
    """The cell temperature in °C: by Faiman's model, or from `noct` if that is given.

    The latter is air + (noct − reference air) · irradiance ÷ 800 W/m² (Fonseca Eq. 2).
    """
    import pvlib

    air = _beside(light, station["temp_air"])
    if spec.noct is None:
        return pvlib.temperature.faiman(light, air, _beside(light, station["wind_speed"]))
    rise = spec.noct - (air if spec.noct_air == "actual" else _NOCT_AIR)
    return air + rise * light / _NOCT_LIGHT


def _beside(light: pd.Series, values: pd.Series) -> pd.Series:
    """``values`` on the intervals of ``light``, which in ERA5 start and end one step earlier."""
    step = usual_step(light.index)
    if usual_step(values.index) != step:
        return values
    return values.reindex(light.index, method="nearest", tolerance=step)


def cop(station: Station, spec: CopSeries) -> pd.Series:
    """COP = b0 + b1·lift + b2·lift² (Terlouw Eq. 31), with lift = supply − air temperature.

    The lift is clipped to between 15 K and the lift at which the parabola turns upwards.
    """
    lift = (spec.supply_temperature - station["temp_air"]).clip(LEAST_LIFT, spec.turning_lift)
    b0, b1, b2 = spec.coefficients
    return (b0 + b1 * lift + b2 * lift**2).clip(lower=1)


def carnot(station: Station, spec: CopSeries) -> pd.Series:
    """The highest COP that physics allows. The lift counts as 1 K or more, to keep it finite."""
    lift = (spec.supply_temperature - station["temp_air"]).clip(lower=1)
    return (spec.supply_temperature + _ZERO_CELSIUS) / lift
