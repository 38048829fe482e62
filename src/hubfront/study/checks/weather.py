"""Checks that the wind profile and the COP fit are used within their range of validity."""

import math
from collections.abc import Iterator

from hubfront.errors import InputError, Key
from hubfront.study.schema.study import Study
from hubfront.study.schema.weather import CopSeries, WindSeries

# Height ÷ roughness length below which to refuse. The logarithmic wind profile is 0 at 1.
_MIN_HEIGHT = 2
# Height ÷ roughness length below which to warn. The profile holds from about here.
_VALID_HEIGHT = 10
# Air temperature in °C. A COP fit that turns upwards only in colder air gets no warning.
_COLD_AIR = -25


def weather_errors(study: Study) -> Iterator[InputError]:
    for key, clash in _low_heights(study, 0, _MIN_HEIGHT):
        message = (
            f"{clash}, so no wind at the hub follows from it. Lower roughness or raise that "
            f"height, which should be {_VALID_HEIGHT} times the roughness or more."
        )
        yield InputError(message, key)


def weather_warnings(study: Study) -> Iterator[InputError]:
    for key, clash in _low_heights(study, _MIN_HEIGHT, _VALID_HEIGHT):
        message = (
            f"{clash}. The logarithmic profile holds from about {_VALID_HEIGHT} times the "
            "roughness, so the wind at the hub may be far off."
        )
        yield InputError(message, key)
    for name, spec in study.series.items():
        if isinstance(spec, CopSeries) and spec.supply_temperature - spec.turning_lift > _COLD_AIR:
            message = (
                f"is {spec.supply_temperature:g} °C, so in air below "
                f"{spec.supply_temperature - spec.turning_lift:.0f} °C the lift passes "
                f"{spec.turning_lift:.0f} K, where the fit of the COP turns upwards. The COP is "
                "held at its lowest there. Give coefficients that suit such a lift."
            )
            yield InputError(message, ("series", name, "supply_temperature"))


def _low_heights(study: Study, least: float, below: float) -> Iterator[tuple[Key, str]]:
    """Each measuring or hub height of at least ``least`` and under ``below`` roughness lengths."""
    for name, spec in study.series.items():
        if not (isinstance(spec, WindSeries) and spec.weather in study.weather):
            continue
        for label, height in (
            (f"weather.{spec.weather}.wind_height", study.weather[spec.weather].wind_height),
            ("hub_height", spec.hub_height),
        ):
            lengths = height / spec.roughness
            if least <= lengths < below and not math.isclose(lengths, _VALID_HEIGHT):
                clash = f"is {spec.roughness:g} m, but {label} is only {height:g} m"
                yield ("series", name, "roughness"), clash
