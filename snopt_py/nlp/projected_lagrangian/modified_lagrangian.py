"""The objective of a subproblem, and the line search on it (Murtagh and Saunders 1982):

    L(x) = F(x) - lambda'd(x) + rho |d(x)|^2 / 2.

d is the departure of the constraints from their linearization at a base point.
With linear constraints L is F.
"""

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import add_multiple, clipped, copy, inner, larger_size, max_norm
from cython.cimports.snopt_py.model.flags import Flags
from cython.cimports.snopt_py.nlp.globalization.line_search import shortest_step

from snopt_py.activeset.reduced_gradient.objective import Line
from snopt_py.linalg.sparse.arrays import Integers, Reals
from snopt_py.linalg.tolerances import EPSILON
from snopt_py.model.problem import function_rows
from snopt_py.nlp.confirmation.horizon import Horizon
from snopt_py.nlp.functions.evaluator import Evaluator
from snopt_py.nlp.functions.point import Point, Sample
from snopt_py.nlp.globalization.line_search import LineSearch
from snopt_py.nlp.kkt_error import KktConditions
from snopt_py.nlp.projected_lagrangian.settings import LagrangianSettings
from snopt_py.nlp.subproblem.linearization import Linearization

NEGLIGIBLE_MOVE = 1e-11  # After a relative move this small, the old gradient will do.


class TooFar(Exception):
    """The subproblem's first feasible point is beyond the limit on the change in x, or on the violations."""


