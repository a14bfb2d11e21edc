"""How far a point and its multipliers are from the first-order (KKT) conditions.

The relative errors do not depend on the units, and they steer the methods. The stated errors are in the
user's units, and the logs show them. A solution passes both tests. docs/method.md has the formulas.
"""

from typing import NamedTuple

import numpy as np

from snopt_py.linalg.sparse.arrays import largest
from snopt_py.model.problem import Vector, function_rows
from snopt_py.nlp.complementarity import Complementarity
from snopt_py.nlp.functions.evaluator import Evaluator, Point, Sample
from snopt_py.nlp.plan import Tolerances
from snopt_py.nlp.row_errors import RowErrors, first_divisors

NEARLY = 100.0  # An error within this multiple of its tolerance nearly meets it.
# Besides its slopes, the objective's scale has these shares of other quantities.
CURVATURE_SHARE = 1e-2
HELD_SHARE = 1e-6  # of the costs of the columns that bounds hold
LEAST_SHARE = 1e-5  # of its variation since the start, up to the evaluator's limit
MOST_CANCELLATION = 1e4  # Multipliers whose terms cancel may raise that scale by this factor.
# A shorter relative step shows rounding instead of curvature. The second is for estimated derivatives.
SHORTEST_SECANT = 1e-11, 1e-6


class StatedErrors(NamedTuple):
    feasibility: float  # It covers only the nonlinear rows.
    optimality: float
    is_feasible: bool  # It covers the linear rows too.
    is_optimal: bool
    linear_feasibility: float


class KktErrors(NamedTuple):
    """The relative errors have fields like those of the stated ones."""

    feasibility: float
    optimality: float
    is_feasible: bool
    is_optimal: bool
    linear_feasibility: float
    stated: StatedErrors
    slope_unit: float  # A subproblem's tolerance on reduced gradients should be relative to this.
    row_unit: float  # So should its tolerance on violations be to this.

    @property
    def pass_both_tests(self) -> bool:
        return self.is_feasible and self.is_optimal and self.stated.is_feasible and self.stated.is_optimal


