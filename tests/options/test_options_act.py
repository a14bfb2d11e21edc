"""Each option changes a run in the way that it says, or the PRINT file says that it does not."""

import re
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT
from oracles import highs, staircase

from snopt_py import Problem, read, solve

LP, QP = staircase(150), staircase(60, quadratic=True)
DETAIL = "Print file log\nTiming level 0\nPrint frequency 1\nPrint level 11\nSystem information yes\n"


def log_of(problem, options, solver="snopt"):
    """The PRINT file from the point where options are no longer echoed."""
    result = solve(problem, solver=solver, options=DETAIL + options)
    return result, Path("log").read_text().partition("Matrix statistics")[2]


@pytest.mark.parametrize(
    ("problem", "context", "option"),
    [
        (LP, "", "Scale option 0"),
        *((LP, "", f"Crash option {k}") for k in (0, 1, 2)),
        (LP, "", "Scale tolerance 0.01"),
        (LP, "", "Crash tolerance 0.6"),
        (LP, "", "Pricing Dantzig"),
        (LP, "Pricing Dantzig", "Partial price 2"),
        (LP, "", "Pivot tolerance 1e-2"),
        (LP, "", "LU density tolerance 0.05"),
        (QP, "", "QPSolver QN"),
        (QP, "", "QPSolver CG"),
        (QP, "QPSolver CG", "CG tolerance 0.5"),
        (QP, "QPSolver CG", "CG iterations 1"),
        (QP, "QPSolver QN", "Subspace tolerance 1e-6"),
    ],
)
def test_a_tuning_option_changes_the_path_and_not_the_answer(problem, context, option):
    (plain, plain_log), (tuned, tuned_log) = log_of(problem, context), log_of(problem, f"{context}\n{option}")
    assert tuned_log != plain_log
    assert (tuned.status, tuned.objective) == ("optimal", pytest.approx(plain.objective, rel=1e-7))


def test_logging_changes_no_iterate():
    for problem in LP, QP:
        logged, silent = log_of(problem, "New basis file saved\nSave frequency 7")[0], solve(problem)
        assert (logged.iterations, logged.x.tolist()) == (silent.iterations, silent.x.tolist())


@pytest.mark.parametrize("solver", ["snopt", "sqopt", "minos", "qpopt", "filtersqp", "lssol", "npsol"])
@pytest.mark.parametrize("example", ["bakery.mps", "portfolio.qps", "shortfall.mps"])
def test_the_checklist_changes_nothing(pysnopt, solver, example):
    plain = pysnopt(example, "--solver", solver, options=["Timing level 0"])
    listed = pysnopt(example, "--specs", ROOT / "specs" / f"{solver}.spc", options=["Timing level 0"])
    assert (
        listed.print.partition("\n      Timing level 0\n")[2] == plain.print.partition("Timing level 0\n")[2]
    )


def test_factorization_frequency_bounds_the_gap_between_factorizations():
    log = log_of(LP, "Factorization frequency 7\nCrash option 0")[1]
    pivots = [len(re.findall(r"(?m)^.{88}\d .{8} +\d+", part)) for part in log.split(" Factor ")]
    assert max(pivots) == 7


def test_lu_factor_tolerance_bounds_the_multipliers():
    loose, tight = (
        re.findall(r"Lmax +(\S+)", log_of(LP, f"LU factor tolerance {t}\nFactoriz freq 9")[1])
        for t in (100, 1.5)
    )
    assert max(map(float, tight)) <= 1.5 < max(map(float, loose))


def test_lu_update_tolerance_refuses_large_multipliers():
    problem = Problem(
        cost=[0, -1], matrix=[[1, 0], [1e6, 1]], row_lower=[1, -np.inf], row_upper=[np.inf, 1e7]
    )
    refusals = [
        "Demand     11" in log_of(problem, f"Scale no\nCrash option 0\nLU update tol {t}")[1]
        for t in (1, 100)
    ]
    assert refusals == [True, False]


def test_expand_frequency_sets_the_cycle():
    assert {5, 10, 15} <= set(
        map(int, re.findall(r"Demand      3  Itn +(\d+)", log_of(LP, "Expand frequency 5")[1]))
    )


def test_a_row_check_notices_drift():
    """Huge values lose the digits that small ones need, once the huge ones are gone."""
    problem = Problem(cost=[1, -1e-3], matrix=[[0.1, 0.3]], row_lower=0.7, lower=[-1, 0], upper=[1e15, 1])
    Path("old").write_text("ITN\nM=1 N=2 SB=0\n103\n0\n")
    logs = [log_of(problem, f"Old basis file old\nCheck frequency {k}")[1] for k in (1, 60)]
    assert ["Demand     10" in log for log in logs] == [True, False]


