"""A triangular crash: a first basis in which columns of A take the place of slacks.

An entry is significant if it exceeds the crash tolerance times the largest of its column. Each step pivots on
one significant entry a_ij, and then retires every column with a significant entry in row i. The next pivot
row is the open row with the fewest significant entries left, since it retires the fewest columns. Within a
row, columns with few bounds and a low cost are preferred, as in Bixby (1992).

Invariants:
- In the order of the pivots, the chosen rows and columns are lower triangular but for insignificant entries.
- No pivot is small relative to its column.
- Forward substitution with a right-hand side of ones gives entries of at most MOST_GROWTH. After the pivot
  a_ij, the bound b_k on the right-hand side of each row k grows by  |a_kj| b_i / |a_ij|.
"""

from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals

from snopt_py.activeset.core.constraint_matrix import ConstraintMatrix
from snopt_py.activeset.core.variables import Variables
from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.linalg.sparse.count_lists import CountLists

PIVOT_THRESHOLD = 0.1  # A pivot is at least this large, relative to the largest entry of its column.
MOST_GROWTH = 1e6  # Growth needs its own limit, since a triangle with good pivots can have a huge inverse.
BOUND_PENALTY = 1000.0  # A finite bound counts against a column as much as this many entries do.
OPEN = -1  # The row may still get a pivot.
CLOSED = -2  # The row keeps its slack.


class Crash:
    """`owner[i]` is the column that has its pivot in row i, or OPEN, or CLOSED."""

    def __init__(self, matrix: ConstraintMatrix, variables: Variables, tolerance: float) -> None:
        self.matrix = matrix
        self.variables = variables
        self.tolerance = tolerance
        self.owner = work_integers(matrix.m, CLOSED)
        self.column_max = work_reals(matrix.n)  # A fixed or retired column has zero here.
        self.rhs_bound = work_reals(matrix.m, 1.0)
        self.row_count = work_integers(matrix.m)
        self.open_rows = CountLists(matrix.m, matrix.n)
        self._find_column_maxima()

    def _find_column_maxima(self) -> None:
        for j in range(self.matrix.n):
            if self.variables.lower[j] < self.variables.upper[j]:
                self.column_max[j] = self.matrix.columns.largest(j)

    def run(self, rows: Integers, first_columns: Integers) -> None:
        """Find pivots for these rows: first in the given columns, and then row by row, sparsest first."""
        for k in range(len(rows)):
            i = rows[k]
            self.owner[i] = OPEN
            for p in range(self.matrix.rows.start[i], self.matrix.rows.end[i]):
                if self._is_significant(self.matrix.rows.index[p], self.matrix.rows.value[p]):
                    self.row_count[i] += 1
            self.open_rows.file(i, self.row_count[i])
        self.fewest = 1
        for k in range(len(first_columns)):
            self._pivot_in_column(first_columns[k])
        while self.fewest <= self.matrix.n:
            i = self.open_rows.first[self.fewest]
            if i < 0:
                self.fewest += 1
            else:
                self._pivot_in_row(i)
        for k in range(len(rows)):
            self._close(rows[k])

    def _is_significant(self, j: int, value: float) -> bool:
        return (
            j < self.matrix.n
            and self.column_max[j] > 0.0
            and fabs(value) > self.tolerance * self.column_max[j]
        )

    def _can_pivot(self, i: int, j: int, value: float) -> bool:
        return self._is_significant(j, value) and fabs(value) >= max(
            PIVOT_THRESHOLD * self.column_max[j], self.rhs_bound[i] / MOST_GROWTH
        )

    def _pivot_in_column(self, j: int) -> None:
        best = -1
        for p in range(self.matrix.columns.start[j], self.matrix.columns.end[j]):
            i = self.matrix.columns.index[p]
            usable = self.owner[i] == OPEN and self._can_pivot(i, j, self.matrix.columns.value[p])
            if usable and (best < 0 or self.row_count[i] < self.row_count[best]):
                best = i
        if best >= 0:
            self._pivot(best, j)

    def _pivot_in_row(self, i: int) -> None:
        """Prefer a column with few bounds, then a short one, then a cheap one."""
        best, best_penalty = -1, INFINITY
        for p in range(self.matrix.rows.start[i], self.matrix.rows.end[i]):
            j = self.matrix.rows.index[p]
            if self._can_pivot(i, j, self.matrix.rows.value[p]):
                penalty = 1.0 * (self.matrix.columns.end[j] - self.matrix.columns.start[j])
                penalty += BOUND_PENALTY if self.variables.lower[j] > -INFINITY else 0.0
                penalty += BOUND_PENALTY if self.variables.upper[j] < INFINITY else 0.0
                penalty += 0.5 * self.variables.gradient[j] / (1.0 + fabs(self.variables.gradient[j]))
                if penalty < best_penalty:
                    best, best_penalty = j, penalty
        if best >= 0:
            self._pivot(i, best)
        else:
            self._close(i)

    def _pivot(self, i: int, j: int) -> None:
        growth = self.rhs_bound[i] / fabs(self.matrix.columns.value[self.matrix.columns.find(j, i)])
        for p in range(self.matrix.columns.start[j], self.matrix.columns.end[j]):
            self.rhs_bound[self.matrix.columns.index[p]] += growth * fabs(self.matrix.columns.value[p])
        self.owner[i] = j
        self._close(i)
        for p in range(self.matrix.rows.start[i], self.matrix.rows.end[i]):
            if self._is_significant(self.matrix.rows.index[p], self.matrix.rows.value[p]):
                self._retire(self.matrix.rows.index[p])

    def _retire(self, j: int) -> None:
        for p in range(self.matrix.columns.start[j], self.matrix.columns.end[j]):
            i = self.matrix.columns.index[p]
            if self.owner[i] == OPEN and self._is_significant(j, self.matrix.columns.value[p]):
                self.row_count[i] -= 1
                self.open_rows.file(i, self.row_count[i])
                self.fewest = max(1, min(self.fewest, self.row_count[i]))
        self.column_max[j] = 0.0

    def _close(self, i: int) -> None:
        self.open_rows.withdraw(i)
        if self.owner[i] == OPEN:
            self.owner[i] = CLOSED
