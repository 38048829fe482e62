"""The 72 figures that REopt's authors published, from study files alone.

The slowest cases run with HUBFRONT_LONG=1. The other test files cover their rules on own data.
"""

import pandas as pd
from product import run_data
from pytest import approx
from running import long

from hubfront.study.schema.economics import annuity

EXACT = {"gap": 0, "method": "direct"}


class Case:
    def __init__(self, reference, name, folder):
        self.data, self.folder, self.found = reference / "reopt" / name, folder, {}
        table = pd.read_csv(reference / "reopt/expected.csv")
        self.expected = table[table["case"] == name]

    def column(self, name, file="hourly.csv"):
        return {"file": self.data / file, "column": name, "unit": 1}

    def run(self, load, grid, label="", economics=None, series=None, techs=None, **more):
        study = {
            "units": {"currency": "USD"},
            "economics": economics or {},
            "series": ({"load": load} if isinstance(load, dict) else {}) | (series or {}),
            "technologies": {
                "site": demand("load" if isinstance(load, dict) else load),
                "grid": {"kind": "market", "carrier": "electricity", **grid},
                **(techs or {}),
            },
            "solve": EXACT,
        }
        answer = run_data(study | more, self.folder / (label or "case"))
        assert answer.verdict == "solved", answer.message
        assert "AUDIT" not in str(answer.tables.notes), answer.tables.notes
        ours = figures(answer.tables)
        self.found |= {f"{label}.{key}".lstrip("."): value for key, value in ours.items()}
        return answer.tables

    def check(self):
        assert len(self.expected)
        for row in self.expected.itertuples():
            assert self.found[row.quantity] == approx(row.value, abs=row.tolerance), row.quantity

    def check_cash_flows(self, tables, within):
        published = pd.read_csv(self.data / "cashflows.csv")
        flows = tables.cashflows.pivot_table("value", "year", "item", "sum").fillna(0)
        summed = flows.drop(columns="baseline").sum(axis=1)
        assert summed.tolist() == approx(published["optimal"].tolist(), abs=within)
        assert (-flows["baseline"]).tolist() == approx(
            published["business_as_usual"].tolist(), abs=1
        )


def demand(profile):
    return {"kind": "demand", "carrier": "electricity", "profile": profile}


def figures(tables):
    sizes, finance = tables.sizes.set_index("technology")["size"], tables.finance.iloc[0]
    found = finance.to_dict() | {"lcc": finance["life_cycle_cost"]}
    found["lcc_bau"] = finance["life_cycle_cost"] + finance["npv"]
    found |= {f"{name}_kw": sizes.get(name) for name in ("pv", "wind")}
    found |= {"battery_kw": sizes.get("battery.power"), "battery_kwh": sizes.get("battery")}
    flows = tables.flows.query("technology == 'grid'").set_index("flow")["value"]
    found |= {"bought_kwh": flows.get("buy", 0), "sold_kwh": flows.get("sell", 0)}
    for point, suffix in ((0, ""), ("today", "_bau")) if tables.bills is not None else ():
        bill = tables.bills[tables.bills["point"] == point].groupby("item")["value"].sum()
        found[f"energy_cost{suffix}"] = bill.get("energy", 0)
        found[f"demand_cost{suffix}"] = bill.filter(like="peak").sum()
        found[f"export_credit{suffix}"] = -bill.get("sales", 0)
    return found | {"coincident_cost": found.get("demand_cost")}


def money(years, rate, tax):
    economics = {"project_years": years, "discount_rate": rate, "tax_rate": tax}
    return economics | {"om_escalation": 0.025, "levelise": True}


def cost(invest, upkeep=0, credit=0.3, bonus=0.4, schedule="macrs_5", **more):
    depreciation = {"schedule": schedule, "bonus": bonus, "less_credit": 0.5}
    costs = {"invest": invest, "fixed_om": upkeep / invest, "tax_credit": credit}
    return {"cost": costs | {"depreciation": depreciation} | more, "lifetime": 25}


def source(availability, **more):
    return {"kind": "source", "carrier": "electricity", "availability": availability, **more}


