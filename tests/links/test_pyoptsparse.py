"""Unchanged pyOptSparse scripts, and OpenMDAO's own tests. They need pyOptSparse installed."""

import os
import pickle
import re
import time
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from manual.pages import check_page
from their_tests import outcomes

from snopt_py import InputWarning
from snopt_py.links.pyoptsparse import drop_in

if not find_spec("pyoptsparse"):
    pytest.skip("pyOptSparse is not installed", allow_module_level=True)
os.environ["PYOPTSPARSE_IMPORT_SNOPT_FROM"] = str(Path(drop_in.__file__).parent)

from pyoptsparse import OPT, History, Optimization

pytestmark = pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning")
# This is problem 71 of Hock and Schittkowski (1981).
X, PI, OPTIMUM = [1, 4.7429994, 3.8211503, 1.3794082], [0.5522937, -0.1614686], 17.0140173


class Hs71:
    """`fail` is given the number of the call, and returns pyOptSparse's flag."""

    def __init__(self, fail=lambda call: 0, sign=1, scale=1.0):
        self.points, self.gradients, self.fail, self.sign = [], 0, fail, sign
        self.problem = Optimization("hs71", self.values)
        self.problem.addVarGroup("x", 4, lower=1, upper=5, value=[1, 5, 5, 1], scale=scale)
        self.problem.addCon("product", lower=25, scale=scale)
        self.problem.addCon("sphere", lower=40, upper=40)
        self.problem.addObj("cost", scale=scale)

    def values(self, variables):
        self.points.append(x := variables["x"].copy())
        cost = self.sign * (x[0] * x[3] * x[:3].sum() + x[2])
        return {"cost": cost, "product": x.prod(), "sphere": x @ x}, self.fail(len(self.points))

    def derivatives(self, variables, values):
        x, self.gradients = variables["x"], self.gradients + 1
        total = x[:3].sum()
        cost = self.sign * np.array([x[3] * (total + x[0]), x[0] * x[3], x[0] * x[3] + 1, x[0] * total])
        return {"cost": {"x": cost}, "product": {"x": x.prod() / x}, "sphere": {"x": 2 * x}}

    def solve(self, options=(), **arguments):
        return OPT("SNOPT", options=dict(options))(self.problem, **{"sens": self.derivatives} | arguments)


@pytest.mark.parametrize("scale", [1.0, 7.0])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_solution_the_multipliers_and_both_logs(sign, scale):
    options = {"Problem Type": "Minimize" if sign > 0 else "Maximize", "Print file": 'my "own" *.out'}
    solution = Hs71(sign=sign, scale=scale).solve(options)
    assert (solution.optInform["value"], solution.fStar) == (1, pytest.approx(sign * OPTIMUM))
    assert solution.xStar["x"] == pytest.approx(X, abs=1e-5)
    multipliers = [solution.lambdaStar[name] for name in ("product", "sphere")]
    assert np.ravel(multipliers) == pytest.approx(np.multiply(sign, PI), abs=1e-5)
    assert solution.constraints["sphere"].value == pytest.approx([40], abs=1e-6)
    for log in options["Print file"], "SNOPT_summary.out":
        assert re.search(r"(?s)\(snopt-py .*Major Minors.*SNOPTC INFO   1 .* hs71", Path(log).read_text())


def test_a_log_may_go_to_the_screen_or_nowhere(capsys):
    Hs71().solve({"iPrint": 0, "iSumm": 6})
    assert ("SNOPTC INFO   1" in capsys.readouterr().out, list(Path().iterdir())) == (True, [])


@pytest.mark.parametrize("sens", [None, "FD", "CD"])
def test_differences(sens):
    assert Hs71().solve(sens=sens).xStar["x"] == pytest.approx(X, abs=1e-4)


def test_one_call_serves_the_differences_of_the_objective_and_of_the_constraints():
    (model := Hs71()).solve(sens=None)
    again = len(model.points) - len({x.tobytes() for x in model.points})
    assert again <= 1  # The solution is evaluated once more at the end.


def ring(n, linear):
    """Minimize the distance from 2 of n points whose neighbours' squares sum to 2 or less."""
    pairs = sp.coo_array(sp.eye_array(n) + sp.eye_array(n, k=1) + sp.eye_array(n, k=1 - n))

    def sparse(entries):
        return {"x": {"coo": [pairs.row, pairs.col, entries], "shape": [n, n]}}

    def values(v):
        return {"f": ((v["x"] - 2) ** 2).sum(), "pairs": pairs @ v["x"] ** 2}

    def derivatives(v, _):
        return {"f": {"x": 2 * (v["x"] - 2)}, "pairs": sparse(2 * v["x"][pairs.col])}

    problem = Optimization("ring", values)
    problem.addVarGroup("x", n, value=np.linspace(0, 3, n), lower=0)
    problem.addObj("f")
    if "rows" in linear:
        problem.addConGroup("pairs", n, upper=2, wrt=["x"], jac=sparse(np.zeros(2 * n)))
    if "cap" in linear:
        problem.addCon("cap", upper=n / 2, linear=True, wrt=["x"], jac={"x": np.ones((1, n))})
    return problem, derivatives


