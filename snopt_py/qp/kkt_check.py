"""How well a point and its multipliers satisfy the KKT conditions of the problem as the user gave it.

Small residuals are not enough, since a small error in a variable that could move far can change the objective
a great deal. So each error is also weighed by its effect on the objective.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.linalg.sparse.coo import combined_rows, magnitudes
from snopt_py.linalg.tolerances import SUM_ROUNDING, UNIT_ROUNDOFF
from snopt_py.model.problem import Problem, Vector
from snopt_py.model.solution import Solution
from snopt_py.model.start import ABOVE, AT_LOWER, AT_UPPER, BELOW, is_nonbasic
from snopt_py.qp.program import Sparse
from snopt_py.qp.result import QpResult
from snopt_py.qp.settings import Settings

NO_CANCELLATION = 1e-3  # Rounding cannot explain a reduced gradient that is this share of its terms.
LEAST_ALLOWANCE = 1e-12  # The objective is allowed this relative error, however tight the tolerances.
SOUGHT_SHARE = 0.1  # The effects on the objective should be within this share of the tolerances.
CANCELLED = 1e-6  # An objective that is a smaller share of its terms counts as having this share.
SMALL_OBJECTIVE = 1e-3  # Below this, the objective's accuracy is sought in absolute terms.
# Unless the user has asked for less accuracy than this, a nonbasic variable is assumed able to reach its
# other bound. Without one, it may go FAR times further than any variable has gone.
USUAL_TOLERANCE = 1e-6
FAR = 1e6


class Accuracy(NamedTuple):
    """Each error is a multiple of what the tolerances allow."""

    primal: float
    dual: float
    primal_effect: float  # The objective could change by this, were the violations removed.
    dual_effect: float  # It could change by this if nonoptimal variables moved as far as the largest has.
    sure_effect: float  # This part of the dual effect comes from errors that rounding cannot explain.
    likely_effect: float  # It could change by this if each variable moved about as far as its own size.

    @property
    def acceptable(self) -> bool:
        return self.primal <= 1 and self.dual <= 1 and self.likely_effect <= 1

    @property
    def keeps_promise(self) -> bool:
        """Whether even the worst effects are within the tolerances, if not within the share sought."""
        return max(self.primal_effect, self.dual_effect) * SOUGHT_SHARE <= 1


def objective_allowance(objective: float, settings: Settings, floor: float = 1.0) -> float:
    """Return the error that the user's tolerances allow in an objective of this size."""
    tolerance = max(settings.feasibility_tolerance, settings.optimality_tolerance, LEAST_ALLOWANCE)
    return tolerance * max(abs(objective), floor)


def measure_accuracy(problem: Problem, solution: Solution, result: QpResult, settings: Settings) -> Accuracy:
    """No error comes from the scaled matrix, or from the method's own values of the rows."""
    feasibility, optimality = settings.feasibility_tolerance, settings.optimality_tolerance
    unit, state, n = solution.unit, solution.point.start.state, len(problem.cost)
    x = solution.point.start.value[:n]
    value = np.concatenate([x, problem.matrix @ x])
    entries = magnitudes(problem.matrix)
    violation, drift = _primal_errors(entries, solution, value, result.elastic_sides())
    wrong, terms = _dual_errors(problem, entries, solution)
    noise = result.program.gradient_noise(x / unit[:n]) * abs(solution.objective_unit) / unit

    steepest = np.abs(solution.reduced_gradient * unit).max(initial=0.0)
    drift_effect = np.abs(solution.reduced_gradient) @ drift
    rounding_effect = UNIT_ROUNDOFF * terms[:n] @ np.abs(x)
    if problem._origin.expansion:  # Its coefficients have rounding errors of their own.
        rounding_effect += noise[:n] @ np.abs(x)
    span, own_size = solution.upper - solution.lower, np.maximum(np.abs(value), unit)
    horizon = np.maximum(own_size, unit * np.abs(x / unit[:n]).max(initial=1.0))
    nonbasic = is_nonbasic(state)
    if optimality <= USUAL_TOLERANCE:
        horizon[nonbasic] = np.where(np.isfinite(span), span, FAR * horizon)[nonbasic]
    gains = np.where(wrong > noise, wrong, 0.0) * np.minimum(span, horizon)
    likely_effect = drift_effect + rounding_effect + wrong @ np.minimum(span, own_size)

    size = abs(solution.objective if result.goal.objective else solution.point.objective)
    # An objective near zero is judged by its linear terms, so that a small unit excuses nothing.
    at_x, at_sizes = (
        CANCELLED * float(np.abs(problem.cost) @ each[:n]) for each in (np.abs(value), own_size)
    )
    sought = SOUGHT_SHARE * max(size, min(max(at_x, CANCELLED * at_sizes) or 1.0, SMALL_OBJECTIVE))
    allowed = objective_allowance(size, settings, min(at_sizes or 1.0, 1.0))
    return Accuracy(
        primal=(violation / np.maximum(1.0, np.abs(value))).max(initial=0.0) / feasibility,
        dual=(wrong / np.maximum(1.0, terms)).max(initial=0.0) / optimality,
        primal_effect=(drift_effect + steepest * (violation / unit).sum()) / (feasibility * sought),
        dual_effect=gains.sum() / (optimality * sought),
        sure_effect=gains[nonbasic & (wrong > NO_CANCELLATION * terms)].sum() / (optimality * sought),
        likely_effect=likely_effect / allowed if np.isfinite(size) else np.inf,
    )


def snapped_to_bounds(solution: Solution, n: int) -> Solution:
    """A basic variable has the rounding error of the largest scaled one, however small its own value."""
    start, unit = solution.point.start, solution.unit
    noise = SUM_ROUNDING * unit * np.abs(start.value / unit).max(initial=0.0) * (np.arange(len(unit)) < n)
    below, above = np.abs(start.value - solution.lower), np.abs(start.value - solution.upper)
    nearest = np.where(below <= above, solution.lower, solution.upper)
    value = np.where(np.minimum(below, above) < noise, nearest, start.value)
    return replace(solution, point=solution.point._replace(start=replace(start, value=value)))


def _primal_errors(
    entries: Sparse, solution: Solution, value: Vector, elastic: Integers
) -> tuple[Vector, Vector]:
    """Return each violation of a hard bound, and each nonbasic variable's distance from its bound."""
    state, sizes = solution.point.start.state, np.abs(value[: entries.shape[1]])
    noise = SUM_ROUNDING * np.concatenate([sizes, entries @ sizes])
    below, above = solution.lower - value, value - solution.upper
    violation = np.maximum(np.where(elastic & BELOW, 0.0, below), np.where(elastic & ABOVE, 0.0, above))
    drift = np.abs(np.where(state == AT_LOWER, below, np.where(state == AT_UPPER, above, 0.0)))
    return np.maximum(violation - noise, 0.0), np.maximum(drift - noise, 0.0)


def _dual_errors(problem: Problem, entries: Sparse, solution: Solution) -> tuple[Vector, Vector]:
    """Return the wrong-signed part of each reduced gradient, and the size of the terms that make it up."""
    pi = np.abs(solution.multipliers)
    typical_pi = np.full(len(pi), pi.sum() / np.sqrt(max(len(pi), 1)))
    terms = np.abs(solution.gradient) + np.concatenate(
        [np.abs(problem.cost) + combined_rows(entries, pi), typical_pi]
    )
    largest_pi = (pi * solution.unit[len(problem.cost) :]).max(initial=0.0) / solution.unit
    return np.maximum(solution.nonoptimalities() - SUM_ROUNDING * (terms + largest_pi), 0.0), terms
