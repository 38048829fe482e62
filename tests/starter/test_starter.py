"""`hubfront init --load … --weather …` on meter files with different habits."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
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
