"""Sparse Gaussian elimination with threshold Markowitz pivoting.

The active matrix holds the rows and columns that have no pivot yet. A step with the pivot a_pq is

    l_i = a_iq / a_pq,      a_ij <- a_ij - l_i a_pj      for i != p and j != q.

With the threshold u = 1 / factor_tolerance, an entry is a stable pivot if it satisfies

    (1)  |a_pq| >= u max_i |a_iq|      under every rule, so that |l_i| <= 1 / u,
    (2)  |a_pq| >= u max_j |a_pj|      under rook pivoting too,
    (3)  |a_pq| >= u max_ij |a_ij|     under complete pivoting too.

Its merit is the Markowitz count (r_p - 1)(c_q - 1), where r_p and c_q are the numbers of entries in its
row and column. That bounds the fill of the step. The search takes the stable entry of least merit,
and breaks ties by the size relative to the column's largest entry (Markowitz 1957).

It visits the columns and then the rows with k = 1, 2, ... entries. What it has not yet seen has a merit
of at least (k - 1)^2 during the columns and k (k - 1) during the rows, so it stops on reaching that
bound, or else a few lines after the first stable entry (Zlatev 1980; Suhl and Suhl 1990).

Invariants: the row and column patterns agree, and every active column has an entry above its singularity
tolerance. A column that loses its last such entry leaves without a pivot. The largest entry of the
active matrix is therefore always a stable pivot.
"""

from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals

from snopt_py.linalg.lu.factors import Pivots
from snopt_py.linalg.sparse.count_lists import CountLists
from snopt_py.linalg.sparse.packed_lines import PackedLines

# The search ends after this many rows and columns, counted from the first that holds a stable pivot.
LINES_SEARCHED = 4
# An updated entry is dropped if it is this small relative to the largest in its column.
DROP_TOLERANCE = 1e-15
# `visits` counts the entries that the latest pivot touched, and this many for its bookkeeping.
VISITS_PER_PIVOT = 200.0


