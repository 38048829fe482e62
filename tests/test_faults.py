"""Runs that are killed, run out of disk, meet each other, fail in part, or go to a cluster."""

import os
import re
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest
from running import hamlet, hubfront, long

COMMAND = [sys.executable, "-m", "hubfront", "run", "hamlet.yaml", "--out", "out"]
ONE_POINT = "objectives: [cost, ghg]\nfront: {points: 5}\n"
# Tables and networks are what these tests are about, and figures take most of a small run's time.
TABLES = ["--", "--quiet", "all", "--until", "collect_front"]


def start(folder, *more):
    options = {"stdout": subprocess.PIPE, "text": True, "start_new_session": True}
    return subprocess.Popen([*COMMAND, *more], cwd=folder, **options)


def tables(out):
    return {path.name: path.read_bytes() for path in (out / "base").glob("*.csv")}


def test_a_killed_run_loses_no_point_and_solves_none_twice(tmp_path):
    hamlet(tmp_path, "points: 5", "points: 60")
    solved = []
    for moment in ("series of", "least cost", "cap 7:", "cap 25:", None):
        with start(tmp_path, "-j", "2", *TABLES) as run:
            for line in run.stdout:
                solved += re.findall(r"base: (least \w+|batch \d, cap \d+):", line)
                if moment and moment in line:
                    os.killpg(run.pid, signal.SIGKILL)
                    moment = None
    assert run.returncode == 0
    # A kill may fall between keeping a point and telling of it, in each of the two jobs.
    assert len(solved) == len(set(solved)) >= 60 - 6
    front = pd.read_csv(tmp_path / "out/base/front.csv")
    assert len(front) == 60 and (front["status"] == "optimal").all()
    assert not list(tmp_path.rglob(".part-*"))


def test_two_runs_into_one_folder_take_turns_and_the_cores_change_nothing(tmp_path):
    folder = tmp_path / "Zürich: a #1 study"
    folder.mkdir()
    hamlet(folder, "front:", "solve: {method: staircase}\nfront:")
    first = start(folder, "-j", "1", *TABLES)
    while not (folder / "out/.snakemake").exists():
        assert first.poll() is None
        time.sleep(0.05)
    second = start(folder, "-j", "2", *TABLES)
    said = [run.communicate()[0] for run in (first, second)]
    assert (first.returncode, second.returncode) == (0, 0)
    assert "Waiting" in said[1] and "least cost" in said[0] and "least cost" not in said[1]
    hubfront("run", "hamlet.yaml", "-j", "2", "--out", "two", *TABLES, cwd=folder)
    assert tables(folder / "out") == tables(folder / "two") != {}


def test_a_full_disk_is_named_and_the_run_carries_on_once_there_is_room(tmp_path):
    hamlet(tmp_path, ONE_POINT, "")
    (out := tmp_path / "out").mkdir()
    mount = ["mount", "-t", "tmpfs", "tmpfs", out, "-o"]
    if subprocess.run([*mount, "size=3m"], capture_output=True).returncode:
        pytest.skip("a small disk cannot be mounted here, which takes root")
    try:
        said = hubfront("run", "hamlet.yaml", "--out", "out", cwd=tmp_path, status=1).stderr
        assert "is full" in said and "Traceback" not in said
        assert not (out / "report.html").exists()
        subprocess.run([*mount, "remount,size=100m"], check=True)
        assert (
            "least cost" not in hubfront("run", "hamlet.yaml", "--out", "out", cwd=tmp_path).stdout
        )
        assert (out / "report.html").read_text().rstrip().endswith("</html>")
    finally:
        subprocess.run(["umount", "--lazy", out], check=True)


FAILING = """\
scenarios:
  typo: {series.sun.column: son}
  dark: {technologies.grid.buy.max: 1, technologies.battery: null}
  rich: {technologies.grid.sell: {price: 1}}
  fine: {grid: {technologies.grid.buy.price: [0.2]}}
"""


def test_failing_scenarios_are_explained_and_cost_the_others_nothing(tmp_path):
    hamlet(tmp_path, ONE_POINT, FAILING)
    said = hubfront("run", "hamlet.yaml", "--out", "out", cwd=tmp_path, status=2).stderr
    assert re.search(r'hamlet.yaml:23: in scenario typo, series.sun .*Did you mean "sun"\?', said)
    assert "in scenario dark, No design" in said and "electricity falls short" in said
    assert "in scenario rich, technologies.grid earns without end" in said
    assert "Traceback" not in said
    assert {path.parent.name for path in tmp_path.glob("out/*/front.csv")} == {"base", "fine_0.2"}
    assert (tmp_path / "out/report.html").read_text().count("Left out: ") == 3


# Stands in for a scheduler: notes what is asked for, and kills the first solve, as for memory.
QSUB = """\
#!/bin/bash
rule=$(grep -o '"rule": "[a-z_]*"' "${@: -1}" | cut -d'"' -f4)
gurobi=$(grep -o '"gurobi": [0-9]*' "${@: -1}")
echo "$rule ${*:1:$#-1} $gurobi" >> "$ASKED"
if [ "$rule" = solve_anchor ] && [ "$(grep -c solve_anchor "$ASKED")" = 1 ]; then
    sed -i 's/-m snakemake/-c "exit(137)"/' "${@: -1}"
fi
bash "${@: -1}" > /dev/null 2>&1 &
echo $!
"""


@long
def test_a_cluster_is_asked_for_more_memory_on_a_retry(tmp_path):
    hamlet(tmp_path, ONE_POINT, "solve: {solver: gurobi}\n")
    (tmp_path / "qsub").write_text(QSUB)
    (tmp_path / "qsub").chmod(0o755)
    env = os.environ | {
        "PATH": f"{tmp_path}:{os.environ['PATH']}",
        "ASKED": str(tmp_path / "asked"),
    }
    flags = ("--profile", "generic", "--seconds-between-status-checks", "1")
    hubfront("run", "hamlet.yaml", "--out", "out", *TABLES, *flags, cwd=tmp_path, env=env)
    solves = re.findall(
        r'solve_anchor .*mem=(\d+)mb.*"gurobi": 1', (tmp_path / "asked").read_text()
    )
    assert int(solves[1]) / int(solves[0]) == pytest.approx(2, abs=0.01)
    assert pd.read_csv(tmp_path / "out/base/front.csv")["status"].item() == "optimal"
