"""Reading and writing MPS."""

import bz2
import gzip
import lzma
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from oracles import highs, random_problem

from snopt_py import InputError, InputWarning, Problem, read, write
from snopt_py.formats.mps import pieces

INF = np.inf
BASE = """\
NAME          TINY
ROWS
 N  COST
 L  LIM
 E  BAL
COLUMNS
    X         COST               1.0   LIM                2.0
    Y         LIM                3.0   BAL                4.0
RHS
    B         LIM                5.0   BAL                6.0
ENDATA
"""


def parse(text, options=None):
    Path("p.mps").write_bytes(text if isinstance(text, bytes) else text.encode())
    return read("p.mps", options=options)


def ending(more):
    return BASE.replace("ENDATA", more + "\nENDATA")


def numbers(problem):
    vectors = problem.cost, problem.lower, problem.upper, problem.row_lower, problem.row_upper
    return [problem.matrix.toarray().tolist(), *(vector.tolist() for vector in vectors)]


TINY = [[[1, 0], [2, 3], [0, 4]], [1, 0], [0, 0], [INF, INF], [-INF, -INF, 6], [INF, 5, 6]]


@pytest.mark.parametrize(
    "text",
    [
        BASE,
        BASE.lower(),
        re.sub(" +", "\t", BASE),
        re.sub("(?m)^ +", "", BASE),
        re.sub("(?m)^", "  ", BASE),
        BASE.replace("\n", "\r\n\r\n"),
        BASE.replace("\n", "\r"),
        BASE.replace("RHS\n", "RHS\n* a comment\n").replace("    B ", "      "),
        BASE.replace("2.0\n", "2.0 $ two, or so\n"),
        BASE.replace("2.0", "20D-1").replace("3.0", "+.3e+1").replace("4.0", "4."),
        BASE.replace("LIM", "L M").replace("X  ", "é x"),
        "".join(
            f"{line:72}{k:08d}\n" if line[0] == " " else line + "\n"
            for k, line in enumerate(BASE.splitlines())
        ),
        BASE.removeprefix("NAME          TINY\n") + "ENDRUN",
        *(
            f"* café\n{BASE}".encode(code)
            for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "cp1252")
        ),
        *(module.compress(BASE.encode()) for module in (gzip, bz2, lzma)),
    ],
    ids=lambda _: "",
)
def test_however_it_was_saved_it_is_the_same_problem(text):
    assert numbers(parse(text)) == TINY


@pytest.mark.parametrize(
    ("cards", "lower", "upper"),
    [
        (["UP S X 4"], 0, 4),
        (["LO X -4"], -4, INF),
        (["FX S X 4"], 4, 4),
        (["UP S X 4", "MI S X"], -INF, 4),
        (["UP S X 4", "PL S X 0"], 0, INF),
        (["FR X"], -INF, INF),
        (["UP S X -1", "LO S X 0"], 0, -1),
        (["LO S X -1e30", "UP S X Infinity"], -INF, INF),
    ],
)
def test_bound_cards(cards, lower, upper):
    problem = parse(ending("\n ".join(["BOUNDS", *cards])))
    assert (problem.lower[0], problem.upper[0]) == (lower, upper)


@pytest.mark.parametrize(
    ("text", "warning", "lower", "upper"),
    [
        (ending("BOUNDS\n UP S X -2"), "line 12.*negative upper", -INF, -2),
        (ending("BOUNDS\n BV S X"), "relaxation", 0, 1),
        (ending("BOUNDS\n LI S X 2\n UI S X 7"), "relaxation", 2, 7),
        (ending("BOUNDS\n LO S X 2\n SC S X 7"), "relaxation", 0, 7),
        (ending("BOUNDS\n LO S X 2\n SI S X 7"), "relaxation", 0, 7),
        (ending("BOUNDS\n UP S X 2\n UP T X 7"), "set 'T' is ignored", 0, 2),
        (
            BASE.replace("    X ", " M 'MARKER' 'INTORG'\n X").replace("    Y ", " M 'MARKER' 'INTEND'\n Y"),
            "relax",
            0,
            1,
        ),
    ],
    ids=lambda _: "",
)
def test_doubtful_bounds_come_with_a_warning(text, warning, lower, upper):
    with pytest.warns(InputWarning, match=warning):
        problem = parse(text)
    assert (problem.lower[0], problem.upper[0], problem.upper[1]) == (lower, upper, INF)


@pytest.mark.parametrize(
    ("kind", "width", "bounds"), [("E", 2, (6, 8)), ("E", -2, (4, 6)), ("G", -2, (6, 8)), ("L", 2, (4, 6))]
)
def test_ranges(kind, width, bounds):
    problem = parse(ending(f"RANGES\n R BAL {width}").replace(" E  BAL", f" {kind}  BAL"))
    assert (problem.row_lower[2], problem.row_upper[2]) == bounds


