"""Records of the Utility Rate Database: each spelling and unit, by hand and against PySAM."""

import json
from copy import deepcopy
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from product import run_data
from pytest import approx
from systems import demand, source

from hubfront.assess.caveats.inputs import input_warnings
from hubfront.assess.money.bills import bills
from hubfront.errors import InputError
from hubfront.model.readout import Design, OperatedYear
from hubfront.series.prepare import prepare
from hubfront.study.loading.load import load
from hubfront.time.methods import model_time

HOURS = pd.date_range("2018", periods=8760, freq="h")
HORSEPOWER = 0.745699872
ENERGY = {"energyratestructure": [[{"rate": 0.1}]]}
FLAT = ENERGY | {"flatdemandstructure": [[{"rate": 10}]]}
PV = {"pv": source(size=1, availability=0.5)}
# 10 kW, but 100 kW in July.
JULY = np.where(HOURS.month == 7, 100.0, 10.0)


def schedules(kind, weekday, weekend=None):
    """Each argument is a function from the month and the hour to the period."""
    return {
        f"{kind}{days}schedule": [[int(rule(m, h)) for h in range(24)] for m in range(1, 13)]
        for days, rule in (("weekday", weekday), ("weekend", weekend or weekday))
    }


def afternoon(month, hour):
    return 12 <= hour < 18


def summer(month, hour):
    return month in (6, 7, 8)


def never(month, hour):
    return False


def tiers(*rows):
    """One period, from rows of a rate, a max and a unit."""
    return [dict(zip(("rate", "max", "unit"), row, strict=False)) for row in rows]


def study_data(tariff=None, grid=None, techs=None, **sections):
    market = {"kind": "market", "carrier": "electricity"}
    market |= {"tariff": {"file": "tariff.json", **(tariff or {})}, **(grid or {})}
    technologies = {"site": demand(100), "grid": market, **(techs or {})}
    usual = {"units": {"currency": "USD"}, "time": {"year": 2018}, "objectives": ["cost"]}
    return usual | {"technologies": technologies} | sections


@pytest.fixture
def read(tmp_path):
    def loaded(record, **keys):
        text = record if isinstance(record, str) else json.dumps(record)
        (tmp_path / "tariff.json").write_text(text)
        (tmp_path / "study.yaml").write_text(json.dumps(study_data(**keys), indent=1))
        return load(tmp_path / "study.yaml")

    return loaded


@pytest.fixture
def cost(tmp_path):
    def solved(record, **keys):
        study = study_data(solve={"gap": 0}, **keys)
        answer = run_data(study, tmp_path, tariff_json=json.dumps(record))
        assert answer.verdict == "solved", answer.message
        assert answer.tables.front["status"].tolist() == ["optimal"]
        assert answer.tables.bills["value"].sum() == approx(answer.tables.front["cost"][0])
        return answer.tables.front["cost"][0]

    return solved


def bill(file, power=100.0, by="item"):
    """The year's bill for purchases of ``power`` in each step."""
    study, table = file.base, prepare(file.base)
    time = model_time(table, list(table), study.time, {})
    flows = {("grid", "buy"): np.broadcast_to(power, len(table))}
    design = Design(time, {}, flows, {}, {}, pd.DataFrame())
    return bills([OperatedYear(None, study, design)]).groupby(by)["value"].sum().to_dict()


def total(file, power=100.0):
    return sum(bill(file, power).values())


def market_of(study):
    return study.technologies["grid"].model_dump(exclude={"tariff"}), study.series