def battery(energy, power, **rules):
    def priced(invest, again, **more):
        return cost(invest, replacement=again / invest, replace_in=[10], **rules, **more)

    each = dict.fromkeys(("charge_efficiency", "discharge_efficiency"), 0.947924)
    battery = {"kind": "storage", "carrier": "electricity", "min_level": 0.2, **each}
    return battery | priced(*energy) | {"power": priced(*power[:2], rebate=power[2])}


def designed(case, economics, grid, techs, label="", **more):
    series = {name: case.column(name) for name in techs if name != "battery"}
    more |= {"references": {} if label else {"today": {}}}
    return case.run(case.column("load_kw"), grid, label, economics, series, techs, **more)


def tariff(case, name="tariff.json", **more):
    return {"tariff": {"file": case.data / name}, **more}


@long
def test_solar_and_storage(reference, tmp_path):
    case = Case(reference, "solar-and-storage", tmp_path)
    pv = source("pv", size={"max": 216.6667}, degradation=0.005, **cost(2000, 16, rebate=350))
    techs = {"pv": pv, "battery": battery((500, 230), (1000, 460, 100), credit=0)}
    tables = designed(case, money(20, 0.081, 0.4), tariff(case, escalation=0.026), techs)
    case.check()
    case.check_cash_flows(tables, 10)


@long
def test_wind_battery_hospital(reference, tmp_path):
    case = Case(reference, "wind-battery-hospital", tmp_path)
    wind = source("wind", size={"max": 1500}, **cost(3137, 36, bonus=0.6))
    store = battery((455, 318), (910, 715, 0), bonus=0.6, schedule="macrs_7")
    grid = {"buy": {"price": 0.12, "peaks": {"monthly": {"price": 15}}}, "escalation": 0.026}
    designed(case, money(25, 0.08, 0.28), grid, {"wind": wind, "battery": store})
    case.check()


def test_pv_tou_demand(reference, tmp_path):
    case = Case(reference, "pv-tou-demand", tmp_path)
    pv = source("pv", degradation=0.005, **cost(1592, 17, bonus=0.8))
    tables = designed(case, money(20, 0.0564, 0.4), tariff(case, escalation=0.026), {"pv": pv})
    case.check()
    case.check_cash_flows(tables, 15)  # REopt rounds a price, which builds 6 W more


@long
def test_pv_net_metering(reference, tmp_path):
    case = Case(reference, "pv-net-metering", tmp_path)
    pv = source("pv", degradation=0.005, **cost(1790, 18, bonus=0.6))
    sell = {"net_metering": {"credit": 0.999, "sizes": ["pv"], "max": 1000}}
    designed(case, money(20, 0.08, 0.28), tariff(case, escalation=0.026, sell=sell), {"pv": pv})
    case.check()


@long
def test_net_metering_limit(reference, tmp_path):
    case, economics = Case(reference, "net-metering-limit", tmp_path), money(25, 0.0624, 0.26)
    pv = source("pv", size={"max": 1e5}, degradation=0.005, **cost(2685, 25))
    sell = {"net_metering": {"credit": 0.999, "sizes": ["pv"], "max": 30}}
    grid = {"buy": {"price": 0.2106}, "sell": sell, "escalation": 0.02}
    designed(case, economics, grid, {"pv": pv})
    limits = {"large": {"sizes": ["pv"], "min": 50}, "own": {"flows": ["pv"], "min": 0.35 * 87_600}}
    designed(case, economics, grid, {"pv": pv}, "oversized", limits=limits)
    case.check()


def test_tiers(reference, tmp_path):
    case = Case(reference, "tiers", tmp_path)
    for name, load in (("rising-energy", "apartment_kw"), ("rising-demand", "flat_1gwh_kw")):
        case.run(case.column(load), tariff(case, f"{name}.json"), name)
    grid = tariff(case, "falling.json", escalation=0.0166)
    case.run(case.column("flat_100_kw"), grid, "falling", money(25, 0.0624, 0.26))
    case.check()


