"""What the Snakefile needs to know of a study as a whole: its parts, batches and downloads."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from hubfront.files import sha256
from hubfront.series.weather.pvgis import fetch_weather
from hubfront.study.loading.extension_files import extension_files
from hubfront.study.loading.load import StudyFile
from hubfront.study.loading.variants import ANALYSES, BASE
from hubfront.study.schema.fields import find
from hubfront.study.schema.series import Origin
from hubfront.study.schema.study import Study
from hubfront.workflow.batches import Batch, batches_of
from hubfront.workflow.layout import Layout


def by_colour(studies: Iterable[Study]) -> list[str]:
    """All scenarios' technologies in the order of their colours, with demands last.

    One list for all scenarios gives a technology the same colour in every figure.
    """
    every = [pair for study in studies for pair in study.technologies.items()]
    return list(dict(sorted(every, key=lambda pair: pair[1].kind == "demand")))


@dataclass
class StudyOutline:
    """The scenarios, analyses, batches and data files of a run."""

    file: StudyFile
    """The part of the study that this run covers."""
    whole: StudyFile
    """The whole study, whatever `--only` or a failure leaves out."""
    layout: Layout
    narrowed: bool = False
    """Whether `--only` has left anything out."""
    failures: list[str] = field(default_factory=list)
    """The messages of the jobs that failed in the first pass."""
    has_base: bool = True
    """False once the base has failed. The other scenarios then still get their tables."""
    _checksums: dict[Path, str] = field(default_factory=dict)
    _extension_files: dict[Path, list[Path]] = field(default_factory=dict)

    # Scenarios

    @cached_property
    def scenarios(self) -> list[str]:
        return list(self.file.scenarios)

    @cached_property
    def drawn(self) -> list[str]:
        """The scenarios that get figures. A grid's many scenarios only share figures."""
        return [BASE, *self.file.names("scenario")]

    @cached_property
    def technologies(self) -> list[str]:
        return by_colour(self.file.scenarios.values())

    @property
    def baseline(self) -> list[str]:
        """The scenario of `figures.baseline`, if this run has it."""
        figures = self.file.base.figures
        design = figures.designs.get(figures.baseline or "")
        return [name for name in self.scenarios if design and design.scenario == name]

    @property
    def grids(self) -> dict[str, dict[str, Any]]:
        """By grid, the value of each of its scenarios."""
        grids: dict[str, dict[str, Any]] = defaultdict(dict)
        for variant in self.file.variants:
            if variant.kind == "grid":
                grids[variant.label][variant.name] = variant.value
        return dict(grids)

    @property
    def changes(self) -> dict[str, Any]:
        """By variant, what it changes in the base."""
        return {
            variant.name: variant.written_changes
            for variant in self.file.variants
            if variant.written_changes
        }

    @cached_property
    def resolved(self) -> dict[str, str]:
        """Each scenario's complete study, as JSON."""
        return {name: study.model_dump_json() for name, study in self.file.scenarios.items()}

    # Sensitivity and stress

    @property
    def analyses(self) -> list[str]:
        return [section for section in ANALYSES if getattr(self.file.base, section)]

    @property
    def sensitivity_tables(self) -> list[str]:
        files = ("sensitivity.csv", "sweeps.csv", "global_sensitivity.csv")
        kinds = zip(files, ANALYSES["sensitivity"], strict=True)
        return [name for name, kind in kinds if self.file.names(kind)]

    def variants(self, section: str) -> list[tuple[str, str, str, Any]]:
        """The name, kind, label and value of each variant of sensitivity or stress."""
        found = (variant for variant in self.file.variants if variant.kind in ANALYSES[section])
        return [(v.name, v.kind, v.label, v.value) for v in found]

    # Batches

    @cached_property
    def all_batches(self) -> dict[str, Batch]:
        """The whole study's batches, so that `--only` moves no variant to another batch."""
        return batches_of(self.whole)

    @cached_property
    def batches(self) -> dict[str, Batch]:
        """The batches, with only the variants that this run covers."""
        kept = {
            name: replace(batch, variants=[v for v in batch.variants if v in self.file.studies])
            for name, batch in self.all_batches.items()
        }
        return {name: batch for name, batch in kept.items() if batch.variants}

    @cached_property
    def batch_of(self) -> dict[str, str]:
        return {variant: name for name, batch in self.batches.items() for variant in batch.variants}

    def batched(self, scenarios: Iterable[str]) -> list[str]:
        """Those of the ``scenarios`` that run in a batch."""
        return [name for name in scenarios if name in self.batch_of]

    # Data

    @cached_property
    def urls(self) -> dict[str, str]:
        """Each download's address, by its checksum."""
        origins = (origin for study in self.file.studies.values() for origin in origins_of(study))
        return {o.sha256: o.url for o in origins if o.sha256 and o.url}

    def data_files(self, study: Study) -> list[str]:
        """The checksums of the files that the series come from. Time stamps prove nothing."""
        sites = (weather for weather in study.weather.values() if weather.from_coordinates)
        return list(map(self._checksum, [*local_files(study), *map(fetch_weather, sites)]))

    def model_files(self, study: Study) -> list[str]:
        """The checksums of the user's network, and of the extensions and the files they use."""
        paths = [study.network] if study.network else []
        for extension in study.extensions:
            if extension.file not in self._extension_files:
                self._extension_files[extension.file] = extension_files(extension.file)
            paths += self._extension_files[extension.file]
        return list(map(self._checksum, paths))

    def named_files(self) -> list[str]:
        """The checksum of each file that a scenario names, as the manifest has them."""
        paths = {path for _, path in find(dict(self.file.scenarios), Path)}
        return list(map(self._checksum, sorted(paths)))

    def _checksum(self, path: Path) -> str:
        if path not in self._checksums:
            self._checksums[path] = sha256(path)
        return self._checksums[path]


def local_files(study: Study) -> list[Path]:
    """The user's files that the study's weather and series come from."""
    return list(dict.fromkeys(origin.file for origin in origins_of(study) if origin.file))


def origins_of(study: Study) -> list[Origin]:
    """The data sources of the study's weather and series."""
    return [origin for _, origin in find([study.weather, study.series], Origin)]
