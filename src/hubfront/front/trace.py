"""Solving caps one after another, and skipping those that earlier answers settle.

A point that was best under looser caps and meets the tighter ones is best there too: the bypass of
AUGMECON2 and AUGMECON-R. Caps tighter than some that are proven infeasible are so too: the early
exit. A solve that merely stopped settles nothing but its own caps.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from hubfront.front.anchors import anchor
from hubfront.front.augmecon import Extent, is_fine_enough, solve_caps
from hubfront.front.points import Point
from hubfront.front.request import FrontRequest
from hubfront.solve.api import Optimiser, Options, Status

# The number of candidate caps from which adaptive spacing picks.
_ADAPTIVE_CELLS = 2000
# The time to finish an end, in points: if only its ties are left, and if its proof is too.
_END_IN_POINTS, _PAUSED_END_IN_POINTS = 1, 12


class _Answers:
    """Solved caps as arrays, since a grid may have many thousands of cells."""

    def __init__(self, objectives: int) -> None:
        self.points: list[Point] = []
        self.caps = self.optima = np.zeros((0, objectives))
        self.infeasible = np.zeros(0, dtype=bool)

    def add(self, point: Point, options: Options) -> None:
        if point.solution.status is not Status.UNKNOWN:
            proven = point.found and point.status(options.gap, *options.absolute_gaps) == "optimal"
            self.points.append(point)
            self.caps = np.vstack([self.caps, point.caps])
            self.optima = np.vstack([self.optima, point.values if proven else np.nan * point.caps])
            self.infeasible = np.append(self.infeasible, not point.found)


class Tracer:
    """Solves the points between the anchors."""

    def __init__(
        self, optimiser: Optimiser, anchors: Sequence[Point], earlier: Sequence[Point] = ()
    ) -> None:
        """``earlier`` points of the same problem are used only where they answer a cap."""
        self.optimiser, self.anchors = optimiser, list(anchors)
        self.extent = Extent.of(anchors)
        self._ends, self._known = _Answers(len(anchors)), _Answers(len(anchors))
        for answers, points in ((self._ends, anchors), (self._known, [*anchors, *earlier])):
            for point in points:
                answers.add(point, optimiser.options)
        optimiser.witness(point.solution for point in anchors)
        self.solves, self._unfinished = 0, anchors[-1].unfinished

    def trace(self, request: FrontRequest, batch: int = 0, batches: int = 1) -> Iterator[Point]:
        """A point for each cap. A batch is a run of neighbours, so each starts near the last."""
        if request.adaptive:
            yield from self._adaptive(request)
            return
        cells = [caps for caps in request.grid(self.extent) if not self._is_anchor(caps)]
        # The last batch also finishes the end.
        more = 0
        if end := self.anchors[-1].unfinished:
            more = _PAUSED_END_IN_POINTS if end.is_paused else _END_IN_POINTS
        for index in np.array_split(np.arange(len(cells) + more), batches)[batch]:
            if index < len(cells):
                yield self.answer(cells[index])

    def answer(self, caps: np.ndarray) -> Point:
        if (point := self._settle(caps, self._known)) is None:
            point = self._solved(caps)
            self._known.add(point, self.optimiser.options)
            self.solves += 1
        return point

    def _solved(self, caps: np.ndarray) -> Point:
        """An unfinished end overrates the first objective's range. On a flat front, that shows."""
        optimiser, extent = self.optimiser, self.extent
        point = solve_caps(optimiser, extent, caps)
        if self._unfinished is None or is_fine_enough(point, extent, optimiser.options):
            return point
        most, self._unfinished = anchor(optimiser, 1, self._unfinished).values[0], None
        self.extent = replace(extent, nadir=np.append(most, extent.nadir[1:]))
        return solve_caps(optimiser, self.extent, caps)

    def _is_anchor(self, caps: np.ndarray) -> bool:
        noise = self.extent.tolerance
        return self._settle(caps, self._ends) is not None or any(
            caps[index] <= point.values[index] + noise[index]
            and (point.values <= caps + noise).all()
            for index, point in enumerate(self.anchors)
        )

    def _settle(self, caps: np.ndarray, known: _Answers) -> Point | None:
        """The answer that ``known`` ones give for these caps, if any."""
        noise = self.extent.tolerance
        looser = (caps <= known.caps + noise).all(axis=1)
        same = looser & (known.caps <= caps + noise).all(axis=1)
        bypassed = looser & (known.optima <= caps + noise).all(axis=1)
        for index in np.flatnonzero(same | bypassed)[:1]:
            return known.points[index]
        for index in np.flatnonzero(known.infeasible & (caps <= known.caps).all(axis=1))[:1]:
            return replace(known.points[index], caps=caps)
        return None

    def _adaptive(self, request: FrontRequest) -> Iterator[Point]:
        """Each cap goes where the first objective is least certain, far from what is solved."""
        extent, axes = self.extent, len(self.extent.ideal) - 1
        cells = request.grid(extent, 2 * int(_ADAPTIVE_CELLS ** (1 / axes) / 2) + 1)
        places = np.minimum(cells, extent.nadir)[:, 1:] / extent.ranges[1:]
        upper, lower = (np.full(len(cells), end[0]) for end in (extent.nadir, extent.ideal))
        distance = np.full(len(cells), np.inf)
        points = list(self.anchors)
        for count in range(int(request.points)):
            if count == len(points):
                uncertainty = (upper - lower - extent.tolerance[0]).clip(min=0) * distance
                if not uncertainty.any():
                    return
                points.append(self.answer(cells[uncertainty.argmax()]))
                yield points[-1]
            point = points[count]
            tighter = (cells <= point.caps + extent.tolerance).all(axis=1)
            spots = [np.minimum(point.caps, extent.nadir)]
            if point.solution.status is Status.INFEASIBLE:
                lower[tighter] = np.inf
            elif point.found:
                met = (point.values <= cells + extent.tolerance).all(axis=1)
                upper[met] = np.minimum(upper[met], point.values[0])
                lower[tighter] = np.maximum(lower[tighter], point.values[0])
                spots.append(point.values)
            for spot in spots:
                away = np.linalg.norm(places - spot[1:] / extent.ranges[1:], axis=1)
                distance = np.minimum(distance, away)
