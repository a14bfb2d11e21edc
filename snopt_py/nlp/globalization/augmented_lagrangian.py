"""The augmented Lagrangian merit function (Gill, Murray and Saunders 2005, section 2.7).

    M(x, pi, s) = f(x) + weight * violation(s) - pi'(c(x) - s) + sum of rho (c(x) - s)^2 / 2

The search moves x, pi and the slacks s together towards the subproblem's solution. Before it, s is chosen to
minimize M, and the penalties rho are raised as little as makes the slope of M at most -p'Hp / 2.
All the vectors hold the nonlinear rows only.
"""

import numpy as np

from snopt_py.model.problem import Problem, Vector, function_rows
from snopt_py.nlp.functions.evaluator import Point, Sample
from snopt_py.nlp.subproblem.direction import Direction

LARGEST_PENALTY = 1e30
FIRST_DAMPING = 1e-10  # Penalties fall no lower. The paper's 1 is too much for rows with large values.


class AugmentedLagrangian:
    def __init__(self, problem: Problem, first_penalty: float, multipliers: Vector | None) -> None:
        self.rows = function_rows(problem)
        self.lower, self.upper = problem.row_lower[self.rows], problem.row_upper[self.rows]
        self.first_penalty = first_penalty
        self.multipliers = np.zeros(len(self.rows))
        self.first_value = np.inf
        self.restart()
        if multipliers is not None:
            self.multipliers, self._has_multipliers = multipliers[self.rows], True

    def restart(self) -> None:
        """The next subproblem gives the first multipliers."""
        self._has_multipliers = False
        self.penalties = np.full(len(self.rows), self.first_penalty)
        self._damping, self._trend = FIRST_DAMPING, 0.0

    def prepare(self, point: Point, direction: Direction, weight: float) -> None:
        """Choose the slacks and penalties that make the way to the subproblem's solution lead downhill."""
        if not self._has_multipliers:
            self.multipliers, self._has_multipliers = direction.multipliers[self.rows], True
        if weight:
            self.multipliers = self.multipliers.clip(-weight, weight)
        activity, row_step = point.activity[self.rows], direction.row_step[self.rows]
        self.slacks, linearized = self._best_slacks(activity, weight), activity + row_step
        target = np.where(
            direction.is_violated[self.rows], linearized, linearized.clip(self.lower, self.upper)
        )
        self.slack_step = target - self.slacks
        self.multiplier_step = direction.multipliers[self.rows] - self.multipliers
        self.elastic_term = self.elastic_slope = 0.0
        if weight:
            self.elastic_term = weight * self._violation(self.slacks)
            self.elastic_slope = weight * self._violation(target) - self.elastic_term
        self.step = direction.step

        residual, rate = activity - self.slacks, row_step - self.slack_step
        descent_by_penalty = -residual * rate
        at_origin = direction.slope, residual, rate, self.multipliers
        slope_without = self._slope(*at_origin) + self.penalties @ descent_by_penalty
        self._update_penalties(
            np.maximum(descent_by_penalty, 0.0), slope_without + 0.5 * abs(direction.curvature)
        )
        self.first_slope = self._slope(*at_origin)
        self.first_value = self.value(point, 0.0)

    def advance(self, length: float) -> None:
        self.multipliers = self._multipliers_at(length)

    def value(self, sample: Sample, length: float) -> float:
        residual = self._residual(sample, length)
        rows_term = residual @ (0.5 * self.penalties * residual - self._multipliers_at(length))
        return sample.objective + self.elastic_term + length * self.elastic_slope + float(rows_term)

    def slope(self, point: Point, length: float) -> float:
        residual = self._residual(point, length)
        rate = point.jacobian.times(self.step)[self.rows] - self.slack_step
        return self._slope(float(point.gradient @ self.step), residual, rate, self._multipliers_at(length))

    def size_of_terms(self, point: Point) -> float:
        terms = (np.abs(point.activity) + point.jacobian.absolute().times(np.abs(point.x)))[self.rows]
        weights = np.abs(self.multipliers) + self.penalties * np.abs(self._residual(point, 0.0))
        return abs(point.objective) + abs(point.nonlinear_term) + self.elastic_term + float(weights @ terms)

    def _slope(self, objective_slope: float, residual: Vector, rate: Vector, multipliers: Vector) -> float:
        """The residual is c(x) - s, and `rate` is its derivative along the step."""
        rows_term = rate @ (self.penalties * residual - multipliers) - self.multiplier_step @ residual
        return float(objective_slope + self.elastic_slope + rows_term)

    def _multipliers_at(self, length: float) -> Vector:
        return self.multipliers + length * self.multiplier_step

    def _residual(self, sample: Sample, length: float) -> Vector:
        return sample.activity[self.rows] - self.slacks - length * self.slack_step

    def _violation(self, slacks: Vector) -> float:
        return float(np.abs(slacks - slacks.clip(self.lower, self.upper)).sum())

    def _best_slacks(self, activity: Vector, weight: float) -> Vector:
        """Return the slacks that minimize M. While a penalty is zero, the nearest to c(x) does better."""

        def minimizer(slope: Vector) -> Vector:
            moves = (slope != 0) & (self.penalties > 0)
            shift: Vector = np.divide(slope, self.penalties, out=np.zeros(len(slope)), where=moves)
            return activity - shift

        inside = minimizer(self.multipliers).clip(self.lower, self.upper)
        if weight:
            inside = np.clip(
                inside, minimizer(self.multipliers + weight), minimizer(self.multipliers - weight)
            )
        return np.where(np.isfinite(inside), inside, activity.clip(self.lower, self.upper))

    def _update_penalties(self, descent_by_penalty: Vector, shortfall: float) -> None:
        """Find the least penalties that make up the shortfall. Larger ones fall, but ever more slowly."""
        least, largest = np.zeros(len(self.rows)), descent_by_penalty.max(initial=0.0)
        if shortfall > 0 and largest > 0:
            shares = descent_by_penalty / largest
            least = shares * min(shortfall / largest / (shares @ shares), LARGEST_PENALTY)
        damped, old = least + self._damping, self.penalties
        self.penalties = np.maximum(least, np.where(old < 4 * damped, old, np.sqrt(old * damped)))
        if change := float(np.sign(self.penalties @ self.penalties - old @ old)):
            self._damping *= 2 if change == -self._trend else 1
            self._trend = change


class PlainObjective(AugmentedLagrangian):
    """Without nonlinear rows, M is the objective."""

    def prepare(self, point: Point, direction: Direction, weight: float) -> None:
        self.multipliers, self.step = np.zeros(0), direction.step
        self.first_value, self.first_slope = point.objective, direction.slope

    def advance(self, length: float) -> None:
        pass

    def value(self, sample: Sample, length: float) -> float:
        return sample.objective

    def slope(self, point: Point, length: float) -> float:
        return float(point.gradient @ self.step)

    def size_of_terms(self, point: Point) -> float:
        return abs(point.objective) + abs(point.nonlinear_term)
