"""JSON and Parquet, in the shapes that services and libraries write."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from hubfront import InputError, read_series
from hubfront.series.read import read_column
from hubfront.series.tables.options import ReadOptions

FILES = Path(__file__).parent / "files"
STARTS = pd.date_range("2023-06-13", periods=24, freq="h", tz="UTC")
VALUES = [1.234 + (7 * n) % 5 for n in range(24)]
ISO = [f"{t:%Y-%m-%dT%H:%M:%SZ}" for t in STARTS]
ENDS = [f"{t:%Y-%m-%dT%H:%M:%SZ}" for t in STARTS + pd.Timedelta(hours=1)]
LOCAL = [f"{t:%Y-%m-%dT%H:%M}" for t in STARTS.tz_convert("Europe/Oslo")]
UNIX = [int(t.timestamp()) for t in STARTS]
FRAME = pd.DataFrame({"load": VALUES, "other": 0.5}, STARTS)


def each(make, stamps=ISO):
    return [make(t, v) for t, v in zip(stamps, VALUES, strict=True)]


def mapped(stamps):
    return dict(zip(stamps, VALUES, strict=True))


def written(tmp_path, content):
    text = content if isinstance(content, str) else json.dumps(content)
    (tmp_path / "data").write_text(text, encoding="utf-8")
    return tmp_path / "data"


SHAPES = {
    "records": (each(lambda t, v: {"load": v, "at": t}), "load", None),
    "lines": ("\n".join(each(lambda t, v: json.dumps({"dt": t, "load": v}), UNIX)), "load", None),
    "unit and zone beside": (
        {
            "a": {
                "uom": "Wh",
                "timeZone": "Europe/Oslo",
                "v": each(lambda t, v: {"t": t, "x": v}, LOCAL),
            }
        },
        "x",
        "Wh",
    ),
    "nested fields": (
        each(
            lambda t, v: {
                "from": t,
                "in": {"value": v, "unit": "kWh"},
                "out": {"value": 0, "unit": "W"},
            }
        ),
        "in.value",
        "kWh",
    ),
    "unit named after its field": (
        {"homes": [{"id": 7, "nodes": each(lambda t, v: {"from": t, "use": v, "useUnit": "kWh"})}]},
        "use",
        "kWh",
    ),
    "ranges, newest first": (
        {
            "next": None,
            "results": [
                {"v": v, "interval_end": e, "interval_start": t}
                for v, t, e in zip(VALUES, ISO, ENDS, strict=True)
            ][::-1],
        },
        "v",
        None,
    ),
    "Unix ends": (each(lambda t, v: {"end_at": t + 3600, "v": v}, UNIX), "v", None),
    "parallel arrays": (
        {
            "utc_offset_seconds": 7200,
            "daily_units": {"wind": "m/s"},
            "hourly_units": {"time": "iso8601", "wind": "km/h"},
            "hourly": {"time": LOCAL, "wind": VALUES},
        },
        "wind",
        "km/h",
    ),
    "named arrays": (
        {
            "unix_seconds": UNIX,
            "types": [{"name": n, "data": d} for n, d in (("Solar", [0] * 24), ("Load", VALUES))],
        },
        "Load",
        None,
    ),
    "pairs": ({"series": each(lambda t, v: [1000 * t, v], UNIX)}, "value", None),
    "bare pairs": (each(lambda t, v: [t, str(v)]), "value", None),
    "value first": ([{"target": "a", "points": each(lambda t, v: [v, t], UNIX)}], "value", None),
    "listed headings": (
        {"results": [{"columns": ["time", "mean"], "values": each(lambda t, v: [t, v])}]},
        "mean",
        None,
    ),
    "below a comment": ("// Meter 7\n" + json.dumps(mapped(ISO)), "value", None),
    "map": (mapped(ISO), "value", None),
    "map of records": (
        {"data": {f"{t}000": {"pv": v} for t, v in mapped(UNIX).items()}},
        "pv",
        None,
    ),
    "maps by quantity": (
        {
            "geometry": {"coordinates": [30.0, 50.0, 100]},
            "header": {"time_standard": "LST"},
            "parameter": {
                n: mapped(STARTS.tz_convert("Etc/GMT-2").strftime("%Y%m%d%H")) for n in "AB"
            },
            "parameters": {"A": {"units": "m/s"}, "B": {"units": "kW"}},
        },
        "B",
        "kW",
    ),
    "hours within a day": (
        {
            "days": [
                {
                    "date": "2023-06-13",
                    "v": 99,
                    "hours": each(lambda t, v: {"time": t[11:19], "v": v}),
                }
            ]
        },
        "v",
        None,
    ),
    "positions in periods": (
        {
            "measurement_Unit.name": "kWh",
            "Period": [
                {
                    "resolution": "PT1H",
                    "timeInterval": {"start": ISO[n], "end": ENDS[n + 11]},
                    "Point": [{"position": str(k + 1), "q": VALUES[n + k]} for k in range(12)],
                }
                for n in (0, 12)
            ],
        },
        "q",
        "kWh",
    ),
    "a list of lists": ([each(lambda t, v: {"state": str(v), "last_changed": t})], "state", None),
    "remarks in records": (
        each(lambda t, v: {"dt": t, "v": v, "sky": [{"id": 8}]}, UNIX),
        "v",
        None,
    ),
    **{
        f"pandas {orient}": (FRAME.to_json(orient=orient, date_format="iso"), "load", None)
        for orient in ("columns", "index", "split", "table")
    },
    "pandas, numbered": (FRAME.reset_index().to_json(date_format="iso"), "load", None),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_shapes_of_json(tmp_path, shape):
    content, column, unit = SHAPES[shape]
    reading = read_column(written(tmp_path, content), column, ReadOptions())
    assert reading.values.index.equals(STARTS)
    assert reading.values.tolist() == approx(VALUES)
    assert reading.facts.unit == unit


def test_meters_within_one_document_are_chosen_by_where(tmp_path):
    meters = [
        {"type": name, "values": each(lambda t, v, k=k: {"date": t, "value": k * v})}
        for name, k in (("FeedIn", 2), ("Purchased", 1))
    ]
    path = written(tmp_path, {"unit": "Wh", "meters": meters})
    with pytest.raises(InputError, match=r"type.*Purchased"):
        read_series(path, "value")
    assert read_series(path, "value", where={"type": "Purchased"}).tolist() == approx(VALUES)


def test_several_tables_are_chosen_by_sheet(tmp_path):
    tables = {n: each(lambda t, v, k=k: {"at": t, "v": k * v}) for n, k in (("a", 2), ("b", 1))}
    path = written(tmp_path, {"data": tables})
    with pytest.raises(InputError, match="data/a or data/b"):
        read_series(path, "v")
    assert read_series(path, "v", sheet="b").tolist() == approx(VALUES)


def test_a_unit_is_not_taken_from_another_figure(tmp_path):
    content = {"size": {"unit": "MW", "value": 4}, "rows": each(lambda t, v: {"t": t, "v": v})}
    assert read_column(written(tmp_path, content), "v", ReadOptions()).facts.unit is None


def test_a_unit_that_changes_is_refused(tmp_path):
    content = each(lambda t, v: {"t": t, "use": v, "useUnit": "kWh" if v < 3 else "Wh"})
    with pytest.raises(InputError, match="another unit"):
        read_series(written(tmp_path, content), "use")


def test_the_total_of_a_day_is_not_repeated_for_its_hours(tmp_path):
    hours = each(lambda t, v: {"time": t[11:16], "v": v})
    days = [{"date": f"2023-06-{day}", "total": 99 - day, "hours": hours} for day in (13, 14)]
    assert read_series(written(tmp_path, days), "total").tolist() == [86, 85]
    assert read_series(written(tmp_path, days), "v").tolist() == approx(2 * VALUES)


def test_a_map_keeps_the_hour_that_comes_twice(tmp_path):
    pairs = (f'"2023-10-29 0{hour}:00": {n % 2}.5' for n, hour in enumerate((1, 2, 2, 3)))
    series = read_series(written(tmp_path, "{" + ", ".join(pairs) + "}"), "value", "Europe/Oslo")
    assert series.tolist() == [0.5, 1.5, 0.5, 1.5]


def test_null_and_an_absent_field_are_gaps(tmp_path):
    records = each(lambda t, v: {"at": t, "v": v})
    records[0]["v"] = None
    del records[5]["v"]
    assert np.flatnonzero(read_series(written(tmp_path, records), "v").isna()).tolist() == [0, 5]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('{"error": "Invalid token"}', "JSON with no list of values.*Invalid token"),
        ('{"values": [\n{"at": "2023-06-13', ":2 is not whole JSON"),
        ('{"a":' * 5000 + "1" + "}" * 5000, "nested too deeply"),
        ({"time": ISO, "v": VALUES[1:]}, r"JSON with no list.*time: 24 values; v: 23 values"),
    ],
    ids=["error", "cut off", "deep", "unequal arrays"],
)
def test_json_without_a_series(tmp_path, content, words):
    with pytest.raises(InputError, match=words):
        read_series(written(tmp_path, content), "v")


def test_a_title_in_brackets_is_no_json(tmp_path):
    path = written(tmp_path, "[Meter 7]\n" + FRAME.to_csv(index_label="time"))
    assert read_series(path, "load").tolist() == approx(VALUES)


@pytest.mark.parametrize("zone", ["UTC", "America/St_Johns", None])
@pytest.mark.parametrize("kind", ["float32", "float64", "str"])
def test_parquet(tmp_path, zone, kind):
    frame = FRAME.tz_convert(zone or "Asia/Tokyo").astype(kind)
    frame = frame if zone else frame.tz_localize(None)
    frame.assign(site=pd.Categorical(["a"] * 24), ok=True).to_parquet(tmp_path / "data")
    series = read_series(tmp_path / "data", "load", "Asia/Tokyo")
    assert series.index.equals(STARTS)
    assert series.tolist() == approx(VALUES, rel=1e-12)


def test_parquet_that_is_cut_off(tmp_path):
    (tmp_path / "data").write_bytes(FRAME.to_parquet()[:-20])
    with pytest.raises(InputError, match="not a whole Parquet file"):
        read_series(tmp_path / "data", "load")


@pytest.mark.parametrize(
    ("name", "column", "unit", "first", "rows", "mean"),
    [
        ("values.json", "value", "Wh", "2024-07-12 22:00Z", 48, 1513.333333),
        ("load.parquet", "electricity_kwh", "kwh", "2018-01-15 00:00Z", 192, 0.247089),
    ],
)
def test_downloads(name, column, unit, first, rows, mean):
    reading = read_column(FILES / name, column, ReadOptions())
    assert (reading.values.index[0], len(reading.values)) == (pd.Timestamp(first), rows)
    assert reading.values.mean() == approx(mean, abs=1e-6)
    assert reading.facts.unit.lower() == unit.lower()
