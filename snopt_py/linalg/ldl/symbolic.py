"""The structure of a symmetric factor L. Neighbouring columns with the same rows below them share a panel."""

import numpy as np

from snopt_py.linalg.sparse.arrays import Integers, integers

WIDEST = 48


class Supernodes:
    """Panel s has the columns from `first[s]`, and the rows `rows[top[s]:top[s + 1]]`, its own first.

    Its entries are stored by columns, from `offset[s]`.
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
        """Row i of L has the columns on the paths up the elimination tree from those of the matrix."""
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
        """Where the entry in row i and column j is stored."""
        s = self.owner[j]
        low, high = self.top[s], self.top[s + 1] - 1
        while low < high:
            middle = low + (high - low) // 2
            if self.rows[middle] < i:
                low = middle + 1
            else:
                high = middle
        return self.offset[s] + (j - self.first[s]) * (self.top[s + 1] - self.top[s]) + low - self.top[s]
