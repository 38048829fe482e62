"""The flow sheet of a design, after Terlouw's Fig. 2, Gabrielli's Fig. 9 and Fonseca's Fig. 4."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import FancyBboxPatch, Polygon
from matplotlib.textpath import text_to_path

from hubfront.assess.summary.wording import readable
from hubfront.assess.tables.front import Tables
from hubfront.report.figures.operation.layout import BOX_WIDTH, Lane, PlacedBox, is_wide, lay_out
from hubfront.report.figures.operation.parts import (
    Box,
    boxes_of,
    design_rows,
    published_sizes,
    three_digits,
)
from hubfront.report.figures.style import FULL, INK, MEDIUM, WARM, Plot, Style, line_look

_INCH = 25.4  # mm
_MARGIN = 1  # mm around the sheet
_LINE_HEIGHT = 3.1  # mm from one line of text to the next
_FONT_SIZE = 7  # pt
# The kinds of technology that lie inside the system's boundary.
_INSIDE = ("converter", "storage", "line")
# Characters whose fallback font is chosen only later, so each is measured as a W.
_OTHER_SCRIPTS = re.compile("[^\x00-\u052f\u2000-\u20cf]")
# A line of text, and how it looks.
Text = tuple[str, dict[str, Any]]


def plot_sheet(
    tables: Tables, point: int, title: str, published: Mapping[str, Any], style: Style
) -> Plot | None:
    """The flow sheet of the design at ``point``, with its ``published`` sizes in brackets."""
    if tables.flows is None:
        return None
    flows, sizes = design_rows(tables, point, style)
    if flows.empty:
        return None
    sizes["published"] = sizes["technology"].map(published_sizes(published, style))
    boxes = boxes_of(flows, sizes)
    running = [box for box in boxes if box.arrows]
    width = (FULL if is_wide(running) else MEDIUM) * _INCH - 2 * _MARGIN
    texts = {box.name: _texts(box, style) for box in running}
    layout = lay_out(running, {name: _LINE_HEIGHT * len(t) + 2 for name, t in texts.items()}, width)
    largest = flows["value"].max()
    divisor, unit = readable(flows["unit"].iloc[0], largest)

    # The names of a band's buses are staggered, so that each clears the buses to its right.
    top = -(_LINE_HEIGHT + 0.5) * max(map(len, layout.bands)) - 2
    bottom = max(placed.y + placed.height for placed in layout.boxes) + 3
    notes = [line for note in _notes(boxes, unit, style) for line in _wrapped(note, width)]
    if style.study.pathway:
        title += f", in {style.study.pathway.years[-1]}"
    heading = _wrapped(title, width, size=8, weight="bold")
    axes = _page(width, top - 4 * len(heading) - 1, bottom + _LINE_HEIGHT * len(notes))
    axes.text(0, top - 1, "\n".join(heading), size=8, weight="bold", va="bottom")
    axes.text(0, bottom, "\n".join(notes), size=_FONT_SIZE, va="top")

    colours, lanes = _colours(style), [lane for placed in layout.boxes for lane in placed.lanes]
    for band, end in zip(layout.bands[::-1], (width, min(layout.bands[-1].values())), strict=False):
        for number, (carrier, x) in enumerate(band.items()):
            start = -(_LINE_HEIGHT + 0.5) * (len(band) - number) - 1.5
            last = max(lane.y for lane in lanes if lane.bus == x) + 1.5
            axes.plot([x, x], [start, last], color=colours[carrier], lw=2.2, zorder=1)
            name, *cut = _wrapped(style.label(carrier), end - x - 4, style="italic")
            axes.text(
                x + 1.2, start, name + "…" * bool(cut), size=_FONT_SIZE, style="italic", va="top"
            )
    for placed in layout.boxes:
        _draw_box(axes, placed, texts[placed.box.name])
    for lane in lanes:
        energy = lane.arrow.energy
        _draw_arrow(axes, lane, colours[lane.arrow.carrier], energy / largest)
        axes.text(
            lane.edge + (5.6 if lane.bus > lane.edge else -5.6),
            lane.y - 0.5 - 0.4 * energy / largest,
            three_digits(energy / divisor),
            size=_FONT_SIZE - 0.5,
            ha="center",
            va="bottom",
        )
    sizes = sizes.rename(columns={"size": "value"}).assign(direction="size")
    summed = " Summed over all nodes." * ("node" in tables.sizes)
    caption = f"Flow sheet: {title}. Boxes give sizes, and arrows the energy of a year.{summed}"
    return Plot(axes.figure, pd.concat([flows, sizes]), caption)


def _page(width: float, top: float, bottom: float) -> Any:
    """The axes of a new figure, with coordinates in mm and y pointing down."""
    size = (width + 2 * _MARGIN) / _INCH, (bottom - top + 2 * _MARGIN) / _INCH
    axes = Figure(figsize=size).add_axes((0, 0, 1, 1))
    axes.set(xlim=(-_MARGIN, width + _MARGIN), ylim=(bottom + _MARGIN, top - _MARGIN))
    axes.set_axis_off()
    return axes


def _colours(style: Style) -> dict[str, str]:
    """A colour per carrier, chosen over the whole study so that all designs agree."""
    technologies = style.study.technologies.values()
    uses = Counter(port.carrier for tech in technologies for port in tech.ports.values())
    return {name: line_look(n)["color"] for n, (name, _) in enumerate(uses.most_common())}


def _texts(box: Box, style: Style) -> list[Text]:
    """The lines of text in a box: its name, its size and its published size."""
    parts: list[Text] = [
        (style.label(box.name), {"weight": "bold"}),
        (box.size, {}),
        (box.published and f"[{box.published}]", {"color": WARM}),
    ]
    return [
        (line, look)
        for text, look in parts
        for line in _wrapped(text, BOX_WIDTH - 3, weight=look.get("weight"))
    ]


def _notes(boxes: list[Box], unit: str, style: Style) -> list[str]:
    """The notes under the sheet: the arrows' unit, and what is idle or not installed."""

    def describe(box: Box) -> str:
        size, published = f" ({box.size})" * bool(box.size), f" [{box.published}]"
        return style.label(box.name) + size + published * bool(box.published)

    source = f" In brackets: {style.study.figures.source.removesuffix('.')}."
    notes = [f"Arrows: energy in {unit}." + source * any(box.published for box in boxes)]
    for words, built in (("Built but idle", True), ("Not installed", False)):
        if entries := [
            describe(box) for box in boxes if not box.arrows and bool(box.size) == built
        ]:
            notes.append(f"{words}: {'; '.join(entries)}.")
    return notes


