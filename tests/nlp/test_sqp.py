"""The SQP method against published and planted solutions, and under each of its options."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from nonlinear_models import (
    HOCK_SCHITTKOWSKI,
    first_order_error,
    hock_schittkowski,
    model,
    planted,
    rosenbrock,
)

from snopt_py import InputError, Problem, solve

VARIANTS = [
    "",
    "Scale option 0",
    "Scale option 2",
    "QPSolver CG",
    "QPSolver QN",
    "Hessian limited memory\nHessian updates 5",
    "Nonderivative linesearch",
    "Derivative level 0",
    "Elastic mode Yes",
    "Proximal point method 2",
    "Proximal point method 0\nCrash option 0",
    "Minor iterations 1\nNew superbasics 1",
]


@pytest.mark.parametrize("options", VARIANTS)
@pytest.mark.parametrize("number", HOCK_SCHITTKOWSKI)
def test_published_solutions(number, options):
    problem, published = hock_schittkowski(number)
    result = solve(problem, options=options)
    assert (result.status, result.objective) == ("optimal", pytest.approx(published, abs=2e-5))
    assert first_order_error(problem, result) < 2e-5


@pytest.mark.parametrize("seed", range(20 * len(VARIANTS)))
def test_planted_solutions(seed):
    problem, least = planted(seed)
    result = solve(problem, options=VARIANTS[seed % len(VARIANTS)])
    assert (result.status, result.objective) == ("optimal", pytest.approx(least, abs=1e-4))
    assert first_order_error(problem, result) < 2e-4


def recording(problem):
    """Make the problem note the points at which its objective is evaluated."""
    points, objective = [], problem.objective
    problem.objective = lambda x: points.append(x) or objective(x)
    return points


@pytest.mark.parametrize("seed", range(40))
def test_functions_are_evaluated_only_where_bounds_and_linear_rows_hold(seed):
    problem, _ = planted(seed)
    points = recording(problem)
    result = solve(problem)
    linear = np.setdiff1d(np.arange(len(problem.row_lower)), problem.nonlinear_rows)
    assert 1 <= len(points) - result.function_evaluations <= 42  # They check derivatives and curvature.
    for x in points:
        activity = problem.matrix @ x
        assert (problem.lower <= x).all()
        assert (x <= problem.upper).all()
        assert (
            np.maximum(problem.row_lower - activity, activity - problem.row_upper)[linear].max(initial=0)
            < 1e-6
        )


@pytest.mark.parametrize(("method", "nearest"), [(1, [0, 2.5]), (2, [1, 2])])
def test_the_first_point_is_the_nearest_in_the_chosen_norm(method, nearest):
    problem = model([0, 0], rosenbrock, exact=False, matrix=[[1, 2]], row_lower=5)
    points = recording(problem)
    solve(problem, options={"Proximal point method": method})
    assert points[0] == pytest.approx(nearest, abs=0.02)


def test_maximizing_mirrors_minimizing():
    problem, published = hock_schittkowski(71)
    least, objective = solve(problem), problem.objective
    problem.objective = lambda x: tuple(-part for part in objective(x))
    most = solve(problem, options="Maximize")
    assert most.objective == pytest.approx(-published)
    assert most.row_dual == pytest.approx(-least.row_dual)
    assert least.row_dual == pytest.approx([0.55229366, -0.16146857], abs=1e-6)


def test_feasible_point_never_needs_the_objective():
    problem, _ = hock_schittkowski(78)
    points = recording(problem)
    result = solve(problem, options="Feasible point")
    assert (result.status, result.info, len(points)) == ("feasible", 2, 1)
    assert problem.constraints(result.x)[0] == pytest.approx([10, 0, -1], abs=1e-5)
    assert result.objective == np.prod(result.x)


def test_warm_and_hot_starts_go_on_from_an_earlier_run():
    problem = model(np.full(8, -1.0), rosenbrock, lambda x: [x @ x], row_upper=6)
    whole = solve(problem)
    early = pickle.loads(
        pickle.dumps(solve(problem, options={"Major iterations": whole.major_iterations - 4}))
    )
    warm, hot = solve(problem, start=early), solve(problem, start=early, options="Hot start")
    assert hot.major_iterations <= 5 < warm.major_iterations < whole.major_iterations
    assert [warm.objective, hot.objective] == pytest.approx([whole.objective] * 2)
    assert solve(problem, start=whole, options="Hot start").major_iterations == 0


@pytest.mark.parametrize(
    ("saving", "loading"), [("New basis", "Old basis"), ("Punch", "Insert"), ("Dump", "Load")]
)
@pytest.mark.parametrize("number", [14, 41, 71, 78])
def test_a_basis_file_restarts_at_the_solution(number, saving, loading):
    problem, published = hock_schittkowski(number)
    solve(problem, options=f"{saving} file saved\nMajor optimality tolerance 1e-9")
    again = solve(problem, options=f"{loading} file saved")
    assert (again.major_iterations, again.objective) == (0, pytest.approx(published))


def test_the_basis_is_saved_as_the_run_goes():
    headings = []
    problem, _ = hock_schittkowski(1)
    solve(
        problem,
        options="New basis file saved\nSave frequency 5",
        callback=lambda it: headings.extend(path.read_text()[:40] for path in Path().glob("saved")),
    )
    assert len(set(headings)) > 2
    assert all("Proceeding" in heading for heading in headings)


def test_the_callback_sees_every_major_iteration():
    problem, seen = hock_schittkowski(71)[0], []
    result = solve(problem, callback=seen.append)
    assert [each.major_iterations for each in seen] == list(range(result.major_iterations + 1))
    assert (seen[-1].x.tolist(), seen[-1].row_dual.tolist()) == (result.x.tolist(), result.row_dual.tolist())
    assert all(each.objective == pytest.approx(problem.objective(each.x)[0]) for each in seen)
    assert seen[-1].optimality <= 1e-6 < seen[0].optimality


def test_solves_nest_and_run_in_threads():
    def outer(x):
        inner = solve(model([0.0], lambda y: (y[0] - x[0]) ** 2 + y[0] ** 2))
        return inner.objective + (x[0] - 3) ** 2, [2 * (x[0] - inner.x[0]) + 2 * (x[0] - 3)]

    assert solve(Problem(x0=[0], objective=outer)).x == pytest.approx([2], abs=1e-5)
    problems = [planted(seed)[0] for seed in range(8)]
    with ThreadPoolExecutor(4) as pool:
        assert [r.x.tolist() for r in pool.map(solve, problems)] == [solve(p).x.tolist() for p in problems]


def log_of(problem, options):
    result = solve(problem, options=f"Print file log\nTiming level 0\n{options}")
    return result, Path("log").read_text()


@pytest.mark.parametrize(
    ("context", "option"),
    [
        ("", "Major feasibility tolerance 1e-12"),
        ("", "Major optimality tolerance 1e-3"),
        ("", "Linesearch tolerance 0.01"),
        ("", "Nonderivative linesearch"),
        ("", "Major step limit 0.01"),
        ("", "Penalty parameter 100"),
        ("", "Violation limit 0.1"),
        ("", "Elastic weight 0.01"),
        ("", "Elastic mode Yes"),
        ("", "Scale option 2"),
        ("", "Hessian frequency 3"),
        ("", "Hessian flush 3"),
        ("", "Hessian limited memory"),
        ("Hessian limited memory", "Hessian updates 3"),
        ("Derivative level 0", "Difference interval 1e-5"),
        ("Derivative level 0", "Central difference interval 1e-6"),
        ("Derivative level 0", "Function precision 1e-14"),
    ],
)
def test_an_option_changes_the_path_and_not_the_answer(context, option):
    problem = model([-1.2, 1, 0.5], rosenbrock, lambda x: [x @ x], row_lower=2, row_upper=2)
    (plain, plain_log), (tuned, tuned_log) = log_of(problem, context), log_of(problem, f"{context}\n{option}")
    assert tuned_log.partition("Initial basis")[2] != plain_log.partition("Initial basis")[2]
    assert "no effect" not in tuned_log
    assert (tuned.status, tuned.objective) == ("optimal", pytest.approx(plain.objective, rel=1e-3))


@pytest.mark.parametrize(
    "option",
    ["Hessian updates 3", "Violation limit 5", "Elastic weight 3", "Stop objective check at column 1"],
)
def test_an_option_that_cannot_act_says_so(option):
    assert f"{option[:-2]} has no effect" in log_of(hock_schittkowski(1)[0], option)[1]


def test_without_nonlinear_rows_the_factors_carry_over():
    problem = model(np.zeros(6), rosenbrock, matrix=[np.ones(6)], row_lower=3, row_upper=3)
    result, log = log_of(problem, "Major print level 11\nMinor print level 10")
    assert first_order_error(problem, result) < 1e-4
    assert result.major_iterations > 15
    assert " factorize" not in log.partition("Itns Major")[2]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({}, "cost or x0"),
        ({"x0": [np.inf]}, "x0 must be finite"),
        ({"x0": [1], "objective": 3}, "objective must be a function"),
        ({"x0": [1], "nonlinear_rows": [0]}, "nonlinear_rows is given, but constraints is not"),
        ({"x0": [1], "constraints": abs, "nonlinear_rows": [1]}, "nonlinear_rows must list"),
        ({"x0": [1], "objective": abs, "objective_columns": [0, 0]}, "objective_columns must list"),
        ({"x0": [1], "constraints": abs, "jacobian_pattern": [[1], [1]]}, "jacobian_pattern has 2 rows"),
    ],
)
def test_bad_arguments_are_refused_by_name(arguments, cause):
    with pytest.raises(InputError, match=cause):
        Problem(**arguments)


def test_sqopt_refuses_functions():
    with pytest.raises(InputError, match="needs snopt"):
        solve(hock_schittkowski(1)[0], solver="sqopt")
