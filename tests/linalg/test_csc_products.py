"""Matrices that are made without SciPy's constructors, beside those that are made with them."""

import pickle

import numpy as np
import pytest
import scipy.sparse as sp

from snopt_py.linalg.sparse.csc_products import are_equal, csc_of_dense
from snopt_py.model.scans import is_symmetric


def random_dense(seed, shape):
    rng = np.random.default_rng(seed)
    return rng.normal(size=shape) * (rng.random(shape) < 0.4)


@pytest.mark.parametrize("shape", [(0, 3), (3, 0), (1, 1), (5, 7)])
def test_a_matrix_made_from_its_arrays_is_a_whole_scipy_matrix(shape):
    dense = random_dense(0, shape)
    ours, theirs = csc_of_dense(dense), sp.csc_array(dense)
    ours.check_format(full_check=True)
    assert are_equal(ours, theirs)
    for matrix in ours, ours.T.T, ours.tocsr(), ours + 0 * theirs, pickle.loads(pickle.dumps(ours)):
        np.testing.assert_array_equal(matrix.toarray(), dense)


@pytest.mark.parametrize("seed", range(20))
def test_symmetry_is_found_in_one_pass(seed):
    dense = random_dense(seed, (6, 6))
    dense += dense.T
    assert is_symmetric(csc_of_dense(dense))
    i, j = np.random.default_rng(seed).choice(6, 2, replace=False)
    dense[i, j] = 0.0 if dense[i, j] and seed % 2 else 9.0
    assert not is_symmetric(csc_of_dense(dense))
