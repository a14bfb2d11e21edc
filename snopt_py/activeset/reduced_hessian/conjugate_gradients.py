"""Directions from preconditioned conjugate gradients on  Z'HZ p = -Z'g  (Hestenes and Stiefel 1952).

Z'HZ is never formed. With the diagonal preconditioner D, and starting from p = 0 and r = -Z'g,

    beta   =  r' inv(D) r / (the same for the r before),        d  <-  inv(D) r + beta d,
    alpha  =  r'd / d'Z'HZ d,        p  <-  p + alpha d,        r  <-  r - alpha Z'HZ d.

The recurrence ends when r has fallen by the tolerance, or when x + Z p has passed a bound, since the ratio
test would cut a better p short too. If d has no positive curvature, d itself is returned.

Invariant: the last d is kept from one call to the next, so that the directions stay conjugate while Z stays
the same. Any change to Z restarts the recurrence with beta = 0.
"""

from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals

from snopt_py.activeset.reduced_hessian.direction import DirectionSolver
from snopt_py.activeset.reduced_hessian.null_space import NullSpace
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.qp.settings import Settings


class ConjugateGradients(DirectionSolver):
    def __init__(self, space: NullSpace, settings: Settings) -> None:
        super().__init__(space)
        self.tolerance = settings.cg_tolerance
        self.most_iterations = settings.cg_iterations
        self.diagonal = work_reals(len(self.work))  # D holds z'Hz, as it was when each z was first used.
        self.residual = work_reals(len(self.work))
        self.search = work_reals(len(self.work))
        self.trial = work_reals(len(self.work))  # This is x + Z p, by position.
        self.last_square = 0.0  # This is the last r' inv(D) r, or zero for a restart.
        self.iterations = 0

    def clear(self) -> None:
        self.last_square, self.iterations = 0.0, 0

    def add(self) -> int:
        self.diagonal[self.basis.superbasics - 1] = self.last_square = 0.0
        return 0

    def _estimate_diagonal(self) -> int:
        """Each entry costs a solve, so it stays zero until a step needs it."""
        for k in range(self.basis.superbasics):
            if self.diagonal[k] == 0.0:
                self.space.expand_unit(k)
                self.space.estimate_curvature()
                self.diagonal[k] = self.space.curvature if self.space.curvature > self.space.noise else 1.0
        return 0

    def remove(self, k: int) -> None:
        for later in range(k + 1, self.basis.superbasics):
            self.diagonal[later - 1] = self.diagonal[later]
        self.last_square = 0.0

    def exchange(self, k: int, pivot_row: Reals) -> None:
        self.diagonal[k] /= pivot_row[k] * pivot_row[k]
        self.last_square = 0.0

    def solve(self, gradient: Reals, step: Reals) -> int:
        self._estimate_diagonal()
        size, target = self.basis.superbasics, 0.0
        for k in range(size):
            self.residual[k], step[k] = -gradient[k], 0.0
            target = max(target, self.tolerance * fabs(gradient[k]))
        for position in range(self.basis.m + size):
            self.trial[position] = self.basis.variables.value[self.basis.head[position]]
        for iteration in range(self.most_iterations):
            self.iterations = iteration + 1
            descent = self._next_search_direction()
            self.space.expand(self.search)
            self.space.multiply_hessian()
            if self.space.curvature <= self.space.noise:
                for k in range(size):
                    step[k] = self.search[k]
                self.last_square = 0.0
                break
            length, largest = descent / self.space.curvature, 0.0
            for k in range(size):
                step[k] += length * self.search[k]
            if self._passes_bound(length):
                break
            self.space.reduce(self.space.product.value, self.work)
            for k in range(size):
                self.residual[k] -= length * self.work[k]
                largest = max(largest, fabs(self.residual[k]))
            if largest <= target or self.space.must_stop:
                break
        return 0

    def _next_search_direction(self) -> float:
        """Form the next search direction, and return its rate of descent."""
        square = descent = 0.0
        for k in range(self.basis.superbasics):
            square += self.residual[k] * self.residual[k] / self.diagonal[k]
        beta = square / self.last_square if self.last_square > 0.0 else 0.0
        for k in range(self.basis.superbasics):
            self.search[k] = self.residual[k] / self.diagonal[k] + beta * self.search[k]
            descent += self.residual[k] * self.search[k]
        self.last_square = square
        return descent

    def _passes_bound(self, length: float) -> bool:
        """Advance the trial point along the latest direction, and say whether it has left its bounds."""
        excess = 0.0
        for k in range(self.space.direction.count):
            position = self.space.direction.index[k]
            j = self.basis.head[position]
            x = self.trial[position] = self.trial[position] + length * self.space.direction.value[position]
            excess = max(excess, self.basis.variables.floor[j] - x, x - self.basis.variables.ceiling[j])
        return excess > self.basis.variables.tolerance
