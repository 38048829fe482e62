"""No entry of the catalogue is read in a way that its units, descriptions or siblings rule out."""

import csv
import re
from pathlib import Path

import pytest
from product import run_data
from pytest import approx
from running import ROOT
from systems import demand, market
from test_catalogue import OWN, loaded, new

from hubfront.errors import InputError
from hubfront.study.filling import with_filled_keys
from hubfront.study.schema.catalogue import Catalogue

HEADER = "technology,parameter,value,unit,source,further description\n"


def converter(like, inputs=None, outputs=None, **more):
    flows = {side: names for side, names in (("inputs", inputs), ("outputs", outputs)) if names}
    return {"kind": "converter", "like": like, **flows, **more}


def source(like, carrier="electricity", **more):
    return {"kind": "source", "like": like, "carrier": carrier, **more}


def storage(like, carrier="electricity", **more):
    return {"kind": "storage", "like": like, "carrier": carrier, **more}


def line(like, carrier="electricity", **more):
    return {"kind": "line", "like": like, "carrier": carrier, **more}


def fill(tech, file=OWN["file"], others=None, **sections):
    """The technology's data when filled in, and the warnings about it."""
    techs = {"new": tech, **(others or {})}
    data = with_filled_keys(
        {"technologies": techs, "catalogue": {"file": str(file)}, **sections}, ROOT
    )
    return data["technologies"]["new"], " ".join(data["catalogue"].get("doubts", {}).get("new", []))


def table(folder, *rows):
    (folder / "costs.csv").write_text(HEADER + "".join(f"{row}\n" for row in rows))
    return folder / "costs.csv"


@pytest.mark.parametrize(
    ("tech", "ratios", "invest"),
    [
        # Described as an efficiency, though named as an input.
        (converter("organic rankine cycle"), {"heat": 1, "electricity": 0.125}, 1500),
        (
            converter("organic rankine cycle", ["Dampf"], ["Strom"], rated_on="Dampf"),
            {"Dampf": 1, "Strom": 0.125},
            1500 * 0.125,
        ),
        (converter("OCGT", ["a"], ["b"]), {"a": 1, "b": 0.4}, 600),
        (converter("SMR"), {"gas": 1, "hydrogen": 0.75}, 600 / 0.75),
        (converter("gasifier", ["el", "wood"], ["H2"]), {"el": 0.05, "wood": 1, "H2": 0.5}, 1800),
        (converter("gasifier", ["el", "wood"], {"H2": 1}), {"el": 0.1, "wood": 2, "H2": 1}, 1800),
        (
            converter("methanolisation", {"co2": 0.2, "H2": None}, ["heat", "methanol"]),
            {"co2": 0.2, "H2": 1, "heat": 0.08, "methanol": 0.8},
            1300 * 0.8 / 0.08,
        ),
        (
            converter("hydrogen storage compressor", ["power", "H2 low"], ["H2 high"]),
            {"power": 0.05, "H2 low": 1, "H2 high": 1},
            100,
        ),
        # power + 0.25 heat = 0.5 and power = heat. The investment is for the 0.5.
        (
            converter("central coal CHP", ["coal"], ["power", "heat"]),
            {"coal": 1, "power": 0.4, "heat": 0.4},
            2500,
        ),
        (converter("central coal CHP", ["coal"], ["power"]), {"coal": 1, "power": 0.5}, 2000),
        (converter("central gas CHP"), {"gas": 1, "electricity": 0.4, "heat": 0.5}, 800),
        # The investment stays with its flow where the study leaves that flow out.
        (converter("central gas CHP", ["gas"], ["heat"]), {"gas": 1, "heat": 0.5}, 640),
        (converter("micro CHP", ["gas"], ["power"]), {"gas": 1, "power": 0.3}, 6000),
        (
            converter("central ground-sourced heat pump", ["steam"], ["heat"]),
            {"steam": 1, "heat": 1.5},
            600 * 0.5 / 1.5,
        ),
        (converter("decentral air-sourced heat pump"), {"electricity": 1, "heat": 3.5}, 1100),
        (converter("home battery inverter", ["dc"], ["ac"]), {"dc": 1, "ac": 0.9}, 300),
        (converter("Sand-charger", ["power"], ["sand"]), {"power": 1, "sand": 0.8}, 250),
        (converter("Sand-discharger", ["sand"], ["power"]), {"sand": 1, "power": 0.5}, 600),
        # What the study states wins.
        (converter("gasifier", {"wood": 1}, {"H2": 0.6}), {"wood": 1, "H2": 0.6}, 1800),
        (
            converter("decentral air-sourced heat pump", ["power"], {"cold": "eer"}),
            {"power": 1, "cold": "eer"},
            1100,
        ),
    ],
)
def test_a_converter_gets_each_flow_of_its_entry(tech, ratios, invest):
    got, _ = fill(tech)
    assert got["inputs"] | got["outputs"] == approx(ratios)
    assert got["cost"]["invest"] == approx(invest)
    assert fill(got)[0] == got  # as it is filled again after scaling