class ActiveMatrix:
    """The values are stored by columns, and the pattern is also stored by rows."""

    def __init__(self, pivots: Pivots) -> None:
        rows, columns = len(pivots.row_step), len(pivots.column_step)
        self.pivots = pivots
        self.columns = PackedLines(columns, 8 * columns)
        self.rows = PackedLines(rows, 8 * rows)
        self.columns_by_count = CountLists(columns, max(rows, columns))
        self.rows_by_count = CountLists(rows, max(rows, columns))
        self.column_max = work_reals(columns)  # It is zero once the column has left.
        self.multiplier = work_reals(rows)  # It is zero between steps.
        self.last_seen_in = work_integers(rows)
        self.relative_size = 0.0  # This is |a_pq| / max_i |a_iq| for the best pivot so far.

    def load(self, by_column: PackedLines, by_row: PackedLines) -> int:
        """Copy the part of a matrix that has no pivot yet."""
        self.columns.reset(by_column.size)
        self.rows.reset(by_row.size)
        self.row_count = self.column_count = self.entries = 0
        self.total_merit = self.largest_ever = 0.0
        for i in range(by_row.size):
            if self.pivots.row_step[i] < 0:
                self.rows.open(i, by_row.end[i] - by_row.start[i] + 4)
                self.row_count += 1
        for j in range(by_column.size):
            self.column_max[j] = 0.0
            if self.pivots.column_step[j] >= 0:
                continue
            self.columns.open(j, by_column.end[j] - by_column.start[j] + 4)
            for p in range(by_column.start[j], by_column.end[j]):
                i = by_column.index[p]
                if self.pivots.row_step[i] < 0:
                    self.columns.push(j, i, by_column.value[p])
                    self.rows.push(i, j, 0.0)
                    self.entries += 1
            self.column_count += 1
            self._file_column(j, self.columns.largest(j))
        for i in range(by_row.size):
            if self.pivots.row_step[i] < 0:
                self.rows_by_count.file(i, self.rows.end[i] - self.rows.start[i])
        return 0

    def unload(self) -> None:
        """Empty the count lists, as the next `load` requires."""
        for i in range(self.rows.size):
            self.rows_by_count.withdraw(i)
        for j in range(self.columns.size):
            self.columns_by_count.withdraw(j)

    def density(self) -> float:
        return self.entries / (1.0 * self.row_count * self.column_count)

    def find_pivot(self) -> None:
        """Set `pivot_row` and `pivot_column`. At least one column must be active."""
        self.merit = INFINITY
        self.smallest_pivot = 0.0
        self.visits = VISITS_PER_PIVOT + (self.columns.size if self.pivots.check_all else 0)
        if self.pivots.check_all:
            for j in range(self.columns.size):
                self.smallest_pivot = max(self.smallest_pivot, self.pivots.threshold * self.column_max[j])
        searched = 0
        for count in range(1, len(self.columns_by_count.first)):
            j = self.columns_by_count.first[count]
            while j >= 0:
                self._search_column(j)
                searched += 1 if self.merit < INFINITY else 0
                if searched >= LINES_SEARCHED or self.merit <= (count - 1.0) * (count - 1.0):
                    return
                j = self.columns_by_count.following[j]
            i = self.rows_by_count.first[count]
            while i >= 0:
                following = self.rows_by_count.following[i]
                if not self._search_row(i):
                    self.rows_by_count.withdraw(i)  # The next step that changes the row files it again.
                searched += 1 if self.merit < INFINITY else 0
                if searched >= LINES_SEARCHED or self.merit <= (count - 1.0) * count:
                    return
                i = following

    def _search_column(self, j: int) -> None:
        self.visits += self.columns.end[j] - self.columns.start[j]
        for p in range(self.columns.start[j], self.columns.end[j]):
            self._consider(self.columns.index[p], j, fabs(self.columns.value[p]))

    def _search_row(self, i: int) -> bool:
        """Return whether the row may hold a stable pivot."""
        candidates = 0
        for p in range(self.rows.start[i], self.rows.end[i]):
            j = self.rows.index[p]
            if self._merit(i, j) > self.merit or self._consider(i, j, self._magnitude(i, j)):
                candidates += 1
        return candidates > 0

    def _magnitude(self, i: int, j: int) -> float:
        p = self.columns.find(j, i)
        self.visits += 1 + p - self.columns.start[j]
        return fabs(self.columns.value[p])

    def _merit(self, i: int, j: int) -> float:
        in_row = self.rows.end[i] - self.rows.start[i]
        return (in_row - 1.0) * (self.columns.end[j] - self.columns.start[j] - 1.0)

    def _consider(self, i: int, j: int, size: float) -> bool:
        """Keep the entry if it is stable and the best so far. Return False if it proved unstable."""
        relative_size = size / self.column_max[j]
        if relative_size < self.pivots.threshold or size < self.smallest_pivot:
            return False
        merit = self._merit(i, j)
        if merit < self.merit or (merit == self.merit and relative_size > self.relative_size):
            if self.pivots.check_row and size < self.pivots.threshold * self._row_max(i):
                return False
            self.pivot_row, self.pivot_column, self.merit, self.relative_size = i, j, merit, relative_size
        return True

    def _row_max(self, i: int) -> float:
        largest = 0.0
        for p in range(self.rows.start[i], self.rows.end[i]):
            largest = max(largest, self._magnitude(i, self.rows.index[p]))
        return largest

    def eliminate(self) -> int:
        """Pivot on the entry that `find_pivot` chose."""
        row, column = self.pivot_row, self.pivot_column
        pivot = self._take(row, column)
        self.rows.remove(row, self.rows.find(row, column))
        in_column = self.columns.end[column] - self.columns.start[column]
        step = self.pivots.begin(row, column, pivot, in_column, self.rows.end[row] - self.rows.start[row])
        for p in range(self.columns.start[column], self.columns.end[column]):
            i = self.columns.index[p]
            self.multiplier[i] = self.columns.value[p] / pivot
            self.pivots.lower.push(step, i, self.multiplier[i])
        self._retire_column(column)
        for p in range(self.rows.start[row], self.rows.end[row]):
            self.pivots.upper.push(step, self.rows.index[p], self._take(row, self.rows.index[p]))
        self.rows.open(row, 0)
        self.rows_by_count.withdraw(row)
        self.row_count -= 1
        self.total_merit += self.merit

        for p in range(self.pivots.upper.start[step], self.pivots.upper.end[step]):
            self._update_column(self.pivots.upper.index[p], self.pivots.upper.value[p], step)
        for p in range(self.pivots.lower.start[step], self.pivots.lower.end[step]):
            i = self.pivots.lower.index[p]
            self.multiplier[i] = 0.0
            self.rows_by_count.file(i, self.rows.end[i] - self.rows.start[i])
        return 0

    def _take(self, i: int, j: int) -> float:
        """Remove an entry from its column and return it."""
        p = self.columns.find(j, i)
        value = self.columns.value[p]
        self.columns.remove(j, p)
        self.entries -= 1
        return value

    def _update_column(self, j: int, factor: float, step: int) -> int:
        """Subtract `factor` times the multipliers from column j."""
        first, last = self.pivots.lower.start[step], self.pivots.lower.end[step]
        self.visits += 2.0 * (last - first + self.columns.end[j] - self.columns.start[j])
        self.columns.make_room(j, last - first)
        for p in range(first, last):
            self.last_seen_in[self.pivots.lower.index[p]] = -1  # A row that keeps this mark gets fill.
        largest, smallest = 0.0, INFINITY
        for p in range(self.columns.start[j], self.columns.end[j]):
            i = self.columns.index[p]
            value = self.columns.value[p] - factor * self.multiplier[i]
            self.columns.value[p] = value
            self.last_seen_in[i] = j
            largest, smallest = max(largest, fabs(value)), min(smallest, fabs(value))
        for p in range(first, last):
            i = self.pivots.lower.index[p]
            if self.last_seen_in[i] < 0:
                value = -factor * self.multiplier[i]
                self.columns.push(j, i, value)
                self.rows.append(i, j, 0.0)
                self.entries += 1
                largest = max(largest, fabs(value))
        if smallest <= DROP_TOLERANCE * largest:
            self._drop_cancelled(j, DROP_TOLERANCE * largest)
        self._file_column(j, largest)
        return 0

    def _drop_cancelled(self, j: int, negligible: float) -> None:
        for p in range(self.columns.end[j] - 1, self.columns.start[j] - 1, -1):
            if fabs(self.columns.value[p]) <= negligible:
                self._remove_from_row(self.columns.index[p], j)
                self.columns.remove(j, p)

    def _file_column(self, j: int, largest: float) -> None:
        """File the column under its count, or retire it if it is negligible or has overflowed."""
        if largest > self.pivots.too_small[j] and largest < INFINITY:
            self.column_max[j] = largest
            self.largest_ever = max(self.largest_ever, largest)
            self.columns_by_count.file(j, self.columns.end[j] - self.columns.start[j])
        else:
            self._retire_column(j)

    def _retire_column(self, j: int) -> None:
        for p in range(self.columns.start[j], self.columns.end[j]):
            self._remove_from_row(self.columns.index[p], j)
        self.columns.end[j] = self.columns.limit[j] = self.columns.start[j]
        self.columns_by_count.withdraw(j)
        self.column_max[j] = 0.0
        self.column_count -= 1

    def _remove_from_row(self, i: int, j: int) -> None:
        self.rows.remove(i, self.rows.find(i, j))
        self.entries -= 1
