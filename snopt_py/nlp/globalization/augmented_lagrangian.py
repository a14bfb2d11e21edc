"""The augmented Lagrangian merit function (Gill, Murray and Saunders 2005, section 2.7).

    M(x, pi, s) = f(x) + weight * violation(s) - pi'(c(x) - s) + sum of rho (c(x) - s)^2 / 2

The search moves x, pi and the slacks s together towards the subproblem's solution. Before it, s is chosen to
minimize M, and the penalties rho are raised as little as makes the slope of M at most -p'Hp / 2.
All the vectors hold the nonlinear rows only. Without any, M is the objective.
"""

from cython.cimports.libc.math import INFINITY, fabs, isfinite, sqrt
from cython.cimports.snopt_py.linalg.sparse.work_arrays import shared_reals, work_reals
from cython.cimports.snopt_py.linalg.vectors import add_multiple, clipped, copy, excess, fill, inner

from snopt_py.linalg.sparse.arrays import INTEGER, Reals
from snopt_py.model.problem import Problem, function_rows
from snopt_py.nlp.functions.point import Point, Sample
from snopt_py.nlp.subproblem.direction import Direction

LARGEST_PENALTY = 1e30
# Penalties fall towards the damping. The paper's 1 is too much for rows with large values, so it is used
# only after a first penalty that is as large.
LEAST_DAMPING = 1e-10


