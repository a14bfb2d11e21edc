"""Steps from a triangular R, where R'R is the reduced Hessian Z'HZ or a quasi-Newton estimate of it."""

import numpy as np
from cython.cimports.libc.math import fabs, sqrt

from snopt_py.activeset.reduced_hessian.direction import DirectionSolver
from snopt_py.activeset.reduced_hessian.null_space import NullSpace
from snopt_py.linalg.dense.givens_cholesky import GivensCholesky
from snopt_py.linalg.sparse.arrays import Reals, reals

CANCELLATION = 1e-13  # a squared diagonal this small beside its column's is zero
DRIFT = 0.25
SAFE_RATIO = 1e-6  # of the determinants of R'R before and after a modification


class Cholesky(DirectionSolver):
    """Inertia control (Gill, Murray, Saunders and Wright 1991): only the last diagonal of R may be zero.

    If Z'HZ then has a negative eigenvalue, it is R'R - u u', where u is the `deficit`.
    """

    def __init__(self, space: NullSpace) -> None:
        super().__init__(space)
        self.factor = GivensCholesky()
        self.other = reals(len(self.work))
        self.deficit = reals(len(self.work))
        self.is_indefinite = False
        self.exact = True

    def add(self) -> int:
        k = self.factor.size
        self.space.expand_unit(k)
        self.space.curve()
        self.space.reduce(self.space.product.value, self.work)
        self.factor.solve_transposed(self.work, k)
        square = self.space.curvature
        for i in range(k):
            square -= self.work[i] * self.work[i]
        self.factor.append(self.work, 0.0)
        self._set_last_pivot(square, max(CANCELLATION * fabs(self.space.curvature), self.space.noise))
        return 0

    def _set_last_pivot(self, square: float, noise: float) -> None:
        last = self.factor.size - 1
        self.singular, self.is_indefinite = square <= noise, square < -noise
        self.factor.entry[last, last] = 0.0 if self.singular else sqrt(square)
        for i in range(last + 1 if self.is_indefinite else 0):
            self.deficit[i] = sqrt(-square) if i == last else 0.0

    def remove(self, k: int) -> None:
        self.factor.remove(k)
        last = self.factor.size - 1
        if not self.is_indefinite or last < 0:
            self.singular = self.singular and last >= 0 and self._is_negligible(last)
            self.is_indefinite = False
            return
        for i in range(k, last + 1):
            self.deficit[i] = self.deficit[i + 1]
        if not self.factor.downdate(self.deficit):
            self.misled = True
        pivot, deficit = self.factor.entry[last, last], self.deficit[last]
        self._set_last_pivot((pivot - deficit) * (pivot + deficit), CANCELLATION * deficit * deficit)

    def _is_negligible(self, k: int) -> bool:
        square = 0.0
        for i in range(k + 1):
            square += self.factor.entry[i, k] * self.factor.entry[i, k]
        return self.factor.entry[k, k] * self.factor.entry[k, k] <= CANCELLATION * CANCELLATION * square

    def exchange(self, k: int, pivot_row: Reals) -> None:
        """Column k of Z now moves that variable by one, and the others must keep it still."""
        for i in range(self.factor.size):
            self.work[i] = self.factor.entry[i, k]
            self.other[i] = -pivot_row[i] / pivot_row[k]
            self.factor.entry[i, k] /= -pivot_row[k]
        self.other[k] = 0.0
        if self.is_indefinite:
            for i in range(self.factor.size):
                self.deficit[i] += self.deficit[k] * self.other[i]
            self.deficit[k] /= -pivot_row[k]
        self.factor.add_outer_product(self.work, self.other, k)

    def propose(self, gradient: Reals, step: Reals) -> int:
        if self.singular:
            self.factor.conjugate(step)
        else:
            DirectionSolver.propose(self, gradient, step)
            self.factor.solve_transposed(step, self.factor.size)
            self.factor.solve(step, self.factor.size)
        return 0

    def learn(self, step: Reals, best_length: float) -> None:
        last = self.factor.size - 1
        if not self.singular:
            self.misled = fabs(best_length - 1.0) > DRIFT
        elif self.space.curvature > self.space.noise:  # cancellation had hidden it
            self.factor.entry[last, last] = sqrt(self.space.curvature) / fabs(step[last])
            self.singular = self.is_indefinite = False

    def stretch(self, factor: float) -> None:
        """Follow the change of H to factor H."""
        np.asarray(self.factor.entry)[: self.factor.size] *= sqrt(factor)

    def modify(self, v: Reals, sign: float) -> bool:
        """Follow the change of H to H + sign v v', unless cancellation would spoil R."""
        size, square = self.factor.size, 1.0
        self.space.reduce(v, self.other)
        for i in range(size):
            self.work[i] = self.other[i]
        self.factor.solve_transposed(self.work, size)
        for i in range(size):
            square += sign * self.work[i] * self.work[i]
        if not SAFE_RATIO < square < 1.0 / SAFE_RATIO:
            return False
        for i in range(size):
            self.other[i] *= sign / (1.0 + sqrt(square))
        self.factor.add_outer_product(self.work, self.other, size - 1)
        return True

    def condition(self) -> float:
        return self.factor.condition()


class QuasiNewton(Cholesky):
    """R stays nonsingular, and learns the curvature from BFGS updates."""

    def __init__(self, space: NullSpace) -> None:
        super().__init__(space)
        self.exact = False

    def add(self) -> int:
        self.space.expand_unit(self.factor.size)
        self.space.curve()
        for i in range(self.factor.size):
            self.work[i] = 0.0
        return self.factor.append(self.work, sqrt(max(self.space.curvature, 1e-8)))

    def learn(self, step: Reals, best_length: float) -> None:
        if self.space.curvature > self.space.noise:
            self.space.reduce(self.space.product.value, self.other)
            self.factor.update(step, self.other, self.work)
