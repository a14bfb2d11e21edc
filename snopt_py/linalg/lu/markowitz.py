"""Sparse elimination with the threshold pivot search of Markowitz (1957) and Zlatev (1980)."""

from cython.cimports.libc.math import INFINITY, fabs

from snopt_py.linalg.lu.factors import Pivots
from snopt_py.linalg.sparse.arrays import integers, reals
from snopt_py.linalg.sparse.count_lists import CountLists
from snopt_py.linalg.sparse.packed_lines import PackedLines

LINES_SEARCHED = 4  # rows and columns that must have offered a pivot before the best is taken
CANCELLED = 1e-15  # an entry this small beside its column's largest is dropped


class ActiveMatrix:
    """The rows and columns that have no pivot yet: values by column, the pattern by row too."""

    def __init__(self, pivots: Pivots) -> None:
        rows, columns = len(pivots.row_step), len(pivots.column_step)
        self.pivots = pivots
        self.columns = PackedLines(columns, 8 * columns)
        self.rows = PackedLines(rows, 8 * rows)
        self.columns_by_count = CountLists(columns, max(rows, columns))
        self.rows_by_count = CountLists(rows, max(rows, columns))
        self.column_peak = reals(columns)  # largest magnitude; zero once the column has left
        self.multiplier = reals(rows)
        self.met_in = integers(rows)
        self.share = 0.0  # of the best pivot so far, in its column's largest entry

    def load(self, by_column: PackedLines, by_row: PackedLines) -> int:
        self.columns.reset(by_column.size)
        self.rows.reset(by_row.size)
        self.row_count = self.column_count = self.entries = 0
        self.total_merit = self.largest_ever = 0.0
        for i in range(by_row.size):
            if self.pivots.row_step[i] < 0:
                self.rows.open(i, by_row.end[i] - by_row.start[i] + 4)
                self.row_count += 1
        for j in range(by_column.size):
            self.column_peak[j] = 0.0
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
        for i in range(self.rows.size):
            self.rows_by_count.withdraw(i)
        for j in range(self.columns.size):
            self.columns_by_count.withdraw(j)

    def density(self) -> float:
        return self.entries / (1.0 * self.row_count * self.column_count)

    def find_pivot(self) -> None:
        """Search the shortest lines for the stable pivot that promises least fill. A column must be left."""
        self.merit = INFINITY
        self.smallest_pivot = 0.0
        if self.pivots.check_all:
            for j in range(self.columns.size):
                self.smallest_pivot = max(self.smallest_pivot, self.pivots.threshold * self.column_peak[j])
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
                    self.rows_by_count.withdraw(i)  # until an elimination changes it
                searched += 1 if self.merit < INFINITY else 0
                if searched >= LINES_SEARCHED or self.merit <= (count - 1.0) * count:
                    return
                i = following

    def _search_column(self, j: int) -> None:
        for p in range(self.columns.start[j], self.columns.end[j]):
            self._consider(self.columns.index[p], j, fabs(self.columns.value[p]))

    def _search_row(self, i: int) -> bool:
        """Return whether the row may hold a stable pivot."""
        hopes = 0
        for p in range(self.rows.start[i], self.rows.end[i]):
            j = self.rows.index[p]
            if self._merit(i, j) > self.merit or self._consider(i, j, self._size(i, j)):
                hopes += 1
        return hopes > 0

    def _size(self, i: int, j: int) -> float:
        return fabs(self.columns.value[self.columns.find(j, i)])

    def _merit(self, i: int, j: int) -> float:
        in_row = self.rows.end[i] - self.rows.start[i]
        return (in_row - 1.0) * (self.columns.end[j] - self.columns.start[j] - 1.0)

    def _consider(self, i: int, j: int, size: float) -> bool:
        """Keep the entry if it is stable and the best so far. Return False if it proved unstable."""
        share = size / self.column_peak[j]
        if share < self.pivots.threshold or size < self.smallest_pivot:
            return False
        merit = self._merit(i, j)
        if merit < self.merit or (merit == self.merit and share > self.share):
            if self.pivots.check_row and size < self.pivots.threshold * self._row_peak(i):
                return False
            self.pivot_row, self.pivot_column, self.merit, self.share = i, j, merit, share
        return True

    def _row_peak(self, i: int) -> float:
        peak = 0.0
        for p in range(self.rows.start[i], self.rows.end[i]):
            peak = max(peak, self._size(i, self.rows.index[p]))
        return peak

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
        self.columns.make_room(j, last - first)
        for p in range(first, last):
            self.met_in[self.pivots.lower.index[p]] = -1
        peak, least = 0.0, INFINITY
        for p in range(self.columns.start[j], self.columns.end[j]):
            i = self.columns.index[p]
            value = self.columns.value[p] - factor * self.multiplier[i]
            self.columns.value[p] = value
            self.met_in[i] = j
            peak, least = max(peak, fabs(value)), min(least, fabs(value))
        for p in range(first, last):
            i = self.pivots.lower.index[p]
            if self.met_in[i] < 0:
                value = -factor * self.multiplier[i]
                self.columns.push(j, i, value)
                self.rows.append(i, j, 0.0)
                self.entries += 1
                peak = max(peak, fabs(value))
        if least <= CANCELLED * peak:
            self._drop_cancelled(j, CANCELLED * peak)
        self._file_column(j, peak)
        return 0

    def _drop_cancelled(self, j: int, negligible: float) -> None:
        for p in range(self.columns.end[j] - 1, self.columns.start[j] - 1, -1):
            if fabs(self.columns.value[p]) <= negligible:
                self._unlist(self.columns.index[p], j)
                self.columns.remove(j, p)

    def _file_column(self, j: int, peak: float) -> None:
        if peak > self.pivots.too_small[j] and peak < INFINITY:
            self.column_peak[j] = peak
            self.largest_ever = max(self.largest_ever, peak)
            self.columns_by_count.file(j, self.columns.end[j] - self.columns.start[j])
        else:
            self._retire_column(j)

    def _retire_column(self, j: int) -> None:
        for p in range(self.columns.start[j], self.columns.end[j]):
            self._unlist(self.columns.index[p], j)
        self.columns.end[j] = self.columns.limit[j] = self.columns.start[j]
        self.columns_by_count.withdraw(j)
        self.column_peak[j] = 0.0
        self.column_count -= 1

    def _unlist(self, i: int, j: int) -> None:
        self.rows.remove(i, self.rows.find(i, j))
        self.entries -= 1
