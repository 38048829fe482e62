"""Gurobi's environments. Each takes a licence while it is open, and serves one thread at a time."""

import gc
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager

import gurobipy
from gurobipy import GRB

from hubfront.errors import InputError

_KEY = ("solve", "solver")


class Licence:
    """An environment, and the models in it."""

    def __init__(self) -> None:
        try:
            self._environment = gurobipy.Env(params={"OutputFlag": 0, "LogToConsole": 0})
        except gurobipy.GurobiError as error:
            raise _no_licence(error) from None
        self.models = 0
        self.keeper: threading.Thread | None = None
        self._lock, self._closing = threading.RLock(), False
        self._spent: list[gurobipy.Model] = []

    def model_for(self, owner: object) -> gurobipy.Model:
        """A model that lasts as long as its owner. Use it only while the licence is `held`."""
        with self.held():
            model = gurobipy.Model(env=self._environment)
            weakref.finalize(owner, self._give_back, model)
        return model

    @contextmanager
    def held(self) -> Iterator[None]:
        try:
            with self._lock:
                yield
        except gurobipy.GurobiError as error:
            if error.errno == GRB.Error.NO_LICENSE:
                raise _no_licence(error) from None
            if error.errno != GRB.Error.SIZE_LIMIT_EXCEEDED:
                raise
            raise InputError(
                "is gurobi, but the Gurobi licence here does not cover this model (the free one "
                "ends at 2000 variables). Use highs: HiGHS is free at any size.",
                _KEY,
            ) from None
        finally:
            self._tidy()

    def close(self) -> None:
        """Give the licence back at once, or else when its last model goes."""
        self._closing = True
        self._tidy()

    def _give_back(self, model: gurobipy.Model) -> None:
        self._spent.append(model)
        self._tidy()

    def _tidy(self) -> None:
        # The collector calls from any thread, and must not wait. Whoever holds the lock tidies.
        if self._lock.acquire(blocking=False):
            try:
                while self._spent:
                    self._spent.pop().dispose()
                    with _counting:
                        self.models -= 1
                if self._closing and not self.models:
                    self._environment.dispose()
            finally:
                self._lock.release()


_open: list[Licence] = []
_counting = threading.RLock()
_refused = threading.Event()  # a server may take long to say no, so it is asked once


def take(workers: int) -> Licence:
    """A licence for one more model. If Gurobi refuses another, those in hand are shared."""
    thread = threading.current_thread()
    with _counting:
        if thread is threading.main_thread():  # whose models the workers will solve side by side
            fit = _open[:workers]
            wanted = len(fit) < workers and all(licence.models for licence in fit)
        else:
            fit = [licence for licence in _open if licence.keeper is thread]
            fit = fit or [one for one in _open if not (one.keeper and one.keeper.is_alive())]
            wanted = not fit
        if wanted and not _refused.is_set():
            try:
                fit = [Licence()]
                _open.extend(fit)
            except InputError:
                if not _open:
                    raise
                _refused.set()
        licence = min(fit or _open, key=lambda licence: licence.models)
        licence.models += 1
        if thread is not threading.main_thread():
            licence.keeper = thread
    return licence


def close_all() -> None:
    with _counting:
        licences, _open[:] = list(_open), []
        _refused.clear()
    if any(licence.models for licence in licences):
        gc.collect()
    for licence in licences:
        licence.close()


def _no_licence(error: gurobipy.GurobiError) -> InputError:
    return InputError(
        f'is gurobi, but Gurobi gives no licence: "{str(error).strip()}". Mend the licence '
        "(GRB_LICENSE_FILE names its file), or use highs: HiGHS needs none.",
        _KEY,
    )
