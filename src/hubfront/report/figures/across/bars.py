"""Where the cost and the impacts of several designs arise. After Terlouw's Fig. 3."""

import textwrap
from collections.abc import Sequence
from typing import Any

import pandas as pd

from hubfront.model.running import CAPITAL
from hubfront.report.figures.across.designs import ComparedDesign
from hubfront.report.figures.style import (
    FAINT,
    FULL,
    INK,
    MEDIUM,
    WARM,
    Plot,
    Style,
    legend,
    new_figure,
    stack_bars,
)

# The ledger's items that come from building a technology, and not from running it.
BUILDING_ITEMS = (*CAPITAL, "construction")
# A part below this share of the tallest bar cannot be seen, so the legend leaves it out.
_VISIBLE = 5e-3
_MOST_BARS = 24


def plot_bars(
    designs: Sequence[ComparedDesign], accounts: Sequence[str], style: Style
) -> Plot | None:
    """A stacked bar per design, with a panel per account."""
    count, designs = len(designs), designs[:_MOST_BARS]
    tables = {account: _tables(designs, account, style) for account in accounts}
    tables = {account: pair for account, pair in tables.items() if pair[0].to_numpy().any()}
    if not tables:
        return None
    beside = len(designs) <= 7
    shape = (1, len(tables)) if beside else (len(tables), 1)
    width = MEDIUM if beside and len(tables) == 1 else FULL
    figure = new_figure(width, 2.7 * shape[0] + 0.6)
    grid = figure.subplots(*shape, squeeze=False, sharex=not beside).ravel()
    bars: dict[str, Any] = {}
    marks: dict[str, Any] = {}
    for axes, (account, (parts, sums)) in zip(grid, tables.items(), strict=True):
        least = _VISIBLE * parts.abs().sum(axis=1).max()
        drawn = zip(parts, stack_bars(axes, parts, style), strict=True)
        bars |= {style.label(n): bar for n, bar in drawn if parts[n].abs().max() > least}
        marks |= _draw_marks(axes, designs, parts, sums, style)
        _label_bars(axes, [design.label for design in designs], width / shape[1])
        if sums["building_share"].any():
            built = "investment" if account == "cost" else "construction"
            axes.set_title(f"Above each bar: the share of {built} (%)", size=7)
        style.label_account(axes.yaxis, account, axes.get_ylim())
    legend(figure, bars | marks, "lower")
    data = {name: parts.join(sums, lsuffix=" (part)") for name, (parts, sums) in tables.items()}
    table = pd.concat(data, names=["account"]).reset_index(allow_duplicates=True)
    caption = f"{' and '.join(map(style.phrase, tables))} of each design, by technology."
    caption = caption[0].upper() + caption[1:]
    caption += " The shares include replacements, and are of the total before credits."
    caption += f" The first {len(designs)} of {count} designs." * (len(designs) < count)
    if "completed" in table and table["completed"].notna().any():
        caption += (
            f" A line adds what {style.study.figures.baseline} has of the technologies"
            " that the design's scenario lacks."
        )
    return Plot(figure, table, caption)


