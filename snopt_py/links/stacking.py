"""The values and the Jacobians of several constraints, put one below the other.

This is done at every evaluation. The usual results, which are numbers and dense arrays, take a short way.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse as sp
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.vectors import copy
from numpy import empty, ndarray

from snopt_py.linalg.sparse.arrays import REAL, Reals, reals
from snopt_py.model.errors import InputError


def stacked_values(functions: list[Callable[[Reals], Any]], x: Any) -> Reals:
    """Each function gets its own copy of x."""
    parts = [function(x.copy()) for function in functions]
    for part in parts:
        if not isinstance(part, float):
            return np.concatenate(parts, axis=None)
    values = reals(len(parts))
    for k in range(len(parts)):
        values[k] = parts[k]
    return as_array(values)


def stacked_jacobians(functions: list[Callable[[Reals], Any]], rows: list[int], x: Any) -> Any:
    """Function k must give rows[k] rows. The result is sparse if any part is."""
    parts, columns = [function(x.copy()) for function in functions], len(x)
    for k in range(len(parts)):
        part = parts[k]
        is_plain = type(part) is ndarray and part.dtype is REAL
        if not (
            is_plain and (part.shape == (rows[k], columns) or (rows[k] == 1 and part.shape == (columns,)))
        ):
            return stacked([_shaped(part, (m, columns)) for part, m in zip(parts, rows, strict=True)])
    whole, first = empty(sum(rows) * columns), 0
    entries = whole
    for k in range(len(parts)):
        size = rows[k] * columns
        copy(parts[k].ravel(), entries[first : first + size])
        first += size
    return whole.reshape(sum(rows), columns)


def stacked(matrices: list[Any]) -> Any:
    if len(matrices) == 1:
        return matrices[0]
    is_sparse = any(map(sp.issparse, matrices))
    return sp.vstack(list(map(sp.coo_array, matrices))) if is_sparse else np.concatenate(matrices)


def _shaped(given: Any, shape: tuple[int, int]) -> Any:
    jacobian = sp.coo_array(given) if sp.issparse(given) else np.asarray(given, float)
    jacobian = jacobian.reshape((1, -1)) if jacobian.ndim < 2 else jacobian
    if jacobian.shape != shape:
        raise InputError(f"a constraint's jac returned shape {jacobian.shape}, not {shape}")
    return jacobian
