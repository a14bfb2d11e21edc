"""The sparse L D L' factors, judged by residuals and by eigenvalues."""

import numpy as np
import pytest
import scipy.sparse as sp

from snopt_py.linalg.ldl.amd import Ordering
from snopt_py.linalg.ldl.numeric import SparseLdl
from snopt_py.linalg.ldl.refinement import refined_solution


def factors_of(lower_triangle):
    listed = sp.coo_array(lower_triangle)
    row, column = listed.row.astype(np.intc), listed.col.astype(np.intc)
    ordering = Ordering(row, column, listed.shape[0])
    assert ordering.run(np.inf)
    factors = SparseLdl(row, column, np.asarray(ordering.order))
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


@pytest.mark.parametrize(("positives", "negatives"), [(2, 0), (0, 1)])
def test_a_zero_pivot_gets_the_sign_that_its_row_should_have(positives, negatives):
    assert factors_of(np.array([[0.0, 0.0], [1.0, 0.0]])).factorize(np.ones(2), positives) == negatives


def test_refinement_removes_an_error_of_rank_three_in_three_steps():
    rng = np.random.default_rng(0)
    nearby = rng.normal(size=(30, 30)) + 10 * np.eye(30)
    matrix = nearby + 5 * rng.normal(size=(30, 3)) @ rng.normal(size=(3, 30))
    right_side, weights, solves = rng.normal(size=30), rng.uniform(0.1, 1, 30), []

    def solve(vector):
        solves.append(vector)
        return np.linalg.solve(nearby, vector)

    x, error = refined_solution(lambda x: matrix @ x, solve, right_side, weights, 1e-10)
    np.testing.assert_allclose(x, np.linalg.solve(matrix, right_side), atol=1e-9)
    assert (len(solves), error <= 1e-10) == (1 + 3, True)
