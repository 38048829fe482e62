"""Scenarios, grids and the variants of a sensitivity analysis, as the study file makes them."""

import pytest
from pytest import approx

from hubfront import InputError
from hubfront.study.loading.load import load

STUDY = """\
series:
  tariff: {kind: daily, values: [1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2], offset: 1}
technologies:
  homes: {kind: demand, carrier: power, profile: 10}
  grid: {kind: market, carrier: power, buy: {price: tariff, impacts: {ghg: 1}}, sell: {price: tariff}}
  pv: {kind: source, carrier: power, cost: {invest: 800}, lifetime: 25, size: {max: 9}}
  battery:
    {kind: storage, carrier: power, cost: {invest: 200}, lifetime: 10,
     power: {cost: {invest: 100}, lifetime: 10}}
limits:
  roof: {sizes: [pv], max: 5}
  cellar: {sizes: {pv: 1, battery.power: 2}, max: 50}
"""  # noqa: E501


def loaded(tmp_path, more):
    (tmp_path / "s.yaml").write_text(STUDY + more)
    return load(tmp_path / "s.yaml")


def one(tmp_path, changes):
    return loaded(tmp_path, f"scenarios:\n  a: {changes}").scenarios["a"]


def test_wildcards_reach_one_level_or_all(tmp_path):
    def invests(study):
        return [asset.cost.invest for asset in study.assets.values()]

    assert invests(one(tmp_path, "{technologies.*.cost.invest: {scale: 2}}")) == [1600, 400, 100]
    assert invests(one(tmp_path, "{technologies.**.invest: {scale: 2}}")) == [1600, 400, 200]
    upkeep = one(tmp_path, "{technologies.b*.cost.fixed_om: 0.1}").assets
    assert [asset.cost.fixed_om for asset in upkeep.values()] == [0, 0.1, 0]


def test_scaling_a_default_a_series_and_one_use_of_a_series(tmp_path):
    assert one(tmp_path, "{economics.discount_rate: {scale: 2}}").economics.discount_rate == 0.14
    tariff = one(tmp_path, "{series.tariff: {scale: 3}}").series["tariff"]
    assert (tariff.scale, tariff.offset) == (3, 3)
    study = one(tmp_path, "{technologies.grid.buy.price: {scale: 1.5}}")
    buy, sell = (study.series[t.price] for t in study.technologies["grid"].trades.values())
    assert (buy.scale, buy.offset, sell.scale, sell.offset) == (1.5, 1.5, 1, 1)


def test_a_technology_that_is_removed_leaves_its_limits(tmp_path):
    study = one(tmp_path, "{technologies.pv: null, technologies.grid.sell: null}")
    assert list(study.technologies) == ["homes", "grid", "battery"]
    assert {name: limit.sizes for name, limit in study.limits.items()} == {
        "cellar": {"battery.power": 2}
    }
    assert study.technologies["grid"].sell is None


def test_scenarios_build_on_others_and_have_their_own_objectives(tmp_path):
    file = loaded(
        tmp_path,
        """scenarios:
  cheaper: {based_on: [cheap, clean], technologies.pv.cost.invest: {scale: 0.5}}
  cheap: {technologies.pv.cost.invest: 600}
  clean: {objectives: [ghg, cost], caps.cost: 1e6}
""",
    )
    study = file.scenarios["cheaper"]
    assert (study.assets["pv"].cost.invest, study.objectives, study.caps) == (
        300,
        ["ghg", "cost"],
        {"cost": 1e6},
    )
    assert file.base.objectives == ["cost"]


def test_a_grid_is_named_by_its_values(tmp_path):
    grid = "{technologies.pv.lifetime: [20, 30.5], limits.roof.max: [1, {scale: 2}]}"
    file = loaded(tmp_path, f"scenarios:\n  g: {{grid: {grid}, technologies.homes.profile: 3}}")
    assert list(file.scenarios) == ["base", "g_20_1", "g_20_x2", "g_30.5_1", "g_30.5_x2"]
    study = file.scenarios["g_30.5_x2"]
    assert (study.limits["roof"].max, study.technologies["homes"].profile) == (10, 3)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("scenarios: {a: {technologies.*.cost.invets: {scale: 2}}}", "matches nothing"),
        ("scenarios: {a: {technologies.pv.cost.invets: {scale: 2}}}", 'Did you mean "invest"'),
        ("scenarios: {a: {technologies.pv.cost.invets: null}}", 'Did you mean "invest"'),
        ("scenarios: {a: {technologies.pw: null}}", "which is not there"),
        ("scenarios: {a: {technologies.pv.cost.fixed: {scale: 2}}}", "nothing to scale"),
        ("scenarios: {a: {technologies.pv.carrier: {scale: 2}}}", "neither a number"),
        ("scenarios: {a: {based_on: b}, b: {based_on: a}}", "circle"),
        ("scenarios: {a: {based_on: c}}", "not a scenario"),
        ("scenarios: {Figures: {}}", "taken"),
        ("scenarios: {../up: {}}", "not a usable name"),
        ("scenarios: {a: {grid: {limits.roof.max: 3}}}", "list of values"),
        (
            f"scenarios: {{a: {{grid: { {n: [1, 2] for n in range(40)} }}}}}",
            "limit is 10,000",
        ),
        ("sensitivity: {parameters: [technologies.pw.lifetime]}", "not defined"),
        ("sensitivity: {parameters: [limits.roof.max], point: budget}", "needs choose.budget"),
        ("stress: {cases: {cold: {technologies.homes.profil: 3}}}", 'Did you mean "profile"'),
    ],
)
def test_a_wrong_variant_is_refused_with_its_line(tmp_path, more, words):
    with pytest.raises(InputError, match=rf"s\.yaml:13: .*{words}"):
        loaded(tmp_path, more)


def test_global_samples_are_seeded(tmp_path):
    def samples(seed):
        parameters = "{roof: limits.roof.max, lives: technologies.*.lifetime}"
        spec = f"{{method: sobol, samples: 4, seed: {seed}, ranges: {{roof: [0.5, 2]}}}}"
        file = loaded(tmp_path, f"sensitivity: {{parameters: {parameters}, global: {spec}}}")
        return file, [v for v in file.variants if v.kind == "sample"]

    (file, first), (_, again), (_, other) = samples(1), samples(1), samples(2)
    assert len(first) == 16 and first == again != other
    study = file.studies[first[0].name]
    assert [study.limits["roof"].max / 5, study.assets["pv"].lifetime / 25] == approx(
        first[0].value
    )
