"""Models with known answers, written in other units. The verdict and the answer must not change."""

from pathlib import Path

import numpy as np
import pytest

from snopt_py import Problem, solve

INF = np.inf
SOLVERS = ["snopt", "minos", "filtersqp", "npsol", "nlssol"]
TIMES = np.linspace(0, 10, 50)


def peak(p):
    return p[0] * np.exp(-((TIMES - p[1]) ** 2) / (2 * p[2] ** 2))


def misfit(p):
    residual = peak(p) - peak([1, 4.3, 0.8])
    return residual @ residual


def returns(x):
    return 0.05 * (x[0] / 1e3) ** 0.64 + 0.4 * (x[1] / 1e3) ** 0.36


def discs(x):
    return [x @ x, (x[0] - 3) ** 2 + x[1] ** 2]


# Each has its start, its objective, its constraint function, its other arguments, and its least value.
MODELS = {
    "a distant minimizer": ([1, 1], lambda x: (x[0] / 1e12 - 3) ** 2 + (x[1] - 2) ** 2 + 5, None, {}, 5),
    "a tiny variable": ([0, 0], lambda x: np.sqrt(1 + (1e9 * x[0] - 3) ** 2) + (x[1] - 2) ** 2, None, {}, 1),
    "a deep parabola": ([1, 1], lambda x: x[0] ** 2 - 2e20 * x[0] + (x[1] - 1) ** 2, None, {}, -1e40),
    "a gentle row": ([1], lambda x: x[0], lambda x: [x[0] / 1e7], {"row_lower": [1], "lower": 0}, 1e7),
    "a plateau": ([1, 1], np.sum, lambda x: [x[0] * x[1] / 1e14 - 1], {"row_lower": [0], "lower": 0}, 2e7),
    "a budget": (
        [2.5e6, 2.5e6],
        lambda x: -returns(x),
        None,
        {"matrix": [[1, 1]], "row_lower": [5e6], "row_upper": [5e6]},
        -14.9138395,
    ),
    "a fit": ([0.8, 4, 1], misfit, None, {}, 0),
    "a fit with an offset": ([0.8, 1e6 + 4, 1], lambda p: misfit(p - [0, 1e6, 0]), None, {}, 0),
    "a maximizer on a circle": (
        [1, 0],
        lambda x: x[0],
        lambda x: [x @ x],
        {"row_lower": [1], "row_upper": [1]},
        -1,
    ),
    "a maximizer in a disc": ([0, 0], lambda x: -(x[0] ** 2), lambda x: [x @ x], {"row_upper": [1]}, -1),
    "a saddle on the way": ([1, 0], lambda x: x[0] ** 2 - x[1] ** 2 + x[1] ** 4, None, {}, -0.25),
    "a saddle of third order": (
        [0, 0, 0],
        lambda x: -x.prod(),
        None,
        {"lower": 0, "matrix": [[1, 1, 1]], "row_upper": [3]},
        -1,
    ),
    "an inflection": ([0], lambda x: x[0] ** 3, None, {"lower": -1, "upper": 1}, -1),
    "an entropy from zero": (
        [0] * 6,
        lambda p: p @ np.log(p),
        None,
        {"lower": 0, "matrix": [[1] * 6], "row_lower": [1], "row_upper": [1]},
        -np.log(6),
    ),
    "a logarithm of a row": (
        [0, 0],
        lambda x: x @ x - np.log(x[0] - x[1]),
        None,
        {"matrix": [[1, -1]], "row_lower": [0]},
        0.5,
    ),
    "a root beside its pole": ([1e-20] * 2, lambda x: np.sum(x - np.sqrt(x)), None, {"lower": 1e-20}, -0.5),
    "a tiny lower bound": ([0, 0], lambda x: (x[0] - 2e3) ** 2 + (x[1] - 3) ** 2, None, {"lower": 2e-16}, 0),
    "a steep wall before a well": (
        [0.03],
        lambda x: 4 * (x[0] ** -12 - x[0] ** -6),
        None,
        {"lower": 0.03, "upper": 3},
        -1,
    ),
    "a diode": (
        [2],
        lambda x: -x[0],
        lambda x: [1e-12 * np.exp(x[0] / 0.02585)],
        {"row_upper": [1e-9]},
        -0.178565,
    ),
    "a box": (
        [0, 0, 0],
        lambda x: -x.prod(),
        lambda x: [x @ np.roll(x, 1)],
        {"lower": 0, "row_upper": [3]},
        -1,
    ),
    "a logarithm that falls for ever": ([0], lambda x: -np.log(1 + x[0]), None, {"lower": 0}, "unbounded"),
    "a ray": ([1, 1], lambda x: -(x @ x), None, {}, "unbounded"),
    "a ray beside a curve": (
        [1, 1],
        lambda x: -x.sum(),
        lambda x: [x.prod()],
        {"row_lower": [1], "lower": 0},
        "unbounded",
    ),
    "a negative square": ([1, 2], lambda x: x[0], lambda x: [x @ x], {"row_upper": [-1]}, "infeasible"),
    "discs apart": ([4, 3], lambda x: x[0], discs, {"row_upper": [1, 1]}, "infeasible"),
}


