"""A convex quadratic term as a sum of squares, |Gx - t|^2 / 2, where G has as many rows as it has rank.

G comes from a QR factorization of the residuals' matrix A, or from a Cholesky factorization of the Hessian.
A'A is never formed. The columns are first scaled to one length, so that the rank does not depend on their
units (van der Sluis 1969). Each factorization then takes the largest column first (Businger and Golub 1965),
and ends before the first diagonal that is no larger than the tolerance.
"""

import numpy as np
import scipy.sparse as sp
from scipy.linalg import qr
from scipy.linalg.lapack import dpstrf

from snopt_py.linalg.sparse.arrays import Mask, Reals
from snopt_py.linalg.stop_check import ShouldStop
from snopt_py.qp.program import SumOfSquares

CHOLESKY_ROUNDING = 1e-7  # A smaller diagonal of a Cholesky factor may be rounding error.
BLOCK_ENTRIES = 4_000_000  # A tall matrix is made dense and reduced in blocks of about this size.


def triangular_factor(
    matrix: sp.sparray | Reals, target: Reals | None = None, should_stop: ShouldStop = bool
) -> Reals:
    """Return the R of a QR factorization of (A b), or of A alone. It is incomplete if told to stop."""
    (m, n), rows = matrix.shape, matrix if isinstance(matrix, np.ndarray) else sp.csr_array(matrix)
    triangle, height = np.zeros((0, n + (target is not None))), max(BLOCK_ENTRIES // (n + 1), 2 * n)
    for first in range(0, m, height):
        if first and should_stop():
            break
        block = rows[first : first + height] if m > height else rows
        block = block if isinstance(block, np.ndarray) else block.toarray()
        block = block if target is None else np.column_stack([block, target[first : first + height]])
        triangle = np.asarray(np.linalg.qr(np.vstack([triangle, block]), "r"))
    return triangle


def from_triangle(triangle: Reals, tolerance: float) -> tuple[SumOfSquares, float]:
    """Given the R of (A b), return the sum of squares and the constant that no x can remove from it."""
    matrix, target = triangle[:, :-1], triangle[:, -1]
    lengths = np.linalg.norm(matrix, axis=0)
    if not lengths.any():
        return SumOfSquares(matrix[:0], target[:0]), 0.5 * float(target @ target)
    rotation, pivoted, order = qr(matrix / np.where(lengths, lengths, 1.0), pivoting=True, check_finite=False)
    rank, target = int(np.count_nonzero(np.abs(pivoted.diagonal()) > tolerance)), target @ rotation
    factor = np.empty((rank, len(lengths)))
    factor[:, order] = pivoted[:rank] * lengths[order]
    least = float(np.abs(factor[range(rank), order[:rank]]).min())
    return SumOfSquares(factor, target[:rank], least), 0.5 * float(target[rank:] @ target[rank:])


def cholesky_factor(hessian: Reals, is_counted: Mask, tolerance: float) -> Reals:
    """Return G such that G'G = H in the counted columns. The others are zero."""
    columns = np.flatnonzero(is_counted & (hessian.diagonal() > 0))
    if not len(columns):
        return np.zeros((0, len(hessian)))
    lengths = np.sqrt(hessian.diagonal()[columns])
    balanced = hessian[np.ix_(columns, columns)] / lengths / lengths[:, None]
    pivoted, order, rank, _ = dpstrf(balanced, tol=tolerance * tolerance)
    factor = np.zeros((rank, len(hessian)))
    factor[:, columns[order - 1]] = np.triu(pivoted[:rank]) * lengths[order - 1]
    return factor
