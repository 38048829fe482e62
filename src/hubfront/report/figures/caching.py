"""Caches around what Matplotlib works out again and again while it lays out and saves a figure.

It places an axis' ticks some twenty times, and measures each label as often. Matplotlib has no
public way to keep those, so private functions are wrapped while a finished drawing is saved. One
that a release lacks is skipped, and tests/report/test_figures.py checks that no pixel changes.
"""

from collections.abc import Callable, Hashable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from typing import Any

from matplotlib.axis import Axis
from matplotlib.backends import _backend_pdf_ps
from matplotlib.font_manager import FontManager, FontProperties
from matplotlib.text import Text

from hubfront.report.figures.embedding import font_subset

# Layouts of text, which later figures share. Beyond this many, they are all forgotten.
_MOST_LAYOUTS = 10_000
_layouts: dict[Hashable, Any] = {}


@contextmanager
def cached_layout() -> Iterator[None]:
    """Within it, a figure may be resized and its text changed, but not how its ticks are made."""
    if len(_layouts) > _MOST_LAYOUTS:
        _layouts.clear()
    with ExitStack() as stack:
        for owner, name, wrap in (
            (Text, "_get_layout", _by(_text_key, _layouts)),
            (FontManager, "_find_fonts_by_props", _by(_font_key, {})),
            (Axis, "_update_ticks", _while_same(_ticks_key)),
            (Axis, "_get_ticklabel_bboxes", _while_same(_labels_key)),
        ):
            if hasattr(owner, name):
                stack.enter_context(_replaced(owner, name, wrap(getattr(owner, name))))
        if results := getattr(_backend_pdf_ps, "SubsetResults", None):

            def subset(file: Any, glyphs: Any) -> Any:
                return nullcontext(results(*font_subset(file, glyphs)))

            stack.enter_context(_replaced(_backend_pdf_ps, "get_glyphs_subset", subset))
        yield


@contextmanager
def _replaced(owner: Any, name: str, function: Callable) -> Iterator[None]:
    original = getattr(owner, name)
    setattr(owner, name, function)
    try:
        yield
    finally:
        setattr(owner, name, original)


def _by(key_of: Callable[..., Hashable], cache: dict) -> Callable[[Callable], Callable]:
    """Keeps every result of a method, by a key of its arguments."""

    def wrap(method: Callable) -> Callable:
        def cached(*args: Any, **options: Any) -> Any:
            if (key := key_of(*args, **options)) not in cache:
                cache[key] = method(*args, **options)
            return cache[key]

        return cached

    return wrap


def _while_same(key_of: Callable[..., Hashable]) -> Callable[[Callable], Callable]:
    """Keeps only each axis' last result, for a method that also changes the axis."""

    def wrap(method: Callable) -> Callable:
        last: dict[Axis, tuple[Hashable, Any]] = {}

        def cached(axis: Axis, *args: Any, **options: Any) -> Any:
            key = key_of(axis, *args, **options)
            if axis not in last or last[axis][0] != key:
                last[axis] = key, method(axis, *args, **options)
            return last[axis][1]

        return cached

    return wrap


def _text_key(text: Any, renderer: Any) -> tuple:
    look = text.get_rotation(), text.get_rotation_mode(), text.get_linespacing()
    alignment = text.get_horizontalalignment(), text.get_verticalalignment(), text._multialignment
    font, dpi = hash(text.get_fontproperties()), text.get_figure(root=True).dpi
    return type(renderer), dpi, text.get_text(), font, look, alignment


def _font_key(_: FontManager, font: Any, *args: Any, **options: Any) -> tuple:
    return hash(font) if isinstance(font, FontProperties) else font, args, *options.items()


def _ticks_key(axis: Any) -> tuple:
    """The limits, and the length in inches of the axis that has the locator: it may be shared."""
    axes = (axis.major.locator.axis or axis).axes
    length = axes.bbox.width if axis.axis_name == "x" else axes.bbox.height
    return *axis.get_view_interval(), round(length / axes.get_figure(root=True).dpi, 9)


def _labels_key(axis: Any, ticks: Any, renderer: Any) -> tuple:
    return _ticks_key(axis), axis.axes.bbox.bounds, type(renderer)