@pytest.mark.parametrize("sense", ["OBJSENSE\n    MAX", "OBJSENSE MAXIMIZE", "objsense\nmax"])
def test_sense_and_constant(sense):
    problem = parse(ending(" B COST 7").replace("ROWS", f"{sense}\nROWS"))
    assert (problem.maximize, problem.constant) == (True, -7)


@pytest.mark.parametrize(
    "section", ["QUADOBJ\n X X 2\n Y X 1", "QMATRIX\n X X 2 Y 1\n Y X 1", "QSECTION COST\n X X 2\n X Y 1"]
)
def test_hessian_sections(section):
    assert parse(ending(section)).hessian.toarray().tolist() == [[2, 1], [1, 0]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (BASE.replace("2.0", "2,5"), "line 7: '2,5' is not a number; write a decimal point"),
        (BASE.replace("2.0", "NaN"), "line 7: 'NaN' is not a number"),
        (BASE.replace("2.0", "1_0"), "line 7: '1_0' is not a number"),
        (BASE.replace("2.0", "1e999"), "line 7: '1e999' is not finite"),
        (BASE.replace("BAL                4.0", "LIM 4"), "line 8: .*second coefficient in row 'LIM'"),
        (BASE.replace("BAL                6.0", "LIM 4"), "line 10: .*second value"),
        (BASE.replace("BAL                6.0", "BALL 4"), "line 10: row 'BALL' is not declared"),
        (BASE.replace("RHS", " X BAL 1\nRHS"), "line 9: column 'X' resumes"),
        (BASE.replace(" E  BAL", " E  LIM"), "line 5: row 'LIM' is declared twice"),
        (BASE.replace(" E  BAL", " Q  BAL"), "line 5: unknown row type"),
        (BASE.replace("4.0", ""), "line 8: this card should hold"),
        (BASE.replace("RHS", "RSH"), "line 9: unknown section 'RSH'"),
        (BASE.replace("ENDATA\n", ""), "line 10: .*without ENDATA"),
        (BASE + "QUADOBJ\n X X 1\nENDATA", "line 12: a section after ENDATA"),
        (ending("BOUNDS\n UP S Z 1"), "line 12: column 'Z' is not declared"),
        (ending("BOUNDS\n XX S X 1"), "line 12: unknown bound type"),
        (ending("QUADOBJ\n X Y 1\n Y X 1"), "line 13: .*use QMATRIX"),
        (ending("QMATRIX\n X Y 1"), "line 12: QMATRIX is not symmetric"),
        (ending("QCMATRIX LIM\n X X 1"), "line 11: QCMATRIX sections are not supported"),
        (ending("QSECTION LIM\n X X 1"), "line 11: .*quadratic constraints"),
        ("max: 3 x;", "line 1: an MPS file begins with NAME or ROWS"),
        ("", "no MPS data"),
        (gzip.compress(BASE.encode())[:-9], "damaged"),
        (bytes(range(1, 256)), "not text"),
    ],
    ids=lambda _: "",
)
def test_faults_are_named_with_their_line(text, cause):
    with pytest.raises(InputError, match=f"^p.mps.*{cause}"):
        parse(text)


def test_the_mps_keywords_choose_sets_and_defaults():
    text = ending(" C LIM 9\nRANGES\n R LIM 1\nBOUNDS\n UP S X 1\n UP T X 2").replace(" E  BAL", " N  BAL")
    problem = parse(
        text, "Objective = BAL\nRHS = C\nRanges = NONE\nBounds = T\nLower bound -3\nUpper bound 8"
    )
    assert numbers(problem)[1:] == [[0, 4], [-3, -3], [2, 8], [-INF] * 3, [INF, 9, INF]]
    assert not parse(BASE, "Objective = NONE").cost.any()
    assert not parse(BASE, "Objective row 0").cost.any()
    with pytest.warns(InputWarning, match="2.0 is dropped"):
        assert parse(BASE, "Aij tolerance 2.5").matrix.nnz == 3
    with pytest.raises(InputError, match="no RHS set is named 'Z'; it has B"):
        parse(BASE, "RHS = Z")
    with pytest.raises(InputError, match=r"line 7.*\n.*and 5 more errors"):
        parse(BASE.replace(".0", ",0").replace("RHS\n    B", "    Z"), "Error message limit 1")


@given(
    st.from_regex(r"[+-]?([0-9]{1,18}\.?[0-9]{0,18}|\.[0-9]{1,18})([eEdD][+-]?[0-9]{1,2})?", fullmatch=True)
)
@settings(deadline=None, max_examples=300, database=None)
def test_numbers_are_rounded_correctly(number):
    assert parse(BASE.replace("1.0", number)).cost[0] == float(number.lower().replace("d", "e"))


