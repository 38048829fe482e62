"""A netCDF file, of which one variable at one point becomes a table, by the CF conventions."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hubfront.errors import InputError, suggest
from hubfront.series.providers.channel_table import ChannelTable
from hubfront.series.tables.options import Where
from hubfront.series.tables.table import NoColumnError, Table
from hubfront.series.weather.accumulations import interval_amounts, marks_ends
from hubfront.series.weather.grid_points import select_point
from hubfront.sheets.cells import check_size
from hubfront.sheets.workbooks import cell_text

# The short names (ECMWF, CMIP, CM SAF, MERRA-2) and CF standard names that pvlib's names stand for.
_NAMES = {
    "ghi": ("ssrd", "rsds", "sis", "swgdn", "surface_downwelling_shortwave_flux_in_air"),
    "temp_air": ("t2m", "2t", "tas", "air_temperature"),
    "wind_speed": ("si10", "sfcwind", "wind_speed"),
}
# The variables that a file may have in place of one, and how that follows from them.
_DERIVED = {
    "wind_speed": (np.hypot, [("u10", "v10"), ("10u", "10v"), ("uas", "vas"), ("u10m", "v10m")]),
    "dhi": (np.subtract, [("ssrd", "fdir"), ("sis", "sid")]),
}


def is_netcdf(raw: bytes) -> bool:
    """Whether the bytes are classic netCDF, or HDF5, in which netCDF-4 is stored."""
    return raw.startswith((b"CDF\1", b"CDF\2", b"CDF\5", b"\x89HDF\r\n"))


@dataclass(frozen=True)
class Grid:
    """A netCDF file. Its variables are read only when one is asked for."""

    path: Path
    raw: bytes

    def table(self, column: str, selection: Where) -> Table:
        """The table of one variable, in its last column, at the point that `where` selects."""
        if any(len(values) != 1 for _, values in selection):
            raise InputError(f"{self.path} is read at one point. Remove the list from where.")
        where = {name: values[0] for name, values in selection}
        with self._opened() as dataset:
            time = self._time_axis(dataset)
            check_size(self.path, time.size)
            combine, variables = self._variables(dataset, time, column)
            first = variables[0]
            index, notes = select_point(self.path, dataset, first, time.dimensions[0], where)
            starts = self._stamps(time, time[:])
            values = [_values(variable[index]) for variable in variables]
            stamps, heading = _texts(starts), "time"
            if (bounds := dataset.variables.get(getattr(time, "bounds", None))) is not None:
                edges = self._stamps(time, bounds[:, 0]), self._stamps(time, bounds[:, 1])
                if (edges[0] < edges[1]).all():
                    stamps = _texts(edges[0]) + edges[1].strftime(" to %H:%M")
            elif marks_ends(first):
                heading = "time (end)"
                values = [interval_amounts(self.path, first, starts, one) for one in values]
            unit = _unit(str(getattr(first, "units", "")))
        # The reader applies `where` to every table, so each of its keys gets a column.
        headings = [heading, *where, f"{column} [{unit}]" if unit else column]
        cells = ("" if np.isnan(x) else cell_text(float(f"{x:.7g}")) for x in combine(*values))
        rows = [[at, *where.values(), cell] for at, cell in zip(stamps, cells, strict=True)]
        table = ChannelTable.of(self.path, headings, rows, list(range(1, len(rows) + 1)))
        table.notes = notes
        return table

    @contextmanager
    def _opened(self) -> Iterator[Any]:
        import netCDF4

        try:
            with netCDF4.Dataset("in memory", memory=self.raw) as dataset:
                yield dataset
        except (OSError, RuntimeError, IndexError):
            raise InputError(
                f"{self.path} is HDF5 or netCDF, but not a whole netCDF file. "
                "Get it again, or export the table as CSV."
            ) from None

    def _time_axis(self, dataset: Any) -> Any:
        """The variable that holds the stamps. Of a forecast, that is the time it is valid for."""
        axes = [
            variable
            for variable in dataset.variables.values()
            if variable.ndim == 1 and " since " in str(getattr(variable, "units", ""))
        ]
        if not axes:
            raise InputError(
                f"{self.path} is HDF5 or netCDF with no axis of time in units like "
                '"hours since 2021-01-01". Export the table as CSV.'
            )
        return max(axes, key=lambda axis: (axis.size, axis.name == "valid_time"))

    def _variables(self, dataset: Any, time: Any, column: str) -> tuple[Any, list[Any]]:
        """The variables that make up a column, and the function that combines their values."""
        timed = {
            name: variable
            for name, variable in dataset.variables.items()
            if time.dimensions[0] in variable.dimensions
            and name not in (time.name, getattr(time, "bounds", None))
            and np.issubdtype(variable.dtype, np.number)
        }
        folded = {name.casefold(): variable for name, variable in timed.items()}
        if (found := timed.get(column, folded.get(column.casefold()))) is not None:
            return np.asarray, [found]
        for name in _NAMES.get(column, ()):
            alike = [v for v in timed.values() if getattr(v, "standard_name", "") == name]
            if len(alike := [folded[name]] if name in folded else alike) == 1:
                return np.asarray, alike
        combine, pairs = _DERIVED.get(column, (None, []))
        for pair in pairs:
            if set(pair) <= folded.keys():
                return combine, [folded[name] for name in pair]
        raise NoColumnError(f'{self.path} has no variable "{column}". {suggest(column, timed)}')

    def _stamps(self, time: Any, counts: np.ndarray) -> pd.DatetimeIndex:
        """Counts on the axis of time, as stamps in UTC."""
        import netCDF4

        calendar = getattr(time, "calendar", "standard")
        try:
            dates: Any = netCDF4.num2date(np.ma.filled(counts), time.units, calendar)
            return pd.DatetimeIndex([date.isoformat() for date in np.ravel(dates)]).round("s")
        except (ValueError, OverflowError, AttributeError, TypeError):
            raise InputError(
                f'{self.path} counts its time in "{time.units}" on the calendar "{calendar}", '
                "which does not give real dates. Convert it to the standard calendar."
            ) from None


def _texts(stamps: pd.DatetimeIndex) -> pd.Index:
    return pd.Index(np.datetime_as_string(stamps.to_numpy(), "s")) + " UTC"


def _values(masked: np.ndarray) -> np.ndarray:
    """The values at a point, with NaN in a gap. Further columns fill the gaps of the first."""
    columns = np.ma.filled(masked.astype(float), np.nan).reshape(len(masked), -1)
    return (
        pd.DataFrame(columns.T).bfill().iloc[0].to_numpy()
        if columns.shape[1] > 1
        else columns[:, 0]
    )


def _unit(unit: str) -> str:
    """A unit as people write it: W/m2 for "W m-2" or "W m**-2"."""
    unit = re.sub(r"[ .]([A-Za-z]+)(?:\*\*|\^)?-(\d)", r"/\1\2", unit.strip())
    unit = re.sub(r"(?i)^(?:deg(?:rees?)?[_ ]?c(?:elsius)?|celsius)$", "°C", unit)
    return re.sub(r"(?i)^(?:deg(?:rees?)?[_ ]?k|kelvin)$", "K", re.sub(r"(?<=[a-z])1\b", "", unit))
