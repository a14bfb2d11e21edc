"""Batches on this machine, and the status line."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from batches import FUNCTIONS, LEAST_AREA, index, results, silos, wait_for
from conftest import ROOT, on_a_terminal

from snopt_py.batch.jobs import distinct_stems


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
        "deaf": "limit",
        "asleep": "limit",
        "good": "optimal",
        "junk": "bad input",
    }
    assert (status, results()["good"]["objective"], results()["asleep"]["info"]) == (1, LEAST_AREA, 34)
    assert "crash.mps: its process died: Killed" in errors
    assert "junk.mps, line 18" in errors
    assert "Initial basis" in Path("out/crash.out").read_text()
    assert (results()["asleep"]["status"], "INFO  34" in Path("out/asleep.sum").read_text()) == (
        "limit",
        True,
    )
    assert [(line["file"], line["exit_status"], line["status"], bool(line["error"])) for line in index()] == [
        ("crash.mps", 1, None, True),
        ("deaf.mps", 5, "limit", False),
        ("asleep.mps", 5, "limit", False),
        ("good.mps", 0, "optimal", False),
        ("junk.mps", 2, None, True),
    ]
    assert "its process died: Killed" in " ".join(command("explain", "out/crash.out")[1].split())


def test_the_results_and_the_index_name_each_input_as_it_was_given(command, problems):
    names = ["./portfolio.qps", "a/../a/model.mps", "missing.mps", "portfolio.qps"]
    for is_skipped in False, True:
        command(*names, *problems[3:], "--resume")
        assert [line["file"] for line in index()] == names
        assert {name: each["file"] for name, each in results().items()} == {
            "FUND": names[3],
            "BAKERY": names[1],
        }
        _, bakery, missing, _ = index()
        assert (bakery["outputs"], bakery["skipped"]) == (["out/model.out", "out/model.sum"], is_skipped)
        assert (
            bakery["seconds"]["total"] > bakery["seconds"]["solve"] == results()["BAKERY"]["seconds"]["solve"]
        )
        assert (missing["outputs"], "missing.mps: No such file" in missing["error"]) == ([], True)


def test_a_json_file_with_the_name_of_the_index_is_kept(command, problems):
    status, _, errors = command(*problems[:-1], "out/batch.jsonl")
    assert (status, "is not written" in errors, len([line["x"] for line in index()])) == (3, True, 3)


@pytest.mark.parametrize(
    ("options", "file"), [([], "portfolio.solution"), (["--option", "pname own"], "portfolio.own.output")]
)
def test_resume_tracks_the_files_of_filtersqp(command, problems, options, file):
    arguments = [problems[0], *problems[3:], "--resume", "--solver", "filtersqp", *options]
    command(*arguments)
    assert "skipped" in command(*arguments)[1]
    assert sorted(index()[0]["outputs"]) == sorted(map(str, Path("out").glob("portfolio.*")))
    Path("out", file).unlink()
    assert ("skipped" in command(*arguments)[1], Path("out", file).exists()) == (False, True)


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


def test_a_new_input_that_cannot_be_read_does_not_pass_diff(command, problems):
    command(*problems)
    shutil.move("out", "old")
    Path("new.mps").write_text("junk")
    command("new.mps", *problems)
    assert "new.mps, line 1" in Path("out/new.sum").read_text()
    assert command("diff", "old", "out")[0] == 1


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
    assert [(line["status"], line["error"]) for line in index()][1:] == [
        ("interrupted", None),
        (None, "not run"),
    ]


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
