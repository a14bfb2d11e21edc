"""The values and the Jacobians of several constraints, put one below the other.

This is done at every evaluation. The usual results, which are numbers and dense arrays, take a short way.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy import ndarray

from snopt_py.linalg.sparse.arrays import REAL, Reals, reals
from snopt_py.model.errors import InputError


def stacked_values(functions: list[Callable[[Reals], Any]], x: Any) -> Reals:
    """Each function gets its own copy of x. Its result is copied at once, as the next may reuse its array."""
    parts, are_numbers = [], True
    for function in functions:
        part = function(x.copy())
        parts.append(part if isinstance(part, float) else np.array(part).ravel())
        are_numbers &= isinstance(part, float)
    if not are_numbers:
        return np.concatenate(parts, axis=None)
    values = reals(len(parts))
    for k in range(len(parts)):
        values[k] = parts[k]
    return values


def stacked_jacobians(functions: list[Callable[[Reals], Any]], rows: list[int], x: Any) -> Any:
    """Function k must give rows[k] rows. The result is sparse if any part is."""
    parts, is_dense, one_row, n = [], True, x.shape, len(x)
    for k in range(len(functions)):
        part = functions[k](x.copy())
        is_plain = type(part) is ndarray and part.dtype is REAL
        if is_plain and ((rows[k] == 1 and part.shape == one_row) or part.shape == (rows[k], n)):
            parts.append(part.flatten())
        else:
            part = _shaped(part, (rows[k], n))
            is_dense &= type(part) is ndarray
            parts.append(part.ravel() if type(part) is ndarray else part)
    if is_dense:
        return np.concatenate(parts).reshape(sum(rows), n)
    return stacked([part.reshape((m, n)) for part, m in zip(parts, rows, strict=True)])


def stacked(matrices: list[Any]) -> Any:
    if len(matrices) == 1:
        return matrices[0]
    is_sparse = any(map(sp.issparse, matrices))
    return sp.vstack(list(map(sp.coo_array, matrices))) if is_sparse else np.concatenate(matrices)


def _shaped(given: Any, shape: tuple[int, int]) -> Any:
    jacobian = sp.coo_array(given, copy=True) if sp.issparse(given) else np.array(given, float)
    jacobian = jacobian.reshape((1, -1)) if jacobian.ndim < 2 else jacobian
    if jacobian.shape != shape:
        raise InputError(f"a constraint's jac returned shape {jacobian.shape}, not {shape}")
    return jacobian
