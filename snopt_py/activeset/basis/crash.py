"""A first basis that is triangular, but for entries too small to matter."""

from cython.cimports.libc.math import INFINITY, fabs

from snopt_py.activeset.core.constraint_matrix import ConstraintMatrix
from snopt_py.activeset.core.variables import Variables
from snopt_py.linalg.sparse.arrays import Integers, integers, reals
from snopt_py.linalg.sparse.count_lists import CountLists

PIVOT_SHARE = 0.1  # of its column's largest entry
MOST_GROWTH = 1e6  # a triangle with fair pivots can still have a huge inverse
NOBODY = -1
CLOSED = -2


class Crash:
    """Gives rows to columns. A column with a significant entry in a row that another has taken is spent."""

    def __init__(self, matrix: ConstraintMatrix, variables: Variables, tolerance: float) -> None:
        self.matrix = matrix
        self.variables = variables
        self.tolerance = tolerance
        self.owner = integers(matrix.m, CLOSED)
        self.peak = reals(matrix.n)  # a column's largest entry; zero once it is spent
        self.load = reals(matrix.m, 1.0)  # bounds a right-hand side, once earlier columns are solved for
        self.takers = integers(matrix.m)
        self.open_rows = CountLists(matrix.m, matrix.n)
        self._find_peaks()

    def _find_peaks(self) -> None:
        for j in range(self.matrix.n):
            if self.variables.lower[j] < self.variables.upper[j]:
                self.peak[j] = self.matrix.columns.largest(j)

    def run(self, rows: Integers, first_columns: Integers) -> None:
        """Find owners for these rows: first among the given columns, then for the least contested row."""
        for k in range(len(rows)):
            i = rows[k]
            self.owner[i] = NOBODY
            for p in range(self.matrix.rows.start[i], self.matrix.rows.end[i]):
                if self._counts(self.matrix.rows.index[p], self.matrix.rows.value[p]):
                    self.takers[i] += 1
            self.open_rows.file(i, self.takers[i])
        self.fewest = 1
        for k in range(len(first_columns)):
            self._place_column(first_columns[k])
        while self.fewest <= self.matrix.n:
            i = self.open_rows.first[self.fewest]
            if i < 0:
                self.fewest += 1
            else:
                self._fill_row(i)
        for k in range(len(rows)):
            self._close(rows[k])

    def _counts(self, j: int, value: float) -> bool:
        return j < self.matrix.n and self.peak[j] > 0.0 and fabs(value) > self.tolerance * self.peak[j]

    def _can_pivot(self, i: int, j: int, value: float) -> bool:
        return self._counts(j, value) and fabs(value) >= max(
            PIVOT_SHARE * self.peak[j], self.load[i] / MOST_GROWTH
        )

    def _place_column(self, j: int) -> None:
        best = -1
        for p in range(self.matrix.columns.start[j], self.matrix.columns.end[j]):
            i = self.matrix.columns.index[p]
            usable = self.owner[i] == NOBODY and self._can_pivot(i, j, self.matrix.columns.value[p])
            if usable and (best < 0 or self.takers[i] < self.takers[best]):
                best = i
        if best >= 0:
            self._give(best, j)

    def _fill_row(self, i: int) -> None:
        """Prefer a column with few bounds, then a short one, then a cheap one."""
        best, best_burden = -1, INFINITY
        for p in range(self.matrix.rows.start[i], self.matrix.rows.end[i]):
            j = self.matrix.rows.index[p]
            if self._can_pivot(i, j, self.matrix.rows.value[p]):
                burden = 1.0 * (self.matrix.columns.end[j] - self.matrix.columns.start[j])
                burden += 1000.0 if self.variables.lower[j] > -INFINITY else 0.0
                burden += 1000.0 if self.variables.upper[j] < INFINITY else 0.0
                burden += 0.5 * self.variables.gradient[j] / (1.0 + fabs(self.variables.gradient[j]))
                if burden < best_burden:
                    best, best_burden = j, burden
        if best >= 0:
            self._give(i, best)
        else:
            self._close(i)

    def _give(self, i: int, j: int) -> None:
        growth = self.load[i] / fabs(self.matrix.columns.value[self.matrix.columns.find(j, i)])
        for p in range(self.matrix.columns.start[j], self.matrix.columns.end[j]):
            self.load[self.matrix.columns.index[p]] += growth * fabs(self.matrix.columns.value[p])
        self.owner[i] = j
        self._close(i)
        for p in range(self.matrix.rows.start[i], self.matrix.rows.end[i]):
            if self._counts(self.matrix.rows.index[p], self.matrix.rows.value[p]):
                self._spend(self.matrix.rows.index[p])

    def _spend(self, j: int) -> None:
        for p in range(self.matrix.columns.start[j], self.matrix.columns.end[j]):
            i = self.matrix.columns.index[p]
            if self.owner[i] == NOBODY and self._counts(j, self.matrix.columns.value[p]):
                self.takers[i] -= 1
                self.open_rows.file(i, self.takers[i])
                self.fewest = max(1, min(self.fewest, self.takers[i]))
        self.peak[j] = 0.0

    def _close(self, i: int) -> None:
        self.open_rows.withdraw(i)
        if self.owner[i] == NOBODY:
            self.owner[i] = CLOSED
