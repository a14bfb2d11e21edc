"""How far a point and its multipliers are from the first-order (KKT) conditions.

The relative errors do not depend on the units, and they steer the methods. The stated errors are in the
user's units, and the logs show them. A solution passes both tests.
docs/how-it-works/verdicts.md has the formulas.
"""

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import shared_reals, work_reals
from cython.cimports.snopt_py.linalg.vectors import copy, excess, fill, larger_size

from snopt_py.linalg.sparse.arrays import Reals, mask, share
from snopt_py.nlp.complementarity import Complementarity
from snopt_py.nlp.errors import KktErrors
from snopt_py.nlp.functions.evaluator import Evaluator
from snopt_py.nlp.functions.point import Point, Sample
from snopt_py.nlp.plan import Tolerances
from snopt_py.nlp.row_errors import RowErrors
from snopt_py.nlp.tolerances import NEARLY

# Besides its slopes, the objective's scale has these shares of other quantities.
CURVATURE_SHARE = 1e-2
HELD_SHARE = 1e-6  # of the costs of the columns that bounds hold
LEAST_SHARE = 1e-5  # of its variation since the start, up to the evaluator's limit
MOST_CANCELLATION = 1e4  # Multipliers whose terms cancel may raise that scale by this factor.
# A shorter relative step shows rounding instead of curvature. The second is for estimated derivatives.
SHORTEST_SECANT, SHORTEST_ESTIMATED_SECANT = 1e-11, 1e-6


