"""Fonseca et al. (2021): Tables 1 to 3, and the numbers of section 3."""

from collections.abc import Iterator, Mapping
from itertools import product

import pandas as pd

from benchmarks.papers import community_tables
from benchmarks.papers.checks import Check, over, under
from benchmarks.papers.community_tables import AREAS, DERIVED, TABLE_1, TABLE_2, TABLE_3, named
from benchmarks.papers.page import Shown
from benchmarks.papers.results import Results

RUNS = {"community": ()}
CAUSES = community_tables.CAUSES
FIGURES = {
    "4": Shown(
        "community",
        [
            f"{scenario}-sheet_{design}_{area}_m²"
            for design in ("Cheapest", "Cleanest")
            for scenario, area in (("base", 5000), ("area_7500", 7500))
        ],
        "Flow sheets of the cheapest and the cleanest designs. The cleanest are also the most "
        "independent.",
    ),
    "5": Shown(
        "community",
        ["base-levels", "base-seasons"],
        "Stored energy and seasonal supply at 5000 m².",
    ),
    "6": Shown(
        "community",
        ["area_7500-levels", "area_10000-levels"],
        "Stored energy at 7500 and 10 000 m².",
    ),
    "7": Shown(
        "community",
        ["area_7500-seasons", "area_10000-seasons"],
        "Seasonal supply at 7500 and 10 000 m².",
    ),
    "8": Shown("community", ["radars"], "The best design in each objective, and the centralised."),
}

_GOALS = {"cheapest": "cost", "cleanest": "ghg"}
# The tolerance for the paper's zeros, in t or k€.
_NOTHING = 5


def _design(run: Results, scenario: str, objective: str) -> pd.Series:
    """The best design in that objective, by the rows of Tables 1 and 2 and in their units."""
    point = run.totals(scenario)[objective].idxmin()
    total, supply = run.totals(scenario).loc[point], run.supply(scenario).loc[point]
    costs = run.table("costs", scenario).query("point == @point and item == 'investment'")
    invested = costs.groupby("technology")["value"].sum().rename(lambda n: n.replace("_", " "))
    by_name = {
        "cost": total["cost"] / 1e6,
        "investment's share": 100 * invested.sum() / total["cost"],
        "CO₂": total["ghg"] / 1e3,
        "grids' share of CO₂": 100 * (1 - total["process"] / total["ghg"]),
        "biogenic CO₂": total.get("biogenic", 0) / 1e3,
        "grid dependence": 100 * total["grid_dependence"],
        "electricity's share of imports": 100 * (1 - supply.get("gas", 0) / total["imports"]),
        "reformed": 100 * supply.get("reformer", 0) / supply.filter(["reformer", "pipe"]).sum(),
        "stores' share": 100 * invested.filter(["battery", "tank"]).sum() / invested.sum(),
    }
    return pd.concat([pd.Series(by_name), invested / 1e3])


def checks(results: Mapping[str, Results]) -> Iterator[Check]:
    run = results["community"]
    designs = {
        (area, goal): _design(run, AREAS[area], _GOALS[goal])
        for area, goal in product(AREAS, _GOALS)
    }
    yield from _against_centralised(run, designs["5000", "cheapest"], designs["10 000", "cleanest"])
    for table in TABLE_1, TABLE_2:
        for column, ((area, goal), design) in enumerate(designs.items()):
            for (row, unit), printed in table.items():
                (what,), paper = named(area, goal, row), printed[column]
                within = None if paper else _NOTHING
                yield Check(what, paper, design[row], unit, within, derived=what in DERIVED)
    yield from _text(run, designs)
    yield from _sensitivities(run, designs["10 000", "cleanest"]["CO₂"])
    yield from _tests_of_causes(run)


