"""Harris's two passes, EXPAND and the long step of phase 1, against their definitions."""

import numpy as np
import pytest
from kernel_setup import new_variables, settings, sparse_vector

from snopt_py.activeset.core.ratio_test import RatioTest
from snopt_py.model.start import BASIC


def ratio_test(lower, upper, value, phase_one=False, **changes):
    options = settings(**changes)
    variables = new_variables(lower, upper, BASIC, value, tolerance=options.feasibility_tolerance)
    variables.set_phase_costs(0.0 if phase_one else 1.0, 0.0, phase_one)
    return RatioTest(np.arange(len(value), dtype=np.intc), variables, options), np.asarray(variables.value)


def test_harris_takes_the_largest_pivot_that_keeps_every_variable_within_the_tolerance():
    rng, unlike_the_textbook = np.random.default_rng(0), 0
    for _ in range(200):
        x, p, sign = rng.random(12), rng.normal(size=12) * 10 ** rng.uniform(-1, 1, 12), rng.choice([-1, 1])
        test, _ = ratio_test(np.zeros(12), np.ones(12), x, feasibility_tolerance=0.2)
        test.find_block(sparse_vector(p), sign, np.inf)

        ratios = np.where(sign * p > 0, 1 - x, x) / np.abs(p)
        allowed = [i for i in range(12) if np.abs(x + ratios[i] * sign * p - 0.5).max() <= 0.5 + 0.1]
        best = max(allowed, key=lambda i: abs(p[i]))
        assert (test.position, test.pivot) == (best, p[best])
        assert test.length == pytest.approx(ratios[best])
        unlike_the_textbook += best != ratios.argmin()
    assert unlike_the_textbook > 20


def test_a_step_that_reaches_its_limit_has_no_blocking_variable():
    test, _ = ratio_test([0, 0], [1, np.inf], [0.5, 0.5])
    test.find_block(sparse_vector([1.0, 1.0]), 1.0, 0.25)
    assert (test.position, test.length) == (-1, 0.25)
    test.find_block(sparse_vector([0.0, 1.0]), 1.0, np.inf)
    assert (test.position, test.length) == (-1, np.inf)


def test_a_small_pivot_blocks_only_a_step_that_would_be_unbounded():
    test, _ = ratio_test([0, 0], [1, 1], [1 - 1e-5, 0], pivot_tolerance=1e-2)
    test.find_block(sparse_vector([1e-3, 1.0]), 1.0, np.inf)
    assert test.position == 1
    test.find_block(sparse_vector([1e-3, 0.0]), 1.0, np.inf)
    assert test.position == 0


def test_expand_steps_forward_at_a_degenerate_vertex_and_keeps_within_its_tolerance():
    """A variable that blocks is put back on its bound, and the others keep their violations."""
    rng, final = np.random.default_rng(1), 1e-6
    test, x = ratio_test(np.zeros(30), np.full(30, np.inf), np.zeros(30), expand_frequency=50)
    for k in range(1, 51):
        p = -rng.uniform(0.1, 10, 30)
        test.find_block(sparse_vector(p), 1.0, np.inf)
        assert test.degenerate
        assert test.length * abs(test.pivot) >= 0.999 * final / 100
        x += test.length * p
        test.expand()
        assert test.tolerance == pytest.approx(final * (0.5 + k / 100), rel=1e-9)
        assert x.min() >= -1.000001 * test.tolerance
        x[test.position] = 0.0
    assert test.steps_left == 0


def test_the_long_step_minimizes_the_sum_of_infeasibilities():
    """No pivot here is small enough to be refused, and a bound that holds must go on holding."""
    rng, passed_several = np.random.default_rng(2), 0
    for _ in range(200):
        x, p = rng.uniform(-10, 10, 15), rng.uniform(0.5, 2, 15) * rng.choice([-1, 1], 15)
        has_lower = rng.random(15) < 0.5
        lower, upper = np.where(has_lower, x.clip(0) * 3 + 1, -np.inf), np.where(has_lower, np.inf, 0.0)
        slope = p @ ((x > upper) * 1.0 - (x < lower))
        p *= -np.sign(slope)
        test, _ = ratio_test(lower, upper, x, phase_one=True)
        test.find_long_step(sparse_vector(p), 1.0, np.inf, abs(slope))

        steps = (np.where(has_lower, lower, upper) - x) / p
        points = x + steps[:, None] * p
        violations = np.maximum(lower - points, points - upper).clip(0)
        allowed = (steps > 0) & (violations[:, (lower <= x) & (x <= upper)] < 1e-9).all(axis=1)
        sums = np.where(allowed, violations.sum(axis=1), np.inf)
        assert sums[test.position] == pytest.approx(sums.min())
        assert test.length == pytest.approx(steps[test.position])
        passed_several += ((steps > 0) & (steps < test.length)).sum() > 1
    assert passed_several > 20


def test_the_long_step_stops_short_of_a_breakpoint_with_a_small_pivot():
    test, _ = ratio_test([1, 0.02], [np.inf, np.inf], [0, 0], phase_one=True)
    test.find_long_step(sparse_vector([1.0, 0.01]), 1.0, np.inf, 1.01)
    assert (test.position, test.length) == (0, 1.0)
