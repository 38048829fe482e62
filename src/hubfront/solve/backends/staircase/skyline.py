"""The equations of a Newton step, with the flows eliminated:

    ⎡ E Θ Eᵀ + δ   F + E B ⎤ ⎡ dy    ⎤   E and F are the flows' and the sizes' columns,
    ⎣ (F + E B)ᵀ   −H      ⎦ ⎣ dsize ⎦   and B is how each flow follows its size.

The local rows' part is L Lᵀ. With Y = L⁻¹ · their ties to the border, the border's own equations
less Yᵀ Y are small and dense. So the work is linear in the steps.
"""

import numpy as np
from scipy import linalg, sparse
from scipy.linalg import lapack

from hubfront.solve.backends.staircase.compiler import compiled
from hubfront.solve.backends.staircase.form import Form
from hubfront.solve.backends.staircase.shape import Shape

Array = np.ndarray
# Unsigned, which spares numba a test for negative indices.
U = np.uint64
# Of its diagonal: a pivot below this is what rounding left of a row that others imply.
_DEPENDENT = 1e-15
# Ties fade along the year, and arithmetic on numbers near underflow is very slow.
_FADED = 1e-60
# Bytes of Y that are made at a time, so that they are still in the cache for Yᵀ Y.
_CHUNK = 2**18


