"""The sparse L D L' factors, judged by residuals and by eigenvalues."""

import numpy as np
import pytest
import scipy.sparse as sp

from snopt_py.linalg.ldl.amd import Ordering
from snopt_py.linalg.ldl.dissection import nested_dissection
from snopt_py.linalg.ldl.numeric import SparseLdl
from snopt_py.linalg.ldl.ordering import assembly_tree, strongest_pairs
from snopt_py.linalg.ldl.refinement import RefinedSystem
from snopt_py.linalg.ldl.symbolic import AssemblyTree
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.linalg.stop_check import StopCheck


def never():
    return False


def entries_below(matrix):
    listed = sp.csr_array(sp.tril(sp.coo_array(matrix), -1))
    listed.eliminate_zeros()
    listed = listed.tocoo()
    return listed.row.astype(np.intc), listed.col.astype(np.intc), listed.data


def factors_of(matrix, threshold, positives=None):
    row, column, entries = entries_below(matrix)
    size = matrix.shape[0]
    factors = SparseLdl(
        row, column, assembly_tree(row, column, size, np.inf), size if positives is None else positives
    )
    factors.entries = entries
    assert factors.factorize(np.array(matrix.diagonal()), threshold, size, never)
    return factors


def random_symmetric(rng):
    """Many of its diagonal entries are zero, and it may be singular."""
    size = rng.integers(1, 160)
    below = np.tril(rng.normal(size=(size, size)) * (rng.random((size, size)) < rng.choice([0.02, 0.3])), -1)
    return below + below.T + np.diag(rng.normal(size=size) * (rng.random(size) < rng.random()))


def grid(side, dimensions):
    line, matrix = sp.eye_array(side, k=-1), sp.csr_array((1, 1))
    for _ in range(dimensions):
        matrix = sp.kron(matrix, sp.eye_array(side)) + sp.kron(sp.eye_array(matrix.shape[0]), line)
    return sp.csr_array(2.0 * dimensions * sp.eye_array(matrix.shape[0]) - matrix - matrix.T)


@pytest.mark.parametrize("seed", range(40))
def test_the_factors_solve_and_count_the_negative_and_zero_eigenvalues(seed):
    rng = np.random.default_rng(seed)
    matrix = random_symmetric(rng)
    factors, eigenvalues = factors_of(matrix, 0.01), np.linalg.eigvalsh(matrix)
    assert (factors.negatives, factors.zeros) == (
        np.sum(eigenvalues < -1e-12),
        np.sum(abs(eigenvalues) < 1e-12),
    )
    right_side = matrix @ rng.normal(size=len(matrix))
    np.testing.assert_allclose(matrix @ factors.solve(right_side), right_side, atol=1e-8)


@pytest.mark.parametrize("seed", range(5))
def test_half_a_solve_with_many_columns_gives_their_products_with_the_inverse(seed):
    rng = np.random.default_rng(seed)
    jacobian = rng.normal(size=(30, 50)) * (rng.random((30, 50)) < 0.1) + np.eye(30, 50)
    matrix = np.block([[np.diag(1.0 * (np.arange(50) >= 25)), jacobian.T], [jacobian, np.zeros((30, 30))]])
    columns = rng.normal(size=(50, 4))
    reduced, divided = factors_of(matrix, 0.01, 50).solve_many_forwards(columns)
    np.testing.assert_allclose(
        reduced.T @ divided, columns.T @ np.linalg.inv(matrix)[:50, :50] @ columns, atol=1e-8
    )


def test_dependent_rows_of_a_kkt_matrix_show_as_zero_pivots():
    jacobian = np.random.default_rng(0).normal(size=(6, 9))
    jacobian = np.vstack([jacobian, jacobian[0] + jacobian[1], jacobian[2]])
    factors = factors_of(np.block([[np.eye(9), jacobian.T], [jacobian, np.zeros((8, 8))]]), 0.01, 9)
    assert (factors.negatives, factors.zeros) == (8, 2)


