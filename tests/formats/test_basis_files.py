"""Saving a basis and starting from it, and mending a bad one."""

import re
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT
from oracles import assert_optimal, random_data, staircase

from snopt_py import InputWarning, Problem, read, solve, write

PAIRS = [("New basis file", "Old basis file"), ("Punch file", "Insert file"), ("Dump file", "Load file")]
NAMINGS = {
    "default": lambda k, kind: f"{kind}{k:7d}",
    "long": lambda k, kind: f"{kind} with a long name {k}",
    "shared": lambda k, kind: str(k),
}


@pytest.mark.parametrize(("save", "load"), PAIRS)
@pytest.mark.parametrize("naming", NAMINGS)
@pytest.mark.parametrize("seed", range(12))
def test_a_restart_from_the_optimum_takes_no_iterations(seed, naming, save, load):
    data = random_data(seed, hessian_rank=[None, 0.3, 1][seed % 3])
    rows, columns = (
        [NAMINGS[naming](k, kind) for k in range(size)]
        for kind, size in zip("rx", data["matrix"].shape, strict=True)
    )
    problem = Problem(**data, row_names=rows, column_names=columns)
    solver = ["snopt", "sqopt"][seed % 2]
    first = solve(problem, solver=solver, options={save: "saved"})
    again = solve(problem, solver=solver, options={load: "saved"})
    assert (again.status, again.iterations) == ("optimal", 0)
    np.testing.assert_allclose(again.x, first.x, rtol=1e-9, atol=1e-9)


def test_the_layout_of_a_basis_map(pysnopt):
    assert pysnopt("portfolio.qps", options=["New basis file 11"]).status == 0
    title, sets, digits, *values, end = Path("fort.11").read_text().splitlines()
    assert (title[:13], title[25:37], title[39:43], title[56:59], len(title)) == (
        "FUND      ITN", "Optimal Soln", "NINF", "OBJ", 80,
    )  # fmt: skip
    assert sets == "OBJ=VARIANCE RHS=TARGETS  RNG=         BND=LIMITS   M=      4 N=      5 SB=    1"
    assert (len(digits), digits.count("3"), {len(line) for line in values}, end) == (9, 4, {32}, "       0")
    assert [int(line[:8]) - 1 for line in values] == [j for j in range(5) if digits[j] in "23"]


def test_a_map_in_the_style_of_minos_is_read(pysnopt):
    """Its counts are narrower, and its slacks name the opposite bound."""
    Path("old").write_text(
        "BAKERY    ITN  7  Optimal Soln\nOBJ=PROFIT RHS= M=  7 N=  5 SB= 0\n333133003130\n  0\n"
    )
    assert pysnopt("bakery.mps", options=["Old basis file old"]).result["iterations"] == 0


def test_cards_keep_the_mps_columns_and_an_edit_to_them_counts(pysnopt):
    x = pysnopt("portfolio.qps", options=["Dump file dump"]).result["x"]
    lines = Path("dump").read_text().splitlines()
    assert (lines[0], lines[-1], len(lines)) == ("NAME          FUND      DUMP/LOAD", "ENDATA", 11)
    assert [float(line[24:36]) for line in lines[1:6]] == pytest.approx(x, rel=1e-5)
    j, card = next((j, line) for j, line in enumerate(lines[1:]) if line[1:3] == "SB")
    Path("dump").write_text("\n".join(lines).replace(card[24:36], f"{x[j] + 0.001:12.5E}"))
    moved = pysnopt("portfolio.qps", options=["Load file dump", "Iterations 0"]).result["x"]
    assert moved[j] == pytest.approx(x[j] + 0.001, rel=1e-5)


@pytest.mark.parametrize(("save", "load"), PAIRS)
@pytest.mark.parametrize(
    ("solver", "exit"), [("snopt", "INFO  92"), ("sqopt", "EXIT -- the basis file dimensions")]
)
def test_a_file_from_another_problem_gets_its_exit(pysnopt, save, load, solver, exit):
    pysnopt("bakery.mps", options=[f"{save} saved"])
    run = pysnopt("portfolio.qps", "--solver", solver, options=[f"{load} saved"])
    assert (run.status, run.results) == (2, [])
    assert exit in run.summary
    assert "saved, line 2" in run.errors


