"""Reading files, aligning them, and the series made from weather and standard profiles."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from hubfront import InputError, read_series
from hubfront.series.prepare import check_ranges, prepare
from hubfront.study.schema import Study


def csv(tmp_path, text, name="a.csv", encoding="utf-8"):
    (tmp_path / name).write_bytes(text.encode(encoding))
    return tmp_path / name


def year_file(tmp_path, year, name):
    stamps = pd.date_range(f"{year}", f"{year + 1}", freq="h", inclusive="left")
    pd.Series(stamps.month * 100 + stamps.day, stamps, name="v").to_csv(tmp_path / name)
    return {"file": tmp_path / name, "column": "v"}


def prepared(series, **sections):
    return prepare(Study.model_validate({"series": series, **sections}))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("time,kW\n2021-01-13 00:00,1.5\n2021-01-13 01:00,\n2021-01-13 02:00,1200\n", "utf-8"),
        (
            "time,kW\n2021-01-13T01:00+01:00,1.5\n2021-01-13T02:00Z,1200\n2021-01-13T01:00Z,-",
            "utf-16",
        ),
        (
            "Zähler 7\n\nTag;Zeit;kW\n"
            "13.01.2021;00:00;1,5\n13.01.2021;01:00;\n13.01.2021;02:00;1.200\n",
            "cp1252",
        ),
    ],
)
def test_spellings_of_one_series(tmp_path, text, encoding):
    series = read_series(csv(tmp_path, text, encoding=encoding), "kW")
    assert series.index.equals(pd.date_range("2021-01-13", periods=3, freq="h", tz="UTC"))
    np.testing.assert_array_equal(series, [1.5, np.nan, 1200])


@pytest.mark.parametrize(
    ("day", "hours", "first"),
    [("2021-03-28", [1, 3, 4], "00:00"), ("2021-10-31", [2, 2, 3], "00:00")],
)
def test_no_hour_is_lost_at_a_clock_change(tmp_path, day, hours, first):
    rows = "".join(f"{day} 0{hour}:00,{i}\n" for i, hour in enumerate(hours))
    series = read_series(csv(tmp_path, "t,v\n" + rows), "v", "Europe/Zurich")
    assert series.index.equals(pd.date_range(f"{day} {first}", periods=3, freq="h", tz="UTC"))
    assert series.tolist() == [0, 1, 2]


def test_stamps_may_mark_interval_ends(tmp_path):
    path = csv(tmp_path, "t,v\n2021-01-01 00:15,1\n2021-01-01 00:30,2\n")
    assert read_series(path, "v", stamp="end").index[0] == pd.Timestamp("2021", tz="UTC")


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("2021-01-01 00:00,1\n2021-01-01 01:00,x", 'a.csv:3: "x" is not a number'),
        ("2021-01-01 00:00,1\n2021-01-01 00:00,2", "stands twice"),
        ("01/02/2021 00:00,1\n01/02/2021 01:00,2", "day or month first"),
        ("2021-01-01 00:00,1,5", "more cells than the header"),
    ],
)
def test_what_is_unclear_is_refused(tmp_path, rows, words):
    with pytest.raises(InputError, match=words):
        read_series(csv(tmp_path, "t,v\n" + rows), "v")


def test_one_leap_day_rule_for_all_series(tmp_path):
    leap, common = year_file(tmp_path, 2020, "leap.csv"), year_file(tmp_path, 2021, "common.csv")
    long = prepared({"leap": leap, "common": common})
    assert len(long) == 8784
    assert long.loc["2020-02-29 12:00"].tolist() == [229, 228]
    assert long.loc["2020-03-01 00:00"].tolist() == [301, 301]
    short = prepared({"common": common, "leap": leap})
    assert len(short) == 8760
    assert short["leap"].equals(short["common"])


def test_units_and_coarser_steps_keep_energy(tmp_path):
    rows = "".join(f"2021-01-01 00:{m:02},{m},80\n" for m in (0, 15, 30, 45))
    path = csv(tmp_path, "t,meter,spot\n" + rows)
    table = prepared(
        {
            "load": {"file": path, "column": "meter", "unit": "kWh"},
            "spot": {"file": path, "column": "spot", "unit": "EUR/MWh", "offset": 0.1},
        },
        time={"step_hours": 1},
    )
    assert table.iloc[0].tolist() == approx([90, 0.18])


def test_holes_and_values_out_of_range_are_refused(tmp_path):
    path = csv(tmp_path, "t,a,b\n2021-01-01 00:00,1,-2\n2021-01-01 01:00,,1\n")
    with pytest.raises(InputError, match="2021-01-01 01:00"):
        prepared({"a": {"file": path, "column": "a"}})
    pv = {"kind": "source", "carrier": "e", "availability": "b"}
    study = Study(series={"b": {"file": path, "column": "b"}}, technologies={"pv": pv})
    with pytest.raises(InputError, match="must be at least 0"):
        check_ranges(study, prepare(study))


def test_weather_and_profiles():
    site = {"weather": "site"}
    table = prepared(
        {
            "pv": {"kind": "pv", **site},
            "wind": {"kind": "wind", "turbine": "E-82/2300", "hub_height": 85, **site},
            "speed": {"kind": "weather", "column": "wind_speed", **site},
            "air": {"kind": "weather", "column": "temp_air", **site},
            "cop": {"kind": "cop", "supply_temperature": 55, **site},
            "homes": {"kind": "electricity_profile", "type": "h0", "annual": 3500},
            "heat": {"kind": "heat_profile", "type": "efh", "peak": 9, **site},
            "shifts": {"kind": "shift_profile", "weekday": [2, 1], "weekend": [0, 0], "peak": 2},
        },
        weather={"site": {"builtin": "greensboro"}},
        time={"timezone": "Etc/GMT+5"},
    ).tz_convert("Etc/GMT+5")
    assert table["pv"].groupby(table.index.hour).mean().idxmax() == 12
    assert 1300 < table["pv"].sum() < 1600  # kWh per kWp, as usual in North Carolina
    assert table["wind"][table["speed"] == 0].max() == 0
    assert table["wind"].max() == approx(0.9)
    assert table["cop"][table["air"] == 5].iloc[0] == approx(6.81 - 0.121 * 50 + 0.00063 * 2500)
    assert table["homes"].sum() == approx(3500)
    assert table["heat"].max() == approx(9)
    assert table["heat"].corr(table["air"]) < -0.6
    assert table.loc["2021-01-04", "shifts"].tolist() == approx([1] * 6 + [2] * 16 + [1] * 2)


def test_an_epw_file(reference):
    series = read_series(reference / "timeseries/chicago_tmy3.epw", "temp_air")
    assert series.index[0] == pd.Timestamp("1986-01-01 06:00", tz="UTC")
    assert series.mean() == approx(9.987991)


def test_an_epw_file_of_our_own(tmp_path):
    head = "LOCATION,Here,,,own,0,47,8,1,400\n" + "X\n" * 7
    rows = "".join(f"2021,1,1,{hour},0,?,{hour}.5" + ",0" * 28 + "\n" for hour in (1, 2))
    series = read_series(csv(tmp_path, head + rows, "a.epw"), "temp_air")
    assert series.index[0] == pd.Timestamp("2020-12-31 23:00", tz="UTC")
    assert series.tolist() == [1.5, 2.5]
