"""Changing a study's data by dotted keys: setting, scaling and removing."""

from collections.abc import Callable, Collection, Iterator, Mapping
from copy import deepcopy
from typing import Any, NamedTuple

from hubfront.errors import InputError, Key, suggest
from hubfront.study.schema.names import matching
from hubfront.study.schema.pathway import is_path

Data = dict[str, Any]
Place = tuple[Any, Any, tuple[str, ...]]  # a block or list, a key in it, and the key's full path
# Sections whose entries must exist before a change reaches into them. Other blocks are created.
_NAMED = ("technologies", "series", "weather", "samples", "scenarios")
# Sections that define the variants, so no variant has or changes them.
WHOLE_STUDY = ("scenarios", "sensitivity", "stress")
# Keys that only say how the file builds on another.
_OF_THE_FILE = ("extends", "changes")


class Resolvers(NamedTuple):
    """Functions that spell out the values which a study leaves implicit, for changes to act on."""

    resolved: Callable[[Data], Data]
    """Returns the data with all defaults written out."""
    filled: Callable[[Data, Collection[str]], Data]
    """Returns the data with what the named technologies take from a tariff or the catalogue."""


def with_changes(
    base: Data, changes: Mapping[str, Any], where: Key, resolvers: Resolvers, whole: bool = False
) -> Data:
    """A copy of ``base`` with the changes applied. ``where`` is their key, for error messages.

    If ``whole``, the result is a full study that keeps its variants. Otherwise it is a variant.
    """
    barred = _OF_THE_FILE if whole else (*_OF_THE_FILE, *WHOLE_STUDY)
    data = deepcopy({key: value for key, value in base.items() if key not in barred})
    for path, value in changes.items():
        try:
            if (parts := _parts(path))[0] in barred:
                raise InputError("is about the study as a whole, and cannot be changed here.")
            into = {"buy", "bill"} & {*parts[2:-1]}  # such as one tier of a tariff
            if (is_scaling(value) or into) and parts[0] in ("technologies", "**"):
                pattern = parts[1] if parts[0] == "technologies" and parts[1:] else "*"
                data = resolvers.filled(data, matching(data.get("technologies") or (), pattern))
            _change(data, parts, value, resolvers.resolved)
        except InputError as error:
            if error.is_located:
                raise
            raise InputError(error.message, error.key or (*where, path)) from None
    return data


def reaches(path: str, key: Key) -> bool:
    """Whether the change at ``path`` sets ``key``, something in it, or a block that holds it."""
    return all(matching([name], part) for name, part in zip(key, _parts(path), strict=False))


def _parts(path: str) -> list[str]:
    """Split a dotted path. The part below a scenario's name stays whole: those keys have dots."""
    return path.split(".", 2 if path.startswith("scenarios.") else -1)


def is_scaling(value: Any) -> bool:
    """Whether a change has the form `{scale: factor}`, and so multiplies the old value."""
    return isinstance(value, dict) and list(value) == ["scale"] and not is_path(value["scale"])


def _change(data: Data, parts: list[str], value: Any, resolved: Callable[[Data], Data]) -> None:
    """Set, scale or remove (for None) every value that the path matches, in place."""
    wild = any("*" in part for part in parts)
    if wild:
        creates = value is not None and not is_scaling(value) and "**" not in parts
        places = list(_matches(data, parts, (), creates))
    else:
        places = [_place(data, parts)]
    if not places:
        raise InputError("matches nothing in the study. Check its spelling.")
    for block, key, location in reversed(places):  # so that list items keep their numbers
        exists = isinstance(block, list) or key in block
        if is_scaling(value):
            if type(factor := value["scale"]) not in (int, float):
                raise InputError(f"scales by {factor}, which is not a number.")
            old = block[key] if exists else _default(resolved(data), location)
            block[key] = _scaled(data, old, factor, location)
        elif value is not None:
            block[key] = deepcopy(value)
        elif exists:
            del block[key]
            if location[:-1] == ("technologies",):
                _forget(data, key)
        elif len(location) == 2:
            raise InputError(f'removes "{key}", which is not there. {suggest(key, block)}')
        else:
            block[key] = None  # so that a key with no meaning is still refused