def test_scale_option_2_scales_a_large_right_hand_side():
    problem = Problem(cost=[1], matrix=[[1]], row_lower=1e9)
    sizes = [
        re.search(r"Max x +\(scaled\) +1 (\S+)", log_of(problem, f"Scale option {k}")[1])[1] for k in (1, 2)
    ]
    assert sizes == ["1.0E+09", "9.5E+02"]


def test_the_tolerances_decide_what_is_good_enough():
    nearly = Problem(cost=[0], matrix=[[1]], row_lower=1.0001, upper=1)
    assert [solve(nearly, options=f"Feasibility tol {t}").status for t in (1e-6, 1e-3)] == [
        "infeasible",
        "optimal",
    ]
    slight = Problem(cost=[1, -1e-3], lower=[1, 0], upper=1)
    for phrase in "Major optimality", "Minor optimality":
        assert [solve(slight, options=f"Scale no\n{phrase} tol {t}").x[1] for t in (1e-6, 0.1)] == [1, 0]


def test_sizes_that_count_as_infinite():
    assert solve(Problem(cost=[-1], upper=1e6), options="Infinite bound 1e5").status == "unbounded"


def test_the_sense_in_the_options_overrides_the_files(pysnopt):
    problem = read(ROOT / "mps/bakery.mps")
    problem.maximize = False
    result = pysnopt("bakery.mps", options=["Minimize"]).result
    assert result["objective"] == pytest.approx(highs(problem)[1].getObjectiveValue())


def test_cg_takes_over_past_the_hessian_dimension_and_hands_back():
    n = 40
    problem = Problem(cost=np.r_[-1, np.full(n - 1, 0.5)], hessian=np.eye(n), upper=9)
    state = "0" + "2" * (n - 1)
    Path("old").write_text(
        f"ITN\nM=0 N={n} SB=0\n{state}\n" + "".join(f"{j} {j / 9}\n" for j in range(2, n + 1)) + "0"
    )
    result, log = log_of(problem, "Old basis file old\nReduced Hessian dimension 10")
    assert re.search(r"(?s)39 superbasics.  Switching to QPSolver CG.*cgItns.*Switching back", log)
    assert result.objective == pytest.approx(-0.5)


@pytest.mark.parametrize(
    ("options", "present", "absent"),
    [
        ([], "Section 1 - Rows", "Factor  "),
        (["Solution No"], "LPobjective", "Section 1"),
        (["Solution If Optimal", "Iterations 1"], "iteration limit reached", "Section 1"),
        (["Major print level 0"], "INFO   1", "Matrix statistics"),
        (["Minor print level 0"], "Matrix statistics", "LPobjective"),
        (["Minor print level 10"], "B factorize", "Row scales"),
        (["Scale print"], "Row scales", "nonbasics set"),
        (["Suppress options listing"], "Matrix statistics", "Parameters"),
        (["Timing level 0"], "EXIT", "Time for"),
        (["List limit 3"], "3    NAME          BAKERY", "OBJSENSE"),
        (["Rows 100"], "Rows has no effect because storage", "XXX"),
        (["Radius of convergence 0.1"], "Radius of convergence has no effect with this solver", "XXX"),
        (["Verify level 3", "Hessian flush 999999"], "Verify level has no effect", "flush has no effect"),
        (["QPSolver CG"], "QPSolver has no effect on a linear program", "XXX"),
        (["Scale no", "Scale print"], "Scale print has no effect with Scale option 0", "Row scales"),
        (["Elastic weight 3"], "Elastic weight has no effect", "XXX"),
    ],
)
def test_what_the_print_file_holds(pysnopt, options, present, absent):
    printed = pysnopt("bakery.mps", options=options).print
    assert present in printed
    assert absent not in printed


def test_the_two_logs_have_their_own_frequencies():
    result = solve(
        LP, options="Print file log\nSummary file brief\nPrint frequency 7\nSummary freq 10\nSolution no"
    )
    for name, frequency in ("log", 7), ("brief", 10):
        numbers = re.findall(r"(?m)^ +(\d+) .*E[+-]\d\d", Path(name).read_text())
        assert list(map(int, numbers)) == list(range(0, result.iterations + 1, frequency))
