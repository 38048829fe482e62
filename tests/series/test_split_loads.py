"""Loads that are split by tariff, and sums of columns or of kinds of rows."""

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from hubfront import InputError, read_series
from hubfront.starter.guessing import meter_of
from tests.series.meter_files import (
    FILES,
    assert_figures,
    assert_series,
    local,
    prepared,
    saved,
    study_of,
    text,
    use,
    warnings_of,
)

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
ROWS, COLUMNS, BRUSSELS = FILES / "tariff_rows.csv", FILES / "tariff_columns.csv", "Europe/Brussels"
TIMES = local("2023-10-23", 14 * 24 + 1, zone=BRUSSELS)  # with the day of 25 hours
USE = use(len(TIMES))
PEAK = (TIMES.hour >= 7) & (TIMES.hour < 22) & (TIMES.dayofweek < 5)


@pytest.mark.parametrize("kinds", ["Offtake", ["Offtake Day", "offtake night"]])
def test_rows_that_take_turns_are_one_load(kinds):
    load = read_series(ROWS, "Volume", BRUSSELS, where={"Register": kinds})
    assert_figures(load, 192, "2023-11-13 23:00", 0.162052)
    power = prepared(ROWS, "Volume", BRUSSELS, unit="kWh", where={"Register": kinds})
    np.testing.assert_allclose(power, 4 * load)


def test_the_proposed_rows_are_all_tariffs_of_the_import():
    with pytest.raises(InputError, match=r"Register: \[Offtake Night, Offtake Day]}\.$"):
        read_series(ROWS, "Volume", BRUSSELS)
    with pytest.raises(InputError, match="several kinds"):
        read_series(ROWS, "Volume", BRUSSELS, where={"Register": "Night"})


def test_rows_in_energy_are_proposed_before_those_in_volume():
    with pytest.raises(InputError, match=r"where: \{Unit: kWh}\.$"):
        read_series(FILES / "unit_cubic_metres.csv", "Volume", BRUSSELS)


@pytest.mark.parametrize(
    ("path", "column", "keys", "other"),
    [
        (ROWS, "Volume", {"where": {"Register": "Offtake Night"}}, "Offtake Day"),
        (COLUMNS, "levering_laag", {}, "levering_normaal"),
    ],
)
def test_a_part_of_a_split_load_names_the_other(path, column, keys, other):
    with pytest.raises(InputError, match=rf"{other}.* would make up 6\d %.*\[.*{other}") as error:
        prepared(path, column, BRUSSELS, unit="kWh", **keys)
    assert "set fill" not in str(error.value)
    filled = {"unit": "kWh", "fill": {"max_hours": 16}, **keys}
    assert not prepared(path, column, BRUSSELS, **filled).hasnans
    said = warnings_of(path, column, BRUSSELS, **filled)
    assert other in said
    assert "fill makes up 6" in said


def test_a_list_of_columns_is_their_sum():
    load = read_series(COLUMNS, ["levering_laag", 2], "Europe/Amsterdam")
    assert_figures(load, 192, "2023-11-13 23:00", 0.161156)


@pytest.mark.parametrize("idle", [0, np.nan, "register"])
def test_three_tariffs_beside_exports_and_costs(tmp_path, idle):
    bands = {"F1": PEAK, "F2": ~PEAK & (TIMES.hour >= 7), "F3": TIMES.hour < 7}
    columns = {"time": text(TIMES), "Export (kWh)": np.where(PEAK, 0, 0.5)}
    for name, counts in bands.items():
        part = np.where(counts, USE, 0 if idle == "register" else idle)
        columns[f"{name} (kWh)"] = (
            (5000 + part.cumsum() - part).round(2) if idle == "register" else part
        )
        columns[f"{name} cost"] = np.where(counts, 0.25, 0)
    path, keys = saved(tmp_path, columns), {"cumulative": idle == "register"}
    with pytest.warns(match=r"column: \[F1 \(kWh\), F2 \(kWh\), F3 \(kWh\)]"):
        read_series(path, "F1", BRUSSELS, **keys)
    count = len(TIMES) - keys["cumulative"]
    assert_series(read_series(path, list(bands), BRUSSELS, **keys), TIMES[:count], USE[:count])


