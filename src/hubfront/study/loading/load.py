"""From a file to checked studies: the base and each variant."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from pydantic import ValidationError

from hubfront.errors import InputError, suggest
from hubfront.study.checks import sections
from hubfront.study.checks.figures import figure_warnings
from hubfront.study.checks.messages import reword
from hubfront.study.derived.reshaping import with_calendar
from hubfront.study.filling import with_filled_keys
from hubfront.study.filling.factors import with_factors
from hubfront.study.loading.changes import Data, Resolvers, reaches, with_changes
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
    """A loaded study file: the base study and all its variants."""

    document: Lineage
    studies: Mapping[str, Study]
    """The base study and each variant's, by name. Each is built and checked on first use."""
    variants: list[Variant]

    @property
    def base(self) -> Study:
        return self.studies[BASE]

    @property
    def scenarios(self) -> Mapping[str, Study]:
        """The studies that get a front and a results folder: base, scenarios and grid members."""
        return _LazyStudies([BASE, *self.names("scenario", "grid")], self.studies.__getitem__)

    def names(self, *kinds: str) -> list[str]:
        """The names of the variants of the given kinds."""
        return [variant.name for variant in self.variants if variant.kind in kinds]

    def only(self, parts: Collection[str]) -> "StudyFile":
        """A copy with only the base and the scenarios, grids or analyses named in ``parts``."""
        scenarios = [v for v in self.variants if v.kind in ("scenario", "grid")]
        sections = [key for key in ANALYSES if getattr(self.base, key)]
        known = [BASE, *sections, *(name for v in scenarios for name in (v.label, v.name))]
        for part in parts:
            if part not in known:
                raise InputError(f'The study has no part "{part}". {suggest(part, known)}')
        dropped = {v.name for v in scenarios if v.label not in parts and v.name not in parts}
        return self.without(dropped, [key for key in sections if key not in parts])

    def without(self, names: Collection[str], analyses: Collection[str]) -> "StudyFile":
        """A copy without the named variants and analyses (`sensitivity`, `stress`)."""
        kinds = [kind for key in analyses for kind in ANALYSES[key]]
        variants = [v for v in self.variants if v.name not in names and v.kind not in kinds]
        base = self.base.model_copy(update=dict.fromkeys(analyses))
        kept = [BASE, *(variant.name for variant in variants)]
        studies = _LazyStudies(kept, lambda name: base if name == BASE else self.studies[name])
        return StudyFile(self.document, studies, variants)

    def warnings(
        self,
        check: Callable[[str, Study], Iterable[InputError]] = lambda _, s: sections.study_warnings(
            s
        ),
    ) -> list[str]:
        """The warnings of ``check`` on all scenarios, and those on `figures`, with file and line.

        A warning that several scenarios share is given once, for the first of them.
        """
        messages: dict[str, str] = {}
        for name, study in self.scenarios.items():
            for warning in check(name, study):
                if str(warning) not in messages:
                    messages[str(warning)] = self.locate(warning, name)
        return [*messages.values(), *map(self.locate, self.figure_warnings())]

    def figure_warnings(self) -> list[InputError]:
        """Warnings on `figures`, whose names are checked against all scenarios together."""
        grids = [variant.label for variant in self.variants if variant.kind == "grid"]
        return list(figure_warnings(self.scenarios, grids))

    def locate(self, error: InputError, name: str = BASE) -> str:
        """The message as the user sees it, starting with file and line."""
        steps = next((variant.steps for variant in self.variants if variant.name == name), [])
        return _located_message(error, self.document, name, steps)


def load(path: Path) -> StudyFile:
    """Read a study file and check every variant. An invalid one raises with all of its errors."""
    file = read(path)
    for name in file.studies:
        file.studies[name]
    return file


def read(path: Path) -> StudyFile:
    """Read a study file and check its base. Each variant is checked when it is first used."""
    document = Lineage.read(path)

    def resolved(data: Data) -> Data:
        return _checked_study(data, document).model_dump(mode="json")

    resolvers = Resolvers(
        resolved, lambda partial, only: with_filled_keys(partial, path.parent, only)
    )
    data = document.data(resolvers)
    base = _checked_study(data, document)
    try:
        variants = variants_of(base)
    except InputError as error:
        raise InputError.located(_located_message(error, document), error.key) from None
    steps = {variant.name: variant.steps for variant in variants}

    def study_of(name: str) -> Study:
        if name == BASE:
            return base
        edited = data
        try:
            for where, changes in steps[name]:
                edited = with_changes(edited, changes, where, resolvers)
        except InputError as error:
            raise InputError.located(_located_message(error, document), error.key) from None
        return _checked_study(edited, document, name, steps[name])

    return StudyFile(document, _LazyStudies([BASE, *steps], study_of), variants)


def _located_message(
    error: InputError, document: Lineage, variant: str = BASE, steps: Sequence[Step] = ()
) -> str:
    """An error's message with file and line. In a variant, the line is that of the change."""
    if error.is_located:
        return str(error)
    key = error.key
    for where, changes in steps if key else ():
        key = next(((*where, c) for c in reversed(changes) if reaches(c, error.key)), key)
    return f"{document.place(key)}: {'' if variant == BASE else f'in {title(variant)}, '}{error}"


def title(variant: str) -> str:
    """A variant's name for messages, such as "scenario dear_gas" or "the sweep gas_price"."""
    unlisted = re.fullmatch(r"(parameter|sweep|sample|stress)\.(\w*)\.\w{8}", variant)
    return f"the {unlisted[1]} {unlisted[2]}" if unlisted else f"scenario {variant}"


def _checked_study(
    data: Data, document: Lineage, variant: str = BASE, steps: Sequence[Step] = ()
) -> Study:
    """Fill in, validate and check a study's data. Raises one InputError with all errors found."""
    try:
        folder = document.path.parent
        study = Study.model_validate(
            lift_paths(with_filled_keys(data, folder)), context={"folder": folder}
        )
        study = with_calendar(with_factors(study))
        errors = list(sections.study_errors(study))
    except ValidationError as error:
        errors = reword(error)
    except InputError as error:
        errors = [error]
    if errors:
        lines = (_located_message(error, document, variant, steps) for error in errors)
        raise InputError.located("\n".join(lines), errors[0].key)
    return study
