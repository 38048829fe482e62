"""Weather from coordinates, from a server on loopback that answers as PVGIS is documented to."""

import json
import re
import shutil
import threading
from functools import cache
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pandas as pd
import pytest
from pvlib.solarposition import get_solarposition
from pytest import approx

from hubfront import InputError
from hubfront.files import sha256
from hubfront.report.manifest import write_manifest
from hubfront.series.prepare import prepare
from hubfront.series.weather.conversion import Station
from hubfront.series.weather.noon import irradiance_warnings
from hubfront.series.weather.pvgis import DEFAULT_URL, fetch_weather
from hubfront.study.schema.study import Study
from hubfront.study.schema.weather import Weather

SITE = {"latitude": 45, "longitude": 8}
TEN_PAST = pd.Timedelta(minutes=10)


@cache
def year_of(year):
    """Clear days with 700 W/m² facing the sun at ten past each hour. None is a typical year."""
    stamps = pd.date_range(f"{year or 2019}", f"{year or 2019}-12-31 23:00", freq="h", tz="UTC")
    height = get_solarposition(stamps + TEN_PAST, 45, 8)["elevation"].clip(lower=0).to_numpy()
    direct = 700 * np.sin(np.radians(height))
    rows = {"T2m": 12.5, "WS10m": np.r_[-0.04, np.full(len(stamps) - 1, 3)]}
    inputs = {"location": SITE | {"elevation": 250}}
    if year:
        rows |= {"time": (stamps + TEN_PAST).strftime("%Y%m%d:%H%M"), "H_sun": height, "Int": 0}
        rows |= {"Gb(i)": direct, "Gd(i)": direct / 10, "Gr(i)": 0}
        outputs = {"hourly": pd.DataFrame(rows).round(2).to_dict("records")}
    else:
        months = {month: 2006 + month * 7 % 12 + 4 * (month == 2) for month in range(1, 13)}
        assert months[2] % 4 == 0  # a leap year's February, less its last day
        rows["time(UTC)"] = stamps.month.map(months).astype(str) + stamps.strftime("%m%d:%H%M")
        rows |= {"G(h)": 1.1 * direct, "Gb(n)": 700 * (height > 0), "Gd(h)": direct / 10}
        inputs["location"]["irradiance_time_offset"] = 0.1667
        outputs = {
            "months_selected": [{"month": month, "year": y} for month, y in months.items()],
            "tmy_hourly": pd.DataFrame(rows).round(2).to_dict("records"),
        }
    return json.dumps({"inputs": inputs, "outputs": outputs, "meta": {"inputs": {}}})


def refusal(message, status=400):
    return status, json.dumps({"message": message, "status": status})


def answer(tool, query):
    if float(query["lon"]) < -20:
        return refusal("Location over the sea. Please, select another location")
    if tool == "/api/tmy":
        return 200, year_of(None)
    if not 2005 <= int(query["startyear"]) <= 2023:
        return refusal(
            "startyear: Incorrect value. Please, enter an integer between 2005 and 2023."
        )
    asked = [query[key] for key in ("angle", "components", "endyear")]
    assert (tool, asked) == ("/api/seriescalc", ["0", "1", query["startyear"]])
    return 200, year_of(int(query["startyear"]))


@pytest.fixture
def pvgis(tmp_path, monkeypatch):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            url = urlsplit(self.path)
            httpd.asked.append(query := dict(parse_qsl(url.query)))
            status, body = httpd.troubles.pop(0) if httpd.troubles else answer(url.path, query)
            self.send_response(status)
            self.end_headers()
            self.wfile.write(body.encode())

    with HTTPServer(("127.0.0.1", 0), Handler) as httpd:
        httpd.asked, httpd.troubles, httpd.pauses = [], [], []
        monkeypatch.setenv("HUBFRONT_PVGIS_URL", f"http://127.0.0.1:{httpd.server_port}/api")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr("pooch.os_cache", lambda name: tmp_path / "cache")
        monkeypatch.setattr("hubfront.download.time.sleep", httpd.pauses.append)
        threading.Thread(target=httpd.serve_forever, args=(0.01,), daemon=True).start()
        yield httpd
        httpd.shutdown()


