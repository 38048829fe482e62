"""Providers' formats, other workbooks and archives, and the limits on their size."""

import gzip
import io
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from hubfront import InputError, files, read_series
from hubfront.series.prepare import prepare
from hubfront.sheets import cells
from hubfront.study.schema.study import Study

TABLE = "t,v\n2021-01-13 00:00,1\n2021-01-13 01:00,2\n"


@pytest.fixture
def write(tmp_path):
    def write(content):
        (tmp_path / "a").write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / "a"

    return write


def assert_reads(series, first, values, step="h"):
    assert series.index.equals(pd.date_range(first, periods=len(values), freq=step, tz="UTC"))
    np.testing.assert_allclose(series, values)


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def channel(nmi, suffix, *days):
    records = [f"300,2021011{3 + n},{f'{v},' * 48}{flag},,," for n, (v, flag) in enumerate(days)]
    return "\n".join([f"200,{nmi},E1B1,1,{suffix},N1,7,KWH,30,", *records, ""])


def test_nem12(write):
    text = "100,NEM12,202101160400,A,B\n" + channel(41, "B1", (9, "A"))
    text += channel(41, "E1", (1.5, "A"), (0, "N"), (2.5, "V")) + "400,1,2,N,,\n400,3,48,A,,\n"
    values = [1.5] * 48 + [np.nan] * 50 + [2.5] * 46
    assert_reads(read_series(write(text), "E1", "Asia/Tokyo"), "2021-01-12 14:00", values, "30min")
    with pytest.raises(InputError, match=r"Choose from: .*B1, E1"):
        read_series(write(text), "load")
    path = write(text + channel(42, "E1", (3, "A")))
    with pytest.raises(InputError, match=r"where: \{NMI: 41\}"):
        read_series(path, "E1")
    spec = {"file": path, "column": "E1", "where": {"NMI": 42}, "unit": "kWh"}
    assert prepare(Study(series={"a": spec}))["a"].tolist() == [6] * 48
    with pytest.raises(InputError, match="a:3 has 47 values"):
        read_series(write(text.replace("9,9,A", "9,A")), "B1")


def feed(*channels):
    """The types come last, so only the links tell which belongs to which block."""
    blocks = types = ""
    for n, (flow, power, values) in enumerate(channels):
        readings = "".join(
            f"<e:IntervalReading><e:timePeriod><e:duration>900</e:duration><e:start>"
            f"{1610496000 + 900 * place}</e:start></e:timePeriod><e:value>{value}</e:value>"
            "</e:IntervalReading>\n"
            for place, value in enumerate(values)
        )
        blocks += (
            f'<entry><link rel="self" href="M/{n}"/><link rel="related" href="T/{n}"/>'
            "<content><e:MeterReading/></content></entry>"
            f'<entry><link rel="self" href="M/{n}/IntervalBlock/1"/>'
            f"<content><e:IntervalBlock>{readings}</e:IntervalBlock></content></entry>"
        )
        types += (
            f'<entry><link rel="self" href="T/{n}"/><content><e:ReadingType><e:uom>72</e:uom>'
            f"<e:flowDirection>{flow}</e:flowDirection><e:powerOfTenMultiplier>{power}"
            "</e:powerOfTenMultiplier></e:ReadingType></content></entry>"
        )
    return f'<feed xmlns:e="http://naesb.org/espi">{blocks}{types}</feed>'


def test_green_button_xml(write):
    path = write(feed((1, 3, [1, 2]), (19, -3, [1234, 2345])))
    with pytest.raises(InputError, match=r"where: \{flow: import\}"):
        read_series(path, "value")
    for flow, values in (("import", [1000, 2000]), ("export", [1.234, 2.345])):
        series = read_series(path, "value", "Asia/Tokyo", where={"flow": flow})
        assert_reads(series, "2021-01-13", values, "15min")
    with pytest.raises(InputError, match='Add unit: "Wh"'):
        prepare(Study(series={"a": {"file": write(feed((1, 0, [1, 2]))), "column": "value"}}))


def test_damaged_or_oversized_xml(write, monkeypatch):
    text = feed((1, 0, [1, 2, 3]))
    with pytest.raises(InputError, match="not whole XML"):
        read_series(write(text[:-20]), "value")
    with pytest.raises(InputError, match="defines XML entities"):
        read_series(write(f'<!DOCTYPE feed [<!ENTITY a "b">]>{text}'), "value")
    monkeypatch.setattr(cells, "MAX_ROWS", 2)
    with pytest.raises(InputError, match="limit of 2 rows"):
        read_series(write(text), "value")


def test_energyplus(write):
    days = {"01/21": 9, "07/21": 9, "07/13": 1, "07/14": 2}  # two design days come first
    lines = [f" {d}  {h:02}:00:00,{v * 3.6e6}" for d, v in days.items() for h in range(1, 25)]
    path = write("\n".join(["Date/Time,Heat [J](Hourly)", *lines, "July,7"]))
    series = read_series(path, "Heat", "America/Denver") / 3.6e6
    assert_reads(series, "2021-07-13 07:00", [1] * 24 + [2] * 24)
    table = prepare(Study(series={"a": {"file": path, "column": 2, "unit": "J", "year": 2018}}))
    assert_reads(table["a"], "2018-07-13", [1] * 24 + [2] * 24)


