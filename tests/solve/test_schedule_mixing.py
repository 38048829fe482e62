"""Better schedules from parts of a new one, and for as long as a time limit allows."""

import numpy as np
from plants import COST, NO_CAP
from systems import compiled, demand, market, source, study_of, yearly

from hubfront.solve.api import Optimiser, Options, Request, Status
from hubfront.solve.heuristics.relax_and_fix import RelaxAndFix
from hubfront.solve.heuristics.schedule_mixing import mix_schedules
from hubfront.solve.tuning import HEURISTICS, STRATEGY, TREE


def engine():
    rules = {"min_load": 0.6, "min_up_hours": 2}
    unit = source(size={"max": 40}, commitment=rules, **yearly(30, variable=0.05))
    load = np.random.default_rng(1).uniform(1, 20, 48).round(1).tolist()
    system = {"d": demand("load"), "unit": unit, "grid": market(0.3)}
    return compiled(*study_of(system, {"load": load}))[0].problem


def test_stretches_that_gain_are_kept_and_one_that_loses_is_not():
    problem, accepted = engine(), []
    base = np.zeros(len(problem.lower))
    other = 1.0 * (problem.schedule & np.isin(problem.step, [3, 4, 20, 21, 35, 36]))

    def is_better(x):
        steps = set(problem.step[problem.schedule & (x > 0)])
        accepted.extend([steps] * (20 not in steps))
        return 20 not in steps

    mix_schedules(problem, base, other, is_better)
    assert accepted == [{3, 4}, {3, 4, 35, 36}]


def test_new_schedules_go_on_under_a_time_limit_while_they_gain(monkeypatch, tune):
    """The problem counts as too large for the solver, and its tree ends early."""
    tune(STRATEGY, small_columns=0, solver_columns=0)
    tune(TREE, max_nodes=2, box_widths=())
    variants = []

    def reschedule(_, search, variant):
        variants.append(variant)
        return 1e-3 * (variant < 10)  # too little for `improve` to go on

    monkeypatch.setattr(RelaxAndFix, "_reschedule", reschedule)
    for limit, last in ((None, 0), (1e4, 9 + HEURISTICS.fruitless_improvements)):
        options = Options(gap=1e-6, time_limit=limit, method="staircase")
        found = Optimiser(engine(), options).minimise(Request(COST, NO_CAP))
        assert found.status is Status.FEASIBLE and variants[-1] == last
