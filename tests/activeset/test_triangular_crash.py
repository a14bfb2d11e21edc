"""The crash basis is triangular, has good pivots, and has a bounded inverse."""

import numpy as np
import pytest
import scipy.sparse as sp
from kernel_setup import new_variables, random_matrix

from snopt_py.activeset.basis.crash import Crash
from snopt_py.activeset.core.constraint_matrix import ConstraintMatrix
from snopt_py.model.start import AT_LOWER


def crash(a, tolerance=0.0, lower=0.0, upper=np.inf, rows=None, first=()):
    """Return the rows that got a pivot, and their columns."""
    m, n = a.shape
    bounds = (np.r_[np.broadcast_to(bound, n), np.zeros(m)] for bound in (lower, upper))
    kernel = Crash(ConstraintMatrix(sp.csc_array(a)), new_variables(*bounds, AT_LOWER), tolerance)
    kernel.run(np.array(range(m) if rows is None else rows, np.intc), np.array(first, np.intc))
    owner = np.asarray(kernel.owner)
    return np.flatnonzero(owner >= 0), owner[owner >= 0]


def permutes_to_a_triangle(pattern):
    """The same permutation is applied to the rows and the columns, so the pivots stay on the diagonal."""
    while len(pattern) and (singleton := pattern.sum(axis=1) == 1).any():
        pattern = pattern[np.ix_(~singleton, ~singleton)]
    return not len(pattern)


@pytest.mark.parametrize("tolerance", [0.0, 0.1, 0.5])
@pytest.mark.parametrize("seed", range(5))
def test_the_significant_entries_form_a_triangle(seed, tolerance):
    rng = np.random.default_rng(seed)
    a = random_matrix(rng, 30, 60, 0.1) * 10 ** rng.uniform(-1, 1, (30, 60))
    fixed, offered = rng.random(60) < 0.2, rng.permutation(30)[:25]
    rows, columns = crash(a, tolerance, upper=np.where(fixed, 0, 1), rows=offered, first=[3, 1, 4])
    relative = np.abs(a[np.ix_(rows, columns)]) / np.abs(a[:, columns]).max(axis=0)
    assert len(set(columns)) == len(rows) >= 10
    assert set(rows) <= set(offered)
    assert not fixed[columns].any()
    assert relative.diagonal().min() >= max(0.1, tolerance)
    assert permutes_to_a_triangle(relative > tolerance)


def test_a_hidden_triangle_is_found_whole():
    rng = np.random.default_rng(0)
    a = np.tril(random_matrix(rng, 20, 20, 0.2), -1) + 2 * np.eye(20)
    assert len(crash(a[rng.permutation(20)][:, rng.permutation(20)])[0]) == 20


def test_a_triangle_with_a_huge_inverse_is_broken():
    a = np.eye(30) - 5 * np.eye(30, k=-1)
    rows, columns = crash(a)
    assert len(rows) >= 25
    assert np.abs(np.linalg.inv(a[np.ix_(rows, columns)])).max() <= 1e6


def test_a_free_column_is_preferred_unless_another_is_asked_for():
    a, lower, upper = np.ones((1, 3)), [0, -np.inf, 0], [1, np.inf, np.inf]
    assert list(crash(a, lower=lower, upper=upper)[1]) == [1]
    assert list(crash(a, lower=lower, upper=upper, first=[0])[1]) == [0]
