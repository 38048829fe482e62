"""From a file to checked studies: the base and each scenario."""

import re
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from hubfront.errors import InputError, suggest
from hubfront.study import checks
from hubfront.study.document import Document
from hubfront.study.messages import reword
from hubfront.study.pathway import lift_paths
from hubfront.study.schema import Study

BASE = "base"
# A scenario's results go in a folder of its name, beside these.
_RESERVED_SCENARIOS = (BASE, "figures", "logs", "resources")


@dataclass(frozen=True)
class StudyFile:
    document: Document
    scenarios: dict[str, Study]

    @property
    def base(self) -> Study:
        return self.scenarios[BASE]

    def warnings(self) -> list[str]:
        return [locate(doubt, self.document) for doubt in checks.doubts(self.base)]


def load(path: Path) -> StudyFile:
    """Read and check a study file. Raises one InputError that lists every fault."""
    document = Document.read(path)
    data = {"name": re.sub(r"\W+", "_", path.stem), **document.data}
    scenarios = {BASE: _validate(data, document, BASE)}
    for name, changes in scenarios[BASE].scenarios.items():
        try:
            if name.casefold() in {*_RESERVED_SCENARIOS, *map(str.casefold, scenarios)}:
                raise InputError("has a name that is taken. Rename it.", ("scenarios", name))
            changed = _apply(data, name, changes)
        except InputError as error:
            raise InputError(locate(error, document)) from None
        scenarios[name] = _validate(changed, document, name)
    return StudyFile(document, scenarios)


def locate(error: InputError, document: Document, scenario: str = BASE) -> str:
    """The message as the user sees it, starting with file and line."""
    key, where = error.key, ""
    if scenario != BASE:
        where = f"in scenario {scenario}, "
        for change in document.data.get("scenarios", {}).get(scenario, {}):
            parts = tuple(change.split("."))
            if error.key and parts[: len(error.key)] == error.key[: len(parts)]:
                key = ("scenarios", scenario, change)
    line = f":{document.line(key)}" if key else ""
    return f"{document.path}{line}: {where}{error}"


def _validate(data: dict[str, Any], document: Document, scenario: str) -> Study:
    try:
        study = Study.model_validate(lift_paths(data), context={"folder": document.path.parent})
        errors = list(checks.faults(study))
    except ValidationError as error:
        errors = reword(error)
    except InputError as error:
        errors = [error]
    if errors:
        raise InputError("\n".join(locate(error, document, scenario) for error in errors))
    return study


def _apply(base: dict[str, Any], scenario: str, changes: dict[str, Any]) -> dict[str, Any]:
    data = deepcopy({key: value for key, value in base.items() if key != "scenarios"})
    for path, value in changes.items():
        key = ("scenarios", scenario, path)
        *parents, last = path.split(".")
        block = data
        for depth, part in enumerate(parents):
            # Optional blocks are made on the way, but a named entry has to exist.
            named = depth == 1 and parents[0] in ("technologies", "series", "weather", "samples")
            if named and part not in block:
                mend = suggest(part, block)
                raise InputError(f'names "{part}", which is not defined. {mend}', key)
            block = block.setdefault(part, {})
            if not isinstance(block, dict):
                raise InputError(f'reaches into "{part}", which is not a block. Set it whole.', key)
        block[last] = deepcopy(value)
    return data
