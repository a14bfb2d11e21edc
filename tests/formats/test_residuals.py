"""The ways to state a least-squares problem, in each solver that takes them."""

import pickle
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from nl_text import nl
from oracles import logged
from scipy.optimize import lsq_linear

from snopt_py import InputError, Problem, read, solve, write
from snopt_py.solvers.registry import TABLES

NONLINEAR_SOLVERS = ["snopt", "minos", "filtersqp", "npsol", "nlssol"]
A, B = np.random.default_rng(5).normal(size=(9, 4)), np.arange(9.0)
BEST = lsq_linear(A, B, (0, np.inf), "bvls")
LINE = """\
ROWS
 N COST
 N P1
 N P2
 N P3
 N OTHER
COLUMNS
 BASE P1 1 P2 1
 BASE P3 1 OTHER 5
 SLOPE P2 1 P3 2
 SLOPE COST 1
RHS
 B P1 1 P2 2
 B P3 6
ENDATA
"""


def assert_best(result):
    assert result.status == "optimal"
    assert result.objective == pytest.approx(BEST.cost)
    assert result.x == pytest.approx(BEST.x, abs=1e-5)
    assert result.reduced_gradient == pytest.approx(BEST.fun @ A, abs=1e-4)


@pytest.mark.parametrize("solver", TABLES)
@pytest.mark.parametrize("form", [np.array, sp.csr_array])
def test_a_matrix_and_a_vector(solver, form):
    assert_best(solve(Problem(residuals=(form(A), B)), solver=solver))


FUNCTIONS = {
    "values": lambda x: A @ x - B,
    "list": lambda x: list(A @ x - B),
    "dense": lambda x: (A @ x - B, A),
    "sparse": lambda x: (A @ x - B, sp.csr_array(A)),
}


@pytest.mark.parametrize("solver", NONLINEAR_SOLVERS)
@pytest.mark.parametrize("form", FUNCTIONS)
def test_a_function(solver, form):
    assert_best(solve(Problem(residuals=FUNCTIONS[form], x0=np.ones(4)), solver=solver))


@pytest.mark.parametrize("solver", NONLINEAR_SOLVERS)
def test_linear_residuals_under_a_nonlinear_constraint(solver):
    """The nearest point of the unit disc to (3, 4)."""
    disc = {"constraints": lambda x: ([x @ x], [2 * x]), "row_upper": [1]}
    result = solve(Problem(residuals=(np.eye(2), [3, 4]), **disc), solver=solver)
    assert [*result.x, result.objective, *result.row_dual] == pytest.approx([0.6, 0.8, 8, -2], abs=1e-5)


@pytest.mark.parametrize("solver", TABLES)
def test_the_other_terms_are_added(solver):
    cost, hessian = np.arange(4.0), np.diag([1.0, 0, 2, 0])
    result = solve(
        Problem(residuals=(A, B), cost=cost, hessian=hessian, constant=7, lower=-np.inf), solver=solver
    )
    x = np.linalg.solve(A.T @ A + hessian, B @ A - cost)
    assert result.x == pytest.approx(x, abs=1e-6)
    assert result.objective == pytest.approx(
        np.sum((A @ x - B) ** 2) / 2 + cost @ x + x @ hessian @ x / 2 + 7
    )


def test_the_problem_survives_a_pickle_and_a_file():
    problem = Problem(residuals=(A, B))
    write(problem, "fit.qps")
    assert_best(solve(read("fit.qps")))
    assert_best(solve(pickle.loads(pickle.dumps(problem)), solver="lssol"))


