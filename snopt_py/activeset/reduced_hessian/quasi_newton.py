"""Directions from a quasi-Newton estimate R'R of Z'HZ (Murtagh and Saunders 1978).

A new superbasic gets the diagonal sqrt(z'Hz) and no coupling to the others. After a step s, with y = Z'HZ s,
the BFGS update is made on the factor:

    R  <-  R + w (y / sqrt(y's) - R'w)',        where w = R s / |R s|.

Invariant: R is nonsingular, because the update is skipped unless the curvature y's is clearly positive.
"""

from cython.cimports.libc.math import sqrt

from snopt_py.activeset.reduced_hessian.cholesky import Cholesky
from snopt_py.activeset.reduced_hessian.null_space import NullSpace
from snopt_py.linalg.sparse.arrays import Reals

LEAST_CURVATURE = 1e-8  # A new superbasic is given at least this curvature.


class QuasiNewton(Cholesky):
    def __init__(self, space: NullSpace) -> None:
        super().__init__(space)
        self.exact = False

    def add(self) -> int:
        self.space.expand_unit(self.factor.size)
        self.space.multiply_hessian()
        for i in range(self.factor.size):
            self.work[i] = 0.0
        return self.factor.append(self.work, sqrt(max(self.space.curvature, LEAST_CURVATURE)))

    def update(self, step: Reals, best_length: float) -> None:
        if self.space.curvature > self.space.noise:
            self.space.reduce(self.space.product.value, self.other)
            self.factor.update(step, self.other, self.work)
