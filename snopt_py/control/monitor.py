"""The engine's contact with the outside: the listener, the clock and requests to stop."""

import threading
from dataclasses import dataclass, field
from math import inf
from time import perf_counter

from snopt_py.control.counters import Counters
from snopt_py.model.outcome import Outcome
from snopt_py.model.records import Event, Listener, Notice

STRIDE_SECONDS = 0.02


@dataclass(frozen=True)
class Watch:
    """What may end a run from outside."""

    deadline: float = inf  # on the clock of perf_counter
    stop: threading.Event = field(default_factory=threading.Event)

    def verdict(self) -> Outcome | None:
        if self.stop.is_set():
            return Outcome.INTERRUPTED
        return Outcome.TIME_LIMIT if perf_counter() >= self.deadline else None


class Monitor:
    """Decides when a compiled loop pauses. A pause changes no iterate, so it may depend on the clock."""

    def __init__(self, counters: Counters, listener: Listener, watch: Watch) -> None:
        self.counters = counters
        self.listener = listener
        self.watch = watch
        self.frequencies = [k for k in (*listener.log_frequencies, listener.save_frequency) if k > 0]
        self.stride = 4
        self.paused_at = perf_counter()
        self.stride_end = 0
        self.origin: int | None = None  # the iteration at which a subproblem began; frequencies count from it

    @property
    def recent(self) -> int:
        return self.counters.iterations - (self.origin or 0)

    def next_pause(self) -> int:
        done, now = self.counters.iterations, perf_counter()
        if done >= self.stride_end:
            quick = now - self.paused_at < STRIDE_SECONDS
            self.stride = min(2 * self.stride, 128) if quick else max(self.stride // 4, 1)
            self.paused_at, self.stride_end = now, done + self.stride
        return min([self.stride_end, *(done + k - self.recent % k for k in self.frequencies)])

    def log_is_due(self) -> bool:
        return any(self.recent % k == 0 for k in self.listener.log_frequencies)

    def save_is_due(self) -> bool:
        return (
            self.listener.save_frequency > 0 and self.counters.iterations % self.listener.save_frequency == 0
        )

    def notify(self, event: Event, value: float = 0.0) -> None:
        self.listener.hear(Notice(self.counters.iterations, event, value))
