"""The L D L' factors without pivoting, judged by residuals."""

import numpy as np
import pytest
import scipy.sparse as sp

from snopt_py.linalg.ldl.ordering import static_analysis
from snopt_py.linalg.ldl.quasi_definite import QuasiDefiniteLdl


@pytest.mark.parametrize(
    ("m", "density", "has_core"), [(1, 1, False), (200, 0.002, False), (300, 0.03, True)]
)
def test_each_new_diagonal_gives_small_residuals(m, density, has_core):
    rng, n = np.random.default_rng(m), 2 * m
    rows = sp.random_array((m, n), density=density, random_state=rng)
    below = sp.coo_array(sp.block_array([[sp.csr_array((n, n)), None], [rows, sp.csr_array((m, m))]]).tocsc())
    thin, tree = static_analysis(below.row.astype(np.intc), below.col.astype(np.intc), n + m, np.inf, bool)
    assert (tree is not None) is has_core
    factors = QuasiDefiniteLdl(thin, tree, below.data, n, bool)
    for _ in range(3):
        diagonal = 10 ** rng.uniform(-2, 2, n + m) * np.repeat([1, -1], [n, m])
        right_side = rng.normal(size=n + m)
        assert factors.factorize(diagonal)
        factors.solve(x := right_side.copy())
        np.testing.assert_allclose((below + below.T) @ x + diagonal * x, right_side, atol=1e-8)