API = {
    "label": "abc",
    "energyratestructure": [tiers((0.1, 500, "kWh"), (0.12,)), [{"rate": 0.2, "sell": 0.03}]],
    **schedules("energy", summer),
    "flatdemandstructure": [[{"rate": 0.3, "adj": 0.1}]],
    "flatdemandmonths": [0] * 12,
    "flatdemandunit": "kW daily",
    "demandratestructure": [[{"rate": 0}], [{"rate": 5}]],
    "demandrateunit": "hp",
    **schedules("demand", afternoon, never),
    "coincidentratestructure": [[{"rate": 0}], [{"rate": 2}]],
    "coincidentrateunit": "kVA",
    "coincidentrateschedule": schedules("", afternoon)["weekdayschedule"],
    "demandreactivepowercharge": 0.5,
    "lookbackpercent": 0.5,
    "lookbackrange": 11,
    "fixedchargefirstmeter": 20,
    "fixedchargeunits": "$/day",
}
BULK = {
    "_id": {"$oid": "abc"},
    "rateName": "Ours",
    "utilityName": "Town",
    "eiaId": 1,
    "effectiveDate": {"$date": {"$numberLong": "1500000000000"}},
    "demandMin": 50,
    "demandHist": 12,
    "fixedChargeEaAddl": 7,
    "energyRateStrux": [{"energyRateTiers": period} for period in API["energyratestructure"]],
    "energyWeekdaySched": API["energyweekdayschedule"],
    "energyWeekendSched": API["energyweekendschedule"],
    "flatDemandStrux": [{"flatDemandTiers": API["flatdemandstructure"][0]}],
    "flatDemandMonths": [{"$numberInt": "0"}] * 12,
    "flatDemandUnits": "kW daily",
    "demandRateStrux": [{"demandRateTiers": period} for period in API["demandratestructure"]],
    "demandRateUnits": "hp",
    "demandWeekdaySched": API["demandweekdayschedule"],
    "demandWeekendSched": API["demandweekendschedule"],
    "coincidentRateStrux": [{"coincidentRateTiers": p} for p in API["coincidentratestructure"]],
    "coincidentRateUnits": "kVA",
    "coincidentSched": API["coincidentrateschedule"],
    "demandReactPwrCharge": 0.5,
    "lookbackPercent": 0.5,
    "lookbackRange": 11,
    "fixedChargeFirstMeter": {"$numberDouble": "20.0"},
    "fixedChargeUnits": "$/day",
}


@pytest.mark.parametrize(
    "record",
    [
        BULK,
        [BULK],
        {"items": [API]},
        {"items": [FLAT | {"label": "other"}, BULK]},
        {"Site": {}, "ElectricTariff": {"urdb_response": API}},
    ],
)
def test_each_spelling_and_wrapper_gives_the_same_market(record, read):
    tariff = {"power_factor": 0.9, "label": "abc"}
    expected, file = read(API, tariff=tariff), read(record, tariff=tariff)
    assert market_of(file.base) == market_of(expected.base)
    assert file.warnings() == expected.warnings()
    peaks = file.base.technologies["grid"].buy.peaks
    assert list(peaks) == ["monthly", "period 1", "coincident 1", "reactive"]


@pytest.mark.parametrize("power", ["kW", "MW"])
@pytest.mark.parametrize("daily", ["", " daily"])
@pytest.mark.parametrize(("unit", "size"), [("kW", 1), ("kVA", 0.8), ("hp", HORSEPOWER)])
@pytest.mark.parametrize("kind", ["flatdemand", "demandrate", "coincidentrate"])
def test_demand_is_charged_in_each_unit(kind, unit, size, daily, power, read):
    record = ENERGY | {f"{kind}structure": [tiers((0.4, 60), (0.7,))], f"{kind}unit": unit + daily}
    file = read(record, tariff={"power_factor": 0.8}, units={"power": power})
    charge = 0.4 * 60 + 0.7 * (100 / size - 60)
    expected = 87_600 + charge * (365 if daily else 12)
    assert total(file, 100 if power == "kW" else 0.1) == approx(expected)


def test_a_daily_demand_charge_follows_the_length_of_each_month(read):
    record = ENERGY | {"flatdemandstructure": [[{"rate": 0.4, "unit": "KW Daily"}]]}
    assert bill(read(record), JULY)["peak monthly"] == approx(0.4 * (31 * 100 + 334 * 10))


