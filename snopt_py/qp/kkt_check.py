"""How well a point and its multipliers solve the problem as the user gave it."""

from typing import NamedTuple

import numpy as np

from snopt_py.activeset.core.driver import Driver
from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.linalg.sparse.coo import combined_rows, magnitudes
from snopt_py.linalg.tolerances import SUM_ROUNDING, UNIT_ROUNDOFF
from snopt_py.model.problem import Problem, Vector
from snopt_py.model.solution import Solution
from snopt_py.model.start import ABOVE, AT_LOWER, AT_UPPER, BASIC, BELOW, SUPERBASIC
from snopt_py.qp.program import Sparse

NO_CANCELLATION = 1e-3
LEAST_ALLOWANCE = 1e-12  # for the objective, however tight the tolerances
SMALL_OBJECTIVE = 1e-3  # below this, its accuracy is sought in absolute terms
# Unless the user has asked for less, a nonbasic variable is assumed able to reach its other bound, or
# without one to go this much further than any has gone. Even a tiny reduced gradient may then matter.
USUAL_TOLERANCE = 1e-6
FAR = 1e6


class Accuracy(NamedTuple):
    """Errors as multiples of what the tolerances allow."""

    primal: float
    dual: float
    primal_effect: float  # on the objective, were the violations removed
    dual_effect: float  # on the objective, if nonoptimal variables could move as far as the largest is from 0
    sure_effect: float  # the part of that from reduced gradients that no rounding could explain
    likely_effect: float  # of both, if each could move about as far as its own size

    @property
    def acceptable(self) -> bool:
        return self.primal <= 1 and self.dual <= 1 and self.likely_effect <= 1


def measure_accuracy(problem: Problem, engine: Driver, solution: Solution) -> Accuracy:
    """Nothing here comes from the scaled matrix, or from the engine's own row values."""
    feasibility, optimality = engine.settings.feasibility_tolerance, engine.settings.optimality_tolerance
    unit, state, n = solution.unit, solution.point.start.state, len(problem.cost)
    x = solution.point.start.value[:n]
    value = np.concatenate([x, problem.matrix @ x])
    entries = magnitudes(problem.matrix)
    violation, drift = _primal_errors(entries, solution, value, np.asarray(engine.variables.elastic))
    wrong, terms = _dual_errors(problem, entries, solution)
    noise = engine.program.gradient_noise(x / unit[:n]) * abs(solution.objective_unit) / unit

    steepest = np.abs(solution.reduced_gradient * unit).max(initial=0.0)
    drift_effect = np.abs(solution.reduced_gradient) @ drift
    rounding_effect = UNIT_ROUNDOFF * terms[:n] @ np.abs(x)
    span, own_size = solution.upper - solution.lower, np.maximum(np.abs(value), unit)
    horizon = np.maximum(own_size, unit * np.abs(x / unit[:n]).max(initial=1.0))
    nonbasic = (state != BASIC) & (state != SUPERBASIC)
    if optimality <= USUAL_TOLERANCE:
        horizon[nonbasic] = np.where(np.isfinite(span), span, FAR * horizon)[nonbasic]
    gains = np.where(wrong > noise, wrong, 0.0) * np.minimum(span, horizon)
    likely_effect = drift_effect + rounding_effect + wrong @ np.minimum(span, own_size)

    size = abs(solution.objective if engine.goal.objective else solution.point.objective)
    sought = 0.1 * max(size, SMALL_OBJECTIVE)
    allowed = max(feasibility, optimality, LEAST_ALLOWANCE) * max(size, 1.0)
    return Accuracy(
        primal=(violation / np.maximum(1.0, np.abs(value))).max(initial=0.0) / feasibility,
        dual=(wrong / np.maximum(1.0, terms)).max(initial=0.0) / optimality,
        primal_effect=(drift_effect + steepest * (violation / unit).sum()) / (feasibility * sought),
        dual_effect=gains.sum() / (optimality * sought),
        sure_effect=gains[nonbasic & (wrong > NO_CANCELLATION * terms)].sum() / (optimality * sought),
        likely_effect=likely_effect / allowed if np.isfinite(size) else np.inf,
    )


def _primal_errors(
    entries: Sparse, solution: Solution, value: Vector, elastic: Integers
) -> tuple[Vector, Vector]:
    """How far each variable is outside its hard bounds, and how far each nonbasic one is from its bound."""
    state, sizes = solution.point.start.state, np.abs(value[: entries.shape[1]])
    noise = SUM_ROUNDING * np.concatenate([sizes, entries @ sizes])
    below, above = solution.lower - value, value - solution.upper
    violation = np.maximum(np.where(elastic & BELOW, 0.0, below), np.where(elastic & ABOVE, 0.0, above))
    drift = np.abs(np.where(state == AT_LOWER, below, np.where(state == AT_UPPER, above, 0.0)))
    return np.maximum(violation - noise, 0.0), np.maximum(drift - noise, 0.0)


def _dual_errors(problem: Problem, entries: Sparse, solution: Solution) -> tuple[Vector, Vector]:
    """The wrong-signed part of each reduced gradient, and the size of the terms that make it up."""
    pi = np.abs(solution.multipliers)
    typical_pi = np.full(len(pi), pi.sum() / np.sqrt(max(len(pi), 1)))
    terms = np.abs(solution.gradient) + np.concatenate(
        [np.abs(problem.cost) + combined_rows(entries, pi), typical_pi]
    )
    largest_pi = (pi * solution.unit[len(problem.cost) :]).max(initial=0.0) / solution.unit
    return np.maximum(solution.nonoptimalities() - SUM_ROUNDING * (terms + largest_pi), 0.0), terms
