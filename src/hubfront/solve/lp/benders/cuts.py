"""Benders cuts."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse


@dataclass(frozen=True)
class Cuts:
    """For each row: prices · the accounts of ``block`` ≥ constant + slopes · shared columns.

    A cut holds for every feasible solution, whatever the weights and the caps. One whose prices
    are all 0 is a feasibility cut.
    """

    block: np.ndarray
    prices: np.ndarray
    constant: np.ndarray
    slopes: sparse.csr_array

    def __len__(self) -> int:
        return len(self.block)

    @property
    def is_feasibility(self) -> np.ndarray:
        return np.count_nonzero(self.prices, axis=1) == 0

    def __add__(self, other: "Cuts") -> "Cuts":
        block, constant = np.r_[self.block, other.block], np.r_[self.constant, other.constant]
        slopes = sparse.vstack([self.slopes, other.slopes], format="csr")
        return Cuts(block, np.vstack([self.prices, other.prices]), constant, slopes)

    def __getitem__(self, keep: np.ndarray) -> "Cuts":
        return Cuts(self.block[keep], self.prices[keep], self.constant[keep], self.slopes[keep])


def group_sums(
    group: np.ndarray, count: int, weights: np.ndarray | float = 1.0
) -> sparse.csr_array:
    """The matrix that sums weighted elements by their group. Those of group -1 are left out."""
    members = np.flatnonzero(group >= 0)
    entries = (np.zeros(len(group)) + weights)[members], (group[members], members)
    return sparse.csr_array(entries, (count, len(group)))