@st.composite
def problems(draw):
    m, n = draw(st.integers(0, 4)), draw(st.integers(1, 4))
    entry = st.just(0.0) | st.floats(1e-9, 1e15) | st.floats(-1e15, -1e-9)
    limit = st.sampled_from([-INF, INF]) | st.integers(-64, 64).map(lambda k: k / 8)

    def bounds(size):
        lower, upper = np.sort(draw(arrays(float, (2, size), elements=limit)), axis=0)
        return np.where(lower == INF, 0, lower), np.where(upper == -INF, 0, upper)

    def names(size):
        name = st.sampled_from(["RHS", "COST", "NAME", "12", "ENDATA"]) | st.text(
            "aZ9é_.[]-", min_size=1, max_size=12
        )
        return draw(st.lists(name, min_size=size, max_size=size, unique=True))

    triangle = np.triu(draw(arrays(float, (n, n), elements=entry)))
    return Problem(
        cost=draw(arrays(float, n, elements=entry)),
        matrix=draw(arrays(float, (m, n), elements=entry)),
        **dict(zip(["lower", "upper", "row_lower", "row_upper"], [*bounds(n), *bounds(m)], strict=True)),
        hessian=draw(st.sampled_from([None, triangle + triangle.T])),
        constant=draw(entry),
        maximize=draw(st.booleans()),
        column_names=names(n),
        row_names=names(m),
    )


@given(problems())
@settings(deadline=None, max_examples=200, database=None)
def test_what_is_written_reads_back(problem):
    write(problem, "p.mps")
    again = read("p.mps")
    matrix, cost, lower, upper, row_lower, row_upper = numbers(again)
    assert [matrix[1:], cost, lower, upper, row_lower[1:], row_upper[1:]] == numbers(problem)
    assert (again.constant, again.maximize) == (problem.constant, problem.maximize)
    assert (again.column_names, again.row_names[1:]) == (problem.column_names, problem.row_names)
    assert again.hessian is problem.hessian is None or (again.hessian != problem.hessian).nnz == 0
    write(again, "q.mps.gz")
    assert numbers(read("q.mps.gz")) == numbers(again)


@pytest.mark.parametrize("seed", range(10))
def test_highs_reads_what_is_written(seed):
    problem = random_problem(seed)
    write(problem, "p.mps")
    peer = highs(problem)[1]
    expected = peer.getObjectiveValue()
    peer.readModel("p.mps")
    peer.run()
    assert peer.getObjectiveValue() == pytest.approx(expected)


def test_names_that_free_format_cannot_hold_are_changed_with_a_warning():
    with pytest.warns(InputWarning, match="'a b' to 'a_b_'"):
        write(Problem(cost=[1, 2], column_names=["a b", "a_b"]), "p.mps")
    assert read("p.mps").column_names == ["a_b_", "a_b"]


def test_a_sense_that_is_only_a_comment_gets_a_warning():
    with pytest.warns(InputWarning, match="line 1: .SENSE is only a comment"):
        assert not parse("*SENSE:Maximize\n" + BASE).maximize


def test_the_line_that_breaks_the_fixed_format_is_pointed_out():
    with pytest.raises(InputError, match=r"line 4: this card.*\n.*line 8: if names hold blanks"):
        parse(BASE.replace("LIM", "L M").replace("3.0 ", "3.00"))


@pytest.mark.parametrize("size", [1, 100, 1000])
def test_a_file_that_is_read_in_pieces_gives_the_same_problem(size, monkeypatch):
    write(random_problem(7, hessian_rank=0.5), "p.mps")
    whole = read("p.mps")
    monkeypatch.setattr(pieces, "PIECE_BYTES", size)
    in_pieces = read("p.mps")
    assert (numbers(in_pieces), in_pieces.column_names) == (numbers(whole), whole.column_names)


@pytest.mark.parametrize(
    ("card", "message"),
    [
        (" X3 LIM 2", "line 37: column 'X3' resumes"),
        (" X29 LIM 2", "line 37: this column has a second coefficient"),
        (" W LIMIT 2", "line 37: .*LIMIT"),
    ],
)
@pytest.mark.parametrize("size", [1, 70, 10**6])
def test_a_fault_between_pieces_is_found_on_its_line(size, card, message, monkeypatch):
    monkeypatch.setattr(pieces, "PIECE_BYTES", size)
    cards = [*(f" X{j} LIM 1" for j in range(30)), card, *(f" Z{j} LIM 1" for j in range(30))]
    with pytest.raises(InputError, match=message):
        parse(BASE.replace("COLUMNS", "\n".join(["COLUMNS", *cards])))
