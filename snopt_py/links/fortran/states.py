"""SNOPT's arrays hs, x, pi and rc, as a start and as a solution."""

from typing import NamedTuple

import numpy as np

from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.model.errors import InputError
from snopt_py.model.problem import Problem, Vector, all_bounds, function_rows, off_their_bounds
from snopt_py.model.result import Result
from snopt_py.model.start import AT_LOWER, BASIC, BETWEEN, SUPERBASIC, Start


class Arrays(NamedTuple):
    """All but pi have the columns and then the rows."""

    hs: Integers
    x: Vector
    pi: Vector
    rc: Vector
    superbasics: int
    infeasibilities: int
    sum_of_infeasibilities: float


def warm_start(problem: Problem, hs: Vector | Integers, x: Vector, pi: Vector) -> Start:
    """A nonbasic column stays where it is, even if that is not on the bound that its state names."""
    if not np.isin(hs, range(BASIC + 1)).all():
        raise InputError("for a warm start, each state must be 0, 1, 2 or 3")
    m, state = len(problem.row_lower), hs.astype(np.intc)
    state[off_their_bounds(problem, state, x)] = BETWEEN
    return Start(state, x.copy(), int(np.count_nonzero(state == BASIC)) == m, pi.copy())


def start_cold(problem: Problem, x: Vector, pi: Vector) -> None:
    """Give the problem its first point, and any estimates of the multipliers."""
    problem.x0 = x[: len(problem.cost)].copy()
    problem._origin = problem._origin.replaced(multipliers=pi.copy() if pi.any() else None)


def as_hs(state: Integers) -> Integers:
    return np.where(state == BETWEEN, AT_LOWER, state).astype(np.intc)


def final_arrays(problem: Problem, result: Result, tolerance: float) -> Arrays:
    """SNOPT keeps the linear objective in its row alone, so that row has the multiplier -1."""
    x, pi, state = np.append(result.x, result.row_activity), result.row_dual.copy(), result._start.state
    if (row := problem._origin.objective_row) is not None:
        pi[row] = -1.0
    excess = _violations(problem, x)
    excess = excess[(excess > tolerance) & (result.status not in ("optimal", "feasible"))]
    superbasics, rc = int(np.count_nonzero(state == SUPERBASIC)), np.append(result.reduced_gradient, pi)
    return Arrays(as_hs(state), x, pi, rc, superbasics, len(excess), float(excess.sum()))


def largest_nonlinear_violation(problem: Problem, x: Vector) -> float:
    return float(_violations(problem, x)[len(problem.cost) + function_rows(problem)].max(initial=0.0))


def _violations(problem: Problem, x: Vector) -> Vector:
    """Those of the columns and then the rows. A row that has no value has none."""
    lower, upper = all_bounds(problem)
    return np.asarray(np.fmax(np.fmax(lower - x, x - upper), 0.0))
