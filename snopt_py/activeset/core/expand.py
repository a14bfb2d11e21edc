"""The cycles of EXPAND. Each ends by restoring the nonbasic variables to their bounds, which may do harm."""

TIGHTEST = 1e-13  # of any working tolerance
MOST_RELAPSES = 30
FEW_STEPS = 10
MOST_BRIEF_CYCLES = 8


class ExpandCycles:
    def __init__(self) -> None:
        self.began_at = -1  # the iteration at which the point was last exact and the factors fresh
        self.relapses = 0  # times that a point which seemed optimal turned out infeasible
        self.brief = 0  # cycles in a row that ended in a suspicion after a few steps

    def turn(self, iteration: int, on_suspicion: bool) -> bool:
        """Begin another cycle, and say whether to restore the bounds.

        With an ill-conditioned basis, each restoration can undo the few steps since the last.
        The nonbasic variables then stay where they are, within the tolerance of their bounds.
        """
        self.brief = self.brief + 1 if on_suspicion and iteration - self.began_at < FEW_STEPS else 0
        self.began_at = iteration
        return self.brief <= MOST_BRIEF_CYCLES

    def latitude(self, tolerance: float) -> float:
        """How far the cycle may stray from the bounds: less after each relapse."""
        return max(tolerance * 0.25**self.relapses, TIGHTEST)

    @property
    def are_hopeless(self) -> bool:
        return self.relapses > MOST_RELAPSES
