"""The primal simplex method with bounds, for any phase whose objective is piecewise linear."""

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.snopt_py.activeset.core.stop_reason import StopReason
from cython.cimports.snopt_py.activeset.core.variables import gain
from cython.cimports.snopt_py.linalg.lu.refactor_reason import RefactorReason

from snopt_py.activeset.basis.basis import Basis
from snopt_py.activeset.core.ratio_test import RatioTest
from snopt_py.activeset.simplex.dantzig_pricing import Pricing
from snopt_py.control.counters import Counters
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.model.start import BASIC

SMALL_PIVOT = 1e-7  # beside the largest entry of its column
SLOPE_NOISE = 1e-13  # beside the terms of a reduced gradient
RAY_NOISE = 1e-10
COLUMN_NOISE = 1e-12  # in an entry, beside the largest


class PrimalSimplex:
    def __init__(self, basis: Basis, pricing: Pricing, ratio_test: RatioTest, counters: Counters) -> None:
        self.basis = basis
        self.variables = basis.variables
        self.pricing = pricing
        self.ratio_test = ratio_test
        self.counters = counters
        self.column = SparseVector(basis.m)
        self.cost_changes = SparseVector(basis.m)
        self.postponed = 0  # variables barred for their small pivots
        self.take_any_pivot = False
        self.seeking_feasibility = False

    def run(self, pause_at: int) -> StopReason:
        """Iterate until an event, or until the iteration count is `pause_at`."""
        with cython.nogil:
            event = self._iterate()
            while event == StopReason.PAUSED and self.counters.iterations < pause_at:
                event = self._iterate()
        return event

    def _iterate(self) -> StopReason:
        if self.basis.is_due() or self.ratio_test.steps_left <= 0:
            return StopReason.REFACTORIZE
        if self.variables.violated == 0 and self.seeking_feasibility:
            return StopReason.FEASIBLE
        entering = self.entering = self.pricing.choose()
        if entering < 0:
            return StopReason.STATIONARY
        if self.counters.iterations >= self.counters.limit:
            return StopReason.OUT_OF_ITERATIONS

        self.basis.ftran_column(entering, self.column)
        if not self._confirm_gain(entering):
            return StopReason.PAUSED
        self._find_step(entering)
        if self.ratio_test.length == INFINITY:
            return self._judge_ray(entering)
        if self.ratio_test.position < 0:
            self._flip(entering)
        elif self._accept_pivot(entering):
            self._pivot(entering)
        return StopReason.PAUSED

    def is_free_to_drift(self, j: int, sign: float) -> bool:
        """Whether nonbasic variable j can move at all."""
        self.basis.ftran_column(j, self.column)
        self.ratio_test.find_block(self.column, -sign, 1.0)
        return not self.ratio_test.degenerate

    def _confirm_gain(self, j: int) -> bool:
        """Compute the reduced gradient again, from the column. It must still point the same way."""
        slope = self.variables.cost[j]
        self.terms = fabs(slope)
        for k in range(self.column.count):
            position = self.column.index[k]
            term = self.variables.cost[self.basis.head[position]] * self.column.value[position]
            slope -= term
            self.terms += fabs(term)
        priced = self.pricing.reduced_gradient[j]
        self.pricing.reduced_gradient[j] = slope
        self.sign = -1.0 if slope > 0.0 else 1.0
        self.gain = gain(self.variables, j, slope)
        if fabs(slope - priced) > 0.1 * fabs(priced) + 1e-7 and self.basis.lu.updates > 0:
            self.basis.refactor_reason = RefactorReason.INCONSISTENCY
            return False
        if slope * priced <= 0.0 or self.gain <= max(0.5 * self.pricing.tolerance, SLOPE_NOISE * self.terms):
            self.variables.reject(j)
            return False
        return True

    def _find_step(self, j: int) -> None:
        side = self.variables.side[j]
        self.variables.side[j] = self.variables.side_entered(j, self.sign)
        reach = max(self.sign * (self.variables.next_bound(j, self.sign) - self.variables.value[j]), 0.0)
        self.variables.side[j] = side
        if self.seeking_feasibility:
            self.ratio_test.find_turn(self.column, -self.sign, reach, self.gain)
        else:
            self.ratio_test.find_block(self.column, -self.sign, reach)

    def _judge_ray(self, j: int) -> StopReason:
        """A sum of violations cannot fall for ever, and a ray that is all but level proves nothing."""
        dearest = 0.0
        for k in range(self.column.count):
            dearest = max(dearest, fabs(self.variables.cost[self.basis.head[self.column.index[k]]]))
        noise = COLUMN_NOISE * dearest * self.ratio_test.largest
        if self.variables.objective_weight == 0.0 or not self.gain > RAY_NOISE * self.terms + noise:
            self.variables.reject(j)
            return StopReason.PAUSED
        return StopReason.RAY

    def _accept_pivot(self, j: int) -> bool:
        if fabs(self.ratio_test.pivot) < SMALL_PIVOT * self.ratio_test.largest and not self.take_any_pivot:
            self.variables.reject(j)
            self.postponed += 1
            return False
        self.basis.btran_row(self.ratio_test.position)
        return self.basis.confirms(j, self.ratio_test.pivot)

    def _flip(self, j: int) -> None:
        self._move(j)
        self.pricing.after_cost_change(j, self.variables.make_nonbasic(j))
        self._update_sides()

    def _pivot(self, j: int) -> int:
        position = self.ratio_test.position
        leaving = self.basis.head[position]
        self._move(j)
        self.pricing.before_pivot(j, position, self.column)
        self.basis.replace(position, j, self.ratio_test.pivot)
        self.pricing.after_cost_change(leaving, self.variables.make_nonbasic(leaving))
        self.counters.left_basis, self.counters.pivot = leaving, self.ratio_test.pivot
        self.take_any_pivot = False
        self._update_sides()
        return 0

    def _move(self, j: int) -> None:
        self.counters.begin(j, self.pricing.reduced_gradient[j])
        self.counters.left_superbasics = j
        self.counters.count(self.ratio_test.length, self.ratio_test.degenerate)
        self.variables.release(j, self.sign, BASIC)
        self.pricing.reduced_gradient[j] = -self.sign * self.gain
        self.variables.value[j] += self.sign * self.ratio_test.length
        self.basis.move(self.column, -self.sign * self.ratio_test.length)
        self.ratio_test.expand()

    def _update_sides(self) -> None:
        """Basic variables that crossed a bound have new costs."""
        if not (self.seeking_feasibility or (self.variables.any_elastic and self.variables.may_pass)):
            return
        self.cost_changes.clear()
        for k in range(self.column.count):
            j = self.basis.head[self.column.index[k]]
            if self.variables.side[j] | self.variables.elastic[j]:
                side = self.variables.find_side(j) & (self.variables.side[j] | self.variables.elastic[j])
                if side != self.variables.side[j]:
                    self.cost_changes.put(self.column.index[k], self.variables.put_on_side(j, side))
        if self.cost_changes.count > 0 and not self.basis.is_due():
            self.pricing.after_basic_cost_changes(self.cost_changes)
