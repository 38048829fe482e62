"""Rows at irregular times, and `resample_minutes`."""

import numpy as np
import pandas as pd
import pytest

from hubfront import InputError, read_series
from tests.series.meter_files import FILES, assert_figures, assert_series, local, prepared, saved

START = pd.Timestamp("2021-01-13", tz="UTC")


def logged(minutes, start=START):
    return (start + pd.to_timedelta(minutes, unit="m").round("s")).strftime("%Y-%m-%d %H:%M:%S")


def random_minutes(hours, seed=0):
    seconds = np.random.default_rng(seed).choice(hours * 3600, hours * 20, replace=False)
    return np.unique(np.r_[0, seconds, hours * 3600]) / 60


def test_a_register_that_is_logged_at_each_change():
    path = FILES / "state_changes.csv"
    with pytest.raises(InputError, match=r"irregular .*resample_minutes: 60.*cumulative: true"):
        read_series(path, "state")
    series = read_series(path, "state", cumulative=True, resample_minutes=60)
    assert_figures(series, 48, "2024-06-13", 0.407188)


@pytest.mark.parametrize(
    ("keys", "hours"),
    [
        ({"unit": "kW"}, [(4 * 15 + 8 * 45) / 60, (8 * 30 + 2 * 30) / 60]),
        ({"unit": "kW", "stamp": "end"}, [(8 * 15 + 2 * 45) / 60, (2 * 30 + 6 * 30) / 60]),
        ({"unit": "kWh"}, [4 + 8 * 45 / 75, 8 * 30 / 75 + 2]),
    ],
)
def test_power_holds_and_energy_is_shared_out(tmp_path, keys, hours):
    path = saved(tmp_path, {"t": logged([0, 15, 90, 120]), "v": [4, 8, 2, 6]})
    assert_series(prepared(path, "v", resample_minutes=60, **keys), local(START, 2), hours)


@pytest.mark.parametrize("start", ["2021-03-27", "2021-10-30"])
def test_a_logger_on_the_local_clock(tmp_path, start):
    first, minutes = pd.Timestamp(start, tz="Europe/Zurich"), random_minutes(48)
    path = saved(tmp_path, {"t": logged(minutes, first), "Zählerstand": 9000 + minutes / 30})
    series = read_series(path, 2, "Europe/Zurich", resample_minutes=15)
    assert_series(series, local(first, 192, "15min", "Europe/Zurich"), 0.5)


def test_an_outage_of_the_logger_is_a_gap_but_a_quiet_night_is_not(tmp_path):
    minutes = np.r_[0:60:7, 60, 360:420:7, 420, 720]
    values = np.where(minutes == 420, 0, 5).astype(str).astype(object)
    values[1] = "unavailable"
    path = saved(tmp_path, {"t": logged(minutes), "v": values})
    expected = [5, *[np.nan] * 5, 5, *[0] * 5]
    assert_series(read_series(path, "v", resample_minutes=60), local(START, 12), expected)


def test_sensors_are_not_mixed(tmp_path):
    rows = pd.concat(
        pd.DataFrame({"entity_id": name, "v": level, "t": logged(random_minutes(6, level))})
        for name, level in (("fridge", 1), ("oven", 2))
    )
    path = saved(tmp_path, rows)
    with pytest.raises(InputError, match=r"where: \{entity_id: fridge}"):
        read_series(path, "v", resample_minutes=60)
    oven = read_series(path, "v", resample_minutes=60, where={"entity_id": "oven"})
    assert_series(oven, local(START, 6), 2)


@pytest.mark.parametrize(
    ("minutes", "words"),
    [
        (np.arange(721) / 6, "stamps 10 s apart"),
        (np.unique(random_minutes(6).round()), "irregular stamps"),
        (np.arange(0, 600, 15) + np.arange(40) % 3 * 0.7, "irregular stamps"),
    ],
)
def test_the_message_names_the_stamps(tmp_path, minutes, words):
    path = saved(tmp_path, {"t": logged(minutes), "v": np.arange(len(minutes)) % 7})
    with pytest.raises(InputError, match=f"{words}.*resample_minutes"):
        prepared(path, "v")


def test_resampling_keeps_the_last_row_and_drops_repeats(tmp_path):
    path = saved(tmp_path, {"t": logged([0, 30, 30, 60, 90]), "v (kWh)": [1, 2, 2, 3, 4]})
    assert_series(read_series(path, 2, resample_minutes=60), local(START, 2), [3, 7])


def test_a_list_of_sessions_is_not_spread_over_its_pauses(tmp_path):
    starts = np.array([7, 300, 431, 900, 1203, 1500])
    path = saved(tmp_path, {"Start": logged(starts), "End": logged(starts + 40), "kWh": 9})
    with pytest.raises(InputError, match="list of events") as error:
        read_series(path, "kWh")
    assert "resample_minutes" not in str(error.value)
