"""The barrier method in whole runs. Where it must succeed, the log has to show that SQP had nothing to do."""

import re
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from nonlinear_models import HOCK_SCHITTKOWSKI, first_order_error, hock_schittkowski, model, planted

from snopt_py import Problem, Undefined, solve
from snopt_py.interior.inertia import Inertia
from snopt_py.logtools.parse.parser import read_log
from snopt_py.model.start import BASIC
from snopt_py.nlp.barrier.newton import NewtonSystem

BARRIER, EXACT = "NLP method Barrier\n", "NLP method Barrier\nHessian exact\n"


def logged(problem, options="", **more):
    result = solve(problem, options=f"Print file log\n{options}", **more)
    return result, Path("log").read_text()


def solved_alone(problem, options):
    result, log = logged(problem, options)
    assert result.status == "optimal"
    assert "The SQP method takes over" in log
    assert result.iterations == result.major_iterations - 1
    return result, log


def entropy(size=100, **more):
    """Minimize sum(x log x - c x) on the simplex. The solution is the softmax of c."""
    cost = np.sin(np.arange(size))
    arguments = {
        "x0": np.full(size, 3.0),
        "cost": -cost,
        "matrix": np.ones((1, size)),
        "row_lower": 1,
        "row_upper": 1,
        "objective": lambda x: (x @ np.log(x), 1 + np.log(x)),
        "lagrangian_hessian": lambda x, y, weight: sp.diags_array(weight / x),
    }
    return Problem(**arguments | more), np.exp(cost) / np.exp(cost).sum()


def clipped(size=100, **more):
    """Minimize sum(cosh(x - t)) on [0, 1], whose solution is t clipped to that interval."""
    target = np.linspace(-1.01, 2.01, size)
    arguments = {
        "x0": np.zeros(size),
        "upper": 1,
        "objective": lambda x: (np.cosh(x - target).sum(), np.sinh(x - target)),
        "lagrangian_hessian": lambda x, y, weight: sp.diags_array(weight * np.cosh(x - target)),
    }
    return Problem(**arguments | more), target.clip(0, 1)


@pytest.mark.parametrize("options", [EXACT, BARRIER])
@pytest.mark.parametrize("seed", range(20))
def test_it_finds_a_planted_solution(seed, options):
    problem, least = planted(seed)
    result, _ = solved_alone(problem, options)
    assert result.objective == pytest.approx(least, rel=1e-5, abs=1e-5)


@pytest.mark.parametrize("number", HOCK_SCHITTKOWSKI)
def test_it_reaches_first_order_points_of_nonconvex_problems(number):
    problem, _ = hock_schittkowski(number)
    result, _ = solved_alone(problem, EXACT)
    assert first_order_error(problem, result) < 1e-4


def test_a_large_cold_start_takes_it_and_a_warm_start_confirms_its_answer_without_it():
    problem, best = entropy()
    result, _ = solved_alone(problem, "")
    assert result.x == pytest.approx(best, rel=1e-5)
    again, log = logged(problem, start=result)
    assert (again.status, again.major_iterations, "Mu   Shift" in log) == ("optimal", 0, False)


@pytest.mark.parametrize(
    "options", ["NLP method SQP", "Hessian limited memory", "QPSolver Cholesky", "Major step limit 0.5"]
)
def test_options_that_ask_for_sqp_get_it(options):
    problem, best = clipped()
    result, log = logged(problem, options)
    assert (result.x, "Mu   Shift" in log) == (pytest.approx(best, abs=1e-5), False)


@pytest.mark.parametrize(("has_gradient", "is_used"), [(True, True), (False, False)])
def test_without_second_derivatives_it_needs_a_very_large_problem_and_all_first_ones(has_gradient, is_used):
    problem, _ = clipped(1100, matrix=sp.eye_array(1100), row_upper=0.5, lagrangian_hessian=None)
    with_gradient = problem.objective
    problem.objective = with_gradient if has_gradient else lambda x: with_gradient(x)[0]
    assert ("Mu   Shift" in logged(problem, "Major iterations limit 1")[1]) is is_used


