"""Outages, reserves and self-sufficiency, on systems that can be worked out by hand."""

from dataclasses import replace

import pytest
from product import run_data
from pytest import approx
from systems import converter, demand, market, solve, source, storage, study_of, yearly

from hubfront.assess.audit import audit


def solved(techs, series=None, **sections):
    result = solve(
        {"site": demand("load"), "grid": market(0.1), **techs},
        {"load": [10, 10, 30, 10]} | (series or {}),
        **sections,
    )
    assert "AUDIT" not in str(result.tables.notes)
    return result


def shares(result):
    return result.tables.survival["share"].tolist()


def test_a_required_survival_time_sizes_the_battery_for_the_worst_start():
    battery = storage(discharge_efficiency=0.8, **yearly(1))
    result = solved({"battery": battery}, outages={"storm": {"of": "grid", "survive_hours": 2}})
    assert result.size("battery") == approx(40 / 0.8) and shares(result)[:2] == [1, 1]
    design = result.design()
    flows = design.outages["storm"] | {
        ("battery", "level"): 2 * design.outages["storm"]["battery", "level"] + 1
    }
    assert (
        "In the outage storm" in audit(replace(design, outages={"storm": flows}), result.study)[0]
    )


@pytest.mark.parametrize(("price", "size", "lost"), [(0.5, 0, 20), (3, 20, 0)])
def test_lost_load_is_weighed_against_the_battery(price, size, lost):
    """Half of the worst two hours is 20 kWh, twice a year. A kWh of battery costs 4."""
    storm = {"of": ["grid"], "critical": {"site": 0.5}, "hours": {2: 2}, "lost_load": price}
    result = solved({"battery": storage(**yearly(4))}, outages={"storm": storm})
    assert result.size("battery") == approx(size) and result.tables.outages[
        "lost"
    ].item() == approx(lost)
    assert result.cost == approx(0.1 * 15 * 8760 + 4 * size + 2 * price * lost)


def test_a_stock_of_fuel_ends_the_survival_of_every_carrier_that_lives_on_it():
    """Heat takes 10 kW more through the heat pump. So 160 kWh of fuel give 80 of 20, 20, 40, 20."""
    techs = {
        "rooms": demand(30, "heat"),
        "pump": converter({"electricity": 1}, {"heat": 3}, size=30),
        "genset": converter({"diesel": 1}, {"electricity": 0.5}, size=40),
        "tank": market(1, "diesel"),
    }
    result = solved(techs, outages={"storm": {"of": "grid", "stocks": {"tank": 160}}})
    assert shares(result) == [1, 1, 1]


def test_the_sun_refills_a_store_by_way_of_hydrogen():
    techs = {
        "pv": source(availability="sun", size=100),
        "electrolyser": converter({"electricity": 1}, {"hydrogen": 0.8}, size=100),
        "cell": converter({"hydrogen": 1}, {"electricity": 0.8}, size=30),
        "tank": storage("hydrogen", size=70),
    }
    storm = {"of": "grid", "start_levels": {"tank": 0}}
    result = solved(techs, {"sun": [1, 0, 0, 0]}, outages={"storm": storm})
    assert shares(result) == [0.25] * 14 * 24  # only from the sunny hour, and then for good


def test_outages_hold_in_samples_pathways_and_reduced_time():
    techs, outages = (
        {"battery": storage(**yearly(1))},
        {"storm": {"of": "grid", "survive_hours": 1}},
    )
    samples = {"usual": {}, "busy": {"series": {"load": "busy"}}}
    assert solved(techs, {"busy": [50, 0, 0, 0]}, outages=outages, samples=samples).size(
        "battery"
    ) == approx(50)
    assert solved(techs, outages=outages, time={"method": "resample", "hours": 2}).size(
        "battery"
    ) == approx(30)
    rising = {"storm": {"of": "grid", "survive_hours": {2030: 1, 2031: 2}}}
    result = solved(
        techs, outages=rising, pathway={"start": 2030, "stages": 2, "years_per_stage": 1}
    )
    assert result.tables.sizes["size"].tolist() == approx([30, 40])


def test_a_survival_time_that_nothing_meets_is_named(tmp_path):
    techs = {"site": demand(1), "grid": market(0.1), "battery": storage(size=2)}
    study = {"technologies": techs, "time": {"step_hours": 24}}
    answer = run_data(study | {"outages": {"storm": {"of": "grid", "survive_hours": 3}}}, tmp_path)
    assert "outages.storm.survive_hours cannot be met" in answer.message


def test_a_note_says_if_survival_is_assured_only_from_some_starts():
    storm = {"of": "grid", "survive_hours": 1, "starts": [1, 2]}
    result = solved({"battery": storage(**yearly(1))}, outages={"storm": storm})
    assert result.size("battery") == approx(10) and "only from its 2 starts" in str(
        result.tables.notes
    )


def test_a_reserve_is_held_by_plant_or_by_a_store_that_could_last():
    techs = {"site": demand("load"), "genset": source(**yearly(100))}
    reserves = {"margin": {"covers": {"site": 0.2}, "hours": 2}}
    assert solve(techs, {"load": [10, 10]}, reserves=reserves).size("genset") == approx(12)
    result = solve(
        techs | {"battery": storage(**yearly(10))}, {"load": [10, 10]}, reserves=reserves
    )
    assert (result.size("genset"), result.size("battery")) == approx((10, 4))
    assert audit(result.design(), result.study) == []
    less = replace(result.design(), levels={"battery": 0.5 * result.design().levels["battery"]})
    assert "The reserve margin breaks its cover by 1 kW" in str(audit(less, result.study))


def test_self_sufficiency_follows_imports_through_converters():
    techs = {
        "rooms": demand(30, "heat"),
        "pump": converter({"electricity": 1}, {"heat": 3}),
        "pv": source(availability="sun", size=50),
        "grid": market(0.1, sell={"price": 0.01}),
    }
    table = solved(techs, {"sun": [1, 0, 0, 0]}).tables.self_sufficiency.set_index("carrier")
    assert table["self_sufficiency"].to_dict() == approx({"electricity": 0.2, "heat": 0.2})


@pytest.mark.parametrize(
    ("storm", "words"),
    [
        ({"of": "gird"}, 'Did you mean "grid"'),
        ({"of": "grid", "critical": {"grid": 1}}, "not a demand"),
        ({"of": "grid", "critical": {"site": 30}}, "at most 1"),
        ({"of": "grid", "lost_load": 1}, "needs hours"),
        ({"of": "grid", "hours": {4: 1}}, "has no effect"),
        ({"of": "grid", "starts": [0]}, "the first is 1"),
        ({"of": "grid", "stocks": {"grid": 1}}, "a market that still runs"),
    ],
)
def test_a_bad_outage_is_refused(storm, words):
    with pytest.raises(ValueError, match=words):
        study_of({"site": demand(1), "grid": market(0.1)}, outages={"storm": storm})
