"""Which of its bounds a nonbasic variable is on, where a basis file does not say so beyond doubt."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from snopt_py.model.problem import Problem, Vector
from snopt_py.model.start import AT_LOWER, AT_UPPER, Start, is_on_bound

States = NDArray[np.intc]
# A solver leaves a nonbasic variable no further from its bound than this, relative to the bound or to 1.
DRIFT = 1e-6


class Bounds(NamedTuple):
    """They are those of the columns and then the rows."""

    lower: Vector
    upper: Vector
    is_row: NDArray[np.bool_]

    @staticmethod
    def of(problem: Problem) -> "Bounds":
        lower = np.concatenate([problem.lower, problem.row_lower])
        upper = np.concatenate([problem.upper, problem.row_upper])
        return Bounds(lower, upper, np.arange(len(lower)) >= len(problem.cost))

    def two_sided(self) -> NDArray[np.bool_]:
        return np.isfinite(self.lower) & np.isfinite(self.upper) & (self.lower < self.upper)

    def smallest(self) -> Start:
        """Put every variable on its bound of least magnitude."""
        state = np.where(np.abs(self.lower) <= np.abs(self.upper), AT_LOWER, AT_UPPER)
        return Start(state.astype(np.intc), np.zeros(len(state)))

    def holds(self, j: int, state: int, value: float) -> bool:
        """Whether a card's value means the bound that its state names. A short one may be that, rounded."""
        bound = float(self.upper[j] if state == AT_UPPER else self.lower[j])
        if float(f"{value:.5E}") == value:
            return value in (float(f"{bound:.5E}"), float(f"{bound:.4E}"))
        return math.isclose(value, bound, rel_tol=DRIFT, abs_tol=DRIFT)

    def prefer_finite(self, state: States) -> bool:
        """Move variables from an infinite bound to their only one. Return whether that moved a row."""
        up = (state == AT_LOWER) & np.isinf(self.lower) & np.isfinite(self.upper)
        down = (state == AT_UPPER) & np.isinf(self.upper) & np.isfinite(self.lower)
        state[up], state[down] = AT_UPPER, AT_LOWER
        return bool(((up | down) & self.is_row).any())

    def with_ranges_reversed(self, state: States) -> States:
        """MINOS's slacks are the negatives of the rows, so its files name the other end of a range."""
        is_range = self.is_row & self.two_sided() & is_on_bound(state)
        return np.where(is_range, AT_LOWER + AT_UPPER - state, state).astype(np.intc)
