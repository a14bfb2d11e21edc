"""Choosing among the readings of a basis file, which differ in the bounds that nonbasic variables are on.

In an LP, the basis B alone fixes the reduced costs d = c - A'y, where B'y = c_B. At an optimum, the sign of
d_j says which bound variable j is on, and the basic variables are within their bounds. So one factorization
shows whether some reading is optimal. If none is, the likeliest reading stands.
"""

from collections.abc import Callable, Sequence

import numpy as np
import scipy.sparse as sp

from snopt_py.formats.basis.sides import Bounds, States
from snopt_py.linalg.lu.forrest_tomlin import SparseLU
from snopt_py.linalg.sparse.packed_lines import PackedLines
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.model.problem import Problem, Vector, has_functions
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC

# It is relative, and as loose as the tolerances of the solver that wrote the file may have been.
TOLERANCE = 1e-6


def best_reading(problem: Problem, readings: Sequence[States], value: Vector) -> States:
    """The readings have the same basic variables, and the likeliest comes first."""
    likeliest, m = readings[0], len(problem.row_lower)
    in_doubt, head = (np.array(readings) != likeliest).any(axis=0), np.flatnonzero(likeliest == BASIC)
    is_linear = problem.hessian is None and problem.residuals is None and not has_functions(problem)
    if not (in_doubt.any() and is_linear and len(head) == m > 0):
        return likeliest
    matrix, factors = sp.hstack([problem.matrix, -sp.eye_array(m)], format="csc"), SparseLU(m, 0)
    basis = matrix[:, head]
    if factors.factorize(PackedLines.from_compressed(basis.indptr, basis.indices, basis.data)) < m:
        return likeliest

    lower, upper, _ = Bounds.of(problem)
    cost = np.concatenate([-problem.cost if problem.maximize else problem.cost, np.zeros(m)])
    y = _solved(factors.btran, cost[head])
    reduced = cost - matrix.T @ y
    is_pressed = (np.abs(reduced) > TOLERANCE * (1 + abs(matrix).T @ np.abs(y))) & (lower < upper)
    side = np.where(reduced > 0, AT_LOWER, AT_UPPER)
    if (is_pressed & ~in_doubt & (likeliest != side) & (likeliest != BASIC)).any():
        return likeliest
    for reading in readings:
        state = np.where(is_pressed & in_doubt, side, reading).astype(np.intc)
        x = np.select([state == AT_LOWER, state == AT_UPPER], [lower, upper], value)
        x[np.isinf(x) | (state == BASIC)] = 0.0
        x[head] = _solved(factors.ftran, -(matrix @ x))
        if (np.maximum(lower - x, x - upper) <= TOLERANCE * (1 + np.abs(x))).all():
            return state
    return likeliest


def _solved(solve: Callable[[SparseVector, bool], None], right_side: Vector) -> Vector:
    vector = SparseVector(len(right_side))
    for i in np.flatnonzero(right_side).tolist():
        vector.put(i, right_side[i])
    solve(vector, False)
    return np.array(vector.value)
