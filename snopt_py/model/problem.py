"""An optimization problem: linear, quadratic or nonlinear."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from inspect import signature
from math import isfinite
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike

from snopt_py.linalg.sparse.arrays import Integers, Mask, Reals, integers, marked, mask, reals
from snopt_py.linalg.sparse.csc_products import combined_columns, csc_from, mark_columns
from snopt_py.model import checks, scans
from snopt_py.model.errors import InputError
from snopt_py.model.residuals import LinearResiduals, checked_residuals, count_columns
from snopt_py.model.slot import Slot
from snopt_py.model.start import AT_LOWER, BETWEEN, Start, is_on_bound

Vector = Reals


class Expansion(NamedTuple):
    """A quadratic objective that was multiplied out: its coefficients, and the arguments it had before."""

    constant: float
    cost: Vector
    hessian: sp.csc_array
    arguments: dict[str, Any]


@dataclass(frozen=True)
class Origin:
    """What a file says beyond the mathematics. Empty names mean that it has no such set."""

    objective_row: int | None = None  # This free row of the matrix repeats the cost.
    rhs: str = ""
    ranges: str = ""
    bounds: str = ""
    file: str = ""  # This is the path as it was given.
    path: Path | None = None
    format: Literal["MPS", "nl"] = "MPS"
    initial: Start | None = None
    multipliers: Vector | None = None  # Each row has a first estimate.
    row_constants: Vector | None = None  # These were moved to the bounds.
    expansion: Expansion | None = None
    matmod: Callable[..., Any] | None = None  # It gives the next problem.

    def replaced(self, **changes: Any) -> "Origin":
        """A warm solve may need this, and `dataclasses.replace` would take a twentieth of its time."""
        other = object.__new__(Origin)
        vars(other).update(vars(self), **changes)
        return other


_NO_ORIGIN = Origin()


class Problem:
    """Minimize (or maximize)  constant + cost'x + x'Hx/2 + objective(x) + |residuals(x)|^2/2
    subject to  row_lower <= matrix x + constraints(x) <= row_upper  and  lower <= x <= upper.

    A scalar bound applies to every row or column. `hessian` is a symmetric matrix, dense or sparse,
    or a function or SciPy LinearOperator that returns Hx. The data are copied.

    `objective` returns a value, or a value and its gradient. `constraints` returns a value for each of the
    `nonlinear_rows` (by default all rows), or those and their Jacobian. Both are given the whole of x, but
    depend only on `objective_columns`, on `constraint_columns` and on `jacobian_pattern`, if those are given.

    `residuals` takes the place of `objective` in a least-squares problem. It is a pair (A, b), for the
    residuals Ax - b, or a function that returns the residuals, or those and their Jacobian.

    `lagrangian_hessian(x, y, weight)` returns the Hessian of  weight objective(x) - y'constraints(x).
    `column_scale` and `row_scale` are the typical sizes of the variables and of the rows.

    `elastic` and `row_elastic` say which bounds may be violated in elastic mode:
    0 neither, 1 the lower, 2 the upper, 3 both.
    """

    def __init__(
        self,
        *,
        cost: ArrayLike | None = None,
        matrix: Any = None,
        row_lower: ArrayLike = -np.inf,
        row_upper: ArrayLike = np.inf,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        hessian: Any = None,
        constant: float = 0.0,
        maximize: bool = False,
        x0: ArrayLike | None = None,
        objective: checks.Function | None = None,
        objective_columns: ArrayLike | None = None,
        residuals: Any = None,
        constraints: checks.Function | None = None,
        nonlinear_rows: ArrayLike | None = None,
        constraint_columns: ArrayLike | None = None,
        jacobian_pattern: Any = None,
        lagrangian_hessian: checks.Lagrangian | None = None,
        column_scale: ArrayLike | None = None,
        row_scale: ArrayLike | None = None,
        elastic: ArrayLike = 0,
        row_elastic: ArrayLike = 3,
        name: str = "",
        column_names: Sequence[str] | None = None,
        row_names: Sequence[str] | None = None,
    ) -> None:
        if cost is not None or x0 is not None:
            columns = int(np.size(cost if cost is not None else np.asarray(x0)))
        elif (columns := count_columns(residuals)) < 0:
            raise InputError("cost or x0 is needed, to fix the number of variables")
        self.cost = checks.vector("cost", 0.0 if cost is None else cost, columns)
        if matrix is None:
            rows = max(np.size(row_lower), np.size(row_upper)) if constraints else 0
            self.matrix = empty_matrix(rows, columns)
        else:
            self.matrix = checks.sparse("matrix", matrix, columns)
        rows = self.matrix.shape[0]
        self.row_lower = checks.vector("row_lower", row_lower, rows)
        self.row_upper = checks.vector("row_upper", row_upper, rows)
        self.lower = checks.vector("lower", lower, columns)
        self.upper = checks.vector("upper", upper, columns)
        self.hessian = checks.hessian(hessian, columns)
        self.constant = float(constant)
        self.maximize = bool(maximize)
        self.x0 = None if x0 is None else checks.vector("x0", x0, columns)

        self.objective = checks.function("objective", objective)
        self.residuals = checked_residuals(residuals, columns)
        if objective is not None and residuals is not None:
            raise InputError("objective and residuals are both given, but a problem takes one of them")
        minimized = residuals if callable(residuals) else objective
        checks.function("objective", minimized, objective_columns=objective_columns)
        self.objective_columns = checks.indices("objective_columns", objective_columns, columns)
        self.constraints = checks.function(
            "constraints",
            constraints,
            nonlinear_rows=nonlinear_rows,
            constraint_columns=constraint_columns,
            jacobian_pattern=jacobian_pattern,
        )
        self.nonlinear_rows = checks.indices("nonlinear_rows", nonlinear_rows, rows)
        self.constraint_columns = checks.indices("constraint_columns", constraint_columns, columns)
        self.jacobian_pattern = checks.pattern(jacobian_pattern, (count_function_rows(self), columns))
        self.lagrangian_hessian = checks.function("lagrangian_hessian", lagrangian_hessian)
        checks.function(
            "objective or constraints", minimized or constraints, lagrangian_hessian=lagrangian_hessian
        )

        self.column_scale = checks.scales("column_scale", column_scale, columns)
        self.row_scale = checks.scales("row_scale", row_scale, rows)
        self.elastic = checks.elastic_codes("elastic", elastic, columns)
        self.row_elastic = checks.elastic_codes("row_elastic", row_elastic, rows)
        self.name = str(name)
        self.column_names = checks.names("column_names", column_names, "x", columns)
        self.row_names = checks.names("row_names", row_names, "r", rows)
        self._origin = _NO_ORIGIN
        self._checked, self._workspace = Slot(), Slot()  # A series of warm solves keeps its work here.
        if not (scans.are_finite(self.cost) and isfinite(self.constant)):
            raise InputError("cost and constant must be finite")
        if self.x0 is not None and not scans.are_finite(self.x0):
            raise InputError("x0 must be finite")

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A copy keeps no work of the original's. A pickle from the first release lacks later attributes."""
        vars(self).update({"residuals": None} | state, _checked=Slot(), _workspace=Slot())

    def __repr__(self) -> str:
        kind = "NLP" if has_functions(self) else "LP" if self.hessian is None else "QP"
        kind = kind if self.residuals is None else "least squares"
        return f"<Problem {self.name!r}: {kind}, {len(self.row_lower)} rows, {len(self.cost)} columns>"


