"""Costs from the catalogue. tests/costs.csv has its format, with numbers of our own."""

import json

import pytest
from pytest import approx
from running import ROOT
from systems import demand, market

from hubfront.cli import main
from hubfront.errors import InputError
from hubfront.study.loading.load import load

OWN = {"file": str(ROOT / "tests/costs.csv")}
PV = {"kind": "source", "carrier": "electricity", "like": "solar-rooftop"}


def loaded(folder, tech, catalogue=OWN, **sections):
    techs = {"site": demand(1), "grid": market(0.1), "new": tech}
    (folder / "study.yaml").write_text(
        json.dumps({"technologies": techs, "catalogue": catalogue, **sections}, indent=1)
    )
    return load(folder / "study.yaml")


def new(folder, tech, **sections):
    return loaded(folder, tech, **sections).base.technologies["new"]


def test_costs_come_in_the_studys_units_and_own_keys_win(tmp_path):
    pv = new(tmp_path, PV | {"lifetime": 20}, units={"power": "MW", "currency": "kEUR"})
    assert (pv.cost.invest, pv.cost.fixed_om, pv.lifetime, pv.cost.discount_rate) == (
        900,
        0.015,
        20,
        None,
    )
    pv = new(tmp_path, PV, units={"currency": "SEK"}, catalogue=OWN | {"exchange_rate": 11})
    assert pv.cost.invest == 9900


def test_a_battery_has_half_of_its_inverters_loss_each_way(tmp_path):
    keys = {"kind": "storage", "carrier": "electricity", "like": "home battery storage"}
    battery = new(tmp_path, keys | {"power": {"like": "home battery inverter"}})
    assert (battery.cost.invest, battery.power.cost.invest, battery.power.lifetime) == (
        280,
        300,
        10,
    )
    assert (battery.charge_efficiency, battery.discharge_efficiency) == approx((0.9, 0.9))


@pytest.mark.parametrize(
    ("keys", "outputs", "invest", "variable"),
    [
        ({"like": "electrolysis"}, {"hydrogen": 0.6}, 2000, 0.003),
        ({"like": "electrolysis", "rated_on": "electricity"}, {"hydrogen": 0.6}, 1200, 0.0018),
        (
            {"like": "electrolysis", "outputs": {"H2": 0.8, "Wärme": None}},
            {"H2": 0.8, "Wärme": 0.2},
            1500,
            0.003,
        ),
        (
            {"like": "micro CHP", "inputs": "biogas", "outputs": ["power", "heat"]},
            {"power": 0.3, "heat": 0.6},
            6000,
            0,
        ),
    ],
)
def test_a_converters_costs_follow_its_rated_flow(keys, outputs, invest, variable, tmp_path):
    tech = new(tmp_path, {"kind": "converter"} | keys)
    assert (tech.outputs, tech.cost.invest, tech.cost.variable) == (
        outputs,
        approx(invest),
        approx(variable),
    )


def test_scenarios_scale_and_replace_what_the_catalogue_gave(tmp_path):
    scenarios = {
        "cheap": {"technologies.*.cost.invest": {"scale": 0.5}},
        "old": {"technologies.new.lifetime": 9},
    }
    studies = loaded(tmp_path, PV, scenarios=scenarios).scenarios.values()
    assert [
        (s.technologies["new"].cost.invest, s.technologies["new"].lifetime) for s in studies
    ] == [(900, 30), (450, 30), (900, 9)]


@pytest.mark.parametrize(
    ("tech", "sections", "words"),
    [
        (PV | {"like": "solar rooftop"}, {}, 'Did you mean "solar-rooftop"'),
        (PV | {"like": "H2 pipeline"}, {}, "is in EUR/MW/km, not per kW. Give cost.invest"),
        (PV | {"like": "home battery storage"}, {}, "is in EUR/kWh"),
        (PV | {"size": {"unit": "m2"}}, {}, "not per m2"),
        (PV, {"units": {"currency": "USD"}}, "catalogue.exchange_rate"),
        (PV, {"catalogue": {"year": 2050}}, "only 2030 is pinned"),
        (
            {"kind": "converter", "like": "micro CHP", "inputs": ["gas", "air"]},
            {},
            "needs a number",
        ),
    ],
)
def test_what_cannot_be_converted_is_refused(tech, sections, words, tmp_path):
    with pytest.raises(InputError, match=r"study.yaml:\d+") as caught:
        loaded(tmp_path, tech, **sections)
    assert words in str(caught.value)


def test_the_command_lists_entries(capsys):
    assert main(["catalogue", "BATTERY", "--file", OWN["file"]]) == 0
    said = capsys.readouterr().out
    assert "home battery inverter" in said and "280 EUR/kWh" in said and "solar" not in said
    assert main(["catalogue", "batery", "--file", OWN["file"]]) == 2


def test_the_pinned_download(reference, monkeypatch, tmp_path):
    monkeypatch.setenv("HUBFRONT_DATA_DIR", str(reference.parent / "data/downloads"))
    study = loaded(tmp_path, PV, {"year": 2030}).base
    assert study.technologies["new"].cost.invest == approx(883.8138)
    assert [c.currency_year for c in study.catalogue.cited if "invest" in c.key] == ["2020"]
