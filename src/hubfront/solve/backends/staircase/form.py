"""A linear problem in the one form that the method knows.

    minimise c·v   subject to   A v = b   and   0 ≤ v ≤ room + share · v[size]

Most rows of an energy system only say that a flow is at most a share of a size. Here they are no
rows but *limits*, which add nothing to the equations that are factorised.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from hubfront.solve.problem import USUAL, Affine, Problem
from hubfront.solve.problem.presolve import presolve
from hubfront.solve.problem.ranges import size_limits


@dataclass(frozen=True)
class Form:
    """The columns are flows, then slacks, then sizes. A usual one is about 1."""

    matrix: sparse.csr_array
    sides: np.ndarray
    origin: np.ndarray
    """The problem's row that each is, or -1."""
    flows: int
    """How many columns come before the sizes."""
    floored: np.ndarray
    """The columns that may not be negative. Others are free."""
    limited: np.ndarray
    room: np.ndarray
    share: np.ndarray
    size: np.ndarray
    """Of each column's limit, counted from the first size."""
    step: np.ndarray
    """Of each column; -1 for sizes and slacks."""
    family: np.ndarray
    """A number that one variable has in all of its steps; -1 for slacks."""
    opposed: np.ndarray
    """Two rows of columns. Those above and below each other undo each other."""
    objectives: Affine
    expand: Affine
    """From v to the problem's x."""

    def with_rows(self, rows: sparse.csr_array) -> "Form":
        """With last rows · v ≤ 0, and their slacks."""
        count, at = rows.shape[0], self.flows
        if not count:
            return self
        places = np.arange(len(self.step)) + count * (np.arange(len(self.step)) >= at)
        slacks = sparse.eye_array(count, len(places) + count, k=at, format="csr")

        def wider(matrix: sparse.csr_array) -> sparse.csr_array:
            return _moved(matrix, places, len(places) + count)

        slack = {
            "floored": 1,
            "limited": 0,
            "room": 0,
            "share": 0,
            "size": 0,
            "step": -1,
            "family": -1,
        }
        return replace(
            self,
            **{key: np.insert(getattr(self, key), [at] * count, own) for key, own in slack.items()},
            matrix=sparse.vstack([wider(self.matrix), wider(rows) + slacks], "csr"),
            sides=np.pad(self.sides, (0, count)),
            origin=np.pad(self.origin, (0, count), constant_values=-1),
            flows=at + count,
            objectives=replace(self.objectives, matrix=wider(self.objectives.matrix)),
            expand=replace(self.expand, matrix=wider(self.expand.matrix)),
        )


