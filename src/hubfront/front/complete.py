"""Every efficient point of an integer problem.

What is not yet dominated is a union of boxes, each below one corner (Klamroth et al. 2015). For a
box, minimise the first objective with the others under the corner. The optimum either lies in the
box and splits it, or proves it empty, along with every box that is no wider and no higher
(Kirlik & Sayin 2014). That needs no grid, no nadir and no augmentation.
"""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from hubfront.errors import InputError
from hubfront.front.augmecon import Extent
from hubfront.front.points import Point
from hubfront.solve.api import Optimiser, Request, Status
from hubfront.solve.problem import Problem

# This many optima in a row at their caps show that the front has continuous stretches.
_CREEPING = 5


def complete(
    optimisers: Sequence[Optimiser],
    anchors: Sequence[Point],
    on_point: Callable[[Point], None],
    earlier: Sequence[Point] = (),
) -> list[Point]:
    """Each optimiser works in a thread of its own. The points include some that are dominated."""
    region = _SearchRegion(optimisers[0].problem, anchors, earlier)

    def work(optimiser: Optimiser) -> None:
        first = np.eye(len(anchors))[0]
        try:
            while (task := region.take()) is not None:
                caps, start = task
                solution = optimiser.tidy(optimiser.minimise(Request(first, caps, start)))
                point = Point.of(optimiser.problem, first, caps, solution)
                region.give(point)
                on_point(point)
        finally:
            region.close()

    with ThreadPoolExecutor(len(optimisers)) as pool:
        try:
            list(pool.map(work, optimisers))
        finally:
            region.close()
    return region.points[len(anchors) :]


def grains(problem: Problem) -> np.ndarray:
    """The step in which each objective's values come, or 0 if that is not evident."""
    found = np.zeros(len(problem.objectives))
    for index, costs in enumerate(problem.costs):
        if not costs[~problem.integer].any():
            for digits in range(4):
                whole = costs * 10**digits
                if np.allclose(whole, whole.round(), 0, 1e-7):
                    found[index] = (np.gcd.reduce(whole.round().astype(np.int64)) or 1) / 10**digits
                    break
    return found


class _SearchRegion:
    """The boxes that may still hold a point, shared by the threads."""

    def __init__(
        self, problem: Problem, anchors: Sequence[Point], earlier: Sequence[Point]
    ) -> None:
        self._extent = extent = Extent.of(anchors)
        self._grains = grains(problem)
        # How far below a corner a point must be to count as better.
        fine = np.maximum(1e-5 * extent.ranges, 5 * extent.tolerance)
        self._steps = np.where(self._grains > 0, self._grains / 2, fine)
        self._corners = np.full((1, len(anchors)), np.inf)
        self._proofs = np.zeros((0, len(anchors)))
        """Rows of a least first objective, and the caps under which it holds."""
        self._busy: list[np.ndarray] = []
        self._changed, self._closed, self._creeping = threading.Condition(), False, 0
        self.points: list[Point] = []
        for point in (*anchors, *earlier):
            self._learn(point)

    def take(self) -> tuple[np.ndarray, np.ndarray | None] | None:
        """The caps of the widest box that no thread is at, and a solution that meets them."""
        with self._changed:
            while len(self._corners) and not self._closed:
                caps = self._corners - self._steps
                caps[:, 0] = np.inf
                for busy in self._busy:
                    caps = caps[~(caps <= busy).all(axis=1)]
                if len(caps):
                    ends = np.minimum(caps, self._extent.nadir + self._extent.ranges)
                    widest = caps[(ends - self._extent.ideal)[:, 1:].prod(axis=1).argmax()]
                    self._busy.append(widest)
                    within = [p for p in self.points if p.found and (p.values <= widest).all()]
                    start = min(within, key=lambda p: p.values[0]).solution.x if within else None
                    return widest, start
                self._changed.wait()
            return None

    def give(self, point: Point) -> None:
        with self._changed:
            self._busy = [caps for caps in self._busy if caps is not point.caps]
            on_cap = point.found and (abs(point.caps - point.values) < self._steps / 4).any()
            self._creeping = self._creeping + 1 if on_cap else 0
            if self._creeping >= _CREEPING:
                raise InputError(
                    "The front has continuous stretches, so `all` of its points cannot be listed. "
                    "Ask for a number of points."
                )
            self._learn(point)
            self._changed.notify_all()

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()

    def _learn(self, point: Point) -> None:
        self.points.append(point)
        corners, proofs = self._corners, self._proofs
        if point.found:
            hit = (point.values <= corners - self._steps / 2).all(axis=1)
            parts = np.repeat(corners[hit], len(point.values), axis=0)
            rows = np.arange(len(parts))
            parts[rows, rows % len(point.values)] = np.tile(point.values, hit.sum())
            corners = np.unique(np.vstack([corners[~hit], parts]), axis=0)
            corners = corners[(corners[:, None] <= corners).all(axis=2).sum(axis=1) == 1]
        if point.solution.status is Status.UNKNOWN or point.solution.status is Status.FEASIBLE:
            # Given up, and reported as such. Nothing follows for any other box.
            asked = np.isclose(
                (corners - self._steps)[:, 1:], point.caps[1:], 0, self._steps[1:] / 2
            )
            corners = corners[~asked.all(axis=1)]
        else:
            proofs = np.vstack([proofs, np.append(point.bound, point.caps[1:])])
        highest = (corners - self._steps)[:, None]
        empty = (highest <= proofs).all(axis=2).any(axis=1)
        if all(p.status(0) == "optimal" for p in self.points[: len(point.caps)]):
            empty |= (corners - self._steps < self._extent.ideal).any(axis=1)
        self._corners, self._proofs = corners[~empty], proofs
