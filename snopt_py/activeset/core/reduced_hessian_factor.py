"""The Cholesky factor R of a reduced Hessian, with inertia control (Gill, Murray, Saunders and Wright 1991).

When Z gains a column z, R gains a column r and a diagonal rho, where

    R' r = Z'Hz,        rho^2 = z'Hz - r'r.

If the pivot rho^2 is not clearly positive, the diagonal is set to zero and R is `singular`. A clearly
negative pivot is kept apart as `last_pivot`. With e the last unit vector,

    Z'HZ = R'R + last_pivot e e'.

A nonsingular R gives the Newton direction, from  R'R p = -Z'g.  A singular one gives the p with  R p = 0  and
a last entry of 1, along which the curvature is `last_pivot`.

Invariant: only the last diagonal of R may be zero, so Z'HZ has at most one eigenvalue that is not positive.
The caller keeps this true by giving Z no new column while R is singular.
"""

from cython.cimports.libc.math import fabs, sqrt

from snopt_py.linalg.dense.givens_cholesky import GivensCholesky
from snopt_py.linalg.sparse.arrays import Reals

NEWTON_STEP_ERROR = 0.25  # R is formed again if the best step along a Newton direction is this far from 1.


class ReducedHessianFactor:
    def __init__(self, rank_tolerance: float) -> None:
        """A pivot no larger than `rank_tolerance`, relative to z'Hz, is lost to cancellation."""
        self.factor = GivensCholesky()
        self.rank_tolerance = rank_tolerance
        self.mark_definite()

    def append(self, column: Reals, curvature: float, noise: float) -> int:
        """Add a column, given Z'Hz, which is overwritten, and the curvature z'Hz with its rounding error."""
        size = self.factor.size
        self.factor.solve_transposed(column, size)
        pivot = curvature
        for i in range(size):
            pivot -= column[i] * column[i]
        self.factor.append(column, 0.0)
        self.set_last_pivot(pivot, max(self.rank_tolerance * fabs(curvature), noise))
        return 0

    def set_last_pivot(self, pivot: float, noise: float) -> None:
        """Set rho^2. It counts as zero if it is within `noise` of zero."""
        last = self.factor.size - 1
        self.singular, self.last_pivot = pivot <= noise, pivot if pivot < -noise else 0.0
        self.factor.entry[last, last] = 0.0 if self.singular else sqrt(pivot)

    def mark_definite(self) -> None:
        """Record that the zero diagonal is gone, if there was one."""
        self.singular, self.last_pivot = False, 0.0

    def solve(self, step: Reals) -> None:
        """Overwrite -Z'g with the direction p. If R is singular, the caller must choose the sign of p."""
        if self.singular:
            self.factor.conjugate(step)
        else:
            self.factor.solve_transposed(step, self.factor.size)
            self.factor.solve(step, self.factor.size)

    def has_drifted(self, best_length: float) -> bool:
        """Say whether the true minimizer along a Newton direction shows that R'R is no longer Z'HZ."""
        return fabs(best_length - 1.0) > NEWTON_STEP_ERROR
