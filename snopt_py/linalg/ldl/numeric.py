"""The sparse factorization P K P' = L D L' of a symmetric matrix, with D diagonal and L unit triangular.

Column j is computed from those before it:

    d_j = k_jj - sum_k l_jk^2 d_k,      l_ij = (k_ij - sum_k l_ik d_k l_jk) / d_j      for k < j < i.

The method is left-looking and supernodal (Ng and Peyton 1993): a panel gathers the updates of all the
earlier panels that have rows in it, and is then factorized as a dense trapezoid.

P is chosen once, for sparsity alone. The factors exist for every P if K is positive definite or
quasi-definite (Vanderbei 1995), though solutions with a quasi-definite K may need refinement.

A pivot that is lost in the rounding of its terms, |k_jj| + sum_k l_jk^2 |d_k|, is replaced by a small one
of the sign that its row should have (dynamic regularization). The factors are then those of K plus a small
diagonal. By Sylvester's law of inertia, that matrix has as many negative eigenvalues as D has.

Invariant: a finished panel waits in the list of the next panel that it updates, and `reached` is the
position of its first row in that panel.
"""

import cython
import numpy as np
from cython.cimports.libc.math import fabs

from snopt_py.linalg.ldl.symbolic import Supernodes
from snopt_py.linalg.sparse.arrays import Integers, Reals, integers, reals

# A pivot is rounding error if it is this small relative to the sum of the sizes of its terms.
PIVOT_NOISE = 1e-15
# Such a pivot is replaced by one of this size, relative to the same sum.
REGULARIZED_PIVOT = 1e-13
# A replaced pivot has at least this size, even if all its terms are zero.
SMALLEST_PIVOT = 1e-100


class SparseLdl:
    """K has a diagonal, and the `entries` at (`row`, `column`) and at their mirror images.

    No place may be given twice. `pivot` is the diagonal of D, and `value` holds the panels of L.
    """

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
        self.first_waiting, self.next_waiting, self.reached = integers(size), integers(size), integers(size)

    def _locate(self, later: Integers, earlier: Integers) -> None:
        for p in range(len(later)):
            self.place[p] = self.panels.place(later[p], earlier[p])

    def factorize(self, diagonal: Reals, positives: int) -> int:
        """Return the number of negative pivots. The leading `positives` rows should give positive ones."""
        self.load(diagonal, positives)
        self.eliminate(0, self.panels.count)
        return self.negatives

    def load(self, diagonal: Reals, positives: int) -> None:
        """Begin a factorization, which `eliminate` then carries out."""
        self.positives, self.negatives = positives, 0
        with cython.nogil:
            for p in range(self.nonzeros):
                self.value[p] = 0.0
            for p in range(len(self.entries)):
                self.value[self.place[p]] = self.entries[p]
            for j in range(self.size):
                self.pivot[j], self.first_waiting[j] = diagonal[self.order[j]], -1
                self.terms[j] = fabs(self.pivot[j])

    def eliminate(self, start: int, stop: int) -> None:
        """Factorize the panels from `start` up to `stop`. All the earlier ones must be finished."""
        with cython.nogil:
            for s in range(start, stop):
                self._apply_earlier_panels(s)
                self._factorize_panel(s)

    def form_schur_complement(self, start: int, stop: int, result: Reals) -> None:
        """Update these panels by the finished ones, and copy them to a dense lower triangle instead.

        `result` stands for all the unfinished rows and columns. The panels must be taken in order.
        """
        finished = self.size - len(result)
        with cython.nogil:
            for s in range(start, stop):
                self._apply_earlier_panels(s)
                top, first = self.panels.top[s], self.panels.first[s]
                height = self.panels.top[s + 1] - top
                for r in range(self.panels.first[s + 1] - first):
                    j, source = first + r - finished, self.panels.offset[s] + r * height
                    result[j, j] = self.pivot[first + r]
                    for k in range(r + 1, height):
                        result[self.panels.rows[top + k] - finished, j] = self.value[source + k]

    def _apply_earlier_panels(self, s: int) -> None:
        top, first = self.panels.top[s], self.panels.first[s]
        height = self.panels.top[s + 1] - top
        for r in range(height):
            self.relative[self.panels.rows[top + r]] = r
        source = self.first_waiting[s]
        while source >= 0:
            following, r = self.next_waiting[source], self.reached[source]
            source_top = self.panels.top[source]
            width = self.panels.first[source + 1] - self.panels.first[source]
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
        """Form what the first `width` columns of panel s take from the column j that is its rth row.

        The pivot d_j is updated at once. The sums for the rows below j are left in `work`.
        """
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
            if not fabs(self.pivot[j]) > PIVOT_NOISE * self.terms[j]:
                sign = 1.0 if self.order[j] < self.positives else -1.0
                self.pivot[j] = sign * (REGULARIZED_PIVOT * self.terms[j] + SMALLEST_PIVOT)
            self.negatives += self.pivot[j] < 0.0
            inverse = 1.0 / self.pivot[j]
            for k in range(r + 1, height):
                self.value[target + k] *= inverse
        self._queue(s, width)

    def _queue(self, s: int, r: int) -> None:
        """Make panel s wait for the panel that owns its rth row, if it has that many rows."""
        if self.panels.top[s] + r < self.panels.top[s + 1]:
            target = self.panels.owner[self.panels.rows[self.panels.top[s] + r]]
            self.reached[s], self.next_waiting[s] = r, self.first_waiting[target]
            self.first_waiting[target] = s

    def solve(self, right_side: Reals) -> Reals:
        """Return P' inv(L') inv(D) inv(L) P times the right-hand side."""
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
        """Return K x, for the K that has this diagonal."""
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
    """Set `result` to a weighted sum of `count` columns, from row `start` down.

    Taking four columns at a time saves loads and stores.
    """
    a, first = offset, weights[0]
    for i in range(start, height):
        result[i] = first * columns[a + i]
    whole = 1 + (count - 1) // 4 * 4
    for k in range(1, whole, 4):
        a = offset + k * height
        b, c, d = a + height, a + 2 * height, a + 3 * height
        u, v, w, x = weights[k], weights[k + 1], weights[k + 2], weights[k + 3]
        for i in range(start, height):
            result[i] += (u * columns[a + i] + v * columns[b + i]) + (w * columns[c + i] + x * columns[d + i])
    for k in range(whole, count):
        a, u = offset + k * height, weights[k]
        for i in range(start, height):
            result[i] += u * columns[a + i]