def test_active_variables_end_exactly_on_their_bounds_and_the_others_are_superbasic():
    problem, best = clipped()
    result, log = solved_alone(problem, "")
    is_free = (best > 0) & (best < 1)
    assert (result.x[~is_free] == best[~is_free]).all()
    assert re.search(rf"No. of superbasics +{is_free.sum()} ", log)


def test_a_maximum_has_the_users_signs():
    problem = model(
        [1.0, 0.0], lambda x: x[0] + x[1], lambda x: np.array([x @ x]), row_upper=[2], maximize=True
    )
    result, _ = solved_alone(problem, EXACT)
    assert (result.objective, result.row_dual[0]) == pytest.approx((2, 0.5), abs=1e-6)


def test_fixed_columns_free_rows_and_scales_leave_the_answer_alone():
    problem, best = clipped(
        matrix=np.ones((1, 100)), lower=np.r_[1.0, np.zeros(99)], column_scale=np.logspace(-2, 2, 100)
    )
    assert solved_alone(problem, "")[0].x == pytest.approx(np.r_[1.0, best[1:]], abs=1e-5)


def test_dependent_rows_share_their_multiplier():
    problem = model(
        [2.0, 0.5],
        lambda x: x[0] + x[1],
        lambda x: np.array([x @ x, x @ x]),
        row_lower=[2, 2],
        row_upper=[2, 2],
    )
    problem.x0 = np.array([-2.0, -0.5])
    assert solved_alone(problem, EXACT)[0].row_dual == pytest.approx([-0.25, -0.25], abs=1e-4)


def test_restoration_escapes_from_the_example_of_wachter_and_biegler():
    """Steps that keep to the linearized rows and to the bounds converge to an infeasible point (2000)."""
    problem = model(
        [-3.0, 1.0, 1.0],
        lambda x: x[0],
        lambda x: np.array([x[0] ** 2 - x[1], x[0] - x[2]]),
        lower=[-np.inf, 0, 0],
        row_lower=[-1, 1],
        row_upper=[-1, 1],
    )
    result, log = logged(problem, EXACT)
    assert (result.status, result.x) == ("optimal", pytest.approx([1, 2, 0], abs=1e-5))
    assert re.search(r"(?m) _F$", log)


def test_the_users_functions_are_called_only_within_the_bounds_and_on_the_linear_rows():
    seen, (plain, best) = [], entropy()
    problem, _ = entropy(objective=lambda x: seen.append(x) or plain.objective(x))
    assert solved_alone(problem, "")[0].x == pytest.approx(best, rel=1e-5)
    assert np.min(seen) >= 0
    assert np.abs(np.sum(seen, axis=1) - 1).max() <= 1e-6


def test_an_undefined_point_shortens_the_step():
    def objective(x):
        if x[0] <= 0:
            raise Undefined
        return x[0] - np.log(x[0]), [1 - 1 / x[0]]

    result, log = solved_alone(Problem(x0=[30.0], lower=-np.inf, objective=objective), EXACT)
    assert (result.x, "Evaluation error 1" in log) == (pytest.approx([1.0]), True)


@pytest.mark.parametrize(
    ("problem", "status"),
    [
        (model([1.0, 2.0], lambda x: x[1], lambda x: np.array([x @ x]), row_upper=[-1]), "infeasible"),
        (
            model([1.0, 2.0], lambda x: -x[1], lambda x: np.array([x[0] ** 2 - x[1]]), row_upper=[0]),
            "unbounded",
        ),
    ],
)
def test_sqp_gives_the_verdict_where_there_is_no_solution(problem, status):
    result, log = logged(problem, BARRIER)
    assert (result.status, "Mu   Shift" in log) == (status, True)


def test_a_nonconvex_qp_does_not_end_at_the_saddle_point_where_it_starts():
    problem = Problem(x0=np.zeros(100), hessian=sp.diags_array(np.r_[-1.0, np.ones(99)]), lower=-1, upper=1)
    result, log = logged(problem)
    assert (result.objective, "Mu   Shift" in log) == (pytest.approx(-0.5, abs=1e-6), True)


