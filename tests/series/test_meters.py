"""Meters' and markets' downloads: registers, rows of days, channels, totals and their units."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from hubfront import InputError, read_series
from hubfront.series.prepare import prepare
from hubfront.study.filling.factors import read_factors
from hubfront.study.schema.study import Study

NAN = np.nan
USE = [0.25, 0.5, 0.125, 0.75, 0.375, 1.0] * 8


@pytest.fixture
def write(tmp_path):
    def write(*lines):
        (tmp_path / "a.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
        return tmp_path / "a.csv"

    return write


def rows(values, start="2021-01-13", step="h"):
    stamps = pd.date_range(start, periods=len(values), freq=step)
    return [f"{t:%Y-%m-%d %H:%M},{v}" for t, v in zip(stamps, values, strict=True) if v is not None]


def register(first=5000):
    return list(first + np.cumsum([0, *USE]))


def assert_reads(series, first, values, step="h"):
    assert series.index.equals(pd.date_range(first, periods=len(values), freq=step, tz="UTC"))
    np.testing.assert_allclose(series, values)


def prepared(path, column=2, units=None, **keys):
    study = {"series": {"a": {"file": path, "column": column, **keys}}, "units": units or {}}
    return prepare(Study.model_validate(study))["a"].tolist()


@pytest.mark.parametrize(
    "head", ["t,Zählerstand (kWh)", "t,1-0:1.8.0", "t,Meter reading", "End,Cumulative kWh"]
)
def test_a_named_register_gives_its_rises(write, head):
    assert_reads(read_series(write(head, *rows(register())), 2), "2021-01-13", USE)


def test_an_unnamed_register_is_asked_about(write):
    path = write("t,Import", *rows(register()))
    with pytest.raises(InputError, match=r"a.csv:2: .* register .*cumulative: true"):
        read_series(path, "Import")
    assert_reads(read_series(path, "Import", cumulative=True), "2021-01-13", USE)
    assert read_series(path, "Import", cumulative=False).tolist() == register()


@pytest.mark.parametrize(
    ("heading", "values"),
    [("Meter reading (kWh)", USE), ("v", list(range(48))), ("Price (EUR/MWh)", register(50))],
)
def test_what_is_no_register(write, heading, values):
    assert read_series(write(f"t,{heading}", *rows(values)), 2).tolist() == values


def test_a_count_of_each_day_is_asked_about(write):
    with pytest.raises(InputError, match="hardly ever falls"):
        read_series(write("t,Yield (kWh)", *rows(list(np.cumsum(USE[:24])) * 3)), 2)


def test_a_register_that_rolls_over(write):
    path = write("t,v", *rows([value % 100_000 for value in register(99_990)]))
    assert_reads(read_series(path, "v", cumulative=True), "2021-01-13", USE)


@pytest.mark.parametrize("new", [0, 4000, 900_000])
def test_a_new_meter_leaves_a_gap(write, new):
    path = write("t,Zählerstand", *rows(register()[:12] + register(new)[12:]))
    assert_reads(read_series(path, 2), "2021-01-13", [*USE[:11], NAN, *USE[12:]])


@pytest.mark.parametrize("lost", [None, "", 0])
def test_a_gap_in_a_register_keeps_its_energy(write, lost):
    path = write("t,Zählerstand (kWh)", *rows([*register()[:7], lost, lost, *register()[9:]]))
    assert_reads(read_series(path, 2), "2021-01-13", [*USE[:6], NAN, NAN, NAN, *USE[9:]])
    with pytest.raises(InputError, match="no value for 3 h"):
        prepared(path)
    assert prepared(path, fill="zero") == approx(USE[:6] + [0.875 / 3] * 3 + USE[9:])


def test_values_per_interval_are_no_running_total(write):
    with pytest.raises(InputError, match="cumulative: false"):
        read_series(write("t,v", *rows(USE)), "v", cumulative=True)


def day(date, values):
    return ",".join(map(str, [date, *values]))


def clock(minutes):
    return f"{minutes // 60 % 24}:{minutes % 60:02}"


@pytest.mark.parametrize(
    ("step", "heading"),
    [
        (60, lambda n: f"HE{n + 1:02}"),
        (60, lambda n: f"{n + 1}"),
        (60, lambda n: f"Hour {n}"),
        (60, lambda n: f"{n}-{n + 1}"),
        (60, lambda n: f"{(n - 1) % 12 + 1}:00 {'AP'[n // 12]}M"),
        (30, lambda n: clock(30 * n + 30)),
        (30, lambda n: f"kWh {clock(30 * n).replace(':', '').zfill(4)}"),
        (15, lambda n: f"{clock(15 * n)}-{clock(15 * n + 15)}"),
        (15, lambda n: f"Q{n + 1}"),
    ],
)
def test_a_row_for_each_day(write, step, heading):
    count = 1440 // step
    values = np.arange(2 * count).reshape(2, -1) % 7
    days = (day(f"2021-01-1{3 + n}", [*row, sum(row)]) for n, row in enumerate(values))
    path = write(day("Date", [*map(heading, range(count)), "Total"]), *days)
    assert_reads(read_series(path, heading(0)), "2021-01-13", values.ravel(), f"{step}min")
    assert read_series(path, "Total").tolist() == values.sum(axis=1).tolist()


HOURS = [n % 5 + 1 for n in range(49)]


@pytest.mark.parametrize(
    ("headings", "spring", "autumn", "plain"),
    [
        (range(1, 25), HOURS[:23], HOURS[:25], lambda row: row),
        (range(1, 26), HOURS[:23], HOURS[:25], lambda row: [*row, 0]),
        (
            [1, 2, "3A", "3B", *range(4, 25)],
            [*HOURS[:2], "", "", *HOURS[2:23]],
            HOURS[:25],
            lambda row: [*row[:3], "", *row[3:]],
        ),
    ],
)
def test_rows_of_days_over_a_clock_change(write, headings, spring, autumn, plain):
    for date, after, row, hours in (("03-28", "03-29", spring, 23), ("10-31", "11-01", autumn, 25)):
        following = day(f"2021-{after}", plain(HOURS[hours : hours + 24]))
        path = write(day("Date", headings), day(f"2021-{date}", row), following)
        midnight = pd.Timestamp(f"2021-{date}", tz="Europe/Rome").tz_convert(None)
        assert_reads(read_series(path, "1", "Europe/Rome"), midnight, HOURS[: hours + 24])


def test_hour_25_is_the_repeated_one_where_hours_keep_to_the_clock(write):
    dates = pd.date_range("2021-03-14", "2021-11-08").strftime("%Y-%m-%d")
    days = {date: [*range(1, 25), ""] for date in dates}
    days["2021-03-14"][2], days["2021-11-07"][24] = "", 99
    path = write(day("Date", range(1, 26)), *(day(*item) for item in days.items()))
    series = read_series(path, "1", "America/Los_Angeles")
    assert series.notna().all()
    assert series["2021-11-07 07:00":].tolist()[:4] == [1, 2, 99, 3]


def test_columns_of_hours_in_another_order_or_missing(write):
    hours = sorted(set(range(1, 25)) - {5}, key=str)
    path = write(day("Date", (f"HE{n}" for n in hours)), day("2021-01-13", hours))
    assert_reads(read_series(path, "HE1"), "2021-01-13", [1, 2, 3, 4, NAN, *range(6, 25)])


def test_rows_of_days_need_headings(write):
    with pytest.raises(InputError, match="48 values, but no headings"):
        read_series(write(day("2021-01-13", USE), day("2021-01-14", USE)), 2)


def test_an_end_may_stand_before_its_start(write):
    lines = (
        f"2021-01-13 0{end}:00,2021-01-13 0{start}:00,{v}"
        for end, start, v in ("203", "101", "212")
    )
    assert_reads(read_series(write("ENDTIME,STARTTIME,v", *lines), "v"), "2021-01-13", [1, 2])


def test_numbered_houses_are_no_hours(write):
    head = day("Date", (f"House {n}" for n in range(1, 25)))
    path = write(head, day("2021-01-13", range(24)), day("2021-01-14", range(24)))
    assert read_series(path, "House 3").tolist() == [2, 2]


def test_rows_of_days_with_channels(write):
    days = (day(f"{kind},2021-01-1{n}", [v] * 24) for n in (3, 4) for v, kind in enumerate("AB"))
    path = write(day("Kind,Date", range(1, 25)), *days)
    with pytest.raises(InputError, match=r"where: \{Kind: A\}"):
        read_series(path, "1")
    assert_reads(read_series(path, "1", where={"Kind": "B"}), "2021-01-13", [1] * 48)


def test_where_picks_a_channel(write):
    kinds = ("Active Import (kW)", "Active Export (kW)")
    pairs = enumerate((meter, kind) for meter in ("007", "008") for kind in kinds)
    lines = [
        f"{row},{meter},{kind}" for n, (meter, kind) in pairs for row in rows([n] * 8, step="30min")
    ]
    path = write("t,v,Meter,Read Type", *sorted(lines))
    with pytest.raises(InputError, match=r'each "Read Type" .* and .* each "Meter"') as error:
        read_series(path, "v")
    assert "timezone" not in str(error.value)
    assert prepared(path, where={"Read Type": "export", "Meter": 8}) == [3] * 8
    for where, words in (
        ({"Read Type": "active"}, "several kinds"),
        ({"Meter": 9}, "Choose from: 007, 008"),
        ({"Metre": 7}, 'Did you mean "Meter"'),
    ):
        with pytest.raises(InputError, match=words):
            read_series(path, "v", where=where)


def test_tables_below_each_other(write):
    blocks = [(start, value) for start in ("2021-01-13", "2021-01-14") for value in (1, 2)]
    path = write(*(line for t, v in blocks for line in ("", "t,v", *rows([v] * 24, t))))
    with pytest.raises(InputError, match=r"a second table .* where: \{table: 1\}"):
        read_series(path, "v")
    assert_reads(read_series(path, "v", where={"table": 2}), "2021-01-13", [2] * 48)


@pytest.mark.parametrize(
    ("total", "part"),
    [
        ("2021-01-13 00:00,2021-01-14 00:00", "2021-01-13 {0:02}:00,2021-01-13 {1:02}:00"),
        ("2021-01-01,2021-02-01", "2021-01-13 {0:02}:00,2021-01-13 {1:02}:00"),
        ("2021-01-13,", "2021-01-13 {0:02}:00,"),
    ],
)
def test_totals_between_intervals(write, total, part):
    lines = [f"{part.format(n, n + 1)},{USE[n]}" for n in range(24)]
    if total.startswith("2021-01-01"):
        lines.insert(0, "2021-01-13,2021-01-14,12")
    assert_reads(
        read_series(write("from,to,v", f"{total},12", *lines), "v"), "2021-01-13", USE[:24]
    )


@pytest.mark.parametrize("again", ["02:00 DST", "02:00*", "2X", "HE 2", "2B:00"])
def test_marks_for_the_repeated_hour(write, again):
    clocks = ["01:00", "02:00", again, "03:00"]
    path = write("Date,Hour Ending,v", *(f"2023-11-05,{c},{n}" for n, c in enumerate(clocks)))
    assert_reads(read_series(path, "v", "America/Chicago"), "2023-11-05 05:00", range(4))


@pytest.mark.parametrize(
    ("title", "first"),
    [
        ("Times are hour ending", "00:00"),
        ("Stamps mark the end of the interval", "00:00"),
        ("Zeitstempel: Intervallende", "00:00"),
        ("Bill for the period ending 31 January 2021", "01:00"),
        ("Hour beginning", "01:00"),
    ],
)
def test_a_title_may_say_that_stamps_are_ends(write, title, first):
    path = write(title, "t,v", *rows(USE[:5], "2021-01-13 01:00"))
    assert_reads(read_series(path, "v"), f"2021-01-13 {first}", USE[:5])


@pytest.mark.parametrize(
    ("heading", "label"),
    [
        ("Settlement Period", lambda n: n + 1),
        ("Time", lambda n: clock(30 * n + 30)),
        ("End time", lambda n: clock(30 * n + 29)),
    ],
)
def test_other_ways_to_write_ends(write, heading, label):
    path = write(f"Date,{heading},v", *(f"2021-01-13,{label(n)},{v}" for n, v in enumerate(USE)))
    assert_reads(read_series(path, "v"), "2021-01-13", USE, "30min")


def test_whole_days_that_start_one_step_late(write):
    path = write("t,v", *rows(USE, "2021-01-13 00:30", "30min"))
    with pytest.raises(InputError, match=r"from 00:30 to 00:00.*Set stamp: end"):
        read_series(path, "v")
    assert_reads(read_series(path, "v", stamp="end"), "2021-01-13", USE, "30min")
    assert_reads(read_series(path, "v", stamp="start"), "2021-01-13 00:30", USE, "30min")


@pytest.mark.parametrize("lost", [(1, 2, 3, 5, 6, 7), (44, 46), (1, 3, 5, 7)])
def test_gaps_at_the_edges_are_no_longer_steps(write, lost):
    path = write("t,v", *rows([None if n in lost else 1 for n in range(48)], step="15min"))
    values = [NAN if n in lost else 1 for n in range(48)]
    assert_reads(read_series(path, "v"), "2021-01-13", values, "15min")


@pytest.mark.parametrize(
    ("heading", "cell", "unit", "value"),
    [
        ("USAGE,UNITS", "1,therms", "therms", 2 * 29.3071),
        ("Gas (MMBtu)", "1", "MMBtu", 2 * 293.071),
        ("Heat [J](Hourly)", "3600000", "J", 2),
        ("Import T1 kWh", "1", "kWh", 2),
        ("Meter 2 kWh", "1", "kWh", 2),
        ("Usage(Real energy in kilowatt-hours)", "1", "kilowatt-hours", 2),
        ("Value,Type", "1,Import (Wh)", "Wh", 0.002),
        ("Price (c/kWh)", "5", "c/kWh", 0.05),
        ("Prix (c€/kWh)", "5", "c€/kWh", 0.05),
        ("Intensity (kt/TWh)", "5", "kt/TWh", 0.005),
    ],
)
def test_stated_units(write, heading, cell, unit, value):
    path = write(f"t,{heading}", *rows([cell] * 2, step="30min"))
    with pytest.raises(InputError, match=f'Add unit: "{unit}"'):
        prepared(path)
    assert prepared(path, unit=unit) == approx([value] * 2, rel=1e-5)


def test_a_size_in_a_heading_is_no_unit(write):
    assert prepared(write("t,PV 10 MW", *rows([1, 2]))) == [1, 2]


def test_a_scale_that_is_plainly_the_conversion(write):
    path = write("t,Price (c/kWh)", *rows([5, 6]))
    assert prepared(path, scale=0.01) == approx([0.05, 0.06])
    with pytest.raises(InputError, match="Add unit"):
        prepared(path, scale=1.19)


def test_a_volume_of_gas_needs_its_energy(write):
    path = write("t,Gas (m³)", *rows([1, 2]))
    with pytest.raises(InputError, match="the kWh in one m³ as scale"):
        prepared(path)
    assert prepared(path, unit="kWh", scale=10) == [10, 20]
    assert prepared(write("t,Water (m³)", *rows([1, 2]))) == [1, 2]


def test_units_that_change_between_rows(write):
    with pytest.raises(InputError, match=r'a.csv:3: "Wh" is another unit'):
        read_series(write("t,v,Unit", *rows(["1,kWh", "900,Wh"])), "v")


def test_tons(write):
    path = write("t,v", *rows([1, 1]))
    for unit in ("ton/MWh", "tons/MWh", "Mton/TWh", "mt/MWh", "MT CO2/MWh", "tonCO2/MWh"):
        with pytest.raises(InputError, match=r"metric or short tons\. Write t"):
            prepared(path, unit=unit)
    for unit in ("t/MWh", "tonnes/MWh", "kt/GWh", "ktCO2/GWh", "Mt/TWh", "metric tons/MWh"):
        assert prepared(path, unit=unit) == approx([1, 1])
    assert prepared(path, unit="short_ton/MWh") == approx([0.90718474] * 2)


@pytest.mark.parametrize(
    ("value", "other", "number"),
    [
        ("1.590", "247,5", 1590),
        ("1.590", "247.5", 1.59),
        ("1,590", "247.5", 1590),
        ("1,590", "247", 1.59),
        ("1.590,5", "247", 1590.5),
        ("1.590", "247", None),
    ],
)
def test_a_factor_table_shows_its_decimal_mark(write, value, other, number):
    path = write("item;per;category;value;unit", f"a;MWh;ghg;{value};kg", f"b;MWh;ghg;{other};kg")
    if number is None:
        with pytest.raises(InputError, match=r"a.csv:2: .* as 1590 or as 1.5900"):
            read_factors(path)
    else:
        assert read_factors(path)["a"]["ghg"].value == number


def test_the_amount_of_a_factor_has_the_same_marks(write):
    path = write("item;per;category;value;unit", "a;1.000 kWh;ghg;2,5;kg")
    assert read_factors(path)["a"]["ghg"].per == "1000 kWh"
