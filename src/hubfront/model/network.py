"""PyPSA networks: making their model, and putting a solution back into them."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pypsa
import xarray as xr

from hubfront.files import atomic
from hubfront.model.readout import Readout

pypsa.options.general.allow_network_requests = False
pypsa.options.api.legacy_string_dtype = False

_SIZES = {"Generator": "p_nom", "Link": "p_nom", "Process": "p_nom", "Store": "e_nom"}


def new_network(name: str, snapshots: pd.Index) -> Any:
    return pypsa.Network(name=name, snapshots=snapshots)


def add_all(network: Any, component: str, named: dict[str, dict[str, Any]]) -> None:
    """A call takes PyPSA as long for one as for many, so those that are alike go together."""
    alike = defaultdict(list)
    for name, own in named.items():
        alike[tuple((key, isinstance(v, pd.Series)) for key, v in own.items())].append(name)
    for keys, names in alike.items():
        tables = {
            key: (pd.DataFrame if varies else pd.Series)({name: named[name][key] for name in names})
            for key, varies in keys
        }
        network.add(component, names, **tables)
    network.c[component].static = network.c[component].static.loc[list(named)]


def set_attribute(network: Any, component: str, attribute: str, by_name: dict[str, Any]) -> None:
    """Give components a number each, or an array with a value per snapshot."""
    tables = network.c[component]
    if varying := {name: values for name, values in by_name.items() if np.ndim(values)}:
        frame = pd.DataFrame(varying, network.snapshots).rename_axis(columns="name")
        tables.dynamic[attribute] = frame
    if fixed := {name: value for name, value in by_name.items() if name not in varying}:
        tables.static.loc[list(fixed), attribute] = list(fixed.values())


def open_network(path: Path) -> Any:
    if path.suffix != ".nc" or _suits_netcdf(path):
        return pypsa.Network(path)
    network = pypsa.Network()
    network.import_from_netcdf(xr.load_dataset(path.read_bytes(), engine="netcdf4"))
    return network


def save_network(network: Any, path: Path) -> None:
    with atomic(path) as scratch:
        if _suits_netcdf(scratch):
            network.export_to_netcdf(scratch)
        else:
            dataset = network.export_to_netcdf()
            with pd.option_context("future.infer_string", False):  # as PyPSA writes it
                scratch.write_bytes(dataset.to_netcdf(engine="netcdf4"))


def _suits_netcdf(path: Path) -> bool:
    """On Windows, netCDF opens only ASCII paths, so Python opens the others and passes the bytes.

    That is not done for all, since netCDF cannot append to a file that it made in memory.
    """
    return str(path.absolute()).isascii()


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
    """Fill in a network of ours as if PyPSA had solved it, without the time to make its model."""
    values = np.append(readout.columns(x), np.nan)
    for kind, attribute in _SIZES.items():
        static = network.c[kind].static
        static[f"{attribute}_opt"] = static[attribute]
    for name, columns in readout.variables.items():
        kind, attribute = name.split("-")
        if isinstance(columns, pd.Series):
            network.c[kind].static.loc[columns.index, f"{attribute}_opt"] = values[columns]
        else:
            network.c[kind].dynamic[attribute] = pd.DataFrame(
                values[columns], network.snapshots, columns.columns
            )
    network.c.loads.dynamic["p"] = network.get_switchable_as_dense("Load", "p_set")
    network.c.buses.dynamic["p"] = _injections(network)
    network._objective = readout.ledger_of(x).query("account == 'cost'")["value"].sum()


def _injections(network: Any) -> pd.DataFrame:
    """Set the power at each end of each branch, and sum all power by bus."""
    parts = [
        (c.dynamic["p"] * c.static["sign"]).rename(columns=c.static["bus"])
        for c in (network.c.generators, network.c.stores, network.c.loads)
    ]
    for c in (network.c.links, network.c.processes):
        for port in c.ports if len(c.static) else ():
            rate = f"rate{port}" if c.name == "Process" else {"0": None, "1": "efficiency"}[port]
            given = c.dynamic["p"] * (network.get_switchable_as_dense(c.name, rate) if rate else -1)
            buses = c.static[f"bus{port}"]
            c.dynamic[f"p{port}"] = -given * (buses != "")
            parts.append(given.rename(columns=buses))
    total = pd.concat(parts, axis=1).T.groupby(level=0).sum().T
    return total.reindex(columns=network.c.buses.static.index, fill_value=0.0)


def assign_by_model(network: Any, readout: Readout, x: np.ndarray) -> None:
    """The same for any network, which must have its model."""
    model, values = network.model, np.append(readout.columns(x), np.nan)
    for name, variable in model.variables.items():
        variable.solution = variable.labels.copy(data=values[readout.variables[name]])
    model.status, model.termination_condition = "ok", "optimal"
    model.objective.set_value(readout.ledger_of(x).query("account == 'cost'")["value"].sum())
    network.optimize.assign_solution()
    network.optimize.post_processing()
