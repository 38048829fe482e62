"""Tiny systems, solved in this process by the same steps as the workflow's."""

from dataclasses import dataclass

import pandas as pd

from hubfront.assess.tables.front import Tables
from hubfront.front.anchors import anchor
from hubfront.front.points import efficient
from hubfront.front.trace import Tracer
from hubfront.model.compiled import Built
from hubfront.solve.api import Optimiser, Options
from hubfront.study.checks.sections import study_errors
from hubfront.study.derived.reshaping import for_solving
from hubfront.study.schema.pathway import lift_paths
from hubfront.study.schema.study import Study
from hubfront.time.methods import model_time
from hubfront.workflow.jobs.build import compile_study
from hubfront.workflow.jobs.prepare import times_of
from hubfront.workflow.jobs.solve import request_of
from hubfront.workflow.pathways import myopic

YEAR = 8760


def demand(profile, carrier="electricity", **more):
    return {"kind": "demand", "carrier": carrier, "profile": profile, **more}


def market(price, carrier="electricity", sell=None, **buy):
    return {"kind": "market", "carrier": carrier, "buy": {"price": price, **buy}, "sell": sell}


def dump(carrier):
    return {"kind": "market", "carrier": carrier, "sell": {"price": 0}}


def source(carrier="electricity", **more):
    return {"kind": "source", "carrier": carrier, **more}


def converter(inputs, outputs, **more):
    return {"kind": "converter", "inputs": inputs, "outputs": outputs, **more}


def storage(carrier="electricity", **more):
    return {"kind": "storage", "carrier": carrier, **more}


def yearly(price, **cost):
    """A size that costs ``price`` per unit and year, at the tests' discount rate of 0."""
    return {"cost": {"invest": price, **cost}, "lifetime": 1}


def study_of(technologies, series=None, step="h", **sections):
    series = series or {}
    length = max(map(len, series.values()), default=1)
    table = pd.DataFrame(
        series, pd.date_range("2021", periods=length, freq=step, tz="UTC"), dtype=float
    )
    data = {
        "economics": {"discount_rate": 0},
        "series": {name: {"kind": "daily", "values": [0] * 24} for name in series},
        "technologies": technologies,
        **sections,
        "solve": {"gap": 0, "certify": False, **sections.get("solve", {})},
    }
    for name, scale in data.pop("scales", {}).items():
        data["series"][name]["scale"] = scale
    study = Study.model_validate(lift_paths(data))
    for fault in study_errors(study):
        raise fault
    return study, table


def time_of(study, table):
    return model_time(table, study.used_series, study.time, study.samples)


@dataclass
class Solved:
    study: Study
    built: Built
    points: list
    tables: Tables

    @property
    def front(self):
        return self.tables.front

    @property
    def cost(self):
        return self.tables.costs.query("point == 0")["value"].sum()

    def size(self, technology, point=0):
        return self.tables.sizes.query("technology == @technology and point == @point")[
            "size"
        ].item()

    def design(self, point=0):
        return self.built.readout.design(self.points[point].solution.x)

    def flow(self, technology, name, point=0):
        return self.design(point).flows[technology, name]


def compiled(study, table):
    """A pathway's series are scaled as in the workflow: by `scale`, which may follow a path."""
    series = [table * [s.scale for s in stage.series.values()] for stage in study.stages]
    return compile_study(study, series, [times_of(study, t, list(table)) for t in series])


def solve(technologies, series=None, **sections):
    study, table = study_of(technologies, series, **sections)
    model, readout, networks = compiled(for_solving(study), table)
    if model.staging and model.staging.parts:
        solved = [myopic(model.staging.parts, model.problem, Options())]
    else:
        solved = trace(model.problem, study)
    points, built = efficient(solved), Built(networks, model.problem, readout)
    return Solved(study, built, points, Tables.of(points, solved, readout, study))


def trace(problem, study, **options):
    settings = study.solve
    options = Options(settings.solver, settings.gap, method=settings.method, **options)
    optimiser = Optimiser(problem, options)
    points = [anchor(optimiser, index) for index in range(len(study.objectives))]
    if len(points) > 1:
        points += Tracer(optimiser, points).trace(request_of(study))
    return points
