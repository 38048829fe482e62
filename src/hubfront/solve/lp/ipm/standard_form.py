"""An LP in the standard form of the interior-point method.

    minimise c·v   subject to   A v = b   and   0 ≤ v ≤ room + share · v[size]

Most rows of an energy system only say that a flow is at most a share of a size. Here they are no
rows but *variable upper bounds*, which add nothing to the equations that are factorised.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from hubfront.solve.problem import USUAL, Affine, Problem
from hubfront.solve.problem.presolve import presolve
from hubfront.solve.problem.propagation import variable_bounds


@dataclass(frozen=True)
class StandardForm:
    """The columns v are flows, then slacks, then sizes. A usual value is about 1."""

    matrix: sparse.csr_array
    rhs: np.ndarray
    row_origin: np.ndarray
    """The index of each row in the problem, or -1."""
    flows: int
    """The number of columns before the sizes, with the slacks."""
    has_lower: np.ndarray
    """The columns that may not be negative. Others are free."""
    has_upper: np.ndarray
    room: np.ndarray
    share: np.ndarray
    size: np.ndarray
    """The size in each column's upper bound, counted from the first size."""
    step: np.ndarray
    """The time step of each column; -1 for sizes and slacks."""
    family: np.ndarray
    """As `Problem.family`, but counted from 0; -1 for slacks."""
    opposite: np.ndarray
    """A 2 × n array with the columns of each pair of opposite flows."""
    objectives: Affine
    expand: Affine
    """From v to the problem's x."""

    def with_rows(self, rows: sparse.csr_array) -> "StandardForm":
        """The form with the last rows ``rows`` · v ≤ 0, whose slacks become the last flows."""
        count, at = rows.shape[0], self.flows
        if not count:
            return self
        places = np.arange(len(self.step)) + count * (np.arange(len(self.step)) >= at)
        slacks = sparse.eye_array(count, len(places) + count, k=at, format="csr")

        def wider(matrix: sparse.csr_array) -> sparse.csr_array:
            return _moved(matrix, places, len(places) + count)

        slack = {
            "has_lower": 1,
            "has_upper": 0,
            "room": 0,
            "share": 0,
            "size": 0,
            "step": -1,
            "family": -1,
        }
        return replace(
            self,
            **{key: np.insert(getattr(self, key), [at] * count, new) for key, new in slack.items()},
            matrix=sparse.vstack([wider(self.matrix), wider(rows) + slacks], "csr"),
            rhs=np.pad(self.rhs, (0, count)),
            row_origin=np.pad(self.row_origin, (0, count), constant_values=-1),
            flows=at + count,
            objectives=replace(self.objectives, matrix=wider(self.objectives.matrix)),
            expand=replace(self.expand, matrix=wider(self.expand.matrix)),
        )


def standard_form(problem: Problem) -> StandardForm:
    """The standard form of a scaled LP."""
    problem, expand = _shifted_to_zero(problem.with_rows_numbered())
    flows, sizes = np.flatnonzero(~problem.design), np.flatnonzero(problem.design)
    flows = flows[np.argsort(problem.step[flows], kind="stable")]
    rows, flow, size, flow_room, flow_share = variable_bounds(problem, upper=True)
    room, share = problem.upper.copy(), np.zeros(len(problem.upper))
    number = np.zeros(len(room), dtype=np.uint32)
    room[flow], share[flow], number[flow] = flow_room, flow_share, np.searchsorted(sizes, size)
    extreme_size = np.where(flow_share > 0, problem.upper[size], problem.lower[size])
    most = flow_room + flow_share * extreme_size
    problem = _with_uppers_as_rows(_without_rows(problem, rows), flow[most > problem.upper[flow]])

    lower, upper = problem.row_lower, problem.row_upper
    loose = np.flatnonzero(lower < upper)
    count, places = len(room) + len(loose), np.empty(len(room), dtype=int)
    places[flows], places[sizes] = np.arange(len(flows)), np.arange(count - len(sizes), count)
    signs = np.where(np.isfinite(upper[loose]), 1.0, -1.0)
    entries = signs, (loose, len(flows) + np.arange(len(loose)))
    slack = sparse.csr_array(entries, (len(lower), count))

    def in_form_order(values: np.ndarray, of_slacks: np.ndarray | float) -> np.ndarray:
        between = np.broadcast_to(of_slacks, len(loose)).astype(values.dtype)
        return np.concatenate([values[flows], between, values[sizes]])

    def of_v(of_x: Affine) -> Affine:
        return Affine(USUAL * _moved(of_x.matrix, places, count), of_x.offset)

    room, both = in_form_order(room, (upper - lower)[loose]), of_v(problem.opposite_flows).matrix
    single = (np.diff(both.indptr) == 1) & (both.sum(axis=1) > 0)
    single &= problem.opposite_flows.offset == 0
    starts = both.indptr[:-1].reshape(-1, 2)[single.reshape(-1, 2).all(axis=1)]
    starts = starts[(both.indices[starts] < len(flows)).all(axis=1)]
    return StandardForm(
        matrix=_moved(problem.matrix, places, count) + slack,
        rhs=np.where(np.isfinite(upper), upper, lower) / USUAL,
        row_origin=problem.row_origin,
        flows=len(flows) + len(loose),
        has_lower=in_form_order(np.isfinite(problem.lower), 1),
        has_upper=np.isfinite(room),
        room=np.where(np.isfinite(room), room, 0) / USUAL,
        share=in_form_order(share, 0),
        size=in_form_order(number, 0),
        step=in_form_order(problem.step.clip(min=-1), -1),
        family=in_form_order(np.unique(problem.family, return_inverse=True)[1], -1),
        opposite=both.indices[starts].T,
        objectives=of_v(Affine(sparse.csr_array(problem.costs), problem.offsets)),
        expand=of_v(expand),
    )


def _moved(matrix: sparse.csr_array, places: np.ndarray, count: int) -> sparse.csr_array:
    """The matrix with its columns at these ``places`` among ``count``."""
    arrays = matrix.data, places[matrix.indices], matrix.indptr
    return sparse.csr_array(arrays, (matrix.shape[0], count)).sorted_indices()


def _shifted_to_zero(problem: Problem) -> tuple[Problem, Affine]:
    """The problem with each column counted from its lower bound, which may move with a size."""
    same = sparse.eye_array(len(problem.lower), format="csr")
    expand = Affine(same, np.zeros(len(problem.lower)))
    if (problem.lower == problem.upper).any():
        problem, expand = presolve(problem, equations=False)
    lower, upper = problem.bounds
    problem = problem.keeping_rows(np.isfinite(problem.sides).any(axis=0))

    rows, flow, size, room, share = variable_bounds(problem, upper=False)
    least = room + share * np.where(share > 0, lower[size], upper[size])
    rows, flow, size, room, share = (
        part[least >= lower[flow]] for part in (rows, flow, size, room, share)
    )
    problem = _with_uppers_as_rows(_without_rows(problem, rows), flow)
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


def _without_rows(problem: Problem, rows: np.ndarray) -> Problem:
    return problem.keeping_rows(np.bincount(rows, minlength=len(problem.row_lower)) == 0)


def _with_uppers_as_rows(problem: Problem, columns: np.ndarray) -> Problem:
    columns = columns[np.isfinite(problem.upper[columns])]
    rows = sparse.eye_array(len(problem.upper), format="csr")[columns]
    return problem.with_rows(rows, -np.inf, problem.upper[columns])
