"""The means by which a long kernel notices a time limit or an interrupt, though it does not hold the GIL."""

from collections.abc import Callable

import cython

ShouldStop = Callable[[], object]

WORK_PER_CHECK = 3e6  # So many visits to sparse entries take under a second, even if each misses the cache.


class StopCheck:
    """It counts a kernel's work, and now and then asks `should_stop`. So a short job is always completed."""

    def __init__(self, should_stop: ShouldStop | None = None) -> None:
        self.should_stop = should_stop
        self.restart()

    def restart(self) -> None:
        self.work, self.next_check, self.stopped = 0.0, WORK_PER_CHECK, False

    def spend(self, work: float) -> int:
        """Count this work, and return whether the kernel must stop."""
        self.work += work
        if self.work >= self.next_check:
            self.next_check = self.work + WORK_PER_CHECK
            with cython.gil:
                self.stopped = self.should_stop is not None and bool(self.should_stop())
        return self.stopped
