"""The dispatch table of a solved PyPSA network, for results that were written without one."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from hubfront.study.schema.names import owner
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Converter, Demand, Line, Storage


def operation(network: Any, study: Study) -> pd.DataFrame:
    """A table with a row per time step, and a column per flow and storage level."""
    if study.network:
        parts = {
            "Generator": "p",
            "Load": "p",
            "Link": "p0",
            "Line": "p0",
            "StorageUnit": "p",
            "Store": "e",
        }
        tables = [
            network.c[kind]
            .dynamic[attribute]
            .add_suffix(f".{attribute} ({'MWh' if attribute == 'e' else 'MW'})")
            for kind, attribute in parts.items()
        ]
        return pd.concat(tables, axis=1).rename_axis(columns=None)
    columns: dict[str, Any] = {}
    for name, flow, values in _flows(network, study):
        key = f"{name}.{flow} ({study.units.energy if flow == 'level' else study.units.power})"
        columns[key] = columns.get(key, 0) + values
    table, index = pd.DataFrame(columns), network.snapshots
    if study.pathway:
        table.insert(0, "year", index.get_level_values(0))
    stamps = index.get_level_values(-1).tz_localize("UTC").tz_convert(study.time.timezone)
    return table.set_axis(stamps.rename("time"))


def _flows(network: Any, study: Study) -> Iterator[tuple[str, str, pd.Series]]:
    """Yield (technology, flow, values). A component's carrier names its technology."""
    for kind in ("Load", "Generator", "Store", "Link", "Process"):
        components = network.c[kind]
        for component, row in components.static.iterrows():
            tech = study.technologies.get(name := owner(row["carrier"]))
            part = component.removeprefix(row["carrier"]).strip(" ()")

            def read(
                attribute: str, components: Any = components, component: str = component
            ) -> pd.Series:
                return (
                    components.dynamic[attribute]
                    .reindex(network.snapshots, columns=[component])
                    .fillna(0)[component]
                )

            if kind == "Store":
                yield name, "level", read("e")
            elif isinstance(tech, Converter) and kind == "Process":
                for port in components.ports:
                    carrier = network.c.buses.static["carrier"].get(row[f"bus{port}"])
                    if carrier in tech.ports:
                        yield name, carrier, read(f"p{port}").abs()
            elif isinstance(tech, Line):
                back = "_back" * bool(part)
                yield from (
                    (name, f"sent{back}", read("p0")),
                    (name, f"delivered{back}", -read("p1")),
                )
            elif kind == "Link":
                yield name, part, -read("p1") if part == "discharge" else read("p0")
            elif not isinstance(tech, Storage):
                usual = "demand" if isinstance(tech, Demand) else "output"
                yield name, part or usual, read("p")
