"""Labels beside data points, each moved to a free place once the figure is laid out."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Bbox

from hubfront.report.figures.bar_series import BarSeries

# The directions from its data point in which a label is tried, best first.
_SIDES = ((1, 1), (1, 0), (0, 1), (-1, -1), (-1, 0), (0, -1), (1, -1), (-1, 1))
# The distances in pt at which every label is tried.
_NEAR = (4.5, 7)
# Further distances in pt, for a label that must be shown. It then gets a leader line.
_FAR = (10, 17, 26, 38, 54)


class _Note(Annotation):
    """A label that stays hidden until `place_notes` positions it."""

    optional = False
    sides: Any = _SIDES


def note(
    axes: Any, text: str, at: Any, optional: bool = False, above: bool = False, **look: Any
) -> None:
    """Add a label beside the data point ``at``, clear of lines, markers, bars and other text.

    In a crowded place, the label moves away on a leader line, or is left out if ``optional``.
    """
    leader = {"arrowstyle": "-", "lw": 0.4, "color": "#666666", "shrinkA": 0, "shrinkB": 3}
    look = {"size": 7, "zorder": 6, "arrowprops": None if optional else leader} | look
    label = _Note(text, tuple(at), (0, 0), textcoords="offset points", **look)
    label.optional, label.sides = optional, ((0, 1), (1, 1), (-1, 1)) if above else _SIDES
    label.set(in_layout=False, visible=False, clip_on=False)
    axes.add_artist(label)


def place_notes(figure: Figure) -> None:
    """Position the labels of a figure that has been laid out, the optional ones last."""
    for axes in figure.axes:
        notes = [text for text in axes.texts if isinstance(text, _Note)]
        if not notes:
            continue
        others = [*axes.texts, axes.get_legend(), *(b for b in axes.patches if b.get_fill())]
        shown = (a for a in others if a and a.get_visible() and a not in notes)
        taken = [box for artist in shown for box in _boxes(artist)]
        ink = _ink(axes)
        for label in sorted(notes, key=lambda label: label.optional):
            ink = _place(label, axes, ink, taken)


def _boxes(artist: Any) -> list[Bbox]:
    return artist.boxes() if isinstance(artist, BarSeries) else [artist.get_window_extent()]


def _place(label: _Note, axes: Any, ink: np.ndarray, taken: list[Bbox]) -> np.ndarray:
    """Move ``label`` to where it overlaps least with the pixels ``ink`` and the boxes ``taken``.

    Appends the label's box to ``taken``, and returns ``ink`` with the leader line added.
    """
    point = axes.figure.dpi / 72
    at = axes.transData.transform(
        [axes.convert_xunits(label.xy[0]), axes.convert_yunits(label.xy[1])]
    )
    label.set(visible=True, ha="center", va="center")
    half = np.array(Text.get_window_extent(label).size) / 2
    tries: list[tuple[Any, ...]] = []
    for distance in _NEAR if label.optional else _NEAR + _FAR:
        for side in np.array(label.sides):
            edge = at + side / np.hypot(*side) * distance * point
            centre = edge + side * half
            box = Bbox([centre - half, centre + half])
            clash = (abs(ink - centre) < half + 1.5 * point).all(axis=1).sum()
            clash += 30 * box.padded(point).count_overlaps(taken)
            clash += 100 * (axes.bbox.padded(2 * point).count_contains(box.corners()) < 4)
            tries.append((clash, len(tries), distance, edge, centre, box))
    clash, _, distance, edge, centre, box = min(tries)
    label.set(visible=not (clash and label.optional), position=(centre - at) / point)
    if label.arrow_patch:
        label.arrow_patch.set_visible(distance in _FAR)
    if label.get_visible():
        taken.append(box)
    return np.vstack([ink, np.linspace(at, edge, 20)]) if distance in _FAR else ink


def _ink(axes: Any) -> np.ndarray:
    """The pixels that labels should avoid: samples along the lines and around the markers."""
    parts, point = [np.empty((0, 2))], axes.figure.dpi / 72
    for line in axes.lines:
        at = line.get_transform().transform(line.get_xydata())
        if line.get_linestyle() != "None":
            parts.append(np.linspace(at[:-1], at[1:], 2 + 400 // (len(at) or 1)).reshape(-1, 2))
        if line.get_marker() not in ("None", "", None):
            reach = 0.45 * line.get_markersize() * point
            parts += [at + reach * np.array(side) for side in _SIDES]
    return np.vstack(parts)
