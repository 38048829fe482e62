"""Tables that help to choose a point."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from hubfront.assess.audit.verdicts import failed_audit
from hubfront.front import choice
from hubfront.front import tradeoffs as steps
from hubfront.front.points import Point
from hubfront.study.schema.study import Study


def tradeoffs(
    points: Sequence[Point],
    solved: Sequence[Point],
    front: pd.DataFrame,
    costs: pd.DataFrame,
    study: Study,
) -> pd.DataFrame:
    """The table of trade-offs between neighbouring points.

    Where the front breaks off before a point, `jump` names the technology whose investment grows
    most, or is "operation" if none grows.
    """
    table = steps.tradeoffs(points, study.objectives, np.flatnonzero(failed_audit(front)).tolist())
    if not (breaks := steps.breaks(points, solved)):
        return table.assign(jump=np.nan)
    invested = costs[costs["item"] == "investment"].pivot_table(
        "value", "point", "technology", "sum"
    )
    growth = invested.diff()
    causes = {
        number: growth.loc[number].idxmax()
        if (growth.iloc[number : number + 1] > 0).any(axis=None)
        else "operation"
        for number in breaks
    }
    return table.assign(jump=table["point"].map(causes))


def choices(front: pd.DataFrame, study: Study) -> pd.DataFrame:
    """The point that each rule picks. A budget that no point meets picks none.

    No rule picks a point that fails its audit.
    """
    valid = np.flatnonzero(~failed_audit(front))
    values, rules = front[study.objectives].to_numpy()[valid], study.choose
    if not len(valid):
        named = [
            "knee",
            *(rule for rule in ("prices", "weights", "budget") if getattr(rules, rule)),
        ]
        return pd.DataFrame({"rule": named, "point": pd.array([None] * len(named), "Int64")})

    def vector(given: Mapping[str, float], default: float) -> np.ndarray:
        return np.array([given.get(name, default) for name in study.objectives])

    picked: dict[str, int | None] = {"knee": choice.knee(values)}
    if rules.prices:
        picked["prices"] = choice.by_prices(values, vector(rules.prices, 0))
    if rules.weights:
        picked["weights"] = choice.by_weights(values, vector(rules.weights, 0))
    if rules.budget:
        picked["budget"] = choice.by_budget(values, vector(rules.budget, np.inf))
    points = [None if index is None else valid[index] for index in picked.values()]
    return pd.DataFrame({"rule": list(picked), "point": pd.array(points, "Int64")})


def picks(choices: pd.DataFrame | None) -> dict[str, int]:
    """The point of each rule that picks one."""
    rows = [] if choices is None else choices.to_numpy(object)
    return {rule: int(point) for rule, point in rows if pd.notna(point)}


def chosen(choices: pd.DataFrame | None) -> tuple[str, int]:
    """The rule and the point to recommend: the user's rule if it picks one, or else the knee.

    Where every point fails its audit, none is picked, and point 0 is returned for display.
    """
    points = picks(choices)
    rule = next((rule for rule in ("budget", "prices", "weights") if rule in points), "knee")
    return rule, points.get(rule, 0)


def metrics(front: pd.DataFrame, study: Study) -> pd.DataFrame:
    """The table of the front's hypervolume, over the points that pass their audit."""
    valid = front[study.objectives].to_numpy()[~failed_audit(front)]
    volume = choice.hypervolume(valid) if len(valid) else np.nan
    return pd.DataFrame({"metric": ["hypervolume"], "value": [volume]})
