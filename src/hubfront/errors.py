"""The exceptions that users see as a plain message, and help in wording them."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches

# A place in the study, such as ("technologies", "pv", "size").
Key = tuple[str | int, ...]
# Environment variable, set when a crashed job is retried: solvers then avoid crash-prone features.
AFTER_CRASH = "HUBFRONT_AFTER_CRASH"
# The exit status of a run that has written all results, but in which a design fails its audit.
AUDIT_EXIT_STATUS = 3


class InputError(ValueError):
    """An error that the user can correct: shown as a message, with exit status 2.

    With a ``key`` into the study, the message continues a sentence that starts with that key.
    """

    def __init__(self, message: str, key: Key = ()) -> None:
        self.message = message
        self.key = key
        self.is_located = False
        super().__init__(f"{dotted(key)} {message}" if key else message)

    @classmethod
    def located(cls, text: str, key: Key) -> "InputError":
        """An error whose ``text`` already names its file, line and key, and so gets no prefix."""
        error = cls(text)
        error.key, error.is_located = key, True
        return error


@dataclass(frozen=True)
class Remedy:
    """A key of a series or of a weather entry that may settle a fault in reading its file."""

    key: str
    values: Sequence[object]
    """The values to try, as a study would give them, the best first."""
    advice: str
    """A sentence for the user, in which `{}` stands for the value."""
    every: bool = False
    """Whether to advise every value that works, since only the user can choose. Else the first."""
    is_likely: bool = False
    """Whether the first value is probably right, so that `hubfront init` may write it."""

    def __str__(self) -> str:
        values = self.values if self.every else self.values[:1]
        return self.advice.replace("{}", " or ".join(map(as_yaml, values)), 1)


class UnsetKeyError(InputError):
    """A fault in reading a file, with the keys that may settle it.

    `series.advice.tried` reads the file with each remedy, and keeps those that work. The sentence
    ``otherwise`` stands in for the advice if there is no remedy.
    """

    def __init__(self, fault: str, remedies: Iterable[Remedy] = (), otherwise: str = "") -> None:
        self.fault, self.otherwise = fault, otherwise
        self.candidates = list(remedies)
        self.remedies = [remedy for remedy in self.candidates if remedy.values]
        advice = " ".join(map(str, self.remedies)) or otherwise
        super().__init__(f"{fault} {advice}".rstrip())

    @property
    def likely(self) -> dict[str, object]:
        """The key and value of the first remedy that is probably right; empty if none is."""
        return next(({one.key: one.values[0]} for one in self.remedies if one.is_likely), {})


class NoOptimumError(InputError):
    """A problem is infeasible, or else unbounded in the objective that ``unbounded`` names."""

    def __init__(self, message: str, unbounded: str | None = None) -> None:
        super().__init__(message)
        self.unbounded = unbounded


class NoSolutionError(RuntimeError):
    """The solver stopped with neither a solution nor a proof that there is none."""


class OutsideSliceError(RuntimeError):
    """A job has read a study key that its rule does not declare, which is a bug in hubfront."""


def dotted(key: Key) -> str:
    """A key as users write it, such as `extensions[0].file`."""
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in key)[1:]


def as_yaml(value: object) -> str:
    """A value as users write it on one line of a study."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{as_yaml(k)}: {as_yaml(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(as_yaml, value))}]"
    if isinstance(value, float):
        return f"{value:.10g}"
    plain = r"(?!(?i:true|false|null)$)(?:[1-9]\d*|[^\W\d][\w ()/+-]*)"
    if isinstance(value, str) and re.fullmatch(plain, value):
        return value
    return json.dumps(value, ensure_ascii=False)


def suggest(wrong: object, choices: Iterable[object], otherwise: str | None = None) -> str:
    """A sentence that corrects a wrong name: the closest choice, ``otherwise``, or all choices."""
    names = {str(choice).casefold(): str(choice) for choice in choices}
    if close := get_close_matches(str(wrong).casefold(), names, n=1):
        return f'Did you mean "{names[close[0]]}"?'
    if otherwise is not None:
        return otherwise
    return f"Choose from: {', '.join(names.values())}." if names else "None is defined."


@contextmanager
def advising(*remedies: Remedy, otherwise: str = "") -> Iterator[None]:
    """Turn an InputError, which names only the fault, into an UnsetKeyError with these remedies."""
    try:
        yield
    except InputError as error:
        raise UnsetKeyError(error.message, remedies, otherwise) from None


@contextmanager
def blame(*key: str | int) -> Iterator[None]:
    """Attach a study key to errors from code that does not know the study."""
    try:
        yield
    except InputError as error:
        if error.key:
            raise
        raise InputError(f"cannot be used: {error.message}", key) from None
