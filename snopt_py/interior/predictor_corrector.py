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

from cython.cimports.libc.math import INFINITY, fabs, isfinite
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals
from cython.cimports.snopt_py.linalg.vectors import (
    add_multiple,
    clipped,
    copy,
    fill,
    inner,
    larger_size,
    max_norm,
    multiply_by,
)

from snopt_py.interior.estimate import Estimate
from snopt_py.interior.inertia_correction import InertiaCorrection
from snopt_py.interior.limits import FIXED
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


class PredictorCorrector:
    """It works on the system that `inertia` factorizes at present.

    Row k of E has `sign[k]` in the column `variable[k]`, and b is `sign * bound`. There are `count` rows.
    """

    def __init__(self, inertia: InertiaCorrection) -> None:
        self.inertia, self.kkt = inertia, inertia.kkt
        size, m, most = self.kkt.size, self.kkt.size - self.kkt.n, 2 * self.kkt.size
        self.variable, self.sign, self.bound = work_integers(most), work_reals(most), work_reals(most)
        self.slack, self.dual, self.slack_step, self.dual_step = (
            work_reals(most),
            work_reals(most),
            work_reals(most),
            work_reals(most),
        )
        self.bound_residual, self.indicator, self.product_change = (
            work_reals(most),
            work_reals(most),
            work_reals(most),
        )
        self.value, self.step, self._work = work_reals(size), work_reals(size), work_reals(size)
        self.gradient, self.dual_residual = work_reals(size), work_reals(size)
        self.multipliers, self.multiplier_step, self.primal_side = (
            work_reals(m),
            work_reals(m),
            work_reals(m),
        )  # The last is -rp.
        self.errors, self.lengths = work_reals(MOST_ITERATIONS + 1), work_reals(MOST_ITERATIONS + 1)

    def start(self, dual_scale: float) -> bool:
        """Choose the first iterate, and return False if the factorization was refused.

        It minimizes the objective plus a proximal term in the bounded variables, subject to the rows, and
        then shifts s and z well above zero. Duals grow only slowly, so a problem whose multipliers are huge
        needs a large `dual_scale`, which multiplies the shift of z.
        """
        self._measured = self._steps = 0
        self._list_bounds()
        fill(self.multipliers, 0.0)
        for j in range(self.kkt.size):
            self.value[j] = clipped(0.0, self.kkt.lower[j], self.kkt.upper[j])
            self._work[j] = FIXED if self._is_fixed(j) else 0.0
        for k in range(self.count):
            self._work[self.variable[k]] = self.kkt.dual_unit
        if not self.inertia.factorize(self._work):
            return False
        self._find_residuals()
        for j in range(self.kkt.size):
            self._work[j] = 0.0 if self._is_fixed(j) else -self.gradient[j]
        self.kkt.solve(self._work, self.primal_side, SOLVE_TOLERANCE, self.step, self.multipliers)
        add_multiple(self.value, 1.0, self.step)

        slack_violation = dual_violation = LEAST_VIOLATION
        for k in range(self.count):
            self.slack[k], self.dual[k] = (
                self._distance_to_bound(k),
                -self.sign[k] * self.step[self.variable[k]],
            )
            slack_violation, dual_violation = (
                max(slack_violation, -self.slack[k]),
                max(dual_violation, -self.dual[k]),
            )
        slack_shift, dual_shift = START_SHIFT * slack_violation, START_SHIFT * dual_violation * dual_scale
        for k in range(self.count):
            self.slack[k] = max(self.slack[k], 0.0) + slack_shift
            damping = min(DISTANT_BOUND * slack_shift / self.slack[k], 1.0)
            self.dual[k] = self.kkt.dual_unit * (max(self.dual[k], 0.0) + dual_shift) * damping
            self.indicator[k] = self.slack[k] - self.dual[k] / self.kkt.dual_unit
        return True

    def run(self, tolerance: float) -> float:
        """Iterate until the error is within the tolerance or stops falling, and return that error."""
        while (error := self._measure()) > tolerance and self._is_progressing() and self._factorize():
            for k in range(self.count):
                self.product_change[k] = -self.slack[k] * self.dual[k]
            self._find_newton_step(PREDICTOR_TOLERANCE)
            length, gap, affine_gap = self._step_to_boundary(1.0), 0.0, 0.0
            for k in range(self.count):
                gap -= self.product_change[k]
                affine_gap += (self.slack[k] + length * self.slack_step[k]) * (
                    self.dual[k] + length * self.dual_step[k]
                )

            ratio = affine_gap / gap
            sigma_mu = ratio * ratio * ratio * gap / self.count
            for k in range(self.count):
                self.product_change[k] += sigma_mu - length * self.slack_step[k] * self.dual_step[k]
            self._find_newton_step(SOLVE_TOLERANCE)
            self._move(min(FRACTION_TO_BOUNDARY * self._step_to_boundary(INFINITY), 1.0))
        return error

    def estimate(self, out: Estimate) -> None:
        """Copy the iterate, with a bound taken as active if the last step had ds / s < dz / z.

        Those ratios are the Tapia indicators (El-Bakry, Tapia and Zhang 1994), which no scaling affects.
        """
        copy(self.value, out.value)
        copy(self.multipliers, out.multipliers)
        for j in range(self.kkt.size):
            out.state[j] = AT_LOWER if self._is_fixed(j) else SUPERBASIC
        for k in range(self.count):
            if self.indicator[k] < 0:
                out.state[self.variable[k]] = AT_LOWER if self.sign[k] > 0 else AT_UPPER

    def _list_bounds(self) -> None:
        self.count = 0
        for j in range(self.kkt.size):
            self._list_bound(j, 1.0, self.kkt.lower[j])
            self._list_bound(j, -1.0, self.kkt.upper[j])

    def _list_bound(self, j: int, sign: float, bound: float) -> None:
        if isfinite(bound) and not self._is_fixed(j):
            self.variable[self.count], self.sign[self.count], self.bound[self.count] = j, sign, bound
            self.count += 1

    def _find_residuals(self) -> None:
        self.kkt.find_residuals(self.value, self.multipliers, self.gradient, self.primal_side)
        multiply_by(self.primal_side, -1.0)

    def _measure(self) -> float:
        """Compute rd, rp and rb. Return the largest of the relative primal error, dual error and gap."""
        self._find_residuals()
        infeasibility, gap = max_norm(self.primal_side), 0.0
        dual_size = max(max_norm(self.kkt.cost), max_norm(self.multipliers))
        for j in range(self.kkt.size):
            self.dual_residual[j] = 0.0 if self._is_fixed(j) else self.gradient[j]
        for k in range(self.count):
            self.dual_residual[self.variable[k]] -= self.sign[k] * self.dual[k]
            self.bound_residual[k] = self._distance_to_bound(k) - self.slack[k]
            infeasibility = larger_size(infeasibility, self.bound_residual[k] / (1 + self.slack[k]))
            dual_size, gap = max(dual_size, self.dual[k]), gap + self.slack[k] * self.dual[k]

        if self.inertia.wants_record():
            length = self.lengths[self._steps - 1] if self._steps else 0.0
            self.inertia.tell(
                self.value, self.primal_side, self.dual_residual, length, gap / max(self.count, 1)
            )

        size = max_norm(self.value)
        gap /= 1 + fabs(inner(self.kkt.cost, self.value)) + fabs(inner(self.gradient, self.value))
        error = larger_size(
            larger_size(infeasibility / (1 + size), max_norm(self.dual_residual) / (1 + dual_size)), gap
        )
        error = INFINITY if size > DIVERGED else error
        if self._measured <= MOST_ITERATIONS:
            self.errors[self._measured] = error
        self._measured += 1
        return error

    def _is_progressing(self) -> bool:
        if self._measured > MOST_ITERATIONS:
            return False
        recent, earlier, distance = INFINITY, INFINITY, 0.0
        for k in range(self._measured):
            if k < self._measured - STALL_ITERATIONS:
                earlier = min(earlier, self.errors[k])
            else:
                recent = min(recent, self.errors[k])
        for k in range(max(self._steps - JAM_ITERATIONS, 0), self._steps):
            distance += self.lengths[k]
        is_jammed = self._steps >= JAM_ITERATIONS and distance < JAM_LENGTH
        return (self._measured <= STALL_ITERATIONS or recent < 0.5 * earlier) and not is_jammed

    def _factorize(self) -> bool:
        """A new shift makes a new QP, with another gradient here."""
        shift = self.kkt.shift
        for j in range(self.kkt.size):
            self._work[j] = FIXED if self._is_fixed(j) else 0.0
        for k in range(self.count):
            self._work[self.variable[k]] += self.dual[k] / self.slack[k]
        if not self.inertia.factorize(self._work):
            return False
        for j in range(self.kkt.n if self.kkt.shift != shift else 0):
            if not self._is_fixed(j):
                self.dual_residual[j] += (self.kkt.shift - shift) * self.kkt.shiftable[j] * self.value[j]
        return True

    def _find_newton_step(self, tolerance: float) -> None:
        """Solve the Newton equations for rc = `product_change`."""
        for j in range(self.kkt.size):
            self._work[j] = -self.dual_residual[j]
        for k in range(self.count):
            eliminated = (self.product_change[k] - self.dual[k] * self.bound_residual[k]) / self.slack[k]
            self._work[self.variable[k]] += self.sign[k] * eliminated
        if (
            self.kkt.solve(self._work, self.primal_side, tolerance, self.step, self.multiplier_step)
            > tolerance
        ):
            self.kkt.sharpen()
        for k in range(self.count):
            self.slack_step[k] = self.sign[k] * self.step[self.variable[k]] + self.bound_residual[k]
            self.dual_step[k] = (self.product_change[k] - self.dual[k] * self.slack_step[k]) / self.slack[k]

    def _step_to_boundary(self, most: float) -> float:
        """Return the greatest length, up to `most`, that keeps s and z nonnegative."""
        fastest = 0.0
        for k in range(self.count):
            fastest = max(fastest, -self.slack_step[k] / self.slack[k], -self.dual_step[k] / self.dual[k])
        return min(1 / fastest, most) if fastest > 0 else most

    def _move(self, length: float) -> None:
        self.lengths[self._steps] = length
        self._steps += 1
        add_multiple(self.value, length, self.step)
        add_multiple(self.multipliers, length, self.multiplier_step)
        for k in range(self.count):
            self.indicator[k] = self.slack_step[k] / self.slack[k] - self.dual_step[k] / self.dual[k]
            self.slack[k] += length * self.slack_step[k]
            self.dual[k] += length * self.dual_step[k]

    def _distance_to_bound(self, k: int) -> float:
        """Return entry k of E v - b."""
        return self.sign[k] * (self.value[self.variable[k]] - self.bound[k])

    def _is_fixed(self, j: int) -> bool:
        return self.kkt.lower[j] == self.kkt.upper[j]