def _against_centralised(run: Results, cheap: pd.Series, clean: pd.Series) -> Iterator[Check]:
    central = _design(run, "centralised", "cost")
    claim = "With 10 000 m² of PV, the cleanest design avoids most CO₂ and most imports"
    saved = central["CO₂"] - clean["CO₂"]
    yield Check("Most CO₂ avoided, as a share", 89, 100 * saved / central["CO₂"], "%", None, claim)
    yield Check("Most CO₂ avoided", 400, saved, "t", None, claim)
    yield Check("Most self-sufficiency", 81, 100 - clean["grid dependence"], "%", None, claim)
    claim = "With 5000 m², even the cheapest design avoids a quarter of the CO₂"
    cut = 100 * (1 - cheap["CO₂"] / central["CO₂"])
    yield Check("Least CO₂ avoided", 25, cut, "%", None, claim)
    yield Check("Least self-sufficiency", 40, 100 - cheap["grid dependence"], "%", None, claim)
    # The paper's 345.1 t are 25 % below it.
    yield Check("Centralised: CO₂", 460, central["CO₂"], "t")
    upstream = 0.04 * run.supply("centralised")["gas"].item() / 1e3
    yield Check("Centralised: CO₂ without the gas's upstream", 460, central["CO₂"] - upstream, "t")
    extra = 100 * (cheap["cost"] / central["cost"] - 1)
    yield Check("5000 m², cheapest: cost above the centralised", 13, extra, "%")
    yield Check("10 000 m², cleanest: cost ÷ centralised", over(3), clean["cost"] / central["cost"])


def _text(run: Results, designs: Mapping[tuple[str, str], pd.Series]) -> Iterator[Check]:
    rows = ["cost", "CO₂", "grid dependence"]
    for area, scenario in AREAS.items():
        ratio = _design(run, scenario, "grid_dependence") / designs[area, "cleanest"]
        what = f"{area} m², most independent: widest difference from the cleanest's objectives"
        yield Check(what, 0, 100 * (ratio[rows] - 1).abs().max(), "%", within=1)
    for area in ("7500", "10 000"):
        cheap, clean = designs[area, "cheapest"], designs[area, "cleanest"]
        yield Check(f"{area} m², cheapest: hydrogen reformed", (48, 60), cheap["reformed"], "%")
        what = f"{area} m², cheapest: stores' share of investment"
        yield Check(what, (60, 65), cheap["stores' share"], "%")
        what = f"{area} m², cleanest: hydrogen electrolysed"
        yield Check(what, 83, 100 - clean["reformed"], "%", derived=True)
    seasons = pd.read_csv(run.folder / "figures/area_10000-seasons.csv")
    grid = 100 * seasons.query("technology == 'grid'").groupby("season")["share"].agg(
        ["min", "max"]
    )
    what = "10 000 m²: the grid's highest share of electricity in spring or summer"
    yield Check(what, 0, grid.loc[["Mar–May", "Jun–Aug"], "max"].max(), "%")
    for season, months, paper in ("winter", "Dec–Feb", 76), ("autumn", "Sep–Nov", 62):
        what = f"10 000 m²: most own electricity in {season}"
        yield Check(what, paper, 100 - grid.loc[months, "min"], "%")


def _sensitivities(run: Results, reference: float) -> Iterator[Check]:
    for (store, limit), (paper, change, within) in TABLE_3.items():
        ours, what = (
            _design(run, f"{store}_limit_{limit}000", "ghg")["CO₂"],
            f"{limit} MWh of {store}",
        )
        yield Check(f"{what}: least CO₂", paper, ours, "t")
        yield Check(f"{what}: its change", change, 100 * (ours / reference - 1), "%", within)
    # The supplement has the numbers of these two. The text says only which way they go.
    rates = (f"deforestation_{factor}" for factor in (0.0245, 0.049, 0.0736))
    without = sum(_design(run, rate, "ghg")["biogenic CO₂"] < _NOTHING for rate in rates)
    yield Check("Deforestation rates, of three, that drop the digester", over(1), without, within=0)
    for goal, objective, paper in (
        ("cleanest", "ghg", over(50)),
        ("most independent", "grid_dependence", under(50)),
    ):
        reformed = _design(run, "german_grid", objective)["reformed"]
        yield Check(f"German grid, {goal}: hydrogen reformed", paper, reformed, "%", within=0)


def _tests_of_causes(run: Results) -> Iterator[Check]:
    for area, column in ("5000", 0), ("10 000", 4):
        design = _design(run, f"as_built_{area.replace(' ', '')}", "cost")
        for row, unit in ("cost", "M€"), ("CO₂", "t"), ("grid dependence", "%"):
            what = f"{area} m², with the paper's cheapest reformer and stores: {row}"
            yield Check(what, TABLE_1[row, unit][column], design[row], unit)
    for scenario, panels in ("tilted", "tilted by 30°"), ("real_yield", "at a real yield"):
        design = _design(run, scenario, "ghg")
        for row, unit in ("CO₂", "t"), ("grid dependence", "%"):
            what = f"10 000 m² {panels}, cleanest: {row}"
            yield Check(what, TABLE_1[row, unit][5], design[row], unit)
