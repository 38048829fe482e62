"""The steps in which a converter cannot run, since it is not available or a ratio is 0."""

import xarray as xr

from hubfront.model.builder import Builder
from hubfront.study.schema.technologies import Converter

# Values up to this share of a series' highest count as 0: averaging and clustering leave noise.
_NEAR_ZERO = 1e-9


def stands_still(builder: Builder, spec: Converter) -> xr.DataArray:
    """Per step, whether a converter must be off: it has no output, or no limit would bind it."""
    needed = [spec.availability, (spec.inputs | spec.outputs)[spec.rated]]
    if spec.part_load:
        needed += [next(iter(side.values())) for side in (spec.inputs, spec.outputs)]
        needed += [line.slope for curve in spec.part_load for line in curve.lines]
    return _zeros(builder, needed).any("of") | _zeros(builder, [*spec.outputs.values()]).all("of")


def divisor(builder: Builder, ratio: float | str) -> xr.DataArray:
    """A ratio per step that is safe to divide by: 1 where the ratio is 0, since nothing flows."""
    return builder.per_step(ratio).where(~_is_zero(builder, ratio), 1)


def _is_zero(builder: Builder, value: float | str) -> xr.DataArray:
    values = builder.per_step(value)
    return values <= _NEAR_ZERO * values.max()


def _zeros(builder: Builder, values: list[float | str]) -> xr.DataArray:
    return xr.concat([_is_zero(builder, value) for value in values], "of")
