"""MINOS against published, planted and independent answers, and under each of its options."""

import re
from functools import partial
from itertools import pairwise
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
from oracles import assert_optimal, highs, piqp_objective, random_problem, staircase

import snopt_py
from snopt_py import Problem, Undefined
from snopt_py.logtools.parse.parser import read_log

solve = partial(snopt_py.solve, solver="minos")

VARIANTS = [
    "",
    "Scale option 0",
    "Scale option 2",
    "Completion Full",
    "Penalty parameter 0",
    "Hessian dimension 2",
    "Multiple price 3\nPartial price 2",
    "Nonderivative linesearch",
    "Derivative level 0",
    "Minor iterations 2\nLinesearch tolerance 0.9",
    "Major damping parameter 0.3\nMinor damping parameter 0.3",
    "Proximal point method 0\nCrash option 0\nLU swap tolerance 0",
]


def logged(problem, options=""):
    result = solve(problem, options="Print file log\nPrint level 1\nPrint frequency 1\n" + options)
    return result, read_log(Path("log")).runs[0]


def column(run, key, majors=False):
    return [line.get(key) for line in run.lines if line.is_major == majors and key in line.fields]


@pytest.mark.parametrize("options", VARIANTS)
@pytest.mark.parametrize("number", HOCK_SCHITTKOWSKI)
def test_published_solutions(number, options):
    problem, published = hock_schittkowski(number)
    result = solve(problem, options=options)
    assert (result.status, result.info) == ("optimal", 0)
    assert result.objective == pytest.approx(published, abs=2e-5)
    assert first_order_error(problem, result) < 2e-5


@pytest.mark.parametrize("seed", range(10 * len(VARIANTS)))
def test_planted_solutions(seed):
    problem, least = planted(seed)
    result = solve(problem, options=VARIANTS[seed % len(VARIANTS)])
    assert (result.status, result.objective) == ("optimal", pytest.approx(least, abs=1e-4))
    assert first_order_error(problem, result) < 2e-4


@pytest.mark.parametrize("options", ["", "Weight 0.1", "Weight 1e3", "Multiple price 4", "Partial price 3"])
@pytest.mark.parametrize("kind", [{}, {"feasible": False}, {"bounded": False}])
@pytest.mark.parametrize("seed", range(8))
def test_linear_programs_end_as_highs_says(seed, kind, options):
    problem = random_problem(seed, **kind)
    result = solve(problem, options=options)
    assert result.status == highs(problem)[0]
    if result.status == "optimal":
        assert_optimal(problem, result)


@pytest.mark.parametrize("options", ["", "Multiple price 4", "Hessian dimension 8"])
@pytest.mark.parametrize("seed", range(20))
def test_quadratic_programs_reach_the_objective_of_piqp(seed, options):
    problem = random_problem(seed, hessian_rank=[0.3, 1][seed % 2], largest=25)
    result = solve(problem, options=options)
    assert_optimal(problem, result)
    assert result.objective == pytest.approx(piqp_objective(problem), rel=1e-6, abs=1e-6)


def test_the_composite_objective_chooses_the_better_way_to_feasibility():
    problem = Problem(cost=[5, 1], matrix=[[1.5, 1]], row_lower=3)
    plain = "Crash option 0\nScale option 0\nPricing Dantzig\n"
    assert column(logged(problem, plain)[1], "entering")[1:] == [1, 2]
    assert column(logged(problem, plain + "Weight 0.2")[1], "entering")[1:] == [2]
    result, run = logged(problem, plain + "Weight 20")
    assert [text[-7:] for _, text in run.events if "Weight" in text] == ["2.0E+00", "2.0E-01"]
    assert result.objective == 3


def test_multiple_pricing_frees_several_variables_at_once():
    problem = model(np.zeros(9), lambda x: np.sum(np.cosh(x - 1)), lower=0)
    assert column(logged(problem)[1], "superbasics")[:4] == [0, 1, 2, 3]
    assert column(logged(problem, "Multiple price 4")[1], "superbasics")[:4] == [0, 4, 8, 9]
    assert 3 in column(logged(staircase(20), "Multiple price 2")[1], "phase")


