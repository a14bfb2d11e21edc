"""The counts of a run, and what its latest iteration did."""


class Counters:
    """Variables are numbered from 0, with -1 for none."""

    def __init__(self, limit: int) -> None:
        self.limit = limit
        self.iterations = self.degenerate_steps = 0
        self.begin(-1, 0.0)

    def begin(self, entering: int, reduced_gradient: float) -> None:
        self.entering = entering
        self.reduced_gradient = reduced_gradient
        self.left_superbasics = self.left_basis = -1
        self.length = self.pivot = 0.0

    def count(self, length: float, degenerate: bool) -> None:
        self.length = length
        self.iterations += 1
        if degenerate:
            self.degenerate_steps += 1
