"""The processor time of a front's solves alone, in this process."""

import logging
import time
from typing import Any

from threadpoolctl import threadpool_limits

import hubfront.solve.lp.ipm.driver  # noqa: F401  (so that SciPy's BLAS is limited too)
from hubfront.front.anchors import anchor, early_anchor
from hubfront.front.trace import Tracer
from hubfront.model.build import build
from hubfront.series.prepare import prepare
from hubfront.solve.api import Optimiser, Options
from hubfront.study.schema.study import Study
from hubfront.time.methods import model_time
from hubfront.workflow.jobs.solve import request_of


def solving_seconds(data: dict[str, Any]) -> float:
    """Of a study with two objectives."""
    logging.getLogger("hubfront").setLevel(logging.WARNING)  # PyPSA has all logs printed
    study = Study.model_validate(data)
    problem = build(study, model_time(prepare(study), study.used_series, study.time, {})).problem
    with threadpool_limits(1):
        began = time.process_time()
        optimiser = Optimiser(problem, Options(gap=study.solve.gap))
        ends = [early_anchor(optimiser, index) for index in (0, 1)]
        anchor(optimiser, 1, ends[1].unfinished)
        list(Tracer(optimiser, ends).trace(request_of(study)))
        return time.process_time() - began
