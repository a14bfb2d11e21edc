"""Nonlinear problems with known answers, and a check of the first-order conditions that trusts no solver."""

import numpy as np
import scipy.sparse as sp

from snopt_py import Problem

FREE = {"lower": -np.inf}


def differentiated(function):
    """Add derivatives that are exact to rounding, by the complex step (Squire and Trapp 1998)."""

    def with_derivatives(x):
        slopes = [np.imag(function(x + 1e-30j * unit)) * 1e30 for unit in np.eye(len(x))]
        return function(x), np.transpose(slopes)

    return with_derivatives


def model(x0, objective=None, constraints=None, exact=True, **more):
    add = differentiated if exact else lambda function: function
    functions = {"objective": objective, "constraints": constraints}
    return Problem(x0=x0, **{name: add(f) for name, f in functions.items() if f}, **FREE | more)


def rosenbrock(x):
    return np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2)


def hock_schittkowski(number, **more):
    """Return a problem of Hock and Schittkowski (1981) and its published objective."""
    x0, objective, constraints, data, value = HOCK_SCHITTKOWSKI[number]
    return model(x0, objective, constraints, **data | more), value


HOCK_SCHITTKOWSKI = {
    1: ([-2, 1], rosenbrock, None, {"lower": [-np.inf, -1.5]}, 0),
    6: (
        [-1.2, 1],
        lambda x: (1 - x[0]) ** 2,
        lambda x: [10 * (x[1] - x[0] ** 2)],
        {"row_lower": 0, "row_upper": 0},
        0,
    ),
    7: (
        [2, 2],
        lambda x: np.log(1 + x[0] ** 2) - x[1],
        lambda x: [(1 + x[0] ** 2) ** 2 + x[1] ** 2],
        {"row_lower": 4, "row_upper": 4},
        -np.sqrt(3),
    ),
    14: (
        [2, 2],
        lambda x: (x[0] - 2) ** 2 + (x[1] - 1) ** 2,
        lambda x: [x[0] ** 2 / 4 + x[1] ** 2],
        {
            "matrix": [[1, -2], [0, 0]],
            "row_lower": [-1, -np.inf],
            "row_upper": [-1, 1],
            "nonlinear_rows": [1],
        },
        9 - 2.875 * np.sqrt(7),
    ),
    39: (
        [2, 2, 2, 2],
        None,
        lambda x: [x[1] - x[0] ** 3 - x[2] ** 2, x[0] ** 2 - x[1] - x[3] ** 2],
        {"cost": [-1, 0, 0, 0], "row_lower": [0, 0], "row_upper": 0},
        -1,
    ),
    41: (
        [2, 2, 2, 2],
        lambda x: 2 - x[0] * x[1] * x[2],
        None,
        {"matrix": [[1, 2, 2, -1]], "row_lower": 0, "row_upper": 0, "lower": 0, "upper": [1, 1, 1, 2]},
        52 / 27,
    ),
    71: (
        [1, 5, 5, 1],
        lambda x: x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2],
        lambda x: [np.prod(x), x @ x],
        {"row_lower": [25, 40], "row_upper": [np.inf, 40], "lower": 1, "upper": 5},
        17.0140173,
    ),
    78: (
        [-2, 1.5, 2, -1, -1],
        np.prod,
        lambda x: [x @ x, x[1] * x[2] - 5 * x[3] * x[4], x[0] ** 3 + x[1] ** 3],
        {"row_lower": [10, 0, -1], "row_upper": [10, 0, -1]},
        -2.91970041,
    ),
}


def planted(seed):
    """A convex problem that is built around its solution. Return it, and the least objective."""
    rng = np.random.default_rng(seed)
    n, m = rng.integers(2, 13), rng.integers(1, 8)
    best, curved = rng.normal(size=n), rng.random(n) < 0.7
    curved[rng.integers(n)] = True
    rows = rng.permutation(m)[: rng.integers(m + 1)]
    matrix = rng.normal(size=(m, n)) * (rng.random((m, n)) < 0.6) * 10.0 ** rng.integers(-1, 2, size=(m, 1))
    weights = rng.random((len(rows), n)) * curved * (rng.random((len(rows), n)) < 0.6)
    bends = (0.1 + rng.random(n)) * curved

    activity, jacobian = matrix @ best, matrix.copy()
    activity[rows] += weights @ np.cosh(best)
    jacobian[rows] += weights * np.sinh(best)
    is_active, is_equality = rng.random(m) < 0.6, rng.random(m) < 0.3
    is_equality[rows] = False
    duals = -rng.random(m) * (is_active | is_equality)
    at_bound = rng.random(n) < 0.3
    cost = duals @ jacobian + rng.random(n) * at_bound - bends * np.exp(best)
    problem = Problem(
        x0=best + rng.normal(size=n),
        cost=cost,
        matrix=matrix,
        row_lower=np.where(is_equality, activity, -np.inf),
        row_upper=activity + ~(is_active | is_equality),
        lower=best - 5 * ~at_bound,
        upper=best + 5,
        objective=lambda x: (bends @ np.exp(x), bends * np.exp(x)),
        objective_columns=np.flatnonzero(curved),
        constraints=lambda x: (weights @ np.cosh(x), sp.csr_array(weights * np.sinh(x))),
        nonlinear_rows=rows,
        jacobian_pattern=weights,
    )
    return problem, cost @ best + bends @ np.exp(best)


def first_order_error(problem, result):
    """The largest violation, complementarity gap or misreported figure, by the exact derivatives."""
    x, dual = result.x, result.row_dual
    gradient, jacobian = problem.cost.copy(), problem.matrix.toarray()
    objective, activity = problem.constant + gradient @ x, jacobian @ x
    if problem.objective:
        value, slopes = problem.objective(x)
        objective, gradient = objective + value, gradient + slopes
    if problem.constraints:
        rows = slice(None) if problem.nonlinear_rows is None else problem.nonlinear_rows
        values, slopes = problem.constraints(x)
        activity[rows] += values
        jacobian[rows] += slopes.toarray() if sp.issparse(slopes) else slopes
    reduced = gradient - dual @ jacobian
    value, slope = np.append(x, activity), np.append(reduced, dual) * (-1 if problem.maximize else 1)
    above = value - np.append(problem.lower, problem.row_lower)
    below = np.append(problem.upper, problem.row_upper) - value
    gaps = np.abs(slope) * np.clip(np.where(slope > 0, above, below), 0, 1)
    misreported = np.concatenate(
        [[objective - result.objective], activity - result.row_activity, reduced - result.reduced_gradient]
    )
    return max(-above.min(), -below.min(), gaps.max(), np.abs(misreported).max())
