"""QPOPT: its guide's example, convex programs beside other solvers, and nonconvex ones by brute force."""

import re
from itertools import chain, combinations
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from conftest import ROOT
from oracles import (
    assert_optimal,
    highs,
    nonconvex,
    piqp_objective,
    random_problem,
    with_explicit_elastics,
)
from scipy.linalg import null_space

from snopt_py import InputError, Problem, read, solve
from snopt_py.activeset.dense import critical_cone as second_order

HORN = np.array([np.roll([1, -1, 1, 1, -1], k) for k in range(5)])  # copositive, but indefinite


def qpopt(problem, options="", **more):
    return solve(problem, solver="qpopt", options=options, **more)


def log_of(problem, options="", **more):
    result = qpopt(problem, f"Print file log\nTiming level 0\n{options}", **more)
    return result, Path("log").read_text()


def example():
    return read(ROOT / "mps/indefinite.qps")


def test_the_example_takes_the_steps_of_the_guide(pysnopt):
    run = pysnopt("indefinite.qps", "--specs", "qpopt.spc")
    steps = re.findall(r"(?m)^ +\d+ +\d+[A-Z ] +(\d+[LU]?) +\S+ +0 +(\S+)", run.summary)
    assert [added for added, _ in steps[2:]] == [
        "8U",
        "10L",
        "11L",
        "12L",
        "13L",
        "14L",
        "1U",
        "0",
        "6U",
        "1L",
        "7U",
    ]
    assert [float(steps[k][1]) for k in (1, 2, 9, -1)] == [1516.38, 172.38, -87.214474, -621.487825]
    assert "Itn   0 -- Feasible point found." in run.summary
    assert "Exit from QP problem after  11 iterations.  Inform = 0" in run.summary
    assert re.search(r"X1 +1 +LL +-1 +-1 +1 +304.455 +\.", run.print)


@pytest.mark.parametrize("seed", range(90))
def test_lps_get_the_verdict_of_highs(seed):
    problem = random_problem(seed, feasible=seed % 3 != 1, bounded=seed % 3 != 2)
    (status, peer), result = highs(problem), qpopt(problem, "Scale no" * (seed % 2))
    assert result.status == status
    if status == "optimal":
        assert_optimal(problem, result)
        assert result.objective == pytest.approx(peer.getObjectiveValue(), abs=1e-7)


@pytest.mark.parametrize("seed", range(60))
def test_convex_qps_reach_the_objective_of_piqp(seed):
    problem = random_problem(seed, hessian_rank=[0.2, 0.6, 1][seed % 3])
    result = qpopt(problem)
    assert_optimal(problem, result)
    assert result.objective == pytest.approx(piqp_objective(problem), rel=1e-6, abs=1e-6)


def least_level_curvature(problem, x):
    """Over every face of the cone of feasible directions in which the objective is level."""
    sign, n = -1 if problem.maximize else 1, len(x)
    hessian = sign * problem.hessian.toarray() if problem.hessian is not None else np.zeros((n, n))
    gradient, rows = sign * problem.cost + hessian @ x, np.vstack([np.eye(n), problem.matrix.toarray()])
    at_lower = rows @ x <= np.r_[problem.lower, problem.row_lower] + 1e-7
    at_upper = rows @ x >= np.r_[problem.upper, problem.row_upper] - 1e-7
    normals = np.vstack([rows[at_lower & ~at_upper], -rows[at_upper & ~at_lower]])
    level = np.vstack([gradient * (np.abs(gradient) > 1e-7), rows[at_lower & at_upper]])
    least = 0.0
    for face in chain(*(combinations(range(len(normals)), k) for k in range(min(n, len(normals) + 1)))):
        span = null_space(np.vstack([level, normals[list(face)]]), 1e-9)
        values, vectors = np.linalg.eigh(span.T @ hessian @ span)
        for value, rates in zip(values, (normals @ span @ vectors).T, strict=True):
            least = min(least, value) if (rates > -1e-9).all() or (rates < 1e-9).all() else least
    return least


@pytest.mark.parametrize("seed", range(300))
def test_a_claimed_minimizer_has_no_direction_of_descent(seed):
    problem = nonconvex(seed, 8)
    result = qpopt(problem)
    assert_optimal(problem, result)
    assert least_level_curvature(problem, result.x) > -1e-7


