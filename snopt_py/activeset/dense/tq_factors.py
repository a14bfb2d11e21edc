"""The working set of the dense method, and its TQ factorization (Gill, Murray, Saunders and Wright 1984).

A bound in the working set fixes its column. With F the working rows of A in the free columns,

    F Q = (0 T),        where Q = (Z Y) is orthogonal and T is reverse triangular,

so Z spans the null space of F. Each update is a sweep of Givens rotations on neighbouring columns of Q.

    Add a row a      Rotations gather Z'a into the last column of Z, which joins Y. T gains the row a'Q.
    Add a bound      Rotations gather the variable's row of Q into its last entry. That row and column go.
    Delete a row     Its row of T goes, and rotations remove the extra entry from each later row.
    Delete a bound   Q gains a unit row and column, T gains a column of A, and rotations restore T's shape.

Invariants: row i of (0 T) is zero before column `free - 1 - i`, and nonzero there. A deletion gives Z a new
last column and leaves the others as they are, so the factor of Z'HZ has only to gain a column.
"""

import numpy as np
from cython.cimports.libc.math import INFINITY, fabs, hypot, sqrt
from cython.cimports.snopt_py.linalg.inline import row_times
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals

from snopt_py.activeset.core.constraint_matrix import ConstraintMatrix
from snopt_py.linalg.sparse.arrays import Integers, Reals
from snopt_py.linalg.sparse.vector import SparseVector


