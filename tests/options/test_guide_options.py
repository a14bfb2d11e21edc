"""What the originals' guide says of single options."""

import re
from pathlib import Path

import numpy as np
import pytest
from nonlinear_models import hock_schittkowski
from oracles import staircase

from snopt_py import InputError, InputWarning, Problem, solve
from snopt_py.logtools.parse.parser import read_log
from snopt_py.options.reading import read_options
from snopt_py.options.specs import split_blocks
from snopt_py.solvers.registry import TABLES

LP, NLP = staircase(30), hock_schittkowski(71)[0]


def options_of(text, solver="snopt"):
    return read_options(TABLES, split_blocks(text, "run.spc"), [], solver)[0]


def logged(problem, solver, *options):
    result = solve(problem, solver=solver, options=["Print file log", "Summary file brief", *options])
    return result, Path("log").read_text()


@pytest.mark.parametrize(
    ("line", "given"),
    [
        ("Minor print frequency 7", {"print_frequency": 7}),
        ("Backup file 11", {"backup_basis_file": 11}),
        ("Nonderivative linesearch 0", {"derivative_linesearch": False}),
        ("Scale option 0\nScale Yes", {}),
    ],
)
def test_a_documented_phrase(line, given):
    assert options_of(line).given == given


@pytest.mark.parametrize(
    ("solver", "line"),
    [
        ("snopt", "Infinite bound size 0"),
        ("qpopt", "Infinite step size -1"),
        ("qpopt", "Crash tolerance -1"),
        ("qpopt", "Crash tolerance 2"),
        ("qpopt", "Feasibility tolerance 1e-20"),
        ("qpopt", "Rank tolerance 0"),
        ("lssol", "Feasibility tolerance -1"),
        ("npsol", "Linesearch tolerance 2"),
    ],
)
def test_a_value_out_of_range_gives_the_default_with_a_note(solver, line):
    earlier = line.rpartition(" ")[0] + " 0.5"
    assert options_of(f"{earlier}\n{line}", solver).given == {}
    assert f"Note --- {line} is out of range, so the default is used." in logged(LP, solver, line)[1]


@pytest.mark.parametrize(
    ("phrase", "highest"), [("Scale option", 2), ("Crash option", 3), ("Verify level", 3)]
)
def test_a_level_above_the_highest_gives_the_highest_with_a_warning(phrase, highest):
    line = f"{phrase} {highest + 1}"
    assert list(options_of(line).given.values()) == [highest]
    with pytest.warns(InputWarning, match=f"{line} is too high, so {highest} is used"):
        assert f"Warning - {line} is too high" in logged(NLP, "snopt", line)[1]


@pytest.mark.parametrize("line", ["Feasibility tolerance 1,5e-6", "Crash tolerance 0,1", "Iterations 10,000"])
def test_a_comma_in_a_number_is_named_as_the_cause(line):
    with pytest.raises(InputError, match=f"line 1: '{line.split()[-1]}' has a decimal comma"):
        options_of(line)


@pytest.mark.parametrize("penalty", [0.5, 1e6])
def test_snopt_searches_first_with_the_penalty_parameter_and_then_lowers_it(penalty):
    result, _ = logged(hock_schittkowski(6)[0], "snopt", f"Penalty parameter {penalty}")
    penalties = [line.get("penalty") for line in read_log(Path("log")).runs[0].majors]
    assert (result.status, penalties[0]) == ("optimal", penalty)
    assert penalties[-1] < 1e3


@pytest.mark.parametrize("row_lower", [-1, 1])
def test_qpopt_takes_no_iteration_if_phase_1_may_take_none(row_lower):
    problem = Problem(cost=[-1, -1], matrix=[[1, 2]], row_lower=row_lower, upper=5)
    result = solve(problem, solver="qpopt", options="Feasibility phase iteration limit 0")
    assert (result.status, result.iterations, result.x.tolist()) == ("limit", 0, [0, 0])


def test_minos_debug_level_2_logs_each_row_check():
    result, text = logged(LP, "minos", "Debug level 2", "Check frequency 5")
    checks = re.findall(r"Itn +(\d+) -- row check.  Max residual = +(\S+)", text)
    assert len(checks) >= result.iterations // 5 - 2 > 0
    assert max(float(residual) for _, residual in checks) < 1e-9


def test_minos_debug_level_100_ends_with_the_values_of_the_basic_variables():
    result, text = logged(LP, "minos", "Debug level 100")
    last = text.rpartition("Basic and superbasic variables\n")[2].partition("\n\n")[0].partition("\n1\n")[0]
    numbers, values = np.array(last.split(), float).reshape(-1, 2).T
    assert len(numbers) == len(result.row_activity)
    assert values == pytest.approx(
        np.append(result.x, result.row_activity)[numbers.astype(int) - 1], abs=1e-6
    )


@pytest.mark.parametrize(("level", "words"), [(40, "-- LU update."), (50, "Pivots of factorization")])
def test_minos_debug_levels_for_the_factors(level, words):
    assert [words in logged(LP, "minos", f"Debug level {each}")[1] for each in (2, level)] == [False, True]
