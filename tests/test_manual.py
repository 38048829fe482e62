"""The manual's commands work, and its links lead somewhere."""

import os
import re
import sys
from pathlib import Path

import pandas as pd
import pytest
from running import ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def test_the_tutorial_leads_from_a_meter_file_to_a_design(tmp_path):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    said = []
    blocks = re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.S)
    for language, text in blocks:
        if language == "yaml":
            (tmp_path / "workshop.yaml").write_text(text)
        else:
            said.append(run("bash", "-ec", text, cwd=tmp_path, env=os.environ | {"PATH": path}))
    _, checked, solved, chosen, shown = (done.stdout for done in said)
    assert f"{6.5 * 8760 + 18 * 11 * 260:,.0f} kWh" in checked
    assert "least ghg" in solved and "least ghg" not in chosen
    assert re.search(r"pv +[1-9]", shown)
    front = pd.read_csv(tmp_path / "results/workshop/base/front.csv")
    assert front["status"].tolist() == ["optimal"] * 5


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    for file, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        if heading:
            titles = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert heading in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]