@pytest.mark.parametrize(
    ("parts", "x", "multipliers"),
    [
        ([], 2, {}),
        (["rows"], 1, {"pairs": -0.5}),
        (["cap"], 0.5, {"cap": -3}),
        (["rows", "cap"], 0.5, {"pairs": 0}),
    ],
)
def test_sparse_and_linear_constraints_and_none(parts, x, multipliers):
    problem, derivatives = ring(101, parts)
    solution = OPT("SNOPT")(problem, sens=derivatives)
    assert (solution.optInform["value"], solution.xStar["x"]) == (1, pytest.approx(x, abs=1e-5))
    for name, value in multipliers.items():
        assert solution.lambdaStar[name] == pytest.approx(value, abs=1e-4)


def test_a_linear_inequality_that_is_added_before_a_linear_equality():
    problem = Optimization("lines", lambda v: {"f": ((v["x"] - 2) ** 2).sum()})
    problem.addVarGroup("x", 2, value=0.0)
    problem.addObj("f")
    problem.addCon("cap", upper=1, linear=True, wrt=["x"], jac={"x": np.array([[1.0, 0]])})
    problem.addCon("pin", lower=3, upper=3, linear=True, wrt=["x"], jac={"x": np.array([[0.0, 1]])})
    solver = OPT("SNOPT", options={"Save major iteration variables": ["penalty_vector", "maxVi"]})
    solution = solver(problem, storeHistory="run.hst")
    assert (solution.optInform["value"], solution.xStar["x"]) == (1, pytest.approx([1, 3]))
    assert not History("run.hst").getValues(major=True)["maxVi"].any()
    assert solution.lambdaStar["cap"] == pytest.approx([-2], abs=1e-5)


@pytest.mark.parametrize("has_curve", [False, True])
def test_linear_constraints_hold_for_variables_with_offsets(has_curve):
    problem = Optimization("lines", lambda v: {"f": ((v["x"] - 3) ** 2).sum(), "curve": v["x"] @ v["x"]})
    problem.addVarGroup("x", 2, value=0.0, offset=[5, -2], scale=[3, 0.5])
    problem.addObj("f")
    lines = {"lower": [None, 4], "upper": [1, 4], "scale": [7, 0.1], "jac": {"x": np.eye(2)}}
    problem.addConGroup("lines", 2, linear=True, wrt=["x"], **lines)
    if has_curve:
        problem.addCon("curve", upper=99)
    assert OPT("SNOPT")(problem).xStar["x"] == pytest.approx([1, 4])


@pytest.mark.parametrize(
    ("fail", "inform"),
    [(lambda call: call in (3, 4), 1), (lambda call: 1, 62), (lambda call: 2 * (call == 5), 71)],
)
def test_failed_evaluations_and_a_stop(fail, inform):
    model = Hs71(fail)
    assert model.solve().optInform["value"] == inform
    assert inform != 71 or len(model.points) == 5


def test_both_time_limits():
    model = Hs71(lambda call: time.sleep(0.01) or 0)
    assert model.solve(timeLimit=1e-3).optInform["value"] == 71
    assert model.solve({"Time limit": 1e-3}).optInform["value"] == 34


def test_an_exception_in_the_model_reaches_the_script():
    with pytest.raises(ZeroDivisionError):
        Hs71(lambda call: 0 / (call - 3)).solve()
    assert "ZeroDivisionError" in Path("SNOPT_summary.out").read_text()


def test_an_unknown_option_is_reported_and_the_run_goes_on():
    with pytest.warns(InputWarning, match="unknown keyword 'Patience'"):
        assert Hs71().solve({"Patience": 3, "Major iterations limit": 2.0}).optInform["value"] == 32
    with pytest.warns(InputWarning, match="Verify level takes a whole number"):
        assert Hs71().solve({"Verify level": "high"}).optInform["value"] == 1