@pytest.mark.parametrize("power", ["kW", "MW"])
@pytest.mark.parametrize(
    ("unit", "end", "cheap"),
    [
        ("kWh", 1000, 12 * 1000),
        ("kWh daily", 40, 365 * 40),
        ("kWh/kW", 200, 12 * 200 * 100),
        ("kWh/kW daily", 5, 365 * 5 * 100),
        ("kWh/kVA", 200, 12 * 200 * 125),
        ("kWh/kVA daily", 5, 365 * 5 * 125),
        ("kWh/hp", 200, 12 * 200 * 100 / HORSEPOWER),
        ("kWh/hp daily", 5, 365 * 5 * 100 / HORSEPOWER),
    ],
)
def test_tiers_of_energy_end_in_each_unit(unit, end, cheap, power, read):
    record = {"energyratestructure": [tiers((0.05, end, unit), (0.1,))]}
    file = read(record, tariff={"power_factor": 0.8}, units={"power": power})
    assert total(file, 100 if power == "kW" else 0.1) == approx(87_600 - 0.05 * cheap)


NESTED = tiers(
    (0, 200, "kWh/kW"),
    (0.13, 3000, "kWh"),
    (0.11, 10_000, "kWh"),
    (0.09, 1e38, "kWh"),
    (0.03, 400, "kWh/kW"),
    (0.01, 1e38, "kWh/kW"),
)


@pytest.mark.parametrize("seed", range(4))
def test_tiers_per_kw_give_pysams_bills_also_where_the_seasons_differ(seed, read):
    from PySAM import Utilityrate5, UtilityRateTools

    plain = tiers((0.1, 100, "kWh/kW"), (0.07, 300, "kWh/kW"), (0.04, 1e38, "kWh/kW"))
    other = [NESTED, plain, tiers((0.1, 900, "kWh"), (0.2, 1e38, "kWh")), tiers((0.1,))][seed]
    record = {"energyratestructure": [NESTED, other], **schedules("energy", summer)}
    rng = np.random.default_rng(seed)
    power = rng.uniform(0, 1, 8760) * rng.choice([5, 30, 200], 12)[HOURS.month - 1]
    expected = []
    for period in record["energyratestructure"]:  # SAM needs the same tiers in all periods
        single = {"energyratestructure": [period], **schedules("energy", never)}
        model = Utilityrate5.new()
        model.ElectricityRates.assign(UtilityRateTools.URDBv8_to_ElectricityRates(deepcopy(single)))
        lifetime = {"analysis_period": 1, "inflation_rate": 0, "system_use_lifetime_output": 0}
        model.assign(
            {
                "Lifetime": lifetime,
                "SystemOutput": {"gen": [0] * 8760, "degradation": [0]},
                "Load": {"load": power.tolist()},
            }
        )
        model.execute()
        expected.append(model.Outputs.year1_monthly_utility_bill_w_sys)
    by_month = {month: expected[summer(month, 0)][month - 1] for month in range(1, 13)}
    assert bill(read(record), power, "month") == approx(by_month)


def test_a_tier_per_kw_is_empty_while_it_ends_within_the_tier_before(read):
    record = {"energyratestructure": [tiers((0.2, 3000), (0.1, 200, "kWh/kW"), (0.05,))]}
    months = bill(file := read(record), JULY, "month")
    assert months[1] == approx(0.2 * 3000 + 0.05 * 4440)
    assert months[7] == approx(0.2 * 3000 + 0.1 * 17_000 + 0.05 * 54_400)
    assert "filled in order" in file.warnings()[0]