ARGUMENTS = tuple(signature(Problem).parameters)


def empty_matrix(rows: int, columns: int) -> sp.csc_array:
    return csc_from(integers(columns + 1), integers(0), reals(0), rows)


def revalidated(problem: Problem) -> Problem:
    """A copy that has been through the constructor again, since attributes may be edited."""
    if not isinstance(problem, Problem):
        raise InputError(
            f"a Problem is needed, not {type(problem).__name__}; snopt_py.read makes one from a file"
        )
    fresh = Problem(**{name: getattr(problem, name) for name in ARGUMENTS})
    fresh._origin, fresh._workspace = still_true(problem._origin, fresh), problem._workspace
    return fresh


def still_true(origin: Origin, problem: Problem) -> Origin:
    """Drop the parts that an edit has made false."""
    (m, n), row, stale = problem.matrix.shape, origin.objective_row, []
    if row is not None and not (row < m and scans.row_equals(problem.matrix, row, problem.cost)):
        stale.append("objective_row")
    if origin.initial and len(origin.initial.state) != m + n:
        stale.append("initial")
    for name, vector in ("multipliers", origin.multipliers), ("row_constants", origin.row_constants):
        if vector is not None and len(vector) != m:
            stale.append(name)
    return origin.replaced(**dict.fromkeys(stale)) if stale else origin


def shallow_copy(problem: Problem) -> Problem:
    """Return a problem with the same attributes, in a tenth of the time that `copy.copy` takes."""
    other = object.__new__(Problem)
    other.__dict__ = vars(problem).copy()
    return other


def unexpanded(problem: Problem) -> Problem | None:
    """The problem with its objective as its file wrote it, unless the coefficients have been edited since."""
    expansion, hessian = problem._origin.expansion, problem.hessian
    if expansion is None or not isinstance(hessian, sp.csc_array) or hessian.shape != expansion.hessian.shape:
        return None
    if (
        problem.constant != expansion.constant
        or (problem.cost != expansion.cost).any()
        or (hessian != expansion.hessian).nnz
    ):
        return None
    written = shallow_copy(problem)
    vars(written).update({"constant": 0.0, "hessian": None} | expansion.arguments)
    return written


def hessian_times(problem: Problem, x: Vector) -> Vector:
    if problem.hessian is None:
        return np.zeros(len(x))
    if isinstance(problem.hessian, sp.csc_array):
        return combined_columns(problem.hessian, x)
    product = np.asarray(problem.hessian(x.copy()), np.float64)
    if product.shape != x.shape or not np.isfinite(product).all():
        raise InputError(f"the hessian function must return a vector of {len(x)} finite numbers")
    return product


