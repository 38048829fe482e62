"""Trying remedies on a series that has been read, but does not cover the study's steps."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hubfront.errors import Remedy, UnsetKeyError
from hubfront.series.advice import Keys, tried
from hubfront.series.clock.calendar import align
from hubfront.series.gaps import gap_error
from hubfront.series.origin import options_of, path_of
from hubfront.series.read import gap_causes
from hubfront.study.schema.series import FileSeries, Fill, Origin


@dataclass(frozen=True)
class Misfit:
    """A series that has gaps or another period than the study, and how to make it anew."""

    origin: Origin
    values_of: Callable[[Origin], pd.Series]
    """The series that comes from an origin like ``origin``."""
    steps_with: Callable[[pd.Series], pd.DatetimeIndex]
    """The study's steps if the series has these values."""

    def values(self, keys: Keys) -> pd.Series:
        """The series with these further keys."""
        fill = {"fill": Fill.model_validate(keys["fill"])} if keys.get("fill") else {}
        return self.values_of(self.origin.model_copy(update={**keys, **fill}))

    def attempt(self, keys: Keys) -> float:
        """An `Attempt`. `fill` and `year` must make the series fit. Other keys must close a gap."""
        values = self.values(keys)
        if keys.keys() & {"fill", "year"}:
            align(values, self.steps_with(values))
            return 0
        if values.isna().mean() >= self.values({}).isna().mean():
            raise UnsetKeyError("It still has its gaps.", [Remedy(key, [], "") for key in keys])
        return values.isna().mean()

    def gap_error(self, needed: np.ndarray, timezone: str) -> UnsetKeyError:
        """The fault of the absent values at the positions ``needed``, with remedies that work."""
        origin, causes = self.origin, tuple[UnsetKeyError, ...]()
        if isinstance(origin, FileSeries):
            causes = gap_causes(path_of(origin), origin.column, options_of(origin, timezone))
        unfilled, zone = self.values({"fill": None}), origin.timezone or timezone
        error = gap_error(self.values({}), needed, unfilled, origin.fill, causes, zone)
        return tried(error, self.attempt)
