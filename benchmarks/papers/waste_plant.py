"""Bornemann, Lange and Kaltschmitt: Table 3 and section 3.2."""

from collections.abc import Iterator

import pandas as pd

from benchmarks.papers.page import Figure, Finding, Results, span

FIGURE = "base-vintages"
_SIX = ("base", "worst", "best", "more_trucks", "more_trucks_worst", "more_trucks_best")


def _all(results: Results, name: str) -> pd.DataFrame:
    tables = {scenario: results.table(name, scenario) for scenario in _SIX}
    return pd.concat(tables, names=["scenario"]).reset_index("scenario")


def figures(results: Results) -> Iterator[Figure]:
    six = _all(results, "front")
    for own in six.itertuples():
        ours = f"{own.cost / 1e6:.2f}, bound {own.bound / 1e6:.2f}"
        yield Figure(f"{own.scenario}: M€ in 25 years", "-5.84" * (own.scenario == "base"), ours)
    gaps = f"{span(100 * six['gap'], '.0f')}, in steps of 6 hours, after minutes"
    yield Figure("Gaps, per cent", "9 to 30, hourly, after a day", gaps)
    yield Figure("Gaps, M€", "", span(six["absolute_gap"] / 1e6, ".1f"))
    yield Figure("myopic: M€", "", f"{results.totals('myopic')['cost'].item() / 1e6:.2f}")
    front = results.totals("front") / 1e6
    yield Figure(
        "front: M€ for kt", "", f"{span(front['cost'], '.1f')} for {span(front['ghg'], '.1f')}"
    )


def findings(results: Results) -> Iterator[Finding]:
    marks = _all(results, "bounds").query("source == '5 typical days'")
    first = marks.pivot_table("value", "scenario", "kind", "first").dropna()
    error = (first["reduced"] - first["upper"]) / 1e6
    yield Finding(
        "A model of typical days mostly underrates the cost",
        (error < 0).mean() > 0.5,
        f"In {(error < 0).sum()} of {len(error)}; it is off by {span(error, '+.1f')} M€",
    )
    units = _all(results, "vintages").query("not existing and size > 1 and year == build_year")

    def count(query: str) -> int:
        return units.query(query)["scenario"].nunique()

    for claim, cases in (
        (
            "PV is built to its limit at once",
            count("technology == 'pv' and year == 2022 and size > 9900"),
        ),
        ("A new CHP replaces the old ones in 2032", count("technology == 'chp' and year == 2032")),
        ("A heat pump is built in 2022", count("technology == 'heat_pump' and year == 2022")),
        ("No fuel cell is built", 6 - count("technology == 'fuel_cell'")),
    ):
        yield Finding(claim, cases == 6, f"In {cases} of 6 scenarios")
    built = units.query("technology == 'methanation'")["scenario"].unique()
    yield Finding(
        "Methanation pays only in the best case with few trucks",
        list(built) == ["best"],
        f"Built in {', '.join(built) or 'none'}",
    )
