"""Which technologies meet the demand in each season. After Fonseca's Figs. 5 and 7."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hubfront.report.figures.operation.time_series import DesignOperation, summed
from hubfront.report.figures.palette import ink_on
from hubfront.report.figures.style import Plot, Style, legend, line_look, panels

# Named by their months, since summer in Sydney is winter in Oslo.
_SEASONS = ("Dec–\nFeb", "Mar–\nMay", "Jun–\nAug", "Sep–\nNov")
_HATCHES = ("", "", "/////", "....", "\\\\\\\\\\", "xxxx")
_MOST_PANELS = 12
# A supplier that never exceeds this share of a season's demand is left out.
_LEAST_SHARE = 0.005


def plot_seasons(designs: Sequence[DesignOperation], style: Style) -> Plot | None:
    """Each supplier's share of the demand by season: a panel per supplier, a bar per design."""
    if designs[0].days < 350:
        return None
    shares = pd.concat(
        {design.name: seasonal_shares(design) for design in designs}, names=["design"]
    )
    shares = shares.fillna(0).loc[:, shares.max() > _LEAST_SHARE]
    # A carrier with one supplier has nothing to show.
    carriers = shares.columns.get_level_values("carrier")
    shares = shares.loc[:, carriers.duplicated(keep=False)]
    if shares.empty:
        return None
    shown = shares.loc[:, shares.columns.isin(shares.mean().nlargest(_MOST_PANELS).index)]
    shown = shown[sorted(shown, key=lambda key: (list(carriers).index(key[0]), -shown[key].mean()))]
    figure, grid = panels(shown.shape[1])
    width = 0.8 / len(designs)
    for axes, ((carrier, technology), share) in zip(grid, shown.items(), strict=True):
        for number, design in enumerate(designs):
            colour, hatch = line_look(number)["color"], _HATCHES[number % len(_HATCHES)]
            look = {"color": colour, "hatch": hatch, "hatchcolor": ink_on(colour), "lw": 0}
            places = np.arange(4) - 0.4 + (number + 0.5) * width
            axes.bar(places, 100 * share[design.name], width, label=design.name, **look)
        axes.set_title(f"{style.label(technology)}\n→ {style.phrase(carrier)}")
        axes.set_xticks(range(4), _SEASONS)
        axes.grid(axis="x", visible=False)
    figure.supylabel("Share of the demand (%)")
    legend(figure)
    data = shares.stack(["carrier", "technology"]).rename("share").reset_index()
    data["season"] = [_SEASONS[number].replace("\n", "") for number in data["season"]]
    caption = (
        f"Who meets the demand in each season{designs[0].when}. In each step, it is shared out "
        "among all that supply its carrier, stores included."
    )
    if shown.shape[1] < shares.shape[1]:
        caption += f" The {_MOST_PANELS} largest of {shares.shape[1]} suppliers."
    return Plot(figure, data, caption)


def seasonal_shares(operation: DesignOperation) -> pd.DataFrame:
    """Shares of the demand, with a row per season and a column per carrier and supplier.

    Lines are not suppliers, since they only pass power on.
    """
    flows, labels = operation.flows, operation.flows.columns.to_frame()
    supplies = (labels["direction"] == "supply") & ~labels["flow"].str.startswith("delivered")
    demand = summed(flows.loc[:, labels["flow"] == "demand"], "carrier")
    demand = demand[demand.sum().sort_values(ascending=False).index]
    supply = summed(flows.loc[:, supplies], "carrier", "technology")
    supply = supply[[key for carrier in demand for key in supply if key[0] == carrier]]
    carriers = supply.columns.get_level_values("carrier")
    needed, total = (
        table[carriers].set_axis(supply.columns, axis=1)
        for table in (demand, summed(supply, "carrier"))
    )
    season = pd.Index(flows.index.month % 12 // 3, name="season")
    return (supply / total * needed).groupby(season).sum() / needed.groupby(season).sum()