def test_a_later_tier_per_kw_may_be_divided_in_one_season_only(read):
    divided = tiers((0.2, 500), (0, 200, "kWh/kW"), (0.1, 9000), (0.05, 0, "kWh/kW"))
    record = {"energyratestructure": [tiers((0.2, 500), (0.3,)), divided]}
    months = bill(read(record | schedules("energy", summer)), JULY, "month")
    assert months[1] == approx(100 + 0.3 * 6940)
    assert (months[6], months[7]) == approx((100 + 150 + 0.05 * 5200, 100 + 850 + 0.05 * 65_400))


def test_tiers_per_kw_are_optimised(cost):
    """Each month has 3000 kWh at 0.13, 7000 at 0.11, 10,000 at 0.09 and 20,000 at 0.03."""
    expected = 12 * (390 + 770 + 900 + 600) + 0.01 * (876_000 - 12 * 40_000)
    daily, limit = {"year": 2018, "step_hours": 24}, buy(max=100)
    assert cost({"energyratestructure": [NESTED]}, time=daily, **limit) == approx(expected)


def test_a_huge_max_is_no_end(read):
    period = tiers((0.2, 100), (0.1, 1e38), (0.3, 1e38))
    buy = read({"energyratestructure": [period]}).base.technologies["grid"].buy
    assert [(tier.up_to, tier.price) for tier in buy.tiers] == [(100, 0), (None, -0.1)]


def test_adjustments_are_added_to_every_tier(read):
    period = [{"rate": 0.1, "adj": 0.01, "max": 1000}, {"adj": 0.2}]
    record = {"energyratestructure": [period], "fueladjustmentsmonthly": [-0.02] + [0] * 11}
    assert total(read(record)) == approx(0.11 * 12_000 + 0.2 * 864_000 - 0.02 * 74_400)
    alone = {"flatdemandstructure": [[{"rate": 1}]], "fuelAdjustmentsMonthly": [0.02] * 12}
    assert total(read(alone)) == approx(1200 + 0.02 * 876_000)


@pytest.mark.parametrize(("unit", "times"), [("$/day", 365.25), ("$/Month", 12), ("$ / year", 1)])
def test_fixed_and_minimum_charges_are_per_day_month_or_year(unit, times, read):
    fixed = ENERGY | {"fixedchargefirstmeter": 3, "fixedchargeunits": unit}
    least = ENERGY | {"minCharge": 3, "minChargeUnits": unit}
    assert (total(read(fixed), 0), total(read(least), 0)) == approx((3 * times, 3 * times))


@pytest.mark.parametrize(
    ("look_back", "kilowatts"),
    [
        ({"lookbackmonths": [True] * 12}, 100 + 11 * 80),
        ({"lookbackrange": 3}, 100 + 3 * 80 + 8 * 10),
        ({"lookbackrange": 3, "lookbackmonths": [True] * 12}, 100 + 3 * 80 + 8 * 10),
        ({"lookbackrange": 11, "lookbackmonths": [True] + [False] * 11}, 100 + 11 * 10),
        ({"lookbackpercent": 0, "demandratchetpercentage": [80] * 12}, 100 + 11 * 80),
    ],
)
@pytest.mark.parametrize("structure", ["flatdemandstructure", "demandratestructure"])
def test_the_look_back_is_of_the_only_demand_charge(structure, look_back, kilowatts, read):
    record = ENERGY | {"flatdemandstructure": [[{"rate": 0}]], "lookbackpercent": 0.8}
    file = read(record | {structure: [[{"rate": 10}]]} | look_back)
    assert total(file, JULY) == approx(0.1 * JULY.sum() + 10 * kilowatts)
    assert not file.warnings()


def test_the_look_back_reaches_across_seasons_but_charges_no_free_month(read):
    record = ENERGY | {"lookbackpercent": 0.8, **schedules("demand", summer)}
    both = record | {"demandratestructure": [[{"rate": 4}], [{"rate": 10}]]}
    assert bill(read(both), JULY)["peak periods 0 and 1"] == approx(10 * 260 + 4 * 9 * 80)
    one = record | {"demandratestructure": [[{"rate": 0}], [{"rate": 10}]]}
    assert bill(read(one), JULY)["peak period 1"] == approx(10 * 260)


