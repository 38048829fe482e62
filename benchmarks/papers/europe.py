"""Finke and Bertsch (2022): section 5.1."""

from collections.abc import Iterator

import numpy as np

from benchmarks.papers.page import Figure, Finding, Results, span, steps

FIGURE = "base-supply"


def _excess(results: Results, scenario: str, point: int) -> float:
    return results.totals(scenario)["cost"].iloc[point] / results.totals()["cost"].iloc[point] - 1


def figures(results: Results) -> Iterator[Figure]:
    front = results.totals()
    yield Figure("Cost, billion € a year", "110 to 160", span(front["cost"] / 1e9, ".0f"))
    yield Figure("Emissions, Mt a year", "0 to 520", span(abs(front["ghg"]) / 1e6, ".0f"))
    yield Figure("Abatement, €/t", "4 to 2000", span(steps(front, "ghg"), ".0f"))
    nuclear = [100 * _excess(results, "nuclear_exit", point) for point in (0, -1)]
    yield Figure("Nuclear exit, per cent more", "5 to 10", span(nuclear, ".1f"))
    stores = [f"{100 * _excess(results, s, -1):+.1f}" for s in ("cheap_storage", "dear_storage")]
    yield Figure("Storage costs at zero emissions, per cent", "about ±5", ", ".join(stores))
    coal = results.totals("coal_exit")["ghg"].max() / 1e6
    yield Figure("Coal exit: the most emissions, Mt", "110", f"{coal:.0f}")


def findings(results: Results) -> Iterator[Finding]:
    front = results.totals()
    supply = results.supply().T.groupby(lambda name: name.partition("_")[0]).sum().T
    left, rates = front["ghg"] / front["ghg"].max(), steps(front, "ghg")
    most = rates[left[1:] >= 0.1].max()
    yield Finding(
        "Nine tenths of the emissions go for less than 100 €/t",
        most < 100,
        f"For up to {most:.0f} €/t, and the last step for {rates.iloc[-1]:.0f}",
    )
    gained = (supply.iloc[-1] - supply.iloc[0])[["pv", "onshore", "offshore"]] / 1e6
    yield Finding(
        "PV does most to replace coal and gas",
        gained.idxmax() == "pv",
        ", ".join(f"{name} {value:+.0f}" for name, value in gained.items()) + " TWh",
    )
    gas = supply["ccgt"] + supply["ocgt"]
    yield Finding(
        "Gas peaks on the way, once coal has gone",
        0 < left[gas.idxmax()] < 0.5,
        f"At {left[gas.idxmax()]:.0%} of the emissions",
    )
    stores = supply.reindex(columns=["battery", "hydrogen"]).fillna(0)
    since = np.nan_to_num(left[stores["hydrogen"] > 1e5].max())
    yield Finding(
        "Hydrogen is used less than batteries, and only at very low emissions",
        (stores["hydrogen"] <= stores["battery"] + 1e5).all() and since < 0.2,
        f"From {since:.0%} of the emissions; at the end {stores['hydrogen'].iloc[-1] / 1e6:.0f} "
        f"beside {stores['battery'].iloc[-1] / 1e6:.0f} TWh",
    )
