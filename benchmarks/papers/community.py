"""Fonseca et al. (2021): Table 1 and section 3."""

from collections.abc import Iterator

import pandas as pd

from benchmarks.papers.page import Figure, Finding, Results

FIGURE = "radars"
# M€, t and per cent a year, of the cheapest and of the cleanest design.
_TABLE_1 = {
    "base": ("5000 m²", "0.9, 345, 63", "1.5, 146, 52"),
    "area_7500": ("7500 m²", "1.8, 228, 40", "2.5, 82, 30"),
    "area_10000": ("10 000 m²", "2.4, 176, 30", "2.8, 51, 19"),
    "hourly": ("10 000 m², hourly", "", ""),
}


def _best(results: Results, scenario: str, objective: str) -> pd.Series:
    front = results.totals(scenario)
    return front.loc[front[objective].idxmin()]


def figures(results: Results) -> Iterator[Figure]:
    for scenario, (area, *printed) in _TABLE_1.items():
        for objective, paper in zip(("cost", "ghg"), printed, strict=True):
            own = _best(results, scenario, objective)
            ours = f"{own['cost'] / 1e6:.2f}, {own['ghg'] / 1e3:.0f}, "
            ours += f"{100 * own['grid_dependence']:.0f}"
            yield Figure(f"{area}, least {objective}: M€, t, per cent", paper, ours)


def findings(results: Results) -> Iterator[Finding]:
    apart = max(
        (_best(results, s, a)[b] / _best(results, s, b)[b] - 1)
        for s in _TABLE_1
        for a, b in (("ghg", "grid_dependence"), ("grid_dependence", "ghg"))
    )
    yield Finding(
        "The cleanest and the most independent designs coincide",
        apart < 0.005,
        f"Each is within {apart:.2%} of the other's best",
    )
    areas = list(_TABLE_1)[:3]
    costs = pd.Series([_best(results, scenario, "cost")["cost"] for scenario in areas])
    yield Finding(
        "More PV costs more",
        costs.is_monotonic_increasing,
        ", ".join(f"{cost / 1e3:.0f}" for cost in costs) + " k€",
    )
    central = results.totals("centralised").iloc[0]
    cleanest = _best(results, "area_10000", "ghg")
    yield Finding(
        "The centralised system is the cheapest and the dirtiest",
        central["cost"] < costs.min()
        and all(central["ghg"] > results.totals(s)["ghg"].max() for s in areas),
        f"{central['cost'] / 1e3:.0f} k€ and {central['ghg'] / 1e3:.0f} t, "
        f"of which 10 000 m² can save {1 - cleanest['ghg'] / central['ghg']:.0%}",
    )
    supply = results.supply("area_7500")
    share = supply["reformer"] / (supply["reformer"] + supply["pipe"])
    clean = share[results.totals("area_7500")["ghg"].idxmin()]
    yield Finding(
        "Cheap hydrogen is reformed, and clean hydrogen mostly electrolysed",
        share.iloc[0] > 0.5 > clean,
        f"The reformer makes {share.iloc[0]:.0%} and {clean:.0%} at 7500 m²",
    )
