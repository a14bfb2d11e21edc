"""The engine's point and multipliers in the user's terms."""

import numpy as np

from snopt_py.activeset.core import snapshot as observation
from snopt_py.activeset.core.driver import Driver
from snopt_py.linalg.sparse.coo import combined_rows
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem, Vector, hessian_times
from snopt_py.model.solution import Ray, Solution
from snopt_py.model.start import BASIC


def unscale(problem: Problem, engine: Driver, outcome: Outcome, pi: Vector | None = None) -> Solution:
    """The multipliers `pi` are needed only if they are not the engine's own."""
    program, variables, (m, n) = engine.program, engine.variables, problem.matrix.shape
    point = observation.checkpoint(engine)
    x = point.start.value[:n]
    free = np.isinf(problem.row_lower) & np.isinf(problem.row_upper)
    point.start.value[n:][free] = (problem.matrix @ x)[free]
    product = hessian_times(problem, x)

    objective_unit = program.objective_unit if variables.objective_weight else 1.0
    penalties = variables.cost - variables.objective_weight * np.asarray(variables.gradient)
    gradient = penalties * objective_unit / program.unit
    gradient[:n] += variables.objective_weight * (problem.cost + product)
    multipliers = np.zeros(m)
    if pi is not None or engine.has_factors:
        pi = engine.row_multipliers() if pi is None else pi
        multipliers = pi * objective_unit / program.unit[n:] + 0.0
        multipliers[(point.start.state[n:] == BASIC) & (penalties[n:] == 0)] = 0.0
    unbounded = outcome is Outcome.UNBOUNDED
    return Solution(
        outcome=outcome,
        point=point,
        lower=np.concatenate([problem.lower, problem.row_lower]),
        upper=np.concatenate([problem.upper, problem.row_upper]),
        gradient=gradient,
        multipliers=multipliers,
        reduced_gradient=gradient
        - np.concatenate([combined_rows(problem.matrix, multipliers), -multipliers]),
        constant_and_linear=float(problem.constant + problem.cost @ x),
        nonlinear_term=float(0.5 * x @ product),
        degenerate_steps=engine.counters.degenerate_steps,
        hessian_products=engine.hessian_products,
        unit=program.unit,
        objective_unit=objective_unit,
        elastic_weight=variables.objective_weight * variables.elastic_weight * abs(objective_unit),
        ray=Ray(engine.method.entering, engine.method.sign > 0) if unbounded else None,
    )
