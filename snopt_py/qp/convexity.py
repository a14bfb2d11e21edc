"""Whether a Hessian is positive semidefinite. An active-set method alone could stop at a saddle point."""

from enum import Enum, auto

import numpy as np
import scipy.sparse as sp

from snopt_py.control.watch import Watch
from snopt_py.linalg.sparse.arrays import Mask, Reals
from snopt_py.linalg.sparse.coo import Triplets, sums
from snopt_py.linalg.sparse.csc_products import combined_rows, csc_diagonal
from snopt_py.linalg.tolerances import UNIT_ROUNDOFF
from snopt_py.model.errors import InputError
from snopt_py.model.problem import Problem, hessian_times, shallow_copy

SEMIDEFINITE = 1e-12
DATA_ERROR = 5e-6  # of entries given to six digits, which can leave a singular H slightly indefinite
LARGEST_OPERATOR = 500  # columns; a larger one is not written out, and is taken on trust
ASYMMETRY = 1e-8
SHORT_ROW = 20  # entries; the square of a longer row would fill the Hessian


class Convexity(Enum):
    CONVEX = auto()
    WITHIN_DATA_ERROR = auto()
    INDEFINITE = auto()
    UNKNOWN = auto()  # the watch ended the test


def with_hessian_written_out(problem: Problem, watch: Watch) -> Problem:
    """A small operator becomes a matrix, which can be tested and scaled."""
    if not callable(problem.hessian):
        return problem
    if len(problem.cost) > LARGEST_OPERATOR:
        _require_symmetry(problem)
        return problem
    explicit = shallow_copy(problem)
    explicit.hessian = written_out(problem, watch)
    return problem if watch.verdict() else explicit


def written_out(problem: Problem, watch: Watch | None = None) -> sp.csc_array:
    """The Hessian as a matrix. If the watch ends the work, it is incomplete."""
    n = len(problem.cost)
    if not callable(problem.hessian):
        return sp.csc_array((n, n)) if problem.hessian is None else problem.hessian
    _require_symmetry(problem)
    columns = []
    for j in range(n):
        if watch and watch.verdict():
            return sp.csc_array((n, n))
        columns.append(sp.csc_array(hessian_times(problem, np.eye(1, n, j)[0])[:, None]))
    matrix = sp.hstack(columns)
    return sp.csc_array(0.5 * (matrix + matrix.T))


def judge_convexity(problem: Problem, watch: Watch) -> Convexity:
    """Fixed columns are left out, since they cannot move. Free ones get no allowance for data error."""
    if not isinstance(problem.hessian, sp.csc_array) or not len(problem.hessian.data):
        return Convexity.CONVEX
    n, sign = len(problem.cost), -1.0 if problem.maximize else 1.0
    diagonal, sizes = (
        sign * csc_diagonal(problem.hessian),
        combined_rows(problem.hessian, np.ones(n), sizes=True),
    )
    if (sizes <= 2 * diagonal).all():  # Gershgorin's discs
        return Convexity.CONVEX
    hessian = Triplets.of(problem.hessian)
    hessian = hessian._replace(value=sign * hessian.value)

    # A column that should be zero may hold the residue of a cancellation, as a constant's covariances do.
    is_residue = (diagonal <= 0) & (sizes > -diagonal) & (sizes <= SEMIDEFINITE * diagonal.max())
    counted = (problem.lower < problem.upper) & ~is_residue
    is_flat = counted & (diagonal == 0) & (sizes > 0)
    if is_flat.any() and sizes[is_flat].max() <= UNIT_ROUNDOFF**0.5 * diagonal.max():
        hessian = _with_penalty(hessian, problem, is_flat)
    hessian = hessian.where(counted[hessian.row] & counted[hessian.column])
    counted &= _column_sums(hessian) > 0
    if ((diagonal := _diagonal(hessian))[counted] <= 0).any():
        return Convexity.INDEFINITE

    place, size, scales = np.cumsum(counted) - 1, int(np.count_nonzero(counted)), np.zeros(n)
    scales[counted] = diagonal[counted] ** -0.5
    below = hessian.where((hessian.row > hessian.column) & (hessian.value != 0))
    value = below.value * scales[below.row] * scales[below.column]
    balanced = Triplets(place[below.row], place[below.column], value, (size, size))
    return _judge_balanced(balanced, (np.isinf(problem.lower) & np.isinf(problem.upper))[counted], watch)


def _judge_balanced(below: Triplets, is_free: Mask, watch: Watch) -> Convexity:
    """The matrix has ones on its diagonal, and these entries below it."""
    from snopt_py.linalg.ldl.definiteness import is_definite  # An LP need not load the LDL'.

    sizes = 1.0 + _column_sums(below) + sums(below.row, np.abs(below.value), len(is_free))
    allowances = {
        Convexity.CONVEX: np.full(len(is_free), SEMIDEFINITE),
        Convexity.WITHIN_DATA_ERROR: np.where(is_free, SEMIDEFINITE, DATA_ERROR),
    }
    for verdict, allowance in allowances.items():
        if (definite := is_definite(below, 1.0 + allowance * sizes, watch.verdict)) is not False:
            return verdict if definite else Convexity.UNKNOWN
    return Convexity.INDEFINITE


def _with_penalty(hessian: Triplets, problem: Problem, is_flat: Mask) -> Triplets:
    """Add a multiple of |Ax - b|^2 for the short equalities in these columns. It is zero where feasible.

    The columns have no curvature, and cross terms so small that no method would notice H to be indefinite.
    """
    rows = sp.csr_array(problem.matrix)
    is_short_equality = (problem.row_lower == problem.row_upper) & (np.diff(rows.indptr) <= SHORT_ROW)
    rows = rows[is_short_equality & (abs(rows) @ is_flat > 0)]
    weights = sp.diags_array(hessian.value.max() / (rows * rows).sum(axis=1))
    return Triplets.of(sp.csc_array(hessian.compressed() + rows.T @ weights @ rows))


def _diagonal(matrix: Triplets) -> Reals:
    return sums(matrix.column, matrix.value * (matrix.row == matrix.column), matrix.shape[1])


def _column_sums(matrix: Triplets) -> Reals:
    return sums(matrix.column, np.abs(matrix.value), matrix.shape[1])


def _require_symmetry(problem: Problem) -> None:
    u, v = np.sin(np.outer([1.0, 2.0], np.arange(1, len(problem.cost) + 1)))
    hu, hv = hessian_times(problem, u), hessian_times(problem, v)
    if abs(v @ hu - u @ hv) > ASYMMETRY * (np.abs(hu).sum() + np.abs(hv).sum()):
        raise InputError("the hessian function is not symmetric: u'Hv and v'Hu differ")