@pytest.mark.parametrize(("year", "steps"), [(None, 8760), (2020, 8784)])
def test_a_year_is_fetched_once_and_recorded(pvgis, tmp_path, year, steps):
    series = {
        name: {"kind": "weather", "weather": "site", "column": name}
        for name in ("ghi", "dni", "dhi", "temp_air", "wind_speed")
    }
    study = Study(weather={"site": SITE | {"year": year}}, series=series)
    table = prepare(study)
    assert (len(table), table.index[0]) == (steps, pd.Timestamp(f"{year or 2021}", tz="UTC"))
    assert table["dni"][table["ghi"] > 100].to_numpy() == approx(700, rel=0.01)
    assert table["ghi"].sum() == approx(11 * table["dhi"].sum(), rel=1e-3)
    assert table[["temp_air", "wind_speed"]][:2].to_numpy().tolist() == [[12.5, 0], [12.5, 3]]

    site = Station(study.weather["site"], "Asia/Tokyo")
    starts = site["ghi"].index
    assert abs(site.sun_times(starts) - starts - TEN_PAST).max() < pd.Timedelta(seconds=1)
    assert not list(irradiance_warnings(site))
    assert Station(Weather(file=site.path), "UTC")["ghi"].equals(site["ghi"])

    write_manifest({"base": study}, {}, tmp_path / "manifest.json")
    inputs = json.loads((tmp_path / "manifest.json").read_text(encoding="utf-8"))["inputs"]
    assert inputs == {str(site.path): sha256(site.path)}
    assert [(query["lat"], query["lon"]) for query in pvgis.asked] == [("45.0", "8.0")]
    assert fetch_weather(Weather(latitude=45.01, longitude=8, year=year)) != site.path


@pytest.mark.parametrize(
    ("keys", "words"),
    [({"longitude": -30}, "-30.*over the sea"), ({"year": 1990}, "1990.*between 2005 and 2023")],
)
def test_a_refusal_is_passed_on(pvgis, keys, words):
    with pytest.raises(InputError, match=words):
        fetch_weather(Weather(**SITE | keys))
    assert len(pvgis.asked) == 1


def test_a_busy_service_is_asked_again(pvgis):
    pvgis.troubles += [(429, "Too Many Requests"), refusal("Site is overloaded", 529), (529, "")]
    assert fetch_weather(Weather(**SITE)).is_file()
    assert pvgis.pauses == [1, 3, 9]


@pytest.mark.parametrize("year", [None, 2020])
def test_the_status_and_not_the_message_decides_on_a_retry(pvgis, year):
    pvgis.troubles += [refusal("Internal error", 500), refusal("Maintenance", 503)]
    assert fetch_weather(Weather(**SITE, year=year)).is_file()
    pvgis.troubles += [refusal("Too many years", 400)]
    with pytest.raises(InputError, match=r"refuses.*Too many years"):
        fetch_weather(Weather(latitude=46, longitude=8, year=year))
    assert pvgis.pauses == [1, 3]


def test_the_default_address_has_a_version():
    assert re.search(r"/api/v\d+_\d+/$", DEFAULT_URL)


@pytest.mark.parametrize(
    ("trouble", "words"),
    [
        ((529, "Site is overloaded"), "status 529"),
        ((200, "<html>Please log in</html>"), "not a whole year"),
        ((200, '{"outputs": {}}'), "not a whole year"),
    ],
)
@pytest.mark.parametrize("year", [None, 2020])
def test_a_bad_answer_is_not_kept(pvgis, tmp_path, trouble, words, year):
    pvgis.troubles += [trouble] * 4
    with pytest.raises(InputError, match=words):
        fetch_weather(Weather(**SITE, year=year))
    assert not list(tmp_path.glob("cache/*"))


def test_offline_the_message_names_alternatives_that_work(pvgis, tmp_path, monkeypatch):
    kept = shutil.move(fetch_weather(Weather(**SITE)), tmp_path)
    pvgis.shutdown()
    pvgis.server_close()
    words = r"no connection.*file.*builtin.*pvgis_45\.0_8\.0_typical.*HUBFRONT_DATA_DIR"
    with pytest.raises(InputError, match=words):
        fetch_weather(Weather(**SITE))
    monkeypatch.setenv("HUBFRONT_DATA_DIR", str(tmp_path))
    assert fetch_weather(Weather(**SITE)).samefile(kept)


@pytest.mark.parametrize(
    ("keys", "words"),
    [({"latitude": 45}, "both latitude and"), (SITE | {"timezone": "UTC"}, "no meaning")],
)
def test_coordinates_come_in_pairs_and_without_the_keys_of_a_file(keys, words):
    with pytest.raises(ValueError, match=words):
        Weather(**keys)
