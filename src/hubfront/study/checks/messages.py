"""Pydantic's validation errors, reworded to name the key, the value and the remedy."""

import re

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from hubfront.errors import InputError, Key, suggest
from hubfront.study.schema.fields import shown
from hubfront.study.schema.pathway import is_path

_MUST_BE = {
    "float_type": "a number, with a decimal point and no unit",
    "int_type": "a whole number",
    "bool_type": "true or false",
    "bool_parsing": "true or false",
    "string_type": "text",
    "dict_type": "a block of keys and values",
    "model_type": "a block of keys and values",
    "model_attributes_type": "a block of keys and values",
    "list_type": "a list, such as [a, b]",
    "tuple_type": "a list, such as [1, 2]",
    "finite_number": "a finite number. For no limit, leave the key out",
    "greater_than": "above {gt:g}",
    "greater_than_equal": "at least {ge:g}",
    "less_than": "below {lt:g}",
    "less_than_equal": "at most {le:g}",
    "too_short": "of length {min_length} or more",
    "too_long": "of length {max_length} or less",
    "string_pattern_mismatch": "of the form {pattern}",
}
_NO_PATH = "follows a path over the years. That needs a `pathway`, and a number that can change."


def reword(error: ValidationError) -> list[InputError]:
    return [_reword(detail, _key(detail["loc"])) for detail in error.errors()]


def _key(location: Key) -> Key:
    """Pydantic's location, less the `kind` that it inserts after a technology or series."""
    if location and location[0] in ("technologies", "series"):
        location = location[:2] + location[3:]
    if location[:2] in [
        (section, "point") for section in ("alternatives", "sensitivity", "stress")
    ]:
        location = location[:2]
    # Drop pydantic's labels for the branches of a union too.
    return tuple(
        p
        for p in location
        if not re.fullmatch(r"\[key]|constrained-\w+|(dict|list|literal)\[.*]", str(p))
    )


def _reword(detail: ErrorDetails, key: Key) -> InputError:
    context, value = detail.get("ctx", {}), detail["input"]
    match detail["type"]:
        case "value_error" if isinstance(context["error"], InputError) and not is_path(value):
            return InputError(context["error"].message, key + context["error"].key)
        case _ if is_path(value):
            return InputError(_NO_PATH, key)
        case "missing":
            return InputError("is missing. Add it.", key)
        case "union_tag_not_found":
            return InputError("is missing. Add it, such as kind: source.", (*key, "kind"))
        case "union_tag_invalid":
            remedy = suggest(context["tag"], _choices(context["expected_tags"]))
            return InputError(
                f'is "{context["tag"]}", which is not known. {remedy}', (*key, "kind")
            )
        case "literal_error":
            remedy = suggest(value, _choices(context["expected"]))
            return InputError(f"is {shown(value)}, which is not known. {remedy}", key)
        case kind if kind in _MUST_BE:
            return InputError(
                f"is {shown(value)}, but must be {_MUST_BE[kind].format(**context)}.", key
            )
    return InputError(f"is {shown(value)}. {detail['msg']}.", key)


def _choices(listing: str) -> list[str]:
    return [choice.strip("'") for choice in re.split(r", | or ", listing)]