def test_a_source_pays_for_its_fuel(tmp_path):
    assert new(tmp_path, source("genset")).cost.variable == approx(0.01 + 0.04 / 0.4)
    units = {"power": "MW", "currency": "kEUR"}
    assert new(tmp_path, source("genset"), units=units).cost.variable == approx(0.11)
    assert new(tmp_path, source("OCGT", cost={"variable": 0.2})).cost.variable == 0.2
    assert new(tmp_path, source("ror")).cost.variable == 0
    # A converter buys its fuel from the study's market.
    assert fill(converter("genset", ["oil"], ["power"]))[0]["cost"]["variable"] == approx(0.01)


@pytest.mark.parametrize(
    ("tech", "efficiencies", "power"),
    [
        (storage("iron-air battery"), (0.7, 0.6), None),
        (storage("iron-air battery", charge_efficiency=0.9), (0.9, 0.6), None),
        (storage("home battery storage"), (0.9, 0.9), 300),
        (storage("home battery storage", power={"size": {"max": 5}}), (0.9, 0.9), 300),
        (storage("home battery storage", power=None), (0.9, 0.9), None),
        (storage("home battery storage", size=10), (0.9, 0.9), None),
        (storage("home battery storage", size={"existing": 10, "max": 10}), (0.9, 0.9), None),
        (
            storage("home battery storage", power={"cost": {"invest": 70}, "lifetime": 9}),
            (0.9, 0.9),
            70,
        ),
        (storage("home battery storage", power={"like": "Lead-bicharger"}), (0.88, 0.88), 160),
        (storage("Lead-store"), (0.88, 0.88), 160),
        (storage("Sand-store"), (0.8, 0.5), 800),
        (storage("Sand-store", power={"like": "Sand-charger"}), (0.8, 0.5), 800),
        (storage("Sand-store", "heat"), (1, 1), None),
        (storage("central water tank storage", "heat"), (0.95, 0.9), None),
    ],
)
def test_a_store_gets_the_losses_and_the_power_of_its_siblings(tech, efficiencies, power):
    got, _ = fill(tech)
    assert [got.get(f"{way}_efficiency", 1) for way in ("charge", "discharge")] == approx(
        efficiencies
    )
    assert (got.get("power") and got["power"]["cost"]["invest"]) == power
    assert fill(got) == (got, "")


def test_a_stores_other_parameters():
    tank, _ = fill(storage("central water tank storage", "heat"))
    assert (tank["hours_to_fill"], tank["loss_per_hour"]) == approx((60, 1e-4))
    assert fill(storage("hydrogen tank", "H2"))[0]["min_level"] == 0.05
    power = fill(storage("Sand-store"))[0]["power"]
    assert (power["cost"]["fixed_om"], power["lifetime"]) == ((4 + 6) / 800, 30)


