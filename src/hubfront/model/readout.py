"""Reading sizes, flows and the ledger from a solution, with neither PyPSA nor linopy."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hubfront.model.ledger import Entry
from hubfront.solve.problem import Affine
from hubfront.study.pathways.wear import levelised
from hubfront.study.schema.study import Study
from hubfront.time.steps import Time

# Names, and the map to their values: all of the first name's, then all of the next.
Named = tuple[list[Any], Affine]
# A size below this share of the reference power is solver noise: a watt in a gigawatt.
_NEAR_ZERO = 1e-9


def round_sizes(sizes: np.ndarray, reference_power: float) -> np.ndarray:
    """Sizes with noise set to 0, rounded to nine decimals or ten digits, whichever keeps more."""
    kept = np.where(sizes > _NEAR_ZERO * reference_power, sizes, 0).tolist()
    return np.array([round(size, 9) if size >= 1 else float(f"{size:.10g}") for size in kept])


@dataclass(frozen=True)
class Design:
    """One solution in plain numbers."""

    time: Time
    sizes: dict[str, float]
    """By the names in ``Study.assets``."""
    flows: dict[tuple[str, str], np.ndarray]
    """Power per step, by technology and port; and "feed_in", for a demand that is ever negative."""
    states: dict[tuple[str, str], np.ndarray]
    """Per step: "online", "on", "class <n>", "inflow" (less spill), "sold for <technology>",
    "metered", "shed", "shifted" and "reserve <name>"."""
    levels: dict[str, np.ndarray]
    """Stored energy at the end of each position of the chain."""
    ledger: pd.DataFrame
    """A table of account, technology, item and value per year."""
    outages: dict[str, dict[tuple[str, str], np.ndarray]] = field(default_factory=dict)
    """By outage, the flows in each step of its episodes, with "lost" and "level" among them."""


class OperatedYear(NamedTuple):
    """One modelled year: a design with its operation, and the study that it belongs to."""

    year: int | None
    """The year of a pathway's stage, and else None."""
    study: Study
    design: Design


@dataclass(frozen=True)
class Readout:
    """The maps from a solution ``x`` of the compiled problem to sizes, flows and the ledger."""

    time: Time | None
    """None for a user's own network, which has no flows, states or levels here either."""
    columns: Affine
    """From a solution to all columns of the linopy model, which the other maps start from."""
    entries: list[Entry]
    amounts: Affine
    """The map to the yearly amount of each of the ``entries``."""
    sizes: Named
    size_labels: pd.DataFrame
    """A row per size: technology, unit, and node and carrier where they apply."""
    flows: Named
    states: Named
    levels: Named
    variables: dict[str, Any]
    """The column of each element of PyPSA's variables, or -1. Labelled, unless imported."""
    carriers: dict[str, str] = field(default_factory=dict)
    """For a user's own network, the carrier of each component, by which figures group them."""
    notes: list[str] = field(default_factory=list)
    """Notes for the user on how the model was made."""
    outages: dict[str, Named] = field(default_factory=dict)

    def size_columns(self) -> dict[str, int]:
        """The column of the compiled problem for each size that can vary."""
        names, matrix = self.sizes[0], self._solution_to_sizes.matrix
        return {names[row]: int(column) for row, column in zip(*matrix.nonzero(), strict=True)}

    def reference_power(self, x: np.ndarray) -> float:
        """The highest given demand, or else the highest flow. For a user's network, 1 MW."""
        return self._given_power or float(abs(self.flows[1](self.columns(x))).max())

    def sizes_of(self, x: np.ndarray) -> pd.DataFrame:
        """A table of each size with its labels."""
        table = self.size_labels.copy()
        table.insert(1, "size", self._sizes(x))
        return table

    def ledger_of(self, x: np.ndarray) -> pd.DataFrame:
        """A table of account, technology, item and value per year."""
        return self._ledger(self.columns(x))

    def total(self, account: str, x: np.ndarray) -> float:
        """The total of one account, over all its entries."""
        counted = [entry.account == account for entry in self.entries]
        return float(self.amounts(self.columns(x))[counted].sum())

    def operated(self, x: np.ndarray, study: Study) -> list[OperatedYear]:
        """The modelled years: one here, several in a pathway, and none for a user's network."""
        return [OperatedYear(None, levelised(study)[0], self.design(x))] if self.time else []

    def design(self, x: np.ndarray, reference_power: float | None = None) -> Design:
        assert self.time is not None
        columns = self.columns(x)
        sizes = self._sizes(x, reference_power)

        def read(named: Named) -> dict[Any, np.ndarray]:
            names, values = named
            return dict(zip(names, np.split(values(columns), len(names) or 1), strict=False))

        return Design(
            self.time,
            dict(zip(self.sizes[0], sizes.tolist(), strict=True)),
            read(self.flows),
            read(self.states),
            read(self.levels),
            self._ledger(columns),
            {name: read(flows) for name, flows in self.outages.items()},
        )

    def _sizes(self, x: np.ndarray, reference_power: float | None = None) -> np.ndarray:
        return round_sizes(self._solution_to_sizes(x), reference_power or self.reference_power(x))

    def _ledger(self, columns: np.ndarray) -> pd.DataFrame:
        labels, group = self._distinct_entries
        values = np.bincount(group, self.amounts(columns), len(labels)).astype(float)
        return pd.DataFrame({**labels, "value": values})

    @cached_property
    def _solution_to_sizes(self) -> Affine:
        return self.sizes[1].after(self.columns)

    @cached_property
    def _given_power(self) -> float:
        given = self.flows[1].offset
        return float(abs(given).max()) if given.size else 1

    @cached_property
    def _distinct_entries(self) -> tuple[pd.DataFrame, np.ndarray]:
        """A row for each distinct entry, and the row of each entry."""
        rows: dict[Entry, int] = {}
        group = [rows.setdefault(entry, len(rows)) for entry in self.entries]
        return pd.DataFrame(list(rows), columns=Entry._fields), np.array(group, dtype=int)
