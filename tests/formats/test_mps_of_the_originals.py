"""What MINOS and stand-alone SNOPT accept in an MPS file, and other readers may not."""

import re
from pathlib import Path

import numpy as np
import pytest
from test_mps import BASE as FIXED

from snopt_py import InputError, InputWarning, read
from snopt_py.formats.mps import pieces

INF = np.inf
MATRIX = [[1, 0], [2, 3], [0, 4]]
FORMATS = {
    "fixed": lambda text: text,
    "free": lambda text: re.sub(" +", " ", text),
    "unindented": lambda text: re.sub("(?m)^ +", "", text),
    "indented": lambda text: re.sub("(?m)^", "  ", text),
    "blanks in names": lambda text: text.replace("LIM", "L M"),
}
in_each_format = pytest.mark.parametrize("form", FORMATS.values(), ids=FORMATS)


def parse(text, options=None):
    Path("p.mps").write_text(text)
    return read("p.mps", options=options)


def before(card, more, text=FIXED):
    return text.replace(f"\n{card}", f"\n{more}\n{card}")


def parse_with_warnings(text, options=None):
    with pytest.warns(InputWarning) as caught:
        problem = parse(text, options)
    return problem, [str(warning.message) for warning in caught]


@in_each_format
@pytest.mark.parametrize("size", [1, 10**6])
@pytest.mark.parametrize("card", ["    Z", "    Z         $ no entries"])
@pytest.mark.parametrize(("follower", "place"), [("    X", 0), ("    Y", 1), ("RHS", 2)])
def test_a_name_alone_declares_an_empty_column(form, size, card, follower, place, monkeypatch):
    monkeypatch.setattr(pieces, "PIECE_BYTES", size)
    problem = parse(
        form(before("ENDATA", "BOUNDS\n UP S         Z                  7.0", before(follower, card)))
    )
    assert (problem.column_names[place], problem.upper[place]) == ("Z", 7)
    assert problem.matrix.toarray().tolist() == np.insert(MATRIX, place, 0, axis=1).tolist()


@pytest.mark.parametrize("name", ["X", "COL 1", "RHS", "rows", "NAME"])
def test_the_name_alone_may_hold_a_blank_or_be_a_keyword_or_come_again(name):
    problem = parse(before("    X", f"    {name}"))
    assert problem.column_names == list(dict.fromkeys([name, "X", "Y"]))
    assert problem.matrix.toarray()[:, -2:].tolist() == MATRIX
    assert problem.row_upper.tolist() == [INF, 5, 6]


def test_a_short_card_in_the_free_format_is_not_taken_for_a_name():
    problem = parse("ROWS\n N  C\nCOLUMNS\n    X C 2\n    Y\nENDATA\n")
    assert (problem.column_names, problem.cost.tolist()) == (["X", "Y"], [2, 0])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (before("RHS", "    Z LIM"), "line 9: this card should hold"),
        (before("RHS", "    Z NO 1"), "line 9: row 'NO' is not declared"),
        (before("RHS", "    X"), "line 9: column 'X' resumes"),
        (before("RHS", "Z"), "line 9: unknown section 'Z'; if it is a column, indent it"),
        (FORMATS["unindented"](FIXED.replace("RHS", "RSH")), "line 9: unknown section 'RSH'"),
        (FORMATS["indented"](FIXED.replace("RHS", "RSH")), "line 9: unknown section 'RSH'"),
    ],
    ids=lambda _: "",
)
def test_a_slip_does_not_pass_for_a_name_alone(text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text)


UNUSED_SETS = {
    "RHS": "    C         GONE               1.0",
    "RANGES": "RANGES\n    R         BAL                0.0\n    C         GONE               1.0",
    "BOUNDS": "BOUNDS\n LO S         X                  0.0\n UP C         GONE               1.0",
}


@in_each_format
@pytest.mark.parametrize("section", UNUSED_SETS)
def test_an_undeclared_name_is_refused_only_in_the_set_that_is_used(form, section):
    text = form(before("ENDATA", UNUSED_SETS[section]))
    fault = f"line {text.count(chr(10)) - 1}: (row|column) 'GONE' is not declared"
    for options in None, f"{section} = NONE":
        problem, remarks = parse_with_warnings(text, options)
        assert re.search(f"{fault}.* {section} set is not the one in use", remarks[-1])
        assert problem.row_upper.tolist() == ([INF, 0, 0] if options == "RHS = NONE" else [INF, 5, 6])
        assert problem.upper.tolist() == [INF, INF]
    with pytest.raises(InputError, match=fault):
        parse(text, f"{section} = C")


