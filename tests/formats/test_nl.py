""".nl files: each operator against NumPy, the structure that is recognised, and damaged files."""

import gzip
import struct
from pathlib import Path

import numpy as np
import pytest
from nl_text import nl
from scipy.special import expit

from snopt_py import InputError, InputWarning, read, solve


def problem_of(content, name="model.nl"):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return read(name)


UNARY = {
    13: np.floor, 14: np.ceil, 15: np.abs, 16: np.negative, 34: np.logical_not, 37: np.tanh, 38: np.tan,
    39: np.sqrt, 40: np.sinh, 41: np.sin, 42: np.log10, 43: np.log, 44: np.exp, 45: np.cosh, 46: np.cos,
    47: np.arctanh, 49: np.arctan, 50: np.arcsinh, 51: np.arcsin, 52: np.arccosh, 53: np.arccos,
    77: np.square, 79: expit,
}  # fmt: skip
BINARY = {
    0: np.add, 1: np.subtract, 2: np.multiply, 3: np.divide, 4: np.fmod, 5: np.power, 76: np.power,
    22: np.less, 23: np.less_equal, 24: np.equal, 28: np.greater_equal, 29: np.greater, 30: np.not_equal,
    48: np.arctan2, 55: lambda a, b: np.trunc(a / b), 6: lambda a, b: max(a - b, 0), 78: np.power,
    80: lambda a, b: np.sign(a) * abs(a) ** b,
}  # fmt: skip
BELOW = "o22 v0 v1", "o22 v1 v2"
OPERATORS = {
    **{f"o{code} o2 v0 v1": lambda x, y, z, f=f: f(x * y) for code, f in UNARY.items()},
    **{f"o{code} v0 o41 v1": lambda x, y, z, f=f: f(x, np.sin(y)) for code, f in BINARY.items()},
    "o5 v0 n2": lambda x, y, z: x**2,
    "o5 v0 o16 n3": lambda x, y, z: x**-3,
    "o5 n2 v0": lambda x, y, z: 2**x,
    "o11 3 v0 v1 v2": min,
    "o12 3 v0 v1 v2": max,
    "o54 4 v0 v1 v2 v0": lambda x, y, z: 2 * x + y + z,
    "o35 o29 v0 n0 o43 v0 o2 v1 v1": lambda x, y, z: np.log(x) if x > 0 else y * y,
    "o20 {} {}".format(*BELOW): lambda x, y, z: x < y or y < z,
    "o21 {} {}".format(*BELOW): lambda x, y, z: x < y < z,
    "o70 2 {} {}".format(*BELOW): lambda x, y, z: x < y < z,
    "o71 2 {} {}".format(*BELOW): lambda x, y, z: x < y or y < z,
}


@pytest.mark.parametrize("expression", OPERATORS)
def test_values_and_derivatives_at_random_points(expression):
    text = f"o2 o44 v2 {expression}"
    problem, checked = problem_of(nl(text, [("o41 v1", "3"), (text, "3")])), 0

    def expected(x):
        with np.errstate(all="ignore"):
            return np.exp(x[2]) * float(OPERATORS[expression](*x))

    for x in np.random.default_rng(0).uniform(-2, 2, (40, 3)):
        (value, gradient), (values, jacobian) = problem.objective(x), problem.constraints(x)
        assert [value, values[1]] == pytest.approx([expected(x)] * 2, rel=1e-12, nan_ok=True)
        if np.isfinite(value):
            differences = [(expected(x + step) - expected(x - step)) / 2e-7 for step in 1e-7 * np.eye(3)]
            assert gradient == pytest.approx(differences, rel=1e-5, abs=1e-6)
            assert jacobian.toarray().tolist() == [[0, pytest.approx(np.cos(x[1])), 0], gradient.tolist()]
            checked += 1
    assert checked >= 5


@pytest.mark.parametrize("x", [-800.0, -50.0, 0.0, 800.0])
def test_the_logistic_function_is_accurate_everywhere(x):
    value, gradient = problem_of(nl("o79 v0", n=1)).objective([x])
    assert [value, gradient[0]] == pytest.approx([expit(x), expit(x) * expit(-x)], rel=1e-14, abs=0)


def test_defined_variables_are_shared():
    defined = "V3 1 0;2 5;o41;v0;V4 0 0;o2;v3;v3"  # u = 5 z + sin x, and then u^2
    problem, x = problem_of(nl("o0 v4 v3", [("o2 v4 v1", "3")], more=defined)), np.array([1.0, 2.0, 3.0])
    u, du = 15 + np.sin(1), np.array([np.cos(1), 0, 5])
    assert problem.objective(x)[1] == pytest.approx((2 * u + 1) * du)
    assert problem.constraints(x)[1].toarray()[0] == pytest.approx(4 * u * du + [0, u * u, 0])


def test_depth_needs_no_recursion():
    value, gradient = problem_of(nl("o16 " * 100_000 + "o41 v0")).objective([1, 0, 0])
    assert (value, gradient[0]) == (pytest.approx(np.sin(1)), pytest.approx(np.cos(1)))


def test_a_quadratic_program_is_recognised():
    objective = "o54 3 o5 o1 v0 n3 n2 o3 o5 o0 v0 v1 n2 n2 o2 n4 o5 v2 n2"  # (x-3)^2 + (x+y)^2 / 2 + 4 z^2
    problem = problem_of(nl(objective, [("o0 o2 n2 v1 n7", "4 9")], more="J0 1;2 1;G0 1;2 -8"))
    assert problem.hessian.toarray().tolist() == [[3, 1, 0], [1, 1, 0], [0, 0, 8]]
    assert (problem.cost.tolist(), problem.constant) == ([-6, 0, -8], 9)
    assert problem.matrix.toarray().tolist() == [[0, 2, 1]]
    result = solve(problem)
    assert (result.status, result.function_evaluations) == ("optimal", 0)
    assert result.row_activity == pytest.approx([9])


