"""The passes of geometric-mean scaling (Fourer 1982). The scaled entry is  a_ij * column_j / row_i.

A pass over the rows, or over the columns, divides each by the geometric mean of its extreme scaled entries,

    sqrt(max(smallest, DAMPING * largest) * largest),

so that those two entries become reciprocal, unless the damping acts. A pass `by_largest` divides by the
largest entry instead, which makes it 1. The caller alternates the passes while the worst `ratio` of two
entries in one column falls.

Invariant: every scale is positive, and that of an empty or held row or column is 1.
"""

from cython.cimports.libc.math import INFINITY, fabs, sqrt
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals

from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.linalg.sparse.packed_lines import PackedLines

DAMPING = 1e-4  # An entry below this, relative to the largest of its row or column, counts as this large.


class GeometricScaling:
    """`held` has a flag for each column and then for each row."""

    def __init__(self, columns: PackedLines, rows: int, held: Integers) -> None:
        self.columns = columns
        self.held = held
        self.row = work_reals(rows, 1.0)
        self.column = work_reals(columns.size, 1.0)
        self.row_least = work_reals(rows)
        self.row_most = work_reals(rows)

    def measure(self) -> None:
        """Find the extreme scaled entries, and the worst ratio within a column."""
        self.smallest, self.largest, self.ratio = INFINITY, 0.0, 1.0
        for j in range(self.columns.size):
            self._measure_column(j)
            self._count_column(j)

    def scale_rows(self, by_largest: bool) -> None:
        for i in range(len(self.row)):
            self.row_least[i], self.row_most[i] = INFINITY, 0.0
        for j in range(self.columns.size):
            for p in range(self.columns.start[j], self.columns.end[j]):
                i, size = self.columns.index[p], fabs(self.columns.value[p]) * self.column[j]
                self.row_least[i], self.row_most[i] = (
                    min(self.row_least[i], size),
                    max(self.row_most[i], size),
                )
        for i in range(len(self.row)):
            if not self.held[self.columns.size + i]:
                self.row[i] = _geometric_mean(
                    self.row_most[i] if by_largest else self.row_least[i], self.row_most[i]
                )

    def scale_columns(self, by_largest: bool) -> None:
        """It does the work of `measure` too."""
        self.smallest, self.largest, self.ratio = INFINITY, 0.0, 1.0
        for j in range(self.columns.size):
            self._measure_column(j)
            if not self.held[j]:
                self.column[j] = 1.0 / _geometric_mean(self.most if by_largest else self.least, self.most)
            self._count_column(j)

    def _count_column(self, j: int) -> None:
        if self.most > 0.0:
            self.smallest = min(self.smallest, self.least * self.column[j])
            self.largest = max(self.largest, self.most * self.column[j])
            self.ratio = max(self.ratio, self.most / self.least)

    def _measure_column(self, j: int) -> None:
        least, most = INFINITY, 0.0
        for p in range(self.columns.start[j], self.columns.end[j]):
            size = fabs(self.columns.value[p]) / self.row[self.columns.index[p]]
            least, most = min(least, size), max(most, size)
        self.least, self.most = least, most


def _geometric_mean(least: float, most: float) -> float:
    return sqrt(max(least, DAMPING * most)) * sqrt(most) if most > 0.0 else 1.0
