"""The lines of progress, from events with given times."""

import json
import time

from hubfront.workflow.runtime.progress import Progress, duration


def write(path, *events):
    with path.open("a") as file:
        for kind, when, fields in events:
            print(json.dumps({"kind": kind, "time": when, **fields}), file=file)


def test_points_are_counted_and_the_time_left_goes_by_their_work(tmp_path, monkeypatch):
    monkeypatch.setattr(time, "time", lambda: 100)
    write(path := tmp_path / "events", ("plan", 50, {"points": {"old": 9}, "seconds": {}}))
    progress = Progress(path)
    assert not list(progress.update()) and "working" in progress.text()

    path.unlink()
    plan = {"points": {"base": 3, "fine": 2}, "seconds": {"base": 1, "fine": 10}}
    point = {"variant": "base", "who": "base", "text": "least cost"}
    write(path, ("plan", 100, plan), ("solving", 102, {}))
    write(path, ("point", 102, point | {"known": True}), ("point", 104, point | {"known": False}))
    monkeypatch.setattr(time, "time", lambda: 104)
    # A unit of work took 2 s, and 1 + 2 × 10 are left.
    assert list(progress.update()) == [
        "base: least cost (1 of 5 points)",
        "base: least cost (2 of 5 points, about 42 s left)",
    ]
    # The base's last cap gave no new point, and the other scenario was solved in an earlier run.
    write(path, ("settled", 105, {"variant": "base", "known": False}))
    write(path, ("settled", 105, {"variant": "fine", "known": True}))
    assert list(progress.update()) == ["variants: 4 of 4 points"]


def test_a_duration_has_the_unit_that_suits_it():
    assert list(map(duration, (0.2, 89, 600, 9000))) == ["1 s", "89 s", "10 min", "2.5 h"]
