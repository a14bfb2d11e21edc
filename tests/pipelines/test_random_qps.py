"""Seeded random convex QPs, judged by the optimality conditions and beside PIQP."""

import numpy as np
import pytest
from oracles import assert_optimal, badly_scaled, has_ray, piqp_objective, random_data, random_problem
from scipy.sparse.linalg import aslinearoperator

from snopt_py import Problem, solve

METHODS = [
    "QPSolver Cholesky",
    "QPSolver CG",
    "QPSolver QN",
    "Reduced Hessian dimension 3",
    "Partial price 4",
]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("rank", [0.2, 0.6, 1])
@pytest.mark.parametrize("seed", range(20))
def test_each_qp_solver_reaches_the_objective_of_piqp(seed, rank, method):
    problem = random_problem(seed, hessian_rank=rank)
    result = solve(problem, solver="sqopt" if seed % 2 else "snopt", options=method)
    assert_optimal(problem, result)
    assert result.objective == pytest.approx(piqp_objective(problem), rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("seed", range(60))
def test_units_do_not_change_the_objective(seed):
    data = random_data(seed, hessian_rank=[0.3, 1][seed % 2])
    result = solve(Problem(**badly_scaled(data, seed)))
    assert result.status == "optimal"
    assert result.objective == pytest.approx(piqp_objective(Problem(**data)), rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("method", METHODS[:3])
def test_rays_are_found_and_never_imagined(method):
    seen = set()
    for seed in range(120):
        data = random_data(seed, bounded=False, hessian_rank=0.2)
        seen.add(expected := "unbounded" if has_ray(data) else "optimal")
        assert solve(Problem(**data), options=method).status == expected, seed
    assert len(seen) == 2


@pytest.mark.parametrize("wrap", [aslinearoperator, lambda matrix: lambda x: matrix @ x])
@pytest.mark.parametrize("seed", range(15))
def test_an_operator_gives_the_same_answer_as_its_matrix(seed, wrap):
    data = random_data(seed, hessian_rank=0.5)
    result = solve(Problem(**data | {"hessian": wrap(data["hessian"].astype(float))}), solver="sqopt")
    assert_optimal(Problem(**data), result)


@pytest.mark.parametrize("seed", range(30))
def test_a_warm_start_needs_no_iterations_and_survives_changes(seed):
    data = random_data(seed, hessian_rank=[0.3, 1][seed % 2])
    first = solve(Problem(**data))
    assert solve(Problem(**data), start=first).iterations == 0
    changed = Problem(**data | {"hessian": 3 * data["hessian"], "row_lower": data["row_lower"] - 1})
    result = solve(changed, start=first)
    if result.status == "unbounded":
        assert has_ray(data)
    else:
        assert_optimal(changed, result)


@pytest.mark.parametrize("method", METHODS[:3])
def test_nearly_dependent_rows_cause_no_cycle(method):
    """They make Z ill-conditioned, and a step can then send a freed variable straight back to its bound."""
    for seed in range(150):
        data, rng = random_data(seed, hessian_rank=0.5, largest=20), np.random.default_rng(seed)
        twins = data["matrix"] + 2.0 ** -rng.integers(10, 30) * rng.integers(-1, 2, data["matrix"].shape)
        data["matrix"] = np.vstack([data["matrix"], twins])
        data |= {name: np.tile(data[name], 2) for name in ("row_lower", "row_upper")}
        assert solve(Problem(**data), options=method).status != "limit", seed


@pytest.mark.parametrize("seed", [32242, 32902, 33737, 35174])
def test_rounding_in_the_gradient_leads_nowhere(seed):
    """Followed along directions without curvature, it would carry x off and look like a ray."""
    data = random_data(seed, bounded=seed % 3 > 0, hessian_rank=0.1, largest=[8, 40, 120, 20][seed % 4])
    assert not has_ray(data)
    for method in METHODS:
        for version in data, badly_scaled(data, seed):
            assert solve(Problem(**version), options=method).status == "optimal"
