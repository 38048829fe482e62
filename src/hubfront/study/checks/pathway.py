"""Checks of a pathway, and of its study in each stage."""

from collections.abc import Callable, Iterator

from pydantic import ValidationError

from hubfront.errors import InputError, Key
from hubfront.study.checks.messages import reword
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Storage


def pathway_errors(
    study: Study, check_year: Callable[[Study], Iterator[InputError]]
) -> Iterator[InputError]:
    """Errors in a pathway's keys, or else those that ``check_year`` finds in the first bad year."""
    if (pathway := study.pathway) is None:
        return
    if general := [
        *_conflicts_with_pathway(study),
        *_path_errors(study),
        *_build_year_errors(study),
    ]:
        yield from general
        return
    built = {asset.build_year for asset in study.assets.values() if asset.build_year}
    for year in sorted({*pathway.years, *built}):
        try:
            in_year = study.in_year(year)
            # Keys that need project_years take their years from the pathway, so let them pass.
            economics = in_year.economics.model_copy(update={"project_years": 1})
            errors = list(check_year(in_year.model_copy(update={"economics": economics})))
        except ValidationError as error:
            errors = reword(error)
        if errors:
            yield from (InputError(f"in {year} {error.message}", error.key) for error in errors)
            return


def _conflicts_with_pathway(study: Study) -> Iterator[InputError]:
    """Errors for keys that cannot be combined with a pathway."""
    for key in ("references", "alternatives"):
        if getattr(study, key):
            yield InputError("speaks of one design, but a pathway has one per stage.", (key,))
    if study.economics.project_years:
        message = "has no meaning in a pathway, where each replacement is a decision. Remove it."
        yield InputError(message, ("economics", "project_years"))
    if study.pathway and study.pathway.foresight == "myopic" and len(study.objectives) > 1:
        message = "are several, but a myopic pathway has no front. Keep one, and use `caps`."
        yield InputError(message, ("objectives",))


def _path_errors(study: Study) -> Iterator[InputError]:
    for path in study.pathway.paths if study.pathway else ():
        key: Key = tuple(path.split("."))
        tech = study.technologies.get(str(key[1])) if key[0] == "technologies" else None
        ages = tech and (tech.lifetime or tech.degradation or key[2] == "power")
        if ages and (key[-1] in ("size", "existing", "build_year")):
            yield InputError(
                "cannot follow a path: what exists is built once, and retires. To close it early, "
                "give size.existing and a size.max that falls.",
                key,
            )
        is_unlimited = isinstance(tech, Storage) and tech.inflow != 0 and not tech.hours_to_fill
        if ages and is_unlimited and key[2] == "discharge_efficiency":
            yield InputError(
                "cannot differ by vintage, since the whole inflow could then pass through a new "
                "unit of no size. Give it one value, or add hours_to_fill.",
                key,
            )


def _build_year_errors(study: Study) -> Iterator[InputError]:
    start = study.pathway.start if study.pathway else 0
    for name, asset in study.assets.items():
        key = ("technologies", *name.split("."), "build_year")
        if asset.build_year is None:
            continue
        if not asset.size.existing:
            yield InputError("is that of the existing size, but there is none.", key)
        elif asset.build_year > start:
            yield InputError(f"is after the pathway's start in {start}.", key)
        elif asset.lifetime and asset.build_year + asset.lifetime <= start:
            yield InputError(
                f"and lifetime have it retired by {start}. Remove it, or raise one.", key
            )
