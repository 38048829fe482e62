"""How long it takes to plan the jobs of 200 scenarios, beside those of one.

python benchmarks/sweep.py
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from ruamel.yaml import YAML
from timing import ROOT

GRID = {
    "technologies.gas.buy.price": [price / 100 for price in range(1, 21)],
    "technologies.**.invest": [{"scale": factor / 10} for factor in range(5, 15)],
}


def main() -> None:
    study, seconds = YAML().load(ROOT / "config/island.yaml"), []
    study.pop("sensitivity", None)
    for scenarios in ({}, {"sweep": {"grid": GRID}}):
        with tempfile.TemporaryDirectory() as folder:
            YAML().dump(dict(study) | {"scenarios": scenarios}, Path(folder) / "study.yaml")
            command = [sys.executable, "-m", "hubfront", "run", "study.yaml", "--", "--dry-run"]
            start = time.perf_counter()
            subprocess.run(command, cwd=folder, check=True, capture_output=True)
            seconds.append(time.perf_counter() - start)
    print("One scenario: {:.1f} s. With 200 more: {:.1f} s.".format(*seconds))


if __name__ == "__main__":
    main()
