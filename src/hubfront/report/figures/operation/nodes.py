"""Names under which the nodes of a study are summed."""

import re
from collections.abc import Iterable

from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Line


def without_node(name: str, nodes: Iterable[str | None]) -> str:
    """Such as pv for pv_AT, if AT is a node."""
    for node in filter(None, nodes):
        name = re.sub(rf"^{re.escape(node)}[_-](?=.)|(?<=.)[_-]{re.escape(node)}$", "", name)
    return name


def family(name: str, study: Study) -> str:
    """A technology's group; or else what it is called at every node. A size keeps its `.power`."""
    technology, dot, part = name.partition(".")
    group, spec = study.figures.group_of(technology), study.technologies[technology]
    if group != technology:
        return group + dot + part
    if isinstance(spec, Line):
        return f"{spec.carrier}_lines"
    return without_node(technology, [spec.node]) + dot + part


def anywhere(carrier: str) -> str:
    """Such as heat for "heat at north"."""
    return carrier.partition(" at ")[0]


def namesake(name: str, study: Study) -> str:
    """A technology that lends its colour to a family."""
    members = (own for own in study.technologies if family(own, study) == name)
    return name if name in study.technologies else next(members, name)
