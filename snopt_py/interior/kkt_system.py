"""The KKT system of the QP

    minimize  c'x + x'Hx / 2      subject to  A x - w = 0,   lower <= (x, w) <= upper,

in which the bounds act through a nonnegative diagonal D = (Dx, Dw). With multipliers y, a step solves

    (H + Dx) dx - A'dy = rx,      Dw dw + dy = rw,      A dx - dw = rp.

An interior method has D = Z / S. A working set has a huge D for the variables that it fixes, and zero for
the others. The two differ in nothing else, so they share one ordering. Eliminating dw leaves

    [ H + Dx      A'     ] [  dx ]   [ rx              ]
    [   A      -inv(Dw)  ] [ -dy ] = [ rp + inv(Dw) rw ].

The factors have a small regularization of both diagonal blocks, which refinement removes. Where rows are
dependent, it picks the smallest change in the multipliers. If H is positive semidefinite it also makes the
matrix quasi-definite, so that the factors exist in any order (Vanderbei 1995) and seldom need pivoting.
"""

from typing import NamedTuple

import numpy as np
from cython.cimports.snopt_py.interior.inertia import Inertia
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import (
    fill,
    inner,
    max_norm,
)

from snopt_py.interior.kkt_matrix import KktMatrix
from snopt_py.interior.limits import FIXED, MOST_WORK
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.qp.program import LowRank

# These are added to the first diagonal block and subtracted from the second, in the factors only. The second
# is for a matrix that is so ill-conditioned that refinement cannot undo the first.
REGULARIZATION, SLIGHT_REGULARIZATION = 1e-11, 1e-14
PIVOT_THRESHOLD = 1e-8


class Qp(NamedTuple):
    """Only the lower triangle of the Hessian counts. The bounds cover the columns and then the rows."""

    hessian: Triplets
    matrix: Triplets
    cost: Reals
    lower: Reals
    upper: Reals
    low_rank: LowRank | None = None


def worthwhile_work(hessian: Triplets, matrix: Triplets) -> float:
    """Return the work per factorization above which an active-set method is likely to be faster.

    An interior method takes some twenty factorizations, and an active-set method many cheap steps.
    """
    size, hessian_entries = sum(matrix.shape), 2 * int(np.count_nonzero(hessian.row >= hessian.column))
    return min(size * (hessian_entries + len(matrix.row) + size) / 6, MOST_WORK)


class KktSystem:
    """`shift` is added to the diagonal of H in the `shiftable` columns, and so changes the QP.

    `dual_unit` is the size that the costs give the multipliers. The second block's regularization is divided
    by it, so that the error that it leaves in the rows does not grow with the costs, or an elastic weight.
    """

    def __init__(self, matrix: KktMatrix) -> None:
        self.matrix, self.size, self._needs_pivoting = matrix, -1, False

    def load(self, qp: Qp, shiftable: Reals) -> None:
        """Take a new QP, with no shift. Raise TooMuchFill if its factorization would take too long."""
        self.qp, self.cost, self.lower, self.upper, self.shiftable = (
            qp,
            qp.cost,
            qp.lower,
            qp.upper,
            shiftable,
        )
        if self.size != len(self.lower):
            self.n, self.size = len(self.cost), len(self.lower)
            self._row_inverse, self._weights = work_reals(self.size - self.n), work_reals(self.size, 1.0)
            self._added, self._regularizations = work_reals(self.size), work_reals(self.size)
            self._vector, self._product = work_reals(self.size), work_reals(self.size)
        self.matrix.load(qp.hessian, qp.matrix, qp.low_rank)
        self._begin()

    def reload(self) -> None:
        """Take the QP again, after its arrays have been overwritten."""
        self.matrix.reload()
        self._begin()

    def find_residuals(
        self, value: Reals, multipliers: Reals, gradient: Reals, primal_residual: Reals
    ) -> None:
        """They are the reduced gradient (Hx + c - A'y, y) and Ax - w, at value = (x, w)."""
        n = self.n
        for j in range(self.size):
            self._vector[j] = value[j] if j < n else -multipliers[j - n]
        self.matrix.times(self._vector, self._product)
        for j in range(n):
            gradient[j] = self._product[j] + self.shift * self.shiftable[j] * value[j] + self.cost[j]
        for i in range(self.size - n):
            gradient[n + i], primal_residual[i] = multipliers[i], self._product[n + i] - value[n + i]

    def curvature(self, value: Reals) -> float:
        """Return x'Hx, with the shift."""
        shifted = 0.0
        fill(self._vector, 0.0)
        for j in range(self.n):
            self._vector[j] = value[j]
            shifted += self.shift * self.shiftable[j] * value[j] * value[j]
        self.matrix.times(self._vector, self._product)
        return inner(self._vector, self._product) + shifted

    def factorize(self, diagonal: Reals, is_convex: bool) -> Inertia:
        """Factorize for this D. Unless H is known to be convex, that tests whether H + Dx + A'Dw A is."""
        n = self.n
        for j in range(n):
            self._added[j], self._regularizations[j] = (
                diagonal[j] + self.shift * self.shiftable[j],
                self.regularization,
            )
        for i in range(self.size - n):
            inverse = self._row_inverse[i] = 1 / max(diagonal[n + i], 1 / FIXED)
            # The weights keep the huge right-hand sides of inactive rows from dominating the residual.
            self._weights[n + i] = 1 / (1 + inverse)
            self._added[n + i], self._regularizations[n + i] = -inverse, -self.regularization / self.dual_unit
        threshold = PIVOT_THRESHOLD if self._needs_pivoting or not is_convex else 0.0
        return self.matrix.eliminate(self._added, threshold, self._regularizations, is_convex)

    def sharpen(self) -> None:
        """Make the next factors more accurate, because refinement has failed with these."""
        self.regularization, self._needs_pivoting = SLIGHT_REGULARIZATION, True

    def regularize_as_usual(self) -> None:
        self.regularization = REGULARIZATION

    def solve(
        self, dual_side: Reals, primal_side: Reals, tolerance: float, step: Reals, multiplier_step: Reals
    ) -> float:
        """Find (dx, dw) and dy for `dual_side` = (rx, rw) and `primal_side` = rp.

        Return the relative residual. Refinement stops when that is within the tolerance.
        """
        n, has_inactive_rows = self.n, False
        for j in range(self.size):
            self._vector[j] = (
                dual_side[j] if j < n else primal_side[j - n] + self._row_inverse[j - n] * dual_side[j]
            )
        error = self.matrix.solve_into(self._vector, self._weights, tolerance, step)
        for i in range(self.size - n):
            multiplier_step[i] = -step[n + i]
            step[n + i] = self._row_inverse[i] * (dual_side[n + i] - multiplier_step[i])
            has_inactive_rows |= self._row_inverse[i] > 1
        # Where inv(Dw) is large it magnifies the error in dy, so dw = A dx - rp is more accurate.
        if has_inactive_rows:
            self.matrix.times(step, self._product)
            for i in range(self.size - n):
                step[n + i] = (
                    self._product[n + i] - primal_side[i] if self._row_inverse[i] > 1 else step[n + i]
                )
        return error

    def _begin(self) -> None:
        self.shift, self.dual_unit, self.regularization = 0.0, max(max_norm(self.cost), 1.0), REGULARIZATION
