"""The manual's commands work, and its links lead somewhere."""

import os
import re
import sys
from pathlib import Path

import pandas as pd
import pytest
from running import ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def test_the_tutorial_leads_from_a_meter_file_to_a_recommendation(tmp_path):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    options = {"cwd": tmp_path, "env": os.environ | {"PATH": path}}
    *first, last = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.S)
    run("bash", "-ec", "".join(first), **options)
    study = (tmp_path / "meter.yaml").read_text()
    assert f"{6.5 * 8760 + 18 * 11 * 260:,.0f} kWh a year" in study and "Europe/Berlin" in study
    # In place of the download, and of figures that other tests draw.
    added = f"catalogue: {{file: '{ROOT / 'tests/costs.csv'}'}}\nfigures: {{only: front}}\n"
    (tmp_path / "meter.yaml").write_text(study + added)
    done = run("bash", "-ec", last, **options)
    assert "warning" not in done.stderr
    ending = done.stdout.partition("Recommendation: ")[2]
    assert re.match(r"Build [\d.]+ kW of PV", ending) and re.search(
        r"Payback: [\d.]+ years", ending
    )
    out = tmp_path / "results/meter"
    assert pd.read_csv(out / "base/front.csv")["status"].tolist() == ["optimal"] * 7
    table = pd.read_csv(out / "base/dispatch/3.csv", index_col="time")["building.demand (kW)"]
    assert table[["2023-07-03 06:00:00+02:00", "2023-07-03 07:00:00+02:00"]].tolist() == [6.5, 24.5]
    page = (out / "report.html").read_text(encoding="utf-8")
    assert "solar-rooftop, investment: 900 EUR/kW_e" in page and "Made up for the tests" in page


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    for file, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        if heading:
            titles = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert heading in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]
