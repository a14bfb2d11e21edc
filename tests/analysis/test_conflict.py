"""Conflicts, checked by HiGHS."""

import signal
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT
from oracles import badly_scaled, highs, random_data

from snopt_py import Problem, read, solve
from snopt_py.analysis import irreducible_set
from snopt_py.solvers.registry import SOLVERS

INFEASIBLE = [
    seed for seed in range(60) if highs(Problem(**random_data(seed, feasible=False)))[0] == "infeasible"
]
NONLINEAR_SOLVERS = list(SOLVERS.for_functions())


def status_with(problem, members):
    n, bounds = len(problem.cost), {}
    for kind, prefix, names in ("row", "row_", problem.row_names), ("column", "", problem.column_names):
        for side, none in ("lower", -np.inf), ("upper", np.inf):
            kept = {each["name"] for each in members if (each["kind"], each["side"]) == (kind, side)}
            bounds[prefix + side] = np.where(
                [name in kept for name in names], getattr(problem, prefix + side), none
            )
    return highs(Problem(cost=np.zeros(n), matrix=problem.matrix, **bounds))[0]


def assert_irreducible(problem, conflict):
    members = conflict["members"]
    assert (conflict["minimal"], conflict["local"], status_with(problem, members)) == (
        True,
        False,
        "infeasible",
    )
    for k in range(len(members)):
        assert status_with(problem, members[:k] + members[k + 1 :]) == "optimal", members[k]


def named(conflict):
    return [(each["kind"], each["name"], each["side"], each["bound"]) for each in conflict["members"]]


@pytest.mark.parametrize("seed", INFEASIBLE)
def test_the_set_is_infeasible_and_irreducible_in_any_units(seed):
    data = random_data(seed, feasible=False, hessian_rank=0.5 if seed % 3 == 0 else None)
    for units in data, badly_scaled(data, seed):
        assert_irreducible(Problem(**data), solve(Problem(**units), options="Conflict Yes").conflict)


@pytest.mark.parametrize("seed", INFEASIBLE[:5])
def test_the_deletion_filter_does_without_a_vertex(seed, monkeypatch):
    monkeypatch.setattr(irreducible_set, "_vertices", lambda *_: iter([]))
    problem = Problem(**random_data(seed, feasible=False))
    assert_irreducible(problem, solve(problem, options="Conflict Yes").conflict)


@pytest.mark.parametrize("options", ["", "Solver qpopt", "Elastic objective 1\nElastic weight 1e-3"])
@pytest.mark.parametrize("seed", INFEASIBLE[:5])
def test_a_costly_search_starts_from_any_multipliers(seed, options, monkeypatch):
    monkeypatch.setattr(irreducible_set, "SPARE_ELEMENTS", 0)
    problem = Problem(**random_data(seed, feasible=False))
    assert_irreducible(problem, solve(problem, options=f"Conflict Yes\n{options}").conflict)


def test_a_chain_whose_weights_fall_to_a_trillionth_is_found_whole():
    """x_1 >= 1 and x_k+1 >= 10 x_k conflict with x_13 <= 1e11."""
    chain, ends = np.eye(12, 13, 1) - 10 * np.eye(12, 13), np.full(12, np.inf)
    problem = Problem(
        cost=np.ones(13), matrix=chain, row_lower=0, lower=np.r_[1, -ends], upper=np.r_[ends, 1e11]
    )
    conflict = solve(problem, options="Conflict Yes").conflict
    assert (len(conflict["members"]), conflict["minimal"]) == (14, True)


@pytest.mark.parametrize("solver", SOLVERS)
def test_every_solver_gives_the_set_in_three_places_and_as_a_file(pysnopt, solver):
    run = pysnopt("shortfall.mps", "--solver", solver, options=["Conflict file conflict.mps"])
    conflict, written = run.result["conflict"], read("conflict.mps")
    assert_irreducible(read(ROOT / "mps/shortfall.mps"), conflict)
    assert_irreducible(written, conflict)
    assert np.isfinite([*written.lower, *written.upper, *written.row_lower, *written.row_upper]).sum() == 5
    listed = run.print.partition("Section 3 - Conflict")[2].splitlines()[6:11]
    assert [(*line.split()[:3], float(line.split()[3])) for line in listed] == named(conflict)
    assert "row north_quarry <= 60" in " ".join(run.summary.split())
    assert "Without any one of them" in run.result["diagnosis"]


