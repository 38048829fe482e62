"""Clocks and stamp conventions: read from a file, or assumed with a warning where they matter."""

import json
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

from hubfront import read_series
from hubfront.assess.caveats.inputs import input_warnings
from hubfront.series.prepare import prepare
from hubfront.study.loading.load import load

FILES = Path(__file__).parent / "files"
TARIFF = {"kind": "schedule", "otherwise": 0.1, "periods": [{"value": 0.4, "hours": [16, 21]}]}


def checked(folder, head, zone="Europe/Berlin", start="2023-06-13", beside="", price=0.3, **keys):
    """The first start in UTC of a file of two local days, and the warnings on it."""
    stamps = pd.date_range(start, periods=48, freq="h", tz=zone).strftime("%Y-%m-%d %H:%M")
    rows = [head, *(f"{stamp},2{beside}" for stamp in stamps)]
    (folder / "a.csv").write_text("\n".join(rows), encoding="utf-8")
    study = {
        "time": {"timezone": zone},
        "series": {"a": {"file": "a.csv", "column": 2, **keys}, "tariff": TARIFF},
        "technologies": {
            "site": {"kind": "demand", "carrier": "e", "profile": "a"},
            "grid": {"kind": "market", "carrier": "e", "buy": {"price": price}},
        },
    }
    (folder / "study.yaml").write_text(json.dumps(study))
    base = load(folder / "study.yaml").base
    table = prepare(base)
    return f"{table.index[0]:%H:%M}", " ".join(map(str, input_warnings(base, [table])))


@pytest.mark.parametrize(
    ("name", "column", "zone", "first", "rows", "mean"),
    [
        ("end_of_period_in_title", 2, "America/New_York", "2021-06-13 05:00", 41, 341.390244),
        ("universal_time_in_title", "GHI", "Europe/Copenhagen", "2021-06-13 00:00", 48, 302.458333),
    ],
)
def test_downloads_that_say_it_in_a_title(name, column, zone, first, rows, mean):
    values = read_series(FILES / f"{name}.csv", column, zone)
    assert values.index[0] == pd.Timestamp(first, tz="UTC")
    assert (len(values), values.mean()) == (rows, approx(mean))


@pytest.mark.parametrize(
    ("head", "first"),
    [
        ("HourUTC,v", "00:00"),
        ("utctimestamp,v", "00:00"),
        ("Dutch time,v", "22:00"),
        ("Time (UT),v", "00:00"),
        ("All times are universal time\nt,v", "00:00"),
        ("Fuseau horaire:,Europe/Helsinki\nt,v", "21:00"),
        ("Averaging: end of period\nt,v", "21:00"),
        ("Horodatage en fin de pas\nt,v", "21:00"),
        ("Sluttid,v", "21:00"),
        ("Meter,Start of period,End of period\nA,2023-06-13,2023-06-14\nt,v", "22:00"),
        ("Meter,Kind,End of period\nA,load,2023-06-14\nt,v", "22:00"),
        ("End of period: 14.06.2023\nt,v", "22:00"),
        ("Ist-Werte WEST CT 1\nt,IST", "22:00"),
    ],
)
def test_words_that_are_understood(tmp_path, head, first):
    assert checked(tmp_path, head) == (first, "")


