"""One seed: its site, and what the invariances find in it."""

import traceback

import numpy as np

from hubfront.errors import NoOptimumError, NoSolutionError
from invariance.comparing import UnprovenError, check_sound
from invariance.invariances import ALWAYS, IN_TURN, INVARIANCES
from invariance.sites import draw_site
from invariance.solving import solve


def violations(seed, names=None):
    """By invariance, what went wrong, or None if a time limit left it open.

    A refusal or a crash counts as wrong.
    """
    site, found = draw_site(seed), {}
    try:
        check_sound(tables := solve(site))
    except Exception as error:
        return {"the site itself": _described(error)}
    for name in names or [check.__name__ for check in (*ALWAYS, IN_TURN[seed % len(IN_TURN)])]:
        try:
            random = np.random.default_rng([seed, list(INVARIANCES).index(name)])
            INVARIANCES[name](site, tables, random)
        except Exception as error:
            found[name] = _described(error)
    return found


def _described(error):
    if isinstance(error, UnprovenError | NoSolutionError) and not isinstance(error, NoOptimumError):
        return None
    place = traceback.extract_tb(error.__traceback__)[-1]
    return str(error) if isinstance(error, AssertionError) else f"{error!r} in {place.name}"