@pytest.mark.filterwarnings("ignore:The bounds on column")
@pytest.mark.parametrize(
    ("bounds", "members"),
    [
        ({"lower": [0, 3], "upper": 2}, [("column", "b", "lower", 3), ("column", "b", "upper", 2)]),
        ({"row_lower": [3, 0], "row_upper": 2}, [("row", "r", "lower", 3), ("row", "r", "upper", 2)]),
        ({"row_lower": [0, 1]}, [("row", "empty", "lower", 1)]),
        ({"lower": [np.inf, 0]}, [("column", "a", "lower", np.inf)]),
    ],
)
def test_a_conflict_within_one_variable(bounds, members):
    problem = Problem(
        cost=[1, 1], matrix=[[1, 1], [0, 0]], column_names=["a", "b"], row_names=["r", "empty"], **bounds
    )
    assert named(solve(problem, options="Conflict file conflict.mps").conflict) == members
    assert solve(read("conflict.mps")).status == "infeasible"


@pytest.mark.parametrize("stage", ["_vertices", "_balancing_units", None])
def test_a_search_that_is_stopped_gives_an_infeasible_set_and_says_so(pysnopt, stage, monkeypatch):
    """The signal comes as the search reaches a stage. Every member is to be tested."""
    monkeypatch.setattr(irreducible_set, "CERTAIN_WEIGHT", 2.0)
    if stage:
        step = getattr(irreducible_set, stage)
        monkeypatch.setattr(
            irreducible_set, stage, lambda *given: signal.raise_signal(signal.SIGINT) or step(*given)
        )
    run = pysnopt("shortfall.mps", options=["Conflict Yes"])
    conflict = run.result["conflict"]
    assert status_with(read(ROOT / "mps/shortfall.mps"), conflict["members"]) == "infeasible"
    assert (conflict["minimal"], "may not be minimal" in run.print) == (not stage, bool(stage))


@pytest.mark.parametrize("solver", NONLINEAR_SOLVERS)
def test_the_linear_rows_of_a_nonlinear_problem_get_an_irreducible_set(solver):
    problem = Problem(
        x0=[0, 0],
        upper=1,
        objective=lambda x: (x @ x, 2 * x),
        constraints=lambda x: ([x @ x], [2 * x]),
        nonlinear_rows=[0],
        matrix=[[1, 0], [1, 1]],
        row_lower=[9, 3],
        row_names=["disc", "sum"],
        column_names=["a", "b"],
    )
    conflict = solve(problem, solver=solver, options="Conflict Yes").conflict
    assert (conflict["minimal"], conflict["local"]) == (True, False)
    assert named(conflict) == [
        ("row", "sum", "lower", 3),
        ("column", "a", "upper", 1),
        ("column", "b", "upper", 1),
    ]


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("solver", NONLINEAR_SOLVERS)
def test_a_nonlinear_conflict_has_the_violated_rows_and_what_holds_them(solver, maximize):
    """The bounds on c are active, but only because of the objective."""
    problem = Problem(
        x0=[0.5, 0.5, 0.5],
        cost=[0, 0, 1],
        maximize=maximize,
        upper=[1, 9, 1],
        constraints=lambda x: ([x[0] ** 2 + x[1] ** 2], [[2 * x[0], 2 * x[1], 0]]),
        nonlinear_rows=[0],
        matrix=[[0, 0, 0], [0, 1, 0]],
        row_lower=[9, -np.inf],
        row_upper=[np.inf, 2],
        row_names=["disc", "cap"],
        column_names=["a", "b", "c"],
    )
    result = solve(problem, solver=solver, options="Conflict Yes")
    assert named(result.conflict) == [
        ("row", "disc", "lower", 9),
        ("row", "cap", "upper", 2),
        ("column", "a", "upper", 1),
    ]
    assert [each["violation"] for each in result.conflict["members"]] == pytest.approx([4, 0, 0], abs=1e-5)
    assert (result.conflict["local"], "verdict is local" in result.diagnosis) == (True, True)


def test_a_feasible_problem_has_no_conflict_and_says_so(pysnopt):
    run = pysnopt("bakery.mps", options=["Conflict file conflict.mps"])
    assert (run.result["conflict"], Path("conflict.mps").exists()) == (None, False)
    assert "no conflict is listed" in run.summary
    assert "no Conflict file is written" in run.print


def test_the_conflict_file_may_not_replace_the_problem(pysnopt):
    Path("own.mps").write_bytes((ROOT / "mps/shortfall.mps").read_bytes())
    assert "would overwrite an input" in pysnopt("own.mps", options=["Conflict file own.mps"]).errors