def test_the_initial_set_is_used_so_its_columns_must_be_declared():
    with pytest.raises(InputError, match="line 12: column 'GONE' is not declared"):
        parse(before("ENDATA", "BOUNDS\n FX INITIAL   GONE               1.0"))


def test_an_undeclared_row_leaves_the_other_starting_multipliers():
    Path("f.py").write_text("def funcon(x): return [x[0] ** 2]\n")
    Path("p.mps").write_text(
        before("ENDATA", "    LAGRANGE  LIM               -0.5   GONE               9.0")
    )
    with pytest.warns(InputWarning, match="'GONE' is not declared"):
        problem = read(
            "p.mps", options="Nonlinear constraints 1\nNonlinear Jacobian variables 1", functions="f.py"
        )
    assert problem._origin.multipliers.tolist() == [0, -0.5, 0]


STRAY = before(
    "ENDATA",
    "    B         GONE               8.0",
    before(
        "RHS",
        "    Y         GONE               7.0   LOST               8.0\n    Z         GONE               9.0",
    ),
)


@in_each_format
@pytest.mark.parametrize("size", [1, 10**6])
def test_undeclared_rows_are_skipped_and_listed_on_request(form, size, monkeypatch):
    monkeypatch.setattr(pieces, "PIECE_BYTES", size)
    with pytest.raises(InputError, match=r"line 9: row 'GONE' is not declared.*Undeclared rows Ignore"):
        parse(form(STRAY))
    problem, remarks = parse_with_warnings(form(STRAY), "Undeclared rows Ignore")
    assert problem.matrix.toarray().tolist() == [[*row, 0] for row in MATRIX]
    assert problem.row_upper.tolist() == [INF, 5, 6]
    assert [remark.replace(" is not declared in ROWS, so its entries", "") for remark in remarks] == [
        "p.mps, line 9: row 'GONE' in COLUMNS are skipped: 7.0 in 'Y' (line 9), 9.0 in 'Z' (line 10)",
        "p.mps, line 9: row 'LOST' in COLUMNS are skipped: 8.0 in 'Y' (line 9)",
        "p.mps, line 13: row 'GONE' in RHS are skipped: 8.0 (line 13)",
    ]


def test_the_error_message_limit_shortens_the_list_but_leaves_no_row_out():
    _, remarks = parse_with_warnings(STRAY, "Undeclared rows Ignore\nError message limit 1")
    assert (len(remarks), remarks[0].endswith("(line 9) and 1 more")) == (3, True)


@pytest.mark.parametrize("options", ["Undeclared rows Ignore", "Undeclared rows Ignore\nRHS = B"])
def test_skipping_does_not_make_the_wrong_format_seem_right(options):
    """In the fixed columns, this card has an entry on the row 'B LIM'."""
    text = FIXED.replace("    B         LIM                5.0   BAL                6.0", "    B LIM     5.0")
    assert parse(text, options).row_upper.tolist() == [INF, 5, 0]


@in_each_format
@pytest.mark.parametrize(
    ("card", "name"),
    [("HS 118", "HS 118"), ("TINY      (a remark, 1 2 3)", "TINY"), ("A B C     RHS", "A B C"), ("", "p")],
)
def test_the_name_may_hold_a_blank_and_be_followed_by_text(form, card, name):
    problem = parse(form(FIXED).replace("TINY", card) + "ENDRUN\n")
    assert (problem.name, problem.matrix.toarray().tolist()) == (name, MATRIX)


@in_each_format
def test_sections_may_be_empty_and_no_objective_is_needed(form):
    text = "NAME\nROWS\n L  LIM\nCOLUMNS\n    X         LIM                2.0\nRHS\nRANGES\nBOUNDS\nENDATA\n"
    problem = parse(form(text))
    assert (problem.cost.tolist(), problem.row_upper.tolist()) == ([0], [0])
    assert parse(form(re.sub(r" L  LIM\n| +LIM.*", "", text))).matrix.shape == (0, 1)


def test_a_nonlinear_objective_needs_no_rows_and_no_entries(pysnopt):
    Path("f.py").write_text("def funobj(x): return ((x - [1, 2]) ** 2).sum(), 2 * (x - [1, 2])\n")
    Path("p.mps").write_text("NAME          NO ROWS\nROWS\nCOLUMNS\n    X1\n    X2\nRHS\nENDATA\nENDRUN\n")
    result = pysnopt("p.mps", "--functions", "f.py", options=["Nonlinear variables 2"]).result
    assert (result["problem"], result["x"]) == ("NO ROWS", pytest.approx([1, 2], abs=1e-6))
