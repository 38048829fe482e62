"""The compiled loops over all columns. Each does in one pass what NumPy would in ten.

The symbols are those of `iterate` and `newton`. Where a loop serves both complementarity pairs,
x and w stand for v and z, or for s and u.
"""

from typing import NamedTuple

import numpy as np

from hubfront.solve.lp.ipm.compiler import compiled, inlined
from hubfront.solve.lp.ipm.iterate import Direction, Iterate

Array = np.ndarray
_TINY = 1e-300


class Diagonals(NamedTuple):
    """The diagonal factors of the Newton system at an iterate."""

    inverse_v: Array
    inverse_s: Array
    theta: Array
    """Θ = 1 / (z/v + u/s + regularisation)."""
    coupling: Array
    """B: the change of a flow per change of its size."""


class Residuals(NamedTuple):
    """What an iterate lacks of feasibility."""

    rows: Array
    """b − A v."""
    upper: Array
    """room + share · v[size] − v − s."""
    dual: Array
    """c − Aᵀy + u − z, less share · u of its flows for a size."""


@compiled
def subtract_product(
    starts: Array, indices: Array, values: Array, x: Array, base: Array, out: Array
) -> None:
    """out = base − matrix · x, for a matrix in compressed rows."""
    for row in range(len(out)):
        total, entry, end = base[row], starts[row], starts[row + 1]
        while entry < end:  # so written, it is not unrolled for long rows, which are few
            total -= values[entry] * x[indices[entry]]
            entry += np.uint32(1)
        out[row] = total


@compiled
def add_by_size(size: Array, values: Array, out: Array) -> None:
    """Add each flow's value to ``out`` at its size."""
    sums = np.zeros((4, len(out)))  # in turns, so that no addition waits for the one before
    for j in range(len(values) if len(out) else 0):
        sums[j & 3, size[j]] += values[j]
    out += sums.sum(axis=0)


@compiled
def column_residuals(
    point: Iterate, size: Array, share: Array, room: Array, flows: int, out: Residuals
) -> float:
    """Fill in ``upper`` and ``dual``, which is c − Aᵀy on entry. Returns the largest of upper."""
    v, z, s, u, upper, dual, worst = point.v, point.z, point.s, point.u, out.upper, out.dual, 0.0
    sizes, dual_of_sizes = v[flows:], dual[flows:]
    for j in range(flows):
        upper[j] = share[j] * sizes[size[j]] if len(sizes) else 0.0
        if share[j] != 0:
            dual_of_sizes[size[j]] -= share[j] * u[j]
    upper[flows:] = 0
    for j in range(len(v)):
        dual[j] = (dual[j] + u[j] - z[j]) * point.is_active[j]
        upper[j] = residual = (upper[j] + room[j] - v[j] - s[j]) * point.has_upper[j]
        worst = max(worst, abs(residual))
    return worst


@compiled
def scale(point: Iterate, share: Array, regularisation: float, out: Diagonals, in_h: Array) -> None:
    """Fill in the scaling, and ``in_h``: each flow's term in the H of its size."""
    v, z, s, u = point.v, point.z, point.s, point.u
    inverse_v, inverse_s, theta, coupling = out
    for j in range(len(v)):
        inverse_v[j] = 1 / v[j] if point.has_lower[j] else 0.0
    for j in range(len(v)):
        inverse_s[j] = 1 / s[j] if point.has_upper[j] else 0.0
    for j in range(len(v)):
        theta[j] = point.is_active[j] / (z[j] * inverse_v[j] + regularisation + u[j] * inverse_s[j])
    for j in range(len(v)):
        coupling[j] = b = theta[j] * u[j] * inverse_s[j] * share[j]
        in_h[j] = b * share[j] * (z[j] * inverse_v[j] + regularisation)


@compiled
def mehrotra_targets(
    x: Array, w: Array, dx: Array, dw: Array, weight: Array, mu: float, second: float, out: Array
) -> None:
    """out = weight · μ − x·w − ``second`` · dx·dw."""
    for j in range(len(x)):
        out[j] = mu * weight[j] - x[j] * w[j] - (second * dx[j] * dw[j] if second else 0.0)


@compiled
def gondzio_targets(
    pair: tuple[Array, ...], steps: Array, weight: Array, mu: float, old: Array, out: Array
) -> None:
    """The ``old`` targets, corrected where longer ``steps`` would leave a product 10× off."""
    (x, w, dx, dw), primal, dual = pair, steps[0], steps[1]
    for j in range(len(x)):
        product = (x[j] + primal * dx[j]) * (w[j] + dual * dw[j])
        goal = mu * weight[j]
        lowering = max(min(10 * goal - product, 0.0), -10 * goal)
        out[j] = old[j] + (goal - product if product < 0.1 * goal else lowering)


@compiled
def reduce_rhs(
    u: Array,
    share: Array,
    scaling: Diagonals,
    residuals: Residuals,
    step: Direction,
    scaled: Array,
    to_size: Array,
) -> None:
    """Eliminate dz, du and ds. Gives Θ times each column's right-hand side, and its size's term."""
    for j in range(len(u)):
        upper = (step.target_su[j] - u[j] * residuals.upper[j]) * scaling.inverse_s[j]
        rhs = step.target_vz[j] * scaling.inverse_v[j] - residuals.dual[j] - upper
        scaled[j], to_size[j] = scaling.theta[j] * rhs, share[j] * upper + scaling.coupling[j] * rhs


@compiled
def recover_flows(
    size: Array,
    share: Array,
    d_sizes: Array,
    scaling: Diagonals,
    scaled: Array,
    upper: Array,
    step: Direction,
) -> None:
    """Fill in dv and ds of the flows. On entry, dv is −Eᵀ dy."""
    dv, ds, flows = step.dv, step.ds, len(share) - len(d_sizes)
    for j in range(flows):
        ds[j] = d_sizes[size[j]] if len(d_sizes) else 0.0
    for j in range(flows):
        dv[j] = change = scaled[j] - scaling.theta[j] * dv[j] + scaling.coupling[j] * ds[j]
        ds[j] = upper[j] + share[j] * ds[j] - change


@inlined
def _ordered(x: float) -> np.int32:
    """An integer that is larger for each larger positive x. Only integers get a vector maximum."""
    return np.float32(x).view(np.int32)


@compiled
def recover_duals(
    x: Array, w: Array, inverse_x: Array, dx: Array, target: Array, dw: Array
) -> tuple[Array, Array]:
    """Fill in dw. Returns the reciprocals of the longest steps, and the slopes of Σ x·w."""
    primal = dual = _ordered(0.5)
    by_primal = by_dual = by_both = 0.0
    for j in range(len(x)):
        dw[j] = change = (target[j] - w[j] * dx[j]) * inverse_x[j]
        primal = max(primal, _ordered(-dx[j] * inverse_x[j]))
        dual = max(dual, _ordered(-change / (w[j] + _TINY)))
        by_primal += dx[j] * w[j]
        by_dual += x[j] * change
        by_both += dx[j] * change
    reciprocals = np.array([primal, dual], np.int32).view(np.float32).astype(np.float64)
    return reciprocals, np.array([by_primal, by_dual, by_both])


@compiled
def move(x: Array, w: Array, dx: Array, dw: Array, primal: float, dual: float) -> None:
    """Take a ``primal`` and a ``dual`` step."""
    for j in range(len(x)):
        x[j] += primal * dx[j]
        w[j] += dual * dw[j]


def warm_up() -> None:
    """Have numba load its compiler's tables, which the first call of any loop waits for."""
    add_by_size(np.zeros(1, np.uint32), np.zeros(1), np.zeros(1))