@pytest.mark.parametrize("search", ["Derivative linesearch", "Nonderivative linesearch"])
def test_the_history_has_the_lines_of_the_log(search):
    saved = ["Hessian", "slack", "lambda", "penalty_vector", "nS", "BSwap", "maxVi"]
    Hs71().solve({"Save major iteration variables": saved, search: None}, storeHistory="run.hst")
    assert History("run.hst").getValues(callCounters=["last"])["Hessian"].shape == (1, 4, 4)
    history = History("run.hst").getValues(major=True)
    lines = re.findall(r"(?m)^ +(\d+) +(\d+) .* (\d\.\d{7}E.\d\d) ", Path("SNOPT_summary.out").read_text())
    assert np.hstack([history[name] for name in ("nMajor", "nMinor", "merit")]) == pytest.approx(
        np.array(lines, float)
    )
    assert history["slack"] == pytest.approx(np.hstack([history["sphere"], history["product"]]))
    assert history["maxVi"][0] == 12
    assert history["lambda"][-1] == pytest.approx(PI[::-1], abs=1e-5)
    assert np.linalg.norm(history["penalty_vector"][:, 0], axis=1) == pytest.approx(history["penalty"][:, 0])


def test_the_saved_hessian_satisfies_the_secant_equation():
    curvature = np.array([[4.0, 1], [1, 0.5]])
    problem = Optimization("bowl", lambda v: {"f": v["x"] @ curvature @ v["x"] / 2})
    problem.addVarGroup("x", 2, value=[30.0, 20])
    problem.addObj("f")
    solver = OPT("SNOPT", options={"Save major iteration variables": ["Hessian"]})
    solver(problem, sens=lambda v, _: {"f": {"x": curvature @ v["x"]}}, storeHistory="run.hst")
    history = History("run.hst").getValues(major=True)
    for hessian, step in zip(history["Hessian"][1:3], np.diff(history["x"][:3], axis=0), strict=True):
        assert hessian @ step == pytest.approx(curvature @ step)


def test_a_hot_start_from_a_history_calls_the_model_no_more():
    first = Hs71().solve(storeHistory="run.hst")
    again = (model := Hs71()).solve(hotStart="run.hst")
    assert (model.points, model.gradients, again.xStar["x"].tolist()) == ([], 0, first.xStar["x"].tolist())


def majors(options, **arguments):
    solution = Hs71().solve(options, storeHistory="run.hst", **arguments)
    return solution, History("run.hst").getValues(major=True)["x"]


@pytest.mark.parametrize("memory", ["full memory", "limited memory"])
def test_snstop_and_a_restart_from_the_saved_arrays(memory):
    def snstop(iteration, arrays):
        assert arrays["xs"][:4] == pytest.approx(iteration["xuser"]["x"])
        return iteration["nMajor"] == 2

    whole = majors({"Hessian": memory})[1]
    stopping = {"snSTOP function handle": snstop, "snSTOP arguments": ["restartDict"]}
    stopped, _ = majors(stopping | {"Hessian": memory, "Work arrays save file": "arrays"})
    assert stopped.optInform["value"] == 74
    rest = majors({"Hessian": memory, "Start": "Hot"}, restartDict=pickle.loads(Path("arrays").read_bytes()))[
        1
    ]
    assert rest == pytest.approx(whole[2:], abs=1e-6)


def test_returned_arrays_keep_their_options_from_one_hot_start_to_the_next():
    options, informs = {"Return work arrays": True}, []
    solution, arrays = Hs71().solve(options | {"Major iterations limit": 2})
    while solution.optInform["value"] != 1 and len(informs) < 5:
        informs.append(solution.optInform["value"])
        solution, arrays = Hs71().solve(options | {"Start": "Hot"}, restartDict=arrays)
    assert (informs, solution.fStar) == ([32, 32], pytest.approx(OPTIMUM))


def test_the_barrier_method_has_a_history_and_restarts_too():
    problem, derivatives = ring(101, ["rows"])
    options = {"NLP method": "Barrier", "Return work arrays": True}
    _, arrays = OPT("SNOPT", options=options | {"Major iterations limit": 4})(
        problem, derivatives, storeHistory="a"
    )
    options |= {"Start": "Hot", "Major iterations limit": 99}
    solution, _ = OPT("SNOPT", options=options)(problem, derivatives, storeHistory="b", restartDict=arrays)
    first, second = (History(name).getValues(major=True) for name in "ab")
    assert (first["nMajor"][:, 0].tolist(), second["x"][0]) == (
        [0, 1, 2, 3, 4],
        pytest.approx(first["x"][-1]),
    )
    assert second["optimality"][0] == pytest.approx(first["optimality"][-1])
    assert solution.xStar["x"] == pytest.approx(1, abs=1e-5)


def test_the_example_in_the_manual():
    check_page("docs/guides/pyoptsparse.md")


def test_the_tests_that_openmdao_has_for_its_driver():
    modules = "test_pyoptsparse_driver", "test_analysis_errors", "test_compute_lagrange_multipliers"
    passed, failed = outcomes(*(f"openmdao.drivers.tests.{name}" for name in modules))
    assert {name: message for name, message in failed.items() if "Optimizer Uno is not" not in message} == {}
    assert sum("snopt" in name.lower() for name in passed) >= 10
