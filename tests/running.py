"""Running the product as a user does."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
long = pytest.mark.skipif("HUBFRONT_LONG" not in os.environ, reason="HUBFRONT_LONG=1 runs it")


def run(*command, cwd, status=0, **options):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, **options)
    assert done.returncode == status, done.stdout + done.stderr
    assert "could not be drawn" not in done.stdout
    return done


def hubfront(*words, **options):
    return run(sys.executable, "-m", "hubfront", *words, **options)


def hamlet(folder, old="", new="", figures="front"):
    """Figures take most of a small run's time, so a test asks for those that it needs."""
    shutil.copy2(ROOT / "tests/hamlet.csv", folder)
    text = (ROOT / "tests/hamlet.yaml").read_text().replace(old, new)
    (folder / "hamlet.yaml").write_text(f"{text}\nfigures: {{only: {figures}}}\n")


def planned(folder, **options):
    """The jobs that a run would start, each as its rule and its scenario or batch."""
    done = hubfront("run", "hamlet.yaml", "--", "--dry-run", cwd=folder, **options)
    jobs = re.findall(r"rule (\w+):\n((?:    .*\n)+)", done.stdout + done.stderr)
    return {
        (rule, "".join(re.findall(r"wildcards:.*(?:scenario|batch)=([^,\n]+)", rest)))
        for rule, rest in jobs
    }
