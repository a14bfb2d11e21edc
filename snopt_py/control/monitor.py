"""A method's contact with the outside: its counters, the listener that hears its records, and the watch."""

from collections.abc import Callable

import numpy as np
from cython.cimports.cpython.time import perf_counter

from snopt_py.control.counters import Counters
from snopt_py.control.watch import Watch
from snopt_py.model.parts import Part
from snopt_py.model.records import AtWork, Checkpoint, Event, Iteration, Listener, Notice, Record

STRIDE_SECONDS = 0.02  # A compiled loop should pause about this often.
LONGEST_STRIDE = 128  # It pauses after this many iterations, however quick they are.


class Monitor:
    """It decides when a compiled loop pauses. A pause changes no iterate, so it may depend on the clock."""

    def __init__(
        self, listener: Listener, watch: Watch, iterations: int = 0, has_subproblems: bool = False
    ) -> None:
        """The count of iterations goes on from the given number.

        A subproblem's points are not the problem's, so none is saved. Its changes of phase are no news.
        """
        self.listener, self.watch, self.counters = listener, watch, Counters()
        self.counters.iterations = iterations
        self.wants_progress, self.wants_factorizations = (
            listener.wants_progress,
            listener.wants_factorizations,
        )
        self.wants_phases = self.wants_progress and not has_subproblems
        self._save_frequency = 0 if has_subproblems else listener.save_frequency
        if frequencies := [k for k in listener.log_frequencies if k > 0]:
            self._log_frequencies, self._logs = np.array(frequencies, np.longlong), len(frequencies)
        self._stride, self._stride_end, self._paused_at = 4, 0, perf_counter()
        self._subproblem_start = -1
        self._announced: frozenset[Part] = frozenset()

    def relayed_to(self, listener: Listener) -> "Monitor":
        """Return a monitor with the same counters and watch, whose records go to another listener."""
        other = Monitor(listener, self.watch)
        other.counters = self.counters
        return other

    def begin_subproblem(self) -> None:
        """Number the minor iterations, and count the log frequencies, from here."""
        self._subproblem_start = self.counters.iterations

    @property
    def minor(self) -> int | None:
        """The number of the iteration within its subproblem, or None outside a subproblem."""
        return None if self._subproblem_start < 0 else self._number()

    def next_pause(self) -> int:
        """Return the iteration count at which the compiled loop should next return."""
        done, number = self.counters.iterations, self._number()
        if done >= self._stride_end:
            now = perf_counter()
            is_quick = now - self._paused_at < STRIDE_SECONDS
            self._stride = min(2 * self._stride, LONGEST_STRIDE) if is_quick else max(self._stride // 4, 1)
            self._paused_at, self._stride_end = now, done + self._stride
        pause = self._stride_end
        for k in range(self._logs):
            pause = min(pause, done + self._log_frequencies[k] - number % self._log_frequencies[k])
        if self._save_frequency > 0:
            pause = min(pause, done + self._save_frequency - number % self._save_frequency)
        return pause

    def has_logs(self) -> bool:
        return self._logs > 0

    def log_is_due(self) -> bool:
        due = 0
        for k in range(self._logs):
            due += self._number() % self._log_frequencies[k] == 0
        return due > 0

    def save_is_due(self) -> bool:
        return self._save_frequency > 0 and self.counters.iterations % self._save_frequency == 0

    def wants_offer(self) -> bool:
        """Say whether `offer` would give the listener anything."""
        return self.counters.offered < self.counters.iterations and (self.log_is_due() or self.save_is_due())

    def offer(self, describe: Callable[[], Iteration], checkpoint: Callable[[], Checkpoint]) -> None:
        """Give the listener the records of the latest iteration that are due, once."""
        if self.wants_offer():
            self.counters.offered = self.counters.iterations
            if self.log_is_due():
                self.tell(describe())
            if self.save_is_due() and self.counters.iterations > 0:
                self.tell(checkpoint())

    def offer_again(self) -> None:
        """Let the latest iteration have a second line in the log, because a new phase begins with it."""
        self.counters.offered = self.counters.iterations - 1

    def notify_unless_stopped(self, event: Event) -> None:
        """This is for a failure that the end of the run would explain as well."""
        if not self.watch.verdict():
            self.notify(event)

    def notify(self, event: Event, value: float = 0.0) -> None:
        if self.wants_progress:
            self.tell(Notice(self.counters.iterations, event, value))

    def announce(self, *parts: Part) -> None:
        """Tell the listener, once, that these parts are at work."""
        if self.wants_progress and not self._announced.issuperset(parts):
            self._announced = self._announced.union(parts)
            self.tell(AtWork(frozenset(parts)))

    def tell(self, record: Record) -> None:
        self.listener.hear(record)
        self.watch.look_soon()

    def _number(self) -> int:
        return self.counters.iterations - max(self._subproblem_start, 0)
