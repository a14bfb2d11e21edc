"""Ranging, against HiGHS's and against solving again."""

import copy

import highspy
import numpy as np
import pytest
from conftest import ROOT
from oracles import badly_scaled, highs, random_data, random_problem

from snopt_py import Problem, read, solve
from snopt_py.solvers.registry import SOLVERS


def generic_lp(seed):
    """An LP with bounds of every kind and no ties, so that only one basis is optimal."""
    rng = np.random.default_rng(seed)
    m, n = rng.integers(2, 9), rng.integers(9, 16)
    matrix, point = rng.normal(size=(m, n)), rng.normal(size=n)
    is_equality, is_fixed = rng.random(m) < 0.3, np.arange(n) == 0
    below, above = rng.uniform(0.1, 2, (2, m)) * ~is_equality
    below[~is_equality & (rng.random(m) < 0.4)] = np.inf
    return {
        "cost": rng.normal(size=n),
        "matrix": matrix,
        "lower": point - rng.uniform(0.1, 3, n) * ~is_fixed,
        "upper": point + rng.uniform(0.1, 3, n) * ~is_fixed,
        "row_lower": matrix @ point - below,
        "row_upper": matrix @ point + above,
        "maximize": bool(seed % 2),
        "constant": 3.0,
    }


def ranges_of(problem, solver=None):
    return solve(problem, solver=solver, options="Sensitivity Yes").sensitivity


def index_of(problem, each):
    return (problem.row_names if each["kind"] == "row" else problem.column_names).index(each["name"])


def with_value(problem, each, value):
    changed, prefix = copy.deepcopy(problem), "row_" * (each["kind"] == "row")
    for item in ["lower", "upper"] if each["item"] == "fixed" else [each["item"]]:
        getattr(changed, prefix + item)[index_of(problem, each)] = value
    return changed


def optimum(problem):
    status, solver = highs(problem)
    return solver.getObjectiveValue() if status == "optimal" else None


def basic_variables(problem):
    status, solver = highs(problem)
    if status != "optimal":
        return None
    names = [f"column {name}" for name in problem.column_names] + [
        f"row {name}" for name in problem.row_names
    ]
    states = [*solver.getBasis().col_status, *solver.getBasis().row_status]
    return {
        name for name, state in zip(names, states, strict=True) if state == highspy.HighsBasisStatus.kBasic
    }


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("seed", range(6))
def test_the_ranges_are_those_of_highs(seed, solver):
    problem = Problem(**generic_lp(seed))
    ranges, (_, theirs) = ranges_of(problem, solver), highs(problem)[1].getRanging()
    assert [each["item"] == "cost" for each in ranges] == [True] * len(problem.cost) + [False] * len(
        problem.cost
    )
    for each in ranges:
        k, prefix = index_of(problem, each), "row_" * (each["kind"] == "row")
        for end, way in ("low", "dn"), ("high", "up"):
            record = getattr(
                theirs, f"{each['kind'][:3]}_{'cost' if each['item'] == 'cost' else 'bound'}_{way}"
            )
            expected = record.value_[k]
            if each["item"] == "cost" and problem.lower[k] == problem.upper[k]:
                expected = -np.inf if end == "low" else np.inf
            elif each["item"] == "lower":  # HiGHS lets one bound pass the other.
                expected = min(expected, getattr(problem, f"{prefix}upper")[k])
            elif each["item"] == "upper":
                expected = max(expected, getattr(problem, f"{prefix}lower")[k])
            assert each[end] == pytest.approx(expected, rel=1e-7, abs=1e-9), (each, end)
            if expected == record.value_[k] and np.isfinite(expected):
                assert each[f"objective_at_{end}"] == pytest.approx(record.objective_[k], rel=1e-7, abs=1e-9)


