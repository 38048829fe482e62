"""Gabrielli et al. (2018): sections 3.1 and 3.2."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.papers.checks import Cause, Check, over, under
from benchmarks.papers.page import Shown
from benchmarks.papers.results import Results

RUNS = {"district": [], "district_full": ["base"]}
FIGURES = {
    "4": Shown("district", ["simple-sheet"], "The simple system, as designed on the full year."),
    "5": Shown("district", ["time_sizes"], "Its sizes by M0, M1 and M2."),
    "6": Shown("district", ["time_levels"], "Its hydrogen tank, by each method with 48 days."),
    "7": Shown("district", ["time_costs"], "What each method's design costs on the full year."),
    "8": Shown("district", ["time_seconds"], "The time that each method takes."),
    "9": Shown("district_full", ["base-sheet_Cleanest"], "The district's cleanest design."),
    "10": Shown("district_full", ["base-front", "capital"], "The front, and its kinds of cost."),
    "11": Shown("district", ["fronts_roof"], "Fronts for three roofs."),
    "12": Shown("district", ["sizes_roof"], "Sizes and imports along them."),
    "13": Shown("district", ["base-stored", "roof_12000-stored"], "Stored energy, for two roofs."),
    "14": Shown("district", ["storage_demand"], "Three ratios of peak heat to peak electricity."),
    "15": Shown("district", ["storage_battery"], "Three prices of the battery."),
    "16": Shown("district", ["battery_50-round_trip"], "The stores, with batteries at half price."),
}
CAUSES = [
    Cause(
        "The paper gives no lifetimes. With 20 years the half-way design saves more than the "
        "paper's, and with 10 years less, so the paper's lies between them.",
        tuple(
            f"{start}: cost saved"
            for start in ("Half-way", "Quick form, half-way", "Lifetimes of 10 years, half-way")
        ),
        tested=True,
    ),
    Cause(
        "The simple system's design turns on the longest spell of heat above the boiler's 1 MW, "
        "and our standard profile has other spells than the paper's building model. Ours are "
        "short, so the tank is small and swings by the week, which typical days render worse. "
        "M2's error still falls with every count of days.",
        (
            "M2 beyond 24 days: excess cost, at worst",
            "M0: excess cost, on average",
            "Full year: the tank's level, summed over the hours",
            "M0: that sum ÷ the full year's",
            *(
                f"{method} beyond 24 days: {size} ÷ the full year's, at worst"
                for method in ("M1", "M2")
                for size in ("hydrogen tank", "electrolyser")
            ),
        ),
    ),
    Cause(
        "Over the assumed 20 years, PV pays even in the cheapest design. It then fills the roof "
        "all along the front, and leaves none to solar heat.",
        ("Simple system: PV", "Solar thermal comes in after this share of the way"),
    ),
    Cause(
        "The designs up to there keep a boiler for the coldest hours, whose gas is a trace beside "
        "the power bought. That is within their gaps, and would not show in the paper's figure.",
        ("Gas is bought up to this share of the way",),
    ),
    Cause(
        "That design has a wide gap, so its small electrolyser is the search's choice and no "
        "proven one. The next design has a battery.",
        ("Battery or power-to-gas comes in at",),
    ),
    Cause(
        "The cleanest designs are flat in emissions, so a small store there is worth little either "
        "way. Our substitute series also decide how much summer power is left for hydrogen.",
        (
            "Cleanest design, peak ratio 2.5: hydrogen tank",
            "Power-to-gas at half price ÷ at full price, over the front: tank",
        ),
    ),
]

_METHODS = "M2 comes within 1 % of the full year's cost, and M0 does not"
_HALF_WAY = "The half-way design beats the conventional system in cost and CO₂"
_DAYS, _MANY = (3, 12, 24, 48, 72), (48, 72)
_GAS_FIRED, _STORES = ["gas_turbine", "gas_sofc", "gas_pemfc"], ["battery", "hydrogen_tank"]
# Below these, in kW, kWh or m², a size is a solver's noise.
_BUILT = 5


def checks(results: Mapping[str, Results]) -> Iterator[Check]:
    quick, full = results["district"], results["district_full"]
    yield from _methods(quick)
    for form in (_half_way, _along_the_front):
        if (full.folder / "base/front.csv").exists():
            yield from form(full)
        else:
            yield from (replace(check, ours=math.nan) for check in form(quick))
    for scenario, name in (("base", "Quick form"), ("ten_years", "Lifetimes of 10 years")):
        for check in _half_way(quick, scenario):
            if not check.derived:
                yield replace(check, what=f"{name}, {check.what.lower()}", headline="")
    yield from _sensitivities(quick)


def _methods(results: Results) -> Iterator[Check]:
    full, sizes = results.totals("simple")["cost"].item(), results.sizes("simple").iloc[0]
    excess = {m: 100 * (_by_days(results, m, "cost") / full - 1) for m in ("m0", "m2")}
    worst, mean = excess["m2"][list(_MANY)].max(skipna=False), excess["m0"].mean()
    yield Check("M2 beyond 24 days: excess cost, at worst", under(1), worst, "%", 0.1, _METHODS)
    yield Check("M0: excess cost, on average", 9, mean, "%", 0.9, _METHODS)
    for method in ("m1", "m2"):
        for size in ("hydrogen_tank", "electrolyser"):
            ratios = _by_days(results, method, size)[list(_MANY)].to_numpy() / sizes[size]
            what = f"{method.upper()} beyond 24 days: {size.replace('_', ' ')} ÷ the full year's"
            yield Check(f"{what}, at worst", 1, ratios[abs(ratios - 1).argmax()])
    served = _by_days(results, "m2", "cost").loc[6:].count()
    yield Check("M2 from 12 to 72 days: designs that serve the year, of 4", 4, served, within=0)
    seconds = [_by_days(results, method, "seconds")[48] for method in ("m1", "m2")]
    yield Check("M1's time ÷ M2's, with 48 days", under(1), _ratio(*seconds), within=0)

    levels = pd.read_csv(results.folder / "figures/time_levels.csv")
    held = levels.groupby("scenario")["level"].mean() * 8760 / 1e6
    yield Check("Full year: the tank's level, summed over the hours", 395, held["Full year"], "GWh")
    for method, printed in (("M0", 2.7), ("M1", 419), ("M2", 386)):
        ours = held.get(method, math.nan) / held["Full year"]
        yield Check(f"{method}: that sum ÷ the full year's", round(printed / 395, 3), ours)
    yield Check("Simple system: boiler", 1000, sizes["boiler"], "kW")
    yield Check("Simple system: PV", 0, sizes["pv"], "m²", _BUILT)
    yield Check("Simple system: battery", 0, sizes["battery"], "kWh", _BUILT)


def _by_days(results: Results, method: str, quantity: str) -> pd.Series:
    """Of the reduced model's design. NaN where there is none, and a cost where it falls short."""
    values = pd.Series(math.nan, _DAYS)
    for days in _DAYS:
        if (results.folder / f"{method}_{days}/reduced.csv").exists():
            outcome = results.table("reduced", f"{method}_{days}").iloc[0]
            sizes = results.table("reduced_sizes", f"{method}_{days}").set_index("technology")
            measures = {
                "cost": outcome["operated"],
                "seconds": outcome["seconds"],
                **sizes["reduced"],
            }
            values[days] = measures[quantity]
    return values


