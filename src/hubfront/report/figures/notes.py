"""Labels beside points. They find a free place once the figure is laid out."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Bbox

from hubfront.report.figures.bar_series import BarSeries

# Where a label is tried: directions from its point, best first, at these distances in points.
_SIDES = ((1, 1), (1, 0), (0, 1), (-1, -1), (-1, 0), (0, -1), (1, -1), (-1, 1))
_NEAR, _FAR = (4.5, 7), (10, 17, 26, 38, 54)


class _Note(Annotation):
    optional = False
    sides: Any = _SIDES


def note(
    axes: Any, text: str, at: Any, optional: bool = False, above: bool = False, **look: Any
) -> None:
    """Write beside the data point ``at``, clear of lines, marks, bars and other text.

    Where it is crowded, a label moves away on a leader, or is left out if it is ``optional``.
    """
    leader = {"arrowstyle": "-", "lw": 0.4, "color": "#666666", "shrinkA": 0, "shrinkB": 3}
    look = {"size": 7, "zorder": 6, "arrowprops": None if optional else leader} | look
    own = _Note(text, tuple(at), (0, 0), textcoords="offset points", **look)
    own.optional, own.sides = optional, ((0, 1), (1, 1), (-1, 1)) if above else _SIDES
    own.set(in_layout=False, visible=False, clip_on=False)
    axes.add_artist(own)


def place_notes(figure: Figure) -> None:
    for axes in figure.axes:
        notes = [text for text in axes.texts if isinstance(text, _Note)]
        if not notes:
            continue
        others = [*axes.texts, axes.get_legend(), *(b for b in axes.patches if b.get_fill())]
        shown = (a for a in others if a and a.get_visible() and a not in notes)
        taken = [box for artist in shown for box in _boxes(artist)]
        ink = _ink(axes)
        for own in sorted(notes, key=lambda own: own.optional):
            ink = _place(own, axes, ink, taken)


def _boxes(artist: Any) -> list[Bbox]:
    return artist.boxes() if isinstance(artist, BarSeries) else [artist.get_window_extent()]


def _place(own: _Note, axes: Any, ink: np.ndarray, taken: list[Bbox]) -> np.ndarray:
    """Adds its box to ``taken``, and gives ``ink`` with its leader."""
    point = axes.figure.dpi / 72
    at = axes.transData.transform([axes.convert_xunits(own.xy[0]), axes.convert_yunits(own.xy[1])])
    own.set(visible=True, ha="center", va="center")
    half = np.array(Text.get_window_extent(own).size) / 2
    tries: list[tuple[Any, ...]] = []
    for distance in _NEAR if own.optional else _NEAR + _FAR:
        for side in np.array(own.sides):
            edge = at + side / np.hypot(*side) * distance * point
            centre = edge + side * half
            box = Bbox([centre - half, centre + half])
            clash = (abs(ink - centre) < half + 1.5 * point).all(axis=1).sum()
            clash += 30 * box.padded(point).count_overlaps(taken)
            clash += 100 * (axes.bbox.padded(2 * point).count_contains(box.corners()) < 4)
            tries.append((clash, len(tries), distance, edge, centre, box))
    clash, _, distance, edge, centre, box = min(tries)
    own.set(visible=not (clash and own.optional), position=(centre - at) / point)
    if own.arrow_patch:
        own.arrow_patch.set_visible(distance in _FAR)
    if own.get_visible():
        taken.append(box)
    return np.vstack([ink, np.linspace(at, edge, 20)]) if distance in _FAR else ink


def _ink(axes: Any) -> np.ndarray:
    """Pixels along the lines, and around the marks."""
    parts, point = [np.empty((0, 2))], axes.figure.dpi / 72
    for line in axes.lines:
        at = line.get_transform().transform(line.get_xydata())
        if line.get_linestyle() != "None":
            parts.append(np.linspace(at[:-1], at[1:], 2 + 400 // (len(at) or 1)).reshape(-1, 2))
        if line.get_marker() not in ("None", "", None):
            reach = 0.45 * line.get_markersize() * point
            parts += [at + reach * np.array(side) for side in _SIDES]
    return np.vstack(parts)
