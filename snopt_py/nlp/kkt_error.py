"""How far a point and its multipliers are from the first-order conditions, in the user's units."""

from typing import NamedTuple

import numpy as np

from snopt_py.model.problem import Problem, Vector, function_rows
from snopt_py.nlp.complementarity import Complementarity
from snopt_py.nlp.functions.evaluator import Point, Sample
from snopt_py.options.nonlinear import NonlinearOptions

SURELY = 100.0  # times the tolerance, whatever the sizes of x and of the rows


class KktErrors(NamedTuple):
    feasibility: float  # of the nonlinear rows
    optimality: float
    is_feasible: bool  # in the linear rows too
    is_optimal: bool


class KktConditions:
    def __init__(self, problem: Problem, options: NonlinearOptions) -> None:
        self.lower = np.concatenate([problem.lower, problem.row_lower])
        self.upper = np.concatenate([problem.upper, problem.row_upper])
        self.is_nonlinear = np.zeros(len(problem.row_lower), bool)
        self.is_nonlinear[function_rows(problem)] = True
        self.row_tolerances = np.where(
            self.is_nonlinear, options.major_feasibility_tolerance, options.feasibility_tolerance
        )
        self.optimality_tolerance = options.major_optimality_tolerance
        self._gaps = Complementarity(self.lower, self.upper, len(problem.cost))

    def violations(self, activity: Vector) -> Vector:
        n = len(self.lower) - len(activity)
        return np.maximum(np.maximum(self.lower[n:] - activity, activity - self.upper[n:]), 0.0)

    def total_violation(self, sample: Sample) -> float:
        return float(self.violations(sample.activity)[self.is_nonlinear].sum())

    def is_surely_feasible(self, point: Point) -> bool:
        return bool((self.violations(point.activity) <= SURELY * self.row_tolerances).all())

    def measure(self, point: Point, multipliers: Vector, weight: float | Vector) -> KktErrors:
        """With an elastic weight, a violated row's multiplier should equal it."""
        row, column, entry, _ = point.jacobian
        self._gaps.take(row.astype(np.intc), column.astype(np.intc), entry, point.x, multipliers)
        violations = self.violations(point.activity)
        self._gaps.relate(relative := violations.copy())
        is_violated = relative > self.row_tolerances

        optimality = self._gaps.optimality(point.objective, point.gradient, point.activity)
        if isinstance(weight, np.ndarray) or weight:
            shortfalls = (1 - np.abs(multipliers) / weight) * np.minimum(violations, 1.0)
            optimality = shortfalls[is_violated & self.is_nonlinear].max(initial=optimality)
        feasibility = float(relative[self.is_nonlinear].max(initial=0.0))
        return KktErrors(
            feasibility,
            float(optimality),
            not is_violated.any(),
            bool(optimality <= self.optimality_tolerance),
        )
