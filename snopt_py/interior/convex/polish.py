"""From an interior point of a QP to a solution whose active variables are exactly on their bounds.

This is the primal-dual active-set method of Hintermueller, Ito and Kunisch (2002). Each iteration holds the
active variables on their bounds and solves the equality QP in the others, by Newton's equations with D = inf
for the first and D = 0 for the second. Then every violation changes the active set at once:

    an inactive v_j that is outside its bounds becomes active on the bound that it violates;
    an active v_j becomes inactive if its reduced gradient has the wrong sign.

Where v or y is not unique, the regularization keeps them near the interior point, which is well inside.
"""

import cython
from cython.cimports.libc.math import INFINITY, fabs

from snopt_py.interior.convex.estimate import Estimate
from snopt_py.interior.convex.newton_system import NewtonSystem
from snopt_py.interior.convex.primal_dual import PrimalDual, Residuals
from snopt_py.model.start import AT_LOWER, AT_UPPER, SUPERBASIC

REGULARIZATION = 1e-8
RESIDUAL = 1e-14  # The equations are solved to this relative error,
MOST_SOLVES = 2  # if so many refined solves are enough.
TOLERANCE = 1e-10  # A smaller violation changes nothing.


class Polish:
    """`error` is the relative residual of the equations, and `changes` counts the violations."""

    def __init__(self, system: NewtonSystem, residuals: Residuals, estimate: Estimate, ratio: float) -> None:
        """The estimate is overwritten. The regularization has rho / delta equal to `ratio` squared."""
        self.system, self.qp, self.residuals, self.ratio = system, system.qp, residuals, ratio
        self.state, self.point, self.step = estimate.state, estimate.point, PrimalDual(system.qp.size, 0)

    def advance(self) -> int:
        """Try one active set. Return False if its factorization was stopped."""
        with cython.nogil:
            self._hold_active()
            if not self.system.factorize(REGULARIZATION * self.ratio, REGULARIZATION / self.ratio):
                return False
            self._measure()
            for _ in range(MOST_SOLVES):
                self._take_newton_step()
                self._measure()
                if self.error <= 10.0 * RESIDUAL:
                    break
            self._change_active_set()
        return True

    def _hold_active(self) -> None:
        for j in range(self.qp.size):
            if self.state[j] == SUPERBASIC:
                self.system.barrier[j], self.point.multipliers[j] = 0.0, 0.0
            else:
                self.system.barrier[j] = INFINITY
                self.point.value[j] = self.qp.lower[j] if self.state[j] == AT_LOWER else self.qp.upper[j]

    def _measure(self) -> None:
        """Form the right-hand side of the next step too."""
        self.residuals.of_equations(self.point)
        dual_norm = 0.0
        for j in range(self.qp.size):
            self.system.dual_side[j] = -self.residuals.gradient[j] if self.state[j] == SUPERBASIC else 0.0
            self.system.primal_side[j] = -self.residuals.primal[j]
            dual_norm = max(dual_norm, fabs(self.system.dual_side[j]))
        self.primal_error = self.residuals.primal_norm / self.residuals.primal_size
        self.dual_error = dual_norm / self.residuals.dual_size
        self.error = (
            max(self.primal_error, self.dual_error) if fabs(self.residuals.objective) < INFINITY else INFINITY
        )

    def _take_newton_step(self) -> None:
        dual_slop, primal_slop = RESIDUAL * self.residuals.dual_size, RESIDUAL * self.residuals.primal_size
        self.system.solve(self.step.value, self.step.multipliers, dual_slop, primal_slop)
        for j in range(self.qp.size):
            if self.state[j] == SUPERBASIC:
                self.point.value[j] += self.step.value[j]
            elif j >= self.qp.n:
                self.point.multipliers[j] += self.step.multipliers[j]

    def _change_active_set(self) -> None:
        primal_tolerance = TOLERANCE + RESIDUAL * self.residuals.primal_size
        dual_tolerance = TOLERANCE + RESIDUAL * self.residuals.dual_size
        self.changes = 0
        for j in range(self.qp.size):
            state = self.state[j]
            if state != SUPERBASIC:
                descent = -self.residuals.gradient[j] if state == AT_LOWER else self.residuals.gradient[j]
                if descent > dual_tolerance and self.qp.lower[j] < self.qp.upper[j]:
                    self.state[j] = SUPERBASIC
            elif self.point.value[j] < self.qp.lower[j] - primal_tolerance:
                self.state[j] = AT_LOWER
            elif self.point.value[j] > self.qp.upper[j] + primal_tolerance:
                self.state[j] = AT_UPPER
            self.changes += self.state[j] != state
