"""A first study of PV and a battery, on the user's own meter file and weather."""

import json
import re
from importlib.resources import files
from pathlib import Path

import jinja2

from hubfront.errors import InputError
from hubfront.starter.guessing import meter_of, weather_of


def write_study(
    load: Path, weather: str, column: str | None, unit: str | None, timezone: str | None
) -> tuple[Path, str]:
    """Write the study. Returns its path, and why its load cannot be read ("" if it can)."""
    site, zone = weather_of(weather)
    meter = meter_of(load, column, unit, timezone or zone)
    target = Path(
        re.sub(r"\W+", "_", load.name.partition(".")[0]).strip("_") or "site"
    ).with_suffix(".yaml")
    if target.exists():
        raise InputError(f"{target} is already here, and was left as it is. Move it away first.")
    environment = jinja2.Environment(keep_trailing_newline=True)
    environment.filters["flow"] = _flow_style
    template = environment.from_string((files(__package__) / "study.yaml.jinja").read_text("utf-8"))
    target.write_text(template.render(site=site, meter=meter, target=target), encoding="utf-8")
    return target, meter.error


def _flow_style(block: dict[str, object]) -> str:
    """A mapping in YAML's flow style, on one line."""
    return (
        "{" + ", ".join(f"{k}: {json.dumps(v, ensure_ascii=False)}" for k, v in block.items()) + "}"
    )
