"""Matching a technology's carriers to the flows of a process in the catalogue."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from hubfront.study.checks.magnitudes import energy_content
from hubfront.study.filling.like.process import Process, ProcessFlow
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
    """A technology's carriers, paired with a process's flows. A source has one output, of 1."""

    process: Process
    inputs: dict[str, Any]
    """The study's ratios, by carrier."""
    outputs: dict[str, Any]
    flows: dict[str, ProcessFlow]
    """The process's flow for each carrier that matches one."""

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

    def carrier(self, flow: ProcessFlow) -> str | None:
        """The technology's carrier that matches a flow of the process, if any does."""
        return next((carrier for carrier, other in self.flows.items() if other is flow), None)


def _burns(carrier: str, main: str, product: str) -> bool:
    """Whether a carrier can serve as the fuel of a process with this main input and product."""
    if main == HEAT:
        return product == HEAT and not names(carrier, ELECTRICITY)
    return resembles(carrier, main)


def _paired(
    flows: list[ProcessFlow], carriers: Iterable[str], fuels: list[str]
) -> dict[str, ProcessFlow]:
    """Pair carriers with flows by name. Only the first flow may take a carrier named otherwise."""
    # Names that mention one substance come before vaguer ones, and energy before water or CO2.
    free = sorted(
        carriers, key=lambda c: (len(substances(c)) > 1, energy_content(c) == float("inf"))
    )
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
