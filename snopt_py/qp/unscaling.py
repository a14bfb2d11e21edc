"""A QP method's result in the user's terms."""

import numpy as np
import scipy.sparse as sp

from snopt_py.control.counters import Counters
from snopt_py.linalg.sparse.csc_products import combined_columns, combined_rows
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem, hessian_times
from snopt_py.model.solution import Solution
from snopt_py.model.start import BASIC
from snopt_py.qp.result import QpResult


def unscale(problem: Problem, result: QpResult, outcome: Outcome, counters: Counters) -> Solution:
    """The objective and the reduced gradients are computed again, from the user's own data."""
    program, n, weight = result.program, len(problem.cost), result.objective_weight
    point = result.checkpoint(counters.iterations)
    x = point.start.value[:n]
    is_free = np.isinf(problem.row_lower) & np.isinf(problem.row_upper)
    point.start.value[n:][is_free] = combined_columns(problem.matrix, x)[is_free]

    product = (
        combined_columns(problem.hessian, x) if sp.issparse(problem.hessian) else hessian_times(problem, x)
    )
    objective_unit = program.objective_unit if weight else 1.0
    gradient = (result.phase_gradient - weight * result.gradient) * objective_unit / program.unit
    gradient[:n] += weight * (problem.cost + product)
    multipliers = result.multipliers * objective_unit / program.unit[n:] + 0.0
    multipliers[(point.start.state[n:] == BASIC) & (gradient[n:] == 0)] = 0.0  # These rows have no penalty.
    reduced_gradient = gradient - np.concatenate([combined_rows(problem.matrix, multipliers), -multipliers])
    return Solution(
        outcome=outcome,
        point=point,
        lower=np.concatenate([problem.lower, problem.row_lower]),
        upper=np.concatenate([problem.upper, problem.row_upper]),
        gradient=gradient,
        multipliers=multipliers,
        reduced_gradient=reduced_gradient,
        constant_and_linear=float(problem.constant + problem.cost @ x),
        nonlinear_term=float(0.5 * x @ product),
        degenerate_steps=counters.degenerate_steps,
        hessian_products=result.statistics.hessian_products,
        unit=program.unit,
        objective_unit=objective_unit,
        elastic_weight=weight * result.elastic_weight * abs(objective_unit),
        ray=result.ray,
    )