@pytest.mark.parametrize(
    ("pair", "pattern", "replacement", "cause"),
    [
        (0, r"(?m)^ +0\n", "", "cut short"),
        (0, r"(?m)^0", "x", "line 3: .* 9 digits"),
        (0, r"(?m)^0", "3", "5 variables are marked basic"),
        (0, r"(?m)^ +\d .*\n", "", "has no value"),
        (0, r"(?m)^ +\d ", "99 ", "line 4: .*index up to 9"),
        (0, r"(?s).*", "", "line 2"),
        (1, "ENDATA", "", "cut short"),
        (1, " LL ", " ZZ ", "line 2: the key 'ZZ'"),
        (2, "E-02", "Q-02", "line 2: a finite number"),
    ],
)
def test_a_damaged_file_gets_its_exit_and_the_cause(pysnopt, pair, pattern, replacement, cause):
    save, load = PAIRS[pair]
    pysnopt("portfolio.qps", options=[f"{save} saved"])
    Path("saved").write_text(re.sub(pattern, replacement, Path("saved").read_text()))
    run = pysnopt("portfolio.qps", options=[f"{load} saved"])
    assert run.status == 2
    assert "INFO  91" in run.print
    assert re.search(f"saved.*{cause}", run.errors)


def test_a_punch_file_survives_the_loss_of_a_column():
    problem = read(ROOT / "mps/bakery.mps")
    solve(problem, options="Punch file saved")
    problem.column_names[0] = "SPELT"
    with pytest.warns(InputWarning, match="RYE"):
        assert_optimal(problem, solve(problem, options="Insert file saved"))


def test_the_solution_file_has_its_documented_records(pysnopt):
    result = pysnopt("bakery.mps", options=["Solution file answer"]).result
    lines = Path("answer").read_text().splitlines()
    rows, columns = lines[14:21], lines[26:]
    assert (lines[21], max(map(len, lines))) == ("1", 111)
    # The objective row comes first, and it has the originals' multiplier of -1.
    assert [float(line[88:104]) for line in rows] == pytest.approx([-1, *result["row_dual"][1:]], rel=1e-6)
    assert [float(line[24:40]) for line in columns] == pytest.approx(result["x"], rel=1e-6)
    assert float(columns[1][72:88]) == 1e20
    assert "\n".join(lines) in pysnopt("bakery.mps", options=["Solution file 9"]).print


@pytest.mark.parametrize("solver", ["snopt", "sqopt", "minos"])
@pytest.mark.parametrize(
    ("cut", "excess", "listed"),
    [("No", 6, ["crème_brûlée_1", "crème_brûlée_2"]), ("Yes", 0, ["cr?me_br", "cr?me_br"])],
)
def test_long_names_widen_the_solution_records_unless_they_are_cut(solver, cut, excess, listed):
    columns = ["crème_brûlée_1", "crème_brûlée_2"]
    problem = Problem(cost=[-2, -1], matrix=[[1, 1]], row_upper=5, upper=3, column_names=columns)
    options = f"Solution file answer\nCut names {cut}\nPrint file log"
    solve(problem, solver=solver, options=options)
    lines = Path("answer").read_text("utf-8").splitlines()
    assert [len(line) for line in [lines[14], *lines[20:]]] == [111 + excess] * 3
    assert [line[10 : 18 + excess] for line in lines[20:]] == listed
    assert [float(line[24 + excess : 40 + excess]) for line in lines[20:]] == [3, 2]
    assert problem.column_names == columns
    assert columns[1] in Path("log").read_text("utf-8")


def test_the_initial_set_gives_the_first_point_and_no_bounds(pysnopt):
    cards = (
        " FX INITIAL HOME 0.3\n MI INITIAL BONDS 0.2\n UP INITIAL PROPERTY 0\n FR INITIAL ABROAD 0.1\nQUADOBJ"
    )
    Path("p.qps").write_text((ROOT / "mps/portfolio.qps").read_text().replace("\nQUADOBJ", "\n" + cards))
    assert pysnopt("p.qps", options=["Iterations 0", "Crash option 0"]).result["x"] == [
        0.05,
        0.2,
        0.25,
        0.3,
        0.1,
    ]
    run = pysnopt("p.qps")
    assert "Preferred     1" in run.print
    assert run.result["objective"] == pytest.approx(pysnopt("portfolio.qps").result["objective"])


