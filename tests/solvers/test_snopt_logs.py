"""Every INFO code and every flag letter, each from a problem that causes it, and the log's layout."""

import re
import time
from pathlib import Path

import numpy as np
import pytest
from nonlinear_models import hock_schittkowski, model, rosenbrock

from snopt_py import Problem, Undefined, solve

HS1, HS71 = hock_schittkowski(1)[0], hock_schittkowski(71)[0]
BOWL = model(np.zeros(30), lambda x: np.sum(np.cosh(x - 1)), lower=0)
APART = model([3, 3], lambda x: x[0], lambda x: [x @ x, (x[0] - 3) ** 2 + x[1] ** 2], row_upper=[1, 1])
RAY = model([3, 0], None, lambda x: [x[0] ** 2], cost=[0, -1], row_upper=1, constraint_columns=[0])


def only_where(condition, function):
    def guarded(x):
        if not condition(x):
            raise Undefined("out of range")
        return function(x)

    return guarded


def logarithm(x):
    return np.log(x[0]), [1 / x[0]]


def slow(x):
    time.sleep(0.02)
    return rosenbrock(x)


def run(problem, options="", **more):
    result = solve(problem, options=f"Print file log\nSummary file brief\n{options}", **more)
    return result, Path("log").read_text()


EXITS = {
    "optimal": (HS71, "", 1),
    "feasible": (HS71, "Feasible point", 2),
    "inaccurate": (
        Problem(
            x0=[3],
            objective=lambda x: (
                (x[0] - 1) ** 2 + 1e-5 * abs(x[0] - 1),
                [2 * x[0] - 2 + np.copysign(1e-5, x[0] - 1)],
            ),
        ),
        "Major optimality 5e-7",
        3,
    ),
    "crossed bounds": (model([0, 0], rosenbrock, lower=1, upper=0), "", 11),
    "linear rows": (model([0, 0], rosenbrock, matrix=[[1, 1]], row_lower=3, upper=1), "", 11),
    "equalities": (model([0, 0], rosenbrock, matrix=[[1, 1], [2, 2]], row_lower=1, row_upper=1), "", 12),
    "nonlinear rows": (APART, "", 13),
    "a ray but no feasible point": (
        model([3, 0], None, lambda x: [x[0] ** 2], cost=[0, -1], row_upper=-1, constraint_columns=[0]),
        "",
        13,
    ),
    "linear rows, elastic": (
        model([0, 0], rosenbrock, matrix=[[1, 1]], row_lower=3, upper=1),
        "Elastic mode 1",
        14,
    ),
    "ray": (RAY, "", 21),
    "falling curve": (model([1], lambda x: -(x[0] ** 3)), "", 21),
    "long step": (model([1], lambda x: -x[0]), "Unbounded step size 1e4", 21),
    "falling along a row": (model([1, 1], lambda x: -x[0], lambda x: [x[1] ** 2], row_upper=1), "", 21),
    "falling only while infeasible": (
        model([1, 1], lambda x: -(x[0] ** 8) * x[1] ** 2, lambda x: [x[1] ** 2], row_upper=0),
        "Scale option 0",
        22,
    ),
    "rows that conflict by less than the tolerance": (
        model(
            [0, 1],
            lambda x: (x[0] - 1) ** 4 + x[1],
            matrix=[[0, 1e-7]],
            row_lower=5e-7,
            upper=2,
            objective_columns=[0, 1],
        ),
        "Scale option 0",
        15,
    ),
    "iterations": (HS1, "Iterations 3", 31),
    "major iterations": (HS1, "Major iterations 3", 32),
    "superbasics": (BOWL, "Superbasics limit 4", 33),
    "time": (model([-2, 1], slow, exact=False), "Time limit 0.01", 34),
    "kink": (Problem(x0=[3], objective=lambda x: (abs(x[0] - 1), [np.copysign(1, x[0] - 1)])), "", 41),
    "gradient": (Problem(x0=[3], objective=lambda x: (x[0] ** 2, x)), "Verify level 1", 51),
    "Jacobian": (Problem(x0=[3], constraints=lambda x: (x**2, [x]), row_upper=1), "Verify level 2", 52),
    "undefined when feasible": (
        Problem(x0=[1], objective=logarithm, matrix=[[1]], row_upper=-1, lower=-5),
        "",
        61,
    ),
    "undefined at the start": (Problem(x0=[-1], objective=logarithm, lower=-5, upper=0), "", 62),
    "undefined ahead": (Problem(x0=[3], objective=only_where(lambda x: x[0] >= 2, logarithm)), "", 63),
}


