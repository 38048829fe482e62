"""The parts of a radar chart, which shows designs as polygons on a web of spokes."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.patheffects import withStroke

from hubfront.report.figures.style import line_look

_DASHES = ("-", (0, (4, 1.5)), (0, (1, 1.2)), (0, (5, 1.2, 1, 1.2)))


def corners(radii: Any) -> np.ndarray:
    """The x and y of a polygon's corners, from one radius per spoke, clockwise from the top."""
    angles = np.linspace(0, 2 * np.pi, len(radii), endpoint=False)
    return np.asarray(radii, dtype=float) * [np.sin(angles), np.cos(angles)]


def draw_web(axes: Any, names: Sequence[str], rings: Sequence[float]) -> None:
    """Draw a labelled spoke for each of ``names``, and a ring at each radius in ``rings``."""
    for ring in rings:
        axes.fill(*corners([ring] * len(names)), fill=False, ec="#cccccc", lw=0.5)
    tips = corners([1] * len(names))
    axes.plot(*np.insert(tips, range(len(names)), 0, axis=1), color="#cccccc", lw=0.5, zorder=1)
    for name, (x, y) in zip(names, tips.T.round(6), strict=True):
        beside = len(names) > 3 and abs(x) > 0.1
        place = {
            "ha": ("left" if x > 0 else "right") if beside else "center",
            "va": "center" if beside and abs(y) < 0.8 else "bottom" if y > 0 else "top",
        }
        shift = (7 * x, 7 * y) if beside else (-10 * x, 7 if y > 0 else -14)
        axes.annotate(name, (x, y), shift, textcoords="offset points", size=7, **place)
    axes.set(aspect="equal", xlim=(-1.04, 1.04), ylim=(tips[1].min() - 0.04, 1.04))
    axes.set_axis_off()


def write_scale(axes: Any, labels: Mapping[tuple[float, float], str]) -> None:
    """Write tick labels on the spokes. ``labels`` are keyed by their x and y."""
    look = {"size": 6, "color": "#555555", "va": "center", "zorder": 6}
    look["path_effects"] = [withStroke(linewidth=1.6, foreground="white")]
    for (x, y), text in labels.items():
        upright = abs(x) < 1e-6
        shift, side = ((6, 0), "left") if upright else ((0, -8), "center")
        axes.annotate(text, (x, y), shift, textcoords="offset points", ha=side, **look)


def draw_polygon(axes: Any, radii: Any, number: int, label: str, count: int) -> Any:
    """Draw design ``number`` of ``count``. Later ones are thinner, so that none hides another."""
    weight = 1 - number / max(count - 1, 1)
    look = line_look(number) | {"lw": 0.8 + 0.7 * weight, "ms": 2.5 + 2 * weight, "clip_on": False}
    x, y = corners(radii)
    look["ls"] = _DASHES[number % len(_DASHES)]
    return axes.plot([*x, x[0]], [*y, y[0]], label=label, **look)[0]
