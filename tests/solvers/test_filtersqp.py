"""filterSQP: published solutions on both QP methods, its phases, its files and its parameters."""

import re
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT
from nonlinear_models import HOCK_SCHITTKOWSKI, first_order_error, hock_schittkowski, model, rosenbrock
from oracles import assert_optimal, nonconvex, random_problem

from snopt_py import InputError, Problem, solve
from snopt_py.activeset.dense.solver import DenseActiveSet
from snopt_py.model.records import Rejection
from snopt_py.nlp.filter_sqp import iteration
from snopt_py.nlp.globalization.filter import BoundedFilter, Entry, Pair
from snopt_py.qp.status import QpStatus

TP1 = "tp1.mps", "--specs", "tp1.spc", "--functions", "tp1.py"
QP_METHODS = ["", "Dense limit 0"]


def run(problem, options="", **more):
    """The result, the log, and the log's lines as (rho, ||d||, IS)."""
    result = solve(problem, solver="filtersqp", options=f"Print file log\n{options}", **more)
    log = Path("log").read_text()
    steps = re.findall(r"(?m)^ +\d+ +(\S+) +(\S+)(?: +\S+){3} +([-+][12][1-4]\S*)$", log)
    return result, log, [(float(rho), float(length), kind) for rho, length, kind in steps]


def statistic(log, name):
    return float(re.search(re.escape(name) + r".* (\S+)", log)[1])


def test_the_example_has_the_solution_of_the_manual(pysnopt):
    outcome = pysnopt(*TP1)
    assert (outcome.result["info"], outcome.result["objective"]) == (0, pytest.approx(0.7592844, abs=1e-7))
    assert outcome.result["x"] == pytest.approx([1.14652, 0.54660, 1, 0.27330, 0.29996, 0], abs=1e-5)
    assert (Path("tp1.summary").read_text(), Path("tp1.output").read_text()) == (
        outcome.summary,
        outcome.print,
    )
    assert re.search(r"Y3 +0.0+E\+00 +0.0+E\+00 +1.0+E\+00 +8.0+E\+00", Path("tp1.solution").read_text())


@pytest.mark.parametrize(
    ("flags", "options", "stem"),
    [(["--quiet"], [], None), ([], ["iprint 0"], None), (["--quiet"], ["pname mine"], "mine")],
)
def test_when_the_named_files_are_written(pysnopt, flags, options, stem):
    pysnopt(*TP1, *flags, options=options)
    found = {path.name for path in Path().iterdir() if path.suffix in (".summary", ".output", ".solution")}
    assert found == ({f"{stem}.summary", f"{stem}.output", f"{stem}.solution"} if stem else set())


@pytest.mark.parametrize("exact", [True, False])
@pytest.mark.parametrize("qp_method", QP_METHODS)
@pytest.mark.parametrize("number", HOCK_SCHITTKOWSKI)
def test_published_solutions(number, qp_method, exact):
    problem, value = hock_schittkowski(number, exact=exact)
    result, _, _ = run(problem, qp_method)
    assert (result.status, result.objective) == ("optimal", pytest.approx(value, rel=1e-5, abs=1e-5))
    assert first_order_error(hock_schittkowski(number)[0], result) < 1e-4


@pytest.mark.parametrize("qp_method", QP_METHODS)
@pytest.mark.parametrize("seed", range(60))
def test_nonconvex_qps_end_at_stationary_points(seed, qp_method):
    problem = nonconvex(seed, 30)
    result = run(problem, qp_method)[0]
    result.row_activity[:] = problem.matrix @ result.x
    assert_optimal(problem, result, 1e-5)


def test_a_convex_qp_takes_one_step():
    problem = random_problem(3, hessian_rank=0.6)
    result, log, steps = run(problem)
    assert_optimal(problem, result)
    assert [(rho, kind) for rho, _, kind in steps] == [(np.inf, "+22")]
    assert statistic(log, "rstat( 1)") < 1e-8


def test_the_radius_bounds_the_step_and_doubles_or_halves():
    _, _, steps = run(model([-12.0, 1], rosenbrock), "rho 0.01")
    assert [rho for rho, _, _ in steps[:3]] == [0.01, 0.02, 0.04]
    assert all(length <= rho for rho, length, _ in steps)
    halved = [after[0] / before[1] for before, after in pairwise(steps) if before[2][0] == "-"]
    assert halved == pytest.approx([0.5] * max(len(halved), 1), rel=2e-3)


def circle(x0, **more):
    return model(x0, lambda x: 2 * (x @ x - 1) - x[0], lambda x: [x @ x], row_lower=1, row_upper=1, **more)


