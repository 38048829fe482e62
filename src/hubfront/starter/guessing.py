"""Guessing the keys of a first study from a meter file and a weather source."""

import hashlib
import re
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from pydantic import ValidationError

from hubfront.errors import InputError, UnsetKeyError
from hubfront.files import read_bytes
from hubfront.series.clock.places import hours_ahead, zone_near
from hubfront.series.origin import read_origin
from hubfront.series.prepare import prepare
from hubfront.series.tables.contents import contents
from hubfront.series.tables.layout import NUMBER
from hubfront.series.tables.table import Table
from hubfront.series.weather.conversion import Station
from hubfront.study.checks.messages import reword
from hubfront.study.schema.series import FileSeries
from hubfront.study.schema.study import HOURS_PER_YEAR, Study
from hubfront.study.schema.weather import Weather

# Words that mark a column of consumption, in several languages.
_LOAD_HEADING = re.compile(
    r"load|consum|import|usage|demand|bezug|verbrauch|last|conso|afname", re.IGNORECASE
)


class Meter(NamedTuple):
    """What a first study takes from a meter file."""

    keys_: dict[str, Any]
    """The study's entry `series.load`."""
    timezone: str
    energy: float = 0
    """In kWh a year."""
    peak: float = 0
    """In kW."""
    span: pd.Timedelta = pd.Timedelta(0)
    error: str = ""
    """Why the file cannot be read with these keys. Empty if it can."""

    @property
    def roof(self) -> str:
        """A limit on PV in kW: about twice the size that would yield the year's energy."""
        return _rounded(2 * self.energy / 1000 or 100)

    @property
    def battery(self) -> str:
        """A limit on the battery in kWh: the energy of a mean day."""
        return _rounded(self.energy / 365 or 100)


def weather_of(given: str) -> tuple[dict[str, Any], str]:
    """The study's keys for a file, a built-in year or `latitude,longitude`, and the time zone."""
    keys: dict[str, Any] = {"file": given}
    if place := re.fullmatch(r"(-?\d+\.?\d*), *(-?\d+\.?\d*)", given):
        keys = {"latitude": float(place[1]), "longitude": float(place[2])}
    elif not Path(given).suffix and not Path(given).exists():
        keys = {"builtin": given}
    spec, offset = _validate(Weather, keys, "--weather"), None
    latitude, longitude = spec.latitude, spec.longitude
    if not spec.from_coordinates:
        latitude, longitude = Station(spec, "UTC").reading("ghi").facts.position
        header = read_bytes(spec.file)[:500].split(b"\n")[0].split(b",") if spec.file else [b""]
        if header[0].endswith(b"LOCATION"):
            with suppress(ValueError, IndexError):
                offset = float(header[8])
    if latitude is None or longitude is None:
        raise InputError(
            f"{given} does not say where it is from. Give an EPW file, or latitude,longitude."
        )
    return keys, zone_near(latitude, longitude, offset)


def meter_of(path: Path, column: str | None, unit: str | None, zone: str) -> Meter:
    """Read a meter file, trying the likely value of each key that the file leaves open.

    The guesses become keys of the study, so that the user sees them.
    """
    keys: dict[str, Any] = {"file": path.as_posix(), "column": column or _load_column(path)}
    keys |= {"unit": unit} if unit else {}
    _validate(FileSeries, keys | {"timezone": zone}, "--load")
    hours, errors = min(hours_ahead(zone)), []
    for clock in [{}, *[{"timezone": f"Etc/GMT{-hours:+.0f}"}] * hours.is_integer()]:
        tried = keys | clock
        while True:
            try:
                return _read_meter(tried, zone)
            except _NoUnitError:
                raise
            except InputError as error:
                errors.append(error.message.removeprefix("cannot be used: "))
                guess = error.likely if isinstance(error, UnsetKeyError) else {}
            if guess.keys() <= tried.keys():
                break
            tried = tried | guess
    return Meter(keys, zone, error=errors[0])


class _NoUnitError(InputError):
    """The file states no unit, and no guess is safe."""


def _read_meter(keys: dict[str, Any], zone: str) -> Meter:
    reading = read_origin(_validate(FileSeries, keys, "--load"), keys["column"], zone)
    if "unit" not in keys and not (reading.facts.unit or (reading.minutes == 60).all()):
        message = f'{reading.path} does not say what "{keys["column"]}" is in.'
        raise _NoUnitError(f"{message} Add --unit kW, or --unit kWh for the energy of each step.")
    keys = keys | {"unit": keys.get("unit") or reading.facts.unit or "kWh"}
    keys |= {"fill": "linear"} if reading.values.isna().any() else {}
    study = _validate(Study, {"series": {"load": keys}, "time": {"timezone": zone}}, "--load")
    load = prepare(study)["load"]
    return Meter(
        keys,
        zone,
        load.mean() * HOURS_PER_YEAR,
        load.max(),
        len(load) * pd.Timedelta(load.index.freq),
    )


def _load_column(path: Path) -> str:
    """The file's only column of numbers, or else the only one whose heading suggests a load."""
    parts = contents(path, hashlib.sha256(read_bytes(path)).digest(), None).values()
    tables = [part for part in parts if isinstance(part, Table)]
    if not tables:
        raise next(
            (part for part in parts if isinstance(part, InputError)),
            InputError(f"{path} is no meter file."),
        )
    tables = [table for table in tables if table.times is not None] or tables
    names = dict.fromkeys(
        heading or str(number + 1)
        for table in tables
        for number, heading in enumerate(table.headings)
        if number not in table.time_columns
        and table.cells[number].head(200).map(lambda cell: bool(NUMBER.fullmatch(cell))).mean()
        > 0.5
    )
    likely = (
        [name for name in names if _LOAD_HEADING.search(name)] if len(names) > 1 else list(names)
    )
    if len(likely) != 1:
        choices = ", ".join(names) or "it has no numbers"
        raise InputError(f"Say by --column which of these in {path} is the load: {choices}.")
    return likely[0]


def _validate(model: Any, data: dict[str, Any], flag: str) -> Any:
    """Validate ``data`` as a pydantic model, and blame any error on the command's ``flag``."""
    try:
        return model.model_validate(data, context={"folder": Path.cwd()})
    except ValidationError as error:
        raise InputError(f"{flag}: {reword(error)[0]}") from None


def _rounded(value: float) -> str:
    """The value to two significant digits, as text."""
    return f"{float(f'{value:.2g}'):.10g}"
