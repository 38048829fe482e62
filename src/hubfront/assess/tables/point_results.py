"""One solution, read off once for all the tables and checks that need it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from hubfront.model.pathway_readout import AnyReadout, PathwayReadout
from hubfront.model.readout import OperatedYear
from hubfront.study.schema.study import Study


@dataclass(frozen=True)
class PointResults:
    """The results of the solution vector ``x``, each computed when it is first needed."""

    readout: AnyReadout
    x: np.ndarray
    study: Study

    @cached_property
    def years(self) -> list[OperatedYear]:
        """The operated design of each stage of a pathway, or of the one year."""
        return self.readout.operated(self.x, self.study)

    @cached_property
    def sizes(self) -> pd.DataFrame:
        return self.readout.sizes_of(self.x)

    @cached_property
    def ledger(self) -> pd.DataFrame:
        """The ledger as solved, without the impacts and charges that the model left out."""
        if self.years and not isinstance(self.readout, PathwayReadout):
            return self.years[0].design.ledger
        return self.readout.ledger_of(self.x)

    @cached_property
    def invested(self) -> OperatedYear:
        """A pathway's vintages, as the technologies of a study in which nothing runs."""
        assert isinstance(self.readout, PathwayReadout)
        return self.readout.invested(self.x)

    @cached_property
    def vintages(self) -> pd.DataFrame:
        """The table of a pathway's vintages."""
        assert isinstance(self.readout, PathwayReadout)
        return self.readout.vintages_of(self.x)
