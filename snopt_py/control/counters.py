"""The counts of a run, and what its latest iteration did. All the methods of one run share them."""


class Counters:
    """A compiled loop stops when `iterations` reaches `limit`. Variables count from 0, with -1 for none."""

    def __init__(self, limit: int = 0) -> None:
        self.limit = limit
        self.iterations = self.degenerate_steps = self.factorizations = 0
        self.offered = -1  # This is the last iteration that was offered to the log.
        self.begin(-1, 0.0)

    def begin(self, entering: int, reduced_gradient: float) -> None:
        """Start the record of an iteration in which this variable leaves its bound."""
        self.entering = entering
        self.reduced_gradient = reduced_gradient
        self.left_superbasics = self.left_basis = -1
        self.length = self.pivot = 0.0

    def count(self, length: float, degenerate: bool) -> None:
        self.length = length
        self.iterations += 1
        if degenerate:
            self.degenerate_steps += 1
