"""LSSOL: the guide's examples, its problem types, and random problems beside independent answers."""

from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from conftest import ROOT
from oracles import (
    assert_optimal,
    badly_scaled,
    has_ray,
    highs,
    logged,
    piqp_objective,
    random_data,
    total_violation,
    with_explicit_elastics,
)
from scipy.optimize import lsq_linear

from snopt_py import InputError, Problem, read, solve

FREE = {"lower": -np.inf}


def lssol(problem, options=None, **more):
    return solve(problem, solver="lssol", options=options, **more)


def half_square(vector):
    return vector @ vector / 2


def test_the_least_squares_example_of_the_guide(pysnopt):
    run = pysnopt("ls1.mps", "--specs", "lssol.spc")
    result = run.result
    assert result["objective"] == pytest.approx(0.08134082, abs=1e-8)
    published = [0, 0.04152607, 0.587176, 0, 0.09964323, 0, 0.04905781, 0, 0.305649]
    assert result["x"] == pytest.approx(published, abs=1e-6)
    assert result["reduced_gradient"] == pytest.approx(
        [0.1572, 0, 0, 0.8782, 0, 0.1473, 0, 0.8603, 0], abs=1e-4
    )
    assert result["row_dual"][:3] == pytest.approx([0.3777, -0.057914, 0.1075], abs=1e-4)
    assert "Rank of the objective function data matrix =     6" in run.summary
    assert " Exit LSSOL - Optimal solution.\n" in run.summary


def test_the_quadratic_example_of_the_guide():
    hessian = np.zeros((9, 9))
    hessian[:5, :5] = 1 + np.eye(5)
    problem = Problem(
        cost=[-4, -1, -1, -1, -1, -1, -1, -0.1, -0.3],
        hessian=hessian,
        matrix=read(ROOT / "mps/ls1.mps").matrix[:3],
        row_lower=-2,
        row_upper=[1.5, 1.5, 4],
        lower=-2,
        upper=2,
        x0=np.zeros(9),
    )
    result = lssol(problem, "Problem type QP2")
    assert result.objective == pytest.approx(-8.067778, abs=1e-6)
    assert result.x == pytest.approx(
        [2, -0.233333, -0.266667, -0.3, -0.1, 2, 2, -1.77778, -0.455556], abs=1e-5
    )
    assert result.reduced_gradient == pytest.approx([-0.8, 0, 0, 0, 0, -0.9, -0.9, 0, 0], abs=1e-9)
    assert result.row_dual == pytest.approx([-0.066667, -0.033333, 0], abs=1e-6)


@pytest.mark.parametrize("kind", ["FP", "LP", "QP1", "QP2", "QP3", "QP4", "LS1", "LS2", "LS3", "LS4"])
def test_each_problem_type_takes_its_terms(kind):
    rng = np.random.default_rng(1)
    a, b, c = rng.normal(size=(4, 5)), rng.normal(size=4), rng.normal(size=5)
    box = {"matrix": np.ones((1, 5)), "row_lower": 1, "row_upper": 2, "lower": -1, "upper": 1}
    data = {"hessian": a.T @ a} if kind in ("QP1", "QP2") else {"residuals": (a, b)}
    result = lssol(Problem(cost=c, **data, **box), f"Problem type {kind}")

    a = (np.triu(a) if kind[-1] in "34" else a) * (kind not in ("FP", "LP"))
    b, c = b * kind.startswith("LS"), c * (kind[-1] in "24" or kind == "LP")
    expected = Problem(cost=c - b @ a, hessian=a.T @ a, constant=half_square(b), **box)
    assert result.status == ("feasible" if kind == "FP" else "optimal")
    assert total_violation(expected, result.x) < 1e-9
    assert half_square(a @ result.x - b) + c @ result.x == pytest.approx(piqp_objective(expected), abs=1e-7)
    assert result.objective == pytest.approx(piqp_objective(expected), abs=1e-7)


@pytest.mark.parametrize(
    ("kind", "data", "message"),
    [
        ("LS1", {"hessian": np.eye(2)}, "LS1 takes residuals"),
        ("QP2", {"residuals": (np.eye(2), [1, 1])}, "QP2 takes a Hessian"),
    ],
)
def test_a_type_without_its_data_is_refused(kind, data, message):
    with pytest.raises(InputError, match=message):
        lssol(Problem(cost=[1, 1], **data), f"Problem type {kind}")


@pytest.mark.parametrize("seed", range(120))
def test_bounded_and_rank_deficient_fits_agree_with_scipy(seed):
    rng = np.random.default_rng(seed)
    m, n = rng.integers(1, 25, 2)
    rank = rng.integers(1, min(m, n) + 1) if seed % 2 else min(m, n)
    a = rng.normal(size=(m, rank)) @ rng.normal(size=(rank, n)) * 10 ** rng.uniform(-2, 2, n)
    b, lower, upper = 5 * rng.normal(size=m), -3 * rng.random(n), 3 * rng.random(n)
    result, log = logged(Problem(residuals=(a, b), lower=lower, upper=upper), "Solver lssol")
    peer = lsq_linear(a, b, (lower, upper), "bvls", tol=1e-14, max_iter=1000)
    assert result.status == "optimal"
    assert f"data matrix ={rank:6d}" in log
    assert (lower - 1e-9 <= result.x).all()
    assert (result.x <= upper + 1e-9).all()
    assert half_square(a @ result.x - b) == pytest.approx(peer.cost, rel=1e-8, abs=1e-10)
    assert a @ result.x == pytest.approx(a @ peer.x, abs=1e-5)


