"""Iterative refinement by the generalized conjugate residual method (Eisenstat, Elman and Schultz 1983).

It solves K x = b, given the factors of a nearby matrix M and a diagonal W of weights. From x = inv(M) b
and r = W (b - K x), each step of GCR takes

    p = inv(M) inv(W) r,      q = W K p,

makes q orthonormal to the earlier q by modified Gram-Schmidt, with the same operations on p, and sets

    x <- x + (r'q) p,      r <- r - (r'q) q.

Invariants: q = W K p for every stored pair, and x minimizes |r| over the span of the directions so far.
In exact arithmetic the iterates are therefore those of GMRES preconditioned on the right, unless a step
makes no progress. GCR stores twice as many vectors, but has x at every step and no Hessenberg matrix.
"""

import cython
from cython.cimports.libc.math import INFINITY, sqrt
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import add_multiple, copy, inner, multiply_by

from snopt_py.linalg.sparse.arrays import Reals, lengthened

# The refinement takes at most this many steps, and is never restarted.
MOST_STEPS = 25
# It gives up when this many steps in a row have failed to halve the residual.
STALL_STEPS = 8


class RefinedSystem:
    """A subclass supplies K and inv(M). `_pairs` holds p and q for each step in turn, and grows as needed."""

    def __init__(self, size: int) -> None:
        self.size, self._residual, self._pairs, self._errors = (
            size,
            work_reals(size),
            work_reals(2 * size),
            work_reals(MOST_STEPS + 1),
        )

    def multiply(self, x: Reals, product: Reals) -> None:
        """Apply K. A compiled subclass overrides `apply_matrix` instead."""
        raise NotImplementedError

    def precondition(self, right_side: Reals, x: Reals) -> None:
        """Apply inv(M). A compiled subclass overrides `apply_inverse` instead."""
        raise NotImplementedError

    def solve(
        self, right_side: Reals, weights: Reals, tolerance: float, guess: Reals | None = None
    ) -> tuple[Reals, float]:
        """Return x and |r| / |W b|."""
        x = work_reals(self.size)
        with cython.nogil:
            if guess is None:
                self.apply_inverse(right_side, x)
            else:
                copy(guess, x)
            error = self.refine(right_side, weights, tolerance, x)
        return as_array(x), error

    def solve_into(self, right_side: Reals, weights: Reals, tolerance: float, x: Reals) -> float:
        self.apply_inverse(right_side, x)
        return self.refine(right_side, weights, tolerance, x)

    def refine(self, right_side: Reals, weights: Reals, tolerance: float, x: Reals) -> float:
        """Improve x, and return |r| / |W b|."""
        self.apply_matrix(x, self._residual)
        square = 0.0
        for i in range(self.size):
            square += weights[i] * right_side[i] * weights[i] * right_side[i]
            self._residual[i] = weights[i] * (right_side[i] - self._residual[i])
        norm, steps = sqrt(square) + 1e-300, 0
        error = self._errors[0] = sqrt(inner(self._residual, self._residual)) / norm
        while error > tolerance and steps < MOST_STEPS and self._find_pair(steps, weights):
            coefficient = inner(self._residual, self._vector(2 * steps + 1))
            add_multiple(x, coefficient, self._vector(2 * steps))
            add_multiple(self._residual, -coefficient, self._vector(2 * steps + 1))
            steps += 1
            error = self._errors[steps] = sqrt(inner(self._residual, self._residual)) / norm
            if steps >= STALL_STEPS and error > 0.5 * self._errors[steps - STALL_STEPS]:
                break
        return error

    def _find_pair(self, number: int, weights: Reals) -> bool:
        """Return False if it adds nothing to the earlier ones."""
        if len(self._pairs) < 2 * (number + 1.0) * self.size:
            with cython.gil:
                self._pairs = lengthened(as_array(self._pairs), len(self._pairs))
        step, image = self._vector(2 * number), self._vector(2 * number + 1)
        for i in range(self.size):
            image[i] = self._residual[i] / weights[i]
        self.apply_inverse(image, step)
        self.apply_matrix(step, image)
        for i in range(self.size):
            image[i] *= weights[i]
        for earlier in range(number):
            coefficient = inner(image, self._vector(2 * earlier + 1))
            add_multiple(step, -coefficient, self._vector(2 * earlier))
            add_multiple(image, -coefficient, self._vector(2 * earlier + 1))
        length = sqrt(inner(image, image))
        multiply_by(step, 1 / length)
        multiply_by(image, 1 / length)
        return 0 < length < INFINITY

    def _vector(self, k: int) -> Reals:
        return self._pairs[k * self.size : (k + 1) * self.size]

    def apply_matrix(self, x: Reals, product: Reals) -> None:
        with cython.gil:
            self.multiply(x, product)

    def apply_inverse(self, right_side: Reals, x: Reals) -> None:
        with cython.gil:
            self.precondition(right_side, x)
