"""The Jacobian of the residuals of an objective that is a sum of squares, whatever form that has."""

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp

from snopt_py.autodiff.functions import ScalarFunction
from snopt_py.autodiff.squares import find_squares
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.model.residuals import LinearSquares, NonlinearSquares
from snopt_py.nlp.functions.evaluator import Evaluator
from snopt_py.nlp.functions.sum_of_squares import ResidualDifferences

Jacobian = Callable[[Reals], sp.sparray | Reals]  # The point and the matrix are in the user's units.


def residual_jacobian(evaluator: Evaluator) -> Jacobian | None:
    """Return None unless a sum of squares is being minimized."""
    problem = evaluator.original
    objective = problem.objective
    if isinstance(objective, ScalarFunction):
        squares = find_squares(objective, -1.0 if problem.maximize else 1.0)
        return None if squares is None else lambda x: squares(x)[1]
    if problem.maximize:
        return None
    if isinstance(objective, LinearSquares):
        return lambda _: objective.residuals.matrix
    if isinstance(objective, NonlinearSquares):
        return lambda x: _from_user(evaluator, objective, x)
    return None


def _from_user(evaluator: Evaluator, squares: NonlinearSquares, x: Reals) -> sp.sparray | Reals:
    [differences] = [each for each in evaluator.differences.values() if isinstance(each, ResidualDifferences)]
    values, jacobian = differences.residuals_at(x, evaluator.uses_central_differences)
    if squares.loss:
        jacobian = jacobian._replace(value=jacobian.value * squares.loss(values)[1][jacobian.row])
    m, n = jacobian.shape
    return np.reshape(jacobian.value, (n, m)).T if len(jacobian.value) == m * n else jacobian.compressed()
