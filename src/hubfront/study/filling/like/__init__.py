"""`like`: a technology's costs, lifetime and performance, from the catalogue.

What the study states wins. A parameter or unit that is not understood stops the run, unless the
study states the key that the parameter could affect.
"""

from hubfront.study.filling.like.converters import fill_converter
from hubfront.study.filling.like.costs import fill_costs, size_price
from hubfront.study.filling.like.draft import Draft
from hubfront.study.filling.like.one_carrier import (
    check_market,
    fill_line,
    fill_source,
    match_carrier,
)
from hubfront.study.filling.like.storages import fill_storage
from hubfront.study.filling.like.unread import unread_parameters

__all__ = ["Draft", "fill_like"]


def fill_like(draft: Draft) -> None:
    """Fill in what the technology leaves to `like` and `power.like`."""
    record, power = (
        draft.record(name, inner=inner)
        if isinstance(name := draft.get(*inner, "like"), str)
        else None
        for inner in ((), ("power",))
    )
    kind = draft.get("kind")
    if kind == "storage":
        fill_storage(draft, record, power)
        return
    if record is None:
        return
    if not draft.states_investment():
        size_price(draft, record)  # Refuse a record of the wrong kind early, by its cost's unit.
    unread = unread_parameters(draft, record)
    if kind == "converter":
        matching = fill_converter(draft, record, unread)
    else:
        matching = match_carrier(draft, record)
        if kind == "source":
            fill_source(draft, record, matching, unread)
        elif kind == "line":
            fill_line(draft, record, matching, unread)
        elif kind == "market":
            check_market(draft, record, matching)
    fill_costs(draft, record, matching)
