import gc
import os
from pathlib import Path
from urllib.parse import urlsplit

import pytest
import requests

SHARED = Path(__file__).parents[2] / "shared"
# As in the jobs. Tests run side by side, and collecting among PyPSA's many objects is slow.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(200_000)


@pytest.fixture(scope="session")
def reference():
    if not (SHARED / "reference").is_dir():
        pytest.skip("the third-party reference data is not beside this checkout")
    return SHARED / "reference"


@pytest.fixture(autouse=True, scope="session")
def private_cache(tmp_path_factory):
    """No test reads or fills the user's cache of downloads."""
    os.environ["XDG_CACHE_HOME"] = str(tmp_path_factory.mktemp("cache"))
    os.environ.pop("HUBFRONT_DATA_DIR", None)


@pytest.fixture(autouse=True)
def offline(monkeypatch):
    """A test that would download from a real address fails before it asks."""
    send = requests.Session.send

    def send_locally(session, request, **options):
        if urlsplit(request.url).hostname not in ("127.0.0.1", "localhost"):
            pytest.fail(f"a test asked for {request.url}")
        return send(session, request, **options)

    monkeypatch.setattr(requests.Session, "send", send_locally)


@pytest.fixture
def no_last_resort(monkeypatch):
    """The solver whole would make up for a method that fails."""
    from hubfront.solve.steps import Steps  # after the threads are set, above

    monkeypatch.setattr(Steps, "_last_resort", lambda *_: None)


@pytest.fixture
def tune(monkeypatch):
    """Sets fields of a frozen group in `solve.tuning`, for one test."""

    def tune(group, **values):
        for name, value in values.items():
            assert hasattr(group, name)
            monkeypatch.setitem(vars(group), name, value)

    return tune