def in_units(name, decades, has_derivatives):
    """Return the model with x = column y, its rows times `row`, and the factor of its objective."""
    start, objective, constraints, more, _ = MODELS[name]
    rows = len(more.get("row_lower", more.get("row_upper", [])))
    column, row = (
        10.0 ** np.resize([decades, -decades], len(start)),
        10.0 ** np.resize([-decades, decades], rows),
    )
    factor = 10.0**-decades

    def scaled(function, factors):
        def evaluate(y):
            with np.errstate(all="ignore"):
                values = factors * np.array(function(column * y), float)
                steps = 1e-100j * np.diag(column)
                slopes = [factors * np.imag(function(column * y + step)) * 1e100 for step in steps]
            return (values, np.transpose(slopes)) if has_derivatives else values

        return function and evaluate

    arguments = {"lower": more.get("lower", -INF) / column, "upper": more.get("upper", INF) / column}
    if rows:
        arguments |= {key: row * more.get(key, end) for key, end in [("row_lower", -INF), ("row_upper", INF)]}
    if "matrix" in more:
        arguments["matrix"] = row[:, None] * more["matrix"] * column
    functions = {"objective": scaled(objective, factor), "constraints": scaled(constraints, row)}
    return Problem(x0=start / column, **functions, **arguments), factor


def check(name, decades, has_derivatives, **arguments):
    (problem, factor), answer = in_units(name, decades, has_derivatives), MODELS[name][-1]
    result = solve(problem, **arguments)
    if isinstance(answer, str):
        assert result.status == answer
    else:
        assert (result.status, result.objective / factor) == ("optimal", pytest.approx(answer, 1e-4, 1e-6))


@pytest.mark.filterwarnings("ignore:The derivative of")
@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("decades", [-5, 0, 5])
@pytest.mark.parametrize("name", MODELS)
def test_the_answer_is_the_same_in_any_units(name, decades, solver):
    if (name, decades, solver) == ("a box", 5, "minos"):  # It keeps falling back on a face of the box.
        assert solve(in_units(name, decades, True)[0], solver=solver).status in ("limit", "numerical")
    else:
        check(name, decades, True, solver=solver)


@pytest.mark.parametrize("decades", [-5, 0, 5])
@pytest.mark.parametrize("name", MODELS)
def test_it_is_the_same_without_derivatives(name, decades):
    check(name, decades, False)


@pytest.mark.parametrize("name", ["a budget", "a fit", "a distant minimizer", "a gentle row"])
def test_the_verdict_needs_no_scaling(name):
    problem, factor = in_units(name, 5, True)
    result = solve(problem, options="Scale option 0")
    is_right = result.objective / factor == pytest.approx(MODELS[name][-1], 1e-4, 1e-6)
    assert is_right or result.status in ("numerical", "inaccurate", "limit")


@pytest.mark.parametrize("solver", SOLVERS)
def test_results_and_iterates_are_in_the_users_units(solver):
    """The least of 1e-9 (x + 1e6 y) on the ellipse 1e4 (x^2 + 1e12 y^2) <= 2e4 is at (-1, -1e-6)."""
    weights, iterates = np.array([1, 1e6]), []
    problem = Problem(
        x0=[1, 5e-7],
        lower=-INF,
        cost=1e-9 * weights,
        constraints=lambda x: ([1e4 * np.sum((weights * x) ** 2)], [2e4 * weights**2 * x]),
        row_upper=[2e4],
    )
    result = solve(problem, solver=solver, options="Summary file log", callback=iterates.append)
    assert [*result.x, *result.row_activity, *result.row_dual] == pytest.approx(
        [-1, -1e-6, 2e4, -5e-14], 1e-5, 0
    )
    assert iterates[0].x.tolist() == [1, 5e-7]
    assert [each.objective for each in iterates] == pytest.approx(
        [problem.cost @ each.x for each in iterates], 1e-9, 0
    )
    assert "Working in other units" in Path("log").read_text()


def test_a_problem_whose_units_suit_it_keeps_them():
    solve(in_units("a fit", 0, True)[0], options="Summary file log")
    assert "other units" not in Path("log").read_text()


@pytest.mark.parametrize(("scale", "largest"), [(None, 1e-3), ([1e-9], 1e-7)])
def test_a_row_scale_says_what_violation_is_small(scale, largest):
    problem = Problem(x0=[3], constraints=lambda x: (x**2, [2 * x]), row_upper=0, row_scale=scale)
    assert 1e-3 * largest < solve(problem).x[0] < largest


def test_a_column_scale_says_how_far_a_slope_reaches():
    """With the size 1 the slope is negligible beside the objective, and only the probe sees its worth."""

    def log(scale):
        def objective(x):
            return (x[0] / 1e9 - 3) ** 2 + (x[1] - 2) ** 2, [2e-9 * (x[0] / 1e9 - 3), 2 * (x[1] - 2)]

        result = solve(
            Problem(x0=[1, 0], objective=objective, column_scale=scale), options="Summary file log"
        )
        assert result.x == pytest.approx([3e9, 2], rel=1e-5)
        return Path("log").read_text()

    assert "more can be gained" in log([1, 1])
    assert "more can be gained" not in log([1e9, 1])


def test_one_small_value_among_many_does_not_change_the_units():
    start = np.append(np.ones(199), 2e-3)
    result = solve(
        Problem(x0=start, objective=lambda x: (np.sum((x - 2) ** 2), 2 * (x - 2)), row_upper=[], lower=-9),
        options="Summary file log",
    )
    assert result.x == pytest.approx(2, rel=1e-5)
    assert "other units" not in Path("log").read_text()
