"""Each invariance takes a site, its answer and a random generator, and asserts what must hold."""

import re
from dataclasses import replace

import product
from pytest import approx

from invariance import changes
from invariance.comparing import OBJECTIVE, check_optimum, check_sound, check_tables
from invariance.horizons import CHANGING_CLOCK, STEADY_CLOCK, YEAR
from invariance.keys import KeyTrial, keys_of
from invariance.sites import STAGE
from invariance.solving import solve, written


def written_otherwise(site, tables, random):
    """Slack limits, halves, another order, zone and names: all at once give the same tables."""
    changed = changes.split(changes.with_slack_limits(site, tables, random), random)
    changed = changes.in_another_zone(changes.reordered(changed, random), random)
    names = changes.new_names(changed, random)
    others = solve(changes.renamed(changed, names))
    half = f"({'|'.join(changes.HALVES)})$"
    old = {new: re.sub(half, "", name) for name, new in names.items()}
    check_optimum(tables, others)
    check_tables(
        site, tables, others, lambda label: re.sub(r"n\d\d", lambda new: old[new[0]], label)
    )


def stages_and_vintages(site, tables, random):
    """One stage, or equal stages, give the plain study; and vintages that barely differ, one."""
    if "pathway" in site.data:
        check_optimum(tables, solve(changes.with_distinct_vintages(site)))
    elif "project_years" not in site.data["economics"]:
        # A later stage could add a second unit that is switched on its own.
        switches = "min_load" in site.technologies["genset"].get("commitment", ())
        stages = 1 if switches else int(random.choice([1, 2, 2]))
        staged = changes.as_pathway(site, stages)
        if stages > 1 and random.random() < 0.5:
            staged = changes.with_distinct_vintages(staged)
        check_optimum(tables, solve(staged), stages * STAGE)


def clock_change(site, tables, random):
    """Days of 23 and 25 hours give the same bill and energy, if the odd hour is idle."""
    idle = changes.idle_at_midnight(changes.on_horizon(site, STEADY_CLOCK))
    steady, changing = solve(idle), solve(replace(idle, horizon=CHANGING_CLOCK))
    check_sound(steady)
    check_optimum(steady, changing)
    check_tables(site, steady, changing, only=["bills", "totals"])


def shape_of_the_year(site, tables, random):
    """The year started in another month gives the same bill, and a day less nearly so."""
    year = changes.in_whole_days(changes.on_horizon(site, YEAR))
    whole = solve(year)
    check_sound(whole)
    start = f"2021-{random.integers(2, 13):02}-01"
    days = int(random.choice([364, 365]))
    other = solve(replace(year, horizon=replace(YEAR, start=start, days=days)))
    check_optimum(whole, other, share=OBJECTIVE if days == 365 else 0.01)


def point_as_reference(site, tables, random):
    """A point's sizes, given as a reference, give that point's figures."""
    if "pathway" in site.data:
        return
    check_optimum(tables, tables)  # which asks that it is proven
    site, sizes = site.edited(), tables.sizes.query("point == 0")
    site.data.update(objectives=["cost"], front={})
    site.data["references"] = {"quote": dict(zip(sizes["technology"], sizes["size"], strict=True))}
    with written(site) as path:
        answer = product.run(path, path.parent)
    assert answer.verdict == "solved", answer.message
    assert answer.tables.references is not None, answer.tables.notes
    cost, gross = tables.front["cost"][0], tables.costs.query("point == 0")["value"].abs().sum()
    value = answer.tables.references["value"].item()
    assert value == approx(cost, abs=OBJECTIVE * gross), f"costs {value:.8g}, not {cost:.8g}"
    if answer.tables.bills is not None:
        bills = answer.tables.bills.groupby("point", sort=False)["value"].sum()
        assert bills.get("quote", 0) == approx(bills.get(0, 0), abs=1e-3 * gross), "another bill"


def accepted_keys(site, tables, random):
    """Any key that is accepted has an effect, or gets a warning."""
    trial = KeyTrial(site)
    keys = keys_of(trial.study)
    chosen = [keys[n] for n in random.choice(len(keys), 2 if "pathway" in site.data else 6)]
    ignored = [".".join(map(str, key)) for key in chosen if trial.is_ignored(key)]
    assert not ignored, f"no effect and no warning: {', '.join(ignored)}"


# Builds take most of the time. So each seed tries the first invariance, and one of the others.
ALWAYS = (written_otherwise,)
IN_TURN = (stages_and_vintages, clock_change, shape_of_the_year, point_as_reference, accepted_keys)
INVARIANCES = {check.__name__: check for check in (*ALWAYS, *IN_TURN)}
