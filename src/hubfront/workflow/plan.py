"""What the Snakefile reads: each job's inputs, parameters and resources, and how to run it."""

import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from hubfront.assess.tables.listings import FOLDER
from hubfront.errors import InputError, blame
from hubfront.series.weather.pvgis import fetch_weather
from hubfront.study.loading.load import load, read
from hubfront.study.loading.variants import ANALYSES, BASE
from hubfront.study.schema.fields import Selection
from hubfront.study.schema.study import Study
from hubfront.workflow import artefacts, needs, slices, written
from hubfront.workflow.adoption import adopt_earlier_results
from hubfront.workflow.artefacts import Artefact
from hubfront.workflow.batches import SCENARIOS, Batch, points_per_variant
from hubfront.workflow.layout import Layout
from hubfront.workflow.outline import StudyOutline, origins_of
from hubfront.workflow.runtime.address import path_in
from hubfront.workflow.runtime.failures import Failure, read_failures
from hubfront.workflow.runtime.host import Host, current_host
from hubfront.workflow.runtime.orders import Assignment, Order
from hubfront.workflow.sources import bundled

# An input function, which Snakemake calls with a job's wildcards.
Paths = Callable[[Any], list[str]]
# More processes than this add little to a few dozen figures.
_MOST_DRAWING_THREADS = 8


