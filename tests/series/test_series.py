"""Reading files, aligning them, and the series made from weather and standard profiles."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from hubfront import InputError, read_series
from hubfront.assess.caveats.inputs import series_warnings
from hubfront.report.series_check import print_series
from hubfront.series.prepare import check_ranges, prepare
from hubfront.study.checks.sections import study_errors, study_warnings
from hubfront.study.schema.study import Study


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


@pytest.mark.parametrize(("air", "cell"), [("nominal", 30 + 25 / 2), ("actual", 30 + 15 / 2)])
def test_pv_by_noct_needs_no_wind(tmp_path, air, cell):
    # Under a grey sky a flat panel gets the 400 W/m² as they are: half of the nominal light.
    rows = "".join(f"2021-06-21 {hour}:00,400,0,400,30\n" for hour in (11, 12))
    path = csv(tmp_path, "time,ghi,dni,dhi,temp_air\n" + rows)
    site = {"site": {"file": path, "latitude": 43, "longitude": 5}}
    pv = {"kind": "pv", "weather": "site", "tilt": 0, "losses": 0, "noct": 45, "noct_air": air}
    output = prepared({"pv": pv}, weather=site)["pv"]
    assert output.tolist() == approx([0.4 * (1 - 0.004 * (cell - 25))] * 2)


def test_the_air_of_a_noct_that_is_not_given_is_refused():
    pv = {"kind": "pv", "weather": "site", "noct_air": "actual"}
    with pytest.raises(ValueError, match="no effect without noct"):
        prepared({"pv": pv}, weather={"site": {"builtin": "greensboro"}})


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


def column(tmp_path, values, step="h", heading="v", start="2021-01-13", **keys):
    stamps = pd.date_range(start, periods=len(values), freq=step)
    pd.Series(values, stamps, name=heading).to_csv(tmp_path / "c.csv")
    return {"file": tmp_path / "c.csv", "column": heading, **keys}


@pytest.mark.parametrize(
    ("stamp", "clocks"),
    [
        ("start", "00:00 01:00 02:00 03:00 03:15 03:30 03:45"),
        ("end", "01:00 02:00 03:00 03:15 03:30 03:45 04:00"),
    ],
)
def test_a_step_that_changes_within_a_file(tmp_path, stamp, clocks):
    path = csv(tmp_path, "t,v\n" + "".join(f"2021-01-13 {c},2\n" for c in clocks.split()))
    spec = {"file": path, "column": "v", "stamp": stamp}
    series = {"energy": spec | {"unit": "kWh"}, "power": spec}
    assert prepared(series)["energy"].tolist() == [2] * 12 + [8] * 4
    assert prepared(series, time={"step_hours": 1}).to_numpy().tolist() == [[2, 2]] * 3 + [[8, 2]]


def test_daily_energy_over_a_clock_change(tmp_path):
    spec = column(tmp_path, [24, 23, 24], "D", start="2021-03-27", unit="kWh")
    assert prepared({"a": spec}, time={"timezone": "Europe/Zurich"})["a"].tolist() == [1] * 71


def test_values_on_every_second_row(tmp_path):
    table = prepared({"a": column(tmp_path, [3, None] * 8, "15min", unit="kWh")})
    assert table["a"].tolist() == [6] * 8


@pytest.mark.parametrize(
    ("method", "values"),
    [("linear", [3, 4]), ("previous", [2, 2]), ("previous_day", [7, 8]), ("zero", [0, 0])],
)
def test_gaps_are_filled_only_as_asked(tmp_path, method, values):
    spec = column(tmp_path, [1, 7, 8, 2, None, None, 5], "8h")
    words = r"c.csv:6: it has no value for 16 h from 2021-01-14 08:00.*max_hours: 16"
    for keys in ({}, {"fill": method}):
        with pytest.raises(InputError, match=words):
            prepared({"a": spec | keys})
    table = prepared({"a": spec | {"fill": {"method": method, "max_hours": 16}}})
    assert table["a"].tolist() == [1, 7, 8, 2, *values, 5]


def test_a_unit_in_the_header_is_never_overlooked(tmp_path):
    spec = column(tmp_path, [80, 90], heading="Price [€/MWh]")
    with pytest.raises(InputError, match='Add unit: "€/MWh"'):
        prepared({"a": spec})
    for unit, value in (("€/MWh", 0.08), ("eur_per_mwh", 0.08), ("ct/kWh", 0.8), (1, 80)):
        assert prepared({"a": spec | {"unit": unit}})["a"].iloc[0] == approx(value)
    assert prepared({"a": spec}, units={"power": "MW"})["a"].iloc[0] == approx(80)
    with pytest.raises(InputError, match="exchange rate"):
        prepared({"a": column(tmp_path, [80, 90], heading="NOK/MWh")})
    assert prepared({"a": column(tmp_path, [1, 2], heading="kWh")})["a"].tolist() == [1, 2]
    with pytest.raises(InputError, match='Add unit: "kWh"'):
        prepared({"a": column(tmp_path, [1, 2], "15min", "kWh")})


def test_clip_comes_last(tmp_path):
    spec = column(tmp_path, [-1, 0.2, 0.7], scale=2, clip=[None, 1])
    assert prepared({"a": spec})["a"].tolist() == [-2, 0.4, 1]


def test_a_year_with_no_stamps(tmp_path):
    spec = {"file": csv(tmp_path, "load\n" + "1.5\n" * 8760), "column": "load"}
    assert prepared({"a": spec | {"year": 2019}}).index[0] == pd.Timestamp("2019", tz="UTC")
    with pytest.raises(InputError, match="8760 rows do not make up 2020"):
        prepared({"a": spec | {"year": 2020}})


def weather_file(tmp_path, **keys):
    """A typical year with only global light, and wind in km/h with one value missing."""
    hours = pd.date_range("2021", periods=8760, freq="h")
    data = {"year": 2000 + hours.month * 5 % 12, "month": hours.month, "day": hours.day}
    data |= {"hour": hours.hour, "sun": np.where(abs(hours.hour - 11.5) < 3, 300, 0)}
    data |= {"temp_air": 10, "wind (km/h)": [36, -999] + [36] * 8758}
    path = csv(tmp_path, "Latitude: 45\nLongitude: 0\n" + pd.DataFrame(data).to_csv(index=False))
    return {"site": {"file": path, "columns": {"ghi": "sun", "wind_speed": "wind"}, **keys}}


def test_weather_from_csv(tmp_path):
    series = {
        "wind": {"kind": "weather", "weather": "site", "column": "wind_speed"},
        "flat": {"kind": "irradiance", "weather": "site", "tilt": 0},
    }
    with pytest.raises(InputError, match=r"a\.csv:5: it has no value"):
        prepared(series, weather=weather_file(tmp_path))
    table = prepared(series, weather=weather_file(tmp_path, fill="linear"))
    assert table["wind"].tolist() == approx([10] * 8760)
    assert table["flat"].mean() == approx(0.3 / 4, rel=0.01)
    with pytest.raises(InputError, match="wind_speed cannot be"):
        prepared(series, weather=weather_file(tmp_path, missing=[]))
    dates = read_series(tmp_path / "a.csv", "sun").index
    assert (len(dates), dates[0].year, dates[-1].year) == (8760, 2005, 2000)


def test_check_describes_and_warns(tmp_path, capsys):
    values = np.r_[np.linspace(50, 90, 400), [60] * 200, 9000]
    study = Study(
        weather=weather_file(tmp_path, timezone="Etc/GMT-8"),
        series={
            "a": column(tmp_path, values, heading="v [MW]", unit="kW"),
            "sun": {"kind": "irradiance", "weather": "site"},
            "homes": {"kind": "daily", "values": [1] * 24},
        },
        technologies={
            "pv": {"kind": "source", "carrier": "e", "availability": "a"},
            "grid": {"kind": "market", "carrier": "e", "buy": {"price": "a"}},
            "homes": {"kind": "demand", "carrier": "e", "profile": "homes"},
        },
    )
    table = prepare(study)
    print_series(study, table)
    printed = capsys.readouterr().out
    assert "a: 2021-01-13 00:00 to 2021-02-07 01:00 UTC, steps of 60 min, in kW" in printed
    assert all(words in printed for words in ("typical year", "a profile", "8760 kWh"))
    warnings = list(series_warnings(study, table))
    expected = ["availability", "far above", "for 8 days", "jumps to 9000", "says MW", "at night"]
    expected.append("never has more than 300 W")
    assert all(w in str(warning) for w, warning in zip(expected, warnings, strict=True))
    assert (warnings[0].key, warnings[-1].key) == (("series", "a"), ("weather", "site"))


BERLIN, PARIS = {"timezone": "Europe/Berlin"}, {"timezone": "Europe/Paris", "even_days": True}
ZURICH = {"timezone": "Europe/Zurich", "stamp": "end", "unit": "kWh"}


@pytest.mark.parametrize(
    ("name", "heading", "keys", "mean"),
    [
        ("zurich_load_2021", "bruttolastgang", ZURICH, 2.64e6 / 8760),
        ("smard_prices_2018", "Switzerland", BERLIN, 52.21),
        ("smard_germany_with_2022", "DE/LU preis", BERLIN | {"year": 2021}, 96.85),
        ("smard_prices_2024", "Norwegen 2", BERLIN, 50.13),
        ("flensburg_heat", "Flensburg", BERLIN | {"year": 2022, "even_days": True}, 1096e3 / 8760),
        ("ouessant_2016", "Load", {"unit": "kW"}, 6770 / 8760),
        ("provence_2017", "Consommation", PARIS, 41.2e6 / 8760),
        ("load_DE_2016", 2, {}, 481e6 / 8784),
        ("zurich_weather", "rad.global", {}, 1250e3 / 8760),
        ("rome_weather_2019", "GHI", {"unit": 1}, 1478e3 / 8760),
    ],
)
def test_the_open_data(reference, name, heading, keys, mean):
    spec = {"file": reference.parent / f"data/downloads/{name}.csv", "column": heading, **keys}
    assert prepared({"a": spec}, units={"power": "MW"})["a"].mean() == approx(mean, rel=2e-3)


def from_weather(tmp_path, column, values, spec, **site):
    rows = "".join(f"2021-01-01 {hour:02}:00,{value}\n" for hour, value in enumerate(values))
    site["file"] = csv(tmp_path, f"time,{column}\n{rows}")
    system = {"d": {"kind": "demand", "carrier": "e", "profile": 1}}
    system["unit"] = {"kind": "source", "carrier": "e", "availability": "s"}
    return Study(
        weather={"site": site}, series={"s": {"weather": "site", **spec}}, technologies=system
    )


@pytest.mark.parametrize(
    ("turbine", "cut_out", "running"),
    [
        ("V90/2000", None, [1, 1, 1, 0]),  # its curve ends at 16.5 m/s
        ("N117/2400", None, [1, 1, 0, 0]),  # at 20 m/s
        ("V90/2000", 16, [1, 0, 0, 0]),
        ("E-101/3050", 28, [1, 1, 1, 1]),  # its curve has zeros beyond 25 m/s
    ],
)
def test_a_turbine_runs_up_to_its_cut_out(tmp_path, turbine, cut_out, running):
    spec = {"kind": "wind", "turbine": turbine, "hub_height": 10, "losses": 0, "cut_out": cut_out}
    study = from_weather(tmp_path, "wind_speed", [15, 19, 24, 26], spec)
    assert prepare(study)["s"].tolist() == approx(running, abs=0.02)


@pytest.mark.parametrize(
    ("measured", "hub", "refused", "doubted"),
    [(1, 80, 1, 0), (2, 80, 1, 0), (2.1, 80, 1, 0), (50, 2, 1, 0), (10, 80, 0, 1), (20, 80, 0, 0)],
)
def test_wind_needs_heights_well_above_the_roughness(tmp_path, measured, hub, refused, doubted):
    spec = {"kind": "wind", "turbine": "E-82/2300", "hub_height": hub, "roughness": 2}
    study = from_weather(tmp_path, "wind_speed", [5, 5], spec, wind_height=measured)
    key = [("series", "s", "roughness")]
    assert [fault.key for fault in study_errors(study)] == key * refused
    assert [doubt.key for doubt in study_warnings(study)] == key * doubted


def test_a_cop_neither_rises_with_the_lift_nor_passes_carnot(tmp_path):
    def study(**spec):
        return from_weather(tmp_path, "temp_air", [-10, 30], {"kind": "cop", **spec})

    hot = study(supply_temperature=150)
    assert prepare(hot).to_dict("list") == {"s": approx([1, 1], abs=1e-3)}
    assert [doubt.key for doubt in study_warnings(hot)] == [("series", "s", "supply_temperature")]
    assert not list(study_warnings(study(supply_temperature=55)))
    for spec in ({"coefficients": [5, 0, 0]}, {"scale": 5}):
        with pytest.raises(
            InputError, match=r"no heat pump exceeds .* \(Carnot\).*supply_temperature of 90"
        ):
            prepare(study(supply_temperature=90, **spec))