def _tables(
    designs: Sequence[ComparedDesign], account: str, style: Style
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Two tables with a row per design: the account by technology, and the totals to mark."""
    entries = {design.label: _entries(design, account, style) for design in designs}
    baseline = entries.get(style.study.figures.baseline or "")
    parts, sums = {}, {}
    for design in designs:
        rows = entries[design.label]
        parts[design.label] = style.grouped(rows).groupby("technology", sort=False)["value"].sum()
        caused = rows["value"].clip(lower=0)
        total = rows["value"].sum() if len(rows) else None
        sums[design.label] = {
            "total": total if design.has_breakdown else design.totals.get(account),
            "building_share": caused[rows["item"].isin(BUILDING_ITEMS)].sum()
            / (caused.sum() or pd.NA),
            "published": design.published.totals.get(account),
        }
        if design.serves_less and baseline is not None and total is not None:
            # The costs list each technology that could be built or bought from, even at 0.
            offered = {*design.tables.costs["technology"], *rows["technology"]}
            missing_part = baseline["value"][~baseline["technology"].isin(offered)].sum()
            sums[design.label]["completed"] = total + missing_part if missing_part else None
    table = pd.concat(parts, axis=1).T.fillna(0).rename_axis("scenario")
    sizes = abs(table.to_numpy(float))
    table = table.loc[:, sizes.max(axis=0) > 1e-6 * sizes.max(initial=0)]
    return table, pd.DataFrame(sums.values(), table.index).apply(pd.to_numeric).astype(float)


def _entries(design: ComparedDesign, account: str, style: Style) -> pd.DataFrame:
    """A design's rows of the ledger for one account."""
    table, impacts = design.tables.costs, design.tables.impacts
    if account != "cost":
        table = impacts[impacts["category"] == account].rename(columns={"phase": "item"})
    # Only entries in the base study's unit can share its axis.
    return table[(table["point"] == design.point) & (table["unit"] == style.study.unit_of(account))]


def _draw_marks(
    axes: Any,
    designs: Sequence[ComparedDesign],
    parts: pd.DataFrame,
    sums: pd.DataFrame,
    style: Style,
) -> dict[str, Any]:
    """Draw the totals, shares and shading around the stacks. Returns the handles by label."""
    sums, marks = sums.reset_index(drop=True), {}
    axes.axhline(0, color=INK, linewidth=0.6)
    shift = 0.0
    if (parts < -_VISIBLE * parts.abs().sum(axis=1).max()).any(axis=None):
        shift = 0.16 * sums["published"].notna().any()
        look: Any = {"color": "white", "mec": INK, "ms": 4, "mew": 0.7}
        (marks["Total"],) = axes.plot(sums.index - shift, sums["total"], "D", **look)
        axes.use_sticky_edges = False
    for place, design in enumerate(designs):
        if not design.has_breakdown:
            look = {"color": "white", "edgecolor": FAINT, "lw": 0.6}
            marks["Total only"] = axes.bar(place, sums["total"][place], **look)
        if design.serves_less:
            look = {"color": "#ececec", "lw": 0, "zorder": 0}
            marks["Serves less demand"] = axes.axvspan(place - 0.5, place + 0.5, **look)
    if len(completed := sums.get("completed", pd.Series()).dropna()):
        line = axes.hlines(
            completed, completed.index - 0.4, completed.index + 0.4, color=WARM, lw=1.4
        )
        marks[f"With the rest as in {style.study.figures.baseline}"] = line
    if len(published := sums["published"].dropna()):
        marks[style.study.figures.source] = style.published(
            axes, published.index + shift, published
        )
    shares = sums["building_share"].dropna()
    look = {"transform": axes.get_xaxis_transform(), "ha": "center", "va": "top", "size": 7}
    for place, share in shares.items() if shares.any() else ():
        axes.text(place, 0.99, f"{100 * share:.0f}", **look)
    low, high = axes.get_ylim()
    axes.set_ylim(low, high + 0.08 * (high - low))
    return marks


def _label_bars(axes: Any, labels: list[str], inches: float) -> None:
    """Label the bars: horizontally if the names fit in three lines, and else at a slant."""
    letters = max(int((inches - 0.7) / len(labels) / 0.062), 1)
    broken = [textwrap.wrap(label, letters, break_long_words=False) or [""] for label in labels]
    if all(len(lines) <= 3 and max(map(len, lines)) <= letters for lines in broken):
        axes.set_xticks(range(len(labels)), ["\n".join(lines) for lines in broken])
    else:
        slant = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"}
        axes.set_xticks(range(len(labels)), labels, **slant)
        if axes.get_subplotspec().is_last_row() and axes.get_subplotspec().is_first_col():
            axes.figure.set_figheight(axes.figure.get_figheight() + 0.03 * max(map(len, labels)))
    axes.set_xlim(-0.6, len(labels) - 0.4)
    axes.grid(axis="x", visible=False)
