"""How to read sizes, flows and the ledger off a solution, with neither PyPSA nor linopy."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from hubfront.model.ledger import Entry
from hubfront.solve.problem import Affine
from hubfront.time.steps import Time


class Flow(NamedTuple):
    """Power between a technology and a carrier: supplied if ``sign`` is +1, drawn if -1."""

    technology: str
    name: str
    carrier: str
    sign: int


class SizeLabel(NamedTuple):
    technology: str
    unit: str


@dataclass(frozen=True)
class Readout:
    time: Time
    columns: Affine
    """From a solution to all columns of the linopy model, which the other maps start from."""
    entries: list[Entry]
    amounts: Affine
    size_labels: list[SizeLabel]
    sizes: Affine
    flow_labels: list[Flow]
    flows: Affine
    stores: list[str]
    levels: Affine
    variables: dict[str, np.ndarray]
    """The column of each element of PyPSA's own variables, or -1."""

    def ledger_of(self, x: np.ndarray) -> pd.DataFrame:
        table = pd.DataFrame(self.entries, columns=Entry._fields)
        table["value"] = self.amounts(self.columns(x))
        return table.groupby(list(Entry._fields), sort=False, as_index=False).sum()

    def sizes_of(self, x: np.ndarray) -> pd.DataFrame:
        table = pd.DataFrame(self.size_labels, columns=SizeLabel._fields)
        table.insert(1, "size", self.sizes(self.columns(x)).round(9).clip(min=0) + 0.0)
        return table

    def flows_of(self, x: np.ndarray) -> pd.DataFrame:
        """Power in each modelled step, in a column per Flow."""
        values = self.flows(self.columns(x)).reshape(-1, len(self.time)).T
        labels = pd.MultiIndex.from_tuples(self.flow_labels, names=Flow._fields)
        return pd.DataFrame(values, self.time.series.index, labels)

    def levels_of(self, x: np.ndarray) -> pd.DataFrame:
        """Stored energy at the end of each position of the chain, in a column per storage."""
        values = self.levels(self.columns(x)).reshape(-1, len(self.time.chain)).T
        return pd.DataFrame(values, columns=self.stores)
