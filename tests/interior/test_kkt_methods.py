"""The interior method, as `solve` runs it."""

import re
from pathlib import Path

import pytest
from oracles import assert_optimal, piqp_objective, random_problem, staircase

from snopt_py import solve


def logged(problem, options="", **more):
    result = solve(problem, options=f"Print file log\n{options}", **more)
    return result, Path("log").read_text()


@pytest.mark.parametrize("seed", range(120))
def test_the_interior_method_agrees_with_piqp(seed):
    problem = random_problem(seed, hessian_rank=[0.3, 1][seed % 2])
    result, log = logged(problem, "QPSolver Interior")
    assert_optimal(problem, result)
    # The active-set method would hide a failure, so it may take only a step or two after the handover.
    handover = re.search(r"Itn +(\d+): Its working set is handed over", log)
    assert handover
    assert result.iterations - int(handover[1]) <= 2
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
