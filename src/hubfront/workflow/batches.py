"""Which variants share a job. Batches depend only on the study, not on the number of cores."""

import math
from collections import defaultdict
from dataclasses import dataclass

from hubfront.study.loading.load import StudyFile
from hubfront.study.loading.variants import ANALYSES
from hubfront.study.schema.study import Study
from hubfront.workflow import needs

SCENARIOS = "scenarios"
# A scenario that takes longer, and would be alone in its batch, gets a job for each rule instead.
_LARGE_SECONDS = 10
# The most batches of one grid or analysis.
_MOST_BATCHES = 500


@dataclass(frozen=True)
class Batch:
    """Variants that run one after another in a single Snakemake job."""

    section: str
    """scenarios, sensitivity or stress."""
    variants: list[str]


def points_per_variant(section: str, study: Study) -> int:
    """The number of designs that a variant needs: a scenario's whole front, or else one."""
    return needs.points(study) if section == SCENARIOS else 1


def batches_of(file: StudyFile) -> dict[str, Batch]:
    """The batches by name. The base and large scenarios are in none.

    Variants that take w seconds in all get 2√w batches. So ten seconds still keep a few cores busy,
    and ten hours make hundreds of jobs of some minutes each.
    """
    sections = {kind: section for section, kinds in ANALYSES.items() for kind in kinds}
    groups: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    for variant in file.variants:
        section = sections.get(variant.kind, SCENARIOS)
        label = f"{variant.kind}.{variant.label}" if section == SCENARIOS else section
        groups[section, label][variant.name] = None
    batches = {}
    for (section, label), members in groups.items():
        names = list(members)
        # Estimated from the first variant, so that a job on a cluster need not read the others.
        study = file.studies[names[0]]
        seconds_each = needs.seconds_per_design(study) * points_per_variant(section, study)
        count = min(math.ceil(2 * math.sqrt(seconds_each * len(names))), len(names), _MOST_BATCHES)
        if section == SCENARIOS and seconds_each > _LARGE_SECONDS and count == len(names):
            continue
        for number in range(count):
            first, last = (len(names) * n // count for n in (number, number + 1))
            batches[f"{label}.{number}"] = Batch(section, names[first:last])
    return batches
