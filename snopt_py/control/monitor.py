"""A method's contact with the outside: its counters, the listener that hears its records, and the watch."""

from collections.abc import Callable
from time import perf_counter

from snopt_py.control.counters import Counters
from snopt_py.control.watch import Watch
from snopt_py.model.records import Checkpoint, Event, Honoured, Iteration, Listener, Notice

STRIDE_SECONDS = 0.02  # A compiled loop should return to Python about this often.
LONGEST_STRIDE = 128  # It returns after this many iterations, however quick they are.


class Monitor:
    """It decides when a compiled loop pauses. A pause changes no iterate, so it may depend on the clock."""

    def __init__(self, listener: Listener, watch: Watch, iterations: int = 0) -> None:
        """The count of iterations goes on from the given number."""
        self.listener = listener
        self.watch = watch
        self.counters = Counters()
        self.counters.iterations = iterations
        self._frequencies = [k for k in (*listener.log_frequencies, listener.save_frequency) if k > 0]
        self._stride, self._stride_end, self._paused_at = 4, 0, perf_counter()
        self._subproblem_start: int | None = None
        self._honoured: frozenset[str] = frozenset()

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
        return None if self._subproblem_start is None else self.counters.iterations - self._subproblem_start

    def next_pause(self) -> int:
        """Return the iteration count at which the compiled loop should next return."""
        done, number, now = self.counters.iterations, self._number(), perf_counter()
        if done >= self._stride_end:
            is_quick = now - self._paused_at < STRIDE_SECONDS
            self._stride = min(2 * self._stride, LONGEST_STRIDE) if is_quick else max(self._stride // 4, 1)
            self._paused_at, self._stride_end = now, done + self._stride
        return min([self._stride_end, *(done + k - number % k for k in self._frequencies)])

    def log_is_due(self) -> bool:
        return any(self._number() % k == 0 for k in self.listener.log_frequencies)

    def save_is_due(self) -> bool:
        frequency = self.listener.save_frequency
        return frequency > 0 and self.counters.iterations % frequency == 0

    def offer(self, describe: Callable[[], Iteration], checkpoint: Callable[[], Checkpoint]) -> None:
        """Give the listener the records of the latest iteration that are due, once."""
        counters = self.counters
        if counters.offered < counters.iterations:
            counters.offered = counters.iterations
            if self.log_is_due():
                self.listener.hear(describe())
            if self.save_is_due() and counters.iterations > 0:
                self.listener.hear(checkpoint())

    def offer_again(self) -> None:
        """Let the latest iteration have a second line in the log, because a new phase begins with it."""
        self.counters.offered = self.counters.iterations - 1

    def notify_unless_stopped(self, event: Event) -> None:
        """This is for a failure that the end of the run would explain as well."""
        if not self.watch.verdict():
            self.notify(event)

    def notify(self, event: Event, value: float = 0.0) -> None:
        self.listener.hear(Notice(self.counters.iterations, event, value))

    def announce(self, honoured: frozenset[str]) -> None:
        """Tell the listener that a method which obeys these settings is at work."""
        if not honoured <= self._honoured:
            self._honoured |= honoured
            self.listener.hear(Honoured(honoured))

    def _number(self) -> int:
        return self.counters.iterations - (self._subproblem_start or 0)
