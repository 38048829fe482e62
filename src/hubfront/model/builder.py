"""A model under construction, and the operations with which every technology adds to it."""

from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy import sparse

from hubfront.model.blanks import Blank, fill_blank
from hubfront.model.expression import SparseExpression
from hubfront.model.investment import yearly_shares
from hubfront.model.ledger import Entry, Expression, Ledger
from hubfront.model.network import add_all, new_network, set_attribute
from hubfront.solve.problem import Affine, Switching
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Demand, Market
from hubfront.time.billing import Periods, months
from hubfront.time.episodes import actual
from hubfront.time.steps import Time

# Dimensions in time. Unless time is reduced, an index along any of these four is the original step.
STEP = "snapshot"  # a modelled time step
POSITION = "position"  # a place in `Time.chain`, the chronological order of the steps
TRANSITION = "transition"  # a distinct pair of consecutive steps
PATTERN = "pattern"  # a set of steps that share their on/off decisions
# These two exist only where time is reduced.
PERIOD = "real_period"  # a period of the horizon, such as a day
TYPICAL = "typical_period"  # a period that stands for real ones
TIME_DIMS = (STEP, POSITION, TRANSITION, PATTERN, PERIOD, TYPICAL)
# The dimension of billing periods: months or years.
BILL = "bill"
# The big-M of a binary rule whose flow or size has no limit in the study. It is more than the
# world's power in watts, and no solver sees it: `solve` replaces it with the bound that the
# constraints imply, or searches the range in parts.
NO_LIMIT = 1e15
# A term of a market's bill: a power, a factor and a price.
Traded = tuple[Expression, np.ndarray | float, float | str]