def _draw_box(axes: Any, placed: PlacedBox, texts: list[Text]) -> None:
    """Draw a box: grey at the system's boundary, and with round corners for a store."""
    kind = placed.box.kind
    shape = f"round,pad=0,rounding_size={min(placed.height / 2, 4) if kind == 'storage' else 0.4}"
    shade = "white" if kind in _INSIDE else "#ececec"
    look: Any = {"facecolor": shade, "edgecolor": INK, "lw": 0.6, "zorder": 2.8}
    axes.add_artist(FancyBboxPatch((placed.x, placed.y), BOX_WIDTH, placed.height, shape, **look))
    first = placed.y + (placed.height - _LINE_HEIGHT * len(texts)) / 2 + 0.78 * _LINE_HEIGHT
    for number, (line, font) in enumerate(texts):
        y = first + number * _LINE_HEIGHT
        axes.text(placed.x + BOX_WIDTH / 2, y, line, size=_FONT_SIZE, ha="center", **font)


def _draw_arrow(axes: Any, lane: Lane, colour: str, share: float) -> None:
    """Draw an arrow, whose width grows with its ``share`` of the largest flow."""
    way = 1 if lane.bus > lane.edge else -1
    start, tip = lane.edge, lane.bus - 0.4 * way
    if not lane.arrow.supplies:
        start, tip, way = lane.bus, lane.edge, -way
        axes.plot(start, lane.y, "o", color=colour, ms=4.2, mew=0, zorder=2.5)
    neck, half = tip - 1.8 * way, 0.11 + 0.4 * share
    upper = [(start, -half), (neck, -half), (neck, -half - 0.55)]
    outline = [*upper, (tip, 0), *((x, -y) for x, y in upper[::-1])]
    # A white rim shows that the arrow passes over the buses on its way.
    short = lane.bus + (-1.2 if lane.bus > lane.edge else 1.2)
    rim = {"color": "white", "lw": 5.7 * half + 2, "solid_capstyle": "butt", "zorder": 1.5}
    axes.plot([lane.edge, short], [lane.y, lane.y], **rim)
    axes.add_artist(Polygon([(x, lane.y + y) for x, y in outline], color=colour, lw=0, zorder=2))


def _wrapped(text: str, width: float, size: float = _FONT_SIZE, **look: Any) -> list[str]:
    """Lines of at most ``width`` mm, broken between words, or within one that is too long."""
    font = FontProperties(size=size, **look)

    def fits(line: str) -> bool:
        line = _OTHER_SCRIPTS.sub("W", line.strip())
        points = text_to_path.get_text_width_height_descent(line, font, False)[0]
        return points / 72 * _INCH <= width

    if not text or fits(text):
        return [text] * bool(text)
    lines = [""]
    # A number stays on the same line as its unit.
    for word in re.findall(r"(?:\S*\d )?\S+\s*", text):
        for piece in [word] if fits(word) else word:
            if lines[-1] and not fits(lines[-1] + piece):
                lines.append("")
            lines[-1] += piece
    return [line.strip() for line in lines]
