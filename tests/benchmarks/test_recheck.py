"""The benchmark's recheck accepts right answers and rejects wrong ones."""

import struct

import numpy as np
import pytest
from comparison.model import Answer
from comparison.mps_model import read_mps
from comparison.nl_model import read_nl
from comparison.recheck import judge
from nl_text import nl


def lp(sense="MAX", kind="L", right_side=4, bounds=" UP B X 3\n"):
    """The objective is 2x + y, and the row is x + y."""
    columns = "COLUMNS\n X F 2 R 1\n Y F 1 R 1\n"
    text = f"NAME\nOBJSENSE\n {sense}\nROWS\n N F\n {kind} R\n{columns}RHS\n S R {right_side}\n"
    return read_mps(f"{text}BOUNDS\n{bounds}ENDATA\n".encode())


def answer(status, objective=np.nan, **vectors):
    return Answer(status, 1.0, objective, **{name: np.array(each, float) for name, each in vectors.items()})


def verdicts(model, *answers):
    return [check.verdict for check in judge(model, answers)]


@pytest.mark.parametrize(
    ("objective", "x", "dual", "verdict"),
    [
        (7, [3, 1], 1, "solved"),
        (7.1, [3, 1], 1, "rejected"),  # another objective than that of x
        (7.001, [3, 1.001], 1, "rejected"),  # the row is violated
        (7.001, [3.001, 0.999], 1, "rejected"),  # a bound is violated
        (6, [2, 2], 1, "rejected"),  # feasible, but x could rise
        (6.5, [3, 0.5], 1, "rejected"),  # a multiplier on an inactive row
        (7, [3, 1], -1, "rejected"),  # the signs of a minimum
        (7, [3, np.nan], 1, "rejected"),
        (7, [3, 1], np.nan, "rejected"),
    ],
)
def test_a_solution(objective, x, dual, verdict):
    assert verdicts(lp(), answer("optimal", objective, x=x, row_dual=[dual])) == [verdict]


def test_infeasibility_needs_a_proof_from_one_of_the_solvers():
    infeasible, proof, bare = lp(right_side=-1), answer("infeasible", row_dual=[-1]), answer("infeasible")
    assert verdicts(infeasible, proof, bare) == ["solved", "solved"]
    assert verdicts(infeasible, bare, answer("limit")) == ["rejected", "failed"]
    assert verdicts(lp(), proof) == ["rejected"]
    assert verdicts(lp(kind="G"), proof) == ["rejected"]


@pytest.mark.parametrize(
    ("sense", "x", "ray", "verdict"),
    [
        ("MAX", [0, 4], [0, 1], "solved"),
        ("MIN", [0, 4], [0, 1], "rejected"),
        ("MAX", [0, 4], [1, 1], "rejected"),
        ("MAX", [0, 3], [0, 1], "rejected"),
        ("MAX", [0, 4], [0, 0], "rejected"),
    ],
)
def test_a_ray(sense, x, ray, verdict):
    assert verdicts(lp(sense, "G"), answer("unbounded", x=x, ray=ray)) == [verdict]


def test_local_infeasibility_solves_nothing():
    assert verdicts(read_nl(nl("v0", n=1).encode()), answer("infeasible", row_dual=[])) == ["failed"]


def test_a_set_may_have_the_name_of_a_row():
    text = "NAME\nROWS\n N  F\n E  1\n E  2\nCOLUMNS\n    X         1         1.0            2         1.0\n"
    model = read_mps(f"{text}RHS\n    1         2         5.0\nENDATA\n".encode())
    assert list(model.row_lower) == [0, 5]


def test_a_starting_point_is_no_bound():
    assert list(lp(bounds=" FX INITIAL X 3\n").upper) == [np.inf, np.inf]


def test_a_text_nl_file():
    """The objective is max(x, y, 1) + (x y if x < y else 0), and the row is (2x + y^2)^2 + 3y."""
    more = "V2 1 0;0 2;o5;v1;n2;J0 1;1 3;x1;1 7;S4 1 scaling_factor;0 0.5"
    text = nl(
        "o0 o12 3 v0 v1 n1 o35 o22 v0 v1 o2 v0 v1 s0", [("o5 v2 n2", "0 1 9")], 2, more, "2 -1", sense=1
    )
    model = read_nl(text.encode())
    objective, gradient, rows, jacobian = model.evaluate(np.array([2.0, 3.0]))
    assert (objective, list(gradient)) == (9, [3, 3])
    assert (list(rows), jacobian.toarray().tolist()) == ([178], [[52, 159]])
    assert (model.sense, list(model.start), list(model.lower), list(model.row_upper)) == (
        -1,
        [0, 7],
        [-1, -1],
        [9],
    )


def test_a_binary_nl_file():
    header = "b" + "".join(nl("v0", n=1).splitlines(keepends=True)[:10])[1:]
    body = struct.pack("<ciicicich", b"O", 0, 0, b"o", 5, b"v", 0, b"s", 3)
    body += struct.pack("<ccdciii2sii", b"b", b"1", 4.5, b"S", 0, 1, 2, b"id", 0, 1)
    model = read_nl(header.encode() + body)
    assert (model.evaluate(np.array([2.0])).objective, list(model.upper)) == (8, [4.5])
