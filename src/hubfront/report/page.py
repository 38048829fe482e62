"""The report: one page that holds its own figures."""

import base64
from collections.abc import Mapping
from pathlib import Path

import jinja2

from hubfront.assess.tables import Tables
from hubfront.files import atomic
from hubfront.report.terminal import front_as_text
from hubfront.study.load import BASE
from hubfront.study.schema import Study


def write_page(
    scenarios: Mapping[str, Study],
    captions: Mapping[str, Mapping[str, str]],
    results: Path,
    path: Path,
) -> None:
    sections = []
    for name, study in scenarios.items():
        tables = Tables.read(results / name)
        figures = [
            (base64.b64encode((results / "figures" / f"{stem}.png").read_bytes()).decode(), caption)
            for stem, caption in captions[name].items()
        ]
        front = front_as_text(tables.front, study)
        sections.append({"name": name, "front": front, "notes": tables.notes, "figures": figures})
    environment = jinja2.Environment(loader=jinja2.PackageLoader(__package__, "."), autoescape=True)
    page = environment.get_template("page.html").render(study=scenarios[BASE], sections=sections)
    with atomic(path) as scratch:
        scratch.write_text(page, encoding="utf-8")
