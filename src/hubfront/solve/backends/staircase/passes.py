"""The loops over all columns. Each does in one pass what NumPy would in ten.

A *point* has the rows v, z, s, u: each column, the dual of its floor, the slack of its limit, and
the dual of that. A *move* has their changes, and two *aims*: the changes that it wants in v·z and
s·u. Where a column has no floor or no limit, that dual and that reciprocal are 0.

The passes wait for memory, so aims, reciprocals, dz and du are in single precision. Rounding the
first two only bends the path, and rounding the others leaves a residual that the next move mends.
"""

import numpy as np

from hubfront.solve.backends.staircase.compiler import compiled

Array = np.ndarray
_TINY = 1e-300


@compiled
def less_product(
    starts: Array, at: Array, values: Array, x: Array, base: Array, out: Array
) -> None:
    """out = base − matrix · x."""
    for row in range(len(out)):
        total, entry, end = base[row], starts[row], starts[row + 1]
        while entry < end:  # so written, it is not unrolled for long rows, which are few
            total -= values[entry] * x[at[entry]]
            entry += np.uint32(1)
        out[row] = total


@compiled
def gathered(size: Array, values: Array, out: Array) -> None:
    """Add each value to its size."""
    sums = np.zeros((4, len(out)))  # in turns, so that no addition waits for the one before
    for j in range(len(values) if len(out) else 0):
        sums[j & 3, size[j]] += values[j]
    out += sums.sum(axis=0)


@compiled
def miss(
    point: Array, kinds: Array, size: Array, share: Array, room: Array, flows: int, missed: Array
) -> float:
    """What each cost and limit miss; on entry, the first is c − Aᵀy. Gives the worst limit."""
    v, z, s, u = point[0], point[1], point[2], point[3]
    limited, moving, cost, lacking, worst = kinds[1], kinds[2], missed[0], missed[1], 0.0
    sizes, theirs = v[flows:], cost[flows:]
    for j in range(flows):
        lacking[j] = share[j] * sizes[size[j]] if len(sizes) else 0.0
        if share[j] != 0:
            theirs[size[j]] -= share[j] * u[j]
    lacking[flows:] = 0
    for j in range(len(v)):
        cost[j] = (cost[j] + u[j] - z[j]) * moving[j]
        lacking[j] = own = (lacking[j] + room[j] - v[j] - s[j]) * limited[j]
        worst = max(worst, abs(own))
    return worst


@compiled
def weigh(
    point: Array, kinds: Array, share: Array, damping: float, per: Array, weights: Array, out: Array
) -> None:
    """The reciprocals of v and s, Θ and B; and ``out``, each flow's part in its size's H."""
    v, z, s, u = point[0], point[1], point[2], point[3]
    floored, limited, moving, per_v, per_s = kinds[0], kinds[1], kinds[2], per[0], per[1]
    theta, follows = weights[: len(v)], weights[len(v) :]
    for j in range(len(v)):
        per_v[j] = 1 / v[j] if floored[j] else 0.0
    for j in range(len(v)):
        per_s[j] = 1 / s[j] if limited[j] else 0.0
    for j in range(len(v)):
        theta[j] = moving[j] / (z[j] * per_v[j] + damping + u[j] * per_s[j])
    for j in range(len(v)):
        follows[j] = b = theta[j] * u[j] * per_s[j] * share[j]
        out[j] = b * share[j] * (z[j] * per_v[j] + damping)


@compiled
def aim(
    point: Array, primal: Array, dual: Array, emphasis: Array, target: float, by: float, out: Array
) -> None:
    """Mehrotra's aims: the target, less ``by`` times the second-order term of a move."""
    for k in range(2):
        x, w, dx, dw, aims = point[2 * k], point[2 * k + 1], primal[k], dual[k], out[k]
        for j in range(len(x)):
            aims[j] = target * emphasis[j] - x[j] * w[j] - (by * dx[j] * dw[j] if by else 0.0)


