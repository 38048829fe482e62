"""What a search is after, and what it has found."""

from dataclasses import dataclass

import numpy as np

from hubfront.solve.operation import Run
from hubfront.solve.problem import Range


@dataclass(frozen=True)
class Goal:
    """Minimise offset + weights · accounts, with each account in its range."""

    weights: np.ndarray
    offset: float
    ranges: Range
    main_offset: float = 0
    """The part of the offset that goes with the largest weight."""


@dataclass(frozen=True)
class Blend:
    value: float
    runs: list[Run]
    shares: np.ndarray

    @property
    def shared(self) -> np.ndarray:
        return self.shares @ np.array([run.shared for run in self.runs])

    @property
    def x(self) -> np.ndarray:
        return self.shares @ np.vstack([run.x.toarray() for run in self.runs])
