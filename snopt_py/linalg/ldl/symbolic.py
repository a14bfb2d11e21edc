"""The symbolic factorization of a symmetric matrix: its assembly tree (Duff and Reid 1983).

In the elimination tree, the parent of column j is the first row below the diagonal in which that column
of L has an entry. Row i of L has entries in the columns on the tree's paths from each j < i with a_ij != 0
up to i (Liu 1990). Walking those paths builds the tree and counts each column, in O(nnz(L)) operations.

A supernode is a connected part of the tree whose columns are eliminated together, in one dense front.
A child joins its parent's supernode if the zeros that it then stores cost less than a front of its own
(relaxed supernodes; Ashcraft and Grimes 1989). The supernodes are numbered in postorder, and the columns
are renumbered to match. That changes no fill, and lets the fronts pass their updates on through a stack.

Invariant: a front's rows are in increasing order.
"""

import cython
import numpy as np
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers

from snopt_py.linalg.sparse.arrays import Integers, integers
from snopt_py.linalg.sparse.counting_sort import grouped

# These costs are in multiplications within a dense update. A front has a fixed cost, and one for each entry
# that it passes on to its parent. A zero that is stored in L has a cost in every solve.
FRONT_COST, PASSING_COST, ZERO_COST = 300.0, 12.0, 16.0


def count_columns(
    start: Integers, earlier: Integers, parent: Integers, below: Integers, visitor: Integers
) -> float:
    """Find the tree, and the entries of L `below` each diagonal. Return the operations of the factorization.

    Row i has entries in the columns `earlier[start[i]:start[i + 1]]`. A walk for that row stops where an
    earlier one has been.
    """
    for i in range(len(parent)):
        visitor[i], parent[i], below[i] = i, -1, 0
        for p in range(start[i], start[i + 1]):
            j = earlier[p]
            while visitor[j] != i:
                visitor[j] = i
                below[j] += 1
                if parent[j] < 0:
                    parent[j] = i
                j = parent[j]
    work = 0.0
    for j in range(len(parent)):
        work += 1.0 * below[j] * below[j]
    return work


class AssemblyTree:
    """Front s eliminates the columns `first[s]:first[s + 1]`, and updates the rows `rows[top[s]:top[s + 1]]`.

    Its parent is `above[s]`, or -1. Column j is the matrix's `order[j]`. Front s takes the matrix's entries
    `entry[begin[s]:begin[s + 1]]`, and puts them at `entry_row` and `entry_column`, counted within the front.
    Without delayed pivots, L has this many `nonzeros`, and takes about `work` operations.
    """

    def __init__(self, row: Integers, column: Integers, order: Integers) -> None:
        """The matrix has entries at (`row`, `column`), off the diagonal, and at their mirror images."""
        size = self.size = len(order)
        self.nonzeros = 0
        rank = integers(size)
        rank[order] = np.arange(size, dtype=np.intc)
        later, earlier = np.maximum(rank[row], rank[column]), np.minimum(rank[row], rank[column])
        self.start, by_row = grouped(later, size)
        self.earlier = earlier[by_row]
        self.parent, self.below, self.visitor = work_integers(size), work_integers(size), work_integers(size)
        self.width, self.owner = work_integers(size, 1), work_integers(size)
        with cython.nogil:
            self.work = count_columns(self.start, self.earlier, self.parent, self.below, self.visitor)
        self._amalgamate()
        self._number_in_postorder()

        owner = np.asarray(self.owner)
        self.first, by_front = grouped(owner, self.count)
        rank[by_front] = np.arange(size, dtype=np.intc)
        self.order = order[by_front]
        last = by_front[np.asarray(self.first)[1:] - 1]
        self.above = np.append(owner, np.intc(-1))[np.asarray(self.parent)[last]]
        self.top = np.append(0, np.cumsum(np.asarray(self.below)[last])).astype(np.longlong)
        self.rows = work_integers(self.top[self.count])
        self._list_rows(rank, np.array(self.top))

        self.begin, by_front = grouped(owner[earlier], self.count)
        self.entry = by_front
        self.entry_row, self.entry_column = rank[later[by_front]], rank[earlier[by_front]]
        self._count_within_fronts()

    def _amalgamate(self) -> None:
        """Leave the width of each supernode with its last column, and zero with the others."""
        for j in range(self.size):
            parent = self.parent[j]
            if parent >= 0:
                alone, joined = 1.0 * self.below[j], 1.0 * self.width[parent] + self.below[parent]
                zeros = self.width[j] * (joined - alone)
                extra_cost = zeros * (ZERO_COST + 0.5 * (alone + joined + self.width[j]))
                if extra_cost <= FRONT_COST + PASSING_COST * 0.5 * alone * alone:
                    self.width[parent] += self.width[j]
                    self.width[j] = 0

    def _number_in_postorder(self) -> None:
        """Set `owner`. Each subtree gets a range of numbers, and its root takes the last of them."""
        fronts, unused = (
            work_integers(self.size),
            work_integers(self.size),
        )  # `unused` is the end of a range's free part.
        for j in range(self.size):
            fronts[j] += self.width[j] > 0
            if self.parent[j] >= 0:
                fronts[self.parent[j]] += fronts[j]
        self.count = 0
        for j in range(self.size - 1, -1, -1):
            parent = self.parent[j]
            if parent < 0:
                self.count += fronts[j]
                end = self.count
            else:
                end = unused[parent]
                unused[parent] -= fronts[j]
            self.owner[j] = end - 1 if self.width[j] else self.owner[parent]
            unused[j] = end - (self.width[j] > 0)

    def _list_rows(self, rank: Integers, end: Integers) -> None:
        """Walk the same paths a front at a time. `end[s]` is where front s gets its next row."""
        for s in range(self.count):
            self.visitor[s] = -1
        for i in range(self.size):
            self.visitor[self.owner[i]] = i
            for p in range(self.start[i], self.start[i + 1]):
                s = self.owner[self.earlier[p]]
                while self.visitor[s] != i:
                    self.visitor[s], self.rows[end[s]] = i, rank[i]
                    end[s] += 1
                    s = self.above[s]

    def _count_within_fronts(self) -> None:
        position = self.visitor
        for s in range(self.count):
            first, width = self.first[s], self.first[s + 1] - self.first[s]
            height = width + self.top[s + 1] - self.top[s]
            for k in range(width):
                position[first + k] = k
            for k in range(width, height):
                position[self.rows[self.top[s] + k - width]] = k
            for p in range(self.begin[s], self.begin[s + 1]):
                self.entry_row[p] = position[self.entry_row[p]]
                self.entry_column[p] -= first
            self.nonzeros += width * height - width * (width - 1) // 2
