"""The results in plain sentences, which claim no more than the optimality gaps allow."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from hubfront.assess.audit.verdicts import audit_warning, failed_audit
from hubfront.assess.summary.wording import amount, phrase, price_of
from hubfront.assess.tables.front import Tables
from hubfront.assess.tables.sensitivity import Analysis
from hubfront.study.loading.variants import BASE
from hubfront.study.schema.study import Study

# The most scenarios that get a sentence.
_MOST_SCENARIOS = 8


def front_findings(tables: Tables, study: Study) -> Iterator[str]:
    """Sentences on a front's ends, its knee, its abatement costs and what is proven."""
    front, (first, *others) = tables.front, study.objectives
    gaps, totals = _absolute_gaps(front, study), {n: front[n].to_numpy() for n in study.objectives}

    def values(point: int) -> str:
        return " and ".join(
            f"{'a ' * (n == 'cost')}{_phrase(n, study)} of {amount(totals[n][point], n, study)}"
            for n in study.objectives
        )

    best = {"cost": "The cheapest", "ghg": "The cleanest"}
    what = "pathway" if study.pathway else "design"
    if len(failed := np.flatnonzero(failed_audit(front))):
        # The ends, the knee and the rates between them would rest on those points.
        yield f"Do not rely on these figures. {audit_warning(failed)} See the notes."
        return
    if study.pathway and study.pathway.foresight == "myopic":
        yield f"The myopic pathway has {values(0)}."
        return
    for name in study.objectives if len(front) > 1 else [first]:
        point = int(totals[name].argmin())
        lead = (
            f"{best[name]} {what}"
            if name in best
            else f"The {what} of least {_phrase(name, study)}"
        )
        yield f"{lead} (point {point}) has {values(point)}."
    if len(front) > 2 and tables.choices is not None:
        knee = int(tables.choices["point"].iloc[0])
        sentence = f"The knee of the front is point {knee}, with {values(knee)}."
        if len(others) == 1 and 0 < knee < len(front) - 1 and np.ptp(totals[first]) > gaps.max():
            share = [
                (totals[n][knee] - totals[n][0]) / (totals[n][-1] - totals[n][0])
                for n in study.objectives
            ]
            sentence += (
                f" It makes {share[1]:.0%} of the possible cut in {_phrase(others[0], study)} for "
                f"{share[0]:.0%} of the extra {_phrase(first, study)}."
            )
        yield sentence
    if len(others) == 1 and len(front) > 1:
        last = len(front) - 1
        spans = {"Over the whole front": (0, last)}
        spans |= {"On its first step": (0, 1), "On its last": (last - 1, last)} if last > 1 else {}
        yield " ".join(f"{lead}, {abatement(front, *ends, study)}." for lead, ends in spans.items())
    yield _certainty(tables, study, what)


def _absolute_gaps(front: pd.DataFrame, study: Study) -> np.ndarray:
    """How far each point's first objective may be above its optimum."""
    values = front[study.objectives[0]].to_numpy()
    gaps = values - front["bound"].to_numpy()
    return np.where(np.isnan(gaps), study.solve.gap * abs(values), gaps)


def abatement(front: pd.DataFrame, a: int, b: int, study: Study) -> str:
    """A clause on the abatement cost from point ``a`` to ``b``, with the range the gaps allow."""
    (first, second), gaps = study.objectives, _absolute_gaps(front, study)
    paid, caused = front[first].to_numpy(), front[second].to_numpy()
    extra, saved = paid[b] - paid[a], caused[a] - caused[b]
    factor, per = price_of(second, study)
    money = study.unit_of(first).removesuffix("/a")
    low, high = (factor * value / saved for value in (extra - gaps[b], extra + gaps[a]))
    if low <= 0:
        return (
            f"each {per} avoided costs at most {high:,.3g} {money}, and the gaps allow for nothing"
        )
    spread = f" ({_round(low)} to {_round(high)})" if high > 1.05 * low else ""
    return f"each {per} avoided costs {_round(factor * extra / saved)} {money}{spread}"


def _phrase(account: str, study: Study) -> str:
    return phrase(account, study.figures.labels)


