"""Terlouw et al. (2023): sections 3.1 to 3.3, and Table 2, which is in the study file."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import pandas as pd

from benchmarks.papers.checks import Cause, Check, over, under
from benchmarks.papers.page import Shown
from benchmarks.papers.results import Results
from hubfront.study.loading.load import load

RUNS: dict[str, tuple[str, ...]] = {"island": ()}
FIGURES = {
    "2": Shown(
        "island",
        ["base-sheet_Cost-Min", "base-sheet_GHG-Min"],
        "The cheapest and the cleanest design.",
    ),
    "3": Shown("island", ["scenarios"], "Cost and greenhouse gases of the six designs."),
    "4": Shown("island", ["base-front"], "The front, with the changes from today."),
    "5": Shown("island", ["spider"], "Impacts, as shares of the highest. * lacks a factor."),
    "6": Shown("island", ["sensitivity"], "The least cost at ±10 %, and sizes by the gas price."),
}

_FIGURES = load(Path(__file__).parents[2] / "config/island.yaml").base.figures
_FRONT, _CLEAN = ["Cost-Min", "Cost-GHG90", "GHG-Min"], ["Cost-GHG90", "GHG-Min"]
_CHEAP_CUT = "Most gas and greenhouse gases go for a little more cost"
_CONSTRUCTION = "Construction causes up to 80 % of an impact"
# Sizes that a limit or a peak was taken from.
_INPUTS = {"onshore_wind": _FRONT, "gas_boiler": ["Cost-Min"], "grid": ["Cost-Min"]}
_NEVER_BUILT = ["pv", "solar_heat", "battery", "battery.power", "fuel_cell"]


def _each(designs: Sequence[str], *words: str) -> tuple[str, ...]:
    return tuple(f"{design}: {word}" for design in designs for word in words)


CAUSES = [
    Cause(
        "Grid electricity and petrol cars have no factor but that for greenhouse gases. So "
        "operation lacks a part of every other impact, and most in the designs that import most.",
        (
            *_each(["Construction's share"], "the highest", "minerals and metals"),
            "GHG-Min against Cost-Min: ionising radiation",
            "Impacts in which GHG-Min is worse than BAU: a couple",
        ),
    ),
    Cause(
        "The factory's heat has the paper's total and peak, but not its course. Ours is seldom "
        "near its peak, and is highest in the windy season. Smaller plant then serves it, which "
        "costs less and takes less to build. These designs also lack the on/off rules.",
        (
            *_each(["Construction's share"], "greenhouse gases", "ozone depletion"),
            *_each(["GHG-Min", "GHG-Min against BAU"], "cost"),
            *_each(_CLEAN, "offshore wind", "electrolyser", "hydrogen tank"),
            *_each(_CLEAN, "gasifier", "CHP", "gas boiler"),
        ),
    ),
    Cause(
        "Our factory needs power when it needs heat, so the CHP runs at the peak of the load. "
        "Wind and the heat store lower that peak too, and a battery trims what is left.",
        (
            *_each(_FRONT, "grid"),
            "GHG-Min against BAU: grid imports",
            "Sizes of 0 in Table 2 that are 0 here",
        ),
    ),
    Cause(
        "The standard profile of home heating has a short peak each morning, which a store "
        "serves for less than a heater. Our tariff also rewards a store on every night.",
        (
            *_each(_FRONT, "electric heater", "heat store"),
            "GHG-Min: heat pump",
            "Cost-Min-Res and -M: heating sizes within 10 %",
        ),
    ),
    Cause(
        "In Table 2, the same boiler gives all process heat in BAU and in Cost-Min. So the "
        "paper's BAU must count gas that its text does not name. Ours has only the boiler's, "
        "which also makes the cuts of the other designs stricter than the paper's.",
        ("Cost-Min against BAU: natural gas",),
    ),
    Cause(
        "The price of wood is assumed, and our factory's many hours of low load suit a small CHP.",
        ("Lowest swept gas price with over 1 MW of CHP",),
    ),
    Cause(
        "Most of it is from the grid, whose factor the paper gives only roughly.",
        ("Cost-Min-Res: greenhouse gases",),
    ),
]


def checks(results: Mapping[str, Results]) -> Iterator[Check]:
    run = results["island"]
    totals = _by_design(run, "totals", "account")
    supply = _by_design(run, "flows", "technology", "direction == 'supply'")
    yield from _changes(totals.join(supply[["gas", "grid"]]))
    yield from _totals(totals)
    yield from _sizes(_by_design(run, "sizes", "technology") / 1e3)
    built = _by_design(run, "impacts", "category", "phase != 'operation'")
    yield from _construction(100 * (built / totals[built.columns]).loc[_CLEAN].max())
    yield from _burdens(totals[built.columns])
    yield from _sensitivity(run)


def _by_design(run: Results, table: str, by: str, where: str = "point >= 0") -> pd.DataFrame:
    """A row for each of the paper's designs."""
    ghg = run.totals()["ghg"]
    way = (ghg.max() - ghg) / (ghg.max() - ghg.min())
    points = {"Cost-GHG90": (way - 0.9).abs().idxmin(), "GHG-Min": ghg.idxmin()}
    rows = {}
    for name, design in _FIGURES.designs.items():
        of_point = run.table(table, design.scenario).query(where)
        of_point = of_point[of_point["point"] == points.get(name, 0)]
        rows[name] = of_point.groupby(by)["size" if table == "sizes" else "value"].sum()
    return pd.DataFrame(rows).T.fillna(0)


