"""When iterates have gone far enough to suggest an unbounded objective.

No fixed number is large in all units. So a threshold that the user did not choose only raises a suspicion.
"""

from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.linalg.vectors import larger_size

from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.nlp.confirmation.divergence import CONVINCING
from snopt_py.nlp.functions.evaluator import Evaluator
from snopt_py.nlp.functions.point import Point
from snopt_py.nlp.plan import Thresholds

RECESSION, MOST_INQUIRIES = 1e6, 3  # The thresholds recede by this factor, and at most this often.


class Horizon:
    """The thresholds of a run, in the evaluator's present units."""

    def __init__(self, evaluator: Evaluator, thresholds: Thresholds) -> None:
        self.evaluator, self.inquiries = evaluator, 0
        self.step, self.fall, self.is_step_given, self.is_fall_given, self.counts_from_start = thresholds

    def least_objective(self) -> float:
        origin = min(self.evaluator.first_objective, 0.0) if self.counts_from_start else 0.0
        return (origin - self.fall) / self.evaluator.units.objective

    def longest(self, direction: Reals) -> float:
        """Return the multiple of a direction that counts as endless."""
        size = 0.0
        for j in range(len(direction)):
            size = larger_size(
                size, direction[j] * (self.evaluator.units.column[j] if self.is_step_given else 1.0)
            )
        return self.step / size

    def is_far(self, point: Point, first: Point) -> bool:
        """Whether the way from the first point is endless, for the sizes that the columns had there."""
        for j in range(len(point.x)):
            size = self.evaluator.first_typical.column[j] / self.evaluator.units.column[j]
            if fabs(point.x[j] - first.x[j]) / size > self.step or fabs(point.x[j]) / size > CONVINCING:
                return True
        return False

    def has_been_passed(self, point: Point) -> bool:
        return self.inquiries > 0 or point.objective < self.least_objective()

    def is_final(self, point: Point) -> bool:
        """Whether the user chose the threshold that was passed, or the run has passed too many."""
        is_given = self.is_fall_given if point.objective <= self.least_objective() else self.is_step_given
        return is_given or self.inquiries >= MOST_INQUIRIES

    def recede(self, point: Point) -> None:
        """Put the thresholds that the user did not choose well beyond this point."""
        self.inquiries += 1
        if not self.is_step_given:
            self.step *= RECESSION
        if not self.is_fall_given:
            self.fall = RECESSION * max(self.fall, -point.objective * self.evaluator.units.objective)
