"""Times that are numbered periods, decimal hours, or run across the table."""

import numpy as np
import pandas as pd
import pytest

from hubfront import InputError, read_series
from tests.series.meter_files import FILES, assert_figures, assert_series, local, saved, use

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
DAYS = ["2021-01-13", "2021-01-14"]


def test_periods_under_a_japanese_heading():
    series = read_series(FILES / "period_other_heading.csv", "price", "Asia/Tokyo")
    assert_figures(series, 96, "2023-06-12 15:00", 8.924896)


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize("start", ["2021-03-27", "2021-10-30"])
@pytest.mark.parametrize("step", ["15min", "h"])
def test_periods_count_through_a_clock_change(tmp_path, first, start, step):
    end = pd.Timestamp(start) + pd.Timedelta(days=3)
    times = pd.date_range(start, end, freq=step, tz="Europe/Prague", inclusive="left")
    rows = pd.DataFrame({"Den": times.date, "v": use(len(times))})
    rows["Pořadí"] = rows.groupby("Den").cumcount() + first
    assert_series(read_series(saved(tmp_path, rows), "v", "Europe/Prague", "end"), times, rows["v"])


def test_quarters_that_are_numbered_within_their_hour(tmp_path):
    times = local(DAYS[0], 192, "15min")
    columns = {"Date": times.date, "Hour": times.hour + 1, "Interval": times.minute // 15 + 1}
    assert_series(read_series(saved(tmp_path, columns | {"v": use(192)}), "v"), times, use(192))


@pytest.mark.parametrize("heading", ["Meter", "Wohnung"])
def test_numbered_things_can_still_be_chosen(tmp_path, heading):
    columns = {"Date": np.repeat(DAYS, 24), heading: [*range(1, 25)] * 2, "v": use(48)}
    path = saved(tmp_path, columns)
    series = read_series(path, "v", where={heading: 3})
    assert_series(series, local(DAYS[0], 2, "D"), use(48)[[2, 26]])
    if heading == "Meter":
        with pytest.raises(InputError, match=r"where: \{Meter: 1}"):
            read_series(path, "v")
    else:
        with pytest.warns(match=r"taken to number the periods.*where: \{Wohnung: 1}"):
            read_series(path, "v")


@pytest.mark.parametrize(
    "headings",
    [
        [f"{n / 2:.1f}" for n in range(48)],
        [f"{n / 2:g}" for n in range(1, 49)],
        [f"{n / 4:.2f}".replace(".", ",") for n in range(96)],
        [f"{n:.1f} h" for n in range(24)],
        [f"{n / 48:.6g}" for n in range(48)],
    ],
)
def test_a_row_for_each_day_under_decimal_hours(tmp_path, headings):
    values = use(2 * len(headings))
    rows = pd.DataFrame(values.reshape(2, -1), DAYS, headings).reset_index(names="Date")
    rows["Total"] = 12.5
    times = local(DAYS[0], len(values), f"{1440 // len(headings)}min")
    assert_series(read_series(saved(tmp_path, rows), headings[1]), times, values)


def test_a_day_of_columns_that_is_not_understood_gets_a_warning(tmp_path):
    headings = [f"Wartość {n}" for n in range(1, 25)]
    rows = pd.DataFrame(use(48).reshape(2, -1), DAYS, headings).reset_index(names="Date")
    with pytest.warns(match="one value a day.* 24 like columns"):
        read_series(saved(tmp_path, rows), headings[0])


def test_hours_across_are_named():
    with pytest.raises(InputError, match=r":3 has time running across .* each hour"):
        read_series(FILES / "hours_across.csv", "Precio ES (EUR/MWh)")


def test_days_across_are_named(tmp_path):
    columns = {f"2021-01-{day}": use(24) for day in range(13, 23)}
    path = saved(tmp_path, {"Time": [f"{hour:02}:00" for hour in range(24)], **columns})
    with pytest.raises(InputError, match="a column for each date"):
        read_series(path, "2021-01-13")


@pytest.mark.parametrize(
    ("name", "column", "where"),
    [("tariff_rows", "Volume", {"Register": "Offtake"}), ("quarter_total_below", "Mængde", {})],
)
def test_ends_that_stand_before_the_starts(tmp_path, name, column, where):
    rows = pd.read_csv(FILES / f"{name}.csv", sep=";", dtype=str)
    rows.iloc[:, ::-1].to_csv(tmp_path / "a.csv", sep=";", index=False)
    expected = read_series(FILES / f"{name}.csv", column, where=where)
    assert read_series(tmp_path / "a.csv", column, where=where).equals(expected)


def test_full_width_digits_and_brackets(tmp_path):
    path = saved(tmp_path, {"t": DAYS, "需要（kW）": ["１．５", "２"]})  # noqa: RUF001
    for column in ("需要", "需要(kW)"):
        assert read_series(path, column).tolist() == [1.5, 2]


def test_dates_in_a_title_are_no_times(tmp_path):
    title = ["Built," + ",".join(f"201{n}-01-01" for n in range(7)), *["Size" + ",5" * 7] * 3]
    rows = [f"{time:%Y-%m-%d %H:%M}" + ",0.5" * 7 for time in local(DAYS[0], 48)]
    (tmp_path / "a.csv").write_text("\n".join([*title, "t,a,b,c,d,e,f,g", *rows]), "utf-8")
    assert_series(read_series(tmp_path / "a.csv", "c"), local(DAYS[0], 48), 0.5)
