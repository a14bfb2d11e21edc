"""The dual simplex method with bounds (Koberstein 2005).

It works on `variables.cost`, and shifts any cost whose reduced cost has the wrong sign.
The basis that it ends with is feasible, and optimal for those costs.
"""

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.snopt_py.activeset.core.stop_reason import StopReason

from snopt_py.activeset.basis.basis import Basis
from snopt_py.activeset.simplex.bound_flipping_ratio_test import BoundFlippingRatioTest
from snopt_py.activeset.simplex.dual_steepest_edge import DualSteepestEdge
from snopt_py.control.counters import Counters
from snopt_py.linalg.sparse.arrays import Reals, reals
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.model.start import AT_LOWER, AT_UPPER

LEAST_PIVOT = 1e-7


class DualSimplex:
    def __init__(self, basis: Basis, counters: Counters, primal: float, dual: float, margin: Reals) -> None:
        """`primal` and `dual` are tolerances. A shifted reduced cost is left its `margin` from zero."""
        self.basis, self.matrix, self.variables = basis, basis.matrix, basis.variables
        self.counters = counters
        self.tolerance, self.margin = dual, margin
        self.reduced_cost = reals(self.matrix.size)
        self.pricing = DualSteepestEdge(basis, primal)
        self.ratio_test = BoundFlippingRatioTest(self.variables, self.reduced_cost, dual)
        self.row = SparseVector(self.matrix.size)
        self.column = SparseVector(basis.m)
        self.flips = SparseVector(basis.m)

    def price(self) -> int:
        """Compute the reduced costs. Return how many have wrong signs that no change of bound would mend."""
        self.basis.compute_multipliers()
        wrong = 0
        for j in range(self.matrix.size):
            may_enter = self.variables.may_enter(j)
            self.matrix.show(j, may_enter)
            self.reduced_cost[j] = self.basis.reduced_gradient(j) if may_enter else 0.0
            if self._has_wrong_sign(j) and not self._may_flip(j):
                wrong += 1
        return wrong

    def refresh(self) -> None:
        """Start again from new factors or new bounds."""
        self.price()
        for j in range(self.matrix.size):
            if not self._has_wrong_sign(j):
                continue
            if self._may_flip(j):
                self._flip(j)
            else:
                self._shift(j, self._way(j) * self.margin[j])
        self._follow_flips()
        self.pricing.refresh()

    def run(self, pause_at: int) -> StopReason:
        """Iterate until an event. StopReason.STATIONARY means that some violation cannot be reduced."""
        with cython.nogil:
            event = self._iterate()
            while event == StopReason.PAUSED and self.counters.iterations < pause_at:
                event = self._iterate()
        return event

    def _iterate(self) -> StopReason:
        if self.basis.is_due():
            return StopReason.REFACTORIZE
        position = self.pricing.choose()
        if position < 0:
            return StopReason.FEASIBLE
        if self.counters.iterations >= self.counters.limit:
            return StopReason.OUT_OF_ITERATIONS
        leaving = self.basis.head[position]
        sign = 1.0 if self.variables.value[leaving] > self.variables.upper[leaving] else -1.0

        self.matrix.combine_rows(self.basis.inverse_row, self.row)
        entering = self.ratio_test.choose(self.row, sign, self.pricing.violation[position], LEAST_PIVOT)
        if entering < 0:
            return StopReason.STATIONARY
        self.basis.ftran_column(entering, self.column)
        pivot = self.column.value[position]
        if not self.basis.confirms(entering, pivot):
            return StopReason.REFACTORIZE
        if not pivot * self.row.value[entering] > 0.0:
            return StopReason.STATIONARY

        self.counters.begin(entering, self.reduced_cost[entering])
        self._step_dual(entering, leaving, sign)
        self._step_primal(entering, position, sign)
        return StopReason.PAUSED

    def _step_dual(self, entering: int, leaving: int, sign: float) -> None:
        step = self.reduced_cost[entering] / self.row.value[entering]
        if sign * step > 0.0:
            for k in range(self.row.count):
                self.reduced_cost[self.row.index[k]] -= step * self.row.value[self.row.index[k]]
            for k in range(self.ratio_test.passed):
                self._flip(self.ratio_test.variable[k])
            self._follow_flips()
        else:
            self._shift(entering, 0.0)
            step = 0.0
        self.reduced_cost[entering], self.reduced_cost[leaving] = 0.0, -step
        self.is_degenerate = step == 0.0

    def _step_primal(self, entering: int, position: int, sign: float) -> int:
        leaving, pivot = self.basis.head[position], self.column.value[position]
        bound = self.variables.upper[leaving] if sign > 0.0 else self.variables.lower[leaving]
        step = (self.variables.value[leaving] - bound) / pivot
        self.basis.move(self.column, -step)
        self.variables.value[entering] += step
        self.variables.value[leaving] = bound
        self.variables.state[leaving] = AT_UPPER if sign > 0.0 else AT_LOWER
        self.pricing.before_pivot(position, self.column)
        self.basis.replace(position, entering, pivot)
        self.pricing.after_move(self.column)
        self.matrix.show(entering, False)
        self.matrix.show(leaving, self.variables.may_enter(leaving))
        self.counters.left_superbasics, self.counters.left_basis = entering, leaving
        self.counters.pivot = pivot
        self.counters.count(fabs(step), self.is_degenerate)
        return 0

    def _way(self, j: int) -> float:
        """In which a nonbasic variable can move; 0 for both."""
        return (
            1.0
            if self.variables.state[j] == AT_LOWER
            else -1.0
            if self.variables.state[j] == AT_UPPER
            else 0.0
        )

    def _has_wrong_sign(self, j: int) -> bool:
        return fabs(self.reduced_cost[j]) > self.tolerance and self._way(j) * self.reduced_cost[j] <= 0.0

    def _may_flip(self, j: int) -> bool:
        return self._way(j) != 0.0 and self.variables.upper[j] - self.variables.lower[j] < INFINITY

    def _shift(self, j: int, reduced_cost: float) -> None:
        self.variables.cost[j] += reduced_cost - self.reduced_cost[j]
        self.reduced_cost[j] = reduced_cost

    def _flip(self, j: int) -> None:
        was_lower = self.variables.state[j] == AT_LOWER
        bound = self.variables.upper[j] if was_lower else self.variables.lower[j]
        self.matrix.add_column(j, self.variables.value[j] - bound, self.flips)
        self.variables.value[j], self.variables.state[j] = bound, AT_UPPER if was_lower else AT_LOWER

    def _follow_flips(self) -> None:
        if self.flips.count > 0:
            self.basis.lu.ftran(self.flips, False)
            for k in range(self.flips.count):
                position = self.flips.index[k]
                self.variables.value[self.basis.head[position]] += self.flips.value[position]
            self.pricing.after_move(self.flips)
            self.flips.clear()
