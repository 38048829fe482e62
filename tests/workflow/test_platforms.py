"""Other people's machines: their paths and encodings, PBS, and Gurobi's licences."""

import gc
import subprocess
import sys
from pathlib import PurePosixPath, PureWindowsPath
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from hubfront.errors import AFTER_CRASH, InputError
from hubfront.model.network import new_network, open_network, save_network
from hubfront.solve.api import Options, close_solvers
from hubfront.solve.lp.solvers import open_solver
from hubfront.solve.problem import Program
from hubfront.workflow import pbs
from hubfront.workflow.runtime.address import address_of, path_in
from hubfront.workflow.runtime.host import for_shell


@pytest.mark.parametrize(
    "path",
    [
        PureWindowsPath(r"\\server\share\Müller\a.yaml"),
        PureWindowsPath(r"C:\My studies\100%25 {x}.yaml"),
        PurePosixPath("//net/a: #1 'b' $c?/东京.yaml"),
    ],
)
def test_a_path_survives_as_an_address(path):
    address = address_of(path)
    assert type(path)(path_in(address)) == path
    assert address.isascii() and not set(address) & set(" #'${}\\")
    assert path_in(str(path)) == str(path)


def test_the_shell_finds_an_interpreter_under_any_path(tmp_path):
    (folder := tmp_path / "Ann's $env (2)").mkdir()
    (folder / "python").symlink_to(sys.executable)
    line = f"{for_shell(str(folder / 'python'), windows=False)} -S -c 'print(6 * 7)'"
    assert subprocess.check_output(line, shell=True) == b"42\n"
    assert for_shell("/usr/bin/python3", windows=False) == "/usr/bin/python3"
    assert for_shell(r"C:\A B\python.exe", windows=True) == r'"C:\A B\python.exe"'


def test_a_network_is_kept_whole_under_any_path(tmp_path):
    network = new_network("Łódź", pd.date_range("2021", periods=3, freq="h"))
    network.add("Bus", ["Wärme", "电"])
    network.add("Generator", "PV (roof)", bus="电", p_max_pu=[0, 0.5, 1], p_nom_extendable=True)
    paths = [tmp_path / folder / "0.nc" for folder in ("plain", "Müller")]
    for path in paths:
        save_network(network, path)
    plain, other = map(open_network, paths)
    assert other.name == "Łódź" and other.snapshots.equals(plain.snapshots)
    pd.testing.assert_frame_equal(other.c.generators.static, plain.c.generators.static)
    assert other.c.generators.dynamic["p_max_pu"]["PV (roof)"].tolist() == [0, 0.5, 1]


def at_least(least, options, integer=False):
    """A solver that minimises x, with x ≥ least."""
    program = Program(
        matrix=sparse.csr_array([[1.0]]),
        row_lower=np.array([float(least)]),
        row_upper=np.array([np.inf]),
        lower=np.zeros(1),
        upper=np.array([100.0]),
        integer=np.array([integer]),
    )
    return open_solver(program, options, np.ones(1))


def test_after_a_crash_only_integer_programs_go_without_presolve(monkeypatch):
    monkeypatch.setenv(AFTER_CRASH, "1")
    whole, linear = (at_least(1.5, Options(), integer) for integer in (True, False))
    assert (whole.solve().objective, linear.solve().objective) == (2, 1.5)
    settings = [solver._highs.getOptions() for solver in (whole, linear)]
    assert [options.presolve for options in settings] == ["off", "choose"]
    assert not whole._highs.getOptionValue("mip_heuristic_run_feasibility_jump")[1]


# PBS

FINISHED = "qstat: 7.head Job has finished, use -x or -H to obtain historical job information"


@pytest.mark.parametrize(
    ("answer", "history", "marked", "status"),
    [
        ("job_state = Q", "", False, "running"),
        ("job_state = E\n    Exit_status = 0", "", True, "running"),
        ("qstat: cannot connect to server head (errno=15010)", "", False, "running"),
        (FINISHED, "job_state = F\n    Exit_status = 0", False, "success"),
        (FINISHED, "job_state = F\n    Exit_status = -29", False, "failed"),
        (FINISHED, "job_state = F", False, "failed"),  # deleted from the queue
        ("job_state = C\n    exit_status = 271", "", False, "failed"),  # Torque
        ("qstat: Unknown Job Id 7.head", "", True, "success"),
        ("qstat: Unknown Job Id 7.head", "", False, "failed"),
    ],
)
def test_what_qstat_says_of_a_job(tmp_path, monkeypatch, answer, history, marked, status):
    script = f'#!/bin/sh\n[ "$2" = -x ] && echo "{history}" || echo "{answer}" >&2\n'
    (tmp_path / "qstat").write_text(script)
    (tmp_path / "qstat").chmod(0o755)
    (tmp_path / ".snakemake").mkdir()
    if marked:
        (tmp_path / ".snakemake/done-7").touch()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(pbs, "_LATENCY_SECONDS", 0)
    assert pbs.status("7.head") == status


# Gurobi


@pytest.fixture
def tokens(monkeypatch):
    """Counts the environments that are open, of which there may be three."""
    gurobipy = pytest.importorskip("gurobipy")
    real, made = gurobipy.Env, []

    def limited(**options):
        if len(made) == 3:
            raise gurobipy.GurobiError(10009, "Request denied: use limit (3) exceeded")
        made.append(real(**options))
        return made[-1]

    def is_open(environment):
        try:
            environment.setParam("OutputFlag", 0)
        except gurobipy.GurobiError:
            return False
        return True

    close_solvers()
    monkeypatch.setattr(
        "hubfront.solve.lp.licences.gurobipy",
        SimpleNamespace(**vars(gurobipy) | {"Env": limited}),
    )
    yield lambda: sum(map(is_open, made))
    close_solvers()


@pytest.mark.parametrize(("threads", "licences"), [(1, 1), (2, 2), (5, 3)])
def test_gurobi_takes_a_licence_for_each_thread_and_gives_it_back(tokens, threads, licences):
    options = Options("gurobi", threads=threads).for_subproblems()
    solvers = [at_least(least, options) for least in range(20)]
    assert options.map(lambda solver: solver.solve().objective, solvers) == list(range(20))
    anew = options.map(lambda least: at_least(least, options).solve().objective, range(20))
    assert anew == list(range(20)) and tokens() == licences
    kept = solvers[7]
    del solvers
    close_solvers()
    assert tokens() == 1 and kept.solve().objective == 7
    del kept
    gc.collect()
    assert tokens() == 0


def test_gurobi_logs_only_the_solver_that_asks(tokens, tmp_path, capfd):
    for log in (tmp_path / "log", None):
        at_least(1, Options("gurobi", log=log)).solve()
    assert (tmp_path / "log").read_text().count("Optimal objective") == 1
    assert capfd.readouterr().out == ""


def test_gurobi_says_why_it_gives_no_licence(tmp_path, monkeypatch):
    pytest.importorskip("gurobipy")
    close_solvers()
    (tmp_path / "gurobi.lic").write_text("TYPE=ACADEMIC\n")
    monkeypatch.setenv("GRB_LICENSE_FILE", str(tmp_path / "gurobi.lic"))
    with pytest.raises(InputError, match=r'gives no licence: ".+"\. Mend') as caught:
        at_least(1, Options("gurobi"))
    assert "2000" not in str(caught.value)