class KktConditions:
    """`parts`, `rows` and the figures of the objective describe the point that was last measured."""

    def __init__(self, evaluator: Evaluator, tolerances: Tolerances) -> None:
        self.evaluator, self.tolerances, problem = evaluator, tolerances, evaluator.problem
        self.lower = np.concatenate([problem.lower, problem.row_lower])
        self.upper = np.concatenate([problem.upper, problem.row_upper])
        self.is_nonlinear = np.zeros(len(problem.row_lower), bool)
        self.is_nonlinear[function_rows(problem)] = True
        self._is_linear = ~self.is_nonlinear
        self.has_nonlinear_rows = bool(self.is_nonlinear.any())
        self.row_tolerances = np.where(self.is_nonlinear, tolerances.nonlinear, tolerances.linear)
        self.optimality_tolerance = tolerances.optimality  # The relative test's may be tightened.
        self._row_lower, self._row_upper = problem.row_lower, problem.row_upper
        self.n, self._units = len(problem.cost), (units := evaluator.units)
        self.typical, self.row_curvature = np.zeros(len(self.lower)), np.zeros(len(problem.row_lower))
        self.curvature = self.objective_scale = self.least_scale = self.noise = self.variation = 0.0
        self.origin = evaluator.origin / units.column
        if evaluator.original.row_scale is not None:
            self.typical[self.n :] = evaluator.original.row_scale / units.row
        self.adopt_sizes()
        self.parts = Complementarity(
            self.lower, self.upper, units.values, units.objective, self.origin, self.typical
        )
        bounds, kinds = (problem.row_lower, problem.row_upper), self.is_nonlinear.astype(np.intc)
        self.rows = RowErrors(*bounds, units.row, kinds, self.row_tolerances, self.typical[self.n :])
        first_size = evaluator.first_typical.row / units.row
        self.rows.begin(evaluator.first_activity / units.row, first_size)
        self._sure_tolerances = NEARLY * self.row_tolerances * first_divisors(first_size, units.row)

    def adopt_sizes(self) -> None:
        """Take the evaluator's typical sizes of the columns."""
        self.typical[: self.n] = self.evaluator.typical.column / self._units.column

    def violations(self, activity: Vector) -> Vector:
        return np.maximum(np.maximum(self._row_lower - activity, activity - self._row_upper), 0.0)

    def total_violation(self, sample: Sample) -> float:
        """Return the sum over the nonlinear rows."""
        return float(self.violations(sample.activity)[self.is_nonlinear].sum())

    def largest_violation(self, sample: Sample) -> float:
        """Return the largest of the nonlinear rows."""
        if not self.has_nonlinear_rows:
            return 0.0
        return float(self.violations(sample.activity)[self.is_nonlinear].max(initial=0.0))

    def is_surely_feasible(self, point: Point, errors: KktErrors) -> bool:
        """Far out, the rows are large enough to hide a violation. So their first sizes must not."""
        is_near = max(errors.feasibility, errors.linear_feasibility) <= NEARLY * self.tolerances.nonlinear
        return is_near and bool((self.violations(point.activity) <= self._sure_tolerances).all())

    def keeps_linear_rows(self, x: Vector) -> bool:
        return bool(
            (self.violations(self.evaluator.linear.times(x)) <= self._sure_tolerances)[self._is_linear].all()
        )

    def are_nearly_met(self, errors: KktErrors) -> bool:
        return errors.is_feasible and errors.optimality <= NEARLY * self.tolerances.optimality

    def note_step(self, old: Point, new: Point) -> None:
        """Take the curvature of the objective and of the rows along a step, over one size."""
        step, size = new.x - old.x, np.maximum(np.abs(new.x - self.origin), self.typical[: self.n])
        length = largest(step / size)
        if length > SHORTEST_SECANT[self.evaluator.uses_differences]:
            change = (new.gradient - old.gradient) * (step != 0)
            self.curvature = float(largest(change * size) / length) if change @ step > 0 else 0.0
            if self.has_nonlinear_rows:
                bend = np.abs(new.jacobian.times(step) - old.jacobian.times(step))
                self.row_curvature = CURVATURE_SHARE * bend / max(length, 1e-7) ** 2

    def measure(self, point: Point, multipliers: Vector, weight: float | Vector) -> KktErrors:
        """With an elastic weight, a violated row's multiplier should equal it."""
        parts, rows, n, (row, column, entry, _) = self.parts, self.rows, self.n, point.jacobian
        parts.take(
            np.asarray(row, np.intc),
            np.asarray(column, np.intc),
            entry,
            point.values,
            point.gradient,
            multipliers,
        )
        rows.take(point.activity, parts.size[n:], parts.terms[n:], parts.largest_x)
        scale = self.objective_scale = self._objective_scale(point)
        if self.has_nonlinear_rows:
            row_terms = largest(multipliers * parts.size[n:] * self.is_nonlinear)
            scale = float(min(max(scale, row_terms), MOST_CANCELLATION * scale))

        gap, shortfall = parts.gap, 0.0
        if isinstance(weight, np.ndarray) or weight:
            violated = (rows.relative > self.row_tolerances) * self.is_nonlinear
            shortfall = float(
                ((1 - np.abs(multipliers) / weight) * rows.relative * violated).max(initial=0.0)
            )
            scale = max(scale, self._violation_scale(np.abs(multipliers) * violated))
        elif not parts.any_change:
            gap *= 0.0  # A level objective needs no multipliers.
        optimality = max(gap / max(scale, gap) if gap else 0.0, shortfall)
        as_stated, tolerance = max(parts.stated_optimality, shortfall), self.tolerances.optimality

        slope_unit = min(1.0, scale / parts.largest_size if scale and parts.largest_size else 1.0)
        slope_unit *= self.optimality_tolerance / tolerance
        if 0 < optimality <= self.optimality_tolerance < as_stated:
            slope_unit *= optimality / as_stated
        stated = StatedErrors(
            rows.stated_nonlinear, as_stated, rows.holds_as_stated, as_stated <= tolerance, rows.stated_linear
        )
        is_optimal = optimality <= self.optimality_tolerance
        return KktErrors(
            rows.nonlinear,
            optimality,
            rows.holds,
            is_optimal,
            rows.linear,
            stated,
            slope_unit,
            rows.least_unit,
        )

    def _objective_scale(self, point: Point) -> float:
        """Return about how much the objective changes when a variable moves by its own size."""
        parts, evaluator = self.parts, self.evaluator
        if not (parts.any_change or point.objective):
            self.noise = self.variation = self.least_scale = 0.0
            return CURVATURE_SHARE * self.curvature
        fall = evaluator.first_objective / self._units.objective - point.objective
        self.variation = abs(fall)
        self.least_scale = LEAST_SHARE * min(self.variation, evaluator.most_variation / self._units.objective)
        self.noise = evaluator.precision * (abs(point.objective) + abs(point.nonlinear_term))
        return max(
            parts.free_change,
            HELD_SHARE * parts.any_change,
            CURVATURE_SHARE * self.curvature,
            min(abs(point.objective), self.variation),
            self.least_scale if point.objective >= 0 else 0.0,
        )

    def _violation_scale(self, weights: Vector) -> float:
        """Return the same for the weighted violations. A change below their noise counts as none."""
        noise = self.evaluator.precision * float(weights @ self.rows.violation)
        sizes = np.maximum(self.parts.size[self.n :], self.row_curvature)
        return max(float(largest(weights * sizes)), noise / self.tolerances.optimality)
