"""Bornemann, Lange and Kaltschmitt: section 3.2, Table 3, Tables A.5 to A.7 and section A.4.2."""

import math
from collections.abc import Iterator, Mapping
from pathlib import Path

import pandas as pd
from ruamel.yaml import YAML

from benchmarks.papers.checks import RELATIVE, Cause, Check, over, under
from benchmarks.papers.page import Shown
from benchmarks.papers.results import Results

QUICK, FULL = "waste-plant", "waste-plant_full"
_FEW, _MANY = ["base", "worst", "best"], ["more_trucks", "more_trucks_worst", "more_trucks_best"]
_YEARS = [2022, 2027, 2032, 2037, 2042]
RUNS = {QUICK: [*_FEW, *_MANY], FULL: ["base"]}

FIGURES = {
    "7": Shown(QUICK, ["bounds_few_trucks", "bounds_many_trucks"], "Bounds and gap over time."),
    "8": Shown(FULL, ["base-bounds"], "Each lower bound over time, for LH₂ base."),
    "9": Shown(QUICK, ["iterations_few_trucks"], "Typical days against the verified cost."),
    "10": Shown(QUICK, ["ranges_paper"], "Added and installed sizes over the six scenarios."),
    "11": Shown(QUICK, ["best-vintages"], "Sizes by build year in the LH₂ best case."),
    "A.2": Shown(QUICK, ["stage_costs_extremes"], "Each stage's costs, best and worst case."),
    "A.3": Shown(FULL, ["base-mean_week"], "The mean week from 2042, here of LH₂ base."),
}

_TABLES = "Sizes within 10 % of Tables A.5 to A.7: "
_HOURLY_SIZES = "Hourly base: sizes within 10 % of Table A.5"
_METHANATION = "Methanation in the LH₂ best case, 2042"
CAUSES = [
    Cause(
        "The price of biomethane is assumed, since the paper only plots it. And the search ends"
        " short of a proof, so a larger reactor may be cheaper than the one found.",
        (_METHANATION,),
    ),
    Cause(
        "Demand and later prices are derived from yearly energies at mean prices. On hours, a sale"
        " earns the price of its hour, and the on/off rules cost more than on days.",
        ("Hourly base: total cost",),
    ),
    Cause(
        "The sizes follow from the substitute series, as in daily steps, and the search ends short"
        " of a proof.",
        (_HOURLY_SIZES,),
    ),
    Cause(
        "The error depends on which days are picked, and our series are not the paper's. Our small"
        " model also has fewer segments, and its design is sized anew before it is verified.",
        ("Hourly base: that error, against Table 3's first iteration",),
    ),
    Cause(
        "Demand and price are derived from yearly energies at mean prices. That leaves out what"
        " shifting sales between hours earns, what purchases pay in fees, and the worst case's"
        " battery. Its price cannot be lower than the base's, though its costs in the paper ask for"
        " that.",
        ("Mean stage of the LH₂ worst case from 2032",),
    ),
    Cause(
        "Daily steps have no peaks within a day, so a battery or a larger CHP earns nothing from"
        " them. The paper's tables also keep 100 kWh of battery at the least, where we may build"
        " none.",
        (f"{_TABLES}battery", f"{_TABLES}CHP", "Scenarios whose only new CHP comes in 2032"),
    ),
    Cause(
        "The profiles of heat and biogas are substitutes. Ours leave biogas over in summer, and"
        " heat cannot be dumped, so a large store pays by losing the heat of the power that is"
        " sold. The heat pump follows the coldest days.",
        (
            *(f"{_TABLES}{name}" for name in ("heat pump", "heat store")),
            *(f"Median {name}, 2022" for name in ("heat pump", "heat store")),
        ),
    ),
    Cause(
        "Our hydrogen plant is sized close to the mean demand, and the paper's has room to follow"
        " the prices of the hours. The number of trucks between the stated years is assumed.",
        tuple(f"{_TABLES}{name}" for name in ("electrolyser", "compressor", "hydrogen store")),
    ),
]


def checks(results: Mapping[str, Results]) -> Iterator[Check]:
    quick, full = results[QUICK], results[FULL]
    sizes = pd.concat({name: _sizes(quick, name) for name in RUNS[QUICK]}, names=["scenario"])
    yield from _method(full)
    yield from _hydrogen_uses(sizes)
    yield from _hourly_base(full)
    yield from _searches(quick)
    yield from _costs(quick)
    yield from _designs(quick, sizes)


def _method(full: Results) -> Iterator[Check]:
    first = gap = error = math.nan
    if _has_run(full):
        first = full.table("bounds").query("kind == 'upper'")["seconds"].min()
        gap, error = 100 * full.table("front")["gap"].item(), _error(full, "base")
    claim = "A first pathway for every hour comes in under an hour"
    yield Check("Hourly base: search until its first pathway", under(3500), first, "s", None, claim)
    claim = "With few trucks, a gap of 30 % or less is proven"
    yield Check("Hourly base: gap", under(30), gap, "%", headline=claim)
    claim = "Typical days misjudge the cost by −63 to +10 %"
    yield Check("Hourly base: error of 5 typical days", (-63, 10), error, "%", headline=claim)
    # The range holds 0, but no error is the opposite of the claim. Each step is solved to 2 %.
    yield Check("Hourly base: that error, unsigned", over(2), abs(error), "%", 0, claim)
    yield Check("Hourly base: that error, against Table 3's first iteration", -63, error, "%")


