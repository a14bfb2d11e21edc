"""The comparison's figures, the command as a whole, and the figures that the manual quotes."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from comparison.profile import factors
from comparison.results import Comparison, Run, read_runs, read_table, summary
from conftest import ROOT
from nl_text import nl

BENCHMARKS = ROOT / "benchmarks"


def compare(*arguments):
    command = [sys.executable, BENCHMARKS / "compare.py", *arguments, "--output-dir", "out"]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.fixture
def four_problems():
    """With the shift, the two that both sides solve have the time ratios 1/8 and 2."""
    ours = {"a": ("solved", 0.01, 1), "b": ("solved", 0.19, 2), "c": ("failed", 60, 0), "d": ("solved", 9, 0)}
    theirs = {
        "a": ("solved", 0.15, 1),
        "b": ("solved", 0.09, 1),
        "c": ("solved", 1, 0),
        "d": ("rejected", 1, 0),
    }
    runs = [
        Run(name, solver, "optimal", verdict, objective, seconds, 10, 0, 0)
        for solver, side in (("snopt-py 1 snopt", ours), ("Peer", theirs))
        for name, (verdict, seconds, objective) in side.items()
    ]
    return Comparison.of("set", runs)


def test_ratios_cover_the_problems_that_both_sides_solve(four_problems):
    originals = [{"problem": name, "snopt": count} for name, count in (("a", "70"), ("b", ""), ("c", "1"))]
    lines = [line for line in summary([four_problems], originals).splitlines() if line.startswith("| set")]
    assert lines == [
        "| set | 4 | 3 | Peer | 3 (1 rejected) |",
        "| set | 2 | 0.50 | 1 | b: 0.190 s against 0.090 s |",
        "| set | 2 | 0 | 1 |",
        "| set | 1 | 0.25 |",
    ]


def test_a_profile_never_counts_a_failure(four_problems):
    assert factors(four_problems) == pytest.approx(np.array([[1, 2, np.inf, 1], [8, 1, 1, np.inf]]))


def test_each_kind_of_file_gets_its_peer_and_both_answers_pass():
    Path("mixed").mkdir()
    for name in "bakery.mps", "portfolio.qps", "shortfall.mps":
        shutil.copy(ROOT / "mps" / name, "mixed")
    shutil.copy(ROOT / "tests/released/0.1.0/inputs/mps/disc.nl", "mixed")
    Path("mixed/rounded.nl").write_text(nl("o57 v0 n1"))
    done = compare("mixed")
    assert done.returncode == 0, done.stderr
    assert "rounded.nl is left out, because it cannot be rechecked" in done.stderr
    assert "| mixed | 4 | 4 | HiGHS" in done.stdout
    runs = read_runs(Path("out/mixed.tsv"))
    assert [run.solver.split()[0] for run in runs[1::2]] == ["HiGHS", "Ipopt", "PIQP", "HiGHS"]
    assert {run.verdict for run in runs} == {"solved"}
    assert [run.objective for run in runs[:6]] == pytest.approx(np.repeat([-561.641026, -4, 57.165881], 2))
    assert Path("out/profiles.png").read_bytes().startswith(b"\x89PNG")


def test_an_answer_to_another_problem_is_rejected():
    done = compare(ROOT / "mps", "--only", "bakery", "--no-peer", "--option", "Minimize")
    assert done.returncode == 1
    assert "| mps | 1 | 0 (1 rejected) |" in done.stdout


def test_another_table_is_refused():
    with pytest.raises(ValueError, match=r"problems\.tsv, line 2: this is not the result of a run"):
        read_runs(BENCHMARKS / "problems.tsv")


def test_the_results_cover_the_listed_problems():
    listed = {}
    for line in read_table(BENCHMARKS / "problems.tsv"):
        listed.setdefault(line["set"], set()).add(line["problem"])
    assert len(listed) == 8
    assert {
        name: {run.problem for run in read_runs(BENCHMARKS / f"results/{name}.tsv")} for name in listed
    } == listed


@pytest.fixture(scope="module")
def comparisons():
    return [Comparison.of(path.stem, read_runs(path)) for path in BENCHMARKS.glob("results/*.tsv")]


def test_the_manual_gives_the_figures_of_those_results(comparisons):
    lines = summary(comparisons, read_table(BENCHMARKS / "original_evaluations.tsv")).splitlines()
    page = (ROOT / "docs/performance.md").read_text().splitlines()
    assert len(lines) > 40
    assert [line for line in lines if line and line not in page] == []


def test_the_readme_repeats_them(comparisons):
    figures = set()
    for each in filter(lambda each: each.theirs, comparisons):
        counts, times = (line.split(" | ") for line in summary([each], []).splitlines()[2:7:4])
        figures.add((counts[1], counts[2], counts[3].split()[0], counts[4].split()[0], times[2]))
    quoted = re.findall(
        r"(?m)^\| (\d+) .* \| (\d+) \| (\w+): (\d+) \| (.*) \|", (ROOT / "README.md").read_text()
    )
    assert len(quoted) == 8
    assert set(quoted) <= figures
