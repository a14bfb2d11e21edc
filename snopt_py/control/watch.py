"""The clock and the request to stop, which may end a run from outside."""

import threading
from math import inf

from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.cpython.time import perf_counter
from cython.cimports.snopt_py.model.outcome import Outcome

LOOK_SECONDS = 0.02  # Compiled code takes the GIL this often, to look for a signal or a request to stop.


class Watch:
    def __init__(self, deadline: float = inf, stop: threading.Event | None = None) -> None:
        """The deadline is a reading of perf_counter."""
        self.deadline, self.stop, self._next_look = deadline, stop, perf_counter() + LOOK_SECONDS
        if stop:
            self.look_soon()

    def verdict(self) -> Outcome | None:
        """Return the reason why the run must end now, or None if it may go on."""
        outcome = self._look()
        return outcome if outcome else None

    def poll(self) -> Outcome:
        """This is `verdict` for compiled code. It may be a little late to notice a request to stop."""
        return self._look() if perf_counter() >= min(self._next_look, self.deadline) else Outcome.NONE

    def look_soon(self) -> None:
        """Python code has run, and it may have asked to stop."""
        self._next_look = 0.0

    def _look(self) -> Outcome:
        PyErr_CheckSignals()
        if self.stop and self.stop.is_set():
            self.look_soon()
            return Outcome.INTERRUPTED
        now = perf_counter()
        self._next_look = now + LOOK_SECONDS
        return Outcome.TIME_LIMIT if now >= self.deadline else Outcome.NONE
