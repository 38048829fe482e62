"""Schema of the ``weather`` section, and of the series that are made from it."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from hubfront.errors import suggest
from hubfront.study.schema.fields import (
    Label,
    Month,
    Name,
    NonNegative,
    Number,
    Positive,
    Share,
    refuse,
)
from hubfront.study.schema.series import Origin, Scaled

BUILTIN_WEATHER = ("sand_point", "greensboro", *(f"dwd_{region}" for region in range(1, 16)))
WeatherColumn = Literal["ghi", "dni", "dhi", "temp_air", "wind_speed"]
# The lowest temperature lift, in K, in the data behind the default fit of the COP.
LEAST_LIFT = 15
# The keys that apply to weather from PVGIS.
_BESIDE_COORDINATES = (
    "latitude",
    "longitude",
    "year",
    "sun_shift",
    "irradiance_scale",
    "wind_scale",
)
Shift = Annotated[Number, Field(ge=-240, le=240)]


class Weather(Origin):
    """The weather at a site: a file, a built-in typical year, or PVGIS's for its coordinates.

    With only `latitude` and `longitude` it is a typical year from PVGIS; with `year`, that year.
    """

    builtin: str | None = None
    """A typical year that needs no download: sand_point, greensboro, or dwd_1 to dwd_15."""
    latitude: Annotated[Number, Field(ge=-90, le=90)] | None = None
    """Degrees north. Default: from the file's header."""
    longitude: Annotated[Number, Field(ge=-180, le=180)] | None = None
    """Degrees east. Default: from the file's header."""
    columns: dict[WeatherColumn, Label] = {}
    """For a CSV file, the columns that do not go by pvlib's names."""
    units: dict[WeatherColumn, str] = {}
    """For a CSV file, the columns' units. Default: as it states, or else W/m2, degC and m/s."""
    sun_shift: Shift | dict[Month, Shift] = 0.0
    """Minutes by which to place the sun later, where light is off solar noon; or those by month."""
    wind_height: Positive = 10
    """Metres above ground at which the wind was measured."""
    irradiance_scale: NonNegative = 1
    """A factor on all sunlight, for sensitivity."""
    wind_scale: NonNegative = 1
    """A factor on the wind speed, for sensitivity."""

    @property
    def from_coordinates(self) -> bool:
        return self.file is None and self.url is None and self.builtin is None

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if not self.from_coordinates:
            self._exactly_one("file", "url", "builtin")
        elif self.latitude is None or self.longitude is None:
            refuse("needs exactly one of: file, url, builtin; or both latitude and longitude.")
        else:
            for key, field in type(self).model_fields.items():
                if key not in _BESIDE_COORDINATES and getattr(self, key) != field.default:
                    refuse("has no meaning for weather from PVGIS. Remove it, or give a file.", key)
        if self.builtin is not None and self.builtin not in BUILTIN_WEATHER:
            refuse(f'is "{self.builtin}". {suggest(self.builtin, BUILTIN_WEATHER)}', "builtin")
        return self


class FromWeather(Scaled):
    """A series that is computed from an entry of `weather`."""

    weather: Name
    """The name of an entry under `weather`."""


class WeatherSeries(FromWeather):
    """One quantity of the weather, as it is."""

    kind: Literal["weather"]
    column: WeatherColumn


class Plane(FromWeather):
    """A series of the sunlight on a tilted plane."""

    tilt: Annotated[Number, Field(ge=0, le=90)] = 30
    """Degrees from horizontal."""
    azimuth: Annotated[Number, Field(ge=0, le=360)] | None = None
    """Degrees east of north. Default: facing the equator."""


class IrradianceSeries(Plane):
    """Sunlight on a tilted plane, in the study's power unit per m²."""

    kind: Literal["irradiance"]


class PvSeries(Plane):
    """PV output per unit of peak power."""

    kind: Literal["pv"]
    losses: Share = 0.14
    """Share lost to soiling, wiring and the inverter."""
    temperature_coefficient: Number = -0.004
    """Change of output per kelvin of cell temperature above 25 °C."""
    noct: Annotated[Number, Field(ge=20, le=100)] | None = None
    """Nominal operating cell temperature in °C. Default: Faiman's model, which needs the wind."""
    noct_air: Literal["nominal", "actual"] = "nominal"
    """The air that `noct` is counted from: 20 °C as on data sheets, or that of each step."""

    @model_validator(mode="after")
    def _with_noct(self) -> Self:
        if self.noct is None and self.noct_air == "actual":
            refuse("has no effect without noct. Give that too, or remove it.", "noct_air")
        return self


class WindSeries(FromWeather):
    """Wind turbine output per unit of rated power."""

    kind: Literal["wind"]
    turbine: str
    """A type in windpowerlib's library, such as E-82/2300."""
    hub_height: Positive
    """Metres."""
    roughness: Annotated[Positive, Field(le=3)] = 0.1
    """Roughness length in metres: 0.0002 at sea, 0.03 on open land, 1 in towns."""
    losses: Share = 0.1
    """Share lost to wakes and outages."""
    cut_out: Positive | None = None
    """The m/s at the hub above which it stops. Default: the curve's end, or 25 if that is early."""


class CopSeries(FromWeather):
    """Coefficient of performance of an air-source heat pump."""

    kind: Literal["cop"]
    supply_temperature: Number = 45
    """°C."""
    coefficients: tuple[Number, Number, Number] = (6.81, -0.121, 0.00063)
    """b0, b1 and b2 of b0 + b1·lift + b2·lift². Default: Staffell et al. (2012)."""

    @property
    def turning_lift(self) -> float:
        """The lift in K beyond which the parabola would rise again."""
        _, b1, b2 = self.coefficients
        return max(-b1 / (2 * b2), LEAST_LIFT) if b2 > 0 else math.inf
