"""Noticing that steps in a subspace have reached the limit of rounding."""

from cython.cimports.libc.math import INFINITY

CLEARLY_LOWER = 0.9
CLEARLY_HIGHER = 10.0


class Stall:
    """Counts the steps in a row that neither the objective nor the reduced gradient shows."""

    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self.idle_steps, self.best_norm, self.noise = 0, INFINITY, 0.0

    def note_step(self, norm: float, objective_fell: bool) -> None:
        if objective_fell:
            self.noise = 0.0
        if objective_fell or norm < CLEARLY_LOWER * self.best_norm:
            self.idle_steps, self.best_norm = 0, min(self.best_norm, norm)
        else:
            self.idle_steps += 1

    def note_recomputed(self, norm: float) -> None:
        """A fresh gradient earns fresh patience, unless an earlier one was about as large."""
        if norm > CLEARLY_HIGHER * self.noise:
            self.idle_steps, self.best_norm, self.noise = 0, INFINITY, norm
