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

from snopt_py.linalg.sparse.arrays import Integers, Reals, integers, reals
from snopt_py.linalg.sparse.packed_lines import PackedLines
from snopt_py.linalg.sparse.vector import PLACEHOLDER, SparseVector
from snopt_py.linalg.tolerances import SUM_ROUNDING
from snopt_py.qp.program import Sparse


class ConstraintMatrix:
    """Variable j is column j of A, or for j >= n the slack of row j - n."""

    def __init__(self, matrix: Sparse) -> None:
        self.m, self.n = matrix.shape
        self.size = self.n + self.m
        self.load(matrix)

    def load(self, matrix: Sparse) -> None:
        """Take another matrix of the same shape."""
        self.columns = PackedLines(self.size, matrix.nnz + self.m)
        self._copy(np.asarray(matrix.indptr, np.intc), np.asarray(matrix.indices, np.intc), matrix.data)
        self.rows = PackedLines(self.m)
        self.rows.transpose(self.columns, self.m, 0)
        self.pass_work = matrix.nnz + 4.0 * self.size  # A pass over all columns visits so many entries.
        self.visits = 0.0  # This counts those that `combine_rows` has visited.
        self.terms = reals(self.m)
        self.shown = integers(self.size, 1)
        self.in_rows = integers(self.columns.used)
        self.in_columns = integers(self.columns.used)
        self._pair_entries(np.array(self.rows.start))

    def lend_storage(self, matrix: Sparse) -> None:
        """Let the matrix that was loaded use the copy by columns, which never changes, and free its own."""
        matrix.data = np.asarray(self.columns.value)[: matrix.nnz]
        matrix.indices = np.asarray(self.columns.index)[: matrix.nnz]

    def _copy(self, pointers: Integers, index: Integers, value: Reals) -> int:
        for j in range(self.n):
            self.columns.open(j, pointers[j + 1] - pointers[j])
            for p in range(pointers[j], pointers[j + 1]):
                self.columns.push(j, index[p], value[p])
        for i in range(self.m):
            self.columns.open(self.n + i, 1)
            self.columns.push(self.n + i, i, -1.0)
        return 0

    def _pair_entries(self, next_place: Integers) -> None:
        for p in range(self.columns.used):
            i = self.columns.index[p]
            self.in_rows[p] = next_place[i]
            self.in_columns[next_place[i]] = p
            next_place[i] += 1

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