@pytest.mark.parametrize("seed", range(40))
def test_larger_nonconvex_qps_curve_upwards_on_their_active_sets(seed):
    problem = nonconvex(seed, 50)
    result = qpopt(problem)
    assert_optimal(problem, result)
    rows = np.vstack([np.eye(len(result.x)), problem.matrix.toarray()])
    room = np.minimum(
        rows @ result.x - np.r_[problem.lower, problem.row_lower],
        np.r_[problem.upper, problem.row_upper] - rows @ result.x,
    )
    span = null_space(np.vstack([rows[room < 1e-7], 0 * result.x]))
    hessian = np.zeros((len(span),) * 2) if problem.hessian is None else problem.hessian
    curvatures = np.linalg.eigvalsh(span.T @ hessian @ span) * (-1 if problem.maximize else 1)
    assert curvatures.min(initial=0) > -1e-8


def test_a_saddle_point_with_zero_multipliers_is_left():
    problem = Problem(cost=[0, 0], hessian=[[0, -1], [-1, 0]], upper=2)
    assert least_level_curvature(problem, np.zeros(2)) == pytest.approx(-1)
    result, log = log_of(problem)
    assert (result.info, result.objective) == (0, -4)
    assert "Following negative curvature" in log
    problem.upper[:] = np.inf
    assert (qpopt(problem).status, qpopt(problem).info) == ("unbounded", 2)


def test_a_zigzag_to_infinity_is_unbounded():
    problem = nonconvex(1785, 40)
    problem.lower[::2] = -np.inf
    result = qpopt(problem)
    assert (result.status, abs(result.objective) > 1e30) == ("unbounded", True)


def test_a_minimizer_is_told_from_a_dead_point(monkeypatch, command):
    problem = Problem(cost=np.zeros(5), hessian=HORN + 0.01 * np.eye(5))
    assert (qpopt(problem).status, qpopt(problem).info) == ("optimal", 0)
    monkeypatch.setattr(second_order, "MOST_FACES", 2)
    result, _ = log_of(problem)
    assert (result.status, result.info) == ("nonconvex", 1)
    assert "saddle point" in " ".join(command("explain", "log")[1].split())


@pytest.mark.parametrize(("cost", "info"), [([1, 1], 1), ([1, 2], 0)])
def test_a_weak_minimizer_has_inform_1(cost, info):
    result = qpopt(Problem(cost=cost, matrix=[[1, 1]], row_lower=1))
    assert (result.status, result.info, result.objective) == ("optimal", info, pytest.approx(1))


@pytest.mark.parametrize("seed", range(30))
def test_min_sum_minimizes_the_violations_of_rows_and_bounds(seed):
    problem = random_problem(seed, feasible=False)
    problem.elastic[:] = 3
    result = qpopt(problem, "Min sum Yes")
    if highs(problem)[0] == "infeasible":
        values = np.r_[result.x, result.row_activity]
        outside = np.maximum(
            np.r_[problem.lower, problem.row_lower] - values, values - np.r_[problem.upper, problem.row_upper]
        )
        least = abs(highs(with_explicit_elastics(problem, 0, 1))[1].getObjectiveValue())
        assert (result.info, outside.clip(0).sum()) == (3, pytest.approx(least, abs=1e-6))


H, C = np.array([[4.0, 1, 0], [1, 3, 1], [0, 1, 2]]), np.array([1.0, -2, 3])
G = np.triu(H)


@pytest.mark.parametrize(
    ("options", "cost", "hessian"),
    [
        ("Problem type LP", C, 0 * H),
        ("Problem type Linear program", C, 0 * H),
        ("Problem type QP1", 0 * C, H),
        ("Problem type QP", C, H),
        ("Problem type QP3", 0 * C, G.T @ G),
        ("Problem type QP4", C, G.T @ G),
        ("Hessian rows 2", C, H * np.outer([1, 1, 0], [1, 1, 0])),
        ("Problem type QP4\nHessian rows 1", C, np.outer(G[0], G[0])),
        ("Problem type LP\nDefaults", C, H),
    ],
)
@pytest.mark.parametrize("given", [H, H.dot])
def test_the_problem_type_chooses_the_objective(options, cost, hessian, given):
    rows = {"matrix": [[1, 1, 1]], "row_lower": 2, "upper": 5}
    result = qpopt(Problem(cost=C, hessian=given, **rows), options)
    assert result.objective == pytest.approx(
        piqp_objective(Problem(cost=cost, hessian=hessian, **rows)), abs=1e-6
    )


