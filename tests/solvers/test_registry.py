"""The registry is lazy, and its entries agree with their names."""

import subprocess
import sys

import pytest

from snopt_py import Problem, solve
from snopt_py.model.outcome import Outcome
from snopt_py.solvers.registry import SOLVERS


def modules_after(statement):
    code = f"import sys; from snopt_py.solvers.registry import SOLVERS; {statement}; print(*sys.modules)"
    return subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()


def test_listing_the_solvers_does_not_import_numpy():
    assert "numpy" not in modules_after("list(SOLVERS)")


def test_looking_up_one_solver_loads_no_other():
    specs = [name for name in modules_after("SOLVERS['minos']") if name.endswith((".spec", ".log"))]
    assert {name.split(".")[2] for name in specs if name.startswith("snopt_py.solvers.")} == {"minos", "spec"}


@pytest.mark.parametrize("name", SOLVERS)
def test_the_options_and_the_banner_lead_back_to_the_entry(name):
    solver = SOLVERS[name]
    assert solver.options.solver_name == name
    assert solver.dialect(solver.options()).banner.replace(" ", "").lower() == name


@pytest.mark.parametrize("name", SOLVERS.for_functions())
def test_a_solver_for_functions_can_log_its_major_iterations_and_any_ending(name):
    """A nonconvex QP goes on to the nonlinear method. Only Elastic mode 2 can find a weight too small.

    Only the dense SQP method tests whether the iterates have settled.
    """
    solver = SOLVERS[name]
    assert set(Outcome) - set(solver.exits) <= {
        Outcome.NONE,
        Outcome.INDEFINITE,
        Outcome.DEAD_POINT,
        Outcome.WEIGHT_TOO_SMALL,
        Outcome.UNCONVERGED,
    }
    assert Outcome.UNCONVERGED in solver.exits or name not in ("npsol", "nlssol")
    options = solver.options()
    dialect = solver.dialect(options.for_problem(options.shape._replace(nonlinear_rows=1, is_nonlinear=True)))
    assert dialect.major_columns
    assert dialect.major_summary_columns


@pytest.mark.parametrize("name", SOLVERS)
def test_a_problem_without_columns_is_solved_at_the_highest_print_level(name):
    options = ["Print file log", "Print level 30", "Print frequency 1"]
    result = solve(Problem(cost=[]), solver=name, options=options)
    assert (result.status, result.objective) == ("optimal", 0)
