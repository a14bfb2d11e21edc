"""The pysnopt command: files, exit statuses and signals."""

import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import ROOT
from oracles import highs, staircase

from snopt_py import read, write

COMMAND = [sys.executable, "-m", "snopt_py"]
BAKERY = ROOT / "mps/bakery.mps"


def written():
    return sorted(
        path.as_posix() for path in Path().rglob("*") if path.is_file() and path.name != "result.json"
    )


def test_the_json_result(pysnopt):
    result = pysnopt("bakery.mps").result
    assert " ".join(result) == (
        "format file problem solver status info message objective iterations major_iterations "
        "function_evaluations seconds column_names x reduced_gradient row_names row_activity row_dual "
        "diagnosis ray sensitivity conflict"
    )
    expected = highs(read(BAKERY))[1].getSolution()
    assert result["x"] == pytest.approx(expected.col_value)
    assert result["row_dual"] == pytest.approx(expected.row_dual)
    assert (result["format"], result["problem"], list(result["seconds"])) == (1, "BAKERY", ["read", "solve"])


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["bakery.mps"], 0),
        (["bakery.mps", "--option", "Feasible point"], 0),
        (["portfolio.qps", "--option", "Maximize", "--solver", "sqopt"], 1),
        (["missing.mps"], 2),
        (["bakery.mps", "--solver", "conopt"], 2),
        (["bakery.mps", "--option", "Nonlinear variables 2"], 2),
        (["bakery.mps", "--option", "Old basis file missing"], 2),
        (["bakery.mps", "--option", "Warm start"], 2),
        (["--specs", "sqopt.spc"], 2),
        (["shortfall.mps"], 3),
        (["--specs", "with_data.spc", "--option", "Lower bound -1e20", "--option", "Minimize"], 4),
        (["bakery.mps", "--option", "Iterations 1"], 5),
        (["bakery.mps", "shortfall.mps", "missing.mps"], 3),
    ],
)
def test_exit_statuses(pysnopt, arguments, status):
    run = pysnopt(*arguments, "--quiet")
    assert (run.status, run.summary) == (status, "")
    assert ("pysnopt: error:" in run.errors) == (status == 2 or "missing.mps" in arguments)


@pytest.mark.parametrize(
    ("arguments", "options", "files", "on_screen"),
    [
        ([], [], ["bakery.out"], True),
        (["--quiet"], [], [], False),
        (["--quiet", "--summary-file", "s"], ["Print file p"], ["p", "s"], False),
        ([], ["Print file 0", "Summary file 4"], ["bakery.sum"], False),
        ([], ["Print file 6"], [], True),
        (
            ["--output-dir", "a/b"],
            ["Punch file 7", "Dump file d"],
            ["a/b/bakery.out", "a/b/d", "a/b/fort.7"],
            True,
        ),
    ],
)
def test_where_output_goes(pysnopt, arguments, options, files, on_screen):
    run = pysnopt("bakery.mps", *arguments, options=options)
    assert (written(), run.summary.count("SNOPTA EXIT")) == (files, on_screen)


@pytest.mark.parametrize(
    "arguments",
    [
        ["--print-file", "p.mps"],
        ["--json", "./p.mps"],
        ["--summary-file", "link"],
        ["--option", "New basis file p.mps"],
        ["--option", "Old basis file kept", "--print-file", "kept"],
        ["--option", "Punch file kept", "--option", "Dump file kept"],
        ["--print-file", "kept", "--json", "nowhere/r.json"],
        ["--print-file", "kept", "--option", "Iterations x"],
        ["--print-file", "kept", "--option", "RHS = OTHER"],
    ],
)
def test_a_refused_run_damages_nothing(pysnopt, arguments):
    shutil.copy(BAKERY, "p.mps")
    Path("link").symlink_to("p.mps")
    Path("kept").write_text("kept")
    assert pysnopt("p.mps", *arguments).status == 2
    assert (Path("p.mps").read_text(), Path("kept").read_text()) == (BAKERY.read_text(), "kept")
    assert written() == ["kept", "link", "p.mps"]


def test_blocks_accumulate_and_the_first_failure_is_the_status(pysnopt):
    run = pysnopt("bakery.mps", "--specs", "save_and_restart.spc")
    assert (run.status, run.print.count("S N O P T")) == (5, 2)
    assert [result["status"] for result in run.results] == ["limit", "optimal"]


def test_warm_start_continues_the_previous_block(pysnopt):
    Path("run.spc").write_text("Begin\nEnd\nBegin\nWarm start\nEnd\nBegin\nEnd")
    first, warm, cold = (
        result["iterations"] for result in pysnopt("bakery.mps", "--specs", "run.spc").results
    )
    assert (warm, cold) == (0, first)


def test_the_problem_may_come_from_the_specs_file(pysnopt):
    assert pysnopt("--specs", "with_data.spc").result["objective"] == 40
    shutil.copy(BAKERY, "fort.10")
    assert pysnopt(options=["MPS file 10"]).result["problem"] == "BAKERY"
    Path("run.spc").write_text((ROOT / "sample_specs/with_data.spc").read_text().replace("30.0", "3O"))
    assert "run.spc, line 13: '3O'" in pysnopt("--specs", "run.spc").errors


