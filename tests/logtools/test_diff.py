"""pysnopt diff."""

import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest
from conftest import ROOT, on_a_terminal

SILO = ROOT / "logs/silo.out"


def edited(pattern, replacement):
    text, count = re.subn(pattern, replacement, SILO.read_text())
    assert count
    Path("new.out").write_text(text)
    return SILO, "new.out"


def test_times_versions_and_styles_are_ignored(command, pysnopt):
    pysnopt("bakery.mps", "--print-file", "old", options=["Timing level 0"])
    pysnopt("bakery.mps", "--print-file", "new", options=["Log style 7.7", "Exit prefix SNOPTB"])
    Path("new").write_text(Path("new").read_text().replace("snopt-py 0", "snopt-py 9"))
    assert command("diff", "old", "new", "--strict") == (0, "same\n", "")


@pytest.mark.parametrize(
    ("pattern", "replacement", "what", "excuse"),
    [
        ("INFO   1 -- optimality conditions satisfied", "INFO   3 -- other", "exit", None),
        (r"value      5\.305", "value      5.306", "objective", ["--rtol", "1e-3"]),
        (r"violn    \S+", "violn    2.0E-03", "nonlinear violation", ["--atol", "0.01"]),
        (r"(No. of iterations +) 9", r"\g<1>13", "iterations", ["--drift", "0.5"]),
        (r"(RADIUS +\w+ +5)\.", r"\1.0", "column RADIUS", None),
        (r"-2\.48388", "-2.49388", "row HEIGHT, dual", ["--atol", "0.1"]),
        ("ROOF    ", "DOME    ", "column ROOF", None),
    ],
)
def test_a_change_of_meaning_is_reported_unless_excused(command, pattern, replacement, what, excuse):
    files = edited(pattern, replacement)
    status, report, _ = command("diff", *files)
    assert (status, f"\n  {what}  " in report, "\x1b" in report) == (1, True, False)
    assert not excuse or command("diff", *files, *excuse)[0] == 0


def test_strict_shows_where_the_iterations_first_part(command):
    files = edited(r"(?m)^( +\d+ +[34] +1) 1\.0E\+00", r"\1 5.0E-01")
    assert command("diff", *files)[0] == 0
    status, report, _ = command("diff", *files, "--strict")
    assert (status, "iterations part in Step" in report) == (1, True)
    assert re.findall(r"(?m)^  ([-+]) +\d+ +(\d) +1 (\S+)", report) == [
        ("-", "3", "1.0E+00"),
        ("+", "3", "5.0E-01"),
    ]


@pytest.mark.parametrize("name", ["silo.out", "silo.sum", "portfolio_sqopt.out", "portfolio_sqopt.sum"])
def test_a_truncated_log_is_not_even_the_same_as_itself(command, name):
    text = (ROOT / "logs" / name).read_text()
    line_ends = [match.end() for match in re.finditer("\n", text)][:-1]
    for length in [0, *line_ends, *range(len(text) - 300, len(text) - 1, 7)]:
        Path("cut").write_text(text[:length])
        assert command("diff", "cut", "cut")[0] == 2, text[:length][-200:]


def test_a_missing_run_or_missing_times_are_noticed(command, pysnopt):
    text = (ROOT / "logs/bakery_restart.sum").read_text()
    Path("one").write_text(text[: text.rindex("\n ====", 0, text.rindex("S N O P T"))])
    assert command("diff", ROOT / "logs/bakery_restart.sum", "one")[0] == 1
    Path("cut").write_text(pysnopt("bakery.mps").print.partition(" Time for")[0])
    assert "truncated" in command("diff", "bakery.out", "cut")[2]


def test_folders_and_the_junit_report(command):
    shutil.copytree(ROOT / "logs", "new")
    assert command("diff", ROOT / "logs", "new", "--strict")[0] == 0
    Path("new/fence.sum").unlink()
    shutil.copy("new/shortfall.sum", "new/bakery.sum")
    shutil.copy("new/silo.sum", "new/<odd> & new\x1b.txt")
    Path("new/notes.txt").write_text("no log")
    status, report, _ = command("diff", ROOT / "logs", "new", "--junit", "report.xml")
    assert (status, report.endswith(" same, 3 different\n"), "\x1b" in report) == (1, True, False)
    failed = ElementTree.parse("report.xml").findall("testcase[failure]")
    assert [case.get("name") for case in failed] == ["<odd> & new\\x1b.txt", "bakery.sum", "fence.sum"]
    Path("new/silo.out").write_text("")
    assert command("diff", ROOT / "logs", "new", "--junit", "report.xml")[0] == 2
    assert ElementTree.parse("report.xml").getroot().get("errors") == "1"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([SILO, "missing"], "No such file"),
        ([SILO, ROOT / "mps/silo.mps"], "no PRINT or SUMMARY file"),
        ([SILO, "."], "no folder"),
        ([".", "."], "hold no logs"),
        ([SILO, SILO, "--junit", SILO], "would overwrite an input"),
    ],
)
def test_what_cannot_be_compared(command, arguments, cause):
    status, _, errors = command("diff", *arguments)
    assert (status, cause in errors) == (2, True)


