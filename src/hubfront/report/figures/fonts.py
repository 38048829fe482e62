"""Fonts for whatever script a study's names are written in."""

import unicodedata
from functools import cache

from matplotlib import font_manager, ft2font
from matplotlib.figure import Figure
from matplotlib.text import Text

FAMILY = "DejaVu Sans"  # comes with Matplotlib, so figures look the same everywhere
_EAST_ASIAN = ("CJK", "HIRAGANA", "KATAKANA", "HANGUL", "IDEOGRAPHIC", "FULLWIDTH")


def set_fallback_fonts(figure: Figure) -> bool:
    """Set fallback fonts for characters that FAMILY lacks. Returns whether any was set."""
    for axes in figure.axes:
        axes.get_xticklabels(), axes.get_yticklabels()  # tick labels may be empty until asked for
    texts = [text for text in figure.findobj(Text) if not text.get_text().isascii()]
    files, _ = _fallback_fonts("".join(text.get_text() for text in texts))
    for text in texts if files else ():
        text.set_fontfamily([FAMILY, *map(_family, files)])
    return bool(files)


def advice(text: str, then: str = "delete the folder figures and run again") -> str | None:
    """A message on which fonts to install, or None if every character of ``text`` has a font."""
    missing = sorted(map(chr, _fallback_fonts(text)[1]))
    if not missing:
        return None
    return (
        f"No installed font has the letters {''.join(missing[:8])}, so the figures show boxes. "
        f"Install {' and '.join(sorted(set(map(_package, missing))))}, {then}. "
        "Or give other names in figures.labels."
    )


def _fallback_fonts(text: str) -> tuple[list[str], set[int]]:
    """A few fallback font files that cover ``text``, and the code points that no font has."""
    missing = {ord(c) for c in set(text) if c.isprintable()}
    missing -= _letters(font_manager.findfont(FAMILY))
    files = []
    while missing and _installed():
        best = max(_installed(), key=lambda file: len(missing & _letters(file)))
        if not missing & _letters(best):
            break
        files.append(best)
        missing -= _letters(best)
    return files, missing


@cache
def _installed() -> list[str]:
    """The system's font files, sans-serif first. Matplotlib's cached list misses newer ones."""
    return sorted(font_manager.findSystemFonts(), key=lambda f: ("sans" not in f.lower(), f))


@cache
def _letters(file: str) -> frozenset[int]:
    """The code points of a font, or none if the font is not regular and scalable."""
    try:
        font = ft2font.FT2Font(file)
    except (OSError, RuntimeError):
        return frozenset()
    plain = font.style_name in ("Regular", "Book", "Normal", "Roman", "Medium", "W3")
    usable = plain and font.scalable and "Last" not in font.family_name  # Last Resort has boxes
    return frozenset(font.get_charmap() if usable else ())


@cache
def _family(file: str) -> str:
    """Register a font file with Matplotlib, and return its family name."""
    font_manager.fontManager.addfont(file)
    return ft2font.FT2Font(file).family_name


def _package(letter: str) -> str:
    """The font to install for a character."""
    if any(script in unicodedata.name(letter, "") for script in _EAST_ASIAN):
        return "Noto Sans CJK (Debian and Ubuntu: fonts-noto-cjk)"
    return "Noto Sans for that script (Debian and Ubuntu: fonts-noto-core)"