class ModifiedLagrangian(LineSearch):
    """`point` is the latest that was evaluated. The solver's variables are the scaled step from `base`.

    `value`, `gradient` and `noise` belong to that point. A line search goes from `_start` along `_direction`.
    """

    base: Point
    point: Point

    def __init__(
        self,
        evaluator: Evaluator,
        horizon: Horizon,
        linearization: Linearization,
        conditions: KktConditions,
        settings: LagrangianSettings,
        precision: float,
    ) -> None:
        LineSearch.__init__(self, evaluator, settings.derivative_linesearch, settings.uses_lagrangian)
        self.linearization, self.conditions, self.settings = linearization, conditions, settings
        self.rows, self.tolerance = function_rows(evaluator.problem), settings.linesearch_tolerance
        self.is_augmented = bool(len(self.rows)) and settings.uses_lagrangian
        self.horizon, self.precision = horizon, precision
        self.first_violation, self.met_undefined = 0.0, False
        n, m = conditions.n, conditions.m
        self.gradient, self._start, self._direction = work_reals(n), work_reals(n), work_reals(n)
        self._work, self._slopes = work_reals(n), work_reals(n)
        self.multipliers, self._departure, self._shifted = work_reals(m), work_reals(m), work_reals(m)

    def begin(
        self, base: Point, multipliers: Reals, penalty: float, violation_limit: float, reach: float
    ) -> None:
        """Define L for a new subproblem. `reach` limits the change in the nonlinear columns."""
        self.base = self.point = base
        copy(multipliers, self.multipliers)
        self.penalty, self.violation_limit, self.reach, self.is_new = penalty, violation_limit, reach, True
        self.met_limit = self.met_undefined = self.is_endless = False

    def move_to(self, state: Integers, value: Reals) -> None:
        """Raises Undefined if the functions are so, and TooFar if the first point is so."""
        self._find_x(state, value, self._start)
        is_first = self.is_new
        if is_first and self.change(self._start) > self.reach:
            raise TooFar
        if self._has_moved(self._start):
            self.point = self.evaluator.differentiate(
                self.evaluator.sample(self._start, self.needs_constraints)
            )
        self.is_new = False
        self._adopt()
        if is_first:
            self.first_violation = self.conditions.total_violation(self.point) if self.is_augmented else 0.0
            if self.first_violation > self.violation_limit:
                raise TooFar

    def move_along(self, state: Integers, value: Reals, line: Line) -> tuple[float, float]:
        self._find_x(state, value, self._start)
        if not self._take_direction(line.direction, line.longest):
            return line.longest, 0.0
        has_no_bound, least = line.longest == INFINITY, self.horizon.least_objective()
        self._elastic_slope = line.slope - inner(self.gradient, self._direction)
        for j in range(len(self._work)):
            self._work[j] = self._start[j] - self.point.x[j]
        self.origin.value, self.origin.slope = self.value + inner(self.gradient, self._work), line.slope
        self.unbounded_below = least if has_no_bound else -INFINITY

        damped = self.settings.minor_damping * self._relative_room()
        endless = self.horizon.longest(self._direction) * (1 + max_norm(self._start))
        self.longest = endless if has_no_bound else line.longest
        self.first = min(line.natural if damped < INFINITY else INFINITY, damped, self.longest)
        self.shortest = shortest_step(self._start, self._direction)
        with cython.nogil:
            has_found = self.search_line()
        self.met_limit |= self.obstacles & Flags.VIOLATION_LIMIT != 0
        self.met_undefined |= self.obstacles & Flags.UNDEFINED != 0 or (self.length != 0 and not has_found)
        if not has_found:
            return 0.0, 0.0
        self.point = self.found.copy()
        self._adopt()
        self.is_endless = has_no_bound and (self.length >= endless or self.point.objective < least)
        return self.length, self.origin.value - self.value - self.length * self._elastic_slope

    def scaled_gradient(self) -> Reals:
        scaled = work_reals(len(self.gradient))
        for j in range(len(scaled)):
            scaled[j] = self.gradient[j] * self.linearization.unit[j]
        return as_array(scaled)

    def calls(self) -> tuple[int, int]:
        objective, constraints = self.evaluator.objective, self.evaluator.constraints
        return objective.calls().total if objective else 0, constraints.calls().total if constraints else 0

    def distance(self, state: Integers, value: Reals) -> float:
        """Return the `change` for the x that the solver's variables stand for."""
        self._find_x(state, value, self._work)
        return self.change(self._work)

    def change(self, x: Reals) -> float:
        """Return the largest change from the base in a nonlinear column."""
        largest = 0.0
        for j in range(len(x)):
            largest = (
                larger_size(largest, x[j] - self.base.x[j]) if self.linearization.nonlinear[j] else largest
            )
        return largest

    def _find_x(self, state: Integers, value: Reals, x: Reals) -> None:
        for j in range(len(x)):
            reached = self.linearization.reached(
                j, state[j], self.base.x[j] + value[j] * self.linearization.unit[j]
            )
            x[j] = clipped(reached, self.conditions.lower[j], self.conditions.upper[j])

    def _take_direction(self, scaled: Reals, longest: float) -> bool:
        """Return whether the longest step along it would move the point."""
        is_moving = False
        for j in range(len(self._direction)):
            self._direction[j] = scaled[j] * self.linearization.unit[j]
            is_moving |= not longest * fabs(self._direction[j]) <= NEGLIGIBLE_MOVE * (
                1 + fabs(self._start[j])
            )
        return is_moving

    def _relative_room(self) -> float:
        """Return the step that changes the nonlinear columns by 1 + |x|."""
        size = rate = 0.0
        for j in range(len(self._start)):
            if self.linearization.nonlinear[j]:
                size, rate = larger_size(size, self._start[j]), larger_size(rate, self._direction[j])
        return (1 + size) / rate

    def _has_moved(self, x: Reals) -> bool:
        """A subproblem's first move counts, however small. Later ones come from the solver's corrections."""
        effect = 0.0
        for j in range(len(x)):
            move = fabs(x[j] - self.point.x[j])
            if move > (4 * EPSILON * fabs(x[j]) if self.is_new else NEGLIGIBLE_MOVE * (1 + fabs(x[j]))):
                return True
            effect += fabs(self.gradient[j]) * move
        return not self.is_new and effect > NEGLIGIBLE_MOVE * (1 + fabs(self.value))

    def _adopt(self) -> None:
        self.value = self._lagrangian(self.point)
        self._find_gradient(self.point, self.gradient)
        terms = 1 + fabs(self.point.objective) + fabs(self.point.nonlinear_term)
        if self.is_augmented:
            self.point.pattern.multiply_sizes(self.point.entries, self.point.x, self._departure)
            for i in range(len(self._shifted)):
                terms += fabs(self._shifted[i]) * (fabs(self.point.activity[i]) + self._departure[i])
        self.noise = self.precision * terms

    def _move(self, length: float, x: Reals) -> None:
        for j in range(len(x)):
            x[j] = clipped(
                self._start[j] + length * self._direction[j],
                self.conditions.lower[j],
                self.conditions.upper[j],
            )

    def _is_allowed(self, sample: Sample) -> bool:
        return not (self.is_augmented and self.conditions.total_violation(sample) > self.violation_limit)

    def _value(self, sample: Sample, length: float) -> float:
        return self._lagrangian(sample) + length * self._elastic_slope

    def _slope(self, point: Point, length: float) -> float:
        self._find_gradient(point, self._slopes)
        return inner(self._slopes, self._direction) + self._elastic_slope

    def _lagrangian(self, sample: Sample) -> float:
        """Return L, and leave lambda - rho d in `_shifted`, with zeros for the linear rows."""
        if not self.is_augmented:
            return sample.objective
        for j in range(len(self._work)):
            self._work[j] = sample.x[j] - self.base.x[j]
        self.base.pattern.multiply(self.base.entries, self._work, self._departure)
        total = 0.0
        for i in range(len(self._departure)):
            if self.conditions.is_nonlinear[i]:
                departure = sample.activity[i] - self.base.activity[i] - self._departure[i]
                total += departure * (0.5 * self.penalty * departure - self.multipliers[i])
                self._shifted[i] = self.multipliers[i] - self.penalty * departure
        return sample.objective + total

    def _find_gradient(self, point: Point, gradient: Reals) -> None:
        """The latest value of L must be that at this point."""
        if self.is_augmented:
            point.find_reduced_gradient(self._shifted, gradient)
            self.base.pattern.multiply_transposed(self.base.entries, self._shifted, self._work)
            add_multiple(gradient, 1.0, self._work)
        else:
            copy(point.gradient, gradient)
