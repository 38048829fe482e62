"""Small studies that invite a false answer. Each folder in `cases` has one, and the right answer.

In expected.yaml, `why` derives that answer, and the other keys state it:

    outcome       solved, refused, or either
    mentions      words that a refusal must have; with `warns`, also a run that is not refused
    or_warns      notes with those words will do in place of the right values
    never_mentions  words that would be a false alarm in the notes
    optimum       the objectives at the first point; `cheapest` is its first alone
    within        how exactly that is written, as a share
    least         what the front must reach, unless its notes say that it may go further
    vertices      the corners of the true front, which is straight between them
    sizes         at the first point
    alternatives  the most of a size
    tables        cells of other results
    one_way       stores that never charge while they discharge
"""

from pathlib import Path

import numpy as np
import pandas as pd
import product
import pytest
from pytest import approx
from ruamel.yaml import YAML

CASES = sorted(path.parent for path in Path(__file__).parent.glob("cases/*/expected.yaml"))
# The default of solve.gap; and how exactly the expected values are written.
GAP, DIGITS = 1e-3, 1e-5


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_case(case, tmp_path, capsys, request, monkeypatch):
    if "like:" in (case / "study.yaml").read_text(encoding="utf-8"):  # needs the real catalogue
        downloads = request.getfixturevalue("reference").parent / "data/downloads"
        monkeypatch.setenv("HUBFRONT_DATA_DIR", str(downloads))
    expected = YAML(typ="safe").load(case / "expected.yaml")
    answer = product.run(case / "study.yaml", tmp_path, report=True)
    notes = answer.tables.notes if answer.tables else []
    # Without the folder, whose name may have the very words that are looked for.
    said = " ".join([*capsys.readouterr(), answer.message, *notes]).replace(str(case), "")
    allowed = ["solved", "refused"] if expected["outcome"] == "either" else [expected["outcome"]]
    assert answer.verdict in allowed, said
    if answer.verdict == "refused" or expected.get("warns"):
        for words in expected["mentions"]:
            assert words.lower() in said.lower()
    assert "time_limit" not in said  # none of them has one
    if answer.verdict != "solved":
        return
    noted, front = " ".join(notes).lower(), answer.tables.front
    assert "audit_failed" not in set(front["status"]), noted
    assert not [words for words in expected.get("never_mentions", []) if words in noted]
    if expected.get("or_warns") and all(words.lower() in noted for words in expected["mentions"]):
        return
    for name, least in expected.get("least", {}).items():
        assert front[name].min() <= 1.01 * least + 1 or "further" in noted
    check_front(front, expected)
    check_design(answer, expected)
    for cell in expected.get("tables", []):
        check_cell(pd.read_csv(tmp_path / cell["file"]), cell)


def check_cell(table, cell):
    for column, value in cell["where"].items():
        table = table[table[column] == value]
    value = cell["value"]
    wanted = value if isinstance(value, str) else approx(value, rel=cell.get("rtol", GAP))
    assert table[cell["column"]].iloc[0] == wanted


def check_point(point, least, digits=DIGITS):
    value, noise = point.iloc[1], digits * abs(least) + 1e-6
    assert point["bound"] <= least + noise
    assert value >= least - noise
    # An honest gap may be wider than was asked for, but not by much on studies so small.
    gap = GAP if point["status"] == "optimal" else 10 * GAP
    assert value <= least + gap * abs(value) + noise


def check_front(front, expected):
    optimum = expected.get("optimum", {})
    if (least := optimum.get(front.columns[1], expected.get("cheapest"))) is not None:
        check_point(front.iloc[0], least, expected.get("within", DIGITS))
    for name, value in optimum.items():
        assert front[name][0] <= value + 10 * GAP * abs(value), f"dominated in {name}"
    if "vertices" in expected:
        costs, emissions = np.transpose(expected["vertices"][::-1])
        assert front["ghg"].min() == approx(emissions[0], abs=GAP * emissions[-1])
        assert front["ghg"].min() >= (1 - DIGITS) * emissions[0]
        for _, point in front.iterrows():
            check_point(point, np.interp(point["ghg"], emissions, costs))


def check_design(answer, expected):
    sizes = answer.tables.sizes.query("point == 0").set_index("technology")["size"]
    for name, size in expected.get("sizes", {}).items():
        assert sizes.get(name, 0) == approx(size, rel=0.01, abs=1e-3), name
    for row in expected.get("alternatives", []):
        most = answer.tables.alternatives.set_index("technology")["most"]
        assert most[row["technology"]] == approx(row["most"], rel=0.01)
    for name in expected.get("one_way", []):
        (flows,) = answer.flows[0]
        assert np.minimum(flows[name, "charge"], flows[name, "discharge"]).max() < 1e-4
