"""Words that say whether a stamp marks the start or the end of its interval."""

import re

_SPAN = r"(?:hour|interval|period|time[- ]?step)s?"
_SIDES = {
    "start": rf"{_SPAN}[- ](?:beginning|starting)|(?:start|beginning) of (?:the |each )?{_SPAN}"
    r"|intervall(?:beginn|anfang)|(?:beginn|anfang) des (?:mess)?intervalls"
    r"|d[ée]but d(?:e la |e l'|e |u |')(?:p[ée]riode|pas|intervalle)",
    "end": rf"{_SPAN}[- ]ending|(?:hour|interval)[- ]end|end of (?:the |each )period"
    r"|ends? of (?:the |each |its )?(?:hour|interval)s?"
    r"|intervallende|ende (?:des (?:mess)?intervalls|der viertelstunde)",
}
# These also label the last day of a download, so they count only where nothing follows them.
_LAST_WORDS = (
    r"(?:end[- ]of[- ](?:the )?(?:period|time[- ]?step|interval|hour)|periodenende"
    r"|fin d(?:e la |e l'|e |u |')(?:p[ée]riode|pas|intervalle))\s*(?:$|[/,;.)\"])"
)
_DATED = r"(?:\W|on\b|at\b)*(?:[a-z]{3,9}\.? )?\d+(?:[-./, ]|st|nd|rd|th)+\w"
_END = (
    r"(?<![^\W\d_])(?:end(?:s|e|ing|ed)?|fin|final|fine|fim|eind\w*|slut\w*|loppu\w*|koniec|konec"
    r"|конец|конц\w+|окончани\w+|кінець)(?![^\W\d_])|終了|终止|结束|結束|종료"
)
_START = r"start|begin|anfang|d[ée]but|ini[czt]i|alku|począt|začát|начал|почат|開始|开始|시작"
_INTERVAL = (
    r"interval|p[eé]r[ií]od|stamp|stempel|horodat|hour|stunde|heure|\bh?ora\b|\buur\b|time[- ]?step"
    r"|интервал|период|時刻|時間|时间|时段|시간"
)
_LOOKING_BACK = (
    r"(?:preceding|previous|prior) (?:\d+[- ]?)?(?:hour|half[- ]hour|interval|period|min)"
    r"|vor(?:her|an)ge\w+ (?:viertel)?stunde|heure précédente|right[- ]label|label\W{1,3}right"
    r"|前\d+(?:時間|分)"
)
_MIDDLE = r"(?:middle|cent(?:er|re)|mid-?point) of (?:the |each )?" + _SPAN
END_HEADING = re.compile(
    r"(?<![^\W\d_])(?:eind(?:e|tijd|datum)?|slut+(?:tid\w*|dat\w+)?|loppu(?:aika)?|koniec|конец"
    r"|окончание|hasta|fim)(?![^\W\d_])|終了|结束|結束|종료|^(?:till?|tot)$"
    r"|(?:interval|period|hour)[ _]?end(?:ed|ing)?$",
    re.IGNORECASE,
)
"""Words in a heading of stamps that mark ends, in more languages than a layout is found by."""


def sides_in(line: str) -> dict[str, str]:
    """The words by which a line says that stamps mark the "start" or the "end", by that side.

    A phrase with a date, such as "Period ending 31 March", does not count.
    """
    sides = {
        side: found[0]
        for side, pattern in _SIDES.items()
        if (found := re.search(rf"(?:{pattern})\b(?!{_DATED})", line, re.IGNORECASE))
    }
    # They must be the value of a label or end a sentence, and not head a date in the row below.
    found = re.search(rf"(?:[:=]|\w\s)\s*({_LAST_WORDS})", line, re.IGNORECASE)
    if found and not re.search(_START, line, re.IGNORECASE):
        sides.setdefault("end", found[1].rstrip('/,;.)" '))
    return sides


def hint_in(text: str) -> str | None:
    """Words that suggest, but do not settle, that stamps mark something other than starts."""
    if found := re.search(f"{_LOOKING_BACK}|{_MIDDLE}", text, re.IGNORECASE):
        return found[0]
    if re.search(rf"{_START}|\d[-./]\d|\d{{4}}", text, re.IGNORECASE):
        return None  # the span of the download
    has_both = re.search(_END, text, re.IGNORECASE) and re.search(_INTERVAL, text, re.IGNORECASE)
    return text if has_both else None
