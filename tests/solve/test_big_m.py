"""Regions of the design's range, for big-Ms that have no modest limit."""

import math

import numpy as np
from systems import compiled, demand, market, source, study_of, yearly

from hubfront.solve.api import Optimiser, Options, Request
from hubfront.solve.mip import big_m


def test_no_region_is_split_once_the_time_is_up(monkeypatch):
    plant = source(size={"max": 1e12}, **yearly(100, fixed=1000))
    model, _, _ = compiled(*study_of({"site": demand(10), "grid": market(0.2), "plant": plant}))
    assert len(big_m.regions_of(model.problem.scaled())) > 1
    late, split = Optimiser(model.problem, Options(time_limit=1e-9)), []
    monkeypatch.setattr(big_m, "regions_of", split.append)
    answer = late.minimise(Request(np.ones(1), np.full(1, math.inf)))
    assert not split
    assert answer.is_late and answer.bound <= 2000
