"""Whether a sparse symmetric matrix is positive definite, by a factorization that can be abandoned."""

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp

from snopt_py.linalg.ldl.symmetric import SymmetricElimination
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.linalg.sparse.packed_lines import PackedLines

WORK_PER_LOOK = 1e7
BLOCK = 256


def is_definite(matrix: sp.csc_array, should_stop: Callable[[], object]) -> bool | None:
    """None means that `should_stop` ended the test."""
    elimination = SymmetricElimination(
        PackedLines.from_compressed(matrix.indptr, matrix.indices, matrix.data)
    )
    while elimination.advance(WORK_PER_LOOK):
        if should_stop():
            return None
    return _is_dense_definite(_remainder(elimination), should_stop) if elimination.positive else False


def _remainder(elimination: SymmetricElimination) -> Reals:
    left = np.asarray(elimination.pivots.column_step) < 0
    place, columns = np.cumsum(left) - 1, elimination.active.columns
    index, value = np.asarray(columns.index), np.asarray(columns.value)
    dense = np.zeros((left.sum(), left.sum()))
    for j in np.flatnonzero(left):
        span = slice(columns.start[j], columns.end[j])
        dense[place[j], place[index[span]]] = value[span]
    return dense


def _is_dense_definite(matrix: Reals, should_stop: Callable[[], object]) -> bool | None:
    """Overwrite the lower triangle with its Cholesky factor, a block of columns at a time."""
    for first in range(0, len(matrix), BLOCK):
        last = first + BLOCK
        matrix[first:, first:last] -= matrix[first:, :first] @ matrix[first:last, :first].T
        try:
            corner = np.linalg.cholesky(matrix[first:last, first:last])
        except np.linalg.LinAlgError:
            return False
        matrix[last:, first:last] = np.linalg.solve(corner, matrix[last:, first:last].T).T
        if should_stop():
            return None
    return True
