"""The sparse LU, judged by residuals and by NumPy's rank."""

import numpy as np
import pytest
import scipy.sparse as sp

from snopt_py.linalg.lu.factorize import Elimination
from snopt_py.linalg.lu.forrest_tomlin import SparseLU
from snopt_py.linalg.lu.pivot_rules import Pivoting, Rule
from snopt_py.linalg.lu.statistics import measure
from snopt_py.linalg.sparse.packed_lines import PackedLines
from snopt_py.linalg.sparse.vector import SparseVector


def by_columns(dense):
    matrix = sp.csc_array(dense)
    return PackedLines.from_compressed(matrix.indptr, matrix.indices, matrix.data)


def sparse_random(rng, rows, columns, density):
    return rng.normal(size=(rows, columns)) * (rng.random((rows, columns)) < density)


def nonsingular(rng, size, density):
    return (sparse_random(rng, size, size, density) + 3 * np.eye(size))[rng.permutation(size)]


def solved(solve, right_side):
    vector = SparseVector(len(right_side))
    for i in np.flatnonzero(right_side):
        vector.put(i, right_side[i])
    solve(vector, True)
    assert set(vector.index[: vector.count]) == set(np.flatnonzero(vector.value))
    return np.array(vector.value)


def factors(elimination, shape):
    pivots = elimination.pivots
    lower, upper = np.zeros((shape[0], pivots.rank)), np.zeros((pivots.rank, shape[1]))
    for k in range(pivots.rank):
        lower[pivots.row[k], k] = 1
        upper[k, pivots.column[k]] = pivots.diagonal[k]
        for target, lines in (lower[:, k], pivots.lower), (upper[k], pivots.upper):
            span = slice(lines.start[k], lines.end[k])
            target[np.array(lines.index)[span]] = np.array(lines.value)[span]
    return lower, upper


@pytest.mark.parametrize("rule", Rule)
@pytest.mark.parametrize("density_tolerance", [0.1, 0.5, 1.0])
@pytest.mark.parametrize("seed", range(12))
def test_factors_multiply_back_and_reveal_rank(seed, density_tolerance, rule):
    rng = np.random.default_rng(seed)
    rows, columns = rng.integers(2, 70, 2)
    matrix = sparse_random(rng, rows, columns, rng.choice([0.04, 0.1, 0.5]))
    matrix[:, -1] = matrix[:, 0] - 2 * matrix[:, columns // 2]
    elimination = Elimination(rows, columns)
    elimination.pivots.follow(Pivoting(rule, factor_tolerance=4.0, density_tolerance=density_tolerance))

    assert elimination.factorize(by_columns(matrix)) == np.linalg.matrix_rank(matrix)
    lower, upper = factors(elimination, matrix.shape)
    np.testing.assert_allclose(lower @ upper, matrix, atol=1e-9)
    statistics = measure(elimination)
    assert statistics.largest_multiplier <= 4.0
    assert statistics.lower_nonzeros + statistics.rank == np.count_nonzero(lower)
    assert statistics.upper_nonzeros == np.count_nonzero(upper)
    assert statistics.largest_in_upper == np.abs(upper).max(initial=0)
    assert statistics.elements == np.count_nonzero(matrix)


@pytest.mark.parametrize(("rule", "rank"), [(Rule.PARTIAL, 4), (Rule.ROOK, 3), (Rule.COMPLETE, 3)])
def test_stricter_rules_see_the_singularity_that_partial_pivoting_misses(rule, rank):
    matrix = np.triu(np.ones((4, 4)), 1) + 1e-4 * np.eye(4)
    elimination = Elimination(4, 4)
    elimination.pivots.follow(Pivoting(rule, factor_tolerance=2.0, density_tolerance=1.0))
    assert elimination.factorize(by_columns(matrix)) == rank


def test_a_permuted_triangle_is_all_singletons():
    rng = np.random.default_rng(0)
    triangle = np.triu(sparse_random(rng, 40, 40, 0.2), 1) + np.eye(40)
    elimination = Elimination(40, 40)
    elimination.factorize(by_columns(triangle[rng.permutation(40)][:, rng.permutation(40)]))
    statistics = measure(elimination)
    assert (statistics.column_singletons, statistics.lower_nonzeros, statistics.mean_merit) == (40, 0, 0)


@pytest.mark.parametrize(("size", "density"), [(1, 1.0), (30, 0.3), (200, 0.004), (200, 0.02)])
def test_residuals_stay_small_over_a_long_run_of_replacements(size, density):
    rng = np.random.default_rng(size)
    matrix = nonsingular(rng, size, density)
    lu = SparseLU(size, 150)
    assert lu.factorize(by_columns(matrix)) == size
    refusals = 0
    for _ in range(600):
        column = sparse_random(rng, size, 1, density)[:, 0]
        column[rng.integers(size)] = 2.0
        x = solved(lu.ftran, column)
        assert np.abs(matrix @ x - column).max() <= 1e-9 * np.abs(x).max()
        leaving = rng.choice(np.flatnonzero(np.abs(x) >= 0.5 * np.abs(x).max()))
        unit = np.eye(size)[leaving]
        y = solved(lu.btran, unit)
        assert np.abs(matrix.T @ y - unit).max() <= 1e-9 * np.abs(y).max()
        matrix[:, leaving] = column
        if not lu.replace(leaving, x[leaving]):
            refusals += 1
            assert lu.factorize(by_columns(matrix)) == size
    assert 3 <= refusals <= 8


def test_a_replacement_with_the_wrong_pivot_is_refused():
    lu = SparseLU(2, 5)
    lu.factorize(by_columns(np.eye(2)))
    solved(lu.ftran, np.array([2.0, 1.0]))
    solved(lu.btran, np.array([1.0, 0.0]))
    assert not lu.replace(0, 2.001)
    assert lu.replace(0, 2.0)
