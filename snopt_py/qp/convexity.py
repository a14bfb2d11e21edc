"""Whether a Hessian is positive semidefinite. An active-set method alone could stop at a saddle point."""

import copy
from enum import Enum, auto

import numpy as np
import scipy.sparse as sp

from snopt_py.control.watch import Watch
from snopt_py.linalg.sparse.arrays import Mask
from snopt_py.model.errors import InputError
from snopt_py.model.problem import Problem, hessian_times

SEMIDEFINITE = 1e-12
DATA_ERROR = 5e-6  # of entries given to six digits, which can leave a singular H slightly indefinite
LARGEST_OPERATOR = 500  # columns; a larger one is not written out, and is taken on trust
ASYMMETRY = 1e-8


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
    explicit = copy.copy(problem)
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
    if not isinstance(problem.hessian, sp.csc_array) or not problem.hessian.nnz:
        return Convexity.CONVEX
    hessian = -problem.hessian if problem.maximize else problem.hessian
    counted = (problem.lower < problem.upper) & ~_is_rounding_error(hessian)
    counted &= abs(hessian) @ counted > 0
    hessian = hessian[counted][:, counted]
    diagonal = hessian.diagonal()
    if (diagonal <= 0).any():
        return Convexity.INDEFINITE
    if (abs(hessian).sum(axis=0) <= 2 * diagonal).all():  # Gershgorin's discs
        return Convexity.CONVEX

    from snopt_py.linalg.ldl.definiteness import is_definite  # An LP need not load the LDL'.

    scales = sp.diags_array(diagonal**-0.5)
    balanced = scales @ hessian @ scales
    free = (np.isinf(problem.lower) & np.isinf(problem.upper))[counted]
    allowances = {
        Convexity.CONVEX: SEMIDEFINITE,
        Convexity.WITHIN_DATA_ERROR: np.where(free, SEMIDEFINITE, DATA_ERROR),
    }
    for verdict, allowance in allowances.items():
        shift = sp.diags_array(allowance * abs(balanced).sum(axis=0))
        definite = is_definite(sp.csc_array(balanced + shift), watch.verdict)
        if definite is not False:
            return verdict if definite else Convexity.UNKNOWN
    return Convexity.INDEFINITE


def _require_symmetry(problem: Problem) -> None:
    u, v = np.sin(np.outer([1.0, 2.0], np.arange(1, len(problem.cost) + 1)))
    hu, hv = hessian_times(problem, u), hessian_times(problem, v)
    if abs(v @ hu - u @ hv) > ASYMMETRY * (np.abs(hu).sum() + np.abs(hv).sum()):
        raise InputError("the hessian function is not symmetric: u'Hv and v'Hu differ")


def _is_rounding_error(hessian: sp.csc_array) -> Mask:
    """Columns that should be zero but hold the residue of a cancellation, as a constant's covariances do."""
    sums, diagonal = abs(hessian).sum(axis=0), hessian.diagonal()
    return np.asarray((diagonal <= 0) & (sums > -diagonal) & (sums <= SEMIDEFINITE * diagonal.max()))
