"""Splitting a technology into vintages, or a study into stages, must not change its answer."""

from copy import deepcopy
from typing import get_args, get_origin

import pytest
from pydantic import BaseModel
from pytest import approx
from systems import YEAR, converter, demand, dump, market, solve, source, storage, study_of
from test_pathway import installed, pathway, stages

from hubfront import InputError
from hubfront.assess.audit import sharing
from hubfront.assess.audit.case import Case
from hubfront.assess.tables.point_results import PointResults
from hubfront.study.pathways.splitting import SECTIONS
from hubfront.study.schema.fields import Extensive, Label, Marker, Number, Share, Strict, markers
from hubfront.study.schema.study import Study

EXTENTS = {Marker.EXTENSIVE, Marker.INTENSIVE}


def leaves(annotation):
    if get_origin(annotation) is None:
        return [annotation] if isinstance(annotation, type) else []
    return [leaf for part in get_args(annotation) for leaf in leaves(part)]


def unmarked(annotation):
    """The numeric keys that are neither extensive nor intensive, in all blocks within a type."""
    found = set()
    for block in (leaf for leaf in leaves(annotation) if issubclass(leaf, BaseModel)):
        for name, field in block.model_fields.items():
            if {int, float} & {*leaves(field.annotation)} and not markers(block)[name] & EXTENTS:
                found.add(f"{block.__name__}.{name}")
            found |= unmarked(field.annotation)
    return found


@pytest.mark.parametrize("section", SECTIONS)
def test_each_number_says_whether_vintages_share_it(section):
    missing = unmarked(Study.model_fields[section].annotation)
    assert not missing, f"Wrap the types of {sorted(missing)} in Extensive[...] or Intensive[...]."


def test_a_new_key_without_a_marker_is_found():
    class Block(Strict):
        share: Share
        stock: Extensive[Share] | None
        new: dict[Label, Number] | None

    assert unmarked(list[Block]) == {"Block.new"}
    assert markers(Block)["stock"] == {Marker.EXTENSIVE}


SERIES = {"load": [4, 10, 6, 2], "price": [0.1, 0.5, 0.3, 0.05], "sun": [0, 1, 0.5, 0]}
SITE = {"d": demand("load"), "grid": market("price", sell={"price": 0.02})}
HEAT = {"h": demand(3, "heat"), "gas": market(0.05, "gas"), "vent": dump("heat")}
HEAT["backup"] = market(0.2, "heat")
OUTAGE = {"of": "grid", "lost_load": 50, "hours": {12: 1}, "starts": "all"}
PAID = {"cost": {"invest": 400, "fixed_om": 0.02}, "lifetime": 10}


def plant(existing=2, most=30, **more):
    return PAID | {"size": {"existing": existing, "max": most}} | more


def store(**more):
    return {"x": storage(**plant(10, 80, **more), charge_efficiency=0.9)}


def chp(**more):
    return HEAT | {"x": converter({"gas": 1}, {"electricity": 0.4, "heat": 0.4}, **plant(**more))}


def pv(**more):
    return {"x": source(availability="sun", **plant(**more))}


def line(**more):
    far = {"far": market(0.01) | {"node": "b"}}
    ends = {"kind": "line", "carrier": "electricity", "from": "b", "to": "a", "efficiency": 0.9}
    here = {name: tech | {"node": "a"} for name, tech in SITE.items()}
    return here | far | {"x": ends | plant(**more)}


