"""A line search on the augmented Lagrangian merit function (Gill, Murray and Saunders 2005, 2.7 and 2.8).

The search keeps the violations of the nonlinear rows within a limit, so that the objective cannot draw the
iterates into a region where it is unbounded and the constraints mean nothing.
"""

from typing import NamedTuple

from cython.cimports.libc.math import INFINITY, fabs, isfinite
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import (
    clipped,
    larger_size,
    max_norm,
)
from cython.cimports.snopt_py.model.flags import Flags
from cython.cimports.snopt_py.nlp.globalization.line_search import shortest_step

from snopt_py.linalg.sparse.arrays import Mask, Reals
from snopt_py.nlp.confirmation.horizon import Horizon
from snopt_py.nlp.functions.point import Point, Sample
from snopt_py.nlp.globalization.augmented_lagrangian import AugmentedLagrangian
from snopt_py.nlp.globalization.interface import StepReport
from snopt_py.nlp.globalization.line_search import LineSearch
from snopt_py.nlp.kkt_error import KktConditions
from snopt_py.nlp.subproblem.direction import Direction

PATIENCE = 5  # A violation limit that may widen does so after it has cut this many steps in a row.
MOST_WIDENING = 1e5
NOISIER = 1e3  # Cancellation within a function can make it this much noisier than its stated precision.
NEGLIGIBLE_RATE = 1e-11  # A row whose rate of change is this small, relative to its terms, stays level.


class SearchSettings(NamedTuple):
    tolerance: float  # The slope must fall to this share of the first.
    uses_derivatives: bool
    function_precision: float
    first_penalty: float
    step_limit: float  # The first trial changes x by at most this multiple of 1 + |x|.
    violation_limit: float  # It is relative to the first violation, or to 1 if that is more.
    violation_limit_may_widen: bool  # The default suits rows of size 1, so it is only a guess.


