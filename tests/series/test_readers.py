"""Files as users have them: each is read correctly, or refused with its line and a remedy."""

import datetime
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

from hubfront import InputError, files, read_series
from hubfront.sheets import workbooks

ZURICH = "Europe/Zurich"


@pytest.fixture
def write(tmp_path):
    def write(text, name="a.csv", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return write


def assert_reads(series, first, values, step="h"):
    assert series.index.equals(pd.date_range(first, periods=len(values), freq=step, tz="UTC"))
    np.testing.assert_allclose(series, values)


def workbook(path, **pages):
    book = openpyxl.Workbook()
    for name, rows in pages.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(write, encoding):
    text = "Zeit;Zähler €\r\n13.01.2021 00:00;1,5\r\n13.01.2021 01:00;2\r\n"
    assert_reads(read_series(write(text, encoding=encoding), "Zähler €"), "2021-01-13", [1.5, 2])


@pytest.mark.parametrize(
    "text",
    [
        "t|Load\nA|1\nB|2\n",
        "t\t LOAD \rA\t1\rB\t2\r",
        "sep=;\nt;load [kW]\nA;1\nB;2\n",
        "day  time  load\nA   1\nB   2\n",
        '"t,load"\n"A,1"\n"B,2"\n',
        "Meter 7, east; new\nFrom:,2021-01-01\nTo:,2021-02-01\n\nt,load\n,kW\nA,1\n\nB,2\n",
        "t,load\nA,1\nSubtotal,1\nt,load\nB,2\n,3\nSum,3\n(c) Someone, 2021, no warranty\n",
        "t,load\nB,2\nA,1\n",
        "# by a script\n# t,load\nA,1\nB,2\n",
        "t,load\nA,1 kW\nB,2 kW\n",
        "<table><tr><td colspan=2>Title<tr><th>t<th>load<tr><td>A<td>1<tr><td>B<td>2</table>",
    ],
)
def test_layouts(write, text):
    text = text.replace("LOAD", "lOaD").replace("A", "2021-01-13 00:00")
    path = write(text.replace("B", "2021-01-13 01:00"), "a.xls")
    assert_reads(read_series(path, "load"), "2021-01-13", [1, 2])


def test_a_file_without_headings_goes_by_number(write):
    path = write("2021-01-13 00:00,1,5\n2021-01-13 01:00,2,6\n")
    assert_reads(read_series(path, 3), "2021-01-13", [5, 6])
    with pytest.raises(InputError, match="give the column's number, such as 2"):
        read_series(path, "load")


@pytest.mark.parametrize(
    ("head", "first", "second"),
    [
        ("t", "13/01/21 12:00", "13/01/21 13:00"),
        ("t", "1/13/2021 12:00 PM", "1/13/2021 1:00 PM"),
        ("t", "Wed, 13 Jan 2021 12:00:00 GMT", "Wed, 13 Jan 2021 13:00:00 GMT"),
        ("t", "13. Januar 2021 12.00 Uhr", "13. Januar 2021 13.00 Uhr"),
        ("t", "20210113:1200", "20210113:1300"),
        ("t", "2021011312", "2021011313"),
        ("t", "2021-01-13T07:00-05:00", "2021-01-13T08:00-05:00"),
        ("t", "2021-01-13 11:59:59.999", "2021-01-13 13:00:00.001"),
        ("t", "13.01.2021 12:00 - 13.01.2021 13:00", "13.01.2021 13:00 - 13.01.2021 14:00"),
        ("t", "2021-01-13 13:00 (CET/CEST)", "2021-01-13 14:00 (CET/CEST)"),
        ("time", "1610539200", "1610542800"),
        ("date", "44209.5", "44209.54166667"),
        ("date;time", "44209;12:00", "44209;13:00"),
        ("Time (UTC+2)", "2021-01-13 14:00", "2021-01-13 15:00"),
        ("Interval end", "2021-01-13 13:00", "2021-01-13 14:00"),
        ("d;t", "Jan 13, 2021;12:00 PM", "Jan 13, 2021;1:00 PM"),
        ("d;t", "2021-01-13;12:00-13:00", "2021-01-13;13:00-14:00"),
        ("d;t", "13-01-2021;12\u00a0-\u00a013", "13-01-2021;13\u00a0-\u00a014"),
        ("d;t", "2021-01-13;12:00", ";13:00"),
        ("Datum;von;bis", "13.01.2021;12:00;13:00", "13.01.2021;13:00;14:00"),
        ("date;Hour", "2021-01-13;12", "2021-01-13;13"),
        ("YEAR;MO;DY;HR", "2021;1;13;12", "2021;1;13;13"),
        ("Month;Day;Hour;Minute", "1;13;12;0", "1;13;13;0"),
        ("local;utc", "2021-01-13 13:00;2021-01-13 12:00", "2021-01-13 14:00;2021-01-13 13:00"),
    ],
)
def test_stamps(write, head, first, second):
    order = "dmy" if first.startswith("13/") else None
    series = read_series(write(f"{head};v\n{first};1\n{second};2\n"), "v", date_order=order)
    assert_reads(series, "2021-01-13 12:00", [1, 2])


@pytest.mark.parametrize(
    ("note", "first"),
    [
        ("Exported on 2022-02-02 at 10:00 UTC", "2021-07-13 10:00"),  # not the stamps' zone
        ("Time zone: America/New_York", "2021-07-13 16:00"),
        ("# Units: t in UTC, v in kW", "2021-07-13 12:00"),
        ("Dates: all in LST\nLocation: Latitude 40 Longitude -74", "2021-07-13 17:00"),
        ("latitude,longitude,utc_offset_seconds\n47,8,10800\n", "2021-07-13 09:00"),
    ],
)
def test_a_zone_that_the_file_names_comes_first(write, note, first):
    path = write(f"{note}\nt,v\n2021-07-13 12:00,1\n2021-07-13 13:00,2\n")
    assert_reads(read_series(path, "v", ZURICH), first, [1, 2])


@pytest.mark.parametrize(
    ("day", "clocks", "stamp", "first"),
    [
        ("03-28", "01:30 03:00 03:30", "end", "2021-03-28"),
        ("03-28", "01:30 02:00 03:30", "end", "2021-03-28"),
        ("10-31", "02:00 02:30 02:00 02:30 03:00", "end", "2021-10-30 23:30"),
        ("10-31", "02:00 02:30 03:00 02:30 03:00", "end", "2021-10-30 23:30"),
        ("10-31", "02:00 02:30 02:00 02:30 03:00", "start", "2021-10-31"),
    ],
)
def test_clock_changes(write, day, clocks, stamp, first):
    rows = [f"2021-{day} {clock},{n}\n" for n, clock in enumerate(clocks.split())]
    for ordered in (rows, rows[::-1]):
        series = read_series(write("t,v\n" + "".join(ordered)), "v", ZURICH, stamp)
        assert_reads(series, first, range(len(rows)), "30min")


@pytest.mark.parametrize(("day", "hours"), [("01-13", 24), ("03-28", 23), ("10-31", 25)])
def test_hours_counted_from_one(write, day, hours):
    rows = "".join(f"2021-{day},{hour},{hour}\n" for hour in range(1, hours + 1))
    after = pd.Timestamp(f"2021-{day}") + pd.Timedelta(days=1)
    rows += "".join(f"{after:%Y-%m-%d},{hour},{hours + hour}\n" for hour in range(1, 25))
    series = read_series(write("date,hour,v\n" + rows), "v", ZURICH)
    midnight = pd.Timestamp(f"2021-{day}", tz=ZURICH).tz_convert(None)
    assert_reads(series, midnight, range(1, hours + 25))


def test_a_local_clock_with_even_days(write):
    spring = write("t,v\n" + "".join(f"2021-03-28 0{h}:00,{h}\n" for h in (1, 2, 3)))
    with pytest.raises(InputError, match=r"a.csv:3: .* skipped by the clock.*even_days"):
        read_series(spring, "v", ZURICH)
    assert read_series(spring, "v", ZURICH, even_days=True).tolist() == [1, 3]
    autumn = write("t,v\n" + "".join(f"2021-10-31 0{h}:00,{h}\n" for h in (1, 2, 3)))
    assert read_series(autumn, "v", ZURICH, even_days=True).tolist() == [1, 2, 2, 3]


def test_a_slip_in_one_offset(write):
    rows = "".join(f"2021-01-13T0{h}:00+0{int(h != 2)}:00,{h}\n" for h in (1, 2, 3, 4))
    assert_reads(read_series(write("t,v\n" + rows), "v"), "2021-01-13", [1, 2, 3, 4])


def test_consecutive_days_settle_the_order_of_a_date(write):
    stamps = pd.date_range("2021-02-01", periods=6, freq="12h")
    for form in ("%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M"):
        path = write("t,v\n" + "".join(f"{stamp:{form}},1\n" for stamp in stamps))
        assert_reads(read_series(path, "v"), "2021-02-01", [1] * 6, "12h")


def test_days_with_a_start_and_an_end(write):
    path = write("from,to,v\n2021-01-13,2021-01-14,1\n2021-01-14,2021-01-15,2\n")
    assert_reads(read_series(path, "v"), "2021-01-13", [1, 2], "24h")


@pytest.mark.parametrize(
    ("cells", "options", "values"),
    [
        (["1.234,5", "7", "n/e"], {}, [1234.5, 7, np.nan]),
        (["1,234.5", "−7", "-"], {}, [1234.5, -7, np.nan]),
        (["1'234.5", "1\u00a0000", "1e3"], {}, [1234.5, 1000, 1000]),
        (["1.234", "987", "1"], {"decimal": "comma"}, [1234, 987, 1]),
        (["3.5", "-999", "-9999.0"], {}, [3.5, np.nan, np.nan]),
        (["-800", "-999", "5"], {}, [-800, -999, 5]),
        (["3", "-999", "5"], {"missing": []}, [3, -999, 5]),
        (["3", "off", "-1"], {"missing": ["off", -1]}, [3, np.nan, np.nan]),
    ],
)
def test_numbers(write, cells, options, values):
    rows = "".join(f"2021-01-13 0{hour}:00;{cell}\n" for hour, cell in enumerate(cells))
    assert_reads(read_series(write("t;v\n" + rows), "v", **options), "2021-01-13", values)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("t;v\n2021-01-13 00:00;987\n2021-01-13 01:00;1.234", ':3: "1.234" .* Set decimal'),
        ("t;v\n2021-01-13 00:00;1.5\n2021-01-13 01:00;1,5", ":3: .* decimal point"),
        ("t,v\n01/02/2021,1\n01/03/2021,2", ":2: .* date_order to mdy. If dmy .* up to a day"),
        ("t,v\n2021-02-28,1\n2021-02-29,2", ":3: .* not a day of the calendar"),
        ("t,v\n2021-01-13 00:00,1\n2021-01-13 0x:00,1", ":3: .* not a time stamp"),
        ("t,v\n2021-01-13 00:00Z,1\n2021-01-13 01:00,1", ":3: .* no UTC offset"),
        ("t,v\n2021-01-13 00:00 IST,1\n2021-01-13 01:00 IST,1", "zone that is not known"),
        ("t,v\n2021-01-01,1\n2021-02-01,1\n2021-03-01,1", "up to a day"),
        ("t,v,v\n2021-01-13 00:00,1,2", "number: 2 or 3"),
        ("t,v\n2021-01-13 00:00,\n2021-01-13 01:00,-", "no values"),
        ("v\n1\n2\n", "no column of time stamps"),
        ("t,v\n", "no rows"),
        ("", "is empty"),
        ("<html><p>Please log in", "web page"),
        ("PK\3\4 cut off", "not a whole .xlsx"),
    ],
)
def test_refusals(write, text, words):
    with pytest.raises(InputError, match=words):
        read_series(write(text), "v")


