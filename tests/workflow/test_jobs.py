"""What holds for every job: its threads, its imports, its slice, and what a crash costs."""

import json
import os
import sys
from dataclasses import replace

import pytest
from running import ROOT, hamlet, run

from hubfront.errors import OutsideSliceError
from hubfront.study.derived.reshaping import with_slack
from hubfront.study.loading.load import load
from hubfront.study.schema.study import Study
from hubfront.workflow import slices
from hubfront.workflow.layout import Layout
from hubfront.workflow.runtime.host import Host
from hubfront.workflow.runtime.launch import launch
from hubfront.workflow.runtime.orders import Assignment, Order
from hubfront.workflow.runtime.workers import ONE_THREAD, FreshProcesses, start_workers

linux = pytest.mark.skipif(sys.platform != "linux", reason="jobs are forked on Linux only")

# Threads

BUILD = "--until", "build_network"
COMMAND = "-m", "hubfront", "run", "hamlet.yaml", "--"
SNAKEMAKE = "-m", "snakemake", "-s", ROOT / "Snakefile", "--configfile", "hamlet.yaml", "-j", "2"
# It runs each job at once, by its job script, as a node would.
CLUSTER = "--executor", "cluster-generic", "--cluster-generic-submit-cmd", "sh"
WITHOUT_FORKS = """
import sys
from hubfront import cli
from hubfront.workflow.runtime.workers import FreshProcesses
cli.start_workers = FreshProcesses
sys.exit(cli.main())
"""
WAYS = {
    "command": (*COMMAND, *BUILD),
    "python": ("-c", "import numpy, hubfront; hubfront.run('hamlet.yaml')"),
    "snakemake": (*SNAKEMAKE, *BUILD),
    "cluster": (*COMMAND, *BUILD, *CLUSTER, "--seconds-between-status-checks", "1"),
    "without forks": ("-c", WITHOUT_FORKS, *COMMAND[2:], *BUILD),
}


@pytest.mark.parametrize("way", WAYS)
def test_no_library_starts_threads_however_a_job_is_started(way, tmp_path):
    probe = json.dumps({"file": str(ROOT / "tests/probes.py"), "function": "threads"})
    hamlet(tmp_path, "objectives: [cost, ghg]\nfront: {points: 5}", f"extensions: [{probe}]")
    # Half of the libraries are asked for several threads, and the others would take every core.
    env = {name: value for name, value in os.environ.items() if name not in ONE_THREAD}
    env |= {"OMP_NUM_THREADS": "2", "THREADS_FILE": str(tmp_path / "threads")}
    run(sys.executable, *WAYS[way], cwd=tmp_path, env=env)
    threads = json.loads((tmp_path / "threads").read_text())
    assert any("blas" in name for name in threads) and set(threads.values()) == {1}, threads


# Imports

HEAVY = {"pypsa", "linopy", "xarray", "numba", "pvlib", "tsam", "SALib", "matplotlib", "snakemake"}
PYPSA = {"pypsa", "linopy", "xarray", "matplotlib"}
ALLOWED = {
    ("base", "build_network"): PYPSA,
    ("base", "export_networks"): PYPSA,
    **{(name, "plot_front"): {"matplotlib"} for name in ("base", "dear")},
    ("base", "plot_study"): {"matplotlib"},
    **{("base", f"write_{what}"): {"matplotlib"} for what in ("report", "workbook", "manifest")},
}
VARIANTS = """\
front: {points: 3, batches: 1}
scenarios: {dear: {technologies.grid.buy.price: 0.3, outputs.networks: none}}
sensitivity: {sweeps: {pv: {parameter: technologies.pv.cost.invest, values: [900, 2000]}}}
"""


class Probing(FreshProcesses):
    def __init__(self, path):
        super().__init__()
        self.path = str(path)

    def perform(self, assignment):
        def probed(order):
            params = order.params | {"probed": (order.module, order.rule, self.path)}
            return replace(order, module="probes", rule="imports", params=params)

        tasks = [[probed(order) for order in task] for task in assignment.tasks]
        return super().perform(replace(assignment, tasks=tasks))


