"""Where the parts of a flow sheet go, in mm from its top left.

    supply | fuels and intermediates | conversion | what is demanded | storage and use

Carriers are vertical buses, in two bands between three columns of boxes. Each arrow has a
horizontal lane to itself, and its number stands beside its box, where no other line can be.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hubfront.report.figures.operation.parts import Arrow, Box

BOX_WIDTH = 31  # mm
LANE_HEIGHT = 4.4  # mm between the arrows on one side of a box
_NUMBER_WIDTH = 10  # mm kept free beside a box for its arrows' numbers
_GAP = 2.2  # mm between boxes, vertically
# The columns of boxes and the bands of buses, from left to right.
SUPPLY, FUELS, CONVERSION, DEMANDED, USE = range(5)


@dataclass(frozen=True)
class Lane:
    """The position of an arrow, which runs horizontally between its box and its carrier's bus."""

    arrow: Arrow
    edge: float
    """The x at which the arrow meets its box."""
    bus: float
    """The x of the carrier's bus."""
    y: float


@dataclass(frozen=True)
class PlacedBox:
    """A box with the position of its top left corner, and the lanes of its arrows."""

    box: Box
    x: float
    y: float
    height: float
    lanes: list[Lane]

    def moved(self, y: float) -> "PlacedBox":
        """A copy with its top at ``y``."""
        lanes = [Lane(n.arrow, n.edge, n.bus, n.y + y - self.y) for n in self.lanes]
        return PlacedBox(self.box, self.x, y, self.height, lanes)

    @property
    def taken(self) -> np.ndarray:
        """The rectangles that the box and its lanes occupy, as left, right, top and bottom."""
        across = self.x - _NUMBER_WIDTH, self.x + BOX_WIDTH + _NUMBER_WIDTH
        box = (*across, self.y - _GAP / 2, self.y + self.height + _GAP / 2)
        lanes = [(*sorted((n.edge, n.bus)), n.y - 1.1, n.y + 1.1) for n in self.lanes]
        return np.array([box, *lanes])


@dataclass(frozen=True)
class SheetLayout:
    """The positions of all boxes and buses of a flow sheet."""

    boxes: list[PlacedBox]
    bands: list[dict[str, float]]
    """For each band, the x of each carrier's bus."""


def is_wide(boxes: Sequence[Box]) -> bool:
    """Whether there is a band of fuels, and so a third column."""
    return bool(_bands(boxes)[FUELS])


def lay_out(boxes: Sequence[Box], heights: Mapping[str, float], width: float) -> SheetLayout:
    """Place the boxes and buses on a sheet of ``width``. ``heights`` are of each box's text."""
    bands = _bands(boxes)
    band_of = {carrier: band for band, carriers in bands.items() for carrier in carriers}
    count = 3 if bands[FUELS] else 2
    pitch = (width - count * BOX_WIDTH - 2 * (count - 1) * _NUMBER_WIDTH) / len(band_of)
    x, lefts, buses = 0.0, {SUPPLY: 0.0, CONVERSION: 0.0}, {}
    for band in (FUELS, DEMANDED)[3 - count :]:
        x += BOX_WIDTH + _NUMBER_WIDTH
        buses[band] = {name: x + (n + 0.5) * pitch for n, name in enumerate(bands[band])}
        lefts[band + 1] = x = x + len(bands[band]) * pitch + _NUMBER_WIDTH
    bus_of = {name: at for band in buses.values() for name, at in band.items()}

    def rank(box: Box) -> tuple[int, float]:
        """The order of placing: first supplies whose arrows cross the conversion column."""
        column, reach = _column(box, band_of), [bus_of[a.carrier] for a in box.arrows]
        if column == SUPPLY:
            return (0 if band_of[box.arrows[0].carrier] == DEMANDED else 2), min(reach)
        return (1 if column == CONVERSION else 3 if box.kind == "demand" else 4), min(reach)

    placed: list[PlacedBox] = []
    below = 0.0  # the y below the boxes of rank 0, whose arrows cross the sheet
    for box in sorted(boxes, key=rank):
        new = _box_with_lanes(box, lefts[_column(box, band_of)], heights[box.name], bus_of)
        first, priority = new.lanes[0], rank(box)[0]
        facing = [n.y for other in placed for n in other.lanes if n.bus == first.bus]
        preferred = min(facing) - first.y if facing and priority > 1 else below
        placed.append(
            new.moved(_nearest_free(new, placed, preferred, below if priority < 3 else 0))
        )
        below = placed[-1].y + new.height + _GAP if priority == 0 else below
    return SheetLayout(placed, list(buses.values()))


def _bands(boxes: Sequence[Box]) -> dict[int, list[str]]:
    """The carriers of each band, from left to right."""
    uses = Counter(arrow.carrier for box in boxes for arrow in box.arrows)
    ends = {a.carrier for box in boxes if _is_end(box) for a in box.arrows} or {*uses}
    made = {a.carrier for box in boxes if box.kind == "converter" for a in box.arrows if a.supplies}
    return {
        FUELS: sorted((name for name in uses if name not in ends), key=made.__contains__),
        DEMANDED: [name for name, _ in uses.most_common() if name in ends],
    }


def _is_end(box: Box) -> bool:
    """Whether a box is a final user: a demand, or anything that supplies nothing."""
    return box.kind == "demand" or not any(arrow.supplies for arrow in box.arrows)


def _column(box: Box, band_of: Mapping[str, int]) -> int:
    bands = {band_of[arrow.carrier] for arrow in box.arrows}
    if box.kind == "converter" or len(bands) > 1:
        return CONVERSION
    return bands.pop() + 1 if _is_end(box) or box.kind in ("storage", "line") else SUPPLY


def _box_with_lanes(
    box: Box, x: float, text_height: float, bus_of: Mapping[str, float]
) -> PlacedBox:
    """A box at ``x`` and y = 0, tall enough for its text and its lanes."""
    sides = {
        x: [a for a in box.arrows if bus_of[a.carrier] < x],
        x + BOX_WIDTH: [a for a in box.arrows if bus_of[a.carrier] > x],
    }
    height = max(text_height, LANE_HEIGHT * max(map(len, sides.values())) + 1)
    lanes = [
        # A little below the middle, since its number stands above it.
        Lane(
            arrow,
            edge,
            bus_of[arrow.carrier],
            height / 2 + (n - (len(arrows) - 1) / 2) * LANE_HEIGHT + 0.8,
        )
        for edge, arrows in sides.items()
        for n, arrow in enumerate(arrows)
    ]
    return PlacedBox(box, x, 0, height, lanes)


def _nearest_free(
    new: PlacedBox, placed: Sequence[PlacedBox], preferred: float, top: float
) -> float:
    """The y nearest to ``preferred``, and at least ``top``, at which ``new`` overlaps nothing."""
    if not placed:
        return 0
    rects, others = new.taken[:, None], np.concatenate([other.taken for other in placed])
    meet = (rects[..., 0] < others[:, 1] - 1e-6) & (others[:, 0] < rects[..., 1] - 1e-6)
    lows, highs = (others[:, 2] - rects[..., 3])[meet], (others[:, 3] - rects[..., 2])[meet]
    # The best place is the preferred one, or else touches the top or another rectangle.
    tried = np.concatenate([[preferred, top], lows, highs])
    barred = (tried[:, None] > lows + 1e-6) & (tried[:, None] < highs - 1e-6)
    free = tried[(tried >= top) & ~barred.any(axis=1)]
    return float(free[abs(free - preferred).argmin()])