def test_workbooks(tmp_path):
    day = datetime.datetime(2021, 1, 13)
    rows = [["Title"], [], ["day", "time", "v"]]
    rows += [[day, datetime.time(hour), value] for hour, value in enumerate([1.234, 2.345])]
    path = workbook(tmp_path / "a.csv", Notes=[["Read me"]], Data=rows)
    assert_reads(read_series(path, "v"), "2021-01-13", [1.234, 2.345])
    path = workbook(tmp_path / "b.xlsx", A=rows, B=rows[:-1])
    with pytest.raises(InputError, match=r"on the sheets A, B\. Set sheet"):
        read_series(path, "v")
    assert read_series(path, "v", sheet="B").tolist() == [1.234]


def test_limits(write, tmp_path, monkeypatch):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(files.MAX_BYTES + 1)
    with pytest.raises(InputError, match="limit of 200 MB"):
        read_series(tmp_path / "huge.csv", "v")
    with pytest.raises(InputError, match="limit of 2,000,000 rows"):
        read_series(write("t,v" + "\n" * 2_000_001), "v")
    monkeypatch.setattr(workbooks, "MAX_UNPACKED_BYTES", 1e6)
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * 2_000_000)
    with pytest.raises(InputError, match="1 MB unpacked"):
        read_series(tmp_path / "a.xlsx", "v")


def test_a_changed_file_or_result_is_not_served_again(write):
    for value in (1, 2, 2):
        series = read_series(write(f"t,v\n2021-01-13 00:00,{value}\n"), "v")
        assert series.tolist() == [value]
        series.iloc[0] = 9


def test_the_reference_files(reference):
    folder = reference / "timeseries"
    for row in pd.read_csv(folder / "expected.csv").itertuples():
        # Where a file names its zone, a wrong one here must not matter.
        zone = "Europe/Berlin" if row.file.startswith(("sma", "nordpool")) else "Asia/Tokyo"
        stamp = "end" if "meter" in row.file else "start"
        series = read_series(folder / row.file, row.column, zone, stamp)
        assert (len(series), series.isna().sum()) == (row.rows, row.missing), row.file
        assert list(series.index[[0, -1]]) == list(pd.to_datetime([row.first_utc, row.last_utc]))
        assert series.index[1] - series.index[0] == pd.Timedelta(minutes=row.step_minutes)
        figures = series.agg(["mean", "min", "max"]).tolist()
        assert figures == approx([row.mean, row.min, row.max], abs=1e-6), row.file