class Skyline:
    def __init__(self, form: Form, shape: Shape) -> None:
        self._local, self._edge = local, edge = len(shape.first), shape.edge
        starts = np.append(0, np.cumsum(shape.widths))
        self._store = np.empty(starts[-1] + (local + edge) * shape.border)
        self._ties = self._store[starts[-1] :].reshape(local + edge, shape.border)
        own = shape.first.astype(U), starts.astype(U), self._store, np.empty(local)
        self._factors, self._recipe = (*own, self._ties), _recipe(form, shape, starts)

    def factorise(self, weights: Array, diagonal: Array, damping: float) -> None:
        """``weights`` are Θ, then B, then 1. ``diagonal`` is H, and ``damping`` δ."""
        local, edge, ties = self._local, self._edge, self._ties
        ties[local:] = 0
        _assemble(*self._recipe, weights, self._store, local, local + edge)
        border = np.diag(np.append(np.full(edge, damping), -diagonal))
        border[:edge] += ties[local:]
        border = np.triu(border) + np.triu(border, 1).T
        own, rows = abs(border.diagonal()), max(_CHUNK // (8 * len(border) + 8), len(border))
        for start in range(0, local, rows):
            end = min(start + rows, local)
            ties[start:end] = self._store[self._factors[1][start] : self._factors[1][end]] = 0
            _assemble(*self._recipe, weights, self._store, start, end)
            _factorise(*self._factors, damping, start, end)
            border -= ties[start:end].T @ ties[start:end]
        border[np.diag_indices(edge)] += _DEPENDENT * own[:edge]
        self._units = 1 / np.sqrt(np.maximum(own, abs(border.diagonal())))
        border *= np.outer(self._units, self._units)
        self._border = linalg.lu_factor(border, check_finite=False)

    def solve(self, rows: Array, sizes: Array) -> Array:
        """Turns the ``rows``' side into dy, and gives dsize."""
        small = np.append(rows[self._local :], sizes)
        _forward(*self._factors, rows, small)
        if len(small):
            small = self._units * lapack.dgetrs(*self._border, self._units * small)[0]
        _backward(*self._factors, rows, small)
        rows[self._local :] = small[: self._edge]
        return small[self._edge :]


def _recipe(form: Form, shape: Shape, starts: Array) -> tuple[Array, ...]:
    """By row, each term of the equations: its place in the store, its weight, and its factor."""
    local, count = len(shape.first), len(form.step)
    flows = sparse.csc_array(form.matrix[:, : form.flows]).sorted_indices()
    row, value = flows.indices.astype(np.int64), flows.data
    column = np.repeat(np.arange(form.flows), np.diff(flows.indptr))
    # Each entry meets itself and those above it in its column.
    meets = np.arange(len(row)) - flows.indptr[column] + 1
    low = np.repeat(np.arange(len(row)), meets)
    high = low - (np.arange(len(low)) - np.repeat(np.cumsum(meets) - meets, meets))
    tied, sizes = np.flatnonzero(form.share[column]), form.matrix[:, form.flows :].tocoo()

    weight = np.concatenate([column[low], count + column[tied], np.full(sizes.nnz, 2 * count)])
    factor = np.concatenate([value[low] * value[high], value[tied], sizes.data])
    to_size = len(form.sides) + np.concatenate([form.size[column[tied]], sizes.col])
    earlier, later = np.concatenate([row[high], row[tied], sizes.row]), np.append(row[low], to_size)
    inside = later < local
    in_skyline = starts[np.where(inside, later + 1, 0)] - 1 - (later - earlier)
    place = np.where(inside, in_skyline, starts[-1] + earlier * shape.border + later - local)
    owner = np.where(inside, later, earlier)
    order, ends = np.argsort(owner, kind="stable"), np.bincount(owner, minlength=len(form.sides))
    indices = (part.astype(np.uint32) for part in (place[order], weight[order]))
    return np.append(0, np.cumsum(ends)).astype(U), *indices, factor[order]


@compiled
def _assemble(
    terms: Array, place: Array, weight: Array, factor: Array, by: Array, out: Array, a: int, b: int
) -> None:
    """The rows from a to b."""
    for i in range(terms[a], terms[b]):
        out[place[i]] += factor[i] * by[weight[i]]


@compiled
def _factorise(
    first: Array, starts: Array, L: Array, inverse: Array, Y: Array, damping: float, a: int, b: int
) -> None:
    width, longest = U(Y.shape[1]), (starts[a + 1 : b + 1] - starts[a:b]).max() + U(3)
    others, factors = np.empty(longest, U), np.empty(longest)
    for r in range(U(a), U(b)):
        own, count = starts[r] - first[r], 0
        diagonal = pivot = L[own + r] + damping
        for o in range(first[r], r):
            x, other = L[own + o], starts[o] - first[o]
            for i in range(max(first[r], first[o]), o):
                x -= L[own + i] * L[other + i]
            L[own + o] = x = x * inverse[o] if abs(x) > _FADED else 0.0
            pivot -= x * x
            others[count], factors[count] = o, x
            count += x != 0
        inverse[r] = scale = 1 / np.sqrt(max(pivot, 0) + _DEPENDENT * diagonal)
        # Four rows at a time, so that the sum is stored a quarter as often.
        for j in range(count, count + 3):
            others[j], factors[j] = others[0], 0.0
        for j in range(0, count, 4):
            e, f, g, h = others[j], others[j + 1], others[j + 2], others[j + 3]
            p, q, s, t = factors[j], factors[j + 1], factors[j + 2], factors[j + 3]
            for i in range(width):
                Y[r, i] -= p * Y[e, i] + q * Y[f, i] + s * Y[g, i] + t * Y[h, i]
        for i in range(width):
            Y[r, i] = Y[r, i] * scale if abs(Y[r, i]) > _FADED else 0.0


@compiled
def _forward(
    first: Array, starts: Array, L: Array, inverse: Array, Y: Array, x: Array, small: Array
) -> None:
    """x becomes L⁻¹ x, and Yᵀ times that is taken from ``small``."""
    for r in range(U(len(first))):
        own, total = starts[r] - first[r], x[r]
        for i in range(first[r], r):
            total -= L[own + i] * x[i]
        x[r] = value = total * inverse[r] if abs(total) > _FADED else 0.0
        for i in range(U(len(small))):
            small[i] -= Y[r, i] * value


@compiled
def _backward(
    first: Array, starts: Array, L: Array, inverse: Array, Y: Array, x: Array, small: Array
) -> None:
    """x becomes L⁻ᵀ (x − Y · small)."""
    for row in range(U(len(first))):  # forwards, in which direction memory delivers Y faster
        tied = 0.0
        for i in range(U(len(small))):
            tied += Y[row, i] * small[i]
        x[row] -= tied
    for back in range(len(first)):
        r = U(len(first) - 1 - back)
        i, start = first[r], starts[r] - first[r]
        x[r] = value = x[r] * inverse[r] if abs(x[r]) > _FADED else 0.0
        while i < r:  # so written, it stays scalar; vectors would wait for the last row's stores
            x[i] -= L[start + i] * value
            i += U(1)
