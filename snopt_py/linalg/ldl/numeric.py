"""Sparse L D L' factors of a symmetric matrix, in an order that is chosen once, for sparsity alone.

That is stable enough for a quasi-definite matrix, if its solutions are refined.
"""

import cython
import numpy as np
from cython.cimports.libc.math import fabs

from snopt_py.linalg.ldl.symbolic import Supernodes
from snopt_py.linalg.sparse.arrays import Integers, Reals, integers, reals

CANCELLATION = 1e-15  # a pivot this small beside its terms is noise
SUBSTITUTE = 1e-13  # for such a pivot, beside its terms


class SparseLdl:
    """The matrix has a diagonal, and the `entries` at (`row`, `column`) and at their mirror images."""

    def __init__(self, row: Integers, column: Integers, order: Integers) -> None:
        size = self.size = len(order)
        self.row, self.column, self.order = row, column, order
        rank = integers(size)
        rank[order] = np.arange(size)
        later, earlier = np.maximum(rank[row], rank[column]), np.minimum(rank[row], rank[column])
        start = np.append(0, np.cumsum(np.bincount(later, minlength=size))).astype(np.intc)
        self.panels = Supernodes(start, earlier[np.argsort(later, kind="stable")])
        self.place = np.zeros(len(row), np.longlong)
        self._locate(later, earlier)
        self.entries = reals(len(row))
        self.nonzeros = self.panels.offset[self.panels.count]
        self.value, self.pivot, self.terms = reals(self.nonzeros), reals(size), reals(size)
        self.work, self.vector, self.relative = reals(size), reals(size), integers(size)
        # Each finished panel waits for the next one that it updates, and `reached` is its row for that.
        self.first_waiting, self.next_waiting, self.reached = integers(size), integers(size), integers(size)

    def _locate(self, later: Integers, earlier: Integers) -> None:
        for p in range(len(later)):
            self.place[p] = self.panels.place(later[p], earlier[p])

    def factorize(self, diagonal: Reals, positives: int) -> int:
        """Return the number of negative pivots. The leading `positives` rows should give positive ones."""
        self.positives, self.negatives = positives, 0
        with cython.nogil:
            for p in range(self.nonzeros):
                self.value[p] = 0.0
            for p in range(len(self.entries)):
                self.value[self.place[p]] = self.entries[p]
            for j in range(self.size):
                self.pivot[j], self.first_waiting[j] = diagonal[self.order[j]], -1
                self.terms[j] = fabs(self.pivot[j])
            for s in range(self.panels.count):
                self._apply_earlier_panels(s)
                self._factorize_panel(s)
        return self.negatives

    def _apply_earlier_panels(self, s: int) -> None:
        top, first = self.panels.top[s], self.panels.first[s]
        height = self.panels.top[s + 1] - top
        for r in range(height):
            self.relative[self.panels.rows[top + r]] = r
        source = self.first_waiting[s]
        while source >= 0:
            following, r = self.next_waiting[source], self.reached[source]
            source_top, width = (
                self.panels.top[source],
                self.panels.first[source + 1] - self.panels.first[source],
            )
            end = self.panels.top[source + 1] - source_top
            while r < end and self.panels.rows[source_top + r] < self.panels.first[s + 1]:
                target = self.panels.offset[s] + (self.panels.rows[source_top + r] - first) * height
                self._form_update(source, width, r)
                for k in range(r + 1, end):
                    self.value[target + self.relative[self.panels.rows[source_top + k]]] -= self.work[k]
                r += 1
            self._queue(source, r)
            source = following

    def _form_update(self, s: int, width: int, r: int) -> None:
        """Update the pivot for row r of a panel by its leading columns. `work` gets the rest."""
        height, first = self.panels.top[s + 1] - self.panels.top[s], self.panels.first[s]
        j, a = self.panels.rows[self.panels.top[s] + r], self.panels.offset[s]
        for k in range(width):
            self.vector[k] = self.value[a + k * height + r] * self.pivot[first + k]
            term = self.vector[k] * self.value[a + k * height + r]
            self.pivot[j] -= term
            self.terms[j] += fabs(term)
        combine_columns(self.value, a, height, r + 1, self.vector, width, self.work)

    def _factorize_panel(self, s: int) -> None:
        height, first = self.panels.top[s + 1] - self.panels.top[s], self.panels.first[s]
        width = self.panels.first[s + 1] - first
        for r in range(width):
            j, target = first + r, self.panels.offset[s] + r * height
            if r:
                self._form_update(s, r, r)
                for k in range(r + 1, height):
                    self.value[target + k] -= self.work[k]
            if not fabs(self.pivot[j]) > CANCELLATION * self.terms[j]:
                self.pivot[j] = (SUBSTITUTE * self.terms[j] + 1e-100) * (
                    1.0 if self.order[j] < self.positives else -1.0
                )
            self.negatives += self.pivot[j] < 0.0
            inverse = 1.0 / self.pivot[j]
            for k in range(r + 1, height):
                self.value[target + k] *= inverse
        self._queue(s, width)

    def _queue(self, s: int, r: int) -> None:
        if self.panels.top[s] + r < self.panels.top[s + 1]:
            target = self.panels.owner[self.panels.rows[self.panels.top[s] + r]]
            self.reached[s], self.next_waiting[s], self.first_waiting[target] = (
                r,
                self.first_waiting[target],
                s,
            )

    def solve(self, right_side: Reals) -> Reals:
        result = reals(self.size)
        with cython.nogil:
            for j in range(self.size):
                self.vector[j] = right_side[self.order[j]]
            self._solve_forwards()
            self._solve_backwards()
            for j in range(self.size):
                result[self.order[j]] = self.vector[j]
        return np.asarray(result)

    def _solve_forwards(self) -> None:
        for j in range(self.size):
            s, x = self.panels.owner[j], self.vector[j]
            top, end, r = self.panels.top[s], self.panels.top[s + 1], j - self.panels.first[s]
            shift = self.panels.offset[s] + r * (end - top) - top
            for p in range(top + r + 1, end):
                self.vector[self.panels.rows[p]] -= x * self.value[shift + p]

    def _solve_backwards(self) -> None:
        for j in range(self.size - 1, -1, -1):
            s, x = self.panels.owner[j], self.vector[j] / self.pivot[j]
            top, end, r = self.panels.top[s], self.panels.top[s + 1], j - self.panels.first[s]
            shift = self.panels.offset[s] + r * (end - top) - top
            for p in range(end - 1, top + r, -1):
                x -= self.vector[self.panels.rows[p]] * self.value[shift + p]
            self.vector[j] = x

    def multiply(self, diagonal: Reals, x: Reals) -> Reals:
        """By the matrix, with this diagonal."""
        result = reals(self.size)
        with cython.nogil:
            for j in range(self.size):
                result[j] = diagonal[j] * x[j]
            for p in range(len(self.entries)):
                i, k = self.row[p], self.column[p]
                result[i] += self.entries[p] * x[k]
                result[k] += self.entries[p] * x[i]
        return np.asarray(result)


def combine_columns(
    columns: Reals, offset: int, height: int, start: int, weights: Reals, count: int, result: Reals
) -> None:
    """From row `start` down. Four columns at a time save loads and stores."""
    a, first = offset, weights[0]
    for i in range(start, height):
        result[i] = first * columns[a + i]
    whole = 1 + (count - 1) // 4 * 4
    for k in range(1, whole, 4):
        a, b, c, d = (
            offset + k * height,
            offset + (k + 1) * height,
            offset + (k + 2) * height,
            offset + (k + 3) * height,
        )
        u, v, w, x = weights[k], weights[k + 1], weights[k + 2], weights[k + 3]
        for i in range(start, height):
            result[i] += (u * columns[a + i] + v * columns[b + i]) + (w * columns[c + i] + x * columns[d + i])
    for k in range(whole, count):
        a, u = offset + k * height, weights[k]
        for i in range(start, height):
            result[i] += u * columns[a + i]
