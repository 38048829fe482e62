"""Tariffs: by hand, against NREL's PySAM, and from files that are wrong."""

import json
import random

import numpy as np
import pandas as pd
import pytest
from product import run_data
from pytest import approx
from systems import demand, market, solve, source, storage, study_of, yearly

from hubfront.assess.money.bills import bills
from hubfront.errors import InputError
from hubfront.model.readout import Design, OperatedYear
from hubfront.series.prepare import prepare
from hubfront.study.loading.load import load
from hubfront.time.methods import model_time


def billed(solved, point=0):
    assert "AUDIT" not in str(solved.tables.notes)
    return solved.tables.bills.query("point == @point").groupby("item")["value"].sum().to_dict()


def by_day(load, grid, **more):
    """A year in steps of a day, with nothing to build."""
    techs = {"site": demand("load"), "grid": grid}
    solved = solve(techs, {"load": load, **more.pop("series", {})}, step="24h", **more)
    assert solved.cost == approx(sum(billed(solved).values()))
    return solved


def test_a_battery_shaves_the_peak_only_where_that_is_charged():
    """Each kW less saves 120 a year, and takes a kWh at 50. Flat is 15 kW."""
    battery = storage(**yearly(50))
    grid = market(0.1, peaks={"monthly": {"price": 10}})
    solved = solve({"site": demand("load"), "grid": grid, "battery": battery}, {"load": [10, 20]})
    assert solved.size("battery") == approx(5)
    assert billed(solved) == approx({"energy": 0.1 * 15 * 8760, "peak monthly": 12 * 10 * 15})
    assert solved.cost == approx(0.1 * 15 * 8760 + 1800 + 250)
    assert "counts this often in a year: Jan 12" in str(solved.tables.notes)


def test_ratchets_look_at_the_named_months_or_back_round_the_year():
    load = np.full(365, 10.0)
    load[350] = 100  # in December

    def kilowatts(**ratchet):
        peak = {"price": 1, "ratchet": {"share": 0.5, **ratchet}}
        return by_day(load, market(0, peaks={"p": peak})).tables.bills["value"].tolist()

    assert kilowatts(last=2) == approx([50, 50, *[10] * 9, 100])
    assert kilowatts(months=[6]) == approx([*[10] * 11, 100])
    assert kilowatts() == approx([*[50] * 11, 100])


def test_months_follow_the_studys_clock():
    """Midnight on 1 February in UTC is still January in New York."""
    load = np.ones(365)
    load[31] = 50
    grid = market(0, peaks={"p": {"price": [2, 1, *[0] * 10]}})
    assert by_day(load, grid).cost == approx(2 + 50)
    assert by_day(load, grid, time={"timezone": "America/New_York"}).cost == approx(100 + 1)


def test_tiers_fill_in_order_also_where_the_price_falls():
    """1 kW is 672 to 744 kWh a month. Taking the cheap tier first would cost 438."""
    tiers = [{"up_to": 700, "price": 0.1}, {"price": 0.05}]
    assert by_day([1] * 365, market(0, tiers=tiers)).cost == approx(0.1 * 8372 + 0.05 * 388)


@pytest.mark.parametrize(
    ("bill", "total"), [("minimum", 74 * 5 + 74.4 * 7), ("yearly_minimum", 888)]
)
def test_a_minimum_holds_by_month_or_by_year(bill, total):
    least = {bill: 74 if bill == "minimum" else 888}
    assert by_day([1] * 365, market(0.1) | {"bill": least}).cost == approx(total)


def test_charges_are_reported_though_the_cost_is_no_objective():
    grid = market(0, peaks={"p": {"price": 10}}, impacts={"ghg": 1})
    assert by_day([2] * 365, grid, objectives=["ghg"]).cost == approx(240)


@pytest.mark.parametrize(("limit", "pv"), [(None, 20), (15, 15), (4, 10)])
def test_net_metering_is_worth_keeping_to_its_size_or_else_given_up(limit, pv):
    """PV saves 876 for 100, on its own load up to 10 kW, and by netting up to 20."""
    grid = market(0.2, sell={"net_metering": {"credit": 0.999, "max": limit}})
    techs = {"site": demand(10), "grid": grid, "pv": source(availability="sun", **yearly(100))}
    solved = solve(techs, {"sun": [1, 0]})
    assert solved.size("pv") == approx(pv)
    assert billed(solved).get("sales", 0) == approx(-0.999 * 876 * (pv - 10))


def test_peaks_are_certified_on_every_step_whatever_the_time_method():
    load = [10] * 47 + [30]
    techs = {"site": demand("load"), "grid": market(0, peaks={"p": {"price": 1}})}
    days = {"method": "typical_days", "count": 1}
    assert solve(techs, {"load": load}, time=days, solve={"certify": True}).cost == approx(360)
    assert solve(techs, {"load": load}, time={"method": "resample", "hours": 2}).cost == approx(240)


