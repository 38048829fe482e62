"""Compare each point's results on the reduced time model with the verified ones."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hubfront.front.points import Point
from hubfront.model.pathway_readout import AnyReadout
from hubfront.model.running import CAPITAL


def outcomes(points: Sequence[Point], objectives: Sequence[str]) -> pd.DataFrame | None:
    """The table of each objective's reduced, operated and verified value; None if not reduced."""
    rows = [
        {"point": number, "objective": name, "reduced": screening.reduced[i]}
        | {"operated": screening.operated[i], "verified": point.values[i]}
        | {
            "unmet_steps": screening.unmet_steps,
            "days_added": screening.days_added,
            "seconds": screening.seconds,
        }
        for number, point in enumerate(points)
        if (screening := point.solution.screening)
        for i, name in enumerate(objectives)
    ]
    return pd.DataFrame(rows) if rows else None


def sizes(points: Sequence[Point], readout: AnyReadout) -> pd.DataFrame | None:
    """The table of reduced and verified sizes, with their capital costs; None if not reduced."""
    tables = []
    for number, point in enumerate(points):
        if screening := point.solution.screening:
            x = np.zeros(len(point.solution.x))
            x[screening.design[0]] = screening.design[1]
            table = readout.sizes_of(point.solution.x).rename(columns={"size": "verified"})
            table.insert(1, "reduced", readout.sizes_of(x)["size"])
            table.insert(0, "point", number)
            for name, design in (("reduced", x), ("verified", point.solution.x)):
                table[f"{name}_capital"] = _capital(table["technology"], readout.ledger_of(design))
            tables.append(table)
    return pd.concat(tables, ignore_index=True) if tables else None


def _capital(sizes: pd.Series, ledger: pd.DataFrame) -> pd.Series:
    """The yearly capital cost of each size. A technology with two sizes has it all on the first."""
    capital = ledger[(ledger["account"] == "cost") & ledger["item"].isin(CAPITAL)]
    names = sizes.map(lambda size: size.partition(".")[0])
    return (
        names.mask(names.duplicated()).map(capital.groupby("technology")["value"].sum()).fillna(0)
    )
