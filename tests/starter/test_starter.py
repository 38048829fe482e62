"""`hubfront init --load … --weather …` on meter files with different habits."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from ruamel.yaml import YAML
from running import ROOT

from hubfront.cli import main
from hubfront.errors import InputError
from hubfront.series.prepare import prepare
from hubfront.study.loading.load import load

LOCAL = pd.date_range(
    "2023-03-06", "2023-03-20", freq="15min", tz="America/New_York", inclusive="left"
)
STANDARD = LOCAL.tz_convert("Etc/GMT+5")
POWER = np.where(LOCAL.hour == 9, 8.0, 4.0)


def init(folder, monkeypatch, stamps, columns, *flags):
    monkeypatch.chdir(folder)
    table = pd.DataFrame({"time": stamps.strftime("%Y-%m-%d %H:%M"), **columns})
    table.to_csv("my meter.csv", index=False)
    return main(["init", "--load", "my meter.csv", "--weather", "greensboro", *flags])


@pytest.mark.parametrize(
    ("stamps", "columns", "flags"),
    [
        (LOCAL, {"Import (kW)": POWER, "Export (kW)": 0 * POWER}, ()),
        (STANDARD, {"Energy (kWh)": POWER / 4}, ()),
        (
            LOCAL + pd.Timedelta("15min"),
            {"a": POWER, "b": POWER / 4},
            ("--column", "b", "--unit", "kWh"),
        ),
    ],
)
def test_the_study_reads_the_meter_as_it_is_meant(stamps, columns, flags, tmp_path, monkeypatch):
    assert init(tmp_path, monkeypatch, stamps, columns, *flags) == 0
    path = tmp_path / "my_meter.yaml"
    assert "CHECK: the file has only 13 days" in path.read_text()
    assert "timezone: America/New_York}" in path.read_text()
    path.write_text(f"{path.read_text()}catalogue: {{file: '{ROOT / 'tests/costs.csv'}'}}")
    file = load(path)
    table = prepare(file.base)
    assert file.warnings() == [] and table.index[0] == LOCAL[0]
    assert table["load"].to_numpy() == approx(POWER)


@pytest.mark.parametrize(
    ("columns", "flags", "words"),
    [
        ({"a": POWER, "b": POWER}, (), "--column which of these"),
        ({"a": POWER}, (), "--unit kW"),
        ({"kW": POWER}, ("--timezone", "Europe/Bern"), "not a time zone"),
        ({"kW": POWER}, ("--weather", "site.epw"), "does not exist"),
    ],
)
def test_what_the_files_do_not_tell_is_asked_for(
    columns, flags, words, tmp_path, monkeypatch, capsys
):
    assert init(tmp_path, monkeypatch, LOCAL, columns, *flags) == 2
    assert words in capsys.readouterr().err and not list(tmp_path.glob("*.yaml"))


def test_a_study_that_is_there_stays(tmp_path, monkeypatch):
    (tmp_path / "my_meter.yaml").write_text("mine")
    assert init(tmp_path, monkeypatch, LOCAL, {"load (kW)": POWER}) == 2
    assert (tmp_path / "my_meter.yaml").read_text() == "mine"


def test_a_register_is_recognised_whatever_the_refusal_says(tmp_path, monkeypatch):
    def refuse(*_):
        raise InputError("Other words.")

    monkeypatch.setattr("hubfront.series.tables.table.Table.refuse", refuse)
    readings = 50_000 + (POWER / 4).cumsum()
    assert init(tmp_path, monkeypatch, STANDARD, {"Energy (kWh)": readings}) == 0
    assert "cumulative: true" in (tmp_path / "my_meter.yaml").read_text()


def init_on(name, zone, tmp_path, monkeypatch):
    """The load's keys in the study that `init` writes for a file, and its lines marked CHECK."""
    monkeypatch.chdir(tmp_path)
    path = name if name.exists() else ROOT / "tests/series/files" / name
    assert main(["init", "--load", str(path), "--weather", "dwd_4", "--timezone", zone]) == 0
    text = next(tmp_path.glob("*.yaml")).read_text("utf-8")
    keys = YAML(typ="safe").load(text)["series"]["load"]
    del keys["file"]
    return keys, text.partition("series:")[2].partition("  load:")[0]


@pytest.mark.parametrize(
    ("name", "zone", "keys", "remark"),
    [
        (
            "unit_in_table_above.csv",
            "Europe/Paris",
            {"column": "Valeur", "unit": "W", "stamp": "end"},
            '# unit: W (read from "Unite" in the table above the data)',
        ),
        (
            "spring_row_on_old_clock.csv",
            "America/Chicago",
            {"column": "Usage (kWh)", "unit": "kWh"},
            "follow the clock change of 2023-03-12",
        ),
        (
            "tariff_columns.csv",
            "Europe/Amsterdam",
            {"column": ["levering_normaal (kWh)", "levering_laag (kWh)"], "unit": "kWh"},
            "# CHECK column:",
        ),
        (
            "tariff_rows.csv",
            "Europe/Brussels",
            {
                "column": "Volume",
                "unit": "kWh",
                "where": {"Register": ["Offtake Night", "Offtake Day"]},
            },
            "# CHECK where:",
        ),
    ],
)
def test_downloads_need_no_flags(name, zone, keys, remark, tmp_path, monkeypatch):
    written, remarks = init_on(Path(name), zone, tmp_path, monkeypatch)
    assert written == keys and remark in " ".join(remarks.replace("#   ", "").split())


@pytest.mark.parametrize("start", ["2023-03-10", "2023-11-03"])
def test_a_fixed_zone_and_a_fill_are_marked(start, tmp_path, monkeypatch):
    stamps = pd.date_range(start, periods=96, freq="h").strftime("%Y-%m-%d %H:%M")
    load = pd.Series(1.0 + np.arange(96) % 5, stamps, name="kW").drop(stamps[10])
    load.to_csv(tmp_path / "a.csv", index_label="time")
    keys, remarks = init_on(tmp_path / "a.csv", "America/Chicago", tmp_path, monkeypatch)
    assert (keys["timezone"], keys["fill"]) == ("Etc/GMT+6", "linear")
    assert "# CHECK timezone: Etc/GMT+6" in remarks
    assert "# CHECK fill: linear: makes up 1 of the 96 values (1 %)" in remarks


def test_green_button_has_one_load(tmp_path, monkeypatch):
    readings = "".join(
        f"<IntervalReading><timePeriod><duration>3600</duration><start>{1514786400 + 3600 * hour}"
        f"</start></timePeriod><value>{500 + hour % 3}</value></IntervalReading>"
        for hour in range(24)
    )
    (tmp_path / "a.xml").write_text(
        '<feed xmlns="http://naesb.org/espi"><entry><ReadingType><uom>72</uom></ReadingType>'
        f"</entry><entry><IntervalBlock>{readings}</IntervalBlock></entry></feed>"
    )
    keys, _ = init_on(tmp_path / "a.xml", "America/Chicago", tmp_path, monkeypatch)
    assert keys == {"column": "value", "unit": "Wh"}