def form_of(problem: Problem) -> Form:
    """Of a scaled problem."""
    problem, expand = _from_zero(problem.numbered())
    flows, sizes = np.flatnonzero(~problem.design), np.flatnonzero(problem.design)
    flows = flows[np.argsort(problem.step[flows], kind="stable")]
    rows, flow, size, own_room, own_share = size_limits(problem, upper=True)
    room, share = problem.upper.copy(), np.zeros(len(problem.upper))
    number = np.zeros(len(room), dtype=np.uint32)
    room[flow], share[flow], number[flow] = own_room, own_share, np.searchsorted(sizes, size)
    most = own_room + own_share * np.where(own_share > 0, problem.upper[size], problem.lower[size])
    problem = _with_uppers_as_rows(_without(problem, rows), flow[most > problem.upper[flow]])

    lower, upper = problem.row_lower, problem.row_upper
    loose = np.flatnonzero(lower < upper)
    count, places = len(room) + len(loose), np.empty(len(room), dtype=int)
    places[flows], places[sizes] = np.arange(len(flows)), np.arange(count - len(sizes), count)
    signs = np.where(np.isfinite(upper[loose]), 1.0, -1.0)
    entries = signs, (loose, len(flows) + np.arange(len(loose)))
    slack = sparse.csr_array(entries, (len(lower), count))

    def ordered(values: np.ndarray, of_slacks: np.ndarray | float) -> np.ndarray:
        between = np.broadcast_to(of_slacks, len(loose)).astype(values.dtype)
        return np.concatenate([values[flows], between, values[sizes]])

    def of_v(of_x: Affine) -> Affine:
        return Affine(USUAL * _moved(of_x.matrix, places, count), of_x.offset)

    room, both = ordered(room, (upper - lower)[loose]), of_v(problem.opposed).matrix
    single = (np.diff(both.indptr) == 1) & (problem.opposed.offset == 0) & (both.sum(axis=1) > 0)
    starts = both.indptr[:-1].reshape(-1, 2)[single.reshape(-1, 2).all(axis=1)]
    starts = starts[(both.indices[starts] < len(flows)).all(axis=1)]
    return Form(
        matrix=_moved(problem.matrix, places, count) + slack,
        sides=np.where(np.isfinite(upper), upper, lower) / USUAL,
        origin=problem.row_origin,
        flows=len(flows) + len(loose),
        floored=ordered(np.isfinite(problem.lower), 1),
        limited=np.isfinite(room),
        room=np.where(np.isfinite(room), room, 0) / USUAL,
        share=ordered(share, 0),
        size=ordered(number, 0),
        step=ordered(problem.step.clip(min=-1), -1),
        family=ordered(np.unique(problem.family, return_inverse=True)[1], -1),
        opposed=both.indices[starts].T,
        objectives=of_v(Affine(sparse.csr_array(problem.costs), problem.offsets)),
        expand=of_v(expand),
    )


def _moved(matrix: sparse.csr_array, places: np.ndarray, count: int) -> sparse.csr_array:
    """The matrix with its columns at these ``places`` among ``count``."""
    arrays = matrix.data, places[matrix.indices], matrix.indptr
    return sparse.csr_array(arrays, (matrix.shape[0], count)).sorted_indices()


def _from_zero(problem: Problem) -> tuple[Problem, Affine]:
    """With each column counted from its lower end, which may be a share of a size."""
    same = sparse.eye_array(len(problem.lower), format="csr")
    expand = Affine(same, np.zeros(len(problem.lower)))
    if (problem.lower == problem.upper).any():
        problem, expand = presolve(problem, equations=False)
    lower, upper = problem.ends
    problem = problem.keeping_rows(np.isfinite(problem.sides).any(axis=0))

    rows, flow, size, room, share = size_limits(problem, upper=False)
    least = room + share * np.where(share > 0, lower[size], upper[size])
    rows, flow, size, room, share = (
        a[least >= lower[flow]] for a in (rows, flow, size, room, share)
    )
    problem = _with_uppers_as_rows(_without(problem, rows), flow)
    lower, upper, count = lower.copy(), upper.copy(), len(lower)
    lower[flow], upper[flow] = room, np.inf
    flipped = np.isinf(lower) & np.isfinite(upper)
    start = np.where(flipped, upper, np.where(np.isinf(lower), 0, lower))
    moved = Affine(sparse.diags_array(np.where(flipped, -1.0, 1), format="csr"), start)
    lifted = sparse.eye_array(count) + sparse.csr_array((share, (flow, size)), (count, count))
    old = Affine(sparse.csr_array(lifted), np.zeros(count)).after(moved)
    problem = problem.substituted(old, np.ones(count, dtype=bool))
    floor = np.where(np.isinf(lower) & ~flipped, -np.inf, 0)
    return replace(problem, lower=floor, upper=upper - lower), expand.after(old)


def _without(problem: Problem, rows: np.ndarray) -> Problem:
    return problem.keeping_rows(np.bincount(rows, minlength=len(problem.row_lower)) == 0)


def _with_uppers_as_rows(problem: Problem, columns: np.ndarray) -> Problem:
    columns = columns[np.isfinite(problem.upper[columns])]
    rows = sparse.eye_array(len(problem.upper), format="csr")[columns]
    return problem.with_rows(rows, -np.inf, problem.upper[columns])