@pytest.mark.parametrize(
    ("head", "beside", "word", "zone"),
    [
        ("Time (CDT),v", "", "CDT", "America/Chicago"),
        ("Time (ET),v", "", "ET", "America/New_York"),
        ("Time zone: Pacific Time\nt,v", "", "Pacific Time", "America/Los_Angeles"),
        ("Zeiten in Osteuropäischer Zeit (EEST)\nt,v", "", "EEST", "Europe/Helsinki"),
        ("時刻は日本標準時\nt,v", "", "日本標準時", "Asia/Tokyo"),
        ("Export of the logger (UTC)\nt,v", "", "UTC", "Atlantic/Reykjavik"),
        ("t,v,tz", ",America/Denver", "America/Denver", "America/Denver"),
        ("utcOffset:,540\nt,v", "", "540", "Asia/Seoul"),
        ("Time zone: Romance\nt,v", "", "Romance", None),
        ("datetime_beginning_ept,v", "", "EPT", "America/New_York"),
        ("Time (XYT),v", "", "XYT", None),
        ("True solar time\nt,v", "", "solar time", None),
        ("Local standard time\nt,v", "", "Local standard time", "Asia/Tokyo"),
    ],
)
def test_a_clock_that_is_not_the_one_used(tmp_path, head, beside, word, zone):
    assert f'says "{word}"' in checked(tmp_path, head, beside=beside)[1]
    assert checked(tmp_path, head, beside=beside, timezone="Europe/Berlin")[1] == ""
    if zone:  # where it is the one used, it confirms it
        assert checked(tmp_path, head, zone, beside=beside, price="tariff")[1] == ""


def test_two_clocks_that_disagree(tmp_path):
    warning = checked(tmp_path, "Time zone: Asia/Tokyo\nTime (UTC),v")[1]
    assert 'is read in UTC, by the heading "Time (UTC)"' in warning and "Asia/Tokyo" in warning


def test_an_offset_that_may_mean_the_local_clock(tmp_path):
    head = "Time (GMT+1),v"
    assert "though Europe/Berlin has another offset" in checked(tmp_path, head)[1]
    assert checked(tmp_path, head, timezone="Etc/GMT-1") == ("23:00", "")
    assert checked(tmp_path, head, start="2023-01-13") == ("23:00", "")


def test_an_assumed_clock_matters_beside_a_tariff(tmp_path):
    assert "nothing in its file confirms" in checked(tmp_path, "t,v", price="tariff")[1]
    assert checked(tmp_path, "t,v")[1] == ""
    for keys in ({"start": "2023-03-25"}, {"timezone": "Europe/Berlin"}, {"zone": "UTC"}):
        assert checked(tmp_path, "t,v", price="tariff", **keys)[1] == ""
    assert checked(tmp_path, "Local time,v", price="tariff")[1] == ""


@pytest.mark.parametrize(
    "title",
    [
        "Each value is the sum of the preceding hour",
        "Метка времени - конец интервала",
        "Prices are hour beginning and loads hour ending",
        "Stamps are the middle of the interval",
    ],
)
def test_words_that_may_mean_ends(tmp_path, title):
    first, warning = checked(tmp_path, f"{title}\nt,v")
    assert first == "22:00" and "Set stamp: end, or stamp: start" in warning
    assert checked(tmp_path, f"{title}\nt,v", stamp="start")[1] == ""


def test_a_stamp_that_the_file_contradicts(tmp_path):
    first, warning = checked(tmp_path, "Times are hour ending\nt,v", stamp="start")
    assert first == "22:00" and "has stamp: start, but the line" in warning


def test_whole_days_that_open_with_an_empty_midnight_may_be_ends(tmp_path):
    stamps = pd.date_range("2023-06-13", periods=49, freq="h").strftime("%Y-%m-%d %H:%M")
    (tmp_path / "b.csv").write_text(f"t,kW\n{stamps[0]},\n" + ",2\n".join([*stamps[1:], ""]))
    keys = {"file": "b.csv", "fill": "linear"}
    assert "Set stamp: end, or stamp: start" in checked(tmp_path, "t,kW", **keys)[1]
    assert not checked(tmp_path, "t,kW", stamp="end", **keys)[1]


def test_a_carbon_intensity_in_grams_is_warned_of(tmp_path):
    checked(tmp_path, "t,intensity", scale=100)
    study = json.loads((tmp_path / "study.yaml").read_text())
    study["technologies"]["grid"]["buy"]["impacts"] = {"ghg": "a"}
    study["technologies"]["site"]["profile"] = 1
    (tmp_path / "study.yaml").write_text(json.dumps(study))
    base = load(tmp_path / "study.yaml").base
    assert "add unit: g/kWh" in " ".join(map(str, input_warnings(base, [prepare(base)])))
