"""The bounds and the linear rows of a nonlinear problem, without its functions."""

from cython.cimports.libc.math import INFINITY, isfinite
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals

from snopt_py.linalg.sparse.arrays import mask, reals
from snopt_py.linalg.sparse.csc_products import combined_columns
from snopt_py.model.problem import Problem, Vector, count_function_rows, function_rows, shallow_copy
from snopt_py.model.start import AT_LOWER, AT_UPPER, Start


def linear_part(problem: Problem) -> Problem:
    """Return the problem with no objective, and with its nonlinear rows free."""
    part, rows = shallow_copy(problem), function_rows(problem)
    part.cost, part.constant, part.hessian = reals(len(problem.cost)), 0.0, None
    part.objective = part.constraints = part.nonlinear_rows = part.lagrangian_hessian = None
    part.row_lower, part.row_upper = problem.row_lower.copy(), problem.row_upper.copy()
    part.row_lower[rows], part.row_upper[rows] = -INFINITY, INFINITY
    return part


def given_point(problem: Problem, start: Start) -> Vector:
    """Return the start's columns, within their bounds."""
    state, value, lower, upper, x = (
        start.state,
        start.value,
        problem.lower,
        problem.upper,
        work_reals(len(problem.cost)),
    )
    for j in range(len(x)):
        given = lower[j] if state[j] == AT_LOWER else upper[j] if state[j] == AT_UPPER else value[j]
        x[j] = min(max(given if isfinite(given) else 0.0, lower[j]), upper[j])
    return as_array(x)


def satisfies_linear_rows(problem: Problem, x: Vector, tolerance: float) -> bool:
    if count_function_rows(problem) == len(problem.row_lower):
        return True
    activity, lower, upper = combined_columns(problem.matrix, x), problem.row_lower, problem.row_upper
    is_free = marks = mask(len(activity))
    marks[function_rows(problem)] = True
    for i in range(len(activity)):
        if not (is_free[i] or (lower[i] - activity[i] <= tolerance and activity[i] - upper[i] <= tolerance)):
            return False
    return True
