"""What to build and what that brings, for one point, as a planner would tell a client."""

import math
from collections import ChainMap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hubfront.assess.audit.verdicts import failed_audit
from hubfront.assess.money.cash import horizon
from hubfront.assess.summary.built import built_sizes
from hubfront.assess.summary.findings import abatement
from hubfront.assess.summary.wording import amount, listed, phrase, quantity, typeset
from hubfront.assess.summary.wording import label as label_of
from hubfront.assess.tables.decisions import chosen
from hubfront.assess.tables.front import Tables
from hubfront.assess.tables.rows import rows_of, sums
from hubfront.study.loading.variants import BASE
from hubfront.study.schema.study import Study

# In a long list, the number of items that are named. The rest are counted.
_MOST_NAMED = 6
# A size of at least this share of another counts as the same.
_SAME = 0.98


@dataclass(frozen=True)
class Answer:
    """The recommendation for one point: what to build, its key figures, and remarks."""

    headline: str
    figures: list[tuple[str, str, str]]
    """Each figure's name, its value, and a note such as what it is compared with."""
    remarks: list[str]

    def lines(self) -> list[str]:
        figures = [
            f"{name}: {value}" + f" ({note})" * bool(note) for name, value, note in self.figures
        ]
        return [self.headline, *figures, *self.remarks]


def answer(tables: Tables, study: Study, point: int) -> Answer:
    """The recommendation for a point, or advice against it if it fails its audit."""
    if (failed := failed_audit(tables.front))[point]:
        headline = "No design can be recommended." if failed.all() else "Do not build this design."
        return Answer(headline, [], [f"Point {point} fails its audit. See the notes."])
    remarks = [
        r
        for remarks_of in (_closures, _survival, _next_step)
        for r in remarks_of(tables, study, point)
    ]
    if (status := tables.front["status"].iat[point]) == "approximate":
        remarks.append("These figures come from fewer time steps, and are not proven on the year.")
    if status == "feasible":
        remarks.insert(0, _unproven(tables, study, point))
    return Answer(_headline(tables, study, point), list(_figures(tables, study, point)), remarks)


def _unproven(tables: Tables, study: Study, point: int) -> str:
    first, row = study.objectives[0], tables.front.iloc[point]
    if not math.isfinite(room := row[first] - row["bound"]):
        return "This design works, but nothing is proven of how much better another could be."
    less = f"{quantity(room, study.unit_of(first))} less {_phrase(first, study)}"
    return f"This design works, but is not proven the best: another could have up to {less}."


def why_chosen(tables: Tables, study: Study) -> str:
    """An explanation of the rule by which the recommended point was picked."""
    (rule, point), (first, *others), rules = chosen(tables.choices), study.objectives, study.choose
    if (failed := failed_audit(tables.front)).all():
        return "Every point fails its audit."
    lead = "Points that fail their audit are passed over. " * bool(failed.any())
    lead += "No design is within choose.budget. " * bool(rules.budget and rule != "budget")
    if not others or len(tables.front) == 1:
        found = " of all that were found" * (tables.front["status"][point] == "feasible")
        return f"{lead}It has the least {_phrase(first, study)}{found}."
    lead += f"This is point {point} of {len(tables.front)}"
    if rule == "budget":
        limits = [
            f"{amount(most, n, study)} of {_phrase(n, study)}" for n, most in rules.budget.items()
        ]
        return f"{lead}, the best within your budget of {listed(limits)}."
    if rule == "prices":
        priced = listed([_phrase(n, study) for n in rules.prices])
        return f"{lead}, the best at your price for {priced}."
    if rule == "weights":
        return f"{lead}, the best by your weights."
    return f"{lead}, the knee of the front. To pick by a carbon price or a budget, set `choose`."


