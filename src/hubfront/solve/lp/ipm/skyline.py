"""The Cholesky factorisation of the Newton system, from which the flows are eliminated:

    ⎡ E Θ Eᵀ + δ   F + E B ⎤ ⎡ dy    ⎤   E and F are the flows' and the sizes' columns,
    ⎣ (F + E B)ᵀ   −H      ⎦ ⎣ dsize ⎦   and B is how each flow follows its size.

The local rows' part is L Lᵀ. With Y = L⁻¹ · their couplings to the border, the Schur complement
is the border's block less Yᵀ Y, which is small and dense. So the work is linear in the steps.
"""

import numpy as np
from scipy import linalg, sparse
from scipy.linalg import lapack

from hubfront.solve.lp.ipm.compiler import compiled
from hubfront.solve.lp.ipm.ordering import Profile
from hubfront.solve.lp.ipm.standard_form import StandardForm

Array = np.ndarray
# Unsigned, which spares numba a test for negative indices.
U = np.uint64
# A pivot below this share of its diagonal is what rounding left of a dependent row.
_DEPENDENT = 1e-15
# Smaller entries become 0. Couplings fade along the year, and subnormal arithmetic is very slow.
_UNDERFLOW = 1e-60
# Bytes of Y that are made at a time, so that they are still in the cache for Yᵀ Y.
_CHUNK = 2**18


class Skyline:
    def __init__(self, form: StandardForm, profile: Profile) -> None:
        self._local, self._dense = local, dense = len(profile.first), profile.dense_rows
        starts = np.append(0, np.cumsum(profile.widths))
        self._store = np.empty(starts[-1] + (local + dense) * profile.border)
        self._couplings = self._store[starts[-1] :].reshape(local + dense, profile.border)
        cholesky = profile.first.astype(U), starts.astype(U), self._store, np.empty(local)
        self._factors, self._terms = (*cholesky, self._couplings), _terms(form, profile, starts)

    def factorise(self, weights: Array, diagonal: Array, delta: float) -> None:
        """``weights`` are Θ, then B, then 1. ``diagonal`` is H, and ``delta`` δ."""
        local, dense, couplings = self._local, self._dense, self._couplings
        couplings[local:] = 0
        _assemble(*self._terms, weights, self._store, local, local + dense)
        border = np.diag(np.append(np.full(dense, delta), -diagonal))
        border[:dense] += couplings[local:]
        border = np.triu(border) + np.triu(border, 1).T
        magnitudes, rows = abs(border.diagonal()), max(_CHUNK // (8 * len(border) + 8), len(border))
        for start in range(0, local, rows):
            end = min(start + rows, local)
            couplings[start:end] = self._store[self._factors[1][start] : self._factors[1][end]] = 0
            _assemble(*self._terms, weights, self._store, start, end)
            _factorise(*self._factors, delta, start, end)
            border -= couplings[start:end].T @ couplings[start:end]
        border[np.diag_indices(dense)] += _DEPENDENT * magnitudes[:dense]
        self._units = 1 / np.sqrt(np.maximum(magnitudes, abs(border.diagonal())))
        border *= np.outer(self._units, self._units)
        self._border = linalg.lu_factor(border, check_finite=False)

    def solve(self, rows: Array, sizes: Array) -> Array:
        """Solve for the right-hand sides: ``rows`` becomes dy, and dsize is returned."""
        small = np.append(rows[self._local :], sizes)
        _forward(*self._factors, rows, small)
        if len(small):
            small = self._units * lapack.dgetrs(*self._border, self._units * small)[0]
        _backward(*self._factors, rows, small)
        rows[self._local :] = small[: self._dense]
        return small[self._dense :]


def _terms(form: StandardForm, profile: Profile, starts: Array) -> tuple[Array, ...]:
    """By row, each term of the equations: its place in the store, its weight, and its factor."""
    local, count = len(profile.first), len(form.step)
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
    to_size = len(form.rhs) + np.concatenate([form.size[column[tied]], sizes.col])
    earlier, later = np.concatenate([row[high], row[tied], sizes.row]), np.append(row[low], to_size)
    inside = later < local
    in_skyline = starts[np.where(inside, later + 1, 0)] - 1 - (later - earlier)
    place = np.where(inside, in_skyline, starts[-1] + earlier * profile.border + later - local)
    owner = np.where(inside, later, earlier)
    order, ends = np.argsort(owner, kind="stable"), np.bincount(owner, minlength=len(form.rhs))
    indices = (part.astype(np.uint32) for part in (place[order], weight[order]))
    return np.append(0, np.cumsum(ends)).astype(U), *indices, factor[order]


@compiled
def _assemble(
    terms: Array, place: Array, weight: Array, factor: Array, by: Array, out: Array, a: int, b: int
) -> None:
    """Add the terms of the rows from a to b to the store."""
    for i in range(terms[a], terms[b]):
        out[place[i]] += factor[i] * by[weight[i]]


@compiled
def _factorise(
    first: Array, starts: Array, L: Array, inverse: Array, Y: Array, delta: float, a: int, b: int
) -> None:
    """The rows from a to b of L and Y, and the ``inverse`` of L's diagonal."""
    width, longest = U(Y.shape[1]), (starts[a + 1 : b + 1] - starts[a:b]).max() + U(3)
    others, factors = np.empty(longest, U), np.empty(longest)
    for r in range(U(a), U(b)):
        base, count = starts[r] - first[r], 0
        diagonal = pivot = L[base + r] + delta
        for o in range(first[r], r):
            x, other = L[base + o], starts[o] - first[o]
            for i in range(max(first[r], first[o]), o):
                x -= L[base + i] * L[other + i]
            L[base + o] = x = x * inverse[o] if abs(x) > _UNDERFLOW else 0.0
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
            Y[r, i] = Y[r, i] * scale if abs(Y[r, i]) > _UNDERFLOW else 0.0


@compiled
def _forward(
    first: Array, starts: Array, L: Array, inverse: Array, Y: Array, x: Array, small: Array
) -> None:
    """x becomes L⁻¹ x, and Yᵀ times that is taken from ``small``."""
    for r in range(U(len(first))):
        base, total = starts[r] - first[r], x[r]
        for i in range(first[r], r):
            total -= L[base + i] * x[i]
        x[r] = value = total * inverse[r] if abs(total) > _UNDERFLOW else 0.0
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
        x[r] = value = x[r] * inverse[r] if abs(x[r]) > _UNDERFLOW else 0.0
        while i < r:  # so written, it stays scalar; vectors would wait for the last row's stores
            x[i] -= L[start + i] * value
            i += U(1)
