"""The clock and the request to stop, which may end a run from outside."""

import threading
from dataclasses import dataclass, field
from math import inf
from time import perf_counter

from snopt_py.model.outcome import Outcome


@dataclass(frozen=True)
class Watch:
    deadline: float = inf  # It is a reading of perf_counter.
    stop: threading.Event = field(default_factory=threading.Event)

    def verdict(self) -> Outcome | None:
        """Return the reason why the run must end now, or None if it may go on."""
        if self.stop.is_set():
            return Outcome.INTERRUPTED
        return Outcome.TIME_LIMIT if perf_counter() >= self.deadline else None
