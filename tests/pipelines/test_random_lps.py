"""Seeded random LPs, beside HiGHS."""

import numpy as np
import pytest
from oracles import badly_scaled, check_against_highs, highs, random_data, random_problem

from snopt_py import Problem, solve

VARIATIONS = [
    "",
    "Solver sqopt",
    "Scale option 0\nCrash option 0",
    "Scale option 1\nCrash option 1",
    "Crash option 2\nCrash tolerance 0.5",
    "Pricing Dantzig",
    "Partial price 3",
    "Factorization frequency 1\nLU rook pivoting",
    "Expand frequency 3\nCheck frequency 1\nLU complete pivoting",
]


@pytest.mark.parametrize("options", VARIATIONS)
def test_every_verdict_agrees(options):
    seen = set()
    for seed in range(100 * VARIATIONS.index(options), 100 * VARIATIONS.index(options) + 90):
        problem = random_problem(seed, feasible=seed % 3 > 0, bounded=seed % 4 > 0)
        seen.add(check_against_highs(problem, problem, options))
    assert seen == {"optimal", "infeasible", "unbounded"}


@pytest.mark.parametrize("seed", range(150))
def test_units_change_no_verdict(seed):
    data = random_data(seed, feasible=seed % 5 > 0, bounded=seed % 4 > 0)
    check_against_highs(Problem(**badly_scaled(data, seed)), Problem(**data))


@pytest.mark.parametrize("seed", range(60))
def test_unique_multipliers_equal_those_of_highs(seed):
    rng = np.random.default_rng(seed)
    problem = Problem(
        cost=rng.normal(size=25),
        matrix=rng.normal(size=(15, 25)),
        row_lower=-rng.random(15),
        row_upper=rng.random(15),
        lower=-rng.random(25),
        upper=rng.random(25),
        maximize=seed % 2,
    )
    result, expected = solve(problem), highs(problem)[1].getSolution()
    np.testing.assert_allclose(result.x, expected.col_value, atol=1e-8)
    np.testing.assert_allclose(result.row_dual, expected.row_dual, atol=1e-8)
    np.testing.assert_allclose(result.reduced_gradient, expected.col_dual, atol=1e-8)


@pytest.mark.parametrize("seed", range(40))
def test_the_multipliers_of_an_infeasible_problem_prove_it(seed):
    problems = (random_problem(seed + 1000 * k, feasible=False) for k in range(100))
    problem = next(problem for problem in problems if highs(problem)[0] == "infeasible")
    y = solve(problem).row_dual
    weights = np.r_[-y @ problem.matrix, y]
    weights[np.abs(weights) < 1e-9] = 0
    bounds = np.where(
        weights > 0, np.r_[problem.lower, problem.row_lower], np.r_[problem.upper, problem.row_upper]
    )
    assert weights[weights != 0] @ bounds[weights != 0] > 1e-6  # but y'(s - Ax) must be zero


@pytest.mark.parametrize("seed", range(40))
def test_a_warm_start_needs_no_iterations_and_survives_changes(seed):
    data = random_data(seed)
    first = solve(Problem(**data))
    assert solve(Problem(**data), start=first).iterations == 0
    rng = np.random.default_rng(seed)
    data["matrix"] = data["matrix"] * (rng.random(data["matrix"].shape) < 0.8)
    data["lower"] = np.where(rng.random(len(data["lower"])) < 0.2, -np.inf, data["lower"])
    changed = Problem(**data)
    assert solve(changed, start=first).status == highs(changed)[0]


@pytest.mark.parametrize("presolve", ["Presolve No", "Presolve Yes\nLP method Dual"])
@pytest.mark.parametrize(
    "option", ["Feasibility tolerance 1e-15", "Optimality tolerance 1e-15", "Iterations 0"]
)
def test_an_awkward_value_gives_no_wrong_verdict(option, presolve):
    verdicts = 0
    for seed in range(60):
        problem = random_problem(seed, feasible=seed % 3 > 0, bounded=seed % 4 > 0, largest=20)
        result, (status, peer) = solve(problem, options=[option, presolve]), highs(problem)
        assert result.status in (status, "limit", "inaccurate", "numerical")
        assert result.status != "optimal" or result.objective == pytest.approx(peer.getObjectiveValue())
        verdicts += result.status == status
    assert verdicts > 0
