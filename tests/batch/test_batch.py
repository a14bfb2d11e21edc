"""Batches, on this machine and on a Dask cluster; the status line."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pytest
from conftest import ROOT, on_a_terminal

from snopt_py.batch.jobs import distinct_stems

# The first radius tells the functions how to misbehave.
FUNCTIONS = (
    (ROOT / "mps/silo.py").read_text()
    + """
import os, signal, time
area = funobj

def funobj(x):
    if x[0] == 3.1:
        os.kill(os.getpid(), signal.SIGKILL)
    if x[0] == 3.2:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
    if x[0] in (3.2, 3.3):
        open("asleep", "w").close()
        time.sleep(100)
    if x[0] == 3.4:
        time.sleep(0.1)
    if x[0] == 3.5:
        open(os.path.join(os.environ["MARKS"], str(os.getppid())), "w").close()
        time.sleep(1)
    return area(x)
"""
)
NONLINEAR = ["--specs", ROOT / "sample_specs/silo_plain.spc", "--functions", "model.py"]
LEAST_AREA = pytest.approx(530.52633)


def silos(**radii):
    Path("model.py").write_text(FUNCTIONS)
    text = (ROOT / "mps/silo.mps").read_text()
    for name, radius in radii.items():
        Path(f"{name}.mps").write_text(
            text.replace("RADIUS    3.0", f"RADIUS    {radius}").replace("SILO", name)
        )
    return [*(f"{name}.mps" for name in radii), *NONLINEAR, "--output-dir", "out", "--json", "all.json"]


def results():
    return {each["problem"]: each for each in map(json.loads, Path("all.json").read_text().splitlines())}


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


@pytest.fixture
def problems():
    for folder, name in ("a", "bakery.mps"), ("b", "shortfall.mps"):
        Path(folder).mkdir()
        shutil.copy(ROOT / "mps" / name, f"{folder}/model.mps")
    shutil.copy(ROOT / "mps/portfolio.qps", ".")
    return ["portfolio.qps", "a/model.mps", "b/model.mps", "--output-dir", "out", "--json", "all.json"]


def test_each_problem_gets_the_files_that_it_would_get_alone(command, problems):
    options = ["--option", "Timing level 0", "--option", "New basis file 11"]
    status, shown, errors = command(*problems, *options, "--jobs", 2)
    assert (status, errors) == (3, "")
    assert [line[:5] for line in shown.splitlines()[:3]] == ["[1/3]", "[2/3]", "[3/3]"]
    assert "model-a    optimal        1  561.6410256" in shown
    assert shown.endswith("2 optimal, 1 infeasible\n")
    assert set(results()) == {"FUND", "BAKERY", "shortfall"}
    command("a/model.mps", *options, "--summary-file", "model.sum")
    for alone, in_batch in ("model.out", "out"), ("model.sum", "sum"), ("fort.11", "fort.11"):
        assert Path(f"out/model-a.{in_batch}").read_text() == Path(alone).read_text()
    command(*problems, "--option", "Old basis file 11")
    assert results()["BAKERY"]["iterations"] == results()["FUND"]["iterations"] == 0


def test_stems_are_distinct_whatever_the_order():
    names = ["a/x.mps", "a/x.qps", "b/X.mps", "b/X.mps.gz", "y.mps"]
    stems = distinct_stems(names)
    assert len({each.lower() for each in stems}) == 5
    assert (stems[1], stems[4], distinct_stems(names[::-1])) == ("x-qps", "y", stems[::-1])


def test_a_bad_file_a_crash_or_a_time_out_costs_only_its_own_run(command):
    arguments = silos(crash=3.1, deaf=3.2, asleep=3.3, good=3.0, junk="?")
    status, shown, errors = command(*arguments, "--jobs", 2, "--timeout", 4)
    table = {line.split()[0]: line[9:20].strip() for line in shown.split("\n\n")[1].splitlines()[1:]}
    assert table == {
        "crash": "crashed",
        "deaf": "timed out",
        "asleep": "timed out",
        "good": "optimal",
        "junk": "bad input",
    }
    assert (status, results()["good"]["objective"], results()["asleep"]["info"]) == (1, LEAST_AREA, 71)
    assert "crash.mps: its process died: Killed" in errors
    assert "junk.mps, line 18" in errors
    assert "Initial basis" in Path("out/crash.out").read_text()


def test_resume_skips_only_what_is_unchanged(command, problems):
    def rerun(*more):
        shown = command(*problems, "--resume", *more)[1]
        assert len(results()) == 3
        return {line.split()[1][:-1] for line in shown.splitlines()[:3] if "skipped" not in line}

    assert len(rerun()) == 3
    assert rerun() == set()
    assert command(*problems, "--resume")[0] == 3
    Path("a/model.mps").write_text(Path("a/model.mps").read_text() + "\n")
    Path("out/portfolio.sum").write_text("")
    assert rerun() == {"model-a", "portfolio"}
    Path("out/.pysnopt/model-b.json").write_text("[damaged")
    assert rerun() == {"model-b"}
    assert len(rerun("--option", "Scale option 0")) == 3


def test_an_old_log_cannot_pass_for_that_of_a_run_that_failed(command, problems):
    command(*problems)
    shutil.copytree("out", "old")
    Path("portfolio.qps").write_text("junk")
    command(*problems)
    assert command("diff", "old", "out")[:2] == (2, "4 same, 2 unreadable\n")
    assert "portfolio.qps, line 1" in Path("out/portfolio.sum").read_text()


def test_resume_carries_on_a_run_that_restarts_from_its_own_basis(command, problems):
    options = ["--option", "Iterations 3", "--option", "New basis file 11"]
    command(*problems, *options)
    for _ in range(3):
        command(*problems, *options, "--option", "Old basis file 11", "--resume")
    assert results()["BAKERY"]["status"] == "optimal"


def test_workers_end_with_a_batch_that_is_killed():
    with subprocess.Popen([sys.executable, "-m", "snopt_py", *silos(asleep=3.3), "--jobs", "1"]) as batch:
        wait_for(Path("asleep").exists)
        batch.kill()
    wait_for(lambda: "INFO  71" in Path("out/asleep.sum").read_text())


def test_results_are_written_as_they_come_and_a_signal_ends_the_batch():
    arguments = silos(first="3.0" + " " * 99, asleep="3.3 ", never=3.0)
    with subprocess.Popen(
        [sys.executable, "-m", "snopt_py", *arguments], stdout=subprocess.PIPE, text=True
    ) as batch:
        wait_for(Path("asleep").exists)
        wait_for(lambda: "first" in results())
        batch.terminate()
        shown = batch.communicate(timeout=60)[0]
    assert (batch.returncode, results()["asleep"]["status"]) == (130, "interrupted")
    assert "never    not run" in shown


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        (["--option", "Nonsense 3"], "unknown keyword"),
        (["out/portfolio.x.mps", "--option", "Punch file x.mps"], "would overwrite an input"),
        (["--json", "out/portfolio.sum"], "the JSON file would overwrite"),
        (["--functions", "missing.py"], "missing.py"),
        (["--scheduler", "nowhere", "--option", "Punch file /a/b"], "a name without a folder"),
    ],
)
def test_what_stops_a_batch_before_it_starts(command, problems, more, cause):
    status, shown, errors = command(*problems, *more)
    assert (status, shown, cause in errors, Path("out").exists()) == (2, "", True, False)


def test_a_terminal_gets_a_bar(problems):
    shown = on_a_terminal(*problems)
    assert ("3/3" in shown, "[3/3]" in shown, "\x1b[32moptimal" in shown) == (True, False, True)


def test_a_long_solve_shows_a_status_line_unless_its_summary_is_on_the_screen():
    arguments = silos(slow=3.4)
    Path("model.py").write_text(FUNCTIONS.replace("if x[0] == 3.4", "if True"))
    shown = on_a_terminal(*arguments, "--summary-file", "brief")
    assert "\r\x1b[Kslow  1 s  itn " in shown
    assert shown.endswith("\r\x1b[K")
    assert "\x1b" not in on_a_terminal(*arguments)


def test_a_cluster_needs_no_shared_files_and_survives_a_lost_worker(command, tmp_path):
    def start(folder, *arguments):
        Path(folder).mkdir()
        environment = os.environ | {
            "MARKS": str(tmp_path / "marks"),
            "DASK_TEMPORARY_DIRECTORY": str(tmp_path / folder),
        }
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        local += ["--scheduler-file", tmp_path / "scheduler.json"]
        process = subprocess.Popen(
            [sys.executable, "-m", *arguments, *local], cwd=folder, env=environment, stderr=subprocess.DEVNULL
        )
        stack.callback(process.wait)
        stack.callback(process.kill)
        return process

    def address():
        text = Path("scheduler.json").read_text() if Path("scheduler.json").exists() else ""
        return text.endswith("}") and json.loads(text)["address"]

    Path("marks").mkdir()
    arguments = [*silos(**{f"silo{k}": 3.5 for k in range(6)}), "--option", "Dump file dump"]
    with ExitStack() as stack:
        start("scheduler", "distributed.cli.dask_scheduler", "--port", "0")
        arguments += ["--scheduler", wait_for(address)]
        workers = [
            start(f"worker{k}", "distributed.cli.dask_worker", "--nthreads", "1", "--no-nanny")
            for k in (1, 2)
        ]
        batch = stack.enter_context(
            subprocess.Popen([sys.executable, "-m", "snopt_py", *arguments], stdout=subprocess.DEVNULL)
        )
        stack.callback(batch.kill)
        busy = int(wait_for(lambda: next(Path("marks").iterdir(), None)).name)
        next(worker for worker in workers if worker.pid == busy).send_signal(signal.SIGKILL)
        assert batch.wait(120) == 0
        assert "6 skipped" in command(*arguments[:-2], "--resume")[1]
    assert [each["objective"] for each in results().values()] == [LEAST_AREA] * 6
    assert len(list(Path("out").glob("silo*.*"))) == 18
    assert command("diff", "out", "out")[:2] == (0, "12 same\n")
