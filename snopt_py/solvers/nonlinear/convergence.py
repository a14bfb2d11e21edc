"""How far a point and its multipliers are from the first-order conditions, in the user's units."""

from typing import NamedTuple

import numpy as np

from snopt_py.linalg.triplets import Triplets
from snopt_py.model.problem import Problem, Vector, function_rows
from snopt_py.options.nonlinear import NonlinearOptions
from snopt_py.solvers.nonlinear.evaluator import Point, Sample

# Errors are relative to the norms of x and pi, but one large entry must not excuse errors elsewhere.
MOST_ALLOWANCE = 100.0
TERMS_SHARE = 1e-4  # of a row's terms; with that divisor, a violation of 1e-10 of them passes
MOST_CANCELLATION = 1e4  # huge multipliers that cancel each other must not excuse a gradient
ROUNDING = 1e-14


class Errors(NamedTuple):
    feasibility: float  # of the nonlinear rows
    optimality: float
    is_feasible: bool  # in the linear rows too
    is_optimal: bool


class Gauge:
    def __init__(self, problem: Problem, options: NonlinearOptions) -> None:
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

    def total_violation(self, sample: Sample) -> float:
        return float(self.violations(sample.activity)[self.is_nonlinear].sum())

    def is_surely_feasible(self, point: Point) -> bool:
        return bool((self.violations(point.activity) <= MOST_ALLOWANCE * self.row_tolerances).all())

    def measure(self, point: Point, multipliers: Vector, weight: float | Vector) -> Errors:
        """With an elastic weight, a violated row's multiplier should equal it."""
        sizes, violations = point.jacobian.absolute(), self.violations(point.activity)
        row_terms = sizes.times(np.abs(point.x))
        divisors = np.minimum(
            np.abs(point.x).max(initial=1.0), np.maximum(MOST_ALLOWANCE, TERMS_SHARE * row_terms)
        )
        relative = violations / divisors
        is_violated = relative > self.row_tolerances

        optimality = self._largest_gap(point, multipliers, sizes, row_terms)
        if isinstance(weight, np.ndarray) or weight:
            shortfalls = (1 - np.abs(multipliers) / weight) * np.minimum(violations, 1.0)
            optimality = shortfalls[is_violated & self.is_nonlinear].max(initial=optimality)
        feasibility = float(relative[self.is_nonlinear].max(initial=0.0))
        return Errors(
            feasibility,
            float(optimality),
            not is_violated.any(),
            bool(optimality <= self.optimality_tolerance),
        )

    def _largest_gap(self, point: Point, multipliers: Vector, sizes: Triplets, row_terms: Vector) -> float:
        """Each reduced gradient, times the room that it has, up to 1.

        A steep row is measured in units of x, or its tiny multiplier could cancel any gradient unnoticed.
        """
        value = np.concatenate([point.x, point.activity])
        slope = np.concatenate([point.reduced_gradient(multipliers), multipliers])
        room = np.where(slope > 0, value - self.lower, self.upper - value)
        room -= ROUNDING * np.concatenate([np.abs(point.x), row_terms])
        steepness = np.concatenate([np.ones(len(point.x)), np.maximum(sizes.row_maxima(), 1.0)])
        force, room = np.abs(slope) * steepness, np.clip(room / steepness, 0.0, 1.0)

        column_terms = np.abs(point.gradient) + sizes.transposed_times(np.abs(multipliers))
        terms = np.maximum(np.concatenate([column_terms, force[len(point.x) :]]), 1.0)
        divisors = np.clip(np.abs(multipliers).max(initial=1.0), terms, MOST_ALLOWANCE * terms)
        own_size = (
            MOST_CANCELLATION * np.maximum(np.abs(point.gradient), 1.0) + column_terms / MOST_CANCELLATION**2
        )
        divisors[: len(point.x)] = np.minimum(divisors[: len(point.x)], own_size)
        relative = force / divisors
        gain = force * room / (MOST_ALLOWANCE * (1 + abs(point.objective)))  # however little the room
        return float(np.maximum(relative * room, np.minimum(relative, gain)).max(initial=0.0))
