"""The warnings that `check` and `run` give before anything is solved."""

from collections.abc import Collection, Iterator
from typing import Any

from hubfront.assess.caveats.inputs import input_warnings
from hubfront.errors import InputError
from hubfront.series.prepare import prepare_stages
from hubfront.series.provenance import facts_by_file
from hubfront.study.loading.load import StudyFile
from hubfront.study.loading.variants import BASE
from hubfront.study.schema.study import Study
from hubfront.workflow.runtime.streams import print_message


def read_and_warn(file: StudyFile, read: Collection[str], known: dict[str, Any]) -> dict[str, Any]:
    """Print every variant's warnings, after reading the series of those named in ``read``.

    The series are added to the cache ``known``. Returns what was read for the base, as a job's
    cache. Raises InputError if the base's series cannot be read.
    """
    errors: list[InputError] = []
    cache: dict[str, Any] = {"unscaled": {}, "warnings": {}}

    def with_series(name: str, study: Study) -> Iterator[InputError]:
        tables = []
        try:
            if name in read and not (errors or study.network):
                tables = prepare_stages(study, known)
        except InputError as error:
            if name == BASE:  # another variant's job reports its error, so that the rest can run
                errors.append(error)
        if name == BASE:
            cache["unscaled"].update(known)
            if tables:  # for the report, while the files are at hand
                facts_by_file(study.stages[0], cache["warnings"])
        return input_warnings(study, tables, cache["warnings"])

    for warning in file.warnings(with_series):
        print_message("warning", warning)
    if errors:
        raise InputError.located(file.locate(errors[0]), errors[0].key)
    return cache
