"""Whether a problem suits the staircase, and what one question hands on to the next."""

import logging
import zlib
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import psutil
from scipy import sparse

from hubfront.solve.backends import Options
from hubfront.solve.backends.staircase.form import Form, form_of
from hubfront.solve.backends.staircase.shape import Shape, shaped
from hubfront.solve.gate import Gate
from hubfront.solve.interior.warm import Question, WarmStart, nearest
from hubfront.solve.problem import USUAL, Problem

if TYPE_CHECKING:
    from hubfront.solve.backends.staircase.path import Path

SOURCE = "staircase"
_log = logging.getLogger("hubfront")
# Up to so many columns, a solver takes a problem whole about as fast as any method of ours.
FEW_COLUMNS = 12_000
# Multiplications per column in one factorisation. A dozen countries need a tenth of the first.
# Beyond it a general solver's ordering is likely to do better, and beyond the second surely.
_MOST_WORK = {"auto": 3e4, "staircase": 1e6}
# A unit of work does so many multiplications, or an iteration on arrays of so many bytes.
_PRODUCTS, _BYTES = 6e9, 3e9
# The places in the factors are counted in 32 bits.
_MOST_BYTES = 8 * 2.0**32
# An iterate this many times as large as the cold start shows that start to be far too small.
_DWARFED = 100


class Interior:
    def __init__(self, problem: Problem, form: Form, shape: Shape) -> None:
        self._form, self._shape, self._units = form, shape, USUAL * problem.cost_scale
        self._path: Path | None = None
        self._capped = np.zeros(0, dtype=bool)
        self._start = 0.0
        """The value of the columns in a cold start, once the usual one has proven too small."""
        self.has_diverged = False
        """Whether the last question stayed open with iterates far beyond the usual sizes."""
        marks = form.origin, form.family, form.floored, form.limited
        self._layout = zlib.crc32(np.concatenate(marks, dtype=np.int32).tobytes())

    @classmethod
    def of(cls, problem: Problem, options: Options) -> "Interior | None":
        """None if it is not wanted, or its equations would be too wide or too large for memory."""
        large = options.method == "auto" and len(problem.lower) > FEW_COLUMNS
        if not large and options.method != "staircase":
            return None
        form, shape = shaped(form_of(problem))
        told = f"{shape.widths.sum() / max(len(shape.first), 1):.0f} wide, with a border of "
        told += f"{shape.border}, in about {shape.bytes / 1e9:.2g} GB"
        narrow = shape.work <= _MOST_WORK[options.method] * shape.columns
        fits = shape.bytes <= min(psutil.virtual_memory().available, _MOST_BYTES)
        crossed = (form.floored & (form.room < 0) & (form.share <= 0)).any()
        if not form.flows or crossed:  # nothing to operate, or no way to
            return None
        if narrow and fits:
            _log.info("The staircase is %s.", told)
            return cls(problem, form, shape)
        _log.info("Other methods take over, since the staircase would be %s.", told)
        return None

    def __call__(self, gate: Gate) -> None:
        """From a warm start; failing that, cold; and again if the answer dwarfs the cold start."""
        from hubfront.solve.backends.staircase.path import START  # numba, which few studies need

        flow_unit = float(np.median(gate.compiled.scale))
        question = Question(self._layout, gate.weights, gate.caps, self._units, flow_unit)
        self.has_diverged = False
        if warm := nearest(gate.warm_starts, question):
            self._walk(gate, question, warm)
        if (reached := self._walk(gate, question, self._start or START)) is None:
            return
        form = self._path_for(question.capped).form
        self.has_diverged = not reached.max() < _DWARFED * START
        held = reached[form.limited & (form.share == 0)].max(initial=0)
        if _DWARFED * (self._start or START) < held < np.inf:
            self._start = held
            self._walk(gate, question, held)

    def _walk(self, gate: Gate, question: Question, start: WarmStart | float) -> np.ndarray | None:
        """Gives the last iterate's columns if the question is still open."""
        from hubfront.solve.interior.walk import Walk

        if gate.is_closed or gate.left <= 0:
            return None
        walk = Walk(self._path_for(question.capped), gate, question, SOURCE)
        point = walk.run(start)
        if gate.is_closed and not gate.refuted and gate.best and walk.early:
            gate.early = WarmStart(question, *walk.early, gate.best.values)
        gate.work += (self._shape.work / _PRODUCTS + self._shape.bytes / _BYTES) * walk.iterations
        gate.count(walk.iterations)
        _log.info("The staircase took %d iterations.", walk.iterations)
        return None if gate.is_closed else abs(point.v)

    def _path_for(self, capped: np.ndarray) -> "Path":
        from hubfront.solve.backends.staircase.path import Path

        if self._path is None or (capped != self._capped).any():
            self._path = None  # to free its memory first
            rows = sparse.diags_array(1 / self._units) @ self._form.objectives.matrix
            shape = replace(self._shape, edge=self._shape.edge + int(capped.sum()))
            self._path, self._capped = Path(self._form.with_rows(rows[capped]), shape), capped
        return self._path