def test_a_dense_column_with_large_entries_delays_no_pivots_to_the_root():
    """With a scaling by largest entries, every row of this matrix waits for the dense column."""
    size = 600
    jacobian = sp.hstack([sp.eye_array(size) - 0.5 * sp.eye_array(size, k=-1), np.full((size, 1), 1e7)])
    matrix = sp.csr_array(sp.block_array([[sp.eye_array(size + 1), jacobian.T], [jacobian, None]]))
    factors = factors_of(matrix, 1e-8, size + 1)
    assert (factors.negatives, factors.nonzeros < 20 * size) == (size, True)


def test_a_factorization_ends_at_the_first_negative_pivot_too_many():
    factors = factors_of(-grid(20, 2), 0.0)
    assert not factors.factorize(np.full(400, -4.0), 0.0, 3, never)
    assert 3 < factors.negatives < 100


def test_the_ordering_fills_a_grid_far_less_than_a_band_would():
    assert factors_of(grid(60, 2), 0.0).nonzeros < 60**3 / 2


def test_nested_dissection_beats_minimum_degree_on_a_cube_and_is_then_chosen():
    matrix = grid(20, 3)
    row, column, _ = entries_below(matrix)
    minimum_degree = Ordering(row, column, 8000)
    assert minimum_degree.run(np.inf, StopCheck())
    dissected = AssemblyTree(row, column, nested_dissection(row, column, 8000, never))
    assert dissected.work < 0.8 * AssemblyTree(row, column, np.asarray(minimum_degree.order)).work
    factors = factors_of(matrix, 0.0)
    assert factors.tree.work == dissected.work
    np.testing.assert_allclose(matrix @ factors.solve(np.ones(8000)), 1.0)


def test_the_fronts_are_in_postorder():
    row, column, _ = entries_below(grid(15, 2))
    above = np.asarray(assembly_tree(row, column, 225, np.inf).above)
    sizes = np.ones(len(above), int)
    for front, parent in enumerate(above[:-1]):
        sizes[parent] += sizes[front]
    for front, size in enumerate(sizes):
        assert all(child < above[child] <= front for child in range(front - size + 1, front))


@pytest.mark.parametrize(("positives", "negatives"), [(2, 0), (0, 1)])
def test_a_zero_pivot_gets_the_sign_that_its_row_should_have(positives, negatives):
    assert factors_of(np.ones((2, 2)), 0.0, positives).negatives == negatives


def test_refinement_removes_an_error_of_rank_three_in_three_steps():
    rng = np.random.default_rng(0)
    nearby = rng.normal(size=(30, 30)) + 10 * np.eye(30)
    matrix = nearby + 5 * rng.normal(size=(30, 3)) @ rng.normal(size=(3, 30))
    right_side, weights, solves = rng.normal(size=30), rng.uniform(0.1, 1, 30), []

    class System(RefinedSystem):
        def multiply(self, x, product):
            np.asarray(product)[:] = matrix @ x

        def precondition(self, vector, x):
            solves.append(vector)
            np.asarray(x)[:] = np.linalg.solve(nearby, vector)

    x, error = System(30).solve(right_side, weights, 1e-10)
    np.testing.assert_allclose(x, np.linalg.solve(matrix, right_side), atol=1e-9)
    assert (len(solves), error <= 1e-10) == (1 + 3, True)


def test_an_order_that_pairs_rows_with_columns_delays_no_pivot_of_a_square_system():
    jacobian = grid(70, 2)
    matrix = sp.block_array([[None, jacobian.T], [jacobian, None]])
    row, column, entries = entries_below(matrix)
    tree = assembly_tree(row, column, 9800, np.inf, lambda: strongest_pairs(Triplets.of(jacobian)))
    factors = SparseLdl(row, column, tree, 4900)
    factors.entries = entries
    assert factors.factorize(np.zeros(9800), 1e-8, 4900, never)
    assert factors.nonzeros == tree.nonzeros < factors_of(matrix, 1e-8, 4900).nonzeros / 2
    np.testing.assert_allclose(matrix @ factors.solve(np.ones(9800)), 1.0)


def test_a_column_is_paired_once_and_an_empty_row_never():
    columns, rows = strongest_pairs(Triplets.of(np.array([[1.0, -5, 0], [0, 0, 0], [0, 2, 1], [0, 1, 3]])))
    assert (columns.tolist(), (rows - 3).tolist()) == ([1, 2], [0, 3])