def test_a_singular_basis_is_repaired_with_slacks():
    problem = Problem(cost=[1, 3], matrix=[[1, 2], [2, 4]], row_lower=[1, 1])
    Path("old").write_text("ITN\nM=2 N=2 SB=0\n3300\n0\n")
    assert_optimal(problem, solve(problem, options="Old basis file old\nPrint file log\nPrint level 11"))
    log = Path("log").read_text()
    assert re.findall(r"(\w+) factorize", log)[:3] == ["B", "BR", "B"]
    assert "Singular(m=n)  rank        1" in log


@pytest.mark.parametrize(("tolerance", "repaired"), [(3.25e-11, False), (1e-5, True)])
def test_the_singularity_tolerance_says_what_is_singular(tolerance, repaired):
    problem = Problem(cost=[1, 3], matrix=[[1, 1], [1, 1 + 1e-6]], row_lower=[1, 1])
    Path("old").write_text("ITN\nM=2 N=2 SB=0\n3300\n0\n")
    solve(problem, options=f"Old basis file old\nSummary file log\nLU singularity tolerance {tolerance}")
    assert ("replaced by slacks" in Path("log").read_text()) == repaired


def test_an_ill_conditioned_basis_trades_columns_with_the_superbasics():
    problem = Problem(
        cost=[0, 0], hessian=np.eye(2), matrix=[[1e-7, 1]], row_lower=1, row_upper=1, lower=-np.inf
    )
    Path("old").write_text("ITN\nM=1 N=2 SB=1\n320\n2 1.0\n0\n")
    options = "Old basis file old\nNew basis file new\nScale option 0\nPrint file log\nPrint level 11"
    assert_optimal(problem, solve(problem, options=options))
    assert re.findall(r"(\w+) factorize", Path("log").read_text())[:5] == ["B", "BT", "BS", "BT", "B"]
    assert Path("new").read_text().splitlines()[2] == "230"


def test_growth_in_the_factors_tightens_the_lu_tolerances():
    """Wilkinson's matrix, in a form whose pivots a loose tolerance accepts."""
    n = 120
    matrix = np.eye(n) - np.tril(np.ones((n, n)), -1)
    matrix[:, -1] = 1
    matrix = (matrix * np.random.default_rng(0).uniform(0.99, 1, (n, n)) + 0.02 * np.eye(n))[:, ::-1]
    side = matrix @ np.ones(n)
    problem = Problem(cost=np.ones(n), matrix=matrix, row_lower=side, row_upper=side, lower=-np.inf)
    digits = "3" * n + "0" * n
    Path("old").write_text(f"ITN\nM={n} N={n} SB=0\n{digits[:80]}\n{digits[80:160]}\n{digits[160:]}\n0\n")
    result = solve(
        problem,
        options="Old basis file old\nScale option 0\nPrint file log\nPrint level 11",
    )
    np.testing.assert_allclose(result.x, 1, rtol=1e-9)
    assert re.search(
        r"(?s)LU factor tolerance reduced to 10.00.*3.16.*LU rook pivoting", Path("log").read_text()
    )


def test_a_killed_run_leaves_a_basis_from_which_the_next_finishes():
    problem = staircase(1500)
    write(problem, "p.mps")
    options = ["New basis file new", "Backup basis file backup", "Save frequency 1"]
    command = [
        sys.executable,
        "-m",
        "snopt_py",
        "p.mps",
        "--quiet",
        *(f"--option={line}" for line in options),
    ]
    with subprocess.Popen(command) as process:
        while not Path("backup").exists() and process.poll() is None:
            time.sleep(0.005)
        process.kill()
    problem = read("p.mps")
    for name in "new", "backup":
        assert "Proceeding" in Path(name).read_text()
        assert_optimal(problem, solve(problem, options={"Old basis file": name}))


def test_a_limit_saves_the_basis_too():
    problem = staircase(60, quadratic=True)
    stopped = solve(problem, options="Iterations 5\nNew basis file saved")
    resumed = solve(problem, options="Iterations 0\nOld basis file saved\nNew basis file saved")
    assert stopped.status == "limit"
    np.testing.assert_allclose(resumed.x, stopped.x, atol=1e-6)
