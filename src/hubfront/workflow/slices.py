"""A job's slice of the study: the keys that it may read, and whose change makes it run again."""

from typing import Any

from hubfront.study.derived.reshaping import for_solving
from hubfront.study.schema.fields import Selection
from hubfront.study.schema.study import SERIES_KEYS, Study

# A slice as a rule's parameter: its selection of keys, and their values as JSON.
Slice = tuple[Selection, str]


def keys(*sections: str, **parts: set[str]) -> dict[str, Any]:
    """A selection of whole ``sections``, and of some keys of others."""
    nested = {section: dict.fromkeys(sorted(names), True) for section, names in parts.items()}
    return dict.fromkeys(sections, True) | nested


# The keys that the time series depend on.
SERIES = SERIES_KEYS | keys(pathway={"start", "stages", "years_per_stage", "paths"})
# The keys that the model depends on.
MODEL = keys(
    *("name", "units", "economics", "network", "weather", "series", "technologies", "limits"),
    *("indicators", "outages", "reserves", "samples", "extensions", "pathway", "caps"),
    "objectives",
    time={"timezone"},
)


def cut(study: Study, selection: Selection, solving: bool = False) -> Slice:
    """The study's slice. With ``solving``, it omits impact categories that affect no solve."""
    study = for_solving(study) if solving else study
    if study.pathway:
        paths = {k: path for k, path in study.pathway.paths.items() if k.split(".")[0] in selection}
        pathway = study.pathway.model_copy(update={"paths": paths})
        study = study.model_copy(update={"pathway": pathway})
    return selection, study.model_dump_json(include=dict(selection))


def study_of(part: Slice) -> Study:
    """The study that a job sees. Reading a key outside the slice raises OutsideSliceError."""
    selection, values = part
    return Study.model_validate_json(values).restricted(selection)


def warm_up() -> None:
    """Have pydantic make the study's validator, which it puts off until its first use."""
    study_of(cut(Study(), MODEL))
