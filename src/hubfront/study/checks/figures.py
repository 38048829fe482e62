"""Warnings for unknown names under `figures`. They are not errors, as only a mark is lost."""

from collections.abc import Collection, Iterator, Mapping

from hubfront.errors import InputError, Key, suggest
from hubfront.study.loading.variants import BASE
from hubfront.study.schema.study import Study


def figure_warnings(scenarios: Mapping[str, Study], grids: Collection[str]) -> Iterator[InputError]:
    figures = scenarios[BASE].figures
    for label, members in figures.comparisons.items():
        for index, name in enumerate(members):
            yield from _unknown(name, [*scenarios, *grids], "comparisons", label, index)
    yield from _unknown(figures.baseline, figures.designs, "baseline")
    for label, design in figures.designs.items():
        key: Key = ("designs", label)
        yield from _unknown(design.scenario, scenarios, *key, "scenario")
        if (study := scenarios.get(design.scenario)) is None:
            continue
        yield from _unknown(design.least, study.objectives, *key, "least")
        yield from _unknown(design.reference, study.references, *key, "reference")
        if isinstance(design.point, str):
            rules = ["knee", *(rule for rule, given in study.choose if given)]
            yield from _unknown(design.point, rules, *key, "point")
        for name in design.published.totals:
            yield from _unknown(name, study.accounts, *key, "published", "totals", name)
        sizes = [name for scenario in scenarios.values() for name in scenario.assets]
        sizes = list(dict.fromkeys([*sizes, *map(figures.group_of, sizes)]))
        for name in () if study.network else design.published.sizes:
            yield from _unknown(name, sizes, *key, "published", "sizes", name)
    names = {name for study in scenarios.values() for name in study.technologies} | {*scenarios}
    for name in figures.labels:  # much else can have a label, so report only near misses
        if near := [other for other in names - {*figures.labels} if _is_typo(name, other)]:
            yield from _unknown(name, near, "labels", name)


def _is_typo(name: str, other: str) -> bool:
    """Whether two names differ only in case or in the order of their letters."""
    return name != other and sorted(name.casefold()) == sorted(other.casefold())


def _unknown(name: str | None, known: Collection[str], *key: str | int) -> Iterator[InputError]:
    if name is not None and name not in known:
        message = f'is "{name}", which the study does not have, so no figure shows it.'
        yield InputError(f"{message} {suggest(name, known)}", ("figures", *key))
