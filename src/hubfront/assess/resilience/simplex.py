"""Many tiny linear programs of one shape, solved side by side by the bounded simplex method.

    lexicographic max  C x        subject to  slack = b + A x ≥ 0,   0 ≤ x ≤ upper

Since b ≥ 0, each starts from x = 0. A year of outages has up to millions of such programs, and
a call to a solver for each would take far longer than the optimisation of the design.
"""

import numpy as np

# An entry of the tableau that is smaller than this counts as 0.
_ZERO = 1e-9
# The pivots per row and column after which Bland's rule takes over, which cannot cycle.
_GREEDY_PIVOTS = 2
# The limit on pivots, per row and column.
_MOST_PIVOTS = 50


def maximise(
    matrix: np.ndarray, supply: np.ndarray, upper: np.ndarray, objectives: np.ndarray
) -> np.ndarray:
    """The optimal x of each program.

    ``matrix`` is A and ``supply`` is b. They and ``upper`` have the programs along their first
    axis. ``objectives`` is C, which all programs share, with the most important row first.
    """
    return _Tableaus(matrix, supply, upper, objectives).solve()


class _Tableaus:
    """Condensed tableaus: a row for each basic variable and objective, a column for the others.

    The variables are numbered with x first and the slacks after them.
    """

    def __init__(
        self, matrix: np.ndarray, supply: np.ndarray, upper: np.ndarray, objectives: np.ndarray
    ) -> None:
        count, self.rows, self.columns = matrix.shape
        costs = np.broadcast_to(objectives, (count, *objectives.shape))
        self.tableau = np.concatenate([matrix, costs], axis=1)
        self.value = np.concatenate([np.zeros(upper.shape), supply], axis=1)
        self.upper = np.concatenate([upper, np.full(supply.shape, np.inf)], axis=1)
        self.nonbasic = np.tile(np.arange(self.columns), (count, 1))
        self.basic = np.tile(self.columns + np.arange(self.rows), (count, 1))
        # The way in which each nonbasic variable can move: +1, −1, or 0 if it is fixed.
        self.direction = 1.0 * (upper > 0)

    def solve(self) -> np.ndarray:
        size, active = self.rows + self.columns, np.arange(len(self.value))
        for pivots in range(_MOST_PIVOTS * size):
            entering, improves = self._entering(active, pivots > _GREEDY_PIVOTS * size)
            if not improves.all():
                active, entering = active[improves], entering[improves]
                self.tableau = self.tableau[improves]
            if not len(active):
                break
            self._step(active, entering)
        return self.value.clip(0, self.upper)[:, : self.columns]

    def _entering(self, active: np.ndarray, by_bland: bool) -> tuple[np.ndarray, np.ndarray]:
        """For each program, a column that improves it, and whether there is one."""
        costs = self.tableau[:, self.rows :]
        # Signs as the digits of a ternary number, whose own sign is that of the first nonzero one.
        signs = (costs > _ZERO).view(np.int8) - (costs < -_ZERO).view(np.int8)
        digits = 3.0 ** -np.arange(costs.shape[1])
        merit = np.einsum("o,poc->pc", digits, signs) * self.direction[active]
        rank = np.where(merit > 0, -self.nonbasic[active], -np.inf) if by_bland else merit
        return rank.argmax(axis=1), (merit > 0).any(axis=1)

    def _step(self, active: np.ndarray, entering: np.ndarray) -> None:
        """Move each entering variable until it, or a basic one, meets a bound."""
        each, programs = np.arange(len(active)), active[:, None]
        basic, variable = self.basic[active], self.nonbasic[active, entering]
        direction, column = self.direction[active, entering], self.tableau[each, :, entering]
        rate, value = column[:, : self.rows] * direction[:, None], self.value[programs, basic]
        room = np.where(rate > 0, self.upper[programs, basic] - value, value).clip(min=0)
        reach = np.divide(room, abs(rate), out=np.full(rate.shape, np.inf), where=abs(rate) > _ZERO)
        nearest, span = reach.min(axis=1), self.upper[active, variable]
        leaving = np.where(reach == nearest[:, None], basic, self.value.shape[1]).argmin(axis=1)
        length, flips = np.minimum(nearest, span), span <= nearest
        unbounded = np.isinf(length)  # only by round-off, since the objectives are bounded
        length[unbounded] = 0
        self.value[programs, basic] = value + rate * length[:, None]
        self.value[active, variable] += direction * length

        turned = np.where(flips, -direction, -np.sign(rate[each, leaving]))
        self.direction[active, entering] = turned * ~unbounded
        self.nonbasic[active, entering] = np.where(flips, variable, basic[each, leaving])
        self.basic[active, leaving] = np.where(flips, basic[each, leaving], variable)

        pivot = np.where(flips, np.inf, column[each, leaving])
        row = self.tableau[each, leaving] / pivot[:, None]
        self.tableau -= column[:, :, None] * row[:, None, :]
        at = np.flatnonzero(~flips)
        self.tableau[at, leaving[at]] = -row[at]
        self.tableau[at, :, entering[at]] = column[at] / pivot[at, None]
        self.tableau[at, leaving[at], entering[at]] = 1 / pivot[at]
