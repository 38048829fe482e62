"""One solution, read off once for all the tables and checks that need it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from hubfront.model.books import AnyReadout, PathwayReadout
from hubfront.model.readout import Operated
from hubfront.study.schema.study import Study


@dataclass(frozen=True)
class PointResults:
    readout: AnyReadout
    x: np.ndarray
    study: Study

    @cached_property
    def years(self) -> list[Operated]:
        return self.readout.operated(self.x, self.study)

    @cached_property
    def sizes(self) -> pd.DataFrame:
        return self.readout.sizes_of(self.x)

    @cached_property
    def ledger(self) -> pd.DataFrame:
        """As solved: without the impacts and charges that steered nothing."""
        if self.years and not isinstance(self.readout, PathwayReadout):
            return self.years[0].design.ledger
        return self.readout.ledger_of(self.x)

    @cached_property
    def invested(self) -> Operated:
        """Of a pathway: its vintages, as the technologies of a study in which nothing runs."""
        assert isinstance(self.readout, PathwayReadout)
        return self.readout.invested(self.x)

    @cached_property
    def vintages(self) -> pd.DataFrame:
        """Of a pathway."""
        assert isinstance(self.readout, PathwayReadout)
        return self.readout.vintages_of(self.x)
