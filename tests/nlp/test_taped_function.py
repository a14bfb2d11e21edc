"""A tape that is called directly gives what the same tape gives as any user's function."""

import numpy as np
import pytest
from conftest import ROOT

from snopt_py import InputError, read, solve
from snopt_py.control.watch import Watch
from snopt_py.linalg.sparse.coo import Adder, Triplets
from snopt_py.nlp.functions.taped_function import TapedFunction, functions_of
from snopt_py.nlp.functions.user_function import UserFunction

MODEL = ROOT / "tests/released/0.1.0/inputs/mps/disc.nl"


@pytest.mark.parametrize("is_objective", [True, False])
def test_its_output_is_that_of_the_checked_call(is_objective):
    problem = read(MODEL)
    direct = functions_of(problem, 3, Watch())[not is_objective]
    checked = UserFunction(problem, is_objective, True, Watch())
    assert isinstance(direct, TapedFunction)
    for x in np.random.default_rng(0).uniform(1, 2, (3, len(problem.cost))):
        ours, theirs = direct.output(x, "check"), checked.output(x, "check")
        assert ours.values == pytest.approx(theirs.values, rel=0, abs=0)
        assert (ours.derivatives.compressed() != theirs.derivatives.compressed()).nnz == 0
    assert direct.calls().total == 3


def test_columns_that_were_edited_after_reading_are_still_checked():
    problem = read(MODEL)
    problem.objective_columns = problem.objective_columns[:1]
    with pytest.raises(InputError, match="outside the pattern"):
        solve(problem)


def test_a_sum_keeps_its_indices_only_while_its_terms_do():
    add, first = Adder(), Triplets.of(np.array([[1.0, 0], [0, 2]]))
    second, third = Triplets.of(np.array([[0, 3.0], [0, 4]])), Triplets.of(np.array([[5.0, 0], [6, 0]]))
    before, again = add(first, second), add(first, second._replace(value=-second.value))
    assert again.row is before.row
    assert again.compressed().toarray().tolist() == [[1, -3], [0, -2]]
    assert add(first, third).compressed().toarray().tolist() == [[6, 0], [6, 2]]
