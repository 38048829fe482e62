"""The unit that a table states for a column, and whatever else in the table looks like one."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hubfront.series.reading import Finding, UnitFacts
from hubfront.series.statements import passages
from hubfront.series.statements.notes import descriptions, fact, note_lines
from hubfront.series.statements.passages import column_place, heading_place, line_place
from hubfront.series.tables.table import Table
from hubfront.series.words import cldr
from hubfront.series.words.spellings import respelled
from hubfront.series.words.unit_words import (
    MONEY_SIGN,
    UNIT,
    VOLUME,
    UnitWord,
    unclear_addition,
    unit_in,
)

CELL_UNIT = rf"(?i)\d\s?({UNIT}|W)$"
_UNITS_HEADING = r"units?(?: of measure(?:ment)?)?|uom|(?:maß|mass)?einheit|unité|eenheid"
_UNITS_LABEL = (
    r"(?:(?:data|value|measure(?:ment)?|energy|usage|reading)[ _]?)?units?"
    r"(?:[ _]?(?:of[ _]?measure(?:ment)?|type|name|code))?|uom|(?:maß|mass|mess|mengen)?einheit"
    r"|unit[eéaà](?: d[ei] m[ei]sur[ea])?|unidade?(?: de medida)?|(?:meet)?eenheid"
    r"|(?:måle?|mått)?enhe[dt]|(?:mitta)?yksikkö|jednost?ka(?: miary)?|(?:mérték)?egység|birim|ühik"
    r"|единиц[аы](?: измерения)?|ед\.? ?изм\.?|одиниц[яі](?: виміру)?|μονάδα|単位|单位|單位|단위"
)
_CURRENCY_LABEL = r"currency|währung|devise|monnaie|valuta|moneda|moeda|waluta|валюта|通貨"
_STATUS = r"stat|qual|flag|kenn|code"
_GAS = r"ga[sz](?![a-z])|gasverbr|газ|ガス|燃气|가스"
# What may be an unknown unit. "Unit" also labels flats and generators, such as 4B or G1.
_NAME = r"(?![A-Z]\W?\d+$|(?i:n/?a|none|null)$)[^\W\d].{0,19}"
_MOST_NEIGHBOURS = 30  # the number of columns whose headings are searched for stray units


class _Said(NamedTuple):
    """A unit, and where the table has it."""

    word: UnitWord
    place: str


def stated_unit(table: Table, column: int) -> tuple[str | None, UnitFacts]:
    """A column's unit, from the nearest place that states one, and how it was found.

    Units that disagree with it are doubts. So is any unit in the table, if none is the column's.
    """
    texts = passages.text_columns(table)
    texts.pop(column, None)
    near = [*_of_the_column(table, column, texts)]
    said = [*near, *_of_the_table(table, column, texts)]
    if any(one.word.is_understood for one in near):
        said = [one for one in said if one in near or one.word.is_understood]
    elif near:  # beside an unknown unit of the column itself, the table's is likely another's
        said = near
    understood = [one for one in said if one.word.is_understood]
    taken = min(understood, key=lambda one: not one.word.is_explicit, default=None)
    if taken and taken not in near and not taken.word.is_explicit and _differ(understood):
        taken = None
    doubts = [
        Finding(one.word.text, one.place) for one in said if not taken or _differ([one, taken])
    ]
    for label in table.labels(column):
        if addition := unclear_addition(label):
            doubts.append(Finding(addition, heading_place(table, label)))
    if taken is None:
        doubts += _stray_units(table, column, texts)
        return None, UnitFacts("", doubts=tuple(dict.fromkeys(doubts)))
    found = UnitFacts(taken.place, taken.word.is_explicit, taken not in near, tuple(doubts))
    return taken.word.text, found


def _differ(said: list[_Said]) -> bool:
    return len({respelled(one.word.text).casefold() for one in said}) > 1


def _inferred(word: UnitWord) -> UnitWord:
    return word._replace(is_explicit=False)


def _of_the_column(table: Table, column: int, texts: dict[int, list[str]]) -> Iterator[_Said]:
    """The units that are given for this very column: in its cells, headings, neighbour, legend."""
    top = table.cells[column].head(50)
    if suffix := top.str.extract(CELL_UNIT)[0].dropna().tolist():
        yield _Said(UnitWord(suffix[0], True), f"the cells of {column_place(table, column)}")
    labels = table.labels(column)
    headed = [_Said(word, heading_place(table, n)) for n in labels[::-1] if (word := unit_in(n))]
    yield from (_with_gas(table, one) for one in headed)
    if not top.str.contains("[€$£]").any():
        has_unit = bool(suffix) or any(one.word.is_understood for one in headed)
        yield from (_with_gas(table, one) for one in _beside(table, column, texts, has_unit))
    if name := re.escape(table.headings[column]):
        yield from _in_legend(table, name)


def _beside(
    table: Table, column: int, texts: dict[int, list[str]], has_unit: bool
) -> Iterator[_Said]:
    """The unit in the nearest column of units, which has such a heading or nothing but units.

    If the column ``has_unit`` already, only its next neighbour counts: others serve other columns.
    """
    headings = table.headings
    named = [n for n, name in enumerate(headings) if re.fullmatch(_UNITS_LABEL, name, re.I)]
    bare = [n for n, cells in texts.items() if all(map(_is_only_a_unit, cells))]
    places = [n for n in named or bare if n != column and (n == column + 1 or not has_unit)]
    if not places:
        return
    place = min(places, key=lambda n: (n != column + 1, abs(n - column)))
    cells, where = table.cells[place], column_place(table, place)
    distinct = [text for text in cells.unique()[:100] if text]
    words = {text: word for text in distinct if (word := unit_in(text))}
    known = {text: word for text, word in words.items() if word.is_understood}
    is_explicit = bool(re.fullmatch(_UNITS_HEADING, headings[place], re.IGNORECASE))
    first = next(iter(known.values()), None)
    others = [
        text for text, word in known.items() if first and word.text.lower() != first.text.lower()
    ]
    if first and others and not has_unit:
        remedy = f"Choose one with where: {{{headings[place] or place + 1}: {next(iter(known))}}}"
        why = f"is another unit than the {first.text} above it. {remedy}"
        table.refuse(np.asarray(cells.isin(others)), why, place)
    for word in known.values():
        yield _Said(word if is_explicit else _inferred(word), where)
    for text in (text for text in distinct[:3] if text not in known):
        if text in words or re.fullmatch(_NAME, text):
            yield _Said(words.get(text) or UnitWord(text, is_understood=False), where)


def _is_only_a_unit(text: str) -> bool:
    # A letter alone may be a flag, such as W for a true value.
    word = unit_in(text) if len(text) > 1 else None
    return word is not None and len(word.text) >= len(respelled(text).strip("()[] "))


def _with_gas(table: Table, said: _Said) -> _Said:
    """``said``, as understood if it is a volume in a file about gas, where it stands for energy.

    Other volumes stay doubts, since a study may well count water in m³.
    """
    if not VOLUME.fullmatch(said.word.text):
        return said
    words = " ".join([said.place, *descriptions(table), *note_lines(table)])
    is_gas = re.search(_GAS, words, re.IGNORECASE)
    return _Said(UnitWord(said.word.text, True), said.place) if is_gas else said


def _in_legend(table: Table, name: str) -> Iterator[_Said]:
    """The units in notes that explain the column whose heading is the pattern ``name``."""
    if word := unit_in(fact(table, f"{name} units?") or ""):
        yield _Said(word, "the table above the data")
    for line in note_lines(table):
        usual = re.search(rf"^{name}[:\s].*(\(.*\))|(?<!\w){name} in (\S+)", line)
        if usual and (word := unit_in((usual[1] or usual[2]).rstrip(",;."))):
            yield _Said(word, line_place(line, word.text))
            continue
        # A line with a number after the name, such as "Energy: 12 kWh", gives a total.
        loose = re.match(rf"\W*(?:(?:col\w* )?\d+\W+)?{name}(?!\w)(?![\s:=]*[-+]?\d)(.*)", line)
        if loose and (word := unit_in(loose[1])) and not re.search(r"[)\]:]\W*\d", loose[1]):
            yield _Said(_inferred(word), line_place(line, word.text))


def _of_the_table(table: Table, column: int, texts: dict[int, list[str]]) -> Iterator[_Said]:
    """The units that are given for all columns: in a title, under a label, or in a description."""
    if any(map(unit_in, table.labels(column))):
        return
    others = "|".join(re.escape(name) for name in table.value_headings[:_MOST_NEIGHBOURS])
    legend = re.compile(rf"\W*(?:\d+\W+)?(?:{others or '(?!)'})\s*[:=]")
    titled = [
        _Said(word, line_place(line, word.text))
        for line in note_lines(table)
        if not legend.match(line) or len(table.value_headings) == 1
        for text in re.findall(r"(?:\bin|\bunit:?|\beinheit:?) (\S+)", line, re.IGNORECASE)
        if (word := unit_in(text.rstrip(",;."))) and word.is_understood
    ]
    described = [
        _Said(word, column_place(table, n))
        for n, (text, *more) in texts.items()
        for part in re.findall(r"[(\[][^\d()\[\]]*[)\]]", text)
        if not more and (word := unit_in(part)) and word.is_understood
    ]
    usual = titled or described
    yield from (_Said(_inferred(w), place) for w, place in usual) if _differ(usual) else usual
    for value, place in ((f.value, f.place) for f in passages.labelled(table, _UNITS_LABEL)):
        if word := unit_in(value) or unit_in(f"({value})"):
            yield _Said(_inferred(_with_gas(table, _Said(word, place)).word), place)
        elif re.fullmatch(_NAME, value):
            yield _Said(UnitWord(value, is_understood=False), place)


def _stray_units(table: Table, column: int, texts: dict[int, list[str]]) -> Iterator[Finding]:
    """Every unit or currency anywhere in the table's words, whichever column it may belong to."""
    for n, cells in texts.items():
        if cells == ["W"] and not re.search(_STATUS, table.headings[n], re.IGNORECASE):
            yield Finding("W", column_place(table, n))
        yield from (Finding(unit, column_place(table, n)) for unit in _known_units(cells))
    for row in table.notes:
        line = " ".join(filter(None, row))
        yield from (Finding(unit, line_place(line, unit)) for unit in _known_units(row))
    for n in sorted(table.cells, key=lambda n: abs(n - column))[:_MOST_NEIGHBOURS]:
        for label in table.labels(n):
            yield from (
                Finding(unit, heading_place(table, label)) for unit in _known_units([label])
            )
    yield from _currencies(table, column, texts)


def _known_units(texts: list[str]) -> Iterator[str]:
    # KW 12 is a German calendar week.
    words = (unit_in(text) for text in texts if len(text) > 1 and not re.search(r"\bKW ?\d", text))
    return (word.text for word in words if word and word.is_understood)


def _currencies(table: Table, column: int, texts: dict[int, list[str]]) -> Iterator[Finding]:
    """The currencies that are named for the column without a unit of energy."""
    named = [Finding(label, heading_place(table, label)) for label in table.labels(column)]
    named += passages.labelled(table, _CURRENCY_LABEL)
    for n, cells in texts.items():
        if re.fullmatch(_CURRENCY_LABEL, table.headings[n], re.IGNORECASE):
            named.append(Finding(cells[0], column_place(table, n)))
    for one in named:
        spaced = respelled(one.value)
        signs = re.findall(MONEY_SIGN, spaced)
        codes = re.findall(r"(?<![^\W_])[A-Z]{3}(?![^\W_])", spaced)
        for money in [*signs, *filter(cldr.is_currency_code, codes)][:1]:
            yield Finding(money, one.place)
