"""A first study of PV and a battery, on the user's own meter file and weather."""

import json
import re
import textwrap
from importlib.resources import files
from pathlib import Path

import jinja2

from hubfront.errors import InputError
from hubfront.starter.guessing import meter_of, weather_of, weather_remarks


def write_study(
    load: Path, weather: str, column: str | None, unit: str | None, timezone: str | None
) -> tuple[Path, str, list[str]]:
    """Write the study.

    Returns its path, why its load cannot be read ("" if it can), and its remarks on the load.
    """
    site, zone = weather_of(weather)
    meter = meter_of(load, column, unit, timezone or zone)
    target = Path(
        re.sub(r"\W+", "_", load.name.partition(".")[0]).strip("_") or "site"
    ).with_suffix(".yaml")
    if target.exists():
        raise InputError(f"{target} is already here, and was left as it is. Move it away first.")
    environment = jinja2.Environment(keep_trailing_newline=True)
    environment.filters["flow"] = _flow_style
    environment.filters["comment"] = _comment
    template = environment.from_string((files(__package__) / "study.yaml.jinja").read_text("utf-8"))
    on_weather = weather_remarks(site, meter.timezone)
    text = template.render(site=site, on_weather=on_weather, meter=meter, target=target)
    target.write_text(text, encoding="utf-8")
    return target, meter.error, list(meter.remarks)


def _comment(text: str) -> str:
    """``text`` as indented lines of a YAML comment."""
    return "  # " + "\n  #   ".join(textwrap.wrap(" ".join(text.split()), 104))


def _flow_style(block: dict[str, object]) -> str:
    """A mapping in YAML's flow style, on one line."""
    return (
        "{" + ", ".join(f"{k}: {json.dumps(v, ensure_ascii=False)}" for k, v in block.items()) + "}"
    )