def test_a_store_behind_converters_does_not_pay_for_them_twice():
    others = {
        "inverter": converter("home battery inverter", ["dc"], ["ac"]),
        "site": demand(1, "ac"),
    }
    assert not {"power", "charge_efficiency"} & {
        *fill(storage("home battery storage", "dc"), others=others)[0]
    }
    assert "power" in fill(storage("home battery storage", "ac"), others=others)[0]


def test_a_reference_must_size_the_power_that_a_sibling_gave():
    with pytest.raises(InputError, match=r"new\.power a size in references\.plan"):
        fill(storage("Lead-store"), references={"plan": {"new": 8}})
    assert (
        "power" in fill(storage("Lead-store"), references={"plan": {"new": 8, "new.power": 2}})[0]
    )


def test_a_line_has_its_entrys_loss():
    assert fill(line("Lead-bicharger"))[0]["efficiency"] == 0.88


@pytest.mark.parametrize(
    ("tech", "words", "remedy"),
    [
        (source("OCGT"), "free fuel", {"cost": {"variable": 0.1}}),
        (source("organic rankine cycle"), "takes heat", {"cost": {"variable": 0.1}}),
        (source("Sand-discharger"), "free fuel", {"cost": {"variable": 0.1}}),
        (source("solar-rooftop", "heat"), "Give cost.invest", {"cost": {"invest": 400}}),
        (source("genset", "heat"), "cost.variable", {"cost": {"invest": 1, "variable": 1}}),
        (converter("heat engine", ["power"], ["heat"]), "8 units", {"outputs": {"heat": 0.9}}),
        (
            converter("heat engine", ["heat"], ["power"]),
            "takes elec",
            {"outputs": {"power": 0.1}, "cost": {"invest": 1}},
        ),
        (
            converter("electrolysis", ["H2"], ["power"]),
            "takes elec",
            {"inputs": ["power"], "outputs": ["H2"]},
        ),
        (
            converter("electrolysis", ["power"], ["H2", "oxygen"]),
            "needs a number",
            {"outputs": ["H2"]},
        ),
        (
            converter("electrolysis", ["power"], {"H2": 0.9, "heat": None}),
            "1.1 units",
            {"outputs": {"H2": 0.9, "heat": 0.05}},
        ),
        (converter("gasifier", ["wood"], ["H2"]), "electricity-input", {"outputs": {"H2": 0.5}}),
        (
            converter("methanolisation", ["H2"], ["methanol"]),
            "carbondioxide-input",
            {"inputs": {"H2": 1, "CO2": 0.2}},
        ),
        (
            converter("methanolisation", ["H2", "CO2"], ["methanol"]),
            "t_CO2",
            {"inputs": {"H2": 1, "CO2": 0.2}},
        ),
        (
            converter("hydrogen storage compressor", ["power"], ["H2"]),
            "takes hydrogen",
            {"inputs": ["power", "H2 low"]},
        ),
        (
            converter("central ground-sourced heat pump", ["power"], ["heat"]),
            "absorption",
            {"inputs": ["gas"]},
        ),
        (
            converter("decentral air-sourced heat pump", ["power"], ["cold"]),
            "needs a number",
            {"outputs": {"cold": 3}},
        ),
        (converter("BioSNG", ["wood"], ["gas"]), "EUR/kW_th", {"cost": {"invest": 2000}}),
        (
            storage("hydrogen tank"),
            "holds hydrogen",
            {"charge_efficiency": 0.6, "discharge_efficiency": 0.5},
        ),
        (storage("central water tank storage"), "holds heat", {"carrier": "cold"}),
        (
            storage("Lead-store", power={"like": "OCGT"}),
            "not that of a storage",
            {"charge_efficiency": 0.6, "discharge_efficiency": 0.5},
        ),
        (storage("Lead-store", power={"like": "Lead-store"}), "power.cost.invest", {"power": {}}),
        (
            storage("hydrogen tank", "H2", power={"like": "hydrogen storage compressor"}),
            "also takes",
            {"charge_efficiency": 0.95},
        ),
        (storage(None, power={"like": "ror"}), "no pump", {"chargeable": False}),
        (
            storage("Lead-store", size={"existing": 5}),
            "power.size.existing",
            {"power": {"size": {"existing": 1}}},
        ),
        (line("H2 (g) pipeline", "H2", cost={"invest": 9}), "electricity-input", {"efficiency": 1}),
        (line("OCGT"), "Give efficiency", {"efficiency": 0.9}),
        (
            {"kind": "market", "carrier": "power", "like": "genset", "buy": {}},
            "buy.price",
            {"buy": {"price": 0.1}},
        ),
    ],
)
def test_a_misreading_is_refused_until_the_study_answers(tech, words, remedy):
    with pytest.raises(InputError, match=re.escape(words)):
        fill(tech)
    assert fill(tech | remedy)[1] == ""