def test_a_terminal_gets_colour_and_names_stay_text():
    assert re.search(r"\[bold\]ab.*\x1b\[31mabsent", on_a_terminal("diff", *edited("ROOF    ", "[bold]ab")))


def summaries(pysnopt, *texts, options=()):
    for name, text in zip(("old", "new"), texts, strict=True):
        Path("model.mps").write_text(text)
        Path(name).write_text(pysnopt("model.mps", options=options).summary)
    return "old", "new"


def two_rows(first, second, upper):
    rows = "ROWS\n N C\n G R1\n G R2\nCOLUMNS\n X R1 1\n Y R2 1\n"
    return f"{rows}RHS\n B R1 {first} R2 {second}\nBOUNDS\n UP B X {upper}\n UP B Y {upper}\nENDATA\n"


@pytest.mark.parametrize(
    ("old", "new", "what"),
    [
        ((5, 0, 1e4), (5000, 0, 1e4), "largest x  "),
        ((5, 0, 1e4), (0, 5, 1e4), "largest x, position"),
        ((2, 0, 1), (0, 2, 1), "+ Rows in the conflict: R2"),
    ],
)
def test_summaries_differ_if_the_solution_or_the_conflict_has_moved(command, pysnopt, old, new, what):
    status, report, _ = command("diff", *summaries(pysnopt, two_rows(*old), two_rows(*new)))
    assert (status, what in report) == (1, True)


def test_a_figure_that_rounds_the_other_way_is_the_same_unless_strict(command, pysnopt):
    files = summaries(pysnopt, two_rows(124.9999999, 0, 1e4), two_rows(125.0000001, 0, 1e4))
    assert [command("diff", *files, *flags)[0] for flags in ([], ["--atol", 1e-9], ["--strict"])] == [0, 0, 1]


@pytest.mark.parametrize("replacement", [r"\1****************", r"\1", ""])
def test_an_objective_that_cannot_be_read_is_not_even_the_same_as_itself(command, replacement):
    old, new = edited(r"(Objective value +)\S+", replacement)
    assert (command("diff", old, new)[0], command("diff", new, new)[0]) == (1, 1)


def test_a_ray_of_the_first_release_agrees_with_the_whole_one(command, pysnopt):
    text = "ROWS\n N C\n E R\nCOLUMNS\n X C -1 R 1\n Y R -2\nENDATA\n"
    old, new = summaries(pysnopt, text, text.replace("-2", "-3"))
    assert command("diff", old, new)[0] == 1
    Path(old).write_text(re.sub(r"(?s)  For each unit.*?\n\n", "\n\n", Path(new).read_text()))
    assert (command("diff", old, new)[0], command("diff", new, old)[0]) == (0, 1)


@pytest.mark.parametrize(
    "stamp",
    [
        "2026-01-01T10:00:07.1234567Z ",
        "[2026-01-01T10:00:07.123Z] ",
        "10:00:07  ",
        "[10:00:07]: ",
        "Jan  1 10:00:07 ",
        "2026-01-01 10:00:07+01:00\t",
        "2026-01-01T10:00:07.123456Z 01O ",
        "build\tRun the model\t2026-01-01T10:00:07.1234567Z ",
    ],
)
def test_a_log_with_a_time_before_each_line_is_read(command, stamp):
    for folder in "plain", "stamped":
        Path(folder).mkdir()
    lines = ["$ pysnopt silo.mps", *SILO.read_text().splitlines()]
    Path("plain/job.log").write_text("".join(f"{line}\n" for line in lines))
    Path("stamped/job.log").write_text("".join(f"{stamp}{line}".rstrip() + "\n" for line in lines))
    assert command("diff", "plain", "stamped", "--strict") == (0, "1 same\n", "")
    assert command("diff", "stamped", "stamped")[1] == "1 same\n"


@pytest.mark.parametrize(
    ("name", "pattern", "replacement"),
    [
        ("bakery_ranging.out", r" +to +14\.259259.*\n", ""),
        ("bakery.out", "Optimal Soln", "Infeasible  "),
        ("bakery.out", r"\(Max\)", "(Min)"),
        ("tp1.out", r" f\* =.*\n", ""),
        ("ls1.sum", r" Final LS.*\n", ""),
        ("ls1.sum", r" Exit from.*\n", ""),
        ("hexagon.sum", r" Exit  NP.*\n", ""),
    ],
)
def test_a_lost_line_or_a_changed_word_is_noticed(command, name, pattern, replacement):
    Path("new").write_text(re.sub(pattern, replacement, (ROOT / "logs" / name).read_text()))
    assert command("diff", ROOT / "logs" / name, "new")[0] != 0
