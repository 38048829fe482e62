"""How tables are made, read back and put in a workbook."""

import subprocess
import sys
from dataclasses import replace
from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook
from systems import demand, market, solve, source, yearly

from hubfront.assess.operation.dispatch import read_dispatch, write_dispatch
from hubfront.assess.tables.csv_files import read_table, read_tables, write_table
from hubfront.assess.tables.front import Tables
from hubfront.model.readout import Readout
from hubfront.report import workbook

SYSTEM = {
    "homes": demand(4),
    "grid": market(0.2, impacts={"ghg": 0.4, "land": 1}),
    "pv": source(availability="sun", **yearly(100)),
}
HEAVY = {"pypsa", "linopy", "xarray", "numba", "pvlib", "tsam", "SALib", "openpyxl"}


@pytest.mark.parametrize(
    ("modules", "unwanted"),
    [
        ("hubfront.assess.operation.dispatch, hubfront.report.terminal", HEAVY | {"matplotlib"}),
        (
            "hubfront.report.figures.scenario, hubfront.report.figures.across, "
            "hubfront.report.page, hubfront.report.workbook",
            HEAVY,
        ),
    ],
)
def test_results_are_written_without_the_libraries_of_the_model(modules, unwanted):
    code = f"import sys, {modules}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "pandas" in loaded and not unwanted & {*loaded}


def test_each_point_is_read_once(monkeypatch):
    read, design = [], Readout.design
    solved = solve(SYSTEM, {"sun": [1, 0]})
    monkeypatch.setattr(Readout, "design", lambda *args: read.append(1) or design(*args))
    Tables.of(solved.points, solved.points, solved.built.readout, solved.study)
    assert len(read) == len(solved.points) == 1


def test_scenarios_read_together_are_as_each_read_alone(tmp_path):
    tables = solve(SYSTEM, {"sun": [1, 0]}).tables
    bills = pd.concat([tables.bills, tables.bills.assign(point="today")])
    references = pd.DataFrame({"reference": ["today"], "objective": "cost", "value": 1.5})
    scenarios = {"plain": tables, "placed": replace(tables, bills=bills, references=references)}
    scenarios["bare"] = replace(tables, sizes=tables.sizes[:0], flows=None)
    for name, written in scenarios.items():
        written.write(tmp_path / name)
    for name, together in Tables.read_all({name: tmp_path / name for name in scenarios}).items():
        alone = Tables.read(tmp_path / name).named()
        assert alone.keys() == together.named().keys() == scenarios[name].named().keys()
        for key, table in together.named().items():
            assert table.to_dict("split") == alone[key].to_dict("split") or table.equals(alone[key])


def test_rows_stay_with_their_files_whatever_their_text(tmp_path):
    names = [["two\nlines", '"quoted", too'], [], ["=1+1", "NA", "007"]]
    paths = [tmp_path / f"{number}.csv" for number in range(len(names))]
    for path, texts in zip(paths, names, strict=True):
        write_table(pd.DataFrame({"name": texts, "a\nheading": 1.5}), path)
    tables = read_tables(paths, ["name"])
    assert [tables[path]["name"].tolist() for path in paths] == names
    assert tables[paths[2]].equals(read_table(paths[2], ["name"]))


@pytest.mark.parametrize("zone", ["Europe/Berlin", "America/St_Johns", "UTC"])
def test_dispatch_keeps_local_times_through_a_clock_change(zone, tmp_path):
    times = pd.date_range("2025-10-25", periods=240, freq="h", tz="UTC").tz_convert(zone)
    write_dispatch(pd.DataFrame({"time": times, "pv.output (kW)": 2.0}), path := tmp_path / "0.csv")
    assert path.read_text().splitlines()[1:] == [f"{time},2" for time in times]
    assert read_dispatch(path, zone)["time"].tolist() == times.tolist()


def test_a_workbook_keeps_each_kind_of_value(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "_BLOCK", 2)
    table = pd.DataFrame(
        {
            "time": pd.to_datetime(["2025-03-01 00:15", None, "2025-12-31 23:00"]),
            "<name>": ["=1+1", " a & b\x07", None],
            "value": [0.1 + 0.2, np.nan, -1e-300],
            "most": [np.inf, 2.5, np.nan],
            "point": pd.array([1, None, 3], "Int64"),
            "mixed": [0, "today", None],
            "complete": [True, False, True],
        }
    )
    workbook.write_workbook({"R&D": table, "empty": table[:0]}, path := tmp_path / "all.xlsx")
    rows = [
        list(table),
        [datetime(2025, 3, 1, 0, 15), "=1+1", 0.1 + 0.2, "inf", 1, 0, True],
        [None, " a & b", None, 2.5, None, "today", False],
        [datetime(2025, 12, 31, 23), None, -1e-300, None, 3, None, True],
    ]
    (sheet,) = openpyxl.load_workbook(path)
    assert sheet.title == "R&D" and list(map(list, sheet.values)) == rows
    assert sheet["B2"].data_type == "s" and sheet["G2"].data_type == "b"
    assert sheet["A1"].font.b and not sheet["A2"].font.b and sheet.freeze_panes == "A2"
    other = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    assert other == [["" if value is None else value for value in row] for row in rows]


def test_a_long_table_goes_on_in_further_sheets(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "_MOST_ROWS", 2)
    workbook.write_workbook({"costs": pd.DataFrame({"n": range(3)})}, path := tmp_path / "all.xlsx")
    sheets = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}
    assert sheets == {"costs": [("n",), (0,), (1,)], "costs 2": [("n",), (2,)]}
