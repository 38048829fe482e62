"""A user's own PyPSA network, as a compiled problem."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from hubfront.errors import InputError, Key, suggest
from hubfront.model.compiled import Built, with_accounts
from hubfront.model.ledger import Entry
from hubfront.model.linear import Columns
from hubfront.model.network import open_network
from hubfront.model.readout import Named, Readout
from hubfront.solve.problem import Affine
from hubfront.solve.problem.presolve import presolve
from hubfront.study.schema.study import Study

# The name of a temporary global constraint, from which a carrier attribute's total is read.
_PROBE = "hubfront {}"
_OPERATED = ("Generator", "Link", "Process", "Line", "Transformer", "StorageUnit", "Store")
# A primary-energy constraint counts generators, and these stores unless this attribute is set.
_CYCLIC = {"StorageUnit": "cyclic_state_of_charge", "Store": "e_cyclic"}
# The most components that one note lists by name.
_MOST_NAMED = 5


def import_network(study: Study, path: Path) -> Built:
    """Compile the network at ``path``. Accounts other than cost are attributes of carriers."""
    network = read_network(study, path)
    attributes = [
        name for name in dict.fromkeys([*study.objectives, *study.caps]) if name != "cost"
    ]
    notes = [note for name in attributes for note in _notes_on_uncounted(network, name)]
    # Let PyPSA add up each carrier attribute: add a limit on it, read its terms, and remove it.
    for name in attributes:
        probe = {"carrier_attribute": name, "sense": "<=", "constant": 0}
        network.add("GlobalConstraint", _PROBE.format(name), type="primary_energy", **probe)
    model = pypsa_model(network)
    if not model.objective.is_linear:
        raise InputError("has quadratic costs, and hubfront solves linear models.", ("network",))
    probes = {}
    for name in attributes:
        if (label := f"GlobalConstraint-{_PROBE.format(name)}") in model.constraints:
            probes[name] = model.constraints[label].lhs - model.constraints[label].rhs
            model.remove_constraints(label)
        network.remove("GlobalConstraint", _PROBE.format(name))
    if network.has_scenarios:
        probability = network.scenario_weightings["weight"].to_xarray()
        probes = {name: expression * probability for name, expression in probes.items()}

    columns = Columns(model)
    owners, sizes = _owners(network, columns)
    entries, rows, offsets = [], [], []
    for account, expression in {"cost": model.objective.expression, **probes}.items():
        terms = columns.affine([expression])
        total = terms.matrix.sum(axis=0)
        for (technology, item), group in (
            owners[total != 0].groupby(["technology", "item"]).groups.items()
        ):
            entries.append(Entry(account, technology, item if account == "cost" else "operation"))
            rows.append(
                sparse.csr_array(
                    (total[group], (np.zeros(len(group), int), group)), (1, len(total))
                )
            )
            offsets.append(0.0)
        if constant := terms.offset.sum():
            entries.append(Entry(account, "constant", "operation"))
            rows.append(sparse.csr_array((1, len(total))))
            offsets.append(constant)
    amounts = Affine(sparse.vstack(rows, format="csr"), np.array(offsets))
    both = ("StorageUnit-p_store", "StorageUnit-p_dispatch")
    opposed = [(model[both[0]], model[both[1]])] if both[0] in model.variables else []
    steers = np.array([entry.account in study.steering for entry in entries])
    steered = Affine(abs(amounts.matrix), amounts.offset).rows(steers)
    problem, expand = presolve(columns.problem({"priced": steered}, ("snapshot",), {}, opposed))
    identity = sparse.eye_array(len(columns), format="csr")
    nothing: Named = [], Affine(identity[:0], np.zeros(0))
    readout = Readout(
        time=None,
        columns=expand,
        entries=entries,
        amounts=amounts,
        sizes=(list(sizes["technology"]), Affine(identity[sizes.index], np.zeros(len(sizes)))),
        size_labels=sizes.reset_index(drop=True),
        flows=nothing,
        states=nothing,
        levels=nothing,
        variables={name: columns.of(v.labels.to_numpy()) for name, v in model.variables.items()},
        carriers=dict(zip(owners["technology"], owners["carrier"], strict=True)),
        notes=notes,
    )
    return Built(network, with_accounts(problem, readout, study), readout)


def read_network(study: Study, path: Path) -> Any:
    """Open the network at ``path``, and check that it has the study's objectives and caps."""
    try:
        network = open_network(path)
    except Exception as error:  # xarray and PyPSA fail in many ways, and they all mean the same
        raise InputError(f"is not a network that PyPSA opens: {error}", ("network",)) from None
    if network.c.buses.static.empty:
        raise InputError("has no buses, so it is not a PyPSA network.", ("network",))
    carriers = network.c.carriers.static.select_dtypes("number")
    usable = ["cost", *carriers.columns[(np.isfinite(carriers) & (carriers != 0)).any()]]
    named: list[tuple[str, Key]] = [
        (name, ("objectives", i)) for i, name in enumerate(study.objectives)
    ]
    named += [(name, ("caps", name)) for name in study.caps]
    for name, key in named:
        if name not in usable:
            message = f'is "{name}", which no carrier of the network has. {suggest(name, usable)}'
            raise InputError(message, key)
    return network


