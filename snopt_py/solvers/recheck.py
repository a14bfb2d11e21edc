"""The engine's point in the user's terms, and how well it solves the problem as the user gave it."""

from typing import NamedTuple

import numpy as np

from snopt_py.activeset import observation
from snopt_py.activeset.engine import Engine
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem, hessian_times
from snopt_py.model.solution import Ray, Solution
from snopt_py.model.start import ABOVE, AT_LOWER, AT_UPPER, BASIC, BELOW, SUPERBASIC

ROUNDING = 1e-14  # of a sum, beside the sizes of its terms
SMALL_OBJECTIVE = 1e-3  # below this, its accuracy is sought in absolute terms
# Unless the user has asked for less, a nonbasic variable is assumed able to go this much further than
# any other has gone. Even a tiny reduced gradient may then matter.
USUAL_TOLERANCE = 1e-6
FAR = 1e6


class Accuracy(NamedTuple):
    """Errors as multiples of what the tolerances allow."""

    primal: float
    dual: float
    primal_effect: float  # on the objective, were the violations removed
    dual_effect: float  # on the objective, if nonoptimal variables could move as far as the largest is from 0
    likely_effect: float  # of both, if each could move about as far as its own size

    @property
    def acceptable(self) -> bool:
        return self.primal <= 1 and self.dual <= 1 and self.likely_effect <= 1


def unscale(problem: Problem, engine: Engine, outcome: Outcome) -> Solution:
    program, variables, basis, n = engine.program, engine.variables, engine.basis, len(problem.cost)
    point = observation.checkpoint(engine)
    x = point.start.value[:n]
    free = np.isinf(problem.row_lower) & np.isinf(problem.row_upper)
    point.start.value[n:][free] = (problem.matrix @ x)[free]
    product = hessian_times(problem, x)

    objective_unit = program.objective_unit if variables.objective_weight else 1.0
    penalties = variables.cost - variables.objective_weight * np.asarray(variables.gradient)
    gradient = penalties * objective_unit / program.unit
    gradient[:n] += variables.objective_weight * (problem.cost + product)
    multipliers = np.zeros(basis.m)
    if engine.has_factors:
        basis.compute_multipliers()
        multipliers = np.asarray(basis.multipliers.value) * objective_unit / program.unit[n:] + 0.0
        multipliers[(point.start.state[n:] == BASIC) & (penalties[n:] == 0)] = 0.0
    unbounded = outcome is Outcome.UNBOUNDED
    return Solution(
        outcome=outcome,
        point=point,
        lower=np.concatenate([problem.lower, problem.row_lower]),
        upper=np.concatenate([problem.upper, problem.row_upper]),
        gradient=gradient,
        multipliers=multipliers,
        reduced_gradient=gradient - np.concatenate([multipliers @ problem.matrix, -multipliers]),
        constant_and_linear=float(problem.constant + problem.cost @ x),
        quadratic=float(0.5 * x @ product),
        degenerate_steps=engine.progress.degenerate_steps,
        hessian_products=engine.quadratic.space.products if engine.quadratic else 0,
        unit=program.unit,
        objective_unit=objective_unit,
        elastic_weight=variables.objective_weight * variables.elastic_weight * abs(objective_unit),
        ray=Ray(engine.method.entering, engine.method.sign > 0) if unbounded else None,
    )


def measure_accuracy(problem: Problem, engine: Engine, solution: Solution) -> Accuracy:
    """Nothing here comes from the scaled matrix, or from the engine's own row values."""
    settings, n, unit = engine.settings, len(problem.cost), solution.unit
    state, x = solution.point.start.state, solution.point.start.value[:n]
    sizes, pi = abs(problem.matrix), np.abs(solution.multipliers)
    value = np.concatenate([x, problem.matrix @ x])
    value_noise = ROUNDING * np.concatenate([np.abs(x), sizes @ np.abs(x)])

    elastic = np.asarray(engine.variables.elastic)
    below = np.where(elastic & BELOW, 0.0, solution.lower - value)
    above = np.where(elastic & ABOVE, 0.0, value - solution.upper)
    violation = np.maximum(np.maximum(below, above) - value_noise, 0.0)
    primal = violation / np.maximum(1.0, np.abs(value))

    typical_pi = pi.sum() / np.sqrt(max(len(pi), 1))
    terms = np.abs(solution.gradient) + np.concatenate([pi @ sizes, np.full(len(pi), typical_pi)])
    terms[:n] += np.abs(problem.cost)
    wrong = np.maximum(solution.nonoptimalities() - ROUNDING * terms, 0.0)
    dual = wrong / np.maximum(1.0, terms)

    active = (state == AT_LOWER) | (state == AT_UPPER)
    drift = np.maximum(
        np.abs(value - np.where(state == AT_LOWER, solution.lower, solution.upper)) - value_noise, 0.0
    )
    drift_effect = np.abs(solution.reduced_gradient[active]) @ drift[active]
    price = np.abs(solution.reduced_gradient * unit).max(initial=0.0) / unit
    span, own_size = solution.upper - solution.lower, np.maximum(np.abs(value), unit)
    horizon = unit * (np.abs(x / unit[:n])).max(initial=1.0)
    if settings.optimality_tolerance <= USUAL_TOLERANCE:
        horizon[(state != BASIC) & (state != SUPERBASIC)] *= FAR
    size = abs(solution.objective if engine.goal.objective else solution.point.objective)
    sought = 0.1 * max(size, SMALL_OBJECTIVE)
    loosest = max(settings.feasibility_tolerance, settings.optimality_tolerance)
    return Accuracy(
        primal=primal.max(initial=0.0) / settings.feasibility_tolerance,
        dual=dual.max(initial=0.0) / settings.optimality_tolerance,
        primal_effect=(drift_effect + price @ violation) / (settings.feasibility_tolerance * sought),
        dual_effect=wrong
        @ np.minimum(span, np.maximum(horizon, own_size))
        / (settings.optimality_tolerance * sought),
        likely_effect=(drift_effect + wrong @ np.minimum(span, own_size)) / (loosest * max(size, 1.0)),
    )
