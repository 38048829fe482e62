"""Regions of the design's range, for big-Ms that have no modest limit."""

import math

import numpy as np
from systems import compiled, demand, market, source, study_of, yearly

from hubfront.solve import search
from hubfront.solve.backends import Options


def test_no_region_is_divided_once_the_time_is_up(monkeypatch):
    plant = source(size={"max": 1e12}, **yearly(100, fixed=1000))
    model, _, _ = compiled(*study_of({"site": demand(10), "grid": market(0.2), "plant": plant}))
    divided = []
    monkeypatch.setattr(search, "branches", lambda region, _: divided.append(region))
    late = search.Search(model.problem, Options(time_limit=1e-9))
    assert len(late._regions) > 1
    answer = late.minimise(np.ones(1), np.full(1, math.inf))
    assert not divided
    assert answer.is_late and answer.bound <= 2000
