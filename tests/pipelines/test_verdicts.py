"""Every status from a tiny model, and the cases in which a wrong one would be easy."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from oracles import assert_optimal, logged, random_problem, staircase

from snopt_py import InputError, InputWarning, Problem, read, solve, write
from snopt_py.pipelines import tolerance_tightening

INF = np.inf
FREE = {"lower": -INF}

CASES = {
    "no rows": (Problem(cost=[1, -1], upper=2), "optimal", 1, 0),
    "no columns": (Problem(cost=[], matrix=np.zeros((1, 0)), row_upper=1), "optimal", 1, 0),
    "nothing": (Problem(cost=[]), "optimal", 1, 0),
    "an edge of LP optima": (Problem(cost=[1, 1], matrix=[[1, 1]], row_lower=1), "optimal", 1, 6),
    "an edge of QP optima": (Problem(cost=[-1, -1], hessian=[[1, 1], [1, 1]]), "optimal", 4, 6),
    "a zero multiplier with curvature": (Problem(cost=[0], hessian=[[1]]), "optimal", 1, 0),
    "crossed column": (Problem(cost=[1], lower=2, upper=1), "infeasible", 11, 1),
    "crossed row": (Problem(cost=[1], matrix=[[1]], row_lower=2, row_upper=1), "infeasible", 11, 1),
    "infinite lower bound": (Problem(cost=[1], lower=INF), "infeasible", 11, 1),
    "empty row": (Problem(cost=[1], matrix=[[0]], row_lower=1), "infeasible", 11, 1),
    "equalities": (
        Problem(cost=[1], matrix=[[1], [1]], row_lower=[1, 2], row_upper=[1, 2]),
        "infeasible",
        12,
        1,
    ),
    "a ray but no point": (Problem(cost=[-1, 0], matrix=[[0, 1]], row_upper=-1), "infeasible", 11, 1),
    "empty column": (Problem(cost=[-1]), "unbounded", 21, 2),
    "huge bound": (Problem(cost=[-1], upper=1e20), "unbounded", 21, 2),
    "flat direction": (Problem(cost=[-1, 0], hessian=[[1, -1], [-1, 1]]), "unbounded", 21, 2),
    "a far bound": (Problem(cost=[-1, 0], hessian=np.diag([0, 1]), upper=1e19), "optimal", 1, 0),
    "a far minimizer": (Problem(cost=[-1], hessian=[[1e-19]]), "optimal", 1, 0),
    "a gentle ray": (Problem(cost=[1e4] * 50 + [-1e-6]), "unbounded", 21, 2),
    "rounding in a zero column": (Problem(cost=[-1, 1], hessian=[[1, 1e-18], [1e-18, 0]]), "optimal", 1, 0),
    "uneven operator": (Problem(cost=[-1, -1], hessian=lambda x: x * [1, 1e-14]), "optimal", 1, 0),
    "an objective lost in rounding": (
        Problem(cost=[1, -1], matrix=[[1, -1]], row_lower=0.3, lower=1e12, upper=2e12),
        "inaccurate",
        3,
        13,
    ),
    "concave only where fixed": (
        Problem(cost=[0, 1], hessian=np.diag([-1, 1]), upper=[0, 1]),
        "optimal",
        1,
        0,
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_status_and_codes(name):
    problem, status, snopt_info, sqopt_exit = CASES[name]
    for solver, code in ("snopt", snopt_info), ("sqopt", sqopt_exit):
        result = solve(problem, solver=solver, options="Print file log\nSummary file brief\nPrint level 11")
        assert (result.status, result.info) == (status, code)
        assert result.message in Path("log").read_text()


# Each with the objective at its local solutions, or None if it is unbounded.
NONCONVEX = {
    "saddle at the start": (Problem(cost=[0, 0], hessian=[[1, 2], [2, 1]], **FREE), None),
    "zero diagonal": (Problem(cost=[0, 0], hessian=[[0, 1], [1, 0]], **FREE), None),
    "saddle in a box": (Problem(cost=[0, 0], hessian=[[0, 1], [1, 0]], lower=-1, upper=1), -1),
    "saddle on a row": (
        Problem(cost=[0, 0], hessian=-np.eye(2), matrix=[[1, 1]], row_lower=2, row_upper=2, x0=[1, 1]),
        -2,
    ),
    "convex maximization": (Problem(cost=[0], hessian=[[1]], upper=1, maximize=True), 0.5),
    "small operator": (Problem(cost=[0], hessian=lambda x: -x, upper=1), -0.5),
    "large operator": (Problem(cost=-np.ones(600), hessian=lambda x: -x, upper=1), -900),
}


@pytest.mark.parametrize("name", NONCONVEX)
def test_sqopt_reports_a_nonconvex_qp_and_snopt_solves_it(name):
    problem, objective = NONCONVEX[name]
    refused, solved = solve(problem, solver="sqopt"), solve(problem)
    assert (refused.status, refused.info) == ("nonconvex", 4)
    assert solved.status == ("unbounded" if objective is None else "optimal")
    assert objective is None or solved.objective == pytest.approx(objective)


def test_data_error_excuses_no_indefiniteness_in_free_columns():
    problem = Problem(cost=[0, 0], hessian=[[1, 1.000001], [1.000001, 1]], **FREE)
    assert solve(problem, solver="sqopt").status == "nonconvex"


@pytest.mark.parametrize(("option", "info"), [("Iterations 1", 31), ("Superbasics limit 2", 33)])
def test_limits_return_the_point_reached(option, info):
    result = solve(Problem(cost=-np.ones(50), hessian=np.eye(50)), options=option)
    assert (result.status, result.info) == ("limit", info)
    assert 0 < result.x.sum() == result.iterations < 50


@pytest.mark.parametrize("options", ["", "Pricing Dantzig\nScale option 0\nCrash option 0"])
def test_the_cycling_example_of_beale(options):
    matrix = [[0.25, -60, -0.04, 9], [0.5, -90, -0.02, 3], [0, 0, 1, 0]]
    problem = Problem(cost=[-0.75, 150, -0.02, 6], matrix=matrix, row_upper=[0, 0, 1])
    assert solve(problem, options=options).objective == pytest.approx(-0.05)


def test_hock_schittkowski_76():
    hessian = [[2, 0, -1, 0], [0, 1, 0, 0], [-1, 0, 2, 1], [0, 0, 1, 1]]
    matrix = [[1, 2, 1, 1], [3, 1, 2, -1], [0, -1, -4, 0]]
    result = solve(Problem(cost=[-1, -3, 1, -1], hessian=hessian, matrix=matrix, row_upper=[5, 4, -1.5]))
    np.testing.assert_allclose(result.x, np.array([3, 23, 0, 6]) / 11, atol=1e-12)


@pytest.mark.parametrize("scale", [0, 2])
def test_a_tiny_reduced_cost_with_far_to_go_is_followed(scale):
    problem = Problem(cost=[1, -1e-8], matrix=[[1, 0], [1, 1]], row_lower=[1, 0], row_upper=[INF, 1e9])
    assert solve(problem, options=f"Scale option {scale}").objective == pytest.approx(-9)


@pytest.mark.parametrize("scale", [0, 2])
def test_a_feasible_point_that_is_far_away_is_found(scale):
    problem = Problem(cost=[0, 1], matrix=[[1, 1e-8], [0, 1]], row_lower=[2, 0], upper=[1, INF])
    assert solve(problem, options=f"Scale option {scale}").objective == pytest.approx(1e8)


@pytest.mark.parametrize(
    ("data", "objective"),
    [({"cost": [1e6] * 50 + [-1e-7], "upper": 1e6}, -0.1), ({"cost": [1, -1e-15], "upper": 1e19}, -1e4)],
)
def test_an_exact_gain_is_taken_however_small_its_rate(data, objective):
    assert solve(Problem(**data)).objective == pytest.approx(objective)


@pytest.mark.parametrize("n", [8, 14, 40])
def test_a_chain_of_growth_is_never_called_infeasible(n):
    matrix = np.vstack([(np.eye(n, k=1) - 10 * np.eye(n))[:-1], np.ones(n)])
    result = solve(Problem(cost=np.eye(n)[-1], matrix=matrix, row_lower=0, lower=np.eye(n)[0]))
    if n == 8 or result.status != "numerical":
        assert (result.status, result.objective) == ("optimal", pytest.approx(10.0 ** (n - 1)))


def test_a_large_pivot_tolerance_makes_no_ray():
    problem = Problem(cost=[-1], matrix=[[0.1]], row_upper=1)
    assert solve(problem, options="Pivot tolerance 0.5\nScale no").objective == pytest.approx(-10)


def test_a_hessian_rounded_to_six_digits_is_accepted_with_a_warning():
    root = np.array([1, 2 / 3, 1 / 7])
    hessian = np.round(np.outer(root, root), 6)
    assert np.linalg.eigvalsh(hessian)[0] < -1e-8
    with pytest.warns(InputWarning, match="slightly indefinite"):
        assert solve(Problem(cost=-root, hessian=hessian, upper=1)).objective == pytest.approx(-0.5, rel=1e-5)


def test_a_large_operator_is_only_ever_applied():
    matrix = staircase(520, quadratic=True)
    operator = staircase(520, quadratic=True)
    calls = []
    operator.hessian = lambda x: calls.append(np.count_nonzero(x)) or matrix.hessian @ x
    assert_optimal(matrix, solve(operator))
    assert np.median(calls) > 1


def test_the_time_limit_returns_a_point():
    result = solve(staircase(300), options="Time limit 1e-9")
    assert (result.status, result.info, np.isfinite(result.x).all()) == ("limit", 34, True)


def test_edited_attributes_are_converted_and_checked():
    problem = Problem(cost=[3, 2], matrix=[[1, 2], [4, 1]], row_upper=[10, 12], maximize=True)
    problem.matrix, problem.upper = problem.matrix.tocsr(), 5
    assert solve(problem).x == pytest.approx([2, 4])
    problem.row_upper[0] = np.nan
    with pytest.raises(InputError, match="row_upper holds NaN"):
        solve(problem)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"options": "Print file p.mps"}, "overwrite an input"),
        ({"options": "Warm start"}, "needs an earlier run"),
        ({"options": "run.spc"}, "pass Path"),
        ({"options": 5}, "options must be"),
        ({"start": [1]}, "earlier Result"),
        ({"start": solve(Problem(cost=[1, 1]))}, "0 rows and 2 columns"),
    ],
)
def test_bad_arguments_are_refused(arguments, cause):
    write(Problem(cost=[1]), "p.mps")
    with pytest.raises(InputError, match=cause):
        solve(read("p.mps"), **arguments)


def test_a_violation_that_scaling_hides_is_not_accepted():
    problem = Problem(cost=[1, 1], matrix=[[1e7, 1e7], [1, -1]], row_lower=[1, -1])
    assert_optimal(problem, solve(problem))


def test_the_crash_avoids_a_triangle_with_a_huge_inverse():
    n = 400
    chain = sp.diags_array([1.0, -4.0, 1.0], offsets=[0, 1, 2], shape=(n, n + 2))
    problem = Problem(
        cost=np.zeros(n + 2), hessian=sp.eye_array(n + 2), matrix=chain, row_lower=1, row_upper=1, **FREE
    )
    assert_optimal(problem, solve(problem))


def test_solves_in_threads_do_not_meet():
    problems = [random_problem(seed, hessian_rank=[None, 0.5][seed % 2], largest=120) for seed in range(16)]
    with ThreadPoolExecutor(4) as pool:
        for problem, result in zip(problems, pool.map(solve, problems), strict=True):
            np.testing.assert_array_equal(result.x, solve(problem).x)


def test_the_library_writes_nothing_unasked(capfd):
    solve(random_problem(0), options={"Iterations limit": 50, "Maximize": None, "System information": True})
    assert (list(Path().iterdir()), capfd.readouterr()) == ([], ("", ""))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ({"cost": [np.nan]}, "cost holds NaN"),
        ({"cost": [1], "matrix": [[1, 2]]}, "matrix has 2 columns"),
        ({"cost": [1], "matrix": [[INF]]}, "matrix must be finite"),
        ({"cost": [1], "upper": [1, 2]}, "upper has shape"),
        ({"cost": [1, 1], "hessian": [[1, 1], [0, 1]]}, "not symmetric"),
        ({"cost": [1], "hessian": lambda x: x * np.nan}, "finite numbers"),
        ({"cost": [1, 1], "column_names": ["a", "a"]}, "different names"),
        ({"cost": [1, 1], "hessian": lambda x: x[[0, 0]]}, "not symmetric"),
        ({"cost": [1], "elastic": 4}, "0, 1, 2 or 3"),
    ],
)
def test_bad_data_are_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        solve(Problem(**data))


def test_a_point_that_a_later_one_beats_is_not_called_optimal(monkeypatch):
    """The first point passes the recheck. The second is far better, but misses a tolerance."""
    measure = tolerance_tightening.measure_accuracy

    def with_a_violation_at_the_optimum(problem, solution, *more):
        return measure(problem, solution, *more)._replace(primal=7.0 * (solution.objective < -1))

    problem = Problem(cost=[-1e-8, 1], upper=1e9)
    assert solve(problem, options="Scale option 0").objective == pytest.approx(-10)
    monkeypatch.setattr(tolerance_tightening, "measure_accuracy", with_a_violation_at_the_optimum)
    assert solve(problem, options="Scale option 0").status == "inaccurate"


def test_a_tighter_tolerance_is_met_by_the_dual_method():
    problem = Problem(cost=[1, 2], matrix=[[1e9, 1e9], [1, -1]], row_lower=[1, -1])
    result, log = logged(problem, "LP method Dual\nSystem information Yes")
    assert "Dual phase 2" in log.split("easibility tolerance")[-1]
    np.testing.assert_allclose(result.x, [1e-9, 0], rtol=1e-9)


def test_a_tightening_that_shows_no_gain_in_time_leaves_the_accepted_solution(monkeypatch):
    measure = tolerance_tightening.measure_accuracy
    monkeypatch.setattr(tolerance_tightening, "warm_trial", lambda _: 0)
    monkeypatch.setattr(
        tolerance_tightening, "measure_accuracy", lambda *given: measure(*given)._replace(dual_effect=2.0)
    )
    result, log = logged(Problem(cost=[-5e-8, 1], lower=[0, 1], upper=1), "Scale option 0")
    assert "The earlier solution stands" in log
    assert (result.status, result.objective) == ("optimal", 1)
