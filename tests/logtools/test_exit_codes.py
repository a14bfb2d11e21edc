"""Each exit text leads to the INFO code that SNOPT's guide gives the same ending."""

import pytest

from snopt_py.logtools.explain.codes import MEANINGS, code_of
from snopt_py.logtools.parse.records import LoggedRun
from snopt_py.solvers.registry import SOLVERS


@pytest.mark.parametrize(
    ("solver", "message", "code"),
    [
        ("MINOS", "optimal solution found", 1),
        ("SQOPT", "near-optimal solution found", 3),
        ("SQOPT", "elastic objective minimized, but the problem is feasible", 5),
        ("", "the problem is infeasible", 11),
        ("MINOS", "violation limit exceeded -- the problem may be unbounded", 22),
        ("MINOS", "major iteration limit exceeded", 32),
        ("MINOS", "the superbasics limit is too small: 50", 33),
        ("MINOS", "singular basis after 3 factorization attempts", 42),
        ("SQOPT", "terminated at the user's request", 74),
        ("QPOPT", "Weak solution.", 4),
        ("QPOPT", "No feasible point for the linear constraints.", 11),
        ("FILTERSQP", "linear constraints are inconsistent", 11),
        ("FILTERSQP", "terminated at the user's request", 74),
        ("QPOPT", "An input parameter is invalid.", 91),
        ("FILTERSQP", "termination with iter > max_iter", 32),
        ("MINOS", "no optimal point is known", None),
        ("QPOPT", "", None),
    ],
)
def test_a_whole_text_decides_the_code(solver, message, code):
    assert code_of(LoggedRun(solver, message=message)) == code


@pytest.mark.parametrize("name", SOLVERS)
def test_every_exit_of_every_solver_has_a_meaning(name):
    solver = SOLVERS[name]
    for exit in *solver.exits.values(), solver.foreign_basis_file, solver.damaged_basis_file:
        assert code_of(LoggedRun(name.upper(), message=exit.text)) in MEANINGS, exit