def test_a_variable_is_freed_only_when_the_four_tests_allow():
    problem = model(np.zeros(12), rosenbrock, lower=0)
    lines = logged(problem)[1].lines
    freed = [before for before, line in pairwise(lines) if line.get("phase") == 3]
    assert len(freed) >= 12
    assert all(re.search("(TTT.|T)$", line.text) for line in freed if line.get("iteration"))
    first_full = [
        column(logged(problem, f"Subspace tolerance {t}")[1], "superbasics").index(12) for t in (0.9, 1e-3)
    ]
    assert first_full[0] < first_full[1]


def test_the_diagonal_tail_converges_but_more_slowly():
    problem = model(np.full(6, 0.5), lambda x: np.sum(np.cosh(np.cumsum(x) - 1)))
    whole, tailed = solve(problem), solve(problem, options="Hessian dimension 2")
    assert [whole.objective, tailed.objective] == pytest.approx([6, 6])
    assert 2 * whole.iterations < tailed.iterations


def test_damping_bounds_each_change():
    points, seen = [], []
    far = Problem(
        x0=[0], lower=-np.inf, objective=lambda x: points.append(x) or ((x - 90) ** 2, 2 * (x - 90))
    )
    solve(far, options="Minor damping parameter 0.25\nVerify level -1")
    assert points[1] == pytest.approx([0.25])
    problem = model([1.0], None, lambda x: x**2, row_lower=1e4, row_upper=1e4)
    solve(problem, options="Major damping parameter 0.5", callback=lambda it: seen.append(it.x[0]))
    assert seen[-1] == pytest.approx(100)
    assert (np.diff(seen) <= 0.5 * (1 + np.array(seen[:-1])) + 1e-9).all()


def test_the_penalty_starts_as_the_guide_says_and_falls_within_the_radius():
    problem = hock_schittkowski(78)[0]
    penalties = column(logged(problem, "Penalty parameter 3")[1], "penalty", True)
    assert penalties[0] == 100
    assert penalties[-1] == pytest.approx(0.1 * penalties[-2], rel=0.05)
    outside = column(logged(problem, "Radius of convergence 0")[1], "penalty", True)
    assert outside[-1] > 0.2 * outside[-2]


def test_full_completion_works_harder_on_early_subproblems():
    problem = model(np.full(8, -1.0), rosenbrock, lambda x: [x @ x], row_upper=6)
    minors = []
    for options in [], ["Completion Full"]:
        minors.append(column(logged(problem, *options)[1], "minors", True)[1])
        assert ("\n Completion Full now requested\n" in Path("log").read_text()) == (not options)
    assert minors[0] < minors[1]


def test_without_the_lagrangian_constraints_are_evaluated_once_per_major():
    calls = []
    problem = model(
        [1, 1], lambda x: np.sum(np.cosh(x - 3)), lambda x: [x[0] ** 2 + x[1]], row_upper=6, upper=[9, 2]
    )
    constraints = problem.constraints
    problem.constraints = lambda x: calls.append(x) or constraints(x)
    result = solve(problem, options="Lagrangian No\nVerify level -1")
    assert (result.status, result.x) == ("optimal", pytest.approx([2, 2]))
    assert len(calls) <= result.major_iterations < result.function_evaluations


def test_the_row_tolerance_decides_what_is_feasible():
    problem = model([3.0], None, lambda x: x**3, row_lower=0, row_upper=0)
    assert 1e-6 < solve(problem, options="Row tolerance 1e-2").x[0] ** 3 <= 1e-2
    assert solve(problem).x[0] ** 3 <= 1e-6


def test_an_infeasible_linearization_is_relaxed_in_stages():
    problem = model([0.1], lambda x: x[0], lambda x: x**2, row_lower=1, lower=0, upper=1.5)
    result, run = logged(problem)
    assert result.x == pytest.approx([1])
    assert "Infeasible subproblem.  Rows relaxed by 91.00%" in [text for _, text in run.events]


def test_a_major_iteration_is_repeated_where_newtons_method_would_diverge():
    problem = model([3.0], None, np.arctan, row_lower=0, row_upper=0)
    result, run = logged(problem)
    assert (result.status, result.x) == ("optimal", pytest.approx([0], abs=1e-6))
    assert "Repeating" in str(run.events)


def test_a_larger_swap_tolerance_swaps_more_often():
    problem = model([1, 0.1, 0.1], lambda x: x[1] + x[0] / 5, lambda x: [x @ x], row_lower=1, row_upper=1)
    runs = [logged(problem, f"LU swap tolerance {tolerance}") for tolerance in (0, 0.5)]
    assert [result.objective for result, _ in runs] == pytest.approx([-np.hypot(1, 0.2)] * 2, abs=1e-5)
    first_swaps = [np.flatnonzero([*column(run, "swaps", True), 1])[0] for _, run in runs]
    assert first_swaps[1] < first_swaps[0]