def quadratic_terms(problem: Problem, x: Vector) -> tuple[float, Vector]:
    """Return the value and the gradient of the terms that the Hessian and linear residuals make."""
    gradient = hessian_times(problem, x)
    value = 0.5 * float(x @ gradient)
    if isinstance(problem.residuals, LinearResiduals):
        squares, slopes = problem.residuals.value_and_gradient(x)
        return value + squares, gradient + slopes
    return value, gradient


def has_quadratic_terms(problem: Problem) -> bool:
    return problem.hessian is not None or isinstance(problem.residuals, LinearResiduals)


def has_functions(problem: Problem) -> bool:
    return problem.objective is not None or problem.constraints is not None or callable(problem.residuals)


def function_rows(problem: Problem) -> checks.Indices:
    """The rows to which `constraints` adds its values, in their order."""
    if problem.nonlinear_rows is not None:
        return problem.nonlinear_rows
    return np.arange(count_function_rows(problem))


def count_function_rows(problem: Problem) -> int:
    if problem.nonlinear_rows is not None:
        return len(problem.nonlinear_rows)
    return 0 if problem.constraints is None else len(problem.row_lower)


def function_columns(problem: Problem, of_objective: bool) -> Mask:
    """The columns on which `objective` may depend, or else those on which `constraints` may."""
    columns = mask(len(problem.cost))
    if (problem.objective if of_objective else problem.constraints) is not None:
        if (listed := problem.objective_columns if of_objective else problem.constraint_columns) is None:
            columns.fill(True)
        else:
            columns.put(listed, True)
        if not of_objective and problem.jacobian_pattern is not None:
            mark_columns(problem.jacobian_pattern, columns, is_filled=False, mark=False)
    return columns


def hessian_columns(problem: Problem) -> Mask:
    """The columns of the quadratic terms."""
    columns = mask(len(problem.cost))
    if isinstance(problem.residuals, LinearResiduals):
        mark_columns(problem.residuals.matrix, columns, is_filled=True, mark=True)
    if callable(problem.hessian):
        columns.fill(True)
    elif problem.hessian is not None:
        mark_columns(problem.hessian, columns, is_filled=True, mark=True)
    return columns


def nonlinear_columns(problem: Problem) -> Mask:
    if problem.objective is not None and problem.objective_columns is None:
        return function_columns(problem, of_objective=True)  # That is all of them.
    columns = hessian_columns(problem)
    for of_objective in (True, False) if has_functions(problem) else ():
        columns |= function_columns(problem, of_objective)
    return columns


def given_scales(problem: Problem) -> Vector | None:
    """Return the problem's own scales, for the columns and then the rows."""
    if problem.column_scale is None and problem.row_scale is None:
        return None
    parts = zip((problem.row_scale, problem.column_scale), problem.matrix.shape, strict=True)
    return np.concatenate([np.ones(size) if part is None else part for part, size in parts][::-1])


def initial_start(problem: Problem) -> Start | None:
    """The point that comes with the problem: what its file gives, unless x0 says otherwise."""
    initial = problem._origin.initial
    if problem.x0 is None or (
        initial and initial.is_basis and (initial.value[: len(problem.x0)] == problem.x0).all()
    ):
        return initial
    return cold_start(problem, problem.x0)


def cold_start(problem: Problem, x: Vector) -> Start:
    value = reals(len(x) + len(problem.row_lower))
    value[: len(x)] = x
    return Start(integers(len(value), BETWEEN), value, is_basis=False)


def off_their_bounds(problem: Problem, state: Integers, value: Vector) -> Integers:
    """The columns whose states name a bound that their values are not on."""
    n = len(problem.cost)
    bound = np.where(state[:n] == AT_LOWER, problem.lower, problem.upper)
    return marked(is_on_bound(state[:n]) & (value[:n] != bound))


def kind_and_name(problem: Problem, j: int) -> tuple[Literal["row", "column"], str]:
    """Identify variable j, counting the rows after the columns."""
    n = len(problem.cost)
    return ("column", problem.column_names[j]) if j < n else ("row", problem.row_names[j - n])


def variable_name(problem: Problem, j: int) -> str:
    return " ".join(kind_and_name(problem, j))


def crossed_bounds(problem: Problem) -> Mask:
    """The columns and then the rows that no value can satisfy."""
    lower, upper = all_bounds(problem)
    return np.asarray((lower > upper) | (lower == np.inf) | (upper == -np.inf))


def has_crossed_bounds(problem: Problem) -> bool:
    return scans.are_crossed(problem.lower, problem.upper) or scans.are_crossed(
        problem.row_lower, problem.row_upper
    )


def all_bounds(problem: Problem) -> tuple[Vector, Vector]:
    """The lower and the upper bounds, of the columns and then the rows."""
    return np.concatenate((problem.lower, problem.row_lower)), np.concatenate(
        (problem.upper, problem.row_upper)
    )
