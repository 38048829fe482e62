"""Terlouw et al. (2023): Table 2 and sections 3.1 to 3.3."""

from collections.abc import Iterator

import pandas as pd

from benchmarks.papers.page import Figure, Finding, Results, steps

FIGURE = "fronts"
# Our scenario and point, and the paper's M€ and kt a year.
_DESIGNS = {
    "BAU": ("today", 0, 16.0, 18.4),
    "Cost-Min-Res": ("no_cars", 0, 4.5, 1.5),
    "Cost-Min-Res-M": ("no_process_heat", 0, 10.6, 2.8),
    "Cost-Min": ("base", 0, 13.8, 13.6),
    "Cost-GHG90": ("base", -2, 18.9, 5.0),
    "GHG-Min": ("base", -1, 25.5, 4.0),
}


def figures(results: Results) -> Iterator[Figure]:
    for name, (scenario, point, cost, ghg) in _DESIGNS.items():
        own = results.totals(scenario).iloc[point] / 1e6
        yield Figure(f"{name}: M€, kt", f"{cost}, {ghg}", f"{own['cost']:.1f}, {own['ghg']:.1f}")
    cleanest = results.sizes().iloc[-1] / 1e3
    for name, size in {"offshore_wind": 13.4, "electrolyser": 22.4, "chp": 36.0}.items():
        yield Figure(f"GHG-Min: {name}, MW", str(size), f"{cleanest[name]:.1f}")


def findings(results: Results) -> Iterator[Finding]:
    front, today = results.totals(), results.totals("today").iloc[0]
    saved = 1 - front.iloc[0] / today
    yield Finding(
        "The cheapest design beats today's in cost and in greenhouse gases",
        saved["cost"] > 0 and saved["ghg"] > 0,
        f"By {saved['cost']:.0%} and {saved['ghg']:.0%}",
    )
    rates = 1000 * steps(front, "ghg")
    yield Finding(
        "The last tenth of abatement is by far the dearest",
        rates.iloc[-1] > 2 * rates.iloc[:-1].max(),
        f"{rates.iloc[-1]:,.0f} €/t, after at most {rates.iloc[:-1].max():,.0f}",
    )
    impacts = results.table("impacts").query(f"point == {front.index[-1]}")
    by_phase = impacts.pivot_table("value", "category", "phase", "sum")
    shares = by_phase["construction"] / by_phase.sum(axis=1)
    yield Finding(
        "Construction dominates several impacts of the cleanest design",
        (shares > 0.5).sum() >= 3,
        f"In {(shares > 0.5).sum()} of {len(shares)}, with up to {shares.max():.0%}",
    )
    land = front["land_transformation"]
    yield Finding(
        "Less greenhouse gas shifts the burden to land",
        land.iloc[-1] > 1.1 * land.iloc[0],
        f"{land.iloc[-1] / land.iloc[0]:.1f} times that of the cheapest design",
    )
    battery = results.sizes()["battery"].max()
    yield Finding("No battery is built", battery < 10, f"Up to {battery / 1000:.1f} MWh")
    moves = pd.read_csv(results.folder / "sensitivity.csv").groupby("parameter")["cost"]
    moves = ((moves.max() - moves.min()) / 2 / front["cost"].iloc[0]).nlargest(3)
    yield Finding(
        "Investment moves the cost most",
        moves.index[0] == "investment",
        ", ".join(f"{name} ±{move:.1%}" for name, move in moves.items()),
    )
    sweep = pd.read_csv(results.folder / "sweeps.csv").query("technology == 'chp' and size > 1000")
    price = sweep["value"].min()
    yield Finding(
        "The CHP pays once gas costs more than about 0.12 €/kWh",
        0.1 <= price <= 0.16,
        f"Over 1 MW from {price:g} €/kWh" if len(sweep) else "Not in the sweep",
    )