def ods(rows):
    spaces = (
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table")
    )
    content = (
        f"<office:document-content {' '.join(spaces)}><office:body><office:spreadsheet>"
        f'<table:table table:name="A">{rows}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<a/>", "content.xml": content})


def ods_row(*data, rows=1, columns=1):
    fields = {"float": "value", "date": "date-value", "string": "string-value"}
    typed = (kind and f'office:value-type="{kind}" office:{fields[kind]}="{v}"' for kind, v in data)
    inner = (f'<table:table-cell table:number-columns-repeated="{columns}" {t}/>' for t in typed)
    return (
        f'<table:table-row table:number-rows-repeated="{rows}">{"".join(inner)}</table:table-row>'
    )


def test_an_xls_workbook(write):
    path = Path(__file__).with_name("load.xls")
    series = read_series(path, "load", "Europe/Berlin")
    assert (len(series), series.index[0]) == (48, pd.Timestamp("2023-06-12 22:00", tz="UTC"))
    assert series.mean() == approx(3.786354)
    with pytest.raises(InputError, match="not a whole"):
        read_series(write(path.read_bytes()[:3000]), "load")


def test_an_ods_workbook(write):
    rows = ods_row(("string", "t"), ("string", "v"))
    rows += ods_row(("date", "2021-01-13"), ("float", 1.234))
    rows += ods_row(("date", "2021-01-13T01:00:00"), ("float", 2))
    rest = ods_row(("", ""), rows=1_000_000, columns=1000)  # as LibreOffice fills a sheet up
    assert_reads(read_series(write(ods(rows + rest)), "v"), "2021-01-13", [1.234, 2])
    with pytest.raises(InputError, match="30,000,000 cells"):
        read_series(write(ods(ods_row(("float", 1), rows=1_000_000, columns=1000))), "v")


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(TABLE.encode("utf-16")),
        zipped({"data/a.csv": TABLE, "__MACOSX/._a.csv": "\0", "Read me.pdf": "%PDF"}),
        zipped({"a.zip": zipped({"a.csv.gz": gzip.compress(TABLE.encode())})}),
    ],
    ids=["gzip", "zip", "nested"],
)
def test_archives(write, content):
    assert_reads(read_series(write(content), "v"), "2021-01-13", [1, 2])


def test_an_archive_of_several_tables(write):
    path = write(zipped({"gas.csv": TABLE, "power.csv": TABLE.replace(",2", ",x")}))
    with pytest.raises(InputError, match=r"gas.csv, power.csv. Set sheet"):
        read_series(path, "v")
    assert read_series(path, "v", sheet="gas.csv").tolist() == [1, 2]
    with pytest.raises(InputError, match=r'power.csv:3: "x" is not a number'):
        read_series(path, "v", sheet="power.csv")


def test_limits_inside_archives(write, monkeypatch):
    monkeypatch.setattr(files, "MAX_BYTES", 1_000_000)
    half = b" " * 600_000
    for content, words in (
        (gzip.compress(2 * half), "1 MB unpacked"),
        (zipped({"a": half, "b": half}), "1 MB unpacked"),
        (zipped(dict.fromkeys("ab", gzip.compress(half))), "1 MB unpacked"),
        (zipped({str(n): "" for n in range(101)}), "100 files"),
        (gzip.compress(TABLE.encode())[:-12], "not a whole"),
        (zipped({}), "empty archive"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "not a whole"),
    ):
        with pytest.raises(InputError, match=words):
            read_series(write(content), "v")


SETTLED = {
    "register_unnamed.csv": ("register", {"cumulative": True}),
    "ends_unlabelled.csv": ("stamp: end", {"stamp": "end"}),
    "import_and_export_rows.csv": ("Read Type", {"where": {"Read Type": "import"}}),
    "green_button_blocks.csv": ("second table", {"where": {"table": 1}}),
}


def test_the_sample_downloads(reference):
    folder = reference.parent / "cases/files"
    if not folder.is_dir():
        pytest.skip("the sample downloads are not beside this checkout")
    cases = pd.read_csv(folder / "expected.csv").dropna(subset="first_utc").fillna("")
    for row in cases[~cases["file"].str.match("nsrdb|pvgis|dwd")].itertuples():
        words, keys = SETTLED.get(row.file, ("", {}))
        if words:
            with pytest.raises(InputError, match=words):
                read_series(folder / row.file, row.column, row.timezone)
        series = read_series(folder / row.file, row.column, row.timezone, **keys)
        assert (len(series), series.isna().sum()) == (row.rows, row.missing), row.file
        assert list(series.index[[0, -1]]) == list(pd.to_datetime([row.first_utc, row.last_utc]))
        figures = series.agg(["mean", "min", "max"]).tolist()
        assert figures == approx([row.mean, row.min, row.max], abs=1e-6), row.file
