"""How far a point and its multipliers are from the first-order conditions, in the user's units."""

from typing import NamedTuple

import numpy as np

from snopt_py.model.problem import Problem, Vector, function_rows
from snopt_py.options.snopt import SnoptOptions
from snopt_py.solvers.evaluator import Point

# Errors are relative to the norms of x and pi, but one large entry must not excuse errors elsewhere.
# So no divisor exceeds this multiple of the terms that make up the error.
MOST_ALLOWANCE = 100.0


class Errors(NamedTuple):
    feasibility: float  # of the nonlinear rows
    optimality: float
    is_feasible: bool  # in the linear rows too
    is_optimal: bool


class Gauge:
    def __init__(self, problem: Problem, options: SnoptOptions) -> None:
        self.lower = np.concatenate([problem.lower, problem.row_lower])
        self.upper = np.concatenate([problem.upper, problem.row_upper])
        self.is_nonlinear = np.zeros(len(problem.row_lower), bool)
        self.is_nonlinear[function_rows(problem)] = True
        self.row_tolerances = np.where(
            self.is_nonlinear, options.major_feasibility_tolerance, options.feasibility_tolerance
        )
        self.optimality_tolerance = options.major_optimality_tolerance

    def violations(self, activity: Vector) -> Vector:
        n = len(self.lower) - len(activity)
        return np.maximum(np.maximum(self.lower[n:] - activity, activity - self.upper[n:]), 0.0)

    def measure(self, point: Point, multipliers: Vector, weight: float) -> Errors:
        """With an elastic weight, a violated row's multiplier should equal it."""
        sizes, n = point.jacobian.absolute(), len(point.x)
        violations, row_terms = self.violations(point.activity), np.maximum(sizes.times(np.abs(point.x)), 1.0)
        relative = violations / np.minimum(np.abs(point.x).max(initial=1.0), MOST_ALLOWANCE * row_terms)

        value = np.concatenate([point.x, point.activity])
        slope = np.concatenate([point.reduced_gradient(multipliers), multipliers])
        gaps = np.abs(slope) * np.clip(np.where(slope > 0, value - self.lower, self.upper - value), 0.0, 1.0)
        if weight:
            shortfall = (weight - np.abs(multipliers)) * np.minimum(violations, 1.0) * self.is_nonlinear
            gaps[n:] = np.maximum(gaps[n:], shortfall * (relative > self.row_tolerances))
        terms = np.concatenate(
            [np.abs(point.gradient) + sizes.transposed_times(np.abs(multipliers)), np.abs(multipliers)]
        )
        terms = np.maximum(terms, 1.0)
        divisors = np.clip(np.abs(multipliers).max(initial=1.0), terms, MOST_ALLOWANCE * terms)
        optimality = float((gaps / divisors).max(initial=0.0))
        return Errors(
            float(relative[self.is_nonlinear].max(initial=0.0)),
            optimality,
            bool((relative <= self.row_tolerances).all()),
            optimality <= self.optimality_tolerance,
        )