@pytest.mark.parametrize("seed", range(6, 12))
def test_the_objective_is_linear_just_inside_each_end_and_not_just_outside(seed):
    problem = Problem(**generic_lp(seed))
    best, basis = optimum(problem), basic_variables(problem)
    for each in ranges_of(problem):
        for end, way in ("low", -1), ("high", 1):
            if np.isinf(each[end]):
                inside, outside = each["value"] + way * 1e3, None
                assert each[f"limit_at_{end}"] is None
            else:
                inside, outside = each[end] + 1e-3 * (each["value"] - each[end]), each[end] + way * 1e-4
                assert optimum(with_value(problem, each, each[end])) == pytest.approx(
                    each[f"objective_at_{end}"]
                )
            line = best + each["slope"] * (inside - each["value"])
            assert optimum(with_value(problem, each, inside)) == pytest.approx(line, rel=1e-9, abs=1e-9)
            if outside is not None and (beyond := optimum(changed := with_value(problem, each, outside))):
                assert abs(beyond - best - each["slope"] * (outside - each["value"])) > 1e-10
                swapped = basis ^ basic_variables(changed)
                assert each[f"limit_at_{end}"] in swapped or (each["item"] == "cost" and not swapped)


@pytest.mark.parametrize("solver", ["snopt", "minos", "qpopt", "lssol"])
@pytest.mark.parametrize("seed", range(12))
def test_a_degenerate_lp_keeps_every_promise_of_its_ranges(seed, solver):
    problem = random_problem(seed, largest=10)
    for each in ranges_of(problem, solver):
        assert each["low"] <= each["value"] <= each["high"]
        for value in np.clip([each["low"], each["high"]], each["value"] - 50, each["value"] + 50):
            value += 1e-9 * (each["value"] - value)
            line = optimum(problem) + each["slope"] * (value - each["value"])
            assert optimum(with_value(problem, each, value)) == pytest.approx(line, abs=1e-6), each


@pytest.mark.parametrize("seed", range(4))
def test_the_ranges_do_not_depend_on_the_units(seed):
    data = generic_lp(seed)
    plain, scaled = ranges_of(Problem(**data)), ranges_of(Problem(**badly_scaled(data, seed)))
    for key in "objective_at_low", "objective_at_high":
        assert [each[key] for each in scaled] == pytest.approx([each[key] for each in plain], rel=1e-6)


def test_a_problem_without_rows_has_ranges():
    cost, bound = ranges_of(Problem(cost=[2.0], lower=1, upper=4))
    assert (cost["low"], cost["high"], cost["objective_at_low"]) == (0, np.inf, 0)
    assert (bound["low"], bound["high"], bound["objective_at_high"]) == (-np.inf, 4, 8)


def test_the_print_file_and_the_json_result_agree_with_the_library(pysnopt):
    run = pysnopt("bakery.mps", options=["Sensitivity Yes", "Solution No"])
    [butter] = [each for each in ranges_of(read(ROOT / "mps/bakery.mps")) if each["name"] == "BUTTER"]
    assert butter["high"] == pytest.approx(14 + 7 / 27)
    assert butter in run.result["sensitivity"]
    assert run.result["sensitivity"][2]["high"] is None
    lines = run.print.partition("row BUTTER       upper")[2].split("\n")
    assert lines[1].split() == [
        "to",
        f"{butter['high']:.8G}",
        f"{butter['objective_at_high']:.8G}",
        "column",
        "RYE",
    ]


@pytest.mark.parametrize(
    ("name", "options", "note"),
    [
        ("portfolio.qps", [], "Sensitivity has no effect except on an LP"),
        ("bakery.mps", ["Feasible point"], "Sensitivity has no effect except on an LP"),
        ("bakery.mps", ["Iterations 1"], "no ranging, because the run found no optimum"),
        ("shortfall.mps", [], "no ranging, because the run found no optimum"),
    ],
)
def test_the_print_file_says_why_there_are_no_ranges(pysnopt, name, options, note):
    run = pysnopt(name, options=["Sensitivity Yes", *options])
    assert (run.result["sensitivity"], note in run.print) == (None, True)


def test_nothing_is_ranged_unless_asked():
    assert solve(Problem(**random_data(0))).sensitivity is None
