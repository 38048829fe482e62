"""What a design builds, without the near-zero sizes that a solver leaves.

Sizes come in different units, so they are never compared with each other. A size counts if it
takes a share of the design's money, or carries a share of a carrier that is demanded.
"""

from collections import defaultdict

from hubfront.assess.tables.front import Tables
from hubfront.assess.tables.rows import rows_of, sums
from hubfront.model.investment import investment_for
from hubfront.study.schema.study import Study

# A size is negligible below this share of both the money and its carrier's highest demand.
_NEGLIGIBLE = 1e-4


def built_sizes(
    tables: Tables, study: Study, point: int, year: int | None = None
) -> dict[str, float]:
    """The added sizes that take money or impacts to build, the largest investment first.

    For a user's network, the sizes are totals, not additions. For a pathway, they are the totals
    of each technology that it builds: in the stage that starts in ``year``, or else the largest of
    any stage.
    """
    open_sizes = {name: asset for name, asset in study.assets.items() if not asset.size.fixed}
    paid = {n: a for n, a in open_sizes.items() if a.cost.has_investment or a.impacts.build}
    # A store whose power alone is priced is built with its energy.
    paid |= {name: asset for name, asset in open_sizes.items() if f"{name}.power" in paid}
    if not (paid or study.network):
        return {}
    table = tables.sizes[tables.sizes["point"].to_numpy() == point]
    if "year" in table:
        table = table[table["year"] == year] if year is not None else table
        table = table.sort_values("size").drop_duplicates("technology", keep="last")
    sizes: dict[str, float] = sums(rows_of(table, "technology", "size"))
    costs = tables.costs[tables.costs["point"].to_numpy() == point]
    invested: dict[str, float]
    if study.network:
        added = sizes
        invested = sums(rows_of(costs[costs["item"] == "investment"], "technology", "value"))
        carried = _shares_of_unit(sizes, dict(rows_of(table, "technology", "unit")))
    else:
        added = {name: max(sizes.get(name, 0) - a.size.existing, 0) for name, a in paid.items()}
        if study.pathway:
            new = _new_sizes(tables, point)
            added = {name: min(new.get(name, 0), sizes.get(name, 0)) for name in paid}
        invested = {name: investment_for(paid[name].cost, size) for name, size in added.items()}
        carried = _shares_of_demand(tables, point)
    total = abs(tables.front["cost"].iat[point]) if "cost" in tables.front else 0
    money = max(total, abs(costs["value"].to_numpy()).sum(), sum(invested.values()))

    def counts(name: str) -> bool:
        new = added[name] / sizes[name]
        share = carried.get(name if study.network else name.partition(".")[0], 0)
        # Round-off on an existing size must not count, though a fixed cost makes it look dear.
        return new > 1e-9 and (
            invested.get(name, 0) > _NEGLIGIBLE * money or new * share > _NEGLIGIBLE
        )

    names = [name for name, size in added.items() if size > 0 and counts(name)]
    names.sort(key=lambda name: -invested.get(name, 0))
    return {name: (sizes if study.pathway else added)[name] for name in names}


def _new_sizes(tables: Tables, point: int) -> dict[str, float]:
    """By technology, the sum of what a pathway builds in all its stages."""
    assert tables.vintages is not None
    columns = "point", "existing", "build_year", "year", "technology", "size"
    return sums(
        (name, size)
        for number, existing, built, year, name, size in rows_of(tables.vintages, *columns)
        if number == point and not existing and built == year
    )


def _shares_of_demand(tables: Tables, point: int) -> dict[str, float]:
    """By technology, its highest flow as a share of the highest demand for the same carrier."""
    if tables.flows is None or "peak" not in tables.flows:
        return {}
    rows = rows_of(tables.flows, "point", "technology", "flow", "carrier", "peak")
    flows = [row[1:] for row in rows if row[0] == point]
    demands: dict[str, float] = defaultdict(float)
    shares: dict[str, float] = defaultdict(float)
    for _, flow, carrier, peak in flows:
        demands[carrier] = max(demands[carrier], peak * (flow == "demand"))
    for name, _, carrier, peak in flows:
        if demands[carrier]:
            shares[name] = max(shares[name], peak / demands[carrier])
    return shares


def _shares_of_unit(sizes: dict[str, float], units: dict[str, str]) -> dict[str, float]:
    """For a network, whose flows are in no table: each size over the largest of its unit."""
    largest: dict[str, float] = defaultdict(float)
    for name, size in sizes.items():
        largest[units[name]] = max(largest[units[name]], size)
    return {name: size / largest[units[name]] for name, size in sizes.items() if size > 0}
