"""The sparse L D L' factors, the interior method, and SQP on exact Hessians."""

from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from nonlinear_models import HOCK_SCHITTKOWSKI, first_order_error, hock_schittkowski, planted
from oracles import assert_optimal, piqp_objective, random_problem, staircase

from snopt_py import Problem, solve
from snopt_py.control.monitor import Watch
from snopt_py.linalg.ldl.amd import Ordering
from snopt_py.linalg.ldl.numeric import SparseLdl
from snopt_py.nlp.functions.evaluator import Evaluator
from snopt_py.nlp.kkt_error import KktConditions
from snopt_py.solvers.snopt.options import SnoptOptions


def logged(problem, options="", **more):
    result = solve(problem, options=f"Print file log\n{options}", **more)
    return result, Path("log").read_text()


def factors_of(lower_triangle):
    graph = sp.csr_array(lower_triangle + lower_triangle.T)
    ordering = Ordering(graph.indptr.astype(np.intc), graph.indices.astype(np.intc))
    assert ordering.run(np.inf)
    listed = sp.coo_array(lower_triangle)
    factors = SparseLdl(listed.row.astype(np.intc), listed.col.astype(np.intc), np.asarray(ordering.order))
    factors.entries = listed.data
    return factors


@pytest.mark.parametrize("seed", range(40))
def test_the_factors_solve_and_count_the_negative_eigenvalues(seed):
    rng = np.random.default_rng(seed)
    size = rng.integers(1, 120)
    below = np.tril(rng.normal(size=(size, size)) * (rng.random((size, size)) < rng.choice([0.02, 0.3])), -1)
    diagonal = rng.choice([-1, 1], size) * (1 + np.abs(below + below.T).sum(axis=0))
    matrix, factors, right_side = (
        below + below.T + np.diag(diagonal),
        factors_of(below),
        rng.normal(size=size),
    )
    assert factors.factorize(diagonal, size) == np.sum(np.linalg.eigvalsh(matrix) < 0)
    np.testing.assert_allclose(matrix @ factors.solve(right_side), right_side, atol=1e-10)


def test_the_ordering_fills_a_grid_far_less_than_a_band_would():
    line, unit = sp.eye_array(60, k=-1), sp.eye_array(60)
    assert factors_of(sp.csr_array(sp.kron(line, unit) + sp.kron(unit, line))).nonzeros < 60**3 / 2


@pytest.mark.parametrize("seed", range(120))
def test_the_interior_method_agrees_with_piqp(seed):
    problem = random_problem(seed, hessian_rank=[0.3, 1][seed % 2])
    result = solve(problem, options="QPSolver Interior")
    assert_optimal(problem, result)
    assert result.objective == pytest.approx(piqp_objective(problem), rel=1e-6, abs=1e-6)


def test_the_interior_method_changes_no_verdict():
    seen = set()
    for seed in range(120):
        problem = random_problem(seed, feasible=seed % 2, bounded=False, hessian_rank=0.1, largest=15)
        seen.add(status := solve(problem, options="QPSolver Interior").status)
        assert status == solve(problem).status
    assert seen == {"optimal", "infeasible", "unbounded"}


def test_a_large_qp_goes_to_the_interior_method_and_leaves_a_basis():
    problem = staircase(600, quadratic=True)
    result, log = logged(problem)
    assert_optimal(problem, result)
    assert "Its working set is handed over" in log
    assert result.iterations < 40 < solve(problem, options="QPSolver Cholesky").iterations
    assert solve(problem, start=result).iterations <= 2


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
    result, log = logged(problem)
    assert "Hessian exact." in log
    assert (result.major_iterations < 8, result.x) == (True, pytest.approx(0 * weights, abs=1e-6))
    assert "Hessian exact." not in logged(problem, "Hessian limited memory")[1]


def test_huge_multipliers_that_cancel_excuse_no_gradient():
    problem = Problem(cost=[1, 0], matrix=[[1, 1], [1, 1]], row_lower=0, row_upper=0, lower=-9)
    point = Evaluator(problem, 1.0, 3, (1.0, 1.0), Watch()).at(np.zeros(2))
    assert not KktConditions(problem, SnoptOptions()).measure(point, np.array([1e9, -1e9]), 0.0).is_optimal
