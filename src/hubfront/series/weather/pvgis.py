"""Weather from coordinates: a year from PVGIS, fetched once and kept as a table."""

import hashlib
import io
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hubfront.download import RequestError, cache_folder, is_transient, with_retries
from hubfront.errors import InputError
from hubfront.files import atomic
from hubfront.study.schema.weather import Weather

if TYPE_CHECKING:
    import pandas as pd

# Without a version, the address would follow each new release, whose data differ.
DEFAULT_URL = "https://re.jrc.ec.europa.eu/api/v5_3/"
_URL_VARIABLE = "HUBFRONT_PVGIS_URL"
_COLUMNS = ["ghi", "dni", "dhi", "temp_air", "wind_speed"]
_TIMEOUT_SECONDS = 90


def fetch_weather(spec: Weather) -> Path:
    """The path of the site's table: in the user's data folder or the cache, fetched if absent."""
    name = _file_name(spec)
    folder = os.environ.get("HUBFRONT_DATA_DIR")
    if folder and (path := Path(folder).expanduser() / name).is_file():
        return path.resolve()
    if (path := cache_folder() / name).is_file():
        return path
    try:
        text = with_retries(lambda: _request_csv(spec))
    except RequestError as error:
        at = f" at {_address()}, which {_URL_VARIABLE} names," if _address() else ""
        raise InputError(
            f"PVGIS{at} gave no weather for {_site(spec)} ({error}). Try again later; or give a "
            "file (EPW, TMY3, DWD or CSV) or a builtin year; or copy "
            f"{name} from the cache of a machine that has it to the folder that "
            "HUBFRONT_DATA_DIR names."
        ) from None
    try:
        with atomic(path) as scratch:
            scratch.write_bytes(text.encode())
    except OSError as error:
        raise InputError(f"{path.parent} cannot hold the weather: {error.strerror}.") from None
    return path


def _address() -> str | None:
    """The service's URL, if the environment overrides the default."""
    return url.rstrip("/") + "/" if (url := os.environ.get(_URL_VARIABLE)) else None


def _position(spec: Weather) -> tuple[float, float]:
    """The latitude and longitude, rounded to about ten metres."""
    assert spec.latitude is not None and spec.longitude is not None
    return round(spec.latitude, 4), round(spec.longitude, 4)


def _site(spec: Weather) -> str:
    """The position and year, as text for a message."""
    latitude, longitude = _position(spec)
    return f"latitude {latitude}, longitude {longitude}" + (f" in {spec.year}" if spec.year else "")


def _file_name(spec: Weather) -> str:
    parts = ["pvgis", *map(str, _position(spec)), str(spec.year or "typical")]
    if address := _address():  # another version of the service has other data
        parts.append(hashlib.sha256(address.encode()).hexdigest()[:8])
    return "_".join(parts) + ".csv"


def _request_csv(spec: Weather) -> str:
    """One request to PVGIS, with the answer as CSV text."""
    try:
        return _table(spec, *(_named_year(spec) if spec.year else _typical_year(spec)))
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        if isinstance(error, OSError):
            raise RequestError("that is no address like https://host/api/") from None
        raise RequestError("its answer is not a whole year of weather") from None


def _answer(spec: Weather, tool: str, **query: object) -> io.StringIO:
    """The JSON that one of PVGIS's tools gives for the site.

    pvlib's own requests drop the status of an error, which tells a refusal from an outage.
    """
    import requests

    latitude, longitude = _position(spec)
    asked: dict[str, Any] = {"lat": latitude, "lon": longitude, "outputformat": "json"} | query
    response = requests.get((_address() or DEFAULT_URL) + tool, asked, timeout=_TIMEOUT_SECONDS)
    if not response.ok and not is_transient(response.status_code):
        try:
            words = str(response.json()["message"]).strip().rstrip(".")
        except (ValueError, LookupError, TypeError):
            raise RequestError(f"status {response.status_code}") from None
        raise InputError(
            f'PVGIS refuses {_site(spec)}: "{words}". Check latitude (degrees north), longitude '
            "(degrees east) and year, or give a file or a builtin year."
        )
    response.raise_for_status()
    return io.StringIO(response.text)


def _typical_year(spec: Weather) -> tuple["pd.DataFrame", float]:
    """The typical year, and the hours from each stamp to the instant of its irradiance."""
    from pvlib.iotools import read_pvgis_tmy

    data, about = read_pvgis_tmy(_answer(spec, "tmy"), "json")
    return data, float(about["inputs"]["location"].get("irradiance_time_offset") or 0)


def _named_year(spec: Weather) -> tuple["pd.DataFrame", float]:
    """The weather of `spec.year`, and an offset of 0 hours, since its stamps are the instants.

    PVGIS gives real years only as irradiance on a plane, so a horizontal plane is requested.
    """
    from pvlib.iotools import read_pvgis_hourly

    from hubfront.series.weather.solar_time import direct_normal

    years = {"startyear": spec.year, "endyear": spec.year}
    answer = _answer(spec, "seriescalc", angle=0, aspect=0, components=1, **years)
    data, _ = read_pvgis_hourly(answer, "json")
    direct, diffuse = data["poa_direct"], data["poa_sky_diffuse"]
    dni = direct_normal(direct, 90 - data["solar_elevation"])
    return data.assign(ghi=direct + diffuse, dni=dni, dhi=diffuse), 0


def _table(spec: Weather, data: "pd.DataFrame", offset: float) -> str:
    """The data as text in PVGIS's CSV layout, so that a study can also name it as a file."""
    data = data[_COLUMNS].astype(float).round(2) + 0.0
    if len(data) not in (8760, 8784) or data.isna().any(axis=None):
        raise ValueError
    latitude, longitude = _position(spec)
    rows = data.to_csv(index_label="time(UTC)", date_format="%Y%m%d:%H%M", lineterminator="\n")
    return (
        f"Latitude (decimal degrees): {latitude:.4f}\n"
        f"Longitude (decimal degrees): {longitude:.4f}\n"
        f"Irradiance Time Offset (h): {offset:.4f}\n{rows}\nPVGIS (c) European Union\n"
    )
