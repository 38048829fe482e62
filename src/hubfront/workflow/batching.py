"""The orders of a batch, derived from the Snakemake rules that would run each variant alone."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from hubfront.workflow import artefacts
from hubfront.workflow.batches import points_per_variant
from hubfront.workflow.plan import Plan
from hubfront.workflow.runtime.orders import Order
from hubfront.workflow.sources import digest


class _Wildcards(dict[str, str]):
    """A stand-in for Snakemake's wildcards, which are read by key or by attribute."""

    __getattr__ = dict.__getitem__


class BatchSummary(NamedTuple):
    """What Snakemake must know of a batch to tell whether it is current."""

    inputs: list[str]
    """Includes the hints. Marked `ancient`, they would hide a changed digest from Snakemake."""
    digest: str
    """A checksum of the outputs and parameters of all the batch's orders."""


@dataclass
class Batching:
    """Supplies the rule `run_batch` with its inputs, parameters and resources, and runs it."""

    plan: Plan
    rules: dict[str, Sequence[Any]]
    """By section, the rules that a variant goes through, in their order."""
    _summaries: dict[str, BatchSummary] = field(default_factory=dict)

    def summary(self, wildcards: Any) -> BatchSummary:
        if wildcards.batch not in self._summaries:
            orders = [order for task in self._tasks(wildcards) for order in task]
            made = {path for order in orders for path in order.outputs}
            read = {path for order in orders for path in (*order.inputs, *order.hints)}
            self._summaries[wildcards.batch] = BatchSummary(
                inputs=sorted(read - made),
                digest=digest(repr([(order.outputs, order.params) for order in orders])),
            )
        return self._summaries[wildcards.batch]

    def largest(self, resource: Callable[..., int]) -> Callable[..., int]:
        """Turn a variant's resource function into a batch's, which takes the largest need."""
        return lambda wildcards, attempt: max(
            resource(w, attempt) for w in self._variant_wildcards(wildcards)
        )

    def threads(self, wildcards: Any) -> int:
        return max(map(self.plan.threads, self._variant_wildcards(wildcards)))

    def licences(self, wildcards: Any) -> int:
        return max(map(self.plan.licences, self._variant_wildcards(wildcards)))

    def runtime(self, wildcards: Any, attempt: int) -> int:
        batch = self.plan.batches[wildcards.batch]

        def solves(study: Any) -> int:
            return len(batch.variants) * points_per_variant(batch.section, study)

        return self.largest(self.plan.runtime("solve", solves))(wildcards, attempt)

    def run(self, job: dict[str, Any]) -> None:
        """Run a batch, given the local names of its rule's `run`."""
        for name in self.plan.batches[job["wildcards"].batch].variants:
            # Artefacts from a run in which the variant was not batched are now outdated.
            artefacts.remove_from(self.plan.layout.artefacts(name))
        self.plan.assign(self._tasks(job["wildcards"]), job, is_batch=True)

    def _variant_wildcards(self, wildcards: Any) -> list[_Wildcards]:
        return [_Wildcards(scenario=name) for name in self.plan.batches[wildcards.batch].variants]

    def _tasks(self, wildcards: Any) -> list[list[Order]]:
        """For each variant of the batch, its orders in sequence."""
        rules = self.rules[self.plan.batches[wildcards.batch].section]
        return [
            [order for rule in rules for order in self._orders(rule, variant)]
            for variant in self._variant_wildcards(wildcards)
        ]

    def _orders(self, rule: Any, variant: _Wildcards) -> Iterator[Order]:
        """A rule's orders for one variant: one per file of the rule's first output artefact."""
        plan, layout = self.plan, self.plan.layout
        kinds = (kind for path in rule.output for kind in artefacts.ALL if kind.matches(path))
        first = next(kinds, None)
        alone, batched = (layout.artefacts(variant["scenario"], flag) for flag in (False, True))

        marker = layout.batch_marker(plan.batch_of[variant["scenario"]])

        def in_batched_folder(path: str) -> str:
            return str(batched / Path(path).name) if Path(path).parent == alone else path

        for index in range(first.count(plan.study(variant)) if first else 1):
            wildcards = _Wildcards(variant, index=str(index))
            params = {name: _value(item, wildcards) for name, item in rule.params.items()}
            inputs = [p for item in rule.input for p in _paths(item, wildcards) if p != marker]
            outputs = [path for item in rule.output for path in _paths(item, wildcards)]
            order = plan.order(rule.rule.name, wildcards, params, inputs, outputs)
            yield replace(
                order,
                inputs=[*map(in_batched_folder, inputs)],
                outputs=[*map(in_batched_folder, outputs)],
            )


def _value(item: Any, wildcards: _Wildcards) -> Any:
    return item(wildcards) if callable(item) else item


def _paths(item: Any, wildcards: _Wildcards) -> list[str]:
    return [str(item).format(**wildcards)] if isinstance(item, str) else list(item(wildcards))
