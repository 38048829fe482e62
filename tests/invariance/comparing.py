"""Whether two answers agree. Each function raises an AssertionError that says where they do not."""

import numpy as np
import pandas as pd

# As shares of a column's largest number. The optimum is sharp, but near it a design may be loose.
OBJECTIVE, DETAIL = 1e-5, 2e-3
# The columns that name a row, and so are not compared.
_LABELS = ("point", "year", "month", "hours", "build_year")
# These depend on when things run, which may tie though the totals do not.
_UNSETTLED = {"flows": ["peak"], "outages": ["starts"], "bills": ["month"]}
_SKIPPED = ("front", "bounds", "tradeoffs", "metrics", "choices", "vintages", "operation")
# These are compared only where the operation is the same, to this share of its largest value.
_BY_TIMING, _SAME = ("survival", "self_sufficiency"), 1e-5


class UnprovenError(Exception):
    """A search stopped at a wider gap, so the answers can be compared only roughly."""


def check_sound(tables):
    """Every point passes its audit."""
    assert set(tables.front["status"]) <= {"optimal", "feasible"}, tables.notes


def check_optimum(tables, others, factor=1, share=OBJECTIVE):
    """The least of each objective is ``factor`` times as much in ``others``."""
    check_sound(others)
    gross = tables.costs.query("point == 0")["value"].abs().sum()
    if any((one.front["status"] != "optimal").any() for one in (tables, others)):
        ours, theirs = (one.front[["bound", "cost"]].iloc[0] for one in (tables, others))
        low, high = np.fmax(ours, theirs / factor)["bound"], np.fmin(ours, theirs / factor)["cost"]
        assert not low > high + share * gross, f"a bound of {low:.8g} is above a cost of {high:.8g}"
        raise UnprovenError
    for name in {"cost", "ghg"} & {*tables.front}:
        least, other = tables.front[name].min(), others.front[name].min() / factor
        room = share * gross if name == "cost" else max(share, DETAIL) * abs(least)
        assert abs(least - other) <= room, f"the least {name} is {other:.8g}, not {least:.8g}"


def check_tables(site, tables, others, old_name=str, only=None):
    """At the cheapest point. Rows of ``others`` that get the same ``old_name`` are added up."""
    first, second = tables.named(), others.named()
    names = {*(only or (*first, *second))} - {*_SKIPPED}
    if only or _difference("operation", first, second, old_name):
        names -= {*_BY_TIMING}
        # At a minimum bill, purchases are free, so that even the year's flows may tie.
        if {"minimum", "yearly_minimum"} & {*site.technologies["grid"]["bill"]}:
            names = {"sizes"}
    for name in sorted(names):
        assert name in first and name in second, f"only one has {name}.csv"
        assert not (found := _difference(name, first, second, old_name)), found


def _difference(name, first, second, old_name):
    ours, theirs = _by_labels(first[name], name), _by_labels(second[name], name, old_name)
    ours, theirs = ours.align(theirs, fill_value=0)
    for column in ours:
        off = (ours[column] - theirs[column]).abs()
        if off.max() > (_SAME if name == "operation" else DETAIL) * ours[column].abs().max() + 1e-6:
            row = off.idxmax()
            got, wanted = theirs[column][row], ours[column][row]
            return f"{name}.csv, {column} of {row}: {got:.6g}, not {wanted:.6g}"
    return None


def _by_labels(table, name, old_name=str):
    table = table.drop(columns=_UNSETTLED.get(name, []))
    table = table[table["point"] == 0] if "point" in table else table
    numbers = [c for c in table if pd.api.types.is_float_dtype(table[c]) and c not in _LABELS]
    labels = [table[c].map(lambda label: old_name(str(label))) for c in table if c not in numbers]
    return table[numbers].fillna(0).astype(np.float64).groupby(labels).sum()
