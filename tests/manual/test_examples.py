"""Every example in the manual does what its page shows."""

import re
from itertools import pairwise
from pathlib import Path

import pytest
from conftest import ROOT
from manual.pages import PAGES, blocks, check_page, missing_lines, prose

from snopt_py import read, solve

WITH_EXAMPLES = [page for page in PAGES if any(block.is_run for block in blocks(page))]


@pytest.mark.filterwarnings("ignore:The derivative of")
@pytest.mark.parametrize("page", WITH_EXAMPLES)
def test_the_examples_print_what_the_page_shows(page):
    check_page(page)


@pytest.mark.parametrize("page", PAGES)
def test_no_example_goes_unchecked(page):
    for block, after in pairwise([*blocks(page), None]):
        assert block.language in ("python", "sh", "text")
        assert block.tags.keys() <= {"output", "from", "file", "status", "writes", "needs", "not-run"}
        assert block.body.strip()
        if block.is_run:
            assert "writes" in block.tags or (after and after.is_check), block.body
        if "not-run" in block.tags:
            assert re.search(r"pip install|dask scheduler|PROBLEMS/|benchmarks/growth", block.body)


@pytest.mark.parametrize(
    ("shown", "missing"),
    [("a\n\nc 1.50\n", []), ("b\na\n", ["a"]), ("a\nb 2\nc\n", ["b 2", "c"]), ("c 1.51\n", ["c 1.51"])],
)
def test_a_line_that_differs_or_is_out_of_order_is_noticed(shown, missing):
    assert missing_lines(shown, "a\nb\nc 1.50\n") == missing


def test_the_web_page_of_a_run_gives_its_exit(command):
    assert command("explain", ROOT / "logs/silo_wrong_gradient.out", "--html", "run.html")[0] == 0
    assert re.search("(?s)<html.*INFO 41", Path("run.html").read_text("utf-8"))


def test_a_unit_of_butter_is_worth_what_the_manual_says():
    bakery = read(ROOT / "mps/bakery.mps")
    before = solve(bakery).objective
    bakery.row_upper[bakery.row_names.index("BUTTER")] += 1
    words = " ".join(prose("docs/getting-started/reading-a-log.md").split())
    assert f"worth only {solve(bakery).objective - before:.2f}" in words