def test_a_pathway_bills_each_stage_at_its_own_prices():
    grid = market(0, peaks={"p": {"price": {2030: 1, 2032: 2}}}) | {"escalation": 0.1}
    pathway = {"start": 2030, "stages": 2, "years_per_stage": 2}
    solved = solve({"site": demand(10), "grid": grid}, pathway=pathway)
    assert solved.cost == approx(120 * (1.1 + 1.1**2) + 240 * (1.1**3 + 1.1**4), rel=1e-5)
    assert solved.tables.bills.groupby("year")["value"].sum().tolist() == approx([120, 240])
    assert "AUDIT" not in str(solved.tables.notes)


def random_tariff(seed):
    rng = random.Random(seed)

    def structure(periods, price, ends, **more):
        ends = ends[: rng.randrange(len(ends) + 1)]
        return [
            [
                {"rate": rng.uniform(0.2, 1) * price, **more} | ({"max": end} if end else {})
                for end in [*ends, 0]
            ]
            for _ in range(periods)
        ]

    def schedule(periods):
        return [[rng.randrange(periods) for _ in range(6)] * 4 for _ in range(12)]

    record = {"energyratestructure": structure(3, 0.2, [9000, 14000], unit="kWh", adj=0.01)}
    record |= {
        "demandratestructure": structure(3, 9, [25, 33]),
        "fixedmonthlycharge": rng.uniform(0, 90),
    }
    record |= {
        f"{kind}week{days}schedule": schedule(3)
        for kind in ("energy", "demand")
        for days in ("day", "end")
    }
    record |= {"flatdemandstructure": structure(2, 15, [30])}
    record |= {"flatdemandmonths": [rng.randrange(2) for _ in range(12)]}
    return record | {"minmonthlycharge": rng.choice([0, 2500])}


def by_pysam(record, load):
    from PySAM import Utilityrate5

    def rows(structure, *more, first=1):
        return [
            [
                period,
                tier,
                block.get("max", 1e38),
                *more[:1],
                block["rate"] + block.get("adj", 0),
                *more[1:],
            ]
            for period, tiers in enumerate(structure, first)
            for tier, block in enumerate(tiers, 1)
        ]

    model = Utilityrate5.new()
    flat = [record["flatdemandstructure"][n] for n in record["flatdemandmonths"]]
    rates = {
        "ur_ec_tou_mat": rows(record["energyratestructure"], 0, 0),
        "ur_dc_tou_mat": rows(record["demandratestructure"]),
        "ur_dc_flat_mat": rows(flat, first=0),
        "ur_monthly_fixed_charge": record["fixedmonthlycharge"],
        "ur_monthly_min_charge": record["minmonthlycharge"],
        "ur_dc_enable": 1,
        "ur_metering_option": 0,
        "rate_escalation": [0],
    }
    for kind, short in (("energy", "ec"), ("demand", "dc")):
        for days in ("weekday", "weekend"):
            rates[f"ur_{short}_sched_{days}"] = (
                np.array(record[f"{kind}{days}schedule"]) + 1
            ).tolist()
    model.assign(
        {
            "Lifetime": {
                "analysis_period": 1,
                "inflation_rate": 0,
                "system_use_lifetime_output": 0,
            },
            "SystemOutput": {"gen": [0] * 8760, "degradation": [0]},
            "Load": {"load": load.tolist()},
            "ElectricityRates": rates,
        }
    )
    model.execute()
    return list(model.Outputs.year1_monthly_utility_bill_w_sys)


def with_tariff(folder, record, **sections):
    """PySAM's year starts on a Monday, as 2018 does."""
    (folder / "tariff.json").write_text(record if isinstance(record, str) else json.dumps(record))
    grid = {"kind": "market", "carrier": "electricity", "tariff": {"file": "tariff.json"}}
    study = {"time": {"year": 2018}, "technologies": {"site": demand(1), "grid": grid}} | sections
    (folder / "study.yaml").write_text(json.dumps(study, indent=1))
    return load(folder / "study.yaml")


@pytest.mark.parametrize("seed", range(12))
def test_random_tariffs_give_pysams_bills(seed, tmp_path):
    record, rng = random_tariff(seed), np.random.default_rng(seed)
    power = rng.uniform(0, 25, 8760) * np.repeat(rng.uniform(0.5, 1.8, 12), 730)
    study = with_tariff(tmp_path, record).base
    table = prepare(study).assign(load=power)
    site = study.technologies["site"].model_copy(update={"profile": "load"})
    study = study.model_copy(update={"technologies": study.technologies | {"site": site}})
    time = model_time(table, list(table), study.time, {})
    design = Design(time, {}, {("grid", "buy"): power}, {}, {}, pd.DataFrame())
    ours = bills([OperatedYear(None, study, design)]).groupby("month")["value"].sum()
    assert ours.tolist() == approx(by_pysam(record, power), rel=1e-9)