@dataclass(kw_only=True)
class Plan(StudyOutline):
    """The functions that the rules call for their files, parameters, resources and work."""

    workflow: Any
    """Snakemake's `workflow` object."""
    study_file: Path
    host: Host = field(default_factory=current_host)

    @classmethod
    def for_snakemake(cls, workflow: Any, config: dict[str, Any]) -> "Plan":
        """Read the study with our loader, which is stricter and gives errors a line number."""
        files = workflow.overwrite_configfiles
        overrides = dict(workflow.config_settings.config or {})
        named, partial = overrides.pop("study", None), overrides.pop("partial", None)
        only = overrides.pop("only", None)
        config.clear()
        try:
            if overrides or len(files) + (named is not None) > 1:
                raise InputError("A study is one file. Put changes to it under its `scenarios`.")
            given = named or (files[0] if files else bundled("config") / "island.yaml")
            path = Path(path_in(str(given)))
            # A job on a cluster reads only its own variants. All were checked before it was sent.
            file = whole = current_host().file or (load if workflow.is_main_process else read)(path)
            if only is not None:
                file = file.only([unquote(part) for part in str(only).split(",") if part])
            name = file.base.name
            # Under `hubfront run`, the working directory is the results folder.
            layout = (
                Layout("", "resources/")
                if named
                else Layout(f"results/{name}/", f"resources/{name}/")
            )
            narrowed = len(file.studies) < len(whole.studies)
            plan = cls(file, whole, layout, narrowed, workflow=workflow, study_file=path.absolute())
            plan._checksums.update(plan.host.checksums)
            if partial:
                plan = plan.without(read_failures(layout, first_pass=True))
            if workflow.is_main_process:
                plan._fetch_weather()
                plan._distrust_unrecorded_results()
                plan._unmark_lost_results()
        except InputError as error:
            print(error, file=sys.stderr)
            sys.exit(2)
        return plan

    def without(self, failures: list[Failure]) -> "Plan":
        """The plan for all that does not depend on a failed job."""
        failed = {failure.variant for failure in failures}
        lost = [s for s, kinds in ANALYSES.items() if failed & {BASE, *self.file.names(*kinds)}]
        return replace(
            self,
            file=self.file.without(failed, lost),
            failures=sorted({failure.message for failure in failures}),
            has_base=BASE not in failed,
        )

    # Files

    def path(self, artefact: Artefact[Any], scenario: str = "{scenario}") -> str:
        return f"{self.layout.resources}{scenario}/{artefact.pattern}"

    def log(self, name: str, scenario: str = "{scenario}") -> str:
        return f"{self.layout.logs}{scenario}/{name}.log"

    def inputs(self, *kinds: Artefact[Any]) -> Paths:
        """An input function for all files of these kinds that the job's variant has."""
        return lambda wildcards: (
            self._files(kinds, self.variant(wildcards)) + self._batch_marker_input(wildcards)
        )

    def hints(self, *kinds: Artefact[Any]) -> Paths:
        """A function for the base's files of these kinds, which only batched variants get."""

        def paths(wildcards: Any) -> list[str]:
            is_helped = self.has_base and self.variant(wildcards) in self.batch_of
            return self._files(kinds, BASE) if is_helped else []

        return paths

    def gathered(self, kind: Artefact[Any], variants: Iterable[str]) -> list[str]:
        """The files of one kind of many variants. A batch's marker stands for all that it makes."""
        found: list[str] = []
        for name in variants:
            batch = self.batch_of.get(name)
            found += [self.layout.batch_marker(batch)] if batch else self._files([kind], name)
        return list(dict.fromkeys(found))

    def marker(self, kind: str, scenario: str = "{scenario}") -> str:
        """The empty file that stands for a scenario's results of one kind. See `written`."""
        return self.layout.results + written.marker(scenario, kind)

    def downloads(self, wildcards: Any) -> list[str]:
        """An input function for the downloads that the job's variant needs."""
        origins = origins_of(self.study(wildcards))
        fetched = [f"{self.layout.resources}download-{o.sha256}" for o in origins if o.sha256]
        return fetched + self._batch_marker_input(wildcards)

    def chosen_files(self, wildcards: Any) -> list[str]:
        """The file that holds an analysis's point. For point 0 it is the anchor, known early."""
        if getattr(self.file.base, wildcards.section).point == 0:
            return self._files([artefacts.ANCHOR], BASE)[:1]
        return self._files([artefacts.FRONT], BASE)

    def analysis(self, section: str) -> str:
        return self.layout.resources + artefacts.ANALYSIS[section].pattern

    def analysis_files(self, wildcards: Any) -> list[str]:
        return list(map(self.analysis, self.analyses))

    def markers(self, wildcards: Any) -> list[str]:
        """The markers of all results but the report, the workbook and the manifest."""
        found = []
        for scenario, kind in written.listings_of(self.file):
            is_drawn = kind == "figures"
            if self.has_base or not (scenario == BASE or is_drawn):
                batch = None if is_drawn else self.batch_of.get(scenario)
                found.append(
                    self.layout.batch_marker(batch) if batch else self.marker(kind, scenario)
                )
        return list(dict.fromkeys(found))

    def _batch_marker_input(self, wildcards: Any) -> list[str]:
        """The marker of the variant's batch, if it has one, as an extra input.

        A batched variant's rules run singly only if one of its files is named as a target.
        Snakemake has no record of what the batch wrote, and would else take that file to be
        current.
        """
        batch = self.batch_of.get(self.variant(wildcards))
        return [self.layout.batch_marker(batch)] if batch else []

    def _files(self, kinds: Iterable[Artefact[Any]], variant: str) -> list[str]:
        study, folder = self.file.studies[variant], f"{self.layout.resources}{variant}/"
        return [folder + name for kind in kinds for name in kind.names(study)]

    # Parameters

    def variant(self, wildcards: Any) -> str:
        return wildcards.get("scenario", BASE)

    def study(self, wildcards: Any) -> Study:
        return self.file.studies[self.variant(wildcards)]

    def slice(self, keys: Selection, solving: bool = False) -> Callable[[Any], slices.Slice]:
        """A parameter with the study keys that a job may read. A change to one reruns the job."""
        return lambda wildcards: slices.cut(self.study(wildcards), keys, solving)

    def of_study(self, function: Callable[[Study], Any]) -> Callable[[Any], Any]:
        """Turn a function of a study into a function of a job's wildcards."""
        return lambda wildcards: function(self.study(wildcards))

    def warnings_across(self, wildcards: Any) -> list[str]:
        """The warnings that span scenarios, which a job cannot find since it sees only one."""
        return list(map(str, self.whole.figure_warnings())) if wildcards.scenario == BASE else []

    # Resources

    def threads(self, wildcards: Any) -> int:
        return self.study(wildcards).solve.threads

    def build_threads(self, wildcards: Any) -> int:
        return self.threads(wildcards) if self.study(wildcards).pathway else 1

    def drawing_threads(self, wildcards: Any) -> int:
        """One scenario's share of the cores for drawing. A job on a cluster takes one core."""
        if self.workflow.non_local_exec or self.workflow.remote_exec:
            return 1
        share = (self.workflow.resource_settings.cores or 1) // len(self.drawn)
        return min(max(share, 1), _MOST_DRAWING_THREADS)

    def memory(self, kind: str) -> Callable[..., int]:
        """A resource function for the megabytes of a kind of job: light, build or solve."""
        return lambda wildcards, attempt: needs.megabytes(kind, self.cells(wildcards), attempt)

    def runtime(
        self, kind: str, solves: Callable[[Study], int] = lambda _: 1
    ) -> Callable[..., int]:
        """A resource function for the minutes of a kind of job, given its number of solves."""

        def minutes(wildcards: Any, attempt: int) -> int:
            study = self.study(wildcards)
            return needs.minutes(kind, study, self.cells(wildcards), attempt, solves(study))

        return minutes

    def licences(self, wildcards: Any) -> int:
        """The number of Gurobi licences that a job holds: one per thread."""
        return self.threads(wildcards) if self.study(wildcards).solve.solver == "gurobi" else 0

    def cells(self, wildcards: Any) -> float:
        series = Path(self.path(artefacts.SERIES, self.variant(wildcards)))
        return needs.cells(self.study(wildcards), series)

    # Running

    def order(
        self, rule: str, wildcards: Any, params: Any, inputs: Iterable[str], outputs: Iterable[str]
    ) -> Order:
        """The order for one job: to call the rule's function, in the module of its rule file."""
        module = f"hubfront.workflow.jobs.{Path(self.workflow.get_rule(rule).snakefile).stem}"
        study, given = self.study(wildcards), dict(params.items())
        return Order(
            *(module, rule, self.variant(wildcards), dict(wildcards.items())),
            params={name: value for name, value in given.items() if name != "hints"},
            inputs=list(map(str, inputs)),
            hints=given.get("hints", []),
            outputs=list(map(str, outputs)),
            units={name: study.unit_of(name) for name in study.objectives},
        )

    def run(self, job: dict[str, Any]) -> None:
        """Run a job, given the local names of its rule's `run`."""
        order = self.order(
            *(job[key] for key in ("rule", "wildcards", "params", "input", "output"))
        )
        if order.rule == "collect_front":  # artefacts from an earlier, batched run are now outdated
            shutil.rmtree(self.layout.artefacts(order.variant, batched=True), ignore_errors=True)
        self.assign([[replace(order, hints=[])]], job)

    def assign(self, tasks: list[list[Order]], job: dict[str, Any], is_batch: bool = False) -> None:
        """Hand the tasks of a Snakemake job to a worker, and wait for them."""
        log, threads = Path(job["log"][0]), job["threads"]
        self.host.perform(Assignment(tasks, self.layout, self.study_file, log, threads, is_batch))

    def start(self) -> None:
        """Before the first job: tidy the results folder, and announce the points to come."""
        adopt_earlier_results(results := Path(self.layout.results))
        written.remove_outdated(results, self.whole)
        self._keep_user_files()
        settings = self.workflow.dag_settings
        for variant in (
            self.batch_of if settings.forceall or "run_batch" in settings.forcerun else ()
        ):
            shutil.rmtree(self.layout.finished_orders(variant), ignore_errors=True)
        points = self._points_to_come()
        studies = [self.file.studies[name] for name in points]
        seconds = dict(zip(points, map(needs.seconds_per_design, studies), strict=True))
        is_large = any(needs.is_large(study) for study in studies)
        is_local = not self.workflow.non_local_exec
        self.host.start(self.file, self.layout, points, seconds, is_local, is_large)

    def _keep_user_files(self) -> None:
        """Rename the user's files at jobs' output paths, since Snakemake would delete them."""
        results, resources = Path(self.layout.results), Path(self.layout.resources)
        for job in self.workflow.dag.needrun_jobs():
            paths = (Path(str(output)) for output in job.output)
            written.set_aside(
                results,
                self.variant(job.wildcards),
                [p for p in paths if not {resources, results / FOLDER} & {*p.parents}],
                lambda text: print(f"  warning: {text}", flush=True),
            )

    def _distrust_unrecorded_results(self) -> None:
        """Have every job run again if Snakemake's metadata is gone.

        The metadata holds the inputs' checksums, and without it Snakemake goes by time stamps. What
        was solved is still in the checkpoints.
        """
        is_in_files = self.workflow.workflow_settings.persistence_backend.name == "FILE"
        if is_in_files and not any(Path(".snakemake/metadata").glob("*")):
            written.unmark_all(Path(self.layout.results))
            for variant in self.whole.studies:
                artefacts.remove_from(self.layout.artefacts(variant))

    def _points_to_come(self) -> dict[str, int]:
        """By variant, the number of points in the jobs that Snakemake is about to run."""
        points: dict[str, int] = {}
        for job in self.workflow.dag.needrun_jobs():
            if job.rule.name == "run_batch":
                batch = self.batches[job.wildcards.batch]
                for name in batch.variants:
                    points[name] = points_per_variant(batch.section, self.file.studies[name])
            elif job.rule.name in ("solve_anchor", "solve_points"):
                points[job.wildcards.scenario] = needs.points(self.study(job.wildcards))
        return points

    def _fetch_weather(self) -> None:
        """Download the weather of sites given by coordinates. It is then a normal data file."""
        for name, study in self.file.studies.items():
            for site, weather in study.weather.items():
                try:
                    with blame("weather", site):
                        if weather.from_coordinates:
                            fetch_weather(weather)
                except InputError as error:
                    raise InputError(self.file.locate(error, name)) from None

    def _unmark_lost_results(self) -> None:
        """Remove each marker whose results have since been deleted, or replaced by another job."""
        for scenario, kind in written.listings_of(self.file):
            written.unmark_if_lost(Path(self.layout.results), scenario, kind)
        for name, batch in self.batches.items():
            marker = Path(self.layout.batch_marker(name))
            made = (
                path for variant in batch.variants for path in self._batch_outputs(batch, variant)
            )
            if marker.exists() and not all(_is_older(path, marker) for path in made):
                marker.unlink()

    def _batch_outputs(self, batch: Batch, variant: str) -> Iterator[Path]:
        """The files that a batch must have made for one variant, for its marker to be valid."""
        if batch.section == SCENARIOS:
            kinds = written.kinds_of(self.file.studies[variant])
            yield from (Path(self.marker(kind, variant)) for kind in kinds)
        # A scenario's results are complete without the folder `resources`, which may be deleted.
        if batch.section != SCENARIOS or self.layout.artefacts(BASE).exists():
            yield self.layout.finished_orders(variant)


def _is_older(path: Path, other: Path) -> bool:
    return path.exists() and path.stat().st_mtime_ns <= other.stat().st_mtime_ns
