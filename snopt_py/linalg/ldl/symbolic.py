"""The symbolic factorization of a symmetric matrix: the pattern of L, grouped into supernodes.

In the elimination tree, the parent of column j is the first row below the diagonal in which that column
of L has an entry. Row i of L has entries in the columns on the tree's paths from each j < i with a_ij != 0
up to i (Liu 1990). Walking those paths builds the tree and counts each column, in O(nnz(L)) operations.

Column j continues the supernode of column j - 1 if it is that column's parent and has one entry fewer.
The two then have the same rows below j, so a supernode is a dense trapezoid with one list of rows (Liu,
Ng and Peyton 1993). A panel is a supernode, or a slice of a wide one.

Invariant: a panel's rows are in increasing order, so its own columns come first among them.
"""

import numpy as np

from snopt_py.linalg.sparse.arrays import Integers, integers

# A panel has at most this many columns, so that it stays in the cache while it updates others.
WIDEST = 48


class Supernodes:
    """Panel s has the columns `first[s]:first[s + 1]` and the rows `rows[top[s]:top[s + 1]]`.

    Its entries are stored as a full rectangle, by columns, from `offset[s]`. Column j is in the panel
    `owner[j]`, and has `below[j]` entries below the diagonal.
    """

    def __init__(self, start: Integers, earlier: Integers) -> None:
        """Row i of the matrix has entries in the columns `earlier[start[i]:start[i + 1]]`, all before i."""
        size = self.size = len(start) - 1
        self.start, self.earlier = start, earlier
        self.parent, self.below, self.visitor = integers(size, -1), integers(size), integers(size, -1)
        self.owner, self.first = integers(size), integers(size + 1)
        self._count_columns()
        self._group_columns()
        firsts = self.first = np.array(self.first[: self.count + 1])
        heights = np.asarray(self.below)[firsts[: self.count]] + 1
        self.top = np.append(0, np.cumsum(heights)).astype(np.intc)
        self.offset = np.append(0, np.cumsum(heights * np.diff(firsts))).astype(np.longlong)
        self.rows = integers(self.top[self.count])
        self._list_rows(np.array(self.top))

    def _count_columns(self) -> None:
        """Find `parent` and `below`. A walk for row i stops where an earlier one for that row has been."""
        for i in range(self.size):
            self.visitor[i] = i
            for p in range(self.start[i], self.start[i + 1]):
                j = self.earlier[p]
                while self.visitor[j] != i:
                    self.visitor[j] = i
                    self.below[j] += 1
                    if self.parent[j] < 0:
                        self.parent[j] = i
                    j = self.parent[j]

    def _group_columns(self) -> None:
        self.count = 0
        for j in range(self.size):
            continues = j > 0 and self.parent[j - 1] == j and self.below[j - 1] == self.below[j] + 1
            if not continues or j - self.first[self.count - 1] >= WIDEST:
                self.first[self.count] = j
                self.count += 1
            self.owner[j] = self.count - 1
        self.first[self.count] = self.size

    def _list_rows(self, end: Integers) -> None:
        """Walk the same paths a panel at a time. `end[s]` is where panel s gets its next row."""
        for s in range(self.count):
            self.visitor[s] = -1
        for i in range(self.size):
            s = self.owner[i]
            self.visitor[s], self.rows[end[s]] = i, i
            end[s] += 1
            for p in range(self.start[i], self.start[i + 1]):
                s = self.owner[self.earlier[p]]
                while self.visitor[s] != i:
                    self.visitor[s], self.rows[end[s]] = i, i
                    end[s] += 1
                    s = self.owner[self.parent[self.first[s + 1] - 1]]

    def place(self, i: int, j: int) -> int:
        """Return where the entry of L in row i and column j is stored."""
        s = self.owner[j]
        low, high = self.top[s], self.top[s + 1] - 1
        while low < high:
            middle = low + (high - low) // 2
            if self.rows[middle] < i:
                low = middle + 1
            else:
                high = middle
        return self.offset[s] + (j - self.first[s]) * (self.top[s + 1] - self.top[s]) + low - self.top[s]
