"""Extensions: the user's Python functions that add to a model."""

import runpy
import traceback
from collections.abc import Collection
from typing import Any

import numpy as np
import xarray as xr

from hubfront.errors import InputError, suggest
from hubfront.model.builder import STEP, Builder, total
from hubfront.model.helper_modules import current_helpers
from hubfront.model.ledger import Entry, Expression
from hubfront.study.schema.groups import Extension
from hubfront.study.schema.names import owner


class Hub:
    """The argument of an extension's function. All time series are along `snapshot`."""

    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self.model = builder.model
        """The linopy model, for `add_variables` and `add_constraints`."""
        self.snapshots = builder.snapshots
        """The start of each step, in UTC."""
        first = np.unique(builder.time.step, return_index=True)[1]
        local = builder.time.actual.index[first].tz_convert(builder.study.time.timezone)
        self.local_time = builder.along(STEP, local.tz_localize(None).to_numpy())
        """The start of each step on the study's clock, as in `hub.local_time.dt.hour < 6`."""

    def size(self, name: str) -> Expression:
        """The size called ``name``, summed over its vintages in a stage of a pathway."""
        sizes = self._builder.sizes
        return total([sizes[unit] for unit in _units(name, sizes, "size")]).dense()

    def flow(self, name: str) -> Expression:
        """Power per step: a technology's main flow, or with "technology.flow" another."""
        flows = [*self._builder.study.technologies, *map(".".join, self._builder.flows)]
        return total([self._builder.flow(unit) for unit in _units(name, flows, "flow")]).dense()

    def series(self, name: str) -> Any:
        """A series of the study, with a value per step."""
        return self._builder.per_step(
            _checked_name(name, self._builder.time.series.columns, "series")
        )

    def annual(self, power: Expression) -> Expression:
        """Energy per year, under any time method."""
        if not hasattr(power, "model"):  # a number, or a series
            power = self._builder.constant(self._builder.per_step(1) * power).dense()
        return self._builder.annual(1 * power)

    def post(self, account: str, technology: str, per_year: Expression) -> None:
        """Add a yearly amount to cost, an impact category or an indicator, under a technology."""
        study = self._builder.study
        account = _checked_name(account, study.accounts, "account")
        technology = _units(technology, study.technologies, "technology")[0]
        if not hasattr(per_year, "model"):
            per_year = self._builder.constant(xr.DataArray(float(np.sum(per_year))))
        self._builder.ledger.post(Entry(account, technology, "extension"), (1 * per_year).sum())


def extend(builder: Builder, index: int, extension: Extension) -> None:
    """Run an extension. Any failure becomes an `InputError` with the user's file and line."""
    try:
        with current_helpers(extension.file):
            names = runpy.run_path(str(extension.file))
            functions = [name for name, value in names.items() if callable(value)]
            names[_checked_name(extension.function, functions, "function")](Hub(builder))
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f":{frame.lineno}" for frame in frames if frame.filename == str(extension.file)]
        where = f"{extension.file}{''.join(lines[-1:])}"
        kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
        raise InputError(f"failed at {where}: {kind}{error}", ("extensions", index)) from None


def _units(name: str, known: Collection[str], what: str) -> list[str]:
    """The units among ``known`` that the user's ``name`` refers to.

    In a stage of a pathway, a technology may be several units, such as "chp (2032)".
    """
    owners = {unit: owner(unit) for unit in known if "." not in unit}
    parts = {unit: unit.partition(".") for unit in known}
    plain = {unit: owners.get(tech, tech) + dot + part for unit, (tech, dot, part) in parts.items()}
    _checked_name(name, dict.fromkeys(plain.values()), what)
    return [unit for unit in known if plain[unit] == name]


def _checked_name(name: str, known: Collection[str], what: str) -> str:
    """Return ``name`` if it is ``known``, and else raise an error that suggests another."""
    if name not in known:
        raise InputError(f'There is no {what} "{name}". {suggest(name, known)}')
    return name
