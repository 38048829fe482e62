"""The tables in a JSON document, whatever its nesting.

A table is a list of records, a list of rows, a map from stamps to values, or parallel arrays.
A record that holds a table of its own lends its fields to each row of that table. Whatever
stands outside a table becomes its notes.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hubfront.errors import InputError
from hubfront.sheets.cells import Sheet, check_size
from hubfront.sheets.json_labels import labelled_sheet
from hubfront.sheets.json_times import Key, Row, is_dated, is_stamp, with_times

_Tables = dict[Key, list[Row]]
_HEADING_LISTS = ("columns", "fields", "headers", "header", "column_names")
_FILLER = re.compile(r"(?:\s+|(?<=[]}]),|(?://|#|```).*)*+")
_OPENING = re.compile(r'(?:\[\s*)*(?:\{\s*["}]|\[\s*(?:"[^"\n]*"|[-\d.]+|null)\s*,|\[\s*\])')


def is_json(text: str) -> bool:
    """Whether text starts as JSON does, and not as a title or heading in brackets."""
    return bool(_OPENING.match(text, _next_document(text, 0)))


def _next_document(text: str, place: int) -> int:
    """The first place from ``place`` on that is neither space nor a comment."""
    return filler.end() if (filler := _FILLER.match(text, place)) else place


def json_sheets(path: Path, text: str) -> dict[str, Sheet]:
    """A sheet for each table, named by the keys that lead to it, such as "energy/values"."""
    try:
        document = _parse(path, text)
        facts, tables = _split(path, document)
    except RecursionError:
        raise InputError(f"{path} is JSON that is nested too deeply. Export it as CSV.") from None
    if not tables:
        said = "; ".join(
            f"{'.'.join(key) or 'a list'}: {_brief(value)}"
            for key, value in list(facts.items())[:5]
        )
        raise InputError(
            f"{path} is JSON with no list of values with their times{said and f' ({said[:200]})'}. "
            "Each value needs a time stamp. Export the data with stamps, as JSON or CSV."
        )
    named = {"/".join(key): labelled_sheet(path, key, rows, facts) for key, rows in tables.items()}
    return named if len(named) > 1 else {"": named.popitem()[1]}


def _brief(value: Any) -> str:
    return f"{len(value)} values" if isinstance(value, list) else str(value)


def _parse(path: Path, text: str) -> Any:
    """The document. Several in a row, as in JSON lines, become a list."""
    decoder, documents, place = json.JSONDecoder(object_pairs_hook=_object), [], 0
    try:
        while (place := _next_document(text, place)) < len(text):
            document, place = decoder.raw_decode(text, place)
            documents.append(document)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}:{error.lineno} is not whole JSON: {error.msg}. Correct it, or get it again."
        ) from None
    except ValueError as error:
        raise InputError(f"{path} is JSON that cannot be read: {error}.") from None
    return documents if len(documents) > 1 else documents[0]


def _object(pairs: list[tuple[str, Any]]) -> Any:
    """A JSON object. A map from stamps becomes a list, since a local stamp may stand twice."""
    if len(pairs) > 1 and is_stamp(pairs[0][0]) and is_stamp(pairs[-1][0]):
        return _StampMap(pairs)
    return dict(pairs)


class _StampMap(list):
    """The pairs of an object whose keys are stamps."""


def _split(path: Path, node: Any) -> tuple[Row, _Tables]:
    """The single values within a node, and its tables, each by the keys that lead to it."""
    if isinstance(node, _StampMap):
        return _records(path, [_stamped(stamp, value) for stamp, value in node])
    if isinstance(node, list):
        if any(isinstance(item, dict | _StampMap) for item in node):
            return _records(path, [item for item in node if isinstance(item, dict | _StampMap)])
        if node and all(isinstance(item, list) for item in node):
            if any(isinstance(cell, dict | list) for item in node for cell in item[:1]):
                return _split(path, [cell for item in node for cell in item])
            return _records(path, [dict(zip(_names(row), row, strict=True)) for row in node])
    if not isinstance(node, dict):
        return {(): node}, {}
    facts: Row = {}
    tables: _Tables = {}
    if not any(isinstance(child, (dict, list)) for child in node.values()):  # most records
        return {(name,): child for name, child in node.items()}, tables
    for name, child in _with_headings(node).items():
        if isinstance(child, dict | list):
            inner_facts, inner_tables = _split(path, child)
            facts |= {(name, *key): value for key, value in inner_facts.items()}
            tables |= {(name, *key): rows for key, rows in inner_tables.items()}
        else:
            facts[name,] = child
    if tables:
        _join_maps(node, tables)
    if any(isinstance(value, list) for value in facts.values()):
        _zip_arrays(facts, tables)
    return facts, tables


def _stamped(stamp: str, value: Any) -> dict[str, Any]:
    if isinstance(value, dict):
        return {"key" if "time" in value else "time": stamp} | value
    return {"time": stamp, "value": value}


def _names(row: list) -> list[str]:
    """Headings for a row that has none."""
    if len(row) == 2:
        return ["value", "time"] if is_stamp(row[1]) and not is_stamp(row[0]) else ["time", "value"]
    return ["time", *(f"column {n + 1}" for n in range(1, len(row)))][: len(row)]


def _with_headings(node: dict[str, Any]) -> dict[str, Any]:
    """An object, with rows turned into records if it lists their headings.

    Maps from row numbers, as pandas writes them, become arrays.
    """
    node = {
        name: list(child.values()) if isinstance(child, dict) and _counts_rows(child) else child
        for name, child in node.items()
    }
    for listed in (name for name in _HEADING_LISTS if isinstance(node.get(name), list)):
        headings = [
            str(h.get("name", h.get("id")) if isinstance(h, dict) else h) for h in node[listed]
        ]
        for name, rows in node.items():
            if _are_rows(rows, len(headings)):
                records = [dict(zip(headings, row, strict=True)) for row in rows]
                if isinstance(index := node.get("index"), list) and len(index) == len(rows):
                    records = [{"index": at} | row for at, row in zip(index, records, strict=True)]
                rest = {n: child for n, child in node.items() if n not in (listed, "index")}
                return rest | {name: records}
    return node


def _counts_rows(node: dict[str, Any]) -> bool:
    return len(node) > 2 and all(key == str(n) for n, key in enumerate(node))


def _are_rows(node: Any, width: int) -> bool:
    return type(node) is list and {len(row) if type(row) is list else -1 for row in node} == {width}


def _records(path: Path, records: list[Any]) -> tuple[Row, _Tables]:
    """The tables of a list of records. A lone record that only wraps tables gives notes too."""
    tables: _Tables = {}
    for record in records:
        fields, inner = _split(path, record)
        inner = {key: with_times(fields, rows) for key, rows in inner.items()}
        if len(records) == 1 and any(is_dated(rows[0]) for rows in inner.values()):
            return fields, inner
        dated = bool(inner) and is_dated(fields)
        if dated or not inner:
            tables.setdefault((), []).append(fields)
        for key, rows in inner.items():
            if dated and not is_dated(rows[0]) and not any(map(_is_name, rows[0].values())):
                continue  # bare figures are parts of the record's time, and not its channels
            lent = _lent(fields, rows[0], dated)
            table = tables.setdefault(key, [])
            count = len(table) + len(rows)
            check_size(path, count, count * (len(rows[0]) + len(lent)))
            table.extend(row | lent for row in rows)
    return {}, tables


def _lent(fields: Row, row: Row, dated: bool) -> Row:
    """The fields of a record for the rows within it, under keys that the rows do not have.

    A ``dated`` record keeps its numbers, which may be totals, and its dates if the rows have some.
    """
    has_dates = is_dated(row)
    return {
        ("parent", *key) if key in row else key: value
        for key, value in fields.items()
        if not isinstance(value, list)
        and (not has_dates if is_dated({key: value}) else isinstance(value, str) or not dated)
    }


def _is_name(value: Any) -> bool:
    return isinstance(value, str) and value[:2].isalpha()


def _join_maps(node: dict[str, Any], tables: _Tables) -> None:
    """Join an object's maps from the same stamps to values, each as a column under its name."""
    maps = {n: child for n, child in node.items() if isinstance(child, _StampMap)}
    maps = {n: pairs for n, pairs in maps.items() if not isinstance(pairs[0][1], dict | list)}
    shared: dict[tuple[str, ...], list[Row]] = {}
    for name, pairs in maps.items():
        if (stamps := tuple(stamp for stamp, _ in pairs)) not in shared:
            shared[stamps] = tables[name,] = [{("time",): stamp} for stamp in stamps]
        else:
            tables.pop((name,), None)
        for row, (_, value) in zip(shared[stamps], pairs, strict=True):
            row[name,] = value


def _zip_arrays(facts: Row, tables: _Tables) -> None:
    """Move parallel arrays from ``facts`` into a table, if one of them holds stamps.

    The arrays may lie in objects further down, or in records that name them.
    """
    arrays = {key: value for key, value in facts.items() if isinstance(value, list) and value}
    for length in sorted({len(a) for a in arrays.values() if len(a) > 1 and is_stamp(a[0])}):
        columns = {key: array for key, array in arrays.items() if len(array) == length}
        named = dict(_named_arrays(tables, length))
        if len(columns) + len(named) > 1:
            for key in columns:
                del facts[key]
            columns |= named
            place = () if () not in tables else next(iter(columns))
            tables[place] = [
                dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)
            ]


def _named_arrays(tables: _Tables, length: int) -> Iterator[tuple[Key, list]]:
    """Take out the tables whose records are a name and an array, and yield those as columns."""
    for place, rows in list(tables.items()):
        found = {}
        for row in rows:
            arrays = [
                value for value in row.values() if type(value) is list and len(value) == length
            ]
            names = [value for value in row.values() if isinstance(value, str)]
            if len(arrays) == 1 and names:
                found[(" ".join(names),)] = arrays[0]
        if len(found) == len(rows):
            del tables[place]
            yield from found.items()
