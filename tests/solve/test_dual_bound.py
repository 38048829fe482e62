"""The interior-point method's bound holds whatever the duals, and is tight near their optimum."""

from dataclasses import replace

import linopy
import numpy as np
import pytest
from plants import COST, NO_CAP, problem_of
from pytest import approx
from scipy.optimize import linprog
from test_interior_point import network

from hubfront.solve.api import Optimiser, Options, Request
from hubfront.solve.lp.ipm import predictor_corrector
from hubfront.solve.lp.ipm.dual_bound import dual_bound
from hubfront.solve.lp.ipm.iterate import Iterate
from hubfront.solve.lp.ipm.standard_form import standard_form
from hubfront.solve.tolerances import INFERENCE_MARGIN


def solved(problem):
    """The standard form, and its optimal iterate and value by SciPy's simplex."""
    form = standard_form(problem.scaled())
    costs, count = form.objectives.matrix[[0]].toarray()[0], len(form.step)
    rows, tied = np.eye(count), np.flatnonzero(form.share)
    rows[tied, form.flows + form.size[tied]] -= form.share[tied]
    bounds = [(0 if has_lower else None, None) for has_lower in form.has_lower]
    upper = rows[form.has_upper], form.room[form.has_upper]
    best = linprog(costs, *upper, form.matrix, form.rhs, bounds)
    point = Iterate.zero(form, costs, form.rhs)
    point.v[:], point.y[:], point.u[form.has_upper] = (
        best.x,
        best.eqlin.marginals,
        -best.ineqlin.marginals,
    )
    return form, point, best.fun


def bound_at(form, point):
    return dual_bound(form, point, point.costs - point.y @ form.matrix)


@pytest.mark.parametrize("seed", range(3))
def test_duals_near_the_optimum_give_a_bound_near_it_and_never_above(seed):
    problem, rng = network(seed), np.random.default_rng(seed)
    problem = replace(problem, lower=problem.lower.clip(min=-99), upper=problem.upper.clip(max=99))
    form, best, least = solved(problem)
    # A slack has no upper bound, so its row's dual must keep its sign.
    signs = -form.matrix[:, form.family < 0].sum(axis=1)
    for spread in np.geomspace(1e-9, 10, 200):
        y = best.y + rng.normal(0, spread, len(signs))
        u = abs(best.u + rng.normal(0, spread, len(best.u)))
        bound = bound_at(form, best._replace(y=np.where(signs, signs * abs(y), y), u=u))
        assert -np.inf < bound.value <= least + 1e-12 * abs(least) and bound.max_error == 0
        assert spread > 1e-7 or bound.value == approx(least, rel=1e-4)


def test_prices_that_would_overpay_a_size_are_charged_to_it():
    model = linopy.Model()
    size = model.add_variables(0, 20, name="size")
    made, bought = (model.add_variables(0, coords=[range(2)], name=name) for name in "ab")
    model.add_constraints(made + bought == 10)
    model.add_constraints(made - size <= 0)
    problem = problem_of(model, {"cost": size + 9 * bought.sum()})
    form, best, least = solved(replace(problem, step=np.array([-1, 0, 1, 0, 1])))
    # The demand of 10 seems worth 10 % more, and a size of up to 20 would gain that much.
    assert bound_at(form, best._replace(y=1.1 * best.y)).value == approx(0.9 * least)


def purchase():
    """Ten are bought at 1, without any limit. A dual above that price has the wrong sign."""
    model, hours = linopy.Model(), range(2)
    bought, other = (model.add_variables(0, coords=[hours], name=name) for name in "ab")
    model.add_constraints(bought + other == 10)
    problem = problem_of(model, {"cost": (bought + 2 * other).sum()})
    return replace(problem, step=np.array([0, 1, 0, 1]))


@pytest.mark.parametrize("excess", [1e-11, 1e-9, 5e-8])
def test_a_slightly_wrong_sign_is_charged_and_is_not_taken_for_rigorous(excess):
    form, best, _ = solved(purchase())
    best = best._replace(costs=best.costs / best.costs.min(), y=best.y / best.costs.min())
    least = best.costs @ best.v
    bound = bound_at(form, best._replace(y=best.y * (1 + excess)))
    assert least * (1 - 10 * excess) < bound.value < least
    assert bound.max_error > least * excess


def test_a_clearly_wrong_sign_gives_no_bound():
    form, best, _ = solved(purchase())
    assert bound_at(form, best._replace(y=best.y * 1.001)).value == -np.inf


def test_only_a_rigorous_bound_is_inferred_from_without_a_solvers_margin(monkeypatch):
    def inferred(error):
        def with_error(*given):
            return dual_bound(*given)._replace(max_error=error)

        monkeypatch.setattr(predictor_corrector, "dual_bound", with_error)
        optimiser = Optimiser(purchase(), Options(method="staircase"))
        _, again = (optimiser.minimise(Request(COST, NO_CAP)) for _ in range(2))
        return next(entry.value for entry in again.history if entry[1:3] == ("lower", "earlier"))

    assert inferred(0) - inferred(np.inf) == approx(INFERENCE_MARGIN * purchase().cost_scale[0])
