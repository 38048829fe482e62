"""The warnings that `check` and `run` give before anything is solved."""

import sys
from collections.abc import Collection, Iterator
from typing import Any

from hubfront.assess.doubts import doubts
from hubfront.errors import InputError
from hubfront.series.prepare import prepare_stages
from hubfront.study.load import StudyFile
from hubfront.study.schema import Study
from hubfront.study.variants import BASE


def warn(file: StudyFile, read: Collection[str], known: dict[str, Any]) -> dict[str, Any]:
    """Print the warnings, for the scenarios to be ``read`` also about their series.

    ``known`` collects the series that are read.
    Then raises a fault in the base's series. Gives what was read for the base, as a job's cache.
    """
    faults: list[InputError] = []
    cache: dict[str, Any] = {"unscaled": {}, "warnings": {}}

    def with_series(name: str, study: Study) -> Iterator[InputError]:
        tables = []
        try:
            if name in read and not (faults or study.network):
                tables = prepare_stages(study, known)
        except InputError as error:
            if name == BASE:  # another's is told later, since the rest can run
                faults.append(error)
        if name == BASE:
            cache["unscaled"].update(known)
        return doubts(study, tables, cache["warnings"])

    for warning in file.warnings(with_series):
        print(f"warning: {warning}", file=sys.stderr, flush=True)
    if faults:
        raise InputError(file.locate(faults[0]))
    return cache
