"""The jobs of a batch, taken from the very rules that would run each of them alone."""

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
    """Like Snakemake's, by key or by attribute."""

    __getattr__ = dict.__getitem__


class Summary(NamedTuple):
    """What Snakemake must know of a batch to tell whether it is current."""

    inputs: list[str]
    """With the hints. As ancient inputs, they would hide a change of the digest from Snakemake."""
    digest: str


@dataclass
class Batching:
    plan: Plan
    rules: dict[str, Sequence[Any]]
    """By section, the rules that a variant goes through, in their order."""
    _summaries: dict[str, Summary] = field(default_factory=dict)

    def summary(self, wildcards: Any) -> Summary:
        if wildcards.batch not in self._summaries:
            orders = [order for task in self._tasks(wildcards) for order in task]
            made = {path for order in orders for path in order.outputs}
            read = {path for order in orders for path in (*order.inputs, *order.hints)}
            self._summaries[wildcards.batch] = Summary(
                inputs=sorted(read - made),
                digest=digest(repr([(order.outputs, order.params) for order in orders])),
            )
        return self._summaries[wildcards.batch]

    def most(self, resource: Callable[..., int]) -> Callable[..., int]:
        """The most that any variant needs of a resource, whose function takes the attempt."""
        return lambda wildcards, attempt: max(resource(w, attempt) for w in self._each(wildcards))

    def threads(self, wildcards: Any) -> int:
        return max(map(self.plan.threads, self._each(wildcards)))

    def licences(self, wildcards: Any) -> int:
        return max(map(self.plan.licences, self._each(wildcards)))

    def runtime(self, wildcards: Any, attempt: int) -> int:
        batch = self.plan.batches[wildcards.batch]

        def solves(study: Any) -> int:
            return len(batch.variants) * points_per_variant(batch.section, study)

        return self.most(self.plan.runtime("solve", solves))(wildcards, attempt)

    def run(self, job: dict[str, Any]) -> None:
        """Run a batch, given the local names of its rule's `run`."""
        for name in self.plan.batches[job["wildcards"].batch].variants:
            # What jobs of its own once made of it is now outdated.
            artefacts.remove_from(self.plan.layout.artefacts(name))
        self.plan.assign(self._tasks(job["wildcards"]), job, is_batch=True)

    def _each(self, wildcards: Any) -> list[_Wildcards]:
        return [_Wildcards(scenario=name) for name in self.plan.batches[wildcards.batch].variants]

    def _tasks(self, wildcards: Any) -> list[list[Order]]:
        rules = self.rules[self.plan.batches[wildcards.batch].section]
        return [
            [order for rule in rules for order in self._orders(rule, variant)]
            for variant in self._each(wildcards)
        ]

    def _orders(self, rule: Any, variant: _Wildcards) -> Iterator[Order]:
        """A rule has a job for each file of the first artefact that it makes."""
        plan, layout = self.plan, self.plan.layout
        kinds = (kind for path in rule.output for kind in artefacts.ALL if kind.matches(path))
        first = next(kinds, None)
        alone, batched = (layout.artefacts(variant["scenario"], flag) for flag in (False, True))

        marker = layout.batch_marker(plan.batch_of[variant["scenario"]])

        def moved(path: str) -> str:
            return str(batched / Path(path).name) if Path(path).parent == alone else path

        for index in range(first.count(plan.study(variant)) if first else 1):
            wildcards = _Wildcards(variant, index=str(index))
            params = {name: _value(item, wildcards) for name, item in rule.params.items()}
            inputs = [p for item in rule.input for p in _paths(item, wildcards) if p != marker]
            outputs = [path for item in rule.output for path in _paths(item, wildcards)]
            order = plan.order(rule.rule.name, wildcards, params, inputs, outputs)
            yield replace(order, inputs=[*map(moved, inputs)], outputs=[*map(moved, outputs)])


def _value(item: Any, wildcards: _Wildcards) -> Any:
    return item(wildcards) if callable(item) else item


def _paths(item: Any, wildcards: _Wildcards) -> list[str]:
    return [str(item).format(**wildcards)] if isinstance(item, str) else list(item(wildcards))
