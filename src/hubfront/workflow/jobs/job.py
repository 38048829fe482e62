"""What a rule's function gets: its slice of the study, its artefacts, and a way to report."""

import logging
from collections import Counter
from contextlib import AbstractContextManager
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from hubfront.files import restore, save
from hubfront.study.loading.load import title
from hubfront.study.schema.study import Study
from hubfront.workflow import slices
from hubfront.workflow.artefacts import Artefact
from hubfront.workflow.runtime.events import Kind, emit
from hubfront.workflow.runtime.orders import Assignment, Order
from hubfront.workflow.written import publishing

T = TypeVar("T")


class Job:
    """One order while it runs: the only argument of a rule's function."""

    def __init__(self, order: Order, assignment: Assignment) -> None:
        self.order, self.variant, self.params = order, order.variant, order.params
        self.layout, self.log, self.threads = assignment.layout, assignment.log, assignment.threads
        self.results = Path(self.layout.results)
        self.cache = assignment.cache
        """Shared by the variants of a batch. It saves work, and must change no result."""
        self.counts: Counter[str] = Counter()
        """Work that does not depend on the clock, such as builds and iterations."""
        self._is_one_of_many = len(assignment.tasks) > 1

    @cached_property
    def study(self) -> Study:
        """The study, with only the keys that the rule names. Others raise OutsideSliceError."""
        return slices.study_of(self.params.get("study", ({}, "{}")))

    @property
    def index(self) -> int:
        return int(self.order.wildcards["index"])

    def path(self, artefact: Artefact[Any]) -> Path:
        """The path of the job's input of this kind, of which there must be exactly one."""
        (path,) = filter(artefact.matches, self.order.inputs)
        return Path(path)

    def read(self, artefact: Artefact[T]) -> T:
        return restore(self.path(artefact))

    def read_all(self, artefact: Artefact[T]) -> list[T]:
        """The content of every input of this kind, of which there may be several or none."""
        return [restore(Path(path)) for path in self.order.inputs if artefact.matches(path)]

    def hints(self, artefact: Artefact[T]) -> list[T]:
        """The base's artefacts of this kind among the rule's hints. A batch reads each once."""
        paths = [path for path in self.order.hints if artefact.matches(path)]
        for path in set(paths) - self.cache.keys():
            self.cache[path] = restore(Path(path))
        return [self.cache[path] for path in paths]

    def write(self, artefact: Artefact[T], value: T) -> None:
        (path,) = filter(artefact.matches, self.order.outputs)
        save(value, Path(path))

    def publishing(self, kind: str, keep: bool = False) -> AbstractContextManager[Path]:
        """The folder to write results into, in place of `results`. See `written.publishing`."""

        def say(text: str) -> None:  # unlike `Job.say`, this is shown from within a batch too
            emit(self.layout.events, "note", variant=self.variant, who="warning", text=text)

        return publishing(self.results, self.variant, kind, say, keep)

    def folder_of(self, variant: str) -> Path:
        """The folder of a variant's artefacts. The rule must have the parameter `batched`."""
        return self.layout.artefacts(variant, variant in self._batched)

    @cached_property
    def _batched(self) -> set[str]:
        return set(self.params["batched"])

    def say(self, text: str) -> None:
        """Report a line of progress."""
        self.emit("note", text)

    def emit(self, kind: Kind, text: str = "", **fields: Any) -> None:
        """Send an event to the run. In a batch of several variants, its text is only logged."""
        who = title(self.variant).partition(" ")[2]
        if text:
            logging.getLogger("hubfront").info("%s: %s", who, text)
        shown = {"who": who, "text": text} if text and not self._is_one_of_many else {}
        if shown or kind != "note":
            emit(self.layout.events, kind, variant=self.variant, **shown, **fields)