def test_reactive_power_is_billed_at_the_power_factor(read):
    file = read(ENERGY | {"demandreactivepowercharge": 2}, tariff={"power_factor": 0.8})
    assert bill(file)["peak reactive"] == approx(12 * 2 * 75)


@pytest.mark.parametrize("holidays", ["US", ["2018-07-04"]])
def test_holidays_are_billed_as_weekends(holidays, read):
    record = {"energyratestructure": [[{"rate": 0.1}], [{"rate": 0.3}]]}
    record |= {"demandratestructure": [[{"rate": 0}], [{"rate": 20}]]}
    record |= schedules("energy", afternoon, never) | schedules("demand", afternoon, never)
    power = 1.0 * (HOURS == "2018-07-04 13:00")
    assert total(read(record), power) == approx(20.3)
    assert total(read(record, tariff={"holidays": holidays}), power) == approx(0.1)


def with_sun(size, **keys):
    """The site draws 100 kW, and its panels give their size from 12 to 18 h."""
    sun = {"kind": "daily", "values": [1 * afternoon(0, hour) for hour in range(24)]}
    panels = {"pv": source(availability="sun", size=size)}
    return {"series": {"sun": sun}, "techs": panels, "time": {"year": 2018, "step_hours": 6}} | keys


def test_exports_earn_the_sell_rate_of_their_period(cost):
    periods = [[{"rate": 0.1, "sell": 0.02}], [{"rate": 0.1, "sell": 0.05}]]
    record = {"energyratestructure": periods, **schedules("energy", summer)}
    expected = 365 * 1800 * 0.1 - 600 * (92 * 0.05 + 273 * 0.02)
    assert cost(record, **with_sun(200)) == approx(expected)


def test_a_sell_rate_above_the_price_is_not_earned_on_purchases(cost, read):
    record = {"energyratestructure": [[{"rate": 0.1, "sell": 0.15}]]}
    limits = {"buy": {"max": 500}, "sell": {"max": 500}}
    assert cost(record, **with_sun(200, grid=limits)) == approx(365 * (1800 * 0.1 - 600 * 0.15))
    assert read(record).base.technologies["grid"].sell is None
    with pytest.raises(InputError, match=r"set buy.max and sell.max"):
        read(record, **with_sun(200))


@pytest.mark.parametrize(("size", "daily"), [(200, 1200 * 0.1), (500, -600 * 0.02)])
def test_net_metering_nets_each_month_and_pays_the_sell_rate_beyond(size, daily, cost):
    record = {"energyratestructure": [[{"rate": 0.1, "sell": 0.02}]], "dgRules": "Net Metering"}
    assert cost(record, **with_sun(size)) == approx(365 * daily)


def test_what_the_study_says_of_exports_replaces_the_records_rules(read):
    record = {"energyratestructure": [[{"rate": 0.1, "sell": 0.02}]], "dgrules": "Net Metering"}

    def sale(sell):
        file = read(record, techs=PV, grid={"sell": sell}, units={"power": "MW"})
        return file.base.technologies["grid"].sell

    assert sale(None) is None
    assert (sale({"price": 40}).price, sale({"price": 40}).net_metering) == (40, None)
    assert (sale({"max": 1}).price, sale({"max": 1}).net_metering.netting) == (20, "month")


BY_TIME = {"demandratestructure": [[{"rate": 0}], [{"rate": 5}]], **schedules("demand", afternoon)}
UNEVEN = [tiers((0.1, 500), (0.2,)), tiers((0.1, 500), (0.3,))]


def buy(**keys):
    return {"grid": {"buy": keys}}


def ignore(field):
    return {"tariff": {"ignore": [field]}}


