"""A site as files, and its answer by the steps of the workflow's jobs."""

import json
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from hubfront.assess.tables.front import Tables
from hubfront.front.anchors import anchor
from hubfront.front.points import efficient
from hubfront.series.prepare import prepare_stages
from hubfront.solve.api import Optimiser, Options
from hubfront.study.derived.reshaping import for_solving
from hubfront.study.loading.load import load
from hubfront.study.schema.names import owner
from hubfront.workflow.jobs.build import compile_study
from hubfront.workflow.jobs.prepare import times_of

GAP, SECONDS = 1e-7, 2


@dataclass(frozen=True)
class Answer(Tables):
    operation: pd.DataFrame | None = None
    """The flows and levels of the cheapest point in each step, with all vintages together."""


def write(site, folder):
    """Gives the path of the study file."""
    folder.mkdir(parents=True, exist_ok=True)
    site.horizon.table(site.shapes).to_csv(folder / "series.csv")
    files = {name: {"file": "series.csv", "column": name} for name in site.shapes}
    data = site.data | {"series": files | site.data["series"]}
    data["time"] = {"timezone": site.horizon.zone}
    data["solve"] = {"gap": GAP, "time_limit": SECONDS, "method": "direct"}
    (folder / "study.yaml").write_text(json.dumps(data, indent=1))
    return folder / "study.yaml"


@contextmanager
def written(site):
    with tempfile.TemporaryDirectory() as folder:
        yield write(site, Path(folder))


def prepared(site):
    """The study, and the series of each of its stages."""
    with written(site) as path:
        study = load(path).base
        return study, prepare_stages(study, {})


def compiled(study, series):
    return compile_study(study, series, [times_of(study, t, list(t)) for t in series])


def solve(site):
    """The tables of the front's ends."""
    study, series = prepared(site)
    model, readout, _ = compiled(for_solving(study), series)
    optimiser = Optimiser(model.problem, replace(Options("highs", GAP, SECONDS), method="direct"))
    ends = [anchor(optimiser, index) for index in range(len(study.objectives))]
    points = efficient(ends)
    rows = [
        (year or 0, owner(name), flow, step, float(value))
        for year, _, design in readout.operated(points[0].solution.x, study)
        for (name, flow), values in (
            design.flows | {(store, "level"): level for store, level in design.levels.items()}
        ).items()
        for step, value in enumerate(values)
    ]
    operation = pd.DataFrame(rows, columns=["year", "technology", "flow", "step", "value"])
    return Answer(**vars(Tables.of(points, ends, readout, study)), operation=operation)
