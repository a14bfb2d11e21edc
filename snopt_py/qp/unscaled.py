"""The linear data of an LP or a QP as the user gave them, against which a solution is checked."""

import scipy.sparse as sp
from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import (
    copy,
    fill,
)

from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.linalg.sparse.csc_products import csc_arrays
from snopt_py.model.problem import Problem


class Columns:
    """With `sizes`, every term of a product counts with its absolute value."""

    def __init__(self, matrix: sp.csc_array) -> None:
        self.matrix = matrix
        self.start, self.row, self.value = csc_arrays(matrix)

    def multiply(self, x: Reals, product: Reals, sizes: bool) -> None:
        fill(product, 0.0)
        for j in range(len(self.start) - 1):
            for p in range(self.start[j], self.start[j + 1]):
                term = self.value[p] * x[j]
                product[self.row[p]] += fabs(term) if sizes else term

    def column_times(self, j: int, y: Reals, sizes: bool) -> float:
        total = 0.0
        for p in range(self.start[j], self.start[j + 1]):
            term = self.value[p] * y[self.row[p]]
            total += fabs(term) if sizes else term
        return total


class Unscaled:
    """The bounds are those of the columns and then the rows."""

    def __init__(self, problem: Problem, columns: Columns) -> None:
        self.columns, self.cost = columns, problem.cost
        self.lower = _joined(problem.lower, problem.row_lower)
        self.upper = _joined(problem.upper, problem.row_upper)


def _joined(first: Reals, second: Reals) -> Reals:
    both = work_reals(len(first) + len(second))
    copy(first, both)
    copy(second, both[len(first) :])
    return both