def robustness_findings(
    studies: Mapping[str, Study], tables: Mapping[str, Tables]
) -> Iterator[str]:
    """Sentences on how the recommended design differs between the scenarios.

    Each scenario picks its design by its own `choose` rule.
    """
    tables = {name: found for name, found in tables.items() if not failed_audit(found.front).all()}
    study, points = (
        studies[BASE],
        {name: chosen(found.choices)[1] for name, found in tables.items()},
    )
    if len(tables) < 2 or BASE not in tables:
        return
    added = [built_sizes(tables[n], studies[n], points[n]) for n in tables]
    names = [name for name in study.assets if name in added[0]]
    if any(sizes.keys() != {*names} for sizes in added):
        names = sorted({name for sizes in added for name in sizes})
    units = ChainMap(*map(_units, tables.values()))
    spans = {name: [sizes.get(name, 0) for sizes in added] for name in names}
    ranges = [
        f"{quantity(min(span), units[name])} to {quantity(max(span), units[name])} of "
        + _phrase(name, study)
        for name, span in spans.items()
        if min(span) < _SAME * max(span)
    ]
    lead = f"Over the base and its {len(tables) - 1} scenario{'s' * (len(tables) > 2)}"
    yield (
        f"{lead}, the choice has {_shortlist(ranges)}."
        if ranges
        else f"{lead}, the choice is the same."
    )
    worths = {
        name: found.finance["npv"][points[name]]
        for name, found in tables.items()
        if found.finance is not None and studies[name].units.currency == study.units.currency
    }
    if len(known := pd.Series(worths, dtype=float).dropna()) > 1:
        least = (
            f"{quantity(known.min(), study.units.currency)} ({_phrase(str(known.idxmin()), study)})"
        )
        most = (
            f"{quantity(known.max(), study.units.currency)} ({_phrase(str(known.idxmax()), study)})"
        )
        yield f"Its net present value goes from {least} to {most}."


def _units(tables: Tables) -> dict[str, str]:
    """The unit of each size."""
    return dict(reversed([*rows_of(tables.sizes, "technology", "unit")]))


def _headline(tables: Tables, study: Study, point: int) -> str:
    added = built_sizes(tables, study, point)
    if not added:
        return "Build nothing new."
    if not study.pathway:
        return f"{'Have' if study.network else 'Build'} {_in_words(added, tables, study)}."
    last = study.pathway.years[-1]
    final = built_sizes(tables, study, point, last)
    temporary = {name: size for name, size in added.items() if final.get(name, 0) < _SAME * size}
    stages = tables.sizes[tables.sizes["point"] == point]
    when: dict[str, str] = {}
    for name, year, size in rows_of(stages, "technology", "year", "size"):
        if name in temporary and size >= _SAME * temporary[name]:
            when.setdefault(name, f" in {year}")
    if not final:
        return f"Have {_in_words(temporary, tables, study, when)}. Nothing new is left by {last}."
    before = f" On the way, have {_in_words(temporary, tables, study, when)}." if temporary else ""
    return f"By {last}, have {_in_words(final, tables, study)}.{before}"


def _in_words(
    sizes: Mapping[str, float], tables: Tables, study: Study, when: Mapping[str, str] | None = None
) -> str:
    """Sizes in words, each followed by its text in ``when``. ``sizes`` must be dearest first."""
    units, names, when = _units(tables), list(sizes), when or {}
    if len(names) <= _MOST_NAMED:  # else some are only counted, and the dearest come first
        order = dict.fromkeys(study.assets or tables.sizes["technology"])
        names = [name for name in order if name in sizes]
    return _shortlist(
        [f"{quantity(sizes[n], units[n])} of {_phrase(n, study)}{when.get(n, '')}" for n in names]
    )


def _closures(tables: Tables, study: Study, point: int) -> Iterator[str]:
    if tables.vintages is None or "closed" not in tables.vintages:
        return
    rows = rows_of(tables.vintages, "point", "year", "technology", "unit", "closed")
    closed = sums((row[1:4], row[4]) for row in rows if row[0] == point and row[4] > 0)
    parts = [
        f"{quantity(size, unit)} of {_phrase(name, study)} in {year}"
        for (year, name, unit), size in sorted(closed.items())
    ]
    if parts:
        yield f"Close {_shortlist(parts)}."


