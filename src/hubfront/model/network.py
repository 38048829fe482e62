"""PyPSA networks: making their model, and putting a solution back into them."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pypsa

from hubfront.files import atomic
from hubfront.model.readout import Readout

pypsa.options.general.allow_network_requests = False
pypsa.options.api.legacy_string_dtype = False


def new_network(name: str, snapshots: pd.Index) -> Any:
    return pypsa.Network(name=name, snapshots=snapshots)


def open_network(path: Path) -> Any:
    return pypsa.Network(path)


def save_network(network: Any, path: Path) -> None:
    with atomic(path) as scratch:
        network.export_to_netcdf(scratch)


def create_model(network: Any) -> Any:
    """PyPSA's variables, balances and limits. Its objective is not used."""
    # PyPSA refuses a network in which nothing has a cost, so each generator has one meanwhile.
    generators = network.c.generators.static
    costs = generators["marginal_cost"].copy()
    generators["marginal_cost"] = 1.0
    try:
        return network.optimize.create_model(
            consistency_check=False, include_objective_constant=False
        )
    finally:
        network.c.generators.static["marginal_cost"] = costs


def assign(network: Any, readout: Readout, x: np.ndarray) -> None:
    """Fill in a network, which has its model, as if PyPSA had solved it."""
    model, values = network.model, np.append(readout.columns(x), np.nan)
    for name, variable in model.variables.items():
        variable.solution = variable.labels.copy(data=values[readout.variables[name]])
    model.status, model.termination_condition = "ok", "optimal"
    model.objective.set_value(readout.ledger_of(x).query("account == 'cost'")["value"].sum())
    network.optimize.assign_solution()
    network.optimize.post_processing()
