"""The partial factorization of a dense front of a quasi-definite matrix, with its pivots taken in order.

A block of columns is factorized by halves: the left half, then its update of the right half, then the right
half (Gustavson 1997). With C = L D for the block, the rest of the front then becomes  F - L C'.  So nearly
all the work is in products of matrices, which the BLAS do.
"""

import cython
from cython.cimports.scipy.linalg.cython_blas import dgemm
from cython.cimports.snopt_py.linalg.inline import safe_pivot
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals

from snopt_py.linalg.ldl.front import Front

BLOCK = 128  # The rest of the front is updated after this many columns.
NARROW = 4  # A block of at most this many columns is not halved.
STRIP, WIDE_STRIP = 32, 160  # The BLAS update this many columns at a time, or more if the front is high.
BLAS_WORK = 100  # An update with fewer multiplications than this is quicker without the BLAS.


class StaticPivoting:
    """Column k of the block that starts at `begin` has its C in `unscaled`, from `(k - begin) * height`."""

    def __init__(self, front: Front) -> None:
        self.front, self.unscaled = front, work_reals(0)

    def eliminate_block(self) -> float:
        """Return the number of operations."""
        h, self.begin = self.front.height, self.front.done
        end = min(self.begin + BLOCK, self.front.summed)
        if (end - self.begin) * h > len(self.unscaled):
            with cython.gil:
                self.unscaled = work_reals(2 * (end - self.begin) * h)
        self._factorize(self.begin, end)
        self._update(self.begin, end, h)
        self.front.done = self.front.end = end
        return 1.0 * (end - self.begin) * (h - self.begin) * (h - self.begin)

    def _factorize(self, first: int, end: int) -> None:
        if end - first <= NARROW:
            for k in range(first, end):
                self._eliminate(k)
                self._update_by_loops(k, k + 1, end)
        else:
            middle = first + (end - first + NARROW) // (2 * NARROW) * NARROW
            self._factorize(first, middle)
            self._update(first, middle, end)
            self._factorize(middle, end)

    def _eliminate(self, k: int) -> None:
        h, row = self.front.height, self.front.index[k]
        column, copy = k * h, (k - self.begin) * h
        pivot = safe_pivot(self.front.value[column + k], self.front.sign[row], self.front.terms[row])
        self.front.zeros += pivot != self.front.value[column + k]
        inverse = 1.0 / pivot
        self.front.inverse[k], self.front.coupling[k] = inverse, 0.0
        for i in range(k + 1, h):
            entry = self.front.value[column + i]
            self.unscaled[copy + i], self.front.value[column + i] = entry, entry * inverse

    def _update(self, first: int, end: int, last: int) -> None:
        """Update the columns from `end` up to `last` by those from `first` up to `end`.

        Each strip is a rectangle, so its corner spills into the idle upper triangle.
        """
        h, depth, minus_one, one = self.front.height, end - first, -1.0, 1.0
        if (last - end) * 1.0 * depth * (h - end) < 2 * BLAS_WORK:
            self._update_by_loops(first, end, last)
            return
        j = end
        while j < last:
            rows, columns = h - j, min(min(max((h - j) // 64 * 8, STRIP), WIDE_STRIP), last - j)
            dgemm(
                b"N",
                b"T",
                cython.address(rows),
                cython.address(columns),
                cython.address(depth),
                cython.address(minus_one),
                cython.address(self.front.value[first * h + j]),
                cython.address(h),
                cython.address(self.unscaled[(first - self.begin) * h + j]),
                cython.address(h),
                cython.address(one),
                cython.address(self.front.value[j * h + j]),
                cython.address(h),
            )
            j += columns

    def _update_by_loops(self, first: int, end: int, last: int) -> None:
        h = self.front.height
        for j in range(end, last):
            for k in range(first, end):
                weight, target, source = self.unscaled[(k - self.begin) * h + j], j * h, k * h
                for i in range(j, h):
                    self.front.value[target + i] -= weight * self.front.value[source + i]
