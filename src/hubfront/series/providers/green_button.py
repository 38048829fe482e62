"""Green Button XML (NAESB ESPI): blocks of readings in Unix time, each linked to its type."""

import re
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path

from hubfront.errors import InputError
from hubfront.series.clock.places import zone_on
from hubfront.series.providers.channel_table import ChannelTable
from hubfront.series.tables.table import Table
from hubfront.sheets.cells import check_size
from hubfront.sheets.markup import elements

_UNITS = {"31": "J", "38": "W", "42": "m³", "72": "Wh", "119": "ft³", "132": "Btu", "169": "therm"}
_FLOWS = {"1": "import", "4": "net", "19": "export"}
_COMMODITIES = {"1": "electricity", "2": "electricity", "7": "gas", "9": "water"}
# The codes of accumulationBehaviour that mean a running total.
_RUNNING_TOTALS = ("1", "2", "3", "9")
_HEADINGS = ["time", "flow", "commodity", "unit", "seconds", "kind", "channel", "value"]


@dataclass
class _Entry:
    """One entry of the Atom feed, with the parts that are needed to read its values."""

    links: dict[str, list[str]] = field(default_factory=dict)
    reading_type: dict[str, str] = field(default_factory=dict)
    local_time: dict[str, str] = field(default_factory=dict)
    is_channel: bool = False
    readings: list[tuple[int, str, str, str]] = field(default_factory=list)
    """The line, start, duration and value of each reading."""


def is_green_button(raw: bytes) -> bool:
    start = raw[:100_000].replace(b"\0", b"")
    marked = b"naesb.org/espi" in start or b"IntervalBlock" in start
    return marked and bool(re.match(rb"\W{0,20}<", start))


def green_button_table(path: Path, text: str) -> Table:
    """All readings as one table, with columns by which `where` can choose a channel."""
    check_size(path, text.count("IntervalReading") // 2)
    lines, rows, entries = [], [], _entries(path, text)
    for block, kind, channel in _blocks(path, entries):
        flow, commodity, uom, behaviour = (
            kind.get(name, "")
            for name in ("flowDirection", "commodity", "uom", "accumulationBehaviour")
        )
        names = _FLOWS.get(flow, flow), _COMMODITIES.get(commodity, commodity), _UNITS.get(uom, uom)
        total = "cumulative" if behaviour in _RUNNING_TOTALS else "interval"
        for line, start, seconds, value in block.readings:
            seconds = seconds or kind.get("intervalLength", "0")
            try:
                power = int(kind.get("powerOfTenMultiplier") or 0)
                scaled = value and str(Decimal(value).scaleb(power))
                rows.append([_stamp(start, seconds), *names, seconds, total, str(channel), scaled])
            except (ValueError, ArithmeticError, OSError):
                raise InputError(
                    f'{path}:{line} has the start "{start}", the duration "{seconds}" and the '
                    f'value "{value}", but needs two in Unix seconds and a number. Get it again.'
                ) from None
            lines.append(line)
    if not rows:
        raise InputError(f"{path} has no IntervalReading. Download the usage, not the bills.")
    return replace(ChannelTable.of(path, _HEADINGS, rows, lines), site_zone=_site_zone(entries))


def _site_zone(entries: list[_Entry]) -> str | None:
    """The site's zone, from the feed's offsets of standard and summer time. Stamps stay in UTC."""
    for entry in entries:
        offsets = entry.local_time.get("tzOffset", ""), entry.local_time.get("dstOffset") or "0"
        if all(re.fullmatch(r"[-+]?\d{1,5}", seconds) for seconds in offsets):
            return zone_on(*(int(seconds) / 3600 for seconds in offsets))
    return None


def _stamp(start: str, seconds: str) -> str:
    first, last = (datetime.fromtimestamp(int(start) + n, UTC) for n in (0, int(seconds)))
    # The length of a day is left to its neighbours, since it may have 23 or 25 hours.
    until = f" to {last:%H:%M}" if 0 < int(seconds) < 23 * 3600 else ""
    return f"{first:%Y-%m-%d %H:%M} UTC{until}"


def _entries(path: Path, text: str) -> list[_Entry]:
    entries = [_Entry()]
    fields: dict[str, str] = {}
    for line, name, parent, attributes, content in elements(path, text.lstrip()):
        entry = entries[-1]
        if parent in ("timePeriod", "IntervalReading"):
            fields[name] = content
        elif name == "IntervalReading":
            start, seconds, value = (fields.pop(key, "") for key in ("start", "duration", "value"))
            entry.readings.append((line, start, seconds, value))
        elif parent == "ReadingType":
            entry.reading_type[name] = content
        elif parent == "LocalTimeParameters":
            entry.local_time[name] = content
        elif name == "MeterReading":
            entry.is_channel = True
        elif name == "link" and parent == "entry":
            href = attributes.get("href", "").rstrip("/")
            entry.links.setdefault(attributes.get("rel", ""), []).append(href)
        elif name == "entry":
            entries.append(_Entry())
    return entries


def _blocks(path: Path, entries: list[_Entry]) -> list[tuple[_Entry, dict[str, str], int]]:
    """Each block of readings, with its ReadingType and its channel's number.

    Both come from the block's links, or else from the last ReadingType above the block.
    """
    types = [entry for entry in entries if entry.reading_type]
    named = {href: one.reading_type for one in types for href in one.links.get("self", ())}
    linked: dict[str, tuple[dict[str, str], int]] = {}
    for number, channel in enumerate((entry for entry in entries if entry.is_channel), start=1):
        related = channel.links.get("related", [])
        below = [f"{href}/IntervalBlock" for href in channel.links.get("self", ())]
        if kind := next((named[href] for href in related if href in named), None):
            linked |= dict.fromkeys(related + below, (kind, number))
    blocks = []
    last, count = (types[0].reading_type if len(types) == 1 else None), 0
    for entry in entries:
        if entry.reading_type:
            last, count = entry.reading_type, count + 1
        if entry.readings:
            self_links = entry.links.get("self", [])
            hrefs = [
                *entry.links.get("up", ()),
                *self_links,
                *(href.rpartition("/")[0] for href in self_links),
            ]
            found = [linked[href] for href in hrefs if href in linked]
            if not found and last is None:
                raise InputError(
                    f"{path}:{entry.readings[0][0]} has readings with no ReadingType, so their "
                    "unit is unknown. Download them as CSV."
                )
            kind, number = found[0] if found else (last or {}, max(count, 1))
            blocks.append((entry, kind, number))
    return blocks
