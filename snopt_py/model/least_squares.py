"""A least-squares problem in the forms that the methods for other problems take."""

from functools import partial

import numpy as np
import scipy.sparse as sp

from snopt_py.linalg.sparse.csc_products import combined_columns, combined_rows
from snopt_py.model import checks
from snopt_py.model.problem import Expansion, Problem, Vector, has_functions, hessian_times, shallow_copy
from snopt_py.model.residuals import LinearResiduals, LinearSquares, NonlinearSquares

MOST_ENTRIES = 2e7  # If A'A may have more entries than this, it is kept as a product.


def without_residuals(problem: Problem, keeps_linear: bool = False) -> Problem:
    """Return the same problem as a QP, or with an objective function. One with no functions may be kept."""
    if problem.residuals is None or (keeps_linear and not has_functions(problem)):
        return problem
    return with_objective_function(problem) if has_functions(problem) else multiplied_out(problem)


def with_objective_function(problem: Problem) -> Problem:
    other, residuals = shallow_copy(problem), problem.residuals
    if isinstance(residuals, LinearResiduals):
        other.objective = LinearSquares(residuals)
        other.objective_columns = np.flatnonzero(np.diff(residuals.matrix.indptr))
        if (given := problem.lagrangian_hessian) is not None:
            other.lagrangian_hessian = partial(_with_squares, given, _gram(residuals.matrix))
    elif residuals is not None:
        other.objective = (
            residuals if isinstance(residuals, NonlinearSquares) else NonlinearSquares(residuals)
        )
    other.residuals = None
    return other


def multiplied_out(problem: Problem, may_stay_product: bool = True) -> Problem:
    """A'A has the square of A's condition. So the residuals are kept, for when the QP proves inaccurate."""
    assert isinstance(problem.residuals, LinearResiduals)
    (matrix, target), other = problem.residuals, shallow_copy(problem)
    other.residuals, other.cost = None, problem.cost - combined_rows(matrix, target)
    other.constant = problem.constant + 0.5 * float(target @ target)
    entries = min(np.square(np.bincount(matrix.indices), dtype=float).sum(), matrix.shape[1] ** 2)
    if callable(problem.hessian) or (may_stay_product and entries > MOST_ENTRIES):
        other.hessian = partial(_product, problem, matrix)
        return other
    gram = _gram(matrix)
    other.hessian = checks.hessian(
        gram if problem.hessian is None else gram + problem.hessian, len(other.cost)
    )
    if other.hessian is not None:
        written = with_objective_function(problem)
        names = "constant", "cost", "hessian", "objective", "objective_columns"
        arguments = {name: getattr(written, name) for name in names}
        expansion = Expansion(other.constant, other.cost, other.hessian, arguments)
        other._origin = problem._origin.replaced(expansion=expansion)
    return other


def _gram(matrix: sp.csc_array) -> sp.csc_array:
    if 4 * matrix.nnz < matrix.shape[0] * matrix.shape[1]:
        return sp.csc_array(matrix.T @ matrix)
    dense = matrix.toarray()
    return sp.csc_array(dense.T @ dense)


def _product(problem: Problem, matrix: sp.csc_array, x: Vector) -> Vector:
    return hessian_times(problem, x) + combined_rows(matrix, combined_columns(matrix, x))


def _with_squares(
    given: checks.Lagrangian, gram: sp.csc_array, x: Vector, multipliers: Vector, weight: float
) -> sp.csc_array:
    """The user's Lagrangian Hessian covers the functions alone, and linear residuals were none of those."""
    return checks.sparse("the Hessian", given(x, multipliers, weight), len(x)) + weight * gram