def test_warnings_reach_standard_error_and_the_logs(pysnopt):
    run = pysnopt("bakery.mps", "--ignore-unknown-options", options=["Colour red"])
    assert run.status == 0
    assert all("unknown keyword 'Colour red'" in text for text in (run.errors, run.summary, run.print))


def test_timing_level_0_makes_runs_identical(pysnopt):
    first, second = (pysnopt("portfolio.qps", "--specs", "regression.spc") for _ in range(2))
    assert (first.print, first.summary) == (second.print, second.summary)


def test_the_options_command_applies_a_file():
    arguments = ["options", "--specs", ROOT / "sample_specs/elastic.spc"]
    listed = subprocess.run([*COMMAND, *arguments], capture_output=True, text=True, check=True).stdout
    assert listed.startswith("Begin SQOPT")
    assert ["Elastic", "weight", "7.5"] in [line.split()[:3] for line in listed.splitlines()]


def test_standard_input_and_output():
    done = subprocess.run(
        [*COMMAND, "-", "--json", "-"], input=BAKERY.read_bytes(), capture_output=True, check=True
    )
    assert (json.loads(done.stdout)["status"], written()) == ("optimal", ["stdin.out"])


def test_a_closed_pipe_does_not_stop_the_run():
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*COMMAND, BAKERY], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"")
    assert "Section 2" in Path("bakery.out").read_text()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_run_with_the_point_reported(number):
    """The log fills the pipe, so the run cannot finish before the signal is sent."""
    write(staircase(5000), "p.mps")
    options = ["--json", "r.json", "--option", "Summary frequency 1", "--option", "New basis file saved"]
    with subprocess.Popen([*COMMAND, "p.mps", *options], stdout=subprocess.PIPE, text=True) as process:
        next(line for line in process.stdout if "Dual objective" in line)
        process.send_signal(number)
        assert "INFO  74" in process.stdout.read()
    result = json.loads(Path("r.json").read_text())
    assert (process.returncode, result["status"], len(result["x"])) == (130, "interrupted", 5020)
    assert f"ITN{result['iterations']:8d}" in Path("saved").read_text()


def test_uncompiled_sources_say_how_to_build():
    shutil.copytree(ROOT / "snopt_py", "snopt_py", ignore=shutil.ignore_patterns("*.so", "*.pyd"))
    done = subprocess.run([sys.executable, "-S", "-c", "import snopt_py"], capture_output=True, text=True)
    assert "pip install -e ." in done.stderr


def test_an_empty_specs_file_gets_a_warning(pysnopt):
    Path("run.spc").touch()
    assert "run.spc: the file is empty" in pysnopt("bakery.mps", "--specs", "run.spc").errors


def test_messages_show_control_characters_as_text(pysnopt):
    assert r"'Colour\x1b[31m'" in pysnopt("bakery.mps", options=["Colour\x1b[31m 1"]).errors


def test_standard_input_is_an_input_too():
    shutil.copy(BAKERY, "p.mps")
    with Path("p.mps").open() as source:
        done = subprocess.run([*COMMAND, "-", "--print-file", "p.mps"], stdin=source, capture_output=True)
    assert (done.returncode, Path("p.mps").read_text()) == (2, BAKERY.read_text())


def test_a_second_problem_may_not_replace_the_files_of_the_first(pysnopt):
    run = pysnopt("bakery.mps", "portfolio.qps", options=["New basis file saved"])
    assert (run.status, Path("saved").read_text()[:6]) == (2, "BAKERY")


def test_data_that_a_named_problem_displaces_get_a_warning(pysnopt):
    assert "data after End are ignored" in pysnopt("bakery.mps", "--specs", "with_data.spc").errors


def test_closed_standard_output_does_not_stop_the_run():
    done = subprocess.run([*COMMAND, BAKERY], stderr=subprocess.PIPE, preexec_fn=lambda: os.close(1))
    assert (done.returncode, done.stderr, written()) == (0, b"", ["bakery.out"])


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_is_reported_with_the_file(pysnopt):
    run = pysnopt("bakery.mps", "--print-file", "/dev/full")
    assert (run.status, run.errors) == (1, "pysnopt: error: /dev/full: No space left on device\n")


def test_a_disk_that_fills_leaves_the_earlier_results_whole():
    resource = pytest.importorskip("resource")
    write(staircase(300), "p.mps")
    command = [*COMMAND, "p.mps", "--quiet", "--json", "r.json", "--option", "Dump file saved"]
    subprocess.run(command, check=True)
    before = {path: path.read_bytes() for path in Path().iterdir()}
    done = subprocess.run(
        command,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
    )
    assert (done.returncode, done.stderr) == (1, "pysnopt: error: saved: File too large\n")
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.skipif(not Path("/proc/self").is_dir(), reason="needs a folder that nobody may write to")
def test_an_unwritable_folder_is_named(command):
    status, _, errors = command(ROOT / "mps/bakery.mps", "--output-dir", "/proc/self/results")
    assert (status, errors.startswith("pysnopt: error: /proc/self/results")) == (1, True)
