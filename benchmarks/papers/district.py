"""Gabrielli et al. (2018): sections 3.1 and 3.2."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.papers.page import Figure, Finding, Results, span, steps

FIGURE = "time_methods"


def _methods(results: Results, quantity: str) -> pd.DataFrame:
    """Reduced ÷ verified, with a row per count of days and a column per method."""
    table = pd.read_csv(results.folder / "figures/time_methods.csv").query("quantity == @quantity")
    table = table.assign(ratio=table["reduced"] / table["verified"])
    return table.pivot(index="count", columns="grid", values="ratio")


def figures(results: Results) -> Iterator[Figure]:
    tank, cost = _methods(results, "hydrogen_tank"), _methods(results, "cost, as operated")
    printed = {
        "m0": ("far smaller", "about 9"),
        "m1": ("similar", "falling"),
        "m2": ("similar", "under 1"),
    }
    for method, (size, excess) in printed.items():
        name, own = f"{method.upper()}, {tank.index[-1]} days", cost[method].iloc[-1]
        yield Figure(f"{name}: tank, of the full year's", size, f"{tank[method].iloc[-1]:.0%}")
        ours = "falls short" if np.isnan(own) else f"{100 * (own - 1):.1f}"
        yield Figure(f"{name}: excess cost, per cent", excess, ours)


def findings(results: Results) -> Iterator[Finding]:
    tank = _methods(results, "hydrogen_tank")
    yield Finding(
        "M0 undersizes seasonal storage, however many days it has",
        tank["m0"].max() < 0.5,
        f"{span(tank['m0'], '.0%')} of the full year's tank",
    )
    many = tank.loc[24:, ["m1", "m2"]].stack()
    yield Finding(
        "M1 and M2 approach the full year from about 25 days",
        (abs(many - 1) < 0.25).all(),
        f"{span(many, '.0%')} of its tank",
    )
    front, sizes = results.totals(), results.sizes()
    rates = 1000 * steps(front, "ghg")
    yield Finding(
        "The last of the abatement is by far the dearest",
        rates.iloc[-1] > 10 * rates.iloc[0],
        f"From {rates.iloc[0]:,.0f} to {rates.iloc[-1]:,.0f} €/t",
    )
    today = results.table("references").set_index("objective")["value"]
    saved = 1 - front.iloc[0] / today
    yield Finding(
        "Some designs beat the conventional one in cost and in emissions",
        saved["cost"] > 0 and saved["ghg"] > 0,
        f"The cheapest, by {saved['cost']:.0%} and {saved['ghg']:.0%}",
    )
    fired = sizes[["gas_turbine", "gas_sofc", "gas_pemfc"]].max(axis=None)
    yield Finding(
        "Gas turbines and gas fuel cells are never built", fired < 1, f"Up to {fired:.0f} kW"
    )
    for scenario, roof in (("base", "6000"), ("roof_12000", "12 000")):
        ghg, built = results.totals(scenario)["ghg"], results.sizes(scenario)["electrolyser"] > 5
        since = ((ghg.max() - ghg) / np.ptp(ghg))[built].min()
        yield Finding(
            f"With {roof} m², power-to-gas comes in the last fifth of the way",
            since >= 0.79,
            f"From {since:.0%}" if built.any() else "It is never built",
        )
    least = [results.totals(s)["ghg"].min() / 1e3 for s in ("roof_3000", "base", "roof_12000")]
    yield Finding(
        "The roof sets the least emissions",
        least[0] > least[1] > least[2],
        ", ".join(f"{value:.0f}" for value in least) + " t",
    )
    least = [results.totals(s)["ghg"].min() / 1e3 for s in ("less_heat", "base", "more_heat")]
    yield Finding(
        "More of the demand as heat means less emissions",
        least[0] > least[1] > least[2],
        ", ".join(f"{value:.0f}" for value in least) + " t",
    )
    built = [results.sizes(s)["battery"].iloc[-2] for s in ("base", "battery_75", "battery_50")]
    yield Finding(
        "Cheaper batteries are built larger",
        built[2] > 1.05 * built[0],
        ", ".join(f"{size:.0f}" for size in built) + " kWh at the last point but one",
    )
