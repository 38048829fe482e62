"""What the figures of one scenario are drawn from."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hubfront.assess.audit.verdicts import failed_audit
from hubfront.assess.tables import decisions
from hubfront.assess.tables.front import Tables
from hubfront.model.pathway_readout import AnyReadout
from hubfront.report.figures.style import Style
from hubfront.time.steps import Time


@dataclass(frozen=True)
class ScenarioResults:
    """The tables and solutions of one scenario."""

    tables: Tables
    readout: AnyReadout | None
    """None where only the tables are at hand."""
    solutions: Sequence[np.ndarray]
    time: Time | None
    """The study's time model, which may be reduced even where the results cover every step."""
    baseline: Tables | None = None
    """The tables of the scenario that holds the design named by `figures.baseline`."""

    @property
    def chosen(self) -> int:
        """The number of the recommended point."""
        return decisions.chosen(self.tables.choices)[1]

    def shown(self, style: Style) -> dict[int, str]:
        """Labels of the points to compare: the named ones, or else the ends and the chosen one."""
        rule = decisions.chosen(self.tables.choices)[0]
        front, usual = self.tables.front, {self.chosen: "Knee" if rule == "knee" else "Chosen"}
        failed = failed_audit(front)
        for name in style.study.objectives[::-1]:
            usual[int(front[name].argmin())] = f"Least {style.phrase(name)}"
        usual |= {point: f"Point {point} (audit failed)" for point in usual if failed[point]}
        return style.named(self.tables) or dict(sorted(usual.items()))
