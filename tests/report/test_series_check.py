"""What `hubfront check` and the report show of how files were read, in words and in a figure."""

import json

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from pytest import approx

from hubfront.cli import main
from hubfront.report.figures.as_read import series_figure
from hubfront.report.page.assumptions import assumed
from hubfront.report.traces import traces
from hubfront.study.loading.load import load

HOURS = pd.date_range("2023-06-13", periods=48, freq="h")


def write_study(folder, more=0, **keys):
    """A study of a load that is 9 kW from 8:00 local time and else 1 kW, with a gap of 2 hours."""
    watts = np.where(HOURS.hour == 8, 9000.0, 1000.0)
    watts[26:28] = np.nan
    light = 500.0 * ((HOURS.hour > 8) & (HOURS.hour < 17))
    table = pd.DataFrame({"Load (W)": watts, "ghi": light, "temp_air": 12.5}, HOURS)
    table.to_csv(folder / "a.csv", index_label="Start")
    series = {"file": "a.csv", "column": "Load", "unit": "W", "fill": "linear"} | keys
    study = {
        "time": {"timezone": "Europe/Berlin"},
        "weather": {"site": {"file": "a.csv", "latitude": 52, "longitude": 15}},
        "series": {
            "load": series,
            "air": {"kind": "weather", "weather": "site", "column": "temp_air"},
        }
        | {f"copy{n}": series for n in range(more)},
        "technologies": {
            "site": {"kind": "demand", "carrier": "e", "profile": "load"},
            "grid": {"kind": "market", "carrier": "e", "buy": {"price": 0.3}},
        },
    }
    (folder / "site.yaml").write_text(json.dumps(study))
    return folder / "site.yaml"


def test_check_and_the_report_say_how_each_fact_is_known(tmp_path, capsys):
    path = write_study(tmp_path)
    assert main(["check", str(path)]) == 0
    out, err = capsys.readouterr()
    printed = " ".join(out.split())
    rows = assumed(load(path).base, {})["How the files were read"].to_numpy().tolist()
    for names, subject, value, source in [
        ("load", "unit", "W", 'stated by the study; the heading "Load (W)" says W'),
        ("load, site", "clock", "Europe/Berlin", "assumed; it is time.timezone"),
        ("load, site", "stamps", "interval starts", 'read from the heading "Start"'),
        ("site", "unit of temp_air", "degC", "assumed"),
    ]:
        assert f"{subject} {value} ({source})" in printed
        assert [names, subject, value, source] in rows
    assert "series.load needs a look: Its fill makes up 4.2 %" in " ".join(err.split())


def test_the_figure_has_local_hours_units_and_what_was_filled(tmp_path):
    found = list(traces(load(write_study(tmp_path)).base))
    assert [(one.name, one.unit) for one in found] == [
        *[("load", "kW"), ("air", "°C")],
        *[("weather.site: ghi", "W/m²"), ("weather.site: temp_air", "°C")],
    ]
    by_day, by_hour, carpet, *rest = series_figure([found[0], found[2]], "Europe/Berlin").axes
    means, edges, _ = by_hour.patches[0].get_data()
    assert (edges[means.argmax()], means.max(), by_hour.get_ylabel()) == (8, 9, "kW")
    assert list(by_day.lines[-1].get_xdata()) == list(HOURS[26:28])
    assert np.argwhere(carpet.images[-1].get_array().filled(0)).tolist() == [[2, 1], [3, 1]]
    assert rest[1].lines[0].get_xdata()[0] == approx(13, abs=0.05)  # solar noon in summer time


@pytest.mark.parametrize(
    ("keys", "status", "pages"),
    [
        ({"more": 3}, 0, ["site-series-2.png", "site-series.png"]),
        ({"fill": None}, 2, ["site-series.png"]),
    ],
)
def test_pages_are_drawn_even_for_a_refused_study(tmp_path, keys, status, pages):
    path, out = write_study(tmp_path, **keys), tmp_path / "out"
    assert main(["check", "--plot", str(path), "--out", str(out)]) == status
    assert sorted(file.name for file in out.iterdir()) == pages
    with Image.open(out / pages[-1]) as image:
        assert image.width > 1000


def test_a_study_that_inherits_its_columns(tmp_path):
    (tmp_path / "parent").mkdir()
    write_study(tmp_path / "parent")
    (tmp_path / "child.yaml").write_text("extends: parent/site.yaml\n")
    assert main(["check", str(tmp_path / "child.yaml")]) == 0
