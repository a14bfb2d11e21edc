"""Products with the Hessian of the Lagrangian, for steps that are measured in the columns' sizes."""

import numpy as np

from snopt_py.linalg.sparse.arrays import largest
from snopt_py.model.errors import Undefined
from snopt_py.model.problem import Vector
from snopt_py.nlp.confirmation.reduced_model import Products
from snopt_py.nlp.functions.evaluator import Point
from snopt_py.nlp.functions.second_derivatives import Hessians

MOST_EXACT, MOST_IN_LARGE, MOST_BY_DIFFERENCES = 200, 20, 10
EXACT = 1e-13
LEAST_STEP = 1e-11  # A step is at least this share of x, or rounding would distort it.
# Each pair is for given gradients, and for gradients that are estimates themselves.
INTERVALS, ACCURACIES = (1e-7, 1e-4), (1e-6, 1e-4)


def hessian_products(hessians: Hessians, point: Point, multipliers: Vector, size: Vector) -> Products:
    evaluator = hessians.evaluator
    if (triangle := hessians.if_sparse(point, multipliers)) is not None:
        matrix = triangle._replace(
            value=triangle.value * size[triangle.row] * size[triangle.column]
        ).mirrored()
        most = MOST_EXACT if np.count_nonzero(size) <= MOST_EXACT else MOST_IN_LARGE
        return Products(lambda vector: matrix.times(np.ascontiguousarray(vector)), most, EXACT)

    lower, upper, x = evaluator.problem.lower, evaluator.problem.upper, point.x
    least_interval = LEAST_STEP * float(largest(x[size > 0] / size[size > 0]))
    at_x = point.reduced_gradient(multipliers)

    def gradient(step: Vector) -> Vector:
        if not step.any():
            return at_x
        return evaluator.for_differences(np.clip(x + step, lower, upper)).reduced_gradient(multipliers)

    def times(vector: Vector) -> Vector:
        """A column that has no room ahead steps back, in a second evaluation."""
        interval = max(INTERVALS[evaluator.uses_differences], least_interval) / largest(vector)
        step = interval * vector * size
        fits = (lower <= x + step) & (x + step <= upper)
        try:
            return (gradient(step * fits) - gradient(-step * ~fits)) * size / interval
        except Undefined:
            return np.zeros(len(x))

    return Products(times, MOST_BY_DIFFERENCES, ACCURACIES[evaluator.uses_differences])
