"""What a first study needs to know of a meter file and a weather, as far as they tell it."""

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

_USE = re.compile(
    r"load|consum|import|usage|demand|bezug|verbrauch|last|conso|afname", re.IGNORECASE
)


class Meter(NamedTuple):
    keys_: dict[str, Any]
    timezone: str
    energy: float = 0
    peak: float = 0
    span: pd.Timedelta = pd.Timedelta(0)
    doubt: str = ""
    """Why it cannot be read as it is."""

    @property
    def roof(self) -> str:
        """About twice the PV that would give the year's energy."""
        return _rounded(2 * self.energy / 1000 or 100)

    @property
    def battery(self) -> str:
        return _rounded(self.energy / 365 or 100)


def weather_of(given: str) -> tuple[dict[str, Any], str]:
    """The keys of a file, a built-in year or `latitude,longitude`; and its likely time zone."""
    keys: dict[str, Any] = {"file": given}
    if place := re.fullmatch(r"(-?\d+\.?\d*), *(-?\d+\.?\d*)", given):
        keys = {"latitude": float(place[1]), "longitude": float(place[2])}
    elif not Path(given).suffix and not Path(given).exists():
        keys = {"builtin": given}
    spec, offset = _valid(Weather, keys, "--weather"), None
    latitude, longitude = spec.latitude, spec.longitude
    if not spec.from_coordinates:
        latitude, longitude = Station(spec, "UTC").reading("ghi").position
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
    """Where the reader asks, its likelier answer is written into the study for the user to see."""
    keys: dict[str, Any] = {"file": path.as_posix(), "column": column or _column_of(path)}
    keys |= {"unit": unit} if unit else {}
    _valid(FileSeries, keys | {"timezone": zone}, "--load")
    hours, doubts = min(hours_ahead(zone)), []
    for clock in [{}, *[{"timezone": f"Etc/GMT{-hours:+.0f}"}] * hours.is_integer()]:
        tried = keys | clock
        while True:
            try:
                return _read(tried, zone)
            except _NoUnitError:
                raise
            except InputError as error:
                doubts.append(error.message.removeprefix("cannot be used: "))
                answer = error.likely if isinstance(error, UnsetKeyError) else {}
            if answer.keys() <= tried.keys():
                break
            tried = tried | answer
    return Meter(keys, zone, doubt=doubts[0])


class _NoUnitError(InputError):
    pass


def _read(keys: dict[str, Any], zone: str) -> Meter:
    reading = read_origin(_valid(FileSeries, keys, "--load"), keys["column"], zone)
    if "unit" not in keys and not (reading.unit or (reading.minutes == 60).all()):
        message = f'{reading.path} does not say what "{keys["column"]}" is in.'
        raise _NoUnitError(f"{message} Add --unit kW, or --unit kWh for the energy of each step.")
    keys = keys | {"unit": keys.get("unit") or reading.unit or "kWh"}
    keys |= {"fill": "linear"} if reading.values.isna().any() else {}
    study = _valid(Study, {"series": {"load": keys}, "time": {"timezone": zone}}, "--load")
    load = prepare(study)["load"]
    return Meter(
        keys,
        zone,
        load.mean() * HOURS_PER_YEAR,
        load.max(),
        len(load) * pd.Timedelta(load.index.freq),
    )


def _column_of(path: Path) -> str:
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
    likely = [name for name in names if _USE.search(name)] if len(names) > 1 else list(names)
    if len(likely) != 1:
        choices = ", ".join(names) or "it has no numbers"
        raise InputError(f"Say by --column which of these in {path} is the load: {choices}.")
    return likely[0]


def _valid(model: Any, data: dict[str, Any], flag: str) -> Any:
    try:
        return model.model_validate(data, context={"folder": Path.cwd()})
    except ValidationError as error:
        raise InputError(f"{flag}: {reword(error)[0]}") from None


def _rounded(value: float) -> str:
    return f"{float(f'{value:.2g}'):.10g}"
