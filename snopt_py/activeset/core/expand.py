"""The cycles of the EXPAND procedure (Gill, Murray, Saunders and Wright 1989).

During a cycle, nonbasic variables may lie slightly outside their bounds. The cycle ends by resetting them,
which can make a point that seemed optimal infeasible. This module limits how often that may happen.
"""

from snopt_py.linalg.sparse.arrays import Reals, largest
from snopt_py.linalg.tolerances import SUM_ROUNDING

TIGHTEST = 1e-13  # No working tolerance falls below this.
MOST_RELAPSES = 30
FEW_STEPS = 10  # A cycle that ends in a suspected verdict after fewer steps than this is brief.
MOST_BRIEF_CYCLES = 8


class ExpandCycles:
    def __init__(self) -> None:
        self.began_at = -1  # At this iteration, the point was last exact and the factors were fresh.
        self.relapses = 0  # This many points seemed optimal, and turned out to be infeasible.
        self.brief = 0  # This many cycles in a row were brief.
        self._ends: list[Reals] = []  # The latest of them ended at these points.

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
            self._ends = []
            return False
        is_repeat = any(largest(value - end) <= SUM_ROUNDING * largest(value) for end in self._ends)
        self._ends = [*self._ends[-3:], value.copy()]
        return is_repeat

    def final_tolerance(self, tolerance: float) -> float:
        """Return how far the cycle may stray from the bounds, which is less after each relapse."""
        return max(tolerance * 0.25**self.relapses, TIGHTEST)

    @property
    def are_exhausted(self) -> bool:
        return self.relapses > MOST_RELAPSES
