"""The ray of an unbounded problem, checked against its definition."""

from pathlib import Path

import numpy as np
import pytest
from nl_text import nl
from oracles import badly_scaled, has_ray, highs, random_data

from snopt_py import Problem, read, solve, write
from snopt_py.solvers.registry import SOLVERS

LPS = [data for k in range(40) if highs(Problem(**(data := random_data(k, bounded=False))))[0] == "unbounded"]
QPS = [data for k in range(90) if has_ray(data := random_data(k, bounded=False, hessian_rank=0.1))]


def assert_is_ray(problem, ray):
    """No bound is in its way, and the objective improves along it."""
    rates = np.r_[ray, problem.matrix @ ray]
    noise = 1e-9 * np.r_[np.abs(ray), abs(problem.matrix) @ np.abs(ray)]
    assert np.isinf(np.r_[problem.upper, problem.row_upper][rates > noise]).all()
    assert np.isinf(np.r_[problem.lower, problem.row_lower][rates < -noise]).all()
    assert (problem.cost @ ray > 0) == problem.maximize
    if problem.hessian is not None:
        assert (np.abs(problem.hessian @ ray) <= 1e-6 * (abs(problem.hessian) @ np.abs(ray))).all()


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("k", range(6))
def test_the_ray_of_an_lp_or_a_qp(solver, k):
    """MINOS, NPSOL and NLSSOL may end an unbounded QP without a verdict."""
    for data in LPS[k], badly_scaled(LPS[k], k), *[QPS[k]] * (solver not in ("minos", "npsol", "nlssol")):
        problem = Problem(**data)
        result = solve(problem, solver=solver)
        assert result.status == "unbounded"
        assert_is_ray(problem, result.ray)
        listed = result.diagnosis.partition(" by: ")[2].split(", ")
        assert [float(each.split()[-1]) for each in listed] == pytest.approx(result.ray[result.ray != 0])


def test_a_ray_of_negative_curvature():
    problem = Problem(cost=[0, 0], hessian=[[0, -1], [-1, 0]], matrix=[[1, -2]], row_lower=0, row_upper=0)
    ray = solve(problem, solver="qpopt").ray
    assert ray / ray[1] == pytest.approx([2, 1])
    assert ray[1] > 0


@pytest.mark.parametrize("solver", SOLVERS.for_functions())
def test_the_ray_of_a_nonlinear_problem_is_in_the_users_units(solver):
    problem = Problem(
        x0=[1, 0, 0],
        cost=[0, -1, 0],
        objective=lambda x: ((x[0] - 2) ** 4, [4 * (x[0] - 2) ** 3, 0, 0]),
        objective_columns=[0],
        matrix=[[0, 1, -1e-4]],
        row_lower=0,
        row_upper=0,
    )
    ray = solve(problem, solver=solver).ray
    assert ray / ray[1] == pytest.approx([0, 1, 1e4], abs=1e-5)
    assert ray[1] > 0


def test_a_substituted_objective_variable_moves_with_the_ray():
    """Minimize t, where t = x^2 - 2y."""
    linear = "J0 3;0 0;1 1;2 2;G0 1;1 1"
    Path("t.nl").write_text(
        nl("n0", [("o16 o5 v0 n2", "4 0")], more=linear, counts={3: "1 0", 5: "1 0 0", 8: "3 1"})
    )
    for choice in "Yes", "No":
        ray = solve(read("t.nl"), options=f"Substitute objective {choice}").ray
        assert ray / ray[2] == pytest.approx([0, -2, 1], abs=1e-9)


def test_the_print_file_has_all_of_a_ray_that_is_too_long_for_the_summary(pysnopt):
    names, chain = [f"flow{k}" for k in range(150)], np.eye(149, 150) - np.eye(149, 150, 1)
    write(
        Problem(cost=-np.ones(150), matrix=chain, row_lower=0, row_upper=0, column_names=names), "chain.mps"
    )
    run = pysnopt("chain.mps")
    assert ", ".join(f"{name} +1" for name in names) in " ".join(run.print.split())
    assert "flow99 +1 and 50 more" in " ".join(run.summary.split())
    assert run.result["ray"] == [1] * 150