class MeritLineSearch(LineSearch):
    """It searches from `point` along `direction`. The method overwrites those two at each iteration."""

    def __init__(
        self,
        conditions: KktConditions,
        horizon: Horizon,
        point: Point,
        direction: Direction,
        nonlinear: Mask,
        multipliers: Reals | None,
        settings: SearchSettings,
    ) -> None:
        LineSearch.__init__(self, conditions.evaluator, settings.uses_derivatives, True)
        self.conditions, self.horizon, self.point, self.direction = conditions, horizon, point, direction
        self.merit = AugmentedLagrangian(conditions.evaluator.problem, settings.first_penalty, multipliers)
        self.nonlinear, self.report, self._row_terms = nonlinear, StepReport(), work_reals(conditions.m)
        self.precision = self.function_precision = settings.function_precision
        self.tolerance, self.step_limit = settings.tolerance, settings.step_limit
        self.violation_limit = settings.violation_limit * max(
            self.conditions.largest_violation(self.point), 1.0
        )
        self.widest_limit, self.may_widen = (
            MOST_WIDENING * self.violation_limit,
            settings.violation_limit_may_widen,
        )
        self.ceiling, self.times_limited = INFINITY, 0  # The ceiling limits the sum of the violations.

    def prepare(self, weight: float) -> None:
        self.merit.prepare(self.point, self.direction, weight)

    def step(self) -> int:
        """Fill in the `report`. If that has a positive length, the step leads to `found`."""
        self.report.clear()
        self.origin.value, self.origin.slope = self.merit.first_value, self.merit.first_slope
        if not (self.direction.is_solved() and self.origin.slope < 0 < max_norm(self.direction.step)):
            return 0
        limit, endless = self._limit_on_step(), self.horizon.longest(self.direction.step)
        self.first, self.longest = min(1.0, limit, endless), min(self._longest_step(), endless)
        self.shortest = shortest_step(self.point.x, self.direction.step)
        self.noise = self.precision * (1 + self.merit.size_of_terms(self.point))
        self.unbounded_below = self.horizon.least_objective() if self._may_go_on_for_ever() else -INFINITY
        # A sample that is no worse than the present point passes in any case.
        self._allowed = max(self.violation_limit, self.conditions.largest_violation(self.point))
        self._allowed_total = max(self.ceiling, self.conditions.total_violation(self.point))

        has_found = self.search_line()
        self._review_violation_limit()
        if self.length and not has_found:
            self.report.met_undefined, self.report.flags = True, Flags.UNDEFINED
            return 0
        if not has_found:
            self.found.become(self.point)
        self._write_report(self.length >= endless)
        self.report.flags = self.last_obstacle or (Flags.STEP_LIMIT if limit < 1 else Flags.NONE)
        if has_found:
            self.merit.advance(self.length)
        return 0

    def restart(self) -> None:
        self.merit.restart()

    def allow_for_noise(self) -> None:
        self.precision = NOISIER * self.function_precision

    def _write_report(self, is_endless_step: bool) -> None:
        is_running_away = is_endless_step and self.found.objective < self.point.objective
        is_running_away &= (
            max_norm(self.found.x) > max_norm(self.point.x) and self.unbounded_below > -INFINITY
        )
        self.report.length, self.report.trials = self.length, self.trials
        self.report.is_clear_gain = self.merit.value(self.found, self.length) < self.origin.value - self.noise
        self.report.is_endless = is_running_away or self.found.objective < self.unbounded_below
        self.report.met_undefined = self.last_obstacle == Flags.UNDEFINED

    def _move(self, length: float, x: Reals) -> None:
        for j in range(len(x)):
            moved = self.point.x[j] + length * self.direction.step[j]
            inside = clipped(moved, self.conditions.lower[j], self.conditions.upper[j])
            x[j] = self.direction.end[j] if length == 1 else inside

    def _is_allowed(self, sample: Sample) -> bool:
        if self.conditions.largest_violation(sample) > self._allowed:
            return False
        return self.ceiling == INFINITY or not self.conditions.total_violation(sample) > self._allowed_total

    def _value(self, sample: Sample, length: float) -> float:
        return self.merit.value(sample, length)

    def _slope(self, point: Point, length: float) -> float:
        return self.merit.slope(point, length)

    def _limit_on_step(self) -> float:
        size = rate = 0.0
        for j in range(len(self.nonlinear)):
            if self.nonlinear[j]:
                size, rate = larger_size(size, self.point.x[j]), larger_size(rate, self.direction.step[j])
        return self.step_limit * (1 + size) / rate

    def _may_go_on_for_ever(self) -> bool:
        for j in range(len(self.direction.step)):
            step = self.direction.step[j]
            if step != 0 and not isfinite(self.conditions.upper[j] if step > 0 else self.conditions.lower[j]):
                return True
        return False

    def _review_violation_limit(self) -> None:
        self.times_limited = self.times_limited + 1 if self.last_obstacle == Flags.VIOLATION_LIMIT else 0
        if self.times_limited >= PATIENCE and self.may_widen:
            self.violation_limit, self.times_limited = min(10 * self.violation_limit, self.widest_limit), 0

    def _longest_step(self) -> float:
        """With linear constraints alone, a step may go past the QP's solution to the nearest bound."""
        if self.evaluator.constraints is not None:
            return 1.0
        self.point.pattern.multiply_sizes(self.point.entries, self.direction.step, self._row_terms)
        n, longest = self.conditions.n, INFINITY
        for j in range(n + self.conditions.m):
            rate = self.direction.step[j] if j < n else self.direction.row_step[j - n]
            if fabs(rate) > (0.0 if j < n else NEGLIGIBLE_RATE * self._row_terms[j - n]):
                bound = self.conditions.upper[j] if rate > 0 else self.conditions.lower[j]
                longest = min(longest, (bound - self.point.values[j]) / rate)
        return longest if longest > 1.001 else 1.0