@compiled
def recentre(
    point: Array, move: tuple[Array, ...], steps: Array, emphasis: Array, target: float, out: Array
) -> None:
    """Gondzio's aims, for the products that longer steps would leave 10× off their target."""
    primal, dual = steps[0], steps[1]
    for k in range(2):
        x, w, dx, dw = point[2 * k], point[2 * k + 1], move[0][k], move[1][k]
        old, aims = move[2][k], out[k]
        for j in range(len(x)):
            product = (x[j] + primal * dx[j]) * (w[j] + dual * dw[j])
            goal = target * emphasis[j]
            lowering = max(min(10 * goal - product, 0.0), -10 * goal)
            aims[j] = old[j] + (goal - product if product < 0.1 * goal else lowering)


@compiled
def push(
    point: Array, per: Array, aims: Array, missed: Array, weights: Array, share: Array, out: Array
) -> None:
    """Θ times the force on each column; and what each passes on to its size."""
    u, per_v, per_s, aim_v, aim_s = point[3], per[0], per[1], aims[0], aims[1]
    cost, room, own, passed = missed[0], missed[1], out[0], out[1]
    theta, follows = weights[: len(u)], weights[len(u) :]
    for j in range(len(u)):
        limit = (aim_s[j] - u[j] * room[j]) * per_s[j]
        force = aim_v[j] * per_v[j] - cost[j] - limit
        own[j], passed[j] = theta[j] * force, share[j] * limit + follows[j] * force


@compiled
def _ordered(x: float) -> np.int32:
    """An integer that is larger for each larger positive x. Only integers get a vector maximum."""
    return np.float32(x).view(np.int32)


@compiled
def complete(point: Array, per: Array, primals: Array, duals: Array, aims: Array, k: int) -> Array:
    """dz, or if ``k`` is 1, du. Gives the reciprocals of the longest steps, and three sums."""
    x, dual, per_x = point[2 * k], point[2 * k + 1], per[k]
    dx, out, aimed = primals[k], duals[k], aims[k]
    primal = blocked = _ordered(0.5)
    by_primal = by_dual = by_both = 0.0
    for j in range(len(x)):
        out[j] = change = (aimed[j] - dual[j] * dx[j]) * per_x[j]
        primal = max(primal, _ordered(-dx[j] * per_x[j]))
        blocked = max(blocked, _ordered(-change / (dual[j] + _TINY)))
        by_primal += dx[j] * dual[j]
        by_dual += x[j] * change
        by_both += dx[j] * change
    most = np.array([primal, blocked], np.int32).view(np.float32)
    return np.array([most[0], most[1], by_primal, by_dual, by_both])


@compiled
def step(point: Array, primals: Array, duals: Array, primal: float, dual: float) -> None:
    """Move the point by a ``primal`` and a ``dual`` step."""
    for k in range(2):
        x, w, dx, dw = point[2 * k], point[2 * k + 1], primals[k], duals[k]
        for j in range(len(x)):
            x[j] += primal * dx[j]
            w[j] += dual * dw[j]


@compiled
def follow(
    size: Array, share: Array, sizes: Array, weights: Array, own: Array, room: Array, move: Array
) -> None:
    """dv and ds of the flows. On entry, dv is −Eᵀ dy."""
    dv, ds, theta, follows = move[0], move[1], weights, weights[len(share) :]
    for j in range(len(share) - len(sizes)):
        ds[j] = sizes[size[j]] if len(sizes) else 0.0
    for j in range(len(share) - len(sizes)):
        dv[j] = change = own[j] - theta[j] * dv[j] + follows[j] * ds[j]
        ds[j] = room[j] + share[j] * ds[j] - change


def warm_up() -> None:
    """Have numba load its compiler's tables, which the first call of any loop waits for."""
    gathered(np.zeros(1, np.uint32), np.zeros(1), np.zeros(1))
