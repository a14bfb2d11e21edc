"""The directions that keep some columns still and some rows level."""

import numpy as np
from cython.cimports.libc.math import fabs, sqrt
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals
from scipy.linalg import lapack

from snopt_py.control.watch import Watch
from snopt_py.interior.kkt_matrix import KktMatrix
from snopt_py.linalg.sparse.arrays import INTEGER, Integers, Mask, Reals, marked, reals, share
from snopt_py.linalg.sparse.coo import Triplets

DENSE = 200  # With no more free columns than this, a basis is formed.
DEPENDENT = 1e-10  # A row this near to the span of the others adds nothing.
REGULARIZATION, PIVOT_THRESHOLD, ACCURACY = 1e-12, 1e-4, 1e-13
AFFORDABLE_WORK = 1e11


class TangentSpace:
    """`basis` has orthonormal rows, or is None if the space is large. That may raise TooMuchFill."""

    _kkt: KktMatrix | None

    def __init__(self, jacobian: Triplets, is_held: Mask, watch: Watch) -> None:
        """The mask covers the columns and then the rows."""
        self.is_free = share(self, "is_free", ~is_held[: jacobian.shape[1]])
        self._free, self.basis = marked(as_array(self.is_free)), None
        row, column = (
            np.ascontiguousarray(jacobian.row, INTEGER),
            np.ascontiguousarray(jacobian.column, INTEGER),
        )
        matrix, free = self._normalized(row, column, jacobian.value, is_held), len(self._free)
        if free <= DENSE:
            self.basis = self._null_space(matrix)
        elif rows := matrix.shape[0]:
            diagonal = np.arange(free, dtype=INTEGER)
            self._kkt = KktMatrix(watch, AFFORDABLE_WORK)
            self._kkt.load(Triplets(diagonal, diagonal, np.ones(free), (free, free)), matrix)
            self._kkt.factorize(
                reals(free + rows), PIVOT_THRESHOLD, np.repeat([0.0, -REGULARIZATION], [free, rows]), True
            )

    def project(self, vector: Reals) -> Reals:
        if self.basis is not None:
            return np.asarray(self.basis @ vector @ self.basis)
        is_free, kkt = as_array(self.is_free), self._kkt
        projection = vector * is_free
        if kkt:
            right_side = np.append(vector[is_free], np.zeros(kkt.size - kkt.n))
            projection[is_free] = kkt.solve(right_side, np.ones(kkt.size), ACCURACY)[0][: kkt.n]
        return projection

    def _normalized(self, row: Integers, column: Integers, entry: Reals, is_held: Mask) -> Triplets:
        """Return the held rows in the free columns, with norms of 1. Empty rows are left out."""
        n, count, rows = len(self.is_free), 0, 0
        place, norms = work_integers(len(is_held)), work_reals(len(is_held) - n)
        new_row, new_column, value = (
            work_integers(len(entry)),
            work_integers(len(entry)),
            work_reals(len(entry)),
        )
        for k in range(len(entry)):
            if is_held[n + row[k]] and self.is_free[column[k]]:
                norms[row[k]] += entry[k] * entry[k]
        for k in range(len(self._free)):
            place[self._free[k]] = k
        for i in range(len(norms)):
            place[n + i] = rows
            rows += norms[i] > 0
        for k in range(len(entry)):
            if norms[row[k]] > 0 and self.is_free[column[k]] and entry[k] != 0:
                new_row[count], new_column[count] = place[n + row[k]], place[column[k]]
                value[count] = entry[k] / sqrt(norms[row[k]])
                count += 1
        return Triplets(
            as_array(new_row)[:count],
            as_array(new_column)[:count],
            as_array(value)[:count],
            (rows, len(self._free)),
        )

    def _null_space(self, matrix: Triplets) -> Reals:
        """The QR factors of the transpose give it. Their pivoting finds the rank."""
        (m, n), row, column, value, rank = matrix.shape, matrix.row, matrix.column, matrix.value, 0
        if m:
            dense = array = np.zeros((m, n))
            for k in range(len(value)):
                dense[row[k], column[k]] += value[k]
            factors, _, reflectors, _, _ = lapack.dgeqp3(array.T, overwrite_a=True)
            dense = factors.T
            for k in range(min(m, n)):
                rank += fabs(dense[k, k]) > DEPENDENT
        last = units = np.zeros((n - rank, n))
        basis = result = np.zeros((n - rank, len(self.is_free)))
        for k in range(n - rank):
            last[k, rank + k] = 1.0
        if m and rank < n:
            last = lapack.dormqr("L", "N", factors[:, : min(m, n)], reflectors, units.T, 64 * n)[0].T
        for k in range(n - rank):
            for j in range(n):
                basis[k, self._free[j]] = last[k, j]
        return result
