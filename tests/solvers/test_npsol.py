"""NPSOL and NLSSOL: the guides' examples, the convergence tests, the inform codes and the logs."""

import re
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT
from nonlinear_models import first_order_error, hock_schittkowski, model, planted, rosenbrock
from oracles import logged

from snopt_py import InputWarning, Problem, Undefined, read, solve

BOTH = pytest.mark.parametrize("solver", ["npsol", "nlssol"])
HEXAGON = "hexagon.mps", "--specs", "npsol.spc", "--functions", "hexagon.py"
HS57 = "hs57.mps", "--specs", "nlssol.spc", "--functions", "hs57.py"
TIMES = np.linspace(0, 4, 20)


def decay(x):
    """The residuals vanish at (3, 0.7)."""
    curve = np.exp(-x[1] * TIMES)
    return x[0] * curve - 3 * np.exp(-0.7 * TIMES), np.column_stack([curve, -x[0] * TIMES * curve])


def major_rows(log):
    return re.findall(r"(?m)^ +\d+ +\d+ .* [TF] [TF]{2}.*", log)


def test_the_hexagon_of_the_guide(pysnopt):
    run = pysnopt(*HEXAGON)
    result = {key: np.array(value) for key, value in run.result.items()}
    published = [0.060947, 0.59765, 1, 0.59765, 0.060947, 0.34377, 0.5, -0.5, -0.34377]
    assert result["x"] == pytest.approx(published, abs=1e-5)
    assert result["objective"] == pytest.approx(-1.34996, abs=1e-5)
    assert (np.flatnonzero(result["row_dual"]) + 1).tolist() == [3, 4, 8, 9, 11]
    problem = read(
        ROOT / "mps/hexagon.mps", options=ROOT / "sample_specs/npsol.spc", functions=ROOT / "mps/hexagon.py"
    )
    slopes = problem.objective(result["x"])[1] - result["row_dual"][:14] @ problem.constraints(result["x"])[1]
    assert np.delete(slopes, 2) == pytest.approx(0, abs=1e-6)
    assert slopes[2] == pytest.approx(result["reduced_gradient"][2])
    assert (
        " Exit NPSOL - Optimal solution found.\n\n Final nonlinear objective value =   -1.349963"
        in run.summary
    )


@BOTH
def test_problem_57_of_hock_and_schittkowski(solver, pysnopt):
    result = pysnopt(*HS57, "--solver", solver).result
    assert result["x"] == pytest.approx([0.419953, 1.28485], abs=1e-5)
    assert result["objective"] == pytest.approx(0.01422983, abs=1e-8)
    assert result["row_dual"] == pytest.approx([0.033358, 0], abs=1e-6)


@pytest.mark.parametrize("exact", [True, False])
@pytest.mark.parametrize("number", [1, 6, 7, 14, 39, 41, 71, 78])
def test_published_minima(number, exact):
    problem, objective = hock_schittkowski(number, exact=exact)
    result = solve(problem, solver="npsol")
    assert result.status == "optimal"
    assert result.objective == pytest.approx(objective, rel=1e-7, abs=1e-9)


@pytest.mark.parametrize("seed", range(25))
def test_planted_solutions_are_found(seed):
    problem, *_ = planted(seed)
    result = solve(problem, solver="npsol")
    assert result.status == "optimal"
    assert first_order_error(problem, result) < 1e-5


def test_inform_0_needs_all_three_tests(pysnopt):
    rows = major_rows(pysnopt(*HEXAGON).summary)
    assert ["T TT" in row for row in rows] == [False] * (len(rows) - 1) + [True]


def test_the_summary_row_has_the_widths_of_the_original():
    solve(model([-1.2, 1.0], rosenbrock), solver="npsol", options="Summary file log")
    rows = major_rows(Path("log").read_text())
    assert [word.end() for word in re.finditer(r"\S+", rows[-1])] == [5, 10, 18, 23, 39, 47, 52, 54, 57]


def undefined(_):
    raise Undefined


CIRCLE = {"constraints": lambda x: ([x @ x], [2 * x]), "x0": [1.0, 2.0], "lower": -np.inf}
INFORMS = {
    2: ({"objective": np.sum, "x0": [1.0], "matrix": [[1]], "row_upper": -1}, ""),
    3: (CIRCLE | {"row_upper": [-1]}, ""),
    4: (CIRCLE | {"row_upper": [1], "cost": [1, 1]}, "Major iterations 1"),
    5: ({"objective": lambda x: (-(x[0] ** 3), -3 * x**2), "x0": [1.0]}, ""),
    7: ({"objective": lambda x: (x @ x, 5 * x), "x0": [1.0]}, "Verify level 1"),
    -1: ({"objective": undefined, "x0": [1.0]}, ""),
}


@BOTH
@pytest.mark.filterwarnings("ignore:The derivative of")
@pytest.mark.parametrize("code", INFORMS)
def test_inform_codes(code, solver, command):
    data, option = INFORMS[code]
    result, log = logged(Problem(**data), f"Solver {solver}\n{option}")
    assert result.info == code
    assert f"Inform ={code:3d}" in log
    assert f" Exit {solver.upper()} - {result.message}" in log
    assert result.message.rstrip(".") in command("explain", "log")[1]