def _way(results: Results, scenario: str = "base") -> pd.Series:
    """Each point's per cent of the way from the cheapest design's CO₂ to the least."""
    ghg = results.totals(scenario)["ghg"]
    return 100 * (ghg.max() - ghg) / np.ptp(ghg)


def _half_way(results: Results, scenario: str = "base") -> Iterator[Check]:
    design = results.totals(scenario).loc[(_way(results, scenario) - 50).abs().idxmin()]
    today = results.table("references", scenario).set_index("objective")["value"]
    saved = 100 * (1 - design / today)
    yield Check("Half-way: emissions", 340, design["ghg"] / 1e3, "t/a", headline=_HALF_WAY)
    yield Check("Half-way: cost saved", 22, saved["cost"], "%", headline=_HALF_WAY)
    yield Check("Half-way: emissions saved", 73, saved["ghg"], "%", headline=_HALF_WAY)
    yield Check("Conventional system: emissions", 1259, today["ghg"] / 1e3, "t/a", derived=True)


def _along_the_front(results: Results) -> Iterator[Check]:
    sizes, supply, way = results.sizes(), results.supply(), _way(results)
    built, tonnes = sizes > _BUILT, results.totals()["ghg"] / 1e3
    flows = results.table("flows").query("point == 0 and technology == 'heat_pump'")
    pump = flows.set_index("carrier")["value"]
    cop = pump["heat"] / pump["electricity"]
    yield Check("Cheapest design: the heat pump's yearly COP", 3.5, cop, derived=True)
    yield Check("Gas turbine or gas fuel cell", 0, sizes[_GAS_FIRED].max(axis=None), "kW", _BUILT)
    always = 100 * built[["heat_pump", "heat_store"]].all(axis=1).mean()
    yield Check("Designs with a heat pump and a hot water store", 100, always, "%")
    burning = supply["gas"] > 1e-3 * supply["grid"]
    yield Check("Gas is bought up to this share of the way", (10, 20), way[burning].max(), "%")
    for size, name, paper in (
        ("solar_heat", "Solar thermal", 80),
        ("electrolyser", "Power-to-gas", (80, 90)),
    ):
        last = way[~built[size]].max() if built[size].any() else math.nan
        yield Check(f"{name} comes in after this share of the way", paper, last, "%")
    first = tonnes[built[_STORES].any(axis=1)].max()
    yield Check("Battery or power-to-gas comes in at", 280, first, "t/a")
    taken = supply.reindex(columns=["grid", "gas", "pv", "solar_heat"]).iloc[-1]
    share = 100 * taken["grid"] / taken.sum()
    yield Check("Cleanest design: the grid's share of all energy taken in", over(50), share, "%")


