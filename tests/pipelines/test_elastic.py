"""Elastic mode, against the same problem written out with explicit elastic variables."""

import re

import numpy as np
import pytest
from oracles import (
    assert_optimal,
    highs,
    logged,
    piqp_objective,
    random_data,
    staircase,
    total_violation,
    with_explicit_elastics,
)

from snopt_py import Problem, solve
from snopt_py.pipelines import lp_route


def elastic_problem(seed, quadratic, feasible=False):
    """Every variable has hard bounds far away, through extra rows, so that no relaxation is unbounded."""
    data = random_data(seed, feasible=feasible, hessian_rank=0.5 if quadratic else None, largest=20)
    (m, n), rng = data["matrix"].shape, np.random.default_rng(seed)
    data["matrix"] = np.vstack([data["matrix"], np.eye(n)])
    data["row_lower"], data["row_upper"] = (
        np.r_[data["row_lower"], [-20] * n],
        np.r_[data["row_upper"], [20] * n],
    )
    row_codes = np.r_[rng.choice(4, m, p=[0.1, 0.1, 0.1, 0.7]), [0] * n]
    return Problem(**data, elastic=rng.integers(4, size=n), row_elastic=row_codes)


def reference_objective(problem):
    return highs(problem)[1].getObjectiveValue() if problem.hessian is None else piqp_objective(problem)


@pytest.mark.parametrize("kind", ["LP", "LP\nPricing Dantzig", "LP\nLP method Dual", "Cholesky", "CG", "QN"])
@pytest.mark.parametrize("objective", [0, 1, 2])
@pytest.mark.parametrize("mode", [1, 2])
def test_the_composite_objective_is_minimized(mode, objective, kind, monkeypatch):
    monkeypatch.setattr(lp_route, "warm_trial", lambda _: 0)  # The dual method then takes over at once.
    objective_weight, weight = [(1, 0), (1, 2.5), (0, 1)][objective]
    options = f"Elastic mode {mode}\nElastic objective {objective}\nElastic weight 2.5\n"
    options += kind.removeprefix("LP") if kind.startswith("LP") else f"QPSolver {kind}"
    compared = 0
    for seed in range(30):
        problem = elastic_problem(seed, quadratic=not kind.startswith("LP"))
        if highs(problem)[0] != "infeasible":
            continue
        result, explicit = (
            solve(problem, options=options),
            with_explicit_elastics(problem, objective_weight, weight),
        )
        assert result.status == "infeasible"
        if highs(explicit)[0] == "infeasible":
            assert result.info == 16
            continue
        assert result.info == (14 if objective == 2 else 5)
        penalty = (-weight if problem.maximize else weight) * total_violation(problem, result.x)
        composite = objective_weight * result.objective + penalty
        assert composite == pytest.approx(reference_objective(explicit), rel=1e-6, abs=1e-6), seed
        compared += 1
    assert compared >= 10


@pytest.mark.parametrize("options", ["Elastic objective 2", "Elastic objective 1\nElastic weight 1e5"])
@pytest.mark.parametrize("seed", range(20))
def test_a_heavy_weight_solves_a_feasible_problem(seed, options):
    problem = elastic_problem(seed, quadratic=seed % 2, feasible=True)
    assert_optimal(problem, solve(problem, solver="sqopt", options="Elastic mode 2\n" + options))


def test_a_light_weight_is_not_taken_for_infeasibility():
    problem = Problem(cost=[-2], matrix=[[1]], row_upper=1, upper=5)
    result = solve(problem, solver="sqopt", options="Elastic mode 2\nElastic objective 1\nElastic weight 1")
    assert (result.status, result.x[0]) == ("inaccurate", 5)


@pytest.mark.parametrize(
    ("mode", "row_upper", "status"), [(2, 1, "optimal"), (2, -1, "infeasible"), (1, -1, "infeasible")]
)
def test_an_unbounded_relaxation_does_not_make_the_problem_unbounded(mode, row_upper, status):
    problem = Problem(cost=[-2], matrix=[[1]], row_upper=row_upper)
    assert solve(problem, options=f"Elastic mode {mode}\nElastic objective 0").status == status


def test_mode_0_stops_where_mode_1_goes_on_to_the_least_violation():
    problem = Problem(
        cost=[0], matrix=[[1], [1], [1]], row_lower=[-np.inf, 5, 5], row_upper=[1, np.inf, np.inf]
    )
    stopped, minimized = (solve(problem, solver="sqopt", options=f"Elastic mode {mode}") for mode in (0, 1))
    assert (total_violation(problem, stopped.x), total_violation(problem, minimized.x)) == (8, 4)


@pytest.mark.parametrize("seed", range(20))
def test_feasible_point_ignores_the_objective(seed):
    problem = Problem(**random_data(seed, bounded=False))
    result = solve(problem, options="Feasible point")
    assert (result.status, result.info) == ("feasible", 2)
    assert total_violation(problem, result.x) < 1e-8


def test_a_slow_elastic_phase_goes_to_the_dual_method_which_leaves_nothing_to_do(monkeypatch):
    monkeypatch.setattr(lp_route, "warm_trial", lambda _: 3)
    problem = staircase(300)
    problem.row_lower[::4] += 20
    problem.row_upper[::4] += 20
    result, log = logged(problem, "", solver="sqopt")
    handed_back = re.search(r"(?s)primal method is slow.*Itn +(\d+): The primal method goes on", log)
    assert (result.status, result.iterations) == ("infeasible", int(handed_back[1]))
    expected = reference_objective(with_explicit_elastics(problem, 0, 1))
    assert total_violation(problem, result.x) == pytest.approx(expected)
