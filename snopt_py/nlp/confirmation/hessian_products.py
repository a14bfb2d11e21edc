"""Products with the Hessian of the Lagrangian, for steps that are measured in the columns' sizes."""

import numpy as np
from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import clipped, copy, fill, max_norm

from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.model.errors import Undefined
from snopt_py.nlp.functions.evaluator import Evaluator
from snopt_py.nlp.functions.point import Point
from snopt_py.nlp.functions.second_derivatives import Hessians

MOST_EXACT, MOST_IN_LARGE, MOST_BY_DIFFERENCES = 200, 20, 10
EXACT = 1e-13
LEAST_STEP = 1e-11  # A step is at least this share of x, or rounding would distort it.
# Each pair is for given gradients, and for gradients that are estimates themselves.
INTERVALS, ACCURACIES = (1e-7, 1e-4), (1e-6, 1e-4)


class Products:
    """The `most` products are affordable. Their `accuracy` is relative to the largest curvature."""

    most: int
    accuracy: float

    def multiply(self, vector: Reals, product: Reals) -> None:
        raise NotImplementedError


def hessian_products(hessians: Hessians, point: Point, multipliers: Reals, size: Reals) -> Products:
    if (triangle := hessians.if_sparse(point, multipliers)) is not None:
        return ExactProducts(triangle, as_array(size))
    return DifferenceProducts(hessians.evaluator, point, as_array(multipliers), as_array(size))


class ExactProducts(Products):
    def __init__(self, triangle: Triplets, size: Reals) -> None:
        self.row, self.column, self.value, self.size = triangle.row, triangle.column, triangle.value, size
        self.most, self.accuracy = (
            MOST_EXACT if np.count_nonzero(size) <= MOST_EXACT else MOST_IN_LARGE,
            EXACT,
        )

    def multiply(self, vector: Reals, product: Reals) -> None:
        fill(product, 0.0)
        for k in range(len(self.value)):
            i, j = self.row[k], self.column[k]
            entry = self.value[k] * self.size[i] * self.size[j]
            product[i] += entry * vector[j]
            if i != j:
                product[j] += entry * vector[i]


class DifferenceProducts(Products):
    def __init__(self, evaluator: Evaluator, point: Point, multipliers: Reals, size: Reals) -> None:
        self.evaluator, self.point, self.multipliers, self.size = evaluator, point, multipliers, size
        self.most, self.accuracy = MOST_BY_DIFFERENCES, ACCURACIES[evaluator.uses_differences]
        self.interval, self.at_x = INTERVALS[evaluator.uses_differences], point.reduced_gradient(multipliers)
        self.ahead, self.behind = work_reals(len(size)), work_reals(len(size))
        for j in range(len(self.size)):
            self.interval = max(
                self.interval, LEAST_STEP * fabs(self.point.x[j]) / self.size[j] if self.size[j] else 0.0
            )

    def multiply(self, vector: Reals, product: Reals) -> None:
        """A column that has no room ahead steps back, in a second evaluation."""
        interval = self.interval / max_norm(vector)
        for j in range(len(vector)):
            step = interval * vector[j] * self.size[j]
            fits = self.evaluator.lower[j] <= self.point.x[j] + step <= self.evaluator.upper[j]
            self.ahead[j], self.behind[j] = step if fits else 0.0, 0.0 if fits else -step
        fill(product, 0.0)
        try:
            self._take_gradient(self.ahead)
            self._take_gradient(self.behind)
        except Undefined:
            return
        for j in range(len(vector)):
            product[j] = (self.ahead[j] - self.behind[j]) * self.size[j] / interval

    def _take_gradient(self, step: Reals) -> None:
        """Overwrite a step with the gradient of the Lagrangian at its end."""
        if max_norm(step) == 0:
            copy(self.at_x, step)
            return
        for j in range(len(step)):
            step[j] = clipped(self.point.x[j] + step[j], self.evaluator.lower[j], self.evaluator.upper[j])
        self.evaluator.for_differences(step).find_reduced_gradient(self.multipliers, step)
