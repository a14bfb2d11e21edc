"""The test for positive definiteness, judged by eigenvalues."""

import numpy as np
import pytest
import scipy.sparse as sp

from snopt_py.linalg.ldl import definiteness
from snopt_py.linalg.sparse.coo import Triplets


def never():
    return False


def is_definite(matrix, should_stop):
    below = Triplets.of(sp.csc_array(sp.tril(matrix, -1)))
    return definiteness.is_definite(below, matrix.diagonal(), should_stop)


def grid_laplacian(side):
    """It is semidefinite, and only the constant vector is in its null space."""
    difference, unit = sp.diags_array([-1.0, 1.0], offsets=[0, 1], shape=(side - 1, side)), sp.eye_array(side)
    line = difference.T @ difference
    return sp.csc_array(sp.kron(line, unit) + sp.kron(unit, line))


@pytest.fixture(params=["whole", "in pieces"])
def _either_way(request, monkeypatch):
    if request.param == "in pieces":
        monkeypatch.setattr(definiteness, "FIRST_PAUSE", 1e2)


@pytest.mark.usefixtures("_either_way")
@pytest.mark.parametrize(("size", "density"), [(1, 1), (40, 0.03), (300, 0.004), (600, 0.01), (300, 0.3)])
def test_the_smallest_eigenvalue_decides(size, density):
    half = sp.random_array((size, size), density=density, random_state=np.random.default_rng(size))
    matrix = half + half.T
    smallest = np.linalg.eigvalsh(matrix.toarray())[0]
    for margin in -1e-8, 1e-8:
        shifted = sp.csc_array(matrix + (margin - smallest) * sp.eye_array(size))
        assert is_definite(shifted, never) is (margin > 0)


@pytest.mark.usefixtures("_either_way")
@pytest.mark.parametrize("shift", [-1e-12, 1e-12])
@pytest.mark.parametrize("has_dense_row", [False, True])
def test_a_tiny_shift_decides_for_a_semidefinite_matrix(shift, has_dense_row):
    matrix = grid_laplacian(20)
    if has_dense_row:
        ones = np.ones((400, 1))
        matrix = sp.block_array([[matrix + sp.eye_array(400), -ones], [-ones.T, np.array([[400.0]])]])
    assert is_definite(sp.csc_array(matrix + sp.diags_array(shift * matrix.diagonal())), never) is (shift > 0)


@pytest.mark.parametrize("corner", [1.0, 1 - 2e-16, np.nan])
def test_a_pivot_that_the_factorization_would_regularize_is_not_positive(corner):
    block = np.array([[1.0, 1.0], [1.0, corner]])
    matrix = sp.block_diag([grid_laplacian(12) + sp.eye_array(144), block] * 3, format="csc")
    assert is_definite(sp.csc_array(matrix), never) is False


def test_a_factorization_can_be_abandoned_before_it_meets_a_negative_pivot():
    matrix = np.eye(900) + 1
    matrix[0, 0] = matrix[-1, -1] = 0.9985  # Only the last pivots show that this is indefinite.
    matrix[0, -1] = matrix[-1, 0] = 0.99
    assert np.linalg.eigvalsh(matrix)[0] < 0
    assert is_definite(sp.csc_array(matrix), never) is False
    assert is_definite(sp.csc_array(matrix), lambda: True) is None