class Builder:
    """A model under construction: first components in ``network``, then equations in ``model``.

    The study has blanks for its prices, which can be posted to the ledger but not calculated with.
    """

    def __init__(self, study: Study, time: Time) -> None:
        self.study, self.time = study, time
        self.snapshots = time.series.index.tz_localize(None).rename(STEP)
        self.network = new_network("", self.snapshots)
        # Storage advances by a step's duration, and costs count its weight.
        self.network.snapshot_weightings = pd.DataFrame(
            {"objective": time.weight, "stores": time.duration, "generators": time.weight},
            self.snapshots,
        )
        self.carriers: dict[str, None] = {}
        self._components: dict[str, dict[str, dict[str, Any]]] = defaultdict(dict, Bus={})
        self._running_costs: list[tuple[str, str, float | str, float]] = []
        self._sized: list[tuple[str, str, str]] = []
        self.model: Any = None
        self.ledger = Ledger()
        self.sizes: dict[str, Expression] = {}
        """By the names in ``Study.assets``."""
        self.flows: dict[tuple[str, str], Expression] = {}
        """Power per step, by technology and port."""
        self.states: dict[tuple[str, str], Expression] = {}
        """Anything else that has a value per step, by technology and name."""
        self.levels: dict[str, Expression] = {}
        """Stored energy at the end of each position, by storage."""
        self.switching: dict[str, Switching] = {}
        """By variable, the marks of ``Problem.switching``."""
        self.opposite_flows: list[tuple[Expression, Expression]] = []
        """Pairs of flows that undo each other, such as a store's charge and discharge."""
        self.semicontinuous: list[tuple[Expression, Expression, Expression]] = []
        """As ``Problem.semicontinuous``."""
        self.traded: dict[str, list[Traded]] = defaultdict(list)
        """The terms of each market's bill."""
        self.outages: dict[str, dict[tuple[str, str], Expression]] = {}
        """By outage, the power in each step of its episodes, keyed like ``flows``."""
        self.placed: dict[str, np.ndarray] = {}
        """For variables that have no time dimension, the step that each element belongs to."""
        self.auxiliary: list[str] = []
        """The variables of ``Problem.auxiliary``."""

    # The network

    def bus(self, carrier: str, node: str | None) -> str:
        """The name of a carrier's bus at a node. The bus is added on first use."""
        return self.private_bus(f"{node}: {carrier}" if node else carrier, carrier)

    def private_bus(self, name: str, carrier: str) -> str:
        """Add a bus by name unless it exists, such as the bus inside a store. Returns the name."""
        if name not in self._components["Bus"]:
            self.add("Bus", name, carrier, unit=self.study.units.power)
        return name

    def add(
        self,
        component: str,
        name: str,
        carrier: str,
        price: float | str = 0,
        price_factor: float = 1,
        asset: str | None = None,
        **attributes: Any,
    ) -> None:
        """Add a component. Its PyPSA ``carrier`` is its technology, or for a bus what it carries.

        `priced_network` later sets its marginal cost to ``price_factor`` × ``price``, and its
        capital and fixed costs to those of the ``asset``.
        """
        if price != 0:
            self._running_costs.append((component, name, price, price_factor))
        if asset:
            self._sized.append((component, name, asset))
        self.carriers[carrier] = None
        self._components[component][name] = {"carrier": carrier, **attributes}

    def finish_network(self) -> None:
        """Put the components that `add` collected into the network."""
        for component, by_name in self._components.items():
            add_all(self.network, component, by_name)
        self.network.add("Carrier", list(self.carriers))

    def priced_network(self, study: Study, time: Time) -> Any:
        """The network with a study's prices, for information only: objectives use the ledger."""
        costs: dict[tuple[str, str], dict[str, Any]] = defaultdict(dict)
        for component, name, blank, factor in self._running_costs:
            price = fill_blank(blank, study)
            values = time.series[price].to_numpy() if isinstance(price, str) else price
            costs[component, "marginal_cost"][name] = factor * values
        for component, name, asset in self._sized:
            spec = study.assets[asset]
            share = sum(yearly_shares(study.economics, spec).values())
            costs[component, "capital_cost"][name] = spec.cost.invest * share
            costs[component, "fom_cost"][name] = spec.cost.invest * spec.cost.fixed_om
        for (component, attribute), by_name in costs.items():
            set_attribute(self.network, component, attribute, by_name)
        self.network.name = study.name
        return self.network

    def series(self, value: float | str) -> Any:
        """A number or a named series of the study, as a PyPSA attribute."""
        assert not isinstance(value, Blank), f"a constraint needs {value.key}, which is blanked"
        if isinstance(value, str):
            return pd.Series(self.time.series[value].to_numpy(), self.snapshots)
        return value

    def up_to(self, limit: float | str | None) -> dict[str, Any]:
        """The PyPSA attributes for a given limit on power. None means no limit."""
        power = np.inf if limit is None else self.series(limit)
        peak = np.max(power)
        return {"p_nom": peak, "p_max_pu": power / peak if 0 < peak < np.inf else 1}

    # The equations

    def variable(self, family: str, name: str) -> Expression:
        """One of PyPSA's variables, such as ("Generator-p", "pv")."""
        labels = self.model[family].labels
        place = labels.indexes["name"].get_loc(name)
        chosen = labels.to_numpy().take(place, labels.get_axis_num("name"))
        return SparseExpression.of_labels(
            self.model, chosen, self.snapshots if chosen.ndim else None
        )

    def new(
        self,
        name: str,
        index: pd.Index | None = None,
        lower: float = 0,
        upper: float | xr.DataArray = np.inf,
        integer: bool = False,
    ) -> Expression:
        """Add a variable that PyPSA lacks: along ``index``, or else a single design decision."""
        coords = None if index is None else [index]
        variable = self.model.add_variables(lower, upper, coords=coords, name=name, integer=integer)
        return SparseExpression.of_labels(self.model, variable.labels.to_numpy(), index)

    def require(self, name: str, constraint: Any) -> None:
        self.model.add_constraints(constraint, name=name)

    def index(self, dim: str, length: int) -> pd.Index:
        return self.snapshots if dim == STEP else pd.RangeIndex(length, name=dim)

    def along(self, dim: str, values: np.ndarray) -> xr.DataArray:
        """The ``values``, labelled along the dimension ``dim``."""
        return xr.DataArray(values, [self.index(dim, len(values))])

    def per_step(self, value: float | str) -> xr.DataArray:
        """A number or a named series of the study, as a labelled value per step."""
        return self.along(STEP, np.broadcast_to(self.series(value), len(self.time)))

    def constant(self, values: xr.DataArray) -> Expression:
        """The ``values`` as an expression with no variables."""
        terms = Affine(sparse.csr_array((values.size, 1)), np.array(values, dtype=float).ravel())
        return SparseExpression.of(self.model, terms, next(iter(values.indexes.values()), None))

    def take(self, expression: Expression, indices: np.ndarray, dim: str) -> Expression:
        """The elements of an expression at ``indices``, labelled along ``dim``."""
        terms = expression.terms.rows(indices)
        return SparseExpression.of(self.model, terms, self.index(dim, len(indices)))

    def sums(self, expression: Expression, matrix: sparse.csr_array, dim: str) -> Expression:
        """matrix · expression: a weighted sum of elements per row, labelled along ``dim``."""
        rows = matrix.shape[0]
        terms = Affine(matrix, np.zeros(rows)).after(expression.terms)
        return SparseExpression.of(self.model, terms, self.index(dim, rows))

    # Flows and the ledger

    def flow(self, reference: str) -> Expression:
        """The flow that ``reference`` names: "technology" for a main flow, or "technology.port"."""
        name, _, port = reference.partition(".")
        ports = [port] if port else self.study.technologies[name].main
        return total([self.flows[name, port] for port in ports])

    def annual(self, power: Expression) -> Expression:
        """Σ weight·power: energy per year."""
        return (power * self.along(STEP, self.time.weight)).sum()

    def post(self, entry: Entry, power: Expression, price: float | str = 1) -> None:
        """Post Σ weight·price·power to the ledger: what a flow costs or emits per year."""
        self.ledger.post(entry, power, self.time.weight, price)

    def trade(
        self,
        name: str,
        item: str,
        power: Expression,
        factor: np.ndarray | float,
        price: float | str,
    ) -> None:
        """Put factor·price·power on the bill of market ``name``. Income has a negative factor."""
        self.traded[name].append((power, factor, price))
        self.ledger.post(Entry("cost", name, item), power, factor * self.time.weight, price)

    @cached_property
    def months(self) -> Periods:
        return months(self.time, self.study.time.timezone)

    def given_demand(self, carrier: str, node: str | None) -> np.ndarray:
        """Per original step, what the unsized demand profiles draw of a carrier at a node."""
        users = [
            self.study.technologies[name] for name, _ in self.study.flows_at(carrier, node, -1)
        ]
        given = [u.profile or 0 for u in users if isinstance(u, Demand) and not u.is_sized]
        return sum((actual(self.time, load).clip(min=0) for load in given), actual(self.time, 0))

    def most_traded(self, name: str, way: str) -> np.ndarray:
        """Per step, a market's limit on buying or selling, from its max and size, or infinity."""
        spec = self.study.technologies[name]
        assert isinstance(spec, Market)
        limit = spec.trades[way].max
        most = self.per_step(np.inf if limit is None else limit).to_numpy()
        return np.minimum(most, self.study.largest(name) if spec.is_sized else np.inf)

    def post_impacts(self, name: str, power: Expression, rates: Mapping[str, float | str]) -> None:
        """Post the operating impacts of a flow, given its ``rates`` by impact category."""
        for category, rate in rates.items():
            self.post(Entry(category, name, "operation"), power, rate)


def total(terms: list[Expression]) -> Expression:
    """The sum of one or more expressions."""
    return sum(terms[1:], terms[0])


def distinct_rows(matrix: sparse.csr_array) -> np.ndarray:
    """The indices of the rows that repeat no earlier row."""
    matrix = matrix.sorted_indices()
    parts = zip(
        *(np.split(a, matrix.indptr[1:-1]) for a in (matrix.indices, matrix.data)), strict=True
    )
    first: dict[bytes, int] = {}
    for row, (columns, values) in enumerate(parts):
        first.setdefault(columns.tobytes() + values.tobytes(), row)
    return np.array(list(first.values()))