@pytest.mark.parametrize(
    ("fields", "words", "answer"),
    [
        ({"flatdemandunit": "kVA"}, "in kVA", {"tariff": {"power_factor": 1}}),
        ({"demandunits": "hp"}, "per hp", ignore("demandUnits")),
        ({"demandreactivepowercharge": 2}, "left out", {"tariff": {"power_factor": 0.9}}),
        ({"dgrules": "Net Billing Hourly"}, "no sell rate", {"grid": {"sell": {"price": 0.03}}}),
        ({"servicetype": "Delivery"}, "delivery only", buy(price=0.2)),
        ({"energyratestructure": []}, "energy is free", buy(price=0.2)),
        ({"fixedKeyVals": [{"key": "Rider", "val": "3"}]}, "Rider", ignore("fixedKeyVals")),
        ({"energyratestructure": [[{"rate": None, "adj": 0.1}]]}, "[0][0].rate", buy(price=0.2)),
        ({"notes": "from the web"}, "notes", ignore("notes")),
        ({"demandwindow": 15}, "15 minutes", {"time": {"year": 2018, "step_hours": 0.25}}),
        (
            {"coincidentratestructure": [[{"rate": 2}]]},
            "utility's own peak",
            buy(peaks={"coincident 0": {"when": 1}}),
        ),
        (
            BY_TIME | {"lookbackpercent": 0.5},
            "which demand charge",
            buy(peaks={"period 1": {"ratchet": None}}),
        ),
        (
            {"demandratchetpercentage": [50] * 6 + [80] * 6},
            "differs by month",
            buy(peaks={"monthly": {"ratchet": {"share": 0.6}}}),
        ),
        (
            {"energyratestructure": UNEVEN, **schedules("energy", afternoon)},
            "time of day",
            buy(tiers=[]),
        ),
        (
            {
                "energyratestructure": [
                    [{"rate": 0.1, "max": 9, "sell": 0.05}, {"rate": 1, "sell": 0}]
                ]
            },
            "differ by tier",
            {"grid": {"sell": {"price": 0.03}}},
        ),
    ],
)
def test_each_assumption_is_told_until_the_study_answers_it(fields, words, answer, read):
    def told(**keys):
        study = read(FLAT | fields, techs=PV, **keys).base
        return [
            str(doubt) for doubt in input_warnings(study, [prepare(study)]) if "tariff" in doubt.key
        ]

    (warning,) = told()
    assert words in warning and warning.startswith("technologies.grid.tariff")
    assert told(**answer) == []


@pytest.mark.parametrize(
    ("fields", "words", "remedy"),
    [
        ({"standbyCharge": 3}, "standbyCharge is 3", ignore("standbyCharge")),
        ({"energyRateUnits": "MWh"}, "energyRateUnits", ignore("energyRateUnits")),
        ({"energyratestructure": [[{"rate": 1, "min": "5"}]]}, "[0][0].min", ignore("min")),
        ({"energyratestructure": [[{"rate": 1, "unit": "MWh"}]]}, "is MWh", ignore("unit")),
        ({"flatdemandunit": "kW yearly"}, "is kW yearly", ignore("flatdemandunit")),
        ({"dgrules": "Buy All Sell All"}, "used on site", ignore("dgrules")),
        ({"dgrules": "Barter"}, "is Barter", {"grid": {"sell": {"price": 0.03}}}),
        (
            {"lookbackpercent": 0.5, "lookbackrange": 3, "lookbackmonths": [1] + [0] * 11},
            "only one of them",
            ignore("lookbackrange"),
        ),
        ({"energyratestructure": [NESTED], "lookbackpercent": 0.5}, "ratchet", buy(tiers=[])),
        (
            {"energyratestructure": [NESTED, UNEVEN[0]], **schedules("energy", afternoon)},
            "periods in one month",
            buy(tiers=[]),
        ),
        (
            {"energyratestructure": None, "flatdemandstructure": None, "fixedmonthlycharge": 9},
            "charges nothing for energy or demand",
            buy(price=0.2),
        ),
    ],
)
def test_what_is_not_understood_stops_the_run_and_its_remedy_works(fields, words, remedy, read):
    with pytest.raises(InputError, match=r"study.yaml:\d+: technologies.grid.tariff") as caught:
        read(FLAT | fields, techs=PV)
    assert words in str(caught.value)
    assert read(FLAT | fields, techs=PV, **remedy).base.technologies["grid"].buy.price


