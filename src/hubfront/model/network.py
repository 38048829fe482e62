"""PyPSA networks: making their model, and putting a solution back into them."""

import pickle
from collections import defaultdict
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

import linopy
import numpy as np
import pandas as pd
import pypsa
import xarray as xr
from pypsa.optimization import constraints, variables
from pypsa.optimization.common import get_bus_counts
from pypsa.optimization.window import SnapshotWindow

from hubfront.files import atomic
from hubfront.model.readout import Readout

pypsa.options.general.allow_network_requests = False
pypsa.options.api.legacy_string_dtype = False

_SIZES = {"Generator": "p_nom", "Link": "p_nom", "Process": "p_nom", "Store": "e_nom"}
# Numbers of ports by which buses are grouped for their balances, as in PyPSA, to save memory.
_MESHED = (0, 30, 100, 400, np.inf)


def warm_up() -> None:
    """Do the one-off work of a process's first build, so that forked processes can skip it."""
    xr.DataArray(np.zeros(1), {"any": [0]})  # the first DataArray imports dask and pint
    _empty_network()


def new_network(name: str, snapshots: pd.Index) -> Any:
    network = pickle.loads(_empty_network())
    network.name = name
    network.set_snapshots(snapshots)
    return network


@cache
def _empty_network() -> bytes:
    """An empty network, pickled: unpickling is several times as fast as making a network."""
    return pickle.dumps(pypsa.Network())


def add_all(network: Any, component: str, named: dict[str, dict[str, Any]]) -> None:
    """Add components of one kind in a single call, which takes PyPSA no longer than adding one."""
    numbers: dict[str, dict[str, Any]] = defaultdict(dict)
    series: dict[str, dict[str, Any]] = defaultdict(dict)
    for name, attributes in named.items():
        for key, value in attributes.items():
            (series if np.ndim(value) else numbers)[key][name] = value
    # A missing attribute is NaN here, which PyPSA replaces with its default.
    table = pd.DataFrame(numbers, index=list(named))
    network.add(component, table.index, **table)
    for key, by_name in series.items():
        set_attribute(network, component, key, by_name)


def set_attribute(network: Any, component: str, attribute: str, by_name: dict[str, Any]) -> None:
    """Give components a number each, or an array with a value per snapshot."""
    tables = network.c[component]
    if varying := {
        name: np.asarray(values, float) for name, values in by_name.items() if np.ndim(values)
    }:
        frame = pd.DataFrame(varying, network.snapshots).rename_axis(columns="name")
        tables.dynamic[attribute] = frame
    if fixed := {name: value for name, value in by_name.items() if name not in varying}:
        tables.static.loc[list(fixed), attribute] = list(fixed.values())


def open_network(path: Path) -> Any:
    """Read a network, also from a path that netCDF cannot open."""
    if path.suffix != ".nc" or suits_netcdf(path):
        return pypsa.Network(path)
    network = pypsa.Network()
    network.import_from_netcdf(xr.load_dataset(path.read_bytes(), engine="netcdf4"))
    return network


def save_network(network: Any, path: Path) -> None:
    """Write a network as netCDF, atomically, also to a path that netCDF cannot open."""
    with atomic(path) as scratch:
        if suits_netcdf(scratch):
            network.export_to_netcdf(scratch)
        else:
            dataset = network.export_to_netcdf()
            with pd.option_context("future.infer_string", False):  # as PyPSA writes it
                scratch.write_bytes(dataset.to_netcdf(engine="netcdf4"))


def suits_netcdf(path: Path) -> bool:
    """Whether netCDF can open the path itself: on Windows, it opens only ASCII paths.

    For other paths, Python handles the file and netCDF only the bytes. That is the exception,
    since netCDF cannot append to a file that it made in memory.
    """
    return str(path.absolute()).isascii()


def create_model(network: Any, sparse: bool = False) -> Any:
    """A linopy model with PyPSA's variables, limits and balances, for a network built here.

    It runs only the needed steps of PyPSA's `create_model`, in half the time. Left out are the
    objective, and the stores' levels, for which PyPSA knows only one chronological cycle.
    A ``sparse`` model is quicker to make, but its constraints cannot be changed afterwards.
    """
    window = network._optimize_window = SnapshotWindow.build(
        network, network.snapshots, pypsa.options.optimization.model_snapshot_index
    )
    model = network._model = linopy.Model(force_dim_names=True, sparse=sparse)
    steps, flowing = window.model_index, [kind for kind in _SIZES if kind != "Store"]
    model.parameters = model.parameters.assign(snapshots=steps)
    for kind, size in _SIZES.items():
        variables.define_nominal_variables(network, kind, size)
    for kind, attribute in (*((kind, "p") for kind in flowing), ("Store", "e"), ("Store", "p")):
        variables.define_operational_variables(network, steps, kind, attribute)
    for kind, size in _SIZES.items():
        constraints.define_nominal_constraints_for_extendables(network, kind, size)
    for kind in flowing:
        constraints.define_operational_constraints_for_non_extendables(network, steps, kind, "p")
        constraints.define_operational_constraints_for_extendables(network, steps, kind, "p")
    counts = get_bus_counts(network).reindex(network.c.buses.names, fill_value=0)
    for fewer, most in pairwise(_MESHED):
        if len(buses := counts.index[(counts > fewer) & (counts <= most)]):
            suffix = f"-meshed-{fewer}" if fewer else ""
            constraints.define_nodal_balance_constraints(network, steps, [], False, buses, suffix)
    return model


def assign(network: Any, readout: Readout, x: np.ndarray) -> None:
    """Put a solution into a network built here, as if PyPSA had solved it, without its model."""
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
    network._objective, network._objective_constant = readout.total("cost", x), 0.0


def _injections(network: Any) -> pd.DataFrame:
    """The net power into each bus. Also sets the power at each end of each branch."""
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
    """Put a solution into any network by way of its linopy model, which must exist."""
    model, values = network.model, np.append(readout.columns(x), np.nan)
    for name, variable in model.variables.items():
        variable.solution = variable.labels.copy(data=values[readout.variables[name]])
    model.status, model.termination_condition = "ok", "optimal"
    model.objective.set_value(readout.total("cost", x))
    # Prices from an earlier solve are not this solution's, and each call would rescale them.
    buses = network.c.buses.dynamic
    buses["marginal_price"] = buses["marginal_price"].iloc[:, :0]
    network.optimize.assign_solution()
    network.optimize.post_processing()
