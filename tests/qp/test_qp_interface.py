"""Each QP method, driven through the common interface alone, so that no other can finish its work."""

import numpy as np
import pytest
import scipy.sparse as sp
from oracles import piqp_objective, with_explicit_elastics

from snopt_py import Problem
from snopt_py.activeset.dense.least_squares import LeastSquaresActiveSet
from snopt_py.activeset.dense.solver import DenseActiveSet
from snopt_py.activeset.sparse_solver import SparseActiveSet
from snopt_py.control.monitor import Monitor
from snopt_py.control.watch import Watch
from snopt_py.interior.solver import Interior
from snopt_py.model.records import Listener
from snopt_py.qp.cut import Cut
from snopt_py.qp.request import Allowance, Changes, Goal, RankTwoUpdate, Request
from snopt_py.qp.result import QpResult
from snopt_py.qp.scaling import scale
from snopt_py.qp.settings import Settings
from snopt_py.qp.status import QpStatus

ACTIVE_SET_METHODS = SparseActiveSet, DenseActiveSet, LeastSquaresActiveSet
METHODS = *ACTIVE_SET_METHODS, Interior
TIGHT = Request(1e-9, 1e-9)
UNCHANGED = dict.fromkeys(["bounds", "cost", "matrix", "hessian"], False)


def convex(seed, n=12, m=7, **more):
    """A strictly convex QP that x = 0 satisfies, so that it has one solution."""
    rng = np.random.default_rng(seed)
    root = rng.normal(size=(n, n))
    data = {
        "cost": 9 * rng.normal(size=n),
        "hessian": root.T @ root / n + np.eye(n),
        "matrix": rng.normal(size=(m, n)),
        "row_lower": -rng.random(m),
        "row_upper": rng.random(m),
        "lower": -rng.random(n),
        "upper": 3 * rng.random(n),
    }
    return Problem(**data | more)


def program_of(problem):
    return scale(problem, 0, 1.0)


def started(method, problem, **settings):
    solver = method(program_of(problem), Settings(**settings), Monitor(Listener(), Watch()))
    solver.adopt(None)
    return solver, QpResult(solver.program)


def assert_solves(problem, result):
    n = len(problem.cost)
    x, pi = result.value[:n], result.multipliers
    assert problem.cost @ x + x @ (problem.hessian @ x) / 2 == pytest.approx(
        piqp_objective(problem), abs=1e-6
    )
    slopes = np.r_[problem.cost + problem.hessian @ x - pi @ problem.matrix, pi]
    value = np.r_[x, problem.matrix @ x]
    above, below = (
        value - np.r_[problem.lower, problem.row_lower],
        np.r_[problem.upper, problem.row_upper] - value,
    )
    assert min(above.min(), below.min()) > -1e-8
    assert np.abs(slopes * np.where(slopes > 0, above, below)).max() < 1e-7


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(8))
def test_a_solver_follows_a_sequence_of_changes(method, seed):
    problem, other = convex(seed), convex(seed + 100)
    solver, result = started(method, problem)
    assert solver.solve(TIGHT, result) is QpStatus.OPTIMAL
    assert_solves(problem, result)
    for change, names in (
        ("bounds", ["lower", "row_upper"]),
        ("cost", ["cost"]),
        ("matrix", ["matrix"]),
        ("hessian", ["hessian"]),
    ):
        for name in names:
            setattr(problem, name, getattr(other, name))
        solver.load(program_of(problem), Changes(**UNCHANGED | {change: True}))
        assert solver.solve(TIGHT, result) is QpStatus.OPTIMAL
        assert_solves(problem, result)


@pytest.mark.parametrize("giver", METHODS)
@pytest.mark.parametrize("taker", METHODS)
@pytest.mark.parametrize("seed", range(4))
def test_any_method_finishes_at_once_from_the_working_set_of_any_other(giver, taker, seed):
    problem = convex(seed)
    (first, result), (second, _) = started(giver, problem), started(taker, problem)
    first.solve(TIGHT, result)
    second.adopt(first.working_set())
    assert second.solve(TIGHT, result) is QpStatus.OPTIMAL
    assert second.counters.iterations <= 1 < first.counters.iterations
    assert_solves(problem, result)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(6))
def test_an_elastic_goal_has_the_minimum_of_the_explicit_problem(method, seed):
    problem = convex(seed, row_lower=np.r_[50, np.full(6, -1)], row_upper=np.r_[60, np.ones(6)])
    solver, result = started(method, problem)
    assert solver.solve(Request(1e-9, 1e-9, goal=Goal(True, True, 3.0)), result) is QpStatus.OPTIMAL
    assert result.objective() == pytest.approx(piqp_objective(with_explicit_elastics(problem, 1.0, 3.0)))
    assert result.is_relaxed[12]
    assert result.multipliers[0] == pytest.approx(3.0)


