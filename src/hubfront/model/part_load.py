"""Part-load curves, with size classes (Gabrielli Eqs. 5-15).

    output ≤ slope · input + per_size · online + when_on · on      for each line; = if there is one
    min_load · online + min_offset · on ≤ rated ≤ max_load · online + max_offset · on

Each size class is a separate unit in these equations, and at most one class is built.

A relaxed unit would be partly on, and so dodge its no-load losses. A flow cover keeps it on unless
a store or the like takes its surplus:

    output ≤ given demand · on + what all others draw from the bus
"""

import numpy as np
import xarray as xr

from hubfront.model.builder import STEP, Builder, total
from hubfront.model.commitment import OnOffStatus
from hubfront.model.ledger import Expression
from hubfront.model.standstill import divisor
from hubfront.solve.problem import Switching
from hubfront.study.schema.blocks import PartLoad
from hubfront.study.schema.technologies import Converter


def follow_curve(
    builder: Builder,
    name: str,
    spec: Converter,
    taken: Expression,
    given: Expression,
    status: OnOffStatus | None,
) -> None:
    """Tie a converter's first output, ``given``, to its first input, ``taken``, by its curves."""
    size, ones = builder.sizes[name], builder.per_step(1)
    switches = status is not None
    status = status or OnOffStatus(size * ones, builder.constant(0 * ones), size)
    totals = {"taken": taken, "given": given, "online": status.online, "on": status.on}
    units = [totals]
    if len(spec.part_load) > 1:
        units = [
            {key: builder.new(f"{name} class {i} {key}", builder.snapshots) for key in totals}
            for i in range(len(spec.part_load))
        ]
        for key, value in totals.items():
            builder.require(f"{name} classes {key}", value - total([u[key] for u in units]) == 0)
    _choose_class(builder, name, spec, units)
    for index, (curve, unit) in enumerate(zip(spec.part_load, units, strict=True)):
        rated = _curve(builder, f"{name} curve {index}", spec, curve, **unit)
        if switches:
            floor = curve.min_load * unit["online"] + curve.min_offset * unit["on"]
            least = curve.min_load * status.unit + curve.min_offset
            builder.semicontinuous.append((rated, floor, least))


def add_flow_covers(builder: Builder) -> None:
    """Add the flow cover of each unit that has no-load losses, and serves a given demand."""
    for name, spec in builder.study.technologies.items():
        if not (isinstance(spec, Converter) and any(c.has_no_load_loss for c in spec.part_load)):
            continue
        output = next(iter(spec.outputs))
        draws = [builder.flows[user] for user in builder.study.flows_at(output, spec.node, -1)]
        given = [draw.terms.offset for draw in draws if not draw.terms.matrix.nnz]
        if np.any(given):
            served = builder.states[name, "on"] * builder.along(STEP, np.sum(given, axis=0))
            others = [draw for draw in draws if draw.terms.matrix.nnz]
            most = total([served, *others])
            builder.require(f"{name} flow cover", builder.flows[name, output] - most <= 0)
            builder.switching[f"{name} on"] = Switching.KEPT


def _choose_class(
    builder: Builder, name: str, spec: Converter, units: list[dict[str, Expression]]
) -> None:
    """Let at most one size class be built, and only that class run."""
    if len(units) == 1 and not spec.part_load[0].min_size:
        return
    largest = builder.study.largest(name)
    chosen, sizes = [], []
    for index, (curve, unit) in enumerate(zip(spec.part_load, units, strict=True)):
        label = f"{name} class {index}"
        built, size = builder.new(label, upper=1, integer=True), builder.new(f"{label} size")
        most = min(curve.max_size or largest, largest)
        builder.require(f"{label} start", size - curve.min_size * built >= 0)
        builder.require(f"{label} end", size - most * built <= 0)
        builder.require(f"{label} online limit", unit["online"] - size <= 0)
        builder.require(
            f"{label} on limit",
            unit["on"] - largest / (spec.size.step or largest or 1) * built <= 0,
        )
        if curve.has_offsets and not spec.size.step and most < largest:
            # Implied for a whole `on`. A relaxed one could else dodge the offsets of a small class.
            builder.require(f"{label} off", unit["online"] - most * unit["on"] <= 0)
        builder.states[name, f"class {index}"] = built * builder.per_step(1)
        chosen.append(built)
        sizes.append(size)
    builder.require(f"{name} one class", total(chosen) <= 1)
    builder.require(f"{name} class sizes", builder.sizes[name] - total(sizes) == 0)


def _curve(
    builder: Builder,
    label: str,
    spec: Converter,
    curve: PartLoad,
    taken: Expression,
    given: Expression,
    online: Expression,
    on: Expression,
) -> Expression:
    """Add the lines and load limits of one curve. Returns the rated flow."""
    for index, line in enumerate(curve.lines):
        limit = taken * builder.per_step(line.slope) + line.per_size * online + line.when_on * on
        excess = given - limit
        builder.require(
            f"{label} line {index}", excess == 0 if len(curve.lines) == 1 else excess <= 0
        )

    on_input = spec.rated in spec.inputs
    side = spec.inputs if on_input else spec.outputs
    per_first = divisor(builder, side[spec.rated]) / divisor(builder, next(iter(side.values())))
    rated = (taken if on_input else given) * per_first
    builder.require(f"{label} least", rated - curve.min_load * online - curve.min_offset * on >= 0)
    builder.require(f"{label} most", rated - curve.max_load * online - curve.max_offset * on <= 0)
    if not on_input and len(curve.lines) > 1:
        # The lines alone would let a unit that is off take any input.
        slopes = [divisor(builder, line.slope) for line in curve.lines]
        both = list(zip(curve.lines, slopes, strict=True))
        per_size = _highest([(1 / per_first - line.per_size) / slope for line, slope in both])
        when_on = _highest([-line.when_on / slope for line, slope in both])
        builder.require(f"{label} intake", taken - online * per_size - on * when_on <= 0)
    return rated


def _highest(values: list[xr.DataArray]) -> xr.DataArray:
    return values[0].copy(data=np.max(values, axis=0))