@BOTH
def test_a_callback_ends_the_run_with_a_negative_inform(solver):
    result = solve(Problem(residuals=decay, x0=[1, 2]), solver=solver, callback=lambda _: True)
    assert (result.status, result.info) == ("interrupted", -2)


@pytest.mark.parametrize(("level", "first"), [(1, 2.0), (11, 1.0)])
def test_levels_above_ten_verify_at_the_given_start(level, first):
    problem = Problem(objective=lambda x: (x @ x, 2 * x), x0=[1.0], matrix=[[1]], row_lower=2)
    _, log = logged(problem, f"Solver npsol\nVerify level {level}")
    x, derivative = re.search(r"(?m)^ +1 +(\S+) +\S+ +(\S+) +\S+  OK", log).groups()
    assert (float(x), float(derivative)) == (first, 2 * first)


def test_a_wrong_entry_of_the_residuals_jacobian_is_found():
    def faulty(x):
        residuals, jacobian = decay(x)
        jacobian[6, 1] += 1
        return residuals, jacobian

    with pytest.warns(InputWarning, match="residual 7 by column x +2"):
        result, log = logged(Problem(residuals=faulty, x0=[1, 2]), "Solver nlssol\nVerify level 1")
    assert result.info == 7
    assert re.findall(r"(?m)^ +(\d+) +\S+ +\S+  BAD", log) == ["7"]


@BOTH
def test_a_warm_start_needs_fewer_iterations(solver):
    problem, _ = hock_schittkowski(71)
    first = solve(problem, solver=solver)
    problem.row_lower[0] += 0.01
    warm, cold = solve(problem, solver=solver, start=first), solve(problem, solver=solver)
    assert warm.x == pytest.approx(cold.x, abs=1e-6)
    assert warm.major_iterations < cold.major_iterations


def test_the_jacobian_makes_a_fit_cheaper():
    """J'J has the curvature that BFGS has to learn."""
    curves = np.exp(-np.outer(TIMES, [0.5, 1, 2]))
    problem = Problem(residuals=lambda x: (curves @ (x - [3, 2, 1]), curves), x0=[2, 3, 4])
    fit, general = (solve(problem, solver=solver) for solver in ("nlssol", "npsol"))
    assert fit.x == pytest.approx([3, 2, 1], abs=1e-9)
    assert fit.function_evaluations < 0.5 * general.function_evaluations


def test_a_singular_jacobian_does_no_harm():
    """Only the product of the first two parameters matters, and at the start two columns of J are zero."""

    def redundant(x):
        return decay([x[0] * x[1], x[2]])[0]

    result = solve(Problem(residuals=redundant, x0=[1, 0, 2], lower=-np.inf), solver="nlssol")
    assert result.status == "optimal"
    assert [result.x[0] * result.x[1], result.x[2]] == pytest.approx([3, 0.7], abs=1e-6)


def test_nlssol_says_when_the_objective_is_no_sum_of_squares():
    result, log = logged(model([-1.2, 1.0], rosenbrock), "Solver nlssol")
    assert result.x == pytest.approx(1, abs=1e-5)
    assert "The objective is not a sum of squares" in log


def test_an_options_file_of_version_4_is_accepted(pysnopt):
    Path("run.spc").write_text("BEGIN  Options for NPSOL\n\n  Summary   6\n\nEND\n")
    run = pysnopt("portfolio.qps", "--specs", "run.spc")
    assert (run.status, run.errors, run.result["solver"]) == (0, "", "npsol")


@pytest.mark.parametrize("name", ["ls1", "hexagon", "hs57"])
@pytest.mark.parametrize("suffix", ["out", "sum"])
def test_the_log_tools_read_the_dense_logs(name, suffix, command):
    log = ROOT / f"logs/{name}.{suffix}"
    assert "Optimal solution" in command("explain", log)[1]
    assert command("plot", log, "-o", "run.png")[0] == 0
    assert Path("run.png").read_bytes().startswith(b"\x89PNG")
    Path("moved").write_text(re.sub(r"(?i)(objective value =? *-?\d*\.)\d", r"\g<1>9", log.read_text()))
    assert (command("diff", log, log)[0], command("diff", log, "moved")[0]) == (0, 1)


@pytest.mark.parametrize("solver", ["snopt", "npsol", "nlssol"])
@pytest.mark.parametrize(("row", "cost"), [([2, 3], [2, -1]), ([1, -1], [-1, 0]), ([3, 2], [2, -2])])
def test_an_endless_valley_has_no_minimizer_where_rounding_hides_its_slope(solver, row, cost):
    problem = Problem(residuals=lambda x: ([row @ x - 3], [row]), cost=cost, lower=-np.inf)
    assert solve(problem, solver=solver).status in ("unbounded", "inaccurate", "limit", "numerical")


@pytest.mark.parametrize("solver", ["snopt", "npsol"])
@pytest.mark.parametrize("seed", range(8))
def test_a_minimizer_far_below_the_unbounded_value_is_still_optimal(solver, seed):
    start, slopes = np.random.default_rng(seed).normal(size=(2, 3))
    problem = Problem(
        objective=lambda x: (1e20 * np.sum(x**4 / 4 - slopes * x), 1e20 * (x**3 - slopes)),
        x0=start,
        lower=-np.inf,
    )
    result = solve(problem, solver=solver)
    assert result.status == "optimal"
    assert result.x == pytest.approx(np.cbrt(slopes), abs=1e-5)
