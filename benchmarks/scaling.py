"""How time and memory grow with the steps, and what the workflow itself costs.

python benchmarks/scaling.py
"""

import subprocess
import sys
import time

from timing import ROOT, run_workflow


def main() -> None:
    tiny = run_workflow(ROOT / "tests/hamlet.yaml")
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", "import pypsa"], check=True)
    importing = time.perf_counter() - start
    print(
        f"Tiny study: {tiny.seconds:.1f} s, {tiny.seconds / importing:.1f}× importing PyPSA",
        flush=True,
    )

    runs = []
    for hours in (1, 0.25):
        steps = {"timezone": "America/Anchorage", "step_hours": hours}
        runs.append(run_workflow(ROOT / "config/island.yaml", time=steps))
        print(f"Steps of {hours} h: {runs[-1]}", flush=True)
    seconds, memory = runs[1].seconds / runs[0].seconds, runs[1].gigabytes / runs[0].gigabytes
    print(f"Four times the steps: {seconds:.1f}× the time, {memory:.1f}× the memory")


if __name__ == "__main__":
    main()
