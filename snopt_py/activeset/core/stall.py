"""The test that steps in a subspace have reached the limit of rounding, so that it counts as minimized.

A step makes progress if it lowers the objective by more than its rounding error, or takes the norm of the
reduced gradient below CLEARLY_LOWER times the least so far. The method has stalled after a number of steps in
a row without progress.
"""

from cython.cimports.libc.math import INFINITY

CLEARLY_LOWER = 0.9  # A norm must fall by this factor to count as progress.
CLEARLY_HIGHER = 10.0  # A recomputed norm must exceed the last such by this factor to restart the count.
NEWTON_STEPS = 4  # Exact Newton steps have stalled after this many without progress.
INEXACT_STEPS = 60  # Quasi-Newton and conjugate-gradient steps have stalled after this many.


class Stall:
    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        """Start again, for a new subspace or a new objective."""
        self.steps_without_progress, self.least_norm, self.recomputed_norm = 0, INFINITY, 0.0

    def record_step(self, norm: float, objective_fell: bool) -> None:
        if objective_fell:
            self.recomputed_norm = 0.0
        if objective_fell or norm < CLEARLY_LOWER * self.least_norm:
            self.steps_without_progress, self.least_norm = 0, min(self.least_norm, norm)
        else:
            self.steps_without_progress += 1

    def record_recomputed(self, norm: float) -> None:
        """A gradient computed afresh restarts the count, unless an earlier such one was about as large."""
        if norm > CLEARLY_HIGHER * self.recomputed_norm:
            self.steps_without_progress, self.least_norm, self.recomputed_norm = 0, INFINITY, norm

    def declare(self) -> None:
        """Count as stalled at once, because no other direction is left to try."""
        self.steps_without_progress = INEXACT_STEPS

    def has_stalled(self, steps_are_exact: bool) -> bool:
        return self.steps_without_progress >= (NEWTON_STEPS if steps_are_exact else INEXACT_STEPS)
