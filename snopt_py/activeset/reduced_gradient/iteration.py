"""The reduced-gradient method of Murtagh and Saunders (1978), for any smooth objective.

It takes the steps of the reduced-Hessian method, but R is a quasi-Newton estimate, a line search gives the
step, and four tests say when to leave phase 4 and price.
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

SMALL_STEP, SMALL_GAIN = 0.1, 0.01  # relative changes, in the superbasics and in the objective
TIGHTER = 0.1
HOPELESS = 1000  # idle steps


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
        self.in_bulk = self.multiple_price > 1
        self.value = 0.0

    def run(self, pause_at: int) -> StopReason:
        """A line search may take long, so each is followed by a pause."""
        return ReducedHessianIteration.run(self, pause_at if self.is_exact else 0)

    def begin(self) -> None:
        self.must_step = False
        self.x_settled = self.value_settled = True
        self.target = INFINITY  # the guide's tolrg

    def tests(self) -> tuple[bool, bool, bool, bool]:
        return self.x_settled, self.value_settled, self.superbasics.norm <= self.target, self._is_tight()

    def _is_near_minimizer(self) -> bool:
        is_loose = self.superbasics.norm <= self.target
        return (self.x_settled and self.value_settled and is_loose) or self._is_tight()

    def _is_tight(self) -> bool:
        return self.superbasics.norm <= max(TIGHTER * self.target, self.pricing.tolerance)

    def _aim_lower(self) -> None:
        self.target = max(TIGHTER * self.superbasics.norm, self.pricing.tolerance)

    def _release_companions(self) -> int:
        """Multiple pricing: the next best of the same section."""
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
            self.fall = length * (self.descent - 0.5 * length * self.space.curvature)
            return 0
        self.ratio_test.find_block(self.space.direction, 1.0, INFINITY)
        with cython.gil:
            return self._search()

    def _search(self) -> int:
        """The objective updates the gradient. Its change takes the place of a Hessian product."""
        assert self.objective is not None
        moving = np.asarray(self.basis.head)[: self.basis.m + self.basis.superbasics]
        direction, before = np.zeros(self.variables.size), np.array(self.variables.gradient)
        direction[moving] = self.space.direction.value[: len(moving)]
        line = Line(direction, -self.descent, fabs(self.proposed_length), self.ratio_test.length)
        length, self.fall = self.objective.search(line)
        self.resolution = self.objective.noise
        if length < self.ratio_test.length:
            self.ratio_test.position, self.ratio_test.length = -1, length
            self.ratio_test.degenerate = length == 0.0
        if length == 0.0 and self.factor.is_fresh:
            self.stall.idle_steps = HOPELESS
        elif length == 0.0:
            self.factor.reset()
        change = (self.variables.gradient - before) / (length or 1.0)
        np.asarray(self.space.product.value)[:] = change
        self.space.curvature = float(change @ direction)
        self.factor.learn(self.step, 1.0)
        np.asarray(self.space.product.value)[:] = 0.0
        for j in range(self.variables.size):
            self.variables.set_cost(j)
        return 0

    def _take_stock(self) -> None:
        ReducedHessianIteration._take_stock(self)
        size = 0.0
        for k in range(self.basis.superbasics):
            size = max(size, fabs(self.variables.value[self.basis.head[self.basis.m + k]]))
        self.value -= self.fall
        self.x_settled = self.ratio_test.length <= SMALL_STEP * (1.0 + size)
        self.value_settled = self.fall <= SMALL_GAIN * (1.0 + fabs(self.value))
