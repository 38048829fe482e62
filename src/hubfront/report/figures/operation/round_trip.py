"""Each store's round-trip efficiency against the storage time. After Gabrielli's Fig. 16.

    round trip = there · charge_efficiency · left · discharge_efficiency · back
    left = (1 − loss_per_hour)^hours − ambient_loss · Σ (1 − loss_per_hour)^hour

``there`` and ``back`` are the efficiencies of the converters to and from the stored carrier, if
that carrier has no demand. ``left`` is the share of a full charge that remains after ``hours``.
"""

import numpy as np
import pandas as pd

from hubfront.assess.operation.flows import yearly_flows
from hubfront.model.readout import OperatedYear
from hubfront.report.figures.operation.levels import draw_levels, levels_table
from hubfront.report.figures.operation.nodes import carrier_without_node, family, representative
from hubfront.report.figures.operation.time_series import MOST_PANELS, DesignOperation, dashed_look
from hubfront.report.figures.style import FULL, Plot, Style, legend, new_figure
from hubfront.study.schema.names import owner
from hubfront.study.schema.technologies import Storage

_SPANS = {1: "Hour", 24: "Day", 168: "Week", 730: "Month", 8760: "Year"}


def plot_round_trip(operation: DesignOperation, style: Style) -> Plot | None:
    """The stores' round-trip efficiencies, beside their levels through the year."""
    stores = list(operation.levels)[: MOST_PANELS - 1]
    hours = np.geomspace(1, max(_SPANS), 120)
    if len(stores) < 2 or operation.days < 150:
        return None
    trips = {store: trip for store in stores if (trip := _round_trip(store, operation, hours))}
    if len(trips) < 2 or all(share.min() == 1 for share, _ in trips.values()):
        return None
    figure = new_figure(FULL, max(1.15 * len(stores), 2.2) + 0.4)
    grid = figure.add_gridspec(len(stores), 2, width_ratios=(2, 3))
    panels = [figure.add_subplot(grid[row, 1]) for row in range(len(stores))]
    draw_levels(panels, operation, style)
    figure.align_ylabels()
    axes, rows, chains = figure.add_subplot(grid[:, 0]), [levels_table(operation)], ""
    for number, (store, (share, through)) in enumerate(trips.items()):
        look = dashed_look(number)
        look["color"], look["lw"] = style.colour(representative(store, style.study)), 1.4
        look["label"] = style.label(store) + ", with conversion" * bool(through)
        axes.plot(hours, 100 * share, **look)
        rows.append(pd.DataFrame({"technology": store, "hours": hours, "round_trip": share}))
        if through:
            units = " → ".join(map(style.phrase, through))
            chains += f" {style.label(store)}: with {units}, each at its efficiency over the year."
    axes.set(xscale="log", xlim=hours[[0, -1]], xlabel="Time in the store", title="Round trip")
    axes.set(ylabel="Efficiency (%)", ylim=(0, max(102, axes.get_ylim()[1])))
    axes.set_xticks(list(_SPANS), _SPANS.values())
    axes.minorticks_off()
    legend(figure)
    caption = (
        f"The stores of {operation.name}{operation.when}: the share of a full charge that each "
        f"gives back after a time, and its level in every step.{chains}"
    )
    return Plot(figure, pd.concat(rows), caption)


def _round_trip(
    store: str, operation: DesignOperation, hours: np.ndarray
) -> tuple[np.ndarray, list[str]] | None:
    """A store's round-trip efficiency after each of ``hours``, and the converters on the way.

    A group is represented by its largest store. None for a store that cannot be charged.
    """
    _, stage, design = operation.operated
    units = [unit for unit in design.levels if family(owner(unit), operation.study) == store]
    spec = stage.technologies[max(units, key=design.sizes.__getitem__)]
    if not isinstance(spec, Storage) or not spec.chargeable:
        return None
    loss, ambient = spec.loss_per_hour, spec.ambient_loss
    ambient = design.time.actual[ambient].mean() if isinstance(ambient, str) else ambient
    kept = (1 - loss) ** hours
    left = (kept - ambient * ((1 - kept) / loss if loss else hours)).clip(0, 1)
    around, through = _conversion(spec.carrier, operation.operated)
    return around * spec.charge_efficiency * spec.discharge_efficiency * left, through


def _conversion(carrier: str, operated: OperatedYear) -> tuple[float, list[str]]:
    """The efficiency of the most used converters to ``carrier`` and back, and their names."""
    flows = yearly_flows([operated])
    flows["carrier"] = flows["carrier"].map(carrier_without_node)
    kinds = {owner(unit): spec.kind for unit, spec in operated.study.technologies.items()}
    flows = flows.assign(kind=flows["technology"].map(kinds)).query("kind != 'storage'")
    flows = flows.sort_values("value", ascending=False)
    given, taken = (flows[flows["direction"] == way] for way in ("supply", "use"))
    demanded = {*taken.query("kind == 'demand'")["carrier"]}
    there, back, share = list[str](), list[str](), 1.0
    origin = end = carrier
    while origin not in demanded and len(makers := given[given["carrier"] == origin]):
        maker = makers.iloc[0]
        inputs = taken[taken["technology"] == maker["technology"]]
        if maker["kind"] != "converter" or maker["technology"] in there or inputs.empty:
            break
        share, origin = share * maker["value"] / inputs["value"].sum(), inputs["carrier"].iloc[0]
        there.insert(0, maker["technology"])
    users = taken[(taken["kind"] == "converter") & taken["technology"].isin(given["technology"])]
    while there and end not in demanded and len(takers := users[users["carrier"] == end]):
        name = takers["technology"].iloc[0]
        outputs = given[given["technology"] == name].groupby("carrier")["value"].sum()
        end = origin if origin in outputs else outputs.idxmax()
        share *= outputs[end] / taken.loc[taken["technology"] == name, "value"].sum()
        users = users[users["technology"] != name]
        back.append(name)
    return (share, there + back) if back else (1, [])
