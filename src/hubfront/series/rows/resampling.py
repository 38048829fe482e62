"""Rows at any times, brought to an even step so that their energy is kept."""

from dataclasses import replace
from typing import NoReturn

import numpy as np
import pandas as pd

from hubfront.errors import InputError
from hubfront.series.clock.conventions import stamp_marks
from hubfront.series.clock.dates import DAY
from hubfront.series.clock.logged import instants_in_utc, starts_on_file_clock
from hubfront.series.clock.stamps import MAX_STEPS
from hubfront.series.clock.timing import timing
from hubfront.series.rows.channels import refuse_channels, refuse_interleaved
from hubfront.series.rows.registers import is_register, rises
from hubfront.series.rows.totals import total_rows
from hubfront.series.statements.facts import table_facts
from hubfront.series.statements.notes import descriptions
from hubfront.series.tables.intervals import Intervals
from hubfront.series.tables.options import ReadOptions
from hubfront.series.tables.table import Table

_LONGEST_SILENCE = 3 * 60  # minutes for which a row's value holds, unless nothing flows


def read_resampled(table: Table, place: int, values: np.ndarray, options: ReadOptions) -> Intervals:
    """A column on steps of ``options.resample_minutes``.

    A running total rises evenly between its readings. Energy is shared out over the time to the
    next row, and any other value holds until then. If stamps mark ends, that time is the one since
    the row before.
    """
    if table.times is None:
        raise InputError(f"{table.path} has no time stamps. Remove resample_minutes.")
    kept = ~total_rows(table, values, options.date_order)
    table, values = table.only(kept), values[kept]
    stamps = table.stamps(options.date_order)
    times = instants_in_utc(table, stamps, options.timezone)
    order = np.argsort(times, kind="stable")
    refuse_interleaved(table, place, values, order, options)
    order = order[~pd.DataFrame({"time": times[order], "value": values[order]}).duplicated()]
    times, values = times[order], values[order]
    _refuse_overlaps(table, place, times, order, options)
    said = stamp_marks(table, stamps, options.stamp)[0]
    # The last row lasts as long as rows usually do, or the first if stamps mark ends.
    usual = np.median(np.diff(times)) if len(times) > 1 else 0
    bounds = np.r_[times[0] - usual, times] if said == "end" else np.r_[times, times[-1] + usual]
    edges = _even_edges(table, bounds, options)
    rows = order[np.searchsorted(bounds, edges[:-1], side="right") - 1]

    # The steps, written as the file would write them, show what is known of the file's clock.
    cells = table.cells.iloc[rows]
    texts = pd.Series(
        starts_on_file_clock(table, stamps, rows, edges, options.timezone), dtype="str"
    )
    even = replace(table, cells=cells, times=texts.set_axis(cells.index), _stamps={})
    plain = replace(options, date_order=None, use_column_step=False, even_days=False)
    facts = table_facts(table, place, timing(even, np.ones(len(rows), bool), plain))

    def refuse(reading: int, why: str) -> NoReturn:
        table.refuse(np.arange(len(table.cells)) == order[reading], why, place)

    cumulative = options.cumulative
    if cumulative is None:
        names = " ".join([*table.labels(place), *descriptions(table)])
        cumulative = is_register(values, names, facts.unit, refuse)
    is_amount = options.is_energy
    if is_amount is None:
        from hubfront.series.units import is_energy  # slow, since it loads the study's schema

        is_amount = facts.unit is not None and is_energy(facts.unit)
    if cumulative:
        last = np.r_[np.diff(times) > 0, True] & ~np.isnan(values)  # the last reading of each time
        order, bounds = order[last], times[last]
        amounts = rises(values[last], bounds, refuse, is_even=False)[1]
        first, final = np.searchsorted(edges, _even_edges(table, bounds, options)[[0, -1]])
        edges, cells = edges[first : final + 1], cells.iloc[first:final]
    else:
        amounts = values if is_amount else values * np.diff(bounds)
    mean = not (cumulative or is_amount)
    measured = np.where(_silences(bounds, amounts), np.nan, amounts)
    spread = _within(bounds, amounts, edges, mean) if cumulative else None
    lines = cells.index.to_numpy()
    return Intervals(edges, _within(bounds, measured, edges, mean), lines, facts, None, spread)


def _refuse_overlaps(
    table: Table, place: int, times: np.ndarray, order: np.ndarray, options: ReadOptions
) -> None:
    """Refuse rows that often share their time, or whose own spans do not follow each other."""
    spans, lengths = np.diff(times), table.stamps(options.date_order).lengths
    if spans.size and (spans == 0).mean() > 0.2:
        refuse_channels(table, [place], options, daily=False)
        twice = np.isin(np.arange(len(table.cells)), order[1:][spans == 0])
        table.refuse(twice, "stands twice, with different values. Keep one row for each time")
    if (
        lengths is not None
        and spans.size
        and (apart := abs(lengths[order][:-1] - spans) > 1.5).mean() > 0.2
    ):
        table.refuse(
            np.isin(np.arange(len(table.cells)), order[:-1][apart]),
            "does not end where the next row starts. A list of events, such as charging sessions, "
            "is not read",
        )


def _even_edges(table: Table, times: np.ndarray, options: ReadOptions) -> np.ndarray:
    """The edges of the whole steps between the first and the last of the ascending ``times``."""
    step = options.resample_minutes or 60
    first, last = int(np.ceil(times[0] / step)), int(times[-1] // step)
    if last <= first:
        raise InputError(f"{table.path} does not cover one whole step of {step} minutes.")
    if last - first > MAX_STEPS:
        raise InputError(f"{table.path} covers more than {MAX_STEPS:,} steps. Check its dates.")
    return np.arange(first, last + 1) * step


def _within(times: np.ndarray, amounts: np.ndarray, edges: np.ndarray, mean: bool) -> np.ndarray:
    """The amount between each two ``edges``, or with ``mean`` the amount per minute.

    ``amounts`` lie evenly between consecutive ``times``, and are NaN where unknown. A sum needs
    all of its step to be known, and a mean needs half.
    """
    known = ~np.isnan(amounts)

    def in_steps(each: np.ndarray) -> np.ndarray:
        return np.diff(np.interp(edges, times, np.r_[0, np.cumsum(np.where(known, each, 0))]))

    total, minutes = in_steps(amounts), in_steps(np.diff(times))
    enough = minutes >= (0.5 if mean else 0.999) * np.diff(edges)
    values = total / np.maximum(minutes, 1e-9) if mean else total
    # Differences of long sums leave noise in the last digits.
    digits = 8 - int(np.log10(max(abs(values).max(), 1e-9)))
    return np.where(enough, values.round(digits), np.nan)


def _silences(times: np.ndarray, amounts: np.ndarray) -> np.ndarray:
    """A mask of the spans between rows that are too long for anything but a logger's outage.

    A logger of changes is also silent while next to nothing flows, as from PV at night.
    """
    spans, sizes = np.diff(times), abs(np.nan_to_num(amounts))
    usual = np.median(sizes[sizes > 0]) if sizes.any() else 0
    is_long = spans > max(_LONGEST_SILENCE, 3 * np.median(spans))
    return is_long & ((sizes > 2 * usual) | (spans > DAY))
