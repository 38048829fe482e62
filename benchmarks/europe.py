"""Europe on every hour: both ends and a cap of 100 Mt. Then HiPO gets that cap for the same time.

python benchmarks/europe.py
"""

from peer import HIPO, peer
from timing import ROOT, run_workflow

CAP = 1e8


def main() -> None:
    hourly = {"time": {"year": 2016}, "solve": {"certify": True}, "scenarios": {}}
    run = run_workflow(ROOT / "config/europe.yaml", front={"caps": {"ghg": [CAP]}}, **hourly)
    print(f"hubfront: {run}", flush=True)
    options = HIPO | {"time_limit": run.seconds, "threads": 2}
    print("HiPO: {:.0f} s, {}".format(*peer(run.study, CAP, options)))


if __name__ == "__main__":
    main()
