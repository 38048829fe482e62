"""Runs that are killed, run out of disk, meet each other, fail in part, or go to a cluster."""

import fcntl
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


def start(folder, *more, env=None):
    options = {"stdout": subprocess.PIPE, "text": True, "start_new_session": True}
    return subprocess.Popen([*COMMAND, *more], cwd=folder, env=env, **options)


def tables(out):
    return {path.name: path.read_bytes() for path in (out / "base").glob("*.csv")}


def test_a_killed_run_loses_no_point_and_solves_none_twice(tmp_path):
    hamlet(tmp_path, "points: 5", "points: 60")
    solved = []
    for moment in ("series of", "least cost", "(9 of 60", "(40 of 60", None):
        with start(tmp_path, "-j", "2", *TABLES) as run:
            for line in run.stdout:
                if moment and moment in line:
                    os.killpg(run.pid, signal.SIGKILL)
                    moment = None
        told = (tmp_path / "out/logs/events.jsonl").read_text()
        solved += re.findall(r'"text": "(least \w+|ghg up to [^(:]+):', told)
    assert run.returncode == 0
    # A kill may fall between keeping a point and telling of it, in each of the two jobs.
    assert len(solved) == len(set(solved)) >= 60 - 6
    front = pd.read_csv(tmp_path / "out/base/front.csv")
    assert len(front) == 60 and (front["status"] == "optimal").all()
    assert not list(tmp_path.rglob(".part-*"))


def test_a_run_that_is_terminated_stops_at_once(tmp_path):
    hamlet(tmp_path, "points: 5}", "points: 300}\nscenarios: {bad: {caps.ghg: 1}}")
    with start(tmp_path, "-j", "2") as run:
        assert any("ghg up to" in line for line in run.stdout)
        run.terminate()
        assert run.wait() == 1
    assert not (tmp_path / "out/base/front.csv").exists()


def test_data_that_changes_while_a_run_waits_is_not_taken_to_be_solved(tmp_path):
    hamlet(tmp_path, ONE_POINT, "")
    (tmp_path / "out/logs").mkdir(parents=True)
    with (tmp_path / "out/logs/lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        run = start(tmp_path, *TABLES)
        assert any("Waiting" in line for line in run.stdout)
        data = pd.read_csv(tmp_path / "hamlet.csv")
        data.assign(load=2 * data["load"]).to_csv(tmp_path / "hamlet.csv", index=False)
    assert run.communicate() and run.returncode == 0
    before = pd.read_csv(tmp_path / "out/base/front.csv")["cost"].item()
    hubfront(*COMMAND[3:], *TABLES, cwd=tmp_path)
    assert pd.read_csv(tmp_path / "out/base/front.csv")["cost"].item() == pytest.approx(2 * before)


@long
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


@long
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
        said = hubfront("run", "hamlet.yaml", "--out", "out", cwd=tmp_path).stdout
        assert "least cost:" not in said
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


# They stand in for a PBS that keeps no history. It notes what is asked for, and kills the first
# solve, as for memory.
QSUB = """\
#!/bin/bash
rule=$(grep -o '"rule": "[a-z_]*"' "${@: -1}" | cut -d'"' -f4)
gurobi=$(grep -o '"gurobi": [0-9]*' "${@: -1}")
echo "$rule ${*:1:$#-1} $gurobi" >> "$ASKED"
export PBS_JOBID=$(wc -l < "$ASKED").head PBS_O_WORKDIR=$PWD
if [ "$rule" != solve_anchor ] || [ "$(grep -c solve_anchor "$ASKED")" != 1 ]; then
    touch "$ASKED.$PBS_JOBID"
    (sh "${@: -1}"; rm "$ASKED.$PBS_JOBID") > /dev/null 2>&1 &
fi
echo $PBS_JOBID
"""
QSTAT = """\
#!/bin/bash
[ -e "$ASKED.${@: -1}" ] && echo "    job_state = R" && exit
echo "qstat: Unknown Job Id ${@: -1}" >&2
exit 153
"""
GENERIC = ("--profile", "generic", "--seconds-between-status-checks", "1")


def pbs(folder, **commands):
    for name, text in commands.items():
        (folder / name).write_text(text)
        (folder / name).chmod(0o755)
    return os.environ | {"PATH": f"{folder}:{os.environ['PATH']}", "ASKED": str(folder / "asked")}


@long
def test_a_job_that_the_cluster_kills_is_tried_again_with_more_memory(tmp_path):
    hamlet(tmp_path, ONE_POINT, "solve: {solver: gurobi}\n")
    env = pbs(tmp_path, qsub=QSUB, qstat=QSTAT)
    hubfront("run", "hamlet.yaml", "--out", "out", *TABLES, *GENERIC, cwd=tmp_path, env=env)
    solves = re.findall(
        r'solve_anchor .*mem=(\d+)mb.*"gurobi": 1', (tmp_path / "asked").read_text()
    )
    assert int(solves[1]) / int(solves[0]) == pytest.approx(2, abs=0.01)
    assert pd.read_csv(tmp_path / "out/base/front.csv")["status"].item() == "optimal"


@long
def test_pbs_is_asked_about_its_jobs_and_told_of_ctrl_c(tmp_path):
    """The first job vanishes, and its retry stays in the queue."""
    hamlet(tmp_path, ONE_POINT, "")
    env = pbs(
        tmp_path,
        qsub='#!/bin/sh\necho >> "$ASKED"; echo $(wc -l < "$ASKED").head',
        qstat='#!/bin/sh\n[ $2 = 1.head ] && echo "job_state = F\nExit_status = 271" && exit\n'
        'echo "job_state = Q"; touch "$ASKED.queued"',
        qdel='#!/bin/sh\nsleep 0.5; echo "$@" > "$ASKED.deleted"',
    )
    flags = (*GENERIC[:3], "2")
    with start(tmp_path, "-j", "1", *TABLES, *flags, env=env) as run:
        while not (tmp_path / "asked.queued").exists():
            assert run.poll() is None
            time.sleep(0.05)
        time.sleep(1)  # Snakemake overlooks a job while it asks about it
        os.killpg(run.pid, signal.SIGINT)
        assert run.wait() == 1
    assert (tmp_path / "asked.deleted").read_text() == "2.head\n"
