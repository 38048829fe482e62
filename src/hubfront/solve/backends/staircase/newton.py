"""The Newton system at a point: what the point misses, and the move that would meet given aims."""

import numpy as np
from scipy import sparse

from hubfront.solve.backends.staircase import passes
from hubfront.solve.backends.staircase.form import Form
from hubfront.solve.backends.staircase.shape import Shape
from hubfront.solve.backends.staircase.skyline import Skyline

# A column's least stiffness, in the prices that are paid, and a row's least give. With these, free
# columns and empty rows leave the equations regular.
_STIFFNESS, _GIVE = 1e-9, 1e-12
# A breach below this is no breach to the gate.
_MET = 1e-8
# A move is refined up to so many times, while it misses this share of what it should mend.
_MOST_REFINEMENTS, _MISSED = 2, 0.1


class Point:
    """An iterate, and the question that it is for."""

    def __init__(self, costs: np.ndarray, sides: np.ndarray, form: Form) -> None:
        self.costs, self.sides = costs, sides
        self.rows, self.y = np.zeros((4, len(costs))), np.zeros(len(sides))
        """v, z, s and u, as in `passes`; and the equations' duals."""
        self.kinds = np.array([form.floored, form.limited, np.ones(len(costs))], dtype=np.uint8)
        """Whether each column has a floor, has a limit, and may move."""

    @property
    def v(self) -> np.ndarray:
        return self.rows[0]

    @property
    def price(self) -> float:
        """What a column costs on average, but at most 1. It is small where only ties are left."""
        return min(float(abs(self.costs) @ abs(self.v)) / len(self.v), 1) or 1


class Move:
    def __init__(self, equations: int, columns: int) -> None:
        self.primal, self.dy = np.zeros((2, columns)), np.zeros(equations)
        """dv and ds; and the change of the equations' duals."""
        self.dual, self.aims = (np.zeros((2, columns), np.float32) for _ in range(2))
        """dz and du; and the changes that the move wants in v·z and s·u."""
        self.longest = np.zeros(2)
        """The primal and the dual step that would reach the boundary."""
        self.sums = np.zeros(3)
        """What the slack gains per primal step, per dual step, and per product of both."""


class Newton:
    def __init__(self, form: Form, shape: Shape) -> None:
        self._form, self._skyline = form, Skyline(form, shape)
        equations, count = form.matrix.shape
        self._by_row, self._by_column = _arrays(form.matrix), _arrays(form.matrix.T)
        self._missed, self._pushed = np.zeros((2, count)), np.zeros((2, count))
        self._per = np.zeros((2, count), np.float32)
        self._weights, self._zeros = np.ones(2 * count + 1), np.zeros(count)
        self._lacking = np.zeros(equations)

    def reduced(self, point: Point, out: np.ndarray) -> np.ndarray:
        passes.less_product(*self._by_column, point.y, point.costs, out)
        return out

    def measure(self, point: Point) -> float:
        """Find what the point misses. Gives the worst breach of an equation or a limit."""
        form, self._point = self._form, point
        passes.less_product(*self._by_row, point.v, point.sides, self._lacking)
        self.reduced(point, self._missed[0])
        limits = form.size, form.share, form.room
        worst = passes.miss(point.rows, point.kinds, *limits, form.flows, self._missed)
        self._breach = abs(self._lacking).max(initial=_MET)
        return max(self._breach, worst)

    def factorise(self) -> None:
        form, n, point, part = self._form, self._form.flows, self._point, self._pushed[1]
        # Under a tight cap the duals are far above the costs, and so is their rounding.
        least = _STIFFNESS * max(point.price, abs(point.y).sum() / max(len(point.y), 1))
        passes.weigh(point.rows, point.kinds, form.share, least, self._per, self._weights, part)
        self._stiffness = 1 / np.maximum(self._weights[n : len(part)], 1e-100)  # held: endless
        diagonal = self._stiffness.copy()
        passes.gathered(form.size, part[:n], diagonal)
        self._skyline.factorise(self._weights, diagonal, _GIVE)

    def solve(self, move: Move) -> None:
        """Fill in a move that has its aims."""
        form, n, (own, passed) = self._form, self._form.flows, self._pushed
        state = self._point.rows, self._per, move.aims, self._missed, self._weights
        passes.push(*state, form.share, self._pushed)
        force, own[n:] = own[n:] * self._stiffness, 0
        passes.gathered(form.size, passed[:n], force)
        passes.less_product(*self._by_row, own, self._lacking, move.dy)
        self._substitute(move, force, own, self._missed[1])
        self._complete(move)

    def refine(self, move: Move, spare: Move) -> None:
        """Near the end the equations are ill-conditioned, so solve again for what a move misses."""
        for _ in range(_MOST_REFINEMENTS):
            passes.less_product(*self._by_row, move.primal[0], self._lacking, spare.dy)
            if abs(spare.dy).max(initial=0) <= _MISSED * self._breach:
                return
            self._substitute(spare, self._zeros[self._form.flows :], self._zeros, self._zeros)
            move.dy += spare.dy
            move.primal += spare.primal
            self._complete(move)

    def _substitute(self, move: Move, force: np.ndarray, own: np.ndarray, room: np.ndarray) -> None:
        """dy, dv and ds. On entry, dy is the equations' side."""
        form, n, rows = self._form, self._form.flows, move.primal
        sizes = self._skyline.solve(move.dy, -force) * self._point.kinds[2, n:]
        passes.less_product(*self._by_column, move.dy, self._zeros, rows[0, :n])
        passes.follow(form.size, form.share, sizes, self._weights, own, room, rows)
        rows[0, n:], rows[1, n:] = sizes, room[n:] - sizes

    def _complete(self, move: Move) -> None:
        state = self._point.rows, self._per, move.primal, move.dual, move.aims
        a, b = passes.complete(*state, 0), passes.complete(*state, 1)
        move.longest, move.sums = 1 / np.maximum(a, b)[:2], (a + b)[2:]


def _arrays(matrix: sparse.sparray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    matrix = sparse.csr_array(matrix)
    return matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data
