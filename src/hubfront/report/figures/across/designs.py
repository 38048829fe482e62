"""The designs to compare across scenarios: the named ones, or else the ends of each front."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hubfront.assess.tables.front import Tables
from hubfront.assess.tables.named_points import point_of
from hubfront.assess.tables.rows import rows_of
from hubfront.report.figures.front.along import totals_at
from hubfront.report.figures.style import Style
from hubfront.study.loading.variants import BASE
from hubfront.study.schema.figures import NamedDesign, Published

LESS_DEMAND = " (less demand)"
# Below this share of the base study's demand, a design is not comparable with the base's.
_SAME_DEMAND = 0.95


@dataclass(frozen=True)
class ComparedDesign:
    """One design in a comparison across scenarios."""

    label: str
    tables: Tables
    point: int | None
    """None for a reference design, which is no point of the front."""
    totals: pd.Series
    published: Published
    serves_less: bool
    """Whether the design's scenario serves less demand than the base study."""

    @property
    def has_breakdown(self) -> bool:
        """Whether totals by technology exist. A reference design has only its objectives."""
        return self.point is not None


def designs_of(
    scenarios: Mapping[str, Tables], ungridded: Mapping[str, Tables], style: Style
) -> list[ComparedDesign]:
    """The named designs or, with fewer than two, the ends of the fronts of ``ungridded``.

    ``ungridded`` are the scenarios that belong to no grid. Ends need two or more of them.
    """
    lesser = serving_less(scenarios, style)

    def found(wanted: Mapping[str, NamedDesign]) -> list[ComparedDesign]:
        return [
            ComparedDesign(
                label, tables, point_of(d, tables), totals, d.published, d.scenario in lesser
            )
            for label, d in wanted.items()
            if (tables := scenarios.get(d.scenario))
            and (totals := totals_at(d, tables)) is not None
        ]

    named = found(style.study.figures.designs)
    return named if len(named) > 1 or len(ungridded) < 2 else found(_ends(ungridded, style))


def _ends(scenarios: Mapping[str, Tables], style: Style) -> dict[str, NamedDesign]:
    """Each scenario's best design in its first and last objective, or its only design, by label."""
    ends = {}
    for name, tables in scenarios.items():
        objectives = tables.front.loc[:, "point":"status"].columns[1:-1]
        if len(tables.front) == 1:
            ends[style.label(name)] = NamedDesign(scenario=name)
        for objective in objectives[[0, -1]] if len(tables.front) > 1 else ():
            label = f"{style.label(name)}, least {style.phrase(objective)}"
            ends[label] = NamedDesign(scenario=name, least=objective)
    return ends


def serving_less(scenarios: Mapping[str, Tables], style: Style) -> set[str]:
    """The scenarios with less fixed demand than the base study, or none of its sized demands."""
    # How much energy a fleet takes depends on which cars are chosen, so only its presence counts.
    sized = [name for name in style.study.technologies if name in style.study.assets]
    demands = {}
    for name, tables in scenarios.items():
        if (flows := tables.flows) is not None and len(flows):
            rows = rows_of(flows, "point", "flow", "technology", "value")
            first = [row[2:] for row in rows if row[:2] == (0, "demand")]
            fixed = [energy for technology, energy in first if technology not in sized]
            demands[name] = sum(fixed), len(fixed) < len(first)
    if BASE not in demands:
        return set()
    energy, has_fleet = demands[BASE]
    return {
        n
        for n, served in demands.items()
        if served[0] < _SAME_DEMAND * energy or served[1] < has_fleet
    }


def totals_of(tables: Tables, accounts: Sequence[str]) -> np.ndarray:
    """The totals, with a row per point and a column per account. A missing account is NaN."""
    totals = np.full((len(tables.front), len(accounts)), np.nan)
    for point, account, value in rows_of(tables.totals, "point", "account", "value"):
        if account in accounts:
            totals[point, accounts.index(account)] = value
    return totals


def last_stage(table: pd.DataFrame) -> pd.DataFrame:
    """The rows of a pathway's last stage, or all rows if there are no stages."""
    return table[table["year"] == table["year"].max()] if "year" in table else table
