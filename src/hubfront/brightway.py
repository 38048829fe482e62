"""A factor table from the user's own Brightway project."""

from pathlib import Path
from typing import Any

import pandas as pd
from pydantic import ValidationError

from hubfront.assess.tables.csv_files import write_table
from hubfront.errors import InputError, suggest
from hubfront.study.checks.messages import reword
from hubfront.study.filling.factors import COLUMNS
from hubfront.study.loading.document import Document
from hubfront.study.schema.fields import Label, Number, Strict


class Activity(Strict):
    """One item of a factor request: how to find its Brightway activity, and the amount."""

    database: Label
    code: Label | None = None
    name: Label | None = None
    location: Label | None = None
    product: Label | None = None
    amount: Number = 1
    per: str | None = None
    """The amount in the study's words, for the column `per`. Default: in the activity's unit."""


class FactorRequest(Strict):
    """The YAML file of `hubfront factors`: a project, a method per category, and the items."""

    project: Label
    methods: dict[Label, list[Label]]
    items: dict[Label, Activity]


def write_factors(request_file: Path, out: Path) -> int:
    """Write the requested factors to the table ``out``, and return how many there are."""
    document = Document.read(request_file)
    if out.exists():
        raise InputError(f"{out} is already there, and was left as it is. Name another with --out.")
    try:
        rows = _factors(FactorRequest.model_validate(document.data))
    except ValidationError as error:
        raise InputError("\n".join(map(document.located, reword(error)))) from None
    except InputError as error:
        raise InputError(document.located(error)) from None
    write_table(pd.DataFrame(rows, columns=COLUMNS), out)
    return len(rows)


def _factors(request: FactorRequest) -> list[tuple[Any, ...]]:
    try:
        import bw2calc
        import bw2data
    except ModuleNotFoundError:
        raise InputError("This needs Brightway. Install hubfront's extra `brightway`.") from None
    if request.project not in bw2data.projects:  # set_current would make it
        remedy = suggest(request.project, [project.name for project in bw2data.projects])
        raise InputError(f'is "{request.project}", which Brightway lacks. {remedy}', ("project",))
    bw2data.projects.set_current(request.project)
    for category, method in request.methods.items():
        if tuple(method) not in bw2data.methods:
            remedy = suggest(", ".join(method), [", ".join(m) for m in bw2data.methods])[:300]
            raise InputError(f"is not a method of the project. {remedy}", ("methods", category))
    rows = []
    for item, spec in request.items.items():
        activity = _activity(bw2data, item, spec)
        lca = bw2calc.LCA({activity: spec.amount}, tuple(next(iter(request.methods.values()))))
        lca.lci()
        for category, method in request.methods.items():
            lca.switch_method(tuple(method))
            lca.lcia()
            per = spec.per or f"{spec.amount:g} {activity.get('unit', 'unit')}"
            rows.append(
                (item, per, category, lca.score, bw2data.methods[tuple(method)].get("unit", "1"))
            )
    return rows


def _activity(bw2data: Any, item: str, spec: Activity) -> Any:
    if spec.database not in bw2data.databases:
        remedy = suggest(spec.database, bw2data.databases)
        raise InputError(f"is not a database of the project. {remedy}", ("items", item, "database"))
    fields = spec.model_dump(
        include={"database", "code", "name", "location", "product"}, exclude_none=True
    )
    try:
        return bw2data.get_node(**fields)
    except bw2data.errors.MultipleResults:
        raise InputError(
            "fits several activities. Add location, product or code.", ("items", item)
        ) from None
    except bw2data.errors.UnknownObject:
        raise InputError(
            "fits no activity. Check its name, location and code.", ("items", item)
        ) from None
