"""Steepest-edge weights against a dense inverse of the basis, and the order of partial pricing."""

import numpy as np
import pytest
from kernel_setup import (
    TOLERANCE,
    basis_inverse,
    random_matrix,
    refactorize,
    settings,
    slack_basis,
    with_slacks,
)
from numpy.testing import assert_allclose

from snopt_py.activeset.core.ratio_test import RatioTest
from snopt_py.activeset.core.stop_reason import StopReason
from snopt_py.activeset.simplex.dantzig_pricing import Pricing
from snopt_py.activeset.simplex.dual import DualSimplex
from snopt_py.activeset.simplex.primal import PrimalSimplex
from snopt_py.activeset.simplex.primal_steepest_edge import PrimalSteepestEdge
from snopt_py.control.counters import Counters
from snopt_py.model.start import AT_LOWER, BASIC

M, N = 15, 30


def primal_simplex(basis, pricing):
    simplex = PrimalSimplex(
        basis, pricing, RatioTest(basis.head, basis.variables, settings()), Counters(1000)
    )
    simplex.refresh(TOLERANCE)
    return simplex


@pytest.mark.parametrize("seed", range(5))
def test_primal_weights_are_the_squared_lengths_of_the_edges_in_the_framework(seed):
    rng = np.random.default_rng(seed)
    a, cost = random_matrix(rng, M, N), np.r_[rng.normal(size=N), np.zeros(M)]
    basis = slack_basis(a, np.r_[np.zeros(N), -rng.uniform(1, 2, M)], rng.uniform(1, 3, N + M), cost[:N])
    pricing = PrimalSteepestEdge(basis)
    simplex, state, head = primal_simplex(basis, pricing), np.asarray(basis.variables.state), basis.head[:M]
    for _ in range(200):
        edges = np.eye(N + M)
        edges[head] -= basis_inverse(a, basis) @ with_slacks(a)
        nonbasic, weights, d = state != BASIC, (edges[:N] ** 2).sum(axis=0), cost @ edges
        assert_allclose(np.asarray(pricing.weight)[nonbasic], weights[nonbasic], rtol=1e-7)
        assert_allclose(np.asarray(pricing.reduced_gradient)[nonbasic], d[nonbasic], atol=1e-9)

        gains = np.where(state == AT_LOWER, -d, d) * nonbasic
        if (reason := simplex.run(0)) == StopReason.REFACTORIZE:
            refactorize(basis)
        elif reason == StopReason.PAUSED:
            assert simplex.entering == (gains / np.sqrt(np.where(nonbasic, weights, 1))).argmax()
        else:
            break
    assert reason == StopReason.STATIONARY
    assert gains.max() <= TOLERANCE
    assert (state[:N] == BASIC).sum() > 5


@pytest.mark.parametrize("seed", range(5))
def test_dual_weights_are_the_squared_lengths_of_the_rows_of_the_inverse(seed):
    rng = np.random.default_rng(seed)
    a = random_matrix(rng, M, N)
    activity = a @ rng.random(N)
    lower, upper = np.r_[np.zeros(N), activity - 0.1], np.r_[np.ones(N), activity + 0.1]
    basis, counters = slack_basis(a, lower, upper, rng.uniform(1, 2, N)), Counters(1000)
    simplex = DualSimplex(basis, counters, TOLERANCE, TOLERANCE, np.zeros(N + M))
    simplex.refresh()
    for _ in range(200):
        weights, head = (basis_inverse(a, basis) ** 2).sum(axis=1), np.array(basis.head[:M])
        assert_allclose(simplex.pricing.weight, weights, rtol=1e-7)

        value = np.array(basis.variables.value)
        assert_allclose(with_slacks(a) @ value, 0, atol=1e-9)
        violations = np.maximum(lower - value, value - upper)[head]
        if (reason := simplex.run(0)) == StopReason.REFACTORIZE:
            refactorize(basis)
        elif reason == StopReason.PAUSED:
            assert counters.left_basis == head[(violations / np.sqrt(weights)).argmax()]
        else:
            break
    assert reason == StopReason.FEASIBLE
    assert violations.max() <= TOLERANCE
    assert counters.iterations > 8


def entering_order(gains, sections):
    """Every step is a bound flip, so the reduced gradients stay as they are."""
    n = len(gains)
    basis = slack_basis(np.ones((1, n)), [0] * n + [-np.inf], [1] * n + [np.inf], -np.array(gains))
    pricing = Pricing(basis, sections)
    simplex, order = primal_simplex(basis, pricing), []
    while simplex.run(0) == StopReason.PAUSED:
        order.append((simplex.entering, pricing.section))
    return order


def test_full_pricing_takes_the_largest_gain_first():
    assert entering_order([3, -9, 5, 0, 4], 1) == [(2, 1), (4, 1), (0, 1)]


def test_partial_pricing_takes_the_best_of_the_next_section_that_reaches_the_threshold():
    """The first search is full and sets the threshold to 2, which the gain of 1 waits out."""
    order = entering_order([10, 9, 8, 1, 0, 0, 3, 4, 0], 3)
    assert order == [(0, 1), (7, 3), (1, 1), (6, 3), (2, 1), (3, 2)]


@pytest.mark.parametrize("sections", [2, 3, 4, 7, 50])
def test_partial_pricing_misses_no_variable(sections):
    gains = np.random.default_rng(sections).normal(size=23) ** 3
    assert sorted(j for j, _ in entering_order(gains, sections)) == list(np.flatnonzero(gains > TOLERANCE))
