"""Which of a technology's carriers is which flow of the catalogue's process."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from hubfront.study.checks.magnitudes import content
from hubfront.study.filling.like.process import Flow, Process
from hubfront.study.filling.like.substances import (
    ELECTRICITY,
    HEAT,
    may_be,
    names,
    resembles,
    substances,
)


@dataclass(frozen=True)
class Matching:
    """A technology's flows beside a process. A source has one output, with a ratio of 1."""

    process: Process
    inputs: dict[str, Any]
    """The study's ratios, by carrier."""
    outputs: dict[str, Any]
    flows: dict[str, Flow]
    """By carrier, for those that are a flow of the process."""

    @classmethod
    def of(cls, process: Process, inputs: dict[str, Any], outputs: dict[str, Any]) -> "Matching":
        # A plant that burns its input may burn another fuel, as an absorption heat pump may.
        product, main = process.outputs[0].substance, process.inputs[0].substance
        fuels = [c for c in inputs if product in (ELECTRICITY, HEAT) and _burns(c, main, product)]
        # Sun, wind and water may have any name, but they are not electricity.
        drives = [c for c in inputs if not (process.is_natural and substances(c) == {ELECTRICITY})]
        flows = _paired(process.inputs, drives, fuels) | _paired(process.outputs, outputs, [])
        return cls(process, inputs, outputs, flows)

    @property
    def ratios(self) -> dict[str, Any]:
        return self.inputs | self.outputs

    def carrier(self, flow: Flow) -> str | None:
        return next((carrier for carrier, other in self.flows.items() if other is flow), None)


def _burns(carrier: str, main: str, product: str) -> bool:
    if main == HEAT:
        return product == HEAT and not names(carrier, ELECTRICITY)
    return resembles(carrier, main)


def _paired(flows: list[Flow], carriers: Iterable[str], fuels: list[str]) -> dict[str, Flow]:
    """Pair by name. Only the first flow may be a carrier whose name does not say so."""
    # Names that mention one substance come before vaguer ones, and energy before water or CO2.
    free = sorted(carriers, key=lambda c: (len(substances(c)) > 1, content(c) == float("inf")))
    paired = {}
    for flow in flows:
        if carrier := next((c for c in free if names(c, flow.substance)), None):
            paired[carrier] = flow
            free.remove(carrier)
    first = flows[0]
    if not any(flow is first for flow in paired.values()):
        fitting = [c for c in free if may_be(c, first.substance) or c in fuels]
        # Beside another output, heat is the by-product.
        fitting.sort(key=lambda c: names(c, HEAT))
        if fitting:
            paired[fitting[0]] = first
    return paired
