"""The primal-dual interior method of Mehrotra (1992), for the QP of `kkt_system`.

The finite bounds on v = (x, w) are written  E v - b = s >= 0,  where a row of E is e_j' for a lower bound
and -e_j' for an upper one. The slacks s have the duals z, and the rows have the multipliers y. Then

    rd = (Hx + c - A'y, y) - E'z,      rp = A x - w,      rb = E v - b - s

are the dual, primal and bound residuals, and the Newton equations for a change rc in the products S z are

    (H dx - A'dy, dy) - E'dz = -rd,      A dx - dw = -rp,      E dv - ds = -rb,      Z ds + S dz = rc.

Eliminating ds and dz leaves the KKT system with the diagonal D = E' inv(S) Z E and the right-hand side
E' inv(S) (rc - Z rb) - rd. Each iteration factorizes it once and solves it twice:

    predictor:   rc = -S z,  which can go a length a <= 1 before a slack or a dual reaches zero;
    centering:   mu = mean(S z),   sigma = ((s + a ds)'(z + a dz) / s'z)^3;
    corrector:   rc = sigma mu - S z - a dS dz,  with the predictor's ds and dz.

The factor a on the second-order term is not in the paper. It damps that term after a short predictor. The
primal and dual variables take the same step length, because rd involves both.

Invariants: s > 0 and z > 0, and a step of length t multiplies all three residuals by 1 - t. Until rb is zero,
v may be outside its bounds. A variable with equal bounds has no slack, and D keeps it where it is.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from snopt_py.interior.kkt_system import FIXED, KktSystem
from snopt_py.linalg.sparse.arrays import Integers, Reals, largest
from snopt_py.linalg.sparse.coo import sums
from snopt_py.model.start import AT_LOWER, AT_UPPER, SUPERBASIC

# The method takes at most this many iterations from one start.
MOST_ITERATIONS = 150
# It has stalled when this many iterations have failed to halve the error.
STALL_ITERATIONS = 25
# It has jammed against the boundary when this many step lengths in a row add up to less than this length.
JAM_ITERATIONS, JAM_LENGTH = 6, 0.15
# At a point this large, rounding can make an unbounded QP look solved.
DIVERGED = 1e13
# A step goes at most this fraction of the way to the boundary.
FRACTION_TO_BOUNDARY = 0.995
# The solves are refined to these relative residuals. The predictor only sets targets, so it can be rough.
PREDICTOR_TOLERANCE, SOLVE_TOLERANCE = 1.0, 1e-8
# The first slacks and duals are shifted by this many times their worst violation, or the least one below.
START_SHIFT = 15.0
LEAST_VIOLATION = 0.01
# A slack that starts above this many times the shift gets a smaller dual, so that S z stays balanced.
DISTANT_BOUND = 1e4


class Estimate(NamedTuple):
    """It estimates a QP's solution (x, w), y and active set. A variable on no bound is SUPERBASIC."""

    value: Reals
    multipliers: Reals
    state: Integers


class _Step(NamedTuple):
    value: Reals
    multipliers: Reals
    slack: Reals
    dual: Reals