class KktConditions:
    """`parts`, `rows` and the figures of the objective describe the point that was last measured."""

    def __init__(self, evaluator: Evaluator, tolerances: Tolerances) -> None:
        self.evaluator, self.tolerances, problem = evaluator, tolerances, evaluator.problem
        self._units, self.n, self.m = evaluator.units, len(problem.cost), len(problem.row_lower)
        n, m = self.n, self.m
        self.lower, self.upper = shared_reals(self, "lower", n + m), shared_reals(self, "upper", n + m)
        copy(self.evaluator.lower, self.lower)
        copy(self.evaluator.upper, self.upper)
        copy(problem.row_lower, self.lower[n:])
        copy(problem.row_upper, self.upper[n:])
        self.is_nonlinear = share(self, "is_nonlinear", mask(m))
        self.row_tolerances = shared_reals(self, "row_tolerances", m, tolerances.linear)
        self.stated_tolerance, self.nonlinear_tolerance = tolerances.optimality, tolerances.nonlinear
        self.has_nonlinear_rows = self.evaluator.layout.nonlinear_rows > 0
        for k in range(self.evaluator.layout.nonlinear_rows):
            i = self.evaluator.nonlinear_rows[k]
            self.is_nonlinear[i], self.row_tolerances[i] = True, self.nonlinear_tolerance
        self.optimality_tolerance = self.stated_tolerance  # The relative test's may be tightened.

        self.typical, self.origin = shared_reals(self, "typical", n + m), work_reals(n)
        self.row_curvature = shared_reals(self, "row_curvature", m)
        self.curvature = self.objective_scale = self.least_scale = self.noise = self.variation = 0.0
        self._weights, self._step, self._rate, self._old_rate = (
            work_reals(m),
            work_reals(n),
            work_reals(m),
            work_reals(m),
        )
        for j in range(n):
            self.origin[j] = self.evaluator.origin[j] / self._units.column[j]
        if evaluator.original.row_scale is not None:
            copy(evaluator.original.row_scale / as_array(self._units.row), self.typical[n:])
        self.adopt_sizes()
        lower, upper, typical = as_array(self.lower), as_array(self.upper), as_array(self.typical)
        units = evaluator.units
        self.parts = Complementarity(
            lower, upper, units.values, units.objective, as_array(self.origin), typical
        )
        kinds = as_array(self.is_nonlinear), as_array(self.row_tolerances)
        self.rows = RowErrors(lower[n:], upper[n:], units.row, *kinds, typical[n:])
        self.rows.begin(self.evaluator.first_activity, self.evaluator.first_typical.row)

    def adopt_sizes(self) -> None:
        """Take the evaluator's typical sizes of the columns."""
        for j in range(self.n):
            self.typical[j] = self.evaluator.typical.column[j] / self._units.column[j]

    def violations(self, activity: Reals) -> Reals:
        result = work_reals(self.m)
        for i in range(self.m):
            result[i] = self.violation(activity, i)
        return as_array(result)

    def violation(self, activity: Reals, i: int) -> float:
        return excess(activity[i], self.lower[self.n + i], self.upper[self.n + i])

    def total_violation(self, sample: Sample) -> float:
        """Return the sum over the nonlinear rows."""
        total = 0.0
        for i in range(self.m):
            total += self.violation(sample.activity, i) if self.is_nonlinear[i] else 0.0
        return total

    def largest_violation(self, sample: Sample) -> float:
        """Return the largest of the nonlinear rows."""
        largest = 0.0
        for i in range(self.m):
            largest = max(largest, self.violation(sample.activity, i) if self.is_nonlinear[i] else 0.0)
        return largest

    def is_surely_feasible(self, point: Point, errors: KktErrors) -> bool:
        """Far out, the rows are large enough to hide a violation. So their first sizes must not."""
        is_near = max(errors.feasibility, errors.linear_feasibility) <= NEARLY * self.nonlinear_tolerance
        return is_near and self._surely_hold(point.activity, True)

    def keeps_linear_rows(self, x: Reals) -> bool:
        return self._surely_hold(self.evaluator.linear.times(x), False)

    def are_nearly_met(self, errors: KktErrors) -> bool:
        return errors.is_feasible and errors.optimality <= NEARLY * self.stated_tolerance

    def note_step(self, old: Point, new: Point) -> None:
        """Take the curvature of the objective and of the rows along a step, over one size."""
        length = steepest = along = 0.0
        for j in range(self.n):
            size = max(fabs(new.x[j] - self.origin[j]), self.typical[j])
            step = self._step[j] = new.x[j] - old.x[j]
            change = new.gradient[j] - old.gradient[j] if step else 0.0
            length, steepest = larger_size(length, step / size), larger_size(steepest, change * size)
            along += change * step
        if length > (SHORTEST_ESTIMATED_SECANT if self.evaluator.uses_differences else SHORTEST_SECANT):
            self.curvature = steepest / length if along > 0 else 0.0
            if self.has_nonlinear_rows:
                new.pattern.multiply(new.entries, self._step, self._rate)
                old.pattern.multiply(old.entries, self._step, self._old_rate)
                length = max(length, 1e-7)
                for i in range(self.m):
                    bend = fabs(self._rate[i] - self._old_rate[i])
                    self.row_curvature[i] = CURVATURE_SHARE * bend / (length * length)

    def measure(self, point: Point, multipliers: Reals, weight: float) -> KktErrors:
        errors = KktErrors()
        with cython.nogil:
            self.find_errors(point, multipliers, weight, errors)
        return errors

    def find_errors(self, point: Point, multipliers: Reals, weight: float, errors: KktErrors) -> None:
        """With an elastic weight, a violated row's multiplier should equal it."""
        fill(self._weights, weight)
        self._find_errors(point, multipliers, weight != 0, errors)

    def find_weighted_errors(
        self, point: Point, multipliers: Reals, weights: Reals, errors: KktErrors
    ) -> None:
        """Each row has a weight of its own."""
        copy(weights, self._weights)
        self._find_errors(point, multipliers, True, errors)

    def _find_errors(self, point: Point, multipliers: Reals, is_elastic: bool, errors: KktErrors) -> None:
        self.parts.take(point, multipliers)
        self.rows.take(
            point.activity, self.parts.size[self.n :], self.parts.terms[self.n :], self.parts.largest_x
        )
        scale = self.objective_scale = self._objective_scale(point)
        row_terms = shortfall = 0.0
        for i in range(self.m if self.has_nonlinear_rows else 0):
            row_terms = max(
                row_terms, fabs(multipliers[i]) * self.parts.size[self.n + i] * self.is_nonlinear[i]
            )
            if is_elastic and self._is_violated(i):
                shortfall = max(
                    shortfall, (1 - fabs(multipliers[i]) / self._weights[i]) * self.rows.relative[i]
                )
        scale, gap = min(max(scale, row_terms), MOST_CANCELLATION * scale), self.parts.gap
        if is_elastic:
            scale = max(scale, self._violation_scale(multipliers))
        elif not self.parts.any_change:
            gap *= 0.0  # A level objective needs no multipliers.
        errors.optimality = max(gap / max(scale, gap) if gap else 0.0, shortfall)
        errors.is_optimal = errors.optimality <= self.optimality_tolerance
        errors.feasibility, errors.linear_feasibility = self.rows.nonlinear, self.rows.linear
        errors.is_feasible, errors.row_unit = self.rows.holds, self.rows.least_unit

        as_stated = errors.stated.optimality = max(self.parts.stated_optimality, shortfall)
        errors.stated.is_optimal, errors.stated.is_feasible = (
            as_stated <= self.stated_tolerance,
            self.rows.holds_as_stated,
        )
        errors.stated.feasibility = self.rows.stated_nonlinear
        errors.stated.linear_feasibility = self.rows.stated_linear
        errors.pass_both_tests = errors.is_feasible and errors.is_optimal
        errors.pass_both_tests &= errors.stated.is_feasible and errors.stated.is_optimal

        largest_size = self.parts.largest_size
        errors.slope_unit = min(1.0, scale / largest_size if scale and largest_size else 1.0)
        errors.slope_unit *= self.optimality_tolerance / self.stated_tolerance
        if 0 < errors.optimality <= self.optimality_tolerance < as_stated:
            errors.slope_unit *= errors.optimality / as_stated

    def _surely_hold(self, activity: Reals, with_nonlinear: bool) -> bool:
        for i in range(self.m):
            is_held = (
                self.violation(activity, i) <= NEARLY * self.row_tolerances[i] * self.rows.first_divisor[i]
            )
            if not is_held and (with_nonlinear or not self.is_nonlinear[i]):
                return False
        return True

    def _is_violated(self, i: int) -> bool:
        return self.is_nonlinear[i] and self.rows.relative[i] > self.row_tolerances[i]

    def _objective_scale(self, point: Point) -> float:
        """Return about how much the objective changes when a variable moves by its own size."""
        if not (self.parts.any_change or point.objective):
            self.noise = self.variation = self.least_scale = 0.0
            return CURVATURE_SHARE * self.curvature
        self.variation = fabs(self.evaluator.first_objective / self._units.objective - point.objective)
        self.least_scale = LEAST_SHARE * min(
            self.variation, self.evaluator.most_variation / self._units.objective
        )
        self.noise = self.evaluator.precision * (fabs(point.objective) + fabs(point.nonlinear_term))
        return max(
            self.parts.free_change,
            HELD_SHARE * self.parts.any_change,
            CURVATURE_SHARE * self.curvature,
            min(fabs(point.objective), self.variation),
            self.least_scale if point.objective >= 0 else 0.0,
        )

    def _violation_scale(self, multipliers: Reals) -> float:
        """Return the same for the weighted violations. A change below their noise counts as none."""
        total = largest = 0.0
        for i in range(self.m):
            if self._is_violated(i):
                total += fabs(multipliers[i]) * self.rows.violation[i]
                largest = max(
                    largest, fabs(multipliers[i]) * max(self.parts.size[self.n + i], self.row_curvature[i])
                )
        return max(largest, self.evaluator.precision * total / self.stated_tolerance)
