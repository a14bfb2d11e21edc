"""Updates of the triangular factor R, judged by R'R."""

import numpy as np
import pytest

from snopt_py.linalg.dense.givens_cholesky import GivensCholesky


def triangle(factor):
    return np.array(factor.entry)[: factor.size, : factor.size]


@pytest.mark.parametrize("seed", range(5))
def test_a_long_run_of_updates_keeps_the_product_and_the_shape(seed):
    rng, factor = np.random.default_rng(seed), GivensCholesky()
    for _ in range(400):
        before, size, action = triangle(factor), factor.size, rng.integers(4)
        if action < 2 or size < 2:
            column = rng.normal(size=size + 1) + 3 * (np.arange(size + 1) == size)
            expected = np.column_stack([np.vstack([before, np.zeros(size)]), column])
            factor.append(column, column[-1])
        elif action == 2:
            factor.remove(k := rng.integers(size))
            expected = np.delete(before, k, axis=1)
        else:
            last, (u, v) = rng.integers(size), rng.normal(size=(2, size))
            u[last + 1 :] = 0
            expected = before + np.outer(u, v)
            factor.add_outer_product(u, v, last)
        after = triangle(factor)
        assert not np.tril(after, -1).any()
        np.testing.assert_allclose(after.T @ after, expected.T @ expected, atol=1e-10)
    for solve, matrix in (factor.solve, after), (factor.solve_transposed, after.T):
        x = (b := rng.normal(size=factor.size)).copy()
        solve(x, factor.size)
        assert np.abs(matrix @ x - b).max() <= 1e-12 * np.abs(x).max()
