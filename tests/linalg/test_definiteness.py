"""The test for positive definiteness, beside the eigenvalues."""

import numpy as np
import pytest
import scipy.sparse as sp

from snopt_py.linalg.ldl.definiteness import is_definite


@pytest.mark.parametrize(("size", "density"), [(1, 1), (40, 0.03), (300, 0.004), (600, 0.01)])
@pytest.mark.parametrize("margin", [-1e-8, 1e-8])
def test_the_smallest_eigenvalue_decides(size, density, margin):
    half = sp.random_array((size, size), density=density, random_state=np.random.default_rng(size))
    matrix = half + half.T
    matrix += (margin - np.linalg.eigvalsh(matrix.toarray())[0]) * sp.eye_array(size)
    assert is_definite(sp.csc_array(matrix), lambda: False) is (margin > 0)


def test_it_can_be_abandoned():
    assert is_definite(sp.csc_array(np.eye(3) + 1), lambda: True) is None
