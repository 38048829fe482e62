"""What the Snakefile needs to know of a study: paths, jobs and what each job depends on."""

import hashlib
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any

from hubfront.errors import InputError
from hubfront.study.fields import find
from hubfront.study.load import StudyFile, load
from hubfront.study.schema import Study
from hubfront.study.series import Origin

_PACKAGE = Path(__file__).parents[1]
_LIBRARIES = {
    "series": ("pvlib", "windpowerlib", "demandlib"),
    "time": ("tsam",),
    "model": ("pypsa", "linopy"),
    "solve": ("highspy",),
    "report": ("matplotlib",),
}


def bundled(name: str) -> Path:
    """The Snakefile or config folder: inside an installed package, or atop a checkout."""
    inside = _PACKAGE / "bundled"
    return (inside if inside.is_dir() else _PACKAGE.parents[1]) / name


@dataclass
class Plan:
    file: StudyFile
    in_place: bool
    """Whether the working directory is the results folder, as under `hubfront run`."""

    @classmethod
    def for_snakemake(cls, workflow: Any, config: dict[str, Any]) -> "Plan":
        """Read the study with our loader, which is stricter than Snakemake's and knows lines."""
        files, overrides = (
            workflow.overwrite_configfiles,
            dict(workflow.config_settings.config or {}),
        )
        named = overrides.pop("study", None)
        try:
            if overrides or len(files) + (named is not None) > 1:
                raise InputError("A study is one file. Put changes to it under its `scenarios`.")
            path = named or (files[0] if files else bundled("config") / "island.yaml")
            plan = cls(load(Path(path)), in_place=named is not None)
        except InputError as error:
            print(error, file=sys.stderr)
            sys.exit(2)
        config.clear()
        config.update(study=str(path), results=plan.results, resources=plan.resources)
        return plan

    @property
    def results(self) -> str:
        return "" if self.in_place else f"results/{self.file.base.name}/"

    @property
    def resources(self) -> str:
        return "resources/" if self.in_place else f"resources/{self.file.base.name}/"

    @property
    def logs(self) -> str:
        return f"{self.results}logs/"

    @property
    def scenarios(self) -> list[str]:
        return list(self.file.scenarios)

    @property
    def scenario_pattern(self) -> str:
        return "|".join(map(re.escape, self.scenarios))

    @cached_property
    def technologies(self) -> list[str]:
        """Of all scenarios, so that each keeps its colour."""
        return list(dict.fromkeys(t for s in self.file.scenarios.values() for t in s.technologies))

    @cached_property
    def downloads(self) -> dict[str, str]:
        origins = find(self.file.scenarios, Origin)
        return {origin.sha256: origin.url for _, origin in origins if origin.sha256 and origin.url}

    def resolved(self, wildcards: Any) -> dict[str, str]:
        return {name: study.model_dump_json() for name, study in self.file.scenarios.items()}

    def part(self, *sections: str, **keys: set[str]) -> Callable[[Any], str]:
        """A job sees only the part of the study that it names, and reruns when that changes."""
        include: dict[str, Any] = dict.fromkeys(sections, True) | keys

        def part(wildcards: Any) -> str:
            study = self._study(wildcards)
            if study.pathway:
                paths = {k: p for k, p in study.pathway.paths.items() if k.split(".")[0] in include}
                pathway = study.pathway.model_copy(update={"paths": paths})
                study = study.model_copy(update={"pathway": pathway})
            return study.model_dump_json(include=include)

        return part

    @staticmethod
    def code(*packages: str) -> str:
        """Snakemake watches scripts, but not what they import. This changes when that does."""
        return "".join(_fingerprint(name) for name in ("study", "workflow", *packages))

    def data_files(self, wildcards: Any) -> list[str]:
        origins = [origin for _, origin in find(self._study(wildcards), Origin)]
        files = [str(origin.file) for origin in origins if origin.file]
        return files + [f"{self.resources}downloads/{o.sha256}" for o in origins if o.sha256]

    def model_files(self, wildcards: Any) -> list[str]:
        study = self._study(wildcards)
        return [str(path) for _, path in find([study.network, study.extensions], Path)]

    def used_series(self, wildcards: Any) -> list[str]:
        return self._study(wildcards).used_series

    def when(self, section: str, path: str, absent: bool = False) -> Callable[[Any], list[str]]:
        """An input only if the study has that section; or with ``absent``, only if it has not."""

        def paths(wildcards: Any) -> list[str]:
            wanted = bool(getattr(self._study(wildcards), section)) != absent
            return [path.replace("{scenario}", wildcards.scenario)] if wanted else []

        return paths

    def per_objective(self, stem: str) -> Callable[[Any], list[str]]:
        return lambda wildcards: self._numbered(
            wildcards, stem, len(self._study(wildcards).objectives)
        )

    def batches(self, wildcards: Any) -> list[str]:
        study = self._study(wildcards)
        count = 1 if study.front.is_sequential else study.front.batches
        return self._numbered(wildcards, "batch", count if study.objectives[1:] else 0)

    def batch_threads(self, wildcards: Any) -> int:
        front = self._study(wildcards).front
        return front.batches if front.points == "all" else self.threads(wildcards)

    def threads(self, wildcards: Any) -> int:
        return self._study(wildcards).solve.threads

    def build_threads(self, wildcards: Any) -> int:
        return self.threads(wildcards) if self._study(wildcards).pathway else 1

    def finish(self) -> None:
        if not self.in_place:  # `hubfront run` prints its own, even if there was nothing to do
            from hubfront.report.terminal import print_summary

            print_summary(self.file.scenarios, Path(self.results))

    def _study(self, wildcards: Any) -> Study:
        return self.file.scenarios[wildcards.scenario]

    def _numbered(self, wildcards: Any, stem: str, count: int) -> list[str]:
        return [f"{self.resources}{wildcards.scenario}/{stem}-{i}.pickle" for i in range(count)]


@cache
def _fingerprint(package: str) -> str:
    digest = hashlib.sha256(" ".join(map(version, _LIBRARIES.get(package, ()))).encode())
    for path in sorted((_PACKAGE / package).glob("*.*")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:8]