def test_the_optimised_cost_of_a_random_tariff_is_pysams_too(tmp_path):
    record, values = random_tariff(5), [5.0 + 2 * hour for hour in range(24)]
    grid = {"kind": "market", "carrier": "electricity", "tariff": {"file": "tariff.json"}}
    study = {"time": {"year": 2018}, "series": {"load": {"kind": "daily", "values": values}}}
    study |= {"technologies": {"site": demand("load"), "grid": grid}, "solve": {"gap": 0}}
    tables = run_data(study, tmp_path, tariff_json=json.dumps(record)).tables
    assert tables.front["cost"][0] == approx(sum(by_pysam(record, np.tile(values, 365))))
    assert "AUDIT" not in str(tables.notes)


FLAT = {"energyratestructure": [[{"rate": 0.1}]], "flatdemandstructure": [[{"rate": 10}]]}


def test_a_tariff_is_converted_named_where_it_is_not_modelled_and_scaled_in_scenarios(tmp_path):
    record = {"items": [FLAT | {"demandreactivepowercharge": 2, "utility": "Ours"}]}
    scenarios = {"dear": {"technologies.*.buy.peaks.*.price": {"scale": 2}}}
    file = with_tariff(tmp_path, record, units={"power": "MW"}, scenarios=scenarios)
    base, dear = (study.technologies["grid"].buy for study in file.scenarios.values())
    assert (base.price, base.peaks["monthly"].price, dear.peaks["monthly"].price) == (100, 1e4, 2e4)
    (warning,) = file.warnings()
    assert "has demandreactivepowercharge, which" in warning and "grid.tariff" in warning


@pytest.mark.parametrize(
    ("record", "words"),
    [
        ("{", "is not JSON"),
        ([FLAT, FLAT], "one tariff"),
        ({"name": "empty"}, "charges nothing"),
        (
            {"energyratestructure": [[{"rate": "cheap"}]]},
            'energyratestructure[0][0].rate is "cheap"',
        ),
        ({"energyratestructure": [[{"rate": 1}, {"rate": 2}]]}, "needs a max"),
        ({"energyratestructure": [[{"rate": 1}]] * 2}, "energyweekdayschedule must have 12 × 24"),
        (FLAT | {"flatdemandmonths": [1] * 12}, "names a period other than 0 to 0"),
        (FLAT | {"mincharge": 1, "minchargeunits": "$/week"}, "minchargeunits is $/week"),
    ],
)
def test_a_bad_tariff_file_is_refused_with_its_place(record, words, tmp_path):
    with pytest.raises(InputError, match=r"study.yaml:\d+: technologies.grid.tariff") as caught:
        with_tariff(tmp_path, record)
    assert words in str(caught.value)


@pytest.mark.parametrize(
    ("buy", "words"),
    [
        ({"tiers": [{"price": 1}, {"price": 2}]}, "needs an up_to"),
        ({"tiers": [{"price": 1, "up_to": 5}]}, "no price for what is beyond"),
        ({"tiers": [{"price": 1, "up_to": 5}, {"price": 1, "up_to": 3}, {"price": 1}]}, "is below"),
        ({"peaks": {"p": {"price": [1, 2]}}}, "each of 12 months"),
        ({"peaks": {"p": {"price": -1}}}, "at least 0"),
        ({"peaks": {"p": {}}}, "charges nothing"),
        ({"peaks": {"p": {"price": 1, "per": "year", "ratchet": {"share": 1}}}}, "no months"),
        ({"peaks": {"p": {"price": 1, "when": "noon"}}}, "a name under series"),
    ],
)
def test_a_bad_tariff_in_the_study_is_refused(buy, words):
    with pytest.raises(ValueError, match=words):
        study_of({"site": demand(1), "grid": market(0, **buy)})


def test_a_schedule_goes_by_the_local_clock_and_by_holidays(tmp_path):
    periods = [{"value": 3, "days": "weekends"}, {"value": 2, "hours": [22, 6.5], "months": [7]}]
    schedule = {"kind": "schedule", "periods": periods, "otherwise": 1, "holidays": "US"}
    time = {"year": 2018, "timezone": "America/Denver"}
    study = with_tariff(tmp_path, FLAT, series={"price": schedule}, time=time).base
    price = prepare(study)["price"].tz_convert("America/Denver")
    stamps = ["07-02 21:00", "07-02 22:00", "07-03 06:00", "07-04 12:00", "08-01 23:00"]
    assert [price[f"2018-{stamp}"] for stamp in stamps] == [1, 2, 1.5, 3, 1]