class PredictorCorrector:
    """Row k of E has `sign[k]` in the column `variable[k]`, and b is `sign * bound`."""

    def __init__(self, kkt: KktSystem, factorize: Callable[[Reals], bool]) -> None:
        """`factorize` factorizes `kkt` for a diagonal D and may shift H. It returns False to end the run."""
        self.kkt, self.factorize = kkt, factorize
        lower, upper = kkt.qp.lower, kkt.qp.upper
        self.is_fixed = lower == upper
        sides = [np.flatnonzero(np.isfinite(bound) & ~self.is_fixed) for bound in (lower, upper)]
        self.variable = np.concatenate(sides)
        self.sign = np.repeat([1.0, -1.0], [len(side) for side in sides])
        self.bound = np.concatenate([lower[sides[0]], upper[sides[1]]])
        self.errors: list[float] = []
        self.lengths: list[float] = []

    def start(self, dual_scale: float) -> bool:
        """Choose the first iterate, and return False if the factorization was refused.

        It minimizes the objective plus a proximal term in the bounded variables, subject to the rows, and
        then shifts s and z well above zero. Duals grow only slowly, so a problem whose multipliers are huge
        needs a large `dual_scale`, which multiplies the shift of z.
        """
        self.errors, self.lengths = [], []
        qp, n = self.kkt.qp, self.kkt.n
        self.value, self.multipliers = np.clip(0.0, qp.lower, qp.upper), np.zeros(len(qp.lower) - n)
        proximal = np.minimum(self._sum_by_variable(np.ones(len(self.sign))), 1.0)
        if not self.factorize(self.kkt.dual_unit * proximal + FIXED * self.is_fixed):
            return False
        gradient, primal_residual = self.kkt.residuals(self.value, self.multipliers)
        step, self.multipliers, _ = self.kkt.solve(
            -gradient * ~self.is_fixed, -primal_residual, SOLVE_TOLERANCE
        )
        self.value = self.value + step
        slack, dual = self._distance_to_bounds(), -self.sign * step[self.variable]
        slack_shift, dual_shift = _start_shift(slack), _start_shift(dual) * dual_scale
        self.slack = np.maximum(slack, 0.0) + slack_shift
        damping = np.minimum(DISTANT_BOUND * slack_shift / self.slack, 1.0)
        self.dual = self.kkt.dual_unit * (np.maximum(dual, 0.0) + dual_shift) * damping
        self.indicator = self.slack - self.dual / self.kkt.dual_unit
        return True

    def run(self, tolerance: float) -> float:
        """Iterate until the error is within the tolerance or stops falling, and return that error."""
        while self._update_residuals() > tolerance and self._is_progressing():
            shift = self.kkt.shift
            if not self.factorize(self._sum_by_variable(self.dual / self.slack) + FIXED * self.is_fixed):
                break
            if self.kkt.shift is not shift:  # A new shift makes a new QP, with another gradient here.
                n = self.kkt.n
                self.dual_residual[:n] += (self.kkt.shift - shift) * self.value[:n] * ~self.is_fixed[:n]
            products = self.slack * self.dual
            affine = self._newton_step(-products, PREDICTOR_TOLERANCE)
            length = self._step_to_boundary(affine)
            affine_gap = (self.slack + length * affine.slack) @ (self.dual + length * affine.dual)
            sigma_mu = (affine_gap / products.sum()) ** 3 * products.mean() if len(products) else 0.0
            second_order = length * affine.slack * affine.dual
            step = self._newton_step(sigma_mu - products - second_order, SOLVE_TOLERANCE)
            self._move(step, min(FRACTION_TO_BOUNDARY * self._step_to_boundary(step, np.inf), 1.0))
        return self.errors[-1]

    def estimate(self) -> Estimate:
        """Return the iterate, with a bound taken as active if the last step had ds / s < dz / z.

        Those ratios are the Tapia indicators (El-Bakry, Tapia and Zhang 1994), which no scaling affects.
        """
        state = np.where(self.is_fixed, AT_LOWER, SUPERBASIC).astype(np.intc)
        is_active = self.indicator < 0
        state[self.variable[is_active]] = np.where(self.sign[is_active] > 0, AT_LOWER, AT_UPPER)
        return Estimate(self.value, self.multipliers, state)

    def _update_residuals(self) -> float:
        """Compute rd, rp and rb. Return the largest of the relative primal error, dual error and gap."""
        gradient, self.primal_residual = self.kkt.residuals(self.value, self.multipliers)
        self.dual_residual = (gradient - self._sum_by_variable(self.sign * self.dual)) * ~self.is_fixed
        self.bound_residual = self._distance_to_bounds() - self.slack
        x, cost = self.value[: self.kkt.n], self.kkt.qp.cost
        infeasibility = max(largest(self.primal_residual), largest(self.bound_residual / (1 + self.slack)))
        dual_size = max(largest(cost), largest(self.multipliers), largest(self.dual))
        primal_error = infeasibility / (1 + largest(self.value))
        dual_error = largest(self.dual_residual) / (1 + dual_size)
        gap = self.slack @ self.dual / (1 + abs(cost @ x) + abs(gradient @ self.value))
        has_diverged = largest(self.value) > DIVERGED
        self.errors.append(np.inf if has_diverged else float(np.max([primal_error, dual_error, gap])))
        return self.errors[-1]

    def _is_progressing(self) -> bool:
        recent, earlier = self.errors[-STALL_ITERATIONS:], self.errors[:-STALL_ITERATIONS]
        is_falling = not earlier or min(recent) < 0.5 * min(earlier)
        is_jammed = len(self.lengths) >= JAM_ITERATIONS and sum(self.lengths[-JAM_ITERATIONS:]) < JAM_LENGTH
        return len(self.errors) <= MOST_ITERATIONS and is_falling and not is_jammed

    def _newton_step(self, product_change: Reals, tolerance: float) -> _Step:
        """Solve the Newton equations for rc = `product_change`."""
        eliminated = (product_change - self.dual * self.bound_residual) / self.slack
        dual_side = self._sum_by_variable(self.sign * eliminated) - self.dual_residual
        step, multiplier_step, error = self.kkt.solve(dual_side, -self.primal_residual, tolerance)
        if error > tolerance:
            self.kkt.sharpen()
        slack_step = self.sign * step[self.variable] + self.bound_residual
        dual_step = (product_change - self.dual * slack_step) / self.slack
        return _Step(step, multiplier_step, slack_step, dual_step)

    def _step_to_boundary(self, step: _Step, most: float = 1.0) -> float:
        """Return the greatest length, up to `most`, that keeps s and z nonnegative."""
        fastest = -min((step.slack / self.slack).min(initial=0.0), (step.dual / self.dual).min(initial=0.0))
        return float(min(1 / fastest, most)) if fastest > 0 else most

    def _move(self, step: _Step, length: float) -> None:
        self.lengths.append(length)
        self.indicator = step.slack / self.slack - step.dual / self.dual
        self.value = self.value + length * step.value
        self.multipliers = self.multipliers + length * step.multipliers
        self.slack, self.dual = self.slack + length * step.slack, self.dual + length * step.dual

    def _distance_to_bounds(self) -> Reals:
        """Return E v - b."""
        return np.asarray(self.sign * (self.value[self.variable] - self.bound))

    def _sum_by_variable(self, by_bound: Reals) -> Reals:
        return sums(self.variable, by_bound, len(self.is_fixed))


def _start_shift(vector: Reals) -> float:
    return float(START_SHIFT * max(-vector.min(initial=0.0), LEAST_VIOLATION))
