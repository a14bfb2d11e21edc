"""Whether the barrier method is still getting anywhere. If not, the SQP method should have the time."""

from math import inf

from snopt_py.nlp.errors import KktErrors
from snopt_py.nlp.functions.point import Point

# It has stalled after this many iterations without a gain, or after the second number if its scaled
# multipliers are huge. Those suggest that the constraints have no interior, which it seldom gets over.
PATIENCE, SHORT_PATIENCE, HUGE_MULTIPLIER = 120, 40, 1e7
FALL = 0.5  # It is a gain if the violation or the error falls to this share of its lowest,
DESCENT = 1e-2  # or if the objective of a nearly feasible point falls by this share of its size.
NEARLY_FEASIBLE = 1e-3


def is_descent(objective: float, before: float) -> bool:
    return objective + DESCENT * abs(objective) < before


class Progress:
    def __init__(self) -> None:
        self.violation = self.error = self.objective = inf
        self.idle = 0
        self.best: Point | None = None  # Of the nearly feasible points, this had the lowest objective.
        # This is the relative violation at that point. Tiny rows have small stated violations anywhere.
        self.best_feasibility = inf

    def has_stalled(
        self, point: Point, errors: KktErrors, violation: float, largest_multiplier: float
    ) -> bool:
        """Take note of an iterate, whose scaled rows have this sum of violations."""
        feasibility = min(max(each.feasibility, each.linear_feasibility) for each in (errors, errors.stated))
        self.idle += 1
        if not self.best and violation < FALL * self.violation:
            self.violation, self.idle = violation, 0
        if (error := max(feasibility, errors.stated.optimality)) < FALL * self.error:
            self.error, self.idle = error, 0
        if feasibility <= NEARLY_FEASIBLE and not (self.best and self.best.objective <= point.objective):
            self.best = point
            self.best_feasibility = max(errors.feasibility, errors.linear_feasibility)
            if is_descent(point.objective, self.objective):
                self.objective, self.idle = point.objective, 0
        return self.idle >= (SHORT_PATIENCE if largest_multiplier > HUGE_MULTIPLIER else PATIENCE)
