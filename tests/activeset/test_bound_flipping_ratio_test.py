"""The dual ratio test, against the dual objective evaluated at every breakpoint."""

import numpy as np
import pytest
from kernel_setup import new_variables, sparse_vector

from snopt_py.activeset.simplex.bound_flipping_ratio_test import BoundFlippingRatioTest
from snopt_py.model.start import AT_LOWER, AT_UPPER, BETWEEN


def choose(upper, state, reduced_cost, row, sign, violation, tolerance=1e-9):
    """Return the entering variable and those that flip. Every lower bound is zero."""
    variables = new_variables(np.zeros(len(upper)), upper, state)
    test = BoundFlippingRatioTest(variables, np.array(reduced_cost, float), tolerance)
    entering = test.choose(sparse_vector(row), sign, violation, 1e-7)
    return entering, set(test.variable[: test.flip_count])


@pytest.mark.parametrize("sign", [1.0, -1.0])
def test_the_step_maximizes_the_dual_objective(sign):
    rng, most_flips = np.random.default_rng(0), 0
    for _ in range(200):
        state = rng.choice([AT_LOWER, AT_UPPER], 30)
        upper = np.where((state == AT_LOWER) & (rng.random(30) < 0.1), np.inf, rng.uniform(0.1, 1, 30))
        x = np.where(state == AT_LOWER, 0.0, upper)
        d = np.where(state == AT_LOWER, 1, -1) * 10 ** rng.uniform(-3, 2, 30)
        row, violation = rng.uniform(0.5, 2, 30) * rng.choice([-1, 1], 30), rng.uniform(0, 5)
        entering, flips = choose(upper, state, d, row, sign, violation)

        # The dual function minimizes the Lagrangian over the box, one variable at a time.
        steps = d / (sign * row)
        costs = d - steps[:, None] * sign * row
        minimizers = np.where(costs < -1e-11, upper, 0.0)
        objective = steps * (violation + sign * row @ x) + (costs * minimizers).sum(axis=1)
        assert entering == np.where(steps > 0, objective, -np.inf).argmax()
        assert flips == set(np.flatnonzero((steps > 0) & (steps < steps[entering])))
        most_flips = max(most_flips, len(flips))
    assert most_flips > 5


def test_breakpoints_within_the_tolerance_give_a_choice_of_pivots():
    problem = [np.inf] * 3, AT_LOWER, [0.0, 1e-7, 1.0], [0.2, 1.0, 5.0], 1.0, 1.0
    assert choose(*problem, tolerance=1e-6) == (1, set())
    assert choose(*problem, tolerance=1e-9) == (0, set())


def test_the_step_stops_short_of_a_small_pivot():
    assert choose([1, np.inf], AT_LOWER, [1.0, 1.0], [1.0, 1e-3], 1.0, 5.0) == (0, set())
    assert choose([1, np.inf], AT_LOWER, [1.0, 1.0], [1.0, 0.5], 1.0, 5.0) == (1, {0})


@pytest.mark.parametrize("entry", [1.0, -1.0])
def test_a_variable_on_no_bound_blocks_in_both_directions(entry):
    assert choose([1, 1], [BETWEEN, AT_LOWER], [0.0, 1.0], [entry, 1.0], 1.0, 5.0) == (0, set())


def test_no_variable_enters_if_the_dual_is_unbounded():
    assert choose([1, 1], [AT_LOWER, AT_UPPER], [1.0, -1.0], [-1.0, 1.0], 1.0, 5.0)[0] == -1
