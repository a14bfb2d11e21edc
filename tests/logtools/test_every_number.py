"""`diff` notices a change in any number of any dialect's logs, but for those that the manual lists."""

import re
from pathlib import Path

import pytest
from conftest import ROOT

from snopt_py.logtools.diff.runs import compare
from snopt_py.logtools.diff.tolerances import Tolerances
from snopt_py.logtools.parse.parser import parse_log

NUMBER = re.compile(r"(?<![\w.])(?:\d+\.?\d*|\.\d+)(?:E[-+]\d+)?(?!\w)")
EXAMPLES = [
    "portfolio_sqopt",
    "silo_wrong_gradient",
    "silo_minos",
    "indefinite",
    "ls1",
    "hexagon",
    "hs57",
    "tp1",
    "shortfall_elastic",
]
UNBOUNDED = "ROWS\n N GAIN\n E STOCK\nCOLUMNS\n BUY GAIN 2 STOCK 1\n SELL GAIN -9 STOCK -4\nENDATA\n"
RUNS = {
    "ranging": ("bakery.mps", "Sensitivity Yes", "Punch file 11", "Timing level 3"),
    "conflict": ("shortfall.mps", "Conflict Yes", "Solver sqopt", "Log style 7.7"),
    "dense conflict": ("shortfall.mps", "Solver lssol"),
    "ray": ("ray.mps", "Solver minos"),
}
SIZES = (
    r" (Rows +\d+$|Columns +\d+$|Elements|(Nonlinear|Jacobian|Total) +(constraints|variables) +\d+ +[A-Z])"
)
EXIT = r" (SNOPT. |SQOPT  ?)?(EXIT (?!100)|Exit |ifail =)"
STATE = r"(?:LL|UL|EQ|FR|BS|SBS|TF|\+\+|--)"


def reason_to_ignore(line, number, is_before_exit, is_of_rows):
    """Return the name under which the docs list this number, if they do."""
    before, after = line[: number.start()], line[number.end() :]
    if "snopt-py" in line or line.startswith(" Time for"):
        return "times and versions"
    if is_before_exit:
        return None if re.match(SIZES, line) else "the way to the exit"
    if "(scaled)" in line:
        return "scaled statistics"
    if re.search(r"(INFO|ifail =) +$", before):
        return None
    is_slack = is_of_rows and re.fullmatch(rf" +\d+ .* {STATE} +\S+ +-?", before)
    is_slack = is_slack or re.fullmatch(rf" \S.* \d+ .* {STATE}( +\S+){{4}} +-?", before)
    if is_slack or re.search(r"(EXIT|Percentage) +$", before):
        return "numbers that others imply"
    if re.search(r"Max (x|pi|\w+ infeas) +$", before) and float(after.split()[0]) < 1e-5:
        return "the place of a negligible error"
    is_index = re.match(rf" .*?{STATE} ", after) or (
        re.search(f" {STATE} ", before) and line[7].isdigit() and not after
    )
    if is_index or line == "1" or re.search(r"(Section |stat\( ?|on file.*)$", before):
        return "numbering"
    return None


def changed(text):
    """A number of the same width that is far from this one."""
    first = re.search(r"\d", text).start()
    text = text[:first] + ("3" if text[first] in "6789" else "9") + text[first + 1 :]
    return text[:-3] + "+12" if "E" in text else text


def trials(text):
    """Yield the lines with one number changed, with the old line and the reason to ignore the change."""
    lines, is_before_exit, is_diagnosis, is_of_rows = text.split("\n"), True, False, False
    for k, line in enumerate(lines):
        is_before_exit &= not re.match(EXIT, line)
        is_diagnosis = line.startswith(" XXX") or (is_diagnosis and line.startswith("      "))
        is_of_rows = "...Row.." in line or (is_of_rows and ".Column." not in line)
        for number in NUMBER.finditer(line):
            new = line[: number.start()] + changed(number[0]) + line[number.end() :]
            reason = None if is_diagnosis else reason_to_ignore(line, number, is_before_exit, is_of_rows)
            yield [*lines[:k], new, *lines[k + 1 :]], f"{number[0]} in {line}", reason


def logs_of(name, pysnopt):
    if name in EXAMPLES:
        return [(ROOT / f"logs/{name}.{suffix}").read_text() for suffix in ("out", "sum")]
    Path("ray.mps").write_text(UNBOUNDED)
    run = pysnopt(RUNS[name][0], options=RUNS[name][1:])
    return [run.print, run.summary]


def is_noticed(old, lines):
    new = parse_log("\n".join(lines), "new").runs
    is_cut = any(
        run.gap not in ("", "its last lines are missing") for run in new
    )  # Timing level promises those.
    return is_cut or any(compare(old, new, Tolerances(drift=0)))


@pytest.mark.parametrize("name", [*EXAMPLES, *RUNS])
@pytest.mark.exhaustive
def test_a_change_is_noticed_unless_the_docs_say_that_it_is_not(name, pysnopt):
    for text in logs_of(name, pysnopt):
        old = parse_log(text, "old").runs
        assert not is_noticed(old, text.split("\n"))
        assert [
            (what, reason) for lines, what, reason in trials(text) if is_noticed(old, lines) == bool(reason)
        ] == []


def test_the_docs_list_nothing_else(pysnopt):
    table = (
        (ROOT / "docs/guides/comparing-logs.md")
        .read_text()
        .partition("## What is ignored")[2]
        .partition("\n## ")[0]
    )
    reasons = {reason for text in logs_of("ranging", pysnopt) for _, _, reason in trials(text)}
    assert set(re.findall(r"(?m)^\| ([a-z].*?) \|", table)) == reasons - {None}


@pytest.mark.parametrize("name", [*EXAMPLES, *RUNS])
def test_stars_or_a_blank_in_place_of_a_compared_number_are_noticed(name, pysnopt):
    text = logs_of(name, pysnopt)[1]
    old, lines, missed = parse_log(text, "old").runs, text.split("\n"), []
    for new, what, reason in trials(text):
        k = next(k for k, line in enumerate(lines) if new[k] != line)
        start = next(place for place, letter in enumerate(lines[k]) if new[k][place] != letter)
        [number] = [each for each in NUMBER.finditer(lines[k]) if each.start() <= start < each.end()]
        is_optional_zero = re.match(r"0.000E\+00 in  Penalty", what)  # A method without a penalty gives none.
        for filler in "" if reason else "*" if is_optional_zero else "* ":
            new[k] = lines[k][: number.start()] + filler * len(number[0]) + lines[k][number.end() :]
            missed += [(filler, what)] * (not is_noticed(old, new))
    assert missed == []
