"""The directions that keep some columns still and some rows level."""

import numpy as np
from scipy.linalg import lapack

from snopt_py.control.watch import Watch
from snopt_py.interior.kkt_matrix import KktMatrix
from snopt_py.linalg.sparse.arrays import Mask
from snopt_py.linalg.sparse.coo import Triplets, sums
from snopt_py.model.problem import Vector

DENSE = 200  # With no more free columns than this, a basis is formed.
DEPENDENT = 1e-10  # A row this near to the span of the others adds nothing.
REGULARIZATION, PIVOT_THRESHOLD, ACCURACY = 1e-12, 1e-4, 1e-13
AFFORDABLE_WORK = 1e11


class TangentSpace:
    """`basis` has orthonormal columns, or is None if the space is large. That may raise TooMuchFill."""

    def __init__(self, jacobian: Triplets, is_held: Mask, watch: Watch) -> None:
        """The mask covers the columns and then the rows."""
        m, n = jacobian.shape
        self.is_free = ~is_held[:n]
        free, rows = (
            np.flatnonzero(self.is_free),
            jacobian.where(is_held[n:][jacobian.row] & self.is_free[jacobian.column] & (jacobian.value != 0)),
        )
        norms = np.sqrt(sums(rows.row, rows.value**2, m))
        count, place = int(np.count_nonzero(norms)), np.cumsum(self.is_free) - 1
        row = (np.cumsum(norms > 0) - 1)[rows.row]
        matrix = Triplets(row, place[rows.column], rows.value / norms[rows.row], (count, len(free)))
        self.basis: Vector | None = None
        self._kkt: KktMatrix | None = None
        if len(free) <= DENSE:
            null_space = _null_space(matrix)
            self.basis = np.zeros((n, null_space.shape[1]))
            self.basis[free] = null_space
        elif count:
            diagonal = np.arange(len(free))
            self._kkt = KktMatrix(watch, AFFORDABLE_WORK)
            self._kkt.load(Triplets(diagonal, diagonal, np.ones(len(free)), (len(free),) * 2), matrix)
            shifts = np.repeat([0.0, -REGULARIZATION], [len(free), count])
            self._kkt.factorize(np.zeros(len(shifts)), PIVOT_THRESHOLD, shifts, is_convex=True)

    def project(self, vector: Vector) -> Vector:
        if self.basis is not None:
            return self.basis @ (vector @ self.basis)
        projection = vector * self.is_free
        if kkt := self._kkt:
            right_side = np.append(vector[self.is_free], np.zeros(kkt.size - kkt.n))
            projection[self.is_free] = kkt.solve(right_side, np.ones(kkt.size), ACCURACY)[0][: kkt.n]
        return projection


def _null_space(matrix: Triplets) -> Vector:
    """The QR factors of the transpose give it. Their pivoting finds the rank."""
    m, n = matrix.shape
    if not m:
        return np.eye(n)
    transpose = sums(matrix.row * n + matrix.column, matrix.value, m * n).reshape(m, n).T
    factors, _, reflectors, *_ = lapack.dgeqp3(transpose)
    rank = int(np.count_nonzero(np.abs(factors.diagonal()) > DEPENDENT))
    if rank == n:
        return np.zeros((n, 0))
    last = np.eye(n, n - rank, -rank)
    return np.asarray(lapack.dormqr("L", "N", factors[:, : len(reflectors)], reflectors, last, 64 * n)[0])
