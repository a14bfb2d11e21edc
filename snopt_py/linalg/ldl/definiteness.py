"""Whether a sparse symmetric matrix is positive definite, by a factorization that can be abandoned.

A matrix is positive definite exactly when every pivot of its L D L' factorization is positive, in any order.
Equivalently, a leading block is positive definite and so is its Schur complement. The sparse factorization
therefore takes the leading columns of a minimum degree order, and dense Cholesky takes the Schur
complement from where L has filled in. A pivot that is lost in rounding error does not count as positive.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np
import scipy.sparse as sp

from snopt_py.linalg.ldl.amd import Ordering
from snopt_py.linalg.ldl.numeric import SparseLdl
from snopt_py.linalg.sparse.arrays import Integers, Reals, integers
from snopt_py.linalg.sparse.coo import Triplets

# A matrix goes straight to dense Cholesky if it has at most this order, or at least this density.
SMALL_ORDER, DENSE_MATRIX = 200, 0.1
# Dense Cholesky takes over from the sparse factorization where the rest of L has this density.
DENSE_FACTOR = 0.7
# Dense Cholesky takes this many columns between calls of `should_stop`.
BLOCK = 128
# The sparse factorization does about this many operations between calls of `should_stop`.
WORK_PER_CHECK = 1e8
# The ordering pauses when the factorization would take this many operations, and at each tenfold of that.
FIRST_PAUSE = 1e10


def is_definite(matrix: sp.csc_array, should_stop: Callable[[], object]) -> bool | None:
    """Return None if `should_stop` ended the test. The matrix must have no duplicate entries."""
    size = matrix.shape[0]
    if size <= SMALL_ORDER or matrix.nnz >= DENSE_MATRIX * size * size:
        return _is_dense_definite(matrix.toarray(order="C"), should_stop)
    entries, diagonal = Triplets.of(matrix), matrix.diagonal()
    below = entries.where(entries.row > entries.column)
    ordering, most_work = Ordering(below.row.astype(np.intc), below.column.astype(np.intc), size), FIRST_PAUSE
    while not ordering.run(most_work):
        # The whole factor may not fit in memory, so the part that is ordered so far is tested first.
        leading = np.asarray(ordering.order)[: ordering.placed]
        if not (verdict := _is_block_definite(below, diagonal, leading, should_stop)):
            return verdict
        most_work *= 10
    return _is_block_definite(below, diagonal, np.asarray(ordering.order), should_stop)


def _is_block_definite(
    below: Triplets, diagonal: Reals, order: Integers, should_stop: Callable[[], object]
) -> bool | None:
    """Test the principal submatrix that has these rows and columns, by eliminating them in this order."""
    size, rank = len(order), integers(len(diagonal), -1)
    rank[order] = np.arange(size)
    block = below.where((rank[below.row] >= 0) & (rank[below.column] >= 0))
    factors = SparseLdl(rank[block.row], rank[block.column], np.arange(size, dtype=np.intc))
    factors.entries = block.value
    factors.load(diagonal[order], 0)  # With no row declared positive, a regularized pivot is negative.

    first, pivots = np.asarray(factors.panels.first), np.asarray(factors.pivot)
    heights = np.asarray(factors.panels.below, np.float64) + 1
    work = np.add.reduceat(heights**2, first[:-1])
    dense_start = _first_dense_panel(heights, first)
    for start, stop in _batches(work, 0, dense_start):
        factors.eliminate(start, stop)
        if not (pivots[first[start] : first[stop]] > 0).all():
            return False
        if should_stop():
            return None
    schur_complement = np.zeros((size - first[dense_start],) * 2)
    for start, stop in _batches(work, dense_start, len(work)):
        factors.form_schur_complement(start, stop, schur_complement)
        if should_stop():
            return None
    return _is_dense_definite(schur_complement, should_stop)


def _first_dense_panel(heights: Reals, first: Integers) -> int:
    """Return the first panel from which the rest of L is dense, given the heights of L's columns."""
    entries_left = np.append(np.cumsum(heights[::-1])[::-1], 0.0)[first]
    columns_left = len(heights) - first
    return int(np.argmax(entries_left >= DENSE_FACTOR * columns_left * (columns_left + 1.0) / 2))


def _batches(work: Reals, start: int, stop: int) -> Iterator[tuple[int, int]]:
    """Cut a range of panels into runs that take about WORK_PER_CHECK operations each."""
    batch = np.cumsum(work[start:stop]) // WORK_PER_CHECK
    return pairwise([start, *(start + 1 + np.flatnonzero(np.diff(batch))), stop])


def _is_dense_definite(matrix: Reals, should_stop: Callable[[], object]) -> bool | None:
    """Run a left-looking block Cholesky factorization on the lower triangle, and overwrite the matrix."""
    for first in range(0, len(matrix), BLOCK):
        last = first + BLOCK
        matrix[first:, first:last] -= matrix[first:, :first] @ matrix[first:last, :first].T
        try:
            corner = np.linalg.cholesky(matrix[first:last, first:last])
        except np.linalg.LinAlgError:
            return False
        if last < len(matrix):
            matrix[last:, first:last] = np.linalg.solve(corner, matrix[last:, first:last].T).T
        if should_stop():
            return None
    return True
