"""The reduced-gradient method of Murtagh and Saunders (1978), for a smooth f and linear constraints.

It is the iteration of the reduced-Hessian method, with a quasi-Newton R in  R'R p_S = -Z'g  and a line search
for the step. Since a subspace is never minimized exactly, four tests on the latest step say when to price:

    T1   |change in x_S| <= SMALL_STEP (1 + |x_S|),       T3   |Z'g| <= target,
    T2   fall in f <= SMALL_FALL (1 + |f|),               T4   |Z'g| <= max(TIGHTER target, tolerance).

The norms are infinity norms. Pricing is due if T1, T2 and T3 all hold, or if T4 does. When a variable enters,
the target becomes the subspace tolerance times its gain. When none is worth adding, the target becomes
TIGHTER |Z'g|, but no less than the tolerance.

Invariant: f is evaluated only at points that satisfy the constraints within EXPAND's working tolerance.
"""

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.snopt_py.activeset.core.stop_reason import StopReason

from snopt_py.activeset.core.ratio_test import RatioTest
from snopt_py.activeset.reduced_gradient.objective import Line, SmoothObjective
from snopt_py.activeset.reduced_gradient.partial_r import PartialR
from snopt_py.activeset.reduced_hessian.iteration import ReducedHessianIteration
from snopt_py.activeset.reduced_hessian.null_space import NullSpace
from snopt_py.control.counters import Counters
from snopt_py.qp.settings import Settings

SMALL_STEP = 0.1  # Test T1 allows this relative change in the superbasics.
SMALL_FALL = 0.01  # Test T2 allows this relative change in the objective.
TIGHTER = 0.1  # Test T4 is stricter than T3 by this factor, and a new target is lower by it.


class ReducedGradientIteration(ReducedHessianIteration):
    """Without an `objective` the program's own is minimized, and the line search is exact."""

    def __init__(
        self,
        space: NullSpace,
        ratio_test: RatioTest,
        counters: Counters,
        settings: Settings,
        objective: SmoothObjective | None,
    ) -> None:
        super().__init__(space, ratio_test, counters, settings)
        self.objective = objective
        self.is_exact = objective is None
        self.factor = PartialR(space, settings.hessian_dimension, not self.is_exact)
        self.superbasics.restart(self.factor)
        self.most = self.variables.size
        self.multiple_price = settings.multiple_price
        self.adds_several = self.multiple_price > 1
        self.value = 0.0
        self.lowered_at = -2  # After so many iterations the target last fell, to `new_target`.

    def run(self, pause_at: int) -> StopReason:
        """A line search may take long, so each is followed by a pause."""
        return ReducedHessianIteration.run(self, pause_at if self.is_exact else 0)

    def begin(self) -> None:
        self.must_step = False
        self.step_is_small = self.fall_is_small = True
        self.target = INFINITY  # The MINOS guide calls this tolrg.

    def convergence_tests(self) -> tuple[bool, bool, bool, bool]:
        """Return the results of T1 to T4, for the log."""
        return self.step_is_small, self.fall_is_small, self.superbasics.norm <= self.target, self._is_tight()

    def _is_near_minimizer(self) -> bool:
        meets_target = self.superbasics.norm <= self.target
        return (self.step_is_small and self.fall_is_small and meets_target) or self._is_tight()

    def _is_tight(self) -> bool:
        return self.superbasics.norm <= max(TIGHTER * self.target, self.pricing.tolerance)

    def _tighten_target(self) -> None:
        target = max(TIGHTER * self.superbasics.norm, self.pricing.tolerance)
        if target < self.target:
            self.new_target, self.lowered_at = target, self.counters.iterations
        self.target = target

    def _add_more_superbasics(self) -> int:
        """Add the next best variables of the same section, which is multiple pricing."""
        section = self.pricing.section
        for _ in range(min(self.multiple_price - 1, self.superbasics_limit - self.basis.superbasics)):
            self.pricing.section = section - 1
            j = self.pricing.search()
            if j < 0 or self.pricing.section != section:
                break
            self.superbasics.add(j, -self.pricing.reduced_gradient[j])
        self.pricing.section = section
        return 0

    def _find_length(self) -> int:
        if self.is_exact:
            ReducedHessianIteration._find_length(self)
            length = self.ratio_test.length
            self.fall = length * (self.qp_step.descent - 0.5 * length * self.space.curvature)
            return 0
        self.ratio_test.find_block(self.space.direction, 1.0, INFINITY)
        with cython.gil:
            return self._line_search()

    def _line_search(self) -> int:
        """Search up to the step that the ratio test allows. Take the gradient at the point reached."""
        assert self.objective is not None
        moving = np.asarray(self.basis.head)[: self.basis.m + self.basis.superbasics]
        direction, before = np.zeros(self.variables.size), np.array(self.variables.gradient)
        direction[moving] = self.space.direction.value[: len(moving)]
        line = Line(direction, -self.qp_step.descent, fabs(self.solver_length), self.ratio_test.length)
        state, value = np.asarray(self.variables.state), np.asarray(self.variables.value)
        length, self.fall = self.objective.move_along(state, value, line)
        np.asarray(self.variables.gradient)[: self.basis.matrix.n] = self.objective.scaled_gradient()
        self.qp_step.resolution = self.objective.noise
        if length < self.ratio_test.length:
            self.ratio_test.position, self.ratio_test.length = -1, length
            self.ratio_test.degenerate = length == 0.0

        # After a failed search, try steepest descent. If that has failed, the subspace counts as minimized.
        if length == 0.0 and self.factor.is_fresh:
            self.stall.declare()
        elif length == 0.0:
            self.factor.reset()

        # For the update of R, the change in the gradient per unit step takes the place of H p.
        change = (self.variables.gradient - before) / (length or 1.0)
        np.asarray(self.space.product.value)[:] = change
        self.space.curvature = float(change @ direction)
        self.factor.update(self.step, 1.0)
        np.asarray(self.space.product.value)[:] = 0.0
        for j in range(self.variables.size):
            self.variables.set_cost(j)
        return 0

    def _update_reduced_gradient(self) -> None:
        ReducedHessianIteration._update_reduced_gradient(self)
        size = 0.0
        for k in range(self.basis.superbasics):
            size = max(size, fabs(self.variables.value[self.basis.head[self.basis.m + k]]))
        self.value -= self.fall
        self.step_is_small = self.ratio_test.length <= SMALL_STEP * (1.0 + size)
        self.fall_is_small = self.fall <= SMALL_FALL * (1.0 + fabs(self.value))
