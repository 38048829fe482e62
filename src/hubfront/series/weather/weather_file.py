"""The contents of a standard weather file, and how its columns are found."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

UNITS = {"ghi": "W/m2", "dni": "W/m2", "dhi": "W/m2", "temp_air": "degC", "wind_speed": "m/s"}
"""The columns that every weather file has, by pvlib's names, and their units."""
_LONG_NAMES = {
    "global horizontal radiation": "ghi",
    "direct normal radiation": "dni",
    "diffuse horizontal radiation": "dhi",
    "dry bulb temperature": "temp_air",
    "wind speed": "wind_speed",
}


@dataclass(frozen=True)
class WeatherFile:
    """The contents of a standard weather file."""

    data: pd.DataFrame
    """The columns of `UNITS`, by interval start in UTC."""
    fields: pd.DataFrame
    """The file's columns in its order and under its headings, row for row beside ``data``."""
    latitude: float | None
    longitude: float | None
    offset: float
    """The hours by which the site's standard time is ahead of UTC."""
    moment: pd.Timedelta | pd.TimedeltaIndex | None = None
    """The time from each interval's start at which to place the sun. None for the middle."""
    units: Mapping[str, str] = field(default_factory=dict)
    """The units of ``fields``, as far as they are known."""
    warnings: tuple[str, ...] = ()

    @property
    def headings(self) -> list[str]:
        return list(dict.fromkeys([*self.data, *self.fields]))

    def find(self, column: str) -> tuple[pd.Series, str | None] | None:
        """A column's values and unit: by pvlib's name, the file's heading, or its number from 1."""
        if (name := _LONG_NAMES.get(_plain(column), _plain(column))) in self.data:
            return self.data[name], UNITS[name]
        headings = list(self.fields)
        found = [h for h in headings if h == column.strip()]
        found = found or [h for h in headings if _plain(h) == _plain(column)]
        if not found and column.isdecimal() and int(column):
            found = headings[int(column) - 1 : int(column)]
        if len(found) != 1:
            return None
        return self.fields[found[0]].set_axis(self.data.index), self.units.get(found[0])


def _plain(heading: str) -> str:
    """A heading without its case and its unit in brackets."""
    return re.sub(r"\s*[(\[{].*", "", heading).strip().casefold()
