"""Presolve and the dual simplex method, judged by HiGHS."""

import re
from pathlib import Path

import numpy as np
import pytest
from oracles import (
    assert_optimal,
    badly_scaled,
    check_against_highs,
    highs,
    logged,
    random_data,
    random_problem,
    staircase,
)

from snopt_py import Problem, solve
from snopt_py.logtools.parse.parser import read_log

SHORT_CUTS = [
    "Presolve Yes",
    "LP method Dual",
    "Presolve Yes\nLP method Dual\nSolver sqopt",
    "Presolve Yes\nLP method Choose\nScale option 0",
    "LP method Dual\nCrash option 3\nFactorization frequency 2",
]


def iteration_of(notice, log):
    return int(re.search(rf"Itn +(\d+): {notice}", log)[1])


@pytest.mark.parametrize("options", SHORT_CUTS)
def test_every_verdict_agrees(options):
    seen = set()
    for seed in range(1000 * SHORT_CUTS.index(options), 1000 * SHORT_CUTS.index(options) + 250):
        data = random_data(seed, feasible=seed % 3 > 0, bounded=seed % 4 > 0, largest=25)
        problem = Problem(**(badly_scaled(data, seed) if seed % 2 and "Scale" not in options else data))
        seen.add(check_against_highs(problem, Problem(**data), options))
    assert seen == {"optimal", "infeasible", "unbounded"}


def test_postsolve_gives_a_basis_that_is_optimal_as_it_stands():
    removed = 0
    for seed in range(300):
        problem = random_problem(seed, largest=20)
        result, log = logged(problem, "Presolve Yes")
        assert_optimal(problem, result)
        assert iteration_of("Postsolve", log) == result.iterations, seed
        assert "Singular" not in log
        removed += problem.matrix.shape[0] - int(re.search(r"Presolve leaves (\d+)", log)[1])
    assert removed > 1000


def test_the_dual_method_leaves_nothing_to_the_primal_one():
    problem = staircase(400)
    result, log = logged(problem, "LP method Dual\nPresolve No")
    assert result.objective == pytest.approx(highs(problem)[1].getObjectiveValue())
    assert iteration_of("The primal method goes on", log) == result.iterations > 100


def test_a_long_step_passes_every_bound_of_a_knapsack_at_once():
    values = np.arange(1.0, 101)
    problem = Problem(cost=values, matrix=np.ones((1, 100)), row_upper=10.5, upper=1, maximize=True)
    result = solve(problem, options="LP method Dual")
    assert (result.iterations, result.objective) == (1, pytest.approx(values[-10:].sum() + 45))


def test_a_restart_after_a_change_of_bounds_is_brief_and_dual():
    problem = staircase(600)
    first = solve(problem)
    problem.upper[np.argsort(np.abs(first.x - 2))[:5]] = 1.5
    second, log = logged(problem, "", start=first)
    assert second.objective == pytest.approx(highs(problem)[1].getObjectiveValue())
    assert 0 < iteration_of("The primal method goes on", log) == second.iterations < first.iterations / 10


def test_the_log_of_a_presolved_problem_has_the_users_numbers():
    matrix = [[1, 0, 0, 0, 0], [0, 1, 1, 2, 1], [0, 1, 2, 1, 3], [0, 0, 1, 1, 1]]
    problem = Problem(cost=[0, 5, -3, -3, 4], matrix=matrix, row_lower=[1, 0, 0, 0], row_upper=[1, 4, 4, 9])
    result, _ = logged(problem, "Presolve Yes\nCrash option 0")
    entered = {line.get("entering") for line in read_log(Path("log")).runs[0].lines} - {None}
    assert (entered, result.x) == ({3, 4}, pytest.approx([1, 0, 4 / 3, 4 / 3, 0]))