def test_a_correction_overcomes_the_maratos_effect():
    problem = circle([np.cos(0.5), np.sin(0.5)], lagrangian_hessian=lambda x, y, weight: np.eye(2))
    result, log, steps = run(problem)
    assert (steps[0][2], result.x) == ("+23", pytest.approx([1, 0], abs=1e-5))
    assert statistic(log, "istat(11)") >= 1


@pytest.mark.parametrize("qp_method", QP_METHODS)
def test_restoration_reaches_a_distant_constraint(qp_method):
    result, log, steps = run(circle([300.0, 400]), f"{qp_method}\nScale option 0")
    phases = "".join(kind[1] for _, _, kind in steps)
    assert re.fullmatch("1+2+", phases)
    assert (statistic(log, "istat( 3)"), result.objective) == (phases.count("1"), pytest.approx(-1))


@pytest.mark.parametrize("qp_method", QP_METHODS)
def test_an_infeasible_problem_ends_at_the_least_violation(qp_method):
    rows = lambda x: [x @ x, (x[0] - 4) ** 2 + x[1] ** 2]  # noqa: E731
    result, log, _ = run(model([1.0, 3], lambda x: x[1], rows, row_upper=[1, 1]), qp_method)
    assert (result.status, result.info, result.x) == ("infeasible", 3, pytest.approx([2, 0], abs=1e-5))
    assert statistic(log, "rstat( 6)") == pytest.approx(6)


def test_the_filter_has_an_envelope_corners_and_an_upper_bound():
    filter, current = BoundedFilter(100, 2), Entry(f=10, h=1, predicted_gain=4, penalty=1)
    trials = {
        (8.9, 1): None,
        (9.1, 1): Rejection.ENVELOPE,
        (12, 0.9): None,
        (12, 0.995): Rejection.ENVELOPE,
        (2000, 0): Rejection.NORTH_WEST,
        (-9, 99.5): Rejection.UPPER_BOUND,
    }
    assert {trial: filter.rejection(Pair(*trial), current) for trial in trials} == trials
    assert filter.rejection(Pair(9.99, 50), current._replace(predicted_gain=0)) is Rejection.SOUTH_EAST
    for entry in current, Entry(11, 2, 0, 1), Entry(9, 0.5, 0, 1), Entry(5, 3, 0, 1), Entry(1, 7, 0, 1):
        filter.add(entry)
    assert ([entry.h for entry in filter.entries], filter.upper_bound) == ([0.5, 3], 7)
    assert filter.unblock(Pair(9.5, 0.6))
    assert ([entry.h for entry in filter.entries], filter.upper_bound) == ([3], 0.7)


def test_ubd_and_tt_bound_the_violation():
    problem = model([0.0, 3], lambda x: -100 * x[0], lambda x: [x @ x], row_upper=[4])
    kinds = [run(problem, f"ubd {ubd}\ntt {tt}")[2][0][2] for ubd, tt in [(1e4, 0.1), (1, 0.1), (1, 1e4)]]
    assert ["UB" in kind for kind in kinds] == [False, True, False]


def test_limits_and_their_ifail_codes():
    valley, slope = model([-1.2, 1], rosenbrock), model([0.0], lambda x: x[0] + np.exp(x[0]))
    assert [run(valley, line)[0].info for line in ("max_iter 3", "kmax 1", "Iterations 2")] == [6, 9, 6]
    assert (run(slope)[0].status, run(slope)[0].info) == ("unbounded", 1)
    assert -1e4 < run(slope, "fmin -1000")[0].objective <= -1000
    assert run(model([1.0], lambda x: x[0] ** 4, matrix=[[1]], row_lower=2, upper=1))[0].info == 2
    quartic = model([1.0], lambda x: x[0] ** 4)
    assert run(quartic, "eps 1e-2")[0].major_iterations < run(quartic, "eps 1e-9")[0].major_iterations
    assert statistic(run(hock_schittkowski(39)[0], "maxf 1")[1], "istat(12)") == 1


def test_undefined_points_are_avoided():
    entropy = Problem(x0=[5.0], objective=lambda x: (x[0] * np.log(x[0]), np.log(x) + 1))
    assert run(entropy)[0].x == pytest.approx([1 / np.e], abs=1e-5)
    assert run(Problem(x0=[0.0], objective=lambda x: np.log(-1 - x[0])))[0].info == 7


