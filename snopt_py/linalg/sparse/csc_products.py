"""Products with a matrix in compressed columns, without SciPy's checks or a copy of the matrix.

With `sizes`, every term counts with its absolute value. That sum bounds the rounding error of the product.
"""

import numpy as np
import scipy.sparse as sp
from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals
from numpy import asarray

from snopt_py.linalg.sparse.arrays import INTEGER, Integers, Mask, Reals, integers, reals
from snopt_py.linalg.sparse.pattern import Pattern

_EMPTY = vars(sp.csc_array((0, 0)))


def csc_arrays(matrix: sp.csc_array) -> tuple[Integers, Integers, Reals]:
    """Return the pointers, the rows and the values, with the types that the kernels take."""
    return asarray(matrix.indptr, INTEGER), asarray(matrix.indices, INTEGER), matrix.data


def csc_from(start: Integers, row: Integers, value: Reals, rows: int) -> sp.csc_array:
    """Return a matrix of these arrays, unchecked. Each column must be sorted, and without duplicates."""
    matrix = object.__new__(sp.csc_array)
    vars(matrix).update(_EMPTY, indptr=start, indices=row, data=value, _shape=(rows, len(start) - 1))
    return matrix


def csc_of_dense(dense: Reals) -> sp.csc_array:
    """Return the nonzeros of a matrix."""
    rows, columns, count = len(dense), dense.shape[1], 0
    for i in range(rows):
        for j in range(columns):
            count += dense[i, j] != 0.0
    start, row, value, count = integers(columns + 1), integers(count), reals(count), 0
    for j in range(columns):
        for i in range(rows):
            if dense[i, j] != 0.0:
                row[count], value[count] = i, dense[i, j]
                count += 1
        start[j + 1] = count
    return csc_from(as_array(start), as_array(row), as_array(value), rows)


def are_equal(one: sp.csc_array, other: sp.csc_array) -> bool:
    """Say whether two matrices store the same entries in the same order."""
    (start, row, value), (other_start, other_row, other_value) = csc_arrays(one), csc_arrays(other)
    if one.shape != other.shape or len(row) != len(other_row):
        return False
    count = 0
    for j in range(len(start)):
        count += start[j] != other_start[j]
    for p in range(len(row)):
        count += row[p] != other_row[p] or value[p] != other_value[p]
    return count == 0


def csc_pattern(matrix: sp.csc_array) -> Pattern:
    start, row, _ = csc_arrays(matrix)
    column = work_integers(len(row))
    for j in range(len(start) - 1):
        for p in range(start[j], start[j + 1]):
            column[p] = j
    return Pattern(np.asarray(matrix.indices, np.intc), as_array(column), matrix.shape)


def combined_columns(matrix: sp.csc_array, x: Reals, sizes: bool = False) -> Reals:
    """Return A x."""
    start, row, value = csc_arrays(matrix)
    result = work_reals(_checked_shape(matrix, 1, len(x)))
    for j in range(len(x)):
        for p in range(start[j], start[j + 1]):
            term = value[p] * x[j]
            result[row[p]] += fabs(term) if sizes else term
    return as_array(result)


def combined_rows(matrix: sp.csc_array, y: Reals, sizes: bool = False) -> Reals:
    """Return A'y."""
    start, row, value = csc_arrays(matrix)
    result = work_reals(_checked_shape(matrix, 0, len(y)))
    for j in range(len(result)):
        total = 0.0
        for p in range(start[j], start[j + 1]):
            term = value[p] * y[row[p]]
            total += fabs(term) if sizes else term
        result[j] = total
    return as_array(result)


def csc_diagonal(matrix: sp.csc_array) -> Reals:
    start, row, value = csc_arrays(matrix)
    result = work_reals(len(start) - 1)
    for j in range(len(result)):
        for p in range(start[j], start[j + 1]):
            if row[p] == j:
                result[j] += value[p]
    return as_array(result)


def mark_columns(matrix: sp.csc_array, marks: Mask, is_filled: bool, mark: bool) -> None:
    """Give this mark to the columns that have entries, or else to those that have none."""
    start = csc_arrays(matrix)[0]
    for j in range(len(marks)):
        if (start[j + 1] > start[j]) == is_filled:
            marks[j] = mark


def _checked_shape(matrix: sp.csc_array, axis: int, length: int) -> int:
    """Return the length of the other axis."""
    if matrix.shape[axis] != length:
        raise ValueError(f"a vector of {length} entries does not fit a matrix of shape {matrix.shape}")
    return matrix.shape[1 - axis]
