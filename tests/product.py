"""The product, run in this process. The black-box tests reach its internals only through here."""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from unittest.mock import patch

from systems import compiled, study_of

from hubfront.assess.tables.front import Tables
from hubfront.errors import InputError, NoOptimumError, NoSolutionError
from hubfront.front.anchors import anchor, early_anchor
from hubfront.front.points import efficient
from hubfront.front.trace import Tracer
from hubfront.solve.api import Options
from hubfront.solve.strategy import Kind
from hubfront.study.derived.reshaping import for_solving
from hubfront.study.loading.load import load
from hubfront.study.schema.figures import FigureSettings
from hubfront.workflow.artefacts import FRONT, READOUT
from hubfront.workflow.jobs.solve import request_of
from hubfront.workflow.layout import Layout
from hubfront.workflow.runtime.events import stage_times
from hubfront.workflow.runtime.host import Host
from hubfront.workflow.runtime.launch import launch
from hubfront.workflow.runtime.perform import perform

# Short enough to part even half a day into blocks.
BLOCK_STEPS = 6


@dataclass
class Answer:
    verdict: str
    """solved, infeasible, unbounded, stopped (with neither design nor proof), or refused."""
    message: str = ""
    tables: Tables | None = None
    flows: list | None = None
    """For each point and each of its stages, the power per step by technology and port."""
    refuted: frozenset = frozenset()
    """The sources whose bound was refuted."""
    strategy: Kind | None = None


def _flows(points, readout, study):
    years = (readout.operated(point.solution.x, study) for point in points)
    return [[year.design.flows for year in stages] for stages in years]


def solver_of(sections, series):
    """Build a study once. Gives a function that solves it by a method and a solver."""
    study, table = study_of(series=series, **sections)
    model, readout, _ = compiled(for_solving(study), table)

    def solve(method, solver):
        gap, seconds = study.solve.gap, study.solve.time_limit
        options = Options(solver, gap, seconds, method=method, block_steps=BLOCK_STEPS)
        options = replace(options, block_steps=Options.block_steps) if method == "auto" else options
        optimiser = model.optimiser(replace(options, absolute_gaps=(study.solve.absolute_gap,)))
        try:
            ends = [early_anchor(optimiser, index) for index in range(len(study.objectives))]
            solved = [
                anchor(optimiser, 1, end.unfinished) if end.unfinished else end for end in ends
            ]
            if len(solved) > 1:
                solved += Tracer(optimiser, ends).trace(request_of(study))
        except NoOptimumError as error:
            return Answer("unbounded" if error.unbounded else "infeasible", str(error))
        except NoSolutionError as error:
            return Answer("stopped", str(error))
        points = efficient(solved)
        tables = Tables.of(points, solved, readout, study)
        refuted = frozenset(name for point in solved for name in point.solution.refuted)
        return Answer(
            "solved", "", tables, _flows(points, readout, study), refuted, optimiser.strategy.kind
        )

    return solve


class InProcess:
    """Workers that run each job in the test's process, which has the libraries and the mocks."""

    def preload(self, modules):
        """They are loaded already."""

    def perform(self, assignment):
        return [fault for task in assignment.tasks if (fault := perform(task, assignment))]

    def stop(self):
        """No job outlives its call."""


def workflow(file, folder, *flags, only=()):
    """The real rules on a study file, into ``folder``. Gives the times and counts by rule."""
    flags = ["--quiet", "all", *flags]
    assert launch(Host(InProcess(), file), folder, 1, flags, list(only))
    return stage_times(Layout.inside(folder).events)["stages"]


def run(path, folder, report=False):
    """What `hubfront run` does for a file's base study, up to the tables in ``folder``/base.

    With ``report`` it goes on to the end, but draws no figure other than the front. The message
    has the warnings and any refusal. Progress goes to the standard output.
    """
    try:
        file = load(path)
    except InputError as error:
        return Answer("refused", str(error))
    said = file.warnings()
    until = ["--until", "export_operation", *["solve_alternatives"] * bool(file.base.alternatives)]
    try:
        with patch.object(FigureSettings, "wants", lambda _, stem: stem == "front"):
            workflow(file, folder, *until * (not report), only=["base"])
    except InputError as error:
        return Answer("refused", "\n".join([*said, str(error)]))
    except NoSolutionError as error:
        assert " failed: " not in str(error), (error, *map(Path.read_text, folder.glob("logs/*/*")))
        return Answer("stopped", "\n".join([*said, str(error)]))
    kept = Layout.inside(folder).artefacts("base")
    readout = READOUT.load(kept)
    flows = _flows(FRONT.load(kept), readout, file.base) if readout.time else None
    return Answer("solved", "\n".join(said), Tables.read(folder / "base"), flows)


def run_data(study, folder, **files):
    """Likewise for a study's data, with ``files`` of text beside it."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name.replace("_", ".")).write_text(text)
    (folder / "study.yaml").write_text(json.dumps(study, indent=1, default=str))
    return run(folder / "study.yaml", folder)
