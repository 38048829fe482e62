"""A study's compiled constraints, and how to price them with neither PyPSA, linopy nor xarray.

Every build compiles the study with its prices blanked out, and then fills them in. So a variant
that differs only in prices can skip the first step, and gets the same arrays as from a full build.
"""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
import pandas as pd
from pydantic import BaseModel
from scipy import sparse

from hubfront.model import investment, running
from hubfront.model.blanks import fill_blank, without_prices
from hubfront.model.compiled import Built, with_accounts
from hubfront.model.ledger import Entry, SizePosting, Term
from hubfront.model.readout import Readout
from hubfront.solve.problem import Affine, Problem
from hubfront.study.pathways.wear import levelised
from hubfront.study.schema.study import Study
from hubfront.time.steps import Time


@dataclass(frozen=True)
class Structure:
    """All of a built model that does not depend on prices."""

    key: str | None
    """The `structure_key` of the studies that can reuse this structure."""
    problem: Problem
    """Presolved, with neither the study's objectives nor its caps."""
    readout: Readout
    """Its time and its ledger are empty until the structure is priced."""
    quantities: Affine
    """From linopy's columns to the elements that the postings refer to."""
    postings: list[Term | SizePosting]
    decisions: float
    """The number of design variables that are chosen, and do not just follow from operation."""


def structure_key(study: Study, time: Time) -> str | None:
    """A digest that two studies share if one `Structure` serves both, or None if none can."""
    if study.extensions or study.network or study.pathway:
        return None
    study, time = without_prices(*in_mean_year(study, time))
    digest = hashlib.sha256(repr(_nested_lists(study)).encode())
    for field in fields(time):
        for part in _parts_to_hash(getattr(time, field.name)):
            if isinstance(part, np.ndarray):
                digest.update(f"{part.dtype}{part.shape}".encode())
                digest.update(np.ascontiguousarray(part).data)
            else:
                digest.update(repr(_nested_lists(part)).encode())
    return digest.hexdigest()


def with_prices(structure: Structure, study: Study, time: Time) -> Built:
    """The problem and readout of a study whose `structure_key` is the structure's."""
    study, time = in_mean_year(study, time)
    entries, amounts = _ledger(structure, study, time)
    readout = replace(structure.readout, time=time, entries=entries, amounts=amounts)
    problem = with_accounts(structure.problem, readout, study)
    return Built(None, problem, readout, structure.decisions, structure if structure.key else None)


def in_mean_year(study: Study, time: Time) -> tuple[Study, Time]:
    """The study and time to model: those given, or with `economics.levelise` their mean year."""
    study, scaled = levelised(study)
    return study, time.with_scaled_series(scaled)


def _ledger(structure: Structure, study: Study, time: Time) -> tuple[list[Entry], Affine]:
    """The distinct entries, and the map from linopy's columns to their amounts per year."""
    entries: dict[Entry, int] = {}
    rows, elements, rates = [np.zeros(0, int)], [np.zeros(0, int)], [np.zeros(0)]
    for term in _terms(structure, study):
        price = fill_blank(term.price, study)
        rate = term.weights * (time.series[price].to_numpy() if isinstance(price, str) else price)
        rates.append(np.full(len(term.rows), rate * running.factor(study, term.entry)))
        rows.append(np.full(len(term.rows), entries.setdefault(term.entry, len(entries))))
        elements.append(np.arange(term.rows.start, term.rows.stop))
    shape = len(entries), len(structure.quantities.offset)
    places = np.concatenate(rows), np.concatenate(elements)
    matrix = sparse.csr_array((np.concatenate(rates), places), shape)
    return list(entries), Affine(matrix, np.zeros(len(entries))).after(structure.quantities)


def _terms(structure: Structure, study: Study) -> Iterator[Term]:
    for posting in structure.postings:
        yield from (
            investment.terms(study, posting) if isinstance(posting, SizePosting) else [posting]
        )


def _parts_to_hash(value: Any) -> list[Any]:
    """A field of `Time` as values to hash. A table gives its columns, its index and its data."""
    if not isinstance(value, pd.DataFrame):
        return [value]
    return [list(value.columns), value.index.as_unit("us").asi8, value.to_numpy(float)]


def _nested_lists(value: Any) -> Any:
    """A value as nested lists to hash, in which 1 equals 1.0 and the order of keys counts."""
    if isinstance(value, BaseModel):
        names = type(value).model_fields
        return [_nested_lists(item) for name, item in sorted(vars(value).items()) if name in names]
    if isinstance(value, dict):
        return [(name, _nested_lists(item)) for name, item in value.items()]
    if isinstance(value, list | tuple):
        return [_nested_lists(item) for item in value]
    return float(value) if isinstance(value, int | float) else value
