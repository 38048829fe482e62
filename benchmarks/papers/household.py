"""Finke and Bertsch (2022): section 5.2."""

from collections.abc import Iterator

from benchmarks.papers.page import Figure, Finding, Results, span, steps

FIGURE = "base-front"


def figures(results: Results) -> Iterator[Figure]:
    front, sizes = results.totals(), results.sizes()
    ends = steps(front.iloc[[0, -1]], "imports").item()
    yield Figure("Cost, € a year", "1800 to 3200", span(front["cost"], ".0f"))
    yield Figure("Imports, MWh a year", "3.6 to 18.3", span(front["imports"] / 1e3, ".1f"))
    yield Figure(
        "From point to point, ct/kWh", "1.5 to 865", span(100 * steps(front, "imports"), ".1f")
    )
    yield Figure("From end to end, ct/kWh", "9.6", f"{100 * ends:.1f}")
    yield Figure("Panels of the cheapest design", "10", f"{sizes['pv'].iloc[0] / 0.3:.0f}")


def findings(results: Results) -> Iterator[Finding]:
    front, sizes = results.totals(), results.sizes()
    pumps = sizes["heat_pump"].round(1)
    jumps = results.table("tradeoffs")["jump"].dropna()
    yield Finding(
        "Steps of the heat pump break the front",
        (jumps == "heat_pump").any(),
        f"{(jumps == 'heat_pump').sum()} of {len(jumps)} jumps",
    )
    yield Finding(
        "The heat pump only grows as imports fall",
        pumps.is_monotonic_increasing,
        ", ".join(f"{size:g}" for size in pumps[pumps.diff() != 0]) + " kW",
    )
    batteries = (sizes["battery"] / 6).round()
    yield Finding(
        "The batteries do not only grow",
        not batteries.is_monotonic_increasing,
        ", ".join(f"{units:.0f}" for units in batteries[batteries.diff() != 0]) + " units",
    )
    rates = steps(front, "imports")
    grown = batteries.diff()[rates.idxmax()] > 0
    yield Finding(
        "The dearest steps are batteries",
        grown,
        f"The dearest, to point {rates.idxmax()}, adds {'a' if grown else 'no'} battery",
    )
