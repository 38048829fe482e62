"""Tables whose time is spread over several columns, or written in a way that is not understood."""

import numpy as np
import pytest

from hubfront import InputError, read_series
from tests.series.meter_files import assert_series, local, prepared, saved, text, use, warnings_of

CHICAGO, MADRID = "America/Chicago", "Europe/Madrid"
QUARTER, HOUR = np.timedelta64(15, "m"), np.timedelta64(1, "h")


def test_stamps_on_two_clocks_are_no_range_and_the_one_in_utc_counts(tmp_path):
    starts = local("2023-07-14", 48, zone=CHICAGO)
    ends = starts + HOUR
    columns = {"Interval": text(ends), "GMTIntervalEnd": text(ends.tz_convert("UTC"))}
    path = saved(tmp_path, columns | {"price": use(48)})
    assert_series(read_series(path, "price", CHICAGO), starts, use(48))


def test_a_date_for_many_rows_does_not_begin_a_range(tmp_path):
    starts = local("2024-01-13", 48)
    columns = {"Data Date": starts.strftime("%Y-%m-%d"), "Time at End of Hour": text(starts + HOUR)}
    assert_series(read_series(saved(tmp_path, columns | {"MW": use(48)}), "MW"), starts, use(48))


def test_a_column_of_ranges_shows_which_side_the_stamps_are_on(tmp_path):
    starts = local("2025-07-13 22:00", 20, "15min")
    ranges = starts.strftime("%H:%M - ") + (starts + QUARTER).strftime("%H:%M")
    path = saved(tmp_path, {"dtime": text(starts + QUARTER), "span": ranges, "price": use(20)})
    assert_series(read_series(path, "price"), starts, use(20))


def test_dates_and_hours_may_stand_only_on_their_first_row(tmp_path):
    starts = local("2023-10-27", 192, "15min")
    columns = {
        "Date": np.where(starts == starts.normalize(), starts.strftime("%d-%m-%Y"), ""),
        "Hour": np.where(starts.minute == 0, (starts.hour + 1).astype(str), ""),
        "Block": starts.strftime("%H:%M - ") + (starts + QUARTER).strftime("%H:%M"),
    }
    path = saved(tmp_path, columns | {"price": use(192)})
    assert_series(read_series(path, "price"), starts, use(192))


def test_many_rows_without_a_stamp_are_not_left_out_in_silence(tmp_path):
    starts = local("2023-10-27", 96, "15min")
    path = saved(tmp_path, {"time": np.where(starts.minute == 0, text(starts), ""), "kW": use(96)})
    assert "69 rows with numbers but no time stamp" in warnings_of(path, "kW")


@pytest.mark.parametrize(
    "periods",
    [
        lambda h, q: {"DeliveryHour": h, "DeliveryInterval": q},
        lambda h, q: {"Periodo": [f"H{a}Q{b}" for a, b in zip(h, q, strict=True)]},
    ],
)
def test_hours_and_their_quarters_may_be_counted(tmp_path, periods):
    starts = local("2023-07-14", 192, "15min")
    counts = periods(starts.hour + 1, starts.minute // 15 + 1)
    path = saved(tmp_path, {"Date": starts.strftime("%Y-%m-%d"), **counts, "price": use(192)})
    assert_series(read_series(path, "price"), starts, use(192))


def test_a_time_of_day_that_is_not_understood_is_not_offered_as_a_channel(tmp_path):
    starts = local("2023-07-14", 48)
    columns = {"Date": starts.strftime("%Y-%m-%d"), "Part": [f"no. {h}/24" for h in starts.hour]}
    with pytest.raises(InputError, match='"Part" seems to give the time') as error:
        read_series(saved(tmp_path, columns | {"price": use(48)}), "price")
    assert "where" not in str(error.value)


def test_stamps_that_are_not_understood_are_quoted_and_a_year_warns_of_them(tmp_path):
    path = saved(tmp_path, {"t": local("2023-07", 8760).strftime("112/%m/%d %H:%M"), "kW": 1})
    with pytest.raises(InputError, match='"112/07/01 00:00" looks like a time stamp'):
        read_series(path, "kW")
    assert "taken as one year from 1 January" in warnings_of(path, "kW", year=2023)


def test_only_the_rows_of_a_clock_change_may_name_their_zone(tmp_path):
    starts = local("2025-10-25", 73, zone=MADRID)
    marks = np.where((starts.day == 26) & (starts.hour == 2), starts.strftime(" (%Z)"), "")
    path = saved(tmp_path, {"MTU (CET/CEST)": text(starts) + marks, "price": use(73)})
    assert_series(read_series(path, "price"), starts, use(73))


def test_hour_25_is_no_repeat_of_the_next_day_s_first_hour(tmp_path):
    starts, values = local("2024-10-26", 73, zone=MADRID), use(73)
    values[49] = values[48]
    hours = np.r_[1:25, 1:26, 1:25]
    path = saved(tmp_path, {"Fecha": starts.strftime("%d/%m/%Y"), "Hora": hours, "kWh": values})
    assert_series(read_series(path, "kWh", MADRID), starts, values)


def test_a_file_without_summer_time_is_advised_its_fixed_zone_in_autumn_too(tmp_path):
    path = saved(tmp_path, {"time": text(local("2023-11-04", 72)), "kW": use(72)})
    with pytest.raises(InputError, match=r"no summer time, set timezone: Etc/GMT\+6") as error:
        prepared(path, "kW", CHICAGO)
    assert "such as" not in str(error.value)


def test_ends_in_a_joined_heading_may_stand_before_the_starts(tmp_path):
    starts = local("2023-05-15", 96, "15min")
    columns = {"kWh": use(96), "DateTo": text(starts + QUARTER), "DateFrom": text(starts)}
    assert_series(read_series(saved(tmp_path, columns), "kWh"), starts, use(96))