def test_a_quadratic_that_loses_accuracy_as_coefficients_is_solved_as_written():
    problem = problem_of(nl("o0 n1 o5 o1 v0 n123456789.123 n2", n=1))
    result = solve(problem)
    assert (result.status, result.objective) == ("optimal", pytest.approx(1))
    problem.constant += 1e3
    assert solve(problem).function_evaluations == 0


CIRCLE = nl(
    "n0", [("o0 o5 v0 n2 o5 v1 n2", "1 2")], 2, "G0 2;0 1;1 1;x1;0 0.5;d1;0 1", "0 -5 5", 1, {8: "0 2"}
)


def binary(text, order):
    """Only the segments of CIRCLE."""
    lines = text.splitlines()
    lines[0], lines[5] = "b3 1 1 0", f"0 0 {1 + (order == '>')} 1"
    content, segment = "\n".join([*lines[:10], ""]).encode(), ""
    for line in lines[10:]:
        if line[0].isalpha():
            segment, words = line[0], line[1:].split()
            letter, codes = (
                ("s", "h") if line == "n2" else (segment, "d" if segment == "n" else "i" * len(words))
            )
        elif segment in "rb":
            letter, *words = line.split()
            codes = "d" * len(words)
        else:
            letter, words, codes = "", line.split(), "id"
        numbers = [float(word) if code == "d" else int(word) for code, word in zip(codes, words, strict=True)]
        content += letter.encode() + struct.pack(order + codes, *numbers)
    return content


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.nl", CIRCLE),
        ("no_suffix", CIRCLE),
        ("windows.NL", CIRCLE.replace("\n", "\t# remark\r\n")),
        ("wide.nl", CIRCLE.encode("utf-16")),
        ("packed.nl.gz", gzip.compress(CIRCLE.encode(), mtime=0)),
        ("little.nl", binary(CIRCLE, "<")),
        ("big.nl", binary(CIRCLE, ">")),
    ],
)
def test_every_encoding_gives_the_same_run(name, content):
    result = solve(problem_of(content, name))
    assert (result.objective, result.row_dual[0]) == pytest.approx((2, 0.5), abs=1e-6)
    assert result.x.tolist() == solve(problem_of(CIRCLE)).x.tolist()


def test_names_come_from_the_files_beside_it(pysnopt):
    Path("model.nl").write_text(CIRCLE)
    Path("model.col").write_text("x['a b']\ny\n")
    Path("model.row").write_text("disc\nprofit\n")
    result = pysnopt("model.nl").result
    assert (result["column_names"], result["row_names"]) == (["x['a b']", "y"], ["disc"])
    Path("model.col").write_text("x\n")
    assert "model.col: this is ignored" in pysnopt("model.nl").errors


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (nl("v0", counts={7: "0 1 0 0 0"}), "integer variables are treated as continuous"),
        (nl("v0", more="O1 0;v1", counts={2: "3 0 2 0 0"}), "only the first"),
        (nl("v0", more="S4 1 scale;0 2.5"), r"suffixes are ignored \(scale\)"),
    ],
)
def test_what_is_left_out_is_warned_of(text, warning):
    with pytest.warns(InputWarning, match=warning):
        assert problem_of(text).cost.tolist() == [1, 0, 0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (nl("v0", counts={3: "0 0 1 0 0 0"}), "line 3: complementarity constraints are not supported"),
        (nl("v0", [("v0", "5 1 1")]), "line 16: complementarity constraints are not supported"),
        (nl("v0", counts={2: "3 0 1 0 0 1"}), "line 2: logical constraints are not supported"),
        (nl("v0", counts={6: "0 1 0 1"}), "line 6: imported functions are not supported"),
        (nl("o64 2"), r"line 12: the operator o64 \(piecewise-linear term\)"),
        *[
            (
                nl("v0", more=f"S0 2 {name};0 0;1 1"),
                f"line 13: the suffix {name} describes special ordered sets",
            )
            for name in ("sosno", "ref", "sos", "sosref")
        ],
        (nl("o99"), "line 12: there is no operator o99"),
        (nl("o41 v3"), "line 13: variable 3 is neither declared nor defined"),
        (nl("n1,5"), "line 12: '1,5' is not a number"),
        (nl("v0", more="G0 2;0 1;0 2"), "line 13: entry 0 is given twice"),
        (nl("v0", more="x1;7 1"), "line 12: an index is 7, but must be from 0 to 2"),
        (nl("v0", counts={2: "3000000000 0 1"}), "line 2: the file is too short"),
        (nl("v0", counts={8: "0 1"}), "ends after 0 of the 1 entries in G segments"),
        ("NAME\n", "line 1: a .nl file starts with g or b"),
    ],
)
def test_what_is_refused(text, cause):
    with pytest.raises(InputError, match=f"model.nl, .*{cause}"):
        problem_of(text)


@pytest.mark.parametrize("content", [CIRCLE.encode().rstrip(), binary(CIRCLE, "<")], ids=["text", "binary"])
def test_a_file_that_is_cut_short_anywhere_is_refused(content):
    for length in range(len(content)):
        with pytest.raises(InputError, match=r"model\.nl, (line|byte)"):
            problem_of(content[:length])