class TqFactors:
    """`q[k]` and `t[k]` are column k of Q and of (0 T). The first `nullity` columns of Q are Z.

    `column` lists the free columns and `row` the working rows. `place` has a variable's index in its list.
    """

    def __init__(self, matrix: ConstraintMatrix) -> None:
        n, most_rows = matrix.n, min(matrix.m, matrix.n)
        self.matrix = matrix
        self.column, self.row, self.place = (
            work_integers(n),
            work_integers(most_rows),
            work_integers(matrix.size, -1),
        )
        self.q, self.t = np.zeros((n, n)), np.zeros((n, most_rows))
        self.cosine, self.sine = work_reals(n), work_reals(n)  # Entry k last rotated columns k and k + 1.
        self.normal, self.work = work_reals(n), work_reals(n)
        self.free = self.rows = self.nullity = 0

    def reset(self, columns: Integers) -> None:
        """Leave these columns free, and hold no row."""
        self.free = self.nullity = len(columns)
        self.rows = 0
        for j in range(self.matrix.size):
            self.place[j] = -1
        for k in range(self.free):
            self.column[k], self.place[columns[k]] = columns[k], k
            for p in range(self.free):
                self.q[k, p] = 1.0 if p == k else 0.0

    def add(self, j: int, least_share: float) -> bool:
        """Add variable j to the working set and return True, unless it depends on those there.

        It does if no more than `least_share` of the length of its normal lies in the null space.
        """
        length, square = self._transform(j), 0.0
        for k in range(self.nullity):
            square += self.normal[k] * self.normal[k]
        if not sqrt(square) > least_share * length:
            return False
        if j >= self.matrix.n:
            self._sweep(self.nullity - 1)
            for k in range(self.free):
                self.t[k, self.rows] = self.normal[k]
            self.row[self.rows], self.place[j] = j - self.matrix.n, self.rows
            self.rows += 1
        else:
            self._sweep(self.free - 1)
            self.free -= 1
            place, last = self.place[j], self.column[self.free]
            for k in range(self.free):
                self.q[k, place] = self.q[k, self.free]
            self.column[place], self.place[last] = last, place
            self.place[j] = -1
        self.nullity -= 1
        return True

    def _transform(self, j: int) -> float:
        """Set `normal` to Q' times the gradient of variable j. Return that gradient's whole length."""
        if j < self.matrix.n:
            for k in range(self.free):
                self.normal[k] = self.q[k, self.place[j]]
            return 1.0
        for k in range(self.free):
            self.normal[k] = 0.0
        square = 0.0
        for p in range(self.matrix.rows.start[j - self.matrix.n], self.matrix.rows.end[j - self.matrix.n]):
            column, entry = self.matrix.rows.index[p], self.matrix.rows.value[p]
            if column != j:
                square += entry * entry
                for k in range(self.free if self.place[column] >= 0 else 0):
                    self.normal[k] += entry * self.q[k, self.place[column]]
        return sqrt(square)

    def _sweep(self, last: int) -> None:
        """Rotate the leading entries of `normal` into entry `last`."""
        for k in range(last):
            self._givens(k, self.normal[k], self.normal[k + 1])
            self.normal[k + 1] = self.sine[k] * self.normal[k] + self.cosine[k] * self.normal[k + 1]
            self.normal[k] = 0.0

    def delete(self, j: int) -> None:
        """Delete variable j from the working set."""
        first = max(self.place[j], 0)  # The rows from this one on get an entry too many.
        if j >= self.matrix.n:
            self.rows -= 1
            self.place[j] = -1
            for i in range(first, self.rows):
                self.row[i] = self.row[i + 1]
                self.place[self.matrix.n + self.row[i]] = i
            for k in range(self.nullity, self.free):
                for i in range(first, self.rows):
                    self.t[k, i] = self.t[k, i + 1]
        else:
            new = self.free
            self.column[new], self.place[j], self.free = j, new, new + 1
            for k in range(new):
                self.q[k, new] = self.q[new, k] = 0.0
            self.q[new, new] = 1.0
            for i in range(self.rows):
                self.t[new, i] = 0.0
            for p in range(self.matrix.columns.start[j], self.matrix.columns.end[j]):
                i = self.place[self.matrix.n + self.matrix.columns.index[p]]
                if i >= 0:
                    self.t[new, i] = self.matrix.columns.value[p]
        for i in range(first, self.rows):
            k = self.free - 2 - i
            self._givens(k, self.t[k, i], self.t[k + 1, i])
            self.t[k, i] = 0.0
        self.nullity += 1

    def _givens(self, k: int, first: float, second: float) -> None:
        """Rotate columns k and k + 1, so that a row which has these two entries there loses the first."""
        self.cosine[k], self.sine[k] = 1.0, 0.0
        if first == 0.0:
            return
        length = hypot(first, second)
        cosine, sine = second / length, first / length
        self.cosine[k], self.sine[k] = cosine, sine
        for p in range(self.free):
            x, y = self.q[k, p], self.q[k + 1, p]
            self.q[k, p], self.q[k + 1, p] = cosine * x - sine * y, sine * x + cosine * y
        for i in range(max(self.free - 2 - k, 0), self.rows):
            x, y = self.t[k, i], self.t[k + 1, i]
            self.t[k, i], self.t[k + 1, i] = cosine * x - sine * y, sine * x + cosine * y

    def condition(self) -> float:
        """Return a lower bound on the condition number of T."""
        smallest, largest = INFINITY, 0.0
        for i in range(self.rows):
            diagonal = fabs(self.t[self.free - 1 - i, i])
            smallest, largest = min(smallest, diagonal), max(largest, diagonal)
        return largest / smallest if self.rows else 1.0

    def swap(self, k: int, other: int) -> None:
        """Exchange two columns of Z."""
        for p in range(self.free):
            self.q[k, p], self.q[other, p] = self.q[other, p], self.q[k, p]

    def project(self, vector: Reals, start: int, stop: int, result: Reals) -> None:
        """Put entries `start` to `stop` of Q' vector in the same places of `result`."""
        for p in range(self.free):
            self.work[p] = vector[self.column[p]]
        for k in range(start, stop):
            result[k] = row_times(self.q, k, self.work, 0, self.free)

    def combine(self, weights: Reals, start: int, stop: int, result: SparseVector) -> None:
        """Set `result` to the weighted sum of columns `start` to `stop` of Q."""
        for p in range(self.free):
            self.work[p] = 0.0
        for k in range(start, stop):
            weight = weights[k]
            for p in range(self.free):
                self.work[p] += weight * self.q[k, p]
        result.clear()
        for p in range(self.free):
            result.put(self.column[p], self.work[p])

    def extend_to_rows(self, direction: SparseVector) -> None:
        """Add to a direction in the null space the rates of the rows that are not held."""
        for k in range(direction.count):
            j = direction.index[k]
            for p in range(self.matrix.columns.start[j], self.matrix.columns.end[j]):
                slack = self.matrix.n + self.matrix.columns.index[p]
                direction.value[slack] += direction.value[j] * self.matrix.columns.value[p]
        for i in range(self.rows):
            direction.value[self.matrix.n + self.row[i]] = 0.0
        direction.list_nonzeros()

    def add_multipliers(self, gradient: Reals, multipliers: SparseVector) -> None:
        """Add the solution of T' lambda = Y' gradient."""
        self.project(gradient, self.nullity, self.free, self.normal)
        for i in range(self.rows - 1, -1, -1):
            k = self.free - 1 - i
            self.work[i] = (self.normal[k] - row_times(self.t, k, self.work, i + 1, self.rows)) / self.t[k, i]
            multipliers.add(self.row[i], self.work[i])

    def satisfy(self, value: Reals, scratch: SparseVector) -> None:
        """Move the free columns the least that satisfies the working rows. Compute the other rows."""
        for i in range(self.rows):
            self.work[i] = 0.0
            for p in range(self.matrix.rows.start[self.row[i]], self.matrix.rows.end[self.row[i]]):
                self.work[i] -= self.matrix.rows.value[p] * value[self.matrix.rows.index[p]]
        for i in range(self.rows):
            k = self.free - 1 - i
            self.normal[k] = self.work[i] / self.t[k, i]
            for later in range(i + 1, self.rows):
                self.work[later] -= self.normal[k] * self.t[k, later]
        self.combine(self.normal, self.nullity, self.free, scratch)
        for k in range(scratch.count):
            value[scratch.index[k]] += scratch.value[scratch.index[k]]
        for slack in range(self.matrix.n, self.matrix.size):
            if self.place[slack] < 0:
                i, value[slack], activity = slack - self.matrix.n, 0.0, 0.0
                for p in range(self.matrix.rows.start[i], self.matrix.rows.end[i]):
                    activity += self.matrix.rows.value[p] * value[self.matrix.rows.index[p]]
                value[slack] = activity
