"""Filling a study's data in from tariff files and the catalogue. Keys that the study sets win."""

import json
from collections.abc import Collection
from copy import deepcopy
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from hubfront.errors import InputError, Key, blame
from hubfront.study.checks.messages import reword
from hubfront.study.filling.like import Draft, fill_like
from hubfront.study.filling.urdb import read_tariff
from hubfront.study.schema.catalogue import Catalogue
from hubfront.study.schema.study import Units
from hubfront.study.schema.tariff_file import TariffFile

Data = dict[str, Any]
Block = TypeVar("Block", bound=BaseModel)
# A temporary key of a market while a variant is made: it lists what the tariff filled in. The list
# is JSON text, so that no wildcard of a change reaches into it.
_FROM_TARIFF = "(from its tariff)"


def with_filled_keys(data: Data, folder: Path, only: Collection[str] | None = None) -> Data:
    """The data with all technologies, or ``only`` those named, filled in.

    Malformed data is left as it is, for the schema to report.
    """
    blocks = data.get("technologies")
    if not isinstance(blocks, dict) or not isinstance(data.get("series", {}), dict):
        return data
    names = [
        name for name in blocks if (only is None or name in only) and _needs_filling(blocks[name])
    ]
    if not names:
        return data
    data = deepcopy(data)
    units = _validate(Units, data.get("units", {}), folder, ("units",))
    for name in names:
        tech, key = data["technologies"][name], ("technologies", name)
        given = _undo_tariff(data, tech)
        if tech.get("tariff") is not None and tech.get("kind") == "market":
            added = _fill_tariff(data, name, given, units, folder)
            if only is not None:
                tech[_FROM_TARIFF] = json.dumps(added)
        if _has_like(tech) or _has_like(tech.get("power")):
            catalogue = _validate(
                Catalogue, data.setdefault("catalogue", {}), folder, ("catalogue",)
            )
            fill_like(draft := Draft(tech, key, data, catalogue, units))
            data["catalogue"].setdefault("cited", []).extend(draft.cited)
            if draft.warnings:  # A technology is filled a second time after it has been scaled.
                warnings = data["catalogue"].setdefault("doubts", {})
                warnings[name] = list(dict.fromkeys([*warnings.get(name, ()), *draft.warnings]))
    return data


def _fill_tariff(
    data: Data, name: str, given: Data, units: Units, folder: Path
) -> tuple[Data, Data]:
    """Fill a market from its record. Returns the keys and the series that this added."""
    market, key = data["technologies"][name], ("technologies", name, "tariff")
    tariff = _validate(TariffFile, market["tariff"], folder, key)
    kinds = [tech.get("kind") for tech in data["technologies"].values() if isinstance(tech, dict)]
    may_export = any(kind not in ("demand", "market") for kind in kinds)
    with blame(*key):
        keys, series = read_tariff(tariff, name, given, units, may_export)
    return _add_defaults(market, keys), _add_defaults(data.setdefault("series", {}), series)


def _undo_tariff(data: Data, market: Data) -> Data:
    """Undo an earlier filling from a tariff, since a variant may have changed `tariff` since.

    Values that the variant has changed stay. Returns the keys that never came from the tariff.
    """
    if _FROM_TARIFF not in market:
        return market
    keys, series = json.loads(market.pop(_FROM_TARIFF))
    given = deepcopy(market)
    _remove(given, keys, also_changed=True)
    _remove(market, keys, also_changed=False)
    for name, spec in series.items():
        if data.get("series", {}).get(name) == spec:
            del data["series"][name]
    return given


def _remove(block: Data, added: Data, also_changed: bool) -> None:
    for key, value in added.items():
        if isinstance(block.get(key), dict) and isinstance(value, dict):
            _remove(block[key], value, also_changed)
            if not block[key]:
                del block[key]
        elif key in block and (also_changed or block[key] == value):
            del block[key]


def _has_like(block: Any) -> bool:
    return isinstance(block, dict) and isinstance(block.get("like"), str)


def _needs_filling(tech: Any) -> bool:
    """Whether a technology takes keys from a tariff or the catalogue."""
    return isinstance(tech, dict) and (
        "tariff" in tech or _FROM_TARIFF in tech or any(map(_has_like, [tech, tech.get("power")]))
    )


def _validate(model: type[Block], data: Any, folder: Path, key: Key) -> Block:
    try:
        return model.model_validate(data, context={"folder": folder})
    except ValidationError as error:
        first = reword(error)[0]
        raise InputError(first.message, (*key, *first.key)) from None


def _add_defaults(block: Data, defaults: Data) -> Data:
    """Add the ``defaults`` that a block lacks, at any depth. Returns those that were added."""
    added = {}
    for key, value in defaults.items():
        if key not in block:
            block[key] = added[key] = value
        elif isinstance(block[key], dict) and isinstance(value, dict):
            added |= {key: within} if (within := _add_defaults(block[key], value)) else {}
    return added
