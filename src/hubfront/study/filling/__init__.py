"""What a study leaves to a tariff file or the catalogue, filled into its data. Own keys win."""

from collections.abc import Collection
from copy import deepcopy
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from hubfront.errors import InputError, Key, blame
from hubfront.study.catalogue import Catalogue
from hubfront.study.filling.like import Draft, fill_like
from hubfront.study.filling.urdb import read_tariff
from hubfront.study.messages import reword
from hubfront.study.schema import Units
from hubfront.study.tariff_file import TariffFile

Data = dict[str, Any]
Block = TypeVar("Block", bound=BaseModel)


def filled(data: Data, folder: Path, only: Collection[str] | None = None) -> Data:
    """Of all technologies, or ``only`` those. What is malformed is left for the schema to name."""
    blocks = data.get("technologies")
    if not isinstance(blocks, dict) or not isinstance(data.get("series", {}), dict):
        return data
    names = [name for name in blocks if (only is None or name in only) and _refers(blocks[name])]
    if not names:
        return data
    data = deepcopy(data)
    units = _valid(Units, data.get("units", {}), folder, ("units",))
    for name in names:
        tech, key = data["technologies"][name], ("technologies", name)
        if tech.get("tariff") is not None and tech.get("kind") == "market":
            path = _valid(TariffFile, tech["tariff"], folder, (*key, "tariff")).file
            with blame(*key, "tariff"):
                keys, series = read_tariff(path, name, units)
            _beneath(tech, keys)
            _beneath(data.setdefault("series", {}), series)
        if _is_like(tech) or _is_like(tech.get("power")):
            catalogue = _valid(Catalogue, data.setdefault("catalogue", {}), folder, ("catalogue",))
            fill_like(draft := Draft(tech, key, data, catalogue, units))
            data["catalogue"].setdefault("cited", []).extend(draft.cited)
            if draft.doubts:  # A technology is filled a second time after it has been scaled.
                doubts = data["catalogue"].setdefault("doubts", {})
                doubts[name] = list(dict.fromkeys([*doubts.get(name, ()), *draft.doubts]))
    return data


def _is_like(block: Any) -> bool:
    return isinstance(block, dict) and isinstance(block.get("like"), str)


def _refers(tech: Any) -> bool:
    return isinstance(tech, dict) and (
        "tariff" in tech or any(map(_is_like, [tech, tech.get("power")]))
    )


def _valid(model: type[Block], data: Any, folder: Path, key: Key) -> Block:
    try:
        return model.model_validate(data, context={"folder": folder})
    except ValidationError as error:
        first = reword(error)[0]
        raise InputError(first.message, (*key, *first.key)) from None


def _beneath(own: Data, other: Data) -> None:
    for key, value in other.items():
        if isinstance(own.setdefault(key, value), dict) and isinstance(value, dict):
            _beneath(own[key], value)
