"""What is written can be read back, in every dialect."""

import re
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT
from nonlinear_models import hock_schittkowski
from oracles import staircase

from snopt_py import Problem, read, solve
from snopt_py.logtools.parse.parser import read_log
from snopt_py.report import table

EVERYTHING = (
    "Print file full\nSummary file brief\nPrint frequency 1\nSummary frequency 1\nPrint level 111111\n"
)
PROBLEMS = {
    "LP": staircase(30),
    "QP": staircase(20, quadratic=True),
    "infeasible": read(ROOT / "mps/shortfall.mps"),
    "NLP": hock_schittkowski(14)[0],
}
DIALECTS = ["Solver sqopt", "Elastic mode 1", "Log style 7.7\nElastic mode Yes", "QPSolver CG\nScale print"]


@pytest.mark.parametrize("file", ["full", "brief"])
@pytest.mark.parametrize(
    ("name", "options"), [(name, each) for name in PROBLEMS for each in DIALECTS[name == "NLP" :]]
)
def test_a_run_reads_back_as_it_was(name, options, file):
    result = solve(PROBLEMS[name], options=EVERYTHING + options)
    [run] = read_log(Path(file)).runs
    assert (run.gap, run.message, run.solver) == ("", result.message, result.solver.upper())
    assert run.figures["objective"] == pytest.approx(result.objective, rel=1e-10)
    assert run.figures["iterations"] == result.iterations
    assert [line.get("major") for line in run.majors] == list(
        range(result.major_iterations + (name == "NLP"))
    )
    # The linear phase and the proximal point each have a line for their start.
    starts = len(run.lines) - len(run.majors) - result.iterations
    assert starts in ((2,) if name == "NLP" else (0, 1))
    if file == "full":
        assert [row.name for row in run.rows] == result.row_names
        assert [row.dual for row in run.rows] == pytest.approx(result.row_dual, abs=1e-5)
        assert [column.value for column in run.columns] == pytest.approx(result.x, abs=1e-5)


def test_fields_that_are_blank_too_wide_or_touching():
    columns = [table.Column("", end, "s", None) for end in (7, 13, 22, 31, 46)]
    fields, rest = table.read(
        [column.end for column in columns], "      3       (1.7E-07)(1.3E-06)-2.3291636E-02 _sM"
    )
    assert {k: field.value for k, field in fields.items()} == {0: 3, 2: 1.7e-7, 3: 1.3e-6, 4: -2.3291636e-2}
    assert (fields[2].is_bracketed, fields[4].is_bracketed, rest) == (True, False, " _sM")
    fields, _ = table.read(
        [3, 7, 11, 19, 27], table.place([("1234567", 3), ("7654321", 7), ("5", 11), ("1.0-100", 19)])
    )
    assert [(k, field.value) for k, field in fields.items()] == [
        (0, 1234567),
        (1, 7654321),
        (2, 5),
        (3, 1e-100),
    ]


def test_long_names_and_infinite_bounds():
    name = "a name with blanks, and more than eight letters"
    solve(Problem(cost=[-1], lower=-np.inf, upper=2e9, column_names=[name]), options="Print file full")
    assert read_log(Path("full")).runs[0].columns == [(name, "", "UL", 2e9, -np.inf, 2e9, -1, (-1,))]


def test_a_log_in_the_manner_of_minos_with_unset_bytes():
    Path("old").write_bytes(
        b"      M I N O S  5.51     (Jun 2004)\n\n      Itn     dj     ninf   sinf       objective       LU\n"
        b"       12 -2.5E-01      0 0.000E+00  7.25000000E+00       31\n\n EXIT -- optimal solution found\n"
        b" Problem name                 a\0\0\x81\n"
    )
    [run] = read_log(Path("old")).runs
    assert (run.solver, run.message) == ("MINOS", "optimal solution found")
    assert [run.lines[0].get(key) for key in ("price", "objective", "factors")] == [-0.25, 7.25, 31]


def test_the_labels_of_version_7_7():
    solve(
        hock_schittkowski(71)[0],
        options="Print file full\nPrint frequency 1\nLog style 7.7\nExit prefix SNOPTC",
    )
    log = Path("full").read_text()
    for text in (
        "     L+U BSwap     nS condZHZ Penalty\n",
        "    Itn     QP mult  QP step   rgNorm          NonOpt   QP Objective   +SBS   -SBS    -BS    Pivot",
        " The user has defined      12   out of      12   first  derivatives\n",
        " SNOPTC EXIT   0 -- finished successfully\n SNOPTC INFO   1 -- ",
        "   Objective            1.70140172",
        "   Nonlinear obj. term  1.7",
        " Section 1 - Constraints\n",
        " State  ...Value......  Slack Value...  ..Lower Limit.  ..Upper Limit.  .Dual Variable    ..i\n",
    ):
        assert text in log
    assert re.search(r"\n User function calls \(total\) {9}\d\n", log)
