"""The evidence behind verdicts: excuses for large errors, thresholds, first points and wrong derivatives."""

from pathlib import Path

import numpy as np
import pytest
from nonlinear_models import model
from scipy.optimize import least_squares

from snopt_py import Problem, minimize, solve
from snopt_py.control.watch import Watch
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.nlp.confirmation.tangent_space import TangentSpace

SOLVERS = ["snopt", "minos", "filtersqp", "npsol", "nlssol"]
TIMES = np.linspace(0, 10, 50)
COUNTS = 1e7 * (np.exp(-((TIMES - 4.3) ** 2) / 1.28) + 0.02 * np.sin(40 * TIMES))


def residual(p):
    return p[0] * np.exp(-((TIMES - p[1]) ** 2) / (2 * p[2] ** 2)) - COUNTS


def run(problem, options="", **more):
    return solve(problem, options=f"Summary file log\n{options}", **more), Path("log").read_text()


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_fit_that_is_right_to_rounding_is_optimal(solver):
    best = 2 * least_squares(residual, [8e6, 4, 1], x_scale="jac", xtol=1e-14, ftol=1e-14).cost
    result, log = run(model([8e6, 4, 1], lambda p: residual(p) @ residual(p)), solver=solver)
    assert (result.status, result.objective) == ("optimal", pytest.approx(best, rel=1e-11))
    assert "small for the sizes" in log


def test_a_tolerance_that_the_user_chose_is_never_excused():
    problem = model([8e6, 4, 1], lambda p: residual(p) @ residual(p))
    assert solve(problem, options="Major optimality 1e-8").status == "inaccurate"


@pytest.mark.parametrize("solver", ["snopt", "minos"])
def test_a_threshold_that_the_user_chose_is_obeyed(solver):
    parabola = model([0], lambda x: x[0] ** 2 - 2e12 * x[0])
    assert solve(parabola, solver=solver).x == pytest.approx([1e12])
    assert solve(parabola, solver=solver, options="Unbounded objective value 1e22").status == "unbounded"


def test_a_saddle_is_found_among_many_columns():
    weights = np.arange(1, 300)

    def objective(x):
        value = weights @ (x[1:] - 2) ** 2 - x[0] ** 2 + x[0] ** 4
        return value, np.append(4 * x[0] ** 3 - 2 * x[0], 2 * weights * (x[1:] - 2))

    result = solve(Problem(x0=np.append(0, np.ones(299)), lower=-np.inf, objective=objective))
    assert (result.status, result.objective) == ("optimal", pytest.approx(-0.25, abs=1e-5))


def test_a_run_at_its_limit_is_not_optimal_if_more_can_be_gained():
    assert solve(model([0], lambda x: np.cos(x[0])), options="Major iterations 0").status == "limit"


@pytest.mark.parametrize("columns", [12, 300])
def test_a_tangent_space_projects_orthogonally(columns):
    random = np.random.default_rng(columns)
    matrix = random.normal(size=(5, columns))
    matrix[4] = matrix[0] - matrix[1]
    is_held, vector = (
        np.isin(np.arange(columns + 5), [0, 3, *(columns + np.array([0, 1, 2, 4]))]),
        random.normal(size=columns),
    )
    normals = np.vstack([np.eye(columns), matrix])[is_held]
    expected = vector - np.linalg.pinv(normals) @ normals @ vector
    assert TangentSpace(Triplets.of(matrix), is_held, Watch()).project(vector) == pytest.approx(
        expected, abs=1e-9
    )


def test_other_first_points_keep_to_the_linear_rows_and_are_logged():
    points = []

    def entropy(p):
        points.append(p)
        with np.errstate(all="ignore"):
            return p @ np.log(p), 1 + np.log(p)

    result, log = run(Problem(x0=[0.5] * 3, objective=entropy, matrix=[[1, 1, 1]], row_lower=1, row_upper=1))
    assert result.x == pytest.approx([1 / 3] * 3, abs=1e-5)
    assert np.sum(points, axis=1) == pytest.approx(1, abs=1e-6)
    assert log.count("Undefined at the first point") == 1


def test_if_no_other_first_point_helps_the_result_has_the_users():
    result = solve(Problem(x0=[2.0], objective=lambda x: np.nan))
    assert (result.info, result.x.tolist(), result.diagnosis) == (62, [2.0], "The objective is nan.")


def wrong_by_chord(x):
    gradient = 2 * (x - [1, 2, 3])
    gradient[1] += 1.5 * x[0]
    return np.sum((x - [1, 2, 3]) ** 2), gradient


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_stalled_run_names_the_derivative_that_is_wrong_at_its_last_point(solver):
    problem = Problem(
        x0=[0, 0, 0], lower=-9, objective=wrong_by_chord, column_names=["span", "chord", "twist"]
    )
    result, log = run(problem, "Print file long", solver=solver)
    assert result.status == "numerical"
    for text in log, Path("long").read_text(), result.diagnosis:
        assert "objective by column chord" in text


def test_the_diagnosis_reaches_scipy_and_is_empty_after_a_success():
    assert "column x      2" in minimize(wrong_by_chord, [0, 0, 0], jac=True).diagnosis
    assert minimize(lambda x: x @ x, [1.0]).diagnosis == ""


@pytest.mark.parametrize("size", [1e-10, 1, 1e10])
@pytest.mark.parametrize("start", [0, 0.5])
def test_difference_intervals_follow_the_variables_own_scale(size, start):
    problem = Problem(x0=[start * size], lower=-np.inf, objective=lambda x: np.exp(np.tanh(x[0] / size)))
    slope = np.exp(np.tanh(start)) / np.cosh(start) ** 2 / size
    assert solve(problem, options="Major iterations 0").reduced_gradient == pytest.approx(
        [slope], rel=1e-4, abs=0
    )


def test_an_interval_that_the_user_chose_keeps_its_documented_step():
    points = []
    problem = Problem(x0=[1e-9], objective=lambda x: points.append(x[0]) or (x[0] - 1) ** 2)
    solve(problem, options="Difference interval 1e-3\nMajor iterations 0")
    assert points[1] - points[0] == pytest.approx(1e-3)


def test_no_subproblem_repeats_steps_that_change_nothing():
    problem = model(
        [7e10], lambda e: e[0] / 1e11, lambda e: [1 - 2e11 / e[0]], lower=1e9, upper=1e12, row_lower=0
    )
    result = solve(problem, options="Scale option 0\nMajor iterations 100")
    assert result.iterations <= 15 * result.major_iterations


@pytest.mark.parametrize("m", [30, 100])
def test_a_fall_that_comes_from_leaving_many_rows_is_no_descent(m):
    """The objective is t^4 on the rows  y = t^2,  but on their tangent the Lagrangian falls as m t^3 / 2."""

    def objective(x):
        t, gaps = x[0], (x[1:] - x[0] ** 2).sum()
        by_t = gaps / 2 - 2 * t * m * (1 + t / 2) + 4 * t**3
        return (1 + t / 2) * gaps + t**4, np.r_[by_t, np.full(m, 1 + t / 2)]

    problem = Problem(
        x0=np.zeros(m + 1),
        lower=-np.inf,
        objective=objective,
        constraints=lambda x: (x[1:] - x[0] ** 2, np.c_[np.full(m, -2 * x[0]), np.eye(m)]),
        row_lower=np.zeros(m),
        row_upper=np.zeros(m),
    )
    result = solve(problem)
    assert (result.status, result.objective, result.major_iterations) == ("optimal", 0.0, 0)
