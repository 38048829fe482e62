"""What the flow sheet of a design holds: boxes, their sizes, and their arrows to carriers."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from hubfront.assess.summary.wording import readable, typeset
from hubfront.assess.tables.front import Tables
from hubfront.report.figures.operation.nodes import carrier_without_node, family
from hubfront.report.figures.style import Style
from hubfront.study.schema.study import HOURS_PER_YEAR

# A flow below this share of its carrier's largest flow is solver noise.
_NEAR_ZERO_FLOW = 1e-5
# The most boxes that fit a page. With more, the smallest are merged into one box per kind.
_MOST_BOXES = 36


@dataclass(frozen=True)
class Arrow:
    """The yearly energy that a box supplies to a carrier, or takes from it."""

    carrier: str
    supplies: bool
    energy: float


@dataclass(frozen=True)
class Box:
    """A technology or group on the flow sheet, with its size and published size as text."""

    name: str
    kind: str
    size: str
    published: str
    arrows: list[Arrow]
    """Empty if the technology is idle."""


def design_rows(tables: Tables, point: int, style: Style) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A point's flows and sizes, summed over nodes and groups. For a pathway, of its last stage."""
    assert tables.flows is not None
    study = style.study

    def rows_at_point(table: pd.DataFrame) -> pd.DataFrame:
        table = table[table["point"] == point]
        table = table[table["year"] == study.pathway.years[-1]] if study.pathway else table
        kinds = [study.technologies[name.partition(".")[0]].kind for name in table["technology"]]
        return table.assign(technology=[family(n, study) for n in table["technology"]], kind=kinds)

    flows, sizes = rows_at_point(tables.flows), rows_at_point(tables.sizes)
    flows["carrier"] = flows["carrier"].map(carrier_without_node)
    flows = flows[
        flows["value"] > _NEAR_ZERO_FLOW * flows.groupby("carrier")["value"].transform("max")
    ]
    running = sizes["technology"].map(lambda name: name.partition(".")[0]).isin(flows["technology"])
    sizes["size"] = sizes["size"].where(running | (sizes["size"] > _least_size(tables)), 0)
    # A carrier that stays within one group is no part of the sheet.
    by_carrier = flows.groupby("carrier")["technology"]
    inner = (by_carrier.transform("nunique") == 1) & (flows["kind"] == "converter")
    flows = flows[~inner.groupby(flows["carrier"]).transform("any").astype(bool)]
    # A group that includes a store is drawn as that store, without its other members' sizes.
    stores = sizes.loc[sizes["kind"] == "storage", "technology"]
    flows["kind"] = flows["kind"].mask(flows["technology"].isin(stores), "storage")
    sizes = sizes[(sizes["kind"] == "storage") | ~sizes["technology"].isin(stores)]
    through = flows.groupby("technology")["value"].sum()
    if len(through) > _MOST_BOXES:
        small = through.index.difference(through.nlargest(_MOST_BOXES - 6).index)
        others = flows["kind"].map(lambda kind: f"other_{kind}" + "s" * (kind != "storage"))
        flows["technology"] = flows["technology"].mask(flows["technology"].isin(small), others)
        sizes = sizes[~sizes["technology"].str.split(".").str[0].isin(small)]
    flows = flows.groupby(["technology", "carrier", "direction"], sort=False, as_index=False)
    sizes = sizes.groupby(["technology", "unit"], sort=False, as_index=False)
    return (
        flows.agg({"kind": "first", "value": "sum", "unit": "first"}),
        sizes.agg({"kind": "first", "size": "sum"}),
    )


def _least_size(tables: Tables) -> float:
    """The size, in power or in energy, below which an idle technology counts as not built."""
    assert tables.flows is not None
    return _NEAR_ZERO_FLOW * tables.flows["value"].max() / HOURS_PER_YEAR


def published_sizes(given: Mapping[str, float | list[float]], style: Style) -> dict[str, float]:
    """The published sizes by the name of their box. For a pathway, of its last stage."""
    sizes: dict[str, float] = {}
    for name, size in given.items():
        box = family(name, style.study) if name in style.study.assets else name
        sizes[box] = sizes.get(box, 0) + sum(size[-1:] if isinstance(size, list) else [size])
    return sizes


def boxes_of(flows: pd.DataFrame, sizes: pd.DataFrame) -> list[Box]:
    """A box for each technology with a size or a flow. ``sizes`` needs a column `published`."""
    sized, running = defaultdict[str, list[Any]](list), defaultdict[str, list[Any]](list)
    for row in sizes.itertuples():
        sized[row.technology.partition(".")[0]].append(row)
    for row in flows.itertuples():
        running[row.technology].append(row)
    boxes = []
    for name, kind in {name: rows[-1].kind for name, rows in (sized | running).items()}.items():
        arrows = [Arrow(r.carrier, r.direction == "supply", r.value) for r in running[name]]
        # A market lists its supplies first, and any other box its inputs.
        arrows.sort(key=lambda arrow: arrow.supplies != (kind == "market"))
        size = ", ".join(_amount(r.size, r.unit) for r in sized[name] if r.size > 0)
        stated = [_amount(r.published, r.unit) for r in sized[name] if pd.notna(r.published)]
        boxes.append(Box(name, kind, size, ", ".join(stated), arrows))
    return boxes


def three_digits(value: float) -> str:
    """A number as text, with three significant digits and no exponent."""
    return "<0.001" if 0 < value < 1e-3 else f"{float(f'{value:.3g}'):,.10g}"


def _amount(size: float, unit: str) -> str:
    divisor, scaled = readable(unit, 3 * size)
    if scaled.endswith(f" {unit}"):  # 12,000 m² reads better than 12 thousand m²
        divisor, scaled = 1, unit
    return f"{three_digits(size / divisor)} {typeset(scaled)}"
