"""The product of a matrix in coordinate form with a vector."""

import numpy as np
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals

from snopt_py.linalg.sparse.arrays import Integers, Reals


def product(row: Integers, column: Integers, value: Reals, x: Reals, rows: int) -> Reals:
    """The terms are added in the order of the entries. The indices must be within the shape."""
    result = work_reals(rows)
    for k in range(len(value)):
        result[row[k]] += value[k] * x[column[k]]
    return np.asarray(result)