def _place(data: Data, parts: list[str]) -> Place:
    """The place that a path without wildcards names. Missing blocks above it are created."""
    block: Any = data
    for depth, part in enumerate(parts):
        if isinstance(block, list):
            if not part.isdecimal() or int(part) >= len(block):
                raise InputError(
                    f'names "{part}" in a list, whose items are 0 to {len(block) - 1}.'
                )
        elif not isinstance(block, dict):
            raise InputError(
                f'reaches into "{parts[depth - 1]}", which is not a block. Set it whole.'
            )
        key: Any = int(part) if isinstance(block, list) else part
        if depth == len(parts) - 1:
            break
        if depth == 1 and parts[0] in _NAMED and key not in block:
            raise InputError(f'names "{part}", which is not defined. {suggest(part, block)}')
        block = block[key] if isinstance(block, list) else block.setdefault(key, {})
    return block, key, tuple(parts)


def _matches(
    block: Any, parts: list[str], location: tuple[str, ...], creates: bool
) -> Iterator[Place]:
    """The places that a path matches, where `*` is any key and `**` any number of keys.

    With ``creates``, the last key need not exist yet.
    """
    if not isinstance(block, dict | list):
        return
    first, *rest = parts
    keys: list[Any] = list(block) if isinstance(block, dict) else list(range(len(block)))
    if first == "**" and rest:
        yield from _matches(block, rest, location, creates)
        for key in keys:
            yield from _matches(block[key], parts, (*location, str(key)), creates)
        return
    if creates and not rest and "*" not in first and isinstance(block, dict):
        keys = [first]
    for key in matching(keys, first):
        if rest:
            yield from _matches(block[key], rest, (*location, str(key)), creates)
        else:
            yield block, key, (*location, str(key))


def _default(resolved: Any, location: tuple[str, ...]) -> Any:
    """The default value at a path, for scaling a key that the study does not state."""
    for part in location:
        if not isinstance(resolved, dict) or part not in resolved:
            known = resolved if isinstance(resolved, dict) else ()
            raise InputError(f'names "{part}", which is not there. {suggest(part, known)}')
        resolved = resolved[part]
    if not resolved or isinstance(resolved, dict):
        raise InputError("is not set in the study, so there is nothing to scale.")
    return resolved


def _scaled(data: Data, value: Any, factor: float, location: tuple[str, ...]) -> Any:
    """A number, a series, or every value in a block or list, times ``factor``."""
    if len(location) == 2 and location[0] == "series":
        return value | {
            key: _scaled(data, value.get(key, default), factor, ())
            for key, default in (("scale", 1), ("offset", 0))
        }
    if type(value) in (int, float):
        product = float(f"{value * factor:.15g}")
        return int(product) if type(value) is int and product.is_integer() else product
    if isinstance(value, str) and value in data.get("series", {}):
        return _scaled_series(data, value, factor)
    if isinstance(value, dict):
        return {key: _scaled(data, item, factor, ()) for key, item in value.items()}
    if isinstance(value, list):
        return [_scaled(data, item, factor, ()) for item in value]
    raise InputError(f'would scale "{value}", which is neither a number nor a series.')


def _scaled_series(data: Data, name: str, factor: float) -> str:
    """Add a scaled copy of a series and return its name. Other uses keep the original."""

    def copy_of(original: str) -> str:
        copy = f"{original} x{factor:.12g}".replace(".", "_")
        data["series"][copy] = _scaled(data, data["series"][original], factor, ("series", original))
        return copy

    for sample in data.get("samples", {}).values():
        if name in sample.get("series", {}):
            sample["series"][copy_of(name)] = copy_of(sample["series"][name])
    for names in data.get("time", {}).get("extremes", {}).values():
        names[:] = [copy_of(name) if other == name else other for other in names]
    return copy_of(name)


def _forget(data: Data, name: str) -> None:
    """Take a removed technology out of every list and table that names it."""
    lists = (
        *("limits.*.sizes", "limits.*.flows", "indicators.*.flows", "figures.colours"),
        *("references.*", "alternatives.sizes", "technologies.*.sell.price_for"),
        *("time.repeated", "technologies.*.sell.net_metering.sizes"),
        *(f"outages.*.{key}" for key in ("of", "critical", "stocks", "start_levels")),
        *("reserves.*.covers", "reserves.*.by"),
    )
    for pattern in lists:
        for block, key, location in list(_matches(data, pattern.split("."), (), False)):
            entries = (
                [block[key]] if key in ("of", "by") and isinstance(block[key], str) else block[key]
            )
            if not entries or not isinstance(entries, dict | list):
                continue
            kept = [other for other in entries if str(other).partition(".")[0] != name]
            block[key] = {k: entries[k] for k in kept} if isinstance(entries, dict) else kept
            if location[0] == "limits" and not kept and not block.get("min"):
                del data["limits"][location[1]]
            if key in ("of", "critical", "covers") and location[0] != "references" and not kept:
                del data[location[0]][location[1]]