@pytest.mark.parametrize("limit", [0, 30])
@pytest.mark.parametrize("method", ["Primal", "Dual"])
def test_a_presolved_run_that_is_cut_short_can_be_continued(method, limit):
    problem = staircase(300)
    problem.upper[::7] = 1
    options = f"Presolve Yes\nLP method {method}\nNew basis file saved\nSave frequency 7"
    first = solve(problem, options=f"{options}\nIterations {limit}")
    assert (first.status, first.iterations) == ("limit", limit)
    assert_optimal(problem, solve(problem, options="Old basis file saved"))


def test_only_a_large_problem_leaves_the_documented_method():
    assert "Presolve leaves" not in logged(staircase(200), "")[1]
    assert re.search("Presolve leaves.*is chosen", logged(staircase(300), "")[1], re.DOTALL)
    for options in "Solver minos", "Presolve No\nLP method Primal":
        assert not re.search("Presolve leaves|Dual phase", logged(staircase(300), options)[1])


def test_presolve_says_when_it_does_not_act():
    problem = staircase(30)
    assert "Presolve has no effect" in logged(problem, "Presolve Yes", start=solve(problem))[1]
    assert re.search(r"Presolve +has no effect", logged(problem, "Presolve Yes\nElastic mode 2")[1])


def test_crash_tolerance_is_not_lost_on_the_dual_method():
    assert "Triangle" not in logged(staircase(60), "LP method Dual")[1]
    assert "Triangle" in logged(staircase(60), "LP method Dual\nCrash tolerance 0.5")[1]


def presolved_size(log):
    return tuple(map(int, re.search(r"Presolve leaves (\d+) rows, (\d+) columns", log).groups()))


@pytest.mark.parametrize("extra", ["parallel rows", "parallel columns", "dependent equations"])
def test_presolve_removes_what_repeats(extra):
    rng = np.random.default_rng(0)
    matrix, cost = rng.normal(size=(12, 30)), rng.normal(size=30)
    if extra == "parallel rows":
        matrix = np.vstack([matrix, -3 * matrix[:5]])
    elif extra == "parallel columns":
        matrix, cost = np.hstack([matrix, -2 * matrix[:, :5]]), np.append(cost, -2 * cost[:5])
    else:
        matrix = np.vstack([matrix, rng.integers(1, 4, (5, 12)) @ matrix])
    activity, room = matrix @ rng.random(len(cost)), rng.random(len(matrix)) * (extra == "parallel rows")
    problem = Problem(
        cost=cost, matrix=matrix, row_lower=activity - room, row_upper=activity + room, lower=0, upper=1
    )
    result, log = logged(problem, "Presolve Yes")
    assert presolved_size(log) == (12, 30)
    assert result.iterations == iteration_of("Postsolve", log)
    assert result.objective == pytest.approx(highs(problem)[1].getObjectiveValue())
    assert_optimal(problem, result)


def test_a_dependent_equation_that_contradicts_the_others_stays():
    rows = np.random.default_rng(0).normal(size=(4, 9))
    sides = [0, 0, 0, 0, 1e-3]
    matrix = np.vstack([rows, rows.sum(axis=0)])
    problem = Problem(cost=np.ones(9), matrix=matrix, row_lower=sides, row_upper=sides, lower=-1, upper=1)
    result, log = logged(problem, "Presolve Yes")
    assert (result.status, presolved_size(log)) == ("infeasible", (5, 9))


@pytest.mark.parametrize("method", ["Cholesky", "Interior"])
def test_presolve_changes_no_verdict_on_a_qp(method):
    seen, removed = set(), 0
    for seed in range(100):
        problem = random_problem(
            seed, feasible=seed % 3 > 0, bounded=seed % 4 > 0, hessian_rank=0.2, largest=12
        )
        result, log = logged(problem, f"Presolve Yes\nQPSolver {method}")
        assert result.status == solve(problem).status, seed
        if result.status == "optimal":
            assert_optimal(problem, result)
        seen.add(result.status)
        removed += problem.matrix.shape[0] - presolved_size(log)[0]
    assert len(seen) == 3
    assert removed > 100
