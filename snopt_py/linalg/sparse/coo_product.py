"""The product of a sparse matrix with a vector, with no temporary as long as the matrix."""

import numpy as np

from snopt_py.linalg.sparse.arrays import Integers, Reals, reals


def product(row: Integers, column: Integers, value: Reals, x: Reals, rows: int) -> Reals:
    """The terms are added in the order of the entries. The indices must be within the shape."""
    result = reals(rows)
    for k in range(len(value)):
        result[row[k]] += value[k] * x[column[k]]
    return np.asarray(result)


def transposed_product(pointers: Integers, row: Integers, value: Reals, y: Reals) -> Reals:
    """Return A'y, for a matrix in compressed columns."""
    result = reals(len(pointers) - 1)
    for j in range(len(result)):
        total = 0.0
        for p in range(pointers[j], pointers[j + 1]):
            total += value[p] * y[row[p]]
        result[j] = total
    return np.asarray(result)