@pytest.mark.parametrize("solver", ["snopt", "lssol"])
def test_an_edit_in_place_is_noticed(solver):
    problem = Problem(residuals=(A, 0 * B))
    first = solve(problem, solver=solver)
    problem.residuals[1][:] = B
    assert_best(solve(problem, solver=solver, start=first))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"residuals": A}, "a pair"),
        ({"residuals": (B, B)}, "two-dimensional"),
        ({"residuals": (A, B[1:])}, "b in residuals"),
        ({"residuals": (A, B + np.inf)}, "finite"),
        ({"residuals": (A * 1e170, B)}, "overflow"),
        ({"residuals": (A * np.nan, B)}, "matrix of residuals"),
        ({"residuals": (A, B), "cost": [1, 2]}, "matrix of residuals"),
        ({"residuals": (A, B), "objective": np.sum}, "objective"),
        ({"residuals": lambda x: np.ones(1 + (x[0] != 1)) * x[0], "x0": [1.0]}, "returned 2 values, not 1"),
        ({"residuals": lambda x: (A @ x, A.T), "x0": np.ones(4)}, "shape"),
    ],
)
def test_bad_residuals_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        solve(Problem(**arguments), solver="nlssol")


@pytest.mark.parametrize("solver", ["sqopt", "qpopt", "lssol"])
def test_a_function_needs_a_nonlinear_solver(solver):
    with pytest.raises(InputError, match=f"not {solver}"):
        solve(Problem(residuals=FUNCTIONS["values"], x0=np.ones(4)), solver=solver)


@pytest.mark.parametrize(
    ("options", "x"),
    [(["Residual rows p"], [1, 2]), (["Residual rows P", "Objective NONE"], [0.5, 2.5])],
)
@pytest.mark.parametrize("solver", ["lssol", "snopt"])
def test_rows_of_an_mps_file(options, x, solver, pysnopt):
    """A line through (0, 1), (1, 2) and (2, 6), with and without a cost on its slope."""
    Path("line.mps").write_text(LINE)
    assert pysnopt("line.mps", "--solver", solver, options=options).result["x"] == pytest.approx(x)


def test_a_prefix_that_fits_no_row_is_refused(pysnopt):
    Path("line.mps").write_text(LINE)
    run = pysnopt("line.mps", options=["Residual rows Q"])
    assert (run.status, "line.mps: Residual rows is 'Q', but that fits no N row" in run.errors) == (2, True)


def test_funres_may_cover_the_leading_columns_alone(pysnopt):
    Path("line.mps").write_text(LINE)
    Path("f.py").write_text("def funres(x): return [x[0] - 1, x[0] - 4], [[1], [1]]")
    result = pysnopt(
        "line.mps", "--functions", "f.py", "--solver", "nlssol", options=["Nonlinear variables 1"]
    ).result
    assert [*result["x"], result["objective"]] == pytest.approx([2.5, 0, 2.25])


SUMS = {  # Each has the number of its squares, and its least value.
    "o0 o5 o1 o44 v0 n2 n2 o2 n3 o5 o1 o44 v0 n6 n2": (2, 12.0),
    "o54 3 o5 o1 o44 v0 n2 n2 o3 o5 o1 o44 v0 n4 n2 n1 n5": (2, 7.0),
    "o0 o5 o1 v0 n1 n4 o16 o2 n-1 o5 o1 o44 v0 o44 n1 n2": (2, 0.0),
    "o1 o5 o1 o44 v0 n1 n2 o2 n0.5 o5 o44 v0 n2": (0, -1.0),
    "o0 o5 o1 v0 n1 n2 o45 o1 v0 n1": (0, 1.0),
}


@pytest.mark.parametrize("expression", SUMS)
def test_a_sum_of_squares_is_recognized_in_an_expression(expression):
    count, least = SUMS[expression]
    Path("model.nl").write_text(nl(expression, n=1))
    result, log = logged(read("model.nl"), "Solver nlssol")
    assert result.objective == pytest.approx(least, abs=1e-9)
    assert f"is a sum of {count} squares" in log if count else "is a sum of" not in log


def test_linear_squares_in_an_expression_are_not_multiplied_out():
    """The Lauchli matrix: 1 + 1e-18 rounds to 1, so A'A is singular."""
    squares = "o5 o1 o0 v0 v1 n3 n2", "o5 o2 n1e-9 o1 v0 n1 n2", "o5 o2 n1e-9 o1 v1 n2 n2"
    Path("model.nl").write_text(nl("o54 3 " + " ".join(squares), n=2))
    assert solve(read("model.nl"), solver="lssol").x == pytest.approx([1, 2], abs=1e-6)
