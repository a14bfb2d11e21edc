"""Lines that the originals' guide describes, with their figures checked by other means."""

import re
from pathlib import Path

import numpy as np
import pytest
from nonlinear_models import hock_schittkowski, model
from oracles import staircase

from snopt_py import Problem, solve
from snopt_py.logtools.parse.parser import read_log

# From the slacks' basis, the first two rows are violated by 3 and by 4.
LP = Problem(cost=[2, 3, 7], matrix=[[1, 0, 1], [0, 1, 1]], row_lower=[3, 4])
PLAIN = "Scale option 0", "Crash option 0", "Print frequency 1"


def logged(problem, solver, *options):
    result = solve(problem, solver=solver, options=["Print file log", "Summary file brief", *options])
    return result, Path("log").read_text()


def test_print_level_0_leaves_snopts_major_iterations_and_the_problems_size():
    logged(hock_schittkowski(71)[0], "snopt", "Print level 0", "Summary frequency 1")
    summary = Path("brief").read_text()
    assert [words in summary for words in ("Major Minors", "Total variables", "QP mult")] == [
        True,
        True,
        False,
    ]


@pytest.mark.parametrize("solver", ["snopt", "sqopt", "minos"])
def test_the_objective_row_has_the_multiplier_minus_1_which_counts_in_pi(solver, pysnopt):
    Path("p.mps").write_text(
        "NAME\nROWS\n N COST\n G NEED\nCOLUMNS\n X COST 0.25 NEED 1\nRHS\n B NEED 2\nENDATA\n"
    )
    run = pysnopt("p.mps", "--solver", solver, options=["Scale option 0"])
    assert re.search(r"COST +BS .* -1\.0 +1\n", run.print)
    assert read_log(Path("p.out")).runs[0].figures["largest pi"] >= 1
    assert run.result["row_dual"] == [0, 0.25]


@pytest.mark.parametrize("solver", ["minos", "sqopt"])
def test_minos_and_sqopt_show_the_violations_before_the_step(solver):
    logged(LP, solver, *PLAIN, "Print level 1")
    line = next(line for line in read_log(Path("log")).runs[0].lines if line.get("iteration") == 1)
    assert (line.get("infeasibilities"), line.get("objective")) == (2, 3 + 4)


def test_minos_announces_its_first_feasible_solution_and_its_biggest_dj():
    _, text = logged(LP, "minos", *PLAIN, "Print level 1")
    # Phase 1 raises the third column, which is in both rows and costs 7, to 4.
    assert " Itn      1 -- feasible solution. Objective =  2.800000000E+01\n" in text
    # At the optimum the multipliers are 2 and 3, so the third column's reduced cost is 2.
    assert float(re.search(r"Biggest dj = *(\S+) \(variable +[34]\)", text)[1]) == 2


def test_minos_lowers_tolrg_until_it_is_the_optimality_tolerance():
    problem = model(np.zeros(4), lambda x: np.sum(np.cosh(x - np.arange(4))), upper=9)
    _, text = logged(problem, "minos", "Print level 1", "Optimality tolerance 1e-6")
    steps = re.findall(r"tolrg reduced to *(\S+) +lvltol = (\d)", text)
    targets = [float(target) for target, _ in steps]
    assert targets == sorted(set(targets), reverse=True)
    assert len(steps) > 2
    assert [level for _, level in steps] == ["1"] * (len(steps) - 1) + ["2"]


@pytest.mark.parametrize(("method", "distance"), [(1, 2), (2, 2**0.5)])
def test_snopt_logs_the_distance_to_the_proximal_point(method, distance):
    problem = Problem(
        cost=[0, 0],
        objective=lambda x: (np.cosh(x).sum(), np.sinh(x)),
        matrix=[[1, 1]],
        row_lower=2,
        x0=[0, 0],
    )
    _, text = logged(problem, "snopt", f"Proximal point method {method}")
    assert f"PP{method}.  Minimizing  Norm(x-x0)" in text
    found = re.search(rf"PP{method}.  Norm\(x-x0\) approximately minimized  \((\S+)\)", text)
    assert float(found[1]) == pytest.approx(distance, rel=0.02)
    assert "PP" not in logged(problem, "minos", f"Proximal point method {method}")[1]


def test_sqopt_has_its_own_labels_for_a_factorization():
    _, text = logged(staircase(30), "sqopt", "Print level 10", "Factorization frequency 5")
    last = " Factorize" + text.rpartition(" Factorize")[2]
    labels = """Factorize Demand Iteration Infeas Objective Nonlinear Linear Slacks Elems Density
        Comprssns Merit lenL lenU Increase m Ut d1 Lmax Bmax Umax Umin Growth Lt bp d2""".split()  # noqa: SIM905
    figures = dict(zip(last.split()[::2], map(float, last.split()[1::2][: len(labels)]), strict=False))
    assert list(figures) == labels
    assert (
        figures["m"] == figures["Linear"] + figures["Slacks"] == figures["Ut"] + figures["Lt"] + figures["bp"]
    )


def test_sqopt_in_the_style_of_7_7_ends_a_solved_lp_with_info_1():
    weak = Problem(cost=[1, 1], matrix=[[1, 1]], row_lower=1)
    assert solve(weak, solver="sqopt").info == 6
    result, text = logged(weak, "sqopt", "Log style 7.7")
    assert re.search(
        r" SQOPT +EXIT +0 -- finished successfully\n SQOPT +INFO +1 -- optimality conditions", text
    )
    assert (result.info, read_log(Path("log")).runs[0].info) == (1, 1)
