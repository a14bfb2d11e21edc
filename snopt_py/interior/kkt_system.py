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

from snopt_py.interior.kkt_matrix import MOST_WORK, Inertia, KktMatrix
from snopt_py.linalg.sparse.arrays import Reals, largest
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.qp.program import LowRank

# This entry of D fixes a variable. Its reciprocal stands for zero in Dw, which must be inverted.
FIXED = 1e30
# These are added to the first diagonal block and subtracted from the second, in the factors only. The second
# is for a matrix that is so ill-conditioned that refinement cannot undo the first.
REGULARIZATION, SLIGHT_REGULARIZATION = 1e-11, 1e-14
PIVOT_THRESHOLD = 1e-8


class Qp(NamedTuple):
    """The Hessian has both its triangles. The bounds are those of the columns and then the rows."""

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
    """`shift` is added to the diagonal of H, and so changes the QP.

    `dual_unit` is the size that the costs give the multipliers. The second block's regularization is divided
    by it, so that the error that it leaves in the rows does not grow with the costs, or an elastic weight.
    """

    def __init__(self, matrix: KktMatrix) -> None:
        self.matrix = matrix
        self._needs_pivoting = False

    def load(self, qp: Qp) -> None:
        """Take a new QP, with no shift. Raise TooMuchFill if its factorization would take too long."""
        self.qp, (m, n) = qp, qp.matrix.shape
        self.n, self.size, self.shift = n, n + m, np.zeros(n)
        self.dual_unit, self.regularization = max(float(largest(qp.cost)), 1.0), REGULARIZATION
        self._block_units = np.repeat([1.0, -1 / self.dual_unit], [n, m])
        self.matrix.load(qp.hessian, qp.matrix, qp.low_rank)

    def residuals(self, value: Reals, multipliers: Reals) -> tuple[Reals, Reals]:
        """Return the reduced gradient (Hx + c - A'y, y) and the primal residual Ax - w, at value = (x, w)."""
        n = self.n
        product = self.matrix.times(np.concatenate([value[:n], -multipliers]))
        gradient = product[:n] + self.shift * value[:n] + self.qp.cost
        return np.concatenate([gradient, multipliers]), product[n:] - value[n:]

    def curvature(self, x: Reals) -> float:
        """Return x'Hx, with the shift."""
        padded = np.concatenate([x, np.zeros(self.size - self.n)])
        return float(padded @ self.matrix.times(padded) + x @ (self.shift * x))

    def factorize(self, diagonal: Reals, is_convex: bool) -> Inertia:
        """Factorize for this D. Unless H is known to be convex, that tests whether H + Dx + A'Dw A is."""
        n = self.n
        self._row_inverse = 1 / np.maximum(diagonal[n:], 1 / FIXED)
        # The weights keep the huge right-hand sides of inactive rows from dominating the residual.
        self._weights = np.concatenate([np.ones(n), 1 / (1 + self._row_inverse)])
        added = np.concatenate([diagonal[:n] + self.shift, -self._row_inverse])
        threshold = PIVOT_THRESHOLD if self._needs_pivoting or not is_convex else 0.0
        return self.matrix.factorize(added, threshold, self.regularization * self._block_units, is_convex)

    def sharpen(self) -> None:
        """Make the next factors more accurate, because refinement has failed with these."""
        self.regularization, self._needs_pivoting = SLIGHT_REGULARIZATION, True

    def solve(self, dual_side: Reals, primal_side: Reals, tolerance: float) -> tuple[Reals, Reals, float]:
        """Return (dx, dw), dy and the relative residual, for `dual_side` = (rx, rw) and `primal_side` = rp.

        Refinement stops when that residual is within the tolerance.
        """
        n = self.n
        right_side = np.concatenate([dual_side[:n], primal_side + self._row_inverse * dual_side[n:]])
        step, error = self.matrix.solve(right_side, self._weights, tolerance)
        multiplier_step = -step[n:]
        step[n:] = self._row_inverse * (dual_side[n:] - multiplier_step)
        # Where inv(Dw) is large it magnifies the error in dy, so dw = A dx - rp is more accurate.
        if (is_inactive := self._row_inverse > 1).any():
            step[n:] = np.where(is_inactive, self.matrix.times(step)[n:] - primal_side, step[n:])
        return step, multiplier_step, error
