"""The checklists, the option reference and the example logs are what the product writes today."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from generated import EXAMPLES, ROOT, log_files, option_files

from snopt_py import read, solve
from snopt_py.cli.main import main

# Another BLAS library's rounding changes some choices in a long run, and in one that ends in noise.
CHAOTIC = {
    "tram": ["--drift", "0.5"],
    "silo_wrong_gradient": ["--drift", "2", "--rtol", "0.1", "--atol", "0.1"],
}


def without_rounding_noise(text):
    """Errors near 1e-16, and which variable has the largest, differ between BLAS libraries."""
    text = re.sub(r"(\d+ )?\d\.\dE-1[2-9]|(\d+ )?0\.0E\+00", " ", text)
    # Processors round exp differently, and a forward difference magnifies that. Seven digits are safe.
    text = re.sub(r"(Difference approximation +-?\d\.\d{6})\d+", r"\1", text)
    return [line.split() for line in re.sub(r"-?0\.00000\b", ".", text).splitlines()]


@pytest.mark.parametrize("path", option_files())
def test_option_files_are_current(path):
    assert (ROOT / path).read_text() == option_files()[path]


@pytest.mark.filterwarnings("ignore:The derivative of")
@pytest.mark.parametrize("name", EXAMPLES)
def test_logs_mean_what_they_did(name, capsys):
    for path, text in log_files(name).items():
        Path("fresh").write_text(text)
        assert main(["diff", str(ROOT / path), "fresh", *CHAOTIC.get(name, [])]) == 0, capsys.readouterr().out


@pytest.mark.parametrize("name", sorted(EXAMPLES.keys() - CHAOTIC.keys()))
def test_logs_are_current(name):
    for path, text in log_files(name).items():
        assert without_rounding_noise((ROOT / path).read_text()) == without_rounding_noise(text)


def test_the_tutorial_quotes_the_logs():
    patterns = "silo*.sum", "bakery_ranging.out", "shortfall_conflict.sum"
    logs = "".join(path.read_text() for pattern in patterns for path in (ROOT / "logs").glob(pattern))
    quoted = re.findall(
        r"(?m)^ +(?:\d+ +\d+|XXX|row|column|to) .*\n", (ROOT / "docs/tutorial.md").read_text()
    )
    assert len(quoted) > 28
    assert [line for line in quoted if line not in logs] == []


def test_a_unit_of_butter_is_worth_what_the_tutorial_says():
    bakery = read(ROOT / "mps/bakery.mps")
    before = solve(bakery).objective
    bakery.row_upper[bakery.row_names.index("BUTTER")] += 1
    assert f"worth only {solve(bakery).objective - before:.2f}" in (ROOT / "docs/tutorial.md").read_text()


def test_every_example_has_a_log():
    present = {path.name for folder in ("mps", "sample_specs") for path in (ROOT / folder).glob("*.*")}
    assert present == {name for pair in EXAMPLES.values() for name in pair if name}


@pytest.mark.parametrize(
    ("page", "printed"),
    [
        ("README.md", "optimal 57.1658"),
        ("docs/library.md", "optimal [10.  5.] [1.]\n44.0 0\n"),
        ("docs/scipy.md", "True [0.7864 0.6177] [0.1215]"),
        ("docs/least-squares.md", "True [1.976 8.024 0.495]"),
        ("docs/ampl.md", "optimal 4.0 0.5"),
        ("docs/openmdao.md", "True [9.]"),
        ("docs/snopt-python.md", "1 [3. 3.] [-1.  -1.5]"),
        ("docs/analysis.md", "6.38 from 13.10 to 14.26"),
        ("docs/nonlinear.md", "optimal [-1. -1.] [-0.5]"),
    ],
)
def test_the_python_examples_run(page, printed, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    exec(re.search(r"(?s)```python\n(.*?)```", (ROOT / page).read_text())[1], {})
    assert capsys.readouterr().out.startswith(printed)


def test_the_example_of_going_on_from_an_iterate(capsys):
    exec(re.findall(r"(?s)```python\n(.*?)```", (ROOT / "docs/library.md").read_text())[1], {})
    assert capsys.readouterr().out == "limit\n[1. 1.]\n"


COMMANDS = sorted(
    {
        shlex.join(shlex.split(line, comments=True))
        for page in (ROOT / "README.md", *ROOT.glob("docs/*.md"))
        for line in re.findall(r"(?m)(?:^|&& )pysnopt (.*)", page.read_text())
        if re.match(r"explain |.*\b(mps|sample_specs|logs)/", line)
    }
)
# For each of those commands, a part that tells it from the others, its exit status, and a pattern in its
# output or in the file that it writes.
PROMISES = {
    "every_iteration.spc": (0, r"(?s)LP objective.*INFO   1 .*Objective value +5\.616410"),
    "Methods Documented": (0, r"(?s)INFO   1 .*Objective value +5\.616410"),
    "save_and_restart.spc": (5, "(?s)INFO  31 -- iteration limit.*INFO   1 -- optimality"),
    "--solver sqopt": (0, r"(?s)S Q O P T.*Objective value +5\.716588"),
    "ranging.spc": (0, r"(?s)INFO   1 .*Objective value +5\.616410"),
    "conflict.spc": (3, "Without any one of them, the others can"),
    "elastic.spc": (3, r"Elastic Phase 2 -- minimizing obj \+ weighted elastics"),
    "qpopt.spc": (0, r"(?s)Exit QPOPT - Optimal solution.*Objective value +-6\.214878"),
    "/lssol.spc": (0, r"(?s)Exit LSSOL - Optimal solution.*Objective value +8\.134082"),
    "npsol.spc": (0, r"(?s)Exit NPSOL - Optimal solution.*Objective value +-1\.34996"),
    "nlssol.spc": (0, r"(?s)Exit NLSSOL - Optimal solution.*Objective value +1\.422983"),
    "tp1.spc": (0, r"(?s)ifail =  0.*Objective value +7\.59284"),
    "campaign.spc": (0, r"(?s)M I N O S.*optimal solution found.*Objective value +1\.248125"),
    "campaign_cycles.spc": (0, r"(?s)Start of cycle +2.*Objective value +1\.278496"),
    "silo_minos.spc": (0, r"(?s)Major minor.*optimal solution found.*Objective value +5\.30526"),
    "silo.spc": (0, r"(?s)seem to be OK.*INFO   1 .*Objective value +5\.30526"),
    "silo_narrow.spc": (3, "(?s)Infeasible row VOLUME.*INFO  13"),
    "silo_wrong.py": (1, "(?s)XXX.*INFO  41"),
    "silo_microns.py": (0, r"(?s)INFO   1 .*Objective value +5\.30526.*Max x +1 5\.9E\+06"),
    "tram.spc": (0, "(?s)Nonlinear constraints +1000.*INFO   1 "),
    "silo_wrong_gradient.out$": (0, "(?s)INFO 41.*Verify"),
    "--html": (0, "(?s)<html.*INFO 41"),
    "explain 41": (0, "INFO 41 -- current point cannot be improved"),
    "Major step limit": (0, "relative change in x"),
    "-o runs.png": (0, r"^\WPNG"),
    "-o docs/runs.png": (0, r"^\WPNG"),
}


def promises_for(line):
    return [part for part in PROMISES if part in f"{line}$"]


def test_each_command_in_the_manual_has_one_promise():
    assert sorted(map(promises_for, COMMANDS)) == sorted([part] for part in PROMISES)


@pytest.mark.parametrize("line", COMMANDS)
def test_a_command_does_what_the_manual_says(line, command):
    for folder in "mps", "sample_specs", "logs":
        shutil.copytree(ROOT / folder, folder)
    Path("docs").mkdir()
    [part] = promises_for(line)
    status, output, _ = command(*shlex.split(line))
    if named := re.search(r" (?:-o|--html) (\S+)", line):
        output = Path(named[1]).read_text("utf-8", "replace")
    assert status == PROMISES[part][0]
    assert re.search(PROMISES[part][1], output), output