def test_hours_from_1_to_24_are_ends_in_each_tariff(tmp_path):
    times = local("2021-01-13", 48)
    rate = np.where((times.hour > 6) & (times.hour < 20), "high", "low")
    columns = {"date": times.date, "hour": times.hour + 1, "rate": rate, "v": USE[:48]}
    load = read_series(saved(tmp_path, columns), "v", where={"rate": ["high", "low"]})
    assert_series(load, times, USE[:48])


def test_meters_side_by_side_have_a_gap_where_one_has(tmp_path):
    other = np.where(np.arange(len(TIMES)) == 30, np.nan, 1.0)
    path = saved(tmp_path, {"time": text(TIMES), "a": USE, "b": other})
    assert_series(read_series(path, ["a", "b"], BRUSSELS), TIMES, USE + other)
    rows = pd.read_csv(path).melt("time", var_name="meter").dropna()
    load = read_series(saved(tmp_path, rows), "value", BRUSSELS, where={"meter": ["a", "b"]})
    assert_series(load, TIMES, USE + other)


def test_a_gap_in_the_tariff_that_counts_stays_a_gap(tmp_path):
    whole = np.where(np.arange(len(TIMES)) == 12, np.nan, USE)
    columns = {"time": text(TIMES), "HT": np.where(PEAK, whole, 0), "NT": np.where(PEAK, 0, whole)}
    assert_series(read_series(saved(tmp_path, columns), ["HT", "NT"], BRUSSELS), TIMES, whole)


@pytest.mark.parametrize("names", [("Import", "Export"), ("Heater", "Cooler")])
def test_other_columns_that_exclude_each_other_are_no_tariffs(tmp_path, names):
    day = (TIMES.hour >= 9) & (TIMES.hour < 17)
    night = ~day if "Export" in names else TIMES.hour < 6
    columns = {"time": text(TIMES), names[0]: USE * night, names[1]: USE * day}
    for name in names:
        assert not warnings_of(saved(tmp_path, columns), name, BRUSSELS)


@pytest.mark.parametrize(
    ("columns", "words"), [(["a", "b"], "in kWh and Wh"), (["a", 2], "twice"), ([], "empty list")]
)
def test_what_has_no_sum(tmp_path, columns, words):
    path = saved(tmp_path, {"time": text(TIMES), "a (kWh)": USE, "b (Wh)": USE})
    with pytest.raises(InputError, match=words):
        read_series(path, columns, BRUSSELS)


def test_a_column_is_text_or_a_list():
    with pytest.raises(ValidationError, match="or a list such as"):
        study_of(COLUMNS, [["a"]])


def test_tariffs_of_a_load_that_pv_often_covers(tmp_path):
    load = USE * ~((abs(TIMES.hour - 14) < 5) & (use(len(TIMES), seed=1) > 0.4))
    path = saved(tmp_path, {"time": text(TIMES), "normal": load * PEAK, "low": load * ~PEAK})
    assert "column: [low, normal]" in warnings_of(path, "low", BRUSSELS)


def test_rows_that_are_0_in_turn_are_proposed_together(tmp_path):
    wide = pd.DataFrame({"time": text(TIMES), "HP": USE * PEAK, "HC": USE * ~PEAK})
    with pytest.raises(InputError, match=r"where: \{band: \[HP, HC]}"):
        read_series(saved(tmp_path, wide.melt("time", var_name="band")), "value", BRUSSELS)


def test_an_export_under_an_unknown_name_is_never_taken_for_a_tariff(tmp_path):
    times = local("2023-06-01", 14 * 96, "15min")
    net = 0.3 - np.sin(np.pi * (times.hour + times.minute / 60 - 6) / 12).to_numpy().clip(min=0)
    columns = {"time": text(times), "AE": net.clip(min=0).round(3)}
    assert not warnings_of(saved(tmp_path, columns | {"AS": (-net).clip(min=0).round(3)}), "AE")
    abrupt = saved(tmp_path, columns | {"AS": 1.0 * (net < 0)})
    assert "Leave it so if that is export" in warnings_of(abrupt, "AE")
    assert meter_of(abrupt, "AE", "kW", BRUSSELS).keys_["column"] == "AE"
