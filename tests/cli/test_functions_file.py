"""MPS data with --functions."""

import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from conftest import ROOT
from scipy.optimize import minimize

from snopt_py import InputError, InputWarning, read, solve

SILO = ("silo.mps", "--specs", "silo.spc", "--functions")

# Minimize  x^2 + 2 y^2 + z  subject to  x y + z >= 4  and  x^2 + 3 y <= 50,  with z <= 1.
# The objective row comes first, and column Y lists its rows backwards.
DATA = """\
NAME SMALL
ROWS
 N COST
 G PRODUCT
 L CAP
COLUMNS
 X PRODUCT 9 CAP 9
 Y CAP 3 PRODUCT 9
 Z COST 1 PRODUCT 1
RHS
 R PRODUCT 4 CAP 50
BOUNDS
 UP B Z 1
 FX INITIAL X 1
 FX INITIAL Y 1
ENDATA
"""
COUNTS = "Nonlinear constraints 2\nNonlinear variables 2\nVerify level 3\n"
LEAST = 1 + 6 * np.sqrt(2)


def funobj(x):
    return x[0] ** 2 + 2 * x[1] ** 2, [2 * x[0], 4 * x[1]]


def values(x):
    return [x[0] * x[1], x[0] ** 2 + 3 * x[1]]


def small(options="", data=DATA, **functions):
    Path("small.mps").write_text(data)
    functions = SimpleNamespace(**{"funobj": funobj, "funcon": values} | functions)
    problem = read("small.mps", options=COUNTS + options, functions=functions)
    return solve(problem, options=COUNTS + options + "\nPrint file log")


@pytest.mark.parametrize(
    ("options", "jacobian"),
    [
        ("", lambda x, y: [[y, x], [2 * x, 3]]),
        ("", lambda x, y: [y, 2 * x, x, 3]),
        ("", lambda x, y: [[y, x], [2 * x, None]]),
        ("Derivative level 1", lambda x, y: [[None, x], [2 * x, 3]]),
        ("Jacobian Sparse", lambda x, y: [y, 2 * x, 3, x]),
        ("Jacobian Sparse", lambda x, y: [y, 2 * x, None, x]),
        ("Jacobian Sparse", lambda x, y: np.array([[y, x], [2 * x, 3]])),
    ],
)
def test_the_forms_of_the_jacobian(options, jacobian):
    result = small(options, funcon=lambda x: (values(x), jacobian(*x)))
    assert (result.status, result.objective) == ("optimal", pytest.approx(LEAST))
    assert result.row_dual == pytest.approx([0, 2 * np.sqrt(2), 0], abs=1e-5)


def test_an_n_row_that_takes_a_constraints_value_gets_a_warning():
    with pytest.warns(InputWarning, match="the N row 'COST' counts as a nonlinear constraint"):
        small("Objective = funobj")


def test_one_row_and_one_column_need_no_brackets():
    options = "Nonlinear constraints 1\nNonlinear Jacobian variables 1"
    result = small(options, funcon=lambda x: (x[0] ** 2, 2 * x[0]))
    assert (result.status, result.row_activity[1]) == ("optimal", pytest.approx(4))


def test_values_alone_suffice_and_the_problem_number_is_passed():
    result = small("Problem number 7", funobj=lambda x, nprob: funobj(x)[0] + nprob)
    assert result.objective == pytest.approx(LEAST + 7)


def test_the_lagrange_set_gives_the_first_multipliers():
    def first_merit(multiplier):
        small("Penalty parameter 2", DATA.replace("BOUNDS", f" LAGRANGE PRODUCT {multiplier}\nBOUNDS"))
        return float(next(line for line in Path("log").read_text().splitlines() if "_" in line)[54:68])

    assert first_merit(12) - first_merit(10) == pytest.approx(2 * (4 - 1))


@pytest.mark.parametrize(
    ("options", "functions", "cause"),
    [
        ("Nonlinear variables 4", {}, "4 variables cannot be nonlinear, of 3"),
        ("Nonlinear constraints 3", {}, "3 constraints cannot be nonlinear, of 2"),
        ("Nonlinear variables 0", {}, "need each other"),
        ("Nonlinear variables 0\nNonlinear constraints 0", {}, "need the option Nonlinear variables"),
        ("", {"funcon": None}, "there is no function funcon"),
        ("Nonlinear objective variables 2", {"funobj": None}, "there is no function funobj"),
        ("", {"funobj": lambda x: (1.0, [1, 2, 3])}, "3 derivatives for 2 variables"),
        ("", {"funcon": lambda x: (values(x), [1, 2, 3])}, r"shape \(3,\), not \(2, 2\) or \(4,\)"),
    ],
)
def test_mismatches_are_refused(options, functions, cause):
    with pytest.raises(InputError, match=cause):
        small(options, **functions)


def test_the_silo_agrees_with_another_solver(pysnopt):
    def area(x):
        return np.pi * x[0] * (x[0] + 2 * x[1] + np.hypot(x[0], x[2]))

    rows = {"type": "ineq", "fun": lambda x: [np.pi * x[0] ** 2 * (x[1] + x[2] / 3) - 1000, 12 - x[1] - x[2]]}
    other = minimize(area, [6, 8, 3], constraints=rows, method="SLSQP", tol=1e-10)
    result = pysnopt(*SILO, "silo.py").result
    assert (result["objective"], result["x"]) == (pytest.approx(other.fun), pytest.approx(other.x, abs=1e-3))


def test_the_tram_obeys_its_physics(pysnopt):
    result = pysnopt("tram.mps.gz", "--specs", "tram.spc", "--functions", "tram.py").result
    place = speed = fastest = 0.0
    for force in result["x"][1000:2000]:
        place, speed = place + 0.06 * speed, speed + 0.06 * (force - 0.001 * speed**2)
        fastest = max(fastest, speed)
    assert result["status"] == "optimal"
    assert (place, speed, fastest) == pytest.approx((640, 0, 14), abs=1e-3)


def silo_with(text):
    Path("mine.py").write_text((ROOT / "mps" / "silo.py").read_text() + text)
    return *SILO, "mine.py"


def test_a_failing_function_gets_its_traceback_and_a_result(pysnopt):
    run = pysnopt(*silo_with("def funobj(x):\n    return {}['area']\n"), options=["New basis file saved"])
    assert (run.status, run.result["status"], run.result["info"]) == (1, "function-error", 73)
    assert "return {}['area']" in run.errors
    assert "snopt_py" not in run.errors
    assert Path("saved").exists()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("def oops(:", "SyntaxError"),
        ("import no_such_module", "no_such_module"),
        ("funobj = 3", "must define"),
    ],
)
def test_a_file_that_cannot_be_loaded_is_bad_input(pysnopt, text, cause):
    run = pysnopt(*silo_with(text))
    assert (run.status, run.print) == (2, "")
    assert cause in run.errors


def test_the_functions_file_is_never_overwritten(pysnopt):
    assert "would overwrite an input" in pysnopt(*silo_with(""), "--print-file", "mine.py").errors


def test_a_signal_interrupts_a_function_that_never_returns():
    text = "import os\ndef funobj(x):\n    os.kill(os.getpid(), 15)\n    while True:\n        pass\n"
    silo_with(text)
    files = [ROOT / "mps/silo.mps", "--specs", ROOT / "sample_specs/silo.spc", "--functions", "mine.py"]
    run = subprocess.run(
        [sys.executable, "-m", "snopt_py", *files], capture_output=True, text=True, timeout=60
    )
    assert (run.returncode, run.stderr) == (130, "")
    assert "INFO  71" in run.stdout
