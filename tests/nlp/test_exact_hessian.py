"""SQP on exact Hessians and KKT factors, and its measure of optimality."""

from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from nonlinear_models import (
    HOCK_SCHITTKOWSKI,
    first_order_error,
    hock_schittkowski,
    model,
    planted,
    rosenbrock,
)

from snopt_py import Problem, solve
from snopt_py.control.watch import Watch
from snopt_py.nlp.functions.evaluator import Evaluator
from snopt_py.nlp.kkt_error import KktConditions
from snopt_py.nlp.plan import Tolerances


def logged(problem, options="", **more):
    result = solve(problem, options=f"Print file log\n{options}", **more)
    return result, Path("log").read_text()


@pytest.mark.parametrize("options", ["Hessian exact", "Hessian limited memory\nQPSolver Interior"])
@pytest.mark.parametrize("seed", range(30))
def test_subproblems_on_kkt_factors_find_a_planted_solution(seed, options):
    problem, least = planted(seed)
    result, log = logged(problem, options)
    assert (result.status, result.objective) == ("optimal", pytest.approx(least, rel=1e-5, abs=1e-5))
    assert "The KKT factor has" in log


@pytest.mark.parametrize("number", HOCK_SCHITTKOWSKI)
def test_exact_hessians_reach_first_order_points_of_nonconvex_problems(number):
    problem, _ = hock_schittkowski(number)
    result = solve(problem, options="Hessian exact")
    assert result.status == "optimal"
    assert first_order_error(problem, result) < 1e-4


def test_a_large_problem_takes_its_second_derivatives_unless_told_otherwise():
    weights = np.logspace(0, 4, 100)
    problem = Problem(
        x0=np.ones(100),
        lower=-9,
        objective=lambda x: (weights @ np.cosh(x), weights * np.sinh(x)),
        lagrangian_hessian=lambda x, y, weight: sp.diags_array(weight * weights * np.cosh(x)),
    )
    result, log = logged(problem, "NLP method SQP")
    assert "Hessian exact." in log
    assert (result.major_iterations < 8, result.x) == (True, pytest.approx(0 * weights, abs=1e-6))
    assert "Hessian exact." not in logged(problem, "Hessian limited memory")[1]


def test_huge_multipliers_that_cancel_excuse_no_gradient():
    problem = Problem(cost=[1, 0], matrix=[[1, 1], [1, 1]], row_lower=0, row_upper=0, lower=-9)
    evaluator = Evaluator(problem, 1.0, 3, (1.0, 1.0), Watch())
    conditions = KktConditions(evaluator, Tolerances(1e-6, 1e-6, 1e-6))
    assert not conditions.measure(evaluator.at(np.zeros(2)), np.array([1e9, -1e9]), 0.0).is_optimal


def test_a_subproblem_whose_solution_lies_uphill_is_shifted_further():
    """This is problem 16 of Hock and Schittkowski, which has a local minimum of 23.14 besides its best."""
    bounds = {"lower": [-0.5, -np.inf], "upper": [0.5, 1], "row_lower": [0, 0]}
    problem = model([-2, 1], rosenbrock, lambda x: [x[0] ** 2 + x[1], x[0] + x[1] ** 2], **bounds)
    result = solve(problem, options="Hessian exact")
    assert (result.status, first_order_error(problem, result) < 1e-4) == ("optimal", True)
