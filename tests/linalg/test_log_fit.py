"""Least squares on logarithms, against dense least squares."""

import numpy as np
import pytest

from snopt_py.linalg.sparse.log_fit import LogFit


def test_without_outliers_it_is_least_squares():
    random = np.random.default_rng(0)
    first, second = random.integers(0, 4, 30, np.intc), random.integers(4, 9, 30, np.intc)
    matrix = np.vstack([np.eye(9)[first] - 2 * np.eye(9)[second], np.eye(9)])
    target = matrix @ random.normal(0, 10, 9) + random.normal(0, 0.3, 39)
    share = random.uniform(0.5, 2, 9)
    fit = LogFit(9, 39, 1.0)
    for i, j, exponent in zip(first, second, target, strict=False):
        fit.add_term(i, 2**exponent, j, 2.0, share[j])
    for i, exponent in enumerate(target[30:]):
        fit.add_value(i, 2**exponent, 3.0)
    root = np.sqrt(np.append(share[second], np.full(9, 3.0)))
    assert fit.solve() == pytest.approx(np.linalg.lstsq(root[:, None] * matrix, root * target)[0], abs=0.01)


def test_an_outlier_pulls_no_harder_than_a_residual_of_two():
    fit = LogFit(1, 5, 1.0)
    for exponent in 3, 3, 3, 3, 60:
        fit.add_value(0, 2.0**exponent, 1.0)
    assert fit.solve() == pytest.approx([3.5], abs=0.05)


def test_zero_and_infinity_say_nothing():
    fit = LogFit(4, 3, 1.0)
    for i, value in enumerate([0.0, 8.0, np.inf], 1):
        fit.add_value(i, value, 1.0)
    assert fit.solve() == pytest.approx([0, 0, 3, 0])


def test_it_refuses_more_observations_than_it_has_room_for():
    fit = LogFit(2, 1, 1.0)
    fit.add_value(0, 1.0, 1.0)
    with pytest.raises(ValueError, match="room"):
        fit.add_value(1, 1.0, 1.0)
