"""Single passes over vectors, for loops in Python that run beside other threads.

NumPy gives up the GIL in each operation on a long vector. Getting it back then takes longer than the pass.
"""

from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import max_norm

from snopt_py.linalg.sparse.arrays import Reals


def products(one: Reals, other: Reals, divisor: float = 1.0) -> Reals:
    """Return  one[k] other[k] / divisor,  for as many k as `one` has."""
    result = work_reals(len(one))
    for k in range(len(one)):
        result[k] = one[k] * other[k] / divisor
    return as_array(result)


def combination(first: float, one: Reals, second: float, other: Reals) -> Reals:
    result = work_reals(len(one))
    for k in range(len(one)):
        result[k] = first * one[k] + second * other[k]
    return as_array(result)


def largest_size(vector: Reals) -> float:
    return max_norm(vector)


def total_size(vector: Reals) -> float:
    total = 0.0
    for k in range(len(vector)):
        total += fabs(vector[k])
    return total
