"""Seeded random LPs and QPs with the interior method forced, beside HiGHS and PIQP."""

import re
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from oracles import (
    assert_optimal,
    badly_scaled,
    has_ray,
    highs,
    logged,
    piqp_objective,
    random_data,
    staircase,
)

from snopt_py import Problem, solve
from snopt_py.logtools.parse.parser import read_log
from snopt_py.pipelines import method_choice

INTERIOR = "LP method Interior\nPresolve No"


def rank_deficient(data):
    """The same problem, with some rows repeated and with a sum of the equalities."""
    is_equality, repeated = data["row_lower"] == data["row_upper"], slice(None, None, 3)
    total = data["row_lower"][is_equality].sum()
    rows = [data["matrix"], 2 * data["matrix"][repeated], data["matrix"][is_equality].sum(axis=0)]
    bounds = {name: np.r_[data[name], 2 * data[name][repeated], total] for name in ("row_lower", "row_upper")}
    return data | bounds | {"matrix": np.vstack(rows)}


def degenerate(data):
    """Every bound passes through one point, which is therefore optimal or begins a ray."""
    x = np.clip(0.0, data["lower"], data["upper"])
    points = {"lower": x, "upper": x, "row_lower": data["matrix"] @ x, "row_upper": data["matrix"] @ x}
    return data | {name: np.where(np.isinf(data[name]), data[name], points[name]) for name in points}


KINDS = {
    "plain": lambda data, seed: data,
    "degenerate": lambda data, seed: degenerate(data),
    "rank-deficient": lambda data, seed: rank_deficient(data),
    "badly scaled": badly_scaled,
}


def interior_steps(log):
    return len(re.findall(r"(?m)^ +\d+(?: +\d\.\dE[-+]\d+){4} +-?\d\.\d{7}E", log))


@pytest.mark.parametrize("kind", KINDS)
def test_an_lp_agrees_with_highs_and_the_simplex_method_has_little_to_add(kind):
    interior = simplex = 0
    for seed in range(60):
        data = random_data(seed)
        problem = Problem(**KINDS[kind](data, seed))
        result, log = logged(problem, INTERIOR)
        expected = highs(Problem(**data) if kind == "badly scaled" else problem)[1].getObjectiveValue()
        assert result.objective == pytest.approx(expected, rel=1e-7, abs=1e-7), seed
        assert_optimal(problem, result)
        assert "primal pushes" in log, seed
        assert solve(problem, start=result).iterations == 0, seed
        interior += interior_steps(log)
        simplex += result.iterations - interior_steps(log)
    assert 20 * simplex < interior


@pytest.mark.parametrize("presolve", ["Presolve No", "Presolve Yes"])
@pytest.mark.parametrize("kind", KINDS)
def test_a_qp_agrees_with_piqp_and_the_active_set_method_has_little_to_add(kind, presolve):
    interior = active_set = 0
    for seed in range(40):
        data = random_data(seed, hessian_rank=[0.2, 0.6, 1][seed % 3])
        problem = Problem(**KINDS[kind](data, seed))
        result, log = logged(problem, f"QPSolver Interior\n{presolve}")
        expected = piqp_objective(problem if kind == "degenerate" else Problem(**data))
        assert result.objective == pytest.approx(expected, rel=1e-6, abs=1e-6), seed
        assert_optimal(problem, result)
        assert "is handed over" in log, seed
        interior += interior_steps(log)
        active_set += result.iterations - interior_steps(log)
    assert 20 * active_set < interior


@pytest.mark.parametrize("hessian_rank", [None, 0.2])
def test_without_a_solution_it_gives_up_soon_and_the_verdict_is_right(hessian_rank):
    seen = []
    for seed in range(80):
        data = random_data(seed, feasible=seed % 2, bounded=False, hessian_rank=hessian_rank)
        expected, _ = highs(Problem(**data))
        if hessian_rank and expected != "infeasible":
            expected = "unbounded" if has_ray(data) else "optimal"
        result, log = logged(Problem(**data), INTERIOR)
        assert result.status == expected, seed
        assert "Interior.  The KKT factor" in log
        if expected != "optimal":
            assert 0 < interior_steps(log) < 100, seed
            seen.append(expected)
    assert min(seen.count("infeasible"), seen.count("unbounded")) >= 5


def test_the_crossover_takes_the_centre_of_a_face_to_a_vertex():
    problem = Problem(cost=np.ones(30), matrix=np.ones((1, 30)), row_lower=7.5, lower=0, upper=1)
    result, log = logged(problem, INTERIOR)
    assert "29 primal pushes" in log
    assert result.iterations == interior_steps(log)
    np.testing.assert_allclose(np.sort(result.x), [0] * 22 + [0.5] + [1] * 7, atol=1e-9)


def test_a_dense_column_leaves_the_factors_sparse():
    sparse = staircase(2000)
    problem = Problem(
        cost=np.append(sparse.cost, 1.0),
        matrix=sp.hstack([sparse.matrix, np.ones((2000, 1))]),
        row_lower=sparse.row_lower,
        row_upper=sparse.row_upper,
        lower=0,
        upper=5,
    )
    result, log = logged(problem, INTERIOR)
    assert int(re.search(r"KKT factor has (\d+)", log)[1]) < 2000**2 / 20
    assert result.objective == pytest.approx(highs(problem)[1].getObjectiveValue())


def test_the_log_reader_knows_the_table():
    result, _ = logged(staircase(30, quadratic=True), INTERIOR)
    [run] = read_log(Path("log")).runs
    assert len(run.lines) == result.iterations


@pytest.mark.parametrize("is_feasible", [True, False])
def test_counted_work_hands_a_slow_dual_method_over(is_feasible, monkeypatch):
    for name in "LEAST_TRIAL", "LEAST_SHARE", "MOST_SHARE":
        monkeypatch.setattr(method_choice, name, 0.001)
    problem = staircase(400)
    if not is_feasible:
        problem.row_lower[-1] = problem.row_upper[-1] = 1e3
    result, log = logged(problem, "Presolve No")
    status, peer = highs(problem)
    assert result.status == status
    assert "seems cheaper" in log
    assert ("primal pushes" if is_feasible else "The dual method goes on") in log
    assert not is_feasible or result.objective == pytest.approx(peer.getObjectiveValue())


def test_a_slow_primal_method_gives_way(monkeypatch):
    monkeypatch.setattr(method_choice, "LEAST_PRIMAL_TRIAL", -600)
    problem = staircase(400)
    problem.upper[:], problem.cost[:20] = np.inf, -1.0
    result, log = logged(problem, "")
    assert re.search(r"(?s)Primal is chosen.*primal method is slow.*Dual is chosen", log)
    assert result.objective == pytest.approx(highs(problem)[1].getObjectiveValue())
