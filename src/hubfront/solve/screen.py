"""Starting each solve from the design of a reduced model, and telling how that fared."""

import math
import time
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hubfront.solve.choose import open_optimiser
from hubfront.solve.optimiser import Optimiser, Solution
from hubfront.solve.problem import Problem
from hubfront.solve.reduced import Trial
from hubfront.solve.solver import Options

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
    design: tuple[np.ndarray, np.ndarray]
    """That design's columns of the full problem, and their values."""
    seconds: float
    """Of the first solve of the reduced model."""


class Screened(Optimiser):
    """Where a design falls short, its worst day joins the reduced model as a day to be served."""

    def __init__(self, inner: Optimiser, reduced: Problem, day: int) -> None:
        """``inner`` takes over from the screened design. ``day`` is in steps."""
        super().__init__(inner.problem, inner.options)
        self._inner, self.is_exact, self._reduced = inner, inner.is_exact, reduced
        self._seconds = min(inner.options.time_limit or math.inf, _MOST_SECONDS)
        self._options = replace(inner.options, time_limit=self._seconds, progress=Options.progress)
        self._trial = Trial(inner.problem, day, inner.options)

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
        found, trial, began = None, self._trial, time.monotonic()
        for _ in range(_MOST_DAYS + 1):
            solution = trial.design(
                self._reduced, lambda p: open_optimiser(p, self._options).minimise(weights, caps)
            )
            if not solution.status.found:
                break
            seconds: float = found[1].seconds if found else time.monotonic() - began
            prices = 0 if solution.prices is None else solution.prices.clip(min=0)
            if (tried := trial.operate(solution.x, weights + prices, self._seconds)) is None:
                break
            x, unmet = tried
            first = found[1].unmet_steps if found else np.count_nonzero(unmet)
            operated = np.full(len(weights), np.nan) if unmet.any() else self.problem.values(x)
            design = np.flatnonzero(self.problem.design), x[self.problem.design]
            screening = Screening(
                solution.values, int(first), len(trial.days), operated, design, seconds
            )
            found = np.where(self.problem.design, x, np.nan), screening
            if not trial.add_worst_days(unmet):
                break
        return found
