"""The sizes of a vector's entries, and the powers of two that are nearest to them on a logarithmic scale."""

import numpy as np
from cython.cimports.libc.math import INFINITY, exp2, fabs, log2, rint
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals

from snopt_py.linalg.sparse.arrays import Reals


def typical(values: Reals) -> float:
    """Return the geometric mean of the sizes of the nonzeros, or 1 if there are none."""
    total, count = 0.0, 0
    for k in range(len(values)):
        if values[k] != 0.0:
            total, count = total + log2(fabs(values[k])), count + 1
    return exp2(total / count) if count else 1.0


def largest_finite(values: Reals) -> float:
    largest = 0.0
    for k in range(len(values)):
        if largest < fabs(values[k]) < INFINITY:
            largest = fabs(values[k])
    return largest


def nearest_power(size: float, most_places: float) -> float:
    """It is at most so many binary places from 1."""
    return exp2(min(max(rint(log2(size)), -most_places), most_places))


def nearest_powers(sizes: Reals, most_places: float) -> Reals:
    powers = work_reals(len(sizes))
    for k in range(len(sizes)):
        powers[k] = nearest_power(sizes[k], most_places)
    return np.asarray(powers)
