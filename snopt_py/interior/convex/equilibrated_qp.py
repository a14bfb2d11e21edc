"""An LP or a convex QP as the interior method holds it:

    minimize  constant + c'x + x'Hx / 2      subject to  A x - w = 0,   lower <= v = (x, w) <= upper.

H and A are stored together, as the lower triangle of  K = [H A'; A 0]  by columns. K is equilibrated by the
method of Ruiz (2001): each sweep divides every row and column by the square root of its largest entry.

A fixed column is moved into the costs and the bounds of the rows. It leaves an empty, free column with no
cost. A free row leaves the empty equation 0 = 0. So the method meets no special case, and the numbering
stays.

Invariant: variable j of the program is  origin[j] + unit[j] v[j].
"""

import cython
from cython.cimports.libc.math import INFINITY, fabs, sqrt
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals

from snopt_py.linalg.sparse.arrays import Integers, Reals, integers, reals
from snopt_py.linalg.sparse.csc_products import csc_arrays
from snopt_py.qp.program import Program

SWEEPS = 4


class EquilibratedQp:
    """Column j of K has `curvature[j]` on the diagonal, and the entries `start[j]:start[j + 1]` below it.

    The duality gap is relative to the objective, or to `small_objective` if that is larger.
    """

    def __init__(self, program: Program) -> None:
        """The Hessian must be a matrix, or None."""
        matrix, hessian = program.matrix, program.hessian
        assert not callable(hessian)
        self.m, self.n = matrix.shape
        self.size = self.n + self.m
        self.lower, self.upper, self.cost = program.lower.copy(), program.upper.copy(), program.cost.copy()
        self.constant = program.constant / program.objective_unit
        self.small_objective = min(max(1.0 / abs(program.objective_unit), 1e-4), 1.0)
        self.origin, self.unit, self.curvature = (
            work_reals(self.size),
            work_reals(self.size, 1.0),
            work_reals(self.size),
        )
        self.is_left_out = work_integers(self.size)
        self.is_linear = hessian is None

        most = matrix.nnz + (0 if hessian is None else hessian.nnz)
        self.start, self.row, self.column, self.value = (
            work_integers(self.n + 1),
            work_integers(most),
            work_integers(most),
            work_reals(most),
        )
        h = (integers(self.n + 1), integers(0), reals(0)) if hessian is None else csc_arrays(hessian)
        a = csc_arrays(matrix)
        self._leave_out()
        self._copy(h[0], h[1], h[2], a[0], a[1], a[2])
        count = self.start[self.n]
        self.row, self.column, self.value = self.row[:count], self.column[:count], self.value[:count]
        self._equilibrate(reals(self.size))

    def multiply(self, diagonal: Reals, x: Reals, product: Reals) -> None:
        """Set `product` to K x, for the K that has this diagonal."""
        for j in range(self.size):
            product[j] = diagonal[j] * x[j]
        for j in range(self.n):
            own, total = x[j], 0.0
            for p in range(self.start[j], self.start[j + 1]):
                total += self.value[p] * x[self.row[p]]
                product[self.row[p]] += self.value[p] * own
            product[j] += total

    def _leave_out(self) -> None:
        for j in range(self.n):
            if self.lower[j] == self.upper[j]:
                self.is_left_out[j], self.origin[j] = True, self.lower[j]
        for j in range(self.n, self.size):
            self.is_left_out[j] = self.lower[j] == -INFINITY and self.upper[j] == INFINITY

    def _copy(
        self, h_start: Integers, h_row: Integers, h: Reals, a_start: Integers, a_row: Integers, a: Reals
    ) -> None:
        for j in range(self.n):
            self.start[j + 1] = self.start[j]
            for p in range(h_start[j], h_start[j + 1]):
                i = h_row[p]
                self.constant += 0.5 * self.origin[i] * h[p] * self.origin[j]
                self.cost[j] += 0.0 if self.is_left_out[j] else h[p] * self.origin[i]
                if i == j:
                    self.curvature[j] = h[p]
                elif i > j:
                    self._append(i, j, h[p])
            for p in range(a_start[j], a_start[j + 1]):
                self.origin[self.n + a_row[p]] += a[p] * self.origin[j]
                self._append(self.n + a_row[p], j, a[p])

    def _append(self, i: int, j: int, value: float) -> None:
        if not (self.is_left_out[i] or self.is_left_out[j]):
            p = self.start[j + 1]
            self.row[p], self.column[p], self.value[p] = i, j, value
            self.start[j + 1] += 1

    def _equilibrate(self, factor: Reals) -> None:
        with cython.nogil:
            for _ in range(SWEEPS):
                self._sweep(factor)
            for j in range(self.size):
                self.lower[j] = (self.lower[j] - self.origin[j]) / self.unit[j]
                self.upper[j] = (self.upper[j] - self.origin[j]) / self.unit[j]
                if j >= self.n:
                    if self.is_left_out[j]:
                        self.lower[j] = self.upper[j] = 0.0
                elif self.is_left_out[j]:
                    self.constant += self.cost[j] * self.origin[j]
                    self.lower[j], self.upper[j], self.cost[j] = -INFINITY, INFINITY, 0.0
                else:
                    self.cost[j] *= self.unit[j]

    def _sweep(self, factor: Reals) -> None:
        for j in range(self.size):
            factor[j] = fabs(self.curvature[j])
        for p in range(len(self.value)):
            factor[self.row[p]] = max(factor[self.row[p]], fabs(self.value[p]))
            factor[self.column[p]] = max(factor[self.column[p]], fabs(self.value[p]))
        for j in range(self.size):
            factor[j] = 1.0 / sqrt(factor[j]) if factor[j] > 0.0 else 1.0
            self.curvature[j] *= factor[j] * factor[j]
            self.unit[j] *= factor[j] if j < self.n else 1.0 / factor[j]
        for p in range(len(self.value)):
            self.value[p] *= factor[self.row[p]] * factor[self.column[p]]
