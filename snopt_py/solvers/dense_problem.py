"""What the dense solvers ask of a problem, and the residuals that they find in a .nl file's objective."""

import numpy as np
import scipy.sparse as sp

from snopt_py.model.errors import InputError
from snopt_py.model.problem import Problem, shallow_copy, unexpanded
from snopt_py.model.residuals import LinearResiduals

MOST_COLUMNS = 4000  # Q, T and R then take about 400 MB


def require_dense(problem: Problem, solver: str, advice: str) -> None:
    if (n := len(problem.cost)) > MOST_COLUMNS:
        raise InputError(
            f"{problem.name or 'the problem'} has {n} columns, and {solver}'s dense factors are for at most "
            f"{MOST_COLUMNS}. {advice}"
        )


def with_residuals_found(problem: Problem) -> Problem:
    """Under linear constraints, an expression that sums the squares of linear terms becomes residuals."""
    if problem._origin.format != "nl" or problem.constraints is not None or problem.residuals is not None:
        return problem
    from snopt_py.autodiff.functions import ScalarFunction  # An MPS run starts sooner without these.
    from snopt_py.autodiff.squares import find_squares

    written = unexpanded(problem) or problem
    squares = find_squares(written.objective, 1.0) if isinstance(written.objective, ScalarFunction) else None
    if not (squares and squares.are_linear):
        return problem
    (at_zero, matrix), (constant, cost) = squares(np.zeros(len(problem.cost))), squares.affine_part()
    if not all(np.isfinite(part).all() for part in (at_zero, matrix.data, constant, cost)):
        return problem
    other = shallow_copy(written)
    other.objective = other.objective_columns = other.lagrangian_hessian = None
    other.residuals = LinearResiduals(sp.csc_array(matrix), 0.0 - at_zero)
    other.cost, other.constant = written.cost + cost, written.constant + constant
    other._origin = problem._origin.replaced(expansion=None)
    return other