def _changes(amounts: pd.DataFrame) -> Iterator[Check]:
    change = 100 * (amounts / amounts.loc["BAU"] - 1)
    for key, words, published in (
        ("gas", "natural gas", (-28.2, -92, -99.2)),
        ("ghg", "greenhouse gases", (-26, -73, -78)),
        ("cost", "cost", (-14, 18, 59)),
        ("grid", "grid imports", (-49.1, -71.4, -82.5)),
    ):
        for name, paper in zip(_FRONT, published, strict=True):
            yield Check(
                f"{name} against BAU: {words}",
                paper,
                change.at[name, key],
                "%",
                headline=_CHEAP_CUT if name == "Cost-GHG90" and key != "grid" else "",
                derived=(name, key) == ("Cost-Min", "grid"),
            )


def _totals(totals: pd.DataFrame) -> Iterator[Check]:
    for name, design in _FIGURES.designs.items():
        for account, words, unit in (("cost", "cost", "M€"), ("ghg", "greenhouse gases", "kt")):
            paper, ours = design.published.totals[account] / 1e6, totals.at[name, account] / 1e6
            # The cars and their distance are derived from what this design adds.
            yield Check(f"{name}: {words}", paper, ours, unit, derived=name == "Cost-Min-Res-M")


def _sizes(sizes: pd.DataFrame) -> Iterator[Check]:
    published = pd.DataFrame({n: d.published.sizes for n, d in _FIGURES.designs.items()}).T / 1e3
    published = published.drop("BAU").reindex(columns=[*published, *_NEVER_BUILT])
    sizes = sizes.loc[published.index, published.columns]
    for name in _FRONT:
        for key, paper in published.loc[name].dropna().items():
            unit = "MWh" if key in ("heat_store", "hydrogen_tank") else "MW"
            what = f"{name}: {'CHP' if key == 'chp' else key.replace('_', ' ')}"
            yield Check(
                what, paper, sizes.at[name, key], unit, derived=name in _INPUTS.get(key, ())
            )
    homes = ["heat_pump", "electric_heater", "heat_store"]
    near = ((sizes / published - 1).drop(_FRONT)[homes].abs() <= 0.1).to_numpy()
    yield Check("Cost-Min-Res and -M: heating sizes within 10 %", near.size, near.sum(), within=0)
    none = sizes.to_numpy()[published.isna().to_numpy()] < 0.05  # Table 2 has one decimal
    yield Check("Sizes of 0 in Table 2 that are 0 here", none.size, none.sum(), within=0)


def _construction(shares: pd.Series) -> Iterator[Check]:
    """``shares`` are the higher of the two low-carbon designs'."""
    what = "Construction's share"
    yield Check(f"{what}: the highest", 80, shares.max(), "%", headline=_CONSTRUCTION)
    yield Check(f"{what}: greenhouse gases", over(60), shares["ghg"], "%", headline=_CONSTRUCTION)
    for words, share in {
        "human toxicity": shares.filter(like="human_toxicity").max(),
        "minerals and metals": shares["minerals_and_metals"],
        "ozone depletion": shares["ozone_depletion"],
    }.items():
        yield Check(f"{what}: {words}", 80, share, "%")


def _burdens(impacts: pd.DataFrame) -> Iterator[Check]:
    """Section 3.2 says only which impacts clearly move, and which way. Clearly is by 10 %."""
    change = 100 * (impacts.loc["GHG-Min"] / impacts.loc["Cost-Min"] - 1)
    for words, paper, ours in (
        ("land transformation", over(10), change["land_transformation"]),
        ("eutrophication, least of three", over(10), change.filter(like="eutrophication").min()),
        ("human toxicity, most of two", over(10), change.filter(like="human_toxicity").max()),
        ("fossil resources", under(-10), change["fossil_resources"]),
        ("ionising radiation", under(-10), change["ionising_radiation"]),
        ("ozone depletion", under(-10), change["ozone_depletion"]),
    ):
        yield Check(f"GHG-Min against Cost-Min: {words}", paper, ours, "%", within=0)
    worse = (impacts.loc["GHG-Min"] > impacts.loc["BAU"]).sum()
    yield Check("Impacts in which GHG-Min is worse than BAU: a couple", (2, 3), worse, within=0)


def _sensitivity(run: Results) -> Iterator[Check]:
    costs = pd.read_csv(run.folder / "sensitivity.csv").groupby("parameter")["cost"]
    ranks = (costs.max() - costs.min()).rank(ascending=False)
    yield Check("Rank of investment among what moves the cost", 1, ranks["investment"], within=0)
    sweep = pd.read_csv(run.folder / "sweeps.csv").query("technology == 'chp' and size > 1000")
    yield Check("Lowest swept gas price with over 1 MW of CHP", 0.12, sweep["value"].min(), "€/kWh")
