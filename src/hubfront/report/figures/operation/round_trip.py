"""Why each store serves its own span of time, after Gabrielli's Fig. 16.

    round trip = there · charge_efficiency · left · discharge_efficiency · back
    left = (1 − loss_per_hour)^hours − ambient_loss · Σ (1 − loss_per_hour)^hour

``there`` and ``back`` are the converters around a carrier that nobody demands.
"""

import numpy as np
import pandas as pd

from hubfront.assess.operation.flows import yearly_flows
from hubfront.model.readout import Operated
from hubfront.report.figures.operation.levels import draw_steps, steps_table
from hubfront.report.figures.operation.nodes import anywhere, family, namesake
from hubfront.report.figures.operation.time_series import MOST_PANELS, Course, course_look
from hubfront.report.figures.style import FULL, Plot, Style, legend, new_figure
from hubfront.study.schema.names import owner
from hubfront.study.schema.technologies import Storage

_SPANS = {1: "Hour", 24: "Day", 168: "Week", 730: "Month", 8760: "Year"}


def plot_round_trip(course: Course, style: Style) -> Plot | None:
    stores = list(course.levels)[: MOST_PANELS - 1]
    hours = np.geomspace(1, max(_SPANS), 120)
    if len(stores) < 2 or course.days < 150:
        return None
    trips = {store: trip for store in stores if (trip := _trip(store, course, hours))}
    if len(trips) < 2 or all(share.min() == 1 for share, _ in trips.values()):
        return None
    figure = new_figure(FULL, max(1.15 * len(stores), 2.2) + 0.4)
    grid = figure.add_gridspec(len(stores), 2, width_ratios=(2, 3))
    panels = [figure.add_subplot(grid[row, 1]) for row in range(len(stores))]
    draw_steps(panels, course, style)
    figure.align_ylabels()
    axes, rows, chains = figure.add_subplot(grid[:, 0]), [steps_table(course)], ""
    for number, (store, (share, through)) in enumerate(trips.items()):
        look = course_look(number)
        look["color"], look["lw"] = style.colour(namesake(store, style.study)), 1.4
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
        f"The stores of {course.name}{course.when}: the share of a full charge that each gives "
        f"back after a time, and its level in every step.{chains}"
    )
    return Plot(figure, pd.concat(rows), caption)


def _trip(store: str, course: Course, hours: np.ndarray) -> tuple[np.ndarray, list[str]] | None:
    """The share that comes back, and the converters on its way. A group goes by its largest."""
    _, stage, design = course.operated
    units = [unit for unit in design.levels if family(owner(unit), course.study) == store]
    spec = stage.technologies[max(units, key=design.sizes.__getitem__)]
    if not isinstance(spec, Storage) or not spec.chargeable:
        return None
    loss, ambient = spec.loss_per_hour, spec.ambient_loss
    ambient = design.time.actual[ambient].mean() if isinstance(ambient, str) else ambient
    kept = (1 - loss) ** hours
    left = (kept - ambient * ((1 - kept) / loss if loss else hours)).clip(0, 1)
    around, through = _conversion(spec.carrier, course.operated)
    return around * spec.charge_efficiency * spec.discharge_efficiency * left, through


def _conversion(carrier: str, operated: Operated) -> tuple[float, list[str]]:
    """The efficiency along the most used converters to a carrier, and on to a demanded one."""
    flows = yearly_flows([operated])
    flows["carrier"] = flows["carrier"].map(anywhere)
    kinds = {owner(unit): spec.kind for unit, spec in operated.study.technologies.items()}
    flows = flows.assign(kind=flows["technology"].map(kinds)).query("kind != 'storage'")
    flows = flows.sort_values("value", ascending=False)
    given, taken = (flows[flows["direction"] == way] for way in ("supply", "use"))
    demanded = {*taken.query("kind == 'demand'")["carrier"]}
    there, back, share = list[str](), list[str](), 1.0
    origin = end = carrier
    while origin not in demanded and len(makers := given[given["carrier"] == origin]):
        maker = makers.iloc[0]
        own = taken[taken["technology"] == maker["technology"]]
        if maker["kind"] != "converter" or maker["technology"] in there or own.empty:
            break
        share, origin = share * maker["value"] / own["value"].sum(), own["carrier"].iloc[0]
        there.insert(0, maker["technology"])
    users = taken[(taken["kind"] == "converter") & taken["technology"].isin(given["technology"])]
    while there and end not in demanded and len(own := users[users["carrier"] == end]):
        name = own["technology"].iloc[0]
        outputs = given[given["technology"] == name].groupby("carrier")["value"].sum()
        end = origin if origin in outputs else outputs.idxmax()
        share *= outputs[end] / taken.loc[taken["technology"] == name, "value"].sum()
        users = users[users["technology"] != name]
        back.append(name)
    return (share, there + back) if back else (1, [])
