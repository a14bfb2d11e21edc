"""SciPy's tests of SLSQP and trust-constr, with our method in their place."""

from pathlib import Path

import pytest
from their_tests import outcomes

MODULES = "test_slsqp", "test_minimize_constrained", "test_constraint_conversion"
ABOUT_THEIR_METHODS = {
    "test_callback": "It expects SciPy's status and message for a stop. Ours are the solver's.",
    "test_nested_minimization": "It expects zero to the last bit, where we give 5e-13.",
    "test_constraint_dictionary_2": "It expects trust-constr's default tolerance of 1e-8. Ours is 1e-6.",
    "test_issue_9044": "It expects a start at the solution to count as one iteration.",
    "test_raise_exception": "trust-constr cannot difference both derivatives.",
    "test_gh20665_too_many_constraints": "trust-constr cannot take more equalities than variables.",
    "test_issue_18882": "trust-constr must fail from a singular start, from which we find the solution.",
    "test_warn_mixed_constraints": "SLSQP warns that it splits a constraint in two.",
    "test_warn_ignored_options": "SLSQP warns that it ignores hess and keep_feasible.",
}


@pytest.mark.exhaustive
def test_only_those_about_their_own_methods_fail():
    modules = [f"scipy.optimize.tests.{name}" for name in MODULES]
    passed, failed = outcomes(*modules, "-p", "scipy_swap", PYTHONPATH=str(Path(__file__).parent))
    assert {name: failed[name] for name in failed.keys() - ABOUT_THEIR_METHODS.keys()} == {}
    assert len(passed) > 250
    assert "test_issue_18882" in failed  # So it was our method that ran.