def pypsa_model(network: Any) -> Any:
    """The linopy model that PyPSA's `optimize` would solve, without the objective's constant."""
    try:
        return network.optimize.create_model(
            multi_investment_periods=network.has_periods, include_objective_constant=False
        )
    except (ValueError, NotImplementedError) as error:
        raise InputError(f"cannot be optimised by PyPSA: {error}", ("network",)) from None


def _notes_on_uncounted(network: Any, attribute: str) -> Iterator[str]:
    """Notes on the components whose carrier has a factor that PyPSA does not apply to them."""
    factors = network.c.carriers.static[attribute].fillna(0)
    for carrier in factors[factors != 0].index.unique("name"):
        for kind in (*_OPERATED[1:], "Load"):
            static = network.c[kind].static
            if "carrier" not in static:
                continue
            missed = (static["carrier"] == carrier) & static["active"]
            if kind in _CYCLIC:
                missed &= static[_CYCLIC[kind]]
            if len(names := static.index[missed].unique("name")):
                shown = ", ".join(names[:_MOST_NAMED])
                more = f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)
                yield (
                    f'The {attribute} of the carrier "{carrier}" is not counted for the '
                    f"{'cyclic ' * (kind in _CYCLIC)}{kind} {shown}{more}: "
                    "PyPSA counts it only for generators, and for stores that are not cyclic. "
                    "Unless the generator of the fuel has such a factor, the total leaves it out."
                )


def _owners(network: Any, columns: Columns) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Two tables by column: the component of every column, and the labels of each size."""
    owners = pd.DataFrame("other", range(len(columns)), ["technology", "carrier", "item"])
    sizes = [pd.DataFrame(columns=["technology", "unit", "node", "carrier"])]
    statics = {kind: network.c[kind].static for kind in _OPERATED}
    names = pd.Series([name for kind in _OPERATED for name in statics[kind].index.unique("name")])
    for label, variable in network.model.variables.items():
        kind, _, attribute = label.partition("-")
        if kind not in statics or "name" not in variable.dims:
            continue
        static = statics[kind].groupby(level="name").first().loc[variable.indexes["name"]]
        at = columns.of(variable.labels.transpose("name", ...).to_numpy()).reshape(len(static), -1)
        row, present = np.nonzero(at >= 0)[0], at[at >= 0]
        # PyPSA lets a generator and a link have one name.
        shared = static.index.isin(names[names.duplicated()])
        technology = static.index.where(~shared, f"{kind} " + static.index)
        carrier = static.get("carrier", pd.Series("", static.index)).replace("", kind).to_numpy()
        is_size = attribute in ("p_nom", "s_nom", "e_nom")
        owners.loc[present, "technology"], owners.loc[present, "carrier"] = (
            technology[row],
            carrier[row],
        )
        owners.loc[present, "item"] = "investment" if is_size else "variable"
        if is_size:
            unit = {"e_nom": "MWh", "s_nom": "MVA"}.get(attribute, "MW")
            node = static["bus" if "bus" in static else "bus0"].to_numpy()
            table = {
                "technology": technology[row],
                "unit": unit,
                "node": node[row],
                "carrier": carrier[row],
            }
            sizes.append(pd.DataFrame(table, present))
    return owners, pd.concat(sizes)
