"""Problems on which the plain first-order tests would give a false verdict."""

from functools import partial

import numpy as np
import pytest
from nonlinear_models import model

import snopt_py
from snopt_py import Problem


@pytest.fixture(params=["snopt", "minos"])
def solve(request):
    return partial(snopt_py.solve, solver=request.param)


SOLVABLE = {
    "a stationary point of the violations": (
        model([0, 0], lambda x: x @ x, lambda x: [x @ x], row_lower=4),
        4,
    ),
    "the same, far from the origin": (
        model([1e3, 1e3], lambda x: 1e3 - x[0], lambda x: [(x - 1e3) @ (x - 1e3)], row_lower=1, row_upper=1),
        -1,
    ),
    "one huge multiplier": (
        model([0, 0], lambda x: (x[0] - 1) ** 2, cost=[0, 1e9], matrix=[[0, 1]], row_lower=0),
        0,
    ),
    "a steep row that is not active": (model([31], lambda x: (x[0] - 40) ** 2, np.exp, row_lower=1), 0),
    "a steep objective beside a bound": (model([9e-7], lambda x: (1e7 * x[0] - 5) ** 2, lower=0), 0),
    "a narrow range": (model([0, 0], lambda x: x[1] ** 2, cost=[-1e9, 0], lower=0, upper=[1e-6, 9]), -1000),
    "a huge constant": (model([3, 5], lambda x: (x - 1) @ (x - 1), constant=-2e15), -2e15),
    "a deep minimum in a box": (Problem(cost=[0], hessian=[[-1]], upper=1e8, x0=[1]), -5e15),
    "a gentle saddle": (Problem(cost=[0, 0], hessian=np.diag([1, -1e-4]), lower=-1e3, upper=1e3), -50),
    "a long way round a parabola": (
        model([1, 2], None, lambda x: [x[1] - x[0] ** 2], cost=[-1, 0], row_lower=0, upper=[1e4, np.inf]),
        -1e4,
    ),
    "a ray that only the elastic subproblem has": (
        model(
            [2e6, 3],
            None,
            lambda x: [x[1] ** 2],
            cost=[-1, 0],
            matrix=[[1e-6, 0]],
            row_upper=1,
            jacobian_pattern=[[0, 1]],
        ),
        -1e6,
    ),
    "a gradient of 1e130": (model([300], lambda x: np.cosh(x[0])), 1),
    "a huge first gradient": (
        model([50, 1], lambda x: np.sum(np.cosh(x)), lambda x: [x @ x], row_lower=1),
        2 * np.cosh(np.sqrt(0.5)),
    ),
}


@pytest.mark.parametrize("name", SOLVABLE)
def test_the_true_minimum_is_found(solve, name):
    problem, least = SOLVABLE[name]
    result = solve(problem)
    assert (result.status, result.objective) == ("optimal", pytest.approx(least, rel=1e-5, abs=1e-5))


@pytest.mark.parametrize("start", 10.0 ** np.arange(-19, -11))
def test_a_tiny_first_jacobian_does_not_spoil_the_scales(solve, start):
    problem = model([start, -start], lambda x: (x - [3, 4]) @ (x - [3, 4]), lambda x: [x @ x], row_upper=1)
    assert solve(problem, options="Scale option 2").x == pytest.approx([0.6, 0.8], abs=1e-5)


@pytest.mark.parametrize("more", [{"cost": [0, -1, 0]}, {"lower": [-np.inf, 1e7, -np.inf]}])
def test_large_variables_hide_no_infeasibility(solve, more):
    rows = {"matrix": [[0, 1, -1]] * 2, "row_lower": [-np.inf, 0], "row_upper": [-1, np.inf]}
    problem = model([1, 0, 0], None, lambda x: [x[0] ** 2], nonlinear_rows=[0], **rows, **more)
    assert solve(problem).status == "infeasible"


@pytest.mark.parametrize("centre", [0, 1e4, 5e6])
def test_discs_that_lie_apart_do_so_anywhere(solve, centre):
    def discs(x):
        return [(x[0] - centre - shift) ** 2 + (x[1] - centre) ** 2 for shift in (0, 3)]

    result = solve(model([centre + 4, centre + 3], lambda x: x[0] - centre, discs, row_upper=[1, 1]))
    assert (result.status, result.x - centre) == ("infeasible", pytest.approx([1.5, 0], abs=0.01))


@pytest.mark.parametrize("bound", [24, 25, 30])
def test_a_multiplier_beyond_the_largest_weight_is_no_infeasibility(solve, bound):
    """The least x with log x >= bound, and its multiplier, are exp(bound). The largest weight is 2e10."""
    result = solve(model([1], None, np.log, cost=[1], row_lower=bound, lower=0.1))
    assert result.status == "optimal"
    assert [*result.x, *result.row_dual] == pytest.approx([np.exp(bound)] * 2, rel=1e-4)


def test_a_singularity_within_the_bounds_is_unbounded(solve):
    assert solve(Problem(x0=[1], objective=lambda x: (-1 / x**2, 2 / x**3), upper=1)).status == "unbounded"


@pytest.mark.parametrize("option", ["Minor iterations 0", "New superbasics 0"])
def test_a_subproblem_frees_a_variable_however_early_it_must_end(solve, option):
    result = solve(model([0, 0], lambda x: np.sum(np.cosh(x - 1)), lower=0), options=option)
    assert (result.status, result.x) == ("optimal", pytest.approx([1, 1], abs=1e-5))