def test_a_failed_qp_is_tried_again_from_cold(monkeypatch):
    outcomes = iter([None, QpStatus.SINGULAR_BASIS])

    class Failing(DenseActiveSet):
        def solve(self, *arguments):
            return next(outcomes, None) or super().solve(*arguments)

    monkeypatch.setattr(iteration, "DenseActiveSet", Failing)
    result, log, steps = run(model([-1.2, 1], rosenbrock))
    assert (result.status, steps[1][2], steps[2][0]) == ("optimal", "-22-8", steps[1][0] / 4)
    assert (statistic(log, "istat(14)"), statistic(log, "istat( 8)")) == (1, 2)


def test_a_warm_start_from_the_solution_takes_no_step():
    problem, _ = hock_schittkowski(71)
    assert run(problem, "Warm start", start=run(problem)[0])[0].major_iterations == 0


@pytest.mark.parametrize("mode", range(4))
def test_scale_modes(mode):
    problem = model([0.0], lambda x: (x[0] - 5e3) ** 2, lambda x: [x[0] ** 3 + x[0]], row_lower=[8])
    problem.column_scale, problem.row_scale = 1e3, 4.0
    result, log, steps = run(problem, f"Scale mode {mode}")
    assert result.x == pytest.approx([5e3])
    assert (len(steps) <= 2) == (mode in (1, 3))
    assert float(re.search(r"(?m)^ +0 +1.000E\+01 +\S+ +\S+ +(\S+)", log)[1]) == (2 if mode >= 2 else 8)


def test_a_functions_file_gives_scales_by_name(pysnopt):
    source = (ROOT / "mps/tp1.py").read_text()
    Path("scaled.py").write_text(source + "\ndef scales():\n    return {'X1': 0.001}\n")
    Path("wrong.py").write_text(source + "\ndef scales():\n    return {'X9': 2}\n")
    plain, scaled, wrong = (pysnopt(*TP1[:-1], name) for name in ("tp1.py", "scaled.py", "wrong.py"))
    assert scaled.result["objective"] == pytest.approx(plain.result["objective"])
    assert scaled.result["major_iterations"] > plain.result["major_iterations"]
    assert (wrong.status, "X9, which is no row or column" in wrong.errors) == (2, True)


def test_the_users_hessian_saves_the_differences_and_is_checked():
    assert "differencing" in run(circle([0.6, 0.8]))[1]
    exact = circle([0.6, 0.8], lagrangian_hessian=lambda x, y, weight: (4 * weight - 2 * y[0]) * np.eye(2))
    assert "differencing" not in run(exact)[1]
    with pytest.raises(InputError, match="3 columns"):
        run(circle([0.6, 0.8], lagrangian_hessian=lambda *_: np.eye(3)))
    with pytest.raises(ZeroDivisionError):
        run(circle([0.6, 0.8], lagrangian_hessian=lambda *_: 1 / 0))


def test_maximizing_and_feasible_point():
    problem = model([0.3, 0.2], lambda x: x[0] * x[1], lambda x: [x @ x], row_upper=[2], maximize=True)
    result = run(problem)[0]
    assert (result.objective, result.row_dual) == (pytest.approx(1), pytest.approx([0.5]))
    result = run(circle([3.0, 4]), "Feasible point")[0]
    assert (result.status, result.x) == ("feasible", pytest.approx([0.6, 0.8], abs=1e-5))


@pytest.mark.parametrize("qp_method", QP_METHODS)
def test_print_levels(qp_method):
    marks = "penalty fcn", "predicted reduction", "Filter, in pairs", "QPmult" if qp_method else "Jdel"
    logs = [run(circle([3.0, 4]), f"iprint {level}\n{qp_method}")[1] for level in range(5)]
    assert [sum(mark in log for mark in marks) for log in logs] == [0, 1, 2, 3, 4]


def test_diff_explain_and_plot_read_its_logs(command):
    for name, options in ("new", "ubd 1\ntt 0.01"), ("log", ""):
        _, log, steps = run(model([0.0, 3], lambda x: -100 * x[0], lambda x: [x @ x], row_upper=[4]), options)
        Path(name).write_text(log)
    assert command("diff", "log", "log", "--strict")[0] == 0
    assert "iterations part in" in command("diff", "log", "new", "--strict")[1]
    story = " ".join(command("explain", "log")[1].split())
    assert f"accepted {sum(kind[0] == '+' for _, _, kind in steps)} of {len(steps)} steps" in story
    assert "At its upper limit 4. Raising that lowers the objective at the rate of 25" in story
    assert "truncated" not in story
    assert "UB: the step was rejected" in command("explain", "new")[1]
    assert command("plot", "log", "new", "-o", "picture.png")[0] == 0
