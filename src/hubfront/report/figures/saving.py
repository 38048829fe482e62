"""From a drawing to a journal's files: lettered panels, on a page exactly a column wide."""

import io
import math
import string
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from PIL import Image

from hubfront.assess.tables.csv_files import write_table
from hubfront.files import atomic
from hubfront.report.figures import fonts
from hubfront.report.figures.caching import cached_layout
from hubfront.report.figures.notes import place_notes

DPI = 300
# A journal's figure widths in inches: one column (90 mm), one and a half (140), and two (190).
SINGLE, MEDIUM, FULL = WIDTHS = 90 / 25.4, 140 / 25.4, 190 / 25.4


@dataclass(frozen=True)
class Plot:
    """A drawn figure, with its caption and the data for its CSV file."""

    figure: Figure
    data: pd.DataFrame
    caption: str
    letters: bool = True
    """Whether several panels are lettered, row by row."""

    @contextmanager
    def finished(self) -> Iterator[Bbox]:
        """Lay out the figure and yield the bounding box of its page, in inches. Call only once."""
        figure = self.figure
        FigureCanvasAgg(figure)  # keeps one renderer, which caches the sizes of all text
        figure.set_dpi(DPI)
        if self.letters:
            _letter_panels(figure)
        # Only TrueType outlines can be embedded as type 42.
        outlines = 3 if fonts.set_fallback_fonts(figure) else 42
        with warnings.catch_warnings(), mpl.rc_context({"pdf.fonttype": outlines}):
            warnings.filterwarnings("ignore", "Glyph .* missing")  # the report warns once
            page = _lay_out(figure)
            place_notes(figure)
            yield page

    def save(self, folder: Path, stem: str) -> None:
        """Write the PNG, PDF and CSV files."""
        figure = self.figure
        with cached_layout(), self.finished() as page:
            with atomic(folder / f"{stem}.png") as scratch:
                _png(figure, page).save(scratch, "png", dpi=(DPI, DPI), compress_level=6)
            with atomic(folder / f"{stem}.pdf") as scratch:
                figure.savefig(scratch, dpi=DPI, bbox_inches=page, metadata={"CreationDate": None})
        write_table(self.data, folder / f"{stem}.csv")


def _letter_panels(figure: Figure) -> None:
    """Label the panels a, b, c and so on, if there are several."""
    panels: dict[tuple[int, int], Any] = {}  # twin axes share a corner
    for axes in figure.axes:
        drawn = axes.get_visible() and axes.has_data() and axes.get_label() != "<colorbar>"
        if drawn and axes.get_subplotspec():
            cell = axes.get_position(original=True).transformed(axes.figure.transSubfigure)
            panels.setdefault((-round(cell.y1), round(cell.x0)), axes)
    if 1 < len(panels) <= len(string.ascii_lowercase):
        for letter, corner in zip(string.ascii_lowercase, sorted(panels), strict=False):
            axes = panels[corner]
            place = {
                "xycoords": axes.transAxes + axes.titleOffsetTrans,
                "textcoords": "offset points",
            }
            axes.annotate(letter, (0, 1), (-5, 0), ha="right", weight="bold", size=9, **place)


def _lay_out(figure: Figure) -> Bbox:
    """Lay out the figure and return its page. Text that sticks out widens a margin or the page."""
    engine: Any = figure.get_layout_engine()
    left, right = 0.0, 0.0
    for attempt in range(6):
        if engine:
            engine.execute(figure)
            if _wrap_long_labels(figure):
                engine.execute(figure)
        drawn, width = figure.get_tightbbox() or figure.bbox_inches, figure.get_figwidth()
        over = [excess * (excess > 0.01) for excess in (-drawn.x0, drawn.x1 - width)]
        if not engine or not any(over) or attempt == 5:
            break
        if attempt % 2 and width < FULL:
            figure.set_figwidth(min(wider for wider in WIDTHS if wider > width))
            left, right = 0, 0
        else:
            left, right = (
                min(margin + (excess + 0.03) / width, 0.2) if excess else margin
                for margin, excess in zip((left, right), over, strict=True)
            )
        engine.set(rect=(left, 0, 1 - left - right, 1))
    figure.set_layout_engine(None)
    # As a last resort the page grows, since no text may be cut off.
    page = Bbox.union([figure.bbox_inches, drawn.padded(0.02)])
    return page if any(over) else Bbox([[0, page.y0], [width, page.y1]])


def _wrap_long_labels(figure: Figure) -> bool:
    """Wrap titles and axis labels that are longer than their panel. Returns whether any changed."""
    found, slack = False, 0.1 * figure.dpi
    for axes in figure.axes:
        titles = [child for child in axes.get_children() if type(child) is mpl.text.Text]
        along = [(title, 0) for title in titles if title not in axes.texts]
        for text, side in [*along, (axes.xaxis.label, 0), (axes.yaxis.label, 1)]:
            words = text.get_text()
            excess = text.get_window_extent().size[side] / (axes.bbox.size[side] + slack)
            if excess > 1 and "\n" not in words and axes.axison:
                head, bracket, unit = words.rpartition(" (")
                if bracket and len(head) * excess < len(words):
                    text.set_text(f"{head}\n({unit}")
                else:
                    letters = max(math.floor(len(words) / excess), 8)
                    text.set_text(textwrap.fill(words, letters, break_long_words=" " not in words))
                found |= text.get_text() != words
    return found


def _png(figure: Figure, page: Bbox) -> Image.Image:
    """The figure in 256 colours, for a third of the bytes. Areas keep their exact colour."""
    raw = io.BytesIO()
    figure.savefig(raw, format="rgba", dpi=DPI, bbox_inches=page)
    width = int(figure.canvas.renderer.width)  # type: ignore[attr-defined]
    pixels = np.frombuffer(raw.getbuffer(), "<u4")
    starts = np.flatnonzero(np.r_[True, pixels[1:] != pixels[:-1]])
    lengths = np.diff(starts, append=len(pixels))
    codes, runs = np.unique(pixels[starts] & 0xFFFFFF, return_inverse=True)
    counts = np.bincount(runs, lengths)
    colours = np.array([codes & 255, codes >> 8 & 255, codes >> 16], np.float32)
    # Each next entry is the colour that the palette so far serves worst.
    errors, nearest = np.full(len(codes), 1e6, np.float32), np.zeros(len(codes), np.uint8)
    palette: list[np.ndarray] = []
    while len(palette) < 256 and errors.any():
        entry = colours[:, [(counts * errors).argmax()]]
        distances = ((colours - entry) ** 2).sum(axis=0)
        nearest[distances < errors] = len(palette)
        errors = np.minimum(errors, distances)
        palette.append(entry)
    image = Image.fromarray(np.repeat(nearest[runs], lengths).reshape(-1, width))
    image.putpalette(np.array(palette, np.uint8).tobytes())
    return image
