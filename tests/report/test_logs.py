"""The documented columns of the logs, and that their figures are those of the run."""

import re
from pathlib import Path

import numpy as np
import pytest
from oracles import staircase

from snopt_py import Problem, solve


def ends(line):
    return [found.end() for found in re.finditer(r"\S+", line)]


def after(text, start, skip=0):
    lines = text.splitlines()
    return lines[next(k for k, line in enumerate(lines) if start in line) + skip]


def test_snopt_columns(pysnopt):
    run = pysnopt("portfolio.qps", "--specs", "every_iteration.spc")
    heading = after(run.print, "QPmult")
    labels = "Itn QPmult QPstep nInf SumInf rgNorm QPobjective +SBS -SBS -BS Pivot L+U ncp nS condHz"
    assert heading.split() == labels.split()
    assert ends(heading) == [7, 20, 28, 35, 44, 53, 68, 75, 82, 89, 98, 106, 110, 116, 124]
    last = after(run.print, "SNOPTA EXIT", -2)
    assert set(ends(last)) <= set(ends(heading))
    assert (int(last[:7]), float(last[53:68])) == (
        run.result["iterations"],
        pytest.approx(run.result["objective"]),
    )
    assert after(run.summary, "QP mult") == "    Itn  QP mult  NonOpt   QP objective    nS    rgNorm"
    assert ends(after(run.print, "No. of iterations")) == [4, 7, 18, 38, 50, 56, 78]
    assert ends(after(run.print, "Max Primal")) == [4, 11, 18, 30, 38, 44, 49, 56, 70, 78]
    assert ends(after(run.print, "Time for solving"))[-2] == 52
    assert [ends(after(run.print, "Crash tolerance"))[k] for k in (2, 5, 8)] == [34, 74, 114]


def test_factorization_columns(pysnopt):
    printed = pysnopt("bakery.mps", "--specs", "factorization.spc").print
    for skip in range(1, 6):
        assert ends(after(printed, " Factor ", skip))[1::2] == [14, 29, 45, 61, 77]


def test_sqopt_keeps_to_its_record_lengths():
    solve(
        staircase(60, quadratic=True),
        solver="sqopt",
        options="Print file log\nSummary file brief\nSummary freq 1",
    )
    summary, printed = Path("brief").read_text(), Path("log").read_text()
    assert max(map(len, summary.splitlines())) == 72
    assert "\n EXIT -- optimal solution found\n" in summary
    assert re.search(
        r"Itn pp +dj +\+SBS +-SBS +-BS +-B +Step +Pivot +L +U ncp +nInf +Sinf,Objective Norm rg", printed
    )
    assert "\n1\n" in printed
    assert "\n1\n" not in summary


def listing(problem, options=""):
    solve(problem, options=f"Print file log\nScale option 0\nCrash option 0\n{options}")
    lines = Path("log").read_text("utf-8").partition("Section 1")[2].splitlines()
    return [line for line in lines if re.match(r" +\d", line)]


def test_numbers_in_the_listing():
    values = [0, 1, -1, 1e-9, 2.5, 2e12]
    records = listing(Problem(cost=np.ones(6), lower=values))
    assert [line[24:40] for line in records] == [
        "          .     ",
        "         1.0    ",
        "        -1.0    ",
        "         0.00000",
        "         2.50000",
        "    2.000000E+12",
    ]
    assert {(len(line), line[72:88]) for line in records} == {(111, "           None ")}


def test_states_and_keys():
    problem = Problem(
        cost=[0, -1, 1, 0],
        lower=[0, 0, 2, -np.inf],
        upper=[1, 1, 2, np.inf],
        matrix=[[1, 0, 0, 0], [0, 0, 1, 0]],
        row_lower=[0, 0],
        row_upper=[5, 3],
    )
    keys = [line[19:24] for line in listing(problem, "Iterations 0")]
    assert keys == ["D  BS", "   BS", "A  LL", "N  LL", "   EQ", "A  FR"]
    problem.row_upper[1] = 1
    assert listing(problem)[1][19:24] == "I  BS"


def test_long_names_widen_the_listing():
    name = "größe {0} %s [b]of a name[/b]"
    first, second = listing(Problem(cost=[1, 1], column_names=[name, "y"]))
    assert name in first
    assert len(first) == len(second) == 111 + len(name) - 8


def test_faults_are_named(pysnopt):
    summary = pysnopt("shortfall.mps").summary
    assert re.search("Sum of infeas +2.0+E.01", summary)
    assert sum(map(float, re.findall(r"XXX  Infeasible row \w+ is (\S+)", summary))) == 20
    assert set(re.findall(r"\w+", summary.partition("conflict:")[2].partition("SNOPTA")[0])) == {
        *("north_quarry", "south_quarry", "bridge", "harbour", "school")
    }
    for problem, sentence in (
        (Problem(cost=[1, 1], lower=[0, -np.inf], column_names="ab"), "as column b decreases"),
        (
            Problem(cost=[1], lower=3, upper=2, column_names="a"),
            "column a are inconsistent.   bl = 3   bu = 2",
        ),
    ):
        solve(problem, options="Summary file brief")
        assert sentence in Path("brief").read_text()
