"""Try the seeds from FIRST to LAST. From the folder tests: python -m invariance 0 499"""

import argparse
import contextlib
import io
import logging
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

from invariance.invariances import INVARIANCES
from invariance.sites import draw_site
from invariance.solving import write
from invariance.trial import violations


def attempt(names, seed):
    """Prints a line for each violation, and tells whether there was any."""
    logging.disable(logging.WARNING)
    with contextlib.redirect_stdout(io.StringIO()):  # the workflow's progress
        found = violations(seed, names)
    print(
        "".join(f"seed {seed} {name}: {why}\n" for name, why in found.items()), end="", flush=True
    )
    return bool(found)


def main():
    parser = argparse.ArgumentParser("python -m invariance", description=__doc__)
    parser.add_argument("first", type=int)
    parser.add_argument("last", type=int, nargs="?", help="included; default: the first")
    parser.add_argument("--jobs", "-j", type=int, default=1, help="seeds side by side")
    parser.add_argument("--only", action="append", choices=INVARIANCES, help="default: in turn")
    parser.add_argument("--write", type=Path, metavar="DIR", help="write DIR/<seed>/, and stop")
    args = parser.parse_args()
    seeds, start = range(args.first, (args.last or args.first) + 1), time.monotonic()
    if args.write:
        for seed in seeds:
            write(draw_site(seed), args.write / str(seed))
        return 0
    # Forked before any solver has started a thread.
    with ProcessPoolExecutor(args.jobs, get_context("fork")) as pool:
        each = pool.map if args.jobs > 1 else map
        outcomes = each(partial(attempt, args.only), seeds)
        failed = [seed for seed, fails in zip(seeds, outcomes, strict=True) if fails]
    pace = (time.monotonic() - start) / len(seeds)
    print(f"{len(failed)} of {len(seeds)} seeds fail, at {pace:.1f} s a seed: {failed}")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
