"""The names under which technologies and carriers are summed over a study's nodes."""

import re
from collections.abc import Iterable

from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Line


def without_node(name: str, nodes: Iterable[str | None]) -> str:
    """``name`` without a node as its prefix or suffix: pv for pv_AT, if AT is a node."""
    for node in filter(None, nodes):
        name = re.sub(rf"^{re.escape(node)}[_-](?=.)|(?<=.)[_-]{re.escape(node)}$", "", name)
    return name


def family(name: str, study: Study) -> str:
    """A technology's group, or else its name without the node. A size keeps its `.power`."""
    technology, dot, part = name.partition(".")
    group, spec = study.figures.group_of(technology), study.technologies[technology]
    if group != technology:
        return group + dot + part
    if isinstance(spec, Line):
        return f"{spec.carrier}_lines"
    return without_node(technology, [spec.node]) + dot + part


def carrier_without_node(carrier: str) -> str:
    """A carrier's name without its node: heat for "heat at north"."""
    return carrier.partition(" at ")[0]


def representative(name: str, study: Study) -> str:
    """The technology whose colour the family ``name`` takes."""
    members = (member for member in study.technologies if family(member, study) == name)
    return name if name in study.technologies else next(members, name)