def _sensitivities(results: Results) -> Iterator[Check]:
    def compared(what: str, grows: bool, new: float, old: float) -> Check:
        return Check(what, over(1) if grows else under(1), _ratio(new, old), within=0)

    def cleanest(scenario: str) -> pd.Series:
        return pd.concat([results.totals(scenario).iloc[-1], results.sizes(scenario).iloc[-1]])

    small, base, large, less, more = map(
        cleanest, ("roof_3000", "base", "roof_12000", "less_heat", "more_heat")
    )
    roof, heat = "Cleanest design, 12 000 ÷ 3000 m²", "Cleanest design, peak ratio 10 ÷ 2.5"
    for what, new, old in ((roof, large, small), (heat, more, less)):
        yield compared(f"{what}: emissions", False, new["ghg"], old["ghg"])
        yield compared(f"{what}: cost", True, new["cost"], old["cost"])
    tank = "hydrogen_tank"
    growth = large[tank] / base[tank] if base[tank] > _BUILT else math.nan
    yield Check("Cleanest design, 12 000 ÷ 6000 m²: hydrogen tank", over(3), growth)
    yield Check("Cleanest design, peak ratio 2.5: hydrogen tank", 0, less[tank], "kWh", _BUILT)
    cheapest = [results.totals(s)["cost"].iloc[0] for s in ("roof_12000", "roof_3000")]
    yield Check("Cheapest design, 12 000 ÷ 3000 m²: cost", 1, cheapest[0] / cheapest[1])

    usual, battery, gas = (
        results.sizes(s).sum() for s in ("base", "battery_50", "power_to_gas_50")
    )
    what = "Battery at half price ÷ at full price, over the front"
    yield compared(f"{what}: battery", True, battery["battery"], usual["battery"])
    yield compared(f"{what}: hydrogen tank", False, battery[tank], usual[tank])
    same = gas[tank] / usual[tank] if usual[tank] > _BUILT else math.nan
    yield Check("Power-to-gas at half price ÷ at full price, over the front: tank", 1, same)


def _ratio(new: float, old: float) -> float:
    """For a claim of more or less. NaN for a change under 1 %, which noise would give too."""
    return new / old if old > 0 and abs(new / old - 1) > 0.01 else math.nan
