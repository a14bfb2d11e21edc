"""How far a point and its multipliers are from the first-order (KKT) conditions, in the user's units."""

from typing import NamedTuple

import numpy as np

from snopt_py.model.problem import Problem, Vector, function_rows
from snopt_py.nlp.complementarity import Complementarity
from snopt_py.nlp.functions.evaluator import Point, Sample
from snopt_py.nlp.plan import Tolerances

# A violation within this multiple of the tolerance is small in absolute terms, whatever the size of x.
ABSOLUTE_ALLOWANCE = 100.0
NEARLY = 100.0  # A point within this multiple of the optimality tolerance is nearly optimal.


class KktErrors(NamedTuple):
    feasibility: float  # It covers only the nonlinear rows.
    optimality: float
    is_feasible: bool  # It covers the linear rows too.
    is_optimal: bool
    linear_feasibility: float = 0.0


class KktConditions:
    def __init__(self, problem: Problem, tolerances: Tolerances) -> None:
        self.lower = np.concatenate([problem.lower, problem.row_lower])
        self.upper = np.concatenate([problem.upper, problem.row_upper])
        self.is_nonlinear = np.zeros(len(problem.row_lower), bool)
        self.is_nonlinear[function_rows(problem)] = True
        self._is_linear = ~self.is_nonlinear
        self.has_nonlinear_rows = bool(self.is_nonlinear.any())
        self.row_tolerances = np.where(self.is_nonlinear, tolerances.nonlinear, tolerances.linear)
        self.optimality_tolerance = tolerances.optimality
        self._row_lower, self._row_upper = problem.row_lower, problem.row_upper
        self._sure_tolerances = ABSOLUTE_ALLOWANCE * self.row_tolerances
        self._complementarity = Complementarity(self.lower, self.upper, len(problem.cost))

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

    def is_surely_feasible(self, point: Point) -> bool:
        return bool((self.violations(point.activity) <= self._sure_tolerances).all())

    def are_nearly_met(self, errors: KktErrors) -> bool:
        return errors.is_feasible and errors.optimality <= NEARLY * self.optimality_tolerance

    def measure(self, point: Point, multipliers: Vector, weight: float | Vector) -> KktErrors:
        """With an elastic weight, a violated row's multiplier should equal it."""
        row, column, entry, _ = point.jacobian
        self._complementarity.take(
            np.asarray(row, np.intc), np.asarray(column, np.intc), entry, point.x, multipliers
        )
        violations = self.violations(point.activity)
        self._complementarity.make_relative(relative := violations.copy())
        is_violated = relative > self.row_tolerances

        optimality = self._complementarity.optimality(point.objective, point.gradient, point.activity)
        if isinstance(weight, np.ndarray) or weight:
            shortfalls = (1 - np.abs(multipliers) / weight) * np.minimum(violations, 1.0)
            optimality = shortfalls[is_violated & self.is_nonlinear].max(initial=optimality)
        feasibility = float(relative[self.is_nonlinear].max(initial=0.0))
        linear = float(relative[self._is_linear].max(initial=0.0))
        is_optimal = bool(optimality <= self.optimality_tolerance)
        return KktErrors(feasibility, float(optimality), not is_violated.any(), is_optimal, linear)
