"""A QP method's result in the user's terms."""

from cython.cimports.libc.math import fabs, isfinite
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import inner
from cython.cimports.snopt_py.model.outcome import Outcome

from snopt_py.control.counters import Counters
from snopt_py.linalg.sparse.arrays import reals
from snopt_py.model.problem import Problem, has_quadratic_terms, quadratic_terms
from snopt_py.model.solution import Solution
from snopt_py.model.start import BASIC, BasisMemory
from snopt_py.qp.result import QpResult


def unscale(
    problem: Problem,
    result: QpResult,
    outcome: Outcome,
    counters: Counters,
    memory: BasisMemory | None = None,
) -> Solution:
    """The objective and the reduced gradients are computed again, from the user's own data."""
    program, weight, point = (
        result.program,
        result.objective_weight,
        result.checkpoint(counters.iterations, memory),
    )
    n, m, given, value = program.n, program.m, program.unscaled, point.start.value
    activity, product = work_reals(m), work_reals(n)
    given.columns.multiply(value, activity, False)
    quadratic = 0.0
    if has_quadratic_terms(problem):
        quadratic, product = quadratic_terms(problem, point.start.value[:n])
    objective_unit = program.objective_unit if weight else 1.0
    gradient, multipliers, reduced = reals(n + m), reals(m), reals(n + m)
    for j in range(n + m):
        gradient[j] = (
            (result.phase_gradient[j] - weight * result.gradient[j]) * objective_unit / program.unit[j]
        )
    for i in range(m):
        if not (isfinite(given.lower[n + i]) or isfinite(given.upper[n + i])):
            value[n + i] = activity[i]
        if result.state[n + i] != BASIC or gradient[n + i] != 0:  # A basic row needs a penalty to have one.
            multipliers[i] = result.multipliers[i] * objective_unit / program.unit[n + i] + 0.0
        reduced[n + i] = gradient[n + i] + multipliers[i]
    for j in range(n):
        gradient[j] += weight * (given.cost[j] + product[j])
        reduced[j] = gradient[j] - given.columns.column_times(j, multipliers, False)
    return Solution(
        outcome=outcome,
        point=point,
        lower=as_array(given.lower),
        upper=as_array(given.upper),
        gradient=as_array(gradient),
        multipliers=as_array(multipliers),
        reduced_gradient=as_array(reduced),
        constant_and_linear=problem.constant + inner(value[:n], given.cost),
        nonlinear_term=quadratic,
        degenerate_steps=counters.degenerate_steps,
        hessian_products=result.statistics.hessian_products,
        unit=as_array(program.unit),
        objective_unit=objective_unit,
        elastic_weight=weight * result.elastic_weight * fabs(objective_unit),
        weighs_objective=weight == 1,
        ray=result.ray,
    )
