"""A line search on a function of the user's functions, which may be undefined or out of bounds in places."""

from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.snopt_py.linalg.vectors import larger_size
from cython.cimports.snopt_py.model.flags import Flags

from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.linalg.tolerances import EPSILON
from snopt_py.nlp.functions.evaluator import Evaluator
from snopt_py.nlp.functions.point import Point, Sample
from snopt_py.nlp.globalization.wolfe_search import Trial, WolfeSearch


class LineSearch(WolfeSearch):
    """A subclass says where a step leads, and what the function is there.

    An objective below `unbounded_below` ends a search at once. Afterwards, `found` is the best point, and
    `trials` counts the points that were usable. The `obstacles` are the flags UNDEFINED and VIOLATION_LIMIT.
    """

    def __init__(self, evaluator: Evaluator, wants_slopes: bool, needs_constraints: bool) -> None:
        WolfeSearch.__init__(self)
        self.evaluator, self.wants_slopes, self.needs_constraints = evaluator, wants_slopes, needs_constraints
        self.sample, self.found = Point(evaluator.layout), Point(evaluator.layout)
        self.unbounded_below = -INFINITY

    def search_line(self) -> bool:
        """Set `length`, which is 0 if no step gave a decrease. Return whether there is a point `found`.

        There is none if the derivatives are undefined at the best step.
        """
        self.trials = self.obstacles = self.last_obstacle = 0
        self.length = self.find_step()
        return self.length != 0 and (self.found.has_derivatives or self.evaluator.add_derivatives(self.found))

    def _evaluate(self, trial: Trial) -> int:
        self._move(trial.step, self.sample.x)
        trial.value = INFINITY
        if not (
            self.evaluator.evaluate(self.sample, self.needs_constraints)
            if self.wants_slopes
            else self.evaluator.evaluate_values(self.sample, self.needs_constraints)
        ):
            return self._note(Flags.UNDEFINED)
        if not self._is_allowed(self.sample):
            return self._note(Flags.VIOLATION_LIMIT)
        # Estimated slopes are costly, but the finest are in use only when nothing else has helped.
        is_cheap = self.wants_slopes and not self.evaluator.uses_differences
        if (is_cheap or self.evaluator.uses_finest_differences) and not self.evaluator.add_derivatives(
            self.sample
        ):
            return self._note(Flags.UNDEFINED)
        self.trials += 1
        trial.value = self._value(self.sample, trial.step)
        if self.sample.objective < self.unbounded_below:
            trial.slope = 0.0
        elif self.sample.has_derivatives:
            trial.slope = self._slope(self.sample, trial.step)
        return 0

    def _keep(self) -> None:
        self.found.become(self.sample)

    def _note(self, obstacle: int) -> int:
        self.obstacles, self.last_obstacle = self.obstacles | obstacle, obstacle
        return 0

    def _move(self, length: float, x: Reals) -> None:
        raise NotImplementedError

    def _is_allowed(self, sample: Sample) -> bool:
        raise NotImplementedError

    def _value(self, sample: Sample, length: float) -> float:
        raise NotImplementedError

    def _slope(self, point: Point, length: float) -> float:
        raise NotImplementedError


def shortest_step(x: Reals, direction: Reals) -> float:
    """Return the step below which x would not change."""
    fastest = 0.0
    for j in range(len(x)):
        fastest = larger_size(fastest, direction[j] / (fabs(x[j]) + EPSILON))
    return EPSILON / fastest
