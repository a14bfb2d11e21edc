"""Single passes over a Problem's arrays. They let data that are in order already skip the general checks."""

from collections.abc import Iterable

import numpy as np
import scipy.sparse as sp
from cython.cimports.libc.math import INFINITY, fabs, isnan
from numpy.typing import NDArray

from snopt_py.linalg.sparse.arrays import INTEGER, Integers, Reals, mask
from snopt_py.linalg.sparse.csc_products import csc_arrays


def has_nan(values: Reals) -> bool:
    count = 0
    for k in range(len(values)):
        count += isnan(values[k]) != 0
    return count > 0


def are_finite(values: Reals) -> bool:
    total = 0.0
    for k in range(len(values)):
        total += 0.0 * values[k]
    return total == 0.0


def has_huge(values: Reals, limit: float) -> bool:
    """Say whether a finite entry is at least this large."""
    count = 0
    for k in range(len(values)):
        count += limit <= fabs(values[k]) < INFINITY
    return count > 0


def are_below(values: Integers, stop: int) -> bool:
    """Say whether all are in range(stop)."""
    count = 0
    for k in range(len(values)):
        count += 0 <= values[k] < stop
    return count == len(values)


def are_crossed(lower: Reals, upper: Reals) -> bool:
    """Say whether some pair of bounds admits no value."""
    count = 0
    for k in range(len(lower)):
        count += lower[k] > upper[k] or lower[k] == INFINITY or upper[k] == -INFINITY
    return count > 0


def is_canonical(start: Integers, row: Integers, value: Reals, rows: int) -> bool:
    """Say whether these are compressed columns with ascending rows, and with finite and nonzero values."""
    if len(start) == 0 or start[0] != 0 or not start[len(start) - 1] == len(row) == len(value):
        return False
    for j in range(len(start) - 1):
        if not start[j] <= start[j + 1] <= len(row):
            return False
        before = -1
        for p in range(start[j], start[j + 1]):
            if not (before < row[p] < rows and 0.0 < fabs(value[p]) < INFINITY):
                return False
            before = row[p]
    return True


def is_symmetric(matrix: sp.csc_array) -> bool:
    """The matrix must be square and canonical. Then the mirror images come in the order of their storage."""
    start, row, value = csc_arrays(matrix)
    cursor = np.array(matrix.indptr, INTEGER)
    for j in range(len(start) - 1):
        for p in range(start[j], start[j + 1]):
            q = cursor[row[p]]
            if q == start[row[p] + 1] or row[q] != j or value[q] != value[p]:
                return False
            cursor[row[p]] += 1
    return True


def row_equals(matrix: sp.csc_array, i: int, entries: Reals) -> bool:
    start, row, value = csc_arrays(matrix)
    for j in range(len(entries)):
        entry = 0.0
        for p in range(start[j], start[j + 1]):
            entry += value[p] if row[p] == i else 0.0
        if entry != entries[j]:
            return False
    return True


def texts(given: Iterable[object]) -> list[str]:
    return [each if type(each) is str else str(each) for each in given]


def are_different_below(values: NDArray[np.longlong], stop: int) -> bool:
    is_taken = mask(stop)
    for k in range(len(values)):
        if not 0 <= values[k] < stop or is_taken[values[k]]:
            return False
        is_taken[values[k]] = True
    return True
