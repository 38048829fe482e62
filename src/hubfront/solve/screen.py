"""Designing on a reduced model, and trying the design on every step (Bornemann section 2.2.1)."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from hubfront.solve.backends import open_solver
from hubfront.solve.choose import open_optimiser
from hubfront.solve.optimiser import Optimiser, Solution
from hubfront.solve.problem import Problem, typical
from hubfront.solve.solver import Options
from hubfront.solve.split import step_range
from hubfront.solve.window import elastic, window

_MOST_DAYS = 5
# A reduced model only gives a start, so no solve of it is worth more than this.
_MOST_SECONDS = 60


@dataclass(frozen=True)
class Screening:
    reduced: np.ndarray
    """The objectives as the reduced model has them."""
    unmet_steps: int
    """In how many steps its first design leaves demand unmet."""
    days_added: int
    operated: np.ndarray
    """The objectives of its last design on every step, or NaN if that too falls short."""


class Screened(Optimiser):
    """Where a design falls short, its worst day joins the reduced model as a day to be served."""

    def __init__(self, inner: Optimiser, reduced: Problem, day: int) -> None:
        """``inner`` takes over from the screened design. ``day`` is in steps."""
        super().__init__(inner.problem, inner.options)
        self._inner, self.is_exact = inner, inner.is_exact
        self._full = replace(inner.problem, integer=inner.problem.integer & False)
        self._reduced, self._day = reduced, day
        seconds = min(inner.options.time_limit or math.inf, _MOST_SECONDS)
        self._options = replace(inner.options, time_limit=seconds, progress=Options.progress)
        self._first, self._last = step_range(inner.problem)
        self._days: set[int] = set()
        # What the original steps ask of the design alone, such as a lone boiler's peak.
        own, theirs = self._design_columns()
        lower, upper = reduced.lower.copy(), reduced.upper.copy()
        lower[theirs], upper[theirs] = self._full.lower[own], self._full.upper[own]
        self._reduced = replace(reduced, lower=lower, upper=upper)
        self._serve(self._last < 0)

    def minimise(
        self, weights: np.ndarray, caps: np.ndarray, start: np.ndarray | None = None
    ) -> Solution:
        screening = None
        if start is None:
            ties = self.problem.leaning(int((weights * self.problem.scales).argmax()))
            start, screening = self._screen(np.where(weights, weights, ties), caps) or (None, None)
        with self._inner.using(self.options):
            return replace(self._inner.minimise(weights, caps, start), screening=screening)

    def memory(self) -> Any:
        return self._inner.memory()

    def recall(self, memory: Any) -> None:
        self._inner.recall(memory)

    def _screen(self, weights: np.ndarray, caps: np.ndarray) -> tuple[np.ndarray, Screening] | None:
        """A start for the full problem, with NaN for all but the design; and how it fared."""
        found = None
        for _ in range(_MOST_DAYS + 1):
            solution = self._optimiser.minimise(weights, caps)
            if not solution.status.found:
                break
            x = self.design_of(solution.x)
            prices = 0 if solution.prices is None else solution.prices.clip(min=0)
            values, unmet = self.operate(x, weights + prices)
            first = found[1].unmet_steps if found else np.count_nonzero(unmet)
            operated = np.full(len(values), np.nan) if unmet.any() else values
            found = x, Screening(solution.values, int(first), len(self._days), operated)
            worst = int(np.bincount(np.arange(len(unmet)) // self._day, unmet).argmax())
            if not unmet.any() or worst in self._days:
                break
            self._days.add(worst)
            self._serve((self._first // self._day == worst) & (self._last // self._day == worst))
        return found

    def design_of(self, reduced_x: np.ndarray) -> np.ndarray:
        full, (own, theirs) = self._full, self._design_columns()
        x = np.where(full.design, np.clip(0, full.lower, full.upper), np.nan)
        x[own] = reduced_x[theirs]
        return x

    def _design_columns(self) -> tuple[np.ndarray, np.ndarray]:
        """The same decisions, as columns of the full and of the reduced problem."""
        labels, own, theirs = np.intersect1d(
            self._full.step, self._reduced.step, return_indices=True
        )
        return own[labels < 0], theirs[labels < 0]

    def operate(self, x: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The objectives and what is unmet in each step, with on/off decisions relaxed."""
        full, rows = self._full, np.flatnonzero(self._last >= 0)
        program, short = elastic(window(full, rows, ~full.design, np.nan_to_num(x)))
        costs = (weights @ full.costs)[~full.design]
        solver = open_solver(program, self._options.for_parts())
        solver.set_costs(np.append(costs / typical(costs), np.full(len(short), 1e4)))
        result = solver.solve(seconds=self._options.time_limit or math.inf)
        unmet = np.zeros(full.step.max(initial=0) + 1)
        if not result.status.found:
            return np.full(len(weights), np.nan), unmet
        x = x.copy()
        x[~full.design], slack = np.split(result.x, [len(costs)])
        np.add.at(unmet, self._last[rows][short], np.where(slack > 1e-5, slack, 0))
        return full.values(x), unmet

    def _serve(self, rows: np.ndarray) -> None:
        """Add rows of the full problem. Their steps are free, and start at any storage level."""
        full, reduced = self._full, self._reduced
        own, theirs = self._design_columns()
        new = abs(full.matrix[rows]).sum(axis=0) > 0
        new[own] = False
        spread = sparse.csr_array(
            (np.ones(len(own)), (own, theirs)), (len(new), len(reduced.lower))
        )
        blocks = [[reduced.matrix, None], [full.matrix[rows] @ spread, full.matrix[rows][:, new]]]
        zeros = np.zeros(new.sum(), dtype=int)
        self._reduced = replace(
            reduced,
            matrix=sparse.block_array(blocks, format="csr"),
            row_lower=np.append(reduced.row_lower, full.row_lower[rows]),
            row_upper=np.append(reduced.row_upper, full.row_upper[rows]),
            lower=np.append(reduced.lower, full.lower[new]),
            upper=np.append(reduced.upper, full.upper[new]),
            integer=np.append(reduced.integer, zeros != 0),
            costs=np.pad(reduced.costs, ((0, 0), (0, len(zeros)))),
            step=np.append(reduced.step, zeros),
            switching=np.append(reduced.switching, zeros),
            origin=np.append(reduced.origin, zeros - 1),
        )
        self._optimiser = open_optimiser(self._reduced, self._options)
