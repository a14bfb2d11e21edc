"""Whether a sparse symmetric matrix is positive definite, by a factorization that can be abandoned.

A matrix is positive definite exactly when every pivot of its L D L' factorization is positive, in any order.
So the test ends at the first that is not. A pivot that is lost in rounding error does not count as positive.
"""

import numpy as np

from snopt_py.linalg.ldl.amd import Ordering
from snopt_py.linalg.ldl.numeric import SparseLdl
from snopt_py.linalg.ldl.symbolic import AssemblyTree
from snopt_py.linalg.sparse.arrays import Integers, Reals, integers
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.linalg.stop_check import ShouldStop, StopCheck

# A matrix of at most this order goes to LAPACK's dense Cholesky factorization.
SMALL_ORDER = 200
# The ordering pauses when the factorization would take this many operations, and at each tenfold of that.
FIRST_PAUSE = 1e10


def is_definite(below: Triplets, diagonal: Reals, should_stop: ShouldStop) -> bool | None:
    """Return None if `should_stop` ended the test. The entries below the diagonal must be distinct."""
    size = len(diagonal)
    if size <= SMALL_ORDER:
        lower = np.diag(diagonal)
        lower[below.row, below.column] = below.value
        return _is_dense_definite(lower)
    ordering, most_work = Ordering(below.row.astype(np.intc), below.column.astype(np.intc), size), FIRST_PAUSE
    while not ordering.run(most_work, StopCheck(should_stop)):
        if should_stop():
            return None
        # The whole factor may not fit in memory, so the part that is ordered so far is tested first.
        leading = np.asarray(ordering.order)[: ordering.placed]
        if not (verdict := _is_block_definite(below, diagonal, leading, should_stop)):
            return verdict
        most_work *= 10
    return _is_block_definite(below, diagonal, np.asarray(ordering.order), should_stop)


def _is_block_definite(
    below: Triplets, diagonal: Reals, order: Integers, should_stop: ShouldStop
) -> bool | None:
    """Test the principal submatrix that has these rows and columns, by eliminating them in this order."""
    size, rank = len(order), integers(len(diagonal), -1)
    rank[order] = np.arange(size)
    block = below.where((rank[below.row] >= 0) & (rank[below.column] >= 0))
    ends = rank[block.row], rank[block.column]
    row, column = np.maximum(*ends), np.minimum(*ends)
    # With no row declared positive, a regularized pivot is negative.
    factors = SparseLdl(row, column, AssemblyTree(row, column, np.arange(size, dtype=np.intc)), 0)
    factors.entries = block.value
    if factors.factorize(diagonal[order], 0.0, 0, should_stop):
        return True
    return False if factors.negatives else None


def _is_dense_definite(matrix: Reals) -> bool:
    try:
        np.linalg.cholesky(matrix)
    except np.linalg.LinAlgError:
        return False
    return True