@pytest.mark.parametrize(
    ("row", "tech", "remedy"),
    [
        ("FOM,30,EUR/kW/year", source("new"), {"cost": {"fixed_om": 0.03}}),
        ("lifetime,80000,h", source("new"), {"lifetime": 10}),
        ("VOM,3,USD/MWh", source("new"), {"cost": {"variable": 0.003}}),
        ("VOM,3,EUR/kW", source("new"), {"cost": {"variable": 0.003}}),
        ("VOM,3,EUR/MWh_xyz", converter("new", {"a": 1}, {"b": 0.5}), {"cost": {"variable": 0}}),
        ("water cost,3,EUR/MWh", source("new"), {"cost": {"variable": 0.003}}),
        ("grid surcharge,20,%", source("new"), {"cost": {"invest": 120}}),
        ("CF,0.3,per unit", source("new"), {"availability": 0.3}),
        ("fuel,30,EUR/MWh_th", source("new"), {"cost": {"variable": 0.1}}),
        ("efficiency,2,kWh/km", converter("new", ["a"], ["b"]), {"outputs": {"b": 0.5}}),
        ("efficiency,60,per unit", converter("new", ["a"], ["b"]), {"outputs": {"b": 0.6}}),
        ("efficiency,0,per unit", converter("new", ["a"], ["b"]), {"outputs": {"b": 0.6}}),
        ("standing losses,2,W/K", storage("new", cost={"invest": 1}), {"loss_per_hour": 0}),
        (
            "boil-off,2,%/day",
            storage("new", cost={"invest": 1}),
            {"loss_per_hour": 0.001, "charge_efficiency": 1, "discharge_efficiency": 1},
        ),
    ],
)
def test_what_is_not_understood_stops_the_run_until_it_is_answered(row, tech, remedy, tmp_path):
    file = table(tmp_path, "new,investment,100,EUR/kW", f"new,{row}")
    with pytest.raises(InputError, match=row.split(",")[0]):
        fill(tech, file)
    got, _ = fill(tech | remedy, file)
    for key, value in remedy.items():
        assert got[key] == (got[key] | value if isinstance(value, dict) else value)


def test_a_loss_per_day_compounds(tmp_path):
    file = table(tmp_path, "new,investment,1,EUR/kWh", "new,standing losses,10,%/day")
    assert (1 - fill(storage("new"), file)[0]["loss_per_hour"]) ** 24 == approx(0.9)