def _hydrogen_uses(sizes: pd.DataFrame) -> Iterator[Check]:
    claim = "Methanation comes in 2042 in the best case alone, and no fuel cell is built"
    reactors = sizes.xs("methanation", level="technology")
    best = reactors.loc["best"]
    yield Check(_METHANATION, 2312, best[2042], "kW", headline=claim)
    for what, ours in (
        ("Methanation in the LH₂ best case, before 2042", best.drop(2042)),
        ("Largest methanation in the other scenarios", reactors.drop("best")),
        ("Largest fuel cell", sizes.xs("fuel_cell", level="technology")),
    ):
        yield Check(what, 0, ours.to_numpy().max(), "kW", within=1, headline=claim)


def _hourly_base(full: Results) -> Iterator[Check]:
    cost = agreeing = share = math.nan
    if _has_run(full):
        cost, sizes = full.table("front")["cost"].item() / 1e6, _sizes(full, "base")
        agreeing = _agree(sizes, _published().loc["base"]).to_numpy().sum()
        peak = full.table("flows").query("technology == 'trucks' and year == 2042")["peak"].item()
        share = 100 * sizes.loc["electrolyser", 2042] / peak
    yield Check("Hourly base: total cost", -5.836, cost, "M€", derived=True)
    yield Check(_HOURLY_SIZES, 50, agreeing)
    yield Check("Hourly base: electrolysers over the refuelling's peak, 2042", 20, share, "%")


def _searches(quick: Results) -> Iterator[Check]:
    for trucks, names, most in (("few", _FEW, 30), ("many", _MANY, 13)):
        gap = max(quick.table("front", name)["gap"].item() for name in names)
        yield Check(f"Daily steps: widest gap with {trucks} trucks", under(most), 100 * gap, "%")


def _costs(quick: Results) -> Iterator[Check]:
    totals = {name: quick.table("front", name)["cost"].item() / 1e6 for name in _FEW}
    yield Check("Daily steps: total cost of LH₂ base", -5.836, totals["base"], "M€", derived=True)
    earning = 0
    for name, since, paper, within in (("best", 2027, 0, 0.5), ("worst", 2032, 3, None)):
        costs, case = quick.table("costs", name), f"the LH₂ {name} case"
        running = costs[~costs["item"].isin(["investment", "fixed_om"])]
        earning += (running.groupby("year")["value"].sum() < 0).sum()
        stage = costs.groupby("year")["value"].sum().loc[since:].mean() / 1e6
        yield Check(f"Mean stage of {case} from {since}", paper, stage, "M€", within, derived=True)
        yield Check(f"Total cost of {case}", under(0), totals[name], "M€", within=0)
    yield Check("Stages of those two cases whose operation earns money", 10, earning, within=0)


def _designs(quick: Results, sizes: pd.DataFrame) -> Iterator[Check]:
    agreeing = _agree(sizes, _published()).sum(axis=1).groupby("technology", sort=False).sum()
    for technology, count in agreeing.items():
        yield Check(_TABLES + _name(technology), 30, count)
    first = sizes[2022].unstack()
    for technology in ("heat_pump", "heat_store"):
        paper = _published()[2022].unstack()[technology].median()
        unit = "kWh" if technology.endswith("store") else "kW"
        yield Check(f"Median {_name(technology)}, 2022", paper, first[technology].median(), unit)
    replaced, hours = 0, []
    for name in RUNS[QUICK]:
        new = quick.table("vintages", name).query("technology == 'chp' and size > 1")
        replaced += set(new["build_year"]) == {2032}
        flows = quick.table("flows", name).query("technology == 'trucks'").set_index("year")
        hours.append(sizes.loc[name, "hydrogen_store"] / (flows["value"] / 8760))
    yield Check("Scenarios whose only new CHP comes in 2032", 6, replaced, within=0, derived=True)
    yield Check("Median hydrogen store, in mean demand", (100, 200), pd.concat(hours).median(), "h")


def _has_run(results: Results) -> bool:
    return (results.folder / "base/front.csv").exists()


def _error(results: Results, scenario: str) -> float:
    """In per cent of the verified cost of the same design, as in Table 3."""
    marks = results.table("bounds", scenario).query("source == '5 typical days'")
    reduced, verified = marks.groupby("kind")["value"].last().reindex(["reduced", "upper"])
    return 100 * (reduced - verified) / abs(verified)


def _published() -> pd.DataFrame:
    """Tables A.5 to A.7, which the study has for its figures."""
    study = YAML(typ="safe").load(Path(__file__).parents[2] / f"config/{QUICK}.yaml")
    tables = {
        design["scenario"]: pd.DataFrame(design["published"]["sizes"], _YEARS).T
        for design in study["figures"]["designs"].values()
    }
    return pd.concat(tables, names=["scenario", "technology"])


def _sizes(results: Results, scenario: str) -> pd.DataFrame:
    """A row per technology, with old and new CHPs as one, and a column per stage."""
    table = results.table("sizes", scenario).replace(
        {"technology": r"^old_chp_\d$"}, "chp", regex=True
    )
    return table.pivot_table("size", "technology", "year", "sum").fillna(0)


def _agree(ours: pd.DataFrame, paper: pd.DataFrame) -> pd.DataFrame:
    """The tables are in whole kW, so less than 1 is their 0."""
    return (ours.reindex(paper.index, fill_value=0) - paper).abs() <= (RELATIVE * paper).clip(
        lower=1
    )


def _name(technology: str) -> str:
    return technology.upper() if technology in ("chp", "pv") else technology.replace("_", " ")
