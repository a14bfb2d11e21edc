"""The residuals r(x) of a least-squares problem. Its objective has the term r'r / 2."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from snopt_py.linalg.sparse.arrays import Reals, largest
from snopt_py.linalg.sparse.csc_products import combined_columns, combined_rows
from snopt_py.model import checks
from snopt_py.model.errors import InputError

LARGEST_ENTRY = 1e150


class LinearResiduals(NamedTuple):
    """They are Ax - b, where A is the matrix and b is the target."""

    matrix: sp.csc_array
    target: Reals

    def value_and_gradient(self, x: Reals) -> tuple[float, Reals]:
        residuals = combined_columns(self.matrix, x) - self.target
        return 0.5 * float(residuals @ residuals), combined_rows(self.matrix, residuals)

    def terms(self, x: Reals) -> Reals:
        """Return the sum of the sizes of the terms in each residual."""
        return np.asarray(combined_columns(self.matrix, x, sizes=True) + np.abs(self.target))

    def curvatures(self) -> Reals:
        """Return the diagonal of A'A."""
        return np.asarray(self.matrix.power(2).sum(axis=0), np.float64)


Residuals = LinearResiduals | Callable[[Reals], Any]


@dataclass(frozen=True)
class LinearSquares:
    """The objective function that linear residuals make."""

    residuals: LinearResiduals

    def __call__(self, x: Reals) -> tuple[float, Reals]:
        return self.residuals.value_and_gradient(x)


@dataclass(frozen=True)
class NonlinearSquares:
    """It takes the place of an objective function, but returns the residuals. The evaluator squares them.

    A `loss` changes each residual before that. It returns the changed residuals and their rates of change.
    """

    residuals: Callable[[Reals], Any]
    loss: Callable[[Reals], tuple[Reals, Reals]] | None = None

    def __call__(self, x: Reals) -> Any:
        return self.residuals(x)


def count_columns(given: Any) -> int:
    """Return the number of variables that a Problem's argument `residuals` implies, or else -1."""
    if given is None or callable(given):
        return -1
    matrix = _parts(given)[0]
    try:
        _, columns = np.shape(matrix)
    except ValueError:
        raise InputError("the matrix of residuals must be a two-dimensional array of numbers") from None
    return int(columns)


def checked_residuals(given: Any, columns: int) -> Residuals | None:
    if given is None or callable(given):
        return given  # type: ignore[no-any-return]
    matrix, target = _parts(given)
    matrix = checks.sparse("the matrix of residuals", matrix, columns)
    target = checks.vector("b in residuals", target, matrix.shape[0], hint="")
    if not np.isfinite(target).all():
        raise InputError("b in residuals must be finite")
    if max(largest(matrix.data), largest(target)) > LARGEST_ENTRY:
        raise InputError(f"residuals has an entry above {LARGEST_ENTRY:.0e}, whose square would overflow")
    return LinearResiduals(matrix, target)


def _parts(given: Any) -> tuple[Any, Any]:
    if not isinstance(given, tuple | list) or len(given) != 2:
        raise InputError(f"residuals must be a pair (A, b) or a function of x, not {type(given).__name__}")
    return given[0], given[1]