@long
def test_bill_rules(reference, tmp_path):
    case = Case(reference, "bill-rules", tmp_path)

    def of(year, name):
        return case.column(name, f"hourly-{year}.csv")

    def buy(price, **peaks):
        return {"buy": {"price": price, "peaks": peaks}}

    case.run(of(2017, "flat_10mwh_kw"), buy(0.1, monthly={"price": 10}), "monthly")
    windows = {name: of(2017, f"window_{name}") for name in "ab"}
    peaks = {name: {"per": "year", "when": name, "price": p} for name, p in (("a", 10), ("b", 5))}
    case.run(of(2017, "flat_1_kw"), buy(1, **peaks), "coincident", series=windows)
    case.run(of(2022, "one_peak_kw"), tariff(case, "ratchet.json"), "ratchet-year")
    prices = [10, 10, 20, 50, 20, 10, 20, 20, 20, 20, 20, 5]
    for label, back in (("months", {"months": [1, 4, 12]}), ("range", {"last": 6})):
        peak = {"price": prices, "ratchet": {"share": 0.75, **back}}
        case.run(of(2022, "four_peaks_kw"), buy(0.01, monthly=peak), f"ratchet-{label}")
    for year in (2023, 2024):
        for label, load in (("march", "march_kw"), ("month-end", "month_end_kw")):
            case.run(of(year, load), tariff(case, "calendar.json"), f"{label}-{year}")
    case.check()


def test_outages(reference, tmp_path):
    case, economics = Case(reference, "outages", tmp_path), money(25, 0.0564, 0.26)
    grid = {"buy": {}, "escalation": 0.019}
    storm = {"of": ["grid"], "critical": {"site": 0.1}, "starts": [8758], "lost_load": 1}
    for label, hours in (("one", {1: 1}), ("lost-load", {1: 0.5, 5: 0.5})):
        tables = case.run(100, grid, label, economics, outages={"storm": storm | {"hours": hours}})
        lost = tables.costs.query("item == 'lost_load'")["value"].item() / annuity(0.0564, 25)
        case.found[
            "lost-load." + ("outage_cost_1h" if label == "one" else "expected_outage_cost")
        ] = lost
    case.found["lost-load.lost_kwh"] = tables.outages.eval("lost * starts").sum()

    genset = {"kind": "converter", "inputs": {"diesel": 1}, "outputs": {"electricity": 0.3233}}
    fuel = {"kind": "market", "carrier": "diesel", "buy": {"price": 3 / 40.7}}
    techs = {
        "fuel": fuel,
        "genset": genset | {"cost": {"invest": 500, "fixed_om": 0.02}, "lifetime": 25},
    }
    storm = {"of": "grid", "starts": [*range(1, 13)], "hours": {169: 1}, "survive_hours": 168}
    storm |= {"lost_load": 0.001, "stocks": {"fuel": 660 * 40.7}}
    tables = case.run(1, grid, "must-survive", economics, techs=techs, outages={"storm": storm})
    case.found["must-survive.lost_kwh"] = tables.outages.eval("lost * starts").sum()

    store = {"kind": "storage", "carrier": "electricity", "charge_efficiency": 0.829}
    techs = {
        "pv": source("pv", size=408.129),
        "battery": store | {"size": 616.119, "power": {"size": 101.605}},
    }
    line = {"slope": 1 / 0.0648, "when_on": -0.0067 / 0.0648}  # in gallons
    genset |= {"size": 200, "part_load": {"lines": [line]}, "full_load_hours": {"max": 0}}
    series = {"pv": case.column("pv"), "stored": case.column("stored_kwh")}
    published = pd.read_csv(case.data / "survival.csv")
    for label, more in (
        ("without-generator", {}),
        ("with-generator", {"fuel": fuel, "genset": genset}),
    ):
        storm = {
            "of": "grid",
            "start_levels": {"battery": "stored"},
            "stocks": {"fuel": 200} if more else {},
        }
        load = case.column("critical_load_kw")
        ours = case.run(
            load, {"buy": {}}, label, None, series, techs | more, outages={"storm": storm}
        )
        share = ours.survival["share"]
        hours = {"min": (share == 1).sum(), "max": len(share), "mean": share.sum()}
        case.found |= {f"{label}.hours_{key}": value for key, value in hours.items()}
        assert share.tolist() == approx(
            published[label.replace("-", "_")].dropna().tolist(), abs=5e-4
        )
    case.check()