@pytest.mark.parametrize(
    ("tech", "words", "remedy"),
    [
        (converter("electrolysis"), "also gives heat", {"outputs": ["hydrogen"]}),
        (
            converter("central gas CHP", ["gas"], ["heat"]),
            "also gives electricity",
            {"outputs": {"heat": 0.5}},
        ),
        (converter("OCGT", ["gas"], {"power": 1}), "100 %", {"inputs": {"gas": 2.5}}),
        (converter("biomass boiler", ["wood"]), "pelletizing", {"inputs": ["pellets"]}),
        (storage("Lead-store"), "is added as its power", {"power": {"like": "Lead-bicharger"}}),
        (storage("Lead-store", cost={"invest": 200}), "power is free", {"power": None}),
        (source("genset"), "emissions", {"impacts": {"operation": {"ghg": 0.6}}}),
    ],
)
def test_what_is_left_out_is_said_until_the_study_answers(tech, words, remedy):
    assert words in fill(tech, objectives=["cost", "ghg"])[1]
    assert fill(tech | remedy, objectives=["cost", "ghg"])[1] == ""


def test_a_scenario_scales_the_power_that_a_sibling_gave(tmp_path):
    scenarios = {"cheap": {"technologies.new.power.cost.invest": {"scale": 0.5}}}
    file = loaded(tmp_path, storage("Lead-store"), scenarios=scenarios)
    assert file.scenarios["cheap"].technologies["new"].power.cost.invest == 80
    (warning,) = file.warnings()
    assert "is added as its power" in warning


def test_a_run_pays_for_fuel_and_keeps_the_warnings_in_its_notes(tmp_path):
    techs = {
        "site": demand(100),
        "grid": market(0.15),
        "genset": source("genset"),
        "store": storage("Lead-store", cost={"invest": 200}),
    }
    study = {
        "time": {"year": 2021, "step_hours": 24},
        "economics": {"discount_rate": 0},
        "objectives": ["cost"],
        "catalogue": OWN,
        "technologies": techs,
    }
    answer = run_data(study, tmp_path)
    assert answer.tables.front["cost"][0] == approx(100 * 500 / 20 + 876_000 * 0.11, rel=1e-4)
    assert "power is free" in (tmp_path / "base/notes.txt").read_text()


def test_the_table_as_a_spreadsheet_saves_it(tmp_path):
    text = (
        "Costs;;;\n\nTechnology;Parameter;Value;Unit\nPV;Investment;1.200,5;EUR/kW\nPV;fom;1,5;%\n"
    )
    (tmp_path / "costs.csv").write_text(text)
    cost = fill(source("PV"), tmp_path / "costs.csv")[0]["cost"]
    assert cost == {"invest": 1200.5, "fixed_om": 0.015}


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (['PV,investment,"1,200",EUR/kW'], "decimals or thousands"),
        (["PV,investment,dear,EUR/kW"], 'costs.csv:2: "dear" is not a number'),
        (["PV,investment,900,EUR/kW", "PV,investment,700,EUR/kW"], "lines 2 and 3"),
        (["PV,investment,900,EUR/kW", ",FOM,2,%"], "costs.csv:3 has a value, but no technology"),
    ],
)
def test_an_ambiguous_table_is_refused(rows, words, tmp_path):
    with pytest.raises(InputError, match=words):
        fill(source("PV"), table(tmp_path, *rows))


# Every entry of a table, as every kind. The checks read the rows themselves, by simpler rules.
_CARRIERS = ("electricity", "heat", "gas", "hydrogen", "wood", "other")
_TABLES = [f"costs/technology_data_{year}.csv" for year in (2020, 2030, 2050)]


@pytest.fixture(params=["ours", *_TABLES, "downloads/technology_costs_2030.csv"])
def whole(request, monkeypatch):
    """A table's rows by name and parameter, and a function that fills in or gives None."""
    path = Path(OWN["file"])
    if request.param != "ours":
        path = request.getfixturevalue("reference").parent / "data" / request.param
    rows = {}
    with path.open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            rows.setdefault(row["technology"], {})[row["parameter"]] = row | {
                "value": float(row["value"])
            }
    entries = Catalogue(file=path).entries()
    monkeypatch.setattr(Catalogue, "entries", lambda _: entries)  # which is read only once

    def accepted(tech):
        try:
            return fill(tech, path)[0]
        except InputError:
            return None

    return rows, accepted


