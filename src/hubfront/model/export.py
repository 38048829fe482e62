"""Writing many solutions of one model, each as a file that PyPSA opens.

PyPSA's exporter takes a fifth of a second for even the smallest network. So it runs once, to
write what the solutions share. Each file is a copy of that one, with a solution's tables added.
"""

import shutil
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import pandas as pd

from hubfront.files import atomic
from hubfront.model.imported import pypsa_model
from hubfront.model.network import assign, assign_by_model, save_network, suits_netcdf
from hubfront.model.pathway_readout import AnyReadout, PathwayReadout
from hubfront.model.periods import with_periods

# The inputs that hold a pathway's sizes, and so differ between its solutions.
_SIZED_INPUTS = ("p_nom", "e_nom", "p_min_pu", "p_max_pu", "e_min_pu", "e_max_pu")
# With a chunk per column, level 1 compresses flows as well as PyPSA's level 4 does whole tables.
_COMPRESSION: dict[str, Any] = {"zlib": True, "complevel": 1, "shuffle": False}


def export_points(
    networks: Sequence[Any], readout: AnyReadout, points: Iterable[tuple[Path, np.ndarray]]
) -> None:
    """Write each solution to its path, in the given order. Each file is written atomically.

    ``networks`` has one network per stage, or just one without a pathway. They are modified.
    """
    inputs = _SIZED_INPUTS if isinstance(readout, PathwayReadout) else ()
    if readout.time is None:
        pypsa_model(networks[0])
    else:
        for network in networks:  # as PyPSA does when it solves one
            network.determine_network_topology(skip_isolated_buses=True)
    with tempfile.TemporaryDirectory() as folder:
        shared = Path(folder) / "shared.nc"
        for path, x in points:
            network = _solved_network(networks, readout, x)
            if network.has_scenarios or not (suits_netcdf(path) and suits_netcdf(shared)):
                save_network(network, path)
                continue
            tables = dict(_solution_tables(network, inputs))
            if not shared.exists():
                _write_without(network, tables, shared)
            with atomic(path) as scratch:
                shutil.copyfile(shared, scratch)
                _append(network, tables, scratch)


def _solved_network(networks: Sequence[Any], readout: AnyReadout, x: np.ndarray) -> Any:
    """The network with the solution ``x`` filled in. A pathway's stages become its periods."""
    if not isinstance(readout, PathwayReadout):
        (assign if readout.time else assign_by_model)(networks[0], readout, x)
        return networks[0]
    for stage in zip(networks, readout.books.readouts[1:], readout.parts_of(x)[1:], strict=True):
        assign(*stage)
    return with_periods(networks, readout.books.fleet.pathway)


def _solution_tables(network: Any, inputs: Sequence[str]) -> Iterator[tuple[str, Any]]:
    """Each column and table that a solution may change, by the name that PyPSA's files give it."""
    for component in network.components:
        if component.static.empty:
            continue
        for attribute in component.static:
            if attribute.endswith("_opt") or attribute in inputs:
                yield f"{component.list_name}_{attribute}", component.static[attribute]
        defaults = component.defaults
        given = {*defaults.index[defaults["status"].str.startswith("Input")]} - {*inputs}
        for attribute, table in component.dynamic.items():
            if attribute in given or table.empty:
                continue
            if attribute in defaults.index:  # PyPSA leaves out the columns that are all default
                default = defaults.at[attribute, "default"]
                differs = table.notna() if pd.isna(default) else table != default
                table = table.loc[:, differs.to_numpy().any(axis=0)]
            yield f"{component.list_name}_t_{attribute}", table


def _write_without(network: Any, tables: dict[str, Any], path: Path) -> None:
    """Write the network without the ``tables``, which differ between solutions."""
    names = [*tables, *(f"{name}_i" for name in tables)]
    dataset = network.export_to_netcdf().drop_vars(names, errors="ignore")
    with pd.option_context("future.infer_string", False):  # as PyPSA writes it
        dataset.to_netcdf(path, engine="netcdf4")


def _append(network: Any, tables: dict[str, Any], path: Path) -> None:
    """Add one solution's objective and ``tables`` to the netCDF file at ``path``."""
    with netCDF4.Dataset(path, "a") as file:
        if network._objective is not None:
            file.setncattr("network__objective", network._objective)
        values = {}
        for name, table in tables.items():
            if isinstance(table, pd.Series):
                components = name.removesuffix(f"_{table.name}")
                file.createVariable(name, float, [f"{components}_i"], fill_value=np.nan)
                values[name] = table.to_numpy(float)
            elif not table.empty:
                file.createDimension(labels := f"{name}_i", table.shape[1])
                file.createVariable(labels, str, [labels])
                packing: dict[str, Any] = _COMPRESSION | {"chunksizes": (len(table), 1)}
                file.createVariable(
                    name, float, ["snapshots", labels], fill_value=np.nan, **packing
                )
                values |= {labels: table.columns.to_numpy(object), name: table.to_numpy(float)}
        # Data goes last, since netCDF rewrites all its metadata whenever data follows a definition.
        for name, array in values.items():
            file[name][:] = array
