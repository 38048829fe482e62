"""Advice that has been tried: a message advises a key only if the file can be read with it."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from hubfront.errors import InputError, Remedy, UnsetKeyError, as_yaml

NOTABLE_SHARE = 0.03
"""The share of a series' values above which the user is told that they are absent or made up."""
_MOST_KEYS = 4  # the longest chain of remedies that is followed

Keys = Mapping[str, object]
Attempt = Callable[[Keys], float]
"""Reads a file with these further keys. Returns the share of its time without a value, or raises
an InputError."""


def tried(error: UnsetKeyError, attempt: Attempt) -> UnsetKeyError:
    """``error`` with only the remedies that work, alone or with the remedies of later faults."""
    working: list[Remedy] = []
    obstacles: list[str] = []
    for remedy in error.remedies:
        values, note, failures = [], "", {}
        for value in remedy.values:
            try:
                further, empty = _follow({remedy.key: value}, attempt, _keys(error))
            except InputError as later:
                if _is_another_fault(later, error):
                    text = later.fault if isinstance(later, UnsetKeyError) else str(later)
                    failures[as_yaml(value)] = text
                continue
            values.append(value)
            note = note or _note(further, empty)
            if not remedy.every:
                break
        # That a value does not work is no proof that the file means another.
        for failed, fault in list(failures.items())[:2] if remedy.every else ():
            note += f" If {failed} is meant instead: {fault}"
        obstacles += failures.values()
        working.append(replace(remedy, values=values, advice=remedy.advice + note))
    otherwise = f"Beyond that: {obstacles[0]}" if obstacles else error.otherwise
    return type(error)(error.fault, working, otherwise)


def percent(share: float) -> str:
    """A share as text for a message, such as "44 %" or "0.011 %"."""
    return f"{100 * share:.0f} %" if share >= 0.1 else f"{float(f'{100 * share:.2g}'):g} %"


def _follow(keys: Keys, attempt: Attempt, rivals: set[str]) -> tuple[list[Remedy], float]:
    """The further remedies that reading with ``keys`` needs, and the share then without a value.

    ``rivals`` are the keys for earlier faults. If one of them is still needed, ``keys`` failed.
    """
    try:
        return [], attempt(keys)
    except UnsetKeyError as error:
        for remedy in error.remedies if len(keys) < _MOST_KEYS else ():
            for value in remedy.values if remedy.key not in rivals else ():
                try:
                    more = {**keys, remedy.key: value}
                    further, empty = _follow(more, attempt, rivals | _keys(error))
                except InputError:
                    continue
                return [replace(remedy, values=[value]), *further], empty
        raise


def _keys(error: UnsetKeyError) -> set[str]:
    return {remedy.key for remedy in error.candidates}


def _is_another_fault(later: InputError, first: UnsetKeyError) -> bool:
    """Whether a remedy settled the ``first`` fault, so that the ``later`` one is what stops it."""
    return not isinstance(later, UnsetKeyError) or not _keys(later) & _keys(first)


def _note(further: list[Remedy], empty: float) -> str:
    """What to add to a remedy's advice: the other keys that it needs, and the gaps that stay."""
    keys = [f"{r.key}: {as_yaml(r.values[0])}" if r.is_likely else r.key for r in further]
    note = f" The file then also needs {' and '.join(keys)}." if keys else ""
    if empty > NOTABLE_SHARE:
        note += f" That leaves {percent(empty)} of the time without a value."
    return note
