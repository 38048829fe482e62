"""The work of `hubfront check`: validating each variant and its data, without solving."""

from typing import Any

from hubfront.errors import InputError
from hubfront.report.series_check import print_series
from hubfront.series.prepare import check_ranges, prepare_stages
from hubfront.study.loading.load import StudyFile
from hubfront.time.methods import model_time
from hubfront.workflow.early_warnings import read_and_warn
from hubfront.workflow.refusals import refusals


def validate(file: StudyFile) -> None:
    """Raise the first fault of any variant or its data, and print the base's series."""
    series_cache: dict[str, Any] = {}
    read_and_warn(file, file.scenarios, series_cache)
    for scenario, study in file.studies.items():
        try:
            tables = [] if study.network else prepare_stages(study, series_cache)
            for refusal in refusals(study, tables):
                raise refusal
            if study.network:
                from hubfront.model.imported import pypsa_model, read_network

                pypsa_model(read_network(study, study.network))
                continue
            for stage, table in reversed(list(zip(study.stages, tables, strict=True))):
                check_ranges(stage, table)
            model_time(table, study.used_series, study.time, study.samples)
        except InputError as error:
            raise InputError(file.locate(error, scenario)) from None
        if study is file.base:
            print_series(study.stages[0], table)
