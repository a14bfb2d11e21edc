"""The Newton step of the barrier method, with inertia correction (Wachter and Biegler 2006, section 3.1).

If the KKT matrix shows negative curvature, a multiple of I is added to H, and grows until it does not. If the
matrix is singular, its Jacobian may have dependent rows, so a small multiple of I is first subtracted from
the other diagonal block. The step then changes the multipliers as little as it can.
"""

import numpy as np

from snopt_py.interior.inertia import Inertia
from snopt_py.interior.kkt_matrix import KktMatrix, TooMuchFill
from snopt_py.linalg.elementwise import combination
from snopt_py.linalg.sparse.coo import Triplets, sums
from snopt_py.model.problem import Vector
from snopt_py.nlp.barrier.barrier_parameter import BarrierParameter
from snopt_py.nlp.barrier.primal_dual import Step, fraction_to_boundary
from snopt_py.nlp.barrier.quality_function import QualityFunction
from snopt_py.nlp.barrier.standard_form import StandardForm
from snopt_py.qp.program import HessianSum

FIRST_SHIFT, LEAST_SHIFT, LARGEST_SHIFT = 1e-4, 1e-20, 1e20
FIRST_GROWTH, GROWTH, DECAY = 100.0, 8.0, 1 / 3
FAR_ABOVE = 1e5  # At this multiple of the last shift, that one says nothing of what is needed now.
DUAL_SHIFT = 1e-8  # It is multiplied by the fourth root of mu.
# The pivot threshold starts low, for sparsity. It rises if a solution stays inaccurate.
FIRST_THRESHOLD, THRESHOLD_GROWTH, LARGEST_THRESHOLD = 1e-8, 100.0, 5e-3
CHEAP_THRESHOLD = 5e-5  # From here it delays many pivots, which a mere suspicion does not justify.
ACCURATE, USABLE = 1e-9, 1e-5  # These are relative residuals.
PERSISTENT = 3  # After this many singular matrices in a row, the next is expected to be so too.


class NewtonSystem:
    """`shift` is what the latest factors have added to H."""

    def __init__(self, form: StandardForm, kkt: KktMatrix) -> None:
        self.form, self.kkt, self.n = form, kkt, len(form.unit)
        self.threshold = FIRST_THRESHOLD
        self.singular_steps = 0
        self.shift = self.last_shift = self.dual_shift = 0.0
        # Each row and column that is left out gets a pivot of the right sign.
        self._diagonal = np.repeat([1.0, -1.0], [self.n, len(form.target)]) * (form.scale == 0)
        if form.proximity:
            self._diagonal[: self.n] += form.proximity.weights

    def step(
        self, hessian: HessianSum, jacobian: Triplets, residual: Vector, mu: BarrierParameter
    ) -> Step | None:
        """Return the step from the iterate that the form's vectors hold, or None if no shift gives one.

        If mu is free, this chooses it.
        """
        try:
            self.kkt.load(hessian.matrix, jacobian, hessian.low_rank)
        except TooMuchFill:
            return None
        dual_shift = DUAL_SHIFT * mu.value**0.25 if len(residual) else 0.0
        self.shift, self.dual_shift = 0.0, dual_shift * (self.singular_steps >= PERSISTENT)
        while self.shift <= LARGEST_SHIFT and (inertia := self._factorize()) is not Inertia.UNKNOWN:
            if inertia is Inertia.RIGHT:
                guess = self._choose_mu(residual, mu) if mu.is_free else None
                step, error = self.solve(residual, mu.value, guess)
                if error <= USABLE:
                    self.last_shift = self.shift or self.last_shift
                    self.singular_steps = self.singular_steps + 1 if self.dual_shift else 0
                    return step
            # With the rows regularized, a singular matrix suggests that rounding has swamped a pivot.
            is_swamped = inertia is Inertia.SINGULAR and self.dual_shift and self.threshold < CHEAP_THRESHOLD
            if is_swamped or (inertia is Inertia.RIGHT and self.threshold < LARGEST_THRESHOLD):
                self.threshold *= THRESHOLD_GROWTH
            elif inertia is not Inertia.NEGATIVE_CURVATURE and self.dual_shift < dual_shift:
                self.dual_shift = dual_shift
            else:
                self.shift = self._next_shift()
        return None

    def solve(self, residual: Vector, mu: float, guess: Vector | None = None) -> tuple[Step, float]:
        """Return the step that the latest factors give for this residual of the rows, and its error."""
        vectors, weights = self.form.vectors, np.asarray(self.kkt.factors.scale)
        solution, error = self.kkt.solve(vectors.right_side(residual, mu), weights, ACCURATE, guess)
        return vectors.step(solution, mu, fraction_to_boundary(mu)), error

    def least_squares_multipliers(self) -> Vector | None:
        """Return the change in y that minimizes the dual residual, if it is unique. H must be loaded as 0."""
        form, m, residual = self.form, len(self.form.target), np.asarray(self.form.vectors.dual_residual)
        diagonal = np.append(np.ones(self.n), self._diagonal[self.n :] - np.bincount(form.row, minlength=m))
        if self.kkt.factorize(diagonal, self.threshold) is not Inertia.RIGHT:
            return None
        by_rows = -sums(form.row, form.coefficient * residual[self.n :], m)
        solution, _ = self.kkt.solve(np.append(residual[: self.n], by_rows), np.ones(self.n + m), USABLE)
        return solution[self.n :]

    def _factorize(self) -> Inertia:
        diagonal = combination(1.0, self.form.vectors.diagonal(self.shift), 1.0, self._diagonal)
        if self.dual_shift:
            diagonal[self.n :] -= self.dual_shift
        return Inertia(self.kkt.factorize(diagonal, self.threshold))

    def _choose_mu(self, residual: Vector, mu: BarrierParameter) -> Vector:
        """Set mu to the value that promises most, and return an unrefined solution for it."""
        vectors, solve = self.form.vectors, self.kkt.solve_roughly
        mean = vectors.gap / len(vectors.variable)
        affine, central = solve(vectors.right_side(residual, 0.0)), solve(vectors.right_side(residual, mean))
        quality = QualityFunction(
            vectors, vectors.step(affine, 0.0, 1.0), vectors.step(central, mean, 1.0), residual
        )
        mu.value = quality.best_mu(mu.least, mu.most)
        return combination(1.0, affine, mu.value / mean, combination(1.0, central, -1.0, affine))

    def _next_shift(self) -> float:
        """The search starts a little below the last shift that was needed."""
        if not self.shift:
            return max(DECAY * self.last_shift, LEAST_SHIFT) if self.last_shift else FIRST_SHIFT
        return self.shift * (FIRST_GROWTH if self.shift > FAR_ABOVE * self.last_shift else GROWTH)