def undefined_beyond_one(x):
    if x[0] > 1:
        raise Undefined
    return -x[0], [-1.0]


EXITS = [
    (model([0, 0], None, lambda x: [x @ x], row_upper=-1), "", "infeasible", 1),
    (model([1, 1], lambda x: x[0] ** 2 - x[1]), "", "unbounded", 2),
    (model([1, 1], None, lambda x: [x[0] ** 2 - x[1]], cost=[0, -1], row_upper=0), "", "unbounded", 2),
    (model([1, 1], lambda x: -(x @ x)), "Unbounded objective value 1e6", "unbounded", 2),
    (hock_schittkowski(1)[0], "Iterations 3", "limit", 3),
    (hock_schittkowski(78)[0], "Major iterations 3", "limit", 3),
    (model(np.zeros(3), rosenbrock), "Superbasics limit 2", "limit", 5),
    (Problem(x0=[0], objective=undefined_beyond_one), "", "function-error", 6),
    (Problem(x0=[1], objective=lambda x: (x @ x, x)), "Verify", "function-error", 7),
    (Problem(x0=[1], constraints=lambda x: (x * x, x), row_upper=0), "Verify Yes", "function-error", 8),
    (Problem(x0=[1], lower=-9, objective=lambda x: (x @ x, 2 * x + 3)), "Verify level -1", "numerical", 9),
]


@pytest.mark.filterwarnings("ignore::snopt_py.InputWarning")
@pytest.mark.parametrize(("problem", "options", "status", "code"), EXITS)
def test_each_exit_and_its_log(problem, options, status, code, command):
    result, run = logged(problem, options)
    assert (result.status, result.info, run.message, run.gap) == (status, code, result.message, "")
    assert result.message in command("explain", code, "--solver", "minos")[1]
    assert command("explain", "log")[0] == command("diff", "log", "log", "--strict")[0] == 0


@pytest.mark.parametrize("number", [1, 71])
def test_the_callback_can_stop_the_run(number):
    result = solve(hock_schittkowski(number)[0], callback=lambda it: it.iterations >= 3)
    assert (result.status, result.info) == ("interrupted", 12)
    assert 3 <= result.iterations < 10


@pytest.mark.parametrize("number", [1, 41, 71, 78])
def test_a_restart_at_the_solution_has_nothing_to_do(number):
    problem, published = hock_schittkowski(number)
    first = solve(problem, options="New basis file saved\nOptimality tolerance 1e-8")
    for again in solve(problem, start=first), solve(problem, options="Old basis file saved"):
        assert (again.iterations, again.objective) == (0, pytest.approx(published))


def test_maximizing_mirrors_minimizing():
    problem, published = hock_schittkowski(71)
    objective = problem.objective
    problem.objective = lambda x: tuple(-part for part in objective(x))
    result, run = logged(problem, "Maximize")
    assert result.row_dual == pytest.approx([-0.55229366, 0.16146857], abs=1e-5)
    assert [result.objective, column(run, "objective")[-1]] == pytest.approx([-published] * 2)


@pytest.mark.parametrize(
    ("level", "title"),
    [
        (1, "Demand"),
        (10, "Nonlinear variables\n"),
        (100, "Multiplier est"),
        (1000, "Constraint fun"),
        (10000, "x  and  Jac"),
    ],
)
def test_each_digit_of_the_print_level_adds_its_part(level, title):
    for digits in level, 11111 - level:
        solve(hock_schittkowski(71)[0], options=f"Print file log\nPrint level {digits}")
        assert (title in Path("log").read_text()) == (digits == level)


@pytest.mark.parametrize("level", [0, 1])
def test_minor_iterations_are_logged_between_majors_only_if_asked(level):
    options = f"Print level {level}\nSummary level {level}\nSummary file brief\nSummary frequency 1"
    result, run = logged(hock_schittkowski(71)[0], options)
    for each in run, read_log(Path("brief")).runs[0]:
        assert column(each, "iteration") == list(range(1, result.iterations + 1)) * level
        assert column(each, "major", True) == list(range(1, result.major_iterations + 1))
        assert (sum(column(each, "minors", True)), each.majors[0].flags) == (result.iterations, "T")
    assert Path("brief").read_text().endswith("\n Endrun\n")
