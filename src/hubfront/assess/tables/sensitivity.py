"""Tables of how results move with their inputs. A move within the gaps is not `significant`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hubfront.assess.audit.verdicts import AUDIT_FAILED
from hubfront.study.loading.variants import Variant, sampling_problem
from hubfront.study.schema.analysis import Sensitivity


@dataclass(frozen=True)
class Outcome:
    """The result of solving one variant. Its values are NaN if no design was found."""

    status: str
    values: dict[str, float]
    bound: float
    """The lower bound on the first objective, in the model that was solved."""
    sizes: pd.DataFrame | None = None

    @property
    def first(self) -> float:
        """The value of the first objective."""
        return next(iter(self.values.values()))

    def differs_from(self, other: "Outcome") -> bool:
        """Whether the two optima are proven to differ."""
        if AUDIT_FAILED in (self.status, other.status):
            return False
        noise = 1e-6 * abs(self.first)
        return bool(self.bound > other.first + noise or other.bound > self.first + noise)

    def row(self) -> dict[str, object]:
        proven = self.status in ("optimal", "feasible") and np.isfinite(self.bound)
        bound = min(self.bound, self.first) if proven else np.nan
        gap = (self.first - bound) / (abs(self.first) or 1)
        return {**self.values, "status": self.status, "bound": bound, "gap": gap}


Solved = Sequence[tuple[Variant, Outcome]]


def one_at_a_time(solved: Solved, base: Outcome) -> pd.DataFrame:
    """The table of one-at-a-time changes, with a row for each parameter and change."""
    return pd.DataFrame(
        {
            "parameter": variant.label,
            "change": variant.value,
            **outcome.row(),
            "significant": outcome.differs_from(base),
        }
        for variant, outcome in solved
    )


def sweeps(solved: Solved) -> pd.DataFrame:
    """The table of sweeps, with a row for each swept value and size."""
    tables = []
    for variant, outcome in solved:
        head = pd.DataFrame([{"sweep": variant.label, "value": variant.value, **outcome.row()}])
        sizes = outcome.sizes
        tables.append(head if sizes is None else head.join(sizes, how="cross", rsuffix="_of_size"))
    return pd.concat(tables)


def global_indices(solved: Solved, spec: Sensitivity) -> pd.DataFrame:
    """The table of Morris or Sobol indices for the first objective.

    If a sample has no valid design, all indices are NaN. An index is significant if it exceeds
    what the optimality gaps could cause, and its confidence interval excludes 0.
    """
    from SALib.analyze import morris, sobol

    assert spec.global_ is not None
    problem, seed = sampling_problem(spec), spec.global_.seed + 1  # SALib takes 0 for none
    values = np.array([outcome.first for _, outcome in solved])
    noise = max(outcome.first - outcome.bound for _, outcome in solved) + 1e-6 * abs(values).max()
    is_morris = spec.global_.method == "morris"
    names = (
        ["mu_star", "mu_star_conf", "mu", "sigma"]
        if is_morris
        else ["ST", "ST_conf", "S1", "S1_conf"]
    )
    table = pd.DataFrame(np.nan, pd.Index(problem["names"], name="parameter"), names)
    status = min((outcome.status for _, outcome in solved), key=_status_rank)
    if status == AUDIT_FAILED or np.isnan(values).any() or not np.ptp(values):
        return table.assign(significant=False, status=status).reset_index()
    if is_morris:
        samples = np.array([variant.value for variant, _ in solved])
        found = morris.analyze(problem, samples, values, seed=seed)
        floor = 1.5 * noise  # an effect is a difference over 2/3 of the range
    else:
        found = sobol.analyze(problem, values, calc_second_order=False, seed=seed)
        floor = noise**2 / 2 / values.var()
    table[names] = np.column_stack([np.asarray(found[name]) for name in names])
    index, half_width = table[names[0]], table[names[1]]
    significant = (index > floor) & (index > half_width)
    return table.assign(significant=significant, status=status).reset_index()


def _status_rank(status: str) -> int:
    """The rank of a status, from 0 for the worst. Statuses without a design have rank 1."""
    return {AUDIT_FAILED: 0, "approximate": 2, "feasible": 3, "optimal": 4}.get(status, 1)


@dataclass(frozen=True)
class Analysis:
    """Sensitivity and stress tables by file name, and the base study's point that they vary."""

    point: int
    base: Outcome
    tables: dict[str, pd.DataFrame]
