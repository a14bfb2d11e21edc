"""The factors L and D as the fronts leave them, and the solve  x = inv(L') inv(D) inv(L) b.

Each front leaves a trapezoid of L with one list of rows. A solve gathers those rows into a dense vector, so
that its inner loops need no indices.

Invariant: a front's pivots come first in its list, in the order of their elimination.
"""

import cython
import numpy as np
from cython.cimports.scipy.linalg.cython_blas import daxpy, ddot
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals

from snopt_py.linalg.ldl.front import Front
from snopt_py.linalg.sparse.arrays import Reals, lengthened

LONG = 64  # The BLAS are quicker for a column with this many entries.


class Factors:
    """Front s has the rows `index[top[s]:top[s + 1]]`, and gave the pivots `first[s]:first[s + 1]`.

    Its columns are in `value` from `offset[s]`, each from below the diagonal. `inverse` and `coupling` hold
    inv(D) as a Front does. A solve overwrites `vector`.
    """

    def __init__(self, size: int, fronts: int, rows: int, nonzeros: int) -> None:
        """The storage grows if delayed pivots need more than these rows and nonzeros."""
        self.fronts = fronts
        self.first = work_integers(fronts + 1)
        self.top, self.offset = np.zeros(fronts + 1, np.longlong), np.zeros(fronts + 1, np.longlong)
        self.index, self.value = work_integers(rows + size // 2), work_reals(nonzeros + nonzeros // 4)
        self.inverse, self.coupling = work_reals(size), work_reals(size)
        self.vector, self.dense = work_reals(size), work_reals(size + 1)

    def store(self, s: int, front: Front) -> int:
        h, pivots, top, p = front.height, front.done, self.top[s], self.offset[s]
        self.first[s + 1], self.top[s + 1] = self.first[s] + pivots, top + h
        self.offset[s + 1] = p + pivots * h - pivots * (pivots + 1) // 2
        if self.top[s + 1] > len(self.index):
            with cython.gil:
                self.index = lengthened(self.index, self.top[s + 1] // 2 + h)
        if self.offset[s + 1] > len(self.value):
            with cython.gil:
                self.value = lengthened(self.value, self.offset[s + 1] // 2 + pivots * h)
        for i in range(h):
            self.index[top + i] = front.index[i]
        for k in range(pivots):
            self.inverse[self.first[s] + k] = front.inverse[k]
            self.coupling[self.first[s] + k] = front.coupling[k]
            for i in range(k + 1, h):
                self.value[p + i - k - 1] = front.value[k * h + i]
            p += h - k - 1
        return 0

    def solve_forwards(self) -> None:
        """Apply inv(D) inv(L)."""
        for s in range(self.fronts):
            self._solve_forwards(s)

    def solve_backwards(self) -> None:
        for s in range(self.fronts - 1, -1, -1):
            self._solve_backwards(s)

    def solve_many_forwards(self, block: Reals, divided: Reals) -> None:
        """Overwrite the block B with inv(L) B, and add inv(D) inv(L) B to `divided`."""
        for s in range(self.fronts):
            top, first, p = self.top[s], self.first[s], self.offset[s]
            for k in range(self.first[s + 1] - first):
                row = self.index[top + k]
                for i in range(top + k + 1, self.top[s + 1]):
                    _add_row(block, self.index[i], -self.value[p], block, row)
                    p += 1
                _add_row(divided, row, self.inverse[first + k], block, row)
                if k and self.coupling[first + k - 1]:
                    _add_row(divided, row, self.coupling[first + k - 1], block, self.index[top + k - 1])
                    _add_row(divided, self.index[top + k - 1], self.coupling[first + k - 1], block, row)

    def _solve_forwards(self, s: int) -> None:
        """Apply the front's part of inv(L), and then its part of inv(D)."""
        top, first, p = self.top[s], self.first[s], self.offset[s]
        h, pivots = self.top[s + 1] - top, self.first[s + 1] - first
        for i in range(h):
            self.dense[i] = self.vector[self.index[top + i]]
        for k in range(pivots):
            x, p = self.dense[k], p - k - 1
            if h - k > LONG:
                self._subtract_column(k + 1, h, p, x)
            else:
                for i in range(k + 1, h):
                    self.dense[i] -= x * self.value[p + i]
            p += h
        self.dense[h], from_previous = 0.0, 0.0
        for k in range(pivots):
            x, coupling = self.dense[k], self.coupling[first + k]
            within_block = from_previous + coupling * self.dense[k + 1]
            self.vector[self.index[top + k]] = self.inverse[first + k] * x + within_block
            from_previous = coupling * x
        for i in range(pivots, h):
            self.vector[self.index[top + i]] = self.dense[i]

    def _solve_backwards(self, s: int) -> None:
        top, p = self.top[s], self.offset[s + 1]
        h, pivots = self.top[s + 1] - top, self.first[s + 1] - self.first[s]
        for i in range(h):
            self.dense[i] = self.vector[self.index[top + i]]
        for k in range(pivots - 1, -1, -1):
            # Two sums let the processor overlap the additions. The newest unknown comes last.
            even, odd, i, p = self.dense[k], 0.0, h - 1, p - h
            if h - k > LONG:
                odd, i = -self._column_times_vector(k + 1, h, p), k
            while i > k + 1:
                even -= self.value[p + i] * self.dense[i]
                odd -= self.value[p + i - 1] * self.dense[i - 1]
                i -= 2
            if i > k:
                even -= self.value[p + i] * self.dense[i]
            self.vector[self.index[top + k]] = self.dense[k] = even + odd
            p += k + 1

    def _subtract_column(self, first: int, end: int, offset: int, factor: float) -> None:
        length, stride, factor = end - first, 1, -factor
        column, vector = cython.address(self.value[offset + first]), cython.address(self.dense[first])
        daxpy(
            cython.address(length),
            cython.address(factor),
            column,
            cython.address(stride),
            vector,
            cython.address(stride),
        )

    def _column_times_vector(self, first: int, end: int, offset: int) -> float:
        length, stride = end - first, 1
        column, vector = cython.address(self.value[offset + first]), cython.address(self.dense[first])
        return ddot(cython.address(length), column, cython.address(stride), vector, cython.address(stride))


def _add_row(target: Reals, i: int, weight: float, source: Reals, j: int) -> None:
    if weight != 0.0:
        for c in range(source.shape[1]):
            target[i, c] += weight * source[j, c]
