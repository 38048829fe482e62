"""Keys that are accepted though they have no effect get a warning."""

import pytest
from invariance.keys import KeyTrial
from invariance.sites import draw_site
from systems import demand, market, source, storage, study_of

from hubfront.study.checks import sections as section_checks
from hubfront.study.checks.ineffective import ineffective_keys

PATHWAY = {"pathway": {"start": 2025, "stages": 2, "years_per_stage": 10}}
PROJECT = {"economics": {"project_years": 20}}
LEVELISED = {"economics": {"project_years": 20, "levelise": True}}


def plant(lifetime=10, cost=None, **keys):
    return source(cost={"invest": 500, **(cost or {})}, lifetime=lifetime, **keys)


def warned(technology, **sections):
    system = {"home": demand(1), "grid": market(0.2), "plant": technology}
    return " ".join(map(str, ineffective_keys(study_of(system, **sections)[0])))


@pytest.mark.parametrize(
    ("technology", "key", "effective_with"),
    [
        (plant(cost={"learning": 0.02}), "cost.learning", PATHWAY),
        (plant(degradation=0.01), "degradation", LEVELISED),
        (plant(size={"existing": 5}, build_year=2020), "build_year", PATHWAY),
        (plant(cost={"replacement": 0.5}), "cost.replacement", PROJECT),
        (plant(size={"existing": 5, "max": 5}), "cost.invest", PATHWAY),
    ],
)
def test_a_key_that_needs_another_section(technology, key, effective_with):
    assert f"technologies.plant.{key} has no effect" in warned(technology)
    assert not warned(technology, **effective_with)


@pytest.mark.parametrize(
    ("technology", "words"),
    [
        (source(size=5, cost={"fixed_om": 0.02}), "fixed_om has no effect without an investment"),
        (plant(size=5, impacts={"build": {"ghg": 9}}), "cost.invest and impacts.build, which"),
        (plant(commitment={"start_cost": 1}), "start_cost has no effect without min_load"),
        (storage(size=5, chargeable=False, charge_efficiency=0.9), "not chargeable"),
        (market(0.3, max=5) | {"exclusive": True}, "without both buy and sell"),
    ],
)
def test_a_key_that_its_own_block_leaves_idle(technology, words):
    assert words in warned(technology)


def test_a_lifetime_that_ends_within_the_project_with_nothing_to_pay():
    assert "lifetime has no effect" in warned(source(size=5, lifetime=8), **PROJECT)
    assert not warned(source(size=5, lifetime=8))


def test_upkeep_and_a_technology_that_is_ruled_out_raise_no_alarm():
    assert not warned(plant(size=5, cost={"fixed_om": 0.02}))
    assert not warned(plant(size={"max": 0}))


def test_the_search_for_ignored_keys_finds_one_that_has_no_warning(monkeypatch):
    site = next(site for site in map(draw_site, range(9)) if "pathway" not in site.data)
    trial, key = KeyTrial(site), ("technologies", "genset", "cost", "learning")
    assert not trial.is_ignored(key)
    monkeypatch.setattr(section_checks, "ineffective_keys", lambda _: ())
    assert trial.is_ignored(key)
    assert not trial.is_ignored((*key[:-1], "invest"))
