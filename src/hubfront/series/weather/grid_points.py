"""Selecting one point of a netCDF variable: by latitude and longitude, or by another coordinate."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from hubfront.errors import InputError, Remedy, UnsetKeyError, suggest

_AXES = {"latitude": ("latitude", "lat"), "longitude": ("longitude", "lon")}
# The distance in degrees within which a file's point stands for a site, however fine its grid.
_NEAR = 0.25
# ERA5 has each hour under one of two versions, the final or the preliminary.
_VERSIONS = "expver"


class NoPositionError(InputError):
    """A file has several points, and no position says which to read."""


def select_point(
    path: Path, dataset: Any, variable: Any, time: str, where: Mapping[str, str]
) -> tuple[tuple[int | slice, ...], list[list[str]]]:
    """The index of one point of ``variable`` at all times, and notes that give its position."""
    sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
    del sizes[time]
    wanted = {_axis_name(name): value for name, value in where.items()}
    chosen: dict[str, int] = {}
    notes = []
    latitude, longitude = (_coordinate(dataset, axis, set(sizes)) for axis in _AXES)
    position = [wanted.pop(axis, None) for axis in _AXES] if latitude and longitude else []
    for name, value in wanted.items():
        if name not in sizes:
            raise InputError(f'{path} has no dimension "{name}". {suggest(name, sizes)}')
        labels = _labels(dataset, name)
        if value not in labels:
            raise InputError(f'{path} has no "{name}" of {value}. {suggest(value, labels[:20])}')
        chosen[name] = labels.index(value)
    if position:
        points = _points(latitude, longitude, chosen)
        place = _nearest(path, points, position)
        chosen |= {name: int(points[name][place]) for name in points if name in sizes}
        notes = [[f"{axis}:", f"{points[axis + ' value'][place]:.4f}"] for axis in _AXES]
    for name, size in sizes.items():
        if size > 1 and name not in chosen and name != _VERSIONS:
            labels = _labels(dataset, name)
            raise UnsetKeyError(
                f'{path} has "{variable.name}" for each "{name}" ({", ".join(labels[:8])}).',
                [Remedy("where", [{**where, name: labels[0]}], "Choose one, as with where: {}.")],
            )
    whole = (time, _VERSIONS) if variable.dimensions[0] == time else (time,)
    index = (chosen.get(name, slice(None) if name in whole else 0) for name in variable.dimensions)
    return tuple(index), notes


def _axis_name(name: str) -> str:
    return next((axis for axis, names in _AXES.items() if name.casefold() in names), name)


def _coordinate(dataset: Any, axis: str, dimensions: set[str]) -> list[Any]:
    """The variables that give the latitude or longitude over these dimensions, if any."""
    return [
        variable
        for name, variable in dataset.variables.items()
        if axis in (_axis_name(name), getattr(variable, "standard_name", None))
        and set(variable.dimensions) <= dimensions
    ]


def _labels(dataset: Any, dimension: str) -> list[str]:
    """The coordinates along a dimension as text, or else its positions from 1."""
    variable = dataset.variables.get(dimension)
    if variable is None or variable[:].ndim != 1:
        return [str(n + 1) for n in range(dataset.dimensions[dimension].size)]
    return [f"{x:.7g}" if isinstance(x, float) else str(x) for x in variable[:].tolist()]


def _points(latitude: list[Any], longitude: list[Any], chosen: dict[str, int]) -> dict[str, Any]:
    """Flat arrays of the points that ``chosen`` leaves: their indices, latitudes and longitudes."""
    axes = {"latitude value": latitude[0], "longitude value": longitude[0]}
    sizes = {
        d: n for axis in axes.values() for d, n in zip(axis.dimensions, axis.shape, strict=True)
    }
    ranges = ([chosen[name]] if name in chosen else range(size) for name, size in sizes.items())
    points = dict(zip(sizes, map(np.ravel, np.meshgrid(*ranges, indexing="ij")), strict=True))
    for name, axis in axes.items():
        degrees: np.ndarray = np.ma.filled(np.ma.asarray(axis[...], float), np.nan)
        points[name] = np.atleast_1d(degrees[tuple(points[d] for d in axis.dimensions)])
    points["longitude value"] = (points["longitude value"] + 180) % 360 - 180
    return points


def _nearest(path: Path, points: dict[str, Any], position: list[str | None]) -> int:
    """The index of the point nearest to ``position``. Refuses a position outside the grid."""
    north, east = np.broadcast_arrays(points["latitude value"], points["longitude value"])
    extent = (
        f"latitude {np.nanmin(north):g} to {np.nanmax(north):g} and "
        f"longitude {np.nanmin(east):g} to {np.nanmax(east):g}"
    )
    if north.size == 1 and not any(position):
        return 0
    try:
        site = [float(degrees or "") for degrees in position]
    except ValueError:
        raise NoPositionError(
            f"{path} has {north.size} points, at {extent}. Give the site's latitude and longitude: "
            "as keys of a weather entry, or else like "
            f"where: {{latitude: {north[0]:g}, longitude: {east[0]:g}}}."
        ) from None

    def distances(latitude: float, longitude: float) -> np.ndarray:
        across = ((east - longitude + 180) % 360 - 180) * np.cos(np.radians(latitude))
        return np.nan_to_num(np.hypot(north - latitude, across), nan=np.inf)

    place = int(np.argmin(away := distances(*site)))
    # The fourth neighbour, since cells are narrower from east to west.
    spacing = np.sort(distances(north[place], east[place]))[:4][-1]
    if away[place] > max(_NEAR, min(spacing, 2)):
        raise InputError(
            f"{path} has no point near latitude {site[0]:g}, longitude {site[1]:g}. "
            f"It covers {extent}."
        )
    return place
