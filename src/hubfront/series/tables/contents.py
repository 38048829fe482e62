"""The tables and weather data in a file of any format, and which of them has a given column."""

from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from hubfront.errors import InputError, Remedy, UnsetKeyError, suggest
from hubfront.files import decoded
from hubfront.series.providers.energyplus import energyplus_table, is_energyplus
from hubfront.series.providers.green_button import green_button_table, is_green_button
from hubfront.series.providers.nem12 import is_nem12, nem12_tables
from hubfront.series.tables.options import Where
from hubfront.series.tables.table import NoColumnError, Table
from hubfront.series.weather.formats import is_weather_file, read_weather_file
from hubfront.series.weather.netcdf import Grid, is_netcdf
from hubfront.series.weather.weather_file import WeatherFile
from hubfront.sheets import sheets_in
from hubfront.sheets.archives import members
from hubfront.sheets.cells import Sheet, TooLargeError

Part = Table | WeatherFile | Grid | InputError
"""One part of a file. An error is kept until its part is needed, which may be only a note."""


@lru_cache(maxsize=64)
def contents(path: Path, digest: bytes, year: int | None) -> dict[str, Part]:
    """The parts of a file, by the name of their sheet, channel or file in an archive.

    ``year`` is for stamps that lack one. ``digest`` makes the cache expire with the content.
    """
    parts: dict[str, Part] = {}
    files = members(path)
    for name, raw in files.items():
        try:
            for inner, part in _parts(path / name.lstrip("/"), raw, year):
                parts["/".join(filter(None, (name, inner)))] = part
        except InputError as error:
            if len(files) == 1 or isinstance(error, TooLargeError):
                raise
            parts[name] = error
    return parts


def _parts(path: Path, raw: bytes, year: int | None) -> Iterator[tuple[str, Part]]:
    if is_netcdf(raw):
        yield "", Grid(path, raw)
    elif is_weather_file(raw[:2000]) and (weather := read_weather_file(path, decoded(path, raw))):
        yield "", weather
    elif is_green_button(raw):
        yield "", green_button_table(path, decoded(path, raw))
    else:
        for name, sheet in sheets_in(path, raw).items():
            try:
                for channel, table in _tables(path, sheet, year).items():
                    yield "/".join(filter(None, (name, channel))), table
            except InputError as error:
                yield name, error


def _tables(path: Path, sheet: Sheet, year: int | None) -> dict[str, Table]:
    if is_nem12(sheet):
        return nem12_tables(path, sheet)
    if is_energyplus(sheet):
        return {"": energyplus_table(path, sheet, year)}
    table = Table.parse(path, sheet)
    table.notes = sheet.notes + table.notes
    table.head = table.head | {-2 - n: labels for n, labels in enumerate(sheet.labels)}
    return {"": table}


def locate(
    path: Path,
    parts: dict[str, Part],
    column: str,
    sheet: str | None,
    where: Where = (),
) -> WeatherFile | tuple[Table, int]:
    """The weather file, or else the table that has ``column`` and the column's index in it.

    ``where`` selects the point of a netCDF file.
    """
    if sheet is not None:
        chosen = {n: part for n, part in parts.items() if f"/{sheet}/" in f"/{n}/"}
        if not chosen:
            remedy = "It is not a workbook." if "" in parts else suggest(sheet, parts)
            raise InputError(f'{path} has no sheet "{sheet}". {remedy}')
        parts = {sheet: parts[sheet]} if sheet in parts else chosen
    found: dict[str, WeatherFile | tuple[Table, int]] = {}
    errors = []
    for name, part in parts.items():
        try:
            if isinstance(part, InputError):
                raise part
            if isinstance(part, Grid):
                table = part.table(column, where)
                found[name] = table, len(table.headings) - 1
            else:
                found[name] = part if isinstance(part, WeatherFile) else (part, part.find(column))
        except InputError as error:
            errors.append((_is_dated(part), error))
    found = {name: one for name, one in found.items() if _is_dated(parts[name])} or found
    if len(found) > 1:
        raise UnsetKeyError(
            f'{path} has "{column}" on the sheets {", ".join(found)}.',
            [Remedy("sheet", list(found), "Set sheet to {}.", every=True)],
        )
    if found:
        return found.popitem()[1]
    if not errors:
        raise InputError(f"{path} is empty.")
    likeliest = max(errors, key=lambda one: (one[0], not isinstance(one[1], NoColumnError)))[1]
    dated = [part for part in parts.values() if isinstance(part, Table) and _is_dated(part)]
    headings = [heading for table in dated for heading in table.value_headings]
    if len(dated) > 1 and headings and isinstance(likeliest, NoColumnError):
        raise NoColumnError(f'{path} has no column "{column}". {suggest(column, headings)}')
    raise likeliest


def _is_dated(part: Part) -> bool:
    return isinstance(part, WeatherFile | Grid) or (
        isinstance(part, Table) and part.times is not None
    )
