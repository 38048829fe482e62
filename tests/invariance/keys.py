"""The keys of a site's blocks, as the schema has them, and whether setting one has any effect."""

import typing
from collections import deque
from dataclasses import replace

import numpy as np
from pydantic import BaseModel

from hubfront.errors import InputError
from hubfront.model.build import build
from hubfront.model.structure import structure_key, with_prices
from hubfront.study.checks.sections import study_warnings
from hubfront.workflow.jobs.build import compile_study
from hubfront.workflow.jobs.prepare import times_of
from invariance.solving import prepared

SECTIONS = ("technologies", "limits", "outages", "reserves", "samples", "economics", "pathway")
# Tried in turn, until the schema accepts one.
_VALUES = (0.23, 7, 70, 2015, True, False, [4])
# These act on how results are labelled, assessed or searched for, and not on the problem.
_OUTSIDE_THE_PROBLEM = {"complete", "impacts_complete", "like", "item", "items", "unit", "bounds"}
# This may only describe existing plant, which is worth no warning.
_DESCRIPTIVE = {"lifetime"}
_NAMES = {"kind", "carrier", "node", "from", "to", "rated_on", "baseline", "tariff", "paths"}


def keys_of(study):
    """Each key that holds a number or a switch, in blocks that the study has or could have."""

    def inside(value, annotation, key):
        if isinstance(value, dict | list) and value:
            for label, item in value.items() if isinstance(value, dict) else enumerate(value):
                yield from inside(item, None, (*key, label))
        elif block := type(value) if isinstance(value, BaseModel) else _block_in(annotation):
            for name, field in block.model_fields.items():
                if (
                    label := field.alias or name
                ) not in _OUTSIDE_THE_PROBLEM | _DESCRIPTIVE | _NAMES:
                    yield from inside(getattr(value, name, None), field.annotation, (*key, label))
        elif not isinstance(value, dict):
            yield key

    present = (section for section in SECTIONS if getattr(study, section))
    return [key for section in present for key in inside(getattr(study, section), None, (section,))]


def _block_in(annotation):
    """The class of an optional block."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    if typing.get_origin(annotation) in (list, dict):
        return None
    return next(filter(None, map(_block_in, typing.get_args(annotation))), None)


def with_key(site, key, value):
    """None if the site has that value already, or has the key's block in a short form."""
    site = site.edited()
    block = site.data
    for part in key[:-1]:
        if not isinstance(block, dict | list):
            return None
        block = block.setdefault(part, {}) if isinstance(block, dict) else block[part]
    if not isinstance(block, dict):
        return None
    block[key[-1]] = value
    return site


class KeyTrial:
    """Sets keys of one site. A model is built only for a key that is more than a price."""

    def __init__(self, site):
        # On a single day, it would not matter when a day starts.
        self.site = site.edited(horizon=replace(site.horizon, days=2))
        self.site.data.update(objectives=["cost", "ghg", "imports", "investment"], front={})
        self.structures = deque()
        self.study, series = prepared(self.site)
        self.problem = self._problem(self.study, series)

    def is_ignored(self, key):
        """Whether a new value is accepted without a warning on its block, and changes nothing."""
        for value in _VALUES:
            try:
                site = with_key(self.site, key, value)
                if site is None:
                    return False
                study, series = prepared(site)
                if all(getattr(study, part) == getattr(self.study, part) for part in SECTIONS):
                    continue
                if any(
                    key[-1] == doubt.key[-1] or _names(doubt, key)
                    for doubt in study_warnings(study)
                ):
                    return False
                return _same(self.problem, self._problem(study, series))
            except InputError:
                continue
        return False

    def _problem(self, study, series):
        times = [times_of(study, table, list(table)) for table in series]
        return compile_study(study, series, times, build=self._built).compiled.problem

    def _built(self, study, time):
        key = structure_key(study, time)
        for structure in self.structures:
            if structure.key == key:
                return with_prices(structure, study, time)
        if (built := build(study, time)).structure:
            self.structures.append(built.structure)
        return built


def _names(doubt, key):
    """Whether a warning on a block above the key is about that key."""
    place, inner = key[: len(doubt.key)], key[len(doubt.key) :]
    return place == tuple(doubt.key) and (
        len(place) > 3 or not inner or str(inner[0]) in doubt.message
    )


def _same(first, second):
    if first.matrix.shape != second.matrix.shape or (first.matrix != second.matrix).nnz:
        return False
    arrays = ("sides", "bounds", "integer", "costs", "offsets")
    return all(np.array_equal(getattr(first, name), getattr(second, name)) for name in arrays)
