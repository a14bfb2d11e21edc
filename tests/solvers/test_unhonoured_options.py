"""An option that only another method would have obeyed gets a note in the PRINT file."""

import re
from pathlib import Path

import numpy as np
import pytest
from nonlinear_models import hock_schittkowski

from snopt_py import Problem, solve

QP = Problem(cost=-np.ones(5), hessian=np.eye(5), matrix=np.ones((1, 5)), row_upper=2)
FOR_ACTIVE_SETS = "Superbasics limit 2", "Expand frequency 7"


def notes(problem, *options):
    result = solve(problem, options=["Print file log", *options])
    return result.status, re.findall(r"Note --- (.*?) has no effect (.*)\.", Path("log").read_text())


def test_the_interior_method_does_not_honour_the_settings_of_an_active_set():
    reason = "with the method that ran"
    expected = [("Superbasics limit", reason), ("Expand frequency", reason)]
    assert notes(QP, "QPSolver Interior", "Iterations 99", *FOR_ACTIVE_SETS) == ("optimal", expected)
    assert notes(hock_schittkowski(71)[0], "Hessian exact", *FOR_ACTIVE_SETS) == ("optimal", expected)


def test_the_same_options_act_on_the_active_set_method_and_get_no_note():
    assert notes(QP, "QPSolver Cholesky", *FOR_ACTIVE_SETS) == ("limit", [])


@pytest.mark.parametrize("option", ["Crash tolerance 0.5", "Expand frequency 10000"])
def test_no_option_gets_two_notes_and_a_default_gets_none(option):
    found = dict.fromkeys(["Crash tolerance"] * ("Crash" in option), "with Crash option 0")
    _, written = notes(QP, "QPSolver Interior", "Crash option 0", option)
    assert written == [*found.items(), ("Crash option", "with the method that ran")]