def _round(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.10g}"


def _certainty(tables: Tables, study: Study, what: str) -> str:
    """A sentence on how close to optimal the points are proven to be."""
    front, first = tables.front, study.objectives[0]
    if "approximate" in front["status"].tolist():
        return "These figures are approximate: they come from fewer time steps, and prove nothing."
    if not math.isfinite(gap := front["gap"].max()):
        return f"Each {what} was operated on every time step, but not all have a proven bound."
    near = f"within {gap:.2%} ({amount(_absolute_gaps(front, study).max(), first, study)}) of "
    return (
        f"Each {what} was operated on every time step. Its {_phrase(first, study)} is proven to be "
        f"{near * bool(gap > 5e-5)}the least possible under its caps, given the assumptions."
    )


def scenario_findings(studies: Mapping[str, Study], tables: Mapping[str, Tables]) -> Iterator[str]:
    """Sentences on how the scenarios' optima differ from the base's, the largest change first."""
    base, first = tables[BASE].front, studies[BASE].objectives[0]
    base_gap, sentences = _absolute_gaps(base, studies[BASE])[0], []
    for name, study in studies.items():
        comparable = study.objectives[0] == first and study.unit_of(first) == studies[BASE].unit_of(
            first
        )
        if name == BASE or not comparable:
            continue
        if failed_audit(base)[0] or failed_audit(tables[name].front)[0]:
            continue
        title = phrase(name, studies[BASE].figures.labels)
        front, lead = tables[name].front, f"In scenario {title}, the least {_phrase(first, study)}"
        change = front[first][0] - base[first][0]
        noise = 1e-6 * abs(base[first][0])
        if -base_gap - noise <= change <= _absolute_gaps(front, study)[0] + noise:
            sentences.append((0.0, f"{lead} does not differ beyond the gaps."))
        else:
            how = f"{amount(abs(change), first, study)} {'higher' if change > 0 else 'lower'}"
            sentences.append((abs(change), f"{lead} is {how}."))
    yield from (sentence for _, sentence in sorted(sentences, reverse=True)[:_MOST_SCENARIOS])


def analysis_findings(analysis: Analysis, study: Study) -> Iterator[str]:
    """Sentences on the sensitivity analyses and the stress cases."""
    first = study.objectives[0]
    tables = dict(analysis.tables)
    for name, found in analysis.tables.items():
        if failed_audit(found).any():
            del tables[name]
            yield f"Do not rely on {name}.csv: a design behind it fails its audit."
    if (table := tables.get("sensitivity")) is not None:
        moves = (table.loc[table["significant"], first] - analysis.base.first).abs()
        if len(moves):
            row = table.loc[moves.idxmax()]
            yield (
                f"The {_phrase(first, study)} of point {analysis.point} depends most on "
                f"{row['parameter']}: {row['change']:+.0%} moves it by "
                f"{amount(moves.max(), first, study)}."
            )
        lost = table.loc[table[first].isna(), "parameter"].unique()
        flat = [p for p, rows in table.groupby("parameter") if not rows["significant"].any()]
        if flat := [parameter for parameter in flat if parameter not in lost]:
            yield f"No effect beyond the gaps was found for {', '.join(map(str, flat))}."
        if len(lost):
            yield f"No design within that point's caps was found after changing {', '.join(lost)}."
    if (table := tables.get("global_sensitivity")) is not None and table.iloc[:, 1].isna().all():
        yield "There are no global indices: a sample had no design, or nothing had any effect."
    if (table := tables.get("stress")) is not None:
        short, unit = table[table["unserved"] > 0], study.units.energy
        for row in short.itertuples():
            yield (
                f"Under {row.case}, point {analysis.point} leaves {_round(row.unserved)} {unit} of "
                f"{row.carriers} unserved, in {row.unserved_hours:,.0f} hours."
            )
        for case in table.loc[table["unserved"].isna(), "case"]:
            yield f"Under {case}, no way was found to operate point {analysis.point}."
        if (table["unserved"] == 0).all():
            yield f"Point {analysis.point} serves all demand in every stress case."
