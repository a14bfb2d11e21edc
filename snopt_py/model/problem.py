"""A linear or quadratic program."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from inspect import signature
from pathlib import Path
from typing import Any, cast

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike, NDArray

from snopt_py.model.errors import InputError
from snopt_py.model.start import Start

Vector = NDArray[np.float64]
Operator = Callable[[Vector], Vector]


@dataclass(frozen=True)
class Origin:
    """What an MPS file says beyond the mathematics. Empty names mean that it has no such set."""

    objective_row: int | None = None  # a free row of the matrix that repeats the cost
    rhs: str = ""
    ranges: str = ""
    bounds: str = ""
    path: Path | None = None
    initial: Start | None = field(default=None, repr=False)


class Problem:
    """Minimize (or maximize)  constant + cost'x + x'Hx/2
    subject to  row_lower <= matrix x <= row_upper  and  lower <= x <= upper.

    A scalar bound applies to every row or column. `hessian` is a symmetric matrix, dense or sparse,
    or a function or SciPy LinearOperator that returns Hx. The data are copied.

    `elastic` and `row_elastic` say which bounds may be violated in elastic mode:
    0 neither, 1 the lower, 2 the upper, 3 both.
    """

    def __init__(
        self,
        *,
        cost: ArrayLike,
        matrix: Any = None,
        row_lower: ArrayLike = -np.inf,
        row_upper: ArrayLike = np.inf,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        hessian: Any = None,
        constant: float = 0.0,
        maximize: bool = False,
        elastic: ArrayLike = 0,
        row_elastic: ArrayLike = 3,
        name: str = "",
        column_names: Sequence[str] | None = None,
        row_names: Sequence[str] | None = None,
    ) -> None:
        columns = np.size(cost)
        self.cost = _vector("cost", cost, columns)
        self.matrix = _sparse("matrix", sp.csc_array((0, columns)) if matrix is None else matrix, columns)
        rows = self.matrix.shape[0]
        self.row_lower = _vector("row_lower", row_lower, rows)
        self.row_upper = _vector("row_upper", row_upper, rows)
        self.lower = _vector("lower", lower, columns)
        self.upper = _vector("upper", upper, columns)
        self.hessian = _hessian(hessian, columns)
        self.constant = float(constant)
        self.maximize = bool(maximize)
        self.elastic = _elastic_codes("elastic", elastic, columns)
        self.row_elastic = _elastic_codes("row_elastic", row_elastic, rows)
        self.name = str(name)
        self.column_names = _names("column_names", column_names, "x", columns)
        self.row_names = _names("row_names", row_names, "r", rows)
        self._origin = Origin()
        if not (np.isfinite(self.cost).all() and np.isfinite(self.constant)):
            raise InputError("cost and constant must be finite")

    def __repr__(self) -> str:
        kind = "LP" if self.hessian is None else "QP"
        return f"<Problem {self.name!r}: {kind}, {len(self.row_lower)} rows, {len(self.cost)} columns>"


def revalidated(problem: Problem) -> Problem:
    """A copy that has been through the constructor again, since attributes may be edited."""
    if not isinstance(problem, Problem):
        raise InputError(
            f"a Problem is needed, not {type(problem).__name__}; snopt_py.read makes one from a file"
        )
    fresh = Problem(**{name: getattr(problem, name) for name in signature(Problem).parameters})
    origin, (m, n) = problem._origin, fresh.matrix.shape
    row, start = origin.objective_row, origin.initial
    if row is not None and not (row < m and np.array_equal(fresh.matrix[[row]].toarray()[0], fresh.cost)):
        row = None
    fresh._origin = replace(
        origin, objective_row=row, initial=start if start and len(start.state) == m + n else None
    )
    return fresh


def hessian_times(problem: Problem, x: Vector) -> Vector:
    if problem.hessian is None:
        return np.zeros_like(x)
    if isinstance(problem.hessian, sp.csc_array):
        return np.asarray(problem.hessian @ x)
    product = np.asarray(problem.hessian(x.copy()), np.float64)
    if product.shape != x.shape or not np.isfinite(product).all():
        raise InputError(f"the hessian function must return a vector of {len(x)} finite numbers")
    return product


def nonlinear_columns(problem: Problem) -> NDArray[np.bool_]:
    if isinstance(problem.hessian, sp.csc_array):
        return np.asarray(np.diff(problem.hessian.indptr) > 0)
    return np.full(len(problem.cost), problem.hessian is not None)


def variable_name(problem: Problem, j: int) -> str:
    """Describe variable j, counting the rows after the columns."""
    columns = len(problem.cost)
    return f"column {problem.column_names[j]}" if j < columns else f"row {problem.row_names[j - columns]}"


def _vector(what: str, given: ArrayLike, size: int) -> Vector:
    try:
        vector = np.array(given, np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must hold numbers: {error}") from None
    if vector.shape not in {(), (size,)}:
        raise InputError(f"{what} has shape {vector.shape}, but a vector of {size} entries is needed")
    if np.isnan(vector).any():
        raise InputError(f"{what} holds NaN or None; numpy.inf stands for no bound")
    return np.full(size, vector)


def _sparse(what: str, given: Any, columns: int) -> sp.csc_array:
    try:
        data = given if sp.issparse(given) else np.asarray(given, np.float64)
        matrix = sp.csc_array(data, dtype=np.float64, copy=True)
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must be a two-dimensional array of numbers: {error}") from None
    if matrix.shape[1] != columns:
        raise InputError(f"{what} has {matrix.shape[1]} columns, but cost has {columns} entries")
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    if not np.isfinite(matrix.data).all():
        raise InputError(f"{what} must be finite")
    return matrix


def _hessian(given: Any, columns: int) -> sp.csc_array | Operator | None:
    if callable(given) and getattr(given, "shape", (columns, columns)) != (columns, columns):
        raise InputError(f"hessian has shape {given.shape}, but cost has {columns} entries")
    if given is None or callable(given):
        return cast("Operator | None", given)
    hessian = _sparse("hessian", given, columns)
    if hessian.shape[0] != columns:
        raise InputError(f"hessian has shape {hessian.shape}, but must be square")
    if hessian.nnz == 0:
        return None
    if abs(hessian - hessian.T).max() > 1e-12 * abs(hessian).max():
        raise InputError("hessian is not symmetric: give both triangles")
    return sp.csc_array((hessian + hessian.T) * 0.5)


def _elastic_codes(what: str, given: ArrayLike, size: int) -> NDArray[np.intc]:
    codes = _vector(what, given, size)
    if ((codes < 0) | (codes > 3) | (codes != np.floor(codes))).any():
        raise InputError(f"{what} must hold 0, 1, 2 or 3")
    return codes.astype(np.intc)


def _names(what: str, given: Sequence[str] | None, letter: str, size: int) -> list[str]:
    if given is None:
        return [f"{letter}{number:7d}" for number in range(1, size + 1)]
    names = list(map(str, given))
    if len(names) != size or len(set(names)) != size:
        raise InputError(f"{what} must hold {size} different names")
    return names
