"""The island with on/off units. With --peer, HiGHS then gets one point whole for the same time.

python benchmarks/on_off.py [--peer]
"""

import sys

from peer import peer
from timing import ROOT, run_workflow


def main() -> None:
    run = run_workflow(ROOT / "config/island_on_off.yaml")
    print(f"hubfront: {run}", flush=True)
    if "--peer" in sys.argv:
        options = {"mip_rel_gap": 0.01, "time_limit": run.seconds}
        print("Whole, point 5: {:.0f} s, {}".format(*peer(run.study, run.front["ghg"][5], options)))


if __name__ == "__main__":
    main()
