"""From a file to checked studies: the base and each variant."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from pydantic import ValidationError

from hubfront.errors import InputError, suggest
from hubfront.study.checks import sections
from hubfront.study.checks.figures import figure_doubts
from hubfront.study.checks.messages import reword
from hubfront.study.derived.reshaping import with_calendar
from hubfront.study.filling import filled
from hubfront.study.filling.factors import with_factors
from hubfront.study.loading.changes import Data, Unwritten, changed, reaches
from hubfront.study.loading.extending import Lineage
from hubfront.study.loading.variants import ANALYSES, BASE, Step, Variant, variants_of
from hubfront.study.schema.pathway import lift_paths
from hubfront.study.schema.study import Study


class _LazyStudies(Mapping[str, Study]):
    """Studies by name, each made when it is first asked for."""

    def __init__(self, names: Iterable[str], make: Callable[[str], Study]) -> None:
        self._names, self._make = dict.fromkeys(names), cache(make)

    def __getitem__(self, name: str) -> Study:
        if name not in self._names:
            raise KeyError(name)
        return self._make(name)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


@dataclass(frozen=True)
class StudyFile:
    document: Lineage
    studies: Mapping[str, Study]
    """Of the base and of each variant, by name."""
    variants: list[Variant]

    @property
    def base(self) -> Study:
        return self.studies[BASE]

    @property
    def scenarios(self) -> Mapping[str, Study]:
        """Those that get a front, and a folder of results."""
        return _LazyStudies([BASE, *self.names("scenario", "grid")], self.studies.__getitem__)

    def names(self, *kinds: str) -> list[str]:
        return [variant.name for variant in self.variants if variant.kind in kinds]

    def only(self, parts: Collection[str]) -> "StudyFile":
        """The base, and the scenarios, grids or analyses that are named."""
        scenarios = [v for v in self.variants if v.kind in ("scenario", "grid")]
        sections = [key for key in ANALYSES if getattr(self.base, key)]
        known = [BASE, *sections, *(name for v in scenarios for name in (v.label, v.name))]
        for part in parts:
            if part not in known:
                raise InputError(f'The study has no part "{part}". {suggest(part, known)}')
        dropped = {v.name for v in scenarios if v.label not in parts and v.name not in parts}
        return self.without(dropped, [key for key in sections if key not in parts])

    def without(self, names: Collection[str], analyses: Collection[str]) -> "StudyFile":
        kinds = [kind for key in analyses for kind in ANALYSES[key]]
        variants = [v for v in self.variants if v.name not in names and v.kind not in kinds]
        base = self.base.model_copy(update=dict.fromkeys(analyses))
        kept = [BASE, *(variant.name for variant in variants)]
        studies = _LazyStudies(kept, lambda name: base if name == BASE else self.studies[name])
        return StudyFile(self.document, studies, variants)

    def warnings(
        self, doubts: Callable[[str, Study], Iterable[InputError]] = lambda _, s: sections.doubts(s)
    ) -> list[str]:
        """Each of the scenarios' ``doubts`` once, for the first that has it."""
        told: dict[str, str] = {}
        for name, study in self.scenarios.items():
            for doubt in doubts(name, study):
                if str(doubt) not in told:
                    told[str(doubt)] = self.locate(doubt, name)
        return [*told.values(), *map(self.locate, self.figure_doubts())]

    def figure_doubts(self) -> list[InputError]:
        """They are about all scenarios together."""
        grids = [variant.label for variant in self.variants if variant.kind == "grid"]
        return list(figure_doubts(self.scenarios, grids))

    def locate(self, error: InputError, name: str = BASE) -> str:
        """The message as the user sees it, starting with file and line."""
        steps = next((variant.steps for variant in self.variants if variant.name == name), [])
        return _located(error, self.document, name, steps)


def load(path: Path) -> StudyFile:
    """Read a study file, and check every variant. Raises one InputError that lists its faults."""
    file = read(path)
    for name in file.studies:
        file.studies[name]
    return file


def read(path: Path) -> StudyFile:
    """Read a study file and check its base. Each variant is checked when it is first used."""
    document = Lineage.read(path)

    def resolved(data: Data) -> Data:
        return _checked(data, document).model_dump(mode="json")

    unwritten = Unwritten(resolved, lambda own, only: filled(own, path.parent, only))
    data = document.data(unwritten)
    base = _checked(data, document)
    try:
        variants = variants_of(base)
    except InputError as error:
        raise InputError.placed(_located(error, document), error.key) from None
    steps = {variant.name: variant.steps for variant in variants}

    def study_of(name: str) -> Study:
        if name == BASE:
            return base
        edited = data
        try:
            for where, changes in steps[name]:
                edited = changed(edited, changes, where, unwritten)
        except InputError as error:
            raise InputError.placed(_located(error, document), error.key) from None
        return _checked(edited, document, name, steps[name])

    return StudyFile(document, _LazyStudies([BASE, *steps], study_of), variants)


def _located(
    error: InputError, document: Lineage, variant: str = BASE, steps: Sequence[Step] = ()
) -> str:
    if error.is_placed:
        return str(error)
    key = error.key
    for where, changes in steps if key else ():
        key = next(((*where, c) for c in reversed(changes) if reaches(c, error.key)), key)
    return f"{document.place(key)}: {'' if variant == BASE else f'in {title(variant)}, '}{error}"


def title(variant: str) -> str:
    """Such as "scenario dear_gas", or "the sweep gas_price"."""
    unlisted = re.fullmatch(r"(parameter|sweep|sample|stress)\.(\w*)\.\w{8}", variant)
    return f"the {unlisted[1]} {unlisted[2]}" if unlisted else f"scenario {variant}"


def _checked(
    data: Data, document: Lineage, variant: str = BASE, steps: Sequence[Step] = ()
) -> Study:
    try:
        folder = document.path.parent
        study = Study.model_validate(lift_paths(filled(data, folder)), context={"folder": folder})
        study = with_calendar(with_factors(study))
        errors = list(sections.faults(study))
    except ValidationError as error:
        errors = reword(error)
    except InputError as error:
        errors = [error]
    if errors:
        lines = (_located(error, document, variant, steps) for error in errors)
        raise InputError.placed("\n".join(lines), errors[0].key)
    return study
