"""Finke and Bertsch (2022): section 5.1. What needs only three points is checked on every hour."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from benchmarks.papers.checks import Cause, Check, over, under
from benchmarks.papers.page import Shown
from benchmarks.papers.results import Results, steps

RUNS = {"europe_full": ("base",), "europe": ()}
FIGURES = {
    "3": Shown("europe", ["base-abatement"], "The front and its marginal cost of abatement."),
    "4": Shown("europe", ["base-supply"], "Generation along the front."),
    "5": Shown("europe", ["base-storage"], "What the stores give back along the front."),
    "6": Shown("europe", ["fronts_paper"], "The fronts of the five scenarios."),
}
CAUSES = [
    Cause(
        "Our wind is the output of the fleet of 2016, which yields far less than new turbines. With"
        " 40 % more onshore yield, the extra cost is met, and the marginal cost comes much closer.",
        (
            "Marginal cost at 90 % abatement",
            "Extra cost at 90 % abatement",
            "Cost of 90 % abatement",
            "Cost of all abatement",
            "Quick form: marginal cost at 90 % abatement",
            "Quick form: extra cost at 90 % abatement",
            "With 40 % more onshore yield: marginal cost at 90 % abatement",
        ),
        tested=True,
    ),
    Cause(
        "The paper lists neither its existing plants nor its discount rate. Our substitutes decide"
        " the cheapest design, and which fuel gives way first.",
        (
            "Least cost",
            "Emissions of the cheapest design",
            "Renewables without emissions",
            "Quick form: cheapest step of abatement",
            "Quick form: most ÷ least coal within 5 % of the least cost",
            "Quick form: most ÷ least offshore wind within 5 % of the least cost",
            "Quick form: least share of coal above 50 % of the emissions",
            "Quick form: emissions at the local peak of gas",
            "Quick form: emissions at the local trough of gas",
            "Quick form: nuclear exit, extra cost of the cheapest design",
            "Quick form: coal exit, emissions of the cheapest design",
        ),
    ),
    Cause(
        "Our cheapest design already has a third of its power from PV, and batteries with it. So"
        " what is added later is mostly wind, and the clean end stores, and loses, more.",
        (
            "More generation without emissions",
            "PV's part of added PV and wind",
            "New stores' output ÷ pumped hydro's, at most",
            "Quick form: emissions at which new stores begin",
            "Quick form: renewables at 60 % of the emissions",
            "Quick form: batteries' output at 38 % ÷ at 56 % of the emissions",
        ),
    ),
]

_NEW_STORES, _WIND = ["battery", "hydrogen"], ["onshore", "offshore"]
_RENEWABLE = ["pv", *_WIND, "river", "reservoir", "biomass", "geothermal"]
_PLANTS = [*_RENEWABLE, "ccgt", "ocgt", "coal", "lignite", "oil", "nuclear"]
# A new store is in use once it gives this share of what pumped hydro does.
_IN_USE = 0.01


def checks(results: Mapping[str, Results]) -> Iterator[Check]:
    yield from _hourly_front(results["europe_full"])
    yield from _hourly_supply(_along(results["europe_full"]))
    yield from _reduced_front(results["europe"])
    yield from _fossil_fuels(_along(results["europe"]))
    yield from _stores(_along(results["europe"]))
    yield from _scenarios(results["europe"])
    yield from _wind(results["europe"])


def _along(results: Results) -> pd.DataFrame:
    """TWh by kind, and the cost, by per cent of the highest emissions. The cheapest comes first."""
    front = results.totals()
    kinds = results.supply().T.groupby(lambda name: name.partition("_")[0]).sum().T / 1e6
    table = kinds.reindex(columns=[*_PLANTS, *_NEW_STORES, "pumped"], fill_value=0)
    table = table.assign(all=table[_PLANTS].sum(axis=1), cost=front["cost"])
    return table.set_axis(100 * front["ghg"] / front["ghg"].max())


def _share(table: pd.DataFrame, kinds: list[str]) -> pd.Series:
    return 100 * table[kinds].sum(axis=1) / table["all"]


def _cost_at(front: pd.DataFrame, ghg: pd.Series | float) -> np.ndarray:
    return np.interp(ghg, front["ghg"][::-1], front["cost"][::-1])


def _hourly_front(results: Results) -> Iterator[Check]:
    front = results.totals()
    (cheapest, capped, cleanest), point = front["cost"], front.index[1]
    dual = results.table("tradeoffs").set_index("point")["dual"][point]
    claim = "Nine tenths of the emissions go for less than 100 €/t"
    yield Check("Marginal cost at 90 % abatement", under(100), dual, "€/t", headline=claim)
    claim, extra = "They go for about a fifth more cost", 100 * (capped / cheapest - 1)
    yield Check("Extra cost at 90 % abatement", 20, extra, "%", headline=claim)
    yield Check("Least cost", 110, cheapest / 1e9, "billion €")
    yield Check("Cost without emissions", 160, cleanest / 1e9, "billion €")
    yield Check("Cost of 90 % abatement", 0.2 * 110, (capped - cheapest) / 1e9, "billion €")
    yield Check("Cost of all abatement", 160 - 110, (cleanest - cheapest) / 1e9, "billion €")
    yield Check("Emissions of the cheapest design", 520, front["ghg"].max() / 1e6, "Mt")


def _hourly_supply(table: pd.DataFrame) -> Iterator[Check]:
    first, last = table.iloc[0], table.iloc[-1]
    yield Check("Generation of the cheapest design", 2700, first["all"], "TWh", derived=True)
    growth = 100 * (last["all"] / first["all"] - 1)
    yield Check("More generation without emissions", 7.4, growth, "%", within=3)  # 2900 ÷ 2700
    yield Check("Renewables without emissions", 75, _share(table, _RENEWABLE).iloc[-1], "%")
    gained = (last - first)[["pv", *_WIND]]
    yield Check("PV's part of added PV and wind", over(50), 100 * gained["pv"] / gained.sum(), "%")
    ratio = table[_NEW_STORES].sum(axis=1) / table["pumped"]
    yield Check("New stores' output ÷ pumped hydro's, at most", 1.5, ratio.max())
    used = last["hydrogen"] > _IN_USE * last["pumped"]
    ratio = last["hydrogen"] / last["battery"] if used else math.nan
    yield Check("Hydrogen's output ÷ batteries', without emissions", under(1), ratio)


def _reduced_front(results: Results) -> Iterator[Check]:
    table, rates = _along(results), steps(results.totals(), "ghg")
    yield Check("Quick form: cheapest step of abatement", 4, rates.min(), "€/t")
    yield Check("Quick form: dearest step of abatement", 2000, rates.max(), "€/t")
    near = table[table["cost"] <= 1.05 * table["cost"].min()]
    for name, kinds in (("coal", ["coal", "lignite"]), ("offshore wind", ["offshore"])):
        summed = near[kinds].sum(axis=1)
        yield Check(
            f"Quick form: most ÷ least {name} within 5 % of the least cost", 2, _spread(summed)
        )


def _spread(values: pd.Series) -> float:
    return values.max() / values.min() if values.min() > 1e-3 * values.max() else math.nan


def _fossil_fuels(table: pd.DataFrame) -> Iterator[Check]:
    coal, gas = _share(table, ["coal", "lignite"]), table["ccgt"] + table["ocgt"]
    what = "Quick form: least share of coal above 50 % of the emissions"
    yield Check(what, over(10), coal[coal.index > 50].min(), "%", within=1)
    what = "Quick form: most coal below 15 % of the emissions"
    yield Check(what, under(1), coal[coal.index < 15].max(), "%", within=0.1)
    for name, paper, signed in (("peak", 15, gas), ("trough", 40, -gas)):
        turns = signed[(signed > signed.shift(1)) & (signed > signed.shift(-1))]
        where = turns.idxmax() if len(turns) else math.nan
        yield Check(f"Quick form: emissions at the local {name} of gas", paper, where, "%")


def _stores(table: pd.DataFrame) -> Iterator[Check]:
    in_use = table[table[_NEW_STORES].sum(axis=1) > _IN_USE * table["pumped"]]
    yield Check("Quick form: emissions at which new stores begin", 60, in_use.index.max(), "%")
    rising = table[::-1]
    share = np.interp(60, rising.index, _share(rising, _RENEWABLE))
    yield Check("Quick form: renewables at 60 % of the emissions", (45, 50), share, "%")
    batteries = pd.Series(np.interp([38, 56], rising.index, rising["battery"]))
    what = "Quick form: batteries' output at 38 % ÷ at 56 % of the emissions"
    yield Check(what, 5, _spread(batteries))


def _scenarios(results: Results) -> Iterator[Check]:
    base = results.totals()

    def excess(scenario: str) -> pd.Series:
        """Per cent over the base at the same emissions, by Mt."""
        totals = results.totals(scenario)
        return (100 * (totals["cost"] / _cost_at(base, totals["ghg"]) - 1)).set_axis(
            totals["ghg"] / 1e6
        )

    nuclear, dear, cheap = map(excess, ("nuclear_exit", "dear_storage", "cheap_storage"))
    for what, paper, ours in (
        ("nuclear exit, extra cost of the cheapest design", 5, nuclear.iloc[0]),
        ("nuclear exit, extra cost without emissions", 10, nuclear.iloc[-1]),
        ("dear storage, extra cost without emissions", 5, dear.iloc[-1]),
        ("cheap storage, extra cost without emissions", -5, cheap.iloc[-1]),
    ):
        yield Check(f"Quick form: {what}", paper, ours, "%", within=1.5)
    apart = pd.concat([dear, cheap]).abs()
    what = "Quick form: effect of storage costs above 300 Mt"
    yield Check(what, 0, apart[apart.index > 300].max(), "%", within=0.2)
    most = results.totals("coal_exit")["ghg"].max() / 1e6
    yield Check("Quick form: coal exit, emissions of the cheapest design", 110, most, "Mt")


def _wind(results: Results) -> Iterator[Check]:
    for scenario, name in (("base", "Quick form"), ("newer_wind", "With 40 % more onshore yield")):
        front = results.totals(scenario)
        point = (front["ghg"] / front["ghg"].max() - 0.1).abs().idxmin()
        dual = results.table("tradeoffs", scenario).set_index("point")["dual"][point]
        extra = 100 * (front["cost"][point] / front["cost"].min() - 1)
        yield Check(f"{name}: marginal cost at 90 % abatement", under(100), dual, "€/t")
        yield Check(f"{name}: extra cost at 90 % abatement", 20, extra, "%")
