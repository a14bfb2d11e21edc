"""Vectors, matrices, names and returned tuples, in the forms that snopt-python takes."""

from collections.abc import Sequence
from operator import index
from typing import Any

import numpy as np
import scipy.sparse as sp

from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.model import checks
from snopt_py.model.errors import InputError
from snopt_py.model.problem import Vector


def vector(what: str, given: Any, size: int, default: float = 0.0) -> Vector:
    return checks.vector(what, default if given is None else given, size, "")


def count(what: str, given: Any, most: float = np.inf) -> int:
    try:
        number = index(given)
    except TypeError:
        raise InputError(f"{what} must be a whole number, not {given!r}") from None
    if not 0 <= number <= most:
        raise InputError(f"{what} is {number}, but must be from 0 to {most}")
    return number


def names(given: Any, size: int) -> list[str] | None:
    """Names that are blank, repeated or too few are replaced by the usual ones."""
    listed = [] if given is None else [b"".join(row) if np.ndim(row) else row for row in given]
    texts = [
        (name.decode(errors="replace") if isinstance(name, bytes) else str(name)).strip() for name in listed
    ]
    return texts if len(set(texts) - {""}) == len(texts) == size else None


def by_rows(what: str, given: Any, shape: tuple[int, int], has_values: bool) -> Triplets:
    """snopta's A or G: an array, a sparse matrix, or a tuple of any values, the rows and the columns."""
    if given is None:
        return _triplets(what, [], [], [], shape)
    if isinstance(given, tuple) and len(given) in ((3,) if has_values else (2, 3)):
        *values, row, column = given
        return _triplets(what, values[0] if values else np.ones(np.size(row)), row, column, shape)
    return _of_matrix(what, sp.coo_array, given, shape)


def by_columns(what: str, given: Any, m: int | None, n: int | None) -> Triplets:
    """An array, a sparse matrix, or a tuple of the values, their rows and where each column begins."""
    if not (isinstance(given, tuple) and len(given) == 3):
        return _of_matrix(what, sp.csc_array, given, None if m is None or n is None else (m, n))
    values, row, start = given
    if m is None or n is None:
        raise InputError(f"m and n are needed, since {what} is a tuple")
    lengths = np.diff(start).astype(np.intp)
    if len(lengths) != n or start[0] != 0 or (lengths < 0).any() or start[-1] > len(row):
        raise InputError(f"{what} needs {n + 1} column pointers, which rise from 0 to the number of entries")
    entries = int(start[-1])
    return _triplets(what, values[:entries], row[:entries], np.repeat(np.arange(n), lengths), (m, n))


def returned(what: str, given: Any, defaults: Sequence[Any]) -> list[Any]:
    """A routine may leave off the last of its results, which it has filled in place or not at all."""
    parts = list(given) if isinstance(given, tuple | list) else [] if given is None else [given]
    if len(parts) > len(defaults):
        raise InputError(f"{what} returned {len(parts)} results, not {len(defaults)}")
    return [*parts, *defaults[len(parts) :]]


def _of_matrix(what: str, form: Any, given: Any, shape: tuple[int, int] | None) -> Triplets:
    """A zero that a sparse matrix stores is kept, since it may mark a place of the Jacobian."""
    try:
        matrix = given if sp.issparse(given) else np.atleast_2d(np.asarray(given, float))
        if sp.issparse(matrix):
            checks.checked_triplets(matrix)
        entries = form(matrix).tocoo()
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} is no usable matrix: {error}") from None
    if shape and entries.shape != shape:
        raise InputError(f"{what} has the shape {entries.shape}, not {shape}")
    return _triplets(what, entries.data, entries.row, entries.col, entries.shape)


def _triplets(what: str, values: Any, row: Any, column: Any, shape: tuple[int, int]) -> Triplets:
    entries = Triplets(np.array(row, np.intp), np.array(column, np.intp), np.array(values, float), shape)
    if not entries.row.shape == entries.column.shape == entries.value.shape == (entries.row.size,):
        raise InputError(f"the vectors of {what} differ in length")
    for indices, size, kind in zip(entries[:2], shape, ("row", "column"), strict=True):
        if ((indices < 0) | (indices >= size)).any():
            raise InputError(f"{what} has a {kind} index that is not from 0 to {size - 1}")
    return entries
