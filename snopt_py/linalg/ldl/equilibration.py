"""A symmetric scaling S K S for threshold pivoting, where K = [H A'; A -C] and C is diagonal.

Each row of S K S should have a 1-norm near 1. The rows of A and its columns are scaled in turn (Sinkhorn and
Knopp 1967). With the diagonal entry d and the scaled sum t of the other entries, a row's scale s solves

    d s^2 + t s = 1.

A row of H counts as a diagonal entry of its largest size, and of at least 1. Sums scale a dense column down,
which the largest entries would not. Such a column would otherwise make every pivot in its rows look small,
and they would all be delayed to the root.
"""

from cython.cimports.libc.math import fabs, sqrt
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals

from snopt_py.linalg.sparse.arrays import Integers, Reals
from snopt_py.linalg.sparse.counting_sort import grouped

MOST_SWEEPS = 8
SETTLED = 4.0  # The sweeps end when no column's scale falls by more than this factor.


class Equilibration:
    """Row i has the entries `start[i]:start[i + 1]` below the diagonal. The first n rows are those of H."""

    def __init__(self, row: Integers, column: Integers, n: int, size: int) -> None:
        """The entries must be sorted by row."""
        self.n, self.size, self.column, self.start = n, size, column, grouped(row, size)[0]
        self.curvature, self.total = work_reals(n), work_reals(n)

    def compute(self, entries: Reals, diagonal: Reals, scale: Reals) -> None:
        for j in range(self.n):
            largest = max(fabs(diagonal[j]), 1.0)
            for p in range(self.start[j], self.start[j + 1]):
                largest = max(largest, fabs(entries[p]))
                self.curvature[self.column[p]] = max(self.curvature[self.column[p]], fabs(entries[p]))
            self.curvature[j] = largest
        for j in range(self.n):
            scale[j] = 1.0 / sqrt(self.curvature[j])
        for _ in range(MOST_SWEEPS):
            self._scale_rows(entries, diagonal, scale)
            if self._scale_columns(scale) <= SETTLED:
                break

    def _scale_rows(self, entries: Reals, diagonal: Reals, scale: Reals) -> None:
        """Leave the columns' new sums in `total`."""
        self.total[:] = 0.0
        for i in range(self.n, self.size):
            total = 0.0
            for p in range(self.start[i], self.start[i + 1]):
                total += fabs(entries[p]) * scale[self.column[p]]
            s = scale[i] = _balancing(fabs(diagonal[i]), total)
            for p in range(self.start[i], self.start[i + 1]):
                self.total[self.column[p]] += fabs(entries[p]) * s

    def _scale_columns(self, scale: Reals) -> float:
        """Return the largest factor by which a scale fell."""
        fall = 1.0
        for j in range(self.n):
            before, scale[j] = scale[j], _balancing(self.curvature[j], self.total[j])
            if before > fall * scale[j]:
                fall = before / scale[j]
        return fall


def _balancing(diagonal: float, total: float) -> float:
    denominator = total + sqrt(total * total + 4.0 * diagonal)
    return 2.0 / denominator if denominator > 0.0 else 1.0