class AugmentedLagrangian:
    def __init__(self, problem: Problem, first_penalty: float, multipliers: Reals | None) -> None:
        rows = function_rows(problem).astype(INTEGER)
        self.rows, self.lower, self.upper, count = rows, problem.row_lower, problem.row_upper, len(rows)
        self.multipliers, self.multiplier_step = shared_reals(self, "multipliers", count), work_reals(count)
        self.slacks, self.slack_step = (
            shared_reals(self, "slacks", count),
            shared_reals(self, "slack_step", count),
        )
        self.penalties, self._descent = shared_reals(self, "penalties", count), work_reals(count)
        self._rate, self.first_penalty, self.first_value = (
            work_reals(len(self.lower)),
            first_penalty,
            INFINITY,
        )
        self.restart()
        if multipliers is not None:
            copy(multipliers[rows], self.multipliers)
            self._has_multipliers = True

    def restart(self) -> None:
        """The next subproblem gives the first multipliers."""
        self._has_multipliers, self._trend = False, 0.0
        self._damping = clipped(self.first_penalty, LEAST_DAMPING, 1.0)
        fill(self.penalties, self.first_penalty)
        self._may_fall = False

    def prepare(self, point: Point, direction: Direction, weight: float) -> None:
        """Choose the slacks and penalties that make the way to the subproblem's solution lead downhill."""
        self.step, violation, final_violation = direction.step, 0.0, 0.0
        for k in range(len(self.rows)):
            i = self.rows[k]
            pi = self.multipliers[k] if self._has_multipliers else direction.multipliers[i]
            self.multipliers[k] = clipped(pi, -weight, weight) if weight else pi
            self.multiplier_step[k] = direction.multipliers[i] - self.multipliers[k]
            target = point.activity[i] + direction.row_step[i]
            target = target if direction.is_violated[i] else clipped(target, self.lower[i], self.upper[i])
            self.slacks[k] = self._best_slack(k, point.activity[i], weight)
            self.slack_step[k] = target - self.slacks[k]
            self._descent[k] = -self._residual(point, k, 0.0) * (direction.row_step[i] - self.slack_step[k])
            violation += excess(self.slacks[k], self.lower[i], self.upper[i])
            final_violation += excess(target, self.lower[i], self.upper[i])
        self._has_multipliers = True
        self.elastic_term = weight * violation if weight else 0.0
        self.elastic_slope = weight * final_violation - self.elastic_term if weight else 0.0

        slope_without = self._slope(point, direction.slope, direction.row_step, 0.0)
        slope_without += inner(self.penalties, self._descent)
        self._update_penalties(slope_without + 0.5 * fabs(direction.curvature))
        self.first_slope = self._slope(point, direction.slope, direction.row_step, 0.0)
        self.first_value = self.value(point, 0.0)

    def advance(self, length: float) -> None:
        add_multiple(self.multipliers, length, self.multiplier_step)

    def value(self, sample: Sample, length: float) -> float:
        rows_term = 0.0
        for k in range(len(self.rows)):
            residual = self._residual(sample, k, length)
            rows_term += residual * (0.5 * self.penalties[k] * residual - self._multiplier(k, length))
        return sample.objective + self.elastic_term + length * self.elastic_slope + rows_term

    def slope(self, point: Point, length: float) -> float:
        if len(self.rows):
            point.pattern.multiply(point.entries, self.step, self._rate)
        return self._slope(point, inner(point.gradient, self.step), self._rate, length)

    def size_of_terms(self, point: Point) -> float:
        rows_term = 0.0
        if len(self.rows):
            point.pattern.multiply_sizes(point.entries, point.x, self._rate)
        for k in range(len(self.rows)):
            weight = fabs(self.multipliers[k]) + self.penalties[k] * fabs(self._residual(point, k, 0.0))
            rows_term += weight * (fabs(point.activity[self.rows[k]]) + self._rate[self.rows[k]])
        return fabs(point.objective) + fabs(point.nonlinear_term) + self.elastic_term + rows_term

    def _slope(self, point: Point, objective_slope: float, row_rate: Reals, length: float) -> float:
        """`row_rate` is J times the step, for all the rows."""
        by_rate = by_multipliers = 0.0
        for k in range(len(self.rows)):
            residual, rate = self._residual(point, k, length), row_rate[self.rows[k]] - self.slack_step[k]
            by_rate += rate * (self.penalties[k] * residual - self._multiplier(k, length))
            by_multipliers += self.multiplier_step[k] * residual
        return objective_slope + self.elastic_slope + (by_rate - by_multipliers)

    def _multiplier(self, k: int, length: float) -> float:
        return self.multipliers[k] + length * self.multiplier_step[k]

    def _residual(self, sample: Sample, k: int, length: float) -> float:
        """It is c(x) - s."""
        return sample.activity[self.rows[k]] - self.slacks[k] - length * self.slack_step[k]

    def _best_slack(self, k: int, activity: float, weight: float) -> float:
        """Return the slack that minimizes M. While a penalty is zero, the nearest to c(x) does better."""
        lower, upper, pi = self.lower[self.rows[k]], self.upper[self.rows[k]], self.multipliers[k]
        slack = clipped(self._minimizer(k, activity, pi), lower, upper)
        if weight:
            slack = clipped(
                slack, self._minimizer(k, activity, pi + weight), self._minimizer(k, activity, pi - weight)
            )
        return slack if isfinite(slack) else clipped(activity, lower, upper)

    def _minimizer(self, k: int, activity: float, slope: float) -> float:
        return activity - slope / self.penalties[k] if self.penalties[k] > 0 else activity

    def _update_penalties(self, shortfall: float) -> None:
        """Find the least penalties that make up the shortfall.

        Larger ones fall from the second search on, but ever more slowly.
        """
        largest, old_norm = 0.0, inner(self.penalties, self.penalties)
        for k in range(len(self.rows)):
            largest = max(largest, self._descent[k])
        is_needed = shortfall > 0 and largest > 0
        for k in range(len(self.rows)):
            self._descent[k] = max(self._descent[k], 0.0) / largest if is_needed else 0.0
        factor = (
            min(shortfall / largest / inner(self._descent, self._descent), LARGEST_PENALTY)
            if is_needed
            else 0.0
        )
        for k in range(len(self.rows)):
            least, old = factor * self._descent[k], self.penalties[k]
            damped = least + self._damping
            falls = self._may_fall and old >= 4 * damped
            self.penalties[k] = max(least, sqrt(old * damped) if falls else old)
        self._may_fall = True
        if (change := inner(self.penalties, self.penalties) - old_norm) != 0:
            trend = 1.0 if change > 0 else -1.0
            self._damping, self._trend = self._damping * (2 if trend == -self._trend else 1), trend
