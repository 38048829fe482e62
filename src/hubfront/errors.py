"""The exceptions that users see as a plain message, and help in wording them."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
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


class UnsetKeyError(InputError):
    """A file can be read in two ways, and a study key must say which.

    ``likely`` maps each such key to its most likely value.
    """

    def __init__(self, message: str, likely: Mapping[str, object] | None = None) -> None:
        super().__init__(message)
        self.likely = dict(likely or {})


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


def suggest(wrong: object, choices: Iterable[object], otherwise: str | None = None) -> str:
    """A sentence that corrects a wrong name: the closest choice, ``otherwise``, or all choices."""
    names = {str(choice).casefold(): str(choice) for choice in choices}
    if close := get_close_matches(str(wrong).casefold(), names, n=1):
        return f'Did you mean "{names[close[0]]}"?'
    if otherwise is not None:
        return otherwise
    return f"Choose from: {', '.join(names.values())}." if names else "None is defined."


@contextmanager
def likely(**keys: object) -> Iterator[None]:
    """Turn an InputError into an UnsetKeyError that proposes these values of the study's keys."""
    try:
        yield
    except InputError as error:
        raise UnsetKeyError(error.message, keys) from None


@contextmanager
def blame(*key: str | int) -> Iterator[None]:
    """Attach a study key to errors from code that does not know the study."""
    try:
        yield
    except InputError as error:
        if error.key:
            raise
        raise InputError(f"cannot be used: {error.message}", key) from None
