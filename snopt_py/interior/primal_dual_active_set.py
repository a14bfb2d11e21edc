"""A primal-dual active-set method for the QP of `kkt_system` (Hintermueller, Ito and Kunisch 2002).

Each iteration fixes the active variables among v = (x, w) on their bounds, and solves the equality QP in the
others. That gives v, the multipliers y and the reduced gradient g = (Hx + c - A'y, y). Then every
violation of the optimality conditions changes the active set at once:

    an inactive v_j that is outside its bounds becomes active on the bound that it violates;
    an active v_j becomes inactive if g_j < 0 on its lower bound, or g_j > 0 on its upper one.

Invariant: each iterate is complementary, and satisfies the equations if the equality QP has a solution.
It is neither primal nor dual feasible until the last.

This is a semismooth Newton method with no line search. It ends in a few iterations from a good guess, but
may cycle from a poor one, so it gives up when the number of violations stops falling.
"""

from cython.cimports.libc.math import isfinite
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import max_norm, multiply_by

from snopt_py.interior.estimate import Estimate
from snopt_py.interior.inertia_correction import InertiaCorrection
from snopt_py.interior.limits import FIXED
from snopt_py.linalg.tolerances import SUM_ROUNDING
from snopt_py.model.start import AT_LOWER, AT_UPPER, SUPERBASIC

# The method tries at most this many active sets.
MOST_ITERATIONS = 12
# It gives up once this many iterations have failed to lower the least number of violations.
MOST_FAILURES = 2
# An equality QP gets at most this many solves with the same factors.
MOST_SOLVES = 3
# Each solve is refined to this relative residual.
SOLVE_TOLERANCE = 1e-11
# A solve is worth repeating only if its relative residual was below this.
CONTRACTION = 0.5


class PrimalDualActiveSet:
    """It works on the system that `inertia` factorizes at present."""

    def __init__(self, inertia: InertiaCorrection) -> None:
        self.inertia, self.kkt = inertia, inertia.kkt
        size, m = self.kkt.size, self.kkt.size - self.kkt.n
        self.gradient, self._work, self._step = work_reals(size), work_reals(size), work_reals(size)
        self.primal_residual, self._multiplier_step = work_reals(m), work_reals(m)

    def solve(self, point: Estimate, tolerance: float) -> bool:
        """Overwrite a guess, and return whether it then satisfies the KKT conditions to within the tolerance.

        Where the solution is not unique, the one found is near the guess.
        """
        fewest, failures = self.kkt.size + 1, 0
        self.kkt.regularize_as_usual()
        for _ in range(MOST_ITERATIONS):
            self._fix_active_variables(point)
            if not self.inertia.factorize(self._work):
                return False
            self._solve_equality_qp(point)
            if self.inertia.wants_record():
                self._take_free_descent(point)
                self.inertia.tell(point.value, self.primal_residual, self._work, 1.0, 0.0)

            primal_tolerance = tolerance + SUM_ROUNDING * max_norm(point.value)
            dual_tolerance = tolerance + SUM_ROUNDING * max(max_norm(self.gradient), max_norm(self.kkt.cost))
            violations = self._change_active_set(point, primal_tolerance, dual_tolerance)
            if not violations:
                self._take_free_descent(point)
                return (
                    max_norm(self.primal_residual) <= primal_tolerance
                    and max_norm(self._work) <= dual_tolerance
                )
            failures += violations >= fewest
            fewest = min(violations, fewest)
            if failures >= MOST_FAILURES:
                return False
        return False

    def _fix_active_variables(self, point: Estimate) -> None:
        """Leave the diagonal D in `_work`."""
        for j in range(self.kkt.size):
            state, lower, upper = point.state[j], self.kkt.lower[j], self.kkt.upper[j]
            bound = lower if state == AT_LOWER else upper
            if (state <= AT_UPPER and isfinite(bound)) or lower == upper:
                point.state[j], point.value[j], self._work[j] = min(state, AT_UPPER), bound, FIXED
            else:
                point.state[j], self._work[j] = SUPERBASIC, 0.0
                if j >= self.kkt.n:
                    point.multipliers[j - self.kkt.n] = 0.0

    def _solve_equality_qp(self, point: Estimate) -> None:
        """The Newton step is repeated while Ax - w is above rounding error."""
        n = self.kkt.n
        self.kkt.find_residuals(point.value, point.multipliers, self.gradient, self.primal_residual)
        for _ in range(MOST_SOLVES):
            self._take_free_descent(point)
            multiply_by(self.primal_residual, -1.0)
            error = self.kkt.solve(
                self._work, self.primal_residual, SOLVE_TOLERANCE, self._step, self._multiplier_step
            )
            for j in range(self.kkt.size):
                if point.state[j] == SUPERBASIC:
                    point.value[j] += self._step[j]
                elif j >= n:
                    point.multipliers[j - n] += self._multiplier_step[j - n]
            self.kkt.find_residuals(point.value, point.multipliers, self.gradient, self.primal_residual)
            is_rough = max_norm(self.primal_residual) > 0.1 * SUM_ROUNDING * max_norm(point.value)
            if not (error < CONTRACTION and is_rough):
                break

    def _take_free_descent(self, point: Estimate) -> None:
        """Leave -g in `_work`, with zeros for the active variables."""
        for j in range(self.kkt.size):
            self._work[j] = -self.gradient[j] if point.state[j] == SUPERBASIC else 0.0

    def _change_active_set(self, point: Estimate, primal_tolerance: float, dual_tolerance: float) -> int:
        """Return the number of violations."""
        violations = 0
        for j in range(self.kkt.size):
            state, lower, upper = point.state[j], self.kkt.lower[j], self.kkt.upper[j]
            descent = -self.gradient[j] if state == AT_LOWER else self.gradient[j]
            if point.value[j] < lower - primal_tolerance:
                point.state[j] = AT_LOWER
            elif point.value[j] > upper + primal_tolerance:
                point.state[j] = AT_UPPER
            elif state != SUPERBASIC and lower < upper and descent > dual_tolerance:
                point.state[j] = SUPERBASIC
            else:
                continue
            violations += 1
        return violations
