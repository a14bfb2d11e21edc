"""The factorization P A Q = L U of a sparse matrix of any shape and rank.

L is unit lower trapezoidal, and U is upper trapezoidal with as many rows as the rank. There are four
stages, of which the first two need no elimination and cause no fill (Suhl and Suhl 1990):

1. A column singleton gives a row of U, and no multipliers.
2. A row singleton gives a column of L, if it passes the threshold test within its column.
3. Threshold Markowitz pivoting factorizes the nucleus that remains.
4. Dense elimination takes over when the active matrix has filled in.

A column gets no pivot if all that is left of it is below its singularity tolerance. Such a column
depends on the others, and L U reproduces it only to within that tolerance.
"""

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers

from snopt_py.linalg.lu.dense_finish import DenseFinish
from snopt_py.linalg.lu.factors import Pivots
from snopt_py.linalg.lu.markowitz import ActiveMatrix
from snopt_py.linalg.sparse.packed_lines import PackedLines
from snopt_py.linalg.stop_check import StopCheck

# The log reports how many columns were left when the active matrix reached this density.
FAIRLY_DENSE = 0.3


class Elimination:
    """It factorizes matrices of one shape, and keeps its storage from one to the next.

    `check` counts the work of the latest factorization. If it stops that, the pivots so far are still valid.
    """

    def __init__(self, rows: int, columns: int, spare_lines: int = 0) -> None:
        self.pivots = Pivots(rows, columns, spare_lines)
        self.active = ActiveMatrix(self.pivots)
        self.dense = DenseFinish(self.pivots)
        self.check = StopCheck()
        self.by_row = PackedLines(rows)
        self.count = work_integers(max(rows, columns))
        self.queue = work_integers(max(rows, columns))

    def run(self, matrix: PackedLines) -> None:
        """This is `factorize` for a caller that holds the GIL."""
        with cython.nogil:
            self.factorize(matrix)

    def factorize(self, matrix: PackedLines) -> int:
        """Fill `pivots` from a matrix given by columns, and return its rank."""
        self.check.restart()
        self.pivots.reset(matrix)
        self.by_row.transpose(matrix, len(self.pivots.row_step), 0)
        self._take_column_singletons(matrix)
        self.column_singletons = self.pivots.rank
        if not self.pivots.check_all:
            self._take_row_singletons(matrix)
        self.row_singletons = self.pivots.rank - self.column_singletons

        self.active.load(matrix, self.by_row)
        self.fairly_dense_columns = self.dense_columns = 0
        while self.active.column_count > 0:
            density = self.active.density()
            if density >= FAIRLY_DENSE and self.fairly_dense_columns == 0:
                self.fairly_dense_columns = self.active.column_count
            if density > self.pivots.density:
                self.dense_columns = self.active.column_count
                self.dense.run(self.active, self.check)
                break
            self.active.find_pivot()
            self.active.eliminate()
            if self.check.spend(self.active.visits):
                break
        self.active.unload()
        return self.pivots.rank

    def _take_column_singletons(self, matrix: PackedLines) -> int:
        queued = 0
        for j in range(matrix.size):
            self.count[j] = matrix.end[j] - matrix.start[j]
            if self.count[j] == 1:
                self.queue[queued] = j
                queued += 1
        served = 0
        while served < queued:
            j = self.queue[served]
            served += 1
            if self.count[j] == 0:
                continue
            p = matrix.start[j]
            while self.pivots.row_step[matrix.index[p]] >= 0:
                p += 1
            i, pivot = matrix.index[p], matrix.value[p]
            if fabs(pivot) <= self.pivots.too_small[j]:
                continue
            # Rook and complete pivoting must test a singleton too, unless it is a unit vector.
            if self.pivots.check_row and (matrix.end[j] - matrix.start[j] > 1 or fabs(pivot) != 1.0):
                continue
            step = self.pivots.begin(i, j, pivot, 0, self.by_row.end[i] - self.by_row.start[i] - 1)
            for p in range(self.by_row.start[i], self.by_row.end[i]):
                other = self.by_row.index[p]
                if other != j:
                    self.pivots.upper.push(step, other, self.by_row.value[p])
                    self.count[other] -= 1
                    if self.count[other] == 1:
                        self.queue[queued] = other
                        queued += 1
        return 0

    def _take_row_singletons(self, matrix: PackedLines) -> int:
        """The column singletons have no entry in the remaining rows, so those rows' counts still hold."""
        queued = 0
        for i in range(self.by_row.size):
            self.count[i] = self.by_row.end[i] - self.by_row.start[i]
            if self.count[i] == 1 and self.pivots.row_step[i] < 0:
                self.queue[queued] = i
                queued += 1
        served = 0
        while served < queued:
            i = self.queue[served]
            served += 1
            if self.count[i] == 0:
                continue
            p = self.by_row.start[i]
            while self.pivots.column_step[self.by_row.index[p]] >= 0:
                p += 1
            j, pivot = self.by_row.index[p], self.by_row.value[p]
            if fabs(pivot) <= max(self.pivots.too_small[j], self.pivots.threshold * matrix.largest(j)):
                continue
            step = self.pivots.begin(i, j, pivot, matrix.end[j] - matrix.start[j] - 1, 0)
            for p in range(matrix.start[j], matrix.end[j]):
                other = matrix.index[p]
                if self.pivots.row_step[other] < 0:
                    self.pivots.lower.push(step, other, matrix.value[p] / pivot)
                    self.count[other] -= 1
                    if self.count[other] == 1:
                        self.queue[queued] = other
                        queued += 1
        return 0