@pytest.mark.parametrize("method", METHODS)
def test_only_a_method_with_a_proof_says_infeasible(method):
    problem = Problem(cost=[1, 1], hessian=np.eye(2), matrix=[[1, 1]], row_lower=3, upper=1)
    solver, result = started(method, problem)
    assert solver.solve(TIGHT, result) is (QpStatus.UNDECIDED if method is Interior else QpStatus.INFEASIBLE)


@pytest.mark.parametrize("method", ACTIVE_SET_METHODS)
def test_the_loose_tolerance_is_tried_after_the_strict_one(method):
    problem = Problem(cost=[1, 1], hessian=np.eye(2), matrix=[[1, 1]], row_lower=2 + 1e-7, upper=1)
    for loose, status in (0.0, QpStatus.INFEASIBLE), (1e-6, QpStatus.OPTIMAL):
        solver, result = started(method, problem)
        assert solver.solve(Request(1e-9, 1e-9, loose_tolerance=loose), result) is status
    assert result.value[:2] == pytest.approx([1, 1], abs=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_a_request_may_limit_the_iterations(method):
    solver, result = started(method, convex(0))
    assert solver.solve(Request(1e-9, 1e-9, iteration_limit=2), result) is QpStatus.ITERATION_LIMIT
    assert solver.counters.iterations == 2


def test_a_qp_that_is_cut_short_ends_feasible_and_below_its_start():
    problem = convex(1, lower=0, upper=99, cost=-np.arange(1.0, 13), row_lower=-99, row_upper=99)
    solver, result = started(SparseActiveSet, problem)
    assert solver.solve(Request(1e-9, 1e-9, allowance=Allowance(100, 1)), result) is QpStatus.CUT_SHORT
    assert result.cut is Cut.NEW_SUPERBASICS
    assert piqp_objective(problem) + 1 < result.objective() < 0
    assert (np.abs(problem.matrix @ result.value[:12]) <= 99).all()


def test_a_rank_two_update_spares_forming_the_reduced_hessian():
    problem = convex(2, lower=-99, upper=99)
    added, removed = np.sin(np.arange(12.0)), 0.2 * np.cos(np.arange(12.0))
    changed = convex(2, lower=-99, upper=99)
    changed.hessian = sp.csc_array(
        0.8 * problem.hessian.toarray() + np.outer(added, added) - np.outer(removed, removed)
    )
    products = []
    for update in RankTwoUpdate(0.8, added, removed), None:
        solver, result = started(SparseActiveSet, problem, confirms_afresh=False)
        solver.solve(TIGHT, result)
        solver.load(
            program_of(changed), Changes(**UNCHANGED | {"hessian": True}, update=update), result.value
        )
        solver.solve(TIGHT, result)
        assert_solves(changed, result)
        products.append(result.statistics.hessian_products)
    assert products[0] <= products[1] - result.statistics.superbasics < products[1]


@pytest.mark.parametrize("method", METHODS)
def test_the_curvature_is_that_of_the_solution(method):
    problem = convex(4)
    solver, result = started(method, problem)
    solver.solve(TIGHT, result)
    assert solver.curvature_at(result) == pytest.approx(
        result.value[:12] @ (problem.hessian @ result.value[:12])
    )


def test_the_interior_method_shifts_an_indefinite_hessian_until_it_is_convex():
    program = program_of(Problem(cost=[1, 1], hessian=np.diag([1, -2]), lower=-np.inf)).replaced(
        may_be_indefinite=True
    )
    solver, result = Interior(program, Settings(), Monitor(Listener(), Watch())), QpResult(program)
    assert solver.solve(TIGHT, result) is QpStatus.OPTIMAL
    assert result.shift > 2
    assert result.value == pytest.approx(-1 / (np.array([1, -2]) + result.shift))


def test_the_interior_method_drops_huge_multipliers_when_its_rows_become_dependent():
    """Rows that nearly coincide need multipliers of 1e6. Once they do, the least ones are equal."""

    def program(gap):
        rows = {"matrix": [[1, 0], [1, gap]], "row_lower": 1, "row_upper": 1}
        return program_of(Problem(cost=[1, 1e3], hessian=np.eye(2), lower=-np.inf, **rows))

    solver, result = Interior(program(1e-3), Settings(), Monitor(Listener(), Watch())), QpResult(program(0))
    solver.solve(TIGHT, result)
    assert result.multipliers == pytest.approx([2 - 1e6, 1e6], rel=1e-4)
    solver.load(program(0), Changes())
    assert solver.solve(TIGHT, result) is QpStatus.OPTIMAL
    assert result.multipliers == pytest.approx([1, 1], rel=1e-2)
