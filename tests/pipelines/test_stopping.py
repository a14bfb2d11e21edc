"""A request to stop is noticed inside each long phase. The tests count questions, and read no clock."""

from types import SimpleNamespace

import numpy as np
import pytest
import scipy.sparse as sp
from oracles import assert_optimal, staircase

from snopt_py import solve
from snopt_py.control.watch import Watch
from snopt_py.linalg.ldl import dissection
from snopt_py.linalg.ldl.amd import Ordering
from snopt_py.linalg.lu.factorize import Elimination
from snopt_py.linalg.sparse.packed_lines import PackedLines
from snopt_py.linalg.stop_check import StopCheck
from snopt_py.runs import run


def random_matrix(size):
    rng = np.random.default_rng(size)
    return sp.csc_array(
        sp.random_array((size, size), density=6 / size, random_state=rng) + sp.eye_array(size)
    )


def random_graph(size):
    below = sp.tril(random_matrix(size), -1)
    return below.row.astype(np.intc), below.col.astype(np.intc), size


@pytest.mark.parametrize("stops", [False, True])
def test_an_lu_factorization_ends_when_told(stops):
    matrix, elimination = random_matrix(2000), Elimination(2000, 2000)
    elimination.check.should_stop = lambda: stops
    elimination.run(PackedLines.from_compressed(matrix.indptr, matrix.indices, matrix.data))
    assert (elimination.pivots.rank < 2000) is stops


@pytest.mark.parametrize("stops", [False, True])
def test_minimum_degree_ends_when_told(stops):
    ordering = Ordering(*random_graph(20_000))
    assert ordering.run(np.inf, StopCheck(lambda: stops)) != stops
    assert (ordering.placed < 20_000) is stops


def test_dissection_in_another_process_gives_the_same_order_and_can_be_ended(monkeypatch):
    graph = random_graph(500)
    expected = dissection.nested_dissection(*graph, bool)
    monkeypatch.setattr(dissection, "LARGE_GRAPH", 0)
    monkeypatch.delattr(dissection.pymetis, "nested_dissection")
    np.testing.assert_array_equal(dissection.nested_dissection(*graph, bool), expected)
    answers = iter([False])
    assert dissection.nested_dissection(*graph, lambda: next(answers, True)) is None


@pytest.mark.parametrize("options", ["LP method Interior", "LP method Dual"])
@pytest.mark.parametrize("quadratic", [False, True])
def test_wherever_a_run_is_stopped_it_can_be_continued(quadratic, options, monkeypatch):
    problem, stopped = staircase(300, quadratic), 0
    for questions in range(40):
        answers = iter([False] * questions)
        request = SimpleNamespace(is_set=lambda answers=answers: next(answers, True))
        with monkeypatch.context() as patch:
            patch.setattr(run, "Watch", lambda deadline, _, request=request: Watch(deadline, request))
            result = solve(problem, options=["Presolve Yes", options])
        stopped += (was_stopped := result.status == "interrupted")
        if not was_stopped or questions % 8 == 0:
            assert_optimal(problem, solve(problem, start=result) if was_stopped else result)
    assert stopped > 10