@pytest.mark.filterwarnings("ignore:The derivative of")
@pytest.mark.parametrize("name", EXITS)
def test_info_codes(name):
    problem, options, info = EXITS[name]
    result, log = run(problem, options)
    assert result.info == info
    assert f" SNOPTA EXIT{info // 10 * 10:4d} -- " in log
    assert f" SNOPTA INFO{info:4d} -- {result.message}\n" in Path("brief").read_text()


def test_an_infeasible_exit_minimizes_the_violations_and_names_them():
    result, log = run(APART)
    assert np.maximum(result.row_activity - 1, 0).sum() == pytest.approx(2.5, abs=1e-5)
    assert "Infeasible row r      1 is 1.25" in log


def test_functions_are_never_called_if_the_linear_rows_conflict():
    result = solve(EXITS["linear rows"][0])
    assert result.function_evaluations == 0
    assert np.isnan(result.objective)


@pytest.mark.parametrize(
    ("which", "error", "info"),
    [("constraints", KeyError, 72), ("objective", KeyError, 73), ("objective", KeyboardInterrupt, 71)],
)
def test_an_exception_reaches_the_caller_after_the_files_are_written(which, error, info):
    problem, calls = hock_schittkowski(71)[0], []
    function = getattr(problem, which)

    def failing(x):
        calls.append(x)
        if len(calls) == 5:
            raise error("mine")
        return function(x)

    setattr(problem, which, failing)
    with pytest.raises(error, match="mine") as caught:
        run(problem, "New basis file saved")
    assert (caught.traceback[-1].name, len(calls)) == ("failing", 5)
    assert f"INFO  {info}" in Path("log").read_text()
    assert solve(HS71, options="Old basis file saved\nMajor iterations 0").x == pytest.approx(calls[-2])


def test_the_callback_can_stop_the_run():
    result, _ = run(HS1, callback=lambda iterate: iterate.major_iterations == 2)
    assert (result.status, result.info, result.major_iterations) == ("interrupted", 74, 2)


FLAGS = {
    "n": (model([0.1], lambda x: -(x[0] ** 2), upper=3), "", 1),
    "s": (HS1, "", 1),
    "M": (
        model(
            [0.5, 2], lambda x: -(x[0] ** 2) * 5 + x[1] ** 2, lambda x: [x[0] ** 3], row_lower=8, row_upper=8
        ),
        "",
        2,
    ),
    "m": (model([0.5], lambda x: -(x[0] ** 2), lambda x: [x[0] ** 2], row_upper=100), "", 2),
    "R": (HS1, "Hessian frequency 5", 3),
    "r": (HS1, "", 3),
    "l": (HS1, "Major step limit 0.1", 4),
    "d": (model([0.1], None, lambda x: [x[0] ** 8], cost=[-3], row_upper=1), "", 4),
    "D": (Problem(x0=[1], cost=[9], lower=-9, objective=lambda x: (-np.log(x[0]), -1 / x)), "", 4),
    "i": (APART, "", 5),
    "t": (BOWL, "Minor iterations 5", 6),
    "T": (BOWL, "New superbasics 5", 6),
    "z": (BOWL, "Superbasics limit 5", 6),
    "u": (RAY, "", 6),
    "w": (model([0, 0], lambda x: np.cosh(x[0] - 1), objective_columns=[0], lower=0, upper=5), "", 6),
    "c": (HS1, "Derivative level 0", 7),
}


def major_lines(text, constrained=True):
    place = 106 if constrained else 98
    return [line.ljust(120) for line in text.splitlines() if line[place : place + 1] == "_"]


