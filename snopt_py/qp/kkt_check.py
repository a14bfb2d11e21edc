"""How well a point and its multipliers satisfy the KKT conditions of the problem as the user gave it.

Small residuals are not enough, since a small error in a variable that could move far can change the objective
a great deal. So each error is also weighed by its effect on the objective.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from cython.cimports.libc.math import INFINITY, fabs, isfinite, sqrt
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import (
    add_multiple,
    larger_size,
)

from snopt_py.linalg.sparse.csc_products import combined_rows
from snopt_py.linalg.tolerances import SUM_ROUNDING, UNIT_ROUNDOFF
from snopt_py.model.problem import Problem
from snopt_py.model.residuals import LinearResiduals
from snopt_py.model.solution import Solution
from snopt_py.qp.kkt_errors import KktErrors
from snopt_py.qp.result import QpResult
from snopt_py.qp.settings import Settings

LEAST_ALLOWANCE = 1e-12  # The objective is allowed this relative error, however tight the tolerances.
SOUGHT_SHARE = 0.1  # The effects on the objective should be within this share of the tolerances.
CANCELLED = 1e-6  # An objective that is a smaller share of its terms counts as having this share.
SMALL_OBJECTIVE = 1e-3  # Below this, the objective's accuracy is sought in absolute terms.
USUAL_TOLERANCE = 1e-6  # With a looser one, no nonbasic variable is assumed to move far.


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
    program, given, x, unit = (
        result.program,
        result.program.unscaled,
        solution.point.start.value,
        result.program.unit,
    )
    n, m, cost = program.n, program.m, given.cost
    value, terms, scaled = work_reals(n + m), work_reals(n + m), work_reals(n)
    for j in range(n):
        value[j], terms[j], scaled[j] = x[j], fabs(x[j]), x[j] / unit[j]
    given.columns.multiply(x, value[n:], False)
    given.columns.multiply(x, terms[n:], True)
    errors = KktErrors()
    errors.take(solution, value, given.lower, given.upper, unit)
    errors.measure_primal(terms, program.elastic, result.goal.is_elastic)

    pi, gradient = solution.multipliers, solution.gradient
    total_pi = largest_pi = reach = total_scaled = rounding_effect = at_x = at_sizes = 0.0
    for i in range(m):
        total_pi, largest_pi = total_pi + fabs(pi[i]), larger_size(largest_pi, pi[i] * unit[n + i])
    for i in range(m):
        terms[n + i] = fabs(gradient[n + i]) + total_pi / sqrt(m)
    for j in range(n):
        terms[j] = fabs(gradient[j]) + (fabs(cost[j]) + given.columns.column_times(j, pi, True))
        reach, total_scaled = larger_size(reach, scaled[j]), total_scaled + fabs(scaled[j])
        rounding_effect += UNIT_ROUNDOFF * terms[j] * fabs(x[j])
        at_x += CANCELLED * fabs(cost[j] * x[j])
        at_sizes += CANCELLED * fabs(cost[j]) * max(fabs(x[j]), unit[j])
    is_exact_fit = False
    if isinstance(problem.residuals, LinearResiduals):  # Their rounding hardly shows in the objective.
        sizes = problem.residuals.terms(solution.point.start.value[:n])
        add_multiple(terms, 1.0, combined_rows(problem.residuals.matrix, sizes, sizes=True))
        is_alone = problem.hessian is None and not problem.cost.any()
        is_exact_fit = is_alone and solution.nonlinear_term <= SUM_ROUNDING * SUM_ROUNDING * float(
            sizes @ sizes
        )
    noise = program.gradient_noise(scaled) * abs(solution.objective_unit)
    errors.measure_dual(terms, largest_pi, noise, max(reach, 1.0), optimality <= USUAL_TOLERANCE)
    if problem._origin.expansion:  # Its coefficients have rounding errors of their own.
        rounding_effect += noise * total_scaled
    likely_effect = errors.drift_effect + rounding_effect + errors.likely_gains
    if is_exact_fit:  # No point can do better.
        errors.dual = errors.gains = errors.sure_gains = likely_effect = 0.0

    size = abs(solution.objective if result.goal.objective else solution.point.objective)
    # An objective near zero is judged by its linear terms, so that a small unit excuses nothing.
    sought = SOUGHT_SHARE * max(size, min(max(at_x, CANCELLED * at_sizes) or 1.0, SMALL_OBJECTIVE))
    # Those terms have rounding errors of their own, which tighter tolerances do not make smaller.
    floor = at_sizes * max(USUAL_TOLERANCE / objective_allowance(1.0, settings), 1.0)
    allowed = objective_allowance(size, settings, min(floor or 1.0, 1.0))
    return Accuracy(
        primal=errors.primal / feasibility,
        dual=errors.dual / optimality,
        primal_effect=(errors.drift_effect + errors.violation_effect) / (feasibility * sought),
        dual_effect=errors.gains / (optimality * sought),
        sure_effect=errors.sure_gains / (optimality * sought),
        likely_effect=likely_effect / allowed if isfinite(size) else INFINITY,
    )


def snapped_to_bounds(solution: Solution, n: int) -> Solution:
    """A basic variable has the rounding error of the largest scaled one, however small its own value."""
    start, unit = solution.point.start, solution.unit
    noise = SUM_ROUNDING * unit * np.abs(start.value / unit).max(initial=0.0) * (np.arange(len(unit)) < n)
    below, above = np.abs(start.value - solution.lower), np.abs(start.value - solution.upper)
    nearest = np.where(below <= above, solution.lower, solution.upper)
    value = np.where(np.minimum(below, above) < noise, nearest, start.value)
    return replace(solution, point=solution.point._replace(start=replace(start, value=value)))
