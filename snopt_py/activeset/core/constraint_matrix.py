"""The matrix of the constraints  (A -I) v = 0,  where v = (x, s) holds the columns and then the slacks.

It is stored by columns, for FTRAN and for reduced gradients, and by rows, for the pivot row rho'(A -I).
The product by rows costs only the rows in which rho is nonzero (Hall and McKinnon 2005).

Invariants:
- Each row is partitioned. The entries of the variables that are `shown` come before `rows.end`, and the
  others follow it, so that a pivot row costs nothing for basic and fixed variables.
- Entry p of the copy by columns is entry `in_rows[p]` of the copy by rows, and `in_columns` maps back.
"""

import numpy as np
from cython.cimports.libc.math import INFINITY, NAN, fabs
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals
from cython.cimports.snopt_py.linalg.vectors import copy_integers

from snopt_py.linalg.sparse.arrays import Integers, Reals
from snopt_py.linalg.sparse.csc_products import csc_arrays
from snopt_py.linalg.sparse.packed_lines import PackedLines
from snopt_py.linalg.sparse.vector import PLACEHOLDER, SparseVector
from snopt_py.linalg.tolerances import SUM_ROUNDING
from snopt_py.qp.program import Sparse


class ConstraintMatrix:
    """Variable j is column j of A, or for j >= n the slack of row j - n."""

    def __init__(self, matrix: Sparse) -> None:
        self.m, self.n = matrix.shape
        self.size = self.n + self.m
        self.rows, self.terms, self.shown = PackedLines(self.m), work_reals(self.m), work_integers(self.size)
        self._next_place, self._room, self.loads = work_integers(self.m), -1, 0
        self.bind(matrix)
        self.reload()

    def bind(self, matrix: Sparse) -> None:
        """Take another matrix of the same shape, for `reload` to read."""
        self._pointers, self._index, self._value = csc_arrays(matrix)
        if (entries := self._pointers[self.n] + self.m) > self._room:
            self.columns, self._room = PackedLines(self.size, entries), entries
            self.in_rows, self.in_columns = work_integers(entries), work_integers(entries)

    def reload(self) -> int:
        """Copy the present entries of the matrix, but not its zeros."""
        self.columns.reset(self.size)
        for j in range(self.n):
            count = 0
            for p in range(self._pointers[j], self._pointers[j + 1]):
                count += self._value[p] != 0.0
            self.columns.open(j, count)
            for p in range(self._pointers[j], self._pointers[j + 1]):
                if self._value[p] != 0.0:
                    self.columns.push(j, self._index[p], self._value[p])
        for i in range(self.m):
            self.columns.open(self.n + i, 1)
            self.columns.push(self.n + i, i, -1.0)
        self.pass_work = self.columns.used - self.m + 4.0 * self.size  # A pass visits so many entries.
        self.loads += 1
        return self.show_all()

    def show_all(self) -> int:
        """Make the copy by rows afresh, so that the order of its entries owes nothing to earlier steps."""
        self.rows.transpose(self.columns, self.m, 0)
        self._pair_entries()
        for j in range(self.size):
            self.shown[j] = 1
        self.visits = 0.0  # This counts those that `combine_rows` has visited.
        return 0

    def lend_storage(self, matrix: Sparse) -> None:
        """Let the matrix use the copy by columns, and free its own. It must never be loaded again."""
        if (entries := self._pointers[self.n]) == self.columns.used - self.m:
            matrix.data = np.asarray(self.columns.value)[:entries]
            matrix.indices = np.asarray(self.columns.index)[:entries]
            self._index, self._value = self.columns.index, self.columns.value

    def _pair_entries(self) -> None:
        copy_integers(self.rows.start, self._next_place)
        for p in range(self.columns.used):
            i = self.columns.index[p]
            self.in_rows[p] = self._next_place[i]
            self.in_columns[self._next_place[i]] = p
            self._next_place[i] += 1

    def show(self, j: int, shown: bool) -> None:
        """Include variable j in the rows, or leave it out, by swapping its entries across the partitions."""
        if self.shown[j] == shown:
            return
        self.shown[j] = shown
        for p in range(self.columns.start[j], self.columns.end[j]):
            i, here = self.columns.index[p], self.in_rows[p]
            there = self.rows.end[i] if shown else self.rows.end[i] - 1
            self.rows.end[i] += 1 if shown else -1
            other = self.in_columns[there]
            self.rows.index[here], self.rows.value[here] = self.rows.index[there], self.rows.value[there]
            self.rows.index[there], self.rows.value[there] = j, self.columns.value[p]
            self.in_rows[other], self.in_columns[here] = here, other
            self.in_rows[p], self.in_columns[there] = there, p

    def gather(self, chosen: Integers, target: PackedLines) -> int:
        """Copy the leading columns of this list, as many as `target` has lines."""
        target.reset(len(target.start))
        for k in range(target.size):
            j = chosen[k]
            target.open(k, self.columns.end[j] - self.columns.start[j])
            for p in range(self.columns.start[j], self.columns.end[j]):
                target.push(k, self.columns.index[p], self.columns.value[p])
        return 0

    def add_column(self, j: int, factor: float, target: SparseVector) -> None:
        for p in range(self.columns.start[j], self.columns.end[j]):
            target.add(self.columns.index[p], factor * self.columns.value[p])

    def combine_rows(self, weights: SparseVector, result: SparseVector) -> None:
        """Set `result` to (A -I)' weights, for the variables that are shown."""
        result.clear()
        work = 0
        for k in range(weights.count):
            work += self.rows.end[weights.index[k]] - self.rows.start[weights.index[k]]
        self.visits += work
        if 3 * work > self.size:
            self._combine_densely(weights, result)
            return
        count = 0
        for k in range(weights.count):
            i = weights.index[k]
            weight = weights.value[i]
            for p in range(self.rows.start[i], self.rows.end[i]):
                j = self.rows.index[p]
                result.index[count] = j
                count += 1 if result.value[j] == 0.0 else 0
                total = result.value[j] + weight * self.rows.value[p]
                result.value[j] = total if total != 0.0 else PLACEHOLDER
        result.count = count

    def _combine_densely(self, weights: SparseVector, result: SparseVector) -> None:
        """When the result will be dense, one scan for its nonzeros is cheaper than listing each."""
        for k in range(weights.count):
            i = weights.index[k]
            weight = weights.value[i]
            for p in range(self.rows.start[i], self.rows.end[i]):
                result.value[self.rows.index[p]] += weight * self.rows.value[p]
        result.list_nonzeros()

    def residual(self, value: Reals, result: SparseVector) -> float:
        """Set `result` to s - Ax, and return its largest entry relative to the largest variable.

        An entry within the rounding error of its row counts as zero. Correcting for it would only move the
        point about, by as much as B is ill-conditioned.
        """
        result.clear()
        largest = 1.0
        for j in range(self.size):
            x = value[j]
            if x != 0.0:
                largest = max(largest, fabs(x))
                for p in range(self.columns.start[j], self.columns.end[j]):
                    term = x * self.columns.value[p]
                    result.value[self.columns.index[p]] -= term
                    self.terms[self.columns.index[p]] += fabs(term)
        for i in range(self.m):
            if fabs(result.value[i]) < SUM_ROUNDING * self.terms[i]:
                result.value[i] = 0.0
            if not self.terms[i] < INFINITY:
                largest = NAN
            self.terms[i] = 0.0
        result.list_nonzeros()
        return result.largest() / largest
