"""The cycles of the EXPAND procedure (Gill, Murray, Saunders and Wright 1989).

During a cycle, nonbasic variables may lie slightly outside their bounds. The cycle ends by resetting them,
which can make a point that seemed optimal infeasible. This module limits how often that may happen.
"""

from cython.cimports.libc.math import pow
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import larger_size, max_norm

from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.linalg.tolerances import SUM_ROUNDING, TIGHTEST

MOST_RELAPSES = 30
FEW_STEPS = 10  # A cycle that ends in a suspected verdict after fewer steps than this is brief.
MOST_BRIEF_CYCLES = 8
REMEMBERED_ENDS = 4


class ExpandCycles:
    def __init__(self) -> None:
        self._size = 0
        self.clear()

    def clear(self) -> None:
        self.began_at = -1  # At this iteration, the point was last exact and the factors were fresh.
        self.relapses = 0  # This many points seemed optimal, and turned out to be infeasible.
        self.brief = 0  # This many cycles in a row were brief.
        self._ended = 0  # `_ends` has been given the last points of this many of them, in rotation.

    def begin(self, iteration: int, on_suspicion: bool) -> bool:
        """Begin another cycle, and say whether to reset the nonbasic variables to their bounds.

        With an ill-conditioned basis, each reset can undo the few steps since the last.
        The nonbasic variables then stay where they are, within the tolerance of their bounds.
        """
        self.brief = self.brief + 1 if on_suspicion and iteration - self.began_at < FEW_STEPS else 0
        self.began_at = iteration
        return self.brief <= MOST_BRIEF_CYCLES

    def repeats(self, value: Reals) -> bool:
        """Say whether a run of brief cycles has ended at this point before, but for rounding.

        A fresh gradient then has only new noise, which the next steps would chase for ever.
        """
        if self.brief < 2:
            self._ended = 0
            return False
        if self._size != len(value):
            self._allocate(len(value))
        is_repeat, noise, size = False, SUM_ROUNDING * max_norm(value), self._size
        for k in range(min(self._ended, REMEMBERED_ENDS)):
            distance = 0.0
            for j in range(size):
                distance = larger_size(distance, value[j] - self._ends[k * size + j])
            is_repeat = is_repeat or distance <= noise
        for j in range(size):
            self._ends[self._ended % REMEMBERED_ENDS * size + j] = value[j]
        self._ended += 1
        return is_repeat

    def final_tolerance(self, tolerance: float) -> float:
        """Return how far the cycle may stray from the bounds, which is less after each relapse."""
        return max(tolerance * pow(0.25, self.relapses), TIGHTEST)

    def are_exhausted(self) -> bool:
        return self.relapses > MOST_RELAPSES

    def _allocate(self, size: int) -> None:
        self._size, self._ends = size, work_reals(REMEMBERED_ENDS * size)
