"""A Problem's arguments, copied into the forms that the solvers rely on or else refused by name."""

from collections.abc import Callable, Sequence
from typing import Any, cast

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike, NDArray

from snopt_py.linalg.sparse.arrays import INTEGER, REAL, Integers, Reals, integers, reals
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.linalg.sparse.csc_products import csc_arrays, csc_from, csc_of_dense
from snopt_py.model import scans
from snopt_py.model.errors import InputError

Vector = Reals
Operator = Callable[[Vector], Vector]
Function = Callable[[Vector], Any]
Lagrangian = Callable[[Vector, Vector, float], Any]
Indices = NDArray[np.intp]
_SEQUENCES = tuple, list


def _is_vector(given: Any, kind: np.dtype[Any], size: int) -> bool:
    return type(given) is np.ndarray and given.dtype is kind and given.shape == (size,)


def vector(what: str, given: Any, size: int, hint: str = "; numpy.inf stands for no bound") -> Vector:
    values = given.copy() if _is_vector(given, REAL, size) else _converted(what, given, size)
    if scans.has_nan(values):
        raise InputError(f"{what} holds NaN or None{hint}")
    return values


def _converted(what: str, given: ArrayLike, size: int) -> Vector:
    if type(given) is float:
        return reals(size, given)
    try:
        values = np.array(_real(given), np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must hold numbers: {error}") from None
    if values.shape not in {(), (size,)}:
        raise InputError(f"{what} has shape {values.shape}, but a vector of {size} entries is needed")
    return values if values.shape else reals(size, float(values))


def sparse(what: str, given: Any, columns: int) -> sp.csc_array:
    if type(given) is sp.csc_array and (copy := _copy_if_canonical(given, columns)) is not None:
        return copy
    try:
        data = _well_formed(given) if sp.issparse(given) else np.asarray(_real(given), np.float64)
        is_dense = isinstance(data, np.ndarray) and data.ndim == 2
        matrix = csc_of_dense(data) if is_dense else sp.csc_array(data, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be a two-dimensional array of numbers: {error}") from None
    if matrix.shape[1] != columns:
        raise InputError(f"{what} has {matrix.shape[1]} columns, but the problem has {columns} variables")
    if not is_dense:
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
    if not scans.are_finite(np.ascontiguousarray(matrix.data)):
        raise InputError(f"{what} must be finite")
    return csc_from(*csc_arrays(matrix), matrix.shape[0])


def _copy_if_canonical(matrix: sp.csc_array, columns: int) -> sp.csc_array | None:
    start, row, value, shape = matrix.indptr, matrix.indices, matrix.data, matrix.shape
    if not (shape[1] == columns and _is_vector(start, INTEGER, columns + 1)):
        return None
    if not (_is_vector(row, INTEGER, start[-1]) and _is_vector(value, REAL, len(row))):
        return None
    arrays = start.copy(), row.copy(), value.copy()
    return csc_from(*arrays, shape[0]) if scans.is_canonical(*arrays, shape[0]) else None


def _well_formed(matrix: Any) -> Any:
    """Return a copy or raise ValueError. SciPy trusts index arrays, and would write past their ends."""
    if matrix.format == "coo":
        return sp.coo_array((_real(matrix.data), matrix.coords), matrix.shape, copy=True)
    matrix = _real(matrix).copy()
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)
    return matrix


def checked_triplets(matrix: Any) -> Triplets:
    """Check a matrix's shape and indices cheaply enough for every evaluation, and return its entries."""
    triplets = Triplets.of(_real(matrix))
    for index, stop in zip(triplets[:2], triplets.shape, strict=True) if sp.issparse(matrix) else ():
        if len(index) != len(triplets.value) or (len(index) and not 0 <= index.min() <= index.max() < stop):
            raise ValueError("their indices do not fit their shape")
    return triplets


def _real(given: Any) -> Any:
    if np.iscomplexobj(given):
        raise ValueError("it is complex")
    return given


def hessian(given: Any, columns: int) -> sp.csc_array | Operator | None:
    if callable(given) and getattr(given, "shape", (columns, columns)) != (columns, columns):
        raise InputError(f"hessian has shape {given.shape}, but the problem has {columns} variables")
    if given is None or callable(given):
        return cast("Operator | None", given)
    matrix = sparse("hessian", given, columns)
    if matrix.shape[0] != columns:
        raise InputError(f"hessian has shape {matrix.shape}, but must be square")
    if matrix.nnz == 0:
        return None
    if scans.is_symmetric(matrix):
        return matrix
    if abs(matrix - matrix.T).max() > 1e-12 * abs(matrix).max():
        raise InputError("hessian is not symmetric: give both triangles")
    return sp.csc_array((matrix + matrix.T) * 0.5)


def scales(what: str, given: ArrayLike | None, size: int) -> Vector | None:
    values = None if given is None else vector(what, given, size)
    if values is not None and not ((values > 0) & np.isfinite(values)).all():
        raise InputError(f"{what} must hold positive numbers")
    return values


def elastic_codes(what: str, given: Any, size: int) -> Integers:
    if type(given) is int and 0 <= given <= 3:
        return integers(size, given)
    if _is_vector(given, INTEGER, size) and scans.are_below(copy := given.copy(), 4):
        return cast("Integers", copy)
    codes = vector(what, given, size)
    if ((codes < 0) | (codes > 3) | (codes != np.floor(codes))).any():
        raise InputError(f"{what} must hold 0, 1, 2 or 3")
    return codes.astype(np.intc)


def names(what: str, given: Sequence[str] | None, letter: str, size: int) -> list[str]:
    if given is None:
        return [f"{letter}{number:7d}" for number in range(1, size + 1)]
    texts = scans.texts(given)
    if len(texts) != size or len(set(texts)) != size:
        raise InputError(f"{what} must hold {size} different names")
    return texts


def function(what: str, given: Callable[..., Any] | None, **companions: object) -> Callable[..., Any] | None:
    """The companions are the arguments that mean nothing without the function."""
    if given is not None and not callable(given):
        raise InputError(f"{what} must be a function of x, not {type(given).__name__}")
    for name, companion in companions.items():
        if given is None and companion is not None:
            raise InputError(f"{name} is given, but {what} is not")
    return given


def is_pair(result: Any, rows: int) -> bool:
    """Whether a function returned derivatives too. For two rows, two plain numbers are the values."""
    if not isinstance(result, _SEQUENCES) or len(result) != 2:
        return False
    first = result[0]
    return (
        rows != 2
        or isinstance(first, _SEQUENCES)
        or (first.size if type(first) is np.ndarray else np.size(first)) > 1
    )


def has_jacobian(result: Any) -> bool:
    """This is `is_pair` for residuals, whose number is not known beforehand."""
    return (
        isinstance(result, _SEQUENCES) and len(result) == 2 and (result[1] is None or np.ndim(result[1]) > 0)
    )


def indices(what: str, given: ArrayLike | None, stop: int) -> Indices | None:
    if given is None:
        return None
    numbers = np.array(given)
    if numbers.shape == (stop,) and numbers.dtype == bool:
        return np.flatnonzero(numbers)
    whole = numbers.ndim == 1 and (numbers.dtype.kind in "iu" or not numbers.size)
    if not (whole and scans.are_different_below(numbers.astype(np.longlong), stop)):
        raise InputError(f"{what} must list different integers from 0 to {stop - 1}")
    return numbers.astype(np.intp)


def pattern(given: Any, shape: tuple[int, int]) -> sp.csc_array | None:
    """An entry that a sparse matrix stores is in the pattern, even if it is zero."""
    if given is None:
        return None
    if (
        type(given) is sp.csc_array
        and given.shape == shape
        and (copy := _copy_if_canonical(given, shape[1])) is not None
    ):
        copy.data.fill(1.0)
        return copy
    if sp.issparse(given):
        try:
            given = sp.coo_array(_well_formed(given), dtype=np.float64)
        except ValueError as error:
            raise InputError(f"jacobian_pattern is damaged: {error}") from None
        given.data[:] = 1.0
    matrix = sparse("jacobian_pattern", given, shape[1])
    if matrix.shape != shape:
        raise InputError(f"jacobian_pattern has {matrix.shape[0]} rows, but {shape[0]} rows are nonlinear")
    return matrix
