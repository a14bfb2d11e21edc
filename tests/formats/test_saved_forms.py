"""Files as people save them: the clean file's result, or a message that names the cause."""

import gzip
import re
from pathlib import Path

import pytest
from samples import KINDS, quietly, sample, use

FORMS = {
    **{code: lambda text, code=code: text.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be")},
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "no last newline": lambda text: text.rstrip("\n").encode(),
    "blanks at line ends": lambda text: text.replace("\n", "  \n").encode(),
    "Ctrl-Z": lambda text: text.encode() + b"\x1a",
    "no-break spaces": lambda text: text.replace(" ", "\N{NO-BREAK SPACE}").encode("cp1252"),
    "minus signs": lambda text: re.sub(r"-(?=\d)", "\N{MINUS SIGN}", text).encode(),
    "dashes": lambda text: re.sub(r"-(?=\d)", "\N{EN DASH}", text).encode("cp1252"),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", KINDS)
def test_the_result_is_the_clean_files(kind, form):
    text = sample(kind)
    status, result, _ = use(kind, text.encode())
    assert (status, bool(result)) == (0, True)
    assert use(kind, FORMS[form](text), "a café 模型") == (0, result, "")


@pytest.mark.parametrize("kind", ["mps", "qps", "specs", "punch", "dump"])
def test_sequence_numbers_are_passed_over(kind):
    text = sample(kind)
    deck = "".join(f"{line[:72]:72}DECK{10 * k:04d}\n" for k, line in enumerate(text.splitlines()))
    assert use(kind, deck.encode()) == use(kind, text.encode())


@pytest.mark.parametrize(
    ("kind", "cause"),
    [
        ("mps", "line 1: an MPS file begins with NAME or ROWS, not 'Plan'"),
        ("nl", "line 1: a .nl file starts with g or b"),
        ("punch", "line 1: the file should begin with NAME"),
        ("map", "line 2: a basis map has M=, N= and SB= here"),
    ],
)
def test_a_title_line_is_refused_with_its_cause(kind, cause):
    status, _, errors = use(kind, f"Plan for May\n{sample(kind)}".encode())
    assert (status, cause in errors) == (2, True)


@pytest.mark.parametrize("kind", ["specs", "log"])
def test_a_title_line_is_passed_over_where_that_is_safe(kind):
    assert use(kind, f"Plan for May\n{sample(kind)}".encode())[:2] == use(kind, sample(kind).encode())[:2]


@pytest.mark.parametrize("save", ["Punch", "Dump"])
def test_names_in_any_script_reach_the_logs_and_come_back_from_a_basis(save):
    names = {"RYE": "żyto", "WHITE": "白パン", "TART": "торт", "FLOUR": "price\N{MINUS SIGN}1"}
    Path("plan.mps").write_text(re.sub("|".join(names), lambda name: names[name[0]], sample("mps")), "utf-8")
    assert quietly("plan.mps", "--option", f"{save} file saved")[0] == 0
    assert all(name in Path("plan.out").read_text("utf-8") for name in names.values())
    load = {"Punch": "Insert", "Dump": "Load"}[save]
    status, summary, errors = quietly("plan.mps", "--option", f"{load} file saved")
    assert (status, errors) == (0, "")
    assert re.search(r"No. of iterations +0 ", summary)
