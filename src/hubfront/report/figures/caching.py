"""Caches for what Matplotlib recomputes while it lays out and saves a figure.

Matplotlib places an axis' ticks some twenty times, and measures each label as often. It has no
public way to cache either, so private functions are wrapped while a finished figure is saved. A
function that a release lacks is skipped. tests/report/test_figures_saving.py checks that no pixel
changes.
"""

from collections.abc import Callable, Hashable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from typing import Any

from matplotlib.axis import Axis
from matplotlib.backends import _backend_pdf_ps
from matplotlib.font_manager import FontManager, FontProperties
from matplotlib.text import Text

from hubfront.report.figures.embedding import font_subset

# The most text layouts that are kept for later figures. A larger cache is emptied.
_MOST_LAYOUTS = 10_000
_layouts: dict[Hashable, Any] = {}


@contextmanager
def cached_layout() -> Iterator[None]:
    """Turn on the caches. Inside, a figure's size and text may change, but not its tick rules."""
    if len(_layouts) > _MOST_LAYOUTS:
        _layouts.clear()
    with ExitStack() as stack:
        for owner, name, wrap in (
            (Text, "_get_layout", _cache_all(_text_key, _layouts)),
            (FontManager, "_find_fonts_by_props", _cache_all(_font_key, {})),
            (Axis, "_update_ticks", _cache_last(_ticks_key)),
            (Axis, "_get_ticklabel_bboxes", _cache_last(_labels_key)),
        ):
            if hasattr(owner, name):
                stack.enter_context(_patched(owner, name, wrap(getattr(owner, name))))
        if results := getattr(_backend_pdf_ps, "SubsetResults", None):

            def subset(file: Any, glyphs: Any) -> Any:
                return nullcontext(results(*font_subset(file, glyphs)))

            stack.enter_context(_patched(_backend_pdf_ps, "get_glyphs_subset", subset))
        yield


@contextmanager
def _patched(owner: Any, name: str, function: Callable) -> Iterator[None]:
    original = getattr(owner, name)
    setattr(owner, name, function)
    try:
        yield
    finally:
        setattr(owner, name, original)


def _cache_all(key_of: Callable[..., Hashable], cache: dict) -> Callable[[Callable], Callable]:
    """A decorator that keeps every result of a method in ``cache``, by ``key_of`` its arguments."""

    def wrap(method: Callable) -> Callable:
        def cached(*args: Any, **options: Any) -> Any:
            if (key := key_of(*args, **options)) not in cache:
                cache[key] = method(*args, **options)
            return cache[key]

        return cached

    return wrap


def _cache_last(key_of: Callable[..., Hashable]) -> Callable[[Callable], Callable]:
    """A decorator that keeps only each axis' last result, for a method that changes the axis."""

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
    """An axis' limits, and the length in inches of the axis that owns its (shared) locator."""
    axes = (axis.major.locator.axis or axis).axes
    length = axes.bbox.width if axis.axis_name == "x" else axes.bbox.height
    return *axis.get_view_interval(), round(length / axes.get_figure(root=True).dpi, 9)


def _labels_key(axis: Any, ticks: Any, renderer: Any) -> tuple:
    return _ticks_key(axis), axis.axes.bbox.bounds, type(renderer)