PAID_TO_TAKE = {"grid": market(-0.1, max=12)}
FAR_SURPLUS = {"far": market(-0.1, max=30) | {"node": "b"}, "grid": market(1) | {"node": "a"}}
UNITS = {"existing": 2, "step": 2, "max": 12}
LINES = [{"slope": 0.45}, {"slope": 0.3, "per_size": 0.1}]
BLEND = {"inputs": {"fuel": 1}, "mix": {"fuel": {"gas": {"max": 0.7}, "biogas": {}}}}
# The technologies beside SITE, and other sections. The one that is split is always x.
BLOCKS = {
    "power": (store(power=plant(1, 5), full_load_hours={"max": 900}), {}),
    "cycles": (store(hours_to_fill=12, max_cycles=150, ambient_loss=0.001, min_level=0.1), {}),
    "inflow": (store(inflow=2, chargeable=False), {"outages": {"o": OUTAGE}}),
    "start level": (store(), {"outages": {"o": OUTAGE | {"start_levels": {"x": 30}}}}),
    "survival": (store(inflow=1), {"outages": {"o": {"of": "grid", "start_levels": {"x": 40}}}}),
    "exclusive store": (
        store(exclusive=True, hours_to_fill=6, cost={"invest": 1}) | PAID_TO_TAKE,
        {},
    ),
    "store reserve": (store(hours_to_fill=8), {"reserves": {"r": {"covers": {"d": 0.3}}}}),
    "ramps": (chp(commitment={"ramp_per_hour": 0.03}), {}),
    "on/off": (chp(size=UNITS, commitment={"min_load": 0.7, "start_cost": 0.1}), {}),
    "part load": (chp(part_load={"lines": LINES}), {}),
    "hours": (chp(full_load_hours={"min": 5000, "max": 6000}), {}),
    "mix": (chp() | {"x": chp()["x"] | BLEND, "biogas": market(0.08, "biogas")}, {}),
    "stock": (chp(), {"outages": {"o": OUTAGE | {"stocks": {"gas": 100}}}}),
    "fails": (chp(), {"outages": {"o": OUTAGE | {"of": ["x", "grid"]}}}),
    "reserve": (chp(), {"reserves": {"r": {"covers": {"d": 0.3}, "by": "x"}}}),
    "limits": (chp(), {"limits": {"heat": {"flows": ["x.heat"], "per": "day", "max": 70}}}),
    "size limit": (chp(), {"limits": {"room": {"sizes": {"x": 2}, "max": 9}}}),
    "indicator": (chp(), {"indicators": {"fuel": {"flows": ["x.gas"]}}, "caps": {"fuel": 7e4}}),
    "scaling": (pv(cost={"invest": 400, "scaling": {"reference": 5, "exponent": 0.8}}), {}),
    "price_for": (
        pv(full_load_hours={"max": 3000}) | {"grid": market(0.1, sell={"price_for": {"x": 0.08}})},
        {},
    ),
    "line": (line(full_load_hours={"max": 6000}), {}),
    "exclusive line": (line(exclusive=True, cost={"invest": 1}) | FAR_SURPLUS, {}),
    "market": ({"x": market(0.04) | plant() | {"bill": {"fixed": 10}}}, {}),
    "demand": ({"x": demand(1, **plant(cost={"invest": 1, "variable": -0.3}))}, {}),
}


def nudged(tech):
    """With an existing vintage that differs from any new one by 1e-9."""
    tech = deepcopy(tech) | {"build_year": 2019, "lifetime": 10, "degradation": 1e-9}
    for key in {"charge_efficiency", "efficiency"} & {*tech}:
        tech[key] = {2019: tech[key] - 1e-9, 2020: tech[key]}
    return tech


@pytest.mark.parametrize("block", BLOCKS)
def test_two_equal_stages_of_nearly_equal_vintages_are_the_plain_study(block):
    technologies, sections = BLOCKS[block]
    system = SITE | technologies
    plain = solve(system, SERIES, step="6h", **sections)
    split = pathway(system | {"x": nudged(system["x"])}, 2, SERIES, step="6h", **sections)
    assert split.cost == approx(10 * plain.cost, rel=1e-5)
    if system["x"]["kind"] not in ("market", "demand") and block != "scaling":
        assert "x (existing)" in split.built.readout.books.stages[0].study.technologies
    if block == "survival":
        lasting = split.tables.survival.query("year == 2020")["share"].sum()
        assert lasting == approx(plain.tables.survival["share"].sum())


def blackout(**battery):
    battery = storage(cost={"invest": 100}, lifetime=10, **battery)
    outage = {"of": "grid", "lost_load": 20, "hours": {10: 1}, "start_levels": {"battery": 50}}
    system = {"d": demand("load"), "grid": market(0.1), "battery": battery}
    return pathway(system, 2, {"load": [10] * 24}, outages={"o": outage})


def test_a_store_starts_an_outage_with_its_level_however_many_vintages_it_has():
    solved = blackout(charge_efficiency={2020: 0.9, 2025: 0.95})
    assert solved.cost == approx(10 * (500 + 1000 + YEAR))
    assert installed(solved, "battery") == approx([50, 50])

    stage = PointResults(solved.built.readout, solved.points[0].solution.x, solved.study).years[1]
    stage.design.outages["o"]["battery (2025)", "start"][0] += 50
    (fault,) = sharing.violations(Case(stage.design, stage.study), solved.study.stages[1], 2025)
    assert "the start that its vintages share" in fault


def test_an_inflow_may_not_pass_through_a_better_unit_of_no_size():
    lake = storage(inflow=1, lifetime=10, discharge_efficiency={2020: 0.8, 2025: 0.9})
    with pytest.raises(InputError, match="add hours_to_fill"):
        study_of({"d": demand(1), "lake": lake}, pathway=stages(2))


def test_a_cap_on_cost_counts_the_bills_of_each_stage():
    grid = market(0.1, impacts={"ghg": 1}) | {"bill": {"fixed": 100}}
    system = {"d": demand("load"), "grid": grid, "green": market(0.2)}
    sections = {"objectives": ["ghg"], "caps": {"cost": 1200 + 0.15 * YEAR}}
    solved = pathway(system, 1, {"load": [1] * 24}, **sections)
    assert solved.front["ghg"].item() == approx(5 * YEAR / 2)