@pytest.mark.parametrize("letter", FLAGS)
def test_flag_letters(letter):
    problem, options, slot = FLAGS[letter]
    constrained = problem.constraints is not None
    lines = major_lines(run(problem, options)[1], constrained)
    assert letter in {line[(106 if constrained else 98) + slot] for line in lines}
    in_summary = (77 if constrained else 69) + slot
    assert any(line[in_summary : in_summary + 1] == letter for line in Path("brief").read_text().splitlines())


def ends(line):
    return [match.end() for match in re.finditer(r"[^\s()]+", line)]


def test_headings_and_column_positions():
    printed, brief = run(HS71)[1].splitlines(), Path("brief").read_text().splitlines()
    heading = "   Itns Major Minors    Step   nCon Feasible  Optimal  MeritFunction"
    heading += "     L+U BSwap     nS  condHz Penalty"
    assert ends(heading) == [7, 13, 20, 28, 35, 44, 53, 68, 76, 82, 89, 97, 105]
    last = major_lines("\n".join(printed[printed.index(heading) :]))[-1]
    assert ends(last[:107]) == [7, 13, 20, 28, 35, 44, 53, 68, 76, 89, 97, 105, 107]
    assert [last[k - 1] for k in (37, 45, 46, 54)] == list("()()")

    heading = " Major Minors     Step   nCon Feasible  Optimal  MeritFunction     nS Penalty"
    last = brief[brief.index("", brief.index(heading)) - 1]
    assert ends(heading) == ends(last[:77]) == [6, 13, 22, 29, 38, 47, 62, 69, 77]
    assert [last[k - 1] for k in (31, 39, 40, 48)] == list("()()")


def test_without_nonlinear_rows_the_labels_change_and_headings_repeat():
    result, log = run(model([-1.2, 1], rosenbrock))
    heading = (
        "   Itns Major Minors    Step   nObj Feasible  Optimal      Objective     L+U BSwap     nS  condHz\n"
    )
    assert log.count(heading) == result.major_iterations // 20 + 1 > 1
    assert Path("brief").read_text().count(" Major Minors") == result.major_iterations // 10 + 1


def test_the_figures_are_those_of_the_run():
    seen = []
    result, log = run(HS71, callback=seen.append)
    for line, iterate in zip(major_lines(log), seen, strict=True):
        assert (int(line[:7]), int(line[28:35])) == (iterate.iterations, iterate.function_evaluations)
        violation = max(25 - iterate.row_activity[0], abs(iterate.row_activity[1] - 40))
        assert float(line[37:44]) == pytest.approx(violation / iterate.x.max(), rel=0.06)
    assert sum(int(line[13:20]) for line in major_lines(log)) == result.iterations
    assert f"No. of major iterations{result.major_iterations:14d}" in log


@pytest.mark.parametrize(
    ("level", "title", "first_line"),
    [
        (101, " Nonlinear variables\n", [1, 5, 5, 1]),
        (10001, " Constraint functions\n", [25, 52]),
        (100001, " x  and  Jacobian\n", [1, 1, 1, 25, 2, 2]),
    ],
)
def test_the_digits_of_the_print_level(level, title, first_line):
    assert title not in run(HS71, "Major print level 1001")[1]
    line = run(HS71, f"Major print level {level}")[1].partition(title)[2].partition("\n")[0]
    assert [float(word) for word in line.split() if not word.isalpha()] == first_line


def test_multipliers_and_factorizations_are_printed_on_request():
    result, log = run(HS71, "Major print level 1011")
    last = log.rpartition(" Multiplier estimates\n")[2].partition("\n")[0]
    assert [float(word) for word in last.split()] == pytest.approx(result.row_dual)
    assert log.count(" B factorize") > result.major_iterations


def test_minor_iterations_are_logged_within_each_subproblem():
    run(BOWL, "Summary frequency 10")
    lines = Path("brief").read_text().splitlines()
    heading = "        Minor NonOpt  QP mult  QP step   rgNorm   QP objective     nS"
    assert [int(line[:13]) for line in lines[lines.index(heading) + 1 :][:3]] == [10, 20, 30]
