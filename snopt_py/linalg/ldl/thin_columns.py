"""The symbolic factorization of the thin columns of L, and the pattern of what their elimination leaves.

A column is thin if it has few entries, and all those below it in the elimination tree are thin too. The thin
columns can therefore go first. They leave a Schur complement in the other rows, which is called the core. For
the KKT matrix of an LP, the columns of A are mostly thin, and the core is then that of the normal equations.

The thin columns are ordered by their height in the tree, and then by their number. Neighbours in that order
seldom depend on one another, and lie near each other in memory.
"""

import cython
from cython.cimports.snopt_py.linalg.ldl.symbolic import count_columns
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers

from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.linalg.sparse.counting_sort import grouped

# A column with more entries than this is quicker in a dense front. A leaf of the tree may have more, because
# it would need a front of its own.
MOST_ENTRIES, MOST_IN_LEAF = 12, 64


class ThinColumns:
    """Step k eliminates row `order[k]` of the matrix, and the first `count` steps are thin.

    Column k of L has the matrix's rows `index[first[k]:first[k + 1]]`, in the order of their steps. Row k of
    L has the places `place[row_first[k]:row_first[k + 1]]` of that list, in the columns `step` of those
    places. Row k of the matrix has the entries `entry[start[k]:start[k + 1]]` in the earlier rows `partner`.
    Row k of the core is step count + k. It has the entries `core_start[k]:core_start[k + 1]` below its
    diagonal.
    """

    def __init__(self, row: Integers, column: Integers, order: Integers) -> None:
        """The matrix has entries at (`row`, `column`), off the diagonal, and at their mirror images."""
        self.size = len(order)
        self._analyse(row, column, order)

    def _analyse(self, row: Integers, column: Integers, order: Integers) -> None:
        size = self.size
        self.rank, self.parent, self.visitor = work_integers(size), work_integers(size), work_integers(size)
        self.start, self.entry, self.partner = (
            work_integers(size + 2),
            work_integers(len(row)),
            work_integers(len(row)),
        )
        below, level = work_integers(size), work_integers(size)
        with cython.nogil:
            self._sort_entries(row, column, order)
            count_columns(self.start, self.partner, self.parent, below, self.visitor)
            self._find_levels(order, below, level)
        self.order = grouped(level, size + 1)[1]
        self.first, self.row_first = work_integers(self.count + 1), work_integers(size + 1)
        self.index, self.place, self.step = (
            work_integers(self.nonzeros),
            work_integers(self.nonzeros),
            work_integers(self.nonzeros),
        )
        self.core_start = work_integers(size - self.count + 1)
        with cython.nogil:
            for k in range(self.count):
                self.first[k + 1] = self.first[k] + below[self.rank[self.order[k]]]
            self._sort_entries(row, column, self.order)
            self._list_columns(below)
            self._list_rows(below)
            self._list_core(False)
        self.core_row, self.core_column = work_integers(self.core_entries), work_integers(self.core_entries)
        with cython.nogil:
            self._list_core(True)
            for p in range(len(self.index)):
                self.index[p] = self.order[self.index[p]]
            for p in range(len(self.partner)):
                self.partner[p] = self.order[self.partner[p]]

    def _sort_entries(self, row: Integers, column: Integers, order: Integers) -> None:
        """Group the entries by the later of their two steps. For now, `partner` has the earlier step."""
        self.start[:] = 0
        for k in range(self.size):
            self.rank[order[k]] = k
        for p in range(len(row)):
            self.start[max(self.rank[row[p]], self.rank[column[p]]) + 2] += 1
        for k in range(self.size):
            self.start[k + 2] += self.start[k + 1]
        for p in range(len(row)):
            one, other = self.rank[row[p]], self.rank[column[p]]
            q = self.start[max(one, other) + 1]
            self.entry[q], self.partner[q], self.start[max(one, other) + 1] = p, min(one, other), q + 1

    def _find_levels(self, order: Integers, below: Integers, level: Integers) -> None:
        """A thin row's level is its height in the tree. The others follow, in the given order."""
        self.count, self.nonzeros, self.work = 0, 0, 0.0
        for k in range(self.size):
            if below[k] > (MOST_ENTRIES if level[order[k]] else MOST_IN_LEAF) or level[order[k]] >= self.size:
                level[order[k]] = self.size
            else:
                self.count, self.nonzeros = self.count + 1, self.nonzeros + below[k]
                self.work += below[k] * below[k]
            if self.parent[k] >= 0:
                above = order[self.parent[k]]
                level[above] = max(level[above], level[order[k]] + 1)
        position = self.count
        for k in range(self.size):
            if level[order[k]] == self.size:
                level[order[k]], position = position, position + 1

    def _list_columns(self, end: Integers) -> None:
        """Walk the paths of the tree as `count_columns` does, as far as they are thin."""
        for k in range(self.count):
            end[k], self.visitor[k] = self.first[k], k
        for i in range(self.size):
            self.row_first[i + 1] = self.row_first[i]
            for p in range(self.start[i], self.start[i + 1]):
                k = self.partner[p]
                while k < min(i, self.count) and self.visitor[k] != i:
                    self.visitor[k], self.index[end[k]] = i, i
                    end[k] += 1
                    self.row_first[i + 1] += 1
                    k = self.index[self.first[k]]

    def _list_rows(self, end: Integers) -> None:
        for i in range(self.size):
            end[i] = self.row_first[i]
        for k in range(self.count):
            for p in range(self.first[k], self.first[k + 1]):
                q = end[self.index[p]]
                self.place[q], self.step[q], end[self.index[p]] = p, k, q + 1

    def _list_core(self, is_stored: bool) -> None:
        """A thin column joins all its rows to one another, unless a thin parent does so."""
        self.visitor[:] = -1
        self.core_entries = 0
        for i in range(self.count, self.size):
            for p in range(self.start[i], self.start[i + 1]):
                if self.partner[p] >= self.count:
                    self._join(i, self.partner[p], is_stored)
            for q in range(self.row_first[i], self.row_first[i + 1]):
                first = self.first[self.step[q]]
                for p in range(first, self.place[q] if self.index[first] >= self.count else first):
                    self._join(i, self.index[p], is_stored)
            self.core_start[i + 1 - self.count] = self.core_entries

    def _join(self, i: int, k: int, is_stored: bool) -> None:
        if self.visitor[k] != i:
            self.visitor[k] = i
            if is_stored:
                self.core_row[self.core_entries] = i - self.count
                self.core_column[self.core_entries] = k - self.count
            self.core_entries += 1
