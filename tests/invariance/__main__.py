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
    """Prints a line for each invariance that fails or is left open."""
    logging.disable(logging.WARNING)
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        found = violations(seed, names)
    lines = (f"seed {seed} {name}: {why or 'left open'}\n" for name, why in found.items())
    print("".join(lines), end="" if seed % 50 else f"seed {seed} is done\n", flush=True)
    return found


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
        outcomes = dict(zip(seeds, each(partial(attempt, args.only), seeds), strict=True))
    failed = [seed for seed, found in outcomes.items() if any(found.values())]
    pace = (time.monotonic() - start) / len(seeds)
    print(f"{len(failed)} of {len(seeds)} seeds fail, at {pace:.1f} s a seed: {failed}")
    print(f"{sum(None in found.values() for found in outcomes.values())} leave something open")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
