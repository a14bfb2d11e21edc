"""The Newton equations of the interior method, in which the bounds act through a diagonal D = (Dx, Dw):

    (H + Dx) dx - A'dy = rx,      Dw dw + dy = rw,      A dx - dw = rp.

An infinite entry of D holds its variable still, as for the slack of an equality. Eliminating dw leaves

    [ H + Dx      A'     ] [  dx ]   [ rx              ]
    [   A      -inv(Dw)  ] [ -dy ] = [ rp + inv(Dw) rw ].

The factors have rho added to the first diagonal block and delta taken from the second. That makes the matrix
quasi-definite, so that they exist in any order (Vanderbei 1995). An order that takes the columns first gives
the normal equations. Minimum degree mostly does so, and it leaves the dense columns to the end.

The regularized step is that of a proximal-point method (Friedlander and Orban 2012), and it is often good
enough. If not, it is refined against the true equations by the generalized conjugate residual method
(Eisenstat, Elman and Schultz 1983). With the factors M and the weighted residual r = W (b - K x), that takes

    p = inv(M) inv(W) r,      q = W K p,      x <- x + (r'q) p,      r <- r - (r'q) q,

where q is first made orthonormal to the earlier q, with the same operations on p.
"""

from collections.abc import Callable

import numpy as np
from cython.cimports.libc.math import INFINITY, fabs, sqrt
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals

from snopt_py.interior.convex.equilibrated_qp import EquilibratedQp
from snopt_py.linalg.ldl.ordering import StaticAnalysis
from snopt_py.linalg.ldl.quasi_definite import QuasiDefiniteLdl
from snopt_py.linalg.sparse.arrays import Reals

MOST_REFINEMENTS = 10
STALL = 0.8  # Refinement ends when two steps leave more than this share of the residual.
HUGE = 1e30  # This stands for infinity in Dx and in inv(Dw).


class NewtonSystem:
    """The caller fills `barrier` with D, and `dual_side` and `primal_side` with (rx, rw) and rp.

    Every vector has an entry for each column and then for each row, even if it uses only those for the rows.
    """

    def __init__(
        self, qp: EquilibratedQp, analysis: StaticAnalysis, should_stop: Callable[[], object]
    ) -> None:
        self.qp, self.n, self.size = qp, qp.n, qp.size
        self.factors = QuasiDefiniteLdl(*analysis, qp.value, qp.n, should_stop)
        self.barrier, self.dual_side, self.primal_side = (
            work_reals(qp.size),
            work_reals(qp.size),
            work_reals(qp.size),
        )
        self.diagonal, self.right_side = work_reals(qp.size), work_reals(qp.size)
        self.weight, self.residual = work_reals(qp.size), work_reals(qp.size)
        self.steps, self.images = np.empty((2, MOST_REFINEMENTS, qp.size))
        self.solves, self.refinements = 0, 0

    def factorize(self, rho: float, delta: float) -> int:
        """Return False if the factorization was stopped."""
        regularized = self.residual
        for j in range(self.n):
            self.diagonal[j] = self.qp.curvature[j] + min(self.barrier[j], HUGE)
            regularized[j] = self.diagonal[j] + rho
        for j in range(self.n, self.size):
            self.diagonal[j] = -min(1.0 / self.barrier[j], HUGE)
            regularized[j] = self.diagonal[j] - delta
        return self.factors.factorize(regularized)

    def solve(self, step: Reals, multiplier_step: Reals, dual_slop: float, primal_slop: float) -> None:
        """Find (dx, dw) and dy, with at most these errors in the first and the last equations if possible."""
        for j in range(self.n):
            step[j] = self.right_side[j] = self.dual_side[j]
        for j in range(self.n, self.size):
            step[j] = self.right_side[j] = self.primal_side[j] - self.diagonal[j] * self.dual_side[j]
        self.factors.solve(step)
        self.solves += 1
        if dual_slop < INFINITY:
            self._refine(step, dual_slop, primal_slop)
        for j in range(self.n, self.size):
            multiplier_step[j] = -step[j]
            step[j] = -self.diagonal[j] * (self.dual_side[j] + step[j])

    def _refine(self, x: Reals, dual_slop: float, primal_slop: float) -> None:
        """Note the two errors of the regularized step, as multiples of what is allowed, and reduce them."""
        self.qp.multiply(self.diagonal, x, self.residual)
        error, squares = 0.0, 0.0
        for j in range(self.size):
            slop = dual_slop if j < self.n else primal_slop
            self.weight[j] = 1.0 / (slop + 1e-14 * fabs(self.right_side[j]))
            r = self.residual[j] = self.weight[j] * (self.right_side[j] - self.residual[j])
            error, squares = max(error, fabs(r)), squares + r * r
        self.dual_error = _largest(self.residual, 0, self.n)
        self.primal_error = _largest(self.residual, self.n, self.size)

        self.refinements, last, before_last = 0, INFINITY, INFINITY
        while error > 1.0 and self.refinements < MOST_REFINEMENTS and squares < STALL * STALL * before_last:
            k = self.refinements
            if not self._add_direction(k):
                break
            length = _dot(self.residual, self.images[k])
            before_last, last, error, squares = last, squares, 0.0, 0.0
            for j in range(self.size):
                x[j] += length * self.steps[k, j]
                r = self.residual[j] = self.residual[j] - length * self.images[k, j]
                error, squares = max(error, fabs(r)), squares + r * r
            self.refinements += 1

    def _add_direction(self, k: int) -> bool:
        """Form the kth pair p and q. Return False if q depends on the earlier ones."""
        step, image = self.steps[k], self.images[k]
        for j in range(self.size):
            step[j] = self.residual[j] / self.weight[j]
        self.factors.solve(step)
        self.solves += 1
        self.qp.multiply(self.diagonal, step, image)
        for j in range(self.size):
            image[j] *= self.weight[j]
        for earlier in range(k):
            share = _dot(image, self.images[earlier])
            for j in range(self.size):
                step[j] -= share * self.steps[earlier, j]
                image[j] -= share * self.images[earlier, j]
        norm = sqrt(_dot(image, image))
        if not 0.0 < norm < INFINITY:
            return False
        reciprocal = 1.0 / norm
        for j in range(self.size):
            step[j] *= reciprocal
            image[j] *= reciprocal
        return True


def _largest(a: Reals, first: int, end: int) -> float:
    largest = 0.0
    for j in range(first, end):
        largest = max(largest, fabs(a[j]))
    return largest


def _dot(a: Reals, b: Reals) -> float:
    total = 0.0
    for j in range(len(a)):
        total += a[j] * b[j]
    return total