def test_problem_type_fp_stops_at_a_feasible_point():
    result, log = log_of(Problem(cost=[-1, 0], matrix=[[1, 1]], row_lower=2), "Problem type FP")
    assert (result.status, result.x.sum()) == ("feasible", pytest.approx(2))
    assert "Exit from FP problem" in log


def test_a_warm_start_from_the_solution_takes_no_step():
    first = qpopt(example())
    again = qpopt(example(), "Warm start", start=first)
    assert (again.iterations, again.objective) == (0, pytest.approx(first.objective))
    problem = random_problem(5, hessian_rank=1)
    assert solve(problem, start=qpopt(problem)).objective == pytest.approx(piqp_objective(problem))


def test_each_phase_has_its_own_limit():
    problem = Problem(cost=[1, 2, 3, -1, -1, -1], matrix=np.eye(3, 6), row_lower=1, upper=5)
    outcomes = [
        qpopt(problem, f"Feasibility phase iteration limit {first}\nIteration limit {second}")
        for first, second in [(2, 9), (3, 2), (3, 3)]
    ]
    assert [(each.info, each.iterations) for each in outcomes] == [(4, 2), (4, 5), (0, 6)]


def test_the_other_limits_and_tolerances_act():
    bowl = Problem(cost=[-1, -1, -1], hessian=np.eye(3))
    assert [qpopt(bowl, f"Maximum degrees of freedom {k}").info for k in (2, 3)] == [5, 0]
    assert [qpopt(Problem(cost=[-1], upper=1e6), f"Infinite step {s}").info for s in (1e5, 1e7)] == [2, 0]
    near = Problem(cost=[1, 1], x0=[0.05, 0.05])
    assert [qpopt(near, f"Crash tolerance {t}").iterations for t in (0.01, 0.1)] == [2, 0]
    flat = Problem(cost=[1, 1], hessian=np.diag([1, 1e-4]), lower=-np.inf)
    firsts = [
        log_of(flat, f"Scale no\nRank tolerance {t}")[1].split("point found")[1].split("\n")[3]
        for t in (1e-9, 0.01)
    ]
    assert [line.split()[9] for line in firsts] == ["2", "1"]


@pytest.mark.parametrize(
    ("level", "shown"),
    [(0, ""), (1, "L"), (5, "I"), (10, "IL"), (20, "ILV"), (30, "ILVD")],
)
def test_print_levels(level, shown):
    log = log_of(example(), f"Print level {level}")[1]
    marks = {"I": "Cond Rz", "L": "Lagr multiplier", "V": "Values of the variables", "D": "Diagonals of T"}
    assert "".join(letter for letter, text in marks.items() if text in log) == shown


def test_nolist_keeps_the_options_out_of_the_print_file():
    assert [
        "* mine" in log_of(example(), f"{word}\nMin sum No * mine")[1] for word in ("List", "Nolist")
    ] == [True, False]


def test_a_problem_too_large_is_refused_with_a_pointer_to_sqopt():
    with pytest.raises(InputError, match=r"50000 columns.*sqopt"):
        qpopt(Problem(cost=np.ones(50000), hessian=sp.eye_array(50000)))


def test_diff_explain_and_plot_read_its_logs(command):
    text = (ROOT / "logs/indefinite.out").read_text()
    Path("same").write_text(text)
    Path("other").write_text(text.replace("304.455", "304.955").replace(" 13L    0 ", " 12L    0 "))
    assert command("diff", "same", ROOT / "logs/indefinite.out")[0] == 0
    status, output, _ = command("diff", "same", "other", "--strict")
    assert (status, "column X1, dual" in output, "Jdel" in output) == (1, True, True)
    story = " ".join(command("explain", "same")[1].split())
    assert "QPOPT on INDEFINITE" in story
    assert "RISE1 At its lower limit -1" in story
    assert "truncated" not in story
    assert command("plot", "same", "-o", "picture.png")[0] == 0
