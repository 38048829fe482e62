"""Rows that are not what they seem: unmeasured, repeated, totals, or stamped on the old clock."""

import numpy as np
import pandas as pd
import pytest

from hubfront import InputError, read_series
from tests.series.meter_files import (
    FILES,
    assert_figures,
    assert_series,
    local,
    prepared,
    saved,
    text,
    use,
    warnings_of,
)

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
CHICAGO, ZURICH = "America/Chicago", "Europe/Zurich"
TIMES, USE = local("2021-01-13", 72), use(72)
OUT = (np.arange(72) >= 30) & (np.arange(72) < 36)


@pytest.mark.parametrize(
    ("name", "column", "zone", "figures"),
    [
        ("spring_row_on_old_clock", "Usage", CHICAGO, (284, "2023-03-11 06:00", 0.327711)),
        ("autumn_row_on_old_clock", "USAGE_KWH", CHICAGO, (292, "2023-11-04 05:00", 0.162202)),
        ("quarter_total_below", "Mængde", ZURICH, (72, "2022-12-31 23:00", 0.488292)),
        ("overlapping_downloads", 2, ZURICH, (432, "2024-06-13", 32.598611)),
    ],
)
def test_downloads(name, column, zone, figures):
    series = read_series(FILES / f"{name}.csv", column, zone)
    assert_figures(series, *figures)
    assert not series.hasnans


def test_an_invalid_zero_is_a_gap_that_names_its_status():
    path = FILES / "status_invalid.csv"
    with pytest.warns(match="electricity_status"):
        series = read_series(path, "electricity")
    assert_figures(series, 72, "2023-10-08 21:00", 1.571667)
    with pytest.raises(InputError, match=r'18 h .*"invalid" under "electricity_status".* 25 %'):
        prepared(path, "electricity")
    assert read_series(path, "electricity", missing=[]).iloc[-1] == 0


@pytest.mark.parametrize(
    ("heading", "good", "bad"),
    [("Qualität", "Wahrer Wert", "Fehlender Wert"), ("is_valid", 1, 0), ("Note", "", "No data")],
)
def test_other_words_for_unmeasured(tmp_path, heading, good, bad):
    columns = {"t": text(TIMES), "v": USE * ~OUT, heading: np.where(OUT, bad, good)}
    with pytest.warns(match=heading):
        series = read_series(saved(tmp_path, columns), "v")
    assert_series(series, TIMES, np.where(OUT, np.nan, USE))


def test_a_code_that_goes_with_zeros_is_asked_about(tmp_path):
    path = saved(tmp_path, {"t": text(TIMES), "v": USE * ~OUT, "Status": np.where(OUT, "F", "W")})
    with pytest.warns(match=r'"F" under "Status".*missing: \[F]'):
        assert not read_series(path, "v").hasnans
    assert_series(read_series(path, "v", missing="F"), TIMES, np.where(OUT, np.nan, USE))


def test_a_status_holds_for_its_own_column_only(tmp_path):
    columns = {"t": text(TIMES), "heat": USE * ~OUT, "gas": USE * ~OUT}
    path = saved(tmp_path, columns | {"heat status": np.where(OUT, "invalid", "ok")})
    assert not warnings_of(path, "gas")
    assert "heat status" in warnings_of(path, "heat")


def test_estimates_and_sleeping_inverters_are_values(tmp_path):
    times = local("2021-01-13", 240)
    day = (times.hour > 7) & (times.hour < 17)
    status = np.where(day, np.where(times.day == 14, "estimated", "on"), "sleeping")
    path = saved(tmp_path, {"t": text(times), "v": use(240) * day, "status": status})
    assert_series(read_series(path, "v"), times, use(240) * day)


@pytest.mark.parametrize("values", [use(73), np.zeros(73)])
@pytest.mark.parametrize("second_from", [10, 40])
def test_overlapping_downloads_keep_the_repeated_hour(tmp_path, values, second_from):
    times = local("2021-10-30", 73, zone=ZURICH)
    rows = np.r_[0:50, second_from:73]
    path = saved(tmp_path, {"n": range(len(rows)), "t": text(times[rows]), "v": values[rows]})
    assert_series(read_series(path, "v", ZURICH), times, values)


def test_an_equal_value_in_the_repeated_hour_is_no_repeat(tmp_path):
    path = saved(tmp_path, {"t": text(local("2021-10-30", 73, zone=ZURICH)), "v": 0})
    with pytest.raises(InputError, match="timezone, such as Europe/Zurich"):
        read_series(path, "v")