def per_kilowatt(row):
    return row["value"] / (1000 if "/MW" in row["unit"] else 1)


def test_no_converter_gains_energy_or_loses_an_input(whole):
    rows, accepted = whole
    count = 0
    for name, entry in rows.items():
        if not re.match("EUR/[kM]W", entry.get("investment", {"unit": ""})["unit"]):
            continue
        named = [p.split("-")[-2] for p in entry if p.endswith("-input")]
        inputs = [[carrier] for carrier in _CARRIERS] + [named, [*named, "feed"]] * bool(named)
        for taken, given in ((i, o) for i in inputs for o in (["y"], ["heat"], ["y", "heat"])):
            if {*taken} & {*given} or not (got := accepted(converter(name, taken, given))):
                continue
            count += 1
            gain = sum(got["outputs"].values()) / sum(got["inputs"].values())
            # A plant that condenses its flue gas exceeds the lower heating value.
            condenses = re.search("boiler|HOP|CHP|EOP", name) and "electricity" not in taken
            assert "heat pump" in name or gain <= (1.13 if condenses else 1), (name, got)
            assert len(taken) >= len(named), (name, got)
            if re.match(r"EUR/kW_?e", entry["investment"]["unit"]) and given == ["y"]:
                on_input = taken == ["electricity"] or "electroly" in name
                per_output = per_kilowatt(entry["investment"]) / got["outputs"]["y"] ** on_input
                assert got["cost"]["invest"] == approx(per_output), (name, got)
    assert count > 50


def test_no_source_runs_on_free_fuel(whole):
    rows, accepted = whole
    free = set()
    for name, entry in rows.items():
        for got in filter(None, (accepted(source(name, carrier)) for carrier in _CARRIERS)):
            if "fuel" not in entry:
                free.add(name)
                continue
            fuel = per_kilowatt(entry["fuel"]) / entry["efficiency"]["value"]
            upkeep = per_kilowatt(entry["VOM"]) if "VOM" in entry else 0
            assert got["cost"]["variable"] == approx(fuel + upkeep), name
    natural = "solar.*|onwind|offwind|offwind-float|hydro|ror|csp-tower|.*geothermal heat source"
    assert "solar-rooftop" in free and all(re.fullmatch(natural, name) for name in free), free


def test_no_store_is_lossless_or_has_free_power_against_its_siblings(whole):
    rows, accepted = whole
    count = 0
    for name in (name for name in rows if re.search("(store|storage|battery)$", name)):
        stem = re.escape(re.sub(".(store|storage)$", "", name))
        part = rf"{stem}( storage)?.((bi|dis)?charger?|inverter)"
        siblings = {other: entry for other, entry in rows.items() if re.fullmatch(part, other)}
        if not siblings or "investment" not in rows[name]:
            continue
        got, count = accepted(storage(name, "other")), count + 1
        trip = 1
        for other, entry in siblings.items():
            trip *= entry.get("efficiency", {"value": 1})["value"] ** (1 + ("bicharger" in other))
        assert got.get("charge_efficiency", 1) * got.get("discharge_efficiency", 1) == approx(trip)
        power = sum(per_kilowatt(e["investment"]) for e in siblings.values() if "investment" in e)
        assert (got["power"]["cost"]["invest"] if "power" in got else 0) == approx(power), name
    assert count >= 2


def test_no_line_is_lossless_against_its_entry(whole):
    rows, accepted = whole
    lines = {name: got for name in rows if (got := accepted(line(name, cost={"invest": 1})))}
    assert "home battery inverter" in lines
    for name, got in lines.items():
        assert not [p for p in rows[name] if p.endswith("-input") or p == "fuel"], name
        assert ("efficiency" in got) == ("efficiency" in rows[name]), name