def test_each_job_imports_only_the_heavy_libraries_that_it_needs(tmp_path, monkeypatch):
    """So a variant with other prices never loads PyPSA."""
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "tests"), prepend=os.pathsep)
    hamlet(tmp_path, "front: {points: 5}", VARIANTS)
    host = Host(Probing(tmp_path / "imports"), load(tmp_path / "hamlet.yaml"))
    assert launch(host, tmp_path / "out", 1, [], [])
    jobs = [json.loads(line) for line in (tmp_path / "imports").read_text().splitlines()]
    assert {"solve_variant", "solve_points", "write_manifest"} <= {rule for _, rule, _ in jobs}
    found = {(variant, rule): HEAVY & set(modules) for variant, rule, modules in jobs}
    assert {job: names for job, names in found.items() if names} == ALLOWED


def test_the_command_loads_no_library_before_it_has_started_its_workers():
    code = "import sys, hubfront.cli; print({'numpy', 'pydantic', 'snakemake'} & {*sys.modules})"
    assert run(sys.executable, "-c", code, cwd=ROOT).stdout.strip() == "set()"


# Slices


def test_a_slice_has_its_keys_and_no_others():
    study = load(ROOT / "tests/hamlet.yaml").base
    part = slices.study_of(slices.cut(study, slices.MODEL | slices.keys(solve={"gap"})))
    assert part.technologies == study.technologies and part.solve.gap == study.solve.gap
    # Nor does a study that is derived from it get the defaults.
    for derived in (part, with_slack(part)[0], part.model_copy(update={"caps": {}})):
        for read in (lambda s: s.front, lambda s: s.solve.method, lambda s: s.time.method):
            with pytest.raises(OutsideSliceError):
                read(derived)


def test_a_changed_copy_of_a_study_forgets_what_was_derived_from_the_original():
    study = load(ROOT / "tests/hamlet.yaml").base
    assert study.categories == ["ghg"] and "pv" in study.assets
    empty = study.model_copy(update={"technologies": {}})
    assert empty.categories == [] and empty.assets == {}


# Crashes


@pytest.fixture
def perform(tmp_path, monkeypatch, request):
    """Runs a task for each rule, in a job of real workers. Gives the failures and the log."""
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "tests"), prepend=os.pathsep)
    workers, layout = getattr(request, "param", start_workers)(), Layout.inside(tmp_path)
    (tmp_path / "logs").mkdir()

    def perform(**rules):
        params = {"study": slices.cut(Study(), slices.keys("objectives"))}
        tasks = [[Order("probes", rule, name, params=params)] for name, rule in rules.items()]
        failures = workers.perform(Assignment(tasks, layout, tmp_path, tmp_path / "job.log"))
        return {f.variant: f.message for f in failures}, (tmp_path / "job.log").read_text("utf-8")

    yield perform
    workers.stop()


def test_a_log_takes_any_character(perform):
    failures, log = perform(dry="speaks")
    assert not failures and "dry: 12 zł" in log


def test_a_job_that_reads_beyond_its_slice_fails(perform):
    failures, _ = perform(dry="reads_beyond_its_slice")
    assert "Study.solve is not in this job's slice" in failures["dry"]


@linux
def test_a_job_that_crashes_says_so_and_gets_a_second_try(perform, tmp_path):
    failures, log = perform(dry="crashes_once")
    assert not failures and "crashed (SIGSEGV)" in (tmp_path / "logs/events.jsonl").read_text()
    assert "Segmentation fault" in log and "in crashes_once" in log and "dry: done" in log


@linux
def test_a_variant_that_crashes_or_is_killed_costs_the_rest_of_its_batch_nothing(perform):
    failures, log = perform(a="notes_its_try", b="crashes", c="is_killed", d="notes_its_try")
    assert list(failures) == ["b", "c"] and "lack of memory" in failures["c"]
    assert "scenario b, crashes crashed twice" in failures["b"] and "job.log" in failures["b"]
    assert log.count("Aborted") == 2 and log.count("begun") == 1
    assert log.count("a: after a crash: False") == log.count("d: after a crash: False") == 1


@pytest.mark.parametrize("perform", [FreshProcesses], indirect=True)
def test_without_forks_too_a_crash_is_put_down_to_its_own_variant(perform):
    failures, log = perform(a="speaks", b="crashes", c="speaks")
    assert list(failures) == ["b"] and log.count("12 zł") == 2
