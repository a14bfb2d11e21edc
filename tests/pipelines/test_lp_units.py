"""LPs and QPs whose values are huge or tiny, and a limit that cuts the last tightening short."""

import numpy as np
import pytest
from scipy.optimize import linprog

from snopt_py import Problem, solve


def degenerate_lp(seed):
    """Return small integers, with an optimum at which some basic variables are zero."""
    random = np.random.default_rng(seed)
    matrix = random.integers(-3, 4, (10, 14)) * (random.random((10, 14)) < 0.4)
    x = random.integers(1, 6, 14) * (random.random(14) < 0.5)
    cost = random.integers(-3, 4, 10) @ matrix + random.integers(0, 4, 14) * (x == 0)
    return cost, matrix, matrix @ x, cost @ x


@pytest.mark.parametrize("seed", range(20))
def test_a_point_that_is_feasible_to_the_last_place_is_optimal(seed):
    (cost, matrix, right_side, least), size = degenerate_lp(seed), 2.0**34
    result = solve(
        Problem(
            cost=cost,
            matrix=matrix,
            row_lower=size * right_side,
            row_upper=size * right_side,
            constant=size / 2,
        )
    )
    assert (result.status, result.objective / size) == ("optimal", pytest.approx(least + 0.5))
    assert result.x.min() >= -1e-6


@pytest.mark.parametrize("seed", range(20))
def test_tiny_right_sides_hide_no_conflict(seed):
    cost, matrix, right_side, _ = degenerate_lp(seed)
    right_side[0] -= 7
    expected = {0: "optimal", 2: "infeasible"}[linprog(cost, A_eq=matrix, b_eq=right_side).status]
    problem = Problem(cost=cost, matrix=matrix, row_lower=1e-9 * right_side, row_upper=1e-9 * right_side)
    assert solve(problem).status == expected


def test_a_tiny_quadratic_objective_is_solved_to_its_own_digits():
    powers = np.vander(np.linspace(0, 1, 20), 6) * 10.0 ** np.array([3, -3, 2, -2, 0, -4])
    data = np.cos(np.linspace(0, 5, 20))
    best = np.sum((powers @ np.linalg.lstsq(powers, data, rcond=1e-18)[0] - data) ** 2)
    terms = {
        "hessian": 2e-9 * powers.T @ powers,
        "cost": -2e-9 * data @ powers,
        "constant": 1e-9 * data @ data,
    }
    result = solve(Problem(lower=-np.inf, **terms))
    assert (result.status, 1e9 * result.objective) == ("optimal", pytest.approx(best, rel=1e-4))


def test_a_limit_in_the_last_tightening_leaves_no_false_optimum():
    """The second cost is within the tolerance, but is worth 5e-4 over its column's range."""
    problem = Problem(cost=[1, -5e-7], lower=[1, 0], upper=[2, 1e3])
    assert solve(problem, options="Scale option 0").objective == pytest.approx(1 - 5e-4, abs=1e-9)
    assert solve(problem, options="Scale option 0\nIterations 0").status == "limit"
