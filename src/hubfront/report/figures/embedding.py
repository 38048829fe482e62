"""The subset of a font that a PDF embeds, made once per process and not once per file.

Matplotlib's own subsetting parses all of a font's layout tables for each file, which takes a third
of a figure's time. A PDF has no use for them: its glyphs are already chosen and placed.
"""

import io
import string
from collections.abc import Iterable
from functools import cache

from fontTools import subset
from fontTools.ttLib import TTFont
from matplotlib.font_manager import FontPath, get_font

# Every subset has these characters, so that most figures can share one subset.
_USUAL = string.ascii_letters + string.digits + " %()*+,-./:;=[]−…→×€²³₂ﬀﬁﬂ"
# What a TrueType font needs to draw and name its glyphs.
_TABLES = {"glyf", "head", "hhea", "hmtx", "loca", "maxp"}
_TABLES |= {"cmap", "name", "OS/2", "post", "GlyphOrder"}


def font_subset(file: FontPath, glyphs: Iterable[int]) -> tuple[TTFont, dict[int, int]]:
    """A font with ``glyphs`` and the usual characters, and each glyph's new index in that font."""
    data, indices = _subset(file, frozenset([*_usual_glyphs(file), *glyphs]))
    return TTFont(io.BytesIO(data), recalcTimestamp=False), indices


@cache
def _usual_glyphs(file: FontPath) -> list[int]:
    return [*map(get_font(file).get_char_index, map(ord, _USUAL))]


@cache
def _subset(file: FontPath, glyphs: frozenset[int]) -> tuple[bytes, dict[int, int]]:
    font = TTFont(file, fontNumber=file.face_index, recalcTimestamp=False, recalcBBoxes=False)
    with font:
        for table in {*font.keys()} - _TABLES:
            del font[table]
        subsetter = subset.Subsetter(subset.Options(recommended_glyphs=True, hinting=False))
        subsetter.populate(gids=glyphs)
        subsetter.subset(font)
        font.save(data := io.BytesIO())
    return data.getvalue(), subsetter.glyph_index_map
