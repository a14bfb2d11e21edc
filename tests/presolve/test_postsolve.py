"""Presolve and postsolve with HiGHS in between, so that no simplex step can repair the restored basis."""

import numpy as np
import pytest
from oracles import highs, random_data

from snopt_py import Problem
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC, BETWEEN, Start
from snopt_py.presolve.reduced_lp import ReducedLp
from snopt_py.qp.scaling import scale

STATES = {"kLower": AT_LOWER, "kUpper": AT_UPPER, "kBasic": BASIC, "kZero": BETWEEN}


def optimal_basis(program):
    """Return a basic solution, its multipliers and its objective."""
    (m, n), lower, upper = program.matrix.shape, program.lower, program.upper
    if n == 0:
        return Start(np.full(m, BASIC, np.intc), np.zeros(m)), np.zeros(m), 0.0
    bounds = {"lower": lower[:n], "upper": upper[:n], "row_lower": lower[n:], "row_upper": upper[n:]}
    status, solver = highs(Problem(cost=program.cost, matrix=program.matrix, **bounds))
    assert status == "optimal"
    basis, solution = solver.getBasis(), solver.getSolution()
    state = np.array([STATES[each.name] for each in basis.col_status + basis.row_status], np.intc)
    start = Start(state, np.r_[solution.col_value, solution.row_value])
    return start, np.array(solution.row_dual), solver.getObjectiveValue()


def assert_optimal_basis(program, start):
    """Compute the basic solution with dense solves, check it, and return its objective."""
    m, state = program.matrix.shape[0], start.state
    columns, cost = np.hstack([program.matrix.toarray(), -np.eye(m)]), np.r_[program.cost, np.zeros(m)]
    basic = state == BASIC
    assert np.count_nonzero(basic) == np.linalg.matrix_rank(columns[:, basic]) == m
    value = np.select(
        [state == AT_LOWER, state == AT_UPPER, basic], [program.lower, program.upper, 0], start.value
    )
    value[basic] = np.linalg.solve(columns[:, basic], -columns @ value)
    reduced_costs = cost - np.linalg.solve(columns[:, basic].T, cost[basic]) @ columns
    assert (np.maximum(program.lower - value, value - program.upper) <= 1e-7).all()
    movable = program.lower < program.upper
    assert (reduced_costs[movable & (state != AT_UPPER)] >= -1e-7).all()
    assert (reduced_costs[movable & (state != AT_LOWER)] <= 1e-7).all()
    return cost @ value


def test_the_restored_basis_is_optimal_for_the_whole_lp():
    removed = left = 0
    for seed in range(300):
        whole = scale(Problem(**random_data(seed, largest=20)), 0, 0.9)
        reduced = ReducedLp(whole)
        start, multipliers, objective = optimal_basis(reduced.program)
        restored = assert_optimal_basis(whole, reduced.restore(start, multipliers)[0])
        expected = reduced.program.constant + whole.objective_unit * objective
        assert whole.constant + whole.objective_unit * restored == pytest.approx(expected, abs=1e-7), seed
        left += len(multipliers)
        removed += whole.matrix.shape[0] - len(multipliers)
    assert min(removed, left) > 500