def test_it_keeps_the_digits_that_the_normal_equations_lose():
    """The condition of A is 1e8, so A'A is singular in double precision."""
    a = np.vander(np.linspace(0, 1, 40), 12)
    assert np.linalg.cond(a) > 1e8
    result = lssol(Problem(residuals=(a, a.sum(axis=1)), **FREE))
    assert (result.status, result.info) == ("optimal", 0)
    assert result.x == pytest.approx(1, abs=1e-6)


def test_the_rank_does_not_depend_on_the_units_of_the_columns():
    a, units = np.random.default_rng(0).normal(size=(9, 3)), np.array([1e-12, 1, 1e12])
    result = lssol(Problem(residuals=(a * units, a.sum(axis=1)), **FREE), "Scale option 0")
    assert result.x * units == pytest.approx(1, rel=1e-9)


@pytest.mark.parametrize(("upper", "code"), [(np.inf, 1), (1.0, 0)])
def test_a_minimizer_is_weak_unless_the_bounds_make_it_unique(upper, code):
    result = lssol(Problem(residuals=([[1, 1], [1, 1]], [2, 4]), upper=upper))
    assert (result.status, result.info) == ("optimal", code)
    assert result.x.sum() == pytest.approx(min(3, 2 * upper))


@pytest.mark.parametrize("seed", range(60))
def test_random_convex_qps_get_the_right_verdict(seed):
    data = random_data(seed, hessian_rank=[0.2, 0.6, 1][seed % 3], bounded=seed % 4 > 0, largest=25)
    problem = Problem(**badly_scaled(data, seed) if seed % 5 == 0 else data)
    result = lssol(problem)
    if has_ray(data):
        assert (result.status, result.info) == ("unbounded", 2)
    else:
        assert_optimal(problem, result)


@pytest.mark.parametrize("seed", range(30))
def test_an_infeasible_problem_ends_at_its_least_violation(seed):
    problem = Problem(**random_data(seed, feasible=False, largest=20), elastic=3)
    least = abs(highs(with_explicit_elastics(problem, 0, 1))[1].getObjectiveValue())
    result = lssol(problem, "Scale option 0")
    assert result.status == ("infeasible" if least > 1e-9 else "optimal")
    assert total_violation(problem, result.x) == pytest.approx(least, abs=1e-6)


def test_a_nonconvex_objective_is_refused():
    for data in {"hessian": [[1, 2], [2, 1]]}, {"residuals": (np.eye(2), [1, 1]), "maximize": True}:
        result = lssol(Problem(cost=[0, 0], upper=1, **data))
        assert (result.status, result.info) == ("nonconvex", 7)


def test_a_warm_start_follows_new_measurements_in_few_iterations():
    rng = np.random.default_rng(3)
    a, b = rng.normal(size=(60, 30)), rng.normal(size=60)
    problem = Problem(residuals=(a, b))
    first = lssol(problem)
    problem.residuals = a, b + 1e-4
    second = lssol(problem, start=first)
    assert (first.iterations > 9, second.iterations) == (True, 1)
    assert second.x == pytest.approx(lsq_linear(a, b + 1e-4, (0, np.inf), "bvls").x, abs=1e-9)


@pytest.mark.parametrize(("solver", "other"), [("lssol", "sqopt"), ("npsol", "snopt"), ("nlssol", "snopt")])
def test_a_problem_too_large_for_dense_factors_is_refused(solver, other):
    with pytest.raises(InputError, match=f"5000 columns.*Use {other}"):
        solve(Problem(residuals=(sp.eye_array(5000), np.ones(5000))), solver=solver)


def test_options_may_be_abridged_as_the_original_allows(pysnopt):
    lines = [
        "F T  1.5e-07",
        "Infinite Bound 1e+10",
        "Feasibility Phase 51",
        "Optimality Phase 52",
        "Hessian Yes",
    ]
    Path("run.spc").write_text("\n".join(["Begin LSSOL", *lines, "End"]))
    run = pysnopt("portfolio.qps", "--specs", "run.spc")
    assert (run.status, run.errors) == (0, "")
    for shown in "tolerance..  1.50E-07", "size....  1.00E+10", "itns.        51", "itns.        52":
        assert shown in run.print
    assert "Hessian has no effect" in run.print


def test_the_squares_may_make_an_indefinite_hessian_convex():
    hessian = np.array([[0, 0.1], [0.1, 0]])
    result = lssol(Problem(residuals=(np.eye(2), [1, 2]), hessian=hessian))
    assert result.x == pytest.approx(np.linalg.solve(np.eye(2) + hessian, [1, 2]))


@pytest.mark.parametrize("seed", range(20))
def test_an_exact_fit_of_a_singular_kernel_ends(seed):
    rng = np.random.default_rng(seed)
    a = np.exp(-10 * (np.linspace(0, 1, 42)[:, None] - np.linspace(0, 1, 24)) ** 2)
    b = a @ (rng.random(24) * (rng.random(24) < 0.4))
    result = lssol(Problem(residuals=(a, b), lower=-1, upper=1))
    assert result.status == "optimal"
    assert a @ result.x == pytest.approx(b, abs=1e-7)


def test_multipliers_that_are_noise_do_not_prolong_an_exact_fit():
    """With these data, two bounds can take turns in the working set once the residual is rounding error."""
    rng = np.random.default_rng(757)
    n, m = rng.integers(3, 25), rng.integers(2, 60)
    a = np.exp(-((np.linspace(0, 1, m)[:, None] - np.linspace(0, 1, n)) ** 2) / 0.1)
    b = a @ (rng.random(n) * (rng.random(n) < 0.4)) + 1e-20 * rng.normal(size=m)
    result = lssol(Problem(residuals=(a, b), lower=-1, upper=1))
    assert result.status == "optimal"
    assert a @ result.x == pytest.approx(b, abs=1e-7)