@pytest.mark.parametrize(
    ("record", "words"),
    [
        ({"items": []}, "must hold one tariff"),
        ({"error": {"code": "API_KEY_MISSING"}}, "charges nothing"),
        ({"items": [API, FLAT | {"name": "Other"}]}, "abc; Other"),
        ('{"mincharge": 1, "mincharge": 2}', "given twice"),
        (FLAT | {"flatDemandStrux": [{"flatDemandTiers": [{"rate": 9}]}]}, "means the same"),
        ({"energyratestructure": [[{"rate": float("nan")}]]}, "is NaN, but must be a number"),
        ({"energyRateStrux": [{"energyRateTiers": [{"rate": "1,5"}]}]}, "Strux[0][0].rate"),
        ({"energyratestructure": [tiers((1, 9), (2, 5), (3,))]}, "[0][1].max is below"),
        ({"flatdemandstructure": [[{"rate": 1, "adj": -2}]]}, "is -1 with its adj"),
        (FLAT | {"lookbackpercent": 800}, "at most 100"),
    ],
)
def test_a_faulty_record_is_refused_by_its_field(record, words, read):
    with pytest.raises(InputError) as caught:
        read(record)
    assert words in str(caught.value)


def test_what_the_bill_cannot_depend_on_is_passed_over(read):
    record = FLAT | {"dgrules": "Buy All Sell All", "newCharge": [0, 0], "demandrateunit": "kVA"}
    record |= {"energyratestructure": [[], [{"rate": 0.1}]], **schedules("energy", lambda *_: 1)}
    file = read(record)
    assert (total(file), file.warnings()) == (approx(87_600 + 12_000), [])


def test_a_variant_may_change_the_record_after_a_key_that_it_filled(read, tmp_path):
    other = {"energyratestructure": [[{"rate": 0.2}], [{"rate": 0.4}]]}
    (tmp_path / "other.json").write_text(json.dumps(other | schedules("energy", afternoon)))
    limit, change = (
        {"technologies.grid.buy.max": 500},
        {"technologies.grid.tariff.file": "other.json"},
    )
    file = read(API, scenarios={"first": change | limit, "last": limit | change})
    first, last = file.studies["first"], file.studies["last"]
    assert market_of(last) == market_of(first)
    assert not last.technologies["grid"].buy.peaks and not last.technologies["grid"].tariff.doubts


def test_scaling_a_records_prices_changes_nothing_else(read):
    periods = [[{"rate": 0.1, "sell": 0.02, "max": 9}, {"rate": 0.2}], UNEVEN[1]]
    record = {"energyratestructure": periods, **schedules("energy", afternoon)}
    record |= {"demandratestructure": [[{"rate": 1}], [{"rate": 5}], [{"rate": 9}]]}
    record |= schedules("demand", lambda m, h: afternoon(m, h) * (1 + summer(m, h)))
    record |= {"lookbackpercent": 0.8, "dgrules": "Net Metering"}
    file = read(record, techs=PV, scenarios={"dear": {"technologies.grid.**.price": {"scale": 2}}})
    base, dear = (study.technologies["grid"] for study in file.scenarios.values())
    assert sorted(dear.buy.peaks) == sorted(base.buy.peaks) == ["period 0", "periods 1 and 2"]
    assert dear.sell.net_metering == base.sell.net_metering is not None
    assert total(replace(file, studies={"base": file.studies["dear"]}), JULY) == approx(
        2 * total(file, JULY)
    )
