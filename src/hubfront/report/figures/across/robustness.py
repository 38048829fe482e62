"""How robust a design is: global sensitivity, and stress tests under other conditions."""

import numpy as np

from hubfront.assess.tables.sensitivity import Analysis
from hubfront.report.figures.across.sensitivity import PALE, name_rows
from hubfront.report.figures.style import (
    ACCENT,
    FAINT,
    FULL,
    INK,
    MEDIUM,
    WARM,
    Plot,
    Style,
    label_axis,
    legend,
    new_figure,
)


def plot_global(analysis: Analysis, style: Style) -> Plot | None:
    """Each parameter's Morris effects or Sobol indices, for the first objective."""
    table = analysis.tables.get("global_sensitivity")
    if table is None or table.iloc[:, 1].isna().all():
        return None
    main, first = table.columns[1], style.study.objectives[0]
    table, is_morris = table.sort_values(main), main == "mu_star"
    second, words = ("S1", ("Total index", "First-order index"))
    if is_morris:
        second, words = "sigma", ("Mean absolute effect", "Spread of the effects")
    figure = new_figure(MEDIUM, 0.25 * len(table) + 0.8)
    axes, at = figure.subplots(), np.arange(len(table))
    faces = np.where(table["significant"], PALE, "white")
    bars = axes.barh(at, table[main], 0.6, color=faces, edgecolor=ACCENT, lw=0.6)
    spans = axes.errorbar(
        table[main], at, xerr=table[f"{main}_conf"], fmt="none", color=INK, lw=0.7, capsize=2
    )
    (marks,) = axes.plot(table[second], at, "D", ms=4, color=WARM, clip_on=False)
    name_rows(axes, list(table["parameter"]), style)
    if is_morris:
        title = f"Effect on {style.phrase(first)} over the range"
        label_axis(axes.xaxis, title, style.study.unit_of(first), table[main])
    else:
        axes.set_xlabel(f"Share of the variance of {style.phrase(first)}")
    legend(figure, {words[0]: bars[-1], "Its 95 % interval": spans, words[1]: marks})
    caption = "Morris screening." if is_morris else "Sobol indices."
    caption += " A hollow bar is within the gaps, or its interval holds 0." * (
        not table["significant"].all()
    )
    return Plot(figure, table, caption)


def plot_stress(analysis: Analysis, style: Style) -> Plot | None:
    """The objectives and any unserved energy of a fixed design, in each stress case."""
    if (table := analysis.tables.get("stress")) is None:
        return None
    study, has_unserved = style.study, bool((table["unserved"] > 0).any())
    names, rows = [*study.objectives, *["unserved"] * has_unserved], table[::-1]
    figure = new_figure(MEDIUM if len(names) < 3 else FULL, 0.25 * len(table) + 0.8)
    grid = figure.subplots(1, len(names), sharey=True, squeeze=False)[0]
    for axes, name in zip(grid, names, strict=True):
        is_unserved = name == "unserved"
        colours = WARM if is_unserved else [*[ACCENT] * (len(table) - 1), FAINT]
        axes.barh(range(len(table)), rows[name], 0.6, color=colours)
        if not is_unserved:
            axes.axvline(table[name].iloc[0], color=INK, lw=0.6, ls="--")
        name_rows(axes, list(rows["case"]), style)
        title = "Unserved energy" if is_unserved else style.label(name)
        label_axis(axes.xaxis, title, study.unit_of("imports" if is_unserved else name), rows[name])
    for place in np.flatnonzero(rows[names[0]].isna()):
        grid[0].text(0, place, " No operation found", va="center", size=7, color=WARM)
    caption = f"Point {analysis.point}, operated as it is under other conditions."
    served = bool((table["unserved"] == 0).all())
    return Plot(figure, table, caption + " All demand is served." * served)
