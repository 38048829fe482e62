"""Why a study has no optimum: a shortfall, a cap that is too low, or a profitable loop."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse

from hubfront.assess.operation.flows import powers, shortfalls
from hubfront.errors import InputError, Key, dotted
from hubfront.model.pathway_readout import AnyReadout, PathwayReadout
from hubfront.solve.api import Optimiser, Options, Request, Status, objective_noise
from hubfront.solve.problem import Affine, Problem
from hubfront.solve.problem.relaxation import recession_cone
from hubfront.study.derived.reshaping import UNSERVED
from hubfront.study.schema.blocks import FullLoadHours
from hubfront.study.schema.fields import find
from hubfront.study.schema.study import Study

# The most spans of time that a message lists.
_SPANS_SHOWN = 3


def why_infeasible(
    study: Study,
    slack: tuple[Study, str, dict[str, tuple[str, str]]],
    model: tuple[Problem, AnyReadout],
    options: Options,
) -> InputError | None:
    """An error that names the cause of infeasibility, or None if no cause is found.

    ``slack`` is the result of `with_slack`, and ``model`` is built from its study. The slack is
    minimised first, and then each capped account in turn.
    """
    (slack_study, account, markets), (problem, readout) = slack, model
    caps = list(_caps(study, readout))
    goals = Affine.joined([_total(readout, account), *(total for *_, total in caps)])
    names = tuple(map(str, range(len(goals.offset))))
    problem = replace(problem, objectives=names, costs=goals.matrix.toarray(), offsets=goals.offset)
    optimiser, unit_weights = Optimiser(problem, options), np.eye(len(names))
    active_caps = np.full(len(names), np.inf)
    least = optimiser.minimise(Request(unit_weights[0], active_caps))
    if least.status is Status.INFEASIBLE:
        return _contradiction(study)
    if not least.status.found:
        return None
    if len(short := shortfalls(readout.operated(least.x, slack_study), markets)):
        proven = least.bound > 0 or not caps  # or else a cap may be the cause after all
        return InputError(" ".join(_infeasibility_sentences(short, study))) if proven else None
    active_caps[0] = max(least.values[0], 0) + objective_noise(problem, least.values)[0] / 1000
    for index, (key, when, cap, _) in enumerate(caps, start=1):
        found = optimiser.minimise(Request(unit_weights[index], active_caps, least.x))
        if found.status.found and found.bound > cap:
            others = " beside the caps before it" * (index > 1)
            return InputError(
                f"is {cap:,.6g}{when}, which no design can meet{others}. The nearest that can be "
                f"met is {_rounded_up(found.values[index]):,.10g}.",
                key,
            )
        active_caps[index] = cap
    requirements: list[Key] = [
        ("outages", n, "survive_hours") for n, o in study.outages.items() if o.survive_hours
    ]
    requirements += [("reserves", name) for name in study.reserves]
    others = f" Or else {', '.join(map(dotted, requirements[1:]))} cannot." * (
        len(requirements) > 1
    )
    message = f"cannot be met by any design.{others} Ask for less, or allow more plant or stocks."
    return InputError(message, requirements[0]) if requirements else None


def _rounded_up(value: float) -> float:
    """The value rounded up to five significant digits, so that it is feasible as a cap."""
    digit = 10.0 ** (np.floor(np.log10(abs(value) or 1)) - 4)
    return float(np.ceil(value / digit + 1e-3) * digit)


def _caps(study: Study, readout: AnyReadout) -> Iterator[tuple[Key, str, float, Affine]]:
    """For each cap and budget: its key, its year in words, its limit, and the capped total."""
    years = study.pathway.years if study.pathway else [None]
    for year, stage in zip(years, study.stages, strict=True):
        for name, cap in stage.caps.items():
            yield ("caps", name), f" in {year}" * bool(year), cap, _total(readout, name, year)
    for name, budget in study.pathway.budgets.items() if study.pathway else ():
        yield ("pathway", "budgets", name), "", budget, _total(readout, name)


def _total(readout: AnyReadout, account: str, year: int | None = None) -> Affine:
    """An account's total, as an affine function of the problem's columns."""
    if isinstance(readout, PathwayReadout):
        return readout.books.total(account, year).after(readout.columns)
    row = sparse.csr_array([[float(entry.account == account) for entry in readout.entries]])
    return Affine(row, np.zeros(1)).after(readout.amounts).after(readout.columns)


def _contradiction(study: Study) -> InputError | None:
    """An error naming the limits that may be infeasible even if demand goes unserved."""

    def too_full(sizes: dict[str, float], most: float) -> bool:
        return (
            sum(weight * study.assets[name].size.existing for name, weight in sizes.items()) > most
        )

    suspects: list[Key] = [
        ("limits", name)
        for name, limit in study.limits.items()
        if limit.min is not None or too_full(limit.sizes or {}, limit.max or 0)
    ]
    suspects += [(*key, "min") for key, hours in find(study, FullLoadHours) if hours.min]
    others = f" Or else {', '.join(map(dotted, suspects[1:]))} cannot." * (len(suspects) > 1)
    message = f"cannot be met, even if demand goes unserved.{others} Check it against the sizes."
    return InputError(message, suspects[0]) if suspects else None


def _infeasibility_sentences(short: pd.DataFrame, study: Study) -> Iterator[str]:
    yield "No design meets all demands and limits."
    yield from shortfall_sentences(short, study)
    if (short["kind"] == UNSERVED).any():
        yield "Raise the max of a size, a market or a limit."
    if (short["kind"] != UNSERVED).any():
        yield "To let a surplus go, add a market with sell: {price: 0}."


def shortfall_sentences(short: pd.DataFrame, study: Study) -> Iterator[str]:
    """For each carrier in a table of `shortfalls`, how much is short or in surplus, and when."""
    for (kind, carrier), rows in short.groupby(["kind", "carrier"], sort=False):
        year = rows["year"].iloc[0]
        rows = rows[rows["year"] == year] if year else rows
        what = "falls short" if kind == UNSERVED else "has no way out"
        yield (
            f"At best, {carrier} {what} by {rows['energy'].sum():,.6g} {study.units.energy} a year"
            f"{f' in {year}' * bool(year)}, by up to {rows['power'].max():,.4g} "
            f"{study.units.power}, in {rows['hours'].sum():,.0f} hours: "
            f"{_spans(rows['step'], rows['time'], study)}."
        )


def _spans(steps: pd.Series, times: pd.Series, study: Study) -> str:
    """The first few runs of consecutive steps, as text in local time."""
    local = pd.Series(pd.DatetimeIndex(times).tz_convert(study.time.timezone))
    runs = local.groupby(np.asarray(steps) - np.arange(len(steps))).agg(["first", "last"])
    spans = [
        f"{first:%Y-%m-%d %H:%M}" + f" to {last:%Y-%m-%d %H:%M}" * (last != first)
        for first, last in runs.head(_SPANS_SHOWN).itertuples(index=False)
    ]
    more = f" and {len(runs) - _SPANS_SHOWN} more spans" * (len(runs) > _SPANS_SHOWN)
    return f"{', '.join(spans)}{more} ({study.time.timezone})"


def why_unbounded(
    study: Study, problem: Problem, readout: AnyReadout, objective: str, options: Options
) -> InputError | None:
    """An error that describes an unbounded ray as a loop of technologies. None if no ray shows."""
    optimiser = Optimiser(recession_cone(problem), replace(options, method="direct"))
    weights = 1.0 * (np.array(problem.objectives) == objective)
    found = optimiser.minimise(Request(weights, np.full(len(weights), np.inf)))
    if not found.status.found:
        return None
    x, origin = found.x, 0 * found.x
    ledger = readout.ledger_of(x).assign(
        value=lambda t: t["value"] - readout.ledger_of(origin)["value"]
    )
    gains = ledger[ledger["account"] == objective].sort_values("value")
    is_significant = gains["value"].abs() > 1e-9 * gains["value"].abs().max()
    if not gains["value"].sum() < 0:
        return None
    loop = ", ".join(gains.loc[is_significant, "technology"].unique()[:12])
    for on_ray, at_origin in zip(
        readout.operated(x, study), readout.operated(origin, study), strict=True
    ):
        flows = powers(on_ray) - powers(at_origin)
        threshold = 1e-6 * flows.max(axis=None)
        if (active := flows.loc[:, flows.max() > threshold]).size:
            verbs = {"buy": "buys", "sell": "sells", "charge": "stores", "discharge": "releases"}
            loop = "; ".join(
                f"{tech} {verbs.get(flow, 'gives' if way == 'supply' else 'takes')} {carrier}"
                for tech, flow, carrier, way in sorted(active, key=lambda label: label[1] == "sell")
            )
            steps = pd.Series(np.flatnonzero(active.max(axis=1) > threshold))
            loop += f" ({_spans(steps, on_ray.design.time.series.index[steps], study)})"
            break
    top_earner = gains["technology"].iloc[0]
    return InputError(
        f"{'earns' if top_earner in study.technologies else f'{top_earner} earns'} without end, so "
        f"{objective} has no lower limit. The loop: {loop}. Check that nothing sells above what it "
        "costs to buy or make, or give one of these a max.",
        ("technologies", top_earner) if top_earner in study.technologies else (),
    )
