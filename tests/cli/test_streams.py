"""What may reach standard output and a terminal."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import ROOT

from snopt_py import InputError, Problem, read, solve
from snopt_py.logtools.parse.parser import read_log
from snopt_py.solvers.registry import SOLVERS

CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202e]")
COLUMN, ROW = "a\x9b31mRED", "r\x7f\u202e"  # In an MPS file, the character ESC would end a name.
TALKATIVE = """
import atexit, ctypes, os, sys
print("loaded")
atexit.register(print, "ended")
area = funobj

def funobj(x):
    print("python")
    sys.__stdout__.write("original\\n")
    os.write(1, b"descriptor\\n")
    ctypes.CDLL(None).puts(b"compiled")
    return area(x)
"""


def write_model(side):
    rows = f"ROWS\n N COST\n G {ROW}\nCOLUMNS\n {COLUMN} COST 1 {ROW} 1\n"
    text = f"NAME t\x1b[2J\n{rows}RHS\n s\x9b {ROW} {side}\nBOUNDS\n UP b {COLUMN} 5\nENDATA\n"
    Path("odd.mps").write_text(text, encoding="utf-8")


@pytest.mark.parametrize("path", ["-", "/dev/stdout"])
def test_json_has_standard_output_to_itself(path):
    Path("talk.py").write_text((ROOT / "mps/silo.py").read_text() + TALKATIVE)
    arguments = [ROOT / "mps/silo.mps", "--specs", ROOT / "sample_specs/silo.spc", "--functions", "talk.py"]
    arguments += ["--json", path, "--print-file", "-", "--option", "Punch file 6"]
    run = subprocess.run(
        [sys.executable, "-m", "snopt_py", *arguments], capture_output=True, text=True, check=True
    )
    assert json.loads(run.stdout)["file"] == str(arguments[0])
    for word in "loaded", "ended", "python", "original", "descriptor", "compiled", "Section 2", "ENDATA":
        assert word in run.stderr


@pytest.mark.parametrize("side", [1, 9])
@pytest.mark.parametrize("solver", SOLVERS)
def test_no_log_has_a_control_character_and_its_columns_stay_aligned(command, solver, side):
    write_model(side)
    Path("odd.spc").write_text("Begin \x1b[1mtitle\n Sensitivity Yes\n Conflict Yes\n List limit 99\nEnd\n")
    arguments = "odd.mps", "--specs", "odd.spc", "--solver", solver, "--json", "odd.json"
    _, summary, errors = command(*arguments)
    assert not CONTROL.search(
        summary + errors + Path("odd.out").read_text() + command("explain", "odd.out")[1]
    )
    [run], result = read_log(Path("odd.out")).runs, json.loads(Path("odd.json").read_text())
    assert (run.gap, run.columns[0].name, run.columns[0].value) == ("", r"a\x9b31mRED", result["x"][0])
    assert result["column_names"] == [COLUMN]


def test_a_data_file_keeps_the_names_unless_it_goes_to_the_screen(command):
    write_model(1)
    command("odd.mps", "--option", "Solution file kept", "--option", "Punch file basis")
    assert COLUMN in Path("kept").read_text()
    assert COLUMN in Path("basis").read_text()
    screen = subprocess.run(
        [sys.executable, "-m", "snopt_py", "odd.mps", "--option", "Punch file 6"],
        capture_output=True,
        text=True,
        check=True,
    ).stdout
    assert (bool(CONTROL.search(screen)), r"a\x9b31m" in screen) == (False, True)


def test_errors_and_tracebacks_have_no_control_characters(command):
    write_model("1\x9b5m")
    with pytest.raises(InputError) as caught:
        read("odd.mps")
    assert not CONTROL.search(str(caught.value) + command("odd.mps")[2])
    Path("bad.py").write_text("raise ValueError('\\x1b[2J')")
    assert r"ValueError: \x1b[2J" in command(ROOT / "mps/silo.mps", "--functions", "bad.py")[2]


def test_a_line_end_in_a_name_cannot_forge_a_line_of_a_log():
    solve(Problem(cost=[1], column_names=["x\n SNOPTA INFO  13 -- forged"]), options="Print file log")
    assert [run.info for run in read_log(Path("log")).runs] == [1]
