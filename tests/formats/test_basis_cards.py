"""The rules by which PUNCH, INSERT, DUMP and LOAD files are written and read, card by card."""

from pathlib import Path

import numpy as np
import pytest

from snopt_py import Problem, solve

INF, THIRD = np.inf, 1 / 3


def model(**changes):
    """Only Q is nonlinear. No row binds."""
    data = {
        "cost": [1, 1, 1, 0, 1],
        "hessian": np.diag([1, 0, 0, 0, 0]),
        "matrix": [[1, 1, 1, 1, 1], [0, 1, -1, 0, 0]],
        "row_lower": [-50, -INF],
        "row_upper": [60, 20],
        "lower": [0, 0, THIRD, -INF, -9],
        "upper": [8, 40, 20 * THIRD, INF, 2],
    }
    return Problem(**data | changes, column_names=["Q", "X", "Y", "FREE", "Z"], row_names=["R", "S"])


def started(kind, cards, problem=None, options="", solver="snopt"):
    """Return the first point, and the keys of its DUMP file."""
    Path("start").write_text("\n ".join(["NAME", *cards]) + "\nENDATA\n")
    options = f"{kind} file start\nIterations 0\nDump file dump\nPunch file punch\n{options}"
    x = solve(problem or model(), solver=solver, options=options).x.tolist()
    return x, " ".join(line[1:3] for line in Path("dump").read_text().splitlines()[1:-1])


@pytest.mark.parametrize("solver", ["snopt", "sqopt", "minos"])
@pytest.mark.parametrize("hessian", [None, np.eye(5)], ids=["LP", "QP"])
def test_load_and_dump_keep_the_values_on_ll_and_ul_cards(solver, hessian):
    problem = model(hessian=hessian)
    cards = ["LL Q 1.0E-7", "UL X 15", f"LL Y {5 * THIRD}", "LL FREE -2.5", "UL Z -9", "BS R", "BS S"]
    first = started("Load", cards, problem, solver=solver)
    assert first == (pytest.approx([1e-7, 15, 5 * THIRD, -2.5, -9], rel=1e-14, abs=0), "LL LL LL LL LL BS BS")
    again = solve(problem, solver=solver, options="Load file dump\nIterations 0")
    assert again.x.tolist() == first[0]


def test_a_row_keeps_its_value_too():
    assert started("Load", ["BS X", "BS R", "UL S 7"])[0][1] == pytest.approx(7 + THIRD)


@pytest.mark.parametrize(
    ("card", "value", "key"),
    [
        ("LL Y 3.33333E-01", THIRD, "LL"),
        ("UL Y 0.66667E+01", 20 * THIRD, "UL"),
        ("UL Y 6.66667E+00 6.6666666600000001E+00", 20 * THIRD, "UL"),
        ("UL Y", 20 * THIRD, "UL"),
        ("LL Y 99", 20 * THIRD, "UL"),
        ("UL Y -99", THIRD, "LL"),
    ],
)
def test_a_value_that_is_rounded_or_missing_or_too_far_means_a_bound(card, value, key):
    x, keys = started("Load", [card])
    assert (x[2], keys.split()[2]) == (pytest.approx(value, rel=1e-15), key)


def test_a_nonbasic_next_to_its_bound_survives_a_dump():
    near = THIRD + 1e-8
    x, _ = started("Load", ["SB Q 1", f"SB Y {near}"], options="Superbasics limit 1")
    assert (
        solve(model(), options="Load file dump\nIterations 0").x[2] == x[2] == pytest.approx(near, rel=1e-14)
    )


def test_the_key_counts_on_a_nonlinear_row():
    """Its value is the function's, so a loose tolerance leaves it off the bound."""
    problem = Problem(
        cost=[-1],
        constraints=lambda x: (x**2, np.diag(2 * x)),
        row_upper=[4],
        column_names="X",
        row_names="R",
    )
    assert started("Load", ["BS X 1.99", "UL R 3.9601"], problem, "Major iterations 0") == ([1.99], "BS UL")


def test_load_takes_the_first_card_and_fills_or_trims_the_basis():
    assert started("Load", []) == ([0, 0, THIRD, 0, 2], "LL LL LL LL UL BS BS")
    assert started("Load", ["SB Q 3", "BS Q 4", "LL Q 5"])[0][0] == 3
    assert started("Load", ["BS X"])[1] == "LL BS LL LL UL BS UL"
    x, keys = started("Load", ["BS R", "BS S", "BS Q 3"])
    assert (x[0], keys) == (3, "SB LL LL LL UL BS BS")


def test_insert_keeps_the_value_of_a_nonlinear_variable_only():
    assert started("Insert", ["UL Q 3", "UL X 3", "LL FREE 3"])[0] == [3, 40, THIRD, 0, 2]


def test_insert_skips_a_card_that_would_spoil_the_basis():
    cards = ["XU X S", "LL X", "XL Y S", "SB Q 3", "XL Q R", "LL R"]
    assert started("Insert", cards)[1] == "SB BS LL LL UL BS UL"
    assert started("Insert", ["XU X S", "XL S R"])[1] == "LL BS LL LL UL LL BS"


def test_the_cards_of_a_punch_file():
    started("Load", ["LL Q 3", "LL Y", "BS X", "BS R", "SB S 7"], model(lower=[0, 0, 1, -INF, -9]))
    assert Path("punch").read_text().splitlines()[1:] == [
        " LL Q                    3.00000E+00",
        " XL X         S          8.00000E+00",
        " LL Y                    1.00000E+00",
        " LL FREE                 0.00000E+00",
        " UL Z                    2.00000E+00",
        " SB S                    7.00000E+00",
        "ENDATA",
    ]
