"""Least squares on logarithms, against dense least squares."""

import numpy as np
import pytest

from snopt_py.linalg.sparse.log_fit import LogFit


def fitted(first, second, power, target, size):
    u, indices = np.zeros(size), (np.array(each, np.intc) for each in (first, second))
    LogFit(*indices, np.array(power, float), np.array(target, float), np.ones(len(target)), 1.0).improve(u)
    return u


def test_without_outliers_it_is_least_squares():
    random = np.random.default_rng(0)
    first, second, power = random.integers(0, 4, 40), random.integers(4, 9, 40), random.integers(0, 3, 40)
    matrix = np.eye(9)[first] - power[:, None] * np.eye(9)[second]
    target = matrix @ random.normal(0, 10, 9) + random.normal(0, 0.3, 40)
    assert fitted(first, second, power, target, 9) == pytest.approx(
        np.linalg.lstsq(matrix, target)[0], abs=0.02
    )


def test_an_outlier_pulls_no_harder_than_a_residual_of_two():
    assert fitted([0] * 5, [0] * 5, [0] * 5, [3, 3, 3, 3, 60], 1) == pytest.approx([3.5], abs=0.05)
