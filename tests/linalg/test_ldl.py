"""The sparse L D L' factors, judged by residuals and by eigenvalues."""

import numpy as np
import pytest
import scipy.sparse as sp

from snopt_py.linalg.ldl.amd import Ordering
from snopt_py.linalg.ldl.numeric import SparseLdl


def factors_of(lower_triangle):
    graph = sp.csr_array(lower_triangle + lower_triangle.T)
    ordering = Ordering(graph.indptr.astype(np.intc), graph.indices.astype(np.intc))
    assert ordering.run(np.inf)
    listed = sp.coo_array(lower_triangle)
    factors = SparseLdl(listed.row.astype(np.intc), listed.col.astype(np.intc), np.asarray(ordering.order))
    factors.entries = listed.data
    return factors


@pytest.mark.parametrize("seed", range(40))
def test_the_factors_solve_and_count_the_negative_eigenvalues(seed):
    rng = np.random.default_rng(seed)
    size = rng.integers(1, 120)
    below = np.tril(rng.normal(size=(size, size)) * (rng.random((size, size)) < rng.choice([0.02, 0.3])), -1)
    diagonal = rng.choice([-1, 1], size) * (1 + np.abs(below + below.T).sum(axis=0))
    matrix, factors, right_side = (
        below + below.T + np.diag(diagonal),
        factors_of(below),
        rng.normal(size=size),
    )
    assert factors.factorize(diagonal, size) == np.sum(np.linalg.eigvalsh(matrix) < 0)
    np.testing.assert_allclose(matrix @ factors.solve(right_side), right_side, atol=1e-10)


def test_the_ordering_fills_a_grid_far_less_than_a_band_would():
    line, unit = sp.eye_array(60, k=-1), sp.eye_array(60)
    assert factors_of(sp.csr_array(sp.kron(line, unit) + sp.kron(unit, line))).nonzeros < 60**3 / 2