def test_a_later_download_fills_empty_rows_but_may_not_differ(tmp_path):
    times = text(TIMES[np.r_[0:40, 30:72]])
    path = saved(tmp_path, {"t": times, "v": np.r_[USE[:35], [np.nan] * 5, USE[30:]]})
    assert_series(read_series(path, "v"), TIMES, USE)
    path = saved(tmp_path, {"t": times, "v": np.r_[USE[:39], 7, USE[30:]]})
    with pytest.raises(InputError, match=r":51: .* on line 41\. Keep one row for each time\.$"):
        read_series(path, "v")


@pytest.mark.parametrize("old", [["03-12"], ["11-05"], ["03-12", "11-05"]])
@pytest.mark.parametrize("newest_first", [False, True])
def test_a_year_may_use_the_old_clock_at_either_change(tmp_path, old, newest_first):
    times = pd.date_range("2023-03-11", "2023-11-07", freq="30min", tz=CHICAGO, inclusive="left")
    stamps, values = text(times).to_numpy(copy=True), use(len(times))
    for row in np.flatnonzero(np.diff(times.tz_localize(None)) != pd.Timedelta("30min")) + 1:
        if stamps[row][5:10] in old:
            stamps[row] = stamps[row][:11] + "02:00"
    rows = pd.DataFrame({"t": stamps, "v": values})[:: -1 if newest_first else 1]
    assert_series(read_series(saved(tmp_path, rows), "v", CHICAGO), times, values)


def test_hours_on_the_old_clock_may_as_well_be_ends(tmp_path):
    stamps = [f"2023-03-12 0{hour}:00" for hour in (0, 1, 2, 4, 5)]
    path = saved(tmp_path, {"t": stamps, "v": USE[:5]})
    with pytest.raises(InputError, match=r"skipped by the clock.*stamp: end.*stamp: start"):
        read_series(path, "v", CHICAGO)
    assert_series(read_series(path, "v", CHICAGO, "start"), local("2023-03-12 06:00", 5), USE[:5])


@pytest.mark.parametrize(
    "total",
    [("2021-01-13 00:00", "2021-01-14 00:00"), ("2021-01-01 00:00", "2021-01-31 23:59")],
)
@pytest.mark.parametrize("heads", [("Alkaa", "Päättyy"), ("From", "To")])
def test_a_total_is_known_by_its_own_end(tmp_path, heads, total):
    starts, ends = text(TIMES), text(TIMES + pd.Timedelta("1h"))
    columns = {heads[0]: [total[0], *starts], heads[1]: [total[1], *ends], "v": [300, *USE]}
    assert_series(read_series(saved(tmp_path, columns), "v"), TIMES, USE)


def test_a_date_of_revision_is_no_end(tmp_path):
    times = local("2021-10-30", 73, zone=ZURICH)
    path = saved(tmp_path, {"t": text(times), "revised": "2021-12-01 08:00", "v": use(73)})
    assert_series(read_series(path, "v", ZURICH), times, use(73))


def test_a_total_that_follows_the_last_row_is_no_interval(tmp_path):
    starts, ends = text(TIMES), text(TIMES + pd.Timedelta("1h"))
    columns = {"a": [*starts, ends[-1]], "b": [*ends, "2021-02-01 00:00"], "v": [*USE, 300]}
    assert_series(read_series(saved(tmp_path, columns), "v"), TIMES, USE)


@pytest.mark.parametrize(
    ("heading", "good", "bad", "advice"),
    [("Status", 1, 3, r"where: \{Status: 1}"), ("Typ", "měřeno", "chybí", r"missing: \[chybí]")],
)
def test_a_status_that_is_not_understood_gets_a_warning(tmp_path, heading, good, bad, advice):
    columns = {"t": text(TIMES), "v": USE * ~OUT, heading: np.where(OUT, bad, good)}
    with pytest.warns(match=advice):
        read_series(saved(tmp_path, columns), "v")


def test_a_plant_that_is_unavailable_has_a_true_0_and_only_gets_a_warning(tmp_path):
    is_out = np.arange(48) >= 40
    columns = {"time": text(local("2023-06-13", 48)), "share": np.where(is_out, 0, 0.9)}
    path = saved(tmp_path, columns | {"status": np.where(is_out, "unavailable", "running")})
    assert prepared(path, "share").iloc[-1] == 0
    assert "read as measured" in warnings_of(path, "share")
