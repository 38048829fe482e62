"""A model under construction, and the few verbs that every technology uses on it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from linopy import LinearExpression

from hubfront.model.ledger import Expression, Ledger
from hubfront.model.network import new_network
from hubfront.model.readout import Flow, SizeLabel
from hubfront.study.schema import Study
from hubfront.time.steps import Time

STEP, POSITION = "snapshot", "position"
TIME_DIMS = (STEP, POSITION)


class Builder:
    """Technologies first add components to ``network``, then equations to ``model``."""

    def __init__(self, study: Study, time: Time) -> None:
        self.study, self.time = study, time
        self.snapshots = time.series.index.tz_localize(None).rename(STEP)
        self.network = new_network(study.name, self.snapshots)
        # Storage advances by a step's duration, and costs count its weight.
        self.network.snapshot_weightings = pd.DataFrame(
            {"objective": time.weight, "stores": time.duration, "generators": time.weight},
            self.snapshots,
        )
        self.ledger = Ledger()
        self.flows: dict[Flow, Expression] = {}
        self.sizes: dict[SizeLabel, Expression] = {}
        self.levels: dict[str, Expression] = {}

    # The network

    def bus(self, carrier: str) -> str:
        return self.private_bus(carrier, carrier)

    def private_bus(self, name: str, carrier: str) -> str:
        if name not in self.network.c.buses.static.index:
            self.add("Bus", name, carrier, unit=self.study.units.power)
        return name

    def add(self, component: str, name: str, carrier: str, **attributes: Any) -> None:
        """Add a component. Its PyPSA carrier is its technology, or for a bus what it carries."""
        if carrier not in self.network.c.carriers.static.index:
            self.network.add("Carrier", carrier)
        self.network.add(component, name, carrier=carrier, **attributes)

    def series(self, value: float | str) -> Any:
        """A number or series of the study, for PyPSA."""
        if isinstance(value, str):
            return pd.Series(self.time.series[value].to_numpy(), self.snapshots)
        return value

    # The equations

    @property
    def model(self) -> Any:
        return self.network.model

    def variable(self, family: str, name: str) -> Expression:
        """One of PyPSA's variables, such as ("Generator-p", "pv")."""
        return self.model[family].sel(name=name, drop=True).to_linexpr()

    def require(self, name: str, constraint: Any) -> None:
        self.model.add_constraints(constraint, name=name)

    def index(self, dim: str, length: int) -> pd.Index:
        return self.snapshots if dim == STEP else pd.RangeIndex(length, name=dim)

    def along(self, dim: str, values: np.ndarray) -> xr.DataArray:
        return xr.DataArray(values, [self.index(dim, len(values))])

    def per_step(self, value: float | str) -> xr.DataArray:
        """A number or series of the study, for linopy."""
        return self.along(STEP, np.broadcast_to(self.series(value), len(self.time)))

    def take(self, expression: Expression, indices: np.ndarray, dim: str) -> Expression:
        """Pick elements of an expression in time, and line them up along ``dim``."""
        (source,) = expression.coord_dims
        data = expression.data.drop_vars(source).isel({source: indices}).rename({source: dim})
        return LinearExpression(
            data.assign_coords({dim: self.index(dim, len(indices))}), self.model
        )

    # The books

    def annual(self, power: Expression, rate: float | str = 1) -> Expression:
        """Σ weight·rate·power: energy per year, or what it costs or emits."""
        return (power * (self.per_step(rate) * self.time.weight)).sum()

    def post_flow(
        self,
        technology: str,
        power: Expression,
        cost: float | str,
        impacts: Mapping[str, float | str],
    ) -> None:
        """Book the variable cost and the impacts of running."""
        if cost != 0:
            self.ledger.post("cost", technology, "variable", self.annual(power, cost))
        for category, factor in impacts.items():
            self.ledger.post(category, technology, "operation", self.annual(power, factor))

    def supplies(self, technology: str, name: str, carrier: str, power: Expression) -> None:
        self.flows[Flow(technology, name, carrier, +1)] = power

    def draws(self, technology: str, name: str, carrier: str, power: Expression) -> None:
        self.flows[Flow(technology, name, carrier, -1)] = power

    def constant(self, values: xr.DataArray) -> Expression:
        return LinearExpression.from_constant(self.model, values)
