"""Controllers without foresight, which dispatch one step of an outage by a linear program.

Every policy first serves as much of the critical load as it can. They differ in which stocks and
stores they draw on, and which they fill. The objectives determine every draw and fill, so the
order of the technologies in the study does not matter.
"""

from enum import Enum, auto

import numpy as np

from hubfront.assess.resilience.island import Island
from hubfront.assess.resilience.simplex import maximise

# Two powers are equal if they differ by less than this share of the highest critical load.
_EQUAL = 1e-9
# The relative difference that rounding leaves between two starts that have come to the same state.
_ROUNDING = 1e-12
# The number of tableau entries in one batch of programs, chosen to fit the processor's cache.
_BATCH_ENTRIES = 300_000


class Policy(Enum):
    """How a controller chooses between reservoirs."""

    MERIT_ORDER = auto()
    """Spare what can serve the most loads, and stores before stocks. Fill only from surplus."""
    REFILL = auto()
    """Keep full what would run out soonest, even at the cost of what lasts longer."""
    BALANCE = auto()
    """Draw so that, at the present load, the first reservoir to run out does so latest."""


class Controller:
    """Dispatches an island by one policy, for many start times at once.

    The program's columns are the share of the load that is served, the island's flows, and three
    for each reservoir: its draw, its fill, and its overflow (a draw that would else be spilled).
    """

    def __init__(self, island: Island, policy: Policy) -> None:
        self.island, self.policy = island, policy
        self.scale = max(float(load.max()) for load in island.loads.values())
        """The programs' unit of power."""
        self.first = 1 + len(island.flows)
        """The first column of the reservoirs."""
        self.objectives = self._objectives()
        self._programs = [_Program(self, running) for running in island.commitments()]

    def dispatch(
        self, now: np.ndarray, limits: np.ndarray, held: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Whether each start carries the load in its step ``now``, and the reservoirs' powers.

        The powers and their ``limits`` have a row per start: all draws, then all fills, then all
        overflows. ``held`` is the energy that each reservoir could give.
        """
        best, *others = (p.solve(now, limits / self.scale, held) for p in self._programs)
        for other in others:
            gains = (other - best) @ self.objectives.T
            deciding = (abs(gains) > _EQUAL).argmax(axis=1)
            is_better = gains[np.arange(len(now)), deciding] > _EQUAL
            best = np.where(is_better[:, None], other, best)
        return best[:, 0] >= 1 - _EQUAL, self.scale * best[:, self.first :][:, : limits.shape[1]]

    def _objectives(self) -> np.ndarray:
        """A row for each objective, the most important first."""
        island, count = self.island, len(self.island.reservoirs)
        unit = np.eye(self.first + 3 * count + (self.policy is Policy.BALANCE))
        draw, fill, _ = unit[self.first :][: 3 * count].reshape(3, count, len(unit))
        tick = min((reservoir.per_draw for reservoir in island.reservoirs), default=1)
        lost = (
            draw * np.array([reservoir.per_draw / tick for reservoir in island.reservoirs])[:, None]
        )
        gained = (
            fill * np.array([reservoir.per_fill / tick for reservoir in island.reservoirs])[:, None]
        )
        if self.policy is Policy.REFILL:
            return np.array([unit[0], *(gained - lost)])

        worth = [
            (len(island.reach[reservoir.bus]), not reservoir.is_stock)
            for reservoir in island.reservoirs
        ]
        ranks = [[w == rank for w in worth] for rank in sorted({*worth}, reverse=True)]
        rows = [unit[0], *([-unit[-1]] if self.policy is Policy.BALANCE else [])]
        rows += [-lost[rank].sum(axis=0) for rank in ranks]
        rows += [gained[rank].sum(axis=0) for rank in ranks]
        if len(ranks) < count:
            # Among reservoirs of one rank, use the nearest, and then the one that lasts longest.
            rows.append(-unit[1 : self.first].sum(axis=0))
            rows.append(1 / (np.pi + np.arange(count)) @ (gained - lost))
        return np.array([row for row in rows if row.any()])


class _Program:
    """The linear program for one set of running units, with its last solution in each step.

    Many starts pass through each step, and most of them can reuse the previous start's solution.
    """

    def __init__(self, controller: Controller, running: dict[str, float]) -> None:
        island, scale = controller.island, controller.scale
        self._controller, rows = controller, {row: n for n, row in enumerate(island.reach)}
        steps, width = len(next(iter(island.loads.values()))), controller.objectives.shape[1]
        net = np.zeros((steps, len(rows)))
        for row, number in rows.items():
            net[:, number] = island.supply[row] - island.loads.get(row, 0)
        for name, share in running.items():
            for row, offset in island.idling[name].offsets.items():
                net[:, rows[row]] += share * offset
        self._supply, self._short = net.clip(min=0) / scale, net.clip(max=0) / scale
        self._upper = np.ones((steps, controller.first))
        self._fixed, self._varying = np.zeros((len(rows), width)), []
        for column, flow in enumerate(island.flows, 1):
            share = running.get(flow.plant or "", 1)
            self._upper[:, column] = share * flow.upper / scale if share else 0
            for row, term in flow.terms.items():
                if row in rows and np.ptp(term):
                    self._varying.append((rows[row], column, term))
                elif row in rows:
                    self._fixed[rows[row], column] = term[0]
        count = len(island.reservoirs)
        for column, reservoir in enumerate(island.reservoirs, controller.first):
            self._fixed[rows[reservoir.bus], column + count * np.arange(3)] = 1, -1, 1
        self._x, self._limits = np.full((steps, width), np.nan), np.zeros((steps, 3 * count))
        self._held = np.zeros((steps, count))

    def solve(self, now: np.ndarray, limits: np.ndarray, held: np.ndarray) -> np.ndarray:
        """The optimum for each start. No two starts are in the same step."""
        # On rows this short, `take` and `@` are several times as fast as indexing and `all`.
        x, before = self._x.take(now, axis=0), self._limits.take(now, axis=0)
        used = x[:, self._controller.first :][:, : limits.shape[1]]
        # A solution stays optimal while it is feasible and no binding limit has risen.
        has_risen = (limits > before + _ROUNDING) & (used > before - _EQUAL)
        broken = ((used > limits + _ROUNDING) | has_risen) @ np.ones(limits.shape[1], np.float32)
        known = (broken == 0) & ~np.isnan(x[:, 0])
        if self._controller.policy is Policy.BALANCE:  # its draws depend on the energy held
            is_same = (abs(held - self._held[now]) <= _ROUNDING * held).all(axis=1)
            known &= is_same | (x[:, -1] == 0)
        unknown = np.flatnonzero(~known)
        batch = -(-_BATCH_ENTRIES // (self._fixed.size + self._controller.objectives.size))
        for first in range(0, len(unknown), batch):
            new = unknown[first : first + batch]
            x[new] = self._x[now[new]] = self._optimum(now[new], limits[new], held[new])
            self._limits[now[new]], self._held[now[new]] = limits[new], held[new]
        return x

    def _optimum(self, now: np.ndarray, limits: np.ndarray, held: np.ndarray) -> np.ndarray:
        matrix, supply = np.tile(self._fixed, (len(now), 1, 1)), self._supply[now]
        matrix[:, :, 0] = self._short[now]
        for row, column, term in self._varying:
            matrix[:, row, column] = term[now]
        upper = np.hstack([self._upper[now], limits])
        if (
            self._controller.policy is Policy.BALANCE
        ):  # draw ≤ rate · held, and rate is the last column
            each, rates = np.arange(held.shape[1]), np.zeros((*held.shape, matrix.shape[2]))
            rates[:, each, self._controller.first + each] = -1
            rates[:, :, -1] = held / np.maximum(held.max(axis=1, keepdims=True), _EQUAL)
            matrix = np.concatenate([matrix, rates], axis=1)
            supply = np.hstack([supply, np.zeros(held.shape)])
            upper = np.hstack([upper, np.full((len(now), 1), np.inf)])
        x, free = np.zeros(upper.shape), upper.any(axis=0)
        objectives = self._controller.objectives[:, free]
        x[:, free] = maximise(matrix[:, :, free], supply, upper[:, free], objectives)
        return x
