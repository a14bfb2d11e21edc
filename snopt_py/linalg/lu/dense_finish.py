"""Dense Gaussian elimination, for the end of a sparse factorization whose active matrix has filled in.

Each step is the rank-one update  a_ij <- a_ij - (a_iq / a_pq) a_pj.  Under partial pivoting a_pq is the
largest entry of the last active column. Under the rook and complete rules it is the largest of the whole
active matrix. Either way no multiplier exceeds 1 (Golub and Van Loan 2013). A column whose
largest entry is below its singularity tolerance leaves without a pivot.
"""

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals

from snopt_py.linalg.lu.factors import Pivots
from snopt_py.linalg.lu.markowitz import ActiveMatrix
from snopt_py.linalg.stop_check import StopCheck

DENSE_VISIT = 0.2  # An entry of a dense update costs this share of a visit to a sparse one.


class DenseFinish:
    """Entry (i, j) is `value[j * stride + i]`, and the leading `rows` by `columns` block is active.

    A pivot's row and column are swapped to the end of that block, which then shrinks.
    """

    def __init__(self, pivots: Pivots) -> None:
        self.pivots = pivots
        self.value = work_reals(0)
        self.row = work_integers(len(pivots.row_step))
        self.column = work_integers(len(pivots.column_step))
        self.place = work_integers(len(pivots.row_step))

    def run(self, active: ActiveMatrix, check: StopCheck) -> int:
        """Factorize what is left in `active`, and add to its statistics."""
        self._load(active)
        while self.rows > 0 and self.columns > 0 and not check.spend(DENSE_VISIT * self.rows * self.columns):
            j = self._column_of_largest() if self.pivots.check_row else self.columns - 1
            self._swap_to_last_column(j)
            self.columns -= 1
            i = self._row_of_largest(self.columns)
            size = fabs(self.value[self.columns * self.stride + i])
            if size > self.pivots.too_small[self.column[self.columns]]:
                active.largest_ever = max(active.largest_ever, size)
                active.total_merit += (self.rows - 1.0) * self.columns
                self._swap_to_last_row(i)
                self.rows -= 1
                self._eliminate()
        return 0

    def _load(self, active: ActiveMatrix) -> int:
        self.rows = self.columns = 0
        for i in range(active.rows.size):
            if active.rows.end[i] > active.rows.start[i]:
                self.row[self.rows], self.place[i] = i, self.rows
                self.rows += 1
        self.stride = self.rows
        if self.stride * active.column_count > len(self.value):
            with cython.gil:
                self.value = work_reals(2 * self.stride * active.column_count)
        for j in range(active.columns.size):
            if active.column_max[j] > 0.0:
                first = self.columns * self.stride
                for i in range(self.rows):
                    self.value[first + i] = 0.0
                for p in range(active.columns.start[j], active.columns.end[j]):
                    self.value[first + self.place[active.columns.index[p]]] = active.columns.value[p]
                self.column[self.columns] = j
                self.columns += 1
        return 0

    def _row_of_largest(self, j: int) -> int:
        best, largest = 0, 0.0
        for i in range(self.rows):
            if fabs(self.value[j * self.stride + i]) > largest:
                best, largest = i, fabs(self.value[j * self.stride + i])
        return best

    def _column_of_largest(self) -> int:
        best, largest = 0, 0.0
        for j in range(self.columns):
            size = fabs(self.value[j * self.stride + self._row_of_largest(j)])
            if size > largest:
                best, largest = j, size
        return best

    def _swap_to_last_column(self, j: int) -> None:
        last = self.columns - 1
        self.column[j], self.column[last] = self.column[last], self.column[j]
        for i in range(self.rows):
            self._swap(j * self.stride + i, last * self.stride + i)

    def _swap_to_last_row(self, i: int) -> None:
        last = self.rows - 1
        self.row[i], self.row[last] = self.row[last], self.row[i]
        for j in range(self.columns + 1):
            self._swap(j * self.stride + i, j * self.stride + last)

    def _swap(self, p: int, q: int) -> None:
        self.value[p], self.value[q] = self.value[q], self.value[p]

    def _eliminate(self) -> int:
        """Pivot on the row and the column that lie just outside the active block."""
        rows, source = self.rows, self.columns * self.stride
        pivot = self.value[source + rows]
        step = self.pivots.begin(self.row[rows], self.column[self.columns], pivot, rows, self.columns)
        for i in range(rows):
            self.value[source + i] /= pivot
            if self.value[source + i] != 0.0:
                self.pivots.lower.push(step, self.row[i], self.value[source + i])
        for j in range(self.columns):
            target = j * self.stride
            factor = self.value[target + rows]
            if factor != 0.0:
                self.pivots.upper.push(step, self.column[j], factor)
                for i in range(rows):
                    self.value[target + i] -= factor * self.value[source + i]
        return 0