@pytest.mark.parametrize("limit", ["Major iterations limit 2", "Iterations limit 2"])
def test_a_limit_leaves_a_basis_from_which_the_run_can_go_on(limit):
    problem, best = entropy()
    result = solve(problem, options=f"{limit}\nNew basis file saved")
    assert (result.status, result.major_iterations, result.iterations) == ("limit", 2, 2)
    assert solve(problem, options="Old basis file saved").x == pytest.approx(best, rel=1e-4)


def test_the_callback_sees_each_point_and_can_end_the_run():
    seen, (problem, _) = [], clipped()
    result = solve(problem, callback=lambda iterate: seen.append(iterate) or len(seen) == 3)
    assert [iterate.major_iterations for iterate in seen] == [0, 1, 2]
    assert (result.status, result.x.tolist()) == ("interrupted", seen[-1].x.tolist())


def test_an_exception_in_a_function_ends_the_run_with_its_basis_saved():
    calls, (plain, _) = iter(range(4, -1, -1)), clipped()
    problem, _ = clipped(objective=lambda x: 1 / next(calls) and plain.objective(x))
    with pytest.raises(ZeroDivisionError):
        logged(problem, "New basis file saved")
    assert (Path("saved").exists(), "Mu   Shift" in Path("log").read_text()) == (True, True)


def test_an_option_of_the_sqp_method_gets_a_note_if_that_made_no_iteration():
    note = "Linesearch tolerance has no effect with the method that ran"
    assert note in logged(clipped()[0], "Linesearch tolerance 0.5")[1]
    assert note not in logged(clipped()[0], "Linesearch tolerance 0.5\nNLP method SQP")[1]


@pytest.mark.parametrize("file", ["log", "summary"])
def test_its_lines_can_be_read_back(file):
    result, _ = solved_alone(entropy()[0], "Summary file summary")
    lines = read_log(Path(file)).runs[0].lines
    assert [line.get("major") for line in lines] == list(range(result.major_iterations + 1))
    assert all("barrier" in line.fields for line in lines[:-1])


def test_the_basis_takes_short_columns_however_small_their_entries():
    """Choosing by condition would fill the factors with the whole grid, which takes far too long."""
    line = sp.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(12, 12))
    laplacian = sp.kron(line, sp.eye_array(12)) + sp.kron(sp.eye_array(12), line)
    problem = Problem(
        x0=np.ones(288),
        lower=-np.inf,
        matrix=sp.hstack([laplacian, -1e-3 * sp.eye_array(144)]),
        row_lower=0,
        row_upper=0,
        objective=lambda x: (np.cosh(x - 1).sum(), np.sinh(x - 1)),
        lagrangian_hessian=lambda x, y, weight: sp.diags_array(weight * np.cosh(x - 1)),
    )
    result, _ = solved_alone(problem, "")
    assert np.flatnonzero(result._start.state == BASIC).tolist() == list(range(144, 288))


def test_a_row_that_forces_a_variable_onto_its_bound_gets_a_moderate_multiplier():
    """The problem has no interior. Any multiplier below about -0.1 fits, however huge."""
    problem, best = clipped(matrix=np.eye(1, 100, 36), row_lower=0, row_upper=0)
    result, _ = solved_alone(problem, "")
    assert result.x == pytest.approx(best * (np.arange(100) != 36), abs=1e-5)
    assert -1e6 < result.row_dual[0] < 0


def test_a_pivot_that_rounding_swamps_costs_a_higher_threshold_and_no_shift(monkeypatch):
    """A shift would turn Newton's steps into short gradient steps."""
    factorize = NewtonSystem._factorize

    def swamped(system):
        inertia = factorize(system)
        return Inertia.SINGULAR if system.threshold < 1e-5 and system.kkt.size > system.kkt.n else inertia

    monkeypatch.setattr(NewtonSystem, "_factorize", swamped)
    problem, best = clipped(matrix=np.zeros((1, 100)), row_lower=0, row_upper=0)
    assert solved_alone(problem, "")[0].x == pytest.approx(best, abs=1e-5)
