"""Whether the barrier method is still getting anywhere. If not, the SQP method should have the time."""

from math import inf

from snopt_py.nlp.barrier.tune import T

PATIENCE = T("patience", 100)  # It has stalled after this many iterations without a gain.
FALL = 0.5  # It is a gain if the violation or the error falls to this share of its lowest,
DESCENT = T(
    "descent", 1e-2
)  # or if the objective of a nearly feasible point falls by this share of its size.
NEARLY_FEASIBLE = 1e-2


class Progress:
    def __init__(self) -> None:
        self.violation = self.error = self.objective = inf
        self.idle = 0

    def has_stalled(self, objective: float, feasibility: float, violation: float, error: float) -> bool:
        """Take note of an iterate. `feasibility` is its largest relative violation, and `violation` a sum."""
        self.idle += 1
        if self.objective == inf and violation < FALL * self.violation:
            self.violation, self.idle = violation, 0
        if error < FALL * self.error:
            self.error, self.idle = error, 0
        if feasibility <= NEARLY_FEASIBLE and objective + DESCENT * abs(objective) < self.objective:
            self.objective, self.idle = objective, 0
        return self.idle >= PATIENCE
