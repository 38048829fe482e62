"""The time that it takes to read a meter's file."""

import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from hubfront import read_series

_ZONE = "Europe/Zurich"
_REPEATS = 3


def reading_seconds(years: int) -> float:
    """The median CPU time to read so many years in quarter hours, stamped on the local clock."""
    times = pd.date_range("2011", str(2011 + years), freq="15min", tz=_ZONE, inclusive="left")
    load = np.random.default_rng(0).random(len(times)).round(3)
    table = pd.DataFrame({"time": times.strftime("%d.%m.%Y %H:%M"), "load (kWh)": load})
    text, spent = table.to_csv(index=False, sep=";", decimal=","), []
    with tempfile.TemporaryDirectory() as folder:
        for repeat in range(_REPEATS):
            path = Path(folder, f"{repeat}.csv")  # a new path, since readings are cached
            path.write_text(text, encoding="utf-8")
            began = time.process_time()
            read_series(path, "load", _ZONE)
            spent.append(time.process_time() - began)
    return statistics.median(spent)
