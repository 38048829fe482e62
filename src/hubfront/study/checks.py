"""Checks that span several sections of a study."""

from collections.abc import Collection, Iterator

from hubfront.errors import InputError, Key, suggest
from hubfront.study.fields import SeriesName, find
from hubfront.study.schema import BUILTIN_ACCOUNTS, Study
from hubfront.study.series import FromWeather
from hubfront.study.technologies import Converter, Demand, Market, Source, Storage

# Columns of front.csv that an objective would collide with.
_RESERVED_ACCOUNTS = (*BUILTIN_ACCOUNTS, "point", "status", "bound", "gap")


def faults(study: Study) -> Iterator[InputError]:
    """What makes the study unsolvable as written."""
    if not study.technologies:
        yield InputError("is missing. Add a demand and something to supply it.", ("technologies",))
        return
    yield from _references(study)
    yield from _objectives(study)
    yield from (error for error, fatal in _lonely_carriers(study) if fatal)


def doubts(study: Study) -> Iterator[InputError]:
    """What is allowed, but likely a slip."""
    yield from (error for error, fatal in _lonely_carriers(study) if not fatal)


def _unknown(name: str, what: str, known: Collection[str], key: Key) -> Iterator[InputError]:
    if name not in known:
        yield InputError(f'is "{name}", which is not {what}. {suggest(name, known)}', key)


def _references(study: Study) -> Iterator[InputError]:
    for key, name in find(study, SeriesName):
        yield from _unknown(name, "a number or a name under series", study.series, key)
    for key, series in find(study, FromWeather):
        yield from _unknown(series.weather, "under weather", study.weather, (*key, "weather"))
    for tech in study.figures.colours:
        yield from _unknown(tech, "a technology", study.technologies, ("figures", "colours", tech))


def _objectives(study: Study) -> Iterator[InputError]:
    for category in set(study.categories) & set(_RESERVED_ACCOUNTS):
        message = f'name an impact category "{category}", but that name is taken. Rename it.'
        yield InputError(message, ("technologies",))
    for index, name in enumerate(study.objectives):
        key = ("objectives", index)
        yield from _unknown(name, "counted anywhere in the study", study.accounts, key)
        if name in study.objectives[:index]:
            yield InputError(f'repeats "{name}". Remove one.', key)


def _ends(study: Study) -> Iterator[tuple[str, str, Key]]:
    """(carrier, role, key) for each place where a technology meets a carrier."""
    for name, tech in study.technologies.items():
        key = ("technologies", name)
        match tech:
            case Converter():
                yield from ((c, "consumed", (*key, "inputs", c)) for c in tech.inputs)
                yield from ((c, "produced", (*key, "outputs", c)) for c in tech.outputs)
            case Market():
                if tech.buy:
                    yield tech.carrier, "produced", (*key, "carrier")
                if tech.sell:
                    yield tech.carrier, "consumed", (*key, "carrier")
            case Demand():
                yield tech.carrier, "consumed", (*key, "carrier")
            case Source():
                yield tech.carrier, "produced", (*key, "carrier")
            case Storage():
                yield tech.carrier, "stored", (*key, "carrier")


def _lonely_carriers(study: Study) -> Iterator[tuple[InputError, bool]]:
    """Carriers with only one end, and whether that leaves a demand unmet."""
    ends = list(_ends(study))
    for carrier, role, key in ends:
        for other in sorted({"produced", "consumed"} - {role}):
            partners = [c for c, r, _ in ends if r == other]
            if carrier not in partners:
                mend = suggest(carrier, partners)
                if not mend.startswith("Did"):
                    mend = "Check the spelling, or add a market for it."
                message = f'names "{carrier}", which is {role} but never {other}. {mend}'
                yield InputError(message, key), isinstance(study.technologies[str(key[1])], Demand)
                break
