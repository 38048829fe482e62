"""Errors for names that cannot name a folder, or that clash with names that the model makes."""

from collections.abc import Iterator

from hubfront.errors import InputError
from hubfront.study.schema.names import VintageLikeName, why_no_folder
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import AnyTechnology, Converter, Demand

# The model names each part of a technology like "grid (buy)".
_PARTS = {
    "demand": ("shed", "shifted"),
    "market": ("buy", "sell"),
    "storage": ("store", "charge", "discharge", "inflow", "loss"),
    "line": ("back",),
    "converter": ("other side",),
}


def name_errors(study: Study) -> Iterator[InputError]:
    for name, key in [(study.name, ("name",)), *((n, ("scenarios", n)) for n in study.scenarios)]:
        if reason := why_no_folder(name):
            yield InputError(f'"{name}" is not a usable name. {reason}', key)
    techs = study.technologies
    parts = {f"{name} ({part})": name for name, tech in techs.items() for part in _parts(tech)}
    for name, tech in techs.items():
        carriers = {port.carrier: port.key for port in tech.ports.values()}
        for used, inner in {name: (), **carriers}.items():
            if used in parts:
                message = f'has the name "{used}", which is that of a part of {parts[used]}.'
                yield InputError(f"{message} Rename it.", ("technologies", name, *inner))
        if study.pathway and isinstance(name, VintageLikeName):
            remedy = "{} [{}]".format(*name[:-1].rsplit(" (", 1))
            message = f'ends as the vintages of a pathway do. Rename it, such as to "{remedy}".'
            yield InputError(message, ("technologies", name))
    for name, spec in study.series.items():
        if spec.kind == "cop" and (limit := f"{name} (Carnot)") in study.series:
            message = f"has the name of the limit that {name} is held against. Rename it."
            yield InputError(message, ("series", limit))


def _parts(tech: AnyTechnology) -> list[str]:
    """The suffixes that the model gives to the parts of a technology."""
    mix = tech.mix if isinstance(tech, Converter) else {}
    idle = isinstance(tech, Demand) and not (tech.shed or tech.shift)
    return [
        *_PARTS.get("" if idle else tech.kind, ()),
        *mix,
        *(part for blend in mix.values() for part in blend),
    ]