def _figures(tables: Tables, study: Study, point: int) -> Iterator[tuple[str, str, str]]:
    currency, labels = study.units.currency, study.figures.labels
    row, today = {}, {}
    if tables.finance is not None:
        row = dict(zip(tables.finance, tables.finance.to_numpy(float)[point], strict=True))
    if tables.references is not None:
        references = tables.references[~failed_audit(tables.references)]
        values = rows_of(references, "reference", "objective", "value")
        today = {name: value for reference, name, value in values if reference == study.baseline}
    against = _phrase(study.baseline or "", study)
    if row.get("investment", 0) > 0:
        yield (
            "Investment",
            quantity(row["investment"], currency),
            "before any subsidy" * _is_subsidised(study),
        )
    if not math.isnan(row.get("npv", math.nan)):
        years, rate = horizon(study), study.economics.discount_rate
        if (saved := _bill(tables, study.baseline) - _bill(tables, point)) or _bill(tables, point):
            name = "Saving on the bills" if saved >= 0 else "Rise of the bills"
            yield name, quantity(abs(saved), f"{currency}/a"), f"against {against}"
        if row["investment"] > 0:
            payback = row["payback_years"]
            irr = "" if math.isnan(row["irr"]) else f"return {row['irr']:.1%} a year"
            yield (
                "Payback",
                f"not in {years:g} years" if math.isnan(payback) else f"{payback:.1f} years",
                irr,
            )
        yield (
            "Net present value",
            quantity(row["npv"], currency),
            f"over {years:g} years, at {100 * rate:.3g}%",
        )
    for name in (name for name in study.objectives if name != study.outlay):
        values = tables.front[name].to_numpy()
        value, note = values[point], ""
        if today.get(name):
            change = (value - today[name]) / abs(today[name])
            note = f"{abs(change):.0%} {'more' if change > 0 else 'less'} than {against}"
            note = f"as {against}" if abs(change) < 0.005 else note
        value *= abs(value) > 1e-7 * abs(values).max()
        title = label_of(name, labels) + ", all in" * (name == "cost" and "cost" not in labels)
        yield title, quantity(value, study.unit_of(name)), note


def _is_subsidised(study: Study) -> bool:
    return any(asset.cost.rebate or asset.cost.tax_credit for asset in study.assets.values())


def _bill(tables: Tables, point: int | str | None) -> float:
    """The sum of a point's or a reference's bills."""
    lines = () if tables.bills is None else rows_of(tables.bills, "point", "value")
    return math.fsum(value for billed, value in lines if billed == point)


def _survival(tables: Tables, study: Study, point: int) -> Iterator[str]:
    if tables.survival is None:
        return
    table = tables.survival[tables.survival["point"] == point]
    table = table[table["year"] == table["year"].max()] if "year" in table else table
    for name, rows in table.groupby("outage", sort=False):
        always, half = ((rows["share"] >= share).sum() for share in (1, 0.5))
        lead = f"In the outage {_phrase(str(name), study)}, the critical load"
        if not half:
            yield f"{lead} is mostly lost within the first hour."
        elif always == len(rows) >= 14 * 24:
            yield f"{lead} is carried for {always} h or more, whenever that starts."
        else:
            least = f"and always for {always} h" if always else "but at worst for less than 1 h"
            yield f"{lead} is carried for {half} h or more half of the time, {least}."


def _next_step(tables: Tables, study: Study, point: int) -> Iterator[str]:
    """A sentence on what the next cleaner point avoids and costs."""
    if len(study.objectives) != 2 or study.objectives[0] != "cost":
        return
    front, second = tables.front, study.objectives[1]
    if point + 1 == len(front):
        yield f"No point of the front has less {_phrase(second, study)}."
        return
    if failed_audit(front)[point + 1]:
        return
    step = {name: np.diff(front[name].to_numpy())[point] for name in study.objectives}
    less = f"{quantity(-step[second], study.unit_of(second))} of {_phrase(second, study)}"
    sentence = f"The next step, to point {point + 1}, avoids {less} and costs "
    sentence += f"{quantity(step['cost'], study.unit_of('cost'))} more"
    rate = typeset(abatement(front, point, point + 1, study))
    yield f"{sentence}." if second == study.outlay else f"{sentence}: {rate}."


def _phrase(name: str, study: Study) -> str:
    return phrase(name, study.figures.labels)


def _shortlist(parts: list[str]) -> str:
    more = len(parts) - _MOST_NAMED
    return listed(parts if more < 2 else [*parts[:_MOST_NAMED], f"{more} more"])
