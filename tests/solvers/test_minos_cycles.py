"""Sequences of problems, with matmod between the solves."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import scipy.sparse as sp
from conftest import ROOT

from snopt_py import InputError, Problem, read, solve
from snopt_py.logtools.parse.parser import read_log

BAKERY = ROOT / "mps/bakery.mps"


def cycle(matmod, options):
    return solve(read(BAKERY, functions=SimpleNamespace(matmod=matmod)), solver="minos", options=options)


def more_flour(problem, result, cycle):
    problem.row_upper[problem.row_names.index("FLOUR")] += 1
    return problem


def test_each_cycle_starts_warm_on_the_changed_problem():
    result = cycle(more_flour, "Cycle limit 4\nCycle print 2\nPrint file log")
    last = read(BAKERY)
    last.row_upper[last.row_names.index("FLOUR")] += 3
    cold = solve(last, solver="minos")
    assert result.objective == pytest.approx(cold.objective)
    assert result.iterations < cold.iterations
    runs = read_log(Path("log")).runs
    assert [(run.rows is not None, run.gap) for run in runs] == [(False, "")] * 2 + [(True, "")] * 2
    assert Path("log").read_text().count("Endrun") == 1


def test_matmod_gets_the_tolerance_and_may_finish_early():
    seen = []

    def matmod(problem, result, cycle, tolerance):
        seen.append((cycle, tolerance, result.status))
        return problem if cycle < 2 else None

    cycle(matmod, "Cycle limit 9\nCycle tolerance 0.5")
    assert seen == [(1, 0.5, "optimal"), (2, 0.5, "optimal")]


def test_columns_and_rows_may_be_added():
    def with_cake(old, result, cycle):
        flour = np.equal(old.row_names, "FLOUR")[:, None] * 1.0
        return Problem(
            cost=[*old.cost, 50],
            matrix=sp.block_array([[old.matrix, sp.csc_array(flour)], [None, sp.csc_array([[1.0]])]]),
            row_lower=[*old.row_lower, -np.inf],
            row_upper=[*old.row_upper, 2],
            lower=[*old.lower, 0],
            upper=[*old.upper, np.inf],
            maximize=True,
        )

    result = cycle(with_cake, "Cycle limit 2")
    assert result.iterations <= 2
    assert result.objective == pytest.approx(solve(with_cake(read(BAKERY), None, 1)).objective)


@pytest.mark.parametrize(
    ("returned", "complaint"), [(True, "a Problem or None, not bool"), (Problem(cost=[1]), "may not remove")]
)
def test_what_matmod_returns_is_checked(returned, complaint):
    with pytest.raises(InputError, match=complaint):
        cycle(lambda *_: returned, "Cycle limit 2")


def test_a_failure_in_matmod_loses_no_result(pysnopt):
    Path("mod.py").write_text("def matmod(problem, result, cycle):\n    return 1 / 0\n")
    run = pysnopt("bakery.mps", "--solver", "minos", "--functions", "mod.py", options=["Cycle limit 3"])
    assert (run.status, run.result["status"]) == (1, "optimal")
    assert "ZeroDivisionError" in run.errors
    assert "matmod raised" in run.summary


def test_without_matmod_the_option_says_that_it_is_idle(pysnopt):
    run = pysnopt("bakery.mps", "--solver", "minos", options=["Cycle limit 3"])
    assert "Cycle limit has no effect without a function matmod" in run.print
