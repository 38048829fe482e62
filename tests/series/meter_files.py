"""Help for tests that write a meter's file, or read one of those in files/."""

from pathlib import Path

import numpy as np
import pandas as pd
from pytest import approx

from hubfront.series.prepare import prepare, source_of
from hubfront.study.schema.study import Study

FILES = Path(__file__).parent / "files"


def use(count, seed=0):
    """Seeded values between 0.1 and 0.9, with two decimals."""
    return np.random.default_rng(seed).integers(10, 90, count) / 100


def local(start, count, step="h", zone="UTC"):
    return pd.date_range(start, periods=count, freq=step, tz=zone)


def text(times):
    return times.strftime("%Y-%m-%d %H:%M")


def saved(folder, columns):
    pd.DataFrame(columns).to_csv(folder / "a.csv", index=False)
    return folder / "a.csv"


def assert_series(series, times, values):
    assert series.index.equals(times.tz_convert("UTC"))
    np.testing.assert_allclose(series, values, atol=1e-9)


def assert_figures(series, count, first, mean):
    assert (len(series), series.index[0]) == (count, pd.Timestamp(first, tz="UTC"))
    assert series.mean() == approx(mean, abs=1e-6)


def study_of(path, column, zone="UTC", time=None, **keys):
    load = {"file": path, "column": column, **keys}
    return Study.model_validate({"series": {"a": load}, "time": {"timezone": zone, **(time or {})}})


def prepared(*args, **keys):
    return prepare(study_of(*args, **keys))["a"]


def warnings_of(*args, **keys):
    study = study_of(*args, **keys)
    return " ".join(source_of(study.series["a"], study).warnings)
